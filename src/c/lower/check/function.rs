//! What is known of a function while its body is checked.

use rustc_hash::FxHashMap;

use crate::c::lower::typed::{EntityId, LocalId, ScopeId, TargetId};
use crate::c::parse::Name;
use crate::c::source::{Position, Symbol};
use crate::c::types::Type;

/// The function whose body is being checked.
pub(super) struct Function {
    pub entity: EntityId,
    pub result: Type,
    /// Its `__func__`.
    pub name: Option<EntityId>,
    pub sizes: Vec<LocalId>,
    pub addressed: Vec<TargetId>,
    pub has_cleanups: bool,
    pub unsupported: Option<&'static str>,
    /// Where `break` and `continue` go, innermost last.
    pub breaks: Vec<TargetId>,
    pub continues: Vec<TargetId>,
    pub switches: Vec<Cases>,
    pub blocks: Vec<Block>,
    /// For each name, the label of the whole function and then those that `__label__` declares.
    pub names: FxHashMap<Symbol, (Option<TargetId>, Vec<TargetId>)>,
    pub labels: FxHashMap<TargetId, Label>,
    /// Each use of a label, with the scope that it jumps from.
    pub uses: Vec<(Name, TargetId, Option<ScopeId>)>,
}

/// The labels of an open `switch`.
pub(super) struct Cases {
    pub ty: Type,
    pub scope: ScopeId,
    pub ranges: Vec<(i128, i128, TargetId, Position)>,
    pub default: Option<TargetId>,
}

#[derive(Default)]
pub(super) struct Label {
    pub defined: bool,
    pub addressed: bool,
}

pub(super) struct Block {
    pub scope: ScopeId,
    pub local_labels: Vec<Symbol>,
    /// The outermost scope from which a jump may come to a label in here.
    pub jumps_from: ScopeId,
}

impl Function {
    pub fn new(entity: EntityId, result: Type) -> Function {
        Function {
            entity,
            result,
            name: None,
            sizes: Vec::new(),
            addressed: Vec::new(),
            has_cleanups: false,
            unsupported: None,
            breaks: Vec::new(),
            continues: Vec::new(),
            switches: Vec::new(),
            blocks: Vec::new(),
            names: FxHashMap::default(),
            labels: FxHashMap::default(),
            uses: Vec::new(),
        }
    }
}
