//! Polyhedra that relate the state to the one in which the running procedure began.
//!
//! The variables are those of a region: the state, and then the state at the beginning. Each location
//! has a cell for each case, and a call is passed by way of each cell of the callee's exit.

use std::collections::BTreeSet;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::cases::cases;
use super::layout::{Layout, enter, skip};
use super::signs::Signs;
use crate::arith::{Constraint, Poly, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::{Id, State};
use crate::program::{Graph, Location, Transition, merge_parallel};
use crate::prove::invariants::polyhedra::{Target, independent};
use crate::prove::logic::Context;

/// Sums and differences are tried for all pairs among up to this many variables.
const MAX_PAIRED: usize = 8;
/// Otherwise the differences of the current values are, among up to this many.
const MAX_COMPARED: usize = 12;

/// What tells the cases apart.
#[derive(Clone, Copy)]
pub(super) enum Tests {
    /// The guards ahead, with those of callees that are up to this many calls away.
    Guards(usize),
    /// Only branches on single variables, but at any distance, and at every location.
    Signs,
}

#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// Only the calls that the program makes are looked at, and not all arguments.
    pub in_context: bool,
    /// The most cases for a procedure's beginning, and in each of them for the state at a location.
    pub cases: [usize; 2],
    pub tests: Tests,
    /// How often each edge is joined in before its target is widened.
    pub joins: u8,
}

pub(super) struct Cell {
    pub location: Location,
    pub case: Vec<Constraint>,
    /// What holds in that case: just `false` until it is reached.
    pub facts: Vec<Constraint>,
    /// The same with the bounds that follow from others, which may outlast those in a widening.
    bounds: Option<Vec<Constraint>>,
    pub incoming: Vec<Edge>,
    dependents: Vec<usize>,
}

pub(super) struct Edge {
    pub source: usize,
    /// A cell of the callee's exit, and the transition that skips the call.
    pub callee: Option<(usize, Id)>,
    /// Its guard has the cases of all these cells.
    pub transition: Transition,
    joins: u8,
}

pub(super) struct Analysis {
    state: State,
    pub layout: Layout,
    pub cells: Vec<Cell>,
    /// By location.
    ranges: Vec<Range<usize>>,
    wanted: Vec<FixedBitSet>,
}

/// Adds to a guard, unless that makes it plainly false.
fn narrowed(
    guard: &[Constraint],
    more: impl Iterator<Item = Constraint>,
    budget: &Budget,
) -> Result<Option<Vec<Constraint>>, Stop> {
    let mut guard: Vec<Constraint> = guard.iter().cloned().chain(more).collect();
    budget.spend(10 + 15 * guard.len())?;
    merge_parallel(&mut guard);
    Ok((!guard.iter().any(Constraint::is_false)).then_some(guard))
}

fn hints(wanted: &FixedBitSet, width: usize) -> BTreeSet<Poly> {
    let value = |index: usize| Poly::from(Var::new(index));
    let all: Vec<usize> = wanted.ones().collect();
    let current = wanted.count_ones(..width);
    let mut forms: Vec<Poly> = all.iter().map(|&index| value(index)).collect();
    for (at, &x) in all.iter().enumerate() {
        if all.len() <= MAX_PAIRED {
            forms.extend(
                all[..at].iter().flat_map(|&y| [&value(x) + &value(y), &value(x) - &value(y)]),
            );
            continue;
        }
        forms.extend(wanted.contains(width + x).then(|| &value(x) - &value(width + x)));
        if x < width && current <= MAX_COMPARED {
            forms.extend(all[..at].iter().map(|&y| &value(x) - &value(y)));
        }
    }
    forms.into_iter().flat_map(|form| [-&form, form]).collect()
}

impl Analysis {
    pub fn run(state: &State, precision: Precision, budget: &Budget) -> Result<Analysis, Stop> {
        let (cells, ranges, wanted) = Default::default();
        let mut analysis =
            Analysis { state: state.clone(), layout: Layout::of(state), cells, ranges, wanted };
        analysis.add_cells(precision, budget)?;
        let mut entered = BTreeSet::new();
        for (id, step) in state.transitions() {
            if precision.in_context || !analysis.layout.enters(state, id) {
                analysis.add_edges(id, step, budget)?;
            } else if entered.insert(step.target) {
                analysis.add_edges(id, &Transition::skip(Location::START, step.target), budget)?;
            }
        }
        analysis.settle(precision, budget)?;
        Ok(analysis)
    }

