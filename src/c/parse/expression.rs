//! Expressions (C17 6.5), by operator precedence.

use reblessive::Stk;

use super::kind::Kind;
use super::parser::{Parsed, Parser};
use super::scope::Meaning;
use super::tree::{
    Binary, Expression, ExpressionId, ExpressionKind, TypeNameId, TypeOrExpression, Unary,
};
use crate::c::source::Position;

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Comma,
    Assignment,
    Conditional,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Relation,
    Shift,
    Sum,
    Product,
    Prefix,
}

impl Precedence {
    fn of_infix(kind: Kind) -> Option<Precedence> {
        use Binary::*;
        Some(match kind {
            Kind::Comma => Precedence::Comma,
            Kind::Assign | Kind::AssignWith(_) => Precedence::Assignment,
            Kind::Question => Precedence::Conditional,
            Kind::OrOr => Precedence::Or,
            Kind::AndAnd => Precedence::And,
            Kind::Operator(BitOr) => Precedence::BitOr,
            Kind::Operator(BitXor) => Precedence::BitXor,
            Kind::Operator(BitAnd) => Precedence::BitAnd,
            Kind::Operator(Equal | NotEqual) => Precedence::Equality,
            Kind::Operator(Less | Greater | LessOrEqual | GreaterOrEqual) => Precedence::Relation,
            Kind::Operator(ShiftLeft | ShiftRight) => Precedence::Shift,
            Kind::Operator(Add | Subtract) => Precedence::Sum,
            Kind::Operator(Multiply | Divide | Remainder) => Precedence::Product,
            _ => return None,
        })
    }

    /// Whether an operand between this operator and the next belongs to this one.
    fn binds_before(self, next: Precedence) -> bool {
        self > next
            || (self == next && !matches!(self, Precedence::Assignment | Precedence::Conditional))
    }
}

/// An operator that lacks only its last operand.
#[derive(Clone, Copy)]
enum Operator {
    Unary(Unary),
    Cast(TypeNameId),
    /// `sizeof` or an `alignof`.
    Measure(Kind),
    Infix(Kind, ExpressionId),
    Conditional(ExpressionId, Option<ExpressionId>),
}

struct Pending {
    operator: Operator,
    precedence: Precedence,
    position: Position,
}

impl Operator {
    fn applied_to(self, last: ExpressionId) -> ExpressionKind {
        match self {
            Operator::Unary(operator) => ExpressionKind::Unary(operator, last),
            Operator::Cast(ty) => ExpressionKind::Cast(ty, last),
            Operator::Measure(keyword) => measure(keyword, TypeOrExpression::Expression(last)),
            Operator::Infix(Kind::Operator(operator), left) => {
                ExpressionKind::Binary(operator, left, last)
            }
            Operator::Infix(Kind::AndAnd, left) => ExpressionKind::And(left, last),
            Operator::Infix(Kind::OrOr, left) => ExpressionKind::Or(left, last),
            Operator::Infix(Kind::Comma, left) => ExpressionKind::Comma(left, last),
            Operator::Infix(Kind::AssignWith(operator), target) => {
                ExpressionKind::Assign { operator: Some(operator), target, value: last }
            }
            Operator::Infix(_, target) => {
                ExpressionKind::Assign { operator: None, target, value: last }
            }
            Operator::Conditional(condition, then) => {
                ExpressionKind::Conditional { condition, then, otherwise: last }
            }
        }
    }
}

fn measure(keyword: Kind, operand: TypeOrExpression) -> ExpressionKind {
    match keyword {
        Kind::SizeOf => ExpressionKind::SizeOf(operand),
        _ => ExpressionKind::AlignOf { operand, preferred: keyword == Kind::PreferredAlignOf },
    }
}

fn prefix(kind: Kind) -> Option<Operator> {
    Some(Operator::Unary(match kind {
        Kind::Operator(Binary::Add) => Unary::Plus,
        Kind::Operator(Binary::Subtract) => Unary::Minus,
        Kind::Operator(Binary::Multiply) => Unary::Dereference,
        Kind::Operator(Binary::BitAnd) => Unary::Address,
        Kind::Tilde => Unary::Complement,
        Kind::Bang => Unary::Not,
        Kind::Increment => Unary::PreIncrement,
        Kind::Decrement => Unary::PreDecrement,
        Kind::Real => Unary::Real,
        Kind::Imaginary => Unary::Imaginary,
        Kind::SizeOf | Kind::AlignOf | Kind::PreferredAlignOf => {
            return Some(Operator::Measure(kind));
        }
        _ => return None,
    }))
}

