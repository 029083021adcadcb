//! Statements.

use super::{
    AssemblyId, DeclarationId, DefinitionId, ExpressionId, Name, StatementId, StaticAssert, Strings,
};
use crate::c::source::Position;

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub kind: StatementKind,
    /// Of its first token.
    pub position: Position,
}

/// Attributes of statements and labels, such as `fallthrough`, have no meaning and are dropped.
#[derive(Clone, Debug)]
pub(crate) enum StatementKind {
    /// Also what a label stands on, if a declaration or `}` follows it.
    Empty,
    Expression(ExpressionId),
    Block {
        /// Declared with `__label__`.
        local_labels: Vec<Name>,
        items: Vec<Item>,
        /// Of the `}`.
        end: Position,
    },
    If {
        condition: ExpressionId,
        then: StatementId,
        otherwise: Option<StatementId>,
    },
    Switch {
        value: ExpressionId,
        body: StatementId,
    },
    While {
        condition: ExpressionId,
        body: StatementId,
    },
    Do {
        body: StatementId,
        condition: ExpressionId,
    },
    For {
        /// A declaration, a static assertion, or an `Expression` statement.
        start: Option<Item>,
        condition: Option<ExpressionId>,
        step: Option<ExpressionId>,
        body: StatementId,
    },
    Labeled(Name, StatementId),
    /// `case first:`, or `case first ... last:`.
    Case {
        first: ExpressionId,
        last: Option<ExpressionId>,
        body: StatementId,
    },
    Default(StatementId),
    Goto(Name),
    /// `goto *address;`.
    ComputedGoto(ExpressionId),
    Continue,
    Break,
    Return(Option<ExpressionId>),
    Assembly(AssemblyId),
}

/// An `asm` statement.
#[derive(Clone, Debug, Default)]
pub(crate) struct Assembly {
    pub template: Strings,
    pub outputs: Vec<AssemblyOperand>,
    pub inputs: Vec<AssemblyOperand>,
    pub clobbers: Vec<Strings>,
    /// Where an `asm goto` may jump.
    pub labels: Vec<Name>,
}

#[derive(Clone, Debug)]
pub(crate) struct AssemblyOperand {
    pub constraint: Strings,
    pub value: ExpressionId,
}

/// A part of a block or of the file.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Item {
    Declaration(DeclarationId),
    /// In a block, a nested function.
    Function(DefinitionId),
    StaticAssert(StaticAssert),
    Statement(StatementId),
    /// A `#pragma` other than `pack`, with the text after that word. It is always at file scope,
    /// after the item that it stands in.
    Pragma(Name),
}
