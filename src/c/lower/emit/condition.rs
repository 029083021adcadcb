//! Conditions, as jumps.

use super::Emitter;
use crate::c::ir::{Instruction, Integer, Label, Operand, Register, Scalar, Value};
use crate::c::lower::typed::{Constant, Form, NodeId};
use crate::c::source::Position;
use crate::program::Comparison;

impl Emitter<'_> {
    /// Goes to the first label if a scalar is not 0, and else to the second.
    pub(super) async fn branch(&mut self, node: NodeId, targets: [Label; 2]) {
        deeper!(self.branch_on(node, targets));
    }

    async fn branch_on(&mut self, node: NodeId, [yes, no]: [Label; 2]) {
        let (unit, at) = (self.unit, self.unit[node].position);
        if let Some(value) = unit.exact_integer(node) {
            return self.code.jump(if value != 0 { yes } else { no }, at);
        }
        match unit[node].form {
            Form::Compare(
                comparison @ (Comparison::Equal | Comparison::Different),
                left,
                right,
            ) if unit.exact_integer(right) == Some(0) => {
                self.branch(
                    left,
                    if comparison == Comparison::Equal { [no, yes] } else { [yes, no] },
                )
                .await;
            }
            Form::Compare(comparison, left, right) => {
                let operands = self.pair([left, right], true, at).await;
                self.compare(comparison, operands, [yes, no], at);
            }
            Form::And(left, right) | Form::Or(left, right) => {
                let (next, both) = (self.code.label(), matches!(unit[node].form, Form::And(..)));
                self.branch(left, if both { [next, no] } else { [yes, next] }).await;
                self.code.place(next);
                self.branch(right, [yes, no]).await;
            }
            Form::Conditional(condition, then, otherwise) => {
                let arms = [self.code.label(), self.code.label()];
                self.branch(condition, arms).await;
                for (label, arm) in arms.into_iter().zip([then, otherwise]) {
                    self.code.place(label);
                    self.branch(arm, [yes, no]).await;
                }
            }
            Form::Comma(left, right) => {
                self.effect(left).await;
                self.branch(right, [yes, no]).await;
            }
            Form::Convert(inner) if self.keeps_value(inner, node) => {
                self.branch(inner, [yes, no]).await
            }
            _ => {
                let value = self.value(node).await;
                let zero =
                    self.globals.constant(Constant::Integer(0), self.types.scalar(unit[node].ty));
                self.compare(Comparison::Different, [value, zero], [yes, no], at);
            }
        }
    }

    /// The conversion from one node to the other is between integers, and loses nothing.
    fn keeps_value(&self, from: NodeId, to: NodeId) -> bool {
        let [from, to] = [from, to].map(|node| self.types.integer(self.unit[node].ty));
        from.zip(to).is_some_and(|(from, to)| to.contains(from.min()) && to.contains(from.max()))
    }

    fn compare(
        &mut self,
        mut comparison: Comparison,
        [mut left, mut right]: [Operand; 2],
        targets: [Label; 2],
        at: Position,
    ) {
        if let (Operand::Integer(a, _), Operand::Integer(b, _)) = (left, right) {
            return self.code.jump(targets[usize::from(!comparison.accepts(a.cmp(&b)))], at);
        }
        if self.code.type_of(left) == Scalar::Opaque {
            comparison = Comparison::Different;
            (left, right) = (
                Operand::Unknown(Scalar::Integer(Integer::INT)),
                Operand::Integer(0, Integer::INT),
            );
        }
        self.code.push(Instruction::Branch { comparison, left, right, targets }, at);
    }

    /// The value of `&&` or `||`.
    pub(super) async fn truth_value(&mut self, node: NodeId) -> Operand {
        let (at, result) =
            (self.unit[node].position, self.code.register(Scalar::Integer(Integer::INT), None));
        let [yes, no, end] = [(); 3].map(|()| self.code.label());
        let set =
            |value| Instruction::Set(result, Value::Copy(Operand::Integer(value, Integer::INT)));
        self.branch(node, [yes, no]).await;
        self.code.place(yes);
        self.code.push(set(1), at);
        self.code.jump(end, at);
        self.code.place(no);
        self.code.push(set(0), at);
        self.code.place(end);
        Operand::Register(result)
    }

    /// Evaluates one of two arms, into the register or for its effects alone. A missing arm does nothing.
    pub(super) async fn choose(
        &mut self,
        condition: NodeId,
        arms: [Option<NodeId>; 2],
        result: Option<Register>,
    ) {
        let at = self.unit[condition].position;
        let [yes, no, end] = [(); 3].map(|()| self.code.label());
        self.branch(condition, [yes, no]).await;
        for (label, arm) in [yes, no].into_iter().zip(arms) {
            self.code.place(label);
            match (arm, result) {
                (Some(arm), Some(register)) if self.types.is_aggregate(self.unit[arm].ty) => {
                    let address = self.value(arm).await;
                    self.finish_into(address.into(), Some(register), at);
                }
                (Some(arm), Some(_)) => {
                    let pending = self.start(arm).await;
                    self.finish_into(pending, result, self.unit[arm].position);
                }
                (Some(arm), None) => self.effect(arm).await,
                (None, _) => {}
            }
            if label == yes {
                self.code.jump(end, at);
            }
        }
        self.code.place(end);
    }
}
