//! The syntax tree: what the source says, with no types and no names resolved.
//!
//! Nodes live in arenas, and `tree[id]` gives one. Parentheses and `__extension__` leave no trace.
//! A node's children come before it in their arena. Any chain of nodes may be as long as the input.

mod declaration;
mod expression;
mod leaves;
mod statement;

pub(crate) use declaration::*;
pub(crate) use expression::*;
pub(crate) use leaves::*;
pub(crate) use statement::*;

/// Declares [`Tree`], with an arena for each index type.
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
