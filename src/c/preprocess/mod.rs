//! Translation phases 1 to 4: from text to tokens.

use super::COptions;
use super::source::{Fault, Sources, Symbols, Token};
use crate::syntax::Diagnostic;

pub(crate) struct Preprocessed {
    pub tokens: Vec<Token>,
    pub symbols: Symbols,
    pub sources: Sources,
    pub warnings: Vec<Fault>,
    /// The headers that were left out, since no file may be read.
    pub skipped_headers: Vec<String>,
}

/// Without `reads_files`, only our own headers are found, and the others are skipped with a warning.
pub(crate) fn preprocess(
    _text: &str,
    _options: &COptions,
    _reads_files: bool,
) -> Result<Preprocessed, Diagnostic> {
    unimplemented!()
}
