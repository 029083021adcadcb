//! The operands of instructions.

use super::code::{Access, Instruction, Operand, Value};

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
