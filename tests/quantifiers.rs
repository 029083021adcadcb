//! Quantifiers and remainders, against enumeration and against known theorems.

use std::time::Duration;

use fastrand::Rng;
use synth::solver::{Extended, Options, Rational, Solver, Sort, Status, Term, Value};

/// The timeout only keeps a broken search from hanging.
fn solver() -> Solver {
    Solver::with_options(Options::new().timeout(Duration::from_secs(60)))
}

fn exists(variable: &Term, body: Term) -> Term {
    !Term::forall([variable], !body)
}

/// A term, and its value for given values of the variables in scope.
type Meaning<T> = (Term, Box<dyn Fn(&mut Vec<i64>) -> T>);

/// Every variable lies in `[-2, 2]`. Reals are counted in sixteenths, and only their differences are
/// compared, with integers. Then each variable needs a grid just twice as fine as the one before.
struct Generator<'a> {
    random: Rng,
    solver: &'a Solver,
    scope: Vec<Term>,
    reals: bool,
}

fn grid(reals: bool, level: usize) -> impl Iterator<Item = i64> {
    if reals { (-32..=32).step_by(8 >> level) } else { (-2..=2).step_by(1) }
}

fn in_box(variable: &Term) -> Term {
    variable.ge(-2) & variable.le(2)
}

impl Generator<'_> {
    fn variable(&mut self) -> Meaning<i64> {
        let at = self.random.usize(..self.scope.len()).max(self.random.usize(..self.scope.len()));
        (self.scope[at].clone(), Box::new(move |point| point[at]))
    }

    fn integer(&mut self, depth: u32) -> Meaning<i64> {
        if depth == 0 {
            return self.variable();
        }
        let ((s, f), (t, g)) = (self.integer(depth - 1), self.variable());
        let (k, m) = (self.random.i64(-3..=3), [-3, 2, 3, 4][self.random.usize(..4)]);
        match self.random.u32(..6) {
            0 => (s.rem_euclid(m), Box::new(move |p| f(p).rem_euclid(m))),
            1 => (s.div_euclid(m), Box::new(move |p| f(p).div_euclid(m))),
            2 => (s.le(k).ite(&t, &s), Box::new(move |p| if f(p) <= k { g(p) } else { f(p) })),
            _ => (m * s + k * t, Box::new(move |p| m * f(p) + k * g(p))),
        }
    }

    fn atom(&mut self) -> Meaning<bool> {
        let (depth, unit) = if self.reals { (0, 16) } else { (self.random.u32(1..3), 1) };
        let ((s, f), (t, g), k) = (self.integer(depth), self.variable(), self.random.i64(-1..=1));
        match self.random.u32(..4) {
            0 => (s.equals(t + k), Box::new(move |p| f(p) == g(p) + k * unit)),
            1 => (s.lt(t + k), Box::new(move |p| f(p) < g(p) + k * unit)),
            2 => (s.ge(t + k), Box::new(move |p| f(p) >= g(p) + k * unit)),
            _ => (s.gt(k), Box::new(move |p| f(p) > k * unit)),
        }
    }

    fn formula(&mut self, quantifiers: u32) -> Meaning<bool> {
        let (s, f) = if quantifiers == 0 { self.atom() } else { self.quantified(quantifiers) };
        let (t, g) = self.atom();
        match self.random.u32(..4) {
            0 => (s & t, Box::new(move |p| g(p) && f(p))),
            1 => (s | t, Box::new(move |p| g(p) || f(p))),
            _ => (s.equals(t), Box::new(move |p| f(p) == g(p))),
        }
    }

    fn quantified(&mut self, quantifiers: u32) -> Meaning<bool> {
        let (reals, level, universal) = (self.reals, self.scope.len(), self.random.bool());
        let x = if reals { self.solver.real() } else { self.solver.int() };
        self.scope.push(x.clone());
        let (body, holds) = self.formula(quantifiers - 1);
        self.scope.pop();
        let term = match universal {
            true => Term::forall([&x], in_box(&x).implies(body)),
            false => exists(&x, in_box(&x) & body),
        };
        let meaning = move |point: &mut Vec<i64>| {
            let is_telling = |value| {
                point.push(value);
                (holds(point) != universal, point.pop()).0
            };
            grid(reals, level).any(is_telling) != universal
        };
        (term, Box::new(meaning))
    }
}

/// A solver, its one free variable, a formula, and the values on the grid that satisfy it.
fn instance(seed: u64, reals: bool) -> (Solver, Term, Term, Vec<i64>) {
    let mut solver = solver();
    let a = if reals { solver.real() } else { solver.int() };
    let (random, scope) = (Rng::with_seed(seed), vec![a.clone()]);
    let (formula, holds) =
        Generator { random, solver: &solver, scope, reals }.quantified(1 + seed as u32 % 3);
    solver.assert(in_box(&a)).unwrap();
    (solver, a, formula, grid(reals, 0).filter(|&value| holds(&mut vec![value])).collect())
}

