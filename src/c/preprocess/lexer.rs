//! From spliced text to lexemes (translation phase 3).

use std::sync::Arc;

use super::bytes::marked;
use super::lexeme::{DIGRAPHS, Kind, Lexeme, known, quoted};
use crate::c::source::{Fault, Position, SourceFile, Symbols};

/// As in C++, which gcc takes raw strings from.
const MAX_RAW_DELIMITER: usize = 16;

pub(super) struct Lexer {
    file: Arc<SourceFile>,
    start: Position,
    offset: usize,
    /// No lexeme of this line has been read.
    fresh_line: bool,
    /// White space has been passed since the last lexeme.
    spaced: bool,
}

impl Lexer {
    pub fn new(file: Arc<SourceFile>, start: Position) -> Lexer {
        Lexer { file, start, offset: 0, fresh_line: true, spaced: false }
    }

    pub fn position(&self) -> Position {
        Position(self.start.0 + self.offset as u32)
    }

    /// Moves to the next lexeme or line end, and gives its first byte.
    pub fn peek_in_line(&mut self) -> Result<Option<u8>, Fault> {
        let text = self.file.text();
        let bytes = text.as_bytes();
        loop {
            match bytes[self.offset..] {
                [b' ' | b'\t' | b'\x0b' | b'\x0c' | b'\r', ..] => self.offset += 1,
                [b'/', b'/', ..] => self.offset += line_length(&text[self.offset..]),
                [b'/', b'*', ..] => match comment_length(&text[self.offset..]) {
                    Some(length) => self.offset += length,
                    None => return Err(Fault::new(self.position(), "this comment is not closed")),
                },
                [byte, ..] => return Ok(Some(byte)),
                [] => return Ok(None),
            }
            self.spaced = true;
        }
    }

    /// Moves to the next lexeme, and gives its first byte.
    pub fn peek(&mut self) -> Result<Option<u8>, Fault> {
        loop {
            match self.peek_in_line()? {
                Some(b'\n') => {
                    (self.offset, self.fresh_line, self.spaced) = (self.offset + 1, true, true)
                }
                other => return Ok(other),
            }
        }
    }

    /// Moves to the next lexeme, and past it if it is the `#` of a directive.
    pub fn enter_directive(&mut self) -> Result<bool, Fault> {
        if !matches!(self.peek()?, Some(b'#' | b'%')) || !self.fresh_line {
            return Ok(false);
        }
        let rest = &self.file.text()[self.offset..];
        let first = &rest[..scan(rest).1];
        let found = matches!(first, "#" | "%:");
        if found {
            (self.offset, self.fresh_line) = (self.offset + first.len(), false);
        }
        Ok(found)
    }

    /// Moves past the `#` of the next directive, if there is one.
    pub fn skip_to_directive(&mut self) -> Result<bool, Fault> {
        while self.peek()?.is_some() {
            if self.enter_directive()? {
                return Ok(true);
            }
            self.skip_line()?;
        }
        Ok(false)
    }

    pub fn skip_line(&mut self) -> Result<(), Fault> {
        while !matches!(self.peek_in_line()?, None | Some(b'\n')) {
            self.offset += scan(&self.file.text()[self.offset..]).1;
        }
        Ok(())
    }

    /// The next lexeme of this line, or else an `End`.
    pub fn next_in_line(&mut self, symbols: &mut Symbols) -> Result<Lexeme, Fault> {
        if matches!(self.peek_in_line()?, None | Some(b'\n')) {
            return Ok(Lexeme::end(self.position()));
        }
        let rest = &self.file.text()[self.offset..];
        let (kind, length) = scan(rest);
        let written = |offset| self.file.written_offset(self.offset + offset);
        let text = match raw_string(&rest[..length]).filter(|_| kind == Kind::String) {
            Some((quote, open, close)) => {
                // A raw string keeps its backslashes and line ends.
                let start = written(open) + 1;
                let content = &self.file.written()[start..written(close)];
                let content = marked(content, |at| self.file.is_latin1(start + at));
                symbols.intern(&format!("{}{}", &rest[..quote - 1], quoted(&content)))
            }
            None if matches!(kind, Kind::Character | Kind::String) => {
                symbols.intern(&marked(&rest[..length], |at| self.file.is_latin1(written(at))))
            }
            None => intern(kind, &rest[..length], symbols),
        };
        Ok(self.advance(Lexeme::new(kind, text, self.position()), length))
    }

