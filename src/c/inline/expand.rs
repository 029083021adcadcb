//! Copies the statements of each call into the flat program.

use std::sync::Arc;

use super::builder::{Builder, Request};
use super::flat::{Flat, ObjectId, Op};
use super::linker::{Callee, FunctionRef, Linker};
use super::plan::{Discoveries, shared_functions};
use super::survey::is_read;
use crate::c::ir::{
    Body, Instruction, Label, Operand, Register, Scalar, Slot, StaticId, Unordered, Value,
};
use crate::program::Source;

/// Beyond this many steps the later stages would take minutes.
const MAX_STEPS: usize = 2_000_000;

/// `None` if the program is too large.
pub(crate) fn flatten(linker: &mut Linker, request: Request, known: &Discoveries) -> Option<Flat> {
    let mut builder = Builder::new(linker, request, known);
    let module = Arc::clone(&builder.linker.units[0]);
    let own = |id| FunctionRef { unit: 0, id };
    let early = module.functions.iter().enumerate().filter(|entry| entry.1.runs_before_main);
    let early = early.filter(|entry| entry.1.body.is_some() && !request.midway);
    let early: Vec<FunctionRef> =
        early.map(|(at, _)| own(crate::c::ir::FunctionId::new(at))).collect();
    let callbacks = builder.callbacks();
    let roots = early.iter().chain(&callbacks).copied().chain([own(request.entry)]);
    builder.shared = shared_functions(builder.linker, roots, known);
    // Outside code can follow the initializers of objects that the runs never mention.
    for at in 0..module.statics.len() {
        if !module.statics[at].literal {
            builder.static_object(0, StaticId::new(at));
        }
    }
    builder.position = module.functions[request.entry.index()].position;
    builder.flat.has_label_addresses = module.has_label_addresses;
    if let Some(cause) = module.unsupported_start.filter(|_| !request.midway) {
        builder.emit(Op::Obstacle(cause.to_owned()));
    } else if early.len() > 1 {
        builder.emit(Op::Obstacle("the order of several constructors".to_owned()));
    } else if !request.exact
        && !request.midway
        && module.functions.iter().any(|f| f.runs_after_main)
    {
        builder.emit(Op::Obstacle("a destructor".to_owned()));
    }
    for function in early {
        builder.expand_call(function, &[], None);
        builder.drain()?;
    }
    builder.enter(own(request.entry));
    builder.drain()?;
    builder.emit(Op::Halt);
    let mut next = 0;
    while let Some(procedure) = builder.flat.procedures.get(next) {
        let (function, label, result) = (procedure.function, procedure.start, procedure.result);
        let arguments: Vec<Operand> =
            procedure.parameters.iter().map(|&register| Operand::Register(register)).collect();
        let start = builder.flat.steps.len();
        builder.position = builder.linker.function(function).position;
        builder.place(label);
        let parameters = builder.activate(function, &arguments, result);
        builder.place(builder.flat.procedures[next].body);
        builder.assert_by_name(function, &parameters);
        builder.drain()?;
        builder.position = builder.linker.function(function).position;
        builder.emit(Op::Return(next));
        builder.flat.procedures[next].own_parameters = parameters;
        builder.flat.procedures[next].steps = start..builder.flat.steps.len();
        next += 1;
    }
    builder.fill_statics();
    Some(builder.flat)
}

impl Builder<'_, '_> {
    /// The functions of the file that outside code may call.
    pub fn callbacks(&mut self) -> Vec<FunctionRef> {
        let own = |function: &&FunctionRef| {
            function.unit == 0 && self.linker.resolve(**function) == Callee::Defined(**function)
        };
        self.known.callbacks.iter().filter(own).copied().collect()
    }

    /// Expands until no call is under way.
    fn drain(&mut self) -> Option<()> {
        while let Some(top) = self.activations.last_mut() {
            if let Some(call) = top.deferred.pop() {
                let next = Label::new(top.labels + top.next);
                self.emit(Op::Jump(next));
                self.place(call.start);
                self.expand_call(call.function, &call.arguments, call.result);
                self.activations.last_mut()?.back = Some(call.back);
                continue;
            }
            let (function, at, label, call) =
                (top.function, top.next, top.labels + top.next, top.call);
            top.next += 1;
            let unit = Arc::clone(&self.linker.units[function.unit]);
            let body = unit.functions[function.id.index()].body.as_ref()?;
            self.place(Label::new(label));
            match body.code.get(at) {
                Some(statement) => {
                    self.position = call.unwrap_or(statement.position);
                    self.statement(body, at);
                }
                None => self.finish(body),
            }
            if self.flat.steps.len() > MAX_STEPS {
                return None;
            }
        }
        Some(())
    }

