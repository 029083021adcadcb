//! Which identifiers are typedef names: the one thing about names that C's grammar depends on.

use super::tree::Basic;
use crate::c::source::{Symbol, Symbols};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Undeclared,
    /// An object, a function or an enumerator.
    Value,
    Typedef,
    /// A typedef name that gcc declares.
    Builtin(Basic),
}

const PREDECLARED: [(&str, Meaning); 9] = [
    ("bool", Meaning::Typedef),
    ("true", Meaning::Value),
    ("false", Meaning::Value),
    ("__builtin_va_list", Meaning::Builtin(Basic::VaList)),
    ("__builtin_sysv_va_list", Meaning::Builtin(Basic::VaList)),
    ("__int128_t", Meaning::Builtin(Basic::Int128)),
    ("__uint128_t", Meaning::Builtin(Basic::UnsignedInt128)),
    ("__float80", Meaning::Builtin(Basic::LongDouble)),
    ("__float128", Meaning::Builtin(Basic::Float128)),
];

pub(super) struct Scopes {
    /// By symbol.
    meanings: Vec<Meaning>,
    /// Each name of the open scopes, with the meaning that it hides.
    hidden: Vec<(Symbol, Meaning)>,
}

/// An open scope.
#[must_use]
pub(super) struct Scope(usize);

impl Scopes {
    pub fn new(symbols: &Symbols) -> Scopes {
        let mut scopes =
            Scopes { meanings: vec![Meaning::Undeclared; symbols.count()], hidden: Vec::new() };
        for (text, meaning) in PREDECLARED {
            if let Some(symbol) = symbols.find(text) {
                scopes.declare(symbol, meaning);
            }
        }
        scopes
    }

    pub fn meaning(&self, name: Symbol) -> Meaning {
        self.meanings[name.0 as usize]
    }

    pub fn declare(&mut self, name: Symbol, meaning: Meaning) {
        self.hidden.push((name, std::mem::replace(&mut self.meanings[name.0 as usize], meaning)));
    }

    pub fn open(&self) -> Scope {
        Scope(self.hidden.len())
    }

    pub fn declared_in(&self, scope: &Scope) -> impl Iterator<Item = Symbol> {
        self.hidden[scope.0..].iter().map(|&(name, _)| name)
    }

    pub fn close(&mut self, scope: Scope) {
        for (name, meaning) in self.hidden.drain(scope.0..).rev() {
            self.meanings[name.0 as usize] = meaning;
        }
    }
}