    /// The lexemes up to the end of the line. The first may be the name of a header.
    pub fn rest_of_line(
        &mut self,
        includes: bool,
        symbols: &mut Symbols,
    ) -> Result<Vec<Lexeme>, Fault> {
        let mut line: Vec<Lexeme> = Vec::new();
        loop {
            let names_header = match line[..] {
                [] => includes,
                [.., operator, open] if open.text == known::OPEN => {
                    matches!(operator.text, known::HAS_INCLUDE | known::HAS_INCLUDE_NEXT)
                }
                _ => false,
            };
            let header = if names_header { self.header_name(symbols)? } else { None };
            match header.map_or_else(|| self.next_in_line(symbols), Ok)? {
                Lexeme { kind: Kind::End, .. } => return Ok(line),
                lexeme => line.push(lexeme),
            }
        }
    }

    fn header_name(&mut self, symbols: &mut Symbols) -> Result<Option<Lexeme>, Fault> {
        /// No path is longer.
        const MAX_BYTES: usize = 4096;
        let close = match self.peek_in_line()? {
            Some(b'<') => b'>',
            Some(b'"') => b'"',
            _ => return Ok(None),
        };
        let rest = &self.file.text()[self.offset..];
        let mut inside = rest.bytes().skip(1).take(MAX_BYTES).take_while(|&byte| byte != b'\n');
        let Some(length) = inside.position(|byte| byte == close) else { return Ok(None) };
        let text = symbols.intern(&rest[..length + 2]);
        Ok(Some(self.advance(Lexeme::new(Kind::HeaderName, text, self.position()), length + 2)))
    }

    fn advance(&mut self, lexeme: Lexeme, length: usize) -> Lexeme {
        (self.offset, self.fresh_line) = (self.offset + length, false);
        Lexeme { spaced: std::mem::take(&mut self.spaced), ..lexeme }
    }
}

/// The text as one lexeme, if it is that.
pub(super) fn single(text: &str, position: Position, symbols: &mut Symbols) -> Option<Lexeme> {
    let (kind, length) = scan(text);
    if length < text.len() || kind == Kind::Other {
        return None;
    }
    let text = match raw_string(text).filter(|_| kind == Kind::String) {
        Some((quote, open, close)) => {
            symbols.intern(&format!("{}{}", &text[..quote - 1], quoted(&text[open + 1..close])))
        }
        None => intern(kind, text, symbols),
    };
    Some(Lexeme::new(kind, text, position))
}

fn intern(kind: Kind, text: &str, symbols: &mut Symbols) -> crate::c::source::Symbol {
    match kind {
        Kind::Digraph => {
            symbols.intern(DIGRAPHS.iter().find(|pair| pair.0 == text).map_or(text, |pair| pair.1))
        }
        Kind::Identifier if text.bytes().any(|byte| byte == b'\\') => {
            let (mut name, mut rest) = (String::new(), text);
            while let Some((character, length)) = name_character(rest) {
                name.push(character);
                rest = &rest[length..];
            }
            symbols.intern(&name)
        }
        _ => symbols.intern(text),
    }
}

fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

fn comment_length(text: &str) -> Option<usize> {
    let mut slashes = text.match_indices('/').map(|(at, _)| at);
    slashes.find(|&at| at >= 3 && text.as_bytes()[at - 1] == b'*').map(|at| at + 1)
}

/// The kind and the length of the lexeme that starts the text, which is not empty.
fn scan(text: &str) -> (Kind, usize) {
    let punctuator = |length| (Kind::Punctuator, length);
    match *text.as_bytes() {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Kind::Number, number_length(text)),
        [b'"' | b'\'', ..] => literal(text, 0),
        [b'(' | b')' | b',' | b';' | b'[' | b']' | b'{' | b'}' | b'?' | b'~', ..] => punctuator(1),
        [b'%', b':', b'%', b':', ..] => (Kind::Digraph, 4),
        [b'<', b':' | b'%', ..] | [b':' | b'%', b'>', ..] | [b'%', b':', ..] => (Kind::Digraph, 2),
        [b'.', b'.', b'.', ..] | [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => punctuator(3),
        [b'-', b'>', ..] => punctuator(2),
        [first @ (b'+' | b'-' | b'&' | b'|' | b'<' | b'>' | b'#'), second, ..]
            if first == second =>
        {
            punctuator(2)
        }
        [
            b'+' | b'-' | b'&' | b'|' | b'<' | b'>' | b'*' | b'/' | b'%' | b'^' | b'!' | b'=',
            ref rest @ ..,
        ] => punctuator(1 + usize::from(rest.first() == Some(&b'='))),
        [b'#' | b'.' | b':', ..] => punctuator(1),
        _ => word(text),
    }
}

