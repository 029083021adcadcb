//! Unit propagation, decisions, and a lemma from each conflict.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::atoms::{Atoms, Lit};
use super::branching::Branching;
use super::derivation::{Conflict, Derivation, Reason};
use crate::arith::{Constraint, Rational};
use crate::budget::{Budget, Stop};
use crate::solver::{Farkas, System};

/// The work charged for taking an inequality in.
const ATOM_WORK: usize = 20;
/// The conflicts before the first restart. Each later one comes after a tenth more.
const FIRST_RESTART: usize = 100;
/// Each conflict counts this much more than the one before it.
const GROWTH: f64 = 1.05;
const RESCALE_ABOVE: f64 = 1e100;

/// A conjunction that cannot hold: one of the claim's, or after those a lemma.
pub(super) struct Cube {
    pub sides: Vec<Lit>,
    /// The same without repeats. The first two are watched: they are the last to hold.
    watched: Vec<Lit>,
}

#[derive(Clone, Copy)]
struct Assignment {
    lit: Lit,
    level: usize,
    position: usize,
    reason: Reason,
}

#[derive(Clone, Default)]
struct Variable {
    assignment: Option<Assignment>,
    was_lower: bool,
    activity: f64,
    queued: bool,
    seen: bool,
}

#[derive(Default)]
pub(super) struct Search {
    pub atoms: Atoms,
    pub cubes: Vec<Cube>,
    /// One for each lemma, and at the end one for the claim.
    pub derivations: Vec<Derivation>,
    pub trail: Vec<Lit>,
    /// By atom.
    variables: Vec<Variable>,
    /// By literal, the cubes to look at when it holds.
    watches: Vec<Vec<usize>>,
    /// For each decision, the length of the trail and the simplex's mark before it.
    levels: Vec<(usize, usize)>,
    propagated: usize,
    system: System,
    /// By form, whether the simplex is spared it.
    isolated: Vec<bool>,
    /// The number of the claim's own atoms. Those after them are decided by `branching` alone.
    given: usize,
    /// Activities as bits, which order as they do. An entry with an outdated one is skipped.
    queue: BinaryHeap<(u64, Reverse<usize>)>,
    increment: f64,
    branching: Branching,
    /// Found while the claim was taken in.
    first_conflict: Option<Conflict>,
    work: usize,
}

fn sum(farkas: Farkas) -> Conflict {
    Conflict::Sum(farkas.into_iter().map(|(tag, weight)| (Lit(tag / 2), weight)).collect())
}

fn clash(first: Lit, second: Lit) -> Conflict {
    Conflict::Sum(vec![(first, Rational::ONE), (second, Rational::ONE)])
}

impl Search {
    pub fn new(hypotheses: &[Constraint], excluded: &[Vec<Constraint>]) -> Search {
        let mut search = Search { increment: 1.0, ..Search::default() };
        for (position, hypothesis) in hypotheses.iter().enumerate() {
            for (half, mirrored) in hypothesis.inequalities().zip([false, true]) {
                search.suppose(&half, Reason::Hypothesis(position, mirrored));
            }
        }
        for cube in excluded {
            let sides = cube.iter().map(|side| search.literal(side)).collect();
            let index = search.add_cube(sides);
            let conflict = match search.cubes[index].watched[..] {
                [] => Some(Conflict::Cube(index)),
                [side] => search.deny(side, index),
                _ => None,
            };
            search.first_conflict = search.first_conflict.take().or(conflict);
        }
        search.given = search.atoms.count();
        (0..search.given).for_each(|atom| search.enqueue(atom));
        let atoms = &search.atoms;
        search.isolated = (0..atoms.forms.len()).map(|form| atoms.is_isolated(form)).collect();
        search
    }

    fn suppose(&mut self, inequality: &Constraint, reason: Reason) {
        let lit = self.literal(inequality);
        match self.value(lit) {
            None => self.assign(lit, reason),
            Some(true) => {}
            // The atom has the other hypothesis as its reason, so this one gets an atom of its own.
            Some(false) if self.first_conflict.is_none() => {
                let twin = Lit::new(self.atoms.twin(lit.atom()), lit.is_lower());
                self.make_room();
                self.assign(twin, reason);
                self.first_conflict = Some(clash(twin, !lit));
            }
            Some(false) => {}
        }
    }

    fn literal(&mut self, inequality: &Constraint) -> Lit {
        self.work += ATOM_WORK + 4 * inequality.poly().terms().len();
        let lit = self.atoms.literal(inequality);
        self.make_room();
        lit
    }

    fn make_room(&mut self) {
        self.variables.resize(self.atoms.count(), Variable::default());
        self.watches.resize(2 * self.atoms.count(), Vec::new());
    }

    fn add_cube(&mut self, sides: Vec<Lit>) -> usize {
        let watched: Vec<Lit> = sides.iter().copied().unique_by(|side| side.0).collect();
        if let [first, second, ..] = watched[..] {
            self.watches[first.index()].push(self.cubes.len());
            self.watches[second.index()].push(self.cubes.len());
        }
        self.cubes.push(Cube { sides, watched });
        self.cubes.len() - 1
    }

