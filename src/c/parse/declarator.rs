//! Declarators, parameters and type names (C17 6.7.6 and 6.7.7).

use reblessive::Stk;

use super::kind::Kind;
use super::parser::{Parsed, Parser};
use super::scope::Meaning;
use super::tree::{
    Attribute, Declarator, Derivation, Length, Parameter, ParameterId, Parameters, Qualifiers,
    Storage, TypeName, TypeNameId,
};
use crate::c::source::Symbol;

/// Whether a declarator has a name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Naming {
    Required,
    Optional,
    Absent,
}

/// A declarator, and if it declares a function, what its parameter list declares: a body sees those.
type WithScope = (Declarator, Vec<Symbol>);

impl Parser<'_> {
    pub(super) async fn named_declarator(&mut self, stack: &mut Stk) -> Parsed<WithScope> {
        stack.run(|stack| self.declarator(stack, Naming::Required)).await
    }

    pub(super) async fn type_name(&mut self, stack: &mut Stk) -> Parsed<TypeNameId> {
        stack
            .run(|stack| async {
                let specifiers = self.type_specifiers(stack).await?;
                let (declarator, _) = self.declarator(stack, Naming::Absent).await?;
                Ok(self.add(TypeName { specifiers, declarator }))
            })
            .await
    }

    async fn declarator(&mut self, stack: &mut Stk, naming: Naming) -> Parsed<WithScope> {
        let mut declarator = Declarator {
            position: self.position(),
            name: None,
            derivations: Vec::new(),
            attributes: Vec::new(),
        };
        self.gnu_attributes(stack, &mut declarator.attributes).await?;
        // What stands left of the name: pointers, and `None` for each `(`.
        let mut left = Vec::new();
        loop {
            if self.accept(Kind::STAR) {
                let mut attributes = Vec::new();
                let qualifiers =
                    self.qualifiers(stack, Qualifiers::default(), &mut attributes).await?;
                left.push(Some(Derivation::Pointer(qualifiers, attributes)));
            } else if self.accept(Kind::OpenParen) {
                let mut attributes = Vec::new();
                self.gnu_attributes(stack, &mut attributes).await?;
                let starts_parameters = self.starts_specifiers_at(0)
                    || self.at_standard_attribute()
                    || matches!(self.peek(), Kind::CloseParen | Kind::Ellipsis);
                if naming != Naming::Required && starts_parameters {
                    let (parameters, _) =
                        stack.run(|stack| self.parameters(stack, attributes, false)).await?;
                    declarator.derivations.push(Derivation::Function(parameters));
                    break;
                }
                declarator.attributes.append(&mut attributes);
                left.push(None);
            } else if naming != Naming::Absent && self.peek() == Kind::Identifier {
                declarator.position = self.position();
                declarator.name = Some(self.advance());
                break;
            } else if naming == Naming::Required {
                return Err(self.expected("an identifier or `(`"));
            } else {
                break;
            }
        }
        let mut scope = Vec::new();
        loop {
            self.standard_attributes(stack, &mut declarator.attributes).await?;
            if self.accept(Kind::OpenBracket) {
                declarator.derivations.push(self.array(stack).await?);
            } else if self.accept(Kind::OpenParen) {
                let named = declarator.name.is_some();
                let (parameters, declared) =
                    stack.run(|stack| self.parameters(stack, Vec::new(), named)).await?;
                if declarator.derivations.is_empty() {
                    scope = declared;
                }
                declarator.derivations.push(Derivation::Function(parameters));
            } else {
                while let Some(pointer) = left.pop_if(|last| last.is_some()) {
                    declarator.derivations.extend(pointer);
                }
                if left.pop().is_none() {
                    return Ok((declarator, scope));
                }
                self.expect(Kind::CloseParen)?;
            }
        }
    }

    async fn qualifiers(
        &mut self,
        stack: &mut Stk,
        mut qualifiers: Qualifiers,
        attributes: &mut Vec<Attribute>,
    ) -> Parsed<Qualifiers> {
        loop {
            self.attributes(stack, attributes).await?;
            if !self.qualifier(&mut qualifiers) {
                return Ok(qualifiers);
            }
        }
    }

    /// After the `[`.
    async fn array(&mut self, stack: &mut Stk) -> Parsed<Derivation> {
        let mut qualifiers = self.qualifiers(stack, Qualifiers::default(), &mut Vec::new()).await?;
        let needs_length = self.accept(Kind::Storage(Storage::Static));
        if needs_length {
            qualifiers = self.qualifiers(stack, qualifiers, &mut Vec::new()).await?;
        }
        let length = match (self.peek(), self.peek_at(1)) {
            (Kind::CloseBracket, _) if !needs_length => Length::Unknown,
            (Kind::STAR, Kind::CloseBracket) if !needs_length => {
                self.advance();
                Length::Unspecified
            }
            _ => Length::Given(self.assignment(stack).await?),
        };
        self.expect(Kind::CloseBracket)?;
        Ok(Derivation::Array(length, qualifiers))
    }

    /// After the `(`, and perhaps after some attributes. Also gives the names that the list declares.
    async fn parameters(
        &mut self,
        stack: &mut Stk,
        mut attributes: Vec<Attribute>,
        allows_names: bool,
    ) -> Parsed<(Parameters, Vec<Symbol>)> {
        self.gnu_attributes(stack, &mut attributes).await?;
        if self.accept(Kind::CloseParen) {
            return Ok((Parameters::Names(Vec::new()), Vec::new()));
        }
        if allows_names
            && self.at_old_parameter()
            && matches!(self.peek_at(1), Kind::Comma | Kind::CloseParen)
        {
            let mut names = vec![self.advance()];
            while self.accept(Kind::Comma) {
                if !self.at_old_parameter() {
                    return Err(self.expected("the name of a parameter"));
                }
                names.push(self.advance());
            }
            self.expect(Kind::CloseParen)?;
            let declared = names.iter().map(|name| name.symbol).collect();
            return Ok((Parameters::Names(names), declared));
        }
        let scope = self.scopes.open();
        let mut parameters = Vec::new();
        let variadic = loop {
            if self.accept(Kind::Ellipsis) {
                break true;
            }
            parameters.push(self.parameter(stack, std::mem::take(&mut attributes)).await?);
            if !self.accept(Kind::Comma) {
                break false;
            }
        };
        self.expect(Kind::CloseParen)?;
        let declared = self.scopes.declared_in(&scope).collect();
        self.scopes.close(scope);
        Ok((Parameters::Prototype { parameters, variadic }, declared))
    }

    fn at_old_parameter(&self) -> bool {
        self.peek() == Kind::Identifier && !self.starts_type_at(0)
    }

    async fn parameter(
        &mut self,
        stack: &mut Stk,
        attributes: Vec<Attribute>,
    ) -> Parsed<ParameterId> {
        if attributes.is_empty() && !self.starts_specifiers_at(0) && !self.at_standard_attribute() {
            let named = self.peek() == Kind::Identifier;
            return Err(if named { self.unknown_type() } else { self.expected("a parameter") });
        }
        let specifiers = self.specifiers(stack, attributes).await?;
        let (mut declarator, _) = self.declarator(stack, Naming::Optional).await?;
        self.gnu_attributes(stack, &mut declarator.attributes).await?;
        if let Some(name) = declarator.name {
            self.scopes.declare(name.symbol, Meaning::Value);
        }
        Ok(self.add(Parameter { specifiers, declarator }))
    }
}
