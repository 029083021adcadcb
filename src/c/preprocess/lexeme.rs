//! Preprocessing tokens, with the white space that `#` turns into text.

use super::bytes::MARK;
use crate::c::source::{Fault, Position, Symbol, Symbols};

/// The spellings that the preprocessor looks for. They are the first symbols.
pub(super) mod known {
    use crate::c::source::{Symbol, Symbols};

    macro_rules! known {
        ($($name:ident $text:literal)*) => {
            #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
            enum Number { $($name),* }
            $(pub const $name: Symbol = Symbol(Number::$name as u32);)*

            pub fn symbols() -> Symbols {
                let mut symbols = Symbols::default();
                $(symbols.intern($text);)*
                symbols
            }
        };
    }

    known! {
        EMPTY "" OPEN "(" CLOSE ")" COMMA "," HASH "#" PASTE "##" ELLIPSIS "..." LESS "<" GREATER ">"
        COLON ":" DEFINED "defined" VA_ARGS "__VA_ARGS__" VA_OPT "__VA_OPT__"
        HAS_INCLUDE "__has_include" HAS_INCLUDE_NEXT "__has_include_next"
    }
}

/// Each digraph, and what it stands for.
pub(super) const DIGRAPHS: [(&str, &str); 6] =
    [("<:", "["), (":>", "]"), ("<%", "{"), ("%>", "}"), ("%:", "#"), ("%:%:", "##")];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Identifier,
    /// The name of a macro, met within its own replacement. It is never replaced (C17 6.10.3.4).
    Painted,
    Number,
    Character,
    String,
    Punctuator,
    /// Its text is that of the punctuator which it stands for.
    Digraph,
    /// With its `<>` or quotes.
    HeaderName,
    /// A stray character, or the rest of a line after a quote that is not closed.
    Other,
    /// An empty operand of `##`.
    Placemarker,
    /// Of a file, a directive or an argument.
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Lexeme {
    pub kind: Kind,
    /// White space stood before it where it was written.
    pub spaced: bool,
    pub gap: Gap,
    pub text: Symbol,
    pub position: Position,
    /// For a `(` among the arguments of a macro, the distance to its `)`.
    pub span: u32,
}

impl Lexeme {
    pub fn new(kind: Kind, text: Symbol, position: Position) -> Lexeme {
        Lexeme { kind, spaced: false, gap: Gap::NONE, text, position, span: 0 }
    }

    pub fn end(position: Position) -> Lexeme {
        Lexeme::new(Kind::End, known::EMPTY, position)
    }

    pub fn is_name(&self) -> bool {
        matches!(self.kind, Kind::Identifier | Kind::Painted)
    }

    pub fn follows_space(&self) -> bool {
        match self.gap.from_open {
            Spacing::Open => self.spaced,
            decided => decided == Spacing::Spaced,
        }
    }

    pub fn spelling<'a>(&self, symbols: &'a Symbols) -> &'a str {
        let text = symbols.text(self.text);
        match self.kind {
            Kind::Digraph => {
                DIGRAPHS.iter().find(|pair| pair.1 == text).map_or(text, |pair| pair.0)
            }
            _ => text,
        }
    }

    /// The error for finding this in place of something else.
    pub fn unexpected(&self, expected: &str, symbols: &Symbols) -> Fault {
        let message = match self.kind {
            Kind::End => format!("expected {expected} before the end of the line"),
            _ => format!("expected {expected}, found `{}`", shortened(self.spelling(symbols))),
        };
        Fault::new(self.position, message)
    }
}

/// Enough of a spelling for a message.
pub(super) fn shortened(text: &str) -> &str {
    const SHOWN_BYTES: usize = 200;
    &text[..text.floor_char_boundary(SHOWN_BYTES)]
}

/// The lexemes as text, with one space wherever there was any.
pub(super) fn spell(lexemes: &[Lexeme], symbols: &Symbols) -> String {
    let mut text = String::new();
    for lexeme in lexemes {
        if lexeme.follows_space() && !text.is_empty() {
            text.push(' ');
        }
        text.push_str(lexeme.spelling(symbols));
    }
    text.replace(MARK, "")
}

/// A string literal with these bytes.
pub(super) fn quoted(content: &str) -> String {
    format!("\"{}\"", content.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Spacing {
    Open,
    Tight,
    Spaced,
}

/// The starts and ends of replacements that lie between two lexemes, by their effect on spacing.
///
/// A replacement is spaced as the name that it replaces. If that name had no space before it and
/// the replacement is empty, the question is open again. A space, once there, stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Gap {
    from_open: Spacing,
    from_tight: Spacing,
}

impl Gap {
    pub const NONE: Gap = Gap { from_open: Spacing::Open, from_tight: Spacing::Tight };
    pub const END: Gap = Gap { from_open: Spacing::Open, from_tight: Spacing::Open };

    /// The start of what replaces a macro's name or a parameter.
    pub fn start(name: &Lexeme) -> Gap {
        let from_open = if name.spaced { Spacing::Spaced } else { Spacing::Tight };
        Gap { from_open, from_tight: Spacing::Tight }
    }

    pub fn then(self, next: Gap) -> Gap {
        let apply = |spacing| match spacing {
            Spacing::Open => next.from_open,
            Spacing::Tight => next.from_tight,
            Spacing::Spaced => Spacing::Spaced,
        };
        Gap { from_open: apply(self.from_open), from_tight: apply(self.from_tight) }
    }

    pub fn take(&mut self) -> Gap {
        std::mem::replace(self, Gap::NONE)
    }
}
