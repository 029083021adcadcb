//! The new body of a function, statement by statement.

use super::copier::Copier;
use crate::c::base::Routine;
use crate::c::ir::{
    Access, FunctionId, Instruction, Integer, Label, Lvalue, Operand, Operator, Part, Register,
    RegisterInfo, Scalar, Statement, Value,
};
use crate::c::source::Position;
use crate::program::{Comparison, Mark};

pub(super) const COUNT: Integer = Integer { bits: 64, signed: true };

pub(super) struct Writer<'a, 'b> {
    pub copier: &'a mut Copier<'b>,
    pub routine: Routine,
    pub id: FunctionId,
    pub position: Position,
    pub registers: Vec<RegisterInfo>,
    pub code: Vec<Statement>,
    /// By label, its new statement. An old statement has its number as its label, and `stop` follows.
    pub labels: Vec<usize>,
    pub stop: Label,
}

pub(super) fn count(value: i128) -> Operand {
    Operand::Integer(value, COUNT)
}

impl Writer<'_, '_> {
    pub fn emit(&mut self, instruction: Instruction) {
        self.code.push(Statement { instruction, position: self.position });
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(0);
        Label::new(self.labels.len() - 1)
    }

    pub fn place(&mut self, label: Label) {
        self.labels[label.index()] = self.code.len();
    }

    pub fn register(&mut self, ty: Integer, name: Option<&str>) -> Register {
        let (ty, name) = (Scalar::Integer(ty), name.map(str::to_owned));
        self.registers.push(RegisterInfo { ty, name, scope: Label(0)..Label(0) });
        Register::new(self.registers.len() - 1)
    }

    /// A new register of the type [`COUNT`].
    pub fn computed(&mut self, value: Value) -> Operand {
        let register = self.register(COUNT, None);
        self.emit(Instruction::Set(register, value));
        Operand::Register(register)
    }

    /// Goes on only if the comparison holds, and else to the label.
    pub fn test(
        &mut self,
        (left, comparison, right): (Operand, Comparison, Operand),
        other: Label,
    ) {
        let next = self.label();
        self.emit(Instruction::Branch { comparison, left, right, targets: [next, other] });
        self.place(next);
    }

    pub fn choose(&mut self, register: Register, mark: Mark) {
        self.copier.staging.marks.insert((self.id, register), mark);
        self.emit(Instruction::Set(register, Value::Indeterminate));
    }

    pub fn mark(&mut self, mark: Mark) {
        let register = self.register(Integer::BOOL, None);
        self.choose(register, mark);
    }

    /// Changes an allowance by 1 or -1. If there is nothing to take, it goes to the label instead.
    pub fn change_allowance(&mut self, number: usize, by: i128, spent: Label) {
        let access = Access {
            address: self.copier.allowance(number),
            part: Part { ty: Scalar::Integer(COUNT), skipped: 0, bits: 64 },
            volatile: false,
            text: None,
            lvalue: Lvalue::Typed,
        };
        let left = self.computed(Value::Load(access.clone()));
        let limit = match by < 0 {
            true => (left, Comparison::Greater, count(0)),
            false => (left, Comparison::Less, count(COUNT.max())),
        };
        self.test(limit, spent);
        let changed = self.computed(Value::Binary(Operator::Add, left, count(by)));
        self.emit(Instruction::Store(access, changed));
    }
}
