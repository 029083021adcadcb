//! The scopes of ordinary identifiers and of tags (C17 6.2.1).

use crate::c::lower::typed::{Constant, EntityId, LocalId};
use crate::c::source::Symbol;
use crate::c::types::Type;

#[derive(Clone, Copy, Debug)]
pub(super) enum Binding {
    Local(LocalId),
    Entity(EntityId),
    Typedef(Type),
    Enumerator(Constant, Type),
    /// A function inside a function.
    Nested(Type),
}

/// What a scope has declared.
#[derive(Debug, Default)]
pub(super) struct Declarations {
    pub ordinary: Vec<(Symbol, Binding)>,
    pub tags: Vec<(Symbol, Type)>,
}

pub(super) struct Names {
    ordinary: Space<Binding>,
    tags: Space<Type>,
    /// For each open scope, how many declarations each space had before it.
    scopes: Vec<[usize; 2]>,
}

/// One name space.
struct Space<T> {
    /// For each symbol, its declaration in scope.
    visible: Vec<Option<u32>>,
    /// Those of all open scopes, each with the one that it hides.
    declarations: Vec<(Symbol, T, Option<u32>)>,
}

impl<T: Copy> Space<T> {
    fn new(symbols: usize) -> Self {
        Space { visible: vec![None; symbols], declarations: Vec::new() }
    }

    /// Ignores the declarations before the `first`.
    fn find(&self, symbol: Symbol, first: usize) -> Option<T> {
        let index = self.visible[symbol.0 as usize]? as usize;
        (index >= first).then(|| self.declarations[index].1)
    }

    fn bind(&mut self, symbol: Symbol, meaning: T) {
        let hidden = self.visible[symbol.0 as usize].replace(self.declarations.len() as u32);
        self.declarations.push((symbol, meaning, hidden));
    }

    fn truncate(&mut self, length: usize) -> Vec<(Symbol, T)> {
        for &(symbol, _, hidden) in self.declarations[length..].iter().rev() {
            self.visible[symbol.0 as usize] = hidden;
        }
        self.declarations.drain(length..).map(|(symbol, meaning, _)| (symbol, meaning)).collect()
    }
}

impl Names {
    pub fn new(symbols: usize) -> Names {
        Names { ordinary: Space::new(symbols), tags: Space::new(symbols), scopes: Vec::new() }
    }

    pub fn open(&mut self) {
        self.scopes.push([self.ordinary.declarations.len(), self.tags.declarations.len()]);
    }

    pub fn close(&mut self) -> Declarations {
        let [ordinary, tags] = self.scopes.pop().unwrap_or_default();
        Declarations { ordinary: self.ordinary.truncate(ordinary), tags: self.tags.truncate(tags) }
    }

    /// Declares again what a closed scope had declared.
    pub fn restore(&mut self, declarations: &Declarations) {
        declarations.ordinary.iter().for_each(|&(symbol, binding)| self.bind(symbol, binding));
        declarations.tags.iter().for_each(|&(symbol, ty)| self.bind_tag(symbol, ty));
    }

    pub fn find(&self, symbol: Symbol) -> Option<Binding> {
        self.ordinary.find(symbol, 0)
    }

    /// In the innermost scope only.
    pub fn find_here(&self, symbol: Symbol) -> Option<Binding> {
        self.ordinary.find(symbol, self.scopes.last()?[0])
    }

    pub fn bind(&mut self, symbol: Symbol, binding: Binding) {
        self.ordinary.bind(symbol, binding);
    }

    pub fn find_tag(&self, symbol: Symbol, only_here: bool) -> Option<Type> {
        self.tags.find(symbol, if only_here { self.scopes.last()?[1] } else { 0 })
    }

    pub fn bind_tag(&mut self, symbol: Symbol, ty: Type) {
        self.tags.bind(symbol, ty);
    }

    pub fn in_scope(&self) -> impl Iterator<Item = Symbol> {
        self.ordinary.declarations.iter().map(|&(symbol, ..)| symbol)
    }
}
