//! The parts of an argument.

use serde::Serialize;

use crate::program::Location;

/// What a paragraph has to do with a location.
#[derive(Serialize)]
pub(super) struct Note {
    /// The location of the program, whose copy this may be about.
    pub location: Location,
    pub name: String,
    pub invariant: Option<String>,
    pub ranking: Option<String>,
}

#[derive(Default, Serialize)]
pub(super) struct Paragraph {
    pub text: String,
    /// The numbers of the program's transitions that it speaks of.
    pub transitions: Vec<u32>,
    pub notes: Vec<Note>,
}

impl Paragraph {
    pub fn plain(text: impl Into<String>) -> Paragraph {
        Paragraph { text: text.into(), ..Paragraph::default() }
    }
}
