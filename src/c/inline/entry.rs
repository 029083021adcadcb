//! The arguments that a run starts with.

use super::builder::Builder;
use super::flat::{Kind, Object, Op};
use super::linker::FunctionRef;
use crate::c::ir::{Operand, Register, Scalar, Value};
use crate::program::{ARGUMENT_BYTES, Comparison, Holder, Source};

impl Builder<'_, '_> {
    pub fn enter(&mut self, entry: FunctionRef) {
        let types = self.linker.function(entry).parameters.clone().unwrap_or_default();
        let activation = self.activation(entry, None);
        let is_command = !self.request.midway && !matches!(types.get(1), Some(Scalar::Integer(_)));
        for (number, ty) in types.into_iter().enumerate() {
            let register = Register::new(activation.registers + number);
            match ty {
                Scalar::Integer(ty) => {
                    let source = self.source(Source::Argument(number));
                    self.emit(Op::Argument(register, source));
                    if is_command && number == 0 {
                        let least = Operand::Integer(self.request.exact.into(), ty);
                        self.only_if(
                            (Operand::Register(register), Comparison::Less, least),
                            Op::Halt,
                        );
                    }
                }
                Scalar::Pointer if self.request.exact && self.request.midway => {
                    let object = self.object(Object {
                        initial: Some(Vec::new()),
                        preset: Some(Holder::Argument(number)),
                        ..Object::new("", Kind::Static, self.position, Some(ARGUMENT_BYTES))
                    });
                    self.emit(Op::Set(register, Value::Copy(Operand::Static(object, 0))));
                }
                _ => self.emit(Op::Unknown(register, "the memory that an argument points to")),
            }
        }
        self.activations.push(activation);
    }
}
