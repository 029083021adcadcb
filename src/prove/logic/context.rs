//! A stack of constraints, mirrored in a simplex.

use std::collections::BTreeSet;

use super::lemmas::{product_lemmas, rounded_sums};
use crate::arith::{Constraint, Monomial, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::Inference;
use crate::program::Transition;
use crate::solver::{Farkas, Lattice, System};

/// The work charged for taking a constraint in.
const CONSTRAINT_WORK: usize = 40;

#[derive(Default)]
pub(in crate::prove) struct Context {
    pub(super) stack: Vec<Constraint>,
    pub(super) system: System,
    /// Each inference, and whether it concludes `false`.
    pub(super) log: Vec<(Inference, bool)>,
    /// The last logged inference has closed the current case.
    pub(super) closed: bool,
    work: usize,
}

/// What to go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    stack: usize,
    bounds: usize,
}

fn weights(farkas: Farkas) -> impl Iterator<Item = (usize, Rational)> {
    farkas
        .into_iter()
        .map(|(tag, weight)| (tag as usize / 2, if tag % 2 == 0 { weight } else { -weight }))
}

impl Context {
    pub fn new<'a>(constraints: impl IntoIterator<Item = &'a Constraint>) -> Context {
        let mut context =
            Context { stack: constraints.into_iter().cloned().collect(), ..Context::default() };
        (0..context.stack.len()).for_each(|position| context.take_in(position));
        context
    }

    /// What is known while a transition is taken, with lemmas for its products and its rounding.
    pub fn of_step<'a>(
        transition: &'a Transition,
        facts: impl IntoIterator<Item = &'a Constraint>,
        budget: &Budget,
    ) -> Result<Context, Stop> {
        let mut context = Context::new(transition.guard.iter().chain(facts));
        let products = transition.updates.iter().flat_map(|update| update.1.products());
        context.enrich(products.cloned().collect(), budget)?;
        Ok(context)
    }

    pub fn constraints(&self) -> &[Constraint] {
        &self.stack
    }

    fn take_in(&mut self, position: usize) {
        self.work += CONSTRAINT_WORK + 4 * self.stack[position].poly().terms().len();
        if !self.closed
            && let Err(farkas) = self.system.assert(&self.stack[position], position)
        {
            self.close(Inference::Sum(weights(farkas).collect()));
        }
    }

    pub(super) fn close(&mut self, inference: Inference) {
        self.log.push((inference, true));
        self.closed = true;
    }

    pub fn assume(&mut self, constraint: Constraint) {
        self.stack.push(constraint);
        self.take_in(self.stack.len() - 1);
    }

    /// Draws a conclusion, unless it is known already.
    fn infer(&mut self, inference: Inference) {
        self.work += CONSTRAINT_WORK + self.stack.len();
        match inference.conclude(&self.stack, &[]).filter(|_| !self.closed) {
            Some(conclusion) if conclusion.is_false() => self.close(inference),
            Some(conclusion) if !self.stack.iter().any(|known| known.subsumes(&conclusion)) => {
                self.log.push((inference, false));
                self.assume(conclusion);
            }
            _ => {}
        }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { stack: self.stack.len(), bounds: self.system.mark() }
    }

    /// The context must have been open at the mark.
    pub(super) fn retract(&mut self, mark: Mark) {
        self.stack.truncate(mark.stack);
        self.system.retract(mark.bounds);
        self.closed = false;
    }

    /// False only if there is no integer solution.
    pub fn is_feasible(&mut self, budget: &Budget) -> Result<bool, Stop> {
        budget.spend(std::mem::take(&mut self.work))?;
        if !self.closed
            && let Some(farkas) = self.system.check(budget)?
        {
            self.close(Inference::Sum(weights(farkas).collect()));
        }
        Ok(!self.closed)
    }

    /// Runs a search with one more inequality, and forgets it again.
    pub(super) fn refutes_with(
        &mut self,
        case: Constraint,
        search: impl FnOnce(&mut Context) -> Result<bool, Stop>,
    ) -> Result<bool, Stop> {
        let (mark, logged) = (self.mark(), self.log.len());
        self.assume(case);
        let refuted = search(self);
        self.retract(mark);
        self.log.truncate(logged);
        refuted
    }

    /// Whether the goal follows by the simplex alone.
    pub fn entails(&mut self, goal: &Constraint, budget: &Budget) -> Result<bool, Stop> {
        self.follows(goal, budget, |context| Ok(!context.is_feasible(budget)?))
    }

    pub(super) fn follows(
        &mut self,
        goal: &Constraint,
        budget: &Budget,
        refutes: impl Fn(&mut Context) -> Result<bool, Stop>,
    ) -> Result<bool, Stop> {
        budget.spend(4 + self.stack.len() / 2)?;
        if self.stack.iter().any(|known| known.subsumes(goal))
            || goal.is_true()
            || !self.is_feasible(budget)?
        {
            return Ok(true);
        }
        for denial in goal.negation() {
            if !self.refutes_with(denial, &refutes)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The least rational value of a polynomial. The context must be feasible.
    pub fn least(&mut self, poly: &Poly, budget: &Budget) -> Result<Option<Rational>, Stop> {
        if !poly.terms().iter().all(|term| self.system.knows(&term.0))
            || !self.is_feasible(budget)?
        {
            return Ok(None);
        }
        Ok(self.system.minimize(poly, budget)?.map(|least| least.real))
    }

    /// Adds what the simplex cannot see: rounded bounds, and lemmas for products, among them `wanted`.
    pub fn enrich(&mut self, mut wanted: BTreeSet<Monomial>, budget: &Budget) -> Result<(), Stop> {
        wanted
            .extend(self.stack.iter().flat_map(|constraint| constraint.poly().products()).cloned());
        let scaled = |constraint: &&Constraint| {
            !constraint.poly().terms().iter().all(|term| term.1.is_unit())
        };
        let rounded: BTreeSet<Var> =
            self.stack.iter().filter(scaled).flat_map(Constraint::vars).collect();
        if !self.is_feasible(budget)? || wanted.is_empty() && rounded.is_empty() {
            return Ok(());
        }
        self.round_on_lattice(budget)?;
        rounded_sums(&self.stack, budget)?.into_iter().for_each(|lemma| self.infer(lemma));
        let factors: BTreeSet<Var> = wanted.iter().flat_map(Monomial::vars).collect();
        for &var in factors.union(&rounded) {
            for form in [Poly::from(var), -Poly::from(var)] {
                match self.least(&form, budget)? {
                    Some(least) if factors.contains(&var) || !least.is_integer() => {
                        self.derive_bound(form, &least, budget)?
                    }
                    _ => {}
                }
            }
        }
        let rounds = wanted.iter().map(|product| product.degree().min(3) - 1).max().unwrap_or(0);
        for _ in 0..rounds {
            product_lemmas(&self.stack, &wanted, budget)?
                .into_iter()
                .for_each(|lemma| self.infer(lemma));
        }
        self.is_feasible(budget).map(|_| ())
    }

    /// The conflict with a value below the least one is a sum that gives the bound.
    fn derive_bound(&mut self, form: Poly, least: &Rational, budget: &Budget) -> Result<(), Stop> {
        let (probe, mut sum) = (self.stack.len(), None);
        self.refutes_with(
            Constraint::non_negative(form.with_constant(-least.ceil())).opposite(),
            |context| {
                sum = if context.is_feasible(budget)? { None } else { context.log.pop() };
                Ok(true)
            },
        )?;
        if let Some((Inference::Sum(mut parts), _)) = sum {
            parts.retain(|part| part.0 != probe);
            self.infer(Inference::Sum(parts));
        }
        Ok(())
    }

    /// Where the equations make a form a multiple of something, its bounds round to match.
    fn round_on_lattice(&mut self, budget: &Budget) -> Result<(), Stop> {
        let parts = |sum: &Poly| -> Vec<(usize, Rational)> {
            sum.terms()
                .iter()
                .filter_map(|(m, weight)| Some((m.as_var()?.index(), weight.clone())))
                .collect()
        };
        let mut lattice = Lattice::default();
        for position in 0..self.stack.len() {
            if self.stack[position].is_equation()
                && let Err(sum) = lattice.add(self.stack[position].poly(), position)
            {
                self.infer(Inference::Sum(parts(&sum)));
                return Ok(());
            }
            budget.spend(10 + std::mem::take(&mut lattice.work))?;
        }
        for position in (0..self.stack.len()).filter(|_| !lattice.is_empty()) {
            let reduced = lattice.reduce(self.stack[position].poly());
            let step = reduced.poly.content();
            if !step.is_zero() && !(reduced.poly.constant() / &step).is_integer() {
                self.infer(Inference::Sum(
                    [parts(&reduced.equations), vec![(position, Rational::ONE)]].concat(),
                ));
            }
        }
        Ok(())
    }
}
