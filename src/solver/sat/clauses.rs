//! The clause arena, two watched literals with blockers, and the deletion of learnt clauses.

use super::Lit;
use super::trail::{ClauseRef, Reason, Trail};

/// Learnt clauses that span no more levels than this are kept for good.
const LASTING_GLUE: u32 = 2;
/// A clause starts with its length and its flags.
const HEADER: usize = 2;
const LEARNT: u32 = 1;
const USED: u32 = 2;
const DELETED: u32 = 4;
const GLUE_SHIFT: u32 = 3;

#[derive(Clone, Copy)]
struct Watch {
    clause: ClauseRef,
    /// Another literal of the clause: while it is true, the clause need not be read.
    blocker: Lit,
}

#[derive(Default)]
pub(super) struct Clauses {
    /// Header words are stored as literals' codes.
    arena: Vec<Lit>,
    /// By literal: the clauses to visit when it turns false.
    watches: Vec<Vec<Watch>>,
}

impl Clauses {
    pub fn add_var(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    /// Watches the first two literals. Only a learnt clause has a glue.
    pub fn add(&mut self, lits: &[Lit], glue: Option<u32>) -> ClauseRef {
        self.store(lits, glue.map_or(0, |glue| glue << GLUE_SHIFT | LEARNT | USED))
    }

    fn store(&mut self, lits: &[Lit], flags: u32) -> ClauseRef {
        let clause = ClauseRef(self.arena.len() as u32);
        self.arena.extend([Lit(lits.len() as u32), Lit(flags)]);
        self.arena.extend_from_slice(lits);
        self.watches[lits[0].index()].push(Watch { clause, blocker: lits[1] });
        self.watches[lits[1].index()].push(Watch { clause, blocker: lits[0] });
        clause
    }

    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let at = clause.0 as usize;
        &self.arena[at + HEADER..][..self.arena[at].index()]
    }

    /// Those that were not learnt.
    pub fn given(&self) -> impl Iterator<Item = &[Lit]> {
        let mut rest = &self.arena[..];
        let all = std::iter::from_fn(move || {
            let clause;
            (clause, rest) = rest.split_at(HEADER + rest.first()?.index());
            Some(clause)
        });
        all.filter(|clause| clause[1].0 & (LEARNT | DELETED) == 0).map(|clause| &clause[HEADER..])
    }

    fn flags(&mut self, clause: ClauseRef) -> &mut u32 {
        &mut self.arena[clause.0 as usize + 1].0
    }

    pub fn mark_used(&mut self, clause: ClauseRef) {
        *self.flags(clause) |= USED;
    }

    /// Visits the clauses that watch a literal that has turned false. Returns one that is false.
    pub fn visit(
        &mut self,
        falsified: Lit,
        trail: &mut Trail,
        work: &mut usize,
    ) -> Option<ClauseRef> {
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        let (mut kept, mut next, mut conflict) = (0, 0, None);
        *work += 1 + watches.len() / 2;
        while next < watches.len() && conflict.is_none() {
            let mut watch = watches[next];
            next += 1;
            if !trail.is_true(watch.blocker) {
                let at = watch.clause.0 as usize;
                let length = self.arena[at].index();
                let lits = &mut self.arena[at + HEADER..][..length];
                if lits[0] == falsified {
                    lits.swap(0, 1);
                }
                watch.blocker = lits[0];
                if !trail.is_true(lits[0]) {
                    if let Some(free) = (2..length).find(|&i| !trail.is_true(!lits[i])) {
                        lits.swap(1, free);
                        self.watches[lits[1].index()].push(watch);
                        continue;
                    } else if trail.is_true(!lits[0]) {
                        conflict = Some(watch.clause);
                    } else {
                        trail.assign(lits[0], Reason::Clause(watch.clause));
                    }
                }
            }
            watches[kept] = watch;
            kept += 1;
        }
        watches.drain(kept..next);
        self.watches[falsified.index()] = watches;
        conflict
    }

    /// Whether a clause of the problem itself watches the literal and is not yet satisfied.
    pub fn waits_for(&self, lit: Lit, trail: &Trail, work: &mut usize) -> bool {
        *work += 1 + self.watches[lit.index()].len() / 2;
        self.watches[lit.index()].iter().any(|watch| {
            !trail.is_true(watch.blocker)
                && self.arena[watch.clause.0 as usize + 1].0 & LEARNT == 0
                && !self.lits(watch.clause).iter().any(|&other| trail.is_true(other))
        })
    }

    fn all(&self) -> Vec<ClauseRef> {
        let after = |at: &usize| self.arena.get(*at).map(|length| at + HEADER + length.index());
        std::iter::successors(Some(0), after)
            .filter(|&at| at < self.arena.len())
            .map(|at| ClauseRef(at as u32))
            .collect()
    }

    /// Deletes the worse half of the learnt clauses that no recent conflict used, and every clause
    /// that holds at level 0. Returns the work done.
    pub fn reduce(&mut self, trail: &mut Trail) -> usize {
        let all = self.all();
        let is_reason = |trail: &Trail, lit, clause| {
            trail.is_true(lit) && trail.reason(lit) == Reason::Clause(clause)
        };
        let mut idle = Vec::new();
        for &clause in &all {
            let (flags, lits) = (*self.flags(clause), self.lits(clause));
            let glue = flags >> GLUE_SHIFT;
            if is_reason(trail, lits[0], clause) {
                continue;
            } else if lits.iter().any(|&lit| trail.is_true(lit) && trail.level_of(lit) == 0) {
                *self.flags(clause) |= DELETED;
            } else if flags & (LEARNT | USED) == LEARNT && glue > LASTING_GLUE {
                idle.push((glue, lits.len(), clause));
            }
        }
        idle.sort_by_key(|&(glue, length, _)| (glue, length));
        for &(_, _, clause) in &idle[idle.len() / 2..] {
            *self.flags(clause) |= DELETED;
        }
        let mut old = Clauses { arena: std::mem::take(&mut self.arena), watches: Vec::new() };
        self.watches.iter_mut().for_each(Vec::clear);
        for clause in all {
            let (flags, lits) = (*old.flags(clause), old.lits(clause));
            if flags & DELETED == 0 {
                let moved = self.store(lits, flags & !USED);
                if is_reason(trail, lits[0], clause) {
                    trail.set_reason(lits[0], Reason::Clause(moved));
                }
            }
        }
        old.arena.len()
    }
}
