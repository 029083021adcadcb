//! `asm` statements. Nothing is known of the template, unless it is empty.

use super::{Checked, Checker, fault};
use crate::c::ir::Scalar;
use crate::c::lower::typed::{Action, Form, NodeId};
use crate::c::parse::{Assembly, Unary};
use crate::c::source::Position;
use crate::c::types::Type;

impl Checker<'_> {
    pub(super) async fn assembly(&mut self, assembly: &Assembly, at: Position) -> Checked<()> {
        let (mut operands, mut assignments) = (Vec::new(), Vec::new());
        for output in &assembly.outputs {
            let constraint = self.string_text(&output.constraint, at)?;
            let mut target = self.expression(output.value).await?;
            if !self.is_lvalue(target) || self.types().is_function(self.ty(target)) {
                return fault(self.position(target), "the output of an `asm` must be an lvalue");
            }
            let (ty, is_local) =
                (self.ty(target), matches!(self.unit[target].form, Form::Local(_)));
            if is_local && self.types().is_scalar(ty) && !may_be_memory(&constraint) {
                if constraint.contains('+') {
                    operands.push(self.read(target)?);
                }
            } else if !self.is_bit_field(target) {
                let address = self.address(target);
                operands.push(address);
                let address = self.bound(address);
                if self.types().is_aggregate(ty) || ty.is_void() {
                    assignments.push(self.clobber(address, ty, at));
                    continue;
                }
                target = self.unary(Unary::Dereference, address, at)?;
            }
            let value = self.node(Form::Unknown, ty.unqualified(), at);
            assignments.push(self.assign(target, value, at)?);
        }
        for input in &assembly.inputs {
            let constraint = self.string_text(&input.constraint, at)?;
            let node = self.expression(input.value).await?;
            let in_memory =
                may_be_memory(&constraint) && self.is_lvalue(node) && !self.is_bit_field(node);
            operands.push(if in_memory { self.address(node) } else { self.read(node)? });
        }
        let is_empty = self.string_text(&assembly.template, at)?.trim().is_empty();
        let mut body = self.nothing(at);
        if !is_empty || !assembly.outputs.is_empty() {
            let reaches = |&node: &NodeId| self.types().scalar(self.ty(node)) == Scalar::Pointer;
            let pointers: Vec<NodeId> = operands.iter().copied().filter(reaches).collect();
            let pointers = pointers.into_iter().map(|pointer| self.bound(pointer)).collect();
            assignments.insert(0, self.node(Form::Assembly(pointers), Type::VOID, at));
            body = self.after(assignments, body);
        }
        let statement = self.with(operands, body);
        self.step(Action::Evaluate(statement), at);
        for &label in &assembly.labels {
            let target = self.destination(label);
            if !is_empty {
                self.step(Action::MayGoto(target), at);
            }
        }
        Ok(())
    }
}

fn may_be_memory(constraint: &str) -> bool {
    constraint.contains(['m', 'o', 'V', 'g', 'X'])
}
