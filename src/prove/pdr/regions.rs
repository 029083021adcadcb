//! Between excluded cubes and the checker's regions.

use super::cube::Cube;
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::certificate::Region;
use crate::solver::{Literal, Remainder, modulo};

pub(super) fn region<'a>(cubes: impl Iterator<Item = &'a Cube>, arity: usize) -> Region {
    let mut region = Region::default();
    for cube in cubes {
        let mut sides = Vec::new();
        for literal in cube.iter() {
            match literal {
                Literal::Compare(bound) => sides.push(bound.clone()),
                Literal::Remainder(own) => sides.extend(bounds(own, &mut region.quotients, arity)),
            }
        }
        region.excluded.push(sides);
    }
    region
}

/// Remainders share a quotient where they can, which spares the checker a split into cases.
fn bounds(own: &Remainder, quotients: &mut Vec<(Poly, Rational)>, arity: usize) -> Vec<Constraint> {
    let low = modulo(&-own.poly.constant(), &own.modulus);
    let (dividend, low) = match &low + &own.limit <= own.modulus {
        true => (own.poly.clone().with_constant(Rational::ZERO), low),
        false => (own.poly.clone(), Rational::ZERO),
    };
    let quotient = (dividend, own.modulus.clone());
    let at = quotients.iter().position(|known| *known == quotient).unwrap_or_else(|| {
        quotients.push(quotient);
        quotients.len() - 1
    });
    let rest = quotients[at].0.plus_scaled(&-&own.modulus, &Var::new(arity + at).into());
    let high = &low + &own.limit;
    let below = (high < own.modulus).then(|| Constraint::positive(&Poly::from(high) - &rest));
    let above = low.is_positive().then(|| Constraint::non_negative(&rest - &low.into()));
    above.into_iter().chain(below).collect()
}

/// The conjunctions of a region that use quotients only to bound remainders.
pub(super) fn cubes(region: &Region, arity: usize) -> Vec<Cube> {
    let cube = |sides: &Vec<Constraint>| {
        sides
            .iter()
            .flat_map(Constraint::inequalities)
            .map(|side| literal(side, region, arity))
            .collect()
    };
    region.excluded.iter().filter_map(cube).collect()
}

fn literal(bound: Constraint, region: &Region, arity: usize) -> Option<Literal> {
    let Some(var) = bound.vars().find(|var| var.index() >= arity) else {
        return Some(Literal::Compare(bound));
    };
    let (dividend, modulus) = region.quotients.get(var.index() - arity)?;
    let is_plain = dividend.is_integral() && dividend.vars().all(|var| var.index() < arity);
    if !is_plain || !modulus.is_positive() || !modulus.is_integer() {
        return None;
    }
    // The bound is `factor * remainder + offset >= 0`.
    let factor = -(bound.poly().linear_coefficient(var)? / modulus);
    let offset = bound.poly().plus_scaled(&-&factor, &dividend.plus_scaled(&-modulus, &var.into()));
    let root = -(offset.as_constant()? / &factor);
    Some(match factor.is_negative() {
        true => Literal::remainder(dividend, modulus.clone(), &root.floor() + &Rational::ONE),
        false => Literal::remainder(dividend, modulus.clone(), root.ceil()).opposite(),
    })
}
