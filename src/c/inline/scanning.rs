//! `scanf` with a format that reads only numbers.

use super::builder::Builder;
use super::flat::Op;
use crate::c::ir::{Access, Integer, Lvalue, Operand, Part, Register, Scalar, Value};
use crate::program::{Signature, Source};

/// The type of each number, if the format holds nothing but conversions of integers, and blanks.
fn numbers(format: &[u8], long_bits: u8) -> Option<Vec<Integer>> {
    let mut conversions = str::from_utf8(format).ok()?.split('%').map(str::trim_end);
    conversions.next().filter(|before| before.is_empty())?;
    let number = |conversion: &str| {
        let bits = match conversion.strip_suffix(['d', 'i', 'u'])? {
            "hh" => 8,
            "h" => 16,
            "" => 32,
            "l" | "z" => long_bits,
            "ll" => 64,
            _ => return None,
        };
        Some(Integer { bits, signed: !conversion.ends_with('u') })
    };
    conversions.map(number).collect()
}

impl Builder<'_, '_> {
    /// Writes to the variable arguments, and sets the register to the most that can be converted.
    /// In a real run all are. `long` has the register's width.
    pub fn scan(&mut self, format: Operand, count: Register) {
        let Scalar::Integer(long) = self.flat.registers[count.index()].ty else { return };
        let targets = self.variadic();
        let are_pointers = targets.iter().all(|&to| self.flat.type_of(to) == Scalar::Pointer);
        let types = self.literal(format).and_then(|format| numbers(&format, long.bits));
        let Some(types) = types.filter(|all| all.len() == targets.len() && are_pointers) else {
            self.clobber_variadic();
            let lost = Op::Unknown(count, "a function of the library");
            return self.emit(if self.request.exact { Op::Halt } else { lost });
        };
        self.emit(Op::Set(count, Value::Copy(Operand::Integer(types.len() as i128, long))));
        for (ty, address) in types.into_iter().zip(targets) {
            let value = self.temporary(Scalar::Integer(ty));
            let source = self.source(Source::Call(Signature::of_scanned_numbers()));
            self.emit(Op::Input(value, source));
            let part = Part { ty: Scalar::Integer(ty), skipped: 0, bits: ty.bits.into() };
            let store = Op::Store(
                Access { address, part, volatile: false, text: None, lvalue: Lvalue::Typed },
                Operand::Register(value),
            );
            match self.request.exact {
                true => self.emit(store),
                false => self.perhaps(store),
            }
        }
    }
}
