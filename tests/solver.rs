//! The public solver against enumeration, and its promises to callers.

use std::time::Duration;

use fastrand::Rng;
use synth::solver::{
    DomainCost, Error, NiaStrategy, Options, Rational, Solver, Sort, Status, Term, Value,
};
use synth::{Cancel, Stop};

const STRATEGIES: [NiaStrategy; 7] = [
    NiaStrategy::Auto,
    NiaStrategy::Cores,
    NiaStrategy::MaxSmt,
    NiaStrategy::Omt,
    NiaStrategy::Ninc,
    NiaStrategy::NincCores,
    NiaStrategy::Incremental,
];

/// The timeout only keeps a broken search from hanging.
fn options() -> Options {
    Options::new().timeout(Duration::from_secs(60))
}

fn solver_with(strategy: NiaStrategy) -> Solver {
    Solver::with_options(options().nia_strategy(strategy))
}

/// A term, and its value at each point of the box `[-3, 3]^3`.
type Table<T> = (Term, Vec<T>);

struct Generator {
    random: Rng,
    variables: Vec<Table<i64>>,
}

fn zip<A: Copy, B: Copy, C>(left: &[A], right: &[B], combine: impl Fn(A, B) -> C) -> Vec<C> {
    left.iter().zip(right).map(|(&a, &b)| combine(a, b)).collect()
}

impl Generator {
    fn new(solver: &mut Solver, seed: u64) -> Generator {
        let variables: Vec<_> = [1, 7, 49]
            .map(|stride| (solver.int(), (0..343).map(|code| code / stride % 7 - 3).collect()))
            .into();
        variables
            .iter()
            .for_each(|(term, _): &Table<i64>| solver.assert(term.ge(-3) & term.le(3)).unwrap());
        Generator { random: Rng::with_seed(seed), variables }
    }

    fn number(&mut self, depth: u32) -> Table<i64> {
        let constant = self.random.i64(-4..=4);
        if depth == 0 {
            return self
                .variables
                .get(self.random.usize(..4))
                .cloned()
                .unwrap_or((constant.into(), vec![constant; 343]));
        }
        let ((a, xs), (b, ys)) = (self.number(depth - 1), self.number(depth - 1));
        match self.random.u8(..8) {
            0 | 1 => (a + b, zip(&xs, &ys, |x, y| x + y)),
            2 => (a - constant * b, zip(&xs, &ys, |x, y| x - constant * y)),
            3 | 4 => (a * b, zip(&xs, &ys, |x, y| x * y)),
            5 => (a.div_euclid(2 * b + 1), zip(&xs, &ys, |x, y| x.div_euclid(2 * y + 1))),
            6 => (
                a.rem_euclid(-3) + (b / 2).floor(),
                zip(&xs, &ys, |x, y| x.rem_euclid(-3) + y.div_euclid(2)),
            ),
            _ => {
                let (test, holds) = self.formula(0);
                (
                    test.ite(a, b),
                    (0..343).map(|at| if holds[at] { xs[at] } else { ys[at] }).collect(),
                )
            }
        }
    }

    fn formula(&mut self, depth: u32) -> Table<bool> {
        if depth == 0 {
            let sizes = [self.random.u32(..3), self.random.u32(..2)];
            let [(a, xs), (b, ys)] = sizes.map(|size| self.number(size));
            return match self.random.u8(..3) {
                0 => (a.equals(b), zip(&xs, &ys, |x, y| x == y)),
                1 => (a.lt(b), zip(&xs, &ys, |x, y| x < y)),
                _ => (a.ge(b), zip(&xs, &ys, |x, y| x >= y)),
            };
        }
        let ((a, xs), (b, ys)) = (self.formula(depth - 1), self.formula(depth - 1));
        match self.random.u8(..3) {
            0 => (a & !b, zip(&xs, &ys, |x, y| x && !y)),
            1 => (a | b, zip(&xs, &ys, |x, y| x || y)),
            _ => (a.equals(b), zip(&xs, &ys, |x, y| x == y)),
        }
    }
}

