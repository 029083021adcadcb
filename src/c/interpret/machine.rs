//! The state of a run, and what each statement does to it.

use super::arithmetic;
use super::memory::{Byte, Datum, Memory, Pointer, Storage};
use super::run::{Call, Ending, Run, Running, Undefined, require};
use crate::c::ir::Operator::{ShiftLeft, ShiftRight};
use crate::c::ir::{
    Body, Function, Instruction, Integer, Label, Module, Operand, Register, Scalar, Value,
};
use crate::c::source::Position;
use crate::program::Comparison;

/// The size in bytes of an object that is defined elsewhere and has an incomplete type.
const UNKNOWN_SIZE: i128 = 1 << 24;

const MISTYPED: Ending = Ending::Malformed("an operand has the wrong type");

struct Frame<'a> {
    function: &'a Function,
    body: &'a Body,
    next: Label,
    registers: Vec<Option<Datum>>,
    slots: Vec<Option<Pointer>>,
    /// What `alloca` gave.
    allocations: Vec<Pointer>,
    /// Where the caller wants the result.
    result: Option<Register>,
}

pub(super) struct Machine<'a> {
    module: &'a Module,
    pub wraps: bool,
    step_limit: u64,
    input: &'a mut dyn FnMut(&str, Integer) -> Option<i128>,
    /// The address of each function and of each static.
    functions: Vec<Pointer>,
    statics: Vec<Pointer>,
    frames: Vec<Frame<'a>>,
    position: Position,
    steps: u64,
    /// Whether the destructors are still to run.
    pub exits_normally: bool,
    pub memory: Memory,
    pub output: Vec<u8>,
    pub calls: Vec<Call>,
}

