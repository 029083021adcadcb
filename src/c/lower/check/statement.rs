//! Statements (C17 6.8), as steps with labels and jumps.

use super::function::Cases;
use super::{Checked, Checker, fault};
use crate::c::lower::typed::{Action, Block, Form, NodeId, TargetId};
use crate::c::parse::{ExpressionId, Item, StatementId, StatementKind};
use crate::c::source::Position;
use crate::c::types::Type;

impl Checker<'_> {
    pub(super) async fn statement(&mut self, id: StatementId) -> Checked<()> {
        deeper!(self.any_statement(id))
    }

    /// The body of a selection or a loop is a block, with braces or without.
    async fn body(&mut self, id: StatementId) -> Checked<()> {
        let at = self.tree[id].position;
        self.open_block(false, at);
        self.statement(id).await?;
        self.close_block(at);
        Ok(())
    }

    async fn any_statement(&mut self, id: StatementId) -> Checked<()> {
        let (tree, at) = (self.tree, self.tree[id].position);
        let action = match tree[id].kind {
            StatementKind::Empty => return Ok(()),
            StatementKind::Block { ref local_labels, ref items, end } => {
                self.open_block(false, at);
                self.declare_labels(local_labels);
                for &item in items {
                    deeper!(self.item(item))?;
                }
                self.close_block(end);
                return Ok(());
            }
            StatementKind::If { condition, then, otherwise } => {
                return deeper!(self.selection(condition, then, otherwise, at));
            }
            StatementKind::Switch { value, body } => return deeper!(self.switch(value, body, at)),
            StatementKind::While { condition, body } => {
                return deeper!(self.for_loop(None, Some(condition), None, body, at));
            }
            StatementKind::For { start, condition, step, body } => {
                return deeper!(self.for_loop(start, condition, step, body, at));
            }
            StatementKind::Do { body, condition } => {
                return deeper!(self.do_loop(body, condition, at));
            }
            StatementKind::Labeled(_, body)
            | StatementKind::Case { body, .. }
            | StatementKind::Default(body) => {
                deeper!(self.label_of(id))?;
                return deeper!(self.any_statement(body));
            }
            StatementKind::Expression(expression) => {
                Action::Evaluate(self.value(expression).await?)
            }
            StatementKind::Goto(name) => Action::Goto(self.destination(name)),
            StatementKind::ComputedGoto(address) => {
                let (address, pointer) =
                    (self.value(address).await?, self.unit.types.pointer(Type::VOID));
                Action::ComputedGoto(self.assigned(address, pointer)?)
            }
            StatementKind::Continue => match self.function().continues.last() {
                Some(&target) => Action::Goto(target),
                None => return fault(at, "`continue` is not inside a loop"),
            },
            StatementKind::Break => match self.function().breaks.last() {
                Some(&target) => Action::Goto(target),
                None => return fault(at, "`break` is not inside a loop or a `switch`"),
            },
            StatementKind::Return(None) => Action::Return(None),
            StatementKind::Return(Some(value)) => {
                let (value, result) = (self.value(value).await?, self.function().result);
                if result.is_void() {
                    self.step(Action::Evaluate(value), at);
                    Action::Return(None)
                } else {
                    Action::Return(Some(self.assigned(value, result)?))
                }
            }
            StatementKind::Assembly(assembly) => {
                return deeper!(self.assembly(&tree[assembly], at));
            }
        };
        self.step(action, at);
        Ok(())
    }

    async fn selection(
        &mut self,
        condition: ExpressionId,
        then: StatementId,
        otherwise: Option<StatementId>,
        at: Position,
    ) -> Checked<()> {
        self.open_block(false, at);
        let condition = self.condition(condition).await?;
        let [yes, no, end] = [(); 3].map(|()| self.new_target());
        self.step(Action::Branch(condition, [yes, no]), at);
        self.step(Action::Place(yes), at);
        self.body(then).await?;
        if otherwise.is_some() {
            self.step(Action::Goto(end), at);
        }
        self.step(Action::Place(no), at);
        if let Some(otherwise) = otherwise {
            self.body(otherwise).await?;
        }
        self.step(Action::Place(end), at);
        self.close_block(at);
        Ok(())
    }

    async fn loop_body(&mut self, body: StatementId, next: TargetId, end: TargetId) -> Checked<()> {
        self.function().continues.push(next);
        self.function().breaks.push(end);
        self.body(body).await?;
        self.function().continues.pop();
        self.function().breaks.pop();
        Ok(())
    }

    async fn for_loop(
        &mut self,
        start: Option<Item>,
        condition: Option<ExpressionId>,
        step: Option<ExpressionId>,
        body: StatementId,
        at: Position,
    ) -> Checked<()> {
        self.open_block(false, at);
        if let Some(start) = start {
            deeper!(self.item(start))?;
        }
        let [head, inside, next, end] = [(); 4].map(|()| self.new_target());
        self.step(Action::Head(head), at);
        if let Some(condition) = condition {
            let condition = self.condition(condition).await?;
            self.step(Action::Branch(condition, [inside, end]), at);
        }
        let step = match step {
            Some(step) => Some(self.value(step).await?),
            None => None,
        };
        self.step(Action::Place(inside), at);
        self.loop_body(body, next, end).await?;
        self.step(Action::Place(next), at);
        if let Some(step) = step {
            self.step(Action::Evaluate(step), at);
        }
        self.step(Action::Goto(head), at);
        self.step(Action::Place(end), at);
        self.close_block(at);
        Ok(())
    }

    async fn do_loop(
        &mut self,
        body: StatementId,
        condition: ExpressionId,
        at: Position,
    ) -> Checked<()> {
        self.open_block(false, at);
        let [head, next, end] = [(); 3].map(|()| self.new_target());
        self.step(Action::Head(head), at);
        self.loop_body(body, next, end).await?;
        self.step(Action::Place(next), at);
        let condition = self.condition(condition).await?;
        self.step(Action::Branch(condition, [head, end]), at);
        self.step(Action::Place(end), at);
        self.close_block(at);
        Ok(())
    }

    async fn switch(
        &mut self,
        value: ExpressionId,
        body: StatementId,
        at: Position,
    ) -> Checked<()> {
        self.open_block(false, at);
        let value = self.value(value).await?;
        if !self.types().is_integer(self.ty(value)) {
            return fault(self.position(value), "`switch` needs an integer");
        }
        let (value, end, first) = (self.promote(value), self.new_target(), self.steps.len());
        // The dispatch takes the place of this step once the cases are known.
        self.step(Action::Goto(end), at);
        let cases =
            Cases { ty: self.ty(value), scope: self.scope, ranges: Vec::new(), default: None };
        self.function().switches.push(cases);
        self.function().breaks.push(end);
        self.body(body).await?;
        self.function().breaks.pop();
        if let Some(Cases { mut ranges, default, .. }) = self.function().switches.pop() {
            ranges.sort();
            if let Some([a, b]) = ranges.array_windows().find(|[a, b]| b.0 <= a.1) {
                return fault(a.3.max(b.3), format!("there are two cases for {}", b.0));
            }
            let cases =
                ranges.into_iter().map(|(first, last, target, _)| (first, last, target)).collect();
            self.steps[first].action =
                Action::Switch { value, cases, default: default.unwrap_or(end) };
        }
        self.step(Action::Place(end), at);
        self.close_block(at);
        Ok(())
    }

    /// Places the label of a labeled statement.
    async fn label_of(&mut self, id: StatementId) -> Checked<()> {
        let at = self.tree[id].position;
        let range = match self.tree[id].kind {
            StatementKind::Labeled(name, _) => return self.define_label(name),
            StatementKind::Case { first, last, .. } => {
                let first = self.integer_constant(first, "the case").await?.0;
                match last {
                    Some(last) => Some([first, self.integer_constant(last, "the case").await?.0]),
                    None => Some([first; 2]),
                }
            }
            _ => None,
        };
        let Some(&Cases { ty, scope, .. }) = self.function().switches.last() else {
            return fault(at, "this label is not inside a `switch`");
        };
        let (target, integer) = (self.new_target(), self.types().integer(ty));
        self.require_open_way(scope, target, at)?;
        self.may_be_reached_from(scope);
        self.step(Action::Place(target), at);
        let Some(cases) = self.function().switches.last_mut() else { return Ok(()) };
        match range.map(|ends| ends.map(|end| integer.map_or(end, |integer| integer.wrap(end)))) {
            Some([first, last]) if first <= last => cases.ranges.push((first, last, target, at)),
            None if cases.default.replace(target).is_some() => {
                return fault(at, "there are two defaults");
            }
            _ => {}
        }
        Ok(())
    }

    /// `({ ... })` has the value of its last statement, if that is an expression.
    pub(super) async fn statement_expression(&mut self, id: StatementId) -> Checked<NodeId> {
        let (tree, at) = (self.tree, self.tree[id].position);
        let (StatementKind::Block { local_labels, items, end }, Some(_)) =
            (&tree[id].kind, &self.function)
        else {
            return fault(at, "a statement expression must be inside a function");
        };
        let (outer, mut value) = (std::mem::take(&mut self.steps), None);
        self.open_block(true, at);
        let scope = self.scope;
        self.declare_labels(local_labels);
        // gcc looks past empty statements at the end.
        let is_empty = |item: &Item| matches!(*item, Item::Statement(id) if matches!(tree[id].kind, StatementKind::Empty));
        let last = items.iter().rposition(|item| !is_empty(item));
        for (index, &item) in items.iter().enumerate() {
            match item {
                Item::Statement(statement) if Some(index) == last => {
                    value = self.last_statement(statement).await?
                }
                _ => deeper!(self.item(item))?,
            }
        }
        let before = std::mem::take(&mut self.steps);
        self.close_block(*end);
        let after = std::mem::replace(&mut self.steps, outer);
        let ty = value.map_or(Type::VOID, |value| self.ty(value));
        // gcc takes `({ constant; })` for the constant.
        if let (Some(value), [_]) = (value, &before[..])
            && self.unit.exact_integer(value).is_some()
        {
            return Ok(value);
        }
        // And `({ x; })` for the lvalue.
        if let (Some(value), [_], []) = (value, &before[..], &self.unit[scope].literals[..])
            && let Form::Read(place) = self.unit[value].form
            && self.ty(place) == ty
            && !self.unit[place].effects.any()
            && !self.is_bit_field(place)
        {
            return Ok(place);
        }
        Ok(self.node(Form::Block(Box::new(Block { before, value, after })), ty, at))
    }

    async fn last_statement(&mut self, mut id: StatementId) -> Checked<Option<NodeId>> {
        while let StatementKind::Labeled(name, body) = self.tree[id].kind {
            self.define_label(name)?;
            id = body;
        }
        match self.tree[id].kind {
            StatementKind::Expression(expression) => self.value(expression).await.map(Some),
            _ => self.statement(id).await.map(|()| None),
        }
    }
}
