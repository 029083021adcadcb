//! What the core asks of a theory.

use super::{BoolVar, Lit, Trail};
use crate::budget::{Budget, Stop};

/// Literals on the trail that cannot all be true.
pub(crate) type Conflict = Vec<Lit>;

pub(crate) trait Theory {
    /// Takes in the literals that are new on the trail, and may imply more.
    fn propagate(&mut self, trail: &mut Trail, budget: &Budget) -> Result<Option<Conflict>, Stop>;

    /// Forgets every literal past the first `length` of the trail.
    fn retract(&mut self, length: usize);

    fn is_atom(&self, _var: BoolVar) -> bool {
        false
    }

    /// The value that is cheapest for the theory, if the variable is one of its atoms.
    fn phase(&self, _var: BoolVar) -> Option<bool> {
        None
    }
}

/// Two theories that share no variables.
impl<A: Theory, B: Theory> Theory for (A, B) {
    fn propagate(&mut self, trail: &mut Trail, budget: &Budget) -> Result<Option<Conflict>, Stop> {
        let before = trail.len();
        match self.0.propagate(trail, budget)? {
            None if trail.len() == before => self.1.propagate(trail, budget),
            outcome => Ok(outcome),
        }
    }

    fn retract(&mut self, length: usize) {
        self.0.retract(length);
        self.1.retract(length);
    }

    fn is_atom(&self, var: BoolVar) -> bool {
        self.0.is_atom(var) || self.1.is_atom(var)
    }

    fn phase(&self, var: BoolVar) -> Option<bool> {
        self.0.phase(var).or_else(|| self.1.phase(var))
    }
}