impl<'a> Machine<'a> {
    pub fn new(
        module: &'a Module,
        pointer_bytes: u8,
        wraps: bool,
        step_limit: u64,
        input: &'a mut dyn FnMut(&str, Integer) -> Option<i128>,
    ) -> Machine<'a> {
        let mut memory = Memory::new(pointer_bytes);
        let functions = module
            .functions
            .iter()
            .map(|_| memory.create(Storage::Function, 1, Byte::UNKNOWN))
            .collect();
        let statics = module.statics.iter().map(|object| {
            let storage = if object.literal { Storage::Literal } else { Storage::Static };
            let size = object.size.map_or(UNKNOWN_SIZE, i128::from);
            memory.create(
                storage,
                size,
                if object.initial.is_some() { Byte::ZERO } else { Byte::UNKNOWN },
            )
        });
        Machine {
            module,
            wraps,
            step_limit,
            input,
            functions,
            statics: statics.collect(),
            frames: Vec::new(),
            position: Position::default(),
            steps: 0,
            exits_normally: true,
            memory,
            output: Vec::new(),
            calls: Vec::new(),
        }
    }

    pub fn run(mut self, entry: &str) -> Run {
        let mut ending =
            self.start(entry).map_or_else(|ending| ending, |status| Ending::Exited(status.known()));
        if matches!(ending, Ending::Exited(_)) && self.exits_normally && entry == "main" {
            let mut destructors =
                self.module.functions.iter().rev().filter(|function| function.runs_after_main);
            ending = destructors
                .find_map(|function| self.complete(function, &[]).err())
                .unwrap_or(ending);
        }
        Run {
            ending,
            position: self.position,
            output: String::from_utf8_lossy(&self.output).into_owned(),
            calls: self.calls,
            steps: self.steps,
            saw_addresses: self.memory.saw_addresses(),
        }
    }

    fn start(&mut self, entry: &str) -> Running<Datum> {
        let module = self.module;
        for (object, start) in module.statics.iter().zip(self.statics.clone()) {
            for initial in object.initial.iter().flatten() {
                let value = self.typed(initial.value, initial.part.ty)?;
                self.memory.store(start.plus(initial.offset.into()), initial.part, value)?;
            }
            if object.read_only {
                self.memory.protect(start)?;
            }
        }
        for function in
            module.functions.iter().filter(|function| function.runs_before_main && entry == "main")
        {
            self.complete(function, &[])?;
        }
        let function = module
            .functions
            .iter()
            .find(|function| function.name == entry && function.body.is_some());
        let function =
            function.ok_or_else(|| Ending::Unsupported(format!("no function `{entry}`")))?;
        let arguments =
            if entry == "main" { self.command_line()? } else { self.any_arguments(function)? };
        self.complete(function, &arguments)
    }

    /// The arguments of `main`: an empty name, and an empty environment.
    fn command_line(&mut self) -> Running<Vec<Datum>> {
        let width = self.memory.word.bits / 8;
        let name = self.memory.create(Storage::Static, 1, Byte::ZERO);
        let words = self.memory.create(Storage::Static, i128::from(2 * width), Byte::ZERO);
        self.memory.write(
            words,
            &(0..width).map(|index| Byte::OfPointer(name, index)).collect::<Vec<_>>(),
        )?;
        Ok(vec![Datum::Integer(1), Datum::Pointer(words), Datum::Pointer(words.plus(width.into()))])
    }

    fn any_arguments(&mut self, function: &Function) -> Running<Vec<Datum>> {
        let registers = function.body.iter().flat_map(|body| &body.registers);
        let parameters = registers.take(function.parameters.as_ref().map_or(0, Vec::len));
        parameters
            .map(|parameter| {
                self.input(parameter.name.as_deref().unwrap_or_default(), parameter.ty)
            })
            .collect()
    }

    pub fn input(&mut self, name: &str, ty: Scalar) -> Running<Datum> {
        let Scalar::Integer(ty) = ty else { return Ok(Datum::Unknown) };
        Ok(Datum::Integer(ty.wrap((self.input)(name, ty).ok_or(Ending::OutOfInputs)?)))
    }

    /// Runs a function until it returns.
    fn complete(&mut self, function: &'a Function, arguments: &[Datum]) -> Running<Datum> {
        let depth = self.frames.len();
        self.enter(function, arguments, None)?;
        loop {
            let Some(value) = self.step()? else { continue };
            let frame = self.frames.pop().expect("a function is running");
            for object in frame.slots.into_iter().flatten().chain(frame.allocations) {
                self.memory.destroy(object)?;
            }
            if self.frames.len() == depth {
                return Ok(value);
            }
            self.receive(frame.result, value)?;
        }
    }

    fn enter(
        &mut self,
        function: &'a Function,
        arguments: &[Datum],
        result: Option<Register>,
    ) -> Running<()> {
        let body = function.body.as_ref().ok_or(Undefined::InvalidCall)?;
        let parameters = function
            .parameters
            .as_ref()
            .ok_or(Ending::Malformed("a definition has no parameters"))?;
        require(arguments.len() >= parameters.len(), Undefined::InvalidCall)?;
        let mut registers = vec![None; body.registers.len()];
        for ((register, &ty), &argument) in registers.iter_mut().zip(parameters).zip(arguments) {
            *register = Some(passed(argument, ty)?);
        }
        let slots = vec![None; body.slots.len()];
        self.frames.push(Frame {
            function,
            body,
            next: Label(0),
            registers,
            slots,
            allocations: Vec::new(),
            result,
        });
        Ok(())
    }

    fn frame(&mut self) -> &mut Frame<'a> {
        self.frames.last_mut().expect("a function is running")
    }

    fn receive(&mut self, result: Option<Register>, value: Datum) -> Running<()> {
        if let Some(register) = result {
            let ty = self.type_of(Operand::Register(register));
            self.frame().registers[register.index()] = Some(passed(value, ty)?);
        }
        Ok(())
    }

    pub fn spend(&mut self, steps: i128) -> Running<()> {
        self.steps = self.steps.saturating_add(u64::try_from(steps).unwrap_or(u64::MAX));
        require(self.steps <= self.step_limit, Ending::OutOfSteps)
    }

    /// Gives the result, if the function returns.
    fn step(&mut self) -> Running<Option<Datum>> {
        self.spend(1)?;
        let Frame { function, body, next, .. } = *self.frame();
        let statement = body
            .code
            .get(next.index())
            .ok_or(Ending::Malformed("a run passes the last statement"))?;
        (self.position, self.frame().next) = (statement.position, Label(next.0 + 1));
        match statement.instruction {
            Instruction::Set(register, ref value) => {
                let value = self.evaluate(value, body.registers[register.index()].ty)?;
                self.frame().registers[register.index()] = Some(value);
            }
            Instruction::Store(ref access, value) => {
                let (address, value) =
                    (self.address(access.address)?, self.typed(value, access.part.ty)?);
                self.memory.store(address, access.part, value)?;
            }
            Instruction::Copy { to, from, size } => {
                let (to, from, size) =
                    (self.address(to)?, self.address(from)?, self.integer(size)?);
                self.copy(to, from, size)?;
            }
            Instruction::Fill { to, byte, size } => {
                let byte = self.typed(byte, Scalar::Integer(Integer::BYTE))?;
                let (to, size) = (self.address(to)?, self.integer(size)?);
                self.fill(to, byte, size)?;
            }
            Instruction::Begin(slot, size) => {
                let size = match size {
                    Some(size) => self.integer(size)?,
                    None => body.slots[slot.index()]
                        .size
                        .ok_or(Ending::Malformed("a slot has no size"))?
                        .into(),
                };
                match self.frame().slots[slot.index()] {
                    Some(object) => self.memory.forget(object, size)?,
                    None => {
                        let object = self.memory.create(Storage::Stack, size, Byte::UNKNOWN);
                        self.frame().slots[slot.index()] = Some(object);
                    }
                }
            }
            Instruction::End(slot) => {
                if let Some(object) = self.frame().slots[slot.index()].take() {
                    self.memory.destroy(object)?;
                }
            }
            Instruction::Call { result, callee, ref arguments } => {
                self.call(result, callee, arguments)?
            }
            Instruction::Assembly(_) => {
                return Err(Ending::Unsupported("an `asm` statement".into()));
            }
            Instruction::Unsupported(ref cause) => return Err(Ending::Unsupported(cause.clone())),
            Instruction::Jump(target) => self.frame().next = target,
            Instruction::Branch { comparison, left, right, targets } => {
                let holds = self.compare(comparison, left, right)?.ok_or(Ending::Undecided)?;
                self.frame().next = targets[usize::from(!holds)];
            }
            Instruction::Switch { value, ref cases, default } => {
                let value = self.integer(value)?;
                let case = cases.iter().find(|&&(first, last, _)| (first..=last).contains(&value));
                self.frame().next = case.map_or(default, |&(_, _, target)| target);
            }
            Instruction::Return(value) => {
                return match (value, function.result) {
                    (Some(value), Some(ty)) => self.typed(value, ty).map(Some),
                    (None, None) => Ok(Some(Datum::Unknown)),
                    _ => Err(Ending::Malformed("a return does not fit its function")),
                };
            }
        }
        Ok(None)
    }

    fn call(
        &mut self,
        result: Option<Register>,
        callee: Operand,
        arguments: &[Operand],
    ) -> Running<()> {
        let address = self.address(callee)?;
        let index = self
            .functions
            .iter()
            .position(|&function| function == address)
            .ok_or(Undefined::InvalidCall)?;
        let function = &self.module.functions[index];
        let arguments = arguments
            .iter()
            .map(|&argument| self.operand(argument))
            .collect::<Running<Vec<_>>>()?;
        // The call is the error, whatever the body does.
        require(!matches!(&*function.name, "reach_error" | "__VERIFIER_error"), Ending::Failed)?;
        if function.body.is_some() {
            return self.enter(function, &arguments, result);
        }
        let value = self.without_body(function, &arguments)?;
        self.receive(result, value)
    }

    pub fn allocate_on_stack(&mut self, size: i128) -> Pointer {
        let object = self.memory.create(Storage::Stack, size, Byte::UNKNOWN);
        self.frame().allocations.push(object);
        object
    }

    pub fn copy(&mut self, to: Pointer, from: Pointer, size: i128) -> Running<()> {
        self.memory.check(from, size)?;
        self.spend(size)?;
        let bytes = self.memory.read(from, size)?;
        self.memory.write(to, &bytes)
    }

    pub fn fill(&mut self, to: Pointer, byte: Datum, size: i128) -> Running<()> {
        self.memory.check(to, size)?;
        self.spend(size)?;
        let byte = byte.known().map_or(Byte::UNKNOWN, |value| Byte::of(value as u8));
        self.memory.write(to, &vec![byte; size as usize])
    }

    fn evaluate(&mut self, value: &Value, ty: Scalar) -> Running<Datum> {
        let integer = if let Scalar::Integer(ty) = ty { Ok(ty) } else { Err(MISTYPED) };
        let known = |value: Option<i128>| value.map_or(Datum::Unknown, Datum::Integer);
        Ok(match *value {
            Value::Copy(operand) => self.typed(operand, ty)?,
            Value::Indeterminate => Datum::Unknown,
            Value::Convert(operand) => match (self.operand(operand)?, ty) {
                (Datum::Unknown, _) | (_, Scalar::Opaque) => Datum::Unknown,
                (Datum::Integer(value), Scalar::Integer(ty)) => Datum::Integer(ty.wrap(value)),
                (Datum::Integer(value), Scalar::Pointer) => {
                    Datum::Pointer(self.memory.pointer_at(value))
                }
                (Datum::Pointer(pointer), Scalar::Integer(ty)) => {
                    Datum::Integer(ty.wrap(self.memory.address(pointer)?))
                }
                (pointer, Scalar::Pointer) => pointer,
            },
            Value::Binary(operator, left, right) => {
                let right_type = if matches!(operator, ShiftLeft | ShiftRight) {
                    self.type_of(right)
                } else {
                    ty
                };
                let (left, right) =
                    (self.typed(left, ty)?.known(), self.typed(right, right_type)?.known());
                known(arithmetic::apply(operator, left, right, integer?, self.wraps)?)
            }
            Value::Compare(comparison, left, right) => {
                known(self.compare(comparison, left, right)?.map(i128::from))
            }
            Value::Offset { pointer, index, scale, last } => {
                match (self.typed(pointer, Scalar::Pointer)?, self.operand(index)?) {
                    (Datum::Pointer(pointer), Datum::Integer(index)) => {
                        require(
                            last.is_none_or(|last| (0..=last.into()).contains(&index)),
                            Undefined::StrayPointer,
                        )?;
                        Datum::Pointer(self.memory.moved(pointer, index * i128::from(scale))?)
                    }
                    _ => Datum::Unknown,
                }
            }
            Value::Difference { left, right, scale } => {
                match (self.typed(left, Scalar::Pointer)?, self.typed(right, Scalar::Pointer)?) {
                    (Datum::Pointer(left), Datum::Pointer(right)) => {
                        require(left.object == right.object, Undefined::UnrelatedPointers)?;
                        Datum::Integer(
                            integer?.wrap((left.offset - right.offset) / i128::from(scale)),
                        )
                    }
                    _ => Datum::Unknown,
                }
            }
            Value::Load(ref access) => {
                require(access.part.ty == ty, MISTYPED)?;
                let address = self.address(access.address)?;
                self.memory.load(address, access.part)?
            }
        })
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        left: Operand,
        right: Operand,
    ) -> Running<Option<bool>> {
        let ty = self.type_of(left);
        match (self.operand(left)?, self.typed(right, ty)?) {
            (Datum::Integer(left), Datum::Integer(right)) => {
                Ok(Some(comparison.accepts(left.cmp(&right))))
            }
            (Datum::Pointer(left), Datum::Pointer(right)) => {
                self.memory.compare(comparison, left, right)
            }
            _ => Ok(None),
        }
    }

    fn type_of(&mut self, operand: Operand) -> Scalar {
        match operand {
            Operand::Register(register) => self.frame().body.registers[register.index()].ty,
            Operand::Integer(_, ty) => Scalar::Integer(ty),
            Operand::Absolute(_)
            | Operand::Static(..)
            | Operand::Slot(..)
            | Operand::Function(_) => Scalar::Pointer,
            Operand::Unknown(ty) => ty,
        }
    }

    fn operand(&mut self, operand: Operand) -> Running<Datum> {
        Ok(match operand {
            Operand::Register(register) => self.frame().registers[register.index()]
                .ok_or(Ending::Malformed("a register is read before it is set"))?,
            Operand::Integer(value, ty) => {
                require(ty.contains(value), Ending::Malformed("a constant is outside its type"))?;
                Datum::Integer(value)
            }
            Operand::Absolute(offset) => Datum::Pointer(Pointer { object: None, offset }),
            Operand::Static(object, offset) => {
                Datum::Pointer(self.statics[object.index()].plus(offset.into()))
            }
            Operand::Slot(slot, offset) => {
                let object = self.frame().slots[slot.index()]
                    .ok_or(Ending::Malformed("a slot does not exist"))?;
                Datum::Pointer(object.plus(offset.into()))
            }
            Operand::Function(function) => Datum::Pointer(self.functions[function.index()]),
            Operand::Unknown(_) => Datum::Unknown,
        })
    }

    fn typed(&mut self, operand: Operand, ty: Scalar) -> Running<Datum> {
        require(self.type_of(operand) == ty, MISTYPED)?;
        self.operand(operand)
    }

    fn integer(&mut self, operand: Operand) -> Running<i128> {
        require(matches!(self.type_of(operand), Scalar::Integer(_)), MISTYPED)?;
        self.operand(operand)?.integer()
    }

    fn address(&mut self, operand: Operand) -> Running<Pointer> {
        self.typed(operand, Scalar::Pointer)?.pointer()
    }
}

/// An argument or a result as the other side sees it, which may have declared another type.
fn passed(value: Datum, ty: Scalar) -> Running<Datum> {
    match (value, ty) {
        (Datum::Integer(value), Scalar::Integer(ty)) => Ok(Datum::Integer(ty.wrap(value))),
        (Datum::Pointer(_), Scalar::Pointer) | (Datum::Unknown, _) => Ok(value),
        _ => Err(Undefined::InvalidCall.into()),
    }
}
