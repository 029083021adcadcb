//! Polynomials that are built from their roots, so that every answer is known by construction.

use std::cmp::Ordering;

use fastrand::Rng;
use num_bigint::BigInt;

use super::resultant::subresultants;
use super::*;
use crate::arith::{Poly, Rational, Var};

fn free() -> Budget {
    Budget::unlimited()
}

fn multi(text: &str) -> Multi {
    Multi::from_poly(&text.parse::<Poly>().unwrap(), Var::index, &free()).unwrap()
}

fn times(factors: &[&Multi]) -> Multi {
    factors.iter().fold(Multi::one(), |product, next| product.times(next, &free()).unwrap())
}

fn normal(poly: &Multi) -> Multi {
    poly.normalized(&free()).unwrap()
}

/// Of exactly this degree in the last of so many variables.
fn random_multi(random: &mut Rng, vars: usize, degree: usize) -> Multi {
    let Some(var) = vars.checked_sub(1) else {
        return Multi::Constant(BigInt::from(random.i64(-9..=9)) << [0, 0, 70][random.usize(..3)]);
    };
    let mut part = |_| {
        let degree = random.usize(..3);
        random_multi(random, var, degree)
    };
    let parts: Vec<Multi> = (0..=degree).map(&mut part).collect();
    if degree > 0 && parts[degree].is_zero() {
        random_multi(random, vars, degree)
    } else {
        Multi::new(var, parts)
    }
}

fn roots(poly: &Multi) -> Vec<Real> {
    Point::default().roots(poly, &free()).unwrap().unwrap()
}

/// Each coordinate is the root of this index of its polynomial, over those before it.
fn point(coordinates: &[(&str, usize)]) -> Point {
    let mut point = Point::default();
    for (text, index) in coordinates {
        let root = &point.roots(&multi(text), &free()).unwrap().unwrap()[*index];
        point.push(root, Some(&multi(text)), &free()).unwrap();
    }
    point
}

#[test]
fn a_resultant_is_the_product_of_the_values_at_the_roots() {
    let mut random = Rng::with_seed(1);
    for round in 0..120 {
        let (vars, degree) = (1 + round % 3, random.usize(1..5));
        let other = random_multi(&mut random, vars, degree);
        let (mut split, mut expected) = (Multi::one(), Multi::one());
        for _ in 0..random.usize(1..4) {
            let root = random_multi(&mut random, vars - 1, 1);
            let factor = Multi::new(vars - 1, vec![root.negated(&free()).unwrap(), Multi::one()]);
            let value = other.coefficients().iter().rfold(Multi::ZERO, |sum, part| {
                let mut next = part.clone();
                next.add_product(&sum, &root, &free()).map(|()| next).unwrap()
            });
            (split, expected) = (times(&[&split, &factor]), times(&[&expected, &value]));
        }
        assert_eq!(resultant(&split, &other, &free()).unwrap(), expected);
        assert_eq!(subresultants(&split, &other, &free()).unwrap().0, expected);
        let swapped = resultant(&other, &split, &free()).unwrap();
        let odd = split.degree() * other.degree() % 2 == 1;
        assert_eq!(if odd { swapped.negated(&free()).unwrap() } else { swapped }, expected);
    }
}

#[test]
fn both_ways_to_a_resultant_agree_where_degrees_drop_by_more_than_one() {
    let mut random = Rng::with_seed(2);
    for _ in 0..150 {
        let [a, b] = [7, 5].map(|most| {
            let degree = random.usize(2..most);
            let mut parts = random_multi(&mut random, 2, degree).coefficients().to_vec();
            parts[..degree]
                .iter_mut()
                .filter(|_| random.bool())
                .for_each(|part| *part = Multi::ZERO);
            Multi::new(1, parts)
        });
        assert_eq!(resultant(&a, &b, &free()), subresultants(&a, &b, &free()).map(|found| found.0));
    }
}

#[test]
fn a_leading_coefficient_that_vanishes_still_counts_in_a_determinant() {
    let field = field::fields().next().unwrap();
    let determinant = |a: &[u64], b: &[u64]| {
        let [a, b] = [a, b].map(|poly| poly.iter().map(|&c| field.small(c)).collect());
        field.lift(field.quotients(&[field.resultant(a, b)])[0])
    };
    // The resultant of 3x^2 + 2x + 1 and 2x + 5 is 59.
    assert_eq!(determinant(&[1, 2, 3], &[5, 2]), 59);
    assert_eq!(determinant(&[1, 2, 3], &[5, 2, 0]), 3 * 59);
    assert_eq!(determinant(&[1, 2, 3, 0], &[5, 2]), field.prime - 2 * 59);
    assert_eq!(determinant(&[1, 2, 3, 0], &[5, 2, 0]), 0);
}

#[test]
fn the_discriminant_of_a_cubic_is_the_known_one() {
    let found = discriminant(&multi("v2^3 + v0*v2 + v1"), &free()).unwrap();
    assert_eq!(normal(&found), multi("4*v0^3 + 27*v1^2"));
}

