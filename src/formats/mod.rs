//! A reader for each program format. The checker trusts them.

mod ari;
mod infix;
mod its;
mod terms;

use crate::program::Program;
use crate::syntax::{Diagnostic, Fault, decode};

/// A way to write programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The native syntax.
    Its,
    /// The termination competition's format: logically constrained rewrite rules over the integers.
    Ari,
}

impl Format {
    fn detect(text: &str) -> Format {
        match text.trim_start().starts_with(['(', ';']) {
            true => Format::Ari,
            false => Format::Its,
        }
    }
}

impl Program {
    /// Reads the content of a file, and tells the format from it.
    pub fn read(content: impl AsRef<[u8]>) -> Result<Program, Diagnostic> {
        let text = decode(content.as_ref());
        read_text(&text, Format::detect(&text))
    }

    /// Reads the content of a file in the given format.
    pub fn read_as(content: impl AsRef<[u8]>, format: Format) -> Result<Program, Diagnostic> {
        read_text(&decode(content.as_ref()), format)
    }
}

fn read_text(text: &str, format: Format) -> Result<Program, Diagnostic> {
    let program = match format {
        Format::Its => its::read(text),
        Format::Ari => ari::read(text),
    };
    program.map_err(|fault| fault.locate(text))
}

fn too_large(offset: usize) -> Fault {
    Fault::new(offset, "this multiplies out to a polynomial that is too large")
}
