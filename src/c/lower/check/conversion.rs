//! Conversions (C17 6.3): from places to values, between scalars, by assignment and by a cast.

use super::{Checked, Checker, fault};
use crate::c::lower::typed::{Constant, Form, NodeId, Piece};
use crate::c::parse::ExpressionId;
use crate::c::source::Position;
use crate::c::types::{Kind, Type};
use crate::program::Comparison;

impl Checker<'_> {
    /// Checks an expression whose value is used.
    pub(super) async fn value(&mut self, expression: ExpressionId) -> Checked<NodeId> {
        let node = self.expression(expression).await?;
        self.read(node)
    }

    /// Checks an expression that is compared with 0. Gives an `int` that is 0 or 1.
    pub(super) async fn condition(&mut self, expression: ExpressionId) -> Checked<NodeId> {
        let node = self.value(expression).await?;
        self.truth(node)
    }

    /// Reads a place, or lets an array or a function decay to a pointer.
    pub(super) fn read(&mut self, node: NodeId) -> Checked<NodeId> {
        let (ty, position) = (self.ty(node), self.position(node));
        let element = self.types().element(ty).map(|(element, _)| element);
        if !self.unit[node].form.is_place() {
            Ok(node)
        } else if element.is_some() || self.types().is_function(ty) {
            let pointer = self.unit.types.pointer(element.unwrap_or(ty));
            Ok(self.node(Form::Address(node), pointer, position))
        } else if ty.is_void() {
            Ok(self.node(Form::Convert(node), Type::VOID, position))
        } else {
            self.require_complete(ty, position)?;
            Ok(self.node(Form::Read(node), ty.unqualified(), position))
        }
    }

    pub(super) fn require_complete(&self, ty: Type, position: Position) -> Checked<()> {
        match self.types().is_complete(ty) {
            true => Ok(()),
            false => fault(position, format!("the type `{}` is incomplete", self.spell(ty))),
        }
    }

    pub(super) fn is_lvalue(&self, node: NodeId) -> bool {
        match &self.unit[node].form {
            Form::Member(_, selection) => selection.lvalue,
            form => form.is_place(),
        }
    }

    pub(super) fn is_bit_field(&self, node: NodeId) -> bool {
        matches!(self.unit[node].form, Form::Member(_, selection) if selection.width.is_some())
    }

    pub(super) fn address(&mut self, place: NodeId) -> NodeId {
        if let Form::Local(local) = self.unit[place].form {
            self.unit[local].addressed = true;
        }
        let pointer = self.unit.types.pointer(self.ty(place));
        self.node(Form::Address(place), pointer, self.position(place))
    }

    pub(super) fn require_scalar(&self, node: NodeId) -> Checked<()> {
        if self.types().is_scalar(self.ty(node)) {
            return Ok(());
        }
        let found = self.spell(self.ty(node));
        fault(self.position(node), format!("a condition needs a scalar, not `{found}`"))
    }

    pub(super) fn truth(&mut self, node: NodeId) -> Checked<NodeId> {
        self.require_scalar(node)?;
        Ok(match self.unit[node].form {
            Form::Compare(..) | Form::And(..) | Form::Or(..) if self.ty(node) == Type::INT => node,
            _ => self.compare_with_zero(Comparison::Different, node, Type::INT),
        })
    }

    pub(super) fn compare_with_zero(
        &mut self,
        comparison: Comparison,
        node: NodeId,
        ty: Type,
    ) -> NodeId {
        let position = self.position(node);
        let zero = self.integer(0, Type::INT, position);
        let zero = self.convert(zero, self.ty(node));
        self.node(Form::Compare(comparison, node, zero), ty, position)
    }

    pub(super) fn promote(&mut self, node: NodeId) -> NodeId {
        self.convert(node, self.types().promoted(self.ty(node)))
    }

    /// Converts a scalar. That is known to be allowed.
    pub(super) fn convert(&mut self, mut node: NodeId, to: Type) -> NodeId {
        let (from, to, position) = (self.ty(node), to.unqualified(), self.position(node));
        if from.id == to.id {
            return node;
        }
        if to.id == Type::BOOL.id {
            return self.compare_with_zero(Comparison::Different, node, to);
        }
        // gcc goes between a pointer and an integer of another width by way of `intptr_t`.
        let (types, word) = (self.types(), self.types().ptrdiff_t());
        let other_width = |ty| types.width(ty).map(|w| w.0) != types.width(word).map(|w| w.0);
        if types.is_pointer(from) != types.is_pointer(to) && other_width(from) && other_width(to) {
            node = self.node(Form::Convert(node), word, position);
        }
        self.node(Form::Convert(node), to, position)
    }

    fn scalars_convert(&self, from: Type, to: Type) -> bool {
        let types = self.types();
        let numeric = |ty| types.is_arithmetic(ty) || types.is_vector(ty);
        let integral = |ty| types.is_integer(ty) || types.is_pointer(ty);
        numeric(from) && numeric(to) || integral(from) && integral(to)
    }

    /// Converts a value as if by assignment.
    pub(super) fn assigned(&mut self, node: NodeId, to: Type) -> Checked<NodeId> {
        let from = self.ty(node);
        if self.scalars_convert(from, to) {
            Ok(self.convert(node, to))
        } else if from.id == to.id && !from.is_void() {
            Ok(node)
        } else {
            self.cannot_convert(node, to)
        }
    }

    pub(super) fn cast(&mut self, node: NodeId, to: Type, position: Position) -> Checked<NodeId> {
        let (from, to) = (self.ty(node), to.unqualified());
        if to.is_void() || self.types().is_pointer(from) && self.types().is_pointer(to) {
            // Even a cast to the pointer's own type makes it forget the array that it came from.
            return Ok(self.node(Form::Convert(node), to, position));
        }
        if from.id != to.id && self.types().record(to).is_some_and(|record| record.union) {
            let fits = |checker: &Self, member: Type| checker.types().compatible(member, from);
            return self.union_of(node, to, fits);
        }
        self.assigned(node, to)
    }

    /// A union with the value in the first member that fits.
    pub(super) fn union_of(
        &mut self,
        node: NodeId,
        union: Type,
        fits: impl Fn(&Self, Type) -> bool,
    ) -> Checked<NodeId> {
        let mut members = self.types().record(union).into_iter().flat_map(|record| &record.members);
        let Some(&member) = members.find(|member| fits(self, member.ty.unqualified())) else {
            return self.cannot_convert(node, union);
        };
        let value = self.assigned(node, member.ty)?;
        let piece = Piece { offset: 0, width: member.width, ty: member.ty, value };
        let literal = self.automatic_literal(union, vec![piece], self.position(node));
        self.read(literal)
    }

    fn cannot_convert<T>(&self, node: NodeId, to: Type) -> Checked<T> {
        let (from, to) = (self.spell(self.ty(node)), self.spell(to));
        fault(self.position(node), format!("`{from}` cannot be converted to `{to}`"))
    }

    /// An integer constant 0, perhaps cast to `void *`.
    pub(super) fn is_null_constant(&self, node: NodeId) -> bool {
        let untyped = match self.types().kind(self.ty(node)) {
            Kind::Pointer(target) => target == Type::VOID,
            _ => self.types().is_integer(self.ty(node)),
        };
        let zero =
            self.unit.known(node).is_some_and(|k| k.exact && k.value == Constant::Integer(0));
        untyped && zero
    }
}
