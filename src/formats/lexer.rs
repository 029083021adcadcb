//! A stream of tokens from a flat pest grammar, for the formats with infix syntax.

use std::collections::VecDeque;

use crate::syntax::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Number,
    /// Any other token.
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub offset: usize,
}

impl Token<'_> {
    pub fn fault(self, message: impl Into<String>) -> Fault {
        Fault::new(self.offset, message)
    }

    pub fn unexpected(self, expected: &str) -> Fault {
        self.fault(match self.kind {
            Kind::End => format!("expected {expected}, found the end of the file"),
            _ => format!(
                "expected {expected}, found `{}`",
                self.text.chars().take(40).collect::<String>()
            ),
        })
    }
}

/// Appends the next tokens of a text that starts at an offset of the file.
pub(super) type Scanner = for<'a> fn(&'a str, usize, &mut VecDeque<Token<'a>>);

/// Defines `scan`, the [`Scanner`] of a grammar with the rules `batch`, `word` and `number`.
macro_rules! scanner {
    ($file:literal) => {
        mod grammar {
            #[derive(pest_derive::Parser)]
            #[grammar = $file]
            pub struct Tokens;
        }

        fn scan<'a>(
            text: &'a str,
            base: usize,
            tokens: &mut std::collections::VecDeque<$crate::formats::lexer::Token<'a>>,
        ) {
            use $crate::formats::lexer::{Kind, Token};
            let pairs = <grammar::Tokens as pest::Parser<_>>::parse(grammar::Rule::batch, text);
            tokens.extend(pairs.into_iter().flatten().map(|pair| {
                let kind = match pair.as_rule() {
                    grammar::Rule::word => Kind::Word,
                    grammar::Rule::number => Kind::Number,
                    _ => Kind::Symbol,
                };
                Token { kind, text: pair.as_str(), offset: base + pair.as_span().start() }
            }));
        }
    };
}
pub(super) use scanner;

pub(super) struct Lexer<'a> {
    text: &'a str,
    position: usize,
    scan: Scanner,
    ahead: VecDeque<Token<'a>>,
}

impl<'a> Lexer<'a> {
    /// Reads `text` from `position` on.
    pub fn new(text: &'a str, position: usize, scan: Scanner) -> Self {
        Lexer { text, position, scan, ahead: VecDeque::new() }
    }

    /// Reads tokens that are at hand.
    pub fn over(text: &'a str, tokens: VecDeque<Token<'a>>) -> Self {
        Lexer { text, position: text.len(), scan: |_, _, _| (), ahead: tokens }
    }

    pub fn peek_at(&mut self, distance: usize) -> Token<'a> {
        while self.ahead.len() <= distance {
            let known = self.ahead.len();
            (self.scan)(&self.text[self.position..], self.position, &mut self.ahead);
            match self.ahead.back().filter(|_| self.ahead.len() > known) {
                Some(last) => self.position = last.offset + last.text.len(),
                None => return Token { kind: Kind::End, text: "", offset: self.text.len() },
            }
        }
        self.ahead[distance]
    }

    pub fn peek(&mut self) -> Token<'a> {
        self.peek_at(0)
    }

    pub fn next(&mut self) -> Token<'a> {
        let token = self.peek();
        self.ahead.pop_front();
        token
    }

    /// Takes the next token if it is this one.
    pub fn accept(&mut self, text: &str) -> bool {
        self.peek().text == text && self.ahead.pop_front().is_some()
    }

    pub fn expect(&mut self, text: &str) -> Result<(), Fault> {
        if self.accept(text) { Ok(()) } else { Err(self.peek().unexpected(&format!("`{text}`"))) }
    }

    pub fn word(&mut self, what: &str) -> Result<Token<'a>, Fault> {
        let token = self.next();
        if token.kind == Kind::Word { Ok(token) } else { Err(token.unexpected(what)) }
    }

    /// Skips to the `)` that matches a `(` just read.
    pub fn skip_parenthesized(&mut self) -> Result<(), Fault> {
        let mut depth = 1;
        while depth > 0 {
            match self.next() {
                end @ Token { kind: Kind::End, .. } => return Err(end.unexpected("`)`")),
                Token { text: "(", .. } => depth += 1,
                Token { text: ")", .. } => depth -= 1,
                _ => {}
            }
        }
        Ok(())
    }
}
