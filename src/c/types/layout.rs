//! Sizes and alignments, by the System V ABIs for x86-64 and i386.

use super::entries::Layout;
use super::{Floating, Kind, Length, Type, Types};

impl Types {
    /// gcc allows `PTRDIFF_MAX` bytes. The lower limit lets us count in bits.
    pub fn largest_size(&self) -> u64 {
        if self.is_lp64() { 1 << 60 } else { i32::MAX as u64 }
    }

    pub(super) fn word_size(&self) -> u64 {
        if self.is_lp64() { 8 } else { 4 }
    }

    pub(super) fn layout_of(&self, kind: Kind) -> Option<Layout> {
        let word = self.word_size();
        let natural = |size| Layout::scalar(size, size, size);
        // i386 aligns `long long` and `double` to 4 bytes in a structure.
        let relaxed = |size| Layout::scalar(size, if size == 8 { word } else { size }, size);
        let integer = |bits: u8| relaxed(u64::from(bits).div_ceil(8).next_power_of_two());
        Some(match kind {
            Kind::Char => natural(1),
            Kind::Integer { rank, .. } => integer(self.width_of(rank)),
            Kind::Bits(field) => integer(field.bits),
            Kind::Pointer(_) => natural(word),
            Kind::Floating(floating) => match floating {
                Floating::Float16 => natural(2),
                Floating::Float | Floating::Float32 | Floating::Decimal32 => natural(4),
                Floating::Double | Floating::Float64 | Floating::Float32x => relaxed(8),
                Floating::Decimal64 => natural(8),
                Floating::LongDouble | Floating::Float64x if word == 4 => Layout::scalar(12, 4, 4),
                Floating::LongDouble | Floating::Float64x => natural(16),
                Floating::Float128 | Floating::Decimal128 => natural(16),
            },
            Kind::Complex(part) => self.layout(part)?.repeated(2),
            Kind::Vector(element, count) if self.is_integer(element) => {
                relaxed(self.size(element)? * count)
            }
            Kind::Vector(element, count) => natural(self.size(element)? * count),
            Kind::Array(element, Length::Fixed(length)) => self.layout(element)?.repeated(length),
            Kind::Array(..) | Kind::Void | Kind::Function(_) => return None,
            // These get theirs when they are completed.
            Kind::Record(_) | Kind::Enumeration(_) => return None,
        })
    }

    pub(super) fn layout(&self, ty: Type) -> Option<Layout> {
        let entry = &self.entries[ty.id.index()];
        let mut layout = entry.layout?;
        let is_array = matches!(entry.kind, Kind::Array(..));
        if ty.qualifiers.atomic {
            if !is_array && matches!(layout.size, 1 | 2 | 4 | 8 | 16) {
                layout.preferred = layout.preferred.max(layout.size);
            }
            layout.alignment = layout.preferred;
        }
        if let Some(logarithm) = ty.aligned {
            (layout.alignment, layout.preferred) = (1 << logarithm, 1 << logarithm);
        }
        Some(layout)
    }

    /// Also for an array without a constant length, which then counts as empty.
    pub(super) fn layout_or_empty(&self, mut ty: Type) -> Layout {
        if let Some(layout) = self.layout(ty) {
            return layout;
        }
        while let (None, Kind::Array(element, _)) = (self.layout(ty), self.kind(ty)) {
            ty = element;
        }
        self.layout(ty).unwrap_or(Layout::scalar(1, 1, 1)).repeated(0)
    }

    /// In bytes. `None` unless the type is complete and its size constant.
    pub fn size(&self, ty: Type) -> Option<u64> {
        self.entries[ty.id.index()].layout.map(|layout| layout.size)
    }

    /// What `_Alignof` gives. Only an attribute raises that above 16 bytes.
    pub fn least_alignment(&self, ty: Type) -> u64 {
        let natural_vector = ty.aligned.is_none() && self.is_vector(ty);
        if natural_vector { self.alignment(ty).min(16) } else { self.alignment(ty) }
    }

    /// As a member of a structure.
    pub fn alignment(&self, ty: Type) -> u64 {
        self.layout_or_empty(ty).alignment
    }

    /// What `__alignof__` gives.
    pub fn preferred_alignment(&self, ty: Type) -> u64 {
        self.layout_or_empty(ty).preferred
    }

    /// The number of bits that are no padding.
    pub fn value_bits(&self, ty: Type) -> u64 {
        self.layout_or_empty(ty).value_bits
    }

    /// The type or a member of it is volatile.
    pub fn has_volatile(&self, ty: Type) -> bool {
        ty.is_volatile() || self.layout_or_empty(ty).has_volatile
    }

    /// The type or a member of it is `const`.
    pub fn has_constant(&self, ty: Type) -> bool {
        ty.qualifiers.constant || self.layout_or_empty(ty).has_constant
    }
}
