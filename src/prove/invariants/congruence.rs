//! Congruences of variables, sums and differences (Granger, "Static analysis of arithmetical
//! congruences"). The lattice of the equations says what a form is a multiple of.

use std::collections::{BTreeMap, VecDeque};

use fixedbitset::FixedBitSet;

use super::Facts;
use crate::arith::{Constraint, Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::certificate::{Id, State, congruence, is_congruence};
use crate::program::Location;
use crate::prove::component::variables;
use crate::solver::Lattice;

/// Sums and differences are tried among up to this many variables.
const MAX_PAIRED: usize = 8;

/// For each form, its modulus and its remainder. The modulus 0 makes it a constant.
type Classes = BTreeMap<Poly, [Rational; 2]>;

fn forms(live: &FixedBitSet) -> Vec<Poly> {
    let singles: Vec<Poly> = variables(live).map(Poly::from).collect();
    let paired = singles.iter().enumerate().filter(|_| singles.len() <= MAX_PAIRED);
    let pairs = paired.flat_map(|(at, x)| singles[..at].iter().flat_map(move |y| [y - x, y + x]));
    singles.iter().cloned().chain(pairs).collect()
}

/// The classes as equations, whose quotients are numbered on from `first`.
fn equations(classes: &Classes, first: usize) -> impl Iterator<Item = Constraint> {
    let equation = move |(index, (form, [modulus, rest])): (usize, (&Poly, &[Rational; 2]))| {
        congruence(form.clone().with_constant(-rest), modulus, first + index)
    };
    classes.iter().enumerate().map(equation)
}

/// `None` if the equations have no integer solution.
fn lattice(
    constraints: impl Iterator<Item = Constraint>,
    budget: &Budget,
) -> Result<Option<Lattice>, Stop> {
    let mut lattice = Lattice::default();
    let consistent = constraints
        .filter(Constraint::is_equation)
        .enumerate()
        .all(|(at, equation)| lattice.add(equation.poly(), at).is_ok());
    budget.spend(200 + std::mem::take(&mut lattice.work)).map(|()| consistent.then_some(lattice))
}

fn class(lattice: &Lattice, value: &Poly) -> [Rational; 2] {
    let reduced = lattice.reduce(value).poly;
    [reduced.content(), reduced.constant().clone()]
}

/// New congruences for the locations that have none yet.
pub(super) fn congruences(
    state: &State,
    live: &[FixedBitSet],
    budget: &Budget,
) -> Result<Facts, Stop> {
    let mut found: Vec<Option<Classes>> = vec![None; state.location_count()];
    let is_settled = |location: Location| {
        location == Location::START || state.facts(location).iter().any(is_congruence)
    };
    state
        .locations()
        .filter(|&location| is_settled(location))
        .for_each(|location| found[location.index()] = Some(Classes::new()));
    let mut pending: VecDeque<Id> = state
        .transitions()
        .filter(|(_, step)| is_settled(step.source))
        .map(|entry| entry.0)
        .collect();
    while let Some(id) = pending.pop_front() {
        let step = &state[id];
        let Some(known) = found[step.source.index()].as_ref().filter(|_| !is_settled(step.target))
        else {
            continue;
        };
        let premises =
            state.premises(step.source, &step.guard).all().cloned().chain(equations(known, 0));
        let Some(lattice) = lattice(premises, budget)? else { continue };
        let old = found[step.target.index()].as_ref();
        let join = |form: Poly| {
            let [mut modulus, mut rest] = class(&lattice, &step.after(&form)?);
            if let Some([old_modulus, old_rest]) =
                old.map(|classes| classes.get(&form).ok_or(())).transpose().ok()?
            {
                (modulus, rest) =
                    (modulus.gcd(old_modulus).gcd(&(&rest - old_rest)), old_rest.clone());
            }
            let rest = if modulus.is_zero() {
                rest
            } else {
                &rest - &(&rest.div_euclid(&modulus) * &modulus)
            };
            (!modulus.is_one()).then_some((form, [modulus, rest]))
        };
        let candidates = old.map_or_else(
            || forms(&live[step.target.index()]),
            |classes| classes.keys().cloned().collect(),
        );
        budget.spend(100 * candidates.len())?;
        let new: Classes = candidates.into_iter().filter_map(join).collect();
        if old != Some(&new) {
            found[step.target.index()] = Some(new);
            pending.extend(state.outgoing(step.target));
        }
    }
    let mut facts = Facts::new();
    for location in state.locations().filter(|&location| !is_settled(location)) {
        let Some(classes) = &found[location.index()] else {
            facts.extend(
                (!state.incoming(location).is_empty())
                    .then(|| (location, vec![Constraint::truth(false)])),
            );
            continue;
        };
        let mut ordered: Vec<_> = classes.iter().zip(equations(classes, 0)).collect();
        ordered.sort_by_key(|((form, [modulus, _]), _)| (!modulus.is_zero(), form.terms().len()));
        let mut kept: Vec<Constraint> = Vec::new();
        for ((form, [modulus, _]), fact) in ordered {
            let Some(known) = lattice(state.facts(location).iter().chain(&kept).cloned(), budget)?
            else {
                break;
            };
            let step = &class(&known, form)[0];
            kept.extend(
                (!step.is_zero() && (modulus.is_zero() || !(step / modulus).is_integer()))
                    .then_some(fact),
            );
        }
        facts.extend((!kept.is_empty()).then_some((location, kept)));
    }
    Ok(facts)
}
