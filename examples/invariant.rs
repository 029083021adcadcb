//! Finds an invariant `a * y <= b` of `y = 0; while (y <= 2) y = y + 1` that implies `y <= 3`.

use synth::solver::{Error, Solver, Term};

fn main() -> Result<(), Error> {
    let mut solver = Solver::new();
    let (a, b, y) = (solver.int(), solver.int(), solver.real());
    let invariant = |value: Term| (&a * value).le(&b);

    // The loop must keep it, and it must be strong enough.
    let step = (invariant(y.clone()) & y.le(2)).implies(invariant(&y + 1));
    solver.assert(Term::forall([&y], step))?;
    solver.assert(Term::forall([&y], invariant(y.clone()).implies(y.le(3))))?;
    // If it cannot hold at the start, a conditional invariant is still worth having.
    solver.assert_soft(invariant(0.into()), 1)?;

    let solution = solver.check();
    let (model, cost) =
        (solution.model().expect("there is one"), solution.cost().expect("it has one"));
    println!("{} * y <= {}, at cost {}", model.value(&a)?, model.value(&b)?, cost.high);
    Ok(())
}
