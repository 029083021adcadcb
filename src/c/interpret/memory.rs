//! Objects of bytes, and pointers that know which object they are for.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::run::{Ending, Running, Undefined, require};
use crate::c::ir::{Integer, Part, Scalar};
use crate::program::Comparison;

/// Objects get addresses from here on, which leaves small integers pointing to nothing.
const FIRST_ADDRESS: i128 = 0x1000_0000;
/// Each address is a multiple of this, so that it suits any type.
const ALIGNMENT: i128 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ObjectId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pointer {
    /// `None` if the offset is an address at which no object is.
    pub object: Option<ObjectId>,
    pub offset: i128,
}

impl Pointer {
    pub const NULL: Pointer = Pointer { object: None, offset: 0 };

    pub fn plus(self, bytes: i128) -> Pointer {
        Pointer { offset: self.offset + bytes, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Datum {
    Integer(i128),
    Pointer(Pointer),
    /// Indeterminate, or not modelled.
    Unknown,
}

impl Datum {
    pub fn known(self) -> Option<i128> {
        if let Datum::Integer(value) = self { Some(value) } else { None }
    }

    pub fn integer(self) -> Running<i128> {
        match self {
            Datum::Integer(value) => Ok(value),
            Datum::Pointer(_) => Err(Undefined::InvalidCall.into()),
            Datum::Unknown => Err(Ending::Undecided),
        }
    }

    pub fn pointer(self) -> Running<Pointer> {
        match self {
            Datum::Pointer(pointer) => Ok(pointer),
            Datum::Integer(_) => Err(Undefined::InvalidCall.into()),
            Datum::Unknown => Err(Ending::Undecided),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Byte {
    /// Bit-fields make it known in part.
    Bits { value: u8, known: u8 },
    /// That byte of a pointer.
    OfPointer(Pointer, u8),
}

impl Byte {
    pub const ZERO: Byte = Byte::of(0);
    pub const UNKNOWN: Byte = Byte::Bits { value: 0, known: 0 };

    pub const fn of(value: u8) -> Byte {
        Byte::Bits { value, known: u8::MAX }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Storage {
    Function,
    Static,
    Literal,
    Stack,
    Heap,
}

struct Object {
    storage: Storage,
    size: i128,
    alive: bool,
    read_only: bool,
    /// Sparse, so that a huge array costs nothing.
    written: FxHashMap<u64, Byte>,
    unwritten: Byte,
    /// Chosen when the program first looks at it.
    address: Option<i128>,
}

pub(super) struct Memory {
    objects: Vec<Object>,
    /// The objects that have an address, in its order.
    placed: Vec<(Range<i128>, ObjectId)>,
    /// The unsigned type as wide as a pointer.
    pub word: Integer,
}

impl Memory {
    pub fn new(pointer_bytes: u8) -> Memory {
        Memory {
            objects: Vec::new(),
            placed: Vec::new(),
            word: Integer { bits: 8 * pointer_bytes, signed: false },
        }
    }

    pub fn saw_addresses(&self) -> bool {
        !self.placed.is_empty()
    }

    pub fn create(&mut self, storage: Storage, size: i128, content: Byte) -> Pointer {
        let written = FxHashMap::default();
        let object = Object {
            storage,
            size,
            alive: true,
            read_only: false,
            written,
            unwritten: content,
            address: None,
        };
        self.objects.push(object);
        Pointer { object: Some(ObjectId(self.objects.len() - 1)), offset: 0 }
    }

    fn object(&mut self, pointer: Pointer) -> Running<&mut Object> {
        Ok(&mut self.objects[pointer.object.ok_or(Undefined::NoObject)?.0])
    }

    pub fn protect(&mut self, pointer: Pointer) -> Running<()> {
        self.object(pointer)?.read_only = true;
        Ok(())
    }

    /// Makes the whole content indeterminate.
    pub fn forget(&mut self, pointer: Pointer, size: i128) -> Running<()> {
        let object = self.object(pointer)?;
        (object.size, object.written, object.unwritten) =
            (size, FxHashMap::default(), Byte::UNKNOWN);
        Ok(())
    }

    pub fn destroy(&mut self, pointer: Pointer) -> Running<()> {
        let object = self.object(pointer)?;
        (object.alive, object.written) = (false, FxHashMap::default());
        Ok(())
    }

    /// The size of what `free` may take.
    pub fn allocated(&mut self, pointer: Pointer) -> Running<i128> {
        let object = self.object(pointer).map_err(|_| Undefined::InvalidFree)?;
        require(
            object.storage == Storage::Heap && object.alive && pointer.offset == 0,
            Undefined::InvalidFree,
        )?;
        Ok(object.size)
    }

    fn accessed(&mut self, pointer: Pointer, count: i128) -> Running<&mut Object> {
        let object = self.object(pointer)?;
        require(object.alive, Undefined::Dead)?;
        require(
            pointer.offset >= 0 && pointer.offset + count <= object.size,
            Undefined::OutOfBounds,
        )?;
        Ok(object)
    }

    pub fn check(&mut self, pointer: Pointer, count: i128) -> Running<()> {
        self.accessed(pointer, count).map(|_| ())
    }

    pub fn read(&mut self, pointer: Pointer, count: i128) -> Running<Vec<Byte>> {
        let object = self.accessed(pointer, count)?;
        let offsets = pointer.offset as u64..(pointer.offset + count) as u64;
        Ok(offsets
            .map(|offset| *object.written.get(&offset).unwrap_or(&object.unwritten))
            .collect())
    }

    pub fn write(&mut self, pointer: Pointer, bytes: &[Byte]) -> Running<()> {
        let object = self.accessed(pointer, bytes.len() as i128)?;
        require(!object.read_only, Undefined::ReadOnly)?;
        object.written.extend((pointer.offset as u64..).zip(bytes.iter().copied()));
        Ok(())
    }

    pub fn load(&mut self, pointer: Pointer, part: Part) -> Running<Datum> {
        let bytes = self.read(pointer, span(part))?;
        if let (Scalar::Pointer, Some(&Byte::OfPointer(whole, _))) = (part.ty, bytes.first())
            && (0..).zip(&bytes).all(|(index, &byte)| byte == Byte::OfPointer(whole, index))
        {
            return Ok(Datum::Pointer(whole));
        }
        let ty = match part.ty {
            Scalar::Integer(ty) => ty,
            Scalar::Pointer => self.word,
            Scalar::Opaque => return Ok(Datum::Unknown),
        };
        let (value, known) = self.bits(&bytes)?;
        if known & mask(part) != mask(part) {
            return Ok(Datum::Unknown);
        }
        let value = (value & mask(part)) >> part.skipped;
        require(value >> ty.bits == 0, Undefined::InvalidValue)?;
        let value = Integer { bits: part.bits as u8, ..ty }.wrap(value);
        Ok(if part.ty == Scalar::Pointer {
            Datum::Pointer(self.pointer_at(value))
        } else {
            Datum::Integer(value)
        })
    }

    pub fn store(&mut self, pointer: Pointer, part: Part, datum: Datum) -> Running<()> {
        let count = span(part);
        let (value, known) = match datum {
            _ if part.ty == Scalar::Opaque => {
                return self.write(pointer, &vec![Byte::UNKNOWN; count as usize]);
            }
            Datum::Pointer(whole @ Pointer { object: Some(_), .. }) => {
                let bytes: Vec<_> =
                    (0..count as u8).map(|index| Byte::OfPointer(whole, index)).collect();
                return self.write(pointer, &bytes);
            }
            Datum::Pointer(Pointer { offset: value, .. }) | Datum::Integer(value) => {
                (value, mask(part))
            }
            Datum::Unknown => (0, 0),
        };
        let (mut old_value, mut old_known) = (0, 0);
        if i128::from(part.bits) < 8 * count {
            let old = self.read(pointer, count)?;
            (old_value, old_known) = self.bits(&old)?;
        }
        let value = (old_value & !mask(part)) | ((value << part.skipped) & mask(part));
        let known = (old_known & !mask(part)) | known;
        let byte = |index| Byte::Bits {
            value: (value >> (8 * index)) as u8,
            known: (known >> (8 * index)) as u8,
        };
        self.write(pointer, &(0..count).map(byte).collect::<Vec<_>>())
    }

    /// The little-endian value of some bytes, and the mask of its known bits.
    fn bits(&mut self, bytes: &[Byte]) -> Running<(i128, i128)> {
        bytes.iter().rev().try_fold((0, 0), |(high, high_known), &byte| {
            let (value, known) = match byte {
                Byte::Bits { value, known } => (value, known),
                Byte::OfPointer(pointer, index) => {
                    ((self.address(pointer)? >> (8 * index)) as u8, u8::MAX)
                }
            };
            Ok((high << 8 | i128::from(value), high_known << 8 | i128::from(known)))
        })
    }

    /// A byte that must be known.
    pub fn character(&mut self, pointer: Pointer) -> Running<u8> {
        Ok(self
            .load(pointer, Part { ty: Scalar::Integer(Integer::BYTE), skipped: 0, bits: 8 })?
            .integer()? as u8)
    }

    /// The bytes before the first 0, but no more than `limit`.
    pub fn string(&mut self, pointer: Pointer, limit: i128) -> Running<Vec<u8>> {
        let mut bytes = Vec::new();
        for index in 0..limit {
            match self.character(pointer.plus(index))? {
                0 => break,
                byte => bytes.push(byte),
            }
        }
        Ok(bytes)
    }

    pub fn address(&mut self, pointer: Pointer) -> Running<i128> {
        let Some(id) = pointer.object else { return Ok(pointer.offset) };
        let object = &mut self.objects[id.0];
        let start = *object.address.get_or_insert_with(|| {
            let start = self
                .placed
                .last()
                .map_or(FIRST_ADDRESS, |(last, _)| (last.end / ALIGNMENT + 1) * ALIGNMENT);
            // The address just past the end is the object's too.
            self.placed.push((start..start + object.size + 1, id));
            start
        });
        require(self.word.contains(start + object.size), Ending::Undecided)?;
        Ok(start + pointer.offset)
    }

    pub fn pointer_at(&self, address: i128) -> Pointer {
        let address = self.word.wrap(address);
        match self.placed.get(self.placed.partition_point(|(range, _)| range.end <= address)) {
            Some((range, id)) if range.contains(&address) => {
                Pointer { object: Some(*id), offset: address - range.start }
            }
            _ => Pointer { object: None, offset: address },
        }
    }

    pub fn moved(&self, pointer: Pointer, bytes: i128) -> Running<Pointer> {
        let Some(id) = pointer.object else {
            return Ok(Pointer { object: None, offset: self.word.wrap(pointer.offset + bytes) });
        };
        let offset = pointer.offset.saturating_add(bytes);
        require((0..=self.objects[id.0].size).contains(&offset), Undefined::StrayPointer)?;
        Ok(Pointer { offset, ..pointer })
    }

    /// `None` if it depends on where the objects are.
    pub fn compare(
        &self,
        comparison: Comparison,
        left: Pointer,
        right: Pointer,
    ) -> Running<Option<bool>> {
        if left.object == right.object {
            return Ok(Some(comparison.accepts(left.offset.cmp(&right.offset))));
        }
        require(
            matches!(comparison, Comparison::Equal | Comparison::Different),
            Undefined::UnrelatedPointers,
        )?;
        let may_meet = left.object.zip(right.object).is_some_and(|(first, second)| {
            let (first, second) = (&self.objects[first.0], &self.objects[second.0]);
            let follows = |end: Pointer, object: &Object, start: Pointer| {
                end.offset == object.size && start.offset == 0
            };
            (first.storage == Storage::Literal && second.storage == Storage::Literal)
                || (first.storage == second.storage && !(first.alive && second.alive))
                || follows(left, first, right)
                || follows(right, second, left)
        });
        Ok((!may_meet).then_some(comparison == Comparison::Different))
    }
}

/// The bytes that a part touches.
fn span(part: Part) -> i128 {
    i128::from((u32::from(part.skipped) + part.bits).div_ceil(8))
}

fn mask(part: Part) -> i128 {
    ((1 << part.bits) - 1) << part.skipped
}
