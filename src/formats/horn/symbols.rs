//! What a script has declared.

use rustc_hash::FxHashMap;

use super::formula::Cause;
use crate::formats::terms::built_in;
use crate::program::{Parameter, Predicate};
use crate::syntax::{Fault, Sexpr, StoredSexpr, suggestion};

pub(super) const REALS: Cause = "`Real` arithmetic";
pub(super) const ARRAYS: Cause = "arrays";
pub(super) const DATA_TYPES: Cause = "data types";
pub(super) const BIT_VECTORS: Cause = "bit-vectors";
pub(super) const STRINGS: Cause = "strings and sequences";
pub(super) const FLOATS: Cause = "floating point";
const DECLARED_SORTS: Cause = "a declared sort";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Int,
    Bool,
    /// Its values are not modelled.
    Opaque(Cause),
}

pub(super) struct Definition {
    pub parameters: Vec<(String, Sort)>,
    pub result: Sort,
    pub body: StoredSexpr,
}

pub(super) enum Symbol {
    Predicate(usize),
    /// Each rule holds for all its values.
    Variable(Sort),
    /// Neither defined nor a predicate, with its number of arguments and its result.
    Uninterpreted(usize, Sort),
    /// A constructor, a selector or a test.
    OfDataType,
    Defined(Definition),
}

pub(super) struct Declaration {
    pub name: String,
    /// Each sort, and how it was written.
    pub parameters: Vec<(Sort, String)>,
}

impl Declaration {
    pub fn predicate(&self) -> Predicate {
        let modelled = self.parameters.iter().filter(|entry| !matches!(entry.0, Sort::Opaque(_)));
        let booleans = modelled.map(|entry| entry.0 == Sort::Bool).collect();
        Predicate { name: self.name.clone(), booleans }
    }

    pub fn signature(&self) -> Vec<Parameter> {
        let parameter = |(sort, text): &(Sort, String)| match sort {
            Sort::Int => Parameter::Int,
            Sort::Bool => Parameter::Bool,
            Sort::Opaque(_) => Parameter::Opaque(text.clone()),
        };
        self.parameters.iter().map(parameter).collect()
    }

    pub fn causes(&self) -> Vec<Cause> {
        let cause = |entry: &(Sort, String)| match entry.0 {
            Sort::Opaque(cause) => Some(cause),
            _ => None,
        };
        self.parameters.iter().filter_map(cause).collect()
    }
}

/// Names in the order of their declaration.
struct Table<T> {
    entries: Vec<(String, T)>,
    positions: FxHashMap<String, usize>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table { entries: Vec::new(), positions: FxHashMap::default() }
    }
}

impl<T> Table<T> {
    fn get(&self, name: &str) -> Option<(usize, &T)> {
        self.positions.get(name).map(|&at| (at, &self.entries[at].1))
    }

    fn insert(&mut self, name: &str, meaning: T) -> bool {
        let is_new = !self.positions.contains_key(name);
        if is_new {
            self.positions.insert(name.to_owned(), self.entries.len());
            self.entries.push((name.to_owned(), meaning));
        }
        is_new
    }

    fn declare(&mut self, name: Sexpr, meaning: T) -> Result<(), Fault> {
        let text = name.expect_symbol()?;
        let is_new = self.insert(text, meaning);
        if is_new { Ok(()) } else { Err(name.fault(format!("`{text}` is declared already"))) }
    }

    fn truncate(&mut self, length: usize) {
        for (name, _) in self.entries.drain(length.min(self.entries.len())..) {
            self.positions.remove(&name);
        }
    }
}

#[derive(Default)]
pub(super) struct Symbols {
    terms: Table<Symbol>,
    sorts: Table<Sort>,
    pub predicates: Vec<Declaration>,
}

/// How much was declared at some time.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent([usize; 3]);

impl Symbols {
    pub fn extent(&self) -> Extent {
        Extent([self.terms.entries.len(), self.sorts.entries.len(), self.predicates.len()])
    }

    pub fn truncate(&mut self, Extent([terms, sorts, predicates]): Extent) {
        self.terms.truncate(terms);
        self.sorts.truncate(sorts);
        self.predicates.truncate(predicates);
    }

