//! The clauses about a product: for a value of its variable, and beyond the domain (example 4.3).

use super::domain::Domain;
use crate::arith::{Monomial, Poly, Rational, Var};
use crate::solver::linear::Side;
use crate::solver::sat::Lit;
use crate::solver::smt::Smt;

/// `var - value`.
pub(super) fn excess(var: Var, value: &Rational) -> Poly {
    Poly::from(var).with_constant(-value)
}

/// The exponent of `var` in a product, and the rest of the product.
fn factor(product: &Monomial, var: Var) -> (u32, Poly) {
    let (exponent, rest) = product.split_off(var);
    (exponent, rest.map_or_else(|| Poly::from(1), Poly::from))
}

/// While `active` holds, `var = value` implies `product = value^exponent * rest`.
pub(super) fn add_case(
    smt: &mut Smt,
    product: &Monomial,
    var: Var,
    value: &Rational,
    active: Option<Lit>,
) {
    let (exponent, rest) = factor(product, var);
    let difference = Poly::from(product.clone()).plus_scaled(&-value.pow(exponent), &rest);
    let elsewhere = [excess(var, value), -excess(var, value)].map(|poly| smt.negative(&poly));
    for half in [-&difference, difference] {
        let clause: Vec<Lit> = elsewhere
            .into_iter()
            .chain([smt.non_negative(&half)])
            .chain(active.map(|lit| !lit))
            .collect();
        smt.add_clause(&clause);
    }
}

/// Past the end, `var^exponent` is on one side of the next value's power, and so the product is on
/// one side of that power times the rest, by the rest's sign.
pub(super) fn add_outside(
    smt: &mut Smt,
    product: &Monomial,
    var: Var,
    domain: &Domain,
    side: Side,
) {
    let (exponent, rest) = factor(product, var);
    let outwards = if side == Side::Upper { Rational::ONE } else { Rational::MINUS_ONE };
    let next = if domain.integer { domain.end(side) + &outwards } else { domain.end(side).clone() };
    let even = exponent % 2 == 0;
    if even && (&next * &outwards).is_negative() {
        return;
    }
    let difference = Poly::from(product.clone()).plus_scaled(&-next.pow(exponent), &rest);
    let gain = if even { difference } else { difference.scaled(&outwards) };
    let within = smt.negative(&excess(var, &next).scaled(&outwards));
    for (rest, gain) in [(-&rest, -&gain), (rest, gain)] {
        let clause = [within, smt.negative(&rest), smt.non_negative(&gain)];
        smt.add_clause(&clause);
    }
}
