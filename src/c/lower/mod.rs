//! From the syntax tree to the IR, in two passes.
//!
//! `check` resolves names, gives each expression its type, makes every conversion explicit and
//! reports what gcc would reject. Its result is the `typed` tree, whose nodes know their value if
//! `fold` finds one. `emit` then fixes the order of evaluation and the place of each object.
//!
//! Both passes are recursive descents whose stack is on the heap: a call that may lead back to its
//! caller goes through `deeper!`.

/// Awaits a call in a new frame of the stack on the heap.
macro_rules! deeper {
    ($call:expr) => {
        reblessive::Stk::enter_run(|_| $call).await
    };
}

mod check;
mod emit;
mod fold;
mod literal;
mod real;
mod spelling;
#[cfg(test)]
pub(super) mod tests;
mod typed;

use super::ir::Module;
use super::parse::Tree;
use super::source::{Fault, Symbols};
use crate::program::COptions;

/// Stops at the first error.
pub(crate) fn lower(tree: &Tree, symbols: &Symbols, options: &COptions) -> Result<Module, Fault> {
    let mut stack = reblessive::Stack::new();
    let unit = stack.enter(|_| check::check(tree, symbols, options.data_model)).finish()?;
    Ok(stack.enter(|_| emit::emit(&unit, tree, symbols)).finish())
}
