//! `solve_Max_SMT_QF_NIA` (algorithm 12), with each of the ways to change the domains. Without soft
//! formulas it is `solve_SMT_QF_NIA_cores` or `solve_SMT_QF_NIA_min_models` (algorithms 1 and 6).

use super::linearize::{Bound, Linearization};
use crate::arith::{Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::solver::nonlinear::method::Enlargement;
use crate::solver::nonlinear::search::Search;
use crate::solver::sat::{Answer, Lit};
use crate::solver::smt::{self, MaxSmt, Smt};

/// A nearly minimal model guides as well as a minimal one. Improving it may take this much work,
/// and as much again as finding it took.
const MINIMIZATION_WORK: u64 = 100_000;

impl Search<'_> {
    /// Looks for models inside the domains, and changes them when there is none.
    pub fn by_splitting(
        &mut self,
        linearization: &mut Linearization,
        costs: &mut MaxSmt,
        budget: &Budget,
    ) -> Result<Vec<Lit>, Stop> {
        for enlargements in 0.. {
            linearization.linearize(self.smt, budget)?;
            let bounds = linearization.artificial_bounds(self.smt);
            let mut given: Vec<Lit> =
                self.assumptions.iter().copied().chain(linearization.active()).collect();
            let inside: Vec<Lit> =
                given.iter().copied().chain(bounds.iter().map(|bound| bound.lit)).collect();
            let mut on_model = |smt: &Smt, cost| self.goal.offer(smt.model()).unwrap_or(cost);
            let core = costs.minimize(self.smt, &inside, budget, &mut on_model)?;
            let blamed: Vec<Bound> =
                bounds.iter().copied().filter(|bound| core.contains(&bound.lit)).collect();
            if blamed.is_empty() {
                return Ok(core);
            } else if enlargements == self.max_enlargements {
                break;
            }
            log::debug!(
                "{} of {} bounds are blamed, after {} work",
                blamed.len(),
                bounds.len(),
                budget.spent()
            );
            linearization.describe_outside(self.smt, budget)?;
            given.extend(costs.guard());
            let guide = match linearization.method.enlargement {
                Enlargement::Cores => Ok(None),
                Enlargement::MaxSmt => self.fewest_violations(&bounds, &given, budget)?.map(Some),
                Enlargement::Omt => {
                    self.least_distance(linearization, &bounds, &given, budget)?.map(Some)
                }
                forgetful => {
                    self.forbid(
                        if forgetful == Enlargement::Ninc { &bounds } else { &blamed },
                        costs.guard(),
                    );
                    self.fewest_violations(&bounds, &given, budget)?.map(Some)
                }
            };
            match guide {
                Err(core) => return Ok(core),
                Ok(Some(point)) => linearization.cover(self.smt, &point),
                Ok(None) => linearization.weaken(self.smt, &blamed),
            }
            self.counters.enlargements += 1;
            if let Some(cost) = self.goal.cost() {
                costs.record(self.smt, cost);
            }
            if self.goal.cost() == Some(0) {
                return Ok(Vec::new());
            }
        }
        Err(Stop::Exhausted)
    }

    /// Remembers that no better model satisfies all these bounds (sections 3.4.1 and 3.4.2).
    fn forbid(&mut self, bounds: &[Bound], threshold: Option<Lit>) {
        let escapes = self.assumptions.iter().copied().chain(threshold).map(|lit| !lit);
        let clause: Vec<Lit> =
            escapes.chain(bounds.iter().map(|bound| self.smt.literal(!bound.formula))).collect();
        self.smt.add_clause(&clause);
    }

    /// `optimize_QF_LIA_Max_SMT_threshold` (algorithms 8 and 13): a point of the linearization that
    /// violates few bounds, or else the assumptions that rule one out.
    fn fewest_violations(
        &mut self,
        bounds: &[Bound],
        given: &[Lit],
        budget: &Budget,
    ) -> Result<Guide, Stop> {
        let mut violations =
            MaxSmt::new(bounds.iter().map(|bound| (bound.lit, bound.weight)).collect());
        let (mut point, before) = (Vec::new(), budget.spent());
        let mut on_model = |smt: &Smt, violated| {
            point = smt.point().to_vec();
            // By luck it may be a true model, and then no other is of interest.
            if self.goal.offer(smt.model()).is_some() { 0 } else { violated }
        };
        if let Some(core) = violations.start(self.smt, given, budget, &mut on_model)? {
            return Ok(Err(core));
        }
        let work = MINIMIZATION_WORK + budget.spent() - before;
        // A turn that ends here must still move the domains, so the next step notices the budget.
        let _ = violations.improve(self.smt, given, &budget.portion(work), &mut on_model);
        violations.release(self.smt);
        Ok(Ok(point))
    }

    /// `optimize_QF_LIA_OMT` (algorithm 9): the same, for the least distance from the domains.
    fn least_distance(
        &mut self,
        linearization: &Linearization,
        bounds: &[Bound],
        given: &[Lit],
        budget: &Budget,
    ) -> Result<Guide, Stop> {
        let before = budget.spent();
        if let Answer::Unsat(core) = self.smt.check(given, budget)? {
            return Ok(Err(core));
        }
        let (mut point, measuring, mut distances) =
            (self.smt.point().to_vec(), self.smt.fresh_lit(), Vec::new());
        for bound in bounds {
            let distance = Poly::from(self.smt.arithmetic().new_var(false));
            for room in [&distance - &linearization.overshoot(bound), distance.clone()] {
                let covers = self.smt.terms.non_negative(room);
                self.smt.assert(Some(measuring), covers);
            }
            distances.push((Rational::from(bound.weight as i64), distance));
        }
        let cost = Poly::combination(
            distances.iter().map(|(weight, distance)| (weight.clone(), distance)),
        );
        let part = budget.portion(MINIMIZATION_WORK + 3 * (budget.spent() - before));
        let _ =
            smt::minimize(self.smt, &[given, &[measuring]].concat(), &cost, &part, &mut |smt| {
                point = smt.point().to_vec();
                self.goal.offer(smt.model());
            });
        self.smt.add_clause(&[!measuring]);
        Ok(Ok(point))
    }
}

/// A point to move the domains towards, or a core.
type Guide = Result<Vec<Rational>, Vec<Lit>>;
