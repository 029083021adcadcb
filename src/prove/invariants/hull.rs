//! The affine hull of two sets of equations (Karr, "Affine relationships among variables of a program").

use crate::arith::{Constraint, Poly, Rational};

/// A basis of the equations that follow from each of the two sets.
pub(super) fn common_equations(left: &[Constraint], right: &[Constraint]) -> Vec<Constraint> {
    // Zassenhaus's method: each row is a residue, and the part of it that comes from `left`.
    let mut basis: Vec<(Poly, Poly)> = Vec::new();
    let mut common = Vec::new();
    let rows = |side: &[Constraint], own: bool| -> Vec<(Poly, Poly)> {
        let equations = side.iter().filter(|c| c.is_equation());
        equations
            .map(|c| (c.poly().clone(), if own { c.poly().clone() } else { Poly::ZERO }))
            .collect()
    };
    for (mut residue, mut part) in rows(right, false).into_iter().chain(rows(left, true)) {
        for (pivot, pivot_part) in &basis {
            let factor: Option<Rational> = match pivot.terms().last() {
                Some((monomial, weight)) => {
                    residue.coefficient(monomial).map(|found| -(found / weight))
                }
                None => Some(-(residue.constant() / pivot.constant())),
            };
            if let Some(factor) = factor {
                (residue, part) =
                    (residue.plus_scaled(&factor, pivot), part.plus_scaled(&factor, pivot_part));
            }
        }
        if !residue.is_zero() {
            basis.push((residue, part));
        } else if !part.is_zero() {
            common.push(Constraint::zero(part));
        }
    }
    common
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_points_give_their_line() {
        let parse = |texts: [&str; 2]| texts.map(|text| text.parse::<Constraint>().unwrap());
        let common = common_equations(
            &parse(["v0 == 0", "v1 - 1 == 0"]),
            &parse(["v0 - 1 == 0", "v1 - 3 == 0"]),
        );
        assert_eq!(common, ["2*v0 - v1 + 1 == 0".parse().unwrap()]);
    }
}
