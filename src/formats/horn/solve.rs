//! Variables that the top of a conjunction gives a value are replaced by it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::{Formula, Formulas, Node};
use crate::arith::{Constraint, Poly, Var};

/// Each round solves what the last one uncovered. What is left stays in the guard.
const MAX_ROUNDS: usize = 12;
/// A longer value is not copied to all the uses of its variable.
const MAX_TERMS: usize = 6;

/// Values for variables, in terms of those that have none.
#[derive(Default)]
struct Solution {
    values: FxHashMap<Var, Poly>,
    used: FxHashSet<Var>,
}

impl Solution {
    /// Takes a linear equation on, if it has a variable to spare. Those in `kept` go last.
    fn add(&mut self, zero: &Poly, kept: &FxHashSet<Var>) -> Option<()> {
        let zero = zero.substitute(|var| self.values.get(&var))?;
        let equation = Constraint::zero(zero);
        let poly = equation.poly();
        if !poly.is_linear() || poly.terms().len() > MAX_TERMS + 1 || poly.bits() > 256 {
            return None;
        }
        let units = poly.terms().iter().filter(|term| term.1.is_unit());
        let units = units.filter_map(|(monomial, unit)| Some((monomial.as_var()?, unit)));
        let spare = units.filter(|(var, _)| !self.used.contains(var));
        let (var, unit) = spare.max_by_key(|(var, _)| (!kept.contains(var), *var))?;
        let value = Poly::from(var).plus_scaled(&-unit, poly);
        self.used.extend(value.vars());
        self.values.insert(var, value);
        Some(())
    }
}

/// The polynomials that are zero by the conjuncts. A Boolean is only tied to a constant or a Boolean.
fn equations(formulas: &mut Formulas, conjuncts: &[Formula]) -> Vec<Poly> {
    let (mut zeros, mut pairs) = (Vec::new(), FxHashSet::default());
    zeros.extend(conjuncts.iter().filter_map(|&part| formulas.as_bit(!part)));
    for &part in conjuncts {
        match &*formulas.node(part) {
            Node::Atom(atom) if atom.is_equation() && part.positive => {
                zeros.push(atom.poly().clone())
            }
            Node::And(operands) => {
                // Not both, and not neither.
                if let [a, b] = operands[..]
                    && let (Some(first), Some(second)) = (formulas.as_bit(a), formulas.as_bit(b))
                    && pairs.insert((a, b))
                    && pairs.contains(&(!a, !b))
                {
                    zeros.push((&first + &second).plus(-1));
                }
            }
            _ => {}
        }
    }
    zeros
}

/// A conjunction with fewer variables. `observed` is rewritten in terms of those that are left.
pub(super) fn simplified(
    formulas: &mut Formulas,
    mut case: Formula,
    observed: &mut [Poly],
) -> Formula {
    for _ in 0..MAX_ROUNDS {
        let conjuncts = formulas.conjuncts(case);
        let body = conjuncts.iter().filter(|&&part| part.positive && formulas.has_predicate(part));
        let kept: FxHashSet<Var> = body.flat_map(|&part| formulas.node(part).vars()).collect();
        let mut solution = Solution::default();
        for zero in equations(formulas, &conjuncts) {
            solution.add(&zero, &kept);
        }
        let values = solution.values;
        if values.is_empty() {
            break;
        }
        let shown = observed.iter().map(|poly| poly.substitute(|var| values.get(&var)));
        let (Some(shown), Some(next)) =
            (shown.collect::<Option<Vec<_>>>(), formulas.substitute(case, &values))
        else {
            break;
        };
        observed.clone_from_slice(&shown);
        case = next;
    }
    case
}
