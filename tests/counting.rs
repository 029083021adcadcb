//! Pseudo-Boolean constraints and minimal cores, against enumeration.

use std::time::Duration;

use fastrand::Rng;
use synth::solver::{Error, Options, Rational, Solver, Sort, Status, Term, Value};

/// Five Booleans, and an integer from 0 to 3.
const POINTS: usize = 128;

/// A formula, and its truth at each point.
type Table = (Term, Vec<bool>);

struct Generator {
    random: Rng,
    atoms: Vec<Table>,
}

fn solver() -> Solver {
    // The timeout only keeps a broken search from hanging.
    Solver::with_options(Options::new().timeout(Duration::from_secs(60)).minimal_cores(true))
}

fn table(term: Term, holds: impl Fn(usize) -> bool) -> Table {
    (term, (0..POINTS).map(holds).collect())
}

fn satisfiable<'a>(all: impl Iterator<Item = &'a Table> + Clone) -> bool {
    (0..POINTS).any(|at| all.clone().all(|own| own.1[at]))
}

impl Generator {
    fn new(solver: &mut Solver, seed: u64) -> Generator {
        let x = solver.int();
        solver.assert(x.ge(0) & x.le(3)).unwrap();
        let mut atoms: Vec<Table> =
            (0..5).map(|bit| table(solver.bool(), |at| at >> bit & 1 == 1)).collect();
        atoms.extend((0..3).map(|most| table(x.le(most as i64), |at| at / 32 <= most)));
        atoms.push(table(x.equals(2), |at| at / 32 == 2));
        if seed.is_multiple_of(3) {
            atoms.push(table((&x * &x).le(&x * 2), |at| at / 32 <= 2));
        }
        atoms.push(table(true.into(), |_| true));
        Generator { random: Rng::with_seed(seed), atoms }
    }

    fn formula(&mut self, depth: u32) -> Table {
        let (term, truth) = match depth {
            0 => self.atoms[self.random.usize(..self.atoms.len())].clone(),
            _ => self.constraint(depth),
        };
        if self.random.bool() { (term, truth) } else { table(!term, |at| !truth[at]) }
    }

    fn constraint(&mut self, depth: u32) -> Table {
        let mut parts = Vec::new();
        for _ in 0..self.random.usize(2..8) {
            let inner = if self.random.u8(..4) == 0 { depth - 1 } else { 0 };
            parts.push((self.formula(inner), self.random.i64(-4..=7)));
        }
        let (count, bound) = (self.random.usize(..=parts.len()), self.random.i64(-2..=9));
        let holding = |at: usize| parts.iter().filter(move |part| part.0.1[at]);
        let sum = |at: usize| holding(at).map(|part| part.1).sum::<i64>();
        let terms = parts.iter().map(|part| &part.0.0);
        let weighted = parts.iter().map(|part| (&part.0.0, part.1));
        let (first, second) = (&parts[0].0, &parts[1].0);
        match self.random.u8(..6) {
            0 => table(Term::at_most(terms, count), |at| holding(at).count() <= count),
            1 => table(Term::at_least(terms, count), |at| holding(at).count() >= count),
            2 => table(Term::weight_at_most(weighted, bound), |at| sum(at) <= bound),
            3 => table(Term::weight_at_least(weighted, bound), |at| sum(at) >= bound),
            4 => table(Term::weight_equals(weighted, bound), |at| sum(at) == bound),
            _ => table(first.0.equals(&second.0), |at| first.1[at] == second.1[at]),
        }
    }
}

#[test]
fn answers_agree_with_enumeration_and_cores_are_minimal() {
    let (mut models, mut cores) = (0, 0);
    for seed in 0..150 {
        let mut solver = solver();
        let mut generator = Generator::new(&mut solver, seed);
        let mut hard = Vec::new();
        for round in 0..4 {
            if round == 2 {
                hard.pop();
                solver.pop().unwrap();
            }
            hard.push(generator.formula(2));
            solver.assert(&hard[hard.len() - 1].0).unwrap();
            let assumed: Vec<Table> = (0..2 * round).map(|at| generator.formula(at % 3)).collect();
            let solution = solver.check_assuming(assumed.iter().map(|own| &own.0)).unwrap();
            if satisfiable(hard.iter().chain(&assumed)) {
                assert_eq!(solution.status(), Status::Sat, "seed {seed}");
                models += 1;
            } else {
                assert_eq!(solution.status(), Status::Unsat, "seed {seed}");
                let holds_without = |left_out: usize| {
                    let kept = solution.core().iter().filter(|&&at| at != left_out);
                    satisfiable(hard.iter().chain(kept.map(|&at| &assumed[at])))
                };
                assert!(!holds_without(usize::MAX), "seed {seed}");
                assert!(solution.core().iter().all(|&at| holds_without(at)), "seed {seed}");
                cores += usize::from(solution.core().len() > 1);
            }
            if round == 0 {
                solver.push();
            }
        }
    }
    assert!(models > 100 && cores > 20, "{models} models, {cores} cores");
}

