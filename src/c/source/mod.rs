//! The files of a translation unit, and places in them.

mod cite;
mod escape;
mod file;
mod position;
mod sources;
mod token;

pub(crate) use escape::simple_escape;
pub(crate) use file::SourceFile;
#[cfg(test)]
pub(crate) use position::Place;
pub(crate) use position::{Fault, Position};
pub(crate) use sources::{Label, Sources};
pub(crate) use token::{Symbol, Symbols, Token, TokenKind};
