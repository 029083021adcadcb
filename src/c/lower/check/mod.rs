//! From the syntax tree to the typed tree: the constraints and conversions of C17, chapter 6.
//!
//! What gcc only warns about is accepted, with gcc's meaning. Nodes are made in source order, and
//! say nothing yet of the order of evaluation.

mod assembly;
mod atomic;
mod attribute;
mod builtin;
mod call;
mod conversion;
mod declaration;
mod declarator;
mod definition;
mod expression;
mod function;
mod initializer;
mod library;
mod names;
mod node;
mod operator;
mod overflow;
mod scope;
mod specifier;
mod statement;
mod tagged;

use rustc_hash::{FxHashMap, FxHashSet};

use super::typed::{Constant, EntityId, NodeId, ScopeId, Step, Unit};
use crate::c::parse::{Item, Tree};
use crate::c::source::{Fault, Position, Symbol, Symbols};
use crate::c::types::{Type, Types};
use crate::program::DataModel;
use function::Function;
use names::{Binding, Names};

type Checked<T> = Result<T, Fault>;

struct Checker<'a> {
    tree: &'a Tree,
    symbols: &'a Symbols,
    unit: Unit,
    names: Names,
    /// The names with linkage, whether in scope or not.
    linked: FxHashMap<Symbol, EntityId>,
    /// The functions that the file defines, anywhere.
    defined: FxHashSet<Symbol>,
    /// The one whose body is being checked.
    function: Option<Function>,
    steps: Vec<Step>,
    scope: ScopeId,
    /// What the types just read need to have evaluated: the sizes of variable arrays.
    sizes: Vec<NodeId>,
    /// How many lists of parameters are open.
    prototypes: usize,
    /// The tagged types whose definition has begun.
    defined_tags: FxHashSet<Type>,
    va_list: Type,
    linker_pragmas: Vec<Symbol>,
    /// Initializers' work that is not in proportion to their text.
    repetitions: u64,
    spelling_checks: usize,
    lengths: Lengths,
}

/// An array whose length is known but no constant expression, as with `const int n = 3`, is one of
/// variable length. A fixed length is easier to reason about, and means the same unless `sizeof` or
/// `typeof` has to evaluate an operand.
#[derive(Clone, Copy, Default)]
struct Lengths {
    /// Such lengths are taken as variable.
    strict: bool,
    /// One was taken as fixed.
    folded: bool,
    /// An operand with effects was not evaluated because its array has a fixed length.
    skipped_effects: bool,
}

pub(super) async fn check(tree: &Tree, symbols: &Symbols, model: DataModel) -> Checked<Unit> {
    let mut checker = Checker::new(tree, symbols, model);
    checker.file().await?;
    if checker.lengths.folded && checker.lengths.skipped_effects {
        checker = Checker::new(tree, symbols, model);
        checker.lengths.strict = true;
        checker.file().await?;
    }
    Ok(checker.unit)
}

fn fault<T>(position: Position, message: impl Into<String>) -> Checked<T> {
    Err(Fault::new(position, message))
}

impl<'a> Checker<'a> {
    fn new(tree: &'a Tree, symbols: &'a Symbols, model: DataModel) -> Self {
        let mut types = Types::new(model);
        let va_list = types.new_va_list();
        let definitions = tree.functions.iter().filter_map(|function| function.declarator.name);
        let mut checker = Checker {
            tree,
            symbols,
            unit: Unit::new(types),
            names: Names::new(symbols.count()),
            linked: FxHashMap::default(),
            defined: definitions.map(|name| name.symbol).collect(),
            function: None,
            steps: Vec::new(),
            scope: ScopeId(0),
            sizes: Vec::new(),
            prototypes: 0,
            defined_tags: FxHashSet::default(),
            va_list,
            linker_pragmas: Vec::new(),
            repetitions: 0,
            spelling_checks: 0,
            lengths: Lengths::default(),
        };
        // The competitions' programs use these without <stdbool.h>.
        let truth = |value| Binding::Enumerator(Constant::Integer(value), Type::INT);
        let predeclared = [Binding::Typedef(Type::BOOL), truth(0), truth(1)];
        for (name, binding) in ["bool", "false", "true"].into_iter().zip(predeclared) {
            if let Some(symbol) = symbols.find(name) {
                checker.names.bind(symbol, binding);
            }
        }
        checker.names.open();
        checker
    }

    async fn file(&mut self) -> Checked<()> {
        let tree = self.tree;
        for &item in &tree.items {
            match item {
                Item::Function(definition) => self.definition(&tree[definition]).await?,
                Item::Statement(assembly) => {
                    self.unit.assembly.get_or_insert(tree[assembly].position);
                }
                _ => self.item(item).await?,
            }
        }
        self.apply_linker_pragmas();
        self.mark_listed_functions();
        self.complete_tentative_definitions()
    }

    fn types(&self) -> &Types {
        &self.unit.types
    }

    fn text(&self, symbol: Symbol) -> &'a str {
        self.symbols.text(symbol)
    }

    fn spell(&self, ty: Type) -> String {
        self.types().spell(ty, self.symbols)
    }
}