#[test]
fn a_common_factor_is_found_and_each_multiplicity_apart() {
    let mut random = Rng::with_seed(3);
    for round in 0..60 {
        let vars = [1, 2, 3, 2, 1][round % 5];
        let [common, own] = [2, 1].map(|degree| random_multi(&mut random, vars, degree));
        let mut next = own.clone();
        next.add_product(&Multi::one(), &Multi::one(), &free()).unwrap();
        let found = gcd(&times(&[&common, &own]), &times(&[&common, &next]), &free());
        assert_eq!(found.unwrap(), normal(&common));
    }
    let [content, once, twice] = ["v0 - 3", "v6*v5 + v4*v3 - v2*v1", "v6^2 - v0*v1 + 2"].map(multi);
    let whole = times(&[&content, &content, &once, &twice, &twice]);
    assert_eq!(square_free_factors(&whole, &free()).unwrap(), [once, twice, content]);
}

#[test]
fn repeated_and_close_roots_are_found_once_and_in_order() {
    let mut random = Rng::with_seed(4);
    for _ in 0..100 {
        let (mut poly, mut expected) = (multi("v0^2 + 1"), Vec::new());
        for _ in 0..random.usize(1..6) {
            let nudge = Rational::from(2).pow(90).recip();
            let root = &(&Rational::from(random.i64(-9..9)) / &random.i64(1..5).into())
                + &(&nudge * &random.i64(0..2).into());
            let (numerator, denominator) = root.parts();
            let factor = Multi::univariate(0, &[-numerator, denominator]);
            poly = times(&[&poly, &factor.power(random.usize(1..4), &free()).unwrap()]);
            expected.push(root);
        }
        expected.sort();
        expected.dedup();
        let reduced = |root: &Real| root.reduced(&free()).unwrap().as_rational().cloned().unwrap();
        assert_eq!(roots(&poly).iter().map(reduced).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn a_root_gets_its_minimal_polynomial() {
    // The first has factors modulo every prime, and the last has roots that are 10^-7 apart.
    let minimal = ["v0^4 - 10*v0^2 + 1", "3*v0^2 - 2", "v0^7 - 3200*v0^2 + 160*v0 - 2"].map(multi);
    let all = roots(&times(&[&minimal[0], &minimal[1], &minimal[2]]));
    assert!(all.len() == 9 && all.is_sorted_by(|a, b| a < b));
    for poly in &minimal {
        for (own, index) in roots(poly).iter().zip(1..) {
            let same = all.iter().find(|&root| root == own).unwrap().reduced(&free());
            let Ok(Real::Algebraic(same)) = same else { panic!("it is irrational") };
            assert_eq!(
                (&Multi::univariate(0, &same.poly.coefficients), same.index()),
                (poly, index)
            );
        }
    }
}

#[test]
fn digits_are_those_of_the_tables() {
    let Real::Algebraic(root) = &roots(&multi("v0^2 - 2"))[0] else { panic!("it is irrational") };
    assert_eq!(format!("{root:.40}"), "-1.4142135623730950488016887242096980785696...");
    assert_eq!(Real::Algebraic(root.clone()).floor(&free()), Ok((-2).into()));
}

#[test]
fn zero_is_told_from_what_is_nearly_zero() {
    // The square roots of 2 and 3, and their sum.
    let at = point(&[("v0^2 - 2", 1), ("v1^2 - 3", 1), ("v2 - v0 - v1", 0)]);
    let sign = |poly: &Multi| at.sign(poly, &free()).unwrap();
    let zero = multi("v2^2 - 2*v0*v1 - 5");
    assert_eq!(sign(&zero), Ordering::Equal);
    for (tiny, expected) in [("v1 - v0", Ordering::Greater), ("v0 - v1", Ordering::Less)] {
        let mut nearly = multi(tiny).power(201, &free()).unwrap();
        nearly.add_product(&zero, &Multi::one(), &free()).unwrap();
        assert_eq!(sign(&nearly), expected);
    }
}

#[test]
fn roots_over_an_irrational_point_are_its_own_and_not_a_conjugate_one() {
    let at = point(&[("v0^2 - 2", 1), ("v1^2 - 2", 1)]);
    let over = |text: &str| {
        let shown = |root: &Real| match root.reduced(&free()).unwrap() {
            Real::Rational(number) => number.to_string(),
            Real::Algebraic(number) => format!("{number:.3}"),
        };
        at.roots(&multi(text), &free())
            .unwrap()
            .map(|all| all.iter().map(shown).collect::<Vec<_>>().join(" "))
    };
    for (text, expected) in [
        ("v2 - v0", Some("1.414...")),
        ("v2^2 - 2*v0*v2 + 2", Some("1.414...")),
        ("v2^2 + v0", Some("")),
        ("v2^2 - v0*v1 - 7", Some("-3 3")),
        // The leading coefficient vanishes; then all do; then all do at a conjugate.
        ("v0*v2^2 - v1*v2^2 + v2 + v1", Some("-1.414...")),
        ("v0*v2 - v1*v2 + v0*v1 - 2", None),
        ("v0*v2 + v1*v2 - v0*v1 - 2", Some("1.414...")),
    ] {
        assert_eq!(over(text).as_deref(), expected, "{text}");
    }
}

#[test]
fn a_huge_resultant_stops_with_its_budget() {
    let dense = multi("v0 + 2*v1 + 3*v2 + 5*v3 + 7*v4 + 11*v5 + 1").power(6, &free()).unwrap();
    let mut other = dense.derivative(0, &free()).unwrap();
    other.add_product(&multi("v5^7 + v4"), &Multi::one(), &free()).unwrap();
    let budget = free().portion(100_000);
    assert_eq!(resultant(&dense, &other, &budget), Err(Stop::Exhausted));
    assert!(budget.spent() < 110_000);
}
