//! Where the real runs start that lead to a loop.

use rustc_hash::FxHashMap;

use crate::c::base::{Base, Callee, Cycle, Routine};

/// The search for callers ends at this many.
const MAX_CALLERS: usize = 400;

/// The functions that lead to a cycle through calls by name.
pub(crate) struct Callers {
    pub cycle: Cycle,
    /// Nearest first, from the cycle's own on.
    pub(super) all: Vec<Routine>,
    /// The next function on a shortest way to the cycle.
    onward: FxHashMap<Routine, Option<Routine>>,
    pub(super) is_complete: bool,
}

impl Callers {
    pub fn of(base: &Base, cycle: Cycle) -> Callers {
        let mut all = base.members(cycle);
        let mut onward: FxHashMap<_, _> = all.iter().map(|&own| (own, None)).collect();
        let mut next = 0;
        while let Some(&callee) = all.get(next).filter(|_| all.len() < MAX_CALLERS) {
            for &(caller, _) in &base[callee].callers {
                onward.entry(caller).or_insert_with(|| {
                    all.push(caller);
                    Some(callee)
                });
            }
            next += 1;
        }
        Callers { cycle, is_complete: next == all.len(), all, onward }
    }

    pub(super) fn contains(&self, routine: Routine) -> bool {
        self.onward.contains_key(&routine)
    }

    /// From the entry to a function of the cycle.
    pub(super) fn way_from(&self, entry: Routine) -> Vec<Routine> {
        std::iter::successors(Some(entry), |own| self.onward[own]).collect()
    }

    /// Whether the code is a whole program, whose functions no other code calls by name.
    pub(super) fn is_closed(&self, base: &Base) -> bool {
        base.mains.len() == 1 || base.is_program(base[self.cycle.routine].unit)
    }

    /// Each `main` first, and then the nearest. In a whole program, a function that it may call
    /// gets only the arguments that it gives.
    pub fn entries(&self, base: &Base) -> Vec<Routine> {
        let is_closed = self.is_closed(base);
        let is_called = |own: Routine| {
            let is_outside = |caller: Routine| {
                base[own].recursion.is_none() || base[caller].recursion != base[own].recursion
            };
            let members =
                base[own].recursion.map_or(&[own][..], |at| &base.recursions[at]).to_vec();
            members.iter().any(|&own| {
                base[own].addressed
                    || base[own].has_namesake
                    || base[own].callers.iter().any(|call| is_outside(call.0))
            })
        };
        let is_entry = |&own: &Routine| {
            base.mains.contains(&own)
                || base.function(own).external
                    && base[own].callee == Callee::Defined(own)
                    && match (is_closed, base.is_partial) {
                        (false, false) => true,
                        // What was not read may call it.
                        (true, true) => false,
                        _ => !is_called(own),
                    }
        };
        let mut entries: Vec<Routine> = self.all.iter().copied().filter(is_entry).collect();
        entries.sort_by_key(|own| !base.mains.contains(own));
        entries
    }
}
