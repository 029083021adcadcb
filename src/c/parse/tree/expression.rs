//! Expressions and initializers.

use super::{ExpressionId, InitializerId, Name, StatementId, Strings, TypeNameId};
use crate::c::source::{Position, Symbol};

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub kind: ExpressionKind,
    /// Of the operator, if it has one. A call has its callee's.
    pub position: Position,
}

#[derive(Clone, Debug)]
pub(crate) enum ExpressionKind {
    /// Also `__func__`, and each builtin that has the syntax of a call.
    Name(Symbol),
    /// As spelled, so perhaps no valid constant.
    Number(Symbol),
    /// With its prefix, quotes and escapes as written.
    Character(Symbol),
    String(Strings),
    Unary(Unary, ExpressionId),
    Binary(Binary, ExpressionId, ExpressionId),
    /// `&&`.
    And(ExpressionId, ExpressionId),
    /// `||`.
    Or(ExpressionId, ExpressionId),
    Comma(ExpressionId, ExpressionId),
    /// `target = value`, or `target += value` and its kin.
    Assign {
        operator: Option<Binary>,
        target: ExpressionId,
        value: ExpressionId,
    },
    /// `a ?: b` has no `then`.
    Conditional {
        condition: ExpressionId,
        then: Option<ExpressionId>,
        otherwise: ExpressionId,
    },
    /// `a[b]`.
    Index(ExpressionId, ExpressionId),
    Call {
        callee: ExpressionId,
        arguments: Vec<ExpressionId>,
    },
    /// `base.member`, or `base->member`.
    Member {
        base: ExpressionId,
        member: Name,
        arrow: bool,
    },
    Cast(TypeNameId, ExpressionId),
    /// The initializer is a list.
    CompoundLiteral(TypeNameId, InitializerId),
    SizeOf(TypeOrExpression),
    /// `__alignof__` gives the preferred alignment, and `_Alignof` the least one. They differ for
    /// `long long` and `double` under ILP32.
    AlignOf {
        operand: TypeOrExpression,
        preferred: bool,
    },
    /// `default` has no type.
    Generic {
        control: ExpressionId,
        associations: Vec<(Option<TypeNameId>, ExpressionId)>,
    },
    /// `({ ... })`, with a `StatementKind::Block`.
    Statements(StatementId),
    /// `&&label`.
    LabelAddress(Name),
    /// `__builtin_va_arg`.
    VaArg(ExpressionId, TypeNameId),
    /// `__builtin_offsetof`. The path starts with a member, and has no range.
    OffsetOf(TypeNameId, Vec<Designator>),
    /// `__builtin_types_compatible_p`.
    TypesCompatible(TypeNameId, TypeNameId),
    /// `__builtin_choose_expr`.
    Choose {
        condition: ExpressionId,
        then: ExpressionId,
        otherwise: ExpressionId,
    },
    /// `__builtin_convertvector`.
    ConvertVector(ExpressionId, TypeNameId),
    /// `__builtin_has_attribute`, without the attribute.
    HasAttribute,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum TypeOrExpression {
    Type(TypeNameId),
    Expression(ExpressionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Plus,
    Minus,
    /// `~`.
    Complement,
    /// `!`.
    Not,
    Dereference,
    Address,
    PreIncrement,
    PreDecrement,
    PostIncrement,
    PostDecrement,
    /// `__real__`.
    Real,
    /// `__imag__`.
    Imaginary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    Equal,
    NotEqual,
    BitAnd,
    BitXor,
    BitOr,
}

#[derive(Clone, Debug)]
pub(crate) struct Initializer {
    pub kind: InitializerKind,
    pub position: Position,
}

#[derive(Clone, Debug)]
pub(crate) enum InitializerKind {
    Expression(ExpressionId),
    /// In braces, and perhaps empty.
    List(Vec<Designated>),
}

#[derive(Clone, Debug)]
pub(crate) struct Designated {
    /// Empty for the next element in order.
    pub designators: Vec<Designator>,
    pub value: InitializerId,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Designator {
    /// `.name`, or the old `name:`.
    Member(Name),
    Index(ExpressionId),
    /// `[first ... last]`.
    Range(ExpressionId, ExpressionId),
}
