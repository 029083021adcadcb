//! The syntax tree: what the source says, with no types and no names resolved.
//!
//! Nodes live in arenas, and `tree[id]` gives one. Parentheses and `__extension__` leave no trace.
//! A node's children come before it in their arena. Any chain of nodes may be as long as the input.

mod declaration;
mod expression;
mod statement;

pub(crate) use declaration::*;
pub(crate) use expression::*;
pub(crate) use statement::*;

use crate::c::source::{Position, Symbol};

/// Declares [`Tree`], with an index type for each arena.
macro_rules! arenas {
    ($($field:ident: $id:ident => $node:ty,)*) => {
        /// One translation unit.
        #[derive(Debug, Default)]
        pub(crate) struct Tree {
            /// What stands at file scope, in order. `asm` there is an `Assembly` statement.
            pub items: Vec<Item>,
            $(pub $field: Vec<$node>,)*
        }

        $(
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
            pub(crate) struct $id(pub u32);

            impl std::ops::Index<$id> for Tree {
                type Output = $node;

                fn index(&self, id: $id) -> &$node {
                    &self.$field[id.0 as usize]
                }
            }

            impl Node for $node {
                type Id = $id;

                fn add_to(self, tree: &mut Tree) -> $id {
                    tree.$field.push(self);
                    $id(tree.$field.len() as u32 - 1)
                }
            }
        )*
    };
}

arenas! {
    expressions: ExpressionId => Expression,
    statements: StatementId => Statement,
    assemblies: AssemblyId => Assembly,
    declarations: DeclarationId => Declaration,
    functions: DefinitionId => Definition,
    parameters: ParameterId => Parameter,
    type_names: TypeNameId => TypeName,
    records: RecordId => Record,
    enumerations: EnumerationId => Enumeration,
    initializers: InitializerId => Initializer,
}

/// What has an arena.
pub(super) trait Node {
    type Id;

    fn add_to(self, tree: &mut Tree) -> Self::Id;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Name {
    pub symbol: Symbol,
    pub position: Position,
}

/// Adjacent string literals, at least one, each with its prefix, quotes and escapes as written.
pub(crate) type Strings = Vec<Symbol>;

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

#[derive(Clone, Copy, Debug)]
pub(crate) struct StaticAssert {
    pub position: Position,
    pub condition: ExpressionId,
    /// An `ExpressionKind::String`.
    pub message: Option<ExpressionId>,
}

/// One of `__attribute__((a, b(1)))` or of `[[gnu::a]]`.
#[derive(Clone, Debug)]
pub(crate) struct Attribute {
    pub position: Position,
    /// Without the underscores of `__packed__`, and without `gnu::`. As in gcc, `[[...]]` with
    /// another prefix, or with none and a name that C does not define, is dropped.
    pub name: String,
    /// A bare word, as in `mode(__DI__)` or `cleanup(f)`, is an `ExpressionKind::Name`.
    pub arguments: Vec<ExpressionId>,
}
