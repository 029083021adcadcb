//! Conditions on the start under which every run ends.
//!
//! The candidates are what the guards test and how the loops change it, pulled back to the start.
//! Those under which a short search proves termination, alone or in pairs, make the condition.

use std::collections::{BTreeSet, VecDeque};

use super::logic::{Context, project};
use super::procedures::general_summaries;
use super::proof::Proof;
use super::side::Side;
use super::simplify::simplify;
use super::termination::Termination;
use super::{Finding, Left, Options, Outcome, Stats};
use crate::arith::Constraint;
use crate::budget::{Budget, Stop};
use crate::certificate::{Certificate, Goal, State, Step};
use crate::program::{Location, Program, System, Transition, View};

/// The rounds and the work for one candidate, and the work for all.
const ROUNDS: usize = 3;
const CANDIDATE_WORK: u64 = 2_000_000;
const TOTAL_WORK: u64 = 100_000_000;
const SUMMARY_WORK: u64 = 10_000_000;
const MAX_ATOMS: usize = 40;

type Condition = Vec<Vec<Constraint>>;

pub(super) fn atoms(state: &State, budget: &Budget) -> Result<Vec<Constraint>, Stop> {
    let (mut found, mut visited) = (BTreeSet::new(), BTreeSet::from([Location::START]));
    let mut pending = VecDeque::from([Transition::skip(Location::START, Location::START)]);
    while let Some(way) = pending.pop_front() {
        for step in state.outgoing(way.target).iter().map(|&id| &state[id]) {
            let tested = project(step.guard.clone(), |var| var.index() < state.width, budget)?;
            let tested: Vec<Constraint> =
                tested.iter().flat_map(Constraint::inequalities).collect();
            let changes = tested.iter().filter_map(|atom| {
                Some(Constraint::non_negative(&step.after(atom.poly())? - atom.poly()))
            });
            for atom in changes
                .filter(|change| change.vars().all(|var| var.index() < state.width))
                .chain(tested.clone())
            {
                let pulled = way.before(&atom).into_iter().chain(way.guard.clone()).collect();
                found.extend(
                    project(pulled, |var| var.index() < state.width, budget)?
                        .iter()
                        .flat_map(Constraint::inequalities),
                );
            }
            pending.extend(way.then(step, state.width).filter(|_| visited.insert(step.target)));
        }
    }
    let nearby = found.iter().flat_map(|atom| {
        [-1, 0, 1].map(|shift| Constraint::non_negative(atom.poly().clone().plus(shift)))
    });
    let mut atoms: Vec<Constraint> = nearby
        .flat_map(|atom| [atom.opposite(), atom])
        .filter(|atom| !atom.poly().terms().is_empty())
        .collect();
    // Of two bounds on one form, the weaker is tried first.
    atoms.sort_by_key(|atom| {
        (atom.poly().terms().len(), atom.poly().terms().to_vec(), -atom.poly().constant())
    });
    atoms.dedup();
    atoms.truncate(MAX_ATOMS);
    Ok(atoms)
}

fn terminates(
    (system, summaries): (&System, &Option<Step>),
    condition: &Condition,
    options: &Options,
    budget: &Budget,
) -> Result<Option<Proof>, Stop> {
    let mut proof = Proof::new(system, Goal::TerminationIf(condition.clone()));
    if let Some(summaries) = summaries {
        proof.apply(summaries.clone(), budget)?;
    }
    simplify(&mut proof, budget)?;
    let mut search = Termination::new(proof, options);
    for _ in 0..ROUNDS {
        if search.advance(budget)? {
            return Ok(Some(search.parts().0.clone()));
        }
    }
    Ok(None)
}

fn widen(
    system: &System,
    best: &mut Option<Certificate>,
    options: &Options,
    budget: &Budget,
) -> Result<(), Stop> {
    let mut simplified = Proof::new(system, Goal::Termination);
    let summaries = general_summaries(simplified.state(), SUMMARY_WORK, budget)?;
    let start = budget.spent();
    if let Some(summaries) = &summaries {
        simplified.apply(summaries.clone(), budget)?;
    }
    let (subject, work) = ((system, &summaries), CANDIDATE_WORK + budget.spent() - start);
    simplify(&mut simplified, budget)?;
    let (atoms, mut condition) = (atoms(simplified.state(), budget)?, Condition::new());
    let singles = atoms.iter().map(|atom| vec![atom.clone()]);
    let pairs = atoms.iter().enumerate().flat_map(|(at, first)| {
        atoms[..at].iter().map(move |second| vec![second.clone(), first.clone()])
    });
    for candidate in [Vec::new()].into_iter().chain(singles).chain(pairs) {
        // It adds nothing if it lies within one case, or within those that are a single atom.
        let outside: Vec<Constraint> = condition
            .iter()
            .filter(|case| case.len() == 1)
            .map(|case| case[0].opposite())
            .collect();
        let mut context = Context::new(candidate.iter().chain(&outside));
        if !context.is_feasible(budget)?
            || condition
                .iter()
                .any(|case| case.iter().all(|atom| context.entails(atom, budget) == Ok(true)))
        {
            continue;
        }
        if budget
            .attempt(work, |part| terminates(subject, &vec![candidate.clone()], options, part))?
            .flatten()
            .is_none()
        {
            continue;
        }
        let mut wider = condition.clone();
        wider
            .retain(|case| !candidate.iter().all(|atom| case.iter().any(|own| own.subsumes(atom))));
        wider.push(candidate);
        let proof = budget.attempt(work * 4 * wider.len() as u64, |part| {
            terminates(subject, &wider, options, part)
        })?;
        if let Some(certificate) =
            proof.flatten().and_then(|proof| proof.certify(None, budget).ok())
        {
            (*best, condition) = (Some(certificate), wider);
        }
    }
    Ok(())
}

pub(super) fn run(program: &Program, options: &Options) -> Outcome {
    let (mut best, mut stats) = (None, Stats::default());
    let stop = widen(
        program.system(View::Termination),
        &mut best,
        options,
        &Budget::new(options.allowance.start()).portion(TOTAL_WORK),
    )
    .err();
    let best = best.and_then(|certificate| {
        certificate.issued_for(program).inspect_err(|_| stats.rejected_proofs = 1).ok()
    });
    let obstacles = &program.system(View::Termination).context.obstacles;
    let left = Left {
        obstacles: obstacles.iter().map(|entry| entry.0).collect(),
        ..Left::on(View::Termination)
    };
    Outcome::new(
        best.map_or(Finding::Open(left, stop.unwrap_or(Stop::Exhausted)), Finding::Proof),
        stats,
    )
}
