//! What the arena keeps about a type, beside its kind.

use rustc_hash::FxHashMap;

use super::{RecordId, Type};
use crate::c::source::Symbol;

#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    /// In bytes.
    pub size: u64,
    /// As a member of a structure.
    pub alignment: u64,
    /// As a variable.
    pub preferred: u64,
    /// The bits that are no padding. All of a union's count.
    pub value_bits: u64,
    /// Of some member, at any depth.
    pub has_volatile: bool,
    pub has_constant: bool,
}

impl Layout {
    pub(super) fn scalar(size: u64, alignment: u64, preferred: u64) -> Layout {
        let value_bits = 8 * size;
        Layout { size, alignment, preferred, value_bits, has_volatile: false, has_constant: false }
    }

    pub(super) fn repeated(self, count: u64) -> Layout {
        Layout { size: self.size * count, value_bits: self.value_bits * count, ..self }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Record {
    pub tag: Option<Symbol>,
    pub union: bool,
    /// As a parameter, the union takes an argument of any member's type.
    pub transparent: bool,
    /// Without the bit-fields that have no name.
    pub members: Vec<Member>,
    /// Where each name is declared, also in anonymous members. These hand theirs to the outermost.
    pub(super) names: FxHashMap<Symbol, (RecordId, usize)>,
    /// The record that has this one as an anonymous member, and that member's number.
    pub(super) outer: Option<(RecordId, usize)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    /// `None` for an anonymous structure or union.
    pub name: Option<Symbol>,
    pub ty: Type,
    /// In bits.
    pub offset: u64,
    /// Of a bit-field.
    pub width: Option<u8>,
    pub alignment: u64,
}

#[derive(Debug)]
pub(crate) struct Enumeration {
    pub tag: Option<Symbol>,
    pub(super) underlying: Type,
}
