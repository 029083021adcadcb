//! What nodes refer to: each other by index, and names.

use crate::c::source::{Position, Symbol};

macro_rules! ids {
    ($($id:ident,)*) => {
        $(
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
            pub(crate) struct $id(pub u32);
        )*
    };
}

ids! {
    ExpressionId,
    StatementId,
    AssemblyId,
    DeclarationId,
    DefinitionId,
    ParameterId,
    TypeNameId,
    RecordId,
    EnumerationId,
    InitializerId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Name {
    pub symbol: Symbol,
    pub position: Position,
}

/// Adjacent string literals, at least one, each with its prefix, quotes and escapes as written.
pub(crate) type Strings = Vec<Symbol>;
