//! The type that a declaration's specifiers name (C17 6.7.2 to 6.7.5).

use super::attribute::{Attributes, alignment};
use super::names::Binding;
use super::{Checked, Checker, fault};
use crate::c::lower::typed::NodeId;
use crate::c::parse::{Basic, Specifiers, TypeNameId, TypeOrExpression, TypeSpecifier};
use crate::c::types::{Floating, Kind, Qualifiers, Rank, Type};

/// What the specifiers give to each declarator.
#[derive(Clone, Debug)]
pub(super) struct Base {
    pub ty: Type,
    pub attributes: Attributes,
}

impl Checker<'_> {
    /// Also gives what must be evaluated for the sizes in the type.
    pub(super) async fn type_name(&mut self, name: TypeNameId) -> Checked<(Type, Vec<NodeId>)> {
        let (name, before) = (&self.tree[name], self.sizes.len());
        let base = self.specifiers(&name.specifiers, false).await?;
        let declared = deeper!(self.declarator(&base, &name.declarator))?;
        let ty =
            declared.attributes.aligned.map_or(declared.ty, |bytes| declared.ty.aligned_to(bytes));
        Ok((ty, self.sizes.split_off(before)))
    }

    /// They stand `alone` if no declarator follows.
    pub(super) async fn specifiers(
        &mut self,
        specifiers: &Specifiers,
        alone: bool,
    ) -> Checked<Base> {
        let tree = self.tree;
        let mut ty = match specifiers.ty {
            TypeSpecifier::Basic(basic) => self.basic(basic),
            TypeSpecifier::Named(name) => match self.names.find(name.symbol) {
                Some(Binding::Typedef(ty)) => ty,
                _ => {
                    return fault(
                        name.position,
                        format!("`{}` is not a type", self.text(name.symbol)),
                    );
                }
            },
            TypeSpecifier::Record(record) => deeper!(self.record(&tree[record], alone))?,
            TypeSpecifier::Enumeration(enumeration) => {
                deeper!(self.enumeration(&tree[enumeration]))?
            }
            TypeSpecifier::TypeOf(operand) => deeper!(self.type_of(operand))?,
            TypeSpecifier::Atomic(name) => {
                let atomic = Qualifiers { atomic: true, ..Qualifiers::default() };
                deeper!(self.type_of(TypeOrExpression::Type(name)))?.qualified(atomic)
            }
            // A declaration puts the initializer's type in the place of this.
            TypeSpecifier::Inferred => Type::VOID,
        };
        if specifiers.complex {
            if !self.types().is_arithmetic(ty) {
                return fault(
                    specifiers.position,
                    format!("`{}` cannot be complex", self.spell(ty)),
                );
            }
            ty = self.unit.types.make(Kind::Complex(ty));
        }
        let mut attributes = Attributes::default();
        attributes.never_returns = specifiers.no_return;
        self.attributes(&specifiers.attributes, &mut attributes).await?;
        for &operand in &specifiers.alignments {
            let bytes = match operand {
                TypeOrExpression::Type(_) => deeper!(self.alignment_of(operand, false))?.into(),
                TypeOrExpression::Expression(bytes) => {
                    deeper!(self.integer_constant(bytes, "the alignment"))?.0
                }
            };
            attributes.aligned = attributes.aligned.max(alignment(bytes, specifiers.position)?);
        }
        Ok(Base { ty: ty.qualified(specifiers.qualifiers), attributes })
    }

    async fn type_of(&mut self, operand: TypeOrExpression) -> Checked<Type> {
        let (ty, evaluated) = match operand {
            TypeOrExpression::Type(name) => deeper!(self.type_name(name))?,
            TypeOrExpression::Expression(expression) => {
                let node = self.expression(expression).await?;
                self.note_operand(node);
                (self.ty(node), vec![node])
            }
        };
        if self.types().is_variably_modified(ty) {
            self.sizes.extend(evaluated);
        }
        Ok(ty)
    }

    fn basic(&mut self, basic: Basic) -> Type {
        let integer = |rank, signed| Kind::Integer { rank, signed };
        let kind = match basic {
            Basic::VaList => return self.va_list,
            Basic::Void => Kind::Void,
            Basic::Bool => integer(Rank::Bool, false),
            Basic::Char => Kind::Char,
            Basic::SignedChar => integer(Rank::Char, true),
            Basic::UnsignedChar => integer(Rank::Char, false),
            Basic::Short => integer(Rank::Short, true),
            Basic::UnsignedShort => integer(Rank::Short, false),
            Basic::Int => integer(Rank::Int, true),
            Basic::UnsignedInt => integer(Rank::Int, false),
            Basic::Long => integer(Rank::Long, true),
            Basic::UnsignedLong => integer(Rank::Long, false),
            Basic::LongLong => integer(Rank::LongLong, true),
            Basic::UnsignedLongLong => integer(Rank::LongLong, false),
            Basic::Int128 => integer(Rank::Int128, true),
            Basic::UnsignedInt128 => integer(Rank::Int128, false),
            Basic::Float => Kind::Floating(Floating::Float),
            Basic::Double => Kind::Floating(Floating::Double),
            Basic::LongDouble => Kind::Floating(Floating::LongDouble),
            Basic::Float16 => Kind::Floating(Floating::Float16),
            Basic::Float32 => Kind::Floating(Floating::Float32),
            Basic::Float64 => Kind::Floating(Floating::Float64),
            Basic::Float128 => Kind::Floating(Floating::Float128),
            Basic::Float32x => Kind::Floating(Floating::Float32x),
            Basic::Float64x => Kind::Floating(Floating::Float64x),
            Basic::Decimal32 => Kind::Floating(Floating::Decimal32),
            Basic::Decimal64 => Kind::Floating(Floating::Decimal64),
            Basic::Decimal128 => Kind::Floating(Floating::Decimal128),
        };
        self.unit.types.make(kind)
    }
}
