//! The axioms of multiplication (figure 3), for the products that an abstract model gets wrong.
//!
//! Most are one fact at different points: `(x - a) * (y - b)` has the sign that its factors give it.
//! At (0, 0) that is the sign and zero axioms, at (±1, 0) neutrality and proportionality, and at
//! the model's own values the tangent plane.

use std::collections::BTreeMap;

use super::refinement::{Product, Refinement};
use crate::arith::{Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::solver::linear::Side;
use crate::solver::smt::Smt;

/// Each wrong product is compared with this many others at most.
const MAX_PARTNERS: usize = 12;
/// More lemmas than this in one round mostly say the same.
const MAX_LEMMAS: usize = 60;
const MAX_PIVOTS: usize = 4;
const LEMMA_WORK: usize = 200;
/// A tangent point is rounded to each of these many binary places, until one still cuts.
const PRECISIONS: [u32; 9] = [0, 1, 2, 4, 8, 16, 32, 64, 128];

/// The simple functions: `(p * pivot + offset) / q`, by `[p, q]`.
const SLOPES: [[i64; 2]; 3] = [[1, 1], [2, 1], [1, 2]];
const OFFSETS: [i64; 3] = [0, 1, -1];

/// A disjunction of `poly > 0` (true) and `poly >= 0` (false).
type Clause = Vec<(Poly, bool)>;

/// The violated lemmas that have been found for one abstract model.
struct Round<'a> {
    smt: &'a Smt,
    clauses: Vec<Clause>,
    /// Added to each clause: the ways in which the product at hand may not be one.
    escapes: Clause,
}

fn sign(value: &Rational) -> Rational {
    if value.is_negative() { Rational::MINUS_ONE } else { Rational::ONE }
}

