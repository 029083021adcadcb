//! Equations of degree 2: guessed from sample runs, and kept while they are inductive (Sharma et al.,
//! "A data driven approach for algebraic loop invariants").

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;

use super::Facts;
use crate::arith::{Constraint, Monomial, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::State;
use crate::program::{Location, Transition};
use crate::prove::component::variables;
use crate::prove::logic::{Context, find_point};

/// With more independent variables, there are too many monomials to tell apart by samples.
const MAX_VARIABLES: usize = 7;
const RUNS: usize = 120;
const RUN_LENGTH: usize = 60;
const MAX_SAMPLES: usize = 400;
/// Inputs are up to this large, and a run ends when a value has outgrown this many bits.
const INPUT_SIZE: i64 = 14;
const MAX_BITS: u64 = 24;

type Point = Vec<Rational>;

fn step(
    transition: &Transition,
    values: &[Rational],
    random: &mut fastrand::Rng,
    budget: &Budget,
) -> Result<Option<Point>, Stop> {
    budget.spend(30 + values.len())?;
    let mut point: Point = values
        .iter()
        .cloned()
        .chain((0..transition.choices).map(|_| random.i64(-3..=INPUT_SIZE).into()))
        .collect();
    let broken: Vec<&Constraint> =
        transition.guard.iter().filter(|c| !c.holds_at(&point)).collect();
    if broken.iter().any(|c| c.vars().all(|var| var.index() < values.len())) {
        return Ok(None);
    } else if !broken.is_empty() {
        let known: Vec<Poly> = values.iter().cloned().map(Poly::from).collect();
        let guard: Option<Vec<Constraint>> =
            transition.guard.iter().map(|c| c.substitute(|var| known.get(var.index()))).collect();
        let Some(found) = guard.map(|guard| find_point(&guard, budget)).transpose()?.flatten()
        else {
            return Ok(None);
        };
        found.into_iter().for_each(|(var, value)| point[var.index()] = value);
    }
    let next = (0..values.len())
        .map(|index| transition.after(&Var::new(index).into())?.checked_evaluate(&point));
    Ok(next
        .collect::<Option<Point>>()
        .filter(|next| next.iter().all(|value| value.bits() <= MAX_BITS)))
}

/// By location, some of its reachable states.
fn samples(state: &State, budget: &Budget) -> Result<Vec<BTreeSet<Point>>, Stop> {
    let (mut seen, mut random) =
        (vec![BTreeSet::new(); state.location_count()], fastrand::Rng::with_seed(1));
    for _ in 0..RUNS {
        let (mut location, mut values): (_, Point) = (
            Location::START,
            (0..state.width).map(|_| random.i64(-3..=INPUT_SIZE).into()).collect(),
        );
        'run: for _ in 0..RUN_LENGTH + state.location_count() {
            let mut ids = state.outgoing(location).to_vec();
            random.shuffle(&mut ids);
            for id in ids {
                if let Some(next) = step(&state[id], &values, &mut random, budget)? {
                    (location, values) = (state[id].target, next);
                    seen[location.index()].insert(values.clone());
                    continue 'run;
                }
            }
            break;
        }
    }
    Ok(seen)
}

/// A basis of the polynomials over these monomials that vanish on the points. Each has a last
/// monomial that no other has.
fn vanishing(
    monomials: &[Monomial],
    points: &[&Point],
    budget: &Budget,
) -> Result<Vec<Poly>, Stop> {
    let mut basis: Vec<Poly> =
        [Poly::from(1)].into_iter().chain(monomials.iter().cloned().map(Poly::from)).collect();
    for point in points {
        budget.spend(
            basis.iter().map(|poly| 4 * poly.terms().len() * (1 + poly.bits() as usize / 30)).sum(),
        )?;
        let mut values: Vec<Rational> = basis.iter().map(|poly| poly.evaluate(point)).collect();
        if let Some(at) = values.iter().position(|value| !value.is_zero()) {
            let (pivot, scale) = (basis.remove(at), values.remove(at));
            basis
                .iter_mut()
                .zip(values)
                .for_each(|(poly, value)| *poly = poly.plus_scaled(&-(&value / &scale), &pivot));
        }
    }
    Ok(basis)
}

fn guess(
    live: &FixedBitSet,
    points: &BTreeSet<Point>,
    budget: &Budget,
) -> Result<Vec<Constraint>, Stop> {
    let points: Vec<&Point> = points.iter().step_by(points.len() / MAX_SAMPLES + 1).collect();
    let mut monomials: Vec<Monomial> = variables(live).map(Monomial::Var).collect();
    let linear = vanishing(&monomials, &points, budget)?;
    monomials.retain(|monomial| {
        linear.iter().all(|poly| poly.terms().last().is_none_or(|last| last.0 != *monomial))
    });
    let products: Vec<Monomial> = monomials
        .iter()
        .enumerate()
        .flat_map(|(at, x)| monomials[..=at].iter().map(|y| x.times(y)))
        .collect();
    let telling =
        monomials.len() <= MAX_VARIABLES && points.len() > monomials.len() + products.len() + 2;
    let quadratic = if telling {
        vanishing(&[monomials, products].concat(), &points, budget)?
    } else {
        Vec::new()
    };
    Ok(linear
        .into_iter()
        .chain(quadratic)
        .filter(|poly| poly.as_constant().is_none())
        .map(Constraint::zero)
        .collect())
}

pub(super) fn equations(
    state: &State,
    live: &[FixedBitSet],
    budget: &Budget,
) -> Result<Facts, Stop> {
    let seen = samples(state, budget)?;
    let mut guesses = Vec::new();
    for (points, live) in seen.iter().zip(live) {
        guesses.push(if points.is_empty() { Vec::new() } else { guess(live, points, budget)? });
    }
    let mut changed = guesses.iter().flatten().any(|guess| !guess.poly().is_linear());
    if !changed {
        return Ok(Facts::new());
    }
    while std::mem::take(&mut changed) {
        for (_, step) in state.transitions() {
            let mut context = Context::new(
                state.premises(step.source, &step.guard).all().chain(&guesses[step.source.index()]),
            );
            let before = guesses[step.target.index()].len();
            guesses[step.target.index()].retain(|guess| {
                step.before(guess).is_some_and(|goal| context.proves(&goal, budget) == Ok(true))
            });
            changed |= guesses[step.target.index()].len() < before;
            budget.spend(0)?;
        }
    }
    Ok(state.locations().zip(guesses).filter(|entry| !entry.1.is_empty()).collect())
}
