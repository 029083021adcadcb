//! Checks a module against what the comments in `ir` promise.

use fixedbitset::FixedBitSet;

use crate::c::ir::{
    Access, Body, Function, Instruction, Integer, Label, Module, Operand, Operator, Part, Register,
    Scalar, Shape, Static, Value,
};

/// The error names the promise that is broken.
type Kept = Result<(), String>;

macro_rules! require {
    ($condition:expr) => {
        if !$condition {
            return Err(stringify!($condition).into());
        }
    };
}

pub(crate) fn check_contract(module: &Module) -> Kept {
    for shape in &module.shapes {
        match shape {
            Shape::Leaf => {}
            Shape::Array { element, size } => {
                require!(element.index() < module.shapes.len() && *size > 0)
            }
            Shape::Record(members) => {
                require!(members.iter().all(|m| m.shape.index() < module.shapes.len()))
            }
        }
    }
    for object in &module.statics {
        check_static(module, object).map_err(|broken| format!("{}: {broken}", object.name))?;
    }
    for function in &module.functions {
        let Some(body) = &function.body else { continue };
        let checker = BodyChecker { module, function, body };
        checker.check().map_err(|broken| format!("{}: {broken}", function.name))?;
    }
    Ok(())
}

fn check_static(module: &Module, object: &Static) -> Kept {
    require!(object.shape.index() < module.shapes.len());
    require!(object.initial.is_none() || object.size.is_some());
    let (no_body, mut end) = (Body::default(), 0);
    for initial in object.initial.iter().flatten() {
        check_part(initial.part)?;
        require!(checked_type(module, &no_body, initial.value)? == initial.part.ty);
        let start = 8 * initial.offset + u64::from(initial.part.skipped);
        require!(start >= end);
        end = start + u64::from(initial.part.bits);
        require!(Some(end.div_ceil(8)) <= object.size);
    }
    Ok(())
}

fn check_part(Part { ty, skipped, bits }: Part) -> Kept {
    require!(skipped < 8 && bits > 0);
    match ty {
        Scalar::Integer(ty) => {
            require!(bits == u32::from(ty.bits) || ty == Integer::BOOL && bits == 8)
        }
        Scalar::Pointer => require!(skipped == 0 && matches!(bits, 32 | 64)),
        Scalar::Opaque => {}
    }
    Ok(())
}

fn checked_type(module: &Module, body: &Body, operand: Operand) -> Result<Scalar, String> {
    match operand {
        Operand::Register(register) => require!(register.index() < body.registers.len()),
        Operand::Integer(value, ty) => require!((1..=64).contains(&ty.bits) && ty.contains(value)),
        Operand::Absolute(address) => require!(address >= 0),
        Operand::Static(id, _) => require!(id.index() < module.statics.len()),
        Operand::Slot(slot, _) => require!(slot.index() < body.slots.len()),
        Operand::Function(id) => require!(id.index() < module.functions.len()),
        Operand::Unknown(_) => {}
    }
    Ok(body.type_of(operand))
}

fn is_integer(ty: Scalar) -> bool {
    matches!(ty, Scalar::Integer(_))
}

fn is_size(ty: Scalar) -> bool {
    matches!(ty, Scalar::Integer(Integer { signed: false, .. }))
}

struct BodyChecker<'a> {
    module: &'a Module,
    function: &'a Function,
    body: &'a Body,
}

