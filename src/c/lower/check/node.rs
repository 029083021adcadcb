//! Making nodes, locals and entities.

use super::{Checked, Checker, fault};
use crate::c::lower::typed::{
    Constant, Content, Entity, EntityId, Form, Known, Local, LocalId, Node, NodeId, Traits,
};
use crate::c::parse::ExpressionId;
use crate::c::source::{Position, Symbol};
use crate::c::types::Type;

impl Checker<'_> {
    pub(super) fn node(&mut self, form: Form, ty: Type, position: Position) -> NodeId {
        let (known, effects) = (self.unit.fold(&form, ty), self.unit.effects_of(&form));
        self.unit.nodes.push(Node { form, ty, position, source: None, known: None, effects });
        let node = NodeId::new(self.unit.nodes.len() - 1);
        if let Some(known) = known {
            self.know(node, known);
        }
        node
    }

    pub(super) fn know(&mut self, node: NodeId, known: Known) {
        self.unit[node].known = Some(self.unit.values.len() as u32);
        self.unit.values.push(known);
    }

    pub(super) fn ty(&self, node: NodeId) -> Type {
        self.unit[node].ty
    }

    pub(super) fn position(&self, node: NodeId) -> Position {
        self.unit[node].position
    }

    pub(super) fn constant(&mut self, value: Constant, ty: Type, position: Position) -> NodeId {
        let node = self.node(Form::Constant, ty, position);
        self.know(node, Known { value, exact: true });
        node
    }

    /// The value is one of the type's.
    pub(super) fn integer(&mut self, value: i128, ty: Type, position: Position) -> NodeId {
        self.constant(Constant::Integer(value), ty, position)
    }

    pub(super) fn size_constant(&mut self, value: u64, position: Position) -> NodeId {
        self.integer(value.into(), self.types().size_t(), position)
    }

    pub(super) fn nothing(&mut self, position: Position) -> NodeId {
        self.node(Form::Unknown, Type::VOID, position)
    }

    /// Evaluates the operands, and gives a value that is not modelled.
    pub(super) fn unknown(
        &mut self,
        operands: Vec<NodeId>,
        ty: Type,
        position: Position,
    ) -> NodeId {
        let body = self.node(Form::Unknown, ty, position);
        self.with(operands, body)
    }

    pub(super) fn with(&mut self, operands: Vec<NodeId>, body: NodeId) -> NodeId {
        self.node(Form::With(operands, body), self.ty(body), self.position(body))
    }

    /// The value that an operand of a `With` or a `Modify` had.
    pub(super) fn bound(&mut self, operand: NodeId) -> NodeId {
        let node =
            self.node(Form::Bound(operand), self.ty(operand).unqualified(), self.position(operand));
        if self.unit[operand].form.is_place() {
            self.unit[node].known = None;
        }
        node
    }

    pub(super) fn sequence(&mut self, first: NodeId, second: NodeId) -> NodeId {
        self.node(Form::Comma(first, second), self.ty(second), self.position(second))
    }

    pub(super) fn after(&mut self, first: Vec<NodeId>, value: NodeId) -> NodeId {
        first.into_iter().rev().fold(value, |rest, node| self.sequence(node, rest))
    }

    pub(super) fn new_local(&mut self, name: Option<Symbol>, ty: Type) -> LocalId {
        let (register, addressed, mentioned) = (false, false, false);
        let local =
            Local { name, ty, alignment: None, register, addressed, mentioned, value: None };
        self.unit.locals.push(local);
        LocalId::new(self.unit.locals.len() - 1)
    }

    pub(super) fn local(&mut self, local: LocalId, position: Position) -> NodeId {
        self.node(Form::Local(local), self.unit[local].ty, position)
    }

    pub(super) fn new_entity(&mut self, name: String, ty: Type, position: Position) -> EntityId {
        let (content, traits) = (Content::Declared, Traits::default());
        self.unit.entities.push(Entity { name, position, ty, content, traits });
        EntityId::new(self.unit.entities.len() - 1)
    }

    pub(super) fn entity(&mut self, entity: EntityId, position: Position) -> NodeId {
        self.node(Form::Entity(entity), self.unit[entity].ty, position)
    }

    /// The value of an integer expression, where C needs a constant.
    pub(super) fn known_integer(&self, node: NodeId) -> Option<i128> {
        match self.unit.known(node)?.value {
            Constant::Integer(value) if self.types().is_integer(self.ty(node)) => Some(value),
            _ => None,
        }
    }

    /// Checks an integer constant expression. The error says `what` it is.
    pub(super) async fn integer_constant(
        &mut self,
        expression: ExpressionId,
        what: &str,
    ) -> Checked<(i128, Type)> {
        let node = self.value(expression).await?;
        match self.known_integer(node) {
            Some(value) => Ok((value, self.ty(node))),
            None => fault(self.position(node), format!("{what} is not an integer constant")),
        }
    }
}
