//! The normal form of a transition. It keeps the relation between states exactly.
//!
//! Certificates refer to guards and choices by position, so this form is part of their format:
//! changing its result needs a new format version.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Transition;
use crate::arith::{Constraint, Poly, Rational, Var};

/// Each round simplifies what the last one uncovered. Stopping early only leaves a longer guard.
const MAX_ROUNDS: usize = 12;

/// A choice that the normal form does without, in terms of the state and the choices that are left.
pub(crate) enum Loss {
    Solved(Var, Poly),
    /// Any value within these bounds will do, and there is one.
    Projected(Var, Vec<Constraint>),
    /// The choices that are left, before and after they got their numbers.
    Renamed(Vec<Var>, Vec<Var>),
}

type Losses<'a> = Option<&'a mut Vec<Loss>>;

impl Transition {
    /// `None` if a polynomial would grow too large. A guard found to be false is just `false`.
    pub fn normalized(self, width: usize) -> Option<Transition> {
        self.normalized_with(width, None)
    }

    /// The same, with a record of what becomes of the choices, in that order.
    pub fn normalized_with(mut self, width: usize, mut losses: Losses) -> Option<Transition> {
        for _ in 0..MAX_ROUNDS {
            self.solve_equations(width, losses.as_deref_mut())?;
            let new_equation = merge_parallel(&mut self.guard);
            if self.is_blocked() {
                (self.guard, self.updates) = (vec![Constraint::truth(false)], Vec::new());
                break;
            }
            if !self.eliminate_choices(width, losses.as_deref_mut()) && !new_equation {
                break;
            }
        }
        self.updates.retain(|(var, value)| value.as_var() != Some(*var));
        self.updates.sort_by_key(|update| update.0);
        Some(self.with_dense_choices(width, losses))
    }

    /// Solves equations for choices, and propagates the constants that state variables must equal.
    fn solve_equations(&mut self, width: usize, losses: Losses) -> Option<()> {
        let mut solution = Solution::default();
        let mut rest = Vec::with_capacity(self.guard.len());
        let mut fixed = Vec::new();
        let (mut equations, inequalities): (Vec<Constraint>, Vec<Constraint>) =
            std::mem::take(&mut self.guard).into_iter().partition(Constraint::is_equation);
        for _ in 0..MAX_ROUNDS {
            let known = solution.values.len();
            for equation in std::mem::take(&mut equations) {
                let equation = solution.apply(equation)?;
                match solvable(&equation, width) {
                    Some((var, value)) => {
                        fixed.extend((var.index() < width).then_some(equation));
                        solution.add(var, value)?;
                    }
                    None => equations.push(equation),
                }
            }
            if solution.values.len() == known {
                break;
            }
        }
        for constraint in equations.into_iter().chain(inequalities) {
            rest.push(solution.apply(constraint)?);
        }
        rest.append(&mut fixed);
        self.guard = rest;
        if !solution.values.is_empty() {
            for (var, value) in &mut self.updates {
                *value = value.substitute(|other| solution.values.get(&other))?;
                if solution.values.get(var) == Some(value) {
                    *value = (*var).into();
                }
            }
        }
        if let Some(losses) = losses {
            let solved = solution.values.into_iter().filter(|entry| entry.0.index() >= width);
            losses.extend(solved.map(|(var, value)| Loss::Solved(var, value)));
        }
        Some(())
    }