impl Parser<'_> {
    pub(super) async fn expression(&mut self, stack: &mut Stk) -> Parsed<ExpressionId> {
        stack.run(|stack| self.operators(stack, Precedence::Comma)).await
    }

    /// An expression without a comma at its top.
    pub(super) async fn assignment(&mut self, stack: &mut Stk) -> Parsed<ExpressionId> {
        stack.run(|stack| self.operators(stack, Precedence::Assignment)).await
    }

    /// An expression with neither a comma nor an assignment at its top.
    pub(super) async fn constant(&mut self, stack: &mut Stk) -> Parsed<ExpressionId> {
        stack.run(|stack| self.operators(stack, Precedence::Conditional)).await
    }

    pub(super) async fn parenthesized(&mut self, stack: &mut Stk) -> Parsed<ExpressionId> {
        self.expect(Kind::OpenParen)?;
        let inner = self.expression(stack).await?;
        self.expect(Kind::CloseParen)?;
        Ok(inner)
    }

    async fn operators(&mut self, stack: &mut Stk, loosest: Precedence) -> Parsed<ExpressionId> {
        let mut pending: Vec<Pending> = Vec::new();
        loop {
            let mut operand = self.operand(stack, &mut pending).await?;
            let kind = self.peek();
            let next = Precedence::of_infix(kind).filter(|&next| next >= loosest);
            while let Some(top) =
                pending.pop_if(|top| next.is_none_or(|next| top.precedence.binds_before(next)))
            {
                operand = self.add(Expression {
                    kind: top.operator.applied_to(operand),
                    position: top.position,
                });
            }
            let Some(precedence) = next else { return Ok(operand) };
            let position = self.advance().position;
            let operator = if kind == Kind::Question {
                let then = if self.peek() == Kind::Colon {
                    None
                } else {
                    Some(self.expression(stack).await?)
                };
                self.expect(Kind::Colon)?;
                Operator::Conditional(operand, then)
            } else {
                Operator::Infix(kind, operand)
            };
            pending.push(Pending { operator, precedence, position });
        }
    }

    /// Leaves the prefix operators and casts pending, and gives what follows them.
    async fn operand(
        &mut self,
        stack: &mut Stk,
        pending: &mut Vec<Pending>,
    ) -> Parsed<ExpressionId> {
        // Whether `sizeof` or its kin is the token before.
        let mut measured = false;
        let primary = loop {
            let (kind, position) = (self.peek(), self.position());
            let operator = if let Some(operator) = prefix(kind) {
                self.advance();
                operator
            } else if kind == Kind::OpenParen && self.starts_type_at(1) {
                self.advance();
                let ty = self.type_name(stack).await?;
                self.expect(Kind::CloseParen)?;
                if self.peek() == Kind::OpenBrace {
                    let list = self.initializer(stack).await?;
                    break self.add(Expression {
                        kind: ExpressionKind::CompoundLiteral(ty, list),
                        position,
                    });
                }
                if let Some(Pending { operator: Operator::Measure(keyword), position, .. }) =
                    pending.pop_if(|_| measured)
                {
                    return Ok(self.add(Expression {
                        kind: measure(keyword, TypeOrExpression::Type(ty)),
                        position,
                    }));
                }
                Operator::Cast(ty)
            } else if self.accept(Kind::Extension) {
                measured = false;
                continue;
            } else if self.accept(Kind::AndAnd) {
                let kind = ExpressionKind::LabelAddress(self.identifier()?);
                return Ok(self.add(Expression { kind, position }));
            } else {
                break self.primary(stack).await?;
            };
            measured = matches!(operator, Operator::Measure(_));
            pending.push(Pending { operator, precedence: Precedence::Prefix, position });
        };
        self.postfix(stack, primary).await
    }

    async fn primary(&mut self, stack: &mut Stk) -> Parsed<ExpressionId> {
        let position = self.position();
        let kind = match self.peek() {
            Kind::Identifier if !self.starts_type_at(0) => {
                ExpressionKind::Name(self.advance().symbol)
            }
            Kind::Number => ExpressionKind::Number(self.advance().symbol),
            Kind::Character => ExpressionKind::Character(self.advance().symbol),
            Kind::String => ExpressionKind::String(self.strings()?),
            Kind::OpenParen if self.peek_at(1) == Kind::OpenBrace => {
                self.advance();
                let block = self.block(stack).await?;
                self.expect(Kind::CloseParen)?;
                ExpressionKind::Statements(block)
            }
            Kind::OpenParen if self.at_cast_to_unknown_type() => {
                self.advance();
                return Err(self.unknown_type());
            }
            Kind::OpenParen => return self.parenthesized(stack).await,
            Kind::Builtin(builtin) => stack.run(|stack| self.builtin(stack, builtin)).await?,
            _ => return Err(self.expected("an expression")),
        };
        Ok(self.add(Expression { kind, position }))
    }

    /// `(name *)` or `(name) operand`, neither of which can be an expression.
    fn at_cast_to_unknown_type(&self) -> bool {
        self.meaning_at(1) == Some(Meaning::Undeclared)
            && matches!(
                (self.peek_at(2), self.peek_at(3)),
                (Kind::STAR, Kind::CloseParen)
                    | (Kind::CloseParen, Kind::Identifier | Kind::Number)
            )
    }

    async fn postfix(&mut self, stack: &mut Stk, mut base: ExpressionId) -> Parsed<ExpressionId> {
        loop {
            let mut position = self.position();
            let kind = if self.accept(Kind::OpenBracket) {
                let index = self.expression(stack).await?;
                self.expect(Kind::CloseBracket)?;
                ExpressionKind::Index(base, index)
            } else if self.accept(Kind::OpenParen) {
                position = self.tree[base].position;
                ExpressionKind::Call { callee: base, arguments: self.arguments(stack).await? }
            } else if self.accept(Kind::Dot) {
                ExpressionKind::Member { base, member: self.identifier()?, arrow: false }
            } else if self.accept(Kind::Arrow) {
                ExpressionKind::Member { base, member: self.identifier()?, arrow: true }
            } else if self.accept(Kind::Increment) {
                ExpressionKind::Unary(Unary::PostIncrement, base)
            } else if self.accept(Kind::Decrement) {
                ExpressionKind::Unary(Unary::PostDecrement, base)
            } else {
                return Ok(base);
            };
            base = self.add(Expression { kind, position });
        }
    }

    /// After the `(`.
    async fn arguments(&mut self, stack: &mut Stk) -> Parsed<Vec<ExpressionId>> {
        let mut arguments = Vec::new();
        let mut more = self.peek() != Kind::CloseParen;
        while more {
            arguments.push(self.assignment(stack).await?);
            more = self.accept(Kind::Comma);
        }
        self.expect(Kind::CloseParen)?;
        Ok(arguments)
    }
}
