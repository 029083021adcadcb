//! Times the simplex, the SAT core, case splitting, and whole proofs.

use fastrand::Rng;
use synth::solver::{Solver, Status, Term};
use synth::{Options, Program, Verdict};

fn main() {
    divan::main();
}

/// A conjunction of sparse inequalities around a hidden point: all the work is pivoting.
#[divan::bench(args = [20, 80])]
fn simplex(variables: usize) {
    let (mut solver, mut random) = (Solver::new(), Rng::with_seed(1));
    let point: Vec<(Term, i64)> =
        (0..variables).map(|_| (solver.real(), random.i64(-20..20))).collect();
    for _ in 0..2 * variables {
        let parts: Vec<_> =
            (0..4).map(|_| (random.i64(-5..=5), &point[random.usize(..variables)])).collect();
        let value: i64 = parts.iter().map(|(factor, (_, value))| factor * value).sum();
        let sum = Term::sum(parts.iter().map(|(factor, (variable, _))| variable * *factor));
        solver.assert(sum.le(value + random.i64(0..3))).unwrap();
    }
    assert_eq!(solver.check().status(), Status::Sat);
}

/// One pigeon more than there are holes: all the work is learning clauses.
#[divan::bench(args = [5, 7], sample_count = 10)]
fn sat_core(holes: usize) {
    let mut solver = Solver::new();
    let pigeons: Vec<Vec<Term>> =
        (0..=holes).map(|_| (0..holes).map(|_| solver.bool()).collect()).collect();
    for (index, pigeon) in pigeons.iter().enumerate() {
        solver.assert(Term::any(pigeon)).unwrap();
        for (ours, theirs) in pigeons[..index].iter().flat_map(|other| pigeon.iter().zip(other)) {
            solver.assert(!ours | !theirs).unwrap();
        }
    }
    assert_eq!(solver.check().status(), Status::Unsat);
}

#[divan::bench(sample_count = 20)]
fn case_splitting() {
    let mut solver = Solver::new();
    let (x, y) = (solver.int(), solver.int());
    solver.assert((&x * &y).equals(391) & x.gt(1) & y.gt(1)).unwrap();
    assert_eq!(solver.check().status(), Status::Sat);
}

#[divan::bench(args = ["countdown", "euclid", "bubble_sort", "two_directions", "late_overflow"], sample_count = 20)]
fn proof(bencher: divan::Bencher, name: &str) {
    let text =
        std::fs::read(format!("{}/programs/{name}.its", env!("CARGO_MANIFEST_DIR"))).unwrap();
    bencher.bench(|| {
        let verdict = synth::prove(&Program::read(&text).unwrap(), &Options::new()).verdict();
        assert_ne!(verdict, Verdict::Maybe);
    });
}
