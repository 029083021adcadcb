//! A whole translation unit, from its text to the tokens for the parser.

use std::borrow::Cow;
use std::sync::Arc;

use itertools::Itertools;

use super::builtin::{command_line, forced, predefined};
use super::bytes::escaped;
use super::definition::{Macro, Operator};
use super::lexeme::{Kind, Lexeme, known};
use super::limits::{MAX_TOKENS, MAX_UNIT_BYTES};
use super::search::{CLibrary, Header, Search};
use super::state::Preprocessor;
use crate::c::source::{Fault, Position, SourceFile, Sources, Symbols, Token, TokenKind};
use crate::program::COptions;
use crate::syntax::{self, Diagnostic};

pub(crate) struct Preprocessed {
    pub tokens: Vec<Token>,
    pub symbols: Symbols,
    pub sources: Sources,
    pub warnings: Vec<Fault>,
    /// The headers that were left out, since no file may be read.
    pub skipped_headers: Vec<String>,
}

/// Without `reads_files`, only our own headers are found, and the others are skipped with a warning.
/// A unit that needs any header of the system's is read again, with the system's whole library.
pub(crate) fn preprocess(
    content: impl AsRef<[u8]>,
    options: &COptions,
    reads_files: bool,
) -> Result<Preprocessed, Diagnostic> {
    run(content.as_ref(), options, reads_files, CLibrary::Own)
}

/// The same with the headers of the system's C library, in place of ours.
pub(crate) fn preprocess_with_system(
    content: &[u8],
    options: &COptions,
) -> Result<Preprocessed, Diagnostic> {
    run(content, options, true, CLibrary::System)
}

fn run(
    content: &[u8],
    options: &COptions,
    reads_files: bool,
    mut library: CLibrary,
) -> Result<Preprocessed, Diagnostic> {
    if content.len() > MAX_UNIT_BYTES {
        let message = format!("the file has more than {} MB", MAX_UNIT_BYTES >> 20);
        return Err(syntax::Fault::new(0, message).locate(""));
    }
    let text = Arc::new(SourceFile::decoded(content));
    loop {
        let mut search = Search::new(options, reads_files, library);
        let main = search.main_file(Arc::clone(&text), options.path.as_deref());
        let mut preprocessor = Preprocessor::new(main, search);
        let outcome = preprocessor.run(options);
        let Preprocessor { output, symbols, sources, warnings, skipped_headers, search, .. } =
            preprocessor;
        match outcome {
            Err(_) if search.needs_system => library = CLibrary::System,
            Err(fault) => return Err(sources.diagnostic(fault)),
            Ok(()) => {
                let skipped_headers = skipped_headers.into_iter().unique().collect();
                return Ok(Preprocessed {
                    tokens: output,
                    symbols,
                    sources,
                    warnings,
                    skipped_headers,
                });
            }
        }
    }
}

impl Preprocessor {
    fn run(&mut self, options: &COptions) -> Result<(), Fault> {
        self.define_builtins();
        let built_in = predefined(options.data_model)
            .map(|text| Header::made_up("<built-in>", text.into(), true));
        let flag = |text: String| Header::made_up("<command line>", text.into(), false);
        let flags = command_line(options).chain(forced(options, true)).map(flag);
        for header in built_in.into_iter().chain(flags) {
            self.enter(header, Position::default())?;
            self.emit_file()?;
        }
        self.output.clear();
        for header in forced(options, false).map(flag) {
            self.enter(header, Position::default())?;
            self.emit_file()?;
        }
        let end = self.emit_file()?;
        self.output.push(Token { kind: TokenKind::End, text: known::EMPTY, position: end });
        Ok(())
    }

    /// Puts out the current file with all that it includes, and gives the position of its end.
    fn emit_file(&mut self) -> Result<Position, Fault> {
        let (depth, mut bytes) = (self.includers.len(), 0);
        loop {
            let lexeme = self.next_expanded()?;
            if lexeme.kind == Kind::End {
                let finished = self.includers.len() == depth;
                self.leave()?;
                if finished {
                    return Ok(lexeme.position);
                }
                continue;
            }
            self.emit(&lexeme)?;
            // A macro can repeat a long string, which the parser would copy each time.
            if lexeme.kind == Kind::String {
                bytes += self.symbols.text(lexeme.text).len();
            }
            if self.output.len() > MAX_TOKENS || bytes > MAX_UNIT_BYTES {
                let megabytes = MAX_UNIT_BYTES >> 20;
                let message =
                    format!("the file expands to more than {MAX_TOKENS} tokens or {megabytes} MB");
                return Err(Fault::new(lexeme.position, message));
            }
        }
    }

    fn emit(&mut self, lexeme: &Lexeme) -> Result<(), Fault> {
        let Lexeme { mut text, position, .. } = *lexeme;
        let kind = match lexeme.kind {
            Kind::Identifier | Kind::Painted => match self.macros.get(text) {
                Some(Macro::Operator(Operator::Pragma)) => return self.pragma_operator(position),
                Some(Macro::Operator(_)) => {
                    let answer = self.query(lexeme)?.unwrap_or(0);
                    text = self.symbols.intern(&answer.to_string());
                    TokenKind::Number
                }
                _ => TokenKind::Identifier,
            },
            Kind::Number => TokenKind::Number,
            Kind::Character => TokenKind::Character,
            Kind::String => TokenKind::String,
            Kind::Punctuator | Kind::Digraph if !matches!(text, known::HASH | known::PASTE) => {
                TokenKind::Punctuator
            }
            _ => return Err(self.stray(lexeme)),
        };
        if matches!(kind, TokenKind::Character | TokenKind::String)
            && let Cow::Owned(literal) = escaped(self.symbols.text(text))
        {
            text = self.symbols.intern(&literal);
        }
        self.output.push(Token { kind, text, position });
        Ok(())
    }

    fn stray(&self, lexeme: &Lexeme) -> Fault {
        let text = lexeme.spelling(&self.symbols);
        let message = match text.chars().find(|next| matches!(next, '"' | '\'')) {
            Some('"') => "this string is not closed".into(),
            Some(_) => "this character constant is not closed".into(),
            None if text.bytes().all(|byte| byte.is_ascii_graphic()) => {
                format!("stray `{text}` in the program")
            }
            None => format!(
                "stray character U+{:04X} in the program",
                text.chars().next().map_or(0, u32::from)
            ),
        };
        Fault::new(lexeme.position, message)
    }
}
