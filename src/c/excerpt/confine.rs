//! Rewrites a body so that a run can stay for ever only in the excerpt's own cycle.
//!
//! Each other loop picks a number when it is entered, and has at most that many rounds. The calls that
//! could close another recursion share one such number for their depth. Every real run that stays in
//! the cycle is still there, unless it needs code that is left out.

use super::copier::{Copier, LEFT_OUT};
use super::writer::{COUNT, Writer, count};
use super::{arguments, outside};
use crate::c::base::{Callee, Routine, Shape};
use crate::c::ir::{
    Body, FunctionId, Instruction, Label, Operand, Operator, Register, Scalar, SlotInfo, Unordered,
    Value,
};
use crate::program::{Comparison, Mark};

const CALLS_LEFT: usize = 0;

fn targets_mut(instruction: &mut Instruction) -> Vec<&mut Label> {
    match instruction {
        Instruction::Jump(label) => vec![label],
        Instruction::Branch { targets, .. } => targets.iter_mut().collect(),
        Instruction::Switch { cases, default, .. } => {
            cases.iter_mut().map(|case| &mut case.2).chain([default]).collect()
        }
        _ => Vec::new(),
    }
}

fn change_operands(instruction: &mut Instruction, mut change: impl FnMut(Operand) -> Operand) {
    let operands: Vec<&mut Operand> = match instruction {
        Instruction::Set(_, value) => return *value = value.map(change),
        Instruction::Store(access, value) => vec![&mut access.address, value],
        Instruction::Copy { to, from: other, size }
        | Instruction::Fill { to, byte: other, size } => vec![to, other, size],
        Instruction::Begin(_, operand) | Instruction::Return(operand) => Vec::from_iter(operand),
        Instruction::Call { callee, arguments, .. } => {
            arguments.iter_mut().chain([callee]).collect()
        }
        Instruction::Assembly(pointers) => pointers.iter_mut().collect(),
        Instruction::Branch { left, right, .. } => vec![left, right],
        Instruction::Switch { value, .. } => vec![value],
        Instruction::End(_) | Instruction::Unsupported(_) | Instruction::Jump(_) => Vec::new(),
    };
    operands.into_iter().for_each(|operand| *operand = change(*operand));
}

/// `id` is the function's number in the excerpt.
pub(super) fn confine(copier: &mut Copier, routine: Routine, id: FunctionId) -> Body {
    let (base, selection) = (copier.base, copier.selection);
    let (old, file, kept) = (base.body(routine), base[routine].unit, &selection.kept[&routine]);
    let mut writer = Writer {
        position: copier.position(file, base.function(routine).position),
        copier,
        routine,
        id,
        registers: old.registers.clone(),
        code: Vec::new(),
        labels: vec![0; old.code.len() + 2],
        stop: Label::new(old.code.len() + 1),
    };
    // By head: the number of its loop, and where a round starts that follows another.
    let (loops, mut heads) = (&base.flow(routine).loops, vec![None; old.code.len()]);
    for (number, own) in loops.iter().enumerate().filter(|entry| kept[entry.1.statements[0]]) {
        let is_subject =
            (routine, Shape::Loop(number)) == (selection.cycle.routine, selection.cycle.shape);
        let left = (!is_subject).then(|| writer.register(COUNT, Some("rounds_left()")));
        own.heads.iter().for_each(|&head| heads[head] = Some((own, left, writer.label())));
    }
    let label_from = |from: usize, to: usize| match heads.get(to) {
        Some(&Some((own, _, again))) if own.contains(from) => again,
        _ => Label::new(to),
    };
    let parsed = arguments::parsed(base, routine);
    if writer.is_member(routine) {
        writer.mark(Mark::Round);
    }
    for (at, statement) in old.code.iter().enumerate() {
        writer.position = writer.copier.position(file, statement.position);
        writer.place(Label::new(at));
        if let Some((_, left, again)) = heads[at] {
            writer.start_round(left, again);
        }
        let (mut instruction, mut is_known) = (statement.instruction.clone(), kept[at]);
        if is_known {
            change_operands(&mut instruction, |operand| {
                let copy = writer.copier.operand(file, operand);
                is_known &= copy.is_some();
                copy.unwrap_or(operand)
            });
        }
        if !is_known {
            writer.emit(Instruction::Unsupported(LEFT_OUT.to_owned()));
            continue;
        }
        let mut targets = targets_mut(&mut instruction);
        targets.iter_mut().for_each(|target| **target = label_from(at, target.index()));
        let falls_through = targets.is_empty() && !instruction.successors(at).is_empty();
        match parsed.get(&at) {
            Some(&Some(number)) => arguments::parse(&mut writer, at, &instruction, number),
            Some(None) => {}
            None => writer.statement(at, instruction),
        }
        if falls_through && label_from(at, at + 1).index() != at + 1 {
            writer.emit(Instruction::Jump(label_from(at, at + 1)));
        }
    }
    writer.place(Label::new(old.code.len()));
    writer.finish(old)
}