    fn value(&self, lit: Lit) -> Option<bool> {
        self.variables[lit.atom()].assignment.map(|own| own.lit == lit)
    }

    fn assignment(&self, lit: Lit) -> Assignment {
        self.variables[lit.atom()].assignment.expect("the literal holds")
    }

    pub fn reason(&self, lit: Lit) -> Reason {
        self.assignment(lit).reason
    }

    fn assign(&mut self, lit: Lit, reason: Reason) {
        let (level, position) = (self.levels.len(), self.trail.len());
        self.variables[lit.atom()].assignment = Some(Assignment { lit, level, position, reason });
        self.trail.push(lit);
    }

    /// The cube's other sides hold.
    fn deny(&mut self, side: Lit, cube: usize) -> Option<Conflict> {
        if self.value(side).is_none() {
            self.assign(!side, Reason::Cube(cube));
        }
        (self.value(side) == Some(true)).then_some(Conflict::Cube(cube))
    }

    fn enqueue(&mut self, atom: usize) {
        if atom < self.given {
            self.variables[atom].queued = true;
            self.queue.push((self.variables[atom].activity.to_bits(), Reverse(atom)));
        }
    }

    /// Whether the claim is refuted.
    pub fn run(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let (mut restart, mut interval) = (FIRST_RESTART, FIRST_RESTART);
        loop {
            budget.spend(5 + std::mem::take(&mut self.work))?;
            let conflict = match self.first_conflict.take().or_else(|| self.propagate()) {
                None => self.system.check(budget)?.map(sum),
                conflict => conflict,
            };
            if let Some(conflict) = conflict {
                if !self.learn(conflict) {
                    return Ok(true);
                }
            } else if self.derivations.len() >= restart {
                interval += interval / 10;
                restart = self.derivations.len() + interval;
                self.backjump(0);
            } else {
                let Some(lit) = self.decide(budget)? else { return Ok(false) };
                self.levels.push((self.trail.len(), self.system.mark()));
                self.assign(lit, Reason::Decision);
            }
        }
    }

