//! The real runs from one entry of a code base, as a small module that is read like any C file.
//!
//! `entries` finds where such runs start, and `selection` the code on their way to one loop. `copy`
//! joins that into a module, and `confine` rewrites each body so that no other loop and no other
//! recursion can go on for ever: a run that never ends stays in this loop. Code that is left out
//! stops the run. `outside` stands in for the functions that wait and `arguments` for those that read
//! the command line, and `awaited` tells which other calls a loop may be waiting for. `names` tells
//! which accesses speak of the entry's parameters. `whole` is the case in which nothing is left out.

mod arguments;
mod awaited;
mod confine;
mod copier;
mod copy;
mod entries;
mod names;
mod outside;
mod selection;
mod subject;
mod whole;
mod writer;

use std::sync::Arc;

use super::base::{Base, Cycle, Routine};
use super::compile::compile_library;
use super::encode::{Unit, compiler_flags};
use crate::program::{
    Assumption, Encodings, Excerpted, Holder, Mark, Program, Role, Runs, Scope, Source, Start,
    System, View,
};
use copier::{ALLOWANCES, STREAM};
use copy::Copied;
pub(crate) use entries::Callers;
use outside::OPENER;
use selection::Selection;
use subject::subject;

pub(crate) struct Excerpt {
    pub program: Program,
    /// It calls a function that reads a stream, so it matters whether the input ends.
    pub reads_input: bool,
}

/// Has only real runs, and only such that can stay nowhere but in the loop.
struct Confined {
    unit: Unit,
    facts: Excerpted,
    natural: bool,
    /// It has the stand-in that opens a file.
    opens: bool,
}

impl Encodings for Confined {
    fn encode(&self, view: View) -> System {
        if view != View::EndlessRuns {
            return self.unit.unknown("what an excerpt leaves out");
        }
        let mut system = self.unit.encode(view);
        if let Some(inputs) = system.context.inputs.as_mut().map(Arc::make_mut) {
            for source in &mut inputs.sources {
                if let Source::Memory { holder: Holder::Local(name), .. } = source
                    && ALLOWANCES.contains(&name.as_str())
                {
                    *source = Source::Mark(Mark::Allowance);
                }
            }
            for (source, _, range) in inputs.recipes.iter_mut().flat_map(|own| &mut own.inputs) {
                range[0] =
                    if self.natural && inputs.sources[*source].is_given() { 0 } else { range[0] };
            }
            inputs
                .undefined_objects
                .retain(|own| own.0 != STREAM && !ALLOWANCES.contains(&&*own.0));
            for (function, role) in &mut inputs.undefined {
                *role = if self.opens && function.name == OPENER { Role::Open } else { *role };
            }
            inputs.excerpt = Some(self.facts.clone());
        }
        system.with_fitting_inputs().unwrap_or(system)
    }
}

/// With `natural`, nothing that the entry is given is negative. `None` if the way from the entry to the cycle is too long, or is not known well enough.
pub(crate) fn excerpt(
    base: &Base,
    callers: &Callers,
    entry: Routine,
    (runs, natural): (Runs, bool),
) -> Option<Excerpt> {
    let cycle = callers.cycle;
    let (file, function) = (base[entry].unit, base.name(entry).to_owned());
    let start = Start { file, function, runs, natural, partial: base.is_partial };
    let options = base.options_for(cycle, Scope::FromEntry(start));
    if runs == Runs::All {
        let unit = whole::unit(base, callers, entry, options.clone())?;
        let program = Program::encoded(Arc::new(unit), options, Vec::new());
        return Some(Excerpt { program, reads_input: false });
    }
    let selection = Selection::of(base, callers, entry)?;
    let Copied { module, sources, entry: start, staging, files, reads_input, opens, inert } =
        copy::copy(base, &selection, runs == Runs::StayingWithFiniteInput)?;
    let claim = format!(", by the runs from `{}` that stay in it", base.name(entry));
    let inherited = files.iter().flat_map(|&file| base.units[file].assumptions.iter().cloned());
    let mut assumptions = vec![subject(base, cycle, &claim)];
    for assumption in inherited {
        assumptions.extend((!assumptions.contains(&assumption)).then_some(assumption));
    }
    assumptions.extend(inert.iter().map(|name| {
        Assumption::new("no-effect", format!("`{name}`, which has no body, changes nothing"))
    }));
    let companion = |&file: &usize| {
        let options = &base.units[file].options;
        (options.path.clone().unwrap_or_default(), compiler_flags(options))
    };
    let count = base.function(entry).parameters.as_ref().map_or(0, Vec::len);
    let parameters = base.body(entry).registers[..count].iter();
    let facts = Excerpted {
        parameters: parameters.map(|own| own.name.clone()).collect(),
        steady: names::steady_parameters(base, &selection),
        starts_elsewhere: entry != cycle.routine,
        has_exit: base.has_exit(cycle),
        companions: files[1..].iter().map(companion).collect(),
    };
    let unit = Unit {
        module: Arc::new(module),
        sources,
        options: options.clone(),
        entry: start,
        assumptions,
        compile: compile_library,
        staging: Some(staging),
    };
    let program =
        Program::encoded(Arc::new(Confined { unit, facts, natural, opens }), options, Vec::new());
    Some(Excerpt { program, reads_input })
}

/// The program that a certificate is about.
pub(super) fn as_recorded(mut base: Base, cycle: Cycle, start: &Start) -> Option<Program> {
    base.is_partial = start.partial;
    let callers = Callers::of(&base, cycle);
    let is_meant =
        |own: &Routine| base[*own].unit == start.file && base.name(*own) == start.function;
    let entry = callers.entries(&base).into_iter().find(is_meant)?;
    Some(excerpt(&base, &callers, entry, (start.runs, start.natural))?.program)
}