    fn own_label(&self, label: Label) -> Label {
        Label::new(self.top().labels + label.index())
    }

    fn finish(&mut self, body: &Body) {
        for unordered in
            body.unordered.iter().filter(|_| self.top().call.is_none()).collect::<Vec<_>>()
        {
            let operands = unordered.operands.iter();
            let operands = operands.map(|own| self.own_label(own.start)..self.own_label(own.end));
            self.flat.unordered.push(Unordered { operands: operands.collect(), ..*unordered });
        }
        let Some(ended) = self.activations.pop() else { return };
        ended.stack.into_iter().for_each(|object| self.emit(Op::End(object)));
        ended.back.into_iter().for_each(|back| self.emit(Op::Jump(back)));
    }

    fn statement(&mut self, body: &Body, at: usize) {
        let slot = |this: &Self, slot: &Slot| ObjectId::new(this.top().slots + slot.index());
        let op = match &body.code[at].instruction {
            Instruction::Set(register, Value::Indeterminate) => {
                return self.indeterminate(body, at, *register);
            }
            Instruction::Set(register, value) => {
                Op::Set(self.register(*register), value.map(|operand| self.operand(operand)))
            }
            Instruction::Store(access, value) => {
                Op::Store(access.map(|address| self.operand(address)), self.operand(*value))
            }
            &Instruction::Copy { to, from, size } => {
                let [to, from, size] = [to, from, size].map(|operand| self.operand(operand));
                Op::Copy { to, from, size }
            }
            &Instruction::Fill { to, byte, size } => {
                let [to, byte, size] = [to, byte, size].map(|operand| self.operand(operand));
                Op::Fill { to, byte, size: Some(size) }
            }
            Instruction::Begin(own, size) => {
                Op::Begin(slot(self, own), size.map(|size| self.operand(size)))
            }
            Instruction::End(own) => Op::End(slot(self, own)),
            Instruction::Call { result, callee, arguments } => {
                let arguments: Vec<Operand> = arguments.iter().map(|&a| self.operand(a)).collect();
                let result = result.map(|register| self.register(register));
                return self.call(at, *callee, &arguments, result);
            }
            Instruction::Assembly(pointers) => {
                let pointers: Vec<Operand> = pointers.iter().map(|&p| self.operand(p)).collect();
                return self.unknown_code(&pointers, Some("the `asm` statement ends".to_owned()));
            }
            Instruction::Unsupported(cause) => Op::Obstacle(cause.clone()),
            Instruction::Jump(label) => Op::Jump(self.own_label(*label)),
            &Instruction::Branch { comparison, left, right, targets } => Op::Branch {
                comparison,
                left: self.operand(left),
                right: self.operand(right),
                targets: targets.map(|label| self.own_label(label)),
            },
            Instruction::Switch { value, cases, default } => Op::Switch {
                value: self.operand(*value),
                cases: cases.iter().map(|case| (case.0, case.1, self.own_label(case.2))).collect(),
                default: self.own_label(*default),
            },
            Instruction::Return(value) => {
                match (self.top().result, value.map(|value| self.operand(value))) {
                    (Some(result), Some(value)) => self.assign(result, value),
                    (Some(result), None) => self.emit(Op::Unknown(result, "a missing result")),
                    (None, _) => {}
                }
                Op::Jump(self.own_label(Label::new(body.code.len())))
            }
        };
        self.emit(op);
    }

    /// An unknown pointer would spoil all that is known of a register, so it is left out if unread.
    fn indeterminate(&mut self, body: &Body, at: usize, own: Register) {
        let (register, info) = (self.register(own), &body.registers[own.index()]);
        let function = Some(self.top().function).filter(|function| function.unit == 0);
        let staged = self.request.staging.zip(function);
        match (info.ty, staged.and_then(|(all, function)| all.marks.get(&(function.id, own)))) {
            (_, Some(mark)) => {
                let source = self.source(Source::Mark(mark.clone()));
                self.emit(Op::Input(register, source));
            }
            (Scalar::Integer(_), _) => {
                let what = match &info.name {
                    Some(name) => format!("`{name}`, which has no initializer"),
                    None => "a result that was not returned".to_owned(),
                };
                let place = self.request.sources.cite(self.position);
                let source = self.source(Source::Uncontrolled(format!("{what} ({place})")));
                self.emit(Op::Input(register, source));
            }
            (Scalar::Pointer, _) if is_read(body, at, own) => {
                self.emit(Op::Unknown(register, "a pointer without a value"));
            }
            _ => self.emit(Op::Nothing),
        }
    }
}
