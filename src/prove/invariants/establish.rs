//! Conditional invariants by Max-SMT, and proving their conditions from the loops before
//! (Brockschmidt, Larraz, Oliveras, Rodríguez-Carbonell and Rubio, "Compositional safety
//! verification with Max-SMT").

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;

use crate::arith::{Constraint, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::{Id, State};
use crate::program::{Liveness, Location, Transition};
use crate::prove::Stats;
use crate::prove::component::{Component, variables};
use crate::prove::logic::{Context, find_point};
use crate::solver::{Assignment, Engine, Form, Formula};
use crate::template::{Edge, Invariants, Template, smallest_model};

/// The multipliers of invariants start as 0 or 1, and rarely need more than a few values.
const MAX_ENLARGEMENTS: u64 = 2;
/// An invariant that holds on entry is worth more than any number of sample states.
const INITIATION_WEIGHT: u64 = 50;
/// Sample states are pushed up to this far from the origin, in turn: near ones keep a bound from
/// being needlessly tight, and far ones keep it from fitting by chance.
const SAMPLE_SPREADS: [i64; 2] = [1, 20];
const SAMPLE_PAIRS_PER_ENTRY: usize = 4;
const MAX_SAMPLE_PAIRS: usize = 10;
/// The most components that a condition is traced back through.
const MAX_COMPONENTS: usize = 40;

pub(in crate::prove) type Facts = Vec<(Location, Vec<Constraint>)>;

/// A Max-SMT problem for invariants of one component. Consecution is hard, initiation is soft.
pub(in crate::prove) struct Conjecture<'a> {
    pub engine: Engine,
    pub invariants: Invariants,
    /// Each transition of the component, and the formula that rules it out.
    pub edges: BTreeMap<Id, (Edge<'a>, Formula)>,
    pub initiation: Vec<Formula>,
    /// What a solution should keep true while its coefficients are made small.
    pub goals: Vec<Formula>,
    entries: Vec<(&'a Transition, Vec<Constraint>)>,
    relevant: &'a Liveness,
}

/// What is known on a transition about the variables that matter.
pub(in crate::prove) fn knowledge(
    state: &State,
    id: Id,
    relevant: &FixedBitSet,
    budget: &Budget,
) -> Result<Context, Stop> {
    let transition = &state[id];
    let matters = |fact: &&Constraint| {
        fact.is_false() || fact.vars().any(|var| relevant.contains(var.index()))
    };
    Context::of_step(transition, state.facts(transition.source).iter().filter(matters), budget)
}

impl<'a> Conjecture<'a> {
    /// With `size` inequalities over the relevant variables at each location.
    pub fn new(
        state: &'a State,
        component: &Component,
        relevant: &'a Liveness,
        size: usize,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (mut engine, mut invariants) = (Engine::default(), Invariants::default());
        engine.max_enlargements = Some(MAX_ENLARGEMENTS);
        for &location in
            component.locations.iter().flat_map(|location| std::iter::repeat_n(location, size))
        {
            invariants.add(location, Template::new(&mut engine, variables(&relevant[location])));
        }
        let (mut edges, mut initiation, mut entries) = (BTreeMap::new(), Vec::new(), Vec::new());
        for &id in &component.transitions {
            let known = knowledge(state, id, &relevant[state[id].source], budget)?;
            let edge = Edge::new(&state[id], known.constraints());
            let ways =
                [invariants.disable(&mut engine, &edge), invariants.hold_after(&mut engine, &edge)];
            let consecution = engine.terms().or(ways);
            engine.assert(consecution);
            engine.charge(budget)?;
            edges.insert(id, (edge, ways[0]));
        }
        for id in component.entries(state) {
            let known = Context::of_step(&state[id], state.facts(state[id].source), budget)?;
            initiation.push(
                invariants.hold_after(&mut engine, &Edge::new(&state[id], known.constraints())),
            );
            engine.charge(budget)?;
            entries.push((
                &*state[id],
                state.premises(state[id].source, &state[id].guard).all().cloned().collect(),
            ));
        }
        Ok(Conjecture {
            engine,
            invariants,
            edges,
            initiation,
            goals: Vec::new(),
            entries,
            relevant,
        })
    }

    pub fn prefer(&mut self, goal: Formula, weight: u64) {
        self.engine.assert_soft(goal, weight);
        self.goals.push(goal);
    }

    /// Lets initiation fail. The invariant must still admit a sample state, or `false` would do.
    pub fn allow_conditions(&mut self, budget: &Budget) -> Result<(), Stop> {
        self.initiation.clone().into_iter().for_each(|goal| self.prefer(goal, INITIATION_WEIGHT));
        let mut admitted = Vec::new();
        let (count, mut random) = (self.entries.len(), fastrand::Rng::with_seed(1));
        let pairs = (0..SAMPLE_PAIRS_PER_ENTRY * count).take(MAX_SAMPLE_PAIRS.max(count));
        for (sample, sign) in pairs.flat_map(|pair| [(pair, 1), (pair, -1)]) {
            let (entry, known) = &self.entries[sample % count];
            let onward: Vec<&Edge> = self
                .edges
                .values()
                .map(|e| &e.0)
                .filter(|e| e.transition.source == entry.target)
                .collect();
            let next = random.choice(onward).map(|edge| edge.transition);
            if let Some(state) = sample_state(
                entry,
                known,
                next,
                &self.relevant[entry.target],
                (sample as u64, sign),
                budget,
            )? {
                admitted.push(self.invariants.admit(&mut self.engine, entry.target, &state));
            }
        }
        admitted.iter().for_each(|&goal| self.prefer(goal, 1));
        let some = self.engine.terms().or(admitted);
        self.engine.assert(some);
        Ok(())
    }

    /// The best model found, with small coefficients in the invariants and in `others`.
    pub fn solve<'t>(
        &'t mut self,
        assumptions: &[Formula],
        others: impl Iterator<Item = &'t Template>,
        stats: &mut Stats,
        budget: &Budget,
    ) -> Result<Option<Assignment>, Stop> {
        let (start, enlargements) = (budget.spent(), self.engine.counters.enlargements);
        let found = self.engine.solve_promptly(assumptions, budget);
        stats.maxsmt_calls += 1;
        stats.enlargements += self.engine.counters.enlargements - enlargements;
        let Some(model) = found? else { return Ok(None) };
        let kept: Vec<Formula> = self
            .goals
            .iter()
            .copied()
            .filter(|&goal| model.holds(goal))
            .chain(assumptions.iter().copied())
            .collect();
        let polish = budget.portion((budget.spent() - start).min(budget.remaining() / 2));
        Ok(smallest_model(
            &mut self.engine,
            self.invariants.templates().chain(others),
            &kept,
            &polish,
        )
        .or(Some(model)))
    }
}

/// A state after `entry`, from which `next` can be taken if there is such a state. The seed picks a
/// direction away from the origin, and the sign -1 the opposite one.
fn sample_state(
    entry: &Transition,
    known: &[Constraint],
    next: Option<&Transition>,
    relevant: &FixedBitSet,
    (seed, sign): (u64, i64),
    budget: &Budget,
) -> Result<Option<BTreeMap<Var, Rational>>, Stop> {
    let width = relevant.len();
    let apart =
        |var: Var| if var.index() < width { var } else { Var::new(var.index() + entry.choices) };
    let onward = next
        .into_iter()
        .flat_map(|next| &next.guard)
        .filter_map(|c| entry.before(&c.rename(apart)));
    let mut wishes: Vec<Constraint> = onward.collect();
    let vars: std::collections::BTreeSet<Var> = known
        .iter()
        .chain(&wishes)
        .flat_map(Constraint::vars)
        .chain(entry.polys().flat_map(Poly::vars))
        .chain(variables(relevant))
        .collect();
    let mut random = fastrand::Rng::with_seed(seed);
    for var in vars {
        let direction = Poly::from(var).scaled(&(if random.bool() { sign } else { -sign }).into());
        wishes.push(Constraint::non_negative(
            direction.plus(-random.i64(1..=SAMPLE_SPREADS[seed as usize % 2])),
        ));
    }
    let mut context = Context::new(known);
    for wish in wishes {
        let mut possible = true;
        for half in wish.inequalities() {
            possible = possible && !context.entails(&half.opposite(), budget)?;
        }
        if possible {
            context.assume(wish);
        }
    }
    let Some(point) = find_point(context.constraints(), budget)? else { return Ok(None) };
    let dense: Vec<Rational> = (0..width + entry.choices)
        .map(|i| point.get(&Var::new(i)).cloned().unwrap_or_default())
        .collect();
    let value = |var: Var| Some((var, entry.after(&var.into())?.checked_evaluate(&dense)?));
    Ok((0..width).map(Var::new).map(value).collect())
}

/// Extends facts that are inductive in their component to facts that hold from the start on.
pub(in crate::prove) fn establish(
    state: &State,
    facts: Facts,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<Option<Facts>, Stop> {
    let Some(first) = facts.first() else { return Ok(Some(facts)) };
    let mut duties = Vec::new();
    open_duties(state, &Component::around(state, first.0), &facts, &mut duties, budget)?;
    Ok(discharge(state, duties, stats, budget)?.map(|earlier| [facts, earlier].concat()))
}

/// Invariants under which each of the transitions implies its constraint, found from the last
/// component back to the first.
pub(in crate::prove) fn discharge(
    state: &State,
    mut duties: Vec<(Id, Constraint)>,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<Option<Facts>, Stop> {
    let (mut facts, mut visited) = (Facts::new(), 0);
    for component in Component::all(state, |_| true).iter().rev() {
        let own: Vec<(Id, Constraint)> =
            duties.extract_if(.., |duty| component.contains(state[duty.0].source)).collect();
        if own.is_empty() {
            continue;
        }
        visited += 1;
        if visited > MAX_COMPONENTS
            || duties.iter().any(|duty| state[duty.0].source == Location::START)
        {
            return Ok(None);
        }
        let Some(found) = support(state, component, &own, stats, budget)? else { return Ok(None) };
        open_duties(state, component, &found, &mut duties, budget)?;
        facts.extend(found);
    }
    Ok(duties.is_empty().then_some(facts))
}

/// Adds what the entries of a component must be shown to imply, over their own variables.
fn open_duties(
    state: &State,
    component: &Component,
    facts: &Facts,
    duties: &mut Vec<(Id, Constraint)>,
    budget: &Budget,
) -> Result<(), Stop> {
    for id in component.entries(state) {
        let mut context = Context::of_step(&state[id], state.facts(state[id].source), budget)?;
        for fact in
            facts.iter().filter(|entry| entry.0 == state[id].target).flat_map(|entry| &entry.1)
        {
            let goal = state[id].before(fact).unwrap_or_else(|| Constraint::truth(false));
            if !context.entails(&goal, budget)? {
                duties.push((id, goal));
            }
        }
    }
    Ok(())
}

/// Conditional invariants of a component under which its exits meet their duties.
fn support(
    state: &State,
    component: &Component,
    duties: &[(Id, Constraint)],
    stats: &mut Stats,
    budget: &Budget,
) -> Result<Option<Facts>, Stop> {
    let exit = |(id, goal): &(Id, Constraint)| {
        let guard = [&state[*id].guard[..], std::slice::from_ref(goal)].concat();
        Transition { guard, ..Transition::skip(state[*id].source, Location::START) }
    };
    let exits: Vec<Transition> = duties.iter().map(exit).collect();
    let steps: Vec<&Transition> = component.steps(state).into_iter().chain(&exits).collect();
    let relevant = Liveness::of(state.width, &steps);
    let distinct =
        duties.iter().map(|duty| &duty.1).collect::<std::collections::BTreeSet<_>>().len();
    for size in 1..=distinct.min(2) + 1 {
        let mut conjecture = Conjecture::new(state, component, &relevant, size, budget)?;
        for (id, goal) in duties {
            let known = knowledge(state, *id, &relevant[state[*id].source], budget)?;
            let (edge, engine) =
                (Edge::new(&state[*id], known.constraints()), &mut conjecture.engine);
            let ways = [
                conjecture.invariants.imply(engine, &edge, &Form::from(goal.poly())),
                conjecture.invariants.disable(engine, &edge),
            ];
            let met = engine.terms().or(ways);
            engine.assert(met);
        }
        let from_start = conjecture
            .entries
            .iter()
            .zip(&conjecture.initiation)
            .filter(|(entry, _)| entry.0.source == Location::START);
        let required: Vec<Formula> = from_start.map(|(_, &initiation)| initiation).collect();
        conjecture.allow_conditions(budget)?;
        if let Some(model) = conjecture.solve(&required, std::iter::empty(), stats, budget)? {
            return Ok(Some(conjecture.invariants.instances(&model)));
        }
    }
    Ok(None)
}
