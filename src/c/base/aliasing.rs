//! Which accesses C's rules on types keep apart (C17 6.5p7).

use super::ids::Global;
use crate::c::ir::{Access, Integer, Lvalue, Scalar};

/// What the spelling and the type of an access say about its object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::c) struct Class {
    lvalue: Lvalue,
    /// Without its sign.
    ty: Scalar,
}

/// A store, as a caller sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::c) struct Write {
    /// `None` through a pointer.
    pub global: Option<Global>,
    pub class: Class,
}

impl Class {
    pub const BYTES: Class = Class { lvalue: Lvalue::Bytes, ty: Scalar::Opaque };

    pub fn of(access: &Access) -> Class {
        let ty = match access.part.ty {
            Scalar::Integer(ty) => Scalar::Integer(Integer { signed: false, ..ty }),
            ty => ty,
        };
        match (access.lvalue, ty) {
            (Lvalue::Bytes, _)
            | (Lvalue::Typed | Lvalue::InUnion, Scalar::Integer(Integer::BYTE)) => Class::BYTES,
            // Vectors stand for memory of any type.
            (Lvalue::Typed, Scalar::Opaque) if access.part.bits > 64 => Class::BYTES,
            (lvalue, ty) => Class { lvalue, ty },
        }
    }

    pub fn is_member(self) -> bool {
        matches!(self.lvalue, Lvalue::Member(_))
    }

    pub fn may_alias(self, other: Class) -> bool {
        match (self.lvalue, other.lvalue) {
            (Lvalue::Bytes, _) | (_, Lvalue::Bytes) | (Lvalue::InUnion, Lvalue::InUnion) => true,
            // Structures that start alike stand in for each other, with the same names.
            (Lvalue::Member(own), Lvalue::Member(others)) => own == others,
            _ => self.ty == other.ty,
        }
    }
}
