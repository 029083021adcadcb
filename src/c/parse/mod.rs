//! From tokens to the syntax tree, for C17 with gcc's extensions.
//!
//! A recursive descent that never backtracks, and never goes on after an error. Its rules are
//! `async` only so that they can recurse on the heap: each `stack.run` is a call that takes no
//! native stack. Every cycle of calls has one, as the compiler checks.

mod attribute;
mod builtin;
mod declaration;
mod declarator;
mod expression;
mod initializer;
mod kind;
mod pack;
mod parser;
mod scope;
mod specifiers;
mod statement;
mod tagged;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use tree::*;

use super::source::{Fault, Symbols, Token};
use parser::Parser;

/// Stops at the first error. The tokens end with `TokenKind::End`.
pub(crate) fn parse(tokens: &[Token], symbols: &Symbols) -> Result<Tree, Fault> {
    let mut parser = Parser::new(tokens, symbols);
    reblessive::Stack::new().enter(|stack| parser.translation_unit(stack)).finish()?;
    Ok(parser.tree)
}
