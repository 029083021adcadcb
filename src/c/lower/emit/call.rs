//! Calls, and the last operation of an expression, which waits until its destination is known.

use super::Emitter;
use crate::c::ir::{Instruction, Operand, Register, Scalar, Value};
use crate::c::lower::typed::NodeId;
use crate::c::source::Position;
use crate::c::types::Type;

pub(super) enum Pending {
    Value(Value),
    /// If the result is an aggregate, the first argument is where it goes.
    Call {
        callee: Operand,
        arguments: Vec<Operand>,
    },
}

impl From<Value> for Pending {
    fn from(value: Value) -> Pending {
        Pending::Value(value)
    }
}

impl From<Operand> for Pending {
    fn from(operand: Operand) -> Pending {
        Pending::Value(Value::Copy(operand))
    }
}

impl Emitter<'_> {
    /// gcc evaluates the callee, then the arguments from right to left, and last copies the
    /// structures that are plain lvalues.
    pub(super) async fn call(
        &mut self,
        callee: NodeId,
        arguments: &[NodeId],
        result: Type,
        at: Position,
    ) -> Pending {
        let (unit, named) = (self.unit, self.unit.named_function(callee));
        let mut order: Vec<usize> = (0..arguments.len()).rev().collect();
        order.sort_by_key(|&i| {
            self.types.is_aggregate(unit[arguments[i]].ty) && !unit[arguments[i]].effects.any()
        });
        let computed = named.is_none().then_some(callee);
        let nodes: Vec<NodeId> =
            computed.into_iter().chain(order.iter().map(|&i| arguments[i])).collect();
        let (values, spans) = self.operands(&nodes, true).await;
        self.unordered(&spans, at);
        let callee = named.map_or_else(|| values[0], |function| self.globals.address(function));
        let mut arguments = vec![callee; order.len()];
        for (&index, &value) in order.iter().zip(&values[nodes.len() - order.len()..]) {
            arguments[index] = value;
        }
        if self.types.is_aggregate(result) {
            arguments.insert(0, self.temporary(result, at));
        }
        if named.is_some_and(|function| unit[function].traits.returns_twice) {
            self.code.push(Instruction::Unsupported("a function that returns twice".into()), at);
        }
        Pending::Call { callee, arguments }
    }

    pub(super) fn finish(&mut self, pending: Pending, ty: Type, at: Position) -> Operand {
        let (register, operand) = match &pending {
            Pending::Value(Value::Copy(operand)) => return *operand,
            Pending::Call { arguments, .. } if self.types.is_aggregate(ty) => (None, arguments[0]),
            _ if ty.is_void() => (None, Operand::Unknown(Scalar::Opaque)),
            _ => {
                let register = self.code.register(self.types.scalar(ty), None);
                (Some(register), Operand::Register(register))
            }
        };
        self.finish_into(pending, register, at);
        operand
    }

    pub(super) fn finish_into(&mut self, pending: Pending, result: Option<Register>, at: Position) {
        match (pending, result) {
            (Pending::Call { callee, arguments }, _) => {
                self.code.push(Instruction::Call { result, callee, arguments }, at);
            }
            (Pending::Value(value), Some(register)) => {
                self.code.push(Instruction::Set(register, value), at)
            }
            (Pending::Value(_), None) => {}
        }
    }
}
