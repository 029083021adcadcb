//! Places in a translation unit, and what goes wrong there.

/// A byte of one of the sources. A token from a macro's body has that of the macro's use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Position(pub u32);

/// An error or a warning, which becomes a diagnostic through `Sources::diagnostic`.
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
    /// `None` in the main file, or in the file that `cc -E` made it from. A header is named
    /// from the folder where the search found it, so the name is the same on every machine.
    pub file: Option<&'a str>,
    pub line: u32,
    /// In one of our headers, or of the system's.
    pub system: bool,
}
