//! What to guess about each predicate, from the comparisons in the clauses.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::cube::Cube;
use super::guess::{Guess, Ladder};
use super::system::System;
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::program::Application;
use crate::solver::Literal;

/// For one predicate: the most forms that are taken from clauses, cuts in one, and cases.
const MAX_FORMS: usize = 40;
const MAX_CUTS: usize = 8;
const MAX_CASES: usize = 24;
/// With more numeric arguments than this, no differences are guessed, no sums, and no parities.
const DIFFERENCES_UP_TO: usize = 10;
const SUMS_UP_TO: usize = 4;
const PARITIES_UP_TO: usize = 6;
/// How many clauses away a comparison is still used.
const ROUNDS: usize = 3;

#[derive(Clone, Copy)]
pub(super) enum Family {
    /// Equations and bounds.
    Convex,
    Remainders,
    /// Equations and bounds for each outcome of a comparison.
    Cases,
    /// The same with remainders, and for each parity of an argument too.
    CasesWithRemainders,
}

/// By form, which starts with a positive coefficient: each `c` for which `form >= c` is tested.
type Cuts = BTreeMap<Poly, BTreeSet<Rational>>;

fn add_cut(cuts: &mut Cuts, bound: &Constraint) {
    let Some((_, leading)) = bound.poly().terms().first() else { return };
    let poly =
        if leading.is_negative() { bound.opposite().poly().clone() } else { bound.poly().clone() };
    let (cut, form) = (-poly.constant(), poly.with_constant(Rational::ZERO));
    if cuts.len() < MAX_FORMS || cuts.contains_key(&form) {
        let own = cuts.entry(form).or_default();
        if own.len() < MAX_CUTS {
            own.insert(cut);
        }
    }
}

/// Adds the comparisons that can be said of the arguments alone.
fn translate(bounds: &[Constraint], application: &Application, booleans: &[bool], cuts: &mut Cuts) {
    let mut inverse: FxHashMap<Var, Poly> = FxHashMap::default();
    for (at, argument) in application.arguments.iter().enumerate().filter(|own| !booleans[own.0]) {
        if let [(monomial, factor)] = argument.terms()
            && let Some(var) = monomial.as_var()
        {
            let value = Poly::from(Var::new(at)).with_constant(-argument.constant());
            inverse.entry(var).or_insert(value.scaled(&factor.recip()));
        }
    }
    for bound in bounds.iter().filter(|own| own.vars().all(|var| inverse.contains_key(&var))) {
        bound.substitute(|var| inverse.get(&var)).iter().for_each(|own| add_cut(cuts, own));
    }
}

/// By predicate, after so many rounds of passing them on.
fn comparisons(system: &System, rounds: usize, budget: &Budget) -> Result<Vec<Cuts>, Stop> {
    let mut all = vec![Cuts::new(); system.goal + 1];
    for round in 0..rounds {
        for clause in &system.clauses.clauses {
            let applications = || clause.body.iter().chain(&clause.head);
            let own = clause.guard.iter().chain(clause.excluded.iter().flatten());
            let own = own.filter(|c| round == 0 && c.poly().is_linear());
            let mut bounds = own.flat_map(Constraint::inequalities).collect_vec();
            for Application { predicate, arguments } in applications().filter(|_| round > 0) {
                let is_loop = applications().all(|other| other.predicate == *predicate);
                for (form, cuts) in all[*predicate].iter().filter(|_| !is_loop) {
                    let form = form.substitute(|var| arguments.get(var.index()));
                    let Some(form) = form.filter(Poly::is_linear) else { continue };
                    bounds.extend(
                        cuts.iter().map(|c| Constraint::non_negative(&form - &c.clone().into())),
                    );
                }
            }
            for application in
                applications().take(if round == 0 { clause.body.len() } else { usize::MAX })
            {
                budget.spend(20 * bounds.len() + 10 * application.arguments.len())?;
                let predicate = application.predicate;
                translate(&bounds, application, system.booleans(predicate), &mut all[predicate]);
            }
        }
    }
    Ok(all)
}