    fn add_cells(&mut self, precision: Precision, budget: &Budget) -> Result<(), Stop> {
        let (state, layout, width) = (&self.state, &self.layout, self.state.width);
        let began = |var: Var| Var::new(width + var.index());
        let (signs, depth) = match precision.tests {
            Tests::Guards(depth) => (None, depth),
            Tests::Signs => (Some(Signs::of(state, layout, budget)?), 0),
        };
        let cases = |from: (Location, usize), most: usize| match &signs {
            Some(signs) => Ok(signs.cases(from.0, most)),
            None => cases(state, layout, from, most, budget),
        };
        let mut beginnings = vec![Vec::new(); state.location_count()];
        for &entry in layout.entry.iter().flatten().unique() {
            beginnings[entry.index()] = cases((entry, depth), precision.cases[0])?;
        }
        let whole = vec![Vec::new()];
        for location in state.locations() {
            let (at, first) = (location.index(), self.cells.len());
            let entry = layout.entry[at];
            let mut wanted = layout.live[at].clone();
            wanted.grow(2 * width);
            let inputs = entry.into_iter().flat_map(|entry| layout.live[entry.index()].ones());
            wanted.extend(inputs.map(|index| width + index));
            // Cases of guards are many, so they are only kept apart where ways meet.
            let incoming = state.incoming(location);
            let meets = incoming.len() > 1
                || incoming.iter().any(|&id| layout.skipped(state, id).is_some());
            let splits =
                (signs.is_some() || meets && !layout.is_exit[at]) && entry != Some(location);
            let most = if splits { precision.cases[1] } else { 1 };
            let own = cases((location, 1), most)?;
            let outer = entry.map_or(&whole, |entry| &beginnings[entry.index()]);
            for (outer, own) in outer.iter().cartesian_product(&own) {
                budget.spend(50 + width / 16)?;
                let case = outer.iter().map(|atom| atom.rename(began)).chain(own.iter().cloned());
                let is_start = location == Location::START;
                self.cells.push(Cell {
                    location,
                    case: case.collect(),
                    facts: if is_start { Vec::new() } else { vec![Constraint::truth(false)] },
                    bounds: None,
                    incoming: Vec::new(),
                    dependents: Vec::new(),
                });
            }
            self.ranges.push(first..self.cells.len());
            self.wanted.push(wanted);
        }
        Ok(())
    }

    /// The variable that holds one of the callee's at its exit, while this transition skips the call.
    fn at_exit(&self, skip: Id, var: Var) -> Poly {
        Var::new(2 * self.state.width + self.state[skip].choices + var.index()).into()
    }

    /// What a constraint at the callee's exit says of the call that this transition skips.
    fn instance(&self, skip: Id, constraint: &Constraint) -> Constraint {
        let state = &self.state;
        let call = self.layout.skipped(state, skip).expect("the transition skips a call");
        let value = |var: Var| match var.index().checked_sub(state.width).map(Var::new) {
            Some(own) => state[enter(call)].update(own).cloned().unwrap_or_else(|| own.into()),
            None => self.at_exit(skip, var),
        };
        let values: Vec<(Var, Poly)> = constraint.vars().map(|var| (var, value(var))).collect();
        let instance = constraint.substitute(|var| Some(&values.iter().find(|v| v.0 == var)?.1));
        instance.unwrap_or_else(|| Constraint::truth(true))
    }

    /// A step over the variables of a region.
    fn extended(&self, id: Id, step: &Transition) -> Transition {
        let (state, width) = (&self.state, self.state.width);
        let mut whole = step
            .rename(|var| if var.index() < width { var } else { Var::new(width + var.index()) });
        if let Some(call) = self.layout.skipped(state, id) {
            whole.updates.retain(|update| call.results.iter().all(|pair| pair.0 != update.0));
            whole
                .updates
                .extend(call.results.iter().map(|&(own, from)| (own, self.at_exit(id, from))));
            whole.updates.sort_by_key(|update| update.0);
            whole.choices += width;
        } else if step.source == Location::START || self.layout.enters(state, id) {
            let wanted = self.wanted[step.target.index()].ones();
            for own in wanted.filter_map(|index| index.checked_sub(width)).map(Var::new) {
                let value = step.update(own).cloned().unwrap_or_else(|| own.into());
                whole.updates.push((Var::new(width + own.index()), value));
            }
        }
        whole
    }

