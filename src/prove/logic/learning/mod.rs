//! Refutations of claims with many excluded conjunctions, by conflict-driven search over the simplex.
//!
//! The search keeps how it derived each lemma, and `script` writes out those that the last conflict
//! rests on. Integers need no rule of their own: `branching` only adds atoms. A product counts as a
//! variable.

mod atoms;
mod branching;
mod derivation;
mod script;
mod search;

use crate::budget::{Budget, Stop};
use crate::certificate::{Claim, Refutation};

/// A refutation, and the positions of the hypotheses that it uses. `None` if the claim is false once
/// its products are taken for variables.
pub(in crate::prove) fn refute_by_learning(
    claim: &Claim,
    budget: &Budget,
) -> Result<Option<(Refutation, Vec<usize>)>, Stop> {
    let hypotheses = claim.hypotheses();
    let mut search = search::Search::new(&hypotheses, claim.excluded);
    Ok(search.run(budget)?.then(|| script::write(&search, hypotheses.len())))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{Constraint, Poly, Rational, Var};
    use crate::certificate::Premises;
    use crate::program::Location;

    /// Whether there is a refutation. The checker must accept it.
    fn is_refuted(constraints: &[Constraint], excluded: &[Vec<Constraint>]) -> bool {
        let premises = Premises { constraints, location: Location::START, facts: &[] };
        let claim = Claim { premises, goal: None, excluded };
        let found = refute_by_learning(&claim, &Budget::unlimited().portion(20_000_000));
        let found = found.unwrap_or_else(|_| panic!("{constraints:?} {excluded:?}"));
        found.inspect(|own| assert!(own.0.refutes(&claim), "{constraints:?}")).is_some()
    }

    fn constraints(texts: &[&str]) -> Vec<Constraint> {
        texts.iter().map(|text| text.parse().unwrap()).collect()
    }

    #[test]
    fn exactly_the_claims_without_a_point_are_refuted() {
        let (mut random, mut refuted) = (fastrand::Rng::with_seed(3), 0);
        for _ in 0..400 {
            let count = random.usize(..30);
            let mut poly = || {
                (0..random.usize(..4)).fold(Poly::from(random.i64(-4..=4)), |sum, _| {
                    sum.plus_scaled(&random.i64(-4..=4).into(), &Var(random.u32(..3)).into())
                })
            };
            let ends = (0..3).map(|var| Poly::from(Var(var))).flat_map(|var| [-&var, var]);
            let mut known: Vec<_> = ends.map(|end| Constraint::non_negative(end.plus(3))).collect();
            known.extend((count % 3 == 0).then(|| Constraint::zero(poly())));
            let cube =
                |at: usize| (0..2 + at % 3).map(|_| Constraint::non_negative(poly())).collect();
            let excluded: Vec<Vec<Constraint>> = (0..count).map(cube).collect();
            let has_point = (0..343).any(|code| {
                let point = [code % 7 - 3, code / 7 % 7 - 3, code / 49 - 3].map(Rational::from);
                let holds = |all: &Vec<Constraint>| all.iter().all(|side| side.holds_at(&point));
                holds(&known) && !excluded.iter().any(holds)
            });
            assert_eq!(is_refuted(&known, &excluded), !has_point, "{known:?} {excluded:?}");
            refuted += usize::from(!has_point);
        }
        assert!((100..350).contains(&refuted), "{refuted}");
    }

    #[test]
    fn unbounded_problems_need_more_than_branching_on_variables() {
        let parity = ["v0 - 2*v1 >= 0", "-v0 + 2*v1 >= 0", "v0 - 2*v2 - 1 == 0"];
        let remainders = ["v0 - 6*v1 == 0", "v0 - 3*v2 - 1 >= 0", "-v0 + 3*v2 + 2 >= 0"];
        let prism = ["3*v0 - 3*v1 - v2 - 1 >= 0", "-3*v0 + 3*v1 - v2 + 2 >= 0", "v2 >= 0"];
        let sum = [
            "v0 - 5*v2 - 1 >= 0",
            "-v0 + 5*v2 + 2 >= 0",
            "v1 - 5*v3 - 1 >= 0",
            "-v1 + 5*v3 + 2 >= 0",
            "v0 + v1 - 5*v4 == 0",
        ];
        let ends = ["v0 + 2147483648 >= 0", "-v0 + 2147483647 >= 0", "-v1 + 2147483647 >= 0"];
        for texts in [&parity[..], &remainders, &prism, &sum] {
            assert!(is_refuted(&constraints(texts), &[]), "{texts:?}");
            assert!(is_refuted(&constraints(&[texts, &ends].concat()), &[]), "{texts:?}");
            assert!(!is_refuted(&constraints(&texts[1..]), &[]), "{texts:?}");
        }
    }

    #[test]
    fn claims_about_remainders_of_unbounded_numbers_are_decided() {
        let (mut random, mut refuted) = (fastrand::Rng::with_seed(4), 0);
        for _ in 0..150 {
            let (mut known, mut remainders) = (Vec::new(), Vec::new());
            for quotient in 2..6 {
                let divisor = [2, 3, 4, 6, 12][random.usize(..5)];
                let dividend = (0..2).fold(Poly::from(random.i64(0..5)), |sum, var| {
                    sum.plus_scaled(&random.i64(-3..=3).into(), &Var(var).into())
                });
                let rest = dividend.plus_scaled(&(-divisor).into(), &Var(quotient).into());
                known.extend(
                    [rest.clone(), (-&rest).plus(divisor - 1)].map(Constraint::non_negative),
                );
                remainders.push((dividend, divisor, rest));
            }
            let count = random.usize(3..12);
            let mut side = || {
                let (_, divisor, rest) = &remainders[random.usize(..4)];
                let above = Constraint::non_negative(rest.clone().plus(-random.i64(1..*divisor)));
                if random.bool() { above } else { above.opposite() }
            };
            let excluded: Vec<_> = (0..count).map(|_| vec![side(), side()]).collect();
            let has_point = (0..144).any(|code| {
                let mut point = vec![Rational::from(code % 12), Rational::from(code / 12)];
                for (dividend, divisor, _) in &remainders {
                    point.push(dividend.evaluate(&point).div_euclid(&(*divisor).into()));
                }
                !excluded.iter().any(|cube| cube.iter().all(|side| side.holds_at(&point)))
            });
            assert_eq!(is_refuted(&known, &excluded), !has_point, "{known:?} {excluded:?}");
            refuted += usize::from(!has_point);
        }
        assert!((20..130).contains(&refuted), "{refuted}");
    }

    #[test]
    fn lemmas_keep_a_long_row_of_choices_short() {
        let step = |at: u32, by: i64| (&Poly::from(Var(at + 1)) - &Var(at).into()).plus(-by);
        let at_least = |at: u32| Constraint::non_negative(Poly::from(Var(at)).plus(-i64::from(at)));
        let mut excluded = vec![vec![at_least(60)]];
        for at in 0..60 {
            let choice = Constraint::positive(Var(100 + at).into());
            excluded.push(vec![choice.clone(), Constraint::positive(-step(at, 1))]);
            excluded.push(vec![choice.opposite(), Constraint::positive(-step(at, 2))]);
            excluded.push(vec![at_least(at), at_least(at).opposite()]);
            excluded.push(vec![choice.opposite(), choice, Constraint::non_negative(step(at, 1))]);
        }
        assert!(is_refuted(&[at_least(0)], &excluded));
        assert!(!is_refuted(&[], &excluded));
    }
}
