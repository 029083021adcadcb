//! A proof of NO as a run and the set of states that it ends in, and of UNSAFE as a run.

use fixedbitset::FixedBitSet;
use itertools::{Either, Itertools};
use serde::Serialize;

use super::paragraph::{Note, Paragraph};
use super::phrases::{lines, list};
use super::replay::Replay;
use super::run::{self, Stage};
use super::summaries::{RESULT, result_name};
use crate::arith::{Poly, Rational, Var};
use crate::certificate::{Certificate, Goal, Id, Node, Witness};
use crate::program::{Location, System};

/// How far the page follows an endless run beyond the witness's own.
const ONWARD_STEPS: usize = 20;

/// A state of the run, for stepping through it.
#[derive(Serialize)]
pub(super) struct Moment {
    text: String,
    location: Location,
    transitions: Vec<u32>,
    values: Vec<(String, String)>,
}

struct Teller<'a> {
    witness: &'a Witness,
    breaks_assertion: bool,
    replay: Replay<'a>,
    /// The other variables may have lost their updates, and no guard looks at them.
    live: Vec<FixedBitSet>,
    approach: Vec<Stage>,
}

pub(super) fn argue(certificate: &Certificate, system: &System) -> Option<Vec<Paragraph>> {
    let teller = Teller::new(certificate, system)?;
    let mut paragraphs = vec![teller.approach()];
    if !teller.breaks_assertion {
        paragraphs.push(Paragraph::plain(
            "From there on it stays among these states, each of which has a next one:",
        ));
        paragraphs.extend(teller.witness.nodes.iter().map(|node| teller.node(node)));
    }
    Some(paragraphs)
}

pub(super) fn moments(certificate: &Certificate, system: &System) -> Option<Vec<Moment>> {
    let teller = Teller::new(certificate, system)?;
    let Teller { witness, replay, approach, .. } = &teller;
    let moment =
        |text: String, location: Location, taken: Option<Id>, values: &[Rational]| Moment {
            text,
            location: replay.state.origin(location),
            transitions: replay.origins(taken),
            values: teller.values(location, values, &|_| true),
        };
    let after = |stage: &Stage, lead: &str| {
        let text = format!("{lead} {}.", teller.route(stage.transition));
        moment(text, stage.location, Some(stage.transition), &stage.values)
    };
    let start = format!("Start at {}.", replay.location(Location::START));
    let start = moment(start, Location::START, None, &witness.start);
    let mut moments = vec![Moment { location: system.transitions[0].target, ..start }];
    moments.extend(teller.written().map(|(stage, call)| match call {
        Some(text) => moment(text, stage.location, Some(stage.transition), &stage.values),
        None => after(stage, "Go"),
    }));
    if !teller.breaks_assertion {
        let arrival = approach.last().map_or(&witness.start, |stage| &stage.values);
        let onward = run::onward(witness, &replay.state, arrival).take(ONWARD_STEPS);
        moments
            .extend(onward.map(|stage| after(&stage, "Among the states that it never leaves, go")));
    }
    Some(moments)
}

