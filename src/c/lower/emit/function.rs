//! A function's entry, its steps, and its returns.

use super::place::Place;
use super::{Emitter, Home};
use crate::c::ir::{Body, Instruction, Operand, Register, Scalar, Value};
use crate::c::lower::typed::{Action, Definition, Entity, LocalId, NodeId, Piece, ScopeId, Step};
use crate::c::source::Position;
use crate::c::types::Type;

impl<'a> Emitter<'a> {
    /// The error is the cause why none of the body is modelled.
    pub(super) async fn function(
        &mut self,
        entity: &Entity,
        definition: &'a Definition,
    ) -> Result<Body, &'static str> {
        if let Some(cause) = self.unit.unsupported.or(definition.unsupported) {
            return Err(cause);
        }
        (self.definition, self.credit) = (Some(definition), self.credit.max(0));
        self.receive_parameters(definition, entity.position);
        // A type may be used where the expression that gave its size was not evaluated.
        for &size in &definition.sizes {
            self.begin(size, entity.position);
        }
        self.steps(&definition.steps).await;
        // C17 5.1.2.2.3: reaching the end of `main` returns 0.
        let zero = self.types.integer(definition.result).filter(|_| entity.name == "main");
        self.leave_function(zero.map(|ty| Operand::Integer(0, ty)), definition.end);
        for &(parameter, _) in &definition.parameters {
            self.end_name(parameter);
        }
        self.bound.clear();
        let body = std::mem::take(&mut self.code).finish();
        if self.credit < 0 {
            Err("a function with too many jumps across declarations")
        } else {
            Ok(body)
        }
    }

    fn receive_parameters(&mut self, definition: &Definition, at: Position) {
        if self.types.is_aggregate(definition.result) {
            self.code.register(Scalar::Pointer, None);
        }
        let registers = definition
            .parameters
            .iter()
            .map(|&(_, ty)| self.code.register(self.types.scalar(ty), None));
        for (register, &(local, passed)) in
            registers.collect::<Vec<_>>().into_iter().zip(&definition.parameters)
        {
            let (ty, argument) = (self.unit[local].ty, Operand::Register(register));
            if self.fits_register(local) && self.types.scalar(ty) == self.types.scalar(passed) {
                self.code.body.registers[register.index()].name = self.name_of(local);
                self.homes[local.index()] = Some(Home::Register(register));
                continue;
            }
            if !self.fits_register(local) {
                self.begin(local, at);
            }
            let place = self.variable(local);
            match self.types.is_aggregate(ty) {
                true => self.store(&place, argument, None, at),
                false => {
                    if ty.id == Type::BOOL.id && passed.id != ty.id {
                        self.require_truth_value(argument, at);
                    }
                    let value = self.conversion(argument, passed, ty);
                    self.put(&place, value.into(), None, at);
                }
            }
        }
    }

    /// C converts the argument for an old-style `_Bool` parameter, but gcc takes its low byte.
    fn require_truth_value(&mut self, value: Operand, at: Position) {
        let (fits, default) = (self.code.label(), self.code.label());
        self.code.push(Instruction::Switch { value, cases: vec![(0, 1, fits)], default }, at);
        self.code.place(default);
        let cause = "an old-style `_Bool` parameter that is neither 0 nor 1";
        self.code.push(Instruction::Unsupported(cause.into()), at);
        self.code.place(fits);
    }

    /// Ends the temporaries that have begun since there were this many (C17 6.2.4p8).
    fn end_temporaries(&mut self, before: usize, at: Position) {
        for slot in self.code.temporaries.split_off(before) {
            self.code.push(Instruction::End(slot), at);
        }
    }

    pub(super) async fn steps(&mut self, steps: &'a [Step]) {
        self.earn_credit(steps.len());
        for &Step { ref action, position: at, scope } in steps {
            let temporaries = self.code.temporaries.len();
            match *action {
                Action::Enter => self.enter(scope, at),
                Action::Leave => {
                    self.leave(scope, at);
                    self.unit[scope].variables.iter().for_each(|&local| self.end_name(local));
                }
                Action::Declare { local, owner, ref pieces, mentions_itself } => {
                    deeper!(self.declare(local, owner, pieces.as_deref(), mentions_itself, at));
                    self.end_temporaries(temporaries, at);
                }
                Action::Evaluate(node) => {
                    self.effect(node).await;
                    self.end_temporaries(temporaries, at);
                }
                Action::Place(target) => {
                    let label = self.code.target(target);
                    self.code.place(label);
                }
                // Each loop gets a first statement of its own, with its position.
                Action::Head(target) => {
                    let (head, next) = (self.code.target(target), self.code.label());
                    self.code.place(head);
                    self.code.jump(next, at);
                    self.code.place(next);
                }
                Action::Goto(target) => self.goto(scope, target, at),
                Action::Branch(condition, targets) => {
                    let labels = targets.map(|target| self.code.target(target));
                    self.branch(condition, labels).await;
                }
                Action::Switch { value, ref cases, default } => {
                    let value = self.value(value).await;
                    self.switch(scope, value, cases, default, at);
                }
                Action::ComputedGoto(address) => {
                    let address = self.value(address).await;
                    self.computed_goto(scope, address, at);
                }
                Action::MayGoto(target) => self.may_goto(scope, target, at),
                Action::Return(value) => deeper!(self.return_from(scope, value, at)),
            }
            // Those of a step that jumps end with the function.
            self.code.temporaries.truncate(temporaries);
        }
    }

    async fn declare(
        &mut self,
        local: LocalId,
        owner: ScopeId,
        pieces: Option<&'a [Piece]>,
        mentions_itself: bool,
        at: Position,
    ) {
        let (home, exists) = (self.home(local), self.unit[owner].has_label);
        let sets_at_once = matches!(home, Home::Register(_)) && !mentions_itself;
        if pieces.is_none() || !exists && !sets_at_once {
            self.begin(local, at);
        }
        if let Some(pieces) = pieces {
            let place = self.variable(local);
            self.initialize(&place, pieces, at).await;
        }
        if let Home::Register(register) = home {
            self.code.body.registers[register.index()].scope.start = self.code.here();
        }
    }

    fn end_name(&mut self, local: LocalId) {
        if let Some(Home::Register(register)) = self.homes[local.index()] {
            self.code.body.registers[register.index()].scope.end = self.code.here();
        }
    }

    async fn return_from(&mut self, scope: ScopeId, value: Option<NodeId>, at: Position) {
        let mut result = None;
        if let Some(node) = value {
            let (operand, ty) = (self.value(node).await, self.unit[node].ty);
            match self.types.is_aggregate(ty) {
                true => self.store(
                    &Place::memory(Operand::Register(Register(0)), ty),
                    operand,
                    Some(node),
                    at,
                ),
                false => result = Some(operand),
            }
        }
        self.clean_up_all(scope, at);
        self.leave_function(result, at);
    }

    /// A function that has a result and gives none gives an indeterminate value.
    fn leave_function(&mut self, mut result: Option<Operand>, at: Position) {
        let ty = self.definition.map_or(Type::VOID, |definition| definition.result);
        if result.is_none() && !ty.is_void() && !self.types.is_aggregate(ty) {
            result = Some(self.code.compute(Value::Indeterminate, self.types.scalar(ty), at));
        }
        self.code.push(Instruction::Return(result), at);
    }
}
