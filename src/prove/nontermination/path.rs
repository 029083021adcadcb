//! A symbolic run from the start, with one integer solution of all its guards.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::arith::{Constraint, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::Id;
use crate::program::{Location, Transition};
use crate::prove::logic::find_point;
use crate::solver::System;

/// Values that outgrow these make every later step slow.
const MAX_DEGREE: u32 = 5;
const MAX_BITS: u64 = 4_000;
const MAX_TERMS: usize = 200;

/// What there was before some constraints were added.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    constraints: usize,
    bounds: usize,
}

pub(super) struct Frame {
    pub transition: Id,
    pub target: Location,
    choices: Range<usize>,
    /// The state after the step, over the start values and all choices.
    values: Vec<Rc<Poly>>,
    before: Mark,
}

pub(super) struct Path {
    pub frames: Vec<Frame>,
    start: Vec<Rc<Poly>>,
    constraints: Vec<Constraint>,
    /// By variable, the positions of the constraints that have it.
    occurrences: Vec<Vec<usize>>,
    system: System,
    /// By variable.
    point: Vec<Rational>,
}

impl Path {
    pub fn new(width: usize) -> Path {
        Path {
            frames: Vec::new(),
            start: (0..width).map(|index| Rc::new(Var::new(index).into())).collect(),
            constraints: Vec::new(),
            occurrences: vec![Vec::new(); width],
            system: System::default(),
            point: vec![Rational::ZERO; width],
        }
    }

    pub fn location(&self) -> Location {
        self.frames.last().map_or(Location::START, |frame| frame.target)
    }

    fn values(&self, steps: usize) -> &[Rc<Poly>] {
        steps.checked_sub(1).map_or(&self.start, |last| &self.frames[last].values)
    }

    /// The solution's state after so many steps.
    pub fn state(&self, steps: usize) -> Vec<Rational> {
        self.values(steps).iter().map(|value| value.evaluate(&self.point)).collect()
    }

    pub fn run(&self) -> Vec<(Id, Vec<Rational>)> {
        self.frames
            .iter()
            .map(|frame| (frame.transition, self.point[frame.choices.clone()].to_vec()))
            .collect()
    }

    fn mark(&self) -> Mark {
        Mark { constraints: self.constraints.len(), bounds: self.system.mark() }
    }

    fn retract(&mut self, mark: Mark) {
        for constraint in self.constraints.drain(mark.constraints..) {
            for var in constraint.vars() {
                self.occurrences[var.index()].pop();
            }
        }
        self.system.retract(mark.bounds);
    }

    pub fn pop(&mut self) {
        if let Some(frame) = self.frames.pop() {
            self.retract(frame.before);
        }
    }

    /// Demands constraints over the current state and `extra` new variables, for good. Returns the
    /// new variables, or `None` and leaves the path as it was.
    fn demand(
        &mut self,
        constraints: &[Constraint],
        extra: usize,
        budget: &Budget,
    ) -> Result<Option<Range<usize>>, Stop> {
        let (mark, fresh) = (self.mark(), self.point.len()..self.point.len() + extra);
        let polys: Vec<Poly> = fresh.clone().map(|index| Var::new(index).into()).collect();
        budget.spend(20 + 25 * constraints.len())?;
        let mut added = Vec::new();
        for constraint in constraints {
            match constraint
                .substitute(|var| self.value(var, &polys))
                .filter(|c| !c.is_false() && is_tame(c.poly()))
            {
                Some(constraint) => added.extend((!constraint.is_true()).then_some(constraint)),
                None => return Ok(None),
            }
        }
        self.point.resize(fresh.end, Rational::ZERO);
        self.occurrences.resize(fresh.end, Vec::new());
        let mut consistent = true;
        for constraint in added {
            let rivals =
                constraint.vars().next().map_or(&[][..], |var| &self.occurrences[var.index()]);
            if !rivals
                .iter()
                .rev()
                .take(8)
                .any(|&position| self.constraints[position].subsumes(&constraint))
            {
                consistent = consistent && self.system.assert(&constraint, 0).is_ok();
                constraint
                    .vars()
                    .for_each(|var| self.occurrences[var.index()].push(self.constraints.len()));
                self.constraints.push(constraint);
            }
        }
        let solved = if consistent { self.repair(mark.constraints, budget) } else { Ok(false) };
        if solved != Ok(true) {
            self.retract(mark);
        }
        Ok(solved?.then_some(fresh))
    }

