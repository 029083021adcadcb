//! Variables that mirror what is at an address, such as `a[i]` or `s->length`, where memory has no cell.
//!
//! A mirror always holds what a valid load from its address would give. It is lost when the address
//! changes, and a store updates it, leaves it, or splits on whether the two addresses are the same.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::arith::{Poly, Var};
use crate::c::flow::{Action, Emitter, Statement, Test, Value, constant};
use crate::c::ir::Part;
use crate::c::memory::{PointsTo, Targets, bytes};
use crate::program::Comparison::{Equal, Greater, Less};

/// Each store is compared with each mirror.
const MAX_MIRRORS: usize = 64;
const MAX_ADDRESS_TERMS: usize = 6;
const CAUSE: &str = "the content of memory";

#[derive(Clone)]
pub(super) struct Address {
    pub object: Poly,
    pub offset: Poly,
    pub part: Part,
    pub targets: Targets,
}

#[derive(Clone)]
pub(super) enum Event {
    /// Follows a load that has given its variables unknown values.
    Read {
        address: Address,
        text: String,
        result: Vec<Var>,
        in_loop: bool,
        /// The one that it reads, once that is found.
        mirror: Option<usize>,
    },
    Write {
        address: Address,
        value: Vec<Poly>,
    },
    /// These bytes change in some other way.
    Spoil(Targets),
}

struct Mirror {
    address: Address,
    vars: Vec<Var>,
}

impl Address {
    fn is_at(&self, other: &Address) -> bool {
        (&self.object, &self.offset, self.part) == (&other.object, &other.offset, other.part)
    }

    fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.object.vars().chain(self.offset.vars())
    }
}

/// Spells each address in variables that last, as far as its block shows them, and finds the mirrors.
fn find(out: &mut Emitter, events: &mut [Event]) -> Vec<Mirror> {
    let mut mirrors: Vec<Mirror> = Vec::new();
    for at in 0..out.graph.blocks.len() {
        let mut values: FxHashMap<Var, Poly> = FxHashMap::default();
        for number in 0..out.graph.blocks[at].statements.len() {
            let spelt = |poly: &Poly, values: &FxHashMap<Var, Poly>| {
                let spelt = poly.substitute(|var| values.get(&var));
                spelt
                    .filter(|poly| poly.terms().len() <= MAX_ADDRESS_TERMS)
                    .unwrap_or_else(|| poly.clone())
            };
            match &out.graph.blocks[at].statements[number].action {
                Action::Set(var, value) => {
                    let known = match value {
                        Value::Poly(poly) | Value::Signed(poly, _) => Some(spelt(poly, &values)),
                        _ => None,
                    };
                    values.remove(var);
                    let moves = !out.passing[var.index()]
                        && mirrors
                            .iter()
                            .any(|mirror| mirror.address.vars().any(|own| own == *var));
                    let is_stale = |own: Var| own == *var || moves && is_mirror(&mirrors, own);
                    values.retain(|_, value| !value.vars().any(is_stale));
                    let known = known.filter(|poly| !poly.vars().any(is_stale));
                    let known = known.filter(|_| out.passing[var.index()]);
                    values.extend(
                        known.filter(|_| values.len() < 4 * MAX_MIRRORS).map(|poly| (*var, poly)),
                    );
                }
                &Action::Marker(event) => {
                    let (address, read) = match &mut events[event] {
                        Event::Read { address, text, result, in_loop, mirror } => {
                            (address, Some((text, result, *in_loop, mirror)))
                        }
                        Event::Write { address, .. } => (address, None),
                        Event::Spoil(_) => {
                            values.retain(|_, value| {
                                value.vars().all(|var| !is_mirror(&mirrors, var))
                            });
                            continue;
                        }
                    };
                    (address.object, address.offset) =
                        (spelt(&address.object, &values), spelt(&address.offset, &values));
                    let Some((text, result, in_loop, chosen)) = read else {
                        values.retain(|_, value| value.vars().all(|var| !is_mirror(&mirrors, var)));
                        continue;
                    };
                    let lasts = address.vars().all(|var| !out.passing[var.index()]);
                    let known = mirrors.iter().position(|mirror| mirror.address.is_at(address));
                    let Some(found) = known.or_else(|| {
                        let has_room = mirrors.len() < MAX_MIRRORS / (2 - usize::from(in_loop));
                        (lasts && has_room).then(|| {
                            let vars = variables(out, text, result);
                            mirrors.push(Mirror { address: address.clone(), vars });
                            mirrors.len() - 1
                        })
                    }) else {
                        continue;
                    };
                    *chosen = Some(found);
                    let mirror = &mut mirrors[found];
                    mirror.address.targets.add(&address.targets, false);
                    values.extend(
                        result.iter().copied().zip(mirror.vars.iter().map(|&var| var.into())),
                    );
                }
                _ => {}
            }
        }
    }
    mirrors
}

fn is_mirror(mirrors: &[Mirror], var: Var) -> bool {
    mirrors.first().is_some_and(|first| first.vars[0] <= var)
}

fn variables(out: &mut Emitter, text: &str, like: &[Var]) -> Vec<Var> {
    let parts: &[&str] = if like.len() == 1 { &[""] } else { &["object", "offset", "size"] };
    let variable = |(part, like): (&&str, &Var)| {
        let like = &out.graph.variables[like.index()];
        let name = if part.is_empty() { text.to_owned() } else { format!("{part}({text})") };
        out.variable(Some(&name), false, [like.range, like.machine_range])
    };
    parts.iter().zip(like).map(variable).collect()
}

struct Placer<'a> {
    out: &'a mut Emitter,
    points_to: &'a PointsTo<'a>,
    mirrors: Vec<Mirror>,
    /// By variable, the mirrors whose address it is in.
    dependents: FxHashMap<Var, Vec<usize>>,
}

