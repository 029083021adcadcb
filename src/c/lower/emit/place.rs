//! Places: the homes of locals, the addresses of lvalues, and loads and stores.

use std::hash::BuildHasher;
use std::sync::Arc;

use super::call::Pending;
use super::globals::part;
use super::{Emitter, Home};
use crate::c::ir::{
    Access, Instruction, Integer, Lvalue, Operand, Register, Scalar, Slot, SlotInfo, Value,
};
use crate::c::lower::typed::{Constant, Form, LocalId, NodeId};
use crate::c::source::Position;
use crate::c::types::{Kind, Type};

#[derive(Clone)]
pub(super) enum Place {
    Register(Register),
    Memory(Memory),
}

#[derive(Clone)]
pub(super) struct Memory {
    pub address: Operand,
    pub ty: Type,
    /// Of a bit-field: the bits before it in its first byte, and its width.
    pub skipped: u8,
    pub width: Option<u8>,
    pub text: Option<Arc<str>>,
    pub lvalue: Lvalue,
}

impl Memory {
    pub fn new(address: Operand, ty: Type) -> Memory {
        Memory { address, ty, skipped: 0, width: None, text: None, lvalue: Lvalue::Bytes }
    }
}

impl Place {
    pub fn memory(address: Operand, ty: Type) -> Place {
        Place::Memory(Memory::new(address, ty))
    }
}

