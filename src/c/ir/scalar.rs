//! The types of registers.

/// An integer type of 1 to 64 bits. `_Bool` is one unsigned bit, and a bit-field has its own width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Integer {
    pub bits: u8,
    pub signed: bool,
}

impl Integer {
    pub const BOOL: Integer = Integer { bits: 1, signed: false };
    pub const BYTE: Integer = Integer { bits: 8, signed: false };
    pub const INT: Integer = Integer { bits: 32, signed: true };

    pub fn min(self) -> i128 {
        if self.signed { -(1 << (self.bits - 1)) } else { 0 }
    }

    pub fn max(self) -> i128 {
        self.min() + (1 << self.bits) - 1
    }

    pub fn contains(self, value: i128) -> bool {
        (self.min()..=self.max()).contains(&value)
    }

    /// The value of this type that has the same low bits.
    pub fn wrap(self, value: i128) -> i128 {
        value.wrapping_sub(self.min()).rem_euclid(1 << self.bits) + self.min()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Scalar {
    Integer(Integer),
    /// To an object or a function.
    Pointer,
    /// Floating point, `__int128`, complex numbers and vectors: no value of these is modelled.
    Opaque,
}

/// A scalar in memory, relative to an address. Memory is little-endian.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Part {
    pub ty: Scalar,
    /// The bits before it in its first byte: below 8, and 0 unless it is a bit-field.
    pub skipped: u8,
    /// The bits that it takes up: 8 for a `_Bool` that is no bit-field.
    pub bits: u32,
}
