//! Runs the IR, for tests.
//!
//! It is compared with gcc, and the later stages are compared with it, so it shares no code with
//! them. Where C leaves a choice it takes the plainest: a function without a body changes nothing,
//! a volatile object keeps its value, and `malloc` fails only for half of all addresses or more.

mod arithmetic;
mod format;
mod library;
mod machine;
mod memory;
mod run;
#[cfg(test)]
mod tests;

pub(crate) use run::{Call, Ending, Run, Undefined};

use super::ir::{Integer, Module};
use crate::program::{COptions, DataModel, SignedOverflow};
use machine::Machine;

/// Starts at `options.function` or `main`.
///
/// `input` gives the result of each function without a body, and each integer argument of the first
/// function, by the name of the function or parameter. Its answer is wrapped to the type.
pub(crate) fn interpret(
    module: &Module,
    options: &COptions,
    step_limit: u64,
    mut input: impl FnMut(&str, Integer) -> Option<i128>,
) -> Run {
    let pointer_bytes = if options.data_model == DataModel::Ilp32 { 4 } else { 8 };
    let wraps = options.signed_overflow == SignedOverflow::Wrap;
    Machine::new(module, pointer_bytes, wraps, step_limit, &mut input)
        .run(options.function.as_deref().unwrap_or("main"))
}

/// An `input` that gives these values in order, and then no more.
pub(crate) fn listed(
    values: impl IntoIterator<Item = i128>,
) -> impl FnMut(&str, Integer) -> Option<i128> {
    let mut values = values.into_iter();
    move |_, _| values.next()
}
