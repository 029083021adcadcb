//! Joins the selected functions of several files, and the objects that they name, into one module.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::awaited::Awaited;
use super::confine::confine;
use super::copier::Copier;
use super::selection::Selection;
use crate::c::base::Base;
use crate::c::inline::Staging;
use crate::c::ir::{FunctionId, Module, Shape};
use crate::c::source::Sources;

/// The later stages take more than linear time in the blocks that are left after slicing.
const MAX_BLOCKS: usize = 200;
const SMALL_BASE_BLOCKS: usize = 2_000;
/// A structure of which more members matter is some module's own state. It has invariants, and a run
/// from any content would only show that they are needed.
const MAX_MEMBERS: usize = 8;

pub(super) struct Copied {
    pub module: Module,
    pub sources: Sources,
    pub entry: FunctionId,
    pub staging: Staging,
    /// Those that a part comes from, the loop's own first.
    pub files: Vec<usize>,
    pub reads_input: bool,
    pub opens: bool,
    /// The functions without a body that could change something, and are taken not to.
    pub inert: Vec<String>,
}

pub(super) fn copy(base: &Base, selection: &Selection, finite_input: bool) -> Option<Copied> {
    let mut copier = Copier {
        base,
        selection,
        awaited: Awaited::of(base, selection.cycle),
        finite_input,
        reads_input: false,
        staging: Staging {
            max_blocks: if base.is_small() { SMALL_BASE_BLOCKS } else { MAX_BLOCKS },
            max_members: MAX_MEMBERS,
            ..Staging::default()
        },
        module: Module { shapes: vec![Shape::Leaf], ..Module::default() },
        files: vec![(base[selection.cycle.routine].unit, 0)],
        functions: selection.kept.keys().copied().zip((0..).map(FunctionId)).collect(),
        stand_ins: FxHashMap::default(),
        objects: FxHashMap::default(),
        undefined: BTreeMap::new(),
        stream: None,
        allowances: Default::default(),
        shapes: FxHashMap::default(),
        unfilled: Vec::new(),
        parts: 0,
    };
    for &routine in selection.kept.keys() {
        let position = copier.position(base[routine].unit, base.function(routine).position);
        copier.declare(routine, position);
    }
    for (&routine, id) in selection.kept.keys().zip(0..) {
        let body = confine(&mut copier, routine, FunctionId(id));
        copier.module.functions[id as usize].body = Some(body);
    }
    copier.fill();
    let Copier { mut module, files, functions, staging, reads_input, stream, undefined, .. } =
        copier;
    let has_globals = module.statics.iter().any(|own| own.external && !own.read_only);
    let inert = undefined.into_iter().filter(|own| own.1 || has_globals).map(|own| own.0).collect();
    let files: Vec<usize> = files.into_iter().map(|own| own.0).collect();
    let units = || files.iter().map(|&file| &base.units[file]);
    let overflow = units().next()?.options.signed_overflow;
    units().all(|unit| unit.options.signed_overflow == overflow).then_some(())?;
    module.has_label_addresses = units().any(|unit| unit.module.has_label_addresses);
    let named = units().map(|unit| {
        let name = unit.options.path.as_deref().and_then(Path::file_name).unwrap_or_default();
        (&unit.sources, name.to_string_lossy().into())
    });
    let (sources, entry) = (Sources::joined(named)?, functions[&selection.entry]);
    Some(Copied {
        module,
        sources,
        entry,
        staging,
        files,
        reads_input,
        opens: stream.is_some(),
        inert,
    })
}
