//! A checker's state as Horn clauses, which mirror the claims of a `Summarize` step. A model gives
//! that step, and a derivation gives a run.

use std::collections::VecDeque;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::logic::find_point;
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::{Deduction, Id, Region, State, Step, Witness, is_congruence};
use crate::program::{Application, Call, Clause, Clauses, Location, Predicate, Transition};

/// A predicate has the number of its location. There is a clause for each transition, whose body is
/// its source and, for a skip, the callee's exit. The failure, if the goal has one, is the query.
pub(super) struct StateClauses {
    pub clauses: Arc<Clauses>,
    state: State,
    calls: FxHashMap<Id, Call>,
    /// By location, in rising order: variables of the state, and from `width` on of the beginning.
    arguments: Vec<Vec<Var>>,
    /// By location, the variables that stand for their values at the beginning too.
    constant: Vec<FixedBitSet>,
    /// By clause, its transition, and the clause's number for each of that one's variables.
    origins: Vec<(Id, FxHashMap<Var, Var>)>,
}

/// Grows the sets until no transition adds to them. `flow` says what one adds, and where.
fn saturate(
    state: &State,
    sets: &mut [FixedBitSet],
    watchers: impl Fn(Location) -> Vec<Id>,
    flow: impl Fn(Id, &[FixedBitSet]) -> Vec<(Location, FixedBitSet)>,
) {
    let mut pending: VecDeque<Id> = state.transitions().map(|entry| entry.0).collect();
    let mut queued = vec![true; state.next_id().index()];
    while let Some(id) = pending.pop_front() {
        queued[id.index()] = false;
        for (at, added) in flow(id, sets) {
            if !added.is_subset(&sets[at.index()]) {
                sets[at.index()].union_with(&added);
                let is_idle = |id: &Id| !std::mem::replace(&mut queued[id.index()], true);
                pending.extend(watchers(at).into_iter().filter(is_idle));
            }
        }
    }
}

fn after(step: &Transition, var: Var) -> Poly {
    step.update(var).cloned().unwrap_or_else(|| var.into())
}

impl StateClauses {
    pub fn of(state: &State) -> StateClauses {
        StateClauses::new(state, true)
    }

    /// Without the over-approximated transitions. A model of these proves nothing.
    pub fn exact(state: &State) -> StateClauses {
        StateClauses::new(state, false)
    }

    fn new(state: &State, approximate: bool) -> StateClauses {
        let roles =
            |call: &Call| [call.enter, call.skip].map(|number| (Id(number as u32), call.clone()));
        let mut own = StateClauses {
            clauses: Arc::default(),
            state: state.clone(),
            calls: state.calls.iter().flat_map(roles).collect(),
            arguments: Vec::new(),
            constant: Vec::new(),
            origins: Vec::new(),
        };
        own.choose_arguments();
        let predicate = |(at, arguments): (usize, &Vec<Var>)| Predicate {
            name: format!("location {at}"),
            booleans: vec![false; arguments.len()],
        };
        let predicates = own.arguments.iter().enumerate().map(predicate).collect();
        let fails = |at: Location| Some(state.origin(at)) == state.failure;
        let mut clauses = Vec::new();
        for (id, _) in state.transitions().filter(|(_, step)| !fails(step.source)) {
            let (clause, numbers) = own.clause(id);
            if approximate || !clause.approximate {
                clauses.push(clause);
                own.origins.push((id, numbers));
            }
        }
        clauses.extend(state.locations().filter(|&at| fails(at)).map(|at| Clause {
            body: vec![Application { predicate: at.index(), arguments: Vec::new() }],
            ..Clause::default()
        }));
        StateClauses { clauses: Arc::new(Clauses { predicates, clauses }), ..own }
    }

    fn skipped(&self, id: Id) -> Option<&Call> {
        self.calls.get(&id).filter(|call| call.skip == id.index())
    }

    /// Whether the state after this transition is the beginning of a procedure.
    fn begins(&self, id: Id) -> bool {
        self.state[id].source == Location::START
            || self.calls.get(&id).is_some_and(|call| call.enter == id.index())
    }

    fn no_variables(&self) -> Vec<FixedBitSet> {
        vec![FixedBitSet::with_capacity(self.state.width); self.state.location_count()]
    }

