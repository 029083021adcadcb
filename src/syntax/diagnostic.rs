//! Messages about a place in the input.

use std::fmt;

use crate::arith::Rational;

/// How much of a long source line is shown on each side of the place.
const CONTEXT_CHARS: usize = 60;
/// Converting digits takes quadratic time; this many take milliseconds.
const MAX_DIGITS: usize = 20_000;

/// A message and a byte offset, which becomes a [`Diagnostic`] once the text is at hand.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub offset: usize,
    pub message: String,
}

impl Fault {
    pub fn new(offset: usize, message: impl Into<String>) -> Fault {
        Fault { offset, message: message.into() }
    }

    pub fn locate(self, text: &str) -> Diagnostic {
        // The end of the input is shown at the end of its last line with content.
        let offset = self.offset.min(text.trim_end().len());
        let (before, after) = text.split_at(text.floor_char_boundary(offset));
        let left = &before[before.rfind('\n').map_or(0, |at| at + 1)..];
        let right = after.split('\n').next().unwrap_or_default();
        let column = left.chars().count();
        let hidden = column.saturating_sub(CONTEXT_CHARS);
        let shown = left.chars().skip(hidden).chain(right.chars().take(CONTEXT_CHARS));
        Diagnostic {
            file: None,
            line: before.matches('\n').count() + 1,
            column: column + 1,
            message: self.message.chars().map(printable).collect(),
            excerpt: shown.map(printable).collect(),
            caret: column - hidden,
        }
    }
}

fn printable(character: char) -> char {
    match character {
        '\t' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// An error or a warning about the input. It is displayed as `line:column: cause`, followed by the
/// source line with the place marked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    file: Option<Box<str>>,
    line: usize,
    column: usize,
    message: String,
    excerpt: String,
    caret: usize,
}

impl Diagnostic {
    /// The same message, for a place that goes by another file and line.
    pub(crate) fn moved_to(self, file: Option<&str>, line: usize) -> Diagnostic {
        Diagnostic { file: file.map(|name| name.chars().map(printable).collect()), line, ..self }
    }

    /// The C header, or the file that a line marker names, if the place is not in the input itself.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The cause, without the position.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Diagnostic { line, column, message, excerpt, caret, .. } = self;
        write!(f, "{line}:{column}: {message}\n  {excerpt}\n  {:caret$}^", "")
    }
}

impl std::error::Error for Diagnostic {}

/// Finds the lines of offsets that come in rising order.
#[derive(Default)]
pub(crate) struct LineCounter {
    offset: usize,
    newlines: usize,
}

impl LineCounter {
    pub fn line(&mut self, text: &str, offset: usize) -> u32 {
        let passed = &text.as_bytes()[std::mem::replace(&mut self.offset, offset)..offset];
        self.newlines += passed.iter().filter(|&&byte| byte == b'\n').count();
        self.newlines as u32 + 1
    }
}

/// `; did you mean ...?` if one of the known names is close, and otherwise nothing.
pub(crate) fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let comparable = |other: &&str| name.len() < 100 && other.len().abs_diff(name.len()) < 4;
    let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let nearest = known.into_iter().filter(comparable).map(|other| (distance(other), other)).min();
    match nearest {
        Some((distance, other)) if distance <= name.len().div_ceil(3) && distance < name.len() => {
            format!("; did you mean `{other}`?")
        }
        _ => String::new(),
    }
}

/// An integer literal, with an optional minus sign.
pub(crate) fn number(digits: &str, offset: usize) -> Result<Rational, Fault> {
    if digits.len() > MAX_DIGITS {
        return Err(Fault::new(offset, format!("a number may have at most {MAX_DIGITS} digits")));
    }
    let integer = digits.parse().ok().filter(|_| !digits.contains(['/', '.']));
    integer.ok_or_else(|| Fault::new(offset, format!("`{digits}` is not an integer")))
}
