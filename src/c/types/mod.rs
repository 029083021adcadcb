//! C's types (C17 6.2.5), with the sizes and the layout that gcc gives them on x86.
//!
//! Types live in an arena, and each knows its size when it is made, so no question about a type
//! needs recursion.

mod arithmetic;
mod compatibility;
mod layout;
mod record;
mod spelling;

use rustc_hash::FxHashMap;

pub(crate) use super::parse::Qualifiers;
use crate::c::ir::{Integer, Scalar, index};
use crate::program::DataModel;
pub(crate) use arithmetic::{Floating, Rank};
use layout::Layout;
pub(crate) use record::{Enumeration, Field, Packing, Record};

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
    aligned: Option<u8>,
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

#[derive(Debug)]
struct Entry {
    kind: Kind,
    /// `None` while the type is incomplete, and for a function or an array of variable length.
    layout: Option<Layout>,
    variably_modified: bool,
}

#[derive(Debug)]
pub(crate) struct Types {
    model: DataModel,
    entries: Vec<Entry>,
    ids: FxHashMap<Kind, TypeId>,
    records: Vec<Record>,
    enumerations: Vec<Enumeration>,
    signatures: Vec<Signature>,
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

    const fn plain(id: TypeId) -> Type {
        Type { id, qualifiers: NO_QUALIFIERS, aligned: None }
    }

    /// [`Types::new`] makes these in this order.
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

impl Types {
    pub fn new(model: DataModel) -> Types {
        let mut types = Types {
            model,
            entries: Vec::new(),
            ids: FxHashMap::default(),
            records: Vec::new(),
            enumerations: Vec::new(),
            signatures: Vec::new(),
        };
        types.make(Kind::Void);
        types.make(Kind::Char);
        for rank in Rank::ALL {
            types.make(Kind::Integer { rank, signed: false });
            types.make(Kind::Integer { rank, signed: true });
        }
        types
    }

    /// Arrays come from [`Types::array`].
    pub fn make(&mut self, kind: Kind) -> Type {
        if let Some(&id) = self.ids.get(&kind) {
            return Type::plain(id);
        }
        let variably_modified = match kind {
            Kind::Array(_, Length::Variable(_)) => true,
            Kind::Array(inner, _) | Kind::Pointer(inner) => self.is_variably_modified(inner),
            Kind::Function(id) => self.is_variably_modified(self.signatures[id.index()].result),
            _ => false,
        };
        let id = TypeId::new(self.entries.len());
        self.entries.push(Entry { kind, layout: self.layout_of(kind), variably_modified });
        self.ids.insert(kind, id);
        Type::plain(id)
    }

    pub fn pointer(&mut self, target: Type) -> Type {
        self.make(Kind::Pointer(target))
    }

    /// `None` if it is too large.
    pub fn array(&mut self, element: Type, length: Length) -> Option<Type> {
        if let (Length::Fixed(length), Some(size)) = (length, self.size(element)) {
            size.checked_mul(length).filter(|&size| size.max(length) <= self.largest_size())?;
        }
        Some(self.make(Kind::Array(element.unqualified(), length)).qualified(element.qualifiers))
    }

    pub fn function(&mut self, signature: Signature) -> Type {
        self.signatures.push(signature);
        self.make(Kind::Function(SignatureId::new(self.signatures.len() - 1)))
    }

    pub fn is_lp64(&self) -> bool {
        self.model == DataModel::Lp64
    }

    pub fn kind(&self, ty: Type) -> Kind {
        self.entries[ty.id.index()].kind
    }

    /// What a pointer points to.
    pub fn target(&self, ty: Type) -> Option<Type> {
        match self.kind(ty) {
            Kind::Pointer(target) => Some(target),
            _ => None,
        }
    }

    /// Of an array.
    pub fn element(&self, ty: Type) -> Option<(Type, Length)> {
        match self.kind(ty) {
            Kind::Array(element, length) => Some((element.qualified(ty.qualifiers), length)),
            _ => None,
        }
    }

    pub fn signature(&self, ty: Type) -> Option<&Signature> {
        match self.kind(ty) {
            Kind::Function(id) => Some(&self.signatures[id.index()]),
            _ => None,
        }
    }

    pub fn is_function(&self, ty: Type) -> bool {
        matches!(self.kind(ty), Kind::Function(_))
    }

    pub fn is_pointer(&self, ty: Type) -> bool {
        matches!(self.kind(ty), Kind::Pointer(_))
    }

    pub fn is_vector(&self, ty: Type) -> bool {
        matches!(self.kind(ty), Kind::Vector(..))
    }

    pub fn is_scalar(&self, ty: Type) -> bool {
        self.is_arithmetic(ty) || self.is_pointer(ty)
    }

    /// An array, a structure or a union.
    pub fn is_aggregate(&self, ty: Type) -> bool {
        matches!(self.kind(ty), Kind::Array(..) | Kind::Record(_))
    }

    pub fn is_variably_modified(&self, ty: Type) -> bool {
        self.entries[ty.id.index()].variably_modified
    }

    /// The variable that holds the size of an array of variable length.
    pub fn variable_size(&self, ty: Type) -> Option<u32> {
        match self.kind(ty) {
            Kind::Array(_, Length::Variable(variable)) => Some(variable),
            _ => None,
        }
    }

    pub fn is_complete(&self, ty: Type) -> bool {
        self.size(ty).is_some() || self.variable_size(ty).is_some()
    }

    /// How a register holds a value of the type. That of an aggregate is its address.
    pub fn scalar(&self, ty: Type) -> Scalar {
        match self.kind(ty) {
            Kind::Pointer(_) | Kind::Array(..) | Kind::Record(_) | Kind::Function(_) => {
                Scalar::Pointer
            }
            _ => self.integer(ty).map_or(Scalar::Opaque, Scalar::Integer),
        }
    }
}
