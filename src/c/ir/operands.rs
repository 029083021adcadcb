//! The operands of instructions, and where they lead.

use super::code::{Access, Instruction, Operand, Register, Value};

impl Access {
    pub fn map(&self, change: impl FnOnce(Operand) -> Operand) -> Access {
        Access { address: change(self.address), ..self.clone() }
    }
}

impl Value {
    pub fn map(&self, mut change: impl FnMut(Operand) -> Operand) -> Value {
        match *self {
            Value::Copy(a) => Value::Copy(change(a)),
            Value::Indeterminate => Value::Indeterminate,
            Value::Convert(a) => Value::Convert(change(a)),
            Value::Binary(operator, a, b) => Value::Binary(operator, change(a), change(b)),
            Value::Compare(comparison, a, b) => Value::Compare(comparison, change(a), change(b)),
            Value::Offset { pointer, index, scale, last } => {
                Value::Offset { pointer: change(pointer), index: change(index), scale, last }
            }
            Value::Difference { left, right, scale } => {
                Value::Difference { left: change(left), right: change(right), scale }
            }
            Value::Load(ref access) => Value::Load(access.map(change)),
        }
    }
}

impl Instruction {
    /// The statements that can follow this one, which stands at `at`.
    pub fn successors(&self, at: usize) -> Vec<usize> {
        match self {
            Instruction::Return(_) | Instruction::Unsupported(_) => Vec::new(),
            Instruction::Jump(label) => vec![label.index()],
            Instruction::Branch { targets, .. } => targets.map(|label| label.index()).into(),
            Instruction::Switch { cases, default, .. } => {
                cases.iter().map(|case| case.2).chain([*default]).map(|to| to.index()).collect()
            }
            _ => vec![at + 1],
        }
    }

    pub fn is_volatile(&self) -> bool {
        matches!(self, Instruction::Set(_, Value::Load(own)) | Instruction::Store(own, _) if own.volatile)
    }

    /// The register that it sets.
    pub fn result(&self) -> Option<Register> {
        match *self {
            Instruction::Set(register, _) => Some(register),
            Instruction::Call { result, .. } => result,
            _ => None,
        }
    }

    /// What it reads. An address or a callee comes first.
    pub fn operands(&self) -> Vec<Operand> {
        match self {
            Instruction::Set(_, value) => {
                let mut all = Vec::new();
                value.map(|operand| *all.push_mut(operand));
                all
            }
            Instruction::Store(access, value) => vec![access.address, *value],
            Instruction::Copy { to, from: other, size }
            | Instruction::Fill { to, byte: other, size } => vec![*to, *other, *size],
            Instruction::Begin(_, operand) | Instruction::Return(operand) => {
                Vec::from_iter(*operand)
            }
            Instruction::Call { callee, arguments, .. } => [&[*callee], &arguments[..]].concat(),
            Instruction::Assembly(pointers) => pointers.clone(),
            Instruction::Branch { left, right, .. } => vec![*left, *right],
            Instruction::Switch { value, .. } => vec![*value],
            Instruction::End(_) | Instruction::Unsupported(_) | Instruction::Jump(_) => Vec::new(),
        }
    }
}
