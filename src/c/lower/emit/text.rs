//! Lvalues as C, for proofs that speak of memory.

use std::fmt::Write;
use std::sync::Arc;

use super::Emitter;
use super::place::Memory;
use crate::c::lower::spelling::spelling;
use crate::c::lower::typed::{Form, NodeId};
use crate::c::parse::{
    Basic, Derivation, ExpressionId, ExpressionKind, TypeNameId, TypeSpecifier, Unary,
};
use crate::c::types::Type;

/// In bytes. A longer text would not help a reader.
const LONGEST_TEXT: usize = 80;
/// This bounds the recursion over an expression.
const DEEPEST_TEXT: usize = 12;

/// How tightly a form binds. Binary operators inside each other always get parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Binary,
    Prefix,
    Postfix,
}

impl Emitter<'_> {
    pub(super) fn text(&self, place: NodeId) -> Option<Arc<str>> {
        let mut text = String::new();
        self.write(self.unit[place].source?, Binding::Binary, DEEPEST_TEXT, &mut text)?;
        Some(text.into())
    }

    /// Of the place that a node reads.
    pub(super) fn text_of_content(&self, node: NodeId) -> Option<Arc<str>> {
        let Form::Read(place) = self.unit[node].form else { return None };
        self.text(place)
    }

    /// Of the part that starts this many bits into an aggregate: one of that type, or else a scalar.
    pub(super) fn text_of_part(
        &self,
        whole: &Memory,
        mut offset: u64,
        wanted: Option<Type>,
    ) -> Option<Arc<str>> {
        let (start, mut ty) = (whole.text.as_deref()?, whole.ty);
        let mut text = if start.starts_with('*') { format!("({start})") } else { start.into() };
        for _ in 0..DEEPEST_TEXT {
            if offset == 0
                && wanted.map_or(!self.types.is_aggregate(ty), |wanted| wanted.id == ty.id)
            {
                return (text.len() <= LONGEST_TEXT).then(|| text.into());
            } else if let Some(record) = self.types.record(ty).filter(|record| !record.union) {
                let before = record.members.partition_point(|member| member.offset <= offset);
                let member = record.members[..before].last()?;
                if let Some(name) = member.name {
                    write!(text, ".{}", self.symbols.text(name)).ok()?;
                }
                (ty, offset) = (member.ty, offset - member.offset);
            } else {
                ty = self.types.element(ty)?.0;
                let bits = 8 * self.types.size(ty)?;
                write!(text, "[{}]", offset.checked_div(bits)?).ok()?;
                offset %= bits;
            }
        }
        None
    }

    fn write(
        &self,
        id: ExpressionId,
        context: Binding,
        depth: usize,
        text: &mut String,
    ) -> Option<()> {
        let (kind, depth) = (&self.tree[id].kind, depth.checked_sub(1)?);
        let binding = match kind {
            ExpressionKind::Binary(..) => Binding::Binary,
            ExpressionKind::Unary(..) | ExpressionKind::Cast(..) => Binding::Prefix,
            _ => Binding::Postfix,
        };
        text.extend((binding < context).then_some('('));
        match *kind {
            ExpressionKind::Name(word)
            | ExpressionKind::Number(word)
            | ExpressionKind::Character(word) => {
                text.push_str(
                    Some(self.symbols.text(word)).filter(|word| word.len() <= LONGEST_TEXT)?,
                );
            }
            ExpressionKind::Index(base, index) => {
                self.write(base, Binding::Postfix, depth, text)?;
                text.push('[');
                self.write(index, Binding::Binary, depth, text)?;
                text.push(']');
            }
            ExpressionKind::Member { base, member, arrow } => {
                self.write(base, Binding::Postfix, depth, text)?;
                text.extend([if arrow { "->" } else { "." }, self.symbols.text(member.symbol)]);
            }
            ExpressionKind::Unary(operator, operand) => {
                let (sign, context) = match operator {
                    Unary::Dereference => ('*', Binding::Prefix),
                    Unary::Address => ('&', Binding::Prefix),
                    Unary::Complement => ('~', Binding::Prefix),
                    Unary::Not => ('!', Binding::Prefix),
                    Unary::Minus => ('-', Binding::Postfix),
                    _ => return None,
                };
                text.push(sign);
                self.write(operand, context, depth, text)?;
            }
            ExpressionKind::Binary(operator, left, right) => {
                self.write(left, Binding::Prefix, depth, text)?;
                text.extend([" ", spelling(operator), " "]);
                self.write(right, Binding::Prefix, depth, text)?;
            }
            ExpressionKind::Cast(name, operand) => {
                self.write_cast(name, text)?;
                self.write(operand, Binding::Prefix, depth, text)?;
            }
            _ => return None,
        }
        text.extend((binding < context).then_some(')'));
        (text.len() <= LONGEST_TEXT).then_some(())
    }

    /// Only to a type with a plain name, or to a pointer to one.
    fn write_cast(&self, name: TypeNameId, text: &mut String) -> Option<()> {
        let (specifiers, derivations) =
            (&self.tree[name].specifiers, &self.tree[name].declarator.derivations);
        let (keyword, name) = match specifiers.ty {
            TypeSpecifier::Named(name) => ("", self.symbols.text(name.symbol)),
            TypeSpecifier::Record(record) => {
                let record = &self.tree[record];
                (
                    if record.union { "union " } else { "struct " },
                    self.symbols.text(record.tag?.symbol),
                )
            }
            TypeSpecifier::Basic(basic) => match basic {
                Basic::Void => ("", "void"),
                Basic::Char => ("", "char"),
                Basic::Short => ("", "short"),
                Basic::Int => ("", "int"),
                Basic::Long => ("", "long"),
                Basic::UnsignedChar => ("unsigned ", "char"),
                Basic::UnsignedShort => ("unsigned ", "short"),
                Basic::UnsignedInt => ("unsigned ", "int"),
                Basic::UnsignedLong => ("unsigned ", "long"),
                _ => return None,
            },
            _ => return None,
        };
        let plain =
            derivations.iter().all(|derivation| matches!(derivation, Derivation::Pointer(..)));
        let stars = if derivations.is_empty() {
            String::new()
        } else {
            format!(" {}", "*".repeat(derivations.len()))
        };
        plain.then(|| write!(text, "({keyword}{name}{stars})"))?.ok()
    }
}
