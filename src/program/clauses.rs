//! Horn clauses over the integers, with any number of predicates in a body.

use crate::arith::{Constraint, Poly};

/// Safe if no clause without a head can be applied.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clauses {
    pub predicates: Vec<Predicate>,
    pub clauses: Vec<Clause>,
}

#[derive(Clone, Debug)]
pub(crate) struct Predicate {
    pub name: String,
    /// For each argument, whether it is Boolean: 1 for true, and 0 for false.
    pub booleans: Vec<bool>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Application {
    pub predicate: usize,
    /// Over the clause's variables, with integer coefficients.
    pub arguments: Vec<Poly>,
}

/// The head holds for all integers that satisfy the guard and the body, and none of `excluded`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clause {
    /// For each variable, whether it is Boolean. Then the guard keeps it between 0 and 1.
    pub booleans: Vec<bool>,
    pub guard: Vec<Constraint>,
    /// Conjunctions of inequalities: the rest of the condition, in conjunctive normal form.
    pub excluded: Vec<Vec<Constraint>>,
    pub body: Vec<Application>,
    pub head: Option<Application>,
    /// It may apply where the file's clause does not.
    pub approximate: bool,
    pub lines: Vec<u32>,
}

impl Clause {
    pub fn is_linear(&self) -> bool {
        let constraints = self.guard.iter().chain(self.excluded.iter().flatten());
        let arguments = self.body.iter().chain(&self.head).flat_map(|own| &own.arguments);
        constraints.map(Constraint::poly).chain(arguments).all(Poly::is_linear)
    }
}