    fn add_edges(&mut self, id: Id, step: &Transition, budget: &Budget) -> Result<(), Stop> {
        let whole = self.extended(id, step);
        let range = |location: Location| self.ranges[location.index()].clone();
        let (sources, targets) = (range(step.source), range(step.target));
        let callees: Vec<Option<usize>> = match self.layout.skipped(&self.state, id) {
            Some(call) => range(call.exit).map(Some).collect(),
            None => vec![None],
        };
        for (source, callee) in sources.cartesian_product(callees) {
            let called = callee.iter().flat_map(|&cell| &self.cells[cell].case);
            let before = called.map(|atom| self.instance(id, atom));
            let before = before.chain(self.cells[source].case.iter().cloned());
            let Some(guard) = narrowed(&whole.guard, before, budget)? else { continue };
            for target in targets.clone() {
                let after = self.cells[target].case.iter().filter_map(|atom| whole.before(atom));
                let Some(guard) = narrowed(&guard, after, budget)? else { continue };
                let transition = Transition { guard, ..whole.clone() };
                let edge =
                    Edge { source, callee: callee.map(|cell| (cell, id)), transition, joins: 0 };
                self.cells[target].incoming.push(edge);
                callee
                    .into_iter()
                    .chain([source])
                    .for_each(|cell| self.cells[cell].dependents.push(target));
            }
        }
        Ok(())
    }

    /// The facts of the source, and then those of the callee.
    pub fn premises(&self, edge: &Edge) -> Vec<Constraint> {
        let returned = edge.callee.into_iter().flat_map(|(cell, skip)| {
            self.cells[cell].facts.iter().map(move |fact| self.instance(skip, fact))
        });
        self.cells[edge.source].facts.iter().cloned().chain(returned).collect()
    }

    /// Every cycle of dependencies has a head, whose facts only get weaker. The other cells are
    /// computed afresh, and before the heads of their component, so that they lose nothing by widening.
    fn settle(&mut self, precision: Precision, budget: &Budget) -> Result<(), Stop> {
        let (state, layout) = (&self.state, &self.layout);
        let entries = state.calls.iter().map(|call| (Location::START, state[enter(call)].target));
        let steps =
            state.transitions().filter(|t| precision.in_context || !layout.enters(state, t.0));
        let steps = steps.map(|(_, step)| (step.source, step.target)).chain(entries).collect_vec();
        let count = state.location_count();
        let mut heads = Graph::new(count, steps.iter().copied()).loop_heads(Location::START);
        heads.iter_mut().zip(&layout.is_exit).for_each(|(head, exit)| *head |= exit);
        let returns = state.calls.iter().map(|call| (call.exit, state[skip(call)].target));
        let all = steps.into_iter().chain(returns).collect_vec();
        let outer = Graph::new(count, all.iter().copied()).components();
        let inner =
            Graph::new(count, all.into_iter().filter(|ends| !heads[ends.1.index()])).components();
        let turn = |cells: &[Cell], cell: usize| {
            let at = cells[cell].location.index();
            (outer[at], heads[at], inner[at], cell)
        };
        let mut pending: BTreeSet<_> =
            self.cells[0].dependents.iter().map(|&cell| turn(&self.cells, cell)).collect();
        while let Some((_, is_head, _, cell)) = pending.pop_first() {
            if self.update(cell, is_head.then_some(precision.joins), budget)? {
                pending.extend(
                    self.cells[cell].dependents.iter().map(|&next| turn(&self.cells, next)),
                );
            }
        }
        Ok(())
    }

    /// Returns whether the facts have changed. Only a head has a limit on its joins.
    fn update(&mut self, cell: usize, joins: Option<u8>, budget: &Budget) -> Result<bool, Stop> {
        let (width, live) = (self.state.width, &self.wanted[self.cells[cell].location.index()]);
        let hints = hints(live, width);
        budget.spend(20 + 5 * hints.len())?;
        let target = Target { width: 2 * width, live, hints: &hints };
        let mut bounds = joins.and_then(|_| self.cells[cell].bounds.clone());
        for at in 0..self.cells[cell].incoming.len() {
            let edge = &self.cells[cell].incoming[at];
            let premises = self.premises(edge);
            budget.spend(10 + 5 * premises.len())?;
            if premises.iter().any(Constraint::is_false) {
                continue;
            }
            let mut context = Context::of_step(&edge.transition, &premises, budget)?;
            let widens = joins.is_some_and(|most| edge.joins >= most);
            if context.is_feasible(budget)?
                && let Some(weaker) = target.admit(
                    bounds.as_deref(),
                    &edge.transition,
                    &mut context,
                    widens,
                    budget,
                )?
            {
                let joined = bounds.replace(weaker).is_some() && joins.is_some() && !widens;
                self.cells[cell].incoming[at].joins += u8::from(joined);
            }
        }
        let cell = &mut self.cells[cell];
        if bounds == cell.bounds {
            return Ok(false);
        }
        cell.facts = match &bounds {
            Some(bounds) => independent(bounds.clone(), &cell.case, budget)?,
            None => vec![Constraint::truth(false)],
        };
        cell.bounds = bounds;
        Ok(true)
    }
}
