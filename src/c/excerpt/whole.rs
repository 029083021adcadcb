//! Every run of a small file from one entry, when there is no other way to the loop. If these all
//! end, so does the loop. No other file may be linked with it.

use std::sync::Arc;

use super::entries::Callers;
use super::subject::subject;
use crate::c::base::{Base, Callee, Routine};
use crate::c::compile::compile_library;
use crate::c::encode::Unit;
use crate::c::ir::FunctionId;
use crate::c::source::Sources;
use crate::program::{Assumption, COptions};

/// Of the file, in statements.
const MAX_SIZE: usize = 1_500;

/// Any other file could call, replace or define what a proof about this one does not see.
fn stands_alone(base: &Base, file: usize) -> bool {
    let is_unclear = |at| base[base.routine(file, FunctionId::new(at))].callee == Callee::Unknown;
    !base.is_partial
        && !base.has_own_allocator
        && (base.files == 1 || (0..base.files).all(|own| base.is_program(own)))
        && !(0..base.units[file].module.functions.len()).any(is_unclear)
}

/// Whether every call that leads to the cycle is made in a run from the entry, within its file.
fn is_only_way(base: &Base, callers: &Callers, entry: Routine) -> bool {
    let is_program = base.mains.contains(&entry);
    let is_private = |&own: &Routine| {
        let function = base.function(own);
        base[own].unit == base[entry].unit
            && !(base[own].addressed || function.runs_before_main || function.runs_after_main)
            && (own == entry || is_program || !function.external)
    };
    let has_unseen_calls =
        base.is_concurrent || base.mentions("dlsym dlvsym") || is_program && base.has_constructors;
    callers.is_complete
        && !has_unseen_calls
        && callers.entries(base) == [entry]
        && callers.all.iter().all(is_private)
}

pub(super) fn unit(
    base: &Base,
    callers: &Callers,
    entry: Routine,
    options: COptions,
) -> Option<Unit> {
    let (own, name) = (base.unit(entry), base.name(entry));
    let bodies = own.module.functions.iter().flat_map(|function| &function.body);
    let size: usize = bodies.map(|body| body.code.len()).sum();
    (size <= MAX_SIZE && stands_alone(base, base[entry].unit) && is_only_way(base, callers, entry))
        .then_some(())?;
    let exported = callers.all.iter().filter(|&&own| own != entry && base.function(own).external);
    let private = exported.map(|&own| {
        Assumption::new("only-caller", format!("no other file calls `{}`", base.name(own)))
    });
    let claim = format!(", and it is reached only from `{name}`");
    let subject = subject(base, callers.cycle, &claim);
    Some(Unit {
        module: Arc::new(own.module.clone()),
        sources: Sources::joined([(&own.sources, "".into())])?,
        options,
        entry: base[entry].id,
        assumptions: [subject]
            .into_iter()
            .chain(private)
            .chain(own.assumptions.iter().cloned())
            .collect(),
        compile: compile_library,
        staging: None,
    })
}
