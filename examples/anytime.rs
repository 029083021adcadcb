//! A search that is stopped from another thread still gives its best model.

use std::time::Duration;

use synth::Cancel;
use synth::solver::{Error, Options, Solver};

fn main() -> Result<(), Error> {
    let cancel = Cancel::new();
    let mut solver =
        Solver::with_options(Options::new().timeout(Duration::from_secs(10)).cancel(&cancel));
    let [x, y, z] = [(); 3].map(|()| solver.int());
    let cube = |side: &synth::solver::Term| side * side * side;
    solver.assert(x.gt(0) & y.gt(0) & z.gt(0))?;
    solver.assert_soft((&x * &x + &y * &y).equals(&z * &z), 1)?;
    // No model has this, but the solver cannot show it.
    solver.assert_soft((cube(&x) + cube(&y)).equals(cube(&z)), 1)?;

    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(500));
        cancel.cancel();
    });
    let solution = solver.check();
    println!("{:?}, with the least cost in {:?}", solution.status(), solution.cost());
    if let Some(model) = solution.model() {
        println!("best so far: {}, {}, {}", model.value(&x)?, model.value(&y)?, model.value(&z)?);
    }
    Ok(())
}