    fn value<'a>(&'a self, var: Var, extra: &'a [Poly]) -> Option<&'a Poly> {
        match var.index().checked_sub(self.start.len()) {
            Some(index) => extra.get(index),
            None => Some(&self.values(self.frames.len())[var.index()]),
        }
    }

    /// Moves the point to satisfy the constraints from `first` on too. Only the variables that are
    /// linked to a violated one change.
    fn repair(&mut self, first: usize, budget: &Budget) -> Result<bool, Stop> {
        let mut linked: Vec<usize> = (first..self.constraints.len())
            .filter(|&at| !self.constraints[at].holds_at(&self.point))
            .collect();
        if linked.is_empty() {
            return Ok(true);
        } else if self.system.check(budget)?.is_some() {
            return Ok(false);
        }
        let (mut seen, mut vars): (FxHashSet<usize>, FxHashSet<Var>) =
            (linked.iter().copied().collect(), FxHashSet::default());
        let mut next = 0;
        while let Some(&position) = linked.get(next) {
            for var in self.constraints[position].vars().filter(|&var| vars.insert(var)) {
                linked.extend(
                    self.occurrences[var.index()].iter().filter(|&&other| seen.insert(other)),
                );
            }
            next += 1;
        }
        budget.spend(8 * (linked.len() + vars.len()))?;
        let mut swapped: Vec<(Var, Rational)> = vars
            .into_iter()
            .map(|var| (var, self.system.value(&var.into()).real.round()))
            .collect();
        let mut swap = |point: &mut [Rational]| {
            swapped
                .iter_mut()
                .for_each(|(var, value)| std::mem::swap(&mut point[var.index()], value))
        };
        swap(&mut self.point);
        if linked.iter().all(|&position| self.constraints[position].holds_at(&self.point)) {
            return Ok(true);
        }
        swap(&mut self.point);
        linked.sort_unstable();
        let Some(found) =
            find_point(linked.iter().map(|&position| &self.constraints[position]), budget)?
        else {
            return Ok(false);
        };
        found.into_iter().for_each(|(var, value)| self.point[var.index()] = value);
        Ok(true)
    }

    /// Takes a step, if some run along the path can.
    pub fn push(&mut self, id: Id, transition: &Transition, budget: &Budget) -> Result<bool, Stop> {
        let before = self.mark();
        let Some(choices) = self.demand(&transition.guard, transition.choices, budget)? else {
            return Ok(false);
        };
        let polys: Vec<Poly> = choices.clone().map(|index| Var::new(index).into()).collect();
        let mut values = self.values(self.frames.len()).to_vec();
        for (var, update) in &transition.updates {
            let Some(value) = update.substitute(|var| self.value(var, &polys)).filter(is_tame)
            else {
                self.retract(before);
                return Ok(false);
            };
            values[var.index()] = Rc::new(value);
        }
        let work = values.len() / 2 + 20 * transition.updates.len();
        self.frames.push(Frame {
            transition: id,
            target: transition.target,
            choices,
            values,
            before,
        });
        budget.spend(work).map(|()| true)
    }

    /// Moves the solution so that its last state satisfies the constraints, for the values returned.
    pub fn reach(
        &mut self,
        constraints: &[Constraint],
        hidden: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<Rational>>, Stop> {
        let mark = self.mark();
        let found = self.demand(constraints, hidden, budget)?;
        self.retract(mark);
        Ok(found.map(|range| self.point[range].to_vec()))
    }
}

fn is_tame(poly: &Poly) -> bool {
    poly.terms().len() <= MAX_TERMS && poly.degree() <= MAX_DEGREE && poly.bits() <= MAX_BITS
}
