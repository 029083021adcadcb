//! The search for a real model along lines (figure 2): with one factor of each product kept at its
//! value, the atoms that the abstract model relies on are linear.

use std::collections::BTreeSet;

use crate::arith::{Monomial, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::solver::sat::Answer;
use crate::solver::smt::Smt;

/// What the search may take for each atom.
const WORK_PER_ATOM: u64 = 3_000;
const LEAST_WORK: u64 = 30_000;

/// The atoms, each `poly > 0` (true) or `poly >= 0` (false), on lines through a point. Also
/// returns the work that searching them is worth.
pub(crate) fn along_lines(
    owner: &Smt,
    point: &[Rational],
    atoms: &[(Poly, bool)],
    budget: &Budget,
) -> Result<(Smt, u64), Stop> {
    let mut smt = Smt::default();
    (0..point.len())
        .for_each(|index| _ = smt.arithmetic().new_var(owner.is_integer(Var::new(index))));
    for (poly, strict) in atoms {
        let lit = if *strict { smt.negative(&-poly) } else { smt.non_negative(poly) };
        smt.add_clause(&[lit]);
    }
    let products: BTreeSet<&Monomial> = atoms.iter().flat_map(|atom| atom.0.products()).collect();
    for &product in &products {
        let keep = |smt: &mut Smt, var: Var| {
            smt.terms.zero(Poly::from(var).with_constant(-&point[var.index()]))
        };
        // Either no variable moves, or one that is not raised to a power.
        let movers = product.factors().filter(|factor| factor.1 == 1).map(|factor| Some(factor.0));
        let mut ways = Vec::new();
        for mover in movers.chain(product.factors().all(|factor| factor.1 > 1).then_some(None)) {
            let kept = || product.factors().filter(|factor| Some(factor.0) != mover);
            let slope = kept().fold(Rational::ONE, |slope, (var, exponent)| {
                &slope * &point[var.index()].pow(exponent)
            });
            let line = Poly::from(product.clone())
                .plus_scaled(&-slope, &mover.map_or_else(|| Poly::from(1), Poly::from));
            let mut parts: Vec<_> = kept().map(|factor| keep(&mut smt, factor.0)).collect();
            parts.push(smt.terms.zero(line));
            ways.push(smt.terms.and(parts));
        }
        let some = smt.terms.or(ways);
        smt.assert(None, some);
    }
    budget.spend(60 * atoms.len() + 400 * products.len() + point.len())?;
    Ok((smt, LEAST_WORK + WORK_PER_ATOM * atoms.len() as u64))
}

pub(super) fn search(
    abstraction: &Smt,
    atoms: &[(Poly, bool)],
    budget: &Budget,
) -> Result<Option<Vec<Rational>>, Stop> {
    let (mut smt, work) = along_lines(abstraction, abstraction.point(), atoms, budget)?;
    let answer = budget.attempt(work, |part| smt.check(&[], part))?;
    Ok((answer == Some(Answer::Sat)).then(|| smt.point().to_vec()))
}
