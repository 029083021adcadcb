//! Tokens, as the preprocessor leaves them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::position::Position;

/// A spelling, by its number in [`Symbols`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Symbol(pub u32);

#[derive(Debug, Default)]
pub(crate) struct Symbols {
    texts: Vec<Arc<str>>,
    numbers: FxHashMap<Arc<str>, Symbol>,
}

impl Symbols {
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.find(text).unwrap_or_else(|| {
            let (symbol, text) = (Symbol(self.texts.len() as u32), Arc::<str>::from(text));
            self.texts.push(Arc::clone(&text));
            self.numbers.insert(text, symbol);
            symbol
        })
    }

    pub fn find(&self, text: &str) -> Option<Symbol> {
        self.numbers.get(text).copied()
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        &self.texts[symbol.0 as usize]
    }

    /// Symbols are numbered from 0 up to this.
    pub fn count(&self) -> usize {
        self.texts.len()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// Keywords too.
    Identifier,
    /// A preprocessing number, which may be no valid constant.
    Number,
    /// Both with their prefix, quotes and escapes as written. Adjacent strings are not joined.
    Character,
    String,
    /// A digraph has the spelling of what it stands for.
    Punctuator,
    /// A `#pragma` that changes the meaning, such as `pack(push,1)`: the text after that word.
    Pragma,
    /// The last token.
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub text: Symbol,
    pub position: Position,
}
