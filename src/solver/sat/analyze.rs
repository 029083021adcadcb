//! Conflict analysis: first-UIP learning with minimization, and cores of assumptions.

use super::clauses::Clauses;
use super::trail::{Reason, Trail};
use super::{Lit, Sat, Theory};

/// The false literals that forced `lit`'s variable.
fn antecedents<'a>(clauses: &'a Clauses, trail: &'a Trail, lit: Lit) -> &'a [Lit] {
    match trail.reason(lit) {
        Reason::Decision => &[],
        Reason::Clause(clause) => &clauses.lits(clause)[1..],
        Reason::Theory(why) => trail.explanation(why),
    }
}

impl<T: Theory> Sat<T> {
    /// Learns from a false clause and backjumps. Returns the glue, or `None` at level 0.
    pub(super) fn learn(&mut self, falsified: &[Lit]) -> Option<u32> {
        let level =
            falsified.iter().map(|&lit| self.trail.level_of(lit)).max().filter(|&l| l > 0)?;
        self.backtrack(level);
        let mut learnt = self.first_uip(falsified);
        self.minimize(&mut learnt);
        learnt[1..].sort_by_key(|&lit| std::cmp::Reverse(self.trail.level_of(lit)));
        let level_of = |lit: &Lit| self.trail.level_of(*lit);
        let glue = learnt.chunk_by(|a, b| level_of(a) == level_of(b)).count() as u32;
        self.backtrack(learnt.get(1).map_or(0, level_of));
        let reason = match learnt.len() {
            1 => Reason::Decision,
            _ => Reason::Clause(self.clauses.add(&learnt, Some(glue))),
        };
        self.trail.assign(learnt[0], reason);
        self.order.decay();
        Some(glue)
    }

    /// The asserting literal comes first. The others are left marked in `seen`.
    fn first_uip(&mut self, falsified: &[Lit]) -> Vec<Lit> {
        let mut learnt = vec![falsified[0]];
        let (mut open, mut position, mut resolved) = (0, self.trail.len(), None);
        loop {
            let lits =
                resolved.map_or(falsified, |lit| antecedents(&self.clauses, &self.trail, lit));
            for &lit in lits {
                let level = self.trail.level_of(lit);
                if level > 0 && !std::mem::replace(&mut self.seen[lit.var().index()], true) {
                    self.order.bump(lit.var());
                    if level == self.trail.level() {
                        open += 1;
                    } else {
                        learnt.push(lit);
                    }
                }
            }
            let earlier = &self.trail.lits()[..position];
            position = earlier
                .iter()
                .rposition(|lit| self.seen[lit.var().index()])
                .expect("an open literal is on the trail");
            let lit = earlier[position];
            self.seen[lit.var().index()] = false;
            open -= 1;
            if open == 0 {
                learnt[0] = !lit;
                return learnt;
            }
            if let Reason::Clause(clause) = self.trail.reason(lit) {
                self.clauses.mark_used(clause);
            }
            resolved = Some(lit);
        }
    }

    /// Drops the literals that the others imply, and clears `seen`.
    fn minimize(&mut self, learnt: &mut Vec<Lit>) {
        let Sat { trail, clauses, seen, .. } = self;
        let level_bit = |lit: Lit| 1u64 << (trail.level_of(lit) & 63);
        let levels = learnt[1..].iter().fold(0, |bits, &lit| bits | level_bit(lit));
        let mut marked = learnt[1..].to_vec();
        let (asserting, mut pending) = (learnt[0], Vec::new());
        learnt.retain(|&candidate| {
            if candidate == asserting || trail.reason(candidate) == Reason::Decision {
                return true;
            }
            let before = marked.len();
            pending.clear();
            pending.push(candidate);
            while let Some(next) = pending.pop() {
                for &lit in antecedents(clauses, trail, next) {
                    if seen[lit.var().index()] || trail.level_of(lit) == 0 {
                        continue;
                    }
                    if trail.reason(lit) == Reason::Decision || levels & level_bit(lit) == 0 {
                        marked.drain(before..).for_each(|lit| seen[lit.var().index()] = false);
                        return true;
                    }
                    seen[lit.var().index()] = true;
                    marked.push(lit);
                    pending.push(lit);
                }
            }
            false
        });
        marked.iter().for_each(|lit| seen[lit.var().index()] = false);
    }

    /// The assumptions that make the assumption `failed` false, and itself.
    pub(super) fn core(&mut self, failed: Lit) -> Vec<Lit> {
        let mut core = vec![failed];
        self.seen[failed.var().index()] = self.trail.level_of(failed) > 0;
        let decided = |lit: &&Lit| self.trail.level_of(**lit) > 0;
        for &lit in self.trail.lits().iter().rev().take_while(decided) {
            if !std::mem::take(&mut self.seen[lit.var().index()]) {
                continue;
            }
            if self.trail.reason(lit) == Reason::Decision {
                core.push(lit);
            }
            for cause in antecedents(&self.clauses, &self.trail, lit).iter().filter(decided) {
                self.seen[cause.var().index()] = true;
            }
        }
        core
    }
}