impl Round<'_> {
    fn value(&self, poly: &Poly) -> Rational {
        self.smt.abstract_value(poly)
    }

    fn is_wrong(&self, product: &Product) -> bool {
        self.value(&product.whole)
            != &self.value(&product.factors[0]) * &self.value(&product.factors[1])
    }

    /// Keeps a valid clause if the model violates it, and says so.
    fn offer(&mut self, clause: Clause) -> bool {
        let holds = |(poly, strict): &(Poly, bool)| {
            if *strict { self.value(poly).is_positive() } else { !self.value(poly).is_negative() }
        };
        let violated = !clause.iter().any(holds);
        self.clauses.extend(violated.then(|| [clause, self.escapes.clone()].concat()));
        violated
    }

    /// `product = left * right` has the sign that the factors have in the model.
    fn signs(&mut self, product: Poly, [left, right]: [Poly; 2]) -> bool {
        let values = [self.value(&left), self.value(&right)];
        // A factor that is 0 may count as either sign, and takes the one that the product denies.
        let wanted = -sign(&self.value(&product));
        let [s, t] = match &values {
            [zero, other] if zero.is_zero() => [&wanted * &sign(other), sign(other)],
            [other, zero] if zero.is_zero() => [sign(other), &wanted * &sign(other)],
            _ => values.each_ref().map(sign),
        };
        let (product, left, right) =
            (product.scaled(&(&s * &t)), left.scaled(&s), right.scaled(&t));
        if left == right && self.offer(vec![(product.clone(), false)]) {
            return true;
        }
        [false, true].into_iter().any(|strict| {
            self.offer(vec![(-&left, !strict), (-&right, !strict), (product.clone(), strict)])
        })
    }

    fn plane(
        &mut self,
        Product { whole, factors: [x, y] }: &Product,
        a: &Rational,
        b: &Rational,
    ) -> bool {
        let shifted = whole.plus_scaled(&-b, x).plus_scaled(&-a, y).with_constant(a * b);
        // No integer lies between a and a + 1, so that chord needs no premise.
        let adjacent = x == y
            && (b - a).is_unit()
            && a.is_integer()
            && x.vars().all(|var| self.smt.is_integer(var));
        adjacent && self.offer(vec![(shifted.clone(), false)])
            || self.signs(shifted, [x.clone().with_constant(-a), y.clone().with_constant(-b)])
    }

    /// The planes at 0, at ±1, and at the factors' bounds: there are only so many.
    fn basic(&mut self, product: &Product) -> bool {
        let anchors = |factor: &Poly| {
            let bounds = factor.as_var().into_iter().flat_map(|var| {
                [Side::Lower, Side::Upper].map(|side| self.smt.permanent_bound(var, side))
            });
            [Rational::ZERO]
                .into_iter()
                .chain(bounds.flatten())
                .chain([sign(&self.value(factor))])
                .collect::<Vec<_>>()
        };
        let [xs, ys] = product.factors.each_ref().map(anchors);
        xs.iter().any(|a| ys.iter().any(|b| self.plane(product, a, b)))
    }

    /// Order, where the products share a factor, and else monotonicity.
    fn compare(&mut self, first: &Product, second: &Product) -> bool {
        for (ours, theirs) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            if first.factors[ours] == second.factors[theirs] {
                let (shared, x, y) =
                    (&first.factors[ours], &first.factors[1 - ours], &second.factors[1 - theirs]);
                return self.signs(&first.whole - &second.whole, [shared.clone(), x - y])
                    || self.signs(&first.whole + &second.whole, [shared.clone(), x + y]);
            }
        }
        let sizes = |product: &Product| {
            let signs = product.factors.each_ref().map(|factor| sign(&self.value(factor)));
            let [x, y] = [0, 1].map(|at| product.factors[at].clone().scaled(&signs[at]));
            [x, y, product.whole.clone().scaled(&(&signs[0] * &signs[1]))]
        };
        let (first, second) = (sizes(first), sizes(second));
        let mut ways = [(&first, &second), (&second, &first)]
            .into_iter()
            .flat_map(|pair| [(pair, 0), (pair, 1)]);
        ways.any(|(([x, y, small], large), turn)| {
            let (u, v, gain) = (&large[turn], &large[1 - turn], &large[2] - small);
            let weak =
                vec![(-x, true), (-y, true), (x - u, true), (y - v, true), (gain.clone(), false)];
            self.offer(weak)
                || self.offer(vec![
                    (-x, true),
                    (-y, false),
                    (x - u, false),
                    (y - v, true),
                    (gain, true),
                ])
        })
    }

    /// With one factor at 0 or ±1, the violated plane that is nearest to the origin in the other.
    /// It covers all that lies farther out, where the next models would otherwise drift.
    fn widest(&mut self, product: &Product) -> bool {
        let values = product.factors.each_ref().map(|factor| self.value(factor));
        let mut found = false;
        for (moved, fixed) in [(0, 1), (1, 0)] {
            let level = |b: &Rational| {
                let distance = Some(&values[fixed] - b).filter(|distance| !distance.is_zero())?;
                Some(&(&self.value(&product.whole) - &(b * &values[moved])) / &distance)
            };
            let anchors = [Rational::ZERO, sign(&values[fixed])];
            let points: Vec<(Rational, Rational)> =
                anchors.into_iter().filter_map(|b| Some((level(&b)?, b))).collect();
            found |= points.into_iter().any(|(level, b)| {
                // The plane at `level` is just met, so the first violated one is a step from there.
                let a = if level < values[moved] {
                    &level.floor() + &Rational::ONE
                } else {
                    &level.ceil() - &Rational::ONE
                };
                a.abs() <= values[moved].abs()
                    && if moved == 0 {
                        self.plane(product, &a, &b)
                    } else {
                        self.plane(product, &b, &a)
                    }
            });
        }
        found
    }

    /// Takes the products of a sum as one, where a factor of each is a simple function of `pivot`:
    /// if `y = 2 * pivot + 1`, then `x * y - x` is `2 * x` times the pivot.
    fn merged(&mut self, sum: &[(&Rational, &Product)], pivot: &Poly) -> bool {
        let (mut whole, mut cofactor, mut escapes, mut parts) =
            (Poly::ZERO, Poly::ZERO, Vec::new(), 0);
        for &(weight, product) in sum {
            let shared = product
                .factors
                .iter()
                .position(|factor| factor == pivot)
                .map(|at| (at, Rational::ONE, Rational::ZERO));
            let related = || {
                let ways = OFFSETS.into_iter().flat_map(|offset| {
                    SLOPES
                        .into_iter()
                        .flat_map(move |slope| [(1, slope, offset), (0, slope, offset)])
                });
                let mut ways = ways.map(|(at, [p, q], offset)| {
                    (at, &Rational::from(p) / &q.into(), &Rational::from(offset) / &q.into())
                });
                ways.find(|(at, slope, offset)| {
                    self.value(&product.factors[*at])
                        == offset.plus_product(slope, &self.value(pivot))
                })
            };
            let Some((at, slope, offset)) = shared.or_else(related) else { continue };
            let gap = product.factors[at].plus_scaled(&-&slope, pivot).with_constant(-&offset);
            escapes.extend(
                [(-&gap, true), (gap, true)].into_iter().filter(|escape| !escape.0.is_zero()),
            );
            whole = whole.plus_scaled(
                weight,
                &product.whole.plus_scaled(&-offset, &product.factors[1 - at]),
            );
            cofactor = cofactor.plus_scaled(&(weight * &slope), &product.factors[1 - at]);
            parts += 1;
        }
        let product = Product { whole, factors: [cofactor, pivot.clone()] };
        self.escapes = escapes;
        let found =
            parts > 1 && self.is_wrong(&product) && (self.basic(&product) || self.widest(&product));
        self.escapes.clear();
        found
    }

    fn tangent(&mut self, product: &Product) {
        let [a, b] = product.factors.each_ref().map(|factor| self.value(factor));
        let square = product.factors[0] == product.factors[1];
        for step in PRECISIONS.map(|places| Rational::from(2).pow(places).recip()) {
            let around = |value: &Rational| {
                [(value / &step).floor(), &(value / &step).floor() + &Rational::ONE]
                    .map(|steps| &steps * &step)
            };
            let (xs, ys) = (around(&a), around(&b));
            let corners = if square {
                [(0, 1), (0, 0), (1, 1), (1, 0)]
            } else {
                [(0, 0), (0, 1), (1, 0), (1, 1)]
            };
            // A plane through an axis covers a whole strip.
            let zero = Rational::ZERO;
            let strips = xs
                .iter()
                .map(|x| (x, &zero))
                .chain(ys.iter().map(|y| (&zero, y)))
                .filter(|_| !square);
            if strips
                .chain(corners.map(|(i, j)| (&xs[i], &ys[j])))
                .any(|(x, y)| self.plane(product, x, y))
            {
                return;
            }
        }
        self.plane(product, &a, &b);
    }
}

