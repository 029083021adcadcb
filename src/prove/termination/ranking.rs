//! Ranking functions under the facts that are known. Their conditions are linear.

use std::collections::{BTreeMap, BTreeSet};

use crate::arith::{Constraint, Monomial, Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::certificate::{Ranking, State, Step};
use crate::program::{Liveness, Location};
use crate::prove::component::{Component, variables};
use crate::prove::invariants::knowledge;
use crate::prove::logic::Context;
use crate::prove::proof::Proof;
use crate::solver::{Engine, Formula};
use crate::template::{Edge, Invariants, Rankings, Template, smallest_model};

const MAX_QUADRATIC_VARIABLES: usize = 6;

pub(super) type Functions = Vec<(Location, Vec<Poly>)>;

/// By the component's transitions.
pub(super) fn contexts(
    state: &State,
    component: &Component,
    relevant: &Liveness,
    budget: &Budget,
) -> Result<Vec<Context>, Stop> {
    component
        .transitions
        .iter()
        .map(|&id| knowledge(state, id, &relevant[state[id].source], budget))
        .collect()
}

/// Finds where the functions fall and where they are bounded, and takes the step if a mark goes.
pub(super) fn rank(
    proof: &mut Proof,
    component: &Component,
    contexts: &mut [Context],
    functions: Functions,
    budget: &Budget,
) -> Result<bool, Stop> {
    let state = proof.state();
    let at: BTreeMap<Location, &[Poly]> =
        functions.iter().map(|(location, phases)| (*location, &phases[..])).collect();
    let (mut decreasing, mut bounded) = (Vec::new(), Vec::new());
    for (&id, context) in component.transitions.iter().zip(contexts.iter_mut()) {
        let ends = [at[&state[id].source], at[&state[id].target]];
        let mut meets = |strictly: bool| -> Result<bool, Stop> {
            let Some(conditions) = Ranking::default().conditions(&state[id], ends, strictly) else {
                return Ok(false);
            };
            conditions
                .iter()
                .try_fold(true, |met, condition| Ok(met && context.entails(condition, budget)?))
        };
        if meets(true)? {
            decreasing.push(id);
        } else if !meets(false)? {
            return Ok(false);
        }
    }
    for (&id, context) in
        component.transitions.iter().zip(contexts).filter(|_| !decreasing.is_empty())
    {
        let last = at[&state[id].source].last().cloned().unwrap_or_default();
        bounded.extend(context.entails(&Constraint::non_negative(last), budget)?.then_some(id));
    }
    if bounded.is_empty() {
        return Ok(false);
    }
    // A bound that removes no further mark would only lengthen the proof.
    let direct: Vec<_> = bounded.iter().copied().filter(|id| decreasing.contains(id)).collect();
    let mut ranking = Ranking { functions, rates: Vec::new(), decreasing, bounded };
    let left = |ranking: &Ranking| state.recurring(ranking, &component.transitions).len();
    let fewest = left(&ranking);
    let all_bounded = std::mem::replace(&mut ranking.bounded, direct);
    if left(&ranking) > fewest {
        ranking.bounded = all_bounded;
    }
    budget.spend(100 * component.transitions.len())?;
    Ok(fewest < component.transitions.len() && proof.apply(Step::Rank(ranking), budget)?)
}

/// Most loops count towards their own guard, and need no template.
pub(super) fn by_guard(
    proof: &mut Proof,
    component: &Component,
    budget: &Budget,
) -> Result<bool, Stop> {
    let state = proof.state();
    let steps = component.steps(state);
    let changing: BTreeSet<_> =
        steps.iter().flat_map(|t| &t.updates).map(|update| update.0).collect();
    let usable = |c: &&Constraint| {
        !c.is_equation()
            && c.vars().all(|var| var.index() < state.width)
            && c.vars().any(|var| changing.contains(&var))
    };
    // Of the bounds on one form, the weakest holds in the most places.
    let mut candidates: BTreeMap<Poly, &Rational> = BTreeMap::new();
    for guard in steps.iter().flat_map(|t| &t.guard).filter(usable).map(Constraint::poly) {
        let constant = candidates
            .entry(guard.clone().with_constant(Rational::ZERO))
            .or_insert(guard.constant());
        *constant = guard.constant().max(constant);
    }
    let candidates: Vec<Poly> = candidates
        .into_iter()
        .map(|(form, constant)| form.with_constant(constant.clone()))
        .collect();
    let mut contexts = contexts(state, component, &component.relevant(state), budget)?;
    for function in candidates {
        let functions = component
            .locations
            .iter()
            .map(|&location| (location, vec![function.clone()]))
            .collect();
        if rank(proof, component, &mut contexts, functions, budget)? {
            return Ok(true);
        }
    }
    Ok(false)
}

pub(super) fn templates(
    engine: &mut Engine,
    component: &Component,
    relevant: &Liveness,
    phases: usize,
) -> Rankings {
    let mut rankings = Rankings::default();
    for &location in
        component.locations.iter().flat_map(|location| std::iter::repeat_n(location, phases))
    {
        rankings.add(location, Template::new(engine, variables(&relevant[location])));
    }
    rankings
}

/// One linear function for each location and phase, which ranks as many transitions as it can.
pub(super) fn by_template(
    proof: &mut Proof,
    component: &Component,
    phases: usize,
    budget: &Budget,
) -> Result<bool, Stop> {
    let relevant = component.relevant(proof.state());
    let contexts = contexts(proof.state(), component, &relevant, budget)?;
    let mut engine = Engine::default();
    let rankings = templates(&mut engine, component, &relevant, phases);
    solve(proof, component, contexts, engine, &rankings, budget)
}

/// The same with a function of degree 2, for a small linear loop. Products of the known constraints
/// show that it falls, and squares that it is bounded.
pub(super) fn by_quadratic_template(
    proof: &mut Proof,
    component: &Component,
    budget: &Budget,
) -> Result<bool, Stop> {
    let (state, location) = (proof.state(), component.locations[0]);
    let relevant = component.relevant(state);
    let linear: Vec<Monomial> = variables(&relevant[location]).map(Monomial::Var).collect();
    let is_linear = component.steps(state).iter().all(|step| step.polys().all(Poly::is_linear));
    if component.locations.len() > 1 || linear.len() > MAX_QUADRATIC_VARIABLES || !is_linear {
        return Ok(false);
    }
    let products: BTreeSet<Monomial> =
        linear.iter().flat_map(|a| linear.iter().map(|b| a.times(b))).collect();
    let mut contexts = contexts(state, component, &relevant, budget)?;
    contexts.iter_mut().try_for_each(|context| context.enrich(products.clone(), budget))?;
    let (mut engine, mut rankings) = (Engine::default(), Rankings::default());
    rankings.add(location, Template::over(&mut engine, linear.into_iter().chain(products)));
    solve(proof, component, contexts, engine, &rankings, budget)
}

fn solve(
    proof: &mut Proof,
    component: &Component,
    mut contexts: Vec<Context>,
    mut engine: Engine,
    rankings: &Rankings,
    budget: &Budget,
) -> Result<bool, Stop> {
    let (state, start) = (proof.state(), budget.spent());
    let mut ranked: Vec<Formula> = Vec::new();
    for (&id, context) in component.transitions.iter().zip(&contexts) {
        let goals = rankings.goals(
            &mut engine,
            &Invariants::default(),
            &Edge::new(&state[id], context.constraints()),
        );
        let both = engine.terms().and([goals.decreasing, goals.bounded]);
        engine.assert(goals.tame);
        engine.assert_soft(both, 1);
        engine.charge(budget)?;
        ranked.push(both);
    }
    let progress = engine.terms().or(ranked.iter().copied());
    engine.assert(progress);
    let Some(model) = engine.solve_promptly(&[], budget)? else { return Ok(false) };
    ranked.retain(|&goal| model.holds(goal));
    let polish = budget.portion((2 * (budget.spent() - start)).min(budget.remaining() / 2));
    let model =
        smallest_model(&mut engine, rankings.templates(), &ranked, &polish).unwrap_or(model);
    rank(proof, component, &mut contexts, rankings.instances(&model), budget)
}
