//! Model-based projection for real arithmetic: the one case of Loos and Weispfenning's elimination
//! that a given point is in.

use rustc_hash::FxHashSet;

use crate::arith::{Poly, Rational, Var};
use crate::budget::{Budget, Stop};

/// The work charged for each term of an inequality that is written.
const TERM_WORK: usize = 12;

/// `poly > 0` if it is strict, and otherwise `poly >= 0`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Inequality {
    pub poly: Poly,
    pub strict: bool,
}

impl Inequality {
    /// With coprime coefficients, so that equal inequalities look equal.
    pub fn new(poly: Poly, strict: bool) -> Inequality {
        let content = poly.content();
        let poly = if content.is_zero() { poly } else { poly.scaled(&content.recip()) };
        Inequality { poly, strict }
    }

    pub fn opposite(&self) -> Inequality {
        Inequality { poly: -&self.poly, strict: !self.strict }
    }

    pub fn accepts(&self, value: &Rational) -> bool {
        if self.strict { value.is_positive() } else { !value.is_negative() }
    }
}

/// Inequalities without the variables. They hold at the point, as the given linear ones must, and
/// each of their solutions extends to one of those. All points together give finitely many results.
pub(crate) fn project_reals(
    mut all: Vec<Inequality>,
    vars: impl IntoIterator<Item = Var>,
    point: &[Rational],
    budget: &Budget,
) -> Result<Vec<Inequality>, Stop> {
    for var in vars {
        budget.spend(1 + all.len())?;
        let own: Vec<Inequality> = all.extract_if(.., |own| own.poly.mentions(var)).collect();
        let slope =
            |own: &Inequality| own.poly.linear_coefficient(var).cloned().unwrap_or_default();
        let rising = own.iter().filter(|own| slope(own).is_positive()).count();
        let is_near = |other: &Inequality| slope(other).is_positive() == (2 * rising <= own.len());
        let known: FxHashSet<&Poly> = own.iter().map(|own| &own.poly).collect();
        // Of equally tight bounds, a strict one implies the others, and an equation loses nothing.
        let tightness = |own: &&Inequality| {
            let distance = &own.poly.evaluate(point) / &slope(own).abs();
            (distance, !own.strict, !known.contains(&-&own.poly))
        };
        let Some(tightest) = own.iter().filter(|own| is_near(own)).min_by_key(tightness) else {
            continue;
        };
        for other in &own {
            let poly = other.poly.plus_scaled(&-(&slope(other) / &slope(tightest)), &tightest.poly);
            budget.spend(TERM_WORK * poly.terms().iter().map(|t| t.1.cost()).sum::<usize>())?;
            let strict = match is_near(other) {
                true => other.strict && !tightest.strict,
                false => other.strict || tightest.strict,
            };
            if poly.as_constant().is_none() {
                all.push(Inequality::new(poly, strict));
            }
        }
    }
    Ok(all)
}
