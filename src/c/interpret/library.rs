//! Functions without a body: those of the verifiers, and the common ones of the standard library.

use super::arithmetic::apply;
use super::format::format;
use super::machine::Machine;
use super::memory::{Byte, Datum, Pointer, Storage};
use super::run::{Call, Ending, Running, Undefined, require};
use crate::c::ir::{Function, Integer, Operator};

/// The limit of a string function that has none.
const UNLIMITED: i128 = i128::MAX;

const NULL: Datum = Datum::Pointer(Pointer::NULL);

impl Machine<'_> {
    pub(super) fn without_body(
        &mut self,
        function: &Function,
        arguments: &[Datum],
    ) -> Running<Datum> {
        let name = function.name.strip_prefix("__builtin_").unwrap_or(&function.name);
        for family in [
            Self::control,
            Self::bits,
            Self::allocation,
            Self::bytes,
            Self::strings,
            Self::printing,
        ] {
            if let Some(result) = family(self, name, arguments)? {
                return Ok(result);
            }
        }
        let result = match function.result {
            Some(ty) if !function.never_returns => self.input(&function.name, ty)?,
            _ => Datum::Unknown,
        };
        let arguments = arguments.iter().map(|argument| argument.known()).collect();
        self.calls.push(Call { name: function.name.clone(), arguments, result: result.known() });
        self.exits_normally &= !function.never_returns;
        require(!function.never_returns, Ending::Exited(None))?;
        Ok(result)
    }

    /// Like each family, gives `None` for a function that is not one of its own.
    fn control(&mut self, name: &str, arguments: &[Datum]) -> Running<Option<Datum>> {
        let holds = |condition| match condition {
            Datum::Pointer(pointer) => Ok(pointer != Pointer::NULL),
            _ => condition.integer().map(|value| value != 0),
        };
        match (name, arguments) {
            ("assume" | "__VERIFIER_assume", &[condition]) => {
                require(holds(condition)?, Ending::Blocked)?
            }
            ("assume_abort_if_not", &[condition]) => require(holds(condition)?, Ending::Aborted)?,
            ("assert" | "__VERIFIER_assert", &[condition]) => {
                require(holds(condition)?, Ending::Failed)?
            }
            ("__assert_fail" | "__assert", _) => return Err(Ending::Failed),
            ("abort" | "trap", _) => return Err(Ending::Aborted),
            ("unreachable", _) => return Err(Undefined::Unreachable.into()),
            ("exit" | "_Exit" | "_exit", &[status]) => {
                self.exits_normally &= name == "exit";
                return Err(Ending::Exited(status.known()));
            }
            ("expect", &[value, _]) => return Ok(Some(value)),
            ("abs", &[value]) => return self.absolute(value, 32).map(Some),
            ("labs", &[value]) => return self.absolute(value, self.memory.word.bits).map(Some),
            ("llabs", &[value]) => return self.absolute(value, 64).map(Some),
            _ => return Ok(None),
        }
        Ok(Some(Datum::Unknown))
    }

    fn bits(&mut self, name: &str, arguments: &[Datum]) -> Running<Option<Datum>> {
        let &[Datum::Integer(value)] = arguments else { return Ok(None) };
        let (word, wide) = (value as u32, value as u64);
        Ok(Some(Datum::Integer(match name {
            "popcount" => word.count_ones().into(),
            "ffs" if word == 0 => 0,
            "ffs" => (word.trailing_zeros() + 1).into(),
            "ctz" if word != 0 => word.trailing_zeros().into(),
            "clzll" if wide != 0 => wide.leading_zeros().into(),
            "bswap16" => (value as u16).swap_bytes().into(),
            "bswap32" => word.swap_bytes().into(),
            _ => return Ok(None),
        })))
    }

    fn absolute(&self, value: Datum, bits: u8) -> Running<Datum> {
        let sign = value.known().map(i128::signum);
        let product = apply(
            Operator::Multiply,
            value.known(),
            sign,
            Integer { bits, signed: true },
            self.wraps,
        )?;
        Ok(product.map_or(Datum::Unknown, Datum::Integer))
    }

    fn allocation(&mut self, name: &str, arguments: &[Datum]) -> Running<Option<Datum>> {
        Ok(Some(Datum::Pointer(match (name, arguments) {
            ("malloc", &[size]) => self.allocate(self.size(size)?, Byte::UNKNOWN),
            ("calloc", &[count, size]) => {
                self.allocate(self.size(count)?.saturating_mul(self.size(size)?), Byte::ZERO)
            }
            ("alloca", &[size]) => self.allocate_on_stack(self.size(size)?),
            ("realloc", &[NULL, size]) => self.allocate(self.size(size)?, Byte::UNKNOWN),
            ("realloc", &[old, size]) => {
                let (old, size) = (old.pointer()?, self.size(size)?);
                let kept = self.memory.allocated(old)?.min(size);
                let new = self.allocate(size, Byte::UNKNOWN);
                if new != Pointer::NULL {
                    self.copy(new, old, kept)?;
                    self.memory.destroy(old)?;
                }
                new
            }
            ("strdup", &[string]) => {
                let size = self.string(string, UNLIMITED)?.len() as i128 + 1;
                let new = self.allocate(size, Byte::UNKNOWN);
                self.copy(new, string.pointer()?, size)?;
                new
            }
            ("free", &[object]) => {
                if object != NULL {
                    self.memory.allocated(object.pointer()?)?;
                    self.memory.destroy(object.pointer()?)?;
                }
                return Ok(Some(Datum::Unknown));
            }
            _ => return Ok(None),
        })))
    }

    fn allocate(&mut self, size: i128, content: Byte) -> Pointer {
        if size > self.memory.word.max() / 2 {
            Pointer::NULL
        } else {
            self.memory.create(Storage::Heap, size, content)
        }
    }

    fn bytes(&mut self, name: &str, arguments: &[Datum]) -> Running<Option<Datum>> {
        let &[first, second, size] = arguments else { return Ok(None) };
        match name {
            "memset" => self.fill(first.pointer()?, second, self.size(size)?)?,
            "memmove" => self.copy(first.pointer()?, second.pointer()?, self.size(size)?)?,
            "memcpy" => self.copy_apart(first.pointer()?, second.pointer()?, self.size(size)?)?,
            "memcmp" => {
                self.memory.check(first.pointer()?, self.size(size)?)?;
                self.memory.check(second.pointer()?, self.size(size)?)?;
                return self.difference(first, second, self.size(size)?, false).map(Some);
            }
            "memchr" => {
                for index in 0..self.size(size)? {
                    self.spend(1)?;
                    let place = first.pointer()?.plus(index);
                    if self.memory.character(place)? == second.integer()? as u8 {
                        return Ok(Some(Datum::Pointer(place)));
                    }
                }
                return Ok(Some(NULL));
            }
            _ => return Ok(None),
        }
        Ok(Some(first))
    }

    fn strings(&mut self, name: &str, arguments: &[Datum]) -> Running<Option<Datum>> {
        let limit = |machine: &Self, rest: &[Datum]| {
            rest.first().map_or(Ok(UNLIMITED), |&size| machine.size(size))
        };
        Ok(Some(match (name, arguments) {
            ("strlen" | "strnlen", &[string, ref rest @ ..]) => {
                Datum::Integer(self.string(string, limit(self, rest)?)?.len() as i128)
            }
            ("strcmp" | "strncmp", &[left, right, ref rest @ ..]) => {
                self.difference(left, right, limit(self, rest)?, true)?
            }
            ("strcpy" | "strncpy" | "strcat" | "strncat", &[to, from, ref rest @ ..]) => {
                let limit = limit(self, rest)?;
                let kept = if name.ends_with("cat") {
                    self.string(to, UNLIMITED)?.len() as i128
                } else {
                    0
                };
                let (start, length) =
                    (to.pointer()?.plus(kept), self.string(from, limit)?.len() as i128);
                self.copy_apart(start, from.pointer()?, length)?;
                self.fill(
                    start.plus(length),
                    Datum::Integer(0),
                    if name == "strncpy" { limit - length } else { 1 },
                )?;
                to
            }
            ("strchr" | "strrchr", &[string, wanted]) => {
                let (start, wanted) = (string.pointer()?, wanted.integer()? as u8);
                let bytes = self.string(string, UNLIMITED)?.into_iter().chain([0]);
                let mut places = (0..).zip(bytes).filter(|&(_, byte)| byte == wanted);
                let place = if name == "strchr" { places.next() } else { places.last() };
                place.map_or(NULL, |(index, _)| Datum::Pointer(start.plus(index)))
            }
            _ => return Ok(None),
        }))
    }

    fn printing(&mut self, name: &str, arguments: &[Datum]) -> Running<Option<Datum>> {
        let text = match (name, arguments) {
            ("printf", &[template, ref rest @ ..]) => {
                format(&mut self.memory, template.pointer()?, rest)?
            }
            ("puts", &[string]) => [self.string(string, UNLIMITED)?, vec![b'\n']].concat(),
            ("putchar", &[character]) => vec![character.integer()? as u8],
            _ => return Ok(None),
        };
        self.spend(text.len() as i128)?;
        self.output.extend(&text);
        Ok(Some(Datum::Integer(if name == "putchar" {
            text[0].into()
        } else {
            text.len() as i128
        })))
    }

    /// An argument as a `size_t`.
    fn size(&self, argument: Datum) -> Running<i128> {
        Ok(self.memory.word.wrap(argument.integer()?))
    }

    fn string(&mut self, start: Datum, limit: i128) -> Running<Vec<u8>> {
        let bytes = self.memory.string(start.pointer()?, limit)?;
        self.spend(bytes.len() as i128)?;
        Ok(bytes)
    }

    fn copy_apart(&mut self, to: Pointer, from: Pointer, size: i128) -> Running<()> {
        self.copy(to, from, size)?;
        require(
            to.object != from.object || (to.offset - from.offset).abs() >= size,
            Undefined::Overlap,
        )
    }

    /// Of the first bytes that differ.
    fn difference(
        &mut self,
        left: Datum,
        right: Datum,
        limit: i128,
        stops_at_zero: bool,
    ) -> Running<Datum> {
        for index in 0..limit {
            self.spend(1)?;
            let left = self.memory.character(left.pointer()?.plus(index))?;
            let right = self.memory.character(right.pointer()?.plus(index))?;
            if left != right || (stops_at_zero && left == 0) {
                return Ok(Datum::Integer(i128::from(left) - i128::from(right)));
            }
        }
        Ok(Datum::Integer(0))
    }
}
