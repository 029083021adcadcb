//! The parser's state, and the steps over single tokens that all its rules use.

use std::collections::VecDeque;

use super::kind::{Kind, SPELLINGS};
use super::pack::Packing;
use super::scope::{Meaning, Scopes};
use super::tree::{Name, Node, Strings, Tree};
use crate::c::source::{Fault, Position, Symbol, Symbols, Token, TokenKind};

pub(super) type Parsed<T> = Result<T, Fault>;

/// An error quotes no more of a token than this many characters.
const LONGEST_QUOTE: usize = 60;

#[derive(Clone, Copy)]
struct Classified {
    kind: Kind,
    text: Symbol,
    position: Position,
    /// The limit of `#pragma pack` here.
    pack: Option<u8>,
}

pub(super) struct Parser<'a> {
    pub tree: Tree,
    pub scopes: Scopes,
    symbols: &'a Symbols,
    /// Without the pragmas. The last is `Kind::End`.
    tokens: Vec<Classified>,
    next: usize,
    /// Those other than `pack`, each with the index of the token after it.
    pragmas: VecDeque<(usize, Name)>,
}

impl<'a> Parser<'a> {
    pub fn new(source: &[Token], symbols: &'a Symbols) -> Parser<'a> {
        let mut kinds = vec![None; symbols.count()];
        for &(kind, spellings) in SPELLINGS {
            for symbol in spellings.split(' ').filter_map(|spelling| symbols.find(spelling)) {
                kinds[symbol.0 as usize] = Some(kind);
            }
        }
        let two_colons = symbols.find("::");
        let (mut tokens, mut pragmas) = (Vec::with_capacity(source.len()), VecDeque::new());
        let mut packing = Packing::default();
        for &Token { kind, text, position } in source {
            let kind = match kind {
                TokenKind::Identifier => kinds[text.0 as usize].unwrap_or(Kind::Identifier),
                TokenKind::Punctuator if Some(text) == two_colons => {
                    tokens.push(Classified {
                        kind: Kind::Colon,
                        text,
                        position,
                        pack: packing.limit,
                    });
                    Kind::Colon
                }
                TokenKind::Punctuator => kinds[text.0 as usize].unwrap_or(Kind::Stray),
                TokenKind::Number => Kind::Number,
                TokenKind::Character => Kind::Character,
                TokenKind::String => Kind::String,
                TokenKind::End => Kind::End,
                TokenKind::Pragma => {
                    if !packing.read(symbols.text(text)) {
                        pragmas.push_back((tokens.len(), Name { symbol: text, position }));
                    }
                    continue;
                }
            };
            tokens.push(Classified { kind, text, position, pack: packing.limit });
        }
        Parser {
            tree: Tree::default(),
            scopes: Scopes::new(symbols),
            symbols,
            tokens,
            next: 0,
            pragmas,
        }
    }

    pub fn add<N: Node>(&mut self, node: N) -> N::Id {
        node.add_to(&mut self.tree)
    }

    fn ahead(&self, distance: usize) -> &Classified {
        &self.tokens[(self.next + distance).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> Kind {
        self.tokens[self.next].kind
    }

    pub fn peek_at(&self, distance: usize) -> Kind {
        self.ahead(distance).kind
    }

    pub fn position(&self) -> Position {
        self.tokens[self.next].position
    }

    pub fn text(&self) -> &'a str {
        self.symbols.text(self.tokens[self.next].text)
    }

    pub fn pack(&self) -> Option<u8> {
        self.tokens[self.next].pack
    }

    /// The next pragma that stands before the next token.
    pub fn passed_pragma(&mut self) -> Option<Name> {
        self.pragmas.pop_front_if(|(index, _)| *index <= self.next).map(|(_, pragma)| pragma)
    }

    /// Takes the next token. The end stays.
    pub fn advance(&mut self) -> Name {
        let Classified { kind, text, position, .. } = self.tokens[self.next];
        self.next += usize::from(kind != Kind::End);
        Name { symbol: text, position }
    }

    pub fn accept(&mut self, kind: Kind) -> bool {
        let found = self.peek() == kind;
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, kind: Kind) -> Parsed<()> {
        if self.accept(kind) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{}`", kind.spelling())))
        }
    }

    pub fn identifier(&mut self) -> Parsed<Name> {
        if self.peek() == Kind::Identifier {
            Ok(self.advance())
        } else {
            Err(self.expected("an identifier"))
        }
    }

    /// One or more, with commas between them.
    pub fn identifiers(&mut self) -> Parsed<Vec<Name>> {
        let mut names = vec![self.identifier()?];
        while self.accept(Kind::Comma) {
            names.push(self.identifier()?);
        }
        Ok(names)
    }

    pub fn strings(&mut self) -> Parsed<Strings> {
        let mut strings = Vec::new();
        while self.peek() == Kind::String {
            strings.push(self.advance().symbol);
        }
        if strings.is_empty() { Err(self.expected("a string")) } else { Ok(strings) }
    }

    /// `None` unless that token is an identifier.
    pub fn meaning_at(&self, distance: usize) -> Option<Meaning> {
        let token = self.ahead(distance);
        (token.kind == Kind::Identifier).then(|| self.scopes.meaning(token.text))
    }

    pub fn starts_type_at(&self, distance: usize) -> bool {
        self.peek_at(distance).starts_type()
            || matches!(self.meaning_at(distance), Some(Meaning::Typedef | Meaning::Builtin(_)))
    }

    pub fn starts_specifiers_at(&self, distance: usize) -> bool {
        self.starts_type_at(distance) || self.peek_at(distance).is_for_declarations()
    }

    /// Whether an undeclared name comes next, where only a type would make sense.
    pub fn at_unknown_type(&self) -> bool {
        self.meaning_at(0) == Some(Meaning::Undeclared)
            && matches!(
                self.peek_at(1),
                Kind::Identifier | Kind::STAR | Kind::Const | Kind::Volatile
            )
    }

    /// An error at the next token.
    pub fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.position(), message)
    }

    #[cold]
    pub fn expected(&self, what: &str) -> Fault {
        match self.peek() {
            Kind::End => self.fault(format!("expected {what} at the end of the input")),
            Kind::Stray => self.fault(format!("stray {} in the program", self.quoted())),
            _ => self.fault(format!("expected {what} before {}", self.quoted())),
        }
    }

    #[cold]
    pub fn unknown_type(&self) -> Fault {
        self.fault(format!("unknown type name {}", self.quoted()))
    }

    /// The next token, for a message.
    pub fn quoted(&self) -> String {
        let text = self.text();
        match text.char_indices().nth(LONGEST_QUOTE) {
            Some((end, _)) => format!("`{}...`", &text[..end]),
            None => format!("`{text}`"),
        }
    }
}
