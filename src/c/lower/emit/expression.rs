//! Expressions, for their value or for their effects.

use super::call::Pending;
use super::{Emitter, Home};
use crate::c::ir::{Instruction, Integer, Operand, Operator, Scalar, Value};
use crate::c::lower::typed::{Block, Form, NodeId};
use crate::c::source::Position;
use crate::c::types::{Kind, Type};
use crate::program::Comparison;

/// What an expression of type `void` gives.
const NOTHING: Operand = Operand::Unknown(Scalar::Opaque);

impl<'a> Emitter<'a> {
    /// The value of an aggregate is its address.
    pub(super) async fn value(&mut self, node: NodeId) -> Operand {
        let pending = self.start(node).await;
        self.finish(pending, self.unit[node].ty, self.unit[node].position)
    }

    /// Evaluates all of an expression but its last operation.
    pub(super) async fn start(&mut self, node: NodeId) -> Pending {
        let (unit, form) = (self.unit, &self.unit[node].form);
        if let Some(known) = unit.known(node).filter(|known| known.exact && !form.is_place()) {
            return self.globals.constant(known.value, self.types.scalar(unit[node].ty)).into();
        }
        if let Form::Read(place) = *form
            && let Form::Local(local) = unit[place].form
            && let Home::Register(register) = self.home(local)
        {
            return self.code.read(register).into();
        }
        deeper!(self.operation(node))
    }

    async fn operation(&mut self, node: NodeId) -> Pending {
        let (unit, ty, at) = (self.unit, self.unit[node].ty, self.unit[node].position);
        let scalar = self.types.scalar(ty);
        let operand = match unit[node].form {
            Form::Local(_)
            | Form::Entity(_)
            | Form::Dereference(_)
            | Form::Member(..)
            | Form::Literal(..) => self.address(node, false).await,
            Form::Constant | Form::Unknown if self.types.is_aggregate(ty) => {
                let address = self.temporary(ty, at);
                self.clobber(address, self.types.size(ty).unwrap_or(0), at);
                address
            }
            Form::Constant | Form::Unknown => Operand::Unknown(scalar),
            Form::Read(place) => {
                let place = self.place(place).await;
                return self.content(&place, at).into();
            }
            Form::Address(place) => self.address(place, false).await,
            Form::Convert(inner) if ty.is_void() => {
                self.effect(inner).await;
                NOTHING
            }
            Form::Convert(inner)
                if self.types.scalar(unit[inner].ty) == scalar && scalar != Scalar::Opaque =>
            {
                return self.start(inner).await;
            }
            Form::Convert(inner) => {
                let operand = self.value(inner).await;
                return self.conversion(operand, unit[inner].ty, ty).into();
            }
            Form::Arithmetic(operator, left, right) => {
                use Operator::{Add, And, Multiply, Or, Xor};
                let symmetric = matches!(operator, Add | Multiply | And | Or | Xor);
                let may_fail = self.may_fail_unseen(operator, [left, right], ty);
                let [left, right] = self.pair([left, right], symmetric, at).await;
                if may_fail {
                    // No exact run gets past a division by an unknown value.
                    let int = Scalar::Integer(Integer::INT);
                    let one = Operand::Integer(1, Integer::INT);
                    self.code.compute(
                        Value::Binary(Operator::Divide, one, Operand::Unknown(int)),
                        int,
                        at,
                    );
                }
                return self.unless_opaque(
                    Value::Binary(operator, left, right),
                    [left, right],
                    scalar,
                );
            }
            Form::Compare(comparison, left, right) => {
                let [left, right] = self.pair([left, right], true, at).await;
                return self.unless_opaque(
                    Value::Compare(comparison, left, right),
                    [left, right],
                    scalar,
                );
            }
            Form::Offset { .. } => return deeper!(self.offset(node, false)).into(),
            Form::Difference(left, right, scale) => {
                let [left, right] = self.pair([left, right], false, at).await;
                return Value::Difference { left, right, scale }.into();
            }
            Form::And(..) | Form::Or(..) => deeper!(self.truth_value(node)),
            Form::Conditional(condition, then, otherwise) => {
                if let Some(truth) = unit.exact_integer(condition).filter(|_| !ty.is_void()) {
                    return self.start(if truth != 0 { then } else { otherwise }).await;
                }
                let result = (!ty.is_void()).then(|| self.code.register(scalar, None));
                deeper!(self.choose(condition, [Some(then), Some(otherwise)], result));
                result.map_or(NOTHING, Operand::Register)
            }
            Form::Comma(left, right) => {
                self.effect(left).await;
                return self.start(right).await;
            }
            Form::Assign(target, value) => deeper!(self.assign(target, value, at)),
            Form::Modify { target, operand, result, gives_old } => {
                deeper!(self.modify([target, operand, result], gives_old, at))
            }
            Form::Call(callee, ref arguments) => {
                return deeper!(self.call(callee, arguments, ty, at));
            }
            Form::With(ref operands, body) => {
                deeper!(self.bind(operands, body, at));
                return self.start(body).await;
            }
            Form::Bound(operand) => self.bound[&operand],
            Form::Block(ref block) => deeper!(self.block(block)),
            Form::Clobber(pointer, bytes) => {
                let address = self.value(pointer).await;
                self.clobber(address, bytes, at);
                NOTHING
            }
            Form::Assembly(ref pointers) => {
                let pointers = deeper!(self.operands(pointers, false)).0;
                self.code.push(Instruction::Assembly(pointers), at);
                NOTHING
            }
            Form::Unsupported(cause) => {
                self.code.push(Instruction::Unsupported(cause.into()), at);
                Operand::Unknown(scalar)
            }
        };
        operand.into()
    }

