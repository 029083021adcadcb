//! What a type is made of.

use super::Qualifiers;
use crate::c::ir::{Integer, index};

index!(
    /// A type without its qualifiers.
    TypeId
);
index!(RecordId);
index!(EnumerationId);
index!(SignatureId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Type {
    pub id: TypeId,
    /// Those of an array are those of its elements.
    pub qualifiers: Qualifiers,
    /// The logarithm of the alignment that an attribute gave to a typedef.
    pub(super) aligned: Option<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Void,
    /// Plain `char`, which is signed.
    Char,
    Integer {
        rank: Rank,
        signed: bool,
    },
    /// The type that gcc gives to a bit-field whose width is that of no other type.
    Bits(Integer),
    Enumeration(EnumerationId),
    Floating(Floating),
    Complex(Type),
    /// With the number of elements.
    Vector(Type, u64),
    Pointer(Type),
    Array(Type, Length),
    Record(RecordId),
    Function(SignatureId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Rank {
    Bool,
    Char,
    Short,
    Int,
    Long,
    LongLong,
    Int128,
}

impl Rank {
    pub(super) const ALL: [Rank; 7] =
        [Rank::Bool, Rank::Char, Rank::Short, Rank::Int, Rank::Long, Rank::LongLong, Rank::Int128];
}

/// Of two operands, the later type in this list wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Floating {
    Float16,
    Float,
    Float32,
    Float32x,
    Double,
    Float64,
    Float64x,
    LongDouble,
    Float128,
    Decimal32,
    Decimal64,
    Decimal128,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Length {
    Unknown,
    Fixed(u64),
    /// The length or the element's size is not constant. This numbers the variable that holds the
    /// size of the whole array, in bytes.
    Variable(u32),
}

#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub result: Type,
    /// Adjusted and without qualifiers. `None` without a prototype.
    pub parameters: Option<Vec<Type>>,
    pub variadic: bool,
}

const NO_QUALIFIERS: Qualifiers =
    Qualifiers { constant: false, volatile: false, restrict: false, atomic: false };

impl Type {
    pub const VOID: Type = Type::plain(TypeId(0));
    pub const CHAR: Type = Type::plain(TypeId(1));
    pub const BOOL: Type = Type::integer(Rank::Bool, false);
    pub const INT: Type = Type::integer(Rank::Int, true);
    pub const UNSIGNED: Type = Type::integer(Rank::Int, false);
    pub const LONG: Type = Type::integer(Rank::Long, true);

    pub(super) const fn plain(id: TypeId) -> Type {
        Type { id, qualifiers: NO_QUALIFIERS, aligned: None }
    }

    /// `Types::new` makes these in this order.
    pub const fn integer(rank: Rank, signed: bool) -> Type {
        Type::plain(TypeId(2 + 2 * rank as u32 + signed as u32))
    }

    pub fn unqualified(self) -> Type {
        Type { qualifiers: NO_QUALIFIERS, ..self }
    }

    pub fn qualified(mut self, more: Qualifiers) -> Type {
        self.qualifiers.constant |= more.constant;
        self.qualifiers.volatile |= more.volatile;
        self.qualifiers.restrict |= more.restrict;
        self.qualifiers.atomic |= more.atomic;
        self
    }

    pub fn volatile(mut self) -> Type {
        self.qualifiers.volatile = true;
        self
    }

    pub fn constant(mut self) -> Type {
        self.qualifiers.constant = true;
        self
    }

    /// The alignment is a power of two.
    pub fn aligned_to(self, bytes: u64) -> Type {
        Type { aligned: Some(bytes.trailing_zeros() as u8), ..self }
    }

    /// Something outside the program's own steps may change such an object.
    pub fn is_volatile(self) -> bool {
        self.qualifiers.volatile || self.qualifiers.atomic
    }

    pub fn is_void(self) -> bool {
        self.id == Type::VOID.id
    }
}
