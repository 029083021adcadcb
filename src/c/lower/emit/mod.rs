//! From the typed tree to the IR: the order of evaluation, and where each object lives.
//!
//! Nothing can fail here. The order is gcc's on x86 wherever that has a rule, and each place where
//! another order could matter is recorded.

mod aggregate;
mod builder;
mod call;
mod condition;
mod expression;
mod function;
mod globals;
mod jump;
mod link;
mod order;
mod place;
mod text;

use rustc_hash::FxHashMap;

use super::typed::{Content, Definition, EntityId, NodeId, Unit};
use crate::c::ir::{Module, Operand, Register, Slot};
use crate::c::parse::Tree;
use crate::c::source::Symbols;
use crate::c::types::Types;
use builder::Builder;
use globals::Globals;

/// Jumps across declarations can take quadratic time and room, so they draw on a credit that grows
/// with the file. Passing a scope or a variable costs 1.
const FIRST_CREDIT: i64 = 1 << 22;

struct Emitter<'a> {
    unit: &'a Unit,
    types: &'a Types,
    tree: &'a Tree,
    symbols: &'a Symbols,
    globals: Globals<'a>,
    definition: Option<&'a Definition>,
    code: Builder,
    /// For each local, from when it is first needed.
    homes: Vec<Option<Home>>,
    /// The values that `Form::Bound` stands for.
    bound: FxHashMap<NodeId, Operand>,
    /// What jumps may still spend on entering and leaving scopes. Negative once it is used up.
    credit: i64,
}

#[derive(Clone, Copy)]
enum Home {
    Register(Register),
    Slot(Slot),
}

pub(super) async fn emit(unit: &Unit, tree: &Tree, symbols: &Symbols) -> Module {
    let mut emitter = Emitter {
        unit,
        types: &unit.types,
        tree,
        symbols,
        globals: Globals::new(unit, symbols),
        definition: None,
        code: Builder::default(),
        homes: vec![None; unit.locals.len()],
        bound: FxHashMap::default(),
        credit: FIRST_CREDIT,
    };
    for (index, entity) in unit.entities.iter().enumerate() {
        if let Content::Body(definition) = &entity.content {
            let body = emitter.function(entity, definition).await;
            emitter.globals.define(EntityId::new(index), body);
        }
    }
    emitter.globals.finish()
}
