//! Bytes that are not UTF-8, in literals. gcc keeps them, so `"é"` in Latin-1 has one character.
//!
//! The text has them as letters of Latin-1. In a lexeme each has a mark before it, which `#` leaves
//! alone, and in a token it is an octal escape.

use std::borrow::Cow;
use std::fmt::Write;

/// Unicode sets this code aside for use within programs.
pub(super) const MARK: char = '\u{fdd0}';

/// `is_byte` tells by the offset of a character.
pub(super) fn marked(literal: &str, is_byte: impl Fn(usize) -> bool) -> Cow<'_, str> {
    if literal.is_ascii() {
        return literal.into();
    }
    let mark = |(at, character)| is_byte(at).then_some(MARK).into_iter().chain([character]);
    literal.char_indices().flat_map(mark).collect()
}

pub(super) fn escaped(literal: &str) -> Cow<'_, str> {
    if !literal.contains(MARK) {
        return literal.into();
    }
    let (mut text, mut rest, mut in_escape) = (String::new(), literal.chars().peekable(), false);
    while let Some(character) = rest.next() {
        match rest.next_if(|next| character == MARK && ('\u{80}'..='\u{ff}').contains(next)) {
            Some(byte) => _ = write!(text, "{}{:o}", if in_escape { "" } else { "\\" }, byte as u8),
            None => text.push(character),
        }
        in_escape = character == '\\' && !in_escape;
    }
    text.into()
}