    /// Projects away choices that only inequalities mention, where that is exact over the integers
    /// and does not lengthen the guard. Returns whether there was one.
    fn eliminate_choices(&mut self, width: usize, mut losses: Losses) -> bool {
        let is_choice = |var: &Var| var.index() >= width;
        let mut pinned: FxHashSet<Var> =
            self.updates.iter().flat_map(|update| update.1.vars()).filter(is_choice).collect();
        let mut bounds: std::collections::BTreeMap<Var, [Vec<(usize, Rational)>; 2]> =
            Default::default();
        for (at, constraint) in self.guard.iter().enumerate() {
            for (monomial, coefficient) in constraint.poly().terms() {
                match monomial.as_var().filter(|_| !constraint.is_equation()) {
                    Some(var) if is_choice(&var) => {
                        let side = usize::from(coefficient.is_negative());
                        bounds.entry(var).or_default()[side].push((at, coefficient.abs()));
                    }
                    _ => pinned.extend(monomial.vars().filter(is_choice)),
                }
            }
        }
        let mut consumed = vec![false; self.guard.len()];
        let mut sums: Vec<Constraint> = Vec::new();
        for (var, [lower, upper]) in &bounds {
            let unit = |side: &[(usize, Rational)]| side.iter().all(|bound| bound.1.is_one());
            let all = || lower.iter().chain(upper).map(|bound| bound.0);
            if pinned.contains(var)
                || !(unit(lower) || unit(upper))
                || lower.len() * upper.len() > lower.len() + upper.len()
                || all().any(|at| consumed[at])
            {
                continue;
            }
            all().for_each(|at| consumed[at] = true);
            if let Some(losses) = &mut losses {
                losses
                    .push(Loss::Projected(*var, all().map(|at| self.guard[at].clone()).collect()));
            }
            for ((low, a), (high, b)) in
                lower.iter().flat_map(|l| upper.iter().map(move |u| (l, u)))
            {
                let parts =
                    [(b.clone(), self.guard[*low].poly()), (a.clone(), self.guard[*high].poly())];
                sums.push(Constraint::non_negative(Poly::combination(parts)));
            }
        }
        let mut gone = consumed.iter();
        self.guard.retain(|_| gone.next() == Some(&false));
        self.guard.append(&mut sums);
        consumed.contains(&true)
    }

    /// Numbers the choices in the order in which the updates, and then the guard, use them.
    fn with_dense_choices(mut self, width: usize, losses: Losses) -> Transition {
        let mut numbers: FxHashMap<Var, Var> = FxHashMap::default();
        let values = self.updates.iter().map(|update| &update.1);
        for var in values.chain(self.guard.iter().map(Constraint::poly)).flat_map(Poly::vars) {
            if var.index() >= width {
                let next = Var::new(width + numbers.len());
                numbers.entry(var).or_insert(next);
            }
        }
        self.choices = numbers.len();
        if let Some(losses) = losses {
            let (old, new) = numbers.iter().map(|(&old, &new)| (old, new)).unzip();
            losses.push(Loss::Renamed(old, new));
        }
        if numbers.iter().any(|(old, new)| old != new) {
            self = self.rename(|var| numbers.get(&var).copied().unwrap_or(var));
        }
        self.guard.sort();
        self
    }
}

/// The last choice with a unit coefficient, or the only variable, and its value.
fn solvable(equation: &Constraint, width: usize) -> Option<(Var, Poly)> {
    let poly = equation.poly();
    let eligible = |var: &Var| var.index() >= width || poly.terms().len() == 1;
    let mut candidates =
        poly.terms().iter().rev().filter_map(|term| term.0.as_var()).filter(eligible);
    let (var, unit) = candidates
        .find_map(|var| Some((var, poly.linear_coefficient(var).filter(|c| c.is_unit())?)))?;
    equation.is_equation().then(|| (var, Poly::from(var).plus_scaled(&-unit, poly)))
}

/// Values for variables, in terms of those that have none.
#[derive(Default)]
struct Solution {
    values: FxHashMap<Var, Poly>,
    /// For each variable, the solved ones whose values may mention it.
    users: FxHashMap<Var, Vec<Var>>,
}

impl Solution {
    fn apply(&self, constraint: Constraint) -> Option<Constraint> {
        if constraint.vars().any(|var| self.values.contains_key(&var)) {
            return constraint.substitute(|var| self.values.get(&var));
        }
        Some(constraint)
    }

