//! Variables for what is at an address, such as `s->length` or `text[i]`.
//!
//! A cell always holds what a load from its address would give. It is lost when a variable of that
//! address changes, and when a store or a call may touch it.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::drives::Drives;
use super::memory::{Event, Happening, MEMORY, Memory, Place, Touch};
use super::region::Site;
use crate::arith::{Poly, Var};
use crate::c::flow::{Action, Emitter, Graph, Order, Statement, Value};

/// Each store is compared with each cell. The code before the loop gets half of them at most.
const MAX_CELLS: usize = 128;
const MAX_ADDRESS_TERMS: usize = 6;
const MAX_KNOWN: usize = 96;

pub(super) struct Cell {
    pub place: Place,
    pub var: Var,
    is_steady: bool,
    /// The events that read it, and those that change it.
    pub reads: Vec<usize>,
    pub changes: Vec<usize>,
    /// How likely the events were to touch it that it was kept through.
    pub spared: BTreeSet<Touch>,
}

/// How variables that only pass a value on are spelt in others, at some statement.
type Known = BTreeMap<Var, Poly>;

pub(super) struct Cells<'a> {
    pub memory: Memory<'a>,
    pub drives: Drives,
    /// Inside the loop, only a store that surely touches a cell changes it, unless it is shared.
    is_hopeful: bool,
    pub cells: Vec<Cell>,
    pub wishes: Vec<(Var, Site)>,
    by_var: FxHashMap<Var, usize>,
    /// By variable, the cells whose address it is in.
    dependents: FxHashMap<Var, Vec<usize>>,
}

/// The variables that are read outside the block that sets them.
fn crossing(graph: &Graph, events: &[Event]) -> FxHashSet<Var> {
    let mut found = FxHashSet::default();
    for block in &graph.blocks {
        let mut own = FxHashSet::default();
        for statement in &block.statements {
            found.extend(statement.action.reads().filter(|var| !own.contains(var)));
            match statement.action {
                Action::Set(var, _) => _ = own.insert(var),
                Action::Marker(event) => match &events[event].what {
                    Happening::Read { place, .. } | Happening::Write { place, .. } => {
                        found.extend(place.address.vars().filter(|var| !own.contains(var)));
                    }
                    Happening::Call { .. } => {}
                },
                _ => {}
            }
        }
    }
    found
}

fn spelt(poly: &Poly, known: &Known) -> Poly {
    let spelt = poly.substitute(|var| known.get(&var));
    let is_short = |own: &Poly| own.terms().len() <= MAX_ADDRESS_TERMS && own.degree() <= 2;
    spelt.filter(is_short).unwrap_or_else(|| poly.clone())
}

impl<'a> Cells<'a> {
    pub fn new(memory: Memory<'a>, drives: Drives, is_hopeful: bool) -> Self {
        let (cells, wishes, by_var, dependents) = Default::default();
        Cells { memory, drives, is_hopeful, cells, wishes, by_var, dependents }
    }

    pub fn has(&self, var: Var) -> bool {
        self.by_var.contains_key(&var)
    }

    /// How likely the event is to touch the cell, if the cell is kept through it.
    fn spares(&self, event: &Event, cell: &Cell) -> Option<Touch> {
        let touch = match &event.what {
            Happening::Read { .. } => Touch::Never,
            Happening::Write { place, .. } => self.memory.store_touches(place, &cell.place),
            Happening::Call { effects, .. } => self.memory.call_touches(effects, &cell.place),
        };
        let ignored = match () {
            () if cell.is_steady && event.in_loop => Touch::Perhaps,
            () if self.memory.base.has_loose_aliasing => Touch::Never,
            () => Touch::ByPunning,
        };
        (touch <= ignored).then_some(touch)
    }

    /// These variables, and the cells whose addresses rest on them.
    fn with_dependents(&self, mut vars: Vec<Var>) -> Vec<Var> {
        let mut next = 0;
        while let Some(var) = vars.get(next) {
            let cells = self.dependents.get(var).into_iter().flatten();
            let new = cells.map(|&at| self.cells[at].var).filter(|own| !vars.contains(own));
            vars.extend(new.collect_vec());
            next += 1;
        }
        vars
    }

    fn forget(&self, known: &mut Known, changed: Vec<Var>) {
        if !changed.is_empty() {
            let stale = self.with_dependents(changed);
            known.retain(|var, value| {
                !stale.contains(var) && !value.vars().any(|own| stale.contains(&own))
            });
        }
    }

    /// Spells each address in variables that last, and finds the cells. The graph must be tidy.
    /// `passes_on` says which variables an address is seen through.
    pub fn find(
        &mut self,
        out: &mut Emitter,
        events: &mut [Event],
        passes_on: impl Fn(Var) -> bool,
    ) {
        let (order, predecessors) = (Order::of(&out.graph), out.graph.predecessors());
        let crossing = crossing(&out.graph, events);
        let mut at_end: Vec<Known> = vec![Known::new(); out.graph.blocks.len()];
        for &id in &order.blocks {
            // A later block, which closes a loop, knows nothing yet.
            let before = predecessors[id.index()].iter().map(|own| &at_end[own.index()]);
            let mut known = before.clone().next().cloned().unwrap_or_default();
            known.retain(|var, value| before.clone().all(|own| own.get(var) == Some(value)));
            for number in 0..out.graph[id].statements.len() {
                match out.graph[id].statements[number].action {
                    Action::Set(var, ref value) => {
                        let value = match value {
                            Value::Poly(poly) | Value::Signed(poly, _) if passes_on(var) => {
                                Some(spelt(poly, &known))
                            }
                            _ => None,
                        };
                        let stale = self.with_dependents(vec![var]);
                        self.forget(&mut known, vec![var]);
                        let value = value.filter(|own| !own.vars().any(|own| stale.contains(&own)));
                        known.extend(value.map(|value| (var, value)));
                    }
                    Action::Marker(event) => self.meet(event, events, &mut known, out),
                    _ => {}
                }
                // The oldest values have the lowest variables, and mostly are done with.
                if known.len() > MAX_KNOWN {
                    let idle = known.keys().find(|var| !crossing.contains(var)).copied();
                    if let Some(var) = idle.or(known.keys().next().copied()) {
                        known.remove(&var);
                    }
                }
            }
            known.retain(|var, _| crossing.contains(var));
            at_end[id.index()] = known;
        }
    }