#[test]
fn soft_constraints_cost_what_enumeration_says() {
    for seed in 0..100 {
        let mut solver = solver();
        let mut generator = Generator::new(&mut solver, seed);
        let soft: Vec<(Table, i64)> = (1..7).map(|weight| (generator.formula(2), weight)).collect();
        for (formula, weight) in &soft {
            solver.assert_soft(&formula.0, *weight).unwrap();
        }
        let cost = |at: usize| soft.iter().filter(|own| !own.0.1[at]).map(|own| own.1).sum::<i64>();
        let (solution, least) = (solver.check(), (0..POINTS).map(cost).min().unwrap());
        assert_eq!(solution.status(), Status::Sat, "seed {seed}");
        assert_eq!(solution.cost().unwrap().high, least.into(), "seed {seed}");
    }
}

#[test]
fn large_cardinalities_are_met() {
    let mut solver = solver();
    let flags: Vec<Term> = (0..300).map(|_| solver.bool()).collect();
    solver.assert(Term::at_least(&flags, 100)).unwrap();
    flags.chunks(3).for_each(|group| solver.assert(Term::at_most(group, 1)).unwrap());
    let solution = solver.check();
    let holds = |flag: &&Term| solution.model().unwrap().value(*flag) == Ok(Value::Bool(true));
    assert_eq!(flags.iter().filter(holds).count(), 100);
}

#[test]
fn pigeons_need_as_many_holes() {
    for (pigeons, holes, status) in [(30, 30, Status::Sat), (31, 30, Status::Unsat)] {
        let mut solver = solver();
        let row = |_| (0..holes).map(|_| solver.bool()).collect();
        let sits: Vec<Vec<Term>> = (0..pigeons).map(row).collect();
        let seated: Vec<Term> = sits.iter().map(|row| Term::at_least(row, 1)).collect();
        for hole in 0..holes {
            solver.assert(Term::at_most(sits.iter().map(|row| &row[hole]), 1)).unwrap();
        }
        solver.set_options(Options::new().timeout(Duration::from_secs(60)));
        let solution = solver.check_assuming(&seated).unwrap();
        assert_eq!(solution.status(), status);
        assert_eq!(solution.core().len(), if status == Status::Unsat { pigeons } else { 0 });
        assert_eq!(solver.check_assuming(&seated[1..]).unwrap().status(), Status::Sat);
    }
}

#[test]
fn weights_may_be_long_or_fractions() {
    let number = |text: &str| text.parse::<Rational>().unwrap();
    for (weights, total) in [
        (["1/2", "1/3", "1/4"], "3/4"),
        (["100000000000000000000", "100000000000000000001", "7"], "100000000000000000007"),
        (["9223372036854775800", "9223372036854775803", "1"], "9223372036854775801"),
    ] {
        let mut solver = solver();
        let flags = [(); 3].map(|()| solver.bool());
        let weighted = flags.iter().zip(weights.map(number));
        solver.assert(Term::weight_equals(weighted, number(total))).unwrap();
        assert_eq!(solver.check().status(), Status::Sat);
        solver.assert(!(&flags[0] & !&flags[1] & &flags[2])).unwrap();
        assert_eq!(solver.check().status(), Status::Unsat);
    }
}

#[test]
fn a_constraint_may_have_bound_variables() {
    let mut solver = solver();
    let (x, a, p) = (solver.real(), solver.real(), solver.bool());
    solver.assert(Term::forall([&x], Term::at_most([x.lt(0), x.gt(&a), p.clone()], 1))).unwrap();
    assert_eq!(solver.check().status(), Status::Sat);
    for fact in [a.lt(0), p] {
        assert_eq!(solver.check_assuming([fact]).unwrap().status(), Status::Unsat);
    }
}

#[test]
fn bound_booleans_are_counted_too() {
    let mut random = Rng::with_seed(1);
    for _ in 0..60 {
        let mut solver = solver();
        let flags = [(); 5].map(|()| solver.bool());
        let (weights, bound) = ([(); 5].map(|()| random.i64(-4..=7)), random.i64(0..12));
        let within = Term::weight_at_most(flags.iter().zip(weights), bound);
        solver.assert(Term::forall(&flags[..3], within)).unwrap();
        let worst: i64 = weights[..3].iter().map(|&weight| weight.max(0)).sum();
        let holds = solver.check_assuming([&flags[3], &!&flags[4]]).unwrap().status();
        assert_eq!(holds, if worst + weights[3] <= bound { Status::Sat } else { Status::Unsat });
    }
}

#[test]
fn only_formulas_are_counted() {
    let misuse = Error::WrongSort { expected: Sort::Bool, found: Sort::Int };
    assert_eq!(Term::at_most([solver().int()], 5).sort(), Err(misuse));
}
