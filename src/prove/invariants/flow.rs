//! Cheap invariants: polyhedra whose joins only use forms that the program itself suggests, with
//! bounds from the simplex, the affine hull, and widening to thresholds.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use fixedbitset::FixedBitSet;

use super::hull::common_equations;
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::{Id, State};
use crate::program::{Location, Transition, merge_parallel};
use crate::prove::component::Component;
use crate::prove::logic::{Context, image};
use crate::prove::proof::Proof;

/// How often each transition is joined in before its target is widened.
const JOINS: u8 = 2;
/// Inequalities with more variables or longer coefficients are rarely invariant, and slow.
const MAX_TERMS: usize = 6;
const MAX_COEFFICIENT_BITS: u64 = 12;
const MAX_RELATIONS: usize = 80;
/// Sums and differences are tried for all pairs among up to this many changing variables.
const MAX_PAIRED: usize = 6;
const THRESHOLDS: [i64; 3] = [1, 0, -1];

struct Flow<'a> {
    state: &'a State,
    live: Vec<FixedBitSet>,
    /// By location; `None` until it is reached.
    found: Vec<Option<Vec<Constraint>>>,
    joins: Vec<u8>,
    /// Forms without a constant that the current component suggests.
    hints: BTreeSet<Poly>,
}

/// Strengthens the facts of the components that have a location in `region`, each with `work` to
/// spend, and drops the transitions that this rules out. Returns whether anything was learnt.
pub(in crate::prove) fn add_cheap_invariants(
    proof: &mut Proof,
    region: impl Fn(Location) -> bool,
    work: u64,
    budget: &Budget,
) -> Result<bool, Stop> {
    let state = proof.state();
    let mut flow = Flow {
        state,
        live: super::wanted_variables(state),
        found: vec![Some(Vec::new()); state.location_count()],
        joins: vec![0; state.next_id().index()],
        hints: BTreeSet::new(),
    };
    let mut facts = Vec::new();
    for component in
        Component::all(state, |_| true).iter().filter(|c| c.locations.iter().any(|&l| region(l)))
    {
        let learnt = budget.attempt(work, |part| flow.analyze(component, part))?;
        component
            .locations
            .iter()
            .for_each(|location| flow.found[location.index()] = Some(Vec::new()));
        for (location, added) in learnt.into_iter().flatten().filter(|entry| !entry.1.is_empty()) {
            flow.found[location.index()] = (!added[0].is_false()).then(|| added.clone());
            facts.push((location, added));
        }
    }
    super::add_facts(proof, facts, budget)
}

fn form(constraint: &Constraint) -> Poly {
    constraint.poly().clone().with_constant(Rational::ZERO)
}

fn at_least(form: Poly, bound: &Rational) -> Constraint {
    Constraint::non_negative(form.with_constant(-bound))
}

fn is_plain(constraint: &Constraint) -> bool {
    let terms = constraint.poly().terms();
    !terms.is_empty()
        && (constraint.is_equation()
            || terms.len() <= MAX_TERMS
                && terms.iter().all(|term| term.1.bits() <= MAX_COEFFICIENT_BITS))
}