#[test]
fn every_strategy_agrees_with_enumeration_through_push_and_pop() {
    for seed in 0..210 {
        let cost = [DomainCost::Cases, DomainCost::Clauses][seed % 2];
        let mut solver = Solver::with_options(
            options().nia_strategy(STRATEGIES[seed % 7]).domain_cost(cost).threads(1 + seed % 3),
        );
        let mut generator = Generator::new(&mut solver, seed as u64);
        // For each scope, the cost of each point that is a model.
        let mut scopes = vec![vec![Some(0); 343]];
        for _ in 0..5 {
            let ((formula, holds), weight) = (generator.formula(1), generator.random.i64(-2..5));
            match generator.random.u8(..4) {
                0 if scopes.len() > 1 => {
                    solver.pop().map(|()| scopes.truncate(scopes.len() - 1)).unwrap()
                }
                0 | 1 => {
                    solver.push();
                    scopes.push(scopes[scopes.len() - 1].clone());
                }
                _ => {}
            }
            let costs = scopes.last_mut().unwrap();
            if generator.random.bool() {
                solver.assert(formula).unwrap();
                *costs = zip(costs, &holds, |cost, holds| cost.filter(|_| holds));
            } else {
                solver.assert_soft(formula, weight).unwrap();
                *costs =
                    zip(costs, &holds, |cost, holds| Some(cost? + if holds { 0 } else { weight }));
            }
            let (solution, least) = (solver.check(), costs.iter().flatten().min());
            assert_eq!(
                solution.status(),
                least.map_or(Status::Unsat, |_| Status::Sat),
                "seed {seed}"
            );
            if let Some(model) = solution.model() {
                let code = generator.variables.iter().rev().fold(0, |code, (term, _)| {
                    7 * code + model.value(term).unwrap().as_i64().unwrap() + 3
                });
                assert_eq!(costs[code as usize].as_ref(), least, "seed {seed}");
                assert_eq!(
                    solution
                        .cost()
                        .map_or(Some(0), |cost| cost.low.as_rational()?.to_i64())
                        .as_ref(),
                    least,
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn a_core_is_contradictory_alone() {
    for seed in 0..100 {
        let mut solver = solver_with(STRATEGIES[seed % 7]);
        let mut generator = Generator::new(&mut solver, seed as u64);
        let assumptions: Vec<_> = (0..6).map(|_| generator.formula(0)).collect();
        let solution =
            solver.check_assuming(assumptions.iter().map(|assumption| &assumption.0)).unwrap();
        let possible = |chosen: &[usize]| {
            (0..343).any(|at| chosen.iter().all(|&index| assumptions[index].1[at]))
        };
        match solution.status() {
            Status::Unsat => assert!(!possible(solution.core()), "seed {seed}"),
            status => {
                assert!(status == Status::Sat && possible(&[0, 1, 2, 3, 4, 5]), "seed {seed}")
            }
        }
    }
}

/// Each clause says that `a * y + b * c >= d` for all real `y` of a range, so its two ends decide it.
#[test]
fn optima_under_forall_agree_with_enumeration() {
    let mut random = Rng::with_seed(3);
    for round in 0..120 {
        let mut solver = solver_with(STRATEGIES[round % 6]);
        let (a, b, y) = (solver.int(), solver.int(), solver.real());
        solver.assert(a.abs().le(2) & b.abs().le(2)).unwrap();
        let mut costs: Vec<(i64, i64, i64)> =
            (0..25).map(|code| (code % 5 - 2, code / 5 - 2, 0)).collect();
        for clause in 0..4 {
            let ([low, length, c, d], open) = ([(); 4].map(|()| random.i64(-3..=3)), random.bool());
            let inside =
                if open { y.gt(low) & y.lt(low + length) } else { y.ge(low) & y.le(low + length) };
            let formula = Term::forall([&y], inside.implies((&a * &y + c * &b).ge(d)));
            let empty = length < i64::from(open);
            let holds = |a: i64, b: i64| {
                empty || [low, low + length].iter().all(|end| a * end + c * b >= d)
            };
            let (formula, wanted) = if clause == 1 { (!formula, false) } else { (formula, true) };
            if clause == 0 {
                solver.assert(formula).unwrap();
                costs.retain(|&(a, b, _)| holds(a, b));
            } else {
                solver.assert_soft(formula, clause).unwrap();
                costs.iter_mut().for_each(|(a, b, cost)| {
                    *cost += if holds(*a, *b) == wanted { 0 } else { clause }
                });
            }
        }
        let (solution, least) = (solver.check(), costs.iter().map(|entry| entry.2).min());
        assert_eq!(
            solution.status(),
            least.map_or(Status::Unsat, |_| Status::Sat),
            "round {round}"
        );
        assert!(
            least.is_none_or(|least| solution.cost().unwrap().high == least.into()),
            "round {round}"
        );
    }
}

#[test]
fn a_quantifier_outside_the_fragment_is_never_guessed() {
    let mut solver = Solver::with_options(options());
    let (k, y) = (solver.int(), solver.real());
    // Both are true, and Motzkin's theorem shows neither.
    for valid in [
        Term::forall([&y], (&y * &y).ge(0)),
        Term::forall([&k], !(2 * &k).equals(2 * (&k / 2).floor() + 1)),
    ] {
        assert_ne!(solver.check_assuming([&valid]).unwrap().status(), Status::Unsat);
        assert_eq!(solver.check_assuming([!&valid]).unwrap().status(), Status::Unsat);
    }
}

#[test]
fn large_domains_rationals_and_finite_domains_are_split() {
    for strategy in [NiaStrategy::Cores, NiaStrategy::MaxSmt, NiaStrategy::Omt] {
        let mut solver = solver_with(strategy);
        let (x, y, r, s) = (solver.int(), solver.int(), solver.real(), solver.real());
        let mut value = |formula: Term, of: &Term| {
            solver
                .check_assuming([formula])
                .unwrap()
                .model()
                .unwrap()
                .value(of)
                .unwrap()
                .to_string()
        };
        assert_eq!(value((&x * &y).equals(101 * 103) & x.gt(1) & y.gt(&x), &x), "101");
        assert_eq!(value((&r * &r).equals(Term::from(1) / 4) & r.gt(0), &r), "1/2");
        solver.assert(Term::any([1, 3, 700, 1300].map(|choice| s.equals(choice)))).unwrap();
        assert_eq!(solver.check_assuming([(&s * &s).equals(4)]).unwrap().status(), Status::Unsat);
    }
}

#[test]
fn misuse_is_a_typed_error_and_changes_nothing() {
    let (mut solver, other) = (Solver::new(), Solver::new());
    let (x, p) = (solver.int(), solver.bool());
    assert_eq!(
        solver.assert(&x + 1),
        Err(Error::WrongSort { expected: Sort::Bool, found: Sort::Int })
    );
    assert_eq!(
        solver.assert((&x + &p).gt(0) & false),
        Err(Error::WrongSort { expected: Sort::Real, found: Sort::Bool })
    );
    assert_eq!(
        solver.real().rem_euclid(2).sort(),
        Err(Error::WrongSort { expected: Sort::Int, found: Sort::Real })
    );
    assert_eq!(solver.assert(other.bool()), Err(Error::ForeignTerm));
    assert_eq!(solver.assert(x.lt(other.int())), Err(Error::ForeignTerm));
    assert_eq!(solver.assert(Term::forall([&x + 1], &p)), Err(Error::NotAVariable));
    assert_eq!(
        solver.function(&[Sort::Int], Sort::Int).apply([1, 2]).sort(),
        Err(Error::WrongArity { expected: 1, found: 2 })
    );
    assert_eq!(solver.pop(), Err(Error::NothingToPop));
    solver.push();
    let group = solver.soft_group();
    solver.pop().unwrap();
    assert_eq!(solver.assert_soft_in(group, &p, 1), Err(Error::UnknownObjective));
    let solution = solver.check();
    assert_eq!(solution.model().unwrap().value(&p), Ok(Value::Bool(false)));
    assert_eq!(solution.model().unwrap().value(other.int()), Err(Error::ForeignTerm));
}

#[test]
fn earlier_groups_come_first() {
    let mut solver = Solver::new();
    let (p, first, second) = (solver.bool(), solver.soft_group(), solver.soft_group());
    solver.assert_soft_in(first, &p, "1/2".parse::<Rational>().unwrap()).unwrap();
    solver.assert_soft_in(second, !&p, 100).unwrap();
    let solution = solver.check();
    assert_eq!(
        [first, second].map(|group| solution.optimum(group).unwrap().high.to_string()),
        ["0", "100"]
    );
}

#[test]
fn a_stopped_search_keeps_its_best_model_and_can_go_on() {
    let cancel = Cancel::new();
    let mut solver = Solver::with_options(Options::new().cancel(&cancel));
    let [x, y, z] = [(); 3].map(|()| solver.int());
    solver.assert(x.gt(0) & y.gt(0) & z.gt(0)).unwrap();
    solver.push();
    solver.assert_soft((&x * &x * &x + &y * &y * &y).equals(&z * &z * &z), 7).unwrap();
    let canceller = std::thread::spawn(move || {
        std::thread::sleep(Duration::from_secs(2));
        cancel.cancel();
    });
    let solution = solver.check();
    canceller.join().unwrap();
    assert_eq!(solution.status(), Status::Unknown(Stop::Interrupted));
    assert_eq!(solution.model().unwrap().value(x.gt(0)), Ok(Value::Bool(true)));
    assert_eq!(
        solution.cost().map(|cost| (cost.low.clone(), cost.high.clone())),
        Some((0.into(), 7.into()))
    );
    solver.pop().unwrap();
    solver.set_options(options());
    assert_eq!(solver.check().status(), Status::Sat);
}

#[test]
fn depth_is_no_problem() {
    let mut solver = Solver::new();
    let x = solver.int();
    let deep = (0..100_000).fold(x.clone(), |term, _| 1 - term);
    solver.assert(deep.equals(5)).unwrap();
    assert_eq!(solver.check().model().unwrap().value(&x).unwrap().as_i64(), Some(5));
}

#[test]
fn a_long_evaluation_heeds_the_limits_of_its_check() {
    let cancel = Cancel::new();
    let mut solver = Solver::with_options(options().cancel(&cancel));
    let roots = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].map(|prime| (solver.real(), prime));
    for (root, prime) in &roots {
        solver.assert((root * root).equals(*prime) & root.gt(0)).unwrap();
    }
    let solution = solver.check();
    let model = solution.model().unwrap();
    cancel.cancel();
    assert_eq!(model.value(&roots[0].0 * &roots[0].0), Ok(Value::Number(2.into())));
    // Its minimal polynomial has the degree 4,096.
    let sum = Term::sum(roots.iter().map(|root| &root.0));
    assert_eq!(model.value(sum), Err(Error::Stopped(Stop::Interrupted)));
}
