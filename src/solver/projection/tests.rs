use itertools::Itertools;

use super::*;

const RANGE: i64 = 4;

fn points() -> impl Iterator<Item = [Rational; 2]> {
    (-RANGE..=RANGE).cartesian_product(-RANGE..=RANGE).map(|(a, b)| [a.into(), b.into()])
}

fn random_literal(random: &mut fastrand::Rng, point: &[Rational]) -> Literal {
    let mut poly = Poly::from(random.i64(-5..=5));
    for _ in 0..3 {
        poly = poly.plus_scaled(&random.i64(-3..=3).into(), &Var::new(random.usize(..4)).into());
    }
    if random.u8(..20) == 0 {
        poly = &poly + &(&Poly::from(Var(0)) * &Var::new(random.usize(..4)).into());
    }
    let literal = match random.u8(..6) {
        0 => return Literal::Compare(Constraint::zero(&poly - &poly.evaluate(point).into())),
        1 => Literal::remainder(&poly, random.i64(2..=6).into(), random.i64(1..=2).into()),
        _ => Literal::non_negative(poly),
    };
    if literal.holds_at(point) { literal } else { literal.opposite() }
}

#[test]
fn a_projection_has_its_point_and_only_points_that_extend() {
    let (mut random, mut others) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..400 {
        let point: Vec<Rational> = (0..4).map(|_| random.i64(-RANGE..=RANGE).into()).collect();
        let mut literals: Vec<Literal> =
            (0..random.usize(1..5)).map(|_| random_literal(&mut random, &point)).collect();
        for (var, sign) in [Var(0), Var(1)].into_iter().cartesian_product([1, -1]) {
            literals.push(Literal::non_negative(Poly::from(var).scaled(&sign.into()).plus(RANGE)));
        }
        let shadow = project(literals.clone(), point.clone(), 2, &Budget::unlimited()).unwrap();
        let all_hold = |all: &[Literal], at: &[Rational]| all.iter().all(|own| own.holds_at(at));
        assert!(all_hold(&shadow, &point), "{literals:?} at {point:?}");
        assert!(shadow.iter().flat_map(|own| own.poly().vars()).all(|var| var.index() >= 2));
        for kept in points().filter(|kept| all_hold(&shadow, &[&point[..2], kept].concat())) {
            let extends = points().any(|gone| all_hold(&literals, &[&gone[..], &kept].concat()));
            assert!(extends, "{literals:?} at {point:?} gives {shadow:?}, with {kept:?}");
            others += 1;
        }
    }
    assert!(others > 4000, "the projections are little more than their points");
}

#[test]
fn an_even_number_stays_even() {
    let double = Literal::Compare("2*v0 - v1 == 0".parse().unwrap());
    let shadow = project(vec![double], vec![3.into(), 6.into()], 1, &Budget::unlimited());
    assert_eq!(shadow, Ok(vec![Literal::multiple(Var(1).into(), &2.into())]));
}
