//! The meaning of each statement but a call.

use super::memory::{Happening, MEMORY, Place};
use super::translator::{Part, Translator};
use crate::arith::Poly;
use crate::c::base::{Class, Root};
use crate::c::flow::{Exit, Interval, Test, Value as Formula, constant};
use crate::c::ir::{Access, Initial, Instruction, Operand, Scalar, Value};
use crate::program::Comparison::{self, AtMost, Different, Equal, Greater, Less};

/// The range of a constant table is looked for among this many entries.
const MAX_TABLE: usize = 4096;
/// An address is looked for among this many statements before its access.
const MAX_ADDRESSING: usize = 40;

impl Translator<'_> {
    /// Translates the current statement. Returns whether the run goes on with the next.
    pub fn statement(&mut self) -> bool {
        let body = self.base.body(self.routine());
        match body.code[self.node.at].instruction {
            Instruction::Set(register, ref value) => {
                let ty = body.registers[register.index()].ty;
                let (value, var) = (self.computed(value, ty), self.target(register));
                self.out.copy(var, &value);
            }
            Instruction::Store(ref access, value) => {
                let (place, value) = (self.place_of(access), Some(self.value(value)));
                self.note(Happening::Write { place, value });
            }
            Instruction::Copy { to, size, .. } | Instruction::Fill { to, size, .. } => {
                self.overwrite(to, Some(size));
            }
            // A new instance lies elsewhere, so all that was known of the old one is lost.
            Instruction::Begin(slot, _) => {
                let address = self.address_of(Root::Slot(slot));
                self.out.set(address, Formula::Unknown("the address of a local"));
            }
            Instruction::End(_) => {}
            Instruction::Call { result, callee, ref arguments } => {
                return self.call(callee, arguments, result);
            }
            Instruction::Assembly(_) => self.suffer(None),
            _ => {
                let exit = self.exit(&body.code[self.node.at].instruction);
                self.out.end(exit);
                return false;
            }
        }
        true
    }

    fn exit(&mut self, instruction: &Instruction) -> Exit {
        match *instruction {
            Instruction::Jump(label) => Exit::Jump(self.way_to(label.index())),
            Instruction::Branch { comparison, left, right, targets } => {
                let (test, point) =
                    (self.test(left, comparison, right), (self.routine(), self.node.at));
                let leaves =
                    |to: &crate::c::ir::Label| !self.region.core.contains(&(point.0, to.index()));
                if self.node.part == Part::Core && targets.iter().any(leaves) {
                    self.exits.push((
                        point,
                        test.0.clone(),
                        !matches!(comparison, Equal | Different),
                    ));
                }
                Exit::Branch(test, targets.map(|label| self.way_to(label.index())))
            }
            Instruction::Switch { value, ref cases, default } => {
                let (value, mut next) = (self.value(value), i128::MIN);
                let default = self.way_to(default.index());
                for &(low, high, label) in cases {
                    if low > next {
                        self.out.jump_if(Test::new(&value, Less, &constant(low)), default);
                    }
                    let target = self.way_to(label.index());
                    self.out.jump_if(Test::new(&value, AtMost, &constant(high)), target);
                    next = high + 1;
                }
                Exit::Jump(default)
            }
            Instruction::Return(value) => self.return_with(value),
            // A function with any other `Unsupported` than a stray `goto` is not translated.
            _ => Exit::Halt,
        }
    }

    /// No address is negative, so a pointer that is not null is one case and not two.
    pub fn test(&mut self, left: Operand, comparison: Comparison, right: Operand) -> Test {
        match (left, comparison, right) {
            (Operand::Absolute(0), Equal | Different, pointer)
            | (pointer, Equal | Different, Operand::Absolute(0)) => {
                Test(self.value(pointer), if comparison == Equal { AtMost } else { Greater })
            }
            _ => Test::new(&self.value(left), comparison, &self.value(right)),
        }
    }

    /// A number that comes from addresses.
    fn hidden(&mut self, value: Formula, ranges: [Interval; 2]) -> Poly {
        let var = self.out.variable(None, false, ranges);
        self.out.set(var, value);
        self.opaque.insert(var);
        var.into()
    }

    pub fn converted(&mut self, value: Poly, from: Scalar, to: Scalar) -> Poly {
        let address = self.address_type();
        match (from, to) {
            _ if from == to => value,
            (Scalar::Integer(from), Scalar::Integer(to)) => self.out.converted(value, from, to),
            (Scalar::Integer(from), Scalar::Pointer) => self.out.converted(value, from, address),
            (Scalar::Pointer, Scalar::Integer(to)) => {
                let number = self.hidden(Formula::Poly(value), [address.into(); 2]);
                self.out.converted(number, address, to)
            }
            _ => self.unknown(to, "floating point or the like"),
        }
    }

    fn computed(&mut self, value: &Value, ty: Scalar) -> Poly {
        match (value, ty) {
            (&Value::Copy(from), _) => self.value(from),
            (&Value::Convert(from), _) => {
                let value = self.value(from);
                self.converted(value, self.type_of(from), ty)
            }
            (&Value::Binary(operator, a, b), Scalar::Integer(ty)) => {
                let (a, b) = (self.value(a), self.value(b));
                self.out.binary(operator, a, b, ty)
            }
            (&Value::Compare(comparison, a, b), _) => {
                let truth = Formula::Select(self.test(a, comparison, b), 1.into(), Poly::ZERO);
                self.out.compute(truth, [Interval::new(0, 1); 2])
            }
            (&Value::Offset { pointer, index, scale, .. }, _) => {
                self.trusting.push(self.out.position);
                self.value(pointer).plus_scaled(&scale.into(), &self.value(index))
            }
            (&Value::Difference { left, right, scale }, _) => {
                self.trusting.push(self.out.position);
                let distance = &self.value(left) - &self.value(right);
                let elements = match scale {
                    1 => Formula::Poly(distance),
                    _ => Formula::Quotient(distance, scale.into()),
                };
                self.hidden(elements, self.ranges(ty))
            }
            (Value::Load(access), _) => self.load(access),
            _ => self.unknown(ty, "a value without an initializer"),
        }
    }

    fn place_at(&mut self, address: Operand, bits: std::ops::Range<i128>, class: Class) -> Place {
        if !matches!(address, Operand::Static(..) | Operand::Slot(..)) {
            self.trusting.push(self.out.position);
        }
        let object = self.base.root(self.routine(), address).map(|root| self.address_of(root));
        Place { address: self.value(address), bits, part: None, class, object }
    }

    fn place_of(&mut self, access: &Access) -> Place {
        let first = i128::from(access.part.skipped);
        let bits = first..first + i128::from(access.part.bits);
        Place { part: Some(access.part), ..self.place_at(access.address, bits, Class::of(access)) }
    }

    /// Gives bytes an unknown content: this many, or any up to the end of the object.
    pub fn overwrite(&mut self, to: Operand, size: Option<Operand>) {
        let end = if let Some(Operand::Integer(size, _)) = size { 8 * size } else { i128::MAX };
        self.trusting.push(self.out.position);
        let place = self.place_at(to, 0..end, Class::BYTES);
        self.note(Happening::Write { place, value: None });
    }

    /// Whether the access is a multiple of its size into the object that it is rooted in.
    fn is_aligned(&self, access: &Access) -> bool {
        let (bytes, mut address) = (i64::from(access.part.bits / 8).max(1), access.address);
        // Such an address is made of intermediate values, each of which is set once.
        for statement in
            self.base.body(self.routine()).code[..self.node.at].iter().rev().take(MAX_ADDRESSING)
        {
            match statement.instruction {
                Instruction::Set(own, ref value) if Operand::Register(own) == address => {
                    match *value {
                        Value::Offset { pointer, scale, .. } if scale % bytes == 0 => {
                            address = pointer
                        }
                        Value::Copy(from) | Value::Convert(from) => address = from,
                        _ => return false,
                    }
                }
                _ => {}
            }
        }
        matches!(address, Operand::Static(_, offset) if offset % bytes == 0)
    }

    fn load(&mut self, access: &Access) -> Poly {
        let (base, ty) = (self.base, access.part.ty);
        let global = match base.root(self.routine(), access.address) {
            Some(Root::Global(global)) => Some(global),
            _ => None,
        };
        let place = self.place_of(access);
        if access.volatile || ty == Scalar::Opaque {
            return self.unknown(ty, "a volatile object, or floating point");
        }
        let content = global.and_then(|own| base.constant(own)?.initial.as_deref());
        let content = content.filter(|_| self.is_aligned(access));
        let known = content.and_then(|parts| constant_range(parts, access));
        if let Some(value) = known.and_then(Interval::as_point) {
            return constant(value);
        }
        let result = self.out.variable(None, false, known.map_or(self.ranges(ty), |own| [own; 2]));
        self.out.set(result, Formula::Unknown(MEMORY));
        let is_racy = global.is_some_and(|own| base.globals[own.index()].racy);
        let text = match base.is_library(self.routine()) {
            true => Some(format!("{}()", base.name(self.routine())).into()),
            false => access.text.clone(),
        };
        self.note(Happening::Read { place, text, result, is_racy });
        result.into()
    }
}

/// What an access can read from an object that always has these parts, and 0 between them.
fn constant_range(parts: &[Initial], access: &Access) -> Option<Interval> {
    let value = |own: &Initial| match own.value {
        Operand::Integer(value, _) if own.part == access.part => Some(Interval::point(value)),
        _ => None,
    };
    if let Operand::Static(_, offset) = access.address
        && let Ok(at) = parts.binary_search_by_key(&offset, |own| own.offset as i64)
    {
        return value(&parts[at]);
    }
    let bytes = u64::from(access.part.bits / 8);
    let is_table = matches!(access.part.ty, Scalar::Integer(ty) if u64::from(ty.bits) == 8 * bytes)
        && parts.len() <= MAX_TABLE
        && parts.iter().all(|own| own.offset.is_multiple_of(bytes));
    let mut values = is_table.then_some(parts)?.iter().map(value);
    values.try_fold(Interval::point(0), |all, own| Some(all.join(own?)))
}
