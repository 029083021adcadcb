//! From tokens to the syntax tree, for C17 with gcc's extensions.

mod tree;

pub(crate) use tree::*;

use super::source::{Fault, Symbols, Token};

/// Stops at the first error. The tokens end with `TokenKind::End`.
pub(crate) fn parse(_tokens: &[Token], _symbols: &Symbols) -> Result<Tree, Fault> {
    unimplemented!()
}
