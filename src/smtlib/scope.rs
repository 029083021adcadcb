//! What the names of a script stand for, level by level of its assertion stack.

use rustc_hash::FxHashMap;

use crate::solver::{Function, Objective, Sort, Term};
use crate::syntax::{Fault, Sexpr, suggestion};

#[derive(Clone)]
pub(super) enum Meaning {
    Constant(Term),
    Function(Function),
    /// Parameters, and a body over them.
    Macro(Vec<Term>, Term),
}

/// The body of a `define-sort`: no sort that is supported has parameters of its own.
#[derive(Clone, Copy)]
pub(super) enum SortBody {
    Fixed(Sort),
    Parameter(usize),
}

#[derive(Default)]
pub(super) struct Level {
    /// `(push n)` makes one level that counts `n` times: all but the last of those are empty.
    pub count: usize,
    symbols: Vec<String>,
    sorts: Vec<String>,
    /// As written, for `get-assertions`.
    pub assertions: Vec<String>,
    /// Named assertions, which are assumed at each check so that a core can name them.
    pub tracked: Vec<(String, Term)>,
    /// What `get-objectives` calls each objective, and whether it is a group of soft assertions.
    pub objectives: Vec<(String, bool, Objective)>,
    /// Some assertion could not be read, so a model may be none.
    pub incomplete: bool,
}

pub(super) struct Scopes {
    /// The first is never popped.
    pub levels: Vec<Level>,
    /// With the number of each symbol, in the order of declaration.
    symbols: FxHashMap<String, (usize, Meaning)>,
    sorts: FxHashMap<String, (usize, SortBody)>,
    declared: usize,
    /// Declarations outlive their level.
    pub global: bool,
}

impl Default for Scopes {
    fn default() -> Self {
        Scopes {
            levels: vec![Level::default()],
            symbols: FxHashMap::default(),
            sorts: FxHashMap::default(),
            declared: 0,
            global: false,
        }
    }
}

impl Scopes {
    pub fn top(&mut self) -> &mut Level {
        self.levels.last_mut().expect("the first level is never popped")
    }

    /// Removes the top level, or empties it if it is the first.
    pub fn pop(&mut self) {
        let level = std::mem::take(self.top());
        self.levels.truncate((self.levels.len() - 1).max(1));
        level.symbols.iter().for_each(|name| drop(self.symbols.remove(name)));
        for name in &level.sorts {
            self.sorts.remove(name);
        }
    }

    pub fn declare(&mut self, name: Sexpr, meaning: Meaning) -> Result<(), Fault> {
        let text = name.expect_symbol()?;
        if self.symbols.contains_key(text) || ["true", "false"].contains(&text) {
            return Err(name.fault(format!("`{text}` is declared already")));
        }
        self.declared += 1;
        self.symbols.insert(text.to_owned(), (self.declared, meaning));
        if !self.global {
            self.top().symbols.push(text.to_owned());
        }
        Ok(())
    }

    pub fn meaning(&self, name: &str) -> Option<&Meaning> {
        self.symbols.get(name).map(|entry| &entry.1)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.symbols.keys().map(String::as_str)
    }

    /// In the order of declaration.
    pub fn symbols(&self) -> Vec<(&str, &Meaning)> {
        let mut all: Vec<_> = self.symbols.iter().collect();
        all.sort_by_key(|entry| entry.1.0);
        all.into_iter().map(|(name, entry)| (name.as_str(), &entry.1)).collect()
    }

    pub fn define_sort(
        &mut self,
        name: Sexpr,
        parameters: &[&str],
        body: Sexpr,
    ) -> Result<(), Fault> {
        let (text, body) = (name.expect_symbol()?, self.sort_body(body, parameters)?);
        if self.sorts.contains_key(text) || ["Bool", "Int", "Real"].contains(&text) {
            return Err(name.fault(format!("the sort `{text}` is declared already")));
        }
        self.sorts.insert(text.to_owned(), (parameters.len(), body));
        if !self.global {
            self.top().sorts.push(text.to_owned());
        }
        Ok(())
    }

    fn sort_body(&self, mut sort: Sexpr, parameters: &[&str]) -> Result<SortBody, Fault> {
        loop {
            let name = sort.items().next().unwrap_or(sort).symbol().unwrap_or_default();
            let (arity, body) =
                match (name, parameters.iter().position(|&parameter| parameter == name)) {
                    (_, Some(position)) if !sort.is_list() => {
                        return Ok(SortBody::Parameter(position));
                    }
                    ("Bool", _) => (0, SortBody::Fixed(Sort::Bool)),
                    ("Int", _) => (0, SortBody::Fixed(Sort::Int)),
                    ("Real", _) => (0, SortBody::Fixed(Sort::Real)),
                    _ => *self.sorts.get(name).ok_or_else(|| {
                        let (shown, hint) = (
                            sort.source().chars().take(40).collect::<String>(),
                            suggestion(name, ["Bool", "Int", "Real"]),
                        );
                        sort.fault(format!("the sort `{shown}` is not supported{hint}"))
                    })?,
                };
            let arguments: Vec<Sexpr> = sort.items().skip(1).collect();
            match body {
                _ if arguments.len() != arity => {
                    return Err(sort.fault(format!("`{name}` takes {arity} sorts")));
                }
                SortBody::Parameter(position) => sort = arguments[position],
                fixed => return Ok(fixed),
            }
        }
    }

    pub fn sort(&self, sort: Sexpr) -> Result<Sort, Fault> {
        match self.sort_body(sort, &[])? {
            SortBody::Fixed(sort) => Ok(sort),
            SortBody::Parameter(_) => Err(sort.fault("expected a sort")),
        }
    }
}
