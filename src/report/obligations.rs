//! The claims of a certificate as SMT-LIB queries, for a solver that is not ours.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::notation::{Notation, spell};
use super::phrases::comment;
use super::replay::Replay;
use super::run;
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::certificate::{Certificate, Claim, Goal, Id, Region, State, Step, Witness};
use crate::formats::{plain_name, smt_lib_atom, smt_lib_junction, smt_lib_term};
use crate::program::{Location, Program, Transition};

/// A claim, kept until its step is over.
struct Query {
    location: Location,
    /// In a step that summarizes: the transition that the claim is about.
    taken: Option<Transition>,
    premises: Vec<Constraint>,
    /// The premises imply one of these conjunctions.
    cases: Vec<Vec<Constraint>>,
}

fn record(queries: &mut Vec<Query>) -> impl FnMut(&Claim) -> bool {
    |claim| {
        let goal = claim.goal.iter().map(|goal| vec![goal.clone()]);
        queries.push(Query {
            location: claim.premises.location,
            taken: None,
            premises: claim.premises.all().cloned().collect(),
            cases: claim.excluded.iter().cloned().chain(goal).collect(),
        });
        true
    }
}

/// The claims of a step that summarizes, before it is taken.
fn summary_queries(regions: &[(Location, Region)], state: &State) -> Option<Vec<Query>> {
    let mut queries = Vec::new();
    let mut judge = |id: Id, claim: &Claim| {
        let mut own = Vec::new();
        record(&mut own)(claim);
        let (location, taken) = (state[id].source, Transition::clone(&state[id]));
        queries.extend(own.pop().map(|query| Query { location, taken: Some(taken), ..query }));
        true
    };
    state.clone().summarize(regions, &mut judge).ok().map(|()| queries)
}

fn purpose(step: &Step) -> &'static str {
    match step {
        Step::Invariants(_) => "each transition into a location establishes its new invariants",
        Step::Drop(_) => "these transitions cannot be taken",
        Step::Absorb { .. } => "one transition is possible whenever another one is",
        Step::Summarize(_) => {
            "no transition leads out of the invariants and summaries; `first(x)` is from where the procedure began, and `exit(x)` from where a callee returns"
        }
        Step::Rank(_) => {
            "the ranking function never rises, and falls or is bounded where the proof says so"
        }
        _ => "a closed form is right, and the loop's guard holds in every round",
    }
}

impl Query {
    fn variable(&self, var: Var, replay: &Replay) -> String {
        let (at, width) = (self.location, replay.state.width);
        let beyond =
            self.taken.as_ref().and_then(|step| var.index().checked_sub(width + step.choices));
        match beyond.filter(|&index| index < 2 * width) {
            Some(index) if index < width => {
                format!("exit({})", replay.variable(at, Var::new(index)))
            }
            Some(index) => format!("first({})", replay.variable(at, Var::new(index - width))),
            None => replay.variable(at, var),
        }
    }

    fn conjunction(&self, parts: &[Constraint], replay: &Replay) -> String {
        let name = |var: Var| self.variable(var, replay);
        let text = parts.iter().map(|part| spell(part, &name, Notation::Native)).join(" && ");
        if text.is_empty() { "true".to_owned() } else { text }
    }

    fn write(&self, label: &str, replay: &Replay) -> String {
        let at = self.location;
        let name = |var: Var| {
            format!("{}_{}", plain_name(&self.variable(var, replay).replace('?', "some")), var.0)
        };
        let conclusion = match self.cases.is_empty() {
            true => "false".to_owned(),
            false => self.cases.iter().map(|case| self.conjunction(case, replay)).join(" || "),
        };
        let premises = self.conjunction(&self.premises, replay);
        let onward =
            self.taken.iter().map(|step| format!(" -> {}", replay.location(step.target))).join("");
        let mut text = comment(&format!(
            "{label}, at {}{onward}: {premises} implies {conclusion}",
            replay.location(at)
        ));
        text += "(push 1)\n";
        let vars: BTreeSet<Var> = self
            .premises
            .iter()
            .chain(self.cases.iter().flatten())
            .flat_map(Constraint::vars)
            .collect();
        text.extend(vars.into_iter().map(|var| format!("(declare-const {} Int)\n", name(var))));
        text.extend(
            self.premises
                .iter()
                .map(|premise| format!("(assert {})\n", smt_lib_atom(premise, &name))),
        );
        for case in &self.cases {
            let atoms = case.iter().map(|part| smt_lib_atom(part, &name));
            text += &format!("(assert (not {}))\n", smt_lib_junction("and", atoms.collect()));
        }
        text + "(check-sat)\n(pop 1)\n"
    }
}

