//! Statements (C17 6.8), and `asm`.

use reblessive::Stk;

use super::kind::Kind;
use super::parser::{Parsed, Parser};
use super::tree::{
    Assembly, AssemblyOperand, Attribute, ExpressionId, Item, Name, Statement, StatementId,
    StatementKind,
};
use crate::c::source::Position;

enum Label {
    Named(Name),
    Case(ExpressionId, Option<ExpressionId>),
    Default,
}

/// What stands before a statement, or before a declaration in a block.
#[derive(Default)]
struct Lead {
    labels: Vec<(Label, Position)>,
    /// Those after the last label.
    attributes: Vec<Attribute>,
    /// They end with `__attribute__`, which is a specifier and so starts a declaration.
    specifies: bool,
}

impl Parser<'_> {
    pub(super) async fn block(&mut self, stack: &mut Stk) -> Parsed<StatementId> {
        let position = self.position();
        let kind = stack.run(|stack| self.braces(stack)).await?;
        Ok(self.add(Statement { kind, position }))
    }

    async fn braces(&mut self, stack: &mut Stk) -> Parsed<StatementKind> {
        self.expect(Kind::OpenBrace)?;
        let scope = self.scopes.open();
        let (mut local_labels, mut items) = (Vec::new(), Vec::new());
        while self.accept(Kind::Label) {
            local_labels.append(&mut self.identifiers()?);
            self.expect(Kind::Semicolon)?;
        }
        while !matches!(self.peek(), Kind::CloseBrace | Kind::End) {
            let Lead { labels, attributes, specifies } = self.lead(stack).await?;
            let declares = self.at_declaration() || (specifies && self.peek() != Kind::Semicolon);
            if !declares && (labels.is_empty() || self.peek() != Kind::CloseBrace) {
                let body = self.unlabeled(stack).await?;
                items.push(Item::Statement(self.labeled(labels, body)));
                continue;
            }
            if let Some(&(_, position)) = labels.last() {
                let empty = self.add(Statement { kind: StatementKind::Empty, position });
                items.push(Item::Statement(self.labeled(labels, empty)));
            }
            if declares {
                items.push(self.declaration(stack, attributes, true).await?);
            }
        }
        self.scopes.close(scope);
        let end = self.position();
        self.expect(Kind::CloseBrace)?;
        Ok(StatementKind::Block { local_labels, items, end })
    }

    /// One that is part of another statement, and so a scope of its own.
    pub(super) async fn statement(&mut self, stack: &mut Stk) -> Parsed<StatementId> {
        stack
            .run(|stack| async {
                let scope = self.scopes.open();
                let labels = self.lead(stack).await?.labels;
                let body = self.unlabeled(stack).await?;
                self.scopes.close(scope);
                Ok(self.labeled(labels, body))
            })
            .await
    }

    async fn lead(&mut self, stack: &mut Stk) -> Parsed<Lead> {
        let mut lead = Lead::default();
        loop {
            self.standard_attributes(stack, &mut lead.attributes).await?;
            lead.specifies = self.peek() == Kind::Attribute;
            self.gnu_attributes(stack, &mut lead.attributes).await?;
            let position = self.position();
            let label = if self.peek() == Kind::Identifier && self.peek_at(1) == Kind::Colon {
                Label::Named(self.advance())
            } else if self.accept(Kind::Case) {
                let first = self.constant(stack).await?;
                Label::Case(
                    first,
                    if self.accept(Kind::Ellipsis) {
                        Some(self.constant(stack).await?)
                    } else {
                        None
                    },
                )
            } else if self.accept(Kind::Default) {
                Label::Default
            } else {
                return Ok(lead);
            };
            self.expect(Kind::Colon)?;
            if let Label::Named(_) = label {
                // These belong to the label, even if a declaration follows.
                self.gnu_attributes(stack, &mut lead.attributes).await?;
            }
            lead.attributes.clear();
            lead.labels.push((label, position));
        }
    }

    fn labeled(&mut self, labels: Vec<(Label, Position)>, body: StatementId) -> StatementId {
        labels.into_iter().rev().fold(body, |body, (label, position)| {
            let kind = match label {
                Label::Named(name) => StatementKind::Labeled(name, body),
                Label::Case(first, last) => StatementKind::Case { first, last, body },
                Label::Default => StatementKind::Default(body),
            };
            self.add(Statement { kind, position })
        })
    }

    async fn unlabeled(&mut self, stack: &mut Stk) -> Parsed<StatementId> {
        let position = self.position();
        let kind = match self.peek() {
            Kind::OpenBrace => return self.block(stack).await,
            Kind::If | Kind::Switch | Kind::While | Kind::Do | Kind::For => {
                let scope = self.scopes.open();
                let kind = self.control(stack).await?;
                self.scopes.close(scope);
                kind
            }
            Kind::Else => return Err(self.fault("`else` without an `if` before it")),
            _ => {
                let kind = self.simple(stack).await?;
                self.expect(Kind::Semicolon)?;
                kind
            }
        };
        Ok(self.add(Statement { kind, position }))
    }

    /// A selection or a loop.
    async fn control(&mut self, stack: &mut Stk) -> Parsed<StatementKind> {
        let keyword = self.peek();
        self.advance();
        if keyword == Kind::For {
            return self.for_loop(stack).await;
        }
        if keyword == Kind::Do {
            let body = self.statement(stack).await?;
            self.expect(Kind::While)?;
            let condition = self.parenthesized(stack).await?;
            self.expect(Kind::Semicolon)?;
            return Ok(StatementKind::Do { body, condition });
        }
        let condition = self.parenthesized(stack).await?;
        let body = self.statement(stack).await?;
        Ok(match keyword {
            Kind::Switch => StatementKind::Switch { value: condition, body },
            Kind::While => StatementKind::While { condition, body },
            _ => {
                let otherwise =
                    if self.accept(Kind::Else) { Some(self.statement(stack).await?) } else { None };
                StatementKind::If { condition, then: body, otherwise }
            }
        })
    }

    async fn for_loop(&mut self, stack: &mut Stk) -> Parsed<StatementKind> {
        self.expect(Kind::OpenParen)?;
        let position = self.position();
        let start = if self.at_declaration() || self.at_attribute() {
            Some(self.declaration(stack, Vec::new(), false).await?)
        } else {
            let start = self.clause(stack, Kind::Semicolon).await?;
            start.map(|start| {
                Item::Statement(
                    self.add(Statement { kind: StatementKind::Expression(start), position }),
                )
            })
        };
        let condition = self.clause(stack, Kind::Semicolon).await?;
        let step = self.clause(stack, Kind::CloseParen).await?;
        Ok(StatementKind::For { start, condition, step, body: self.statement(stack).await? })
    }

    /// Perhaps an expression, and then this token.
    async fn clause(&mut self, stack: &mut Stk, end: Kind) -> Parsed<Option<ExpressionId>> {
        let expression =
            if self.peek() == end { None } else { Some(self.expression(stack).await?) };
        self.expect(end)?;
        Ok(expression)
    }

    /// A statement with no other in it, up to its `;`.
    async fn simple(&mut self, stack: &mut Stk) -> Parsed<StatementKind> {
        Ok(if self.peek() == Kind::Semicolon {
            StatementKind::Empty
        } else if self.accept(Kind::Break) {
            StatementKind::Break
        } else if self.accept(Kind::Continue) {
            StatementKind::Continue
        } else if self.accept(Kind::Return) {
            let bare = self.peek() == Kind::Semicolon;
            StatementKind::Return(if bare { None } else { Some(self.expression(stack).await?) })
        } else if self.accept(Kind::Goto) {
            if self.accept(Kind::STAR) {
                StatementKind::ComputedGoto(self.expression(stack).await?)
            } else {
                StatementKind::Goto(self.identifier()?)
            }
        } else if self.accept(Kind::Asm) {
            let assembly = stack.run(|stack| self.assembly(stack)).await?;
            StatementKind::Assembly(self.add(assembly))
        } else {
            StatementKind::Expression(self.expression(stack).await?)
        })
    }

    /// After the keyword.
    async fn assembly(&mut self, stack: &mut Stk) -> Parsed<Assembly> {
        let mut jumps = false;
        while matches!(self.peek(), Kind::Volatile | Kind::Inline | Kind::Goto) {
            jumps |= self.peek() == Kind::Goto;
            self.advance();
        }
        self.expect(Kind::OpenParen)?;
        let mut assembly = Assembly { template: self.strings()?, ..Assembly::default() };
        for operands in [&mut assembly.outputs, &mut assembly.inputs] {
            let mut more = self.assembly_section();
            while more {
                if self.accept(Kind::OpenBracket) {
                    self.identifier()?;
                    self.expect(Kind::CloseBracket)?;
                }
                operands.push(AssemblyOperand {
                    constraint: self.strings()?,
                    value: self.parenthesized(stack).await?,
                });
                more = self.accept(Kind::Comma);
            }
        }
        let mut more = self.assembly_section();
        while more {
            assembly.clobbers.push(self.strings()?);
            more = self.accept(Kind::Comma);
        }
        if jumps {
            self.expect(Kind::Colon)?;
            assembly.labels = self.identifiers()?;
        }
        self.expect(Kind::CloseParen)?;
        Ok(assembly)
    }

    /// Takes the `:` before a section, and tells whether there is something in it.
    fn assembly_section(&mut self) -> bool {
        self.accept(Kind::Colon) && !matches!(self.peek(), Kind::Colon | Kind::CloseParen)
    }
}
