//! Attributes, in both syntaxes.

use reblessive::Stk;

use super::kind::Kind;
use super::parser::{Parsed, Parser};
use super::tree::{Attribute, Expression, ExpressionId, ExpressionKind};

/// What `[[...]]` may name without a prefix.
const STANDARD: [&str; 5] = ["deprecated", "fallthrough", "maybe_unused", "nodiscard", "noreturn"];

impl Parser<'_> {
    pub(super) fn at_standard_attribute(&self) -> bool {
        self.peek() == Kind::OpenBracket && self.peek_at(1) == Kind::OpenBracket
    }

    pub(super) fn at_attribute(&self) -> bool {
        self.peek() == Kind::Attribute || self.at_standard_attribute()
    }

    /// Any number, in either syntax.
    pub(super) async fn attributes(
        &mut self,
        stack: &mut Stk,
        into: &mut Vec<Attribute>,
    ) -> Parsed<()> {
        while self.at_attribute() {
            stack.run(|stack| self.attribute_list(stack, into)).await?;
        }
        Ok(())
    }

    pub(super) async fn gnu_attributes(
        &mut self,
        stack: &mut Stk,
        into: &mut Vec<Attribute>,
    ) -> Parsed<()> {
        while self.peek() == Kind::Attribute {
            stack.run(|stack| self.attribute_list(stack, into)).await?;
        }
        Ok(())
    }

    pub(super) async fn standard_attributes(
        &mut self,
        stack: &mut Stk,
        into: &mut Vec<Attribute>,
    ) -> Parsed<()> {
        while self.at_standard_attribute() {
            stack.run(|stack| self.attribute_list(stack, into)).await?;
        }
        Ok(())
    }

    async fn attribute_list(&mut self, stack: &mut Stk, into: &mut Vec<Attribute>) -> Parsed<()> {
        let gnu = self.accept(Kind::Attribute);
        let (open, close) = if gnu {
            (Kind::OpenParen, Kind::CloseParen)
        } else {
            (Kind::OpenBracket, Kind::CloseBracket)
        };
        self.expect(open)?;
        self.expect(open)?;
        loop {
            if self.peek() != Kind::Comma && self.peek() != close {
                into.extend(if gnu {
                    Some(self.attribute(stack).await?)
                } else {
                    self.prefixed(stack).await?
                });
            }
            if !self.accept(Kind::Comma) {
                self.expect(close)?;
                return self.expect(close);
            }
        }
    }

    /// One of `[[...]]`, unless gcc ignores it.
    async fn prefixed(&mut self, stack: &mut Stk) -> Parsed<Option<Attribute>> {
        let known = if self.peek_at(1) == Kind::Colon {
            let known = self.attribute_name()? == "gnu";
            self.expect(Kind::Colon)?;
            self.expect(Kind::Colon)?;
            known
        } else {
            STANDARD.contains(&without_underscores(self.text()))
        };
        if known {
            return self.attribute(stack).await.map(Some);
        }
        self.attribute_name()?;
        let mut depth = usize::from(self.accept(Kind::OpenParen));
        while depth > 0 {
            match self.peek() {
                Kind::OpenParen => depth += 1,
                Kind::CloseParen => depth -= 1,
                Kind::End => return Err(self.expected("`)`")),
                _ => {}
            }
            self.advance();
        }
        Ok(None)
    }

    /// A name, perhaps with arguments.
    pub(super) async fn attribute(&mut self, stack: &mut Stk) -> Parsed<Attribute> {
        let mut attribute = Attribute {
            position: self.position(),
            name: self.attribute_name()?,
            arguments: vec![],
        };
        if self.accept(Kind::OpenParen) && !self.accept(Kind::CloseParen) {
            loop {
                attribute.arguments.push(self.attribute_argument(stack).await?);
                if !self.accept(Kind::Comma) {
                    break;
                }
            }
            self.expect(Kind::CloseParen)?;
        }
        Ok(attribute)
    }

    /// It may be a keyword, such as `const`.
    fn attribute_name(&mut self) -> Parsed<String> {
        if self.peek() != Kind::Identifier && !self.starts_specifiers_at(0) {
            return Err(self.expected("the name of an attribute"));
        }
        let name = without_underscores(self.text()).to_string();
        self.advance();
        Ok(name)
    }

    async fn attribute_argument(&mut self, stack: &mut Stk) -> Parsed<ExpressionId> {
        // The word in `mode(byte)` may be a typedef name as well.
        if self.peek() == Kind::Identifier
            && matches!(self.peek_at(1), Kind::Comma | Kind::CloseParen)
        {
            let word = self.advance();
            return Ok(self.add(Expression {
                kind: ExpressionKind::Name(word.symbol),
                position: word.position,
            }));
        }
        self.assignment(stack).await
    }
}

fn without_underscores(name: &str) -> &str {
    name.strip_prefix("__").and_then(|rest| rest.strip_suffix("__")).unwrap_or(name)
}
