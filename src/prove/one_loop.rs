//! Short searches on the program of one loop, where no run is real and so NO is not looked for.

use super::logic::Context;
use super::precondition::atoms;
use super::proof::Proof;
use super::side::Side;
use super::simplify::simplify;
use super::termination::Termination;
use super::{Finding, Options, Outcome, Stats};
use crate::arith::Constraint;
use crate::budget::{Budget, Stop};
use crate::certificate::{Goal, State};
use crate::program::{Location, Program, Transition, View};

/// A proof that is found may take this much more work to write down.
const CERTIFYING_WORK: u64 = 50_000_000;
/// The rounds for one condition, and the share of the work that it gets.
const CONDITION_ROUNDS: u32 = 2;
const CONDITION_SHARE: u64 = 12;
/// Only this many of the atoms are tried in pairs.
const PAIRED_ATOMS: usize = 12;
/// A condition is worth telling if the loop can go round this often under it.
const LEAST_ROUNDS: usize = 3;
const MAX_WAYS: usize = 300;

/// YES, if these many rounds of the search find it within the work.
pub(crate) fn ends(
    program: &Program,
    (rounds, work): (u32, u64),
    options: &Options,
    budget: &Budget,
) -> Result<Option<Outcome>, Stop> {
    let search = |part: &Budget| proved(program, Goal::Termination, rounds, options, part);
    budget.attempt(work, search).map(Option::flatten)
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

/// Whether some way from the start passes these locations often enough, as far as reals can tell.
fn goes_round(state: &State, heads: &[Location], budget: &Budget) -> Result<bool, Stop> {
    let mut ways =
        std::collections::VecDeque::from([(Transition::skip(Location::START, Location::START), 0)]);
    for _ in 0..MAX_WAYS {
        // The newest way goes deepest, but may be stuck in an inner loop.
        let best = (0..ways.len()).max_by_key(|&at| (ways[at].1, std::cmp::Reverse(at)));
        let Some((way, passed)) = best.and_then(|at| ways.remove(at)) else { break };
        if passed > LEAST_ROUNDS {
            return Ok(true);
        }
        for &id in state.outgoing(way.target) {
            if let Some(longer) = way.then(&state[id], state.width).filter(|own| !own.is_blocked())
                && Context::new(&longer.guard).is_feasible(budget)?
            {
                let is_head = heads.contains(&longer.target);
                ways.push_back((longer, passed + usize::from(is_head)));
            }
        }
    }
    Ok(false)
}

/// A condition on the source's variables at the start, under which the loop with these heads really
/// runs, and ends.
pub(crate) fn ends_if(
    program: &Program,
    (heads, work): (&[Location], u64),
    options: &Options,
    budget: &Budget,
) -> Result<Option<Outcome>, Stop> {
    let system = program.system(View::Termination);
    let search = |budget: &Budget| {
        let mut simplified = Proof::new(system, Goal::Termination);
        simplify(&mut simplified, budget)?;
        let mut atoms = atoms(simplified.state(), budget)?;
        atoms.retain(|atom| atom.vars().all(|var| var.index() < system.declared));
        let few = &atoms[..atoms.len().min(PAIRED_ATOMS)];
        let pairs =
            itertools::Itertools::array_combinations::<2>(few.iter().cloned()).map(Vec::from);
        for case in atoms.iter().map(|atom| vec![atom.clone()]).chain(pairs) {
            let goal = Goal::TerminationIf(vec![Vec::<Constraint>::clone(&case)]);
            let found = budget.attempt(work / CONDITION_SHARE, |part| {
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
    };
    budget.attempt(work, search).map(Option::flatten)
}