    /// Evaluates an expression whose value is not used.
    pub(super) async fn effect(&mut self, node: NodeId) {
        deeper!(self.discard(node));
    }

    async fn discard(&mut self, node: NodeId) {
        let (ty, at) = (self.unit[node].ty, self.unit[node].position);
        match self.unit[node].form {
            Form::And(left, right) => deeper!(self.choose(left, [Some(right), None], None)),
            Form::Or(left, right) => deeper!(self.choose(left, [None, Some(right)], None)),
            Form::Conditional(condition, then, otherwise) => {
                deeper!(self.choose(condition, [Some(then), Some(otherwise)], None));
            }
            Form::Comma(left, right) => {
                self.effect(left).await;
                self.effect(right).await;
            }
            Form::Modify { target, operand, result, .. } => {
                deeper!(self.modify([target, operand, result], false, at));
            }
            _ => match self.start(node).await {
                call @ Pending::Call { .. } => self.finish_into(call, None, at),
                // The operation stays, since it may be undefined or a volatile read.
                value => _ = self.finish(value, ty, at),
            },
        }
    }

    /// Whether an operation on integers that are not modelled may trap or be undefined.
    fn may_fail_unseen(&self, operator: Operator, operands: [NodeId; 2], ty: Type) -> bool {
        let (unit, types) = (self.unit, self.types);
        let element = match types.kind(ty) {
            Kind::Complex(element) | Kind::Vector(element, _) => element,
            _ => ty,
        };
        let Some((bits, _)) = types.width(element) else { return false };
        let right = unit.exact_integer(operands[1]);
        let may_fail = match operator {
            Operator::Divide | Operator::Remainder => matches!(right, None | Some(0 | -1)),
            Operator::ShiftLeft | Operator::ShiftRight => {
                right.is_none_or(|count| !(0..bits.into()).contains(&count))
            }
            _ => false,
        };
        may_fail && operands.iter().any(|&node| types.scalar(unit[node].ty) == Scalar::Opaque)
    }

    fn unless_opaque(&self, value: Value, operands: [Operand; 2], ty: Scalar) -> Pending {
        let opaque = operands.iter().any(|&operand| self.code.type_of(operand) == Scalar::Opaque);
        if opaque { Operand::Unknown(ty).into() } else { value.into() }
    }

    /// Between scalars.
    pub(super) fn conversion(&self, operand: Operand, from: Type, to: Type) -> Value {
        match (operand, self.types.scalar(from), self.types.scalar(to)) {
            (_, Scalar::Opaque, ty) | (_, _, ty @ Scalar::Opaque) => {
                Value::Copy(Operand::Unknown(ty))
            }
            (_, from, to) if from == to => Value::Copy(operand),
            // Only the argument of an old-style function comes here on its way to `_Bool`.
            (_, Scalar::Integer(ty), _) if to.id == Type::BOOL.id => {
                Value::Compare(Comparison::Different, operand, Operand::Integer(0, ty))
            }
            (Operand::Integer(value, _), _, Scalar::Integer(ty)) => {
                Value::Copy(Operand::Integer(ty.wrap(value), ty))
            }
            _ => Value::Convert(operand),
        }
    }

    async fn bind(&mut self, operands: &[NodeId], body: NodeId, at: Position) {
        let (values, spans) = self.operands(operands, false).await;
        self.unordered(&spans, at);
        for (&operand, value) in operands.iter().zip(values) {
            let value =
                if self.unit[body].effects.assigns { self.code.keep(value, at) } else { value };
            self.bound.insert(operand, value);
        }
    }

    async fn block(&mut self, block: &'a Block) -> Operand {
        let outer = self.code.open_statements();
        self.steps(&block.before).await;
        let mut result = NOTHING;
        if let Some(node) = block.value {
            let value = self.value(node).await;
            result = self.detach(value, node);
        }
        self.steps(&block.after).await;
        self.code.close_statements(outer);
        result
    }
}