impl Refinement {
    /// Adds lemmas that the solver's current point violates, from the most general kind that has one.
    /// Only the products under these atoms matter.
    pub(super) fn rule_out(
        &mut self,
        smt: &mut Smt,
        atoms: &[(Poly, bool)],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let mut round = Round { smt, clauses: Vec::new(), escapes: Vec::new() };
        let mut random = self.random.take().unwrap_or_else(|| fastrand::Rng::with_seed(1));
        let broken = |(poly, strict): &&(Poly, bool)| {
            let value = poly.evaluate(round.smt.point());
            value.is_negative() || *strict && value.is_zero()
        };
        let mut broken: Vec<&Poly> = atoms
            .iter()
            .filter(|atom| !atom.0.is_linear())
            .filter(broken)
            .map(|atom| &atom.0)
            .collect();
        random.shuffle(&mut broken);
        let mut wrong = self.under(broken.iter().copied());
        wrong.retain(|product| round.is_wrong(product));
        if wrong.is_empty() {
            wrong = self.products.iter().filter(|product| round.is_wrong(product)).collect();
        }
        let mut work = 10 * atoms.len() + 300 * wrong.len();
        wrong.iter().for_each(|product| _ = round.basic(product));
        if round.clauses.is_empty() {
            for atom in broken.into_iter().take(MAX_LEMMAS) {
                let sum: Vec<_> = atom
                    .terms()
                    .iter()
                    .filter_map(|(monomial, weight)| {
                        Some((weight, &self.products[*self.known.get(monomial)?]))
                    })
                    .collect();
                let pivots = sum
                    .iter()
                    .filter(|part| round.is_wrong(part.1))
                    .flat_map(|part| &part.1.factors);
                for pivot in random.choose_multiple(pivots, MAX_PIVOTS) {
                    work += 400 * sum.len();
                    round.merged(&sum, pivot);
                }
            }
            let mut by_factor: BTreeMap<&Poly, Vec<&Product>> = BTreeMap::new();
            for product in self.under(atoms.iter().map(|atom| &atom.0)) {
                product
                    .factors
                    .iter()
                    .for_each(|factor| by_factor.entry(factor).or_default().push(product));
            }
            for product in wrong.into_iter().take(MAX_LEMMAS) {
                let relatives = product
                    .factors
                    .iter()
                    .filter_map(|factor| by_factor.get(factor))
                    .flatten()
                    .copied();
                let mut partners = random.choose_multiple(relatives, MAX_PARTNERS);
                partners.extend(random.choose_multiple(&self.products, MAX_PARTNERS / 4));
                work += 150 * partners.len() + 500;
                let compared = partners
                    .iter()
                    .any(|other| other.whole != product.whole && round.compare(product, other));
                // Tangents are added now and then in any case: the others alone may never end.
                if !(round.widest(product) || compared) || random.u8(..8) == 0 {
                    round.tangent(product);
                }
            }
        }
        self.random = Some(random);
        let clauses = round.clauses;
        // So far it was all evaluation at the point, and long numbers make that dear.
        work = work.saturating_mul(1 + smt.longest_value() / 16);
        for clause in &clauses {
            let lits: Vec<_> = clause
                .iter()
                .map(
                    |(poly, strict)| {
                        if *strict { smt.negative(&-poly) } else { smt.non_negative(poly) }
                    },
                )
                .collect();
            smt.add_clause(&lits);
            work +=
                LEMMA_WORK * clause.iter().map(|atom| atom.0.constant().cost()).max().unwrap_or(1);
        }
        budget.spend(work).map(|()| !clauses.is_empty())
    }
}
