//! Initializers (C17 6.7.9).

use reblessive::Stk;

use super::kind::Kind;
use super::parser::{Parsed, Parser};
use super::tree::{Designated, Designator, Initializer, InitializerId, InitializerKind};

impl Parser<'_> {
    pub(super) async fn initializer(&mut self, stack: &mut Stk) -> Parsed<InitializerId> {
        let position = self.position();
        let kind = if self.accept(Kind::OpenBrace) {
            InitializerKind::List(stack.run(|stack| self.initializer_list(stack)).await?)
        } else {
            InitializerKind::Expression(self.assignment(stack).await?)
        };
        Ok(self.add(Initializer { kind, position }))
    }

    /// After the `{`.
    async fn initializer_list(&mut self, stack: &mut Stk) -> Parsed<Vec<Designated>> {
        let mut list = Vec::new();
        while self.peek() != Kind::CloseBrace {
            let designators = self.designation(stack).await?;
            list.push(Designated { designators, value: self.initializer(stack).await? });
            if !self.accept(Kind::Comma) {
                break;
            }
        }
        self.expect(Kind::CloseBrace)?;
        Ok(list)
    }

    async fn designation(&mut self, stack: &mut Stk) -> Parsed<Vec<Designator>> {
        if self.peek() == Kind::Identifier && self.peek_at(1) == Kind::Colon {
            let name = self.advance();
            self.advance();
            return Ok(vec![Designator::Member(name)]);
        }
        let mut designators = Vec::new();
        loop {
            if self.accept(Kind::Dot) {
                designators.push(Designator::Member(self.identifier()?));
            } else if self.accept(Kind::OpenBracket) {
                let first = self.constant(stack).await?;
                designators.push(if self.accept(Kind::Ellipsis) {
                    Designator::Range(first, self.constant(stack).await?)
                } else {
                    Designator::Index(first)
                });
                self.expect(Kind::CloseBracket)?;
            } else {
                break;
            }
        }
        match designators[..] {
            [] => {}
            // The old `[index] value` has no `=`.
            [Designator::Index(_) | Designator::Range(..)] => _ = self.accept(Kind::Assign),
            _ => self.expect(Kind::Assign)?,
        }
        Ok(designators)
    }
}
