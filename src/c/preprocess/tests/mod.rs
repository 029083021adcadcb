//! Tests of the preprocessor. gcc confirms the tables of cases, and is the oracle for the rest.

mod cases;
mod errors;
mod files;
mod gcc;
mod headers;
mod limits;
mod markers;
mod random;

use std::path::PathBuf;

use itertools::Itertools;
use tempfile::TempDir;

use super::{Preprocessed, preprocess};
use crate::c::source::{Place, TokenKind};
use crate::program::COptions;
use crate::syntax::Diagnostic;

/// The tokens, with a space between them.
fn spelled(unit: &Preprocessed) -> String {
    let plain =
        unit.tokens.iter().filter(|t| !matches!(t.kind, TokenKind::End | TokenKind::Pragma));
    plain.map(|token| unit.symbols.text(token.text)).join(" ")
}

fn expanded(text: &str, options: &COptions) -> Result<String, Diagnostic> {
    preprocess(text, options, true).map(|unit| spelled(&unit))
}

/// Where the last token with this spelling is.
fn place_of<'a>(unit: &'a Preprocessed, spelling: &str) -> Place<'a> {
    let token = unit.tokens.iter().rfind(|token| unit.symbols.text(token.text) == spelling);
    unit.sources.place(token.unwrap().position)
}

/// Files on disk, beside a main file that is only named.
struct Project(TempDir);

impl Project {
    fn new(files: &[(&str, &str)]) -> Project {
        let project = Project(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    fn options(&self, folders: &[&str]) -> COptions {
        let include = folders.iter().map(|folder| self.path(folder)).collect();
        COptions { path: Some(self.path("main.c")), include, ..COptions::default() }
    }

    fn expanded(&self, text: &str) -> Result<String, Diagnostic> {
        expanded(text, &self.options(&[]))
    }
}
