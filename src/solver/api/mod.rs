//! The solver as its users see it: a stack of assertions, which a check hands to the `portfolio`.

mod value;

use crate::arith::Rational;
use crate::budget::Budget;
use crate::solver::portfolio::{self, Aim, Objective, Problem, Scope, Solution, Status, Worker};
use crate::solver::term::{
    Error, Function, Identity, Operator, Options, Priority, Sort, Symbol, Term,
};

/// An incremental solver for hard and soft assertions. See [the module](super) for an example.
pub struct Solver {
    identity: Identity,
    options: Options,
    /// The first is never popped.
    scopes: Vec<Scope>,
    default_group: Objective,
    workers: Vec<Worker>,
    /// For each point of the Pareto front so far, that a model beats it somewhere.
    front: Vec<Term>,
    /// The assumptions under which those were found.
    front_assumptions: Vec<Term>,
}

impl Default for Solver {
    fn default() -> Self {
        Solver::with_options(Options::new())
    }
}

impl std::fmt::Debug for Solver {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solver").field("options", &self.options).finish_non_exhaustive()
    }
}

impl Solver {
    /// A solver without assertions or limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// A solver without assertions.
    pub fn with_options(options: Options) -> Self {
        let default_group = Objective { identity: Identity::new() };
        Solver {
            identity: Identity::new(),
            options,
            scopes: vec![Scope::new()],
            default_group,
            workers: Vec::new(),
            front: Vec::new(),
            front_assumptions: Vec::new(),
        }
    }

    /// Changes the limits or methods of the checks to come.
    pub fn set_options(&mut self, options: Options) {
        let methods = |own: &Options| (own.nia_strategy, own.nra_strategy, own.domain_cost);
        if methods(&options) != methods(&self.options) {
            self.workers.clear();
        }
        self.options = options;
    }

    /// A new variable. It outlives the current scope.
    pub fn variable(&self, sort: Sort) -> Term {
        Term::leaf(Operator::Variable(Identity::new()), sort, Some(self.identity))
    }

    /// A new Boolean variable.
    pub fn bool(&self) -> Term {
        self.variable(Sort::Bool)
    }

    /// A new integer variable.
    pub fn int(&self) -> Term {
        self.variable(Sort::Int)
    }

    /// A new real variable.
    pub fn real(&self) -> Term {
        self.variable(Sort::Real)
    }

    /// A new uninterpreted function: all that is known is that equal arguments give equal results.
    pub fn function(&self, parameters: &[Sort], result: Sort) -> Function {
        Function {
            symbol: Symbol::Declared(Identity::new()),
            parameters: parameters.to_vec(),
            result,
            owner: self.identity,
        }
    }

    fn formula(&self, term: impl Into<Term>) -> Result<Term, Error> {
        let term = term.into();
        term.expect(Sort::Bool).and(term.belongs_to(self.identity)).map(|()| term)
    }

    /// The top scope, to be changed.
    fn scope(&mut self) -> &mut Scope {
        self.front.clear();
        self.scopes.last_mut().expect("the first scope is never popped")
    }

    fn has(&self, objective: Objective) -> bool {
        self.scopes.iter().any(|scope| {
            scope.objectives.iter().any(|own| own.0 == objective && matches!(own.1, Aim::Soft))
        })
    }

    /// Demands that a formula holds.
    pub fn assert(&mut self, formula: impl Into<Term>) -> Result<(), Error> {
        let formula = self.formula(formula)?;
        self.scope().assertions.push(formula);
        Ok(())
    }

    /// Wishes that a formula holds: a model in which it does not costs `weight` more. All such
    /// wishes form one objective, which is returned.
    pub fn assert_soft(
        &mut self,
        formula: impl Into<Term>,
        weight: impl Into<Rational>,
    ) -> Result<Objective, Error> {
        let (formula, group) = (self.formula(formula)?, self.default_group);
        if !self.has(group) {
            self.scope().objectives.push((group, Aim::Soft));
        }
        self.assert_soft_in(group, formula, weight).map(|()| group)
    }

    /// A new objective, for soft assertions apart from the others.
    pub fn soft_group(&mut self) -> Objective {
        self.add_objective(Aim::Soft)
    }

    fn add_objective(&mut self, aim: Aim) -> Objective {
        let objective = Objective { identity: Identity::new() };
        self.scope().objectives.push((objective, aim));
        objective
    }

