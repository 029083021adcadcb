//! The lifetimes of locals (C17 6.2.4), and the jumps that begin and end them.
//!
//! A local lives from the entry of its block, by whatever way, until that is left. Where a block
//! has no label, nothing can tell this from a life that begins at the declaration.

use super::{Emitter, Home};
use crate::c::ir::{Instruction, Integer, Label, Operand, STRAY_GOTO, Scalar};
use crate::c::lower::typed::{ScopeId, TargetId};
use crate::c::source::Position;
use crate::program::Comparison;

const CREDIT_PER_STEP: i64 = 256;
const COST_OF_STATEMENT: i64 = 16;

impl Emitter<'_> {
    pub(super) fn earn_credit(&mut self, steps: usize) {
        if self.credit >= 0 {
            self.credit += CREDIT_PER_STEP * steps as i64;
        }
    }

    fn spend(&mut self, cost: i64) -> bool {
        self.credit -= cost;
        self.credit >= 0
    }

    pub(super) fn enter(&mut self, scope: ScopeId, at: Position) {
        let scope = &self.unit[scope];
        for &local in scope.variables.iter().filter(|_| scope.has_label).chain(&scope.literals) {
            self.begin(local, at);
        }
    }

    pub(super) fn leave(&mut self, id: ScopeId, at: Position) {
        let scope = &self.unit[id];
        self.clean_up(id, at);
        // A variable without a home yet is declared further down, and has not begun.
        for &local in scope.variables.iter().chain(&scope.literals).rev() {
            if let Some(Home::Slot(slot)) = self.homes[local.index()] {
                self.code.push(Instruction::End(slot), at);
            }
        }
    }

    fn clean_up(&mut self, scope: ScopeId, at: Position) {
        if let Some((function, local)) = self.unit[scope].cleanup
            && let Home::Slot(slot) = self.home(local)
        {
            let (callee, arguments) =
                (self.globals.address(function), vec![Operand::Slot(slot, 0)]);
            self.code.push(Instruction::Call { result: None, callee, arguments }, at);
        }
    }

    pub(super) fn clean_up_all(&mut self, mut scope: ScopeId, at: Position) {
        while self.has_cleanups() && scope != ScopeId(0) && self.spend(COST_OF_STATEMENT) {
            self.clean_up(scope, at);
            scope = self.unit[scope].parent;
        }
    }

    fn has_cleanups(&self) -> bool {
        self.definition.is_some_and(|definition| definition.has_cleanups)
    }

    /// Leaves and enters the scopes on the way to a target.
    fn cross(&mut self, mut from: ScopeId, target: TargetId, at: Position) {
        let (unit, start) = (self.unit, self.code.here());
        let mut to = unit[target].scope;
        while !unit.encloses(from, to) && self.spend(1 + unit[from].variables.len() as i64) {
            self.leave(from, at);
            from = unit[from].parent;
        }
        while to != from && self.spend(1) {
            self.enter(to, at);
            to = unit[to].parent;
        }
        self.spend(COST_OF_STATEMENT * i64::from(self.code.here().0 - start.0));
    }

    pub(super) fn goto(&mut self, from: ScopeId, target: TargetId, at: Position) {
        self.cross(from, target, at);
        let label = self.code.target(target);
        self.code.jump(label, at);
    }

    /// A label that leads to the target, through new code if scopes lie between.
    fn way_to(&mut self, from: ScopeId, target: TargetId, at: Position) -> Label {
        let (way, start, label) = (self.code.label(), self.code.here(), self.code.target(target));
        self.code.place(way);
        self.cross(from, target, at);
        if self.code.here() == start {
            return label;
        }
        self.code.jump(label, at);
        way
    }

    pub(super) fn switch(
        &mut self,
        from: ScopeId,
        mut value: Operand,
        cases: &[(i128, i128, TargetId)],
        default: TargetId,
        at: Position,
    ) {
        if let Operand::Integer(value, _) = value {
            let case = cases.iter().find(|&&(first, last, _)| (first..=last).contains(&value));
            return self.goto(from, case.map_or(default, |case| case.2), at);
        }
        // A value that is not modelled may take any case.
        let opaque = self.code.type_of(value) == Scalar::Opaque;
        if opaque {
            value = Operand::Unknown(Scalar::Integer(Integer::INT));
        }
        let dispatch = self.code.here();
        self.code.push(Instruction::Return(None), at);
        let cases = (0..).zip(cases).map(|(number, &(first, last, target))| {
            let label = self.way_to(from, target, at);
            if opaque { (number, number, label) } else { (first, last, label) }
        });
        let (cases, default) = (cases.collect(), self.way_to(from, default, at));
        self.code.body.code[dispatch.index()].instruction =
            Instruction::Switch { value, cases, default };
    }

    pub(super) fn computed_goto(&mut self, from: ScopeId, address: Operand, at: Position) {
        for &target in self.definition.into_iter().flat_map(|definition| &definition.addressed) {
            if !self.spend(2 * COST_OF_STATEMENT) {
                break;
            }
            if self.unit.may_jump(from, target) {
                self.goto_if_equal(
                    [address, Operand::Absolute(target.address())],
                    from,
                    target,
                    at,
                );
            }
        }
        self.code.push(Instruction::Unsupported(STRAY_GOTO.into()), at);
    }

    pub(super) fn may_goto(&mut self, from: ScopeId, target: TargetId, at: Position) {
        let operands =
            [Operand::Unknown(Scalar::Integer(Integer::INT)), Operand::Integer(0, Integer::INT)];
        self.goto_if_equal(operands, from, target, at);
    }

    fn goto_if_equal(
        &mut self,
        [left, right]: [Operand; 2],
        from: ScopeId,
        target: TargetId,
        at: Position,
    ) {
        let targets = [self.code.label(), self.code.label()];
        self.code
            .push(Instruction::Branch { comparison: Comparison::Equal, left, right, targets }, at);
        self.code.place(targets[0]);
        // gcc runs no cleanup on such a jump.
        if self.has_cleanups() {
            self.code.push(
                Instruction::Unsupported("an indirect jump in a function with a cleanup".into()),
                at,
            );
        }
        self.goto(from, target, at);
        self.code.place(targets[1]);
    }
}