fn section(heading: &str, queries: &[Query], replay: &Replay) -> String {
    if queries.is_empty() {
        return String::new();
    }
    let written = queries
        .iter()
        .zip(1..)
        .map(|(query, number)| query.write(&format!("Claim {number}"), replay));
    format!("\n;{}{}", comment(heading), written.collect::<String>())
}

/// That the constraints hold at a point, whose numbers stand in place of the variables.
fn ground(label: &str, constraints: &[Constraint], point: &[Rational]) -> String {
    let value =
        |var: Var| smt_lib_term(&Poly::from(point[var.index()].clone()), &|_| String::new());
    let atoms = constraints.iter().map(|part| smt_lib_atom(part, &value));
    format!(
        "{}(push 1)\n(assert (not {}))\n(check-sat)\n(pop 1)\n",
        comment(label),
        smt_lib_junction("and", atoms.collect())
    )
}

/// Each step of the run satisfies its guard and has the values that the next one starts with.
fn run_section(witness: &Witness, enters_node: bool, replay: &Replay) -> Option<String> {
    witness.arrival(&replay.state).ok()?;
    let stages = run::approach(witness, &replay.state)?;
    let (mut text, mut values) =
        (format!("\n;{}", comment("The run is one of the program.")), &witness.start);
    for ((stage, (id, choices)), number) in stages.iter().zip(&witness.run).zip(1..) {
        let step = &replay.state[*id];
        let arrives = |(var, value): &(Var, Poly)| {
            Constraint::zero(value - &stage.values[var.index()].clone().into())
        };
        let demands: Vec<Constraint> =
            step.guard.iter().cloned().chain(step.updates.iter().map(arrives)).collect();
        let label = format!("Step {number} of the run: {}", replay.transitions(&[*id]));
        text += &ground(&label, &demands, &[&values[..], choices].concat());
        values = &stage.values;
    }
    if enters_node {
        let point = [&values[..], &witness.hidden].concat();
        text += &ground(
            "It ends in the first set of states.",
            &witness.nodes.first()?.constraints,
            &point,
        );
    }
    Some(text)
}

impl Certificate {
    /// An SMT-LIB script with a commented query for each arithmetic claim of the proof. The proof is
    /// right only if all of them are `unsat`. `None` if its steps do not fit the program.
    pub fn obligations(&self, program: &Program) -> Option<String> {
        let mut text = comment(&format!(
            "The claims of a proof of {}. Every query must be unsat.",
            self.claimed_verdict()
        ));
        text += "(set-logic QF_NIA)\n";
        if self.horn.is_some() {
            return Some(text + &super::horn::obligations(self, program)?);
        }
        let mut replay = Replay::start(&self.goal, self.system(program).ok()?)?;
        for (step, number) in self.steps.iter().map(|step| &step.content).zip(1..) {
            let mut queries = Vec::new();
            if let Step::Summarize(regions) = step {
                queries = summary_queries(regions, &replay.state)?;
                replay.apply(step, &mut |_| true)?;
            } else {
                replay.apply(step, &mut record(&mut queries))?;
            }
            text += &section(
                &format!("Step {number} ({}): {}.", step.rule(), purpose(step)),
                &queries,
                &replay,
            );
        }
        if let Some(witness) = self.witness.as_ref().map(|witness| &witness.content) {
            let (endless, mut queries) = (self.goal != Goal::Safety, Vec::new());
            if endless {
                witness.check(&replay.state, &mut record(&mut queries)).ok()?;
            }
            text += &run_section(witness, endless, &replay)?;
            text += &section(
                "Each state of the sets has a move, which is a step into one of them.",
                &queries,
                &replay,
            );
        }
        Some(text)
    }
}
