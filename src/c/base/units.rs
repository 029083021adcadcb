//! The tables of a code base.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::aliasing::Write;
use super::ids::{Global, Routine};
use super::loops::Flow;
use super::summary::{Effects, Roots};
use crate::c::compile::{Compiled, compile_file};
use crate::c::inline::Builtin;
use crate::c::ir::{Body, Function, FunctionId, Module, Static, StaticId};
use crate::c::source::Sources;
use crate::program::{Assumption, COptions};
use crate::syntax::Diagnostic;

/// A file with its headers, or a part of the C library.
pub(crate) struct Unit {
    pub options: COptions,
    pub(in crate::c) module: Module,
    /// A part of the library has none.
    pub(in crate::c) sources: Sources,
    pub assumptions: Vec<Assumption>,
}

impl Unit {
    pub fn read(content: &[u8], options: &COptions) -> Result<Unit, Diagnostic> {
        let Compiled { module, sources, assumptions, .. } = compile_file(content, options, true)?;
        Ok(Unit { options: options.clone(), module, sources, assumptions })
    }
}

/// What runs when a function is called.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Callee {
    Defined(Routine),
    Builtin(Builtin),
    /// One of the `__synth_` functions that the library is written with.
    Intrinsic(Routine),
    /// No file defines it.
    Undefined(Routine),
    /// It is called through a pointer, or several files define it.
    Unknown,
}

pub(crate) struct RoutineInfo {
    pub unit: usize,
    pub id: FunctionId,
    pub callee: Callee,
    /// The calls of it by name, each with its statement.
    pub callers: Vec<(Routine, usize)>,
    /// The functions with a body that it calls by name, each once.
    pub callees: Vec<Routine>,
    /// It is mentioned other than to call it.
    pub addressed: bool,
    /// Another file has its name for something that is not known to be this function.
    pub has_namesake: bool,
    /// Into [`Base::recursions`].
    pub recursion: Option<usize>,
    /// Why its control flow is not known.
    pub obstacle: Option<String>,
    pub returns: bool,
    pub(in crate::c) roots: Roots,
    /// Of a call, with all that it calls.
    pub(in crate::c) effects: Arc<Effects>,
    /// The stores of its own that can drive a bound on and on.
    pub(in crate::c) drives: Vec<Write>,
    pub(in crate::c) flow: OnceLock<Flow>,
}

#[derive(Clone, Default)]
pub(in crate::c) struct GlobalInfo {
    pub name: Box<str>,
    /// The unit, and the number there, if exactly one unit defines it.
    pub definition: Option<(usize, StaticId)>,
    /// All units that do.
    pub definers: Vec<usize>,
    /// A pointer from anywhere may point to it.
    pub escapes: bool,
    /// Some function stores to it by name.
    pub written: bool,
    /// A thread or a signal handler may.
    pub racy: bool,
}

pub(crate) struct Base {
    /// The user's files come first.
    pub units: Vec<Unit>,
    pub files: usize,
    pub(in crate::c) routines: Vec<RoutineInfo>,
    pub(in crate::c) globals: Vec<GlobalInfo>,
    /// The functions of each cycle of calls, in rising order.
    pub(in crate::c) recursions: Vec<Vec<Routine>>,
    /// The code starts threads, or installs signal handlers.
    pub(in crate::c) is_concurrent: bool,
    pub(super) has_threads: bool,
    /// Some code runs before `main`.
    pub(in crate::c) has_constructors: bool,
    pub(in crate::c) mains: Vec<Routine>,
    /// A file defines `malloc` or its kin, which the C library then calls.
    pub(in crate::c) has_own_allocator: bool,
    /// There are more files, which were not read.
    pub is_partial: bool,
    /// Some file is compiled without C's rules on the types of accesses.
    pub(in crate::c) has_loose_aliasing: bool,
    /// By unit: its first routine, and the global of each static.
    pub(super) first_routines: Vec<usize>,
    pub(super) statics: Vec<Vec<Global>>,
    pub(super) recorded: OnceLock<Arc<[(PathBuf, COptions)]>>,
}

pub(super) fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

impl std::ops::Index<Routine> for Base {
    type Output = RoutineInfo;

    fn index(&self, routine: Routine) -> &RoutineInfo {
        &self.routines[routine.index()]
    }
}

impl Base {
    pub fn new(files: Vec<Unit>) -> Base {
        let mut base = Base::linked(files);
        base.find_objects();
        let order = base.find_calls();
        base.find_effects(&order);
        base
    }

    pub(in crate::c) fn routine(&self, unit: usize, id: FunctionId) -> Routine {
        Routine::new(self.first_routines[unit] + id.index())
    }

    pub(in crate::c) fn global(&self, unit: usize, id: StaticId) -> Global {
        self.statics[unit][id.index()]
    }

    pub fn unit(&self, routine: Routine) -> &Unit {
        &self.units[self[routine].unit]
    }

    pub(in crate::c) fn function(&self, routine: Routine) -> &Function {
        &self.unit(routine).module.functions[self[routine].id.index()]
    }

    pub fn name(&self, routine: Routine) -> &str {
        &self.function(routine).name
    }

    pub(in crate::c) fn body(&self, routine: Routine) -> &Body {
        self.function(routine).body.as_ref().expect("the function is defined")
    }

    pub(in crate::c) fn is_library(&self, routine: Routine) -> bool {
        self[routine].unit >= self.files
    }

    /// Whether the file has a `main`. No two such files are linked.
    pub(in crate::c) fn is_program(&self, file: usize) -> bool {
        self.mains.iter().any(|&main| self[main].unit == file)
    }

    /// Then it has few loops, and each may take more work.
    pub fn is_small(&self) -> bool {
        const STATEMENTS: usize = 3_000;
        let own = || self.defined().filter(|&own| !self.is_library(own));
        self.routines.len() < STATEMENTS
            && own().map(|own| self.body(own).code.len()).sum::<usize>() < STATEMENTS
    }

    /// Whether a file names one of these functions.
    pub(in crate::c) fn mentions(&self, names: &str) -> bool {
        let mut all = self.units[..self.files].iter().flat_map(|unit| &unit.module.functions);
        all.any(|own| lists(names, &own.name))
    }

    /// The functions with a body.
    pub(in crate::c) fn defined(&self) -> impl Iterator<Item = Routine> + '_ {
        (0..self.routines.len()).map(Routine::new).filter(|&own| self.function(own).body.is_some())
    }

    /// Whether code that is not seen may call it, with any arguments.
    pub fn is_open(&self, routine: Routine) -> bool {
        let own = self.function(routine);
        own.external || self[routine].addressed || own.runs_before_main || own.runs_after_main
    }

    pub(in crate::c) fn flow(&self, routine: Routine) -> &Flow {
        self[routine].flow.get_or_init(|| Flow::of(self.body(routine)))
    }

    /// The object, if it always holds what its initializer gives it.
    pub(in crate::c) fn constant(&self, global: Global) -> Option<&Static> {
        let info = &self.globals[global.index()];
        let object =
            info.definition.map(|(unit, id)| &self.units[unit].module.statics[id.index()])?;
        (object.read_only || !info.escapes && !info.written).then_some(object)
    }
}