    fn numbers(
        &self,
        terms: impl IntoIterator<Item = impl Into<Term>>,
    ) -> Result<Vec<Term>, Error> {
        let number =
            |term: Term| term.expect(Sort::Real).and(term.belongs_to(self.identity)).map(|()| term);
        let terms =
            terms.into_iter().map(|term| number(term.into())).collect::<Result<Vec<_>, _>>()?;
        if terms.is_empty() { Err(Error::NoTerms) } else { Ok(terms) }
    }

    /// A new objective: the least value of a term. [`Priority`] says how objectives combine.
    pub fn minimize(&mut self, term: impl Into<Term>) -> Result<Objective, Error> {
        self.minmax([term])
    }

    /// A new objective: the greatest value of a term.
    pub fn maximize(&mut self, term: impl Into<Term>) -> Result<Objective, Error> {
        self.maxmin([term])
    }

    /// A new objective: the least value of the greatest of the terms.
    pub fn minmax(
        &mut self,
        terms: impl IntoIterator<Item = impl Into<Term>>,
    ) -> Result<Objective, Error> {
        self.numbers(terms).map(|terms| self.add_objective(Aim::Least(terms)))
    }

    /// A new objective: the greatest value of the least of the terms.
    pub fn maxmin(
        &mut self,
        terms: impl IntoIterator<Item = impl Into<Term>>,
    ) -> Result<Objective, Error> {
        self.numbers(terms).map(|terms| self.add_objective(Aim::Greatest(terms)))
    }

    /// Like [`assert_soft`](Self::assert_soft), for a group of its own.
    pub fn assert_soft_in(
        &mut self,
        group: Objective,
        formula: impl Into<Term>,
        weight: impl Into<Rational>,
    ) -> Result<(), Error> {
        let formula = self.formula(formula)?;
        if !self.has(group) {
            return Err(Error::UnknownObjective);
        }
        self.scope().soft.push((group, formula, weight.into()));
        Ok(())
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        self.scopes.push(Scope::new());
    }

    /// Takes back the assertions and objectives since the matching [`push`](Self::push).
    pub fn pop(&mut self) -> Result<(), Error> {
        if self.scopes.len() == 1 {
            return Err(Error::NothingToPop);
        }
        self.scopes.pop();
        self.front.clear();
        Ok(())
    }

    /// Takes back all assertions, objectives and scopes. Variables and functions stay usable.
    pub fn clear(&mut self) {
        (self.scopes, self.workers, self.front) = (vec![Scope::new()], Vec::new(), Vec::new());
    }

    /// Looks for the best model of the assertions.
    pub fn check(&mut self) -> Solution {
        self.search(&[], &Budget::new(self.options.allowance.start()))
    }

    /// Like [`check`](Self::check), with more formulas for this check only.
    pub fn check_assuming(
        &mut self,
        assumptions: impl IntoIterator<Item = impl Into<Term>>,
    ) -> Result<Solution, Error> {
        let assumptions = assumptions
            .into_iter()
            .map(|term| self.formula(term))
            .collect::<Result<Vec<_>, _>>()?;
        Ok(self.search(&assumptions, &Budget::new(self.options.allowance.start())))
    }

    pub(crate) fn search(&mut self, assumptions: &[Term], budget: &Budget) -> Solution {
        let walking = self.options.priority == Priority::Pareto
            && self.front_assumptions.iter().map(Term::key).eq(assumptions.iter().map(Term::key));
        if !walking {
            (self.front, self.front_assumptions) = (Vec::new(), assumptions.to_vec());
        }
        let all = [assumptions, &self.front].concat();
        let problem = Problem::new(
            self.identity,
            &self.scopes,
            &all,
            &self.options,
            portfolio::counterexample,
        );
        let (mut solution, next) = portfolio::solve(&problem, &mut self.workers, budget);
        solution.core.retain(|&position| position < assumptions.len());
        if self.options.minimal_cores {
            let (core, workers) = (solution.core, &mut self.workers);
            solution.core =
                portfolio::minimize_core(&problem, assumptions.len(), core, workers, budget);
        }
        self.front.extend(next);
        if solution.status() == Status::Unsat {
            self.front.clear();
        }
        solution
    }
}
