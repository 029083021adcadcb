//! The files of a translation unit, and places in them.

mod cite;
mod file;
mod position;
mod sources;
mod token;

pub(crate) use file::SourceFile;
pub(crate) use position::{Fault, Place, Position};
pub(crate) use sources::{Label, Sources};
pub(crate) use token::{Symbol, Symbols, Token, TokenKind};
