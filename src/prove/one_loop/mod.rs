//! Short searches on the program of one loop, where no run is real and so NO is not looked for.

mod lasso;

use itertools::Itertools;

use super::invariants::add_cheap_invariants;
use super::precondition::atoms;
use super::proof::Proof;
use super::side::Side;
use super::simplify::{separate, simplify};
use super::termination::Termination;
use super::{Finding, Options, Outcome, Stats};
use crate::arith::Constraint;
use crate::budget::{Budget, Stop};
use crate::certificate::Goal;
use crate::program::{Location, Program, View};
use lasso::{Lasso, goes_round, lasso};

/// A proof that is found may take this much more work to write down.
const CERTIFYING_WORK: u64 = 50_000_000;
/// The rounds for one condition, and the share of the work that it gets.
const CONDITION_ROUNDS: u32 = 2;
const CONDITION_SHARE: u64 = 5;
const FAR_END: i64 = -(1 << 30);
/// Only this many of the atoms are tried in pairs.
const PAIRED_ATOMS: usize = 12;

/// YES, if this many rounds of the search find it.
pub(crate) fn ends(
    program: &Program,
    rounds: u32,
    options: &Options,
    budget: &Budget,
) -> Result<Option<Outcome>, Stop> {
    proved(program, Goal::Termination, rounds, options, budget)
}

/// Most loops of real code that stay open have a plain endless run here, and a search for a ranking
/// function would take a hundred times as long to fail.
fn is_in_vain(proof: &mut Proof, budget: &Budget) -> Result<bool, Stop> {
    match lasso(proof.state(), budget)? {
        Lasso::Possible => {
            add_cheap_invariants(proof, |_| true, budget.remaining() / 2, budget)?;
            separate(proof, budget)?;
            Ok(lasso(proof.state(), budget)? != Lasso::NoneSeen)
        }
        seen => Ok(seen == Lasso::Reached),
    }
}

fn proved(
    program: &Program,
    goal: Goal,
    rounds: u32,
    options: &Options,
    budget: &Budget,
) -> Result<Option<Outcome>, Stop> {
    let mut proof = Proof::new(program.system(View::Termination), goal);
    simplify(&mut proof, budget)?;
    if is_in_vain(&mut proof, budget)? {
        return Ok(None);
    }
    let mut search = Termination::new(proof, options);
    for _ in 0..rounds {
        if search.advance(budget)? {
            let certified = search.parts().0.certify(None, &budget.overdraft(CERTIFYING_WORK));
            let issued =
                certified.and_then(|own| own.issued_for(program).map_err(|e| e.to_string()));
            let accepted = issued.inspect_err(|why| log::warn!("a proof was not accepted: {why}"));
            return Ok(accepted
                .ok()
                .map(|own| Outcome::new(Finding::Proof(own), Stats::default())));
        }
    }
    Ok(None)
}

/// Whether the atom says that a value is near the far end of its type, as it never is.
fn is_far_fetched(atom: &Constraint) -> bool {
    *atom.poly().constant() <= FAR_END.into()
}

/// A condition on the source's variables at the start, under which the loop with these heads really
/// runs, and ends.
pub(crate) fn ends_if(
    program: &Program,
    heads: &[Location],
    options: &Options,
    budget: &Budget,
) -> Result<Option<Outcome>, Stop> {
    let (system, work) = (program.system(View::Termination), budget.remaining() / CONDITION_SHARE);
    let mut simplified = Proof::new(system, Goal::Termination);
    simplify(&mut simplified, budget)?;
    let mut atoms = atoms(simplified.state(), budget)?;
    atoms.retain(|atom| {
        !is_far_fetched(atom) && atom.vars().all(|var| var.index() < system.declared)
    });
    let pairs = atoms.iter().take(PAIRED_ATOMS).cloned().array_combinations::<2>().map(Vec::from);
    for case in atoms.iter().map(|atom| vec![atom.clone()]).chain(pairs) {
        let goal = Goal::TerminationIf(vec![case]);
        let found = budget.attempt(work, |part| {
            match goes_round(Proof::new(system, goal.clone()).state(), heads, part)? {
                true => proved(program, goal.clone(), CONDITION_ROUNDS, options, part),
                false => Ok(None),
            }
        })?;
        if let Some(outcome) = found.flatten() {
            return Ok(Some(outcome));
        }
    }
    Ok(None)
}

/// Whether the loop with these heads seems to go round several times in some run.
pub(crate) fn really_runs(
    program: &Program,
    heads: &[Location],
    budget: &Budget,
) -> Result<bool, Stop> {
    goes_round(
        Proof::new(program.system(View::Termination), Goal::Termination).state(),
        heads,
        budget,
    )
}
