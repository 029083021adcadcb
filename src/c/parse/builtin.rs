//! `_Generic`, and the builtins that are keywords.

use reblessive::Stk;

use super::kind::{Builtin, Kind};
use super::parser::{Parsed, Parser};
use super::tree::{Designator, ExpressionKind};

impl Parser<'_> {
    pub(super) async fn builtin(
        &mut self,
        stack: &mut Stk,
        builtin: Builtin,
    ) -> Parsed<ExpressionKind> {
        self.advance();
        self.expect(Kind::OpenParen)?;
        let kind = match builtin {
            Builtin::Generic => self.generic(stack).await?,
            Builtin::OffsetOf => self.offset_of(stack).await?,
            Builtin::VaArg | Builtin::ConvertVector => {
                let make = if builtin == Builtin::VaArg {
                    ExpressionKind::VaArg
                } else {
                    ExpressionKind::ConvertVector
                };
                let value = self.assignment(stack).await?;
                self.expect(Kind::Comma)?;
                make(value, self.type_name(stack).await?)
            }
            Builtin::TypesCompatible => {
                let first = self.type_name(stack).await?;
                self.expect(Kind::Comma)?;
                ExpressionKind::TypesCompatible(first, self.type_name(stack).await?)
            }
            Builtin::Choose => {
                let condition = self.assignment(stack).await?;
                self.expect(Kind::Comma)?;
                let then = self.assignment(stack).await?;
                self.expect(Kind::Comma)?;
                ExpressionKind::Choose { condition, then, otherwise: self.assignment(stack).await? }
            }
            Builtin::HasAttribute => {
                self.type_or_assignment(stack).await?;
                self.expect(Kind::Comma)?;
                self.attribute(stack).await?;
                ExpressionKind::HasAttribute
            }
        };
        self.expect(Kind::CloseParen)?;
        Ok(kind)
    }

    async fn generic(&mut self, stack: &mut Stk) -> Parsed<ExpressionKind> {
        let control = self.assignment(stack).await?;
        self.expect(Kind::Comma)?;
        let mut associations = Vec::new();
        loop {
            let ty =
                if self.accept(Kind::Default) { None } else { Some(self.type_name(stack).await?) };
            self.expect(Kind::Colon)?;
            associations.push((ty, self.assignment(stack).await?));
            if !self.accept(Kind::Comma) {
                return Ok(ExpressionKind::Generic { control, associations });
            }
        }
    }

    async fn offset_of(&mut self, stack: &mut Stk) -> Parsed<ExpressionKind> {
        let ty = self.type_name(stack).await?;
        self.expect(Kind::Comma)?;
        let mut path = vec![Designator::Member(self.identifier()?)];
        loop {
            if self.accept(Kind::Dot) {
                path.push(Designator::Member(self.identifier()?));
            } else if self.accept(Kind::OpenBracket) {
                path.push(Designator::Index(self.expression(stack).await?));
                self.expect(Kind::CloseBracket)?;
            } else {
                return Ok(ExpressionKind::OffsetOf(ty, path));
            }
        }
    }
}