    /// By location, the variables that can reach a guard, also as the result of a call.
    fn live(&self) -> Vec<FixedBitSet> {
        let (state, mut live) = (&self.state, self.no_variables());
        let flow = |id: Id, live: &[FixedBitSet]| {
            let (step, later) = (&state[id], &live[state[id].target.index()]);
            let mut needed = later.clone();
            step.updates.iter().for_each(|(var, _)| needed.remove(var.index()));
            let used = step.updates.iter().filter(|(var, _)| later.contains(var.index()));
            let read = used.flat_map(|(_, value)| value.vars());
            let read = read.chain(step.guard.iter().flat_map(Constraint::vars));
            needed.extend(read.map(Var::index).filter(|&index| index < state.width));
            let results = self.skipped(id).map(|call| {
                let used = call.results.iter().filter(|(own, _)| later.contains(own.index()));
                (call.exit, used.map(|(_, from)| from.index()).collect())
            });
            results.into_iter().chain([(step.source, needed)]).collect()
        };
        saturate(state, &mut live, |at| state.incoming(at).to_vec(), flow);
        live
    }

    fn choose_arguments(&mut self) {
        let (state, live) = (&self.state, self.live());
        let (mut remembered, mut changed) = (self.no_variables(), self.no_variables());
        for call in state.calls.iter() {
            let entry = state[Id(call.enter as u32)].target;
            remembered[call.exit.index()].union_with(&live[entry.index()]);
        }
        let backward = |id: Id, sets: &[FixedBitSet]| {
            let flow = || (state[id].source, sets[state[id].target.index()].clone());
            Vec::from_iter((!self.begins(id)).then(flow))
        };
        saturate(state, &mut remembered, |at| state.incoming(at).to_vec(), backward);
        let forward = |id: Id, sets: &[FixedBitSet]| {
            let mut set = sets[state[id].source.index()].clone();
            set.extend(state[id].updates.iter().map(|update| update.0.index()));
            Vec::from_iter((!self.begins(id)).then_some((state[id].target, set)))
        };
        saturate(state, &mut changed, |at| state.outgoing(at).to_vec(), forward);
        for ((live, remembered), changed) in live.iter().zip(&remembered).zip(&changed) {
            let constant: FixedBitSet = remembered.difference(changed).collect();
            let earlier = remembered.intersection(changed).map(|index| state.width + index);
            self.arguments.push(live.union(&constant).chain(earlier).map(Var::new).collect());
            self.arguments.last_mut().expect("it was just pushed").sort_unstable();
            self.constant.push(constant);
        }
    }

    /// A location's predicate, given the state and the state at the beginning.
    fn application(
        &self,
        at: Location,
        now: impl Fn(Var) -> Poly,
        then: impl Fn(Var) -> Poly,
    ) -> Application {
        let value = |&var: &Var| match var.index().checked_sub(self.state.width) {
            Some(index) => then(Var::new(index)),
            None => now(var),
        };
        let arguments = self.arguments[at.index()].iter().map(value).collect();
        Application { predicate: at.index(), arguments }
    }

    fn clause(&self, id: Id) -> (Clause, FxHashMap<Var, Var>) {
        let (step, width, call) = (&self.state[id], self.state.width, self.skipped(id));
        let began = |var: Var| match self.constant[step.source.index()].contains(var.index()) {
            true => Poly::from(var),
            false => Var::new(2 * width + step.choices + var.index()).into(),
        };
        let passed = |call: &Call, var: Var| after(&self.state[Id(call.enter as u32)], var);
        let at_exit =
            |call: &Call, var: Var| match self.constant[call.exit.index()].contains(var.index()) {
                true => passed(call, var),
                false => Var::new(width + step.choices + var.index()).into(),
            };
        let next = |var: Var| {
            let returned = call.and_then(|call| {
                let at = call.results.binary_search_by_key(&var, |result| result.0).ok()?;
                Some(at_exit(call, call.results[at].1))
            });
            returned.unwrap_or_else(|| after(step, var))
        };
        let beginning = |var: Var| if self.begins(id) { next(var) } else { began(var) };
        let mut head = self.application(step.target, next, beginning);
        let source = Some(step.source).filter(|&at| at != Location::START);
        let mut body = Vec::from_iter(source.map(|at| self.application(at, Poly::from, began)));
        body.extend(call.map(|call| {
            self.application(call.exit, |var| at_exit(call, var), |var| passed(call, var))
        }));
        let plain = |fact: &&Constraint| fact.poly().is_linear() && !is_congruence(fact);
        let guard = || step.guard.iter().chain(self.state.facts(step.source).iter().filter(plain));
        let mut numbers: FxHashMap<Var, Var> = FxHashMap::default();
        let arguments = body.iter().chain([&head]).flat_map(|own| &own.arguments);
        for var in arguments.chain(guard().map(Constraint::poly)).flat_map(Poly::vars) {
            let next = Var::new(numbers.len());
            numbers.entry(var).or_insert(next);
        }
        for argument in body.iter_mut().chain([&mut head]).flat_map(|own| &mut own.arguments) {
            *argument = argument.rename(|var| numbers[&var]);
        }
        let clause = Clause {
            booleans: vec![false; numbers.len()],
            guard: guard().map(|part| part.rename(|var| numbers[&var])).collect(),
            excluded: Vec::new(),
            body,
            head: Some(head),
            approximate: !step.exact && call.is_none(),
            lines: step.lines.clone(),
        };
        (clause, numbers)
    }