impl<'a> Teller<'a> {
    fn new(certificate: &'a Certificate, system: &'a System) -> Option<Teller<'a>> {
        let (witness, replay) =
            (&certificate.witness.as_ref()?.content, Replay::whole(certificate, system)?);
        let breaks_assertion = certificate.goal == Goal::Safety;
        witness.arrival(&replay.state).ok()?;
        if !breaks_assertion {
            witness.check(&replay.state, &mut |_| true).ok()?;
        }
        let approach = run::approach(witness, &replay.state)?;
        Some(Teller { witness, breaks_assertion, live: replay.live(), approach, replay })
    }

    /// The steps of the run that the file has, with what there is to say of a call.
    fn written(&self) -> impl Iterator<Item = (&Stage, Option<String>)> {
        let all = self.approach.iter().enumerate().map(|(at, stage)| (stage, self.call(at)));
        all.filter(|(stage, _)| !self.replay.lines(stage.transition).is_empty())
    }

    fn values(
        &self,
        at: Location,
        values: &[Rational],
        shown: &dyn Fn(Var) -> bool,
    ) -> Vec<(String, String)> {
        let vars = self.live[at.index()].ones().map(Var::new).filter(|&var| shown(var));
        vars.map(|var| (self.replay.variable(at, var), values[var.index()].to_string())).collect()
    }

    fn with(&self, at: Location, values: &[Rational], shown: &dyn Fn(Var) -> bool) -> String {
        let text = self
            .values(at, values, shown)
            .iter()
            .map(|(name, value)| format!("{name} = {value}"))
            .join(", ");
        if text.is_empty() { text } else { format!(" with {text}") }
    }

    fn route(&self, id: Id) -> String {
        let replay = &self.replay;
        let often = if replay.repeats(id) { ", repeatedly" } else { "" };
        let callees = replay.callees(id);
        let calling =
            if callees.is_empty() { String::new() } else { format!(", calling {}", list(callees)) };
        format!(
            "to {} ({}{calling}{often})",
            replay.location(replay.state[id].target),
            lines(replay.lines(id))
        )
    }

    /// If this stage of the approach is a call that returns, a sentence with its arguments and results.
    fn call(&self, at: usize) -> Option<String> {
        let (stage, replay) = (self.approach.get(at)?, &self.replay);
        let (call, system) = (replay.returned(stage.transition)?, replay.system);
        let (enter, before) =
            (&system.transitions[call.enter], &self.approach[at.checked_sub(1)?].values);
        let argument = |(var, value): &(Var, Poly)| {
            let is_known = value.vars().all(|var| replay.is_faithful(enter.source, var));
            let value = value.checked_evaluate(before).filter(|_| is_known)?;
            Some(format!("{} = {value}", replay.variable(enter.target, *var)))
        };
        let known = call.results.iter().filter(|pair| replay.is_faithful(stage.location, pair.0));
        let (values, names): (Vec<String>, Vec<String>) = known.partition_map(|&(own, from)| {
            let value = &stage.values[own.index()];
            match result_name(system, call.exit, from) {
                name if name == RESULT => Either::Left(format!(" {value}")),
                name => Either::Right(format!("{name} = {value}")),
            }
        });
        let with = if names.is_empty() { "" } else { " with " };
        Some(format!(
            "Call `{}({})` ({}), which returns{}{with}{}, and go to {}.",
            replay.location(enter.target),
            enter.updates.iter().filter_map(argument).join(", "),
            lines(enter.lines.iter().copied()),
            values.join(","),
            names.join(", "),
            replay.location(stage.location)
        ))
    }

    fn approach(&self) -> Paragraph {
        let mut text = format!(
            "This run {}.\n  Start at {}{}.",
            if self.breaks_assertion { "breaks an assertion" } else { "never ends" },
            self.replay.location(Location::START),
            self.with(Location::START, &self.witness.start, &|_| true)
        );
        let stages = self.written().collect_vec();
        for same in stages.chunk_by(|a, b| a.0.transition == b.0.transition && a.1.is_none()) {
            let (Stage { transition, location, values }, call) = &same[same.len() - 1];
            if let Some(call) = call {
                text += &format!("\n  {call}");
                continue;
            }
            let changes = self.with(*location, values, &|var| {
                self.replay.state[*transition].update(var).is_some()
            });
            let times =
                if same.len() > 1 { format!("{} times ", same.len()) } else { String::new() };
            text += &format!("\n  Go {times}{}{changes}.", self.route(*transition));
        }
        let transitions = self.replay.origins(self.approach.iter().map(|stage| stage.transition));
        Paragraph { text, transitions, notes: Vec::new() }
    }

    fn node(&self, node: &Node) -> Paragraph {
        let replay = &self.replay;
        let (name, condition) =
            (replay.location(node.location), replay.conjunction(node.location, &node.constraints));
        let hides = node
            .constraints
            .iter()
            .flat_map(|part| part.vars())
            .any(|var| var.index() >= replay.state.width);
        let taken = || node.moves.iter().map(|step| step.transition);
        Paragraph {
            text: format!(
                "  At {name}: {condition}{}\n    Go on {}.",
                if hides { ", for some values of the ?s" } else { "" },
                list(taken().map(|id| self.route(id)).unique())
            ),
            transitions: replay.origins(taken()),
            notes: vec![Note {
                location: replay.state.origin(node.location),
                name,
                invariant: None,
                ranking: None,
            }],
        }
    }
}
