//! Types as messages show them.

use super::{Floating, Kind, Length, Rank, Type, Types};
use crate::c::source::{Symbol, Symbols};

/// A message has no room for more pointers, arrays and functions than this.
const SHOWN_DERIVATIONS: usize = 8;

impl Types {
    /// Without qualifiers and parameters.
    pub fn spell(&self, mut ty: Type, symbols: &Symbols) -> String {
        let (mut declarator, mut depth) = (String::new(), 0);
        while let Some(inner) = self.derived_from(ty) {
            if depth < SHOWN_DERIVATIONS {
                if declarator.starts_with('*') && !self.is_pointer(ty) {
                    declarator = format!("({declarator})");
                }
                match self.kind(ty) {
                    Kind::Pointer(_) => declarator.insert(0, '*'),
                    Kind::Array(_, Length::Fixed(length)) => declarator += &format!("[{length}]"),
                    Kind::Array(..) => declarator += "[]",
                    _ => declarator += "()",
                }
            } else if depth == SHOWN_DERIVATIONS {
                declarator += "...";
            }
            (ty, depth) = (inner, depth + 1);
        }
        let base = match self.kind(ty) {
            Kind::Complex(part) => format!("_Complex {}", self.spell_base(part, symbols)),
            Kind::Vector(part, count) => {
                format!("vector({count}) {}", self.spell_base(part, symbols))
            }
            _ => self.spell_base(ty, symbols),
        };
        if declarator.is_empty() { base } else { format!("{base} {declarator}") }
    }

    fn spell_base(&self, ty: Type, symbols: &Symbols) -> String {
        let tagged = |keyword, tag: Option<Symbol>| {
            format!("{keyword} {}", tag.map_or("<anonymous>", |tag| symbols.text(tag)))
        };
        let sign = |signed| if signed { "" } else { "unsigned " };
        match self.kind(ty) {
            Kind::Char => "char".into(),
            Kind::Integer { rank, signed } => match rank {
                Rank::Bool => "_Bool".into(),
                Rank::Char if signed => "signed char".into(),
                Rank::Char => "unsigned char".into(),
                Rank::Short => format!("{}short", sign(signed)),
                Rank::Int => format!("{}int", sign(signed)),
                Rank::Long => format!("{}long", sign(signed)),
                Rank::LongLong => format!("{}long long", sign(signed)),
                Rank::Int128 => format!("{}__int128", sign(signed)),
            },
            Kind::Bits(field) => format!("{}int:{}", sign(field.signed), field.bits),
            Kind::Floating(Floating::Float) => "float".into(),
            Kind::Floating(Floating::Double) => "double".into(),
            Kind::Floating(Floating::LongDouble) => "long double".into(),
            Kind::Floating(other) => format!("_{other:?}"),
            Kind::Enumeration(id) => tagged("enum", self.enumerations[id.index()].tag),
            Kind::Record(id) => {
                let record = &self.records[id.index()];
                tagged(if record.union { "union" } else { "struct" }, record.tag)
            }
            _ => "void".into(),
        }
    }
}
