//! Terms: immutable, shared, and independent of any search.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;

use super::{Error, Sort};
use crate::arith::Rational;
use crate::arith::algebra::Algebraic;

/// Checking a model recurses once for each level of quantifiers.
const MAX_QUANTIFIER_DEPTH: u8 = 128;

/// Tells solvers, variables and functions apart. No result depends on its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Identity(u64);

impl Identity {
    pub fn new() -> Identity {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Identity(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// A function whose values the solver chooses. The last three are the results of dividing by zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Declared(Identity),
    Div,
    Mod,
    Ratio,
}

#[derive(Clone, Debug)]
pub(crate) enum Operator {
    Number(Rational),
    Irrational(Algebraic),
    Variable(Identity),
    /// `Div`, `Mod` and `Ratio` divide, where the divisor is not zero.
    Apply(Symbol),
    Not,
    And,
    Ite,
    Equal,
    AtMost,
    /// The weights of the operands that hold sum to no more than this. They are positive, and their
    /// total is more than it, and fits in 63 bits.
    Limit(Arc<[u64]>, u64),
    Add,
    Multiply,
    Floor,
    /// The variables, and then the body.
    Forall,
    Invalid(Error),
}

pub(crate) struct Node {
    pub operator: Operator,
    pub operands: Vec<Term>,
    pub sort: Sort,
    /// The solver whose variables it has.
    owner: Option<Identity>,
    quantifier_depth: u8,
}

impl Drop for Node {
    /// The derived one would recurse as deep as the term is.
    fn drop(&mut self) {
        let mut orphans = std::mem::take(&mut self.operands);
        while let Some(Term(node)) = orphans.pop() {
            orphans.extend(
                Arc::into_inner(node)
                    .into_iter()
                    .flat_map(|mut node| std::mem::take(&mut node.operands)),
            );
        }
    }
}

/// A formula or an arithmetic expression. Cloning one is cheap.
///
/// `+ - * /` and `& | !` work on terms and on references to them, with Rust's integers and Booleans
/// as constants. `/` is the division of reals. Building a term never fails: a misuse is remembered,
/// and comes back as an [`Error`] from [`sort`](Self::sort) and from whatever is given the term.
#[derive(Clone)]
#[must_use]
pub struct Term(pub(crate) Arc<Node>);

impl std::fmt::Debug for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Term({:?}, {} operands)", self.0.operator, self.0.operands.len())
    }
}

impl Term {
    pub(crate) fn leaf(operator: Operator, sort: Sort, owner: Option<Identity>) -> Term {
        Term(Arc::new(Node { operator, operands: Vec::new(), sort, owner, quantifier_depth: 0 }))
    }

    pub(super) fn invalid(error: Error) -> Term {
        Term::leaf(Operator::Invalid(error), Sort::Bool, None)
    }

    /// The operands' sorts must have been checked.
    pub(super) fn node(
        operator: Operator,
        operands: Vec<Term>,
        sort: Sort,
        mut owner: Option<Identity>,
    ) -> Result<Term, Error> {
        let mut depth = 0;
        for Term(operand) in &operands {
            owner = owner.or(operand.owner);
            depth = depth.max(operand.quantifier_depth);
            if operand.owner.is_some() && operand.owner != owner {
                return Err(Error::ForeignTerm);
            }
        }
        let quantifier_depth = depth + u8::from(matches!(operator, Operator::Forall));
        if quantifier_depth > MAX_QUANTIFIER_DEPTH {
            return Err(Error::TooLarge);
        }
        Ok(Term(Arc::new(Node { operator, operands, sort, owner, quantifier_depth })))
    }

    /// The term's sort, or the first misuse in building it.
    pub fn sort(&self) -> Result<Sort, Error> {
        match &self.0.operator {
            Operator::Invalid(error) => Err(error.clone()),
            _ => Ok(self.0.sort),
        }
    }

    /// Fails unless the term can stand where `expected` is asked for.
    pub(crate) fn expect(&self, expected: Sort) -> Result<(), Error> {
        match self.sort()? {
            found if found == expected || (found, expected) == (Sort::Int, Sort::Real) => Ok(()),
            found => Err(Error::WrongSort { expected, found }),
        }
    }

    pub(crate) fn belongs_to(&self, solver: Identity) -> Result<(), Error> {
        self.sort()?;
        if self.0.owner.is_none_or(|owner| owner == solver) {
            Ok(())
        } else {
            Err(Error::ForeignTerm)
        }
    }

    /// Identifies the node while it is alive.
    pub(crate) fn key(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    pub(crate) fn as_variable(&self) -> Option<Identity> {
        if let Operator::Variable(identity) = self.0.operator { Some(identity) } else { None }
    }

    /// A new variable like this one.
    pub(crate) fn twin(&self) -> Term {
        Term::leaf(Operator::Variable(Identity::new()), self.0.sort, self.0.owner)
    }

    /// Computes something for each node from the bottom up, once. `done` may know some already, and
    /// the operands of a node that `descend` refuses are left out.
    pub(crate) fn fold<T: Clone, E>(
        &self,
        done: &mut FxHashMap<usize, T>,
        descend: impl Fn(&Term) -> bool,
        mut compute: impl FnMut(&Term, Vec<T>) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut stack = vec![(self, false)];
        while let Some((term, ready)) = stack.pop() {
            let operands = if descend(term) { &term.0.operands[..] } else { &[] };
            if done.contains_key(&term.key()) {
                continue;
            } else if ready || operands.is_empty() {
                let result = compute(
                    term,
                    operands.iter().map(|operand| done[&operand.key()].clone()).collect(),
                )?;
                done.insert(term.key(), result);
            } else {
                stack.push((term, true));
                stack.extend(operands.iter().rev().map(|operand| (operand, false)));
            }
        }
        Ok(done[&self.key()].clone())
    }

    /// Replaces variables by terms of their own sorts.
    pub(crate) fn substitute(&self, value: impl Fn(&Term) -> Option<Term>) -> Term {
        self.rewrite(value, |changed| changed)
    }

    /// [`substitute`](Self::substitute), where `adjust` has a say on each node that has changed.
    pub(super) fn rewrite(
        &self,
        value: impl Fn(&Term) -> Option<Term>,
        adjust: impl Fn(Term) -> Term,
    ) -> Term {
        let rebuilt = self.fold(
            &mut FxHashMap::default(),
            |_| true,
            |term, operands: Vec<Term>| match term.as_variable() {
                Some(_) => Ok(value(term).unwrap_or_else(|| term.clone())),
                None if operands
                    .iter()
                    .zip(&term.0.operands)
                    .all(|(new, old)| new.key() == old.key()) =>
                {
                    Ok(term.clone())
                }
                None => Term::node(term.0.operator.clone(), operands, term.0.sort, term.0.owner)
                    .map(&adjust),
            },
        );
        rebuilt.unwrap_or_else(Term::invalid)
    }

    /// [`substitute`](Self::substitute), with a value for each of the variables.
    pub(crate) fn instantiate(&self, variables: &[Term], values: &[Term]) -> Term {
        let values: FxHashMap<usize, &Term> = variables.iter().map(Term::key).zip(values).collect();
        self.substitute(|variable| values.get(&variable.key()).map(|&value| value.clone()))
    }
}
