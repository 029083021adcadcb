//! A reader for each program format, and writers for some. The checker trusts the readers.

mod ari;
mod detect;
mod format;
mod horn;
mod infix;
mod its;
mod koat;
mod lexer;
mod limits;
mod procedures;
mod released_c;
mod smt2;
mod t2;
mod terms;
mod write;

use std::path::Path;
use std::sync::{Arc, OnceLock};

pub use format::Format;
pub(crate) use horn::{Effect, Question, Script, announces_clauses, is_about_clauses, is_preamble};
use limits::{is_long, too_large, with_warnings};
pub(crate) use write::{Interface, plain_name, smt_lib_atom, smt_lib_junction, smt_lib_term};

use crate::program::{COptions, CText, Program, System, distinct_names};
use crate::syntax::{Diagnostic, decode};

impl Format {
    /// The format that the start of a file suggests.
    pub fn of(content: impl AsRef<[u8]>) -> Format {
        detect::detect(&decode(content.as_ref()))
    }
}

impl Program {
    /// Reads the content of a file, and tells the format from it.
    pub fn read(content: impl AsRef<[u8]>) -> Result<Program, Diagnostic> {
        let text = decode(content.as_ref());
        read_text(content.as_ref(), &text, detect::detect(&text))
    }

    /// Reads the content of a file in the given format.
    pub fn read_as(content: impl AsRef<[u8]>, format: Format) -> Result<Program, Diagnostic> {
        read_text(content.as_ref(), &decode(content.as_ref()), format)
    }

    /// Reads the content of a C file, and the headers that it includes. The other two ways to read
    /// open no file, and so know only the standard headers.
    pub fn read_c(content: impl AsRef<[u8]>, options: &COptions) -> Result<Program, Diagnostic> {
        c_program(content.as_ref(), options, true)
    }

    /// Reads the content of a C file as it was read for a proof, to check that. `recorded` is the
    /// proof's [`c_options`](crate::Certificate::c_options). Without any, as in version 1, this opens
    /// no header, and takes all integers as unbounded.
    pub fn read_c_as_recorded(
        content: impl AsRef<[u8]>,
        recorded: Option<&COptions>,
        path: Option<&Path>,
    ) -> Result<Program, Diagnostic> {
        match recorded {
            Some(options) => Program::read_c(
                content,
                &COptions { path: path.map(Path::to_owned), ..options.clone() },
            ),
            None => read_released(&decode(content.as_ref())).map(Program::of),
        }
    }
}

fn read_text(content: &[u8], text: &str, format: Format) -> Result<Program, Diagnostic> {
    let program = match format {
        Format::Its => its::read(text),
        Format::Ari => ari::read(text),
        Format::Smt2 => smt2::read(text),
        Format::Koat => koat::read(text),
        Format::T2 => t2::read(text),
        Format::C => return c_program(content, &COptions::default(), false),
        Format::Horn => horn::read(text),
    };
    program.map_err(|fault| fault.locate(text))
}

/// Headers are looked for in files only if `reads_files`.
fn c_program(content: &[u8], options: &COptions, reads_files: bool) -> Result<Program, Diagnostic> {
    let options = options.resolved();
    let mut program = crate::c::read(content, &options, reads_files)?;
    program.c_options = Some(options);
    program.c_text = Some(Arc::new(CText {
        text: decode(content).into_owned(),
        reader: read_released,
        system: OnceLock::new(),
    }));
    Ok(program)
}

fn read_released(text: &str) -> Result<System, Diagnostic> {
    released_c::read(text).map_err(|fault| fault.locate(text))
}