/// The arguments, and their differences and sums if those are few.
fn simple_forms(numbers: &[Var]) -> Vec<Poly> {
    let mut forms = numbers.iter().map(|&var| Poly::from(var)).collect_vec();
    for (sign, limit) in [(-1, DIFFERENCES_UP_TO), (1, SUMS_UP_TO)] {
        for (at, &second) in numbers.iter().enumerate().filter(|_| numbers.len() <= limit) {
            let pair = |&first: &Var| Poly::from(first).plus_scaled(&sign.into(), &second.into());
            forms.extend(numbers[..at].iter().map(pair));
        }
    }
    forms
}

fn ladders(forms: Vec<Poly>, cuts: &Cuts) -> Vec<Ladder> {
    let mut all = Vec::new();
    for form in forms.into_iter().chain(cuts.keys().cloned()).unique() {
        let own = cuts.get(&form).into_iter().flatten();
        let near = own.flat_map(|cut| [cut - &Rational::ONE, cut.clone()]);
        let rungs: BTreeSet<Rational> = near.chain([-1, 0, 1].map(Rational::from)).collect();
        all.push((-&form, rungs.iter().rev().map(|rung| -rung).collect()));
        all.push((form, rungs.into_iter().collect()));
    }
    all
}

/// The intervals between the cuts of each form.
fn cases(cuts: &Cuts, switches: &[Var]) -> Vec<Cube> {
    let switches = switches.iter().map(|&var| (Poly::from(var), BTreeSet::from([Rational::ONE])));
    let mut all = Vec::new();
    for (form, cuts) in switches.chain(cuts.clone()) {
        let from = |cut: &Rational| Literal::non_negative(&form - &cut.clone().into());
        let ends = std::iter::once(None).chain(cuts.iter().map(Some)).chain([None]).collect_vec();
        for pair in ends.windows(2) {
            let (above, below) = (pair[0].map(from), pair[1].map(|cut| from(cut).opposite()));
            all.push(above.into_iter().chain(below).collect());
        }
    }
    all.truncate(MAX_CASES);
    all
}

/// By predicate.
pub(super) fn guesses(
    system: &System,
    family: Family,
    budget: &Budget,
) -> Result<Vec<Vec<Guess>>, Stop> {
    let cuts = comparisons(system, ROUNDS, budget)?;
    let mut all = vec![Vec::new(); system.goal + 1];
    for &predicate in system.order.iter().filter(|&&predicate| predicate != system.goal) {
        let (booleans, cuts) = (system.booleans(predicate), &cuts[predicate]);
        let (switches, numbers): (Vec<Var>, Vec<Var>) =
            (0..booleans.len()).map(Var::new).partition(|var| booleans[var.index()]);
        let forms = simple_forms(&numbers);
        let convex = |context: Cube, forms: Vec<Poly>, periodic: &[Poly]| {
            let mut bounds = ladders(forms, cuts);
            let values = switches.iter().flat_map(|&var| [Poly::from(var), -Poly::from(var)]);
            bounds.extend(values.map(|form| (form, Vec::new())));
            Guess::new(context, &numbers, bounds, periodic)
        };
        all[predicate] = match family {
            Family::Convex => vec![convex(Cube::default(), forms, &[])],
            Family::Remainders => vec![Guess::new(Cube::default(), &[], Vec::new(), &forms)],
            Family::Cases => {
                let few =
                    if numbers.len() <= SUMS_UP_TO { &forms[..] } else { &forms[..numbers.len()] };
                let contexts = std::iter::once(Cube::default()).chain(cases(cuts, &switches));
                contexts.map(|context| convex(context, few.to_vec(), &[])).collect()
            }
            Family::CasesWithRemainders if numbers.len() > PARITIES_UP_TO => Vec::new(),
            Family::CasesWithRemainders => {
                let plain = &forms[..numbers.len()];
                let even = plain.iter().map(|form| Literal::multiple(form.clone(), &2.into()));
                let parities =
                    even.flat_map(|own| [own.opposite(), own]).map(|own| Cube::from_iter([own]));
                let contexts = std::iter::once(Cube::default()).chain(cases(cuts, &switches));
                let periodic = contexts.map(|context| convex(context, plain.to_vec(), plain));
                periodic
                    .chain(parities.map(|context| Guess::new(context, &numbers, Vec::new(), &[])))
                    .collect()
            }
        };
        budget.spend(30 * all[predicate].iter().map(Guess::size).sum::<usize>())?;
    }
    Ok(all)
}
