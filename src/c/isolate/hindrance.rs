//! A guess at what keeps a loop open, from what its exits depend on.

use std::collections::VecDeque;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::region::{Point, Region};
use crate::c::base::{Base, Callee, Cycle, Routine};
use crate::c::ir::{Access, Instruction, Operand, Register, Scalar, Value};
use crate::program::Lead;

/// The loads that are tried as links.
const MAX_LINKS: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Hindrance {
    /// The function has this in it.
    Unmodelled(String),
    /// With the number of functions in it.
    TooLarge(usize),
    NoExit,
    /// The address of this load comes from its own earlier result.
    Follows(Arc<str>),
    Volatile(Arc<str>),
    Floating,
    /// The result of this function, or of one behind a pointer.
    Result(Option<String>),
    /// The first may be changed by a call of the second.
    Changed(Arc<str>, Option<String>),
    /// Nothing but the variables that decide whether it goes on.
    Unranked(Vec<String>),
    /// A recursion through these functions.
    Deepens(Vec<String>),
    Bug,
}

/// What holds a value.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Holder {
    Register(Routine, Register),
    Memory(Arc<str>),
}

struct Dependencies<'a> {
    base: &'a Base,
    /// By holder: the statements that give it a value, each with what it takes that from.
    sources: FxHashMap<Holder, Vec<(Point, Vec<Holder>)>>,
}

fn registers(routine: Routine, operands: &[Operand]) -> Vec<Holder> {
    let register = |operand: &Operand| match *operand {
        Operand::Register(own) => Some(Holder::Register(routine, own)),
        _ => None,
    };
    operands.iter().filter_map(register).collect()
}

impl<'a> Dependencies<'a> {
    fn of(base: &'a Base, region: &Region, points: &[Point]) -> Self {
        let mut sources: FxHashMap<Holder, Vec<_>> = FxHashMap::default();
        for &point @ (routine, at) in points {
            let instruction = &base.body(routine).code[at].instruction;
            let mut add = |to: Holder, from| sources.entry(to).or_default().push((point, from));
            let mut read = registers(routine, &instruction.operands());
            match instruction {
                Instruction::Set(_, Value::Load(access)) => {
                    read.extend(access.text.clone().map(Holder::Memory));
                }
                Instruction::Store(Access { text: Some(text), .. }, value) => {
                    add(Holder::Memory(text.clone()), registers(routine, &[*value]));
                }
                Instruction::Call { arguments, .. } if region.is_recursion => {
                    if let Some(Callee::Defined(own)) = base.called_at(routine, at) {
                        for (number, &argument) in arguments.iter().enumerate() {
                            let parameter = Holder::Register(own, Register::new(number));
                            add(parameter, registers(routine, &[argument]));
                        }
                    }
                }
                _ => {}
            }
            instruction
                .result()
                .into_iter()
                .for_each(|own| add(Holder::Register(routine, own), read.clone()));
        }
        Dependencies { base, sources }
    }

    /// The holders that these get their values from, the nearest first, and the statements on the way.
    fn behind(&self, start: Vec<Holder>) -> (Vec<Holder>, Vec<Point>) {
        let (mut pending, mut seen) = (VecDeque::from(start), FxHashSet::default());
        let (mut holders, mut points) = (Vec::new(), Vec::new());
        while let Some(holder) = pending.pop_front() {
            if seen.insert(holder.clone()) {
                for (point, from) in self.sources.get(&holder).into_iter().flatten() {
                    points.push(*point);
                    pending.extend(from.iter().cloned());
                }
                holders.push(holder);
            }
        }
        (holders, points)
    }

    fn instruction(&self, (routine, at): Point) -> &'a Instruction {
        &self.base.body(routine).code[at].instruction
    }

    fn load(&self, point: Point) -> Option<&'a Access> {
        if let Instruction::Set(_, Value::Load(access)) = self.instruction(point) {
            Some(access)
        } else {
            None
        }
    }

    fn link(&self, points: &[Point]) -> Option<Arc<str>> {
        let loads = points.iter().filter_map(|&point| Some((point, self.load(point)?)));
        let mut pointers = loads.filter(|own| own.1.part.ty == Scalar::Pointer).take(MAX_LINKS);
        let leads_on = |(point, access): &(Point, &Access)| {
            self.behind(registers(point.0, &[access.address])).1.contains(point)
        };
        pointers.find(|own| own.1.text.is_some() && leads_on(own))?.1.text.clone()
    }

    /// The name of the function that is called there, unless it is behind a pointer.
    fn callee(&self, point: Point) -> Option<Option<String>> {
        let functions = &self.base.unit(point.0).module.functions;
        match self.instruction(point) {
            Instruction::Call { callee: Operand::Function(id), .. } => {
                Some(Some(functions[id.index()].name.clone()))
            }
            Instruction::Call { .. } => Some(None),
            _ => None,
        }
    }
}

pub(crate) fn hindrance(base: &Base, cycle: Cycle) -> Hindrance {
    let members = base.members(cycle);
    if let Some(cause) = members.iter().find_map(|&own| base[own].obstacle.clone()) {
        return Hindrance::Unmodelled(cause);
    }
    let Some(region) = Region::of(base, cycle, Lead::Nothing) else {
        return Hindrance::TooLarge(members.len());
    };
    let points = region.core.iter().copied().sorted().collect_vec();
    let all = Dependencies::of(base, &region, &points);
    let leaves = |&&(routine, at): &&Point| {
        let next = all.instruction((routine, at)).successors(at);
        next.len() > 1 && next.iter().any(|&next| !region.core.contains(&(routine, next)))
    };
    let exits = points.iter().filter(leaves).copied().collect_vec();
    let tested = |exit: &Point| registers(exit.0, &all.instruction(*exit).operands());
    let (holders, behind) = all.behind(exits.iter().flat_map(tested).collect());
    if let Some(link) = all.link(if region.is_recursion { &points } else { &behind }) {
        return Hindrance::Follows(link);
    } else if region.is_recursion {
        return Hindrance::Deepens(members.iter().map(|&own| base.name(own).to_owned()).collect());
    } else if exits.is_empty() {
        return Hindrance::NoExit;
    }
    let is_unknown = |point: &Point| {
        all.instruction(*point).operands().iter().any(|own| matches!(own, Operand::Unknown(_)))
    };
    let loads = || behind.iter().filter_map(|&point| all.load(point));
    let clobbers = |point: &&Point| {
        let effects = base.effects_at(point.0, point.1);
        effects.is_some_and(|own| own.everything || own.writes.iter().any(|w| w.global.is_none()))
    };
    let changer = points.iter().filter(clobbers).find_map(|&point| all.callee(point));
    let name = |holder: &Holder| match holder {
        Holder::Register(routine, own) => base.body(*routine).registers[own.index()].name.clone(),
        Holder::Memory(text) => Some(text.to_string()),
    };
    let volatile = loads().filter(|own| own.volatile).find_map(|own| own.text.clone());
    (volatile.map(Hindrance::Volatile))
        .or_else(|| exits.iter().any(is_unknown).then_some(Hindrance::Floating))
        .or_else(|| behind.iter().find_map(|&point| all.callee(point)).map(Hindrance::Result))
        .or_else(|| Some(Hindrance::Changed(loads().find_map(|own| own.text.clone())?, changer?)))
        .unwrap_or_else(|| Hindrance::Unranked(holders.iter().filter_map(name).unique().collect()))
}