impl Emitter<'_> {
    /// A complex number or a vector has parts that are lvalues, so it lives in memory.
    pub(super) fn fits_register(&self, local: LocalId) -> bool {
        let (local, types) = (&self.unit[local], self.types);
        let whole = types.is_scalar(local.ty) && !matches!(types.kind(local.ty), Kind::Complex(_));
        whole && !local.addressed && !local.ty.is_volatile()
    }

    pub(super) fn name_of(&self, local: LocalId) -> Option<String> {
        self.unit[local].name.map(|name| self.symbols.text(name).into())
    }

    pub(super) fn home(&mut self, local: LocalId) -> Home {
        self.homes[local.index()].unwrap_or_else(|| {
            let (ty, name) = (self.unit[local].ty, self.name_of(local));
            let home = match self.fits_register(local) {
                true => Home::Register(self.code.register(self.types.scalar(ty), name)),
                false => Home::Slot(self.slot(name, ty)),
            };
            self.homes[local.index()] = Some(home);
            home
        })
    }

    pub(super) fn slot(&mut self, name: Option<String>, ty: Type) -> Slot {
        let slots = &mut self.code.body.slots;
        slots.push(SlotInfo { name, shape: self.globals.shape(ty), size: self.types.size(ty) });
        Slot::new(slots.len() - 1)
    }

    /// Makes a local exist, with an indeterminate value.
    pub(super) fn begin(&mut self, local: LocalId, at: Position) {
        let instruction = match self.home(local) {
            Home::Register(register) => Instruction::Set(register, Value::Indeterminate),
            Home::Slot(slot) => {
                let variable = self.types.variable_size(self.unit[local].ty);
                let size = variable.map(|variable| match self.home(LocalId(variable)) {
                    Home::Register(size) => Operand::Register(size),
                    Home::Slot(_) => unreachable!("no expression can name the size of an array"),
                });
                Instruction::Begin(slot, size)
            }
        };
        self.code.push(instruction, at);
    }

    pub(super) fn variable(&mut self, local: LocalId) -> Place {
        match self.home(local) {
            Home::Register(register) => Place::Register(register),
            Home::Slot(slot) => {
                let text = self.unit[local].name.map(|name| self.symbols.text(name).into());
                Place::Memory(Memory {
                    text,
                    lvalue: Lvalue::Typed,
                    ..Memory::new(Operand::Slot(slot, 0), self.unit[local].ty)
                })
            }
        }
    }

    /// A place that is about to be read or written.
    pub(super) async fn place(&mut self, node: NodeId) -> Place {
        let (skipped, width) = match self.unit[node].form {
            Form::Local(local) => return self.variable(local),
            Form::Member(_, selection) => ((selection.offset % 8) as u8, selection.width),
            _ => (0, None),
        };
        let address = self.address(node, true).await;
        Place::Memory(Memory {
            address,
            ty: self.unit[node].ty,
            skipped,
            width,
            text: self.text(node),
            lvalue: self.lvalue(node),
        })
    }

    fn lvalue(&self, mut node: NodeId) -> Lvalue {
        let (unit, mut innermost) = (self.unit, None);
        loop {
            node = match unit[node].form {
                Form::Member(base, selection) => {
                    if self.types.record(unit[base].ty).is_none_or(|record| record.union) {
                        return Lvalue::InUnion;
                    }
                    innermost = innermost.or(selection.name);
                    base
                }
                Form::Dereference(pointer) => {
                    let start = match unit[pointer].form {
                        Form::Offset { pointer, .. } => pointer,
                        _ => pointer,
                    };
                    match unit[start].form {
                        Form::Address(array) if self.types.element(unit[array].ty).is_some() => {
                            array
                        }
                        _ => break,
                    }
                }
                _ => break,
            };
        }
        let hash = |name| rustc_hash::FxBuildHasher.hash_one(self.symbols.text(name));
        innermost.map_or(Lvalue::Typed, |name| Lvalue::Member(hash(name)))
    }

    /// Only an address that is not `accessed` may lie just past an array.
    pub(super) async fn address(&mut self, node: NodeId, accessed: bool) -> Operand {
        deeper!(self.locate(node, accessed))
    }

    async fn locate(&mut self, node: NodeId, accessed: bool) -> Operand {
        let (unit, at) = (self.unit, self.unit[node].position);
        match unit[node].form {
            Form::Local(local) => match self.home(local) {
                Home::Slot(slot) => Operand::Slot(slot, 0),
                // Only an operand that is evaluated for nothing, as that of `typeof`, comes here.
                Home::Register(_) => Operand::Unknown(Scalar::Pointer),
            },
            Form::Entity(entity) if accessed => self.globals.address(entity),
            Form::Entity(entity) => {
                self.globals.constant(Constant::Address(entity, 0), Scalar::Pointer)
            }
            Form::Dereference(pointer) => match unit[pointer].form {
                Form::Address(place) => self.address(place, accessed).await,
                Form::Offset { .. } => {
                    let value = deeper!(self.offset(pointer, accessed));
                    self.finish(value.into(), unit[pointer].ty, at)
                }
                _ => self.value(pointer).await,
            },
            Form::Member(base, selection) => {
                let base = self.address(base, accessed).await;
                self.moved(base, selection.offset / 8, at)
            }
            Form::Literal(local, ref pieces) => deeper!(self.literal(local, pieces, at)),
            // The value of a structure is its address.
            _ => self.value(node).await,
        }
    }

    /// Computes a `Form::Offset`.
    pub(super) async fn offset(&mut self, node: NodeId, accessed: bool) -> Value {
        let (unit, at) = (self.unit, self.unit[node].position);
        let Form::Offset { pointer, index, scale, length } = unit[node].form else {
            unreachable!("the node is an offset")
        };
        let start = self.mark();
        let mut base = match unit[pointer].form {
            Form::Address(array) if length.is_some() => self.address(array, accessed).await,
            _ => self.value(pointer).await,
        };
        if unit[index].effects.assigns {
            base = self.code.keep(base, at);
        }
        let (first, start) = (self.since(start), self.mark());
        let index = self.value(index).await;
        self.unordered(&[first, self.since(start)], at);
        self.displaced(base, index, scale, length.map(|length| length - u64::from(accessed)))
    }

    /// Folds a constant index, unless it is outside the array.
    fn displaced(&self, pointer: Operand, index: Operand, scale: i64, last: Option<u64>) -> Value {
        let folded = || {
            let Operand::Integer(index, _) = index else { return None };
            let inside = last.is_none_or(|last| (0..=last.into()).contains(&index));
            let bytes = i64::try_from(index).ok()?.checked_mul(scale).filter(|_| inside)?;
            match pointer {
                _ if bytes == 0 => Some(pointer),
                Operand::Static(id, offset) => {
                    Some(Operand::Static(id, offset.checked_add(bytes)?))
                }
                Operand::Slot(slot, offset) => {
                    Some(Operand::Slot(slot, offset.checked_add(bytes)?))
                }
                Operand::Absolute(address) if !self.unit.has_label_addresses => {
                    Some(Operand::Absolute(self.size_type().wrap(address + i128::from(bytes))))
                }
                _ => None,
            }
        };
        folded().map_or(Value::Offset { pointer, index, scale, last }, Value::Copy)
    }

    pub(super) fn moved(&mut self, pointer: Operand, bytes: u64, at: Position) -> Operand {
        match self.displaced(pointer, self.size(bytes), 1, None) {
            Value::Copy(folded) => folded,
            offset => self.code.compute(offset, Scalar::Pointer, at),
        }
    }

    fn size_type(&self) -> Integer {
        Integer { bits: if self.types.is_lp64() { 64 } else { 32 }, signed: false }
    }

    pub(super) fn size(&self, bytes: u64) -> Operand {
        Operand::Integer(bytes.into(), self.size_type())
    }

    pub(super) fn access(&self, memory: &Memory) -> Access {
        Access {
            address: memory.address,
            part: part(memory.ty, memory.skipped.into(), memory.width, self.types),
            volatile: memory.ty.is_volatile(),
            text: memory.text.clone(),
            lvalue: memory.lvalue,
        }
    }

    /// The content of a place. That of an aggregate is its address, unless reading it is an event.
    pub(super) fn content(&mut self, place: &Place, at: Position) -> Value {
        match place {
            Place::Register(register) => Value::Copy(self.code.read(*register)),
            Place::Memory(memory) if !self.types.is_aggregate(memory.ty) => {
                Value::Load(self.access(memory))
            }
            Place::Memory(memory) if memory.ty.is_volatile() => {
                Value::Copy(self.duplicate(memory, at))
            }
            Place::Memory(memory) => Value::Copy(memory.address),
        }
    }

    /// Stores a value of the place's type. The node that it came from names an aggregate.
    pub(super) fn store(
        &mut self,
        place: &Place,
        value: Operand,
        node: Option<NodeId>,
        at: Position,
    ) {
        match place {
            Place::Register(register) => {
                self.code.push(Instruction::Set(*register, Value::Copy(value)), at)
            }
            Place::Memory(memory) if self.types.is_aggregate(memory.ty) => {
                let text = node.and_then(|node| self.text_of_content(node));
                self.copy(
                    memory,
                    &Memory { text, ..Memory::new(value, memory.ty.unqualified()) },
                    at,
                );
            }
            Place::Memory(memory) => {
                self.code.push(Instruction::Store(self.access(memory), value), at)
            }
        }
    }

    /// Finishes a computation into a place. Gives the value that the place then has.
    pub(super) fn put(
        &mut self,
        place: &Place,
        pending: Pending,
        node: Option<NodeId>,
        at: Position,
    ) -> Operand {
        let computed_at = node.map_or(at, |node| self.unit[node].position);
        match *place {
            Place::Register(register) => {
                self.finish_into(pending, Some(register), computed_at);
                Operand::Register(register)
            }
            Place::Memory(ref memory) => {
                let value = self.finish(pending, memory.ty, computed_at);
                self.store(place, value, node, at);
                if self.types.is_aggregate(memory.ty) { memory.address } else { value }
            }
        }
    }
}
