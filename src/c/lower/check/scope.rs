//! The blocks and labels of a function, and the rules for jumps between them (C17 6.8.6.1).

use super::function::{Block, Function};
use super::{Checked, Checker, fault};
use crate::c::lower::typed::{
    Action, Constant, EntityId, LocalId, NodeId, Scope, ScopeId, Step, Target, TargetId,
};
use crate::c::parse::Name;
use crate::c::source::Position;
use crate::c::types::Type;

impl Checker<'_> {
    /// Statements occur nowhere else, and the expressions that need a function ask first.
    pub(super) fn function(&mut self) -> &mut Function {
        self.function.as_mut().expect("a function is being checked")
    }

    pub(super) fn step(&mut self, action: Action, position: Position) {
        self.steps.push(Step { action, position, scope: self.scope });
    }

    /// Adds steps for the sizes that have been pending since there were this many.
    pub(super) fn evaluate_sizes(&mut self, before: usize) {
        for size in self.sizes.split_off(before) {
            if self.function.is_some() {
                self.step(Action::Evaluate(size), self.position(size));
            }
        }
    }

    /// Makes the whole function unsupported.
    pub(super) fn unsupported_here(&mut self, cause: &'static str) {
        match &mut self.function {
            Some(function) => function.unsupported = Some(cause),
            None => self.unit.unsupported = Some(cause),
        }
    }

    /// The innermost block.
    pub(super) fn block(&self) -> ScopeId {
        let innermost = self.function.as_ref().and_then(|function| function.blocks.last());
        innermost.map_or(self.scope, |block| block.scope)
    }

    pub(super) fn open_block(&mut self, sealed: bool, at: Position) {
        self.names.open();
        self.open_rest_of_block(sealed, at);
        let scope = self.scope;
        self.function().blocks.push(Block { scope, local_labels: Vec::new(), jumps_from: scope });
    }

    /// Opens a scope that closes with the innermost block.
    pub(super) fn open_rest_of_block(&mut self, sealed: bool, at: Position) {
        let new = ScopeId::new(self.unit.scopes.len());
        let sealed = if sealed { Some(new) } else { self.unit[self.scope].sealed };
        self.unit.scopes.push(Scope::inside(self.scope, sealed));
        self.scope = new;
        self.step(Action::Enter, at);
    }

    pub(super) fn clean_up_later(&mut self, cleanup: EntityId, local: LocalId, at: Position) {
        self.open_rest_of_block(false, at);
        self.unit[self.scope].cleanup = Some((cleanup, local));
        self.function().has_cleanups = true;
    }

    pub(super) fn close_block(&mut self, at: Position) {
        let function = self.function();
        let Some(block) = function.blocks.pop() else { return };
        for symbol in block.local_labels {
            function.names.entry(symbol).or_default().1.pop();
        }
        self.may_be_reached_from(block.jumps_from);
        self.unit[block.scope].has_label = block.jumps_from < block.scope;
        while self.scope >= block.scope {
            self.step(Action::Leave, at);
            self.unit[self.scope].last = ScopeId::new(self.unit.scopes.len() - 1);
            self.scope = self.unit[self.scope].parent;
        }
        self.names.close();
    }

    /// Notes that a jump from that scope may come to this point.
    pub(super) fn may_be_reached_from(&mut self, scope: ScopeId) {
        if let Some(block) = self.function().blocks.last_mut() {
            block.jumps_from = block.jumps_from.min(scope);
        }
    }

    /// A target in the current scope.
    pub(super) fn new_target(&mut self) -> TargetId {
        self.unit.targets.push(Target { scope: self.scope });
        TargetId::new(self.unit.targets.len() - 1)
    }

    pub(super) fn declare_labels(&mut self, names: &[Name]) {
        for name in names {
            let (target, function) = (self.new_target(), self.function());
            function.names.entry(name.symbol).or_default().1.push(target);
            if let Some(block) = function.blocks.last_mut() {
                block.local_labels.push(name.symbol);
            }
        }
    }

    fn label(&mut self, name: Name) -> TargetId {
        let (whole, local) = self.function().names.entry(name.symbol).or_default();
        local.last().copied().or(*whole).unwrap_or_else(|| {
            let target = self.new_target();
            self.function().names.entry(name.symbol).or_default().0 = Some(target);
            target
        })
    }

    pub(super) fn define_label(&mut self, name: Name) -> Checked<()> {
        let target = self.label(name);
        if std::mem::replace(&mut self.function().labels.entry(target).or_default().defined, true) {
            return fault(
                name.position,
                format!("the label `{}` is defined twice", self.text(name.symbol)),
            );
        }
        self.unit[target].scope = self.scope;
        self.may_be_reached_from(ScopeId(0));
        self.step(Action::Head(target), name.position);
        Ok(())
    }

    /// The label that a `goto` from here names.
    pub(super) fn destination(&mut self, name: Name) -> TargetId {
        let (target, scope) = (self.label(name), self.scope);
        self.function().uses.push((name, target, Some(scope)));
        target
    }

    pub(super) fn label_address(&mut self, name: Name) -> Checked<NodeId> {
        if self.function.is_none() {
            return fault(name.position, "there are no labels outside a function");
        }
        let (target, function) = (self.label(name), self.function());
        function.uses.push((name, target, None));
        if !std::mem::replace(&mut function.labels.entry(target).or_default().addressed, true) {
            function.addressed.push(target);
        }
        let pointer = self.unit.types.pointer(Type::VOID);
        self.unit.has_label_addresses = true;
        Ok(self.constant(Constant::Label(target), pointer, name.position))
    }

    pub(super) fn require_open_way(
        &self,
        from: ScopeId,
        to: TargetId,
        at: Position,
    ) -> Checked<()> {
        match self.unit.may_jump(from, to) {
            true => Ok(()),
            false => fault(
                at,
                "no jump may enter a statement expression, or the scope of a variable array",
            ),
        }
    }

    /// Checks the uses of labels, now that all are known.
    pub(super) fn finish_function(&mut self) -> Checked<Function> {
        for (name, target, from) in std::mem::take(&mut self.function().uses) {
            if !self.function().labels.get(&target).is_some_and(|label| label.defined) {
                return fault(
                    name.position,
                    format!("there is no label `{}`", self.text(name.symbol)),
                );
            }
            from.map_or(Ok(()), |from| self.require_open_way(from, target, name.position))?;
        }
        Ok(self.function.take().expect("a function is being checked"))
    }
}
