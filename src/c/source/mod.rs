//! The files of a translation unit, and places in them.

mod token;

pub(crate) use token::{Symbol, Symbols, Token, TokenKind};

/// A byte of one of the [`Sources`]. A token from a macro's body has that of the macro's use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Position(pub u32);

/// An error or a warning, which becomes a diagnostic through [`Sources::diagnostic`].
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub position: Position,
    pub message: String,
}

impl Fault {
    pub fn new(position: Position, message: impl Into<String>) -> Fault {
        Fault { position, message: message.into() }
    }
}

/// A position as the user knows it, after `#line` and the line markers of `cc -E`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place<'a> {
    /// `None` in the main file, or in the file that `cc -E` made it from.
    pub file: Option<&'a str>,
    pub line: u32,
    /// In one of our headers, or of the system's.
    pub system: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Sources {}

impl Sources {
    /// Takes logarithmic time.
    pub fn place(&self, _position: Position) -> Place<'_> {
        unimplemented!()
    }

    pub fn diagnostic(&self, _fault: Fault) -> crate::syntax::Diagnostic {
        unimplemented!()
    }
}
