//! The functions that the contracts of the C library are written with.

use super::builder::Builder;
use super::flat::{Kind, Op};
use super::linker::FunctionRef;
use crate::c::ir::{Integer, Operand, Register, Scalar, Value, characters};
use crate::c::library::conversions;
use crate::program::Comparison;

const ANY_BYTE: Operand = Operand::Unknown(Scalar::Integer(Integer::BYTE));

impl Builder<'_, '_> {
    /// The characters of a string literal.
    pub fn literal(&mut self, pointer: Operand) -> Option<Vec<u8>> {
        self.fill_statics();
        let Operand::Static(object, 0) = pointer else { return None };
        let object =
            Some(&self.flat.objects[object.index()]).filter(|o| o.kind == Kind::Literal)?;
        characters(object.initial.as_ref()?)
    }

    /// The variable arguments of the library function that the user's code has called.
    pub fn variadic(&self) -> Vec<Operand> {
        let calls = self.activations.iter().rev().take_while(|own| own.call.is_some());
        calls.flat_map(|own| own.variadic.iter().copied()).collect()
    }

    pub fn clobber_variadic(&mut self) {
        for to in self.variadic() {
            if self.flat.type_of(to) == Scalar::Pointer {
                self.emit(Op::Fill { to, byte: ANY_BYTE, size: None });
            }
        }
    }

    fn format(&mut self, format: Operand) {
        let letters = self.literal(format).map(|text| conversions(&text));
        let letters = letters.filter(|all| !all.contains(&b'n') && !all.contains(&b'$'));
        let (Some(letters), arguments) = (letters, self.variadic()) else {
            self.escape(&self.variadic());
            self.clobber_variadic();
            return self.emit(if self.request.exact { Op::Halt } else { Op::Nothing });
        };
        // Wide strings are not followed.
        let is_wide =
            self.literal(format).is_some_and(|text| text.windows(2).any(|two| two == b"ls"));
        if self.request.exact
            && (letters.len() > arguments.len() || is_wide || letters.contains(&b'S'))
        {
            return self.emit(Op::Halt);
        }
        // The text of an address can be read back.
        for (_, &address) in letters.iter().zip(&arguments).filter(|entry| *entry.0 == b'p') {
            self.escape(&[address]);
        }
        for (_, text) in letters.into_iter().zip(arguments).filter(|entry| entry.0 == b's') {
            let is_pointer = self.flat.type_of(text) == Scalar::Pointer;
            match self.linker.in_library("strlen").filter(|_| is_pointer) {
                _ if self.literal(text).is_some() => {}
                Some(length) if self.request.exact => self.defer_call(length, &[text], None),
                Some(_) => {
                    self.emit(Op::Touch {
                        pointer: text,
                        size: Operand::Integer(0, Integer::BYTE),
                    });
                }
                None => self.emit(if self.request.exact { Op::Halt } else { Op::Invalid }),
            }
        }
    }

    pub fn call_intrinsic(
        &mut self,
        function: FunctionRef,
        arguments: &[Operand],
        result: Option<Register>,
    ) {
        let name = self.linker.function(function).name["__synth_".len()..].to_owned();
        let op = match (name.as_str(), arguments, result) {
            (name, _, Some(result)) if name.starts_with("unknown") => {
                Op::Unknown(result, "a function of the library")
            }
            (name, ..) if name.starts_with("unknown") => return,
            (name, ..) if name.starts_with("input") => return self.library_input(result),
            ("assume", &[condition], _) => return self.unless(condition, Op::Halt),
            ("touch", &[pointer, size], _) => Op::Touch { pointer, size },
            ("clobber", &[to, size], _) => Op::Fill { to, byte: ANY_BYTE, size: Some(size) },
            ("clobber_from", &[to], _) => Op::Fill { to, byte: ANY_BYTE, size: None },
            ("clobber_variadic", ..) => return self.clobber_variadic(),
            ("format", &[format], _) => return self.format(format),
            ("scan", &[format], Some(count)) => return self.scan(format, count),
            ("copy", &[to, from, size], _) => Op::Copy { to, from, size },
            ("fill", &[to, Operand::Integer(byte, _), size], _) => {
                let byte = Operand::Integer(Integer::BYTE.wrap(byte), Integer::BYTE);
                Op::Fill { to, byte, size: Some(size) }
            }
            ("fill", &[to, wide, size], _) => {
                let byte = self.temporary(Scalar::Integer(Integer::BYTE));
                self.emit(Op::Set(byte, Value::Convert(wide)));
                Op::Fill { to, byte: Operand::Register(byte), size: Some(size) }
            }
            ("allocate", &[size], _) => return self.allocate(Kind::Heap, size, result),
            ("free", &[pointer], _) => Op::Free(pointer),
            ("remaining", &[pointer], Some(result)) => Op::Remaining(result, pointer),
            ("escape", ..) => return self.escape(arguments),
            ("outside", ..) => return self.unknown_code(&[], None),
            ("exit", ..) => Op::Halt,
            ("fail", ..) => Op::Fail,
            ("unsupported", &[cause], _) => Op::Obstacle(
                String::from_utf8_lossy(&self.literal(cause).unwrap_or_default()).into(),
            ),
            _ => Op::Obstacle(format!("`{name}`")),
        };
        self.emit(op);
    }

    /// A harness defines the library function that the user's code has called, to return this.
    fn library_input(&mut self, result: Option<Register>) {
        let calls = self.activations.iter().rev().take_while(|own| own.call.is_some());
        let Some((called, result)) = calls.last().map(|own| own.function).zip(result) else {
            return;
        };
        let Scalar::Integer(ty) = self.flat.registers[result.index()].ty else { return };
        self.input(called, Some(result));
        for (comparison, limit) in [(Comparison::Less, ty.min()), (Comparison::Greater, ty.max())] {
            self.only_if(
                (Operand::Register(result), comparison, Operand::Integer(limit, ty)),
                Op::Halt,
            );
        }
    }
}