    fn meet(&mut self, number: usize, events: &mut [Event], known: &mut Known, out: &mut Emitter) {
        let event = &mut events[number];
        if let Happening::Read { place, .. } | Happening::Write { place, .. } = &mut event.what {
            place.address = spelt(&place.address, known);
            place.object = place.object.or_else(|| self.memory.object_in(&place.address));
        }
        let Happening::Read { place, text, result, is_racy } = &event.what else {
            let touched = self.cells.iter().filter(|own| self.spares(event, own).is_none());
            return self.forget(known, touched.map(|own| own.var).collect());
        };
        let is_same =
            |own: &Cell| (&own.place.address, own.place.part) == (&place.address, place.part);
        let has_room = self.cells.len() < MAX_CELLS / (2 - usize::from(event.in_loop));
        let lasts = !is_racy && place.address.vars().all(|var| !out.passing[var.index()]);
        let found =
            self.cells.iter().position(|own| is_same(own) && own.place.class == place.class);
        let Some(at) = found.filter(|_| lasts).or((lasts && has_room).then_some(self.cells.len()))
        else {
            return;
        };
        if at == self.cells.len() {
            let like = &out.graph.variables[result.index()];
            let name = Some(text.as_deref().unwrap_or("memory"));
            let var = out.variable(name, false, [like.range, like.machine_range]);
            place.address.vars().for_each(|own| self.dependents.entry(own).or_default().push(at));
            self.by_var.insert(var, at);
            let (reads, changes, spared) = Default::default();
            let is_steady = self.is_hopeful && !self.drives.by_both(place, &self.memory);
            self.cells.push(Cell { place: place.clone(), var, is_steady, reads, changes, spared });
        }
        self.cells[at].reads.push(number);
        known.insert(*result, self.cells[at].var.into());
    }

    /// Replaces the markers. `hints` gives what is known of the result of the read with that number.
    pub fn place(
        &mut self,
        out: &mut Emitter,
        events: &[Event],
        hints: &FxHashMap<usize, Vec<Action>>,
    ) {
        let own_reads =
            |cell: &Cell| Vec::from_iter(cell.reads.iter().map(|&read| (read, cell.var)));
        let read: FxHashMap<usize, Var> = self.cells.iter().flat_map(own_reads).collect();
        for id in out.graph.ids() {
            out.current = id;
            for Statement { action, position } in
                std::mem::take(&mut out.graph.blocks[id.index()].statements)
            {
                out.position = position;
                match action {
                    Action::Marker(number) => {
                        match (&events[number].what, read.get(&number)) {
                            (Happening::Read { result, .. }, Some(&cell)) => {
                                out.copy(*result, &cell.into());
                            }
                            (Happening::Read { .. }, None) => {}
                            _ => self.change(number, &events[number], out),
                        }
                        hints
                            .get(&number)
                            .into_iter()
                            .flatten()
                            .for_each(|own| out.act(own.clone()));
                    }
                    Action::Set(var, _) => {
                        out.act(action);
                        for &lost in &self.with_dependents(vec![var])[1..] {
                            out.set(lost, Value::Unknown(MEMORY));
                        }
                    }
                    _ => out.act(action),
                }
            }
        }
    }

    fn change(&mut self, number: usize, event: &Event, out: &mut Emitter) {
        let mut changed = Vec::new();
        for at in 0..self.cells.len() {
            let (spared, cell) = (self.spares(event, &self.cells[at]), &mut self.cells[at]);
            if let Some(touch) = spared {
                cell.spared.insert(touch);
                continue;
            }
            cell.changes.push(number);
            changed.push(cell.var);
            match &event.what {
                Happening::Write { place, value: Some(value) }
                    if (&place.address, place.part) == (&cell.place.address, cell.place.part) =>
                {
                    out.copy(cell.var, value);
                    continue;
                }
                Happening::Call { effects, site: Some(site) } if !effects.everything => {
                    self.wishes.push((cell.var, site.clone()));
                }
                _ => {}
            }
            out.set(cell.var, Value::Unknown(MEMORY));
        }
        // Even a cell that was just stored to is lost, if its address has changed with that.
        let moved = changed.iter().filter_map(|var| self.dependents.get(var)).flatten();
        for lost in self.with_dependents(moved.map(|&at| self.cells[at].var).unique().collect()) {
            out.set(lost, Value::Unknown(MEMORY));
        }
    }

    /// These variables' cells, and the cells that their addresses are read from.
    pub fn behind(&self, vars: &FxHashSet<Var>) -> Vec<&Cell> {
        let mut needed: Vec<bool> = self.cells.iter().map(|own| vars.contains(&own.var)).collect();
        // An address has only earlier cells in it.
        for at in (0..self.cells.len()).rev() {
            if needed[at] {
                let inner = self.cells[at].place.address.vars().filter_map(|v| self.by_var.get(&v));
                inner.for_each(|&inner| needed[inner] = true);
            }
        }
        self.cells.iter().zip(needed).filter(|entry| entry.1).map(|entry| entry.0).collect()
    }
}