    /// The meaning of a name, and how many were declared before it.
    pub fn get(&self, name: &str) -> Option<(usize, &Symbol)> {
        self.terms.get(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.terms.entries.iter().map(|entry| entry.0.as_str())
    }

    pub fn declare(&mut self, name: Sexpr, symbol: Symbol) -> Result<(), Fault> {
        self.terms.declare(name, symbol)
    }

    pub fn sort(&self, sort: Sexpr) -> Result<Sort, Fault> {
        let mut words = sort.items().filter_map(Sexpr::symbol).filter(|&word| word != "_");
        let name = sort.symbol().or(words.next()).ok_or_else(|| sort.fault("expected a sort"))?;
        Ok(match (self.sorts.get(name), name) {
            (Some((_, &known)), _) => known,
            (_, "Int") if !sort.is_list() => Sort::Int,
            (_, "Bool") if !sort.is_list() => Sort::Bool,
            (_, "Real") => Sort::Opaque(REALS),
            (_, "Array" | "Set") => Sort::Opaque(ARRAYS),
            (_, "List") => Sort::Opaque(DATA_TYPES),
            (_, "BitVec") => Sort::Opaque(BIT_VECTORS),
            (_, "String" | "Seq" | "RegLan") => Sort::Opaque(STRINGS),
            (
                _,
                "FloatingPoint" | "RoundingMode" | "Float16" | "Float32" | "Float64" | "Float128",
            ) => Sort::Opaque(FLOATS),
            _ => {
                let known = self.sorts.entries.iter().map(|entry| entry.0.as_str());
                let hint = suggestion(name, known.chain(["Int", "Bool", "Real"]));
                return Err(sort.fault(format!("`{}` is not a sort{hint}", sort.source())));
            }
        })
    }

    /// A list of names, each with its sort.
    pub fn parameters<'a>(&self, list: Sexpr<'a>) -> Result<Vec<(&'a str, Sort)>, Fault> {
        let parameter = |pair: Sexpr<'a>| {
            let [name, sort] = pair.exactly("(NAME SORT)")?;
            Ok((name.expect_symbol()?, self.sort(sort)?))
        };
        items(list, "variables")?.map(parameter).collect()
    }

    /// A predicate if the result is Boolean.
    pub fn declare_function(
        &mut self,
        name: Sexpr,
        sorts: Option<Sexpr>,
        result: Sort,
    ) -> Result<(), Fault> {
        let sorts = sorts.map(|list| items(list, "sorts")).transpose()?.into_iter().flatten();
        let parameters = sorts.map(|sort| Ok((self.sort(sort)?, sort.source().to_owned())));
        let parameters = parameters.collect::<Result<Vec<_>, Fault>>()?;
        if result != Sort::Bool {
            return self.declare(name, Symbol::Uninterpreted(parameters.len(), result));
        }
        self.declare(name, Symbol::Predicate(self.predicates.len()))?;
        self.predicates.push(Declaration { name: name.expect_symbol()?.to_owned(), parameters });
        Ok(())
    }

    /// Without a meaning, nothing is known of its values.
    pub fn declare_sort(&mut self, name: Sexpr, meaning: Option<Sort>) -> Result<(), Fault> {
        if matches!(name.symbol(), Some("Int" | "Bool")) {
            return Err(built_in(name, "a new sort"));
        }
        self.sorts.declare(name, meaning.unwrap_or(Sort::Opaque(DECLARED_SORTS)))
    }

    /// In the form of SMT-LIB 2.6, or in z3's older one, where each type starts with its name.
    pub fn declare_data_types(&mut self, heads: Sexpr, types: Sexpr) -> Result<(), Fault> {
        let mut names = heads.items().filter_map(|head| head.items().next());
        for body in items(types, "data types")? {
            match (names.next(), body.items().next()) {
                (Some(name), _) => self.declare_data_type(name, body)?,
                (None, Some(name)) => self.declare_constructors(name, body.items().skip(1))?,
                (None, None) => return Err(body.fault("expected `(NAME CONSTRUCTOR ...)`")),
            }
        }
        Ok(())
    }

    pub fn declare_data_type(&mut self, name: Sexpr, mut body: Sexpr) -> Result<(), Fault> {
        if body.items().next().and_then(Sexpr::word) == Some("par") {
            [_, _, body] = body.exactly("(par (NAME ...) (CONSTRUCTOR ...))")?;
        }
        self.declare_constructors(name, items(body, "constructors")?)
    }

    fn declare_constructors<'a>(
        &mut self,
        sort: Sexpr,
        constructors: impl Iterator<Item = Sexpr<'a>>,
    ) -> Result<(), Fault> {
        self.declare_sort(sort, Some(Sort::Opaque(DATA_TYPES)))?;
        for constructor in constructors {
            let name = constructor.items().next().unwrap_or(constructor);
            let fields = constructor.items().skip(1).map(|field| field.exactly("(NAME SORT)"));
            let selectors = fields.map(|field| field.map(|[selector, _]| selector));
            for name in std::iter::once(Ok(name)).chain(selectors) {
                // Several data types may use one name.
                let name = name?;
                if !matches!(self.get(name.expect_symbol()?), Some((_, Symbol::OfDataType))) {
                    self.declare(name, Symbol::OfDataType)?;
                }
            }
            self.terms.insert(&format!("is-{}", name.expect_symbol()?), Symbol::OfDataType);
        }
        Ok(())
    }
}

pub(super) fn items<'a>(
    list: Sexpr<'a>,
    what: &str,
) -> Result<impl Iterator<Item = Sexpr<'a>> + use<'a>, Fault> {
    if list.is_list() {
        Ok(list.items())
    } else {
        Err(list.fault(format!("expected a list of {what}")))
    }
}
