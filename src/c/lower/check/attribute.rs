//! The attributes and pragmas that change what a program means. The others are ignored.

use super::names::Binding;
use super::{Checked, Checker, fault};
use crate::c::lower::typed::Traits;
use crate::c::parse::{Attribute, ExpressionKind, Name};
use crate::c::source::Position;
use crate::c::types::{Floating, Kind, Type};

/// What `aligned` means without an argument.
const BIGGEST_ALIGNMENT: u64 = 16;
/// gcc's limit for an alignment, in bytes.
const LARGEST_ALIGNMENT: i128 = 1 << 28;

const STORAGE_ORDER: &str = "a structure in big-endian storage order";
const MICROSOFT_LAYOUT: &str = "a structure with Microsoft's layout";

#[derive(Clone, Debug, Default)]
pub(super) struct Attributes {
    pub packed: bool,
    pub aligned: Option<u64>,
    pub mode: Option<Name>,
    pub vector_size: Option<(u64, Position)>,
    pub transparent: bool,
    pub gnu_inline: bool,
    pub cleanup: Option<Name>,
    in_section: bool,
    lists_constructors: bool,
    lists_destructors: bool,
    always_inline: bool,
    weak: bool,
    pub never_returns: bool,
    returns_twice: bool,
    constructor: bool,
    destructor: bool,
    indirect: bool,
    alias: Option<String>,
}

impl Attributes {
    pub fn add_to(&self, traits: &mut Traits) {
        traits.weak |= self.weak;
        traits.never_returns |= self.never_returns;
        traits.returns_twice |= self.returns_twice;
        traits.constructor |= self.constructor;
        traits.destructor |= self.destructor;
        traits.in_section |= self.in_section;
        traits.lists_constructors |= self.lists_constructors;
        traits.lists_destructors |= self.lists_destructors;
        traits.always_inline |= self.always_inline;
        traits.indirect |= self.indirect;
        traits.alignment = traits.alignment.max(self.aligned);
        traits.alias = traits.alias.take().or_else(|| self.alias.clone());
    }

    /// What `copy` takes from a function.
    fn copy(&mut self, traits: &Traits) {
        self.never_returns |= traits.never_returns;
        self.returns_twice |= traits.returns_twice;
        self.constructor |= traits.constructor;
        self.destructor |= traits.destructor;
        self.aligned = self.aligned.max(traits.alignment);
    }
}

