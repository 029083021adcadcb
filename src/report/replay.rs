//! A certificate's steps once more, to say what they are about in the file's own names and lines.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::notation::{Notation, spell};
use super::phrases::{lines, list};
use crate::arith::{Constraint, Poly, Var};
use crate::certificate::{Certificate, Goal, Id, Judge, State, Step};
use crate::program::{Call, Location, System, Transition, live_variables};

/// More ways between two locations than this are not told apart.
const MAX_WAYS: usize = 3;

struct Place {
    /// 1 for a location of the program, and counted on from there for its copies.
    copy: usize,
    /// The variables that the file has there, and whose updates no step has removed.
    faithful: FixedBitSet,
}

pub(super) struct Replay<'a> {
    pub system: &'a System,
    /// In place of lines, its transitions list the program's transitions that they are made of.
    pub state: State,
    places: Vec<Place>,
    /// By location of the program, how many there are of it.
    copies: Vec<usize>,
    /// The derived transitions in which some loop is taken many times.
    repeating: FxHashSet<Id>,
    /// The real returns, each with the transition that skips its call.
    returns: FxHashMap<Id, Id>,
    /// By the number of the transition that enters it.
    calls: FxHashMap<u32, &'a Call>,
}

impl<'a> Replay<'a> {
    /// `None`, here and below, if the certificate does not fit the program.
    pub fn start(goal: &Goal, system: &'a System) -> Option<Replay<'a>> {
        let numbered = system.transitions.iter().zip(0..).map(|(transition, number)| {
            Arc::new(Transition { lines: vec![number], ..Transition::clone(transition) })
        });
        let state =
            goal.start(&System { transitions: numbered.collect(), ..system.clone() }).ok()?;
        let place = |location: Location| {
            let mut faithful = FixedBitSet::with_capacity(system.width);
            faithful.insert_range(..system.names[location.index()].arity.unwrap_or(system.width));
            Place { copy: 1, faithful }
        };
        Some(Replay {
            system,
            places: state.locations().map(place).collect(),
            copies: vec![1; state.location_count()],
            state,
            repeating: FxHashSet::default(),
            returns: FxHashMap::default(),
            calls: system.calls.iter().map(|call| (call.enter as u32, call)).collect(),
        })
    }

    /// After all the steps. Their claims are taken on trust.
    pub fn whole(certificate: &Certificate, system: &'a System) -> Option<Replay<'a>> {
        let mut replay = Replay::start(&certificate.goal, system)?;
        certificate.steps.iter().try_for_each(|step| replay.apply(&step.content, &mut |_| true))?;
        Some(replay)
    }

    pub fn apply(&mut self, step: &Step, judge: Judge) -> Option<()> {
        let next = self.state.next_id();
        self.state.apply(step, judge).ok()?;
        match step {
            Step::Compose(first, second) if self.repeats(*first) || self.repeats(*second) => {
                self.repeating.insert(next);
            }
            Step::Restrict { transition, .. } if self.repeats(*transition) => {
                _ = self.repeating.insert(next)
            }
            Step::Repeat { .. } => _ = self.repeating.insert(next),
            Step::Return { skip, .. } => _ = self.returns.insert(next, *skip),
            Step::Forget => {
                let live = self.live();
                self.places.iter_mut().zip(live).for_each(|(place, live)| place.faithful &= live);
            }
            Step::Refine { copies, .. } => {
                for &original in copies {
                    let count = &mut self.copies[self.state.origin(original).index()];
                    *count += 1;
                    let faithful = self.places[original.index()].faithful.clone();
                    self.places.push(Place { copy: *count, faithful });
                }
            }
            _ => {}
        }
        Some(())
    }

    pub fn repeats(&self, id: Id) -> bool {
        self.repeating.contains(&id)
    }

    /// The call that this transition is a real return from.
    pub fn returned(&self, id: Id) -> Option<&'a Call> {
        let skip = self.returns.get(&id)?;
        self.system.calls.iter().find(|call| call.skip == skip.index())
    }

    /// The procedures that a transition calls, in backquotes.
    pub fn callees(&self, id: Id) -> Vec<String> {
        let calls = self.state[id].lines.iter().filter_map(|number| self.calls.get(number));
        let entries = calls.map(|call| self.system.callee(call)[0]).unique();
        entries.map(|entry| format!("`{}`", self.location(entry))).collect()
    }

    /// Whether the variable has the value there that it has in the file's run.
    pub fn is_faithful(&self, location: Location, var: Var) -> bool {
        self.places[location.index()].faithful.contains(var.index())
    }

    /// By location, the variables that can still reach a guard.
    pub fn live(&self) -> Vec<FixedBitSet> {
        let transitions: Vec<&Transition> = self.state.transitions().map(|entry| entry.1).collect();
        live_variables(self.state.width, self.state.location_count(), &transitions)
    }

    /// The numbers of the program's transitions that these are made of.
    pub fn origins(&self, ids: impl IntoIterator<Item = Id>) -> Vec<u32> {
        ids.into_iter().flat_map(|id| &self.state[id].lines).copied().unique().collect()
    }

    pub fn lines(&self, id: Id) -> Vec<u32> {
        let original = |number: u32| &self.system.transitions[number as usize].lines;
        self.origins([id]).into_iter().flat_map(original).copied().collect()
    }

    /// Copies are `loop#2`, `loop#3` and so on.
    pub fn location(&self, location: Location) -> String {
        let name = &self.system.names[self.state.origin(location).index()].location;
        match self.places[location.index()].copy {
            1 => name.clone(),
            copy => format!("{name}#{copy}"),
        }
    }

    /// Those with the same ends are named together.
    pub fn transitions(&self, ids: &[Id]) -> String {
        let ends = |id: &Id| (self.state[*id].source, self.state[*id].target);
        let sorted: Vec<Id> = ids.iter().copied().sorted_by_key(ends).collect();
        list(sorted.chunk_by(|a, b| ends(a) == ends(b)).map(|group| {
            let ways = group.iter().map(|&id| self.lines(id)).filter(|way| !way.is_empty());
            let ways: Vec<Vec<u32>> = ways.unique().collect();
            let (source, target) = ends(&group[0]);
            let arrow = format!("{} -> {}", self.location(source), self.location(target));
            match ways.len() {
                0 => arrow,
                1..=MAX_WAYS => format!("{arrow} ({})", ways.into_iter().map(lines).join(" or ")),
                count => format!(
                    "{arrow} ({count} ways over {})",
                    lines(ways.into_iter().flatten().sorted())
                ),
            }
        }))
    }

    pub fn variable(&self, location: Location, var: Var) -> String {
        self.system.names[self.state.origin(location).index()].spell(var, self.state.width)
    }

    pub fn poly(&self, location: Location, poly: &Poly) -> String {
        poly.spell(&|var| self.variable(location, var))
    }

    pub fn conjunction<'c>(
        &self,
        location: Location,
        constraints: impl IntoIterator<Item = &'c Constraint>,
    ) -> String {
        let name = |var: Var| self.variable(location, var);
        let text =
            constraints.into_iter().map(|part| spell(part, &name, Notation::Native)).join(" && ");
        if text.is_empty() { "true".to_owned() } else { text }
    }

    /// Those of the facts that are true of the file too, and not only of what the steps made of it.
    pub fn faithful<'c>(&self, location: Location, facts: &'c [Constraint]) -> Vec<&'c Constraint> {
        let faithful = &self.places[location.index()].faithful;
        let holds = |var: Var| var.index() >= self.state.width || faithful.contains(var.index());
        facts.iter().filter(|fact| fact.vars().all(holds)).collect()
    }
}
