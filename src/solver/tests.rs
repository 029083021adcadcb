//! The engine against the main paper's examples, and against brute force.

use super::engine::Outcome;
use super::smt::Optimum;
use super::*;
use crate::arith::{Monomial, Poly, Rational, Var};
use crate::budget::Budget;

fn poly(text: &str) -> Poly {
    text.parse().unwrap()
}

fn engine(integers: usize, reals: usize) -> Engine {
    let mut engine = Engine::default();
    for index in 0..integers + reals {
        engine.new_var(index < integers);
    }
    engine
}

fn assert_non_negative(engine: &mut Engine, polys: &[&str]) {
    for text in polys {
        let formula = engine.terms().non_negative(poly(text));
        engine.assert(formula);
    }
}

fn budget() -> Budget {
    Budget::unlimited().portion(20_000_000)
}

/// With t, x, y, w as v0 to v3.
const EXAMPLE_2_1: [&str; 2] = ["v0*v1 + v2 - 4", "13 - v0^2*v3^2 - v0^2 - v1^2 - v2^2 - v3^2"];

#[test]
fn example_2_1_is_satisfiable_after_enlarging_a_domain() {
    let mut engine = engine(4, 0);
    assert_non_negative(&mut engine, &EXAMPLE_2_1);
    let model = engine.solve(&[], &budget()).model().unwrap();
    assert!(EXAMPLE_2_1.iter().all(|text| !model.value(&poly(text)).is_negative()));
    assert!(engine.counters.enlargements > 0);
}

#[test]
fn example_4_2_has_the_proved_optimum_1() {
    let mut engine = engine(4, 0);
    assert_non_negative(&mut engine, &EXAMPLE_2_1);
    let soft = engine.terms().non_negative(poly("1 - v0^2 - v1^2 - v2^2"));
    engine.assert_soft(soft, 1);
    let solution = engine.solve(&[], &budget());
    assert_eq!((solution.outcome, solution.best.unwrap().1), (Outcome::Optimal, 1));
}

/// The cost and the unknowns of the best invariant `a * y <= b` of `y = 0; while (y <= 2) y++` that
/// implies `y <= limit`.
fn example_5_2(limit: i64) -> (u64, Rational, Rational) {
    let mut engine = engine(2, 0);
    let (a, b) = (poly("v0"), poly("v1"));
    let invariant = |y: &str| {
        let mut form = Form::default().plus(&b);
        form.add(&-&a, &poly(y));
        form
    };
    let row = |form: Form, sign| Row { form, sign, multiplier: Multiplier::Real };
    let known = |text: &str, sign| row((&poly(text)).into(), sign);
    let holds = |y| row(invariant(y), Sign::NonNegative);
    let fails = |y| row(Form::default().minus(&invariant(y)), Sign::Positive);
    let initiation = engine.infeasible(vec![known("v0", Sign::Zero), fails("v0")]);
    let step = [known("2 - v1", Sign::NonNegative), known("v2 - v1 - 1", Sign::Zero)];
    let consecution =
        engine.infeasible([holds("v1"), fails("v2")].into_iter().chain(step).collect());
    let safety =
        engine.infeasible(vec![holds("v0"), known(&format!("v0 - {limit}"), Sign::Positive)]);
    engine.assert_soft(initiation, 1);
    engine.assert(consecution);
    engine.assert(safety);
    engine.max_enlargements = Some(20);
    let (model, cost) = engine.solve(&[], &budget()).best.unwrap();
    (cost, model.value(&a), model.value(&b))
}

#[test]
fn example_5_2_finds_the_invariant_at_cost_0() {
    let (cost, a, b) = example_5_2(3);
    assert_eq!((cost, &b / &a), (0, 3.into()));
    assert!(a.is_positive());
    assert_eq!(example_5_2(2).0, 1, "no invariant implies y <= 2");
}

fn random_poly(random: &mut fastrand::Rng, degree: usize) -> Poly {
    (0..random.usize(1..4)).fold(Poly::from(random.i64(-9..=9)), |sum, _| {
        let factors = (0..random.usize(1..=degree)).map(|_| (Var(random.u32(..3)), 1));
        let monomial = Monomial::from_factors(factors).unwrap();
        sum.plus_scaled(&random.i64(-7..=7).into(), &monomial.into())
    })
}

/// A disjunction of `poly >= 0` (0), `poly == 0` (1) and `poly != 0` (2).
struct Clause(Vec<(Poly, u8)>);

impl Clause {
    fn random(random: &mut fastrand::Rng, degree: usize) -> Clause {
        let atom = |_| (random_poly(random, degree), [0, 0, 0, 1, 1, 2][random.usize(..6)]);
        Clause((0..2).map(atom).collect::<Vec<_>>().split_off(random.usize(..2)))
    }

    fn holds(&self, point: &[Rational]) -> bool {
        self.0.iter().any(|(poly, kind)| match kind {
            0 => !poly.evaluate(point).is_negative(),
            _ => poly.evaluate(point).is_zero() == (*kind == 1),
        })
    }

