//! C's types (C17 6.2.5), with the sizes and the layout that gcc gives them on x86.
//!
//! Types live in an arena, and each knows its size when it is made, so no question about a type
//! needs recursion.

mod arithmetic;
mod compatibility;
mod entries;
mod kind;
mod layout;
mod record;
mod spelling;

use rustc_hash::FxHashMap;

pub(crate) use super::parse::Qualifiers;
use crate::c::ir::Scalar;
use crate::program::DataModel;
use entries::Layout;
pub(crate) use entries::{Enumeration, Record};
pub(crate) use kind::{
    EnumerationId, Floating, Kind, Length, Rank, RecordId, Signature, SignatureId, Type, TypeId,
};
pub(crate) use record::{Field, Packing};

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
