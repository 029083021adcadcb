//! Every run of a small file from one entry, when there is no other way to the loop. If these all
//! end, so does the loop. What other files define counts as code without a body.

use std::sync::Arc;

use super::entries::Callers;
use super::subject::subject;
use crate::c::base::{Base, Callee, Routine};
use crate::c::compile::compile_library;
use crate::c::encode::Unit;
use crate::c::ir::FunctionId;
use crate::c::library;
use crate::c::source::Sources;
use crate::program::COptions;

/// Of the file, in statements.
const MAX_SIZE: usize = 1_500;

/// Whether every call that leads to the cycle is made in a run from the entry, within its file.
fn is_only_way(base: &Base, callers: &Callers, entry: Routine) -> bool {
    let is_program = base.mains.contains(&entry);
    let is_closed = is_program && !base.is_partial;
    let is_private = |&own: &Routine| {
        let function = base.function(own);
        base[own].unit == base[entry].unit
            && !(base[own].addressed || function.runs_before_main || function.runs_after_main)
            && (own == entry || is_closed || !function.external)
    };
    callers.is_complete
        && !base.is_concurrent
        && !(is_program && base.has_constructors)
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
    let mut size = 0;
    for (at, function) in own.module.functions.iter().enumerate() {
        size += function.body.as_ref().map_or(0, |body| body.code.len());
        // The library's contract would be taken for another file's function of the same name.
        let is_misread = function.body.is_none()
            && library::source_of(&function.name).is_some()
            && match base[base.routine(base[entry].unit, FunctionId::new(at))].callee {
                Callee::Defined(callee) => !base.is_library(callee),
                callee => callee == Callee::Unknown,
            };
        if is_misread || size > MAX_SIZE {
            return None;
        }
    }
    is_only_way(base, callers, entry).then_some(())?;
    let claim = format!(", and it is reached only from `{name}`");
    let subject = subject(base, callers.cycle, &claim);
    Some(Unit {
        module: Arc::new(own.module.clone()),
        sources: Sources::joined([(&own.sources, "".into())])?,
        options,
        entry: base[entry].id,
        assumptions: [subject].into_iter().chain(own.assumptions.iter().cloned()).collect(),
        compile: compile_library,
        staging: None,
    })
}
