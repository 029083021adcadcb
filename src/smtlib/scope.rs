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

impl Meaning {
    /// The sorts of the arguments, and that of the result.
    pub fn signature(&self) -> (Vec<Sort>, Sort) {
        match self {
            Meaning::Constant(term) => (Vec::new(), term.0.sort),
            Meaning::Function(function) => (function.parameters.clone(), function.result),
            Meaning::Macro(parameters, body) => {
                (parameters.iter().map(|parameter| parameter.0.sort).collect(), body.0.sort)
            }
        }
    }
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
    /// Each with its number.
    symbols: Vec<(String, usize)>,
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
    /// The meanings of each name, which differ in their signatures, numbered in the order of declaration.
    symbols: FxHashMap<String, Vec<(usize, Meaning)>>,
    /// What the current command has declared.
    recent: Vec<(String, usize)>,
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
            recent: Vec::new(),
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
        self.remove(&level.symbols);
        for name in &level.sorts {
            self.sorts.remove(name);
        }
    }

    fn remove(&mut self, symbols: &[(String, usize)]) {
        for (name, number) in symbols {
            let Some(meanings) = self.symbols.get_mut(name) else { continue };
            meanings.retain(|own| own.0 != *number);
            if meanings.is_empty() {
                self.symbols.remove(name);
            }
        }
    }

    /// Ends a command. One that has failed declares nothing.
    pub fn conclude(&mut self, succeeded: bool) {
        let recent = std::mem::take(&mut self.recent);
        if !succeeded {
            self.remove(&recent);
        } else if !self.global {
            self.top().symbols.extend(recent);
        }
    }

    pub fn declare(&mut self, name: Sexpr, meaning: Meaning) -> Result<(), Fault> {
        let text = name.expect_symbol()?;
        let clashes = self.meanings(text).any(|own| own.signature() == meaning.signature());
        if clashes || ["true", "false"].contains(&text) {
            return Err(name.fault(format!("`{text}` is declared already")));
        }
        self.declared += 1;
        let meanings = self.symbols.entry(text.to_owned()).or_insert_with(|| Vec::with_capacity(1));
        meanings.push((self.declared, meaning));
        self.recent.push((text.to_owned(), self.declared));
        Ok(())
    }

    /// Gives a term a name, which overloads no other.
    pub fn label(&mut self, name: Sexpr, term: Term) -> Result<(), Fault> {
        match name.expect_symbol()? {
            text if self.is_declared(text) => {
                Err(name.fault(format!("`{text}` is declared already")))
            }
            _ => self.declare(name, Meaning::Macro(Vec::new(), term)),
        }
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.symbols.contains_key(name)
    }

    fn meanings(&self, name: &str) -> impl Iterator<Item = &Meaning> + Clone {
        self.symbols.get(name).map_or(&[][..], Vec::as_slice).iter().map(|entry| &entry.1)
    }

    /// What a name means with these operands, and with this sort if `as` gives one. Where it is
    /// overloaded, an integer is taken for a real only if nothing else fits.
    pub fn meaning(
        &self,
        name: &str,
        operands: &[Term],
        result: Option<Sort>,
    ) -> Result<Option<&Meaning>, String> {
        let meanings = self.meanings(name);
        if meanings.clone().nth(1).is_none() {
            return Ok(meanings.last());
        }
        for is_exact in [true, false] {
            let takes = |(operand, &sort): (&Term, &Sort)| {
                if is_exact { operand.sort() == Ok(sort) } else { operand.expect(sort).is_ok() }
            };
            let mut fitting = meanings.clone().filter(|meaning| {
                let (parameters, own) = meaning.signature();
                parameters.len() == operands.len()
                    && operands.iter().zip(&parameters).all(takes)
                    && result.is_none_or(|result| result == own)
            });
            match (fitting.next(), fitting.next()) {
                (None, _) => {}
                (only, None) => return Ok(only),
                _ => {
                    return Err(format!(
                        "`{name}` is ambiguous here; `(as NAME SORT)` picks a sort"
                    ));
                }
            }
        }
        Err(format!("no declaration of `{name}` has these sorts"))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.symbols.keys().map(String::as_str)
    }

    /// In the order of declaration.
    pub fn symbols(&self) -> Vec<(&str, &Meaning)> {
        let mut all: Vec<_> = (self.symbols.iter())
            .flat_map(|(name, meanings)| meanings.iter().map(move |entry| (name, entry)))
            .collect();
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

    fn sort_body(&self, sort: Sexpr, parameters: &[&str]) -> Result<SortBody, Fault> {
        let (mut pending, mut found) = (vec![(sort, true)], None);
        while let Some((sort, matters)) = pending.pop() {
            let name = sort.items().next().unwrap_or(sort).symbol().unwrap_or_default();
            let (arity, body) =
                match (name, parameters.iter().position(|&parameter| parameter == name)) {
                    (_, Some(position)) if !sort.is_list() => {
                        found = found.or(matters.then_some(SortBody::Parameter(position)));
                        continue;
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
            if arguments.len() != arity {
                return Err(sort.fault(format!("`{name}` takes {arity} sorts")));
            }
            // Only one argument matters, but the others must be sorts too.
            let chosen =
                if let SortBody::Parameter(position) = body { Some(position) } else { None };
            for (position, &argument) in arguments.iter().enumerate() {
                pending.push((argument, matters && chosen == Some(position)));
            }
            found = found.or((matters && chosen.is_none()).then_some(body));
        }
        Ok(found.expect("the arguments that matter end in a sort without any"))
    }

    pub fn sort(&self, sort: Sexpr) -> Result<Sort, Fault> {
        match self.sort_body(sort, &[])? {
            SortBody::Fixed(sort) => Ok(sort),
            SortBody::Parameter(_) => Err(sort.fault("expected a sort")),
        }
    }
}
