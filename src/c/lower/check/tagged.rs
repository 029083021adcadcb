//! The specifiers of structures, unions and enumerations (C17 6.7.2.1 to 6.7.2.3).

use itertools::Itertools;

use super::attribute::Attributes;
use super::names::Binding;
use super::specifier::Base;
use super::{Checked, Checker, fault};
use crate::c::lower::typed::Constant;
use crate::c::parse::{self, Enumeration, MemberDeclaration, Name, Record, TypeSpecifier};
use crate::c::source::Position;
use crate::c::types::{Field, Length, Packing, Type};

impl Checker<'_> {
    /// The type that a tag names, which is new unless one is in scope. `union` is `None` for an
    /// enumeration.
    fn tagged(&mut self, tag: Option<Name>, union: Option<bool>, declares: bool) -> Checked<Type> {
        if let Some(tag) = tag
            && let Some(ty) = self.names.find_tag(tag.symbol, declares)
        {
            return match self.types().record(ty).map(|record| record.union) == union {
                true => Ok(ty),
                false => fault(tag.position, format!("this is the tag of `{}`", self.spell(ty))),
            };
        }
        let tag = tag.map(|tag| tag.symbol);
        let ty = match union {
            Some(union) => self.unit.types.new_record(tag, union),
            None => self.unit.types.new_enumeration(tag),
        };
        if let Some(tag) = tag {
            self.names.bind_tag(tag, ty);
        }
        Ok(ty)
    }

    fn start_defining(&mut self, ty: Type, at: Position) -> Checked<()> {
        match self.defined_tags.insert(ty) {
            true => Ok(()),
            false => fault(at, format!("`{}` is defined twice", self.spell(ty))),
        }
    }

    pub(super) async fn record(&mut self, record: &Record, alone: bool) -> Checked<Type> {
        let ty = self.tagged(record.tag, Some(record.union), alone || record.members.is_some())?;
        let Some(members) = &record.members else { return Ok(ty) };
        self.start_defining(ty, record.position)?;
        let (mut fields, mut positions) = (Vec::new(), Vec::new());
        for member in members {
            let (specifiers, declarators) = match member {
                MemberDeclaration::Fields(specifiers, declarators) => (specifiers, declarators),
                MemberDeclaration::StaticAssert(assertion) => {
                    deeper!(self.static_assertion(assertion))?;
                    continue;
                }
            };
            let Base { ty, attributes } =
                deeper!(self.specifiers(specifiers, declarators.is_empty()))?;
            if let TypeSpecifier::Record(inner) = specifiers.ty
                && declarators.is_empty()
                && self.tree[inner].tag.is_none()
            {
                // gcc lets `_Alignas` apply to an anonymous member, but no attribute.
                let aligned = attributes.aligned.filter(|_| !specifiers.alignments.is_empty());
                fields.push(Field { name: None, ty, width: None, packed: false, aligned });
                positions.push(specifiers.position);
            }
            let base = Base { ty, attributes };
            for declarator in declarators {
                fields.push(deeper!(self.field(&base, declarator))?);
                positions.push(declarator.declarator.position);
            }
        }
        let mut attributes = Attributes::default();
        self.attributes(&record.attributes, &mut attributes).await?;
        for (index, field) in fields.iter_mut().enumerate() {
            field.packed |= attributes.packed;
            let flexible = matches!(self.types().element(field.ty), Some((_, Length::Unknown)));
            if flexible && (record.union || index + 1 < positions.len()) {
                return fault(
                    positions[index],
                    "only the last member of a structure may lack a length",
                );
            }
        }
        let packing = Packing { aligned: attributes.aligned, limit: record.pack.map(u64::from) };
        if self.unit.types.complete_record(ty, &fields, packing).is_none() {
            return fault(record.position, format!("`{}` is too large", self.spell(ty)));
        }
        if attributes.transparent {
            self.unit.types.make_transparent(ty);
        }
        // The members of an anonymous record are compared as those of the record around it.
        if record.tag.is_some() || !alone {
            self.require_distinct_members(ty, &fields, &positions)?;
        }
        Ok(ty)
    }

    fn require_distinct_members(
        &self,
        ty: Type,
        fields: &[Field],
        positions: &[Position],
    ) -> Checked<()> {
        let Some(name) = self.types().member_names(ty).into_iter().duplicates().next() else {
            return Ok(());
        };
        let index = fields.iter().rposition(|field| field.name == Some(name)).unwrap_or(0);
        fault(positions[index], format!("there are two members `{}`", self.text(name)))
    }

    async fn field(&mut self, base: &Base, field: &parse::Field) -> Checked<Field> {
        let (name, at) = (field.declarator.name.map(|name| name.symbol), field.declarator.position);
        let declared = self.declarator(base, &field.declarator).await?;
        let (ty, Attributes { packed, aligned, .. }) = (declared.ty, declared.attributes);
        if self.types().is_function(ty) {
            return fault(at, "a member cannot be a function");
        } else if self.types().variable_size(ty).is_some() {
            self.unsupported_here("a structure of variable size");
        } else if self.types().element(ty).is_none() {
            self.require_complete(ty, at)?;
        }
        let Some(width) = field.width else {
            return Ok(Field { name, ty, width: None, packed, aligned });
        };
        let (width, _) = self.integer_constant(width, "the width of the bit-field").await?;
        match self.types().width(ty) {
            None => fault(at, format!("a bit-field cannot have the type `{}`", self.spell(ty))),
            Some((most, _)) if (i128::from(name.is_some())..=most.into()).contains(&width) => {
                Ok(Field { name, ty, width: Some(width as u8), packed, aligned })
            }
            Some(_) => {
                fault(at, format!("a bit-field of `{}` cannot have {width} bits", self.spell(ty)))
            }
        }
    }

    pub(super) async fn enumeration(&mut self, enumeration: &Enumeration) -> Checked<Type> {
        let ty = self.tagged(enumeration.tag, None, enumeration.enumerators.is_some())?;
        let Some(enumerators) = &enumeration.enumerators else { return Ok(ty) };
        self.start_defining(ty, enumeration.position)?;
        let (mut values, mut previous) = (Vec::new(), (-1, Type::INT));
        for enumerator in enumerators {
            let (value, own) = match enumerator.value {
                Some(value) => self.integer_constant(value, "the value of the enumerator").await?,
                None => (previous.0 + 1, previous.1),
            };
            if !self.types().holds(own, value)
                || !(i64::MIN.into()..=u64::MAX.into()).contains(&value)
            {
                return fault(enumerator.name.position, "the value of the enumerator overflows");
            }
            previous = (value, if self.types().holds(Type::INT, value) { Type::INT } else { own });
            self.declare(
                enumerator.name,
                Binding::Enumerator(Constant::Integer(value), previous.1),
            )?;
            values.push(value);
        }
        let mut attributes = Attributes::default();
        self.attributes(&enumeration.attributes, &mut attributes).await?;
        let mode = attributes.mode.and_then(|mode| self.width_of_mode(self.text(mode.symbol)));
        let (least, greatest) = values.iter().copied().minmax().into_option().unwrap_or_default();
        let width = mode.unwrap_or(if attributes.packed { 8 } else { 32 });
        self.unit.types.complete_enumeration(ty, least, greatest, width);
        // From here on, an enumerator that is no `int` has the enumeration's type.
        for (enumerator, value) in enumerators.iter().zip(values) {
            if let Some(range) =
                self.types().integer(ty).filter(|_| !self.types().holds(Type::INT, value))
            {
                let binding = Binding::Enumerator(Constant::Integer(range.wrap(value)), ty);
                self.names.bind(enumerator.name.symbol, binding);
            }
        }
        Ok(ty)
    }
}
