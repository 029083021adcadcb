//! What the exits of a loop seem to depend on, whatever the order of its statements. No verdict
//! rests on this.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::region::{Point, Region};
use crate::c::base::{Base, Callee, Routine};
use crate::c::ir::{Access, Instruction, Operand, Register, Scalar, Value};

/// The loads that are tried as links.
const MAX_LINKS: usize = 40;

/// What holds a value.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Holder {
    Register(Routine, Register),
    Memory(Arc<str>),
}

pub(super) struct Dependencies<'a> {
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
    pub fn of(base: &'a Base, region: &Region) -> Self {
        let mut sources: FxHashMap<Holder, Vec<_>> = FxHashMap::default();
        for &point @ (routine, at) in &region.points() {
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

    /// The tests that can leave the loop.
    pub fn exits(&self, region: &Region) -> Vec<Point> {
        let leaves = |&(routine, at): &Point| {
            let next = self.instruction((routine, at)).successors(at);
            next.len() > 1 && next.iter().any(|&next| !region.core.contains(&(routine, next)))
        };
        region.points().into_iter().filter(leaves).collect()
    }

    /// These tests, and those before them in the same condition.
    pub fn with_conditions(&self, mut pending: Vec<Point>) -> Vec<Point> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(point @ (routine, at)) = pending.pop() {
            let is_passing =
                |own: Register| self.base.body(routine).registers[own.index()].name.is_none();
            let instruction = self.instruction(point);
            let is_test =
                matches!(instruction, Instruction::Branch { .. } | Instruction::Switch { .. });
            if (is_test || instruction.result().is_some_and(is_passing)) && seen.insert(point) {
                found.extend(is_test.then_some(point));
                pending
                    .extend(self.base.flow(routine).predecessors[at].iter().map(|&p| (routine, p)));
            }
        }
        found
    }

    /// What these tests depend on.
    pub fn behind_tests(&self, tests: &[Point]) -> (Vec<Holder>, Vec<Point>) {
        let tested = |test: &Point| registers(test.0, &self.instruction(*test).operands());
        self.behind(tests.iter().flat_map(tested).collect())
    }

    pub fn instruction(&self, (routine, at): Point) -> &'a Instruction {
        &self.base.body(routine).code[at].instruction
    }

    pub fn load(&self, point: Point) -> Option<&'a Access> {
        if let Instruction::Set(_, Value::Load(access)) = self.instruction(point) {
            Some(access)
        } else {
            None
        }
    }

    pub fn link(&self, points: &[Point]) -> Option<Arc<str>> {
        let loads = points.iter().filter_map(|&point| Some((point, self.load(point)?)));
        let mut pointers = loads.filter(|own| own.1.part.ty == Scalar::Pointer).take(MAX_LINKS);
        let leads_on = |(point, access): &(Point, &Access)| {
            self.behind(registers(point.0, &[access.address])).1.contains(point)
        };
        pointers.find(|own| own.1.text.is_some() && leads_on(own))?.1.text.clone()
    }

    /// The name of the function that is called there, unless it is behind a pointer.
    pub fn callee(&self, point: Point) -> Option<Option<String>> {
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