#[test]
fn alternations_agree_with_enumeration() {
    for (seed, reals) in (0..60).flat_map(|seed| [(seed, false), (seed, true)]) {
        let (mut solver, a, formula, solutions) = instance(seed, reals);
        for (formula, wanted) in [(formula.clone(), true), (!formula, false)] {
            let solution = solver.check_assuming([formula]).unwrap();
            let possible = grid(reals, 0).any(|value| solutions.contains(&value) == wanted);
            let expected = if possible { Status::Sat } else { Status::Unsat };
            assert_eq!(solution.status(), expected, "seed {seed}, reals: {reals}");
            if let Some(model) = solution.model() {
                // A real stands for the grid's point between the same integers.
                let point = if reals { 8 * (a.floor() - (-&a).floor()) } else { a.clone() };
                let point = model.value(point).unwrap().as_i64().unwrap();
                assert_eq!(solutions.contains(&point), wanted, "seed {seed}, reals: {reals}");
            }
        }
    }
}

#[test]
fn optima_and_soft_quantifiers_agree_with_enumeration() {
    for seed in 100..130 {
        let (mut solver, a, formula, solutions) = instance(seed, false);
        solver.push();
        solver.assert(&formula).unwrap();
        solver.maximize(&a).unwrap();
        let solution = solver.check();
        let optimum = (solution.status() == Status::Sat).then(|| solution.cost().unwrap());
        assert_eq!(optimum.map(|own| own.low.clone()), solutions.last().map(|&own| own.into()));
        solver.pop().unwrap();
        solver.assert_soft(&formula, 3).unwrap();
        solver.assert_soft(a.equals(1), 2).unwrap();
        let cost = |own: i64| 3 * i64::from(!solutions.contains(&own)) + 2 * i64::from(own != 1);
        let solution = solver.check();
        assert_eq!(solution.status(), Status::Sat, "seed {seed}");
        assert_eq!(solution.cost().unwrap().high, (-2..=2).map(cost).min().unwrap().into());
    }
}

#[test]
fn optima_that_no_model_reaches_are_found_under_quantifiers() {
    let mut solver = solver();
    let (a, x, y, n, k) = (solver.real(), solver.real(), solver.real(), solver.int(), solver.int());
    let between = exists(&y, y.gt(&x) & y.lt(3));
    solver.assert(Term::forall([&x], x.le(&a).implies(between))).unwrap();
    solver.assert(Term::forall([&k], !(2 * &k).equals(&n))).unwrap();
    let (odd, below) = (solver.maximize(&n).unwrap(), solver.maximize(&a).unwrap());
    let solution = solver.check();
    assert_eq!(solution.status(), Status::Sat);
    assert_eq!(solution.optimum(odd).unwrap().low, Extended::PositiveInfinity);
    assert_eq!(solution.optimum(below).unwrap().low, Extended::JustBelow(Rational::from(3)));
}

#[test]
fn the_greatest_amount_that_two_coins_cannot_pay() {
    let mut solver = solver();
    let [n, m, i, j] = [(); 4].map(|()| solver.int());
    let payable =
        |amount: &Term| exists(&i, exists(&j, i.ge(0) & j.ge(0) & amount.equals(5 * &i + 7 * &j)));
    solver.assert(!payable(&n) & Term::forall([&m], m.gt(&n).implies(payable(&m)))).unwrap();
    assert_eq!(solver.check().model().unwrap().value(&n).unwrap().as_i64(), Some(23));
    assert_eq!(solver.check_assuming([!n.equals(23)]).unwrap().status(), Status::Unsat);
}

#[test]
fn forty_quantifiers_alternate() {
    let mut solver = solver();
    let xs: Vec<Term> = (0..40).map(|_| solver.int()).collect();
    // Each existential variable exceeds the universal one before it, or else the one after it.
    for (offset, expected) in [(39, Status::Sat), (1, Status::Unsat)] {
        let beats = (1..40).step_by(2).map(|at| xs[at].gt(&xs[(at + offset) % 40]));
        let formula = xs
            .chunks(2)
            .rev()
            .fold(Term::all(beats), |body, pair| Term::forall([&pair[0]], exists(&pair[1], body)));
        assert_eq!(solver.check_assuming([formula]).unwrap().status(), expected);
    }
}

#[test]
fn functions_and_products_under_a_quantifier_are_instantiated() {
    let mut solver = solver();
    let [a, b, k] = [(); 3].map(|()| solver.int());
    let f = solver.function(&[Sort::Int], Sort::Int);
    for contradiction in [
        Term::forall([&k], in_box(&k).implies(f.apply([&k]).gt(&k)))
            & in_box(&a)
            & f.apply([&a]).lt(&a),
        Term::forall([&k], !b.equals(&k * &a)) & a.gt(0) & b.rem_euclid(&a).equals(0),
        Term::forall([&k], k.gt(0).implies((&a * &k).rem_euclid(&k).equals(1))),
    ] {
        assert_eq!(solver.check_assuming([contradiction]).unwrap().status(), Status::Unsat);
    }
    // It has models, but none that is a table of values.
    let rising = solver.check_assuming([Term::forall([&k], f.apply([&k]).gt(&k))]).unwrap();
    assert!(matches!(rising.status(), Status::Unknown(_)));
}