    fn propagate(&mut self) -> Option<Conflict> {
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let conflict = self.tighten(lit).or_else(|| self.visit_watchers(lit));
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    fn is_isolated(&self, atom: usize) -> bool {
        self.isolated.get(self.atoms.form(atom)) == Some(&true)
    }

    /// Tells the looser bounds, and the simplex.
    fn tighten(&mut self, lit: Lit) -> Option<Conflict> {
        if matches!(self.reason(lit), Reason::Bound(_)) {
            return None;
        }
        let news = self.atoms.looser(lit).take_while(|&looser| self.value(looser) != Some(true));
        for looser in news.collect_vec() {
            self.work += 2;
            match self.value(looser) {
                None => self.assign(looser, Reason::Bound(lit)),
                _ => return Some(clash(lit, !looser)),
            }
        }
        if self.is_isolated(lit.atom()) {
            return None;
        }
        let constraint = self.atoms.constraint(lit);
        self.work += 10 + 4 * constraint.poly().terms().len();
        self.system.assert(&constraint, lit.index()).err().map(sum)
    }

    fn visit_watchers(&mut self, lit: Lit) -> Option<Conflict> {
        let (mut watchers, mut conflict) = (std::mem::take(&mut self.watches[lit.index()]), None);
        self.work += 2 + 2 * watchers.len();
        watchers.retain(|&index| {
            let sides = &mut self.cubes[index].watched;
            if sides[0] == lit {
                sides.swap(0, 1);
            }
            let sides = &self.cubes[index].watched;
            if conflict.is_some() || self.value(sides[0]) == Some(false) {
                return true;
            }
            let Some(at) = (2..sides.len()).find(|&at| self.value(sides[at]) != Some(true)) else {
                conflict = self.deny(sides[0], index);
                return true;
            };
            self.watches[sides[at].index()].push(index);
            self.cubes[index].watched.swap(1, at);
            false
        });
        self.watches[lit.index()] = watchers;
        conflict
    }

    /// The most active atom, as the simplex's point has it. With none left, a case that excludes the
    /// point. `None` if there is a solution.
    fn decide(&mut self, budget: &Budget) -> Result<Option<Lit>, Stop> {
        while let Some((activity, Reverse(atom))) = self.queue.pop() {
            self.work += 3;
            let variable = &mut self.variables[atom];
            if activity != variable.activity.to_bits() {
                continue;
            }
            variable.queued = false;
            if variable.assignment.is_none() {
                let form = &self.atoms.forms[self.atoms.form(atom)].poly;
                let is_lower = match self.is_isolated(atom) {
                    true => self.variables[atom].was_lower,
                    false => self.system.value(form).real >= *self.atoms.bound(atom),
                };
                return Ok(Some(Lit::new(atom, is_lower)));
            }
        }
        let is_known = |lit: &&Lit| lit.atom() < self.given && !self.is_isolated(lit.atom());
        let bounds: Vec<Lit> = self.trail.iter().filter(is_known).copied().collect();
        let case = self.branching.case(&bounds, &self.atoms, &self.system, budget)?;
        Ok(case.map(|case| self.literal(&case)))
    }

    fn backjump(&mut self, level: usize) {
        let Some(&(length, mark)) = self.levels.get(level) else { return };
        for lit in self.trail.split_off(length) {
            let variable = &mut self.variables[lit.atom()];
            (variable.assignment, variable.was_lower) = (None, lit.is_lower());
            if !variable.queued {
                self.enqueue(lit.atom());
            }
        }
        self.levels.truncate(level);
        self.propagated = length;
        self.system.retract(mark);
    }

    pub fn culprits(&self, conflict: &Conflict) -> Vec<Lit> {
        match conflict {
            Conflict::Cube(index) => self.cubes[*index].watched.clone(),
            Conflict::Sum(parts) => parts.iter().map(|part| part.0).collect(),
        }
    }

    pub fn premises(&self, lit: Lit, reason: Reason) -> Vec<Lit> {
        match reason {
            Reason::Decision | Reason::Hypothesis(..) => Vec::new(),
            Reason::Bound(tighter) => vec![tighter],
            Reason::Cube(index) => {
                self.cubes[index].watched.iter().copied().filter(|&side| side != !lit).collect()
            }
        }
    }

    /// Marks the literals that are no facts, and returns those that had no mark.
    fn mark(&mut self, mut lits: Vec<Lit>) -> Vec<Lit> {
        self.work += 5 + 2 * lits.len();
        lits.retain(|&lit| {
            self.assignment(lit).level > 0
                && !std::mem::replace(&mut self.variables[lit.atom()].seen, true)
        });
        lits
    }

    /// Adds a lemma and goes back to where it applies. False if the conflict rests on facts alone.
    fn learn(&mut self, conflict: Conflict) -> bool {
        let culprits = self.culprits(&conflict);
        let level = culprits.iter().map(|&lit| self.assignment(lit).level).max().unwrap_or(0);
        self.backjump(level);
        let facts = self.levels.first().map_or(self.trail.len(), |first| first.0);
        if level == 0 {
            self.derivations.push(Derivation { facts, implied: Vec::new(), conflict });
            return false;
        }
        let (sides, mut implied) = self.analyze(culprits);
        implied.sort_by_key(|&lit| self.assignment(lit).position);
        for lit in sides.iter().chain(&implied) {
            self.variables[lit.atom()].seen = false;
            self.bump(lit.atom());
        }
        self.decay();
        let implied = implied.into_iter().map(|lit| (lit, self.reason(lit))).collect();
        self.derivations.push(Derivation { facts, implied, conflict });
        self.backjump(sides.get(1).map_or(0, |&side| self.assignment(side).level));
        let (last, index) = (sides[0], self.add_cube(sides));
        self.assign(!last, Reason::Cube(index));
        true
    }

    /// The sides of a lemma, the latest first and alone on its level, and what they imply on the way
    /// to the conflict. All are left marked.
    fn analyze(&mut self, culprits: Vec<Lit>) -> (Vec<Lit>, Vec<Lit>) {
        let (mut open, mut implied, mut fresh) = (BinaryHeap::new(), Vec::new(), culprits);
        let decision = self.levels[self.levels.len() - 1].0;
        let last = loop {
            open.extend(self.mark(fresh).into_iter().map(|lit| self.assignment(lit).position));
            let lit = self.trail[open.pop().expect("a culprit is on this level")];
            if open.peek().is_none_or(|&position| position < decision) {
                break lit;
            }
            implied.push(lit);
            fresh = self.premises(lit, self.reason(lit));
        };
        let mut sides = vec![last];
        for lit in open.into_sorted_vec().into_iter().rev().map(|position| self.trail[position]) {
            let is_given =
                |lit: &Lit| self.variables[lit.atom()].seen || self.assignment(*lit).level == 0;
            let reason = self.reason(lit);
            let follows = !matches!(reason, Reason::Decision)
                && self.premises(lit, reason).iter().all(is_given);
            if follows { implied.push(lit) } else { sides.push(lit) }
        }
        (sides, implied)
    }

    fn bump(&mut self, atom: usize) {
        self.variables[atom].activity += self.increment;
        self.variables[atom].queued = false;
    }

    fn decay(&mut self) {
        self.increment *= GROWTH;
        let scale = if self.increment > RESCALE_ABOVE { RESCALE_ABOVE } else { 1.0 };
        if scale > 1.0 || self.queue.len() > 4 * self.variables.len() {
            self.increment /= scale;
            self.queue.clear();
            for atom in 0..self.variables.len() {
                self.variables[atom].activity /= scale;
                self.enqueue(atom);
            }
        }
    }
}
