//! Scopes, assumptions and cores.

use synth::solver::{Error, Solver, Status};

fn main() -> Result<(), Error> {
    let mut solver = Solver::new();
    let (width, height) = (solver.int(), solver.int());
    solver.assert(width.gt(0) & height.gt(0) & (&width * &height).equals(36))?;

    solver.push();
    solver.assert(width.equals(&height))?;
    println!("a square has side {}", solver.check().model().expect("6 * 6 is 36").value(&width)?);
    solver.pop()?;

    let wishes =
        [("wide", width.gt(10)), ("even", width.rem_euclid(2).equals(0)), ("tall", height.gt(5))];
    let solution = solver.check_assuming(wishes.iter().map(|wish| &wish.1))?;
    assert_eq!(solution.status(), Status::Unsat);
    let conflict: Vec<&str> = solution.core().iter().map(|&position| wishes[position].0).collect();
    println!("it cannot be {}", conflict.join(" and "));
    Ok(())
}