    fn formula(&self, engine: &mut Engine) -> Formula {
        let terms = engine.terms();
        let atom = |(poly, kind): &(Poly, u8)| match kind {
            0 => terms.non_negative(poly.clone()),
            1 => terms.zero(poly.clone()),
            _ => !terms.zero(poly.clone()),
        };
        let atoms: Vec<Formula> = self.0.iter().map(atom).collect();
        terms.or(atoms)
    }
}

/// An engine with random hard clauses in the box `[-4, 4]^3`, and all their solutions.
fn random_problem(random: &mut fastrand::Rng, degree: usize) -> (Engine, Vec<Vec<Rational>>) {
    let mut engine = engine(3, 0);
    assert_non_negative(&mut engine, &["v0 + 4", "4 - v0", "v1 + 4", "4 - v1", "v2 + 4", "4 - v2"]);
    let point = |code: i64| [code % 9, code / 9 % 9, code / 81].map(|d| (d - 4).into()).to_vec();
    let mut points: Vec<Vec<Rational>> = (0..729).map(point).collect();
    for _ in 0..random.usize(1..5) {
        let clause = Clause::random(random, degree);
        points.retain(|point| clause.holds(point));
        let formula = clause.formula(&mut engine);
        engine.assert(formula);
    }
    (engine, points)
}

#[test]
fn weighted_optima_agree_with_brute_force() {
    let mut random = fastrand::Rng::with_seed(4);
    for round in 0..600 {
        let degree = 1 + round % 3;
        let (mut engine, points) = random_problem(&mut random, degree);
        let soft: Vec<(Clause, u64)> = (0..random.usize(..5))
            .map(|_| (Clause::random(&mut random, degree), random.u64(1..5)))
            .collect();
        for (clause, weight) in &soft {
            let formula = clause.formula(&mut engine);
            engine.assert_soft(formula, *weight);
        }
        let cost = |point: &[Rational]| -> u64 {
            soft.iter().filter(|soft| !soft.0.holds(point)).map(|soft| soft.1).sum()
        };
        let solution = engine.solve(&[], &budget());
        match points.iter().map(|point| cost(point)).min() {
            None => assert_eq!(solution.outcome, Outcome::Unsat(Vec::new()), "round {round}"),
            Some(least) => {
                assert_eq!(solution.outcome, Outcome::Optimal, "round {round}");
                let (model, reported) = solution.best.unwrap();
                assert!(points.iter().any(|point| point == model.point()));
                assert_eq!((reported, cost(model.point())), (least, least), "round {round}");
            }
        }
    }
}

#[test]
fn cores_and_linear_optima_agree_with_brute_force() {
    let mut random = fastrand::Rng::with_seed(5);
    for round in 0..300 {
        let (mut engine, points) = random_problem(&mut random, 1);
        let objective = random_poly(&mut random, 1);
        let least = points.iter().map(|point| objective.evaluate(point)).min();
        let expected = least.map_or(Optimum::Infeasible, |value| Optimum::Least(value.into()));
        assert_eq!(engine.minimize(&objective, &[], &budget()).0, Ok(expected), "round {round}");
        let clauses: Vec<Clause> = (0..4).map(|_| Clause::random(&mut random, 1)).collect();
        let assumed: Vec<Formula> =
            clauses.iter().map(|clause| clause.formula(&mut engine)).collect();
        let possible = |chosen: &[Formula]| {
            let wanted = || clauses.iter().zip(&assumed).filter(|pair| chosen.contains(pair.1));
            points.iter().any(|point| wanted().all(|pair| pair.0.holds(point)))
        };
        match engine.solve(&assumed, &budget()).outcome {
            Outcome::Unsat(core) => assert!(!possible(&core), "round {round}"),
            status => assert!(status == Outcome::Optimal && possible(&assumed), "round {round}"),
        }
    }
}

#[test]
fn real_optima_may_be_unbounded_or_never_reached() {
    let mut engine = engine(0, 2);
    let above = engine.terms().positive(poly("3*v0 - 2"));
    engine.assert(above);
    let approached = linear::Delta { real: "2/3".parse().unwrap(), epsilon: Rational::ONE };
    assert_eq!(engine.minimize(&poly("v0"), &[], &budget()).0, Ok(Optimum::Least(approached)));
    assert_eq!(engine.minimize(&poly("v0 + v1"), &[], &budget()).0, Ok(Optimum::Unbounded));
}

#[test]
fn unbounded_problems_without_integer_points_are_refuted() {
    let parity = ["v0 - 2*v1", "2*v1 - v0", "v0 - 2*v2 - 1", "2*v2 + 1 - v0"];
    let between_multiples = ["v0 - 3*v1", "3*v1 - v0", "v0 - 3*v2 - 1", "3*v2 + 2 - v0"];
    for polys in [parity, between_multiples] {
        let mut engine = engine(3, 0);
        assert_non_negative(&mut engine, &polys);
        assert_eq!(engine.solve(&[], &budget()).outcome, Outcome::Unsat(Vec::new()));
    }
}

#[test]
fn a_product_of_reals_is_never_guessed() {
    let mut engine = engine(0, 1);
    assert_non_negative(&mut engine, &["v0^2 - 2", "2 - v0^2"]);
    let solution = engine.solve(&[], &budget());
    assert!(matches!(solution.outcome, Outcome::Unknown(_)) && solution.best.is_none());
}
