//! Declarations and the definitions of functions (C17 6.7 and 6.9).

use reblessive::Stk;

use super::kind::Kind;
use super::parser::{Parsed, Parser};
use super::scope::Meaning;
use super::tree::{
    Attribute, Declaration, DeclarationId, Declarator, Declared, Definition, Derivation,
    Expression, ExpressionKind, Item, Parameters, Specifiers, StaticAssert, Storage,
};
use crate::c::source::Symbol;

impl Parser<'_> {
    pub(super) async fn translation_unit(&mut self, stack: &mut Stk) -> Parsed<()> {
        loop {
            while let Some(pragma) = self.passed_pragma() {
                self.tree.items.push(Item::Pragma(pragma));
            }
            let item = match self.peek() {
                Kind::End => return Ok(()),
                Kind::Semicolon | Kind::Extension => {
                    self.advance();
                    continue;
                }
                Kind::Asm => Item::Statement(self.statement(stack).await?),
                // Without specifiers, the type is `int`.
                Kind::Identifier | Kind::STAR | Kind::OpenParen => {
                    self.declaration(stack, Vec::new(), true).await?
                }
                _ if self.at_declaration() || self.at_attribute() => {
                    self.declaration(stack, Vec::new(), true).await?
                }
                _ => return Err(self.expected("a declaration")),
            };
            self.tree.items.push(item);
        }
    }

    /// Whether a declaration comes next, where a statement might as well.
    pub(super) fn at_declaration(&self) -> bool {
        let start =
            (0..).find(|&distance| self.peek_at(distance) != Kind::Extension).unwrap_or_default();
        self.starts_specifiers_at(start)
            || self.peek_at(start) == Kind::StaticAssert
            || self.at_unknown_type()
    }

    /// After its first attributes.
    pub(super) async fn declaration(
        &mut self,
        stack: &mut Stk,
        attributes: Vec<Attribute>,
        allows_body: bool,
    ) -> Parsed<Item> {
        stack.run(|stack| self.any_declaration(stack, attributes, allows_body)).await
    }

    async fn any_declaration(
        &mut self,
        stack: &mut Stk,
        attributes: Vec<Attribute>,
        allows_body: bool,
    ) -> Parsed<Item> {
        while self.accept(Kind::Extension) {}
        if self.peek() == Kind::StaticAssert {
            let assertion = self.static_assert(stack).await?;
            self.expect(Kind::Semicolon)?;
            return Ok(Item::StaticAssert(assertion));
        }
        let specifiers = self.specifiers(stack, attributes).await?;
        let meaning = if specifiers.storage == Some(Storage::Typedef) {
            Meaning::Typedef
        } else {
            Meaning::Value
        };
        let mut declarators = Vec::new();
        let mut more = self.peek() != Kind::Semicolon;
        while more {
            let (declarator, parameters) = self.named_declarator(stack).await?;
            if let Some(name) = declarator.name {
                self.scopes.declare(name.symbol, meaning);
            }
            if allows_body
                && declarators.is_empty()
                && meaning == Meaning::Value
                && self.at_body_of(&declarator)
            {
                return self.definition(stack, specifiers, declarator, parameters).await;
            }
            declarators.push(self.declared(stack, declarator).await?);
            more = self.accept(Kind::Comma);
        }
        self.expect(Kind::Semicolon)?;
        Ok(Item::Declaration(self.add(Declaration { specifiers, declarators })))
    }

    /// What follows a declarator.
    async fn declared(&mut self, stack: &mut Stk, mut declarator: Declarator) -> Parsed<Declared> {
        let mut assembly_name = None;
        if self.accept(Kind::Asm) {
            self.expect(Kind::OpenParen)?;
            assembly_name = Some(self.strings()?);
            self.expect(Kind::CloseParen)?;
        }
        self.gnu_attributes(stack, &mut declarator.attributes).await?;
        let initializer =
            if self.accept(Kind::Assign) { Some(self.initializer(stack).await?) } else { None };
        Ok(Declared { declarator, assembly_name, initializer })
    }

    fn at_body_of(&self, declarator: &Declarator) -> bool {
        match declarator.derivations.first() {
            Some(Derivation::Function(Parameters::Names(names))) if !names.is_empty() => {
                self.peek() == Kind::OpenBrace
                    || (self.peek() != Kind::Attribute && self.at_declaration())
            }
            Some(Derivation::Function(_)) => self.peek() == Kind::OpenBrace,
            _ => false,
        }
    }

    async fn definition(
        &mut self,
        stack: &mut Stk,
        specifiers: Specifiers,
        declarator: Declarator,
        parameters: Vec<Symbol>,
    ) -> Parsed<Item> {
        let scope = self.scopes.open();
        for name in parameters {
            self.scopes.declare(name, Meaning::Value);
        }
        let old_parameters = self.old_parameters(stack).await?;
        let body = self.block(stack).await?;
        self.scopes.close(scope);
        Ok(Item::Function(self.add(Definition { specifiers, declarator, old_parameters, body })))
    }

    async fn old_parameters(&mut self, stack: &mut Stk) -> Parsed<Vec<DeclarationId>> {
        let mut declarations = Vec::new();
        while self.starts_specifiers_at(0) || self.at_unknown_type() {
            if let Item::Declaration(declaration) =
                self.declaration(stack, Vec::new(), false).await?
            {
                declarations.push(declaration);
            }
        }
        Ok(declarations)
    }

    /// Without its `;`.
    pub(super) async fn static_assert(&mut self, stack: &mut Stk) -> Parsed<StaticAssert> {
        let position = self.advance().position;
        self.expect(Kind::OpenParen)?;
        let condition = self.assignment(stack).await?;
        let mut message = None;
        if self.accept(Kind::Comma) {
            let string = Expression {
                position: self.position(),
                kind: ExpressionKind::String(self.strings()?),
            };
            message = Some(self.add(string));
        }
        self.expect(Kind::CloseParen)?;
        Ok(StaticAssert { position, condition, message })
    }
}
