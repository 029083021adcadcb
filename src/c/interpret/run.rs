//! What a run did, and how it ended.

use crate::c::source::Position;

#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub ending: Ending,
    /// Of the last statement.
    pub position: Position,
    /// What it printed.
    pub output: String,
    /// Of the functions that have neither a body nor a known meaning, and of those that give inputs.
    pub calls: Vec<Call>,
    pub steps: u64,
    /// A pointer became an integer, so a machine that places objects elsewhere may run otherwise.
    pub saw_addresses: bool,
}

impl Run {
    /// The first argument of each call of `observe`.
    pub fn observed(&self) -> Vec<Option<i128>> {
        self.calls
            .iter()
            .filter(|call| call.name == "observe")
            .map(|call| call.arguments[0])
            .collect()
    }
}

/// A value is `None` unless it is a known integer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub name: String,
    pub arguments: Vec<Option<i128>>,
    pub result: Option<i128>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// By a return from the first function, or a call that never returns. The status, if it is known.
    Exited(Option<i128>),
    Aborted,
    /// An assertion failed, or `reach_error` was called.
    Failed,
    /// An `assume` did not hold.
    Blocked,
    /// A signed result left its type, with `SignedOverflow::Unbounded`.
    Overflowed,
    Undefined(Undefined),
    /// An indeterminate or unmodelled value decides a branch, an address, a divisor or the like.
    Undecided,
    Unsupported(String),
    OutOfInputs,
    OutOfSteps,
    /// The IR breaks its own rules: a fault of the lowering.
    Malformed(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Undefined {
    /// An access through the null pointer, or another that points to no object.
    NoObject,
    OutOfBounds,
    /// An access to an object that was freed, or whose block was left.
    Dead,
    ReadOnly,
    /// Arithmetic took a pointer out of its object or its array.
    StrayPointer,
    /// Pointers to different objects were ordered or subtracted.
    UnrelatedPointers,
    /// `memcpy` or its kin, between bytes that overlap.
    Overlap,
    InvalidFree,
    /// Of what is no function, or with arguments that do not fit it.
    InvalidCall,
    DivisionByZero,
    /// The least value by -1, which traps even with `SignedOverflow::Wrap`.
    DivisionOverflow,
    /// By a negative count, or by the width or more.
    InvalidShift,
    /// A `_Bool` that holds neither 0 nor 1.
    InvalidValue,
    Unreachable,
}

impl From<Undefined> for Ending {
    fn from(undefined: Undefined) -> Ending {
        Ending::Undefined(undefined)
    }
}

/// A value, unless the run ends.
pub(super) type Running<T> = Result<T, Ending>;

pub(super) fn require(holds: bool, otherwise: impl Into<Ending>) -> Running<()> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}