/// An identifier, a literal with a prefix, or a stray character.
fn word(text: &str) -> (Kind, usize) {
    let length = name_length(text);
    match (&text[..length], text.as_bytes().get(length)) {
        ("", _) => (Kind::Other, text.ceil_char_boundary(1)),
        ("L" | "u" | "U", Some(b'"' | b'\'')) | ("u8", Some(b'"')) => literal(text, length),
        ("R" | "LR" | "uR" | "UR" | "u8R", Some(b'"')) => match raw_string(text) {
            Some((quote, open, close)) => (Kind::String, close + open - quote + 1),
            None => (Kind::Other, text.len()),
        },
        _ => (Kind::Identifier, length),
    }
}

fn literal(text: &str, quote: usize) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let mut at = quote + 1;
    loop {
        match bytes[at..] {
            [] | [b'\n', ..] => return (Kind::Other, at),
            [b'\\', next, ..] if next != b'\n' => at += 2,
            [b'"', ..] if bytes[quote] == b'"' => return (Kind::String, at + 1),
            [b'\'', ..] if bytes[quote] == b'\'' => return (Kind::Character, at + 1),
            _ => at += 1,
        }
    }
}

/// The offsets of the first quote and of both parentheses, if the text starts with a raw string.
fn raw_string(text: &str) -> Option<(usize, usize, usize)> {
    let quote = match text.as_bytes() {
        [b'R', b'"', ..] => 1,
        [_, b'R', b'"', ..] if !text.starts_with('"') => 2,
        [b'u', b'8', b'R', b'"', ..] => 3,
        _ => return None,
    };
    let delimiter = text[quote + 1..].bytes().take(MAX_RAW_DELIMITER + 1);
    let open =
        quote + 1 + delimiter.take_while(u8::is_ascii_graphic).position(|byte| byte == b'(')?;
    let close = open + text[open..].find(&format!("){}\"", &text[quote + 1..open]))?;
    Some((quote, open, close))
}

fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut length = 1;
    loop {
        length += name_length(&text[length..]);
        match (bytes[length - 1], bytes.get(length)) {
            (_, Some(b'.')) | (b'e' | b'E' | b'p' | b'P', Some(b'+' | b'-')) => length += 1,
            _ => return length,
        }
    }
}

fn name_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut length = 0;
    loop {
        match bytes.get(length) {
            Some(b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'$') => length += 1,
            Some(b'\\' | 0x80..) => match name_character(&text[length..]) {
                Some((_, more)) => length += more,
                None => return length,
            },
            _ => return length,
        }
    }
}

/// The first character and its length, be it a universal character name, if a name may hold it.
fn name_character(text: &str) -> Option<(char, usize)> {
    let (character, length) = match text.as_bytes() {
        [b'\\', size @ (b'u' | b'U'), ..] => {
            let length = if *size == b'u' { 6 } else { 10 };
            let digits = text.get(2..length).filter(|digits| !digits.starts_with('+'))?;
            let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
            (!character.is_ascii() || character == '$').then_some((character, length))?
        }
        _ => text.chars().next().map(|character| (character, character.len_utf8()))?,
    };
    let plain = character.is_ascii_alphanumeric() || matches!(character, '_' | '$');
    (plain || is_extended_letter(character.into())).then_some((character, length))
}

/// C17, annex D.1.
fn is_extended_letter(code: u32) -> bool {
    matches!(code,
        0xA8 | 0xAA | 0xAD | 0xAF | 0xB2..=0xB5 | 0xB7..=0xBA | 0xBC..=0xBE | 0xC0..=0xD6 | 0xD8..=0xF6
        | 0xF8..=0x167F | 0x1681..=0x180D | 0x180F..=0x1FFF | 0x200B..=0x200D | 0x202A..=0x202E
        | 0x203F..=0x2040 | 0x2054 | 0x2060..=0x218F | 0x2460..=0x24FF | 0x2776..=0x2793
        | 0x2C00..=0x2DFF | 0x2E80..=0x2FFF | 0x3004..=0x3007 | 0x3021..=0x302F | 0x3031..=0xD7FF
        | 0xF900..=0xFD3D | 0xFD40..=0xFDCF | 0xFDF0..=0xFE44 | 0xFE47..=0xFFFD)
        || (0x1_0000..0xF_0000).contains(&code) && code & 0xFFFF <= 0xFFFD
}