    fn add(&mut self, var: Var, value: Poly) -> Option<()> {
        let mut users = self.users.remove(&var).unwrap_or_default();
        users.sort_unstable();
        users.dedup();
        for user in &users {
            let old = self.values.get_mut(user)?;
            *old = old.replace(var, &value)?;
        }
        users.push(var);
        value.vars().for_each(|other| self.users.entry(other).or_default().extend(&users));
        self.values.insert(var, value);
        Some(())
    }
}

/// Keeps the tightest bounds on each form. Returns whether two of them met in a new equation.
pub(crate) fn merge_parallel(guard: &mut Vec<Constraint>) -> bool {
    guard.retain(|constraint| !constraint.is_true());
    if guard.len() < 2 || guard.iter().any(Constraint::is_false) {
        return false;
    }
    // Each entry is a form with a positive leading coefficient, its bounds, and if it is an equation.
    let mut ranges: Vec<(Poly, Option<Rational>, Option<Rational>, bool)> = Vec::new();
    for constraint in guard.drain(..) {
        let (poly, equation) = (constraint.poly(), constraint.is_equation());
        let form = poly.clone().with_constant(Rational::ZERO);
        ranges.push(match poly.terms()[0].1.is_positive() {
            true => (form, Some(-poly.constant()), equation.then(|| -poly.constant()), equation),
            false => (-form, None, Some(poly.constant().clone()), false),
        });
    }
    ranges.sort_by(|a, b| a.0.cmp(&b.0));
    let mut new_equation = false;
    for group in ranges.chunk_by(|a, b| a.0 == b.0) {
        let low = group.iter().filter_map(|range| range.1.as_ref()).max();
        let high = group.iter().filter_map(|range| range.2.as_ref()).min();
        let above = |bound: &Rational| group[0].0.clone().with_constant(-bound);
        match (low, high) {
            (Some(low), Some(high)) if low > high => guard.push(Constraint::truth(false)),
            (Some(low), Some(high)) if low == high => {
                new_equation |= !group.iter().any(|range| range.3);
                guard.push(Constraint::zero(above(low)));
            }
            _ => {
                let sides = low.map(above).into_iter().chain(high.map(|high| -above(high)));
                guard.extend(sides.map(Constraint::non_negative));
            }
        }
    }
    new_equation
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::program::Location;

    /// The steps between small states of one variable. Choices are bounded by the guard.
    fn steps(transition: &Transition) -> BTreeSet<(i64, Rational)> {
        let mut steps = BTreeSet::new();
        for (x, code) in (-3..=3).flat_map(|x| (0..7 * 7 * 7).map(move |code| (x, code))) {
            let point = [x, code % 7 - 3, code / 7 % 7 - 3, code / 49 - 3].map(Rational::from);
            if transition.guard.iter().all(|constraint| constraint.holds_at(&point)) {
                steps.insert((x, transition.after(&Var(0).into()).unwrap().evaluate(&point)));
            }
        }
        steps
    }

    #[test]
    fn the_normal_form_has_the_same_steps() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..400 {
            let mut poly = || {
                let start = Poly::from(random.i64(-3..=3));
                (0..random.usize(1..4)).fold(start, |sum, _| {
                    sum.plus_scaled(&random.i64(-2..=2).into(), &Var(random.u32(..4)).into())
                })
            };
            let mut raw = Transition::skip(Location(1), Location(1));
            raw.updates = vec![(Var(0), poly())];
            raw.guard = (0..3).map(|_| Constraint::non_negative(poly())).collect();
            raw.guard.push(Constraint::zero(poly()));
            raw.guard.truncate(random.usize(2..6));
            for choice in (1..4).map(|index| Poly::from(Var(index))) {
                raw.guard
                    .extend([-&choice, choice].map(|side| Constraint::non_negative(side.plus(3))));
            }
            assert_eq!(steps(&raw.clone().normalized(1).unwrap()), steps(&raw), "{raw:?}");
        }
    }
}
