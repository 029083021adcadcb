//! The complete method for products of reals: CDCL(OCAC), from Jia et al., "A complete algorithm for
//! optimization modulo nonlinear real arithmetic".
//!
//! The SAT core and the simplex propose a `branch`: a conjunction of atoms. Each independent part of
//! it is made a `system`, and `search` covers the space of that with `cell`s that hold no solution,
//! one `line` at a time, until it finds a point or none is left. `store` has the polynomials and their
//! projections. Integers are taken for reals, and split on when a point is fractional.

mod branch;
mod cell;
mod cut;
mod line;
mod search;
mod store;
mod system;

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::arith::algebra::{Real, Valuation};
use crate::arith::{Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::solver::formula::{Assignment, Formula};
use crate::solver::sat::{Answer, Lit};
use crate::solver::smt::Smt;
use crate::solver::term::{Extended, Range};

use branch::{Branch, Event};
use store::Store;

pub(crate) enum Covered {
    /// A model, and the cost that models like it reach or approach.
    Model(Assignment, Extended),
    /// With these assumptions no model has a cost in the range.
    Empty(Vec<Lit>),
}

/// What a search is asked.
pub(crate) struct Question<'a> {
    pub formulas: &'a [Formula],
    /// Literals to assume, beside the formulas that are asserted.
    pub assumptions: &'a [Lit],
    /// A linear cost, and the range that is still of interest.
    pub objective: Option<(&'a Poly, &'a Range)>,
}

/// The lemmas under the guard hold as long as the cost is sought within the range.
struct Window {
    cost: Poly,
    range: Range,
    guard: Lit,
}

#[derive(Default)]
pub(crate) struct Coverings {
    store: Store,
    window: Option<Window>,
    /// The branch in hand, the formulas that it is for, and the model of the simplex that gave it.
    pending: Option<(Branch, Vec<Formula>, Assignment)>,
    /// Case distinctions on integers. They are always true.
    splits: Vec<Formula>,
}

impl Coverings {
    /// Goes on where the last call stopped, if the question is the same or its range narrower.
    pub fn search(
        &mut self,
        smt: &mut Smt,
        question: &Question,
        budget: &Budget,
    ) -> Result<Covered, Stop> {
        let guard = self.open_window(smt, question.objective);
        let vars = smt.arithmetic().var_count();
        self.pending.take_if(|own| own.1 != question.formulas || own.2.point().len() != vars);
        let assumptions: Vec<Lit> = question.assumptions.iter().copied().chain(guard).collect();
        loop {
            let Some((branch, _, proposal)) = &mut self.pending else {
                if let Answer::Unsat(core) = smt.check(&assumptions, budget)? {
                    return Ok(Covered::Empty(core));
                }
                let (formulas, proposal) = (question.formulas.iter().copied(), smt.model());
                let mut atoms = smt.terms.implicant_atoms(formulas, |way| smt.has_made_true(way));
                // The SAT core need not decide a tautology, so the point says which case it is.
                let splits = self.splits.iter().copied();
                atoms.extend(smt.terms.implicant_atoms(splits, |way| proposal.holds(way)));
                let cost = question.objective.map(|objective| objective.0);
                let branch = Branch::new(smt, atoms, cost);
                self.store.trim();
                self.pending = Some((branch, question.formulas.to_vec(), proposal));
                budget.spend(20 * smt.terms.len())?;
                continue;
            };
            let range = question.objective.map(|objective| objective.1);
            match branch.advance(&mut self.store, range, budget)? {
                Event::Refuted { core, in_range } => {
                    let lemma = !smt.terms.and(core);
                    smt.assert(guard.filter(|_| in_range), lemma);
                    self.pending = None;
                }
                Event::Point { values, reach } => {
                    // A turn that ended here would lose the point.
                    let budget = budget.overdraft(u64::MAX);
                    if let Some(var) = branch.fractional(&values) {
                        self.split(smt, var, &values.values[var.index()], &budget)?;
                        continue;
                    }
                    let unfixed = branch.unfixed_integer();
                    let value = unfixed.map(|var| (var, values.values[var.index()].clone()));
                    let model = assignment(smt, branch.atoms(), proposal, values, &budget)?;
                    // The cell of a point says nothing about integers around it. With a real cost,
                    // they have to be fixed one by one before the least cost can be told.
                    if let Some((var, value)) = value.filter(|_| !branch.has_integer_cost()) {
                        self.split(smt, var, &value, &budget)?;
                    }
                    return Ok(Covered::Model(model, reach));
                }
            }
        }
    }

    fn open_window(&mut self, smt: &mut Smt, objective: Option<(&Poly, &Range)>) -> Option<Lit> {
        let inside = |window: &Window, (cost, range): (&Poly, &Range)| {
            window.cost == *cost && window.range.low <= range.low && range.high <= window.range.high
        };
        let guard = match (self.window.take(), objective) {
            (None, None) => None,
            (Some(window), Some(objective)) if inside(&window, objective) => Some(window.guard),
            (old, _) => {
                old.into_iter().for_each(|window| smt.add_clause(&[!window.guard]));
                self.pending = None;
                objective.map(|_| smt.fresh_lit())
            }
        };
        self.window = objective.zip(guard).map(|((cost, range), guard)| Window {
            cost: cost.clone(),
            range: range.clone(),
            guard,
        });
        guard
    }

    /// Makes the next branch put an integer variable below a value, at it, or above it.
    fn split(
        &mut self,
        smt: &mut Smt,
        var: Var,
        value: &Real,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let offset = Poly::from(var).with_constant(-value.floor(budget)?);
        let mut ways = vec![smt.terms.non_negative(offset.clone().plus(-1))];
        if value.as_rational().is_some_and(Rational::is_integer) {
            ways.extend([
                smt.terms.zero(offset.clone()),
                smt.terms.non_negative((-offset).plus(-1)),
            ]);
        } else {
            ways.push(smt.terms.non_negative(-offset));
        }
        let split = smt.terms.or(ways);
        self.splits.push(split);
        self.pending = None;
        Ok(())
    }
}

/// The truth of every formula at a point at which some atoms are known to hold.
fn assignment(
    smt: &Smt,
    atoms: &[Formula],
    proposal: &Assignment,
    values: Valuation,
    budget: &Budget,
) -> Result<Assignment, Stop> {
    let rational: Option<Vec<Rational>> =
        values.values.iter().map(|value| value.as_rational().cloned()).collect();
    let choice = |node: usize| proposal.choice(node);
    if let Some(point) = rational {
        return Ok(smt.terms.evaluate(point, choice));
    }
    let known: FxHashMap<usize, bool> =
        atoms.iter().map(|atom| (atom.node(), atom.is_positive())).collect();
    let holds = |node: usize, poly: &Poly| match known.get(&node) {
        Some(&truth) => Ok(truth),
        None => values.sign(poly, budget).map(Ordering::is_ge),
    };
    Ok(smt.terms.evaluate_atoms(holds, choice)?.at_irrational(values))
}
