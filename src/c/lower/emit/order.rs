//! The operands that C may evaluate in any order (C17 6.5p3), and the order that they get.

use std::ops::Range;

use super::Emitter;
use super::builder::Builder;
use super::call::Pending;
use crate::c::ir::{Label, Operand, Unordered};
use crate::c::lower::typed::{Form, NodeId};
use crate::c::source::Position;

/// A point in the code.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    label: Label,
    calls: usize,
    accesses: usize,
    mentions: usize,
    overwrites: usize,
}

/// The code of an operand.
#[derive(Clone)]
pub(super) struct Span {
    pub code: Range<Label>,
    calls: bool,
    /// It calls or touches memory.
    accesses: bool,
    /// It uses a variable in a register.
    mentions: bool,
    /// It has a statement expression that assigns to such a variable from outside.
    overwrites: bool,
}

impl Emitter<'_> {
    pub(super) fn mark(&self) -> Mark {
        let Builder { calls, accesses, mentions, overwrites, .. } = self.code;
        Mark { label: self.code.here(), calls, accesses, mentions, overwrites }
    }

    pub(super) fn since(&self, mark: Mark) -> Span {
        let (calls, accesses) = (self.code.calls > mark.calls, self.code.accesses > mark.accesses);
        let mentions = self.code.mentions > mark.mentions;
        let overwrites = self.code.overwrites > mark.overwrites;
        Span { code: mark.label..self.code.here(), calls, accesses, mentions, overwrites }
    }

    /// Records the operands if a call or a statement expression in one could affect another.
    pub(super) fn unordered(&mut self, spans: &[Span], position: Position) {
        let mentioning = spans.iter().filter(|span| span.mentions);
        if spans.iter().any(|span| span.overwrites) && mentioning.clone().count() > 1 {
            let operands = mentioning.map(|span| span.code.clone()).collect();
            return self.code.body.unordered.push(Unordered { position, operands, assigns: true });
        }
        let relevant = spans.iter().filter(|span| span.accesses);
        if spans.iter().any(|span| span.calls) && relevant.clone().count() > 1 {
            let operands = relevant.map(|span| span.code.clone()).collect();
            self.code.body.unordered.push(Unordered { position, operands, assigns: false });
        }
    }

    /// Evaluates operands in the order given. With `copies`, each aggregate gets a copy of its own.
    pub(super) async fn operands(
        &mut self,
        nodes: &[NodeId],
        copies: bool,
    ) -> (Vec<Operand>, Vec<Span>) {
        let last_assigning = nodes.iter().rposition(|&node| self.unit[node].effects.assigns);
        let (mut values, mut spans) =
            (Vec::with_capacity(nodes.len()), Vec::with_capacity(nodes.len()));
        for (index, &node) in nodes.iter().enumerate() {
            let (start, at) = (self.mark(), self.unit[node].position);
            let mut value = self.value(node).await;
            if copies {
                value = self.detach(value, node);
            }
            values.push(if Some(index) < last_assigning {
                self.code.keep(value, at)
            } else {
                value
            });
            spans.push(self.since(start));
        }
        (values, spans)
    }

    /// The operands of a binary operator, from left to right. If it is `symmetric`, gcc moves a
    /// plain variable to the right first.
    pub(super) async fn pair(
        &mut self,
        [left, right]: [NodeId; 2],
        symmetric: bool,
        at: Position,
    ) -> [Operand; 2] {
        let unit = self.unit;
        let is_variable = matches!(unit[left].form, Form::Read(place) if matches!(unit[place].form, Form::Local(_) | Form::Entity(_)));
        let swaps = symmetric && is_variable && unit[right].effects.calls;
        let [first, second] = if swaps { [right, left] } else { [left, right] };
        let start = self.mark();
        let mut early = self.value(first).await;
        if unit[second].effects.assigns {
            early = self.code.keep(early, at);
        }
        let (span, start) = (self.since(start), self.mark());
        let late = self.value(second).await;
        self.unordered(&[span, self.since(start)], at);
        if swaps { [late, early] } else { [early, late] }
    }

    /// gcc evaluates the value up to its last operation, then the target, and then that operation.
    pub(super) async fn assign(&mut self, target: NodeId, value: NodeId, at: Position) -> Operand {
        let start = self.mark();
        let mut pending = self.start(value).await;
        let (before, start) = (self.since(start), self.mark());
        let place = self.place(target).await;
        let between = self.since(start);
        self.unordered(&[before, between.clone()], at);
        if between.accesses {
            let start = self.mark();
            let mut operand = self.finish(pending, self.unit[value].ty, self.unit[value].position);
            if between.calls {
                operand = self.detach(operand, value);
            }
            pending = Pending::from(operand);
            self.unordered(&[between, self.since(start)], at);
        }
        self.put(&place, pending, Some(value), at)
    }

    /// gcc evaluates an operand with side effects before the target. The load and the store are one
    /// evaluation, which no call comes into (C17 6.5.16.2).
    pub(super) async fn modify(
        &mut self,
        [target, operand, result]: [NodeId; 3],
        gives_old: bool,
        at: Position,
    ) -> Operand {
        let (operand_first, start) = (self.unit[operand].effects.any(), self.mark());
        let early = if operand_first { Some(self.value(operand).await) } else { None };
        let (first, start) = (self.since(start), self.mark());
        let place = self.place(target).await;
        let (second, start) = (self.since(start), self.mark());
        let right = match early {
            Some(value) => value,
            None => self.value(operand).await,
        };
        self.unordered(&[first, second, self.since(start)], at);
        let content = self.content(&place, at);
        let mut old = self.finish(content.into(), self.unit[target].ty, at);
        if gives_old {
            old = self.code.keep(old, at);
        }
        self.bound.extend([(target, old), (operand, right)]);
        let pending = self.start(result).await;
        let new = self.put(&place, pending, Some(result), at);
        if gives_old { old } else { new }
    }
}