impl Flow<'_> {
    /// The new facts of each location.
    fn analyze(
        &mut self,
        component: &Component,
        budget: &Budget,
    ) -> Result<Vec<(Location, Vec<Constraint>)>, Stop> {
        self.hints = hints(&component.steps(self.state), self.state.width);
        component.locations.iter().for_each(|location| self.found[location.index()] = None);
        let mut pending: VecDeque<Id> = component.entries(self.state).into();
        let mut queued: BTreeSet<Id> = BTreeSet::new();
        while let Some(id) = pending.pop_front() {
            queued.remove(&id);
            if let Some(weaker) = self.follow(id, budget)? {
                let target = self.state[id].target;
                self.found[target.index()] = Some(weaker);
                let onward = self.state.outgoing(target).iter().copied();
                pending.extend(onward.filter(|&next| {
                    component.contains(self.state[next].target) && queued.insert(next)
                }));
            }
        }
        component
            .locations
            .iter()
            .map(|&location| Ok((location, self.news(location, budget)?)))
            .collect()
    }

    /// What was found and does not follow from shorter facts.
    fn news(&self, location: Location, budget: &Budget) -> Result<Vec<Constraint>, Stop> {
        let Some(mut found) = self.found[location.index()].clone() else {
            return Ok(vec![Constraint::truth(false)]);
        };
        found.sort_by_key(|fact| (!fact.is_equation(), fact.poly().terms().len()));
        let (mut context, mut news) = (Context::new(self.state.facts(location)), Vec::new());
        for fact in found {
            let mut implied = true;
            for half in fact.inequalities() {
                implied = implied
                    && context
                        .least(half.poly(), budget)?
                        .is_some_and(|least| !least.is_negative());
            }
            if !implied {
                context.assume(fact.clone());
                news.push(fact);
            }
        }
        Ok(news)
    }

    /// The target's facts, weakened to hold after this transition, unless they do already.
    fn follow(&mut self, id: Id, budget: &Budget) -> Result<Option<Vec<Constraint>>, Stop> {
        let transition = &*self.state[id];
        let Some(known) = &self.found[transition.source.index()] else { return Ok(None) };
        let mut context = Context::of_step(
            transition,
            known.iter().chain(self.state.facts(transition.source)),
            budget,
        )?;
        if !context.is_feasible(budget)? {
            return Ok(None);
        }
        let Some(old) = &self.found[transition.target.index()] else {
            return self.outcome(transition, &mut context, budget).map(Some);
        };
        let (mut kept, mut broken) = (Vec::new(), Vec::new());
        for half in old.iter().flat_map(Constraint::inequalities) {
            let holds = transition
                .before(&half)
                .map_or(Ok(false), |goal| context.entails(&goal, budget))?;
            (if holds { &mut kept } else { &mut broken }).push(half);
        }
        if broken.is_empty() {
            return Ok(None);
        }
        if self.joins[id.index()] < JOINS {
            kept.extend(self.join(transition, old, &broken, &mut context, budget)?);
            self.joins[id.index()] += 1;
        } else {
            kept.extend(widen(transition, &broken, &mut context, budget)?);
        }
        merge_parallel(&mut kept);
        kept.sort_by_key(|fact| if fact.is_equation() { 0 } else { fact.poly().terms().len() });
        let simple =
            kept.partition_point(|fact| fact.is_equation() || fact.poly().terms().len() == 1);
        kept.truncate(simple + MAX_RELATIONS);
        Ok(Some(kept))
    }

    /// Facts that hold after the transition.
    fn outcome(
        &self,
        transition: &Transition,
        context: &mut Context,
        budget: &Budget,
    ) -> Result<Vec<Constraint>, Stop> {
        let live = |var: Var| self.live[transition.target.index()].contains(var.index());
        let (mut facts, mut forms) = (Vec::new(), BTreeSet::new());
        for candidate in image(transition, context.constraints(), self.state.width, live, budget)?
            .into_iter()
            .filter(is_plain)
        {
            match transition.before(&candidate) {
                Some(goal) if goal.is_true() || context.constraints().contains(&goal) => {
                    facts.push(candidate)
                }
                _ => forms.extend(candidate.inequalities().map(|half| form(&half))),
            }
        }
        let changed = transition.updates.iter().map(|update| update.0).filter(|&var| live(var));
        forms.extend(changed.flat_map(|var| [Poly::from(var), -Poly::from(var)]));
        for form in forms {
            facts.extend(
                least_after(transition, &form, context, budget)?
                    .map(|least| at_least(form, &least)),
            );
        }
        merge_parallel(&mut facts);
        Ok(facts)
    }

    /// Bounds that hold both before and after this transition's contribution.
    fn join(
        &self,
        transition: &Transition,
        old: &[Constraint],
        broken: &[Constraint],
        context: &mut Context,
        budget: &Budget,
    ) -> Result<Vec<Constraint>, Stop> {
        let new = self.outcome(transition, context, budget)?;
        let hull = common_equations(old, &new);
        budget.spend(10 * old.len() * hull.len())?;
        let fresh = new.iter().chain(&hull).filter(|fact| !old.contains(fact));
        let halves = fresh.flat_map(Constraint::inequalities).chain(broken.iter().cloned());
        let live = |hint: &&Poly| {
            hint.vars().all(|var| self.live[transition.target.index()].contains(var.index()))
        };
        let forms: BTreeSet<Poly> =
            halves.map(|half| form(&half)).chain(self.hints.iter().filter(live).cloned()).collect();
        let (mut before, mut joined) = (Context::new(old), Vec::new());
        for form in forms {
            if let Some(first) = before.least(&form, budget)?
                && let Some(second) = least_after(transition, &form, context, budget)?
            {
                joined.push(at_least(form, &first.min(second)));
            }
        }
        merge_parallel(&mut joined);
        joined.retain(is_plain);
        Ok(joined)
    }
}

fn least_after(
    transition: &Transition,
    form: &Poly,
    context: &mut Context,
    budget: &Budget,
) -> Result<Option<Rational>, Stop> {
    budget.spend(20)?;
    transition.after(form).map_or(Ok(None), |value| context.least(&value, budget))
}

/// Lowers each broken bound to a threshold, or to what the guard alone ensures. There are finitely
/// many of both.
fn widen(
    transition: &Transition,
    broken: &[Constraint],
    context: &mut Context,
    budget: &Budget,
) -> Result<Vec<Constraint>, Stop> {
    let (mut guard, mut widened) = (Context::new(&transition.guard), Vec::new());
    for form in broken.iter().map(form) {
        let Some(least) = least_after(transition, &form, context, budget)? else { continue };
        let threshold = THRESHOLDS
            .map(Rational::from)
            .into_iter()
            .find(|t| *t <= least && form.terms().len() <= 2);
        let bound = threshold.max(least_after(transition, &form, &mut guard, budget)?);
        widened.extend(bound.map(|bound| at_least(form, &bound)));
    }
    Ok(widened)
}

/// The forms of the guards, and the sums and differences of the variables that change.
fn hints(transitions: &[&Transition], width: usize) -> BTreeSet<Poly> {
    let on_state = |c: &&Constraint| {
        is_plain(c) && c.poly().is_linear() && c.vars().all(|var| var.index() < width)
    };
    let mut forms: Vec<Poly> =
        transitions.iter().flat_map(|t| &t.guard).filter(on_state).map(form).collect();
    let changing: BTreeMap<Var, Poly> =
        transitions.iter().flat_map(|t| &t.updates).map(|u| (u.0, u.0.into())).collect();
    forms.extend(changing.values().cloned());
    for (var, x) in changing.iter().filter(|_| changing.len() <= MAX_PAIRED) {
        forms.extend(changing.range(..var).flat_map(|(_, y)| [x + y, x - y]));
    }
    forms.into_iter().flat_map(|form| [-&form, form]).collect()
}
