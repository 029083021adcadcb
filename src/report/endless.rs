//! A proof of NO as a run and the set of states that it ends in.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::names::{Speller, lines, list};
use crate::arith::{Rational, Var};
use crate::certificate::{Certificate, Id, Step, Witness};
use crate::program::{Location, Program, Transition, live_variables};

pub(super) fn explain(certificate: &Certificate, program: &Program) -> String {
    let Ok(mut state) = certificate.goal.start(program) else { return super::FOREIGN.to_owned() };
    // For each derived transition, whether some loop in it is taken many times.
    let mut repeating: FxHashMap<Id, bool> = FxHashMap::default();
    for step in certificate.steps.iter().map(|step| &step.content) {
        let repeats = |id: &Id| repeating.get(id) == Some(&true);
        let repeats = match step {
            Step::Compose(first, second) => repeats(first) || repeats(second),
            Step::Restrict { transition, .. } => repeats(transition),
            _ => matches!(step, Step::Repeat { .. }),
        };
        repeating.insert(state.next_id(), repeats);
        if state.apply(step, &mut |_| true).is_err() {
            return super::FOREIGN.to_owned();
        }
    }
    match certificate
        .witness
        .as_ref()
        .filter(|witness| witness.content.check(&state, &mut |_| true).is_ok())
    {
        Some(witness) => tell(&witness.content, &repeating, Speller { program, state: &state }),
        None => super::FOREIGN.to_owned(),
    }
}

fn tell(witness: &Witness, repeating: &FxHashMap<Id, bool>, speller: Speller) -> String {
    let state = speller.state;
    let transitions: Vec<&Transition> = state.transitions().map(|entry| entry.1).collect();
    // The others may have lost their updates, and no guard looks at them.
    let live = live_variables(state.width, state.location_count(), &transitions);
    let show = |location: Location, values: &[Rational], shown: &dyn Fn(Var) -> bool| {
        let vars = live[location.index()].ones().map(Var::new).filter(|&var| shown(var));
        let parts: Vec<String> = vars
            .map(|var| format!("{} = {}", speller.variable(location, var), values[var.index()]))
            .collect();
        if parts.is_empty() { String::new() } else { format!(" with {}", parts.join(", ")) }
    };
    let route = |id: Id| {
        format!(
            "{}{}",
            lines(&state[id].lines),
            if repeating.get(&id) == Some(&true) { ", repeatedly" } else { "" }
        )
    };
    let (mut values, start) = (witness.start.clone(), speller.location(Location::START));
    let breaks = witness
        .nodes
        .first()
        .is_some_and(|node| Some(state.origin(node.location)) == speller.program.failure);
    let claim = if breaks { "breaks an assertion" } else { "never ends" };
    let mut text = format!(
        "This run {claim}.\n  Start at {start}{}.\n",
        show(Location::START, &values, &|_| true)
    );
    for (id, choices) in witness.run.iter().filter(|step| !state[step.0].lines.is_empty()) {
        let (step, point) = (&state[*id], [&values[..], choices].concat());
        step.updates.iter().for_each(|(var, value)| values[var.index()] = value.evaluate(&point));
        let changes = show(step.target, &values, &|var| step.update(var).is_some());
        let _ =
            writeln!(text, "  Go to {} ({}){changes}.", speller.location(step.target), route(*id));
    }
    if breaks {
        return text;
    }
    text += "From there on it stays among these states, each of which has a next one:\n";
    for node in &witness.nodes {
        let condition = speller.conjunction(node.location, &node.constraints);
        let some =
            if node.constraints.iter().flat_map(|c| c.vars()).any(|var| var.index() >= state.width)
            {
                ", for some values of the ?s"
            } else {
                ""
            };
        let routes = list(node.moves.iter().map(|step| {
            format!(
                "to {} ({})",
                speller.location(state[step.transition].target),
                route(step.transition)
            )
        }));
        let _ = writeln!(
            text,
            "  At {}: {condition}{some}\n    Go on {routes}.",
            speller.location(node.location)
        );
    }
    text
}