    /// What a location's predicate speaks of: the state, and from `width` on the beginning.
    pub fn arguments(&self, at: Location) -> &[Var] {
        &self.arguments[at.index()]
    }

    /// The step that states these regions, which must be inductive.
    pub fn step(&self, regions: Vec<Region>) -> Step {
        let width = self.state.width;
        let exits: FxHashSet<Location> = self.state.calls.iter().map(|call| call.exit).collect();
        let located = |(at, region): (Location, Region)| {
            let arguments = self.arguments(at);
            // A summary reads better in terms of what was passed.
            let is_passed =
                |var: Var| exits.contains(&at) && self.constant[at.index()].contains(var.index());
            let name = |var: Var| match var.index().checked_sub(arguments.len()) {
                Some(quotient) => Var::new(2 * width + quotient),
                None if is_passed(arguments[var.index()]) => {
                    Var::new(width + arguments[var.index()].index())
                }
                None => arguments[var.index()],
            };
            let cube = |cube: &Vec<Constraint>| -> Vec<Constraint> {
                cube.iter().filter(|side| !side.is_true()).map(|side| side.rename(name)).collect()
            };
            let unchanged = self.constant[at.index()].ones().map(|index| {
                Constraint::zero(&Poly::from(Var::new(index)) - &Var::new(width + index).into())
            });
            let changes = unchanged.flat_map(|equation| equation.negation()).map(|side| vec![side]);
            let own = Region {
                quotients: region
                    .quotients
                    .iter()
                    .map(|q| (q.0.rename(name), q.1.clone()))
                    .collect(),
                excluded: region.excluded.iter().map(cube).chain(changes).collect(),
            };
            match own.is_empty() {
                true => (at, Region { quotients: Vec::new(), excluded: vec![Vec::new()] }),
                false => (at, own),
            }
        };
        let used = |at: Location| {
            !(self.state.incoming(at).is_empty() && self.state.outgoing(at).is_empty())
                || exits.contains(&at)
        };
        let all = self.state.locations().zip(regions).skip(1).filter(|entry| used(entry.0));
        Step::Summarize(all.map(located).filter(|entry| !entry.1.excluded.is_empty()).collect())
    }

    /// By predicate, as much of the regions of a `Summarize` step as its arguments can say.
    pub fn regions(&self, located: &[(Location, Region)]) -> Vec<Region> {
        let (width, mut regions) =
            (self.state.width, vec![Region::default(); self.arguments.len()]);
        for (at, region) in located.iter().filter(|entry| entry.0.index() < self.arguments.len()) {
            let (arguments, own) = (self.arguments(*at), &mut regions[at.index()]);
            let mut names: FxHashMap<Var, Var> =
                arguments.iter().copied().zip((0..).map(Var)).collect();
            for index in self.constant[at.index()].ones() {
                names.insert(Var::new(width + index), names[&Var::new(index)]);
            }
            for (quotient, (dividend, divisor)) in (2 * width..).zip(&region.quotients) {
                if dividend.vars().all(|var| names.contains_key(&var)) {
                    names.insert(
                        Var::new(quotient),
                        Var::new(arguments.len() + own.quotients.len()),
                    );
                    own.quotients.push((dividend.rename(|var| names[&var]), divisor.clone()));
                }
            }
            let cube = |cube: &Vec<Constraint>| -> Option<Vec<Constraint>> {
                let sayable =
                    cube.iter().flat_map(Constraint::vars).all(|v| names.contains_key(&v));
                sayable.then(|| cube.iter().map(|side| side.rename(|var| names[&var])).collect())
            };
            let cubes = region.excluded.iter().filter_map(cube);
            own.excluded.extend(cubes.filter(|cube| !cube.iter().any(Constraint::is_false)));
        }
        regions
    }

    /// The deductions that lead up to one, from the start or from the beginning of its procedure.
    fn trace(&self, deductions: &[Deduction], last: usize, whole: bool) -> Vec<usize> {
        let earlier = |&at: &usize| {
            let goes_on = whole || !self.begins(self.origins[deductions[at].clause].0);
            deductions[at].premises.first().copied().filter(|_| goes_on)
        };
        let mut trace: Vec<usize> = std::iter::successors(Some(last), earlier).collect();
        trace.reverse();
        trace
    }