/// Replaces the markers of the graph, which must be tidy. Returns the variables that it adds.
pub(super) fn place(out: &mut Emitter, mut events: Vec<Event>, points_to: &PointsTo) -> Vec<Var> {
    let mirrors = find(out, &mut events);
    let all = mirrors.iter().flat_map(|mirror| mirror.vars.clone()).collect_vec();
    let uses = mirrors
        .iter()
        .enumerate()
        .flat_map(|(at, mirror)| mirror.address.vars().map(move |var| (var, at)));
    let dependents = uses.unique().into_group_map().into_iter().collect();
    let mut placer = Placer { out, points_to, mirrors, dependents };
    for id in placer.out.graph.ids() {
        placer.out.current = id;
        let statements = std::mem::take(&mut placer.out.graph.blocks[id.index()].statements);
        if id.index() == 0 {
            placer.lose((0..placer.mirrors.len()).collect());
        }
        for Statement { action, position } in statements {
            placer.out.position = position;
            match action {
                Action::Marker(event) => placer.event(&events[event]),
                Action::Set(var, _) => {
                    placer.out.act(action);
                    placer.lose(placer.dependents.get(&var).cloned().unwrap_or_default());
                }
                _ => placer.out.act(action),
            }
        }
    }
    all
}

impl Placer<'_> {
    /// With those whose addresses rest on them.
    fn lose(&mut self, mut pending: Vec<usize>) {
        let mut lost = Vec::new();
        while let Some(at) = pending.pop() {
            if !lost.contains(&at) {
                lost.push(at);
                for &var in &self.mirrors[at].vars {
                    self.out.set(var, Value::Unknown(CAUSE));
                    pending.extend(self.dependents.get(&var).into_iter().flatten());
                }
            }
        }
    }

    fn may_overlap(&self, mirror: &Address, targets: &Targets, size: i128) -> bool {
        let meets = |(object, offsets): (_, crate::c::memory::Offsets)| {
            targets
                .get(object)
                .is_some_and(|other| offsets.overlap(bytes(mirror.part), other, size).is_some())
        };
        mirror.targets.known().any(meets)
            || self.points_to.may_meet_outside(&mirror.targets, targets)
    }

    fn event(&mut self, event: &Event) {
        let all = 0..self.mirrors.len();
        match event {
            Event::Read { mirror, result, .. } => {
                if let Some(mirror) = mirror.map(|at| &self.mirrors[at]) {
                    result
                        .iter()
                        .zip(&mirror.vars)
                        .for_each(|(&own, &var)| self.out.copy(own, &var.into()));
                }
            }
            Event::Spoil(targets) => {
                self.lose(
                    all.filter(|&at| self.may_overlap(&self.mirrors[at].address, targets, 1))
                        .collect(),
                );
            }
            Event::Write { address, value } => {
                let size = bytes(address.part);
                let hit = all.filter(|&at| {
                    self.may_overlap(&self.mirrors[at].address, &address.targets, size)
                });
                // The addresses are compared before any mirror changes, since some are in them.
                let updates = hit
                    .collect_vec()
                    .into_iter()
                    .filter_map(|at| Some((at, self.after(at, address, value)?)));
                let mut moved = Vec::new();
                for (at, new) in updates.collect_vec() {
                    for (&var, new) in self.mirrors[at].vars.iter().zip(new) {
                        self.out.copy(var, &new);
                        moved.extend(self.dependents.get(&var).into_iter().flatten());
                    }
                }
                self.lose(moved);
            }
        }
    }

    /// What a mirror holds after a store, unless it stays as it is.
    fn after(&mut self, at: usize, written: &Address, value: &[Poly]) -> Option<Vec<Poly>> {
        let (mirror, out) = (&self.mirrors[at], &mut *self.out);
        let (own, size, other_size) =
            (&mirror.address, bytes(mirror.address.part), bytes(written.part));
        let is_here = Test::new(&own.object, Equal, &written.object);
        let distance =
            out.number(Value::Select(is_here, &own.offset - &written.offset, constant(other_size)));
        let sides = [
            Test::new(&distance, Greater, &constant(-size)),
            Test::new(&distance, Less, &constant(other_size)),
        ];
        let bits = |part: Part| u32::from(part.skipped)..u32::from(part.skipped) + part.bits;
        let (own_bits, other_bits) = (bits(own.part), bits(written.part));
        let are_neighbours = own_bits.end <= other_bits.start || other_bits.end <= own_bits.start;
        if sides.iter().any(|side| side.as_constant() == Some(false))
            || distance.is_zero() && are_neighbours
        {
            return None;
        }
        let is_aligned = !self.points_to.may_meet_outside(&own.targets, &written.targets)
            && own.targets.known().all(|(object, offsets)| {
                let overlap = written
                    .targets
                    .get(object)
                    .and_then(|other| offsets.overlap(size, other, other_size));
                overlap.is_none_or(|distance| distance.as_exact() == Some(0))
            });
        let is_whole = own.part == written.part && (is_aligned || size == 1 || distance.is_zero());
        let new = |(number, &var): (usize, &Var)| {
            let like = &out.graph.variables[var.index()];
            let (ranges, old) = ([like.range, like.machine_range], Poly::from(var));
            if is_whole {
                let same = Test(distance.clone(), Equal);
                return out.compute(Value::Select(same, value[number].clone(), old), ranges);
            }
            let torn = out.compute(Value::Unknown(CAUSE), ranges);
            sides.iter().fold(torn, |new, side| {
                out.compute(Value::Select(side.clone(), new, old.clone()), ranges)
            })
        };
        Some(mirror.vars.iter().enumerate().map(new).collect())
    }
}