#[test]
fn theorems_about_remainders_are_proved() {
    let mut solver = solver();
    let [a, b, c, n] = [(); 4].map(|()| solver.int());
    let divides = |d: &Term, of: &Term| of.rem_euclid(d).equals(0);
    let (five, reduced) = (Term::from(5), |own: &Term| own.rem_euclid(&n));
    let theorems = [
        divides(&a, &(&a * &b)),
        (&a * &b).div_euclid(&b).equals(&a),
        reduced(&(&a + &b * &n)).equals(reduced(&a)),
        reduced(&reduced(&a)).equals(reduced(&a)),
        reduced(&a).equals(a.rem_euclid(-&n)),
        reduced(&(reduced(&a) * reduced(&b))).equals(reduced(&(&a * &b))),
        reduced(&a).equals(reduced(&b)).implies(reduced(&(&a * &c)).equals(reduced(&(&b * &c)))),
        (divides(&a, &b) & divides(&b, &c)).implies(divides(&a, &c)),
        (divides(&n, &a) & divides(&n, &b)).implies(divides(&n, &(&a - &b))),
        divides(&five, &a).implies(divides(&five, &(&a * &b))),
        exists(&c, b.equals(&a * &c)).implies(divides(&a, &b)),
        (&a * (&a + 1)).rem_euclid(2).equals(0),
        (&a * &a).rem_euclid(4).le(1),
        !(&a * &a + &b * &b).equals(4 * &c + 3),
        divides(&a, &(a.abs() * &b)),
    ];
    let proper = !(a.equals(0) | b.equals(0) | n.equals(0));
    for (number, theorem) in theorems.iter().enumerate() {
        solver.clear();
        let refuted = solver.check_assuming([proper.clone(), !theorem]).unwrap();
        assert_eq!(refuted.status(), Status::Unsat, "theorem {number}");
        let closed = Term::forall([&a, &b, &c, &n], proper.implies(theorem));
        solver.clear();
        assert_eq!(solver.check_assuming([closed]).unwrap().status(), Status::Sat, "{number}");
    }
    // With a divisor of zero, these are no theorems.
    for theorem in [0, 1, 3, 5].map(|number| &theorems[number]) {
        solver.clear();
        assert_eq!(solver.check_assuming([!theorem]).unwrap().status(), Status::Sat);
    }
}

/// A lemma that was not valid would exclude some point, or some value for a division by zero.
#[test]
fn lemmas_about_remainders_exclude_no_point() {
    for seed in 0..80 {
        let (mut random, mut solver) = (Rng::with_seed(seed), solver());
        let mut terms: Vec<(Term, i64)> =
            (0..3).map(|_| (solver.int(), random.i64(-4..=4))).collect();
        let point = Term::all(terms.iter().map(|(own, value)| own.ge(*value) & own.le(*value)));
        terms.extend([2, -3, 4].map(|constant| (Term::from(constant), constant)));
        for _ in 0..10 {
            let [(s, x), (t, y)] =
                [terms.len(), 7.min(terms.len())].map(|count| terms[random.usize(..count)].clone());
            let (term, value) = match random.u32(..6) {
                0 => (s + t, x + y),
                1 | 2 => (s * t, x * y),
                3 => (s.div_euclid(t), x.checked_div_euclid(y).unwrap_or(x + 7)),
                _ => (s.rem_euclid(t), x.checked_rem_euclid(y).unwrap_or(-x - 1)),
            };
            let (other, there) = terms[random.usize(..terms.len())].clone();
            let claim = term.equals(other).equals(value == there);
            solver.assert(term.ge(value) & term.le(value) & claim).unwrap();
            terms.push((term, value));
        }
        let solution = solver.check_assuming([&point]).unwrap();
        assert_eq!(solution.status(), Status::Sat, "seed {seed}");
        assert_eq!(solution.model().unwrap().value(point), Ok(Value::Bool(true)));
    }
}

#[test]
fn an_inner_quantifier_sees_the_models_division_by_zero() {
    let mut solver = solver();
    let (x, z) = (solver.int(), solver.int());
    solver.assert(Term::from(5).div_euclid(0).equals(7)).unwrap();
    let inner = exists(&z, Term::from(5).div_euclid(&z - 3).equals(7));
    let solution = solver.check();
    let value = solution.model().unwrap().value(!exists(&x, !inner));
    assert_eq!(value, Ok(Value::Bool(true)));
}