    /// The `Return` steps, and after them the run to the first premise of the last deduction, which
    /// applies a query. `None` if the derivation stands for no real run.
    pub fn run(
        &self,
        deductions: &[Deduction],
        budget: &Budget,
    ) -> Result<Option<(Vec<Step>, Witness)>, Stop> {
        let Some(&last) = deductions.last().and_then(|query| query.premises.first()) else {
            return Ok(None);
        };
        let trace = self.trace(deductions, last, true);
        let origin = |at: usize| self.origins[deductions[at].clause].0;
        let callee = |at: usize| {
            let exit = self.skipped(origin(at)).and(deductions[at].premises.last());
            exit.map(|&exit| self.trace(deductions, exit, false).split_off(1))
        };
        let mut needed = vec![false; deductions.len()];
        trace.iter().for_each(|&at| needed[at] = true);
        for at in (0..deductions.len()).rev() {
            if needed[at] {
                callee(at).into_iter().flatten().for_each(|inner| needed[inner] = true);
            }
        }
        let (mut state, mut steps) = (self.state.clone(), Vec::new());
        let (mut taken, mut returns) = (vec![Id(0); deductions.len()], FxHashMap::default());
        for at in (0..deductions.len()).filter(|&at| needed[at]) {
            taken[at] = origin(at);
            let Some(inner) = callee(at) else { continue };
            let path: Vec<Id> = inner.into_iter().map(|inner| taken[inner]).collect();
            budget.spend(500 * (1 + path.len()))?;
            let next = state.next_id();
            taken[at] = *returns.entry((origin(at), path.clone())).or_insert(next);
            if taken[at] == next {
                let step = Step::Return { skip: origin(at), path };
                if state.apply(&step, &mut |_| false).is_err() {
                    return Ok(None);
                }
                steps.push(step);
            }
        }
        let value = |at: usize, index: usize| {
            let own = self.origins[deductions[at].clause].1.get(&Var::new(index));
            own.map_or(Rational::ZERO, |own| deductions[at].values[own.index()].clone())
        };
        let start: Vec<Rational> = (0..state.width).map(|index| value(trace[0], index)).collect();
        let (mut values, mut run, live) = (start.clone(), Vec::new(), self.live());
        for at in trace {
            let step = &state[taken[at]];
            let choices = match taken[at] == origin(at) {
                true => Some((0..step.choices).map(|own| value(at, state.width + own)).collect()),
                false => {
                    let wanted = self.arrival(&deductions[at], &live[step.target.index()]);
                    choices_for(step, &values, &wanted, budget)?
                }
            };
            let Some(choices): Option<Vec<Rational>> = choices else { return Ok(None) };
            let point = [&values[..], &choices].concat();
            for (var, update) in &step.updates {
                let Some(next) = update.checked_evaluate(&point) else { return Ok(None) };
                values[var.index()] = next;
            }
            run.push((taken[at], choices));
        }
        let witness = Witness { start, run, hidden: Vec::new(), nodes: Vec::new() };
        Ok(witness.arrival(&state).is_ok().then_some((steps, witness)))
    }

    /// The values that a deduction gives the live variables at its head.
    fn arrival(&self, deduction: &Deduction, live: &FixedBitSet) -> Vec<(Var, Rational)> {
        let head = self.clauses.clauses[deduction.clause].head.iter();
        let pairs =
            head.flat_map(|head| self.arguments[head.predicate].iter().zip(&head.arguments));
        let wanted = pairs.filter(|(var, _)| live.contains(var.index()));
        wanted.map(|(&var, value)| (var, value.evaluate(&deduction.values))).collect()
    }
}

/// Choices with which a transition leads from these values to the wanted ones.
fn choices_for(
    step: &Transition,
    values: &[Rational],
    wanted: &[(Var, Rational)],
    budget: &Budget,
) -> Result<Option<Vec<Rational>>, Stop> {
    if step.choices == 0 {
        return Ok(Some(Vec::new()));
    }
    let known: Vec<Poly> = values.iter().cloned().map(Poly::from).collect();
    let arrives = |(var, value): &(Var, Rational)| {
        Constraint::zero(&after(step, *var) - &value.clone().into())
    };
    let demands = step.guard.iter().cloned().chain(wanted.iter().map(arrives));
    let demands: Option<Vec<Constraint>> =
        demands.map(|demand| demand.substitute(|var| known.get(var.index()))).collect();
    let Some(demands) = demands else { return Ok(None) };
    Ok(find_point(&demands, budget)?.map(|point| {
        let choice = |own: usize| point.get(&Var::new(values.len() + own)).cloned();
        (0..step.choices).map(|own| choice(own).unwrap_or_default()).collect()
    }))
}
