//! Calls of procedures.

use super::Location;
use crate::arith::Var;

/// Two transitions from one location stand for a call. So whatever ignores calls still sees every
/// endless run and every broken assertion, and takes no run for real that is not.
///
/// The callee starts in the state that `enter` leads to, and returns when it gets to `exit` with no
/// call of its own under way. The caller goes on at the target of `skip`, with the values that it had
/// before the call, but for the results.
#[derive(Clone, Debug)]
pub(crate) struct Call {
    /// The number of an exact transition without a guard and without choices.
    pub enter: usize,
    /// The number of an over-approximated transition that gives each result any value.
    pub skip: usize,
    pub exit: Location,
    /// A variable of the caller, and the callee's variable at the exit that it gets its value from.
    /// Sorted, and no variable of the caller comes twice.
    pub results: Vec<(Var, Var)>,
}
