//! The arithmetic types, and the conversions that operators apply to them (C17 6.3.1).

use super::{Floating, Kind, Rank, Type, Types};
use crate::c::ir::Integer;

impl Types {
    pub(super) fn width_of(&self, rank: Rank) -> u8 {
        match rank {
            Rank::Bool => 1,
            Rank::Char => 8,
            Rank::Short => 16,
            Rank::Int => 32,
            Rank::Long if !self.is_lp64() => 32,
            Rank::Long | Rank::LongLong => 64,
            Rank::Int128 => 128,
        }
    }

    /// The width of an integer type, and whether it is signed.
    pub fn width(&self, ty: Type) -> Option<(u8, bool)> {
        match self.kind(self.underlying(ty)) {
            Kind::Char => Some((8, true)),
            Kind::Integer { rank, signed } => Some((self.width_of(rank), signed)),
            Kind::Bits(Integer { bits, signed }) => Some((bits, signed)),
            _ => None,
        }
    }

    /// `None` also for `__int128`, whose values are not modelled.
    pub fn integer(&self, ty: Type) -> Option<Integer> {
        self.width(ty)
            .filter(|&(bits, _)| bits <= 64)
            .map(|(bits, signed)| Integer { bits, signed })
    }

    pub fn is_integer(&self, ty: Type) -> bool {
        self.width(ty).is_some()
    }

    pub fn is_arithmetic(&self, ty: Type) -> bool {
        self.is_integer(ty) || matches!(self.kind(ty), Kind::Floating(_) | Kind::Complex(_))
    }

    /// Whether the value is one of the integer type's.
    pub fn holds(&self, ty: Type, value: i128) -> bool {
        match self.integer(ty) {
            Some(integer) => integer.contains(value),
            None => self.width(ty).is_some_and(|(_, signed)| signed || value >= 0),
        }
    }

    /// The type of the lowest rank with this width.
    pub fn of_width(&self, bits: u8, signed: bool) -> Option<Type> {
        let rank = Rank::ALL[1..].iter().find(|&&rank| self.width_of(rank) == bits)?;
        Some(Type::integer(*rank, signed))
    }

    pub fn size_t(&self) -> Type {
        Type::integer(if self.is_lp64() { Rank::Long } else { Rank::Int }, false)
    }

    pub fn ptrdiff_t(&self) -> Type {
        Type::integer(if self.is_lp64() { Rank::Long } else { Rank::Int }, true)
    }

    pub fn wchar_t(&self) -> Type {
        if self.is_lp64() { Type::INT } else { Type::LONG }
    }

    /// The type of a bit-field that is declared with this integer type. As in gcc, one that is
    /// wider than `int` computes in its own width.
    pub fn bit_field(&mut self, declared: Type, bits: u8) -> Type {
        match self.width(declared) {
            Some((width, signed)) if width != bits && bits <= 64 => {
                let standard = self.of_width(bits, signed);
                let ty =
                    standard.unwrap_or_else(|| self.make(Kind::Bits(Integer { bits, signed })));
                ty.qualified(declared.qualifiers)
            }
            _ => declared,
        }
    }

    /// The integer promotions. Other types stay as they are.
    pub fn promoted(&self, ty: Type) -> Type {
        match self.width(ty) {
            Some((..32, _)) => Type::INT,
            _ => self.underlying(ty).unqualified(),
        }
    }

    /// The default argument promotions.
    pub fn promoted_argument(&mut self, ty: Type) -> Type {
        match self.kind(ty) {
            Kind::Floating(Floating::Float) => self.make(Kind::Floating(Floating::Double)),
            Kind::Bits(Integer { bits: 33.., signed }) => Type::integer(Rank::LongLong, signed),
            _ => self.promoted(ty),
        }
    }

    /// The usual arithmetic conversions.
    pub fn common(&mut self, left: Type, right: Type) -> Type {
        let parts = [left, right].map(|ty| match self.kind(ty) {
            Kind::Complex(part) => part,
            _ => ty.unqualified(),
        });
        let real = match parts.map(|ty| self.kind(ty)) {
            [Kind::Floating(a), Kind::Floating(b)] => parts[usize::from(b > a)],
            [Kind::Floating(_), _] => parts[0],
            [_, Kind::Floating(_)] => parts[1],
            _ => self.common_integer(self.promoted(parts[0]), self.promoted(parts[1])),
        };
        let complex = [left, right].iter().any(|&ty| matches!(self.kind(ty), Kind::Complex(_)));
        if complex { self.make(Kind::Complex(real)) } else { real }
    }

    /// The wider type wins. At equal widths the higher rank does, unsigned if either type is.
    fn common_integer(&self, left: Type, right: Type) -> Type {
        let [a, b] = [left, right].map(|ty| self.width(ty).unwrap_or_default());
        match (self.kind(left), self.kind(right)) {
            _ if a.0 != b.0 => [left, right][usize::from(b.0 > a.0)],
            (Kind::Integer { rank: first, .. }, Kind::Integer { rank: second, .. }) => {
                Type::integer(first.max(second), a.1 && b.1)
            }
            _ => [left, right][usize::from(a.1)],
        }
    }
}
