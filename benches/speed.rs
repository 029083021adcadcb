//! Times the simplex, the SAT core, case splitting, reading, and whole proofs.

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

/// A cycle of rules over some variables, in one of the formats.
fn generated(format: &str, rules: usize, width: usize) -> String {
    let list = |item: &dyn Fn(usize) -> String, separator| {
        (1..width).map(item).collect::<Vec<_>>().join(separator)
    };
    let [names, listed] = [" ", ", "].map(|separator| list(&|v| format!("value_{v}"), separator));
    let sums =
        |operator, separator| list(&|v| format!("value_{v} {operator} value_{v} + {v}"), separator);
    let each = |rule: &dyn Fn(usize, usize) -> String| {
        (0..rules).map(|at| rule(at, (at + 1) % rules) + "\n").collect::<String>()
    };
    let (primed, kept) = (
        list(&|v| format!("value_{v}_post"), " "),
        list(&|v| format!("(= value_{v} value_{v}_post)"), " "),
    );
    match format {
        "ari" => {
            each(&|at, _| format!("(fun l{at} (->{} Int))", " Int".repeat(width)))
                + "(entrypoint l0)"
                + &each(&|at, to| {
                    format!(
                        "(rule (l{at} x {names}) (l{to} (- x 1) {primed}) :guard (and (> x 0) {kept}))"
                    )
                })
        }
        "koat" => format!(
            "(STARTTERM (FUNCTIONSYMBOLS l0)) (RULES {})",
            each(&|at, to| format!("l{at}(x, {listed}) -> l{to}(x - 1, {listed}) :|: x > 0"))
        ),
        "its" => format!(
            "vars x, {listed} start l0\n{}",
            each(&|at, to| format!(
                "l{at} -> l{to} when x > 0 do x := x - 1, {}",
                sums(":=", ", ")
            ))
        ),
        "t2" => format!(
            "START: 0;\n{}",
            each(&|at, to| format!(
                "FROM: {at}; assume(x > 0); x := x - 1; {}; TO: {to};",
                sums(":=", "; ")
            ))
        ),
        _ => format!(
            "int main() {{ int x, {listed}; for (;;) {{\n{}}} }}",
            each(&|_, _| format!("if (x-- <= 0) break; {};", sums("=", "; ")))
        ),
    }
}

/// Programs of so many megabytes, with 400 variables. The speed should not fall with the size.
#[divan::bench(args = ["ari", "koat", "its", "t2"], consts = [4, 40], sample_count = 1)]
fn reading<const MEGABYTES: usize>(bencher: divan::Bencher, format: &str) {
    let text = generated(format, MEGABYTES * 20_000_000 / generated(format, 20, 400).len(), 400);
    bencher
        .counter(divan::counter::BytesCount::of_str(&text))
        .bench(|| Program::read(&text).unwrap());
}

#[divan::bench(sample_count = 1)]
fn reading_c(bencher: divan::Bencher) {
    reading::<4>(bencher, "c");
}

#[divan::bench(args = [1_600, 16_000], sample_count = 1)]
fn proof_of_many_rules(bencher: divan::Bencher, rules: usize) {
    let text = generated("ari", rules, 5);
    bencher.bench(|| {
        assert_eq!(
            synth::prove(&Program::read(&text).unwrap(), &Options::new()).verdict(),
            Verdict::Yes
        )
    });
}

/// Reading, the search, the check and the text. The time should grow with the number of loops.
#[divan::bench(args = [200, 2_000], sample_count = 5)]
fn loops_in_a_row(bencher: divan::Bencher, count: usize) {
    let loops = "for (int i = 0; i < n; i++) sum += i;\n".repeat(count);
    let text = format!("int main(void) {{ int n = unknown(), sum = 0;\n{loops}}}");
    bencher.bench(|| {
        let program = Program::read(&text).unwrap();
        let outcome = synth::prove(&program, &Options::new());
        assert_eq!(outcome.verdict(), Verdict::Yes);
        outcome.explain(&program)
    });
}