impl BodyChecker<'_> {
    fn check(&self) -> Kept {
        let (function, body) = (self.function, self.body);
        let parameters = function.parameters.as_ref().ok_or("a body needs parameters")?;
        require!(body.registers.iter().map(|r| &r.ty).take(parameters.len()).eq(parameters));
        require!(
            !function.returns_aggregate
                || function.result.is_none() && parameters[0] == Scalar::Pointer
        );
        require!(body.slots.iter().all(|slot| slot.shape.index() < self.module.shapes.len()));
        let scopes = body.registers.iter().map(|register| &register.scope);
        for range in scopes.chain(body.unordered.iter().flat_map(|group| &group.operands)) {
            require!(range.start <= range.end && range.end.index() <= body.code.len());
        }
        for group in &body.unordered {
            require!(group.operands.len() > 1);
            require!(group.operands.array_windows().all(|[a, b]| a.end <= b.start));
        }
        require!(!body.code.is_empty());
        for (index, statement) in body.code.iter().enumerate() {
            let instruction = &statement.instruction;
            require!(self.successors(index).iter().all(|&next| next < body.code.len()));
            for operand in instruction.operands() {
                checked_type(self.module, body, operand)?;
            }
            self.instruction(instruction).map_err(|broken| format!("{instruction:?}: {broken}"))?;
        }
        self.check_flow(parameters.len())
    }

    fn ty(&self, operand: Operand) -> Scalar {
        self.body.type_of(operand)
    }

    fn access(&self, access: &Access) -> Kept {
        require!(self.ty(access.address) == Scalar::Pointer);
        check_part(access.part)
    }

    fn comparable(&self, left: Operand, right: Operand) -> bool {
        self.ty(left) == self.ty(right) && self.ty(left) != Scalar::Opaque
    }

    fn instruction(&self, instruction: &Instruction) -> Kept {
        let is_pointer = |operand| self.ty(operand) == Scalar::Pointer;
        match *instruction {
            Instruction::Set(register, ref value) => {
                self.value(value, self.ty(Operand::Register(register)))?
            }
            Instruction::Store(ref access, value) => {
                require!(self.ty(value) == access.part.ty);
                self.access(access)?;
            }
            Instruction::Copy { to, from, size } => {
                require!(is_pointer(to) && is_pointer(from) && is_size(self.ty(size)))
            }
            Instruction::Fill { to, byte, size } => {
                require!(is_pointer(to) && is_size(self.ty(size)));
                require!(self.ty(byte) == Scalar::Integer(Integer::BYTE));
            }
            Instruction::Begin(slot, size) => {
                require!(size.is_some() == self.body.slots[slot.index()].size.is_none());
                require!(size.is_none_or(|size| is_size(self.ty(size))));
            }
            Instruction::Call { callee, .. } => require!(is_pointer(callee)),
            Instruction::Assembly(ref pointers) => {
                require!(pointers.iter().copied().all(is_pointer))
            }
            Instruction::Branch { left, right, .. } => require!(self.comparable(left, right)),
            Instruction::Switch { value, ref cases, .. } => {
                let Scalar::Integer(ty) = self.ty(value) else { return Err("no integer".into()) };
                require!(cases.iter().all(|&(a, b, _)| a <= b && ty.contains(a) && ty.contains(b)));
                require!(cases.array_windows().all(|[a, b]| a.1 < b.0));
            }
            Instruction::Return(value) => {
                require!(value.map(|value| self.ty(value)) == self.function.result)
            }
            Instruction::End(_) | Instruction::Unsupported(_) | Instruction::Jump(_) => {}
        }
        Ok(())
    }

    fn value(&self, value: &Value, ty: Scalar) -> Kept {
        match *value {
            Value::Copy(operand) => require!(self.ty(operand) == ty),
            Value::Indeterminate => {}
            Value::Convert(operand) => {
                require!(ty != Scalar::Opaque && self.ty(operand) != Scalar::Opaque)
            }
            Value::Binary(operator, left, right) => {
                let shifts = matches!(operator, Operator::ShiftLeft | Operator::ShiftRight);
                require!(
                    matches!(ty, Scalar::Integer(Integer { bits: 32.., .. }))
                        && self.ty(left) == ty
                );
                require!(self.ty(right) == ty || shifts && is_integer(self.ty(right)));
            }
            Value::Compare(_, left, right) => {
                require!(is_integer(ty) && self.comparable(left, right))
            }
            Value::Offset { pointer, index, .. } => {
                require!(
                    ty == Scalar::Pointer && self.ty(pointer) == ty && is_integer(self.ty(index))
                );
            }
            Value::Difference { left, right, scale } => {
                require!(is_integer(ty) && scale > 0);
                require!([self.ty(left), self.ty(right)] == [Scalar::Pointer; 2]);
            }
            Value::Load(ref access) => {
                require!(access.part.ty == ty);
                self.access(access)?;
            }
        }
        Ok(())
    }

    fn successors(&self, index: usize) -> Vec<usize> {
        match &self.body.code[index].instruction {
            Instruction::Jump(label) => vec![label.index()],
            Instruction::Branch { targets, .. } => targets.map(Label::index).into(),
            Instruction::Switch { cases, default, .. } => {
                cases.iter().map(|case| case.2.index()).chain([default.index()]).collect()
            }
            Instruction::Return(_) => Vec::new(),
            _ => vec![index + 1],
        }
    }

    /// On every path, a register is written before it is read, and a slot exists when it is used.
    fn check_flow(&self, parameters: usize) -> Kept {
        let (code, registers) = (&self.body.code, self.body.registers.len());
        let mut ready = FixedBitSet::with_capacity(registers + self.body.slots.len());
        ready.insert_range(..parameters);
        // What is ready at each statement that a jump has reached.
        let mut reached: Vec<Option<FixedBitSet>> = vec![None; code.len()];
        reached[0] = Some(ready);
        let mut pending = std::collections::BTreeSet::from([0]);
        while let Some(mut index) = pending.pop_first() {
            let mut ready = reached[index].clone().unwrap();
            let successors = loop {
                let instruction = &code[index].instruction;
                let is_ready = |operand| match operand {
                    Operand::Register(register) => ready[register.index()],
                    Operand::Slot(slot, _) => ready[registers + slot.index()],
                    _ => true,
                };
                if !instruction.operands().into_iter().all(is_ready) {
                    return Err(format!("{instruction:?} uses what is not ready"));
                }
                match *instruction {
                    Instruction::Set(Register(register), _)
                    | Instruction::Call { result: Some(Register(register)), .. } => {
                        ready.insert(register as usize)
                    }
                    Instruction::Begin(slot, _) => ready.insert(registers + slot.index()),
                    Instruction::End(slot) => ready.remove(registers + slot.index()),
                    _ => {}
                }
                match self.successors(index) {
                    only if only == [index + 1] && reached[index + 1].is_none() => index += 1,
                    successors => break successors,
                }
            };
            for next in successors {
                match &mut reached[next] {
                    Some(old) if old.is_subset(&ready) => continue,
                    Some(old) => old.intersect_with(&ready),
                    new => *new = Some(ready.clone()),
                }
                pending.insert(next);
            }
        }
        Ok(())
    }
}
