//! What the portfolio asks of a search for YES or SAFE.

use super::Stats;
use super::proof::Proof;
use crate::budget::{Budget, Stop};

/// A search that removes marks: for YES, or for SAFE. The other side looks for a run instead.
pub(super) trait Side {
    fn parts(&mut self) -> (&mut Proof, &mut Stats);

    /// Runs one more round, with more tactics and more work. Returns whether no mark is left.
    /// Round 0 neither adds nor changes a transition.
    fn advance(&mut self, budget: &Budget) -> Result<bool, Stop>;

    /// Whether more rounds can find nothing more.
    fn is_exhausted(&self) -> bool;
}