impl Writer<'_, '_> {
    /// `left` counts the rounds of any loop but the subject.
    fn start_round(&mut self, left: Option<Register>, again: Label) {
        let Some(left) = left else {
            self.place(again);
            return self.mark(Mark::Round);
        };
        self.choose(left, Mark::Allowance);
        self.place(again);
        self.test((Operand::Register(left), Comparison::Greater, count(0)), self.stop);
        let fewer = Value::Binary(Operator::Subtract, Operand::Register(left), count(1));
        self.emit(Instruction::Set(left, fewer));
    }

    /// Whether the subject is a recursion, and the function a part of it.
    fn is_member(&self, routine: Routine) -> bool {
        let (base, cycle) = (self.copier.base, self.copier.selection.cycle);
        cycle.shape == Shape::Recursion && base[routine].recursion == base[cycle.routine].recursion
    }

    /// Whether the call may be a part of a recursion other than the subject.
    fn may_recur(&self, callee: Callee) -> bool {
        let (base, selection) = (self.copier.base, self.copier.selection);
        match callee {
            Callee::Defined(own) if !base.is_library(own) => {
                selection.components.get(&own) == selection.components.get(&self.routine)
                    && !(self.is_member(own) && self.is_member(self.routine))
            }
            // The library too calls through pointers.
            Callee::Defined(_) | Callee::Unknown => {
                selection.kept.keys().any(|&own| base[own].addressed)
            }
            _ => false,
        }
    }

    fn statement(&mut self, at: usize, instruction: Instruction) {
        let (base, selection) = (self.copier.base, self.copier.selection);
        if let Instruction::Call { result, arguments, .. } = &instruction
            && outside::stand_in(self, at, *result, arguments)
        {
            return;
        }
        if let Instruction::Call { arguments, .. } = &base.body(self.routine).code[at].instruction
            && let Some(Callee::Undefined(named)) = base.called_at(self.routine, at)
            && self.copier.is_users(named)
        {
            let is_pointer = |&own| base.body(self.routine).type_of(own) == Scalar::Pointer;
            *self.copier.undefined.entry(base.name(named).to_owned()).or_default() |=
                arguments.iter().any(is_pointer);
        }
        if let Some(name) = self.copier.awaited.at(base, selection, self.routine, at) {
            self.mark(Mark::Waits(name));
        }
        if base.called_at(self.routine, at).is_some_and(|callee| self.may_recur(callee)) {
            self.change_allowance(CALLS_LEFT, -1, self.stop);
            self.emit(instruction);
            self.change_allowance(CALLS_LEFT, 1, self.stop);
        } else {
            self.emit(instruction);
        }
    }

    fn finish(mut self, old: &Body) -> Body {
        self.place(self.stop);
        self.emit(Instruction::Unsupported(LEFT_OUT.to_owned()));
        let Writer { copier, routine, mut registers, mut code, labels, .. } = self;
        let (file, moved) =
            (copier.base[routine].unit, |own: Label| Label::new(labels[own.index()]));
        let range = |own: &std::ops::Range<Label>| moved(own.start)..moved(own.end);
        let targets = code.iter_mut().flat_map(|own| targets_mut(&mut own.instruction));
        targets.for_each(|target| *target = moved(*target));
        registers.iter_mut().for_each(|own| own.scope = Label(0)..Label::new(code.len()));
        let slot =
            |own: &SlotInfo| SlotInfo { shape: copier.shape(file, own.shape), ..own.clone() };
        let slots = old.slots.iter().map(slot).collect();
        let unordered = old.unordered.iter().map(|own| Unordered {
            position: copier.position(file, own.position),
            operands: own.operands.iter().map(range).collect(),
            assigns: own.assigns,
        });
        Body { registers, slots, unordered: unordered.collect(), code }
    }
}