impl Checker<'_> {
    pub(super) async fn attributes(
        &mut self,
        list: &[Attribute],
        all: &mut Attributes,
    ) -> Checked<()> {
        for attribute in list {
            let first = attribute.arguments.first().copied();
            let (word, text) = match first.map(|argument| &self.tree[argument]) {
                Some(argument) => match &argument.kind {
                    &ExpressionKind::Name(symbol) => {
                        (Some(Name { symbol, position: argument.position }), None)
                    }
                    ExpressionKind::String(pieces) => {
                        (None, Some(self.string_text(pieces, argument.position)?))
                    }
                    _ => (None, None),
                },
                None => (None, None),
            };
            match (attribute.name.as_str(), first) {
                ("aligned", None) => all.aligned = all.aligned.max(Some(BIGGEST_ALIGNMENT)),
                ("aligned", Some(bytes)) => {
                    let (bytes, _) = deeper!(self.integer_constant(bytes, "the alignment"))?;
                    all.aligned = all.aligned.max(alignment(bytes, attribute.position)?);
                }
                ("vector_size", Some(bytes)) => {
                    let (bytes, _) = deeper!(self.integer_constant(bytes, "the size of a vector"))?;
                    let bytes = u32::try_from(bytes).unwrap_or(0);
                    all.vector_size = Some((bytes.into(), attribute.position));
                }
                ("packed", _) => all.packed = true,
                ("mode", _) => all.mode = word,
                ("transparent_union", _) => all.transparent = true,
                ("gnu_inline", _) => all.gnu_inline = true,
                ("always_inline", _) => all.always_inline = true,
                ("copy", _) => match word.and_then(|word| self.names.find(word.symbol)) {
                    Some(Binding::Entity(from)) if self.types().is_function(self.unit[from].ty) => {
                        all.copy(&self.unit[from].traits);
                    }
                    _ => self.unit.unsupported = Some("the attribute `copy`"),
                },
                ("cleanup", _) => all.cleanup = word,
                ("weak", _) => all.weak = true,
                ("weakref", _) => (all.weak, all.alias) = (true, text.or(all.alias.take())),
                ("alias", _) => all.alias = text,
                ("ifunc", _) => all.indirect = true,
                ("noreturn" | "_Noreturn", _) => all.never_returns = true,
                ("returns_twice", _) => all.returns_twice = true,
                ("constructor", _) => all.constructor = true,
                ("destructor", _) => all.destructor = true,
                ("section", _) => {
                    let section = text.unwrap_or_default();
                    let among = |names: &[&str]| names.iter().any(|name| section.starts_with(name));
                    if section == ".init" || section == ".fini" {
                        self.unit.unsupported_start =
                            Some("code in a section that the runtime runs");
                    }
                    all.in_section = true;
                    all.lists_constructors |= among(&[".init_array", ".preinit_array", ".ctors"]);
                    all.lists_destructors |= among(&[".fini_array", ".dtors"]);
                }
                ("scalar_storage_order", _) if text.as_deref() != Some("little-endian") => {
                    self.unit.unsupported = Some(STORAGE_ORDER);
                }
                ("ms_struct", _) => self.unit.unsupported = Some(MICROSOFT_LAYOUT),
                _ => {}
            }
        }
        Ok(())
    }

    /// Applies `mode` to a declared type.
    pub(super) fn with_mode(&mut self, ty: Type, mode: Option<Name>) -> Checked<Type> {
        let Some(mode) = mode.filter(|_| !self.types().is_pointer(ty)) else { return Ok(ty) };
        let name = self.text(mode.symbol).trim_matches('_');
        // `V4SI` is a vector of four `SI`.
        let element = name.strip_prefix('V').map(|rest| rest.trim_start_matches(char::is_numeric));
        let count =
            element.and_then(|element| name[1..name.len() - element.len()].parse::<u8>().ok());
        let Some(scalar) = self.type_of_mode(element.unwrap_or(name), ty) else {
            return fault(
                mode.position,
                format!("the mode `{name}` does not apply to `{}`", self.spell(ty)),
            );
        };
        let moded = match count.filter(|count| count.is_power_of_two()) {
            Some(count) => self.unit.types.make(Kind::Vector(scalar, count.into())),
            None => scalar,
        };
        Ok(moded.qualified(ty.qualifiers))
    }

    pub(super) fn width_of_mode(&self, name: &str) -> Option<u8> {
        Some(match name.trim_matches('_') {
            "QI" | "byte" => 8,
            "HI" => 16,
            "SI" => 32,
            "DI" => 64,
            "TI" => 128,
            "word" | "pointer" | "unwind_word" | "libgcc_cmp_return" | "libgcc_shift_count" => {
                self.types().width(self.types().size_t())?.0
            }
            _ => return None,
        })
    }

    fn type_of_mode(&mut self, name: &str, ty: Type) -> Option<Type> {
        if let Some((_, signed)) = self.types().width(ty) {
            return self.types().of_width(self.width_of_mode(name)?, signed);
        }
        let types = &mut self.unit.types;
        let (format, class) = name.split_at_checked(1).filter(|_| types.is_arithmetic(ty))?;
        let real = types.make(Kind::Floating(match (format, class) {
            ("S", "D") => Floating::Decimal32,
            ("D", "D") => Floating::Decimal64,
            ("T", "D") => Floating::Decimal128,
            ("H", "F" | "C") => Floating::Float16,
            ("S", "F" | "C") => Floating::Float,
            ("D", "F" | "C") => Floating::Double,
            ("X", "F" | "C") => Floating::LongDouble,
            ("T", "F" | "C") => Floating::Float128,
            _ => return None,
        }));
        Some(if class == "C" { types.make(Kind::Complex(real)) } else { real })
    }

    /// Applies `vector_size` to the type that the specifiers name.
    pub(super) fn with_vector_size(
        &mut self,
        ty: Type,
        size: Option<(u64, Position)>,
    ) -> Checked<Type> {
        let Some((bytes, at)) = size else { return Ok(ty) };
        let element = self.types().size(ty).filter(|_| self.types().is_arithmetic(ty));
        match element.filter(|size| bytes % size == 0 && (bytes / size).is_power_of_two()) {
            Some(size) => {
                let vector = self.unit.types.make(Kind::Vector(ty.unqualified(), bytes / size));
                Ok(vector.qualified(ty.qualifiers))
            }
            None => fault(at, format!("there is no vector of `{}` with this size", self.spell(ty))),
        }
    }

    pub(super) fn pragma(&mut self, pragma: Name) {
        let text = self.text(pragma.symbol);
        match words(text)[..] {
            ["scalar_storage_order", ..] if text.contains("big") => {
                self.unit.unsupported = Some(STORAGE_ORDER)
            }
            ["weak" | "redefine_extname", ..] => self.linker_pragmas.push(pragma.symbol),
            _ => {}
        }
    }

    /// These may come before or after the declaration that they speak of.
    pub(super) fn apply_linker_pragmas(&mut self) {
        for pragma in std::mem::take(&mut self.linker_pragmas) {
            let words = words(self.text(pragma));
            let symbol = words.get(1).and_then(|name| self.symbols.find(name));
            let Some(&entity) = symbol.and_then(|symbol| self.linked.get(&symbol)) else {
                continue;
            };
            let (traits, other) =
                (&mut self.unit[entity].traits, words.get(2).map(|&name| name.into()));
            match words[0] {
                "weak" => (traits.weak, traits.alias) = (true, other.or(traits.alias.take())),
                _ => traits.label = traits.label.take().or(other),
            }
        }
    }
}

fn words(pragma: &str) -> Vec<&str> {
    pragma.split([' ', '\t', '=']).filter(|word| !word.is_empty()).collect()
}

/// Zero asks for nothing.
pub(super) fn alignment(bytes: i128, at: Position) -> Checked<Option<u64>> {
    match bytes {
        0 => Ok(None),
        1..=LARGEST_ALIGNMENT if bytes.count_ones() == 1 => Ok(Some(bytes as u64)),
        _ => fault(at, "an alignment must be a power of two, up to 2^28"),
    }
}
