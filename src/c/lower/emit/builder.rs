//! A body while it is being written, with labels that are placed later.

use rustc_hash::FxHashMap;

use crate::c::ir::{
    Body, Instruction, Label, Operand, Register, RegisterInfo, Scalar, Slot, Statement, Value,
};
use crate::c::lower::typed::TargetId;
use crate::c::source::Position;

#[derive(Default)]
pub(super) struct Builder {
    pub body: Body,
    /// Until `finish`, a label in an instruction is an index into these.
    places: Vec<Label>,
    targets: FxHashMap<TargetId, Label>,
    /// How many statements so far call, and how many call or touch memory.
    pub calls: usize,
    pub accesses: usize,
    /// How often a named register has been read or set.
    pub mentions: usize,
    /// How many statement expressions have set a named register from outside them.
    pub overwrites: usize,
    /// The first named register that the innermost statement expression has set.
    first_set: Option<Register>,
    /// The intermediate aggregates of the full expressions that are under way.
    pub temporaries: Vec<Slot>,
}

/// The state before a statement expression.
pub(super) struct Outer {
    registers: usize,
    first_set: Option<Register>,
}

impl Builder {
    /// Where the next statement goes.
    pub fn here(&self) -> Label {
        Label::new(self.body.code.len())
    }

    pub fn push(&mut self, instruction: Instruction, position: Position) {
        use Instruction::*;
        let calls = matches!(instruction, Call { .. } | Assembly(_) | Unsupported(_));
        let touches =
            matches!(instruction, Set(_, Value::Load(_)) | Store(..) | Copy { .. } | Fill { .. });
        self.calls += usize::from(calls);
        self.accesses += usize::from(calls || touches);
        if let Set(set, _) | Call { result: Some(set), .. } = instruction
            && self.body.registers[set.index()].name.is_some()
        {
            self.mentions += 1;
            self.first_set = Some(self.first_set.map_or(set, |first| first.min(set)));
        }
        self.body.code.push(Statement { instruction, position });
    }

    pub fn read(&mut self, variable: Register) -> Operand {
        self.mentions += 1;
        Operand::Register(variable)
    }

    pub fn open_statements(&mut self) -> Outer {
        Outer { registers: self.body.registers.len(), first_set: self.first_set.take() }
    }

    /// Like a call, a statement expression runs before or after another operand, and not amid it.
    pub fn close_statements(&mut self, outer: Outer) {
        self.calls += 1;
        self.accesses += 1;
        self.overwrites +=
            usize::from(self.first_set.is_some_and(|set| set.index() < outer.registers));
        self.first_set = self.first_set.into_iter().chain(outer.first_set).min();
    }

    pub fn register(&mut self, ty: Scalar, name: Option<String>) -> Register {
        self.body.registers.push(RegisterInfo { ty, name, scope: Label(0)..Label(0) });
        Register::new(self.body.registers.len() - 1)
    }

    pub fn type_of(&self, operand: Operand) -> Scalar {
        self.body.type_of(operand)
    }

    /// Sets a new register.
    pub fn compute(&mut self, value: Value, ty: Scalar, position: Position) -> Operand {
        let register = self.register(ty, None);
        self.push(Instruction::Set(register, value), position);
        Operand::Register(register)
    }

    /// An operand that keeps this one's value when variables change.
    pub fn keep(&mut self, operand: Operand, position: Position) -> Operand {
        match operand {
            Operand::Register(register) if self.body.registers[register.index()].name.is_some() => {
                self.compute(
                    Value::Copy(operand),
                    self.body.registers[register.index()].ty,
                    position,
                )
            }
            _ => operand,
        }
    }

    pub fn label(&mut self) -> Label {
        self.places.push(Label(0));
        Label::new(self.places.len() - 1)
    }

    pub fn target(&mut self, target: TargetId) -> Label {
        self.targets.get(&target).copied().unwrap_or_else(|| {
            let label = self.label();
            self.targets.insert(target, label);
            label
        })
    }

    pub fn place(&mut self, label: Label) {
        self.places[label.index()] = self.here();
    }

    pub fn jump(&mut self, label: Label, position: Position) {
        self.push(Instruction::Jump(label), position);
    }

    pub fn finish(mut self) -> Body {
        let resolve = |label: &mut Label| *label = self.places[label.index()];
        for statement in &mut self.body.code {
            match &mut statement.instruction {
                Instruction::Jump(label) => resolve(label),
                Instruction::Branch { targets, .. } => targets.iter_mut().for_each(resolve),
                Instruction::Switch { cases, default, .. } => {
                    cases.iter_mut().map(|case| &mut case.2).chain([default]).for_each(resolve);
                }
                _ => {}
            }
        }
        self.body.code.shrink_to_fit();
        self.body
    }
}
