//! Which code a function's name stands for: the file's, the C library's, or a verifier's built-in.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::c::ir::{Body, Function, FunctionId, Module};
use crate::c::library;
use crate::program::Role;

/// Unit 0 is the user's file, and the others are parts of the library.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FunctionRef {
    pub unit: usize,
    pub id: FunctionId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Callee {
    Defined(FunctionRef),
    Builtin(Builtin),
    /// One of the `__synth_` functions that the library is written with.
    Intrinsic,
    Undefined,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Builtin {
    Nondet,
    Assume,
    Assert,
    Fail,
    Exit,
    Alloca,
    Nothing,
}

pub(crate) struct Linker<'a> {
    pub units: Vec<Arc<Module>>,
    compile: &'a dyn Fn(&str) -> Option<Module>,
    /// By the address of a part's text.
    parts: FxHashMap<*const u8, Option<usize>>,
    resolved: FxHashMap<FunctionRef, Callee>,
    /// Functions of the user's unit that a harness defines, although the system has them.
    pub supplied: &'a [FunctionId],
}

/// A call of these breaks an assertion, whatever a body of theirs goes on to do.
pub(super) fn is_failure(name: &str) -> bool {
    ["reach_error", "__VERIFIER_error", "__assert_fail"].contains(&name)
}

pub(crate) fn builtin(name: &str, function: &Function) -> Option<Builtin> {
    let plain = name.trim_start_matches("__VERIFIER_");
    let takes_nothing = function.parameters.as_ref().is_none_or(Vec::is_empty);
    Some(match plain.trim_start_matches("__builtin_") {
        "nondet" | "unknown" if takes_nothing => Builtin::Nondet,
        name if name.starts_with("nondet_") && takes_nothing => Builtin::Nondet,
        "assume" | "__CPROVER_assume" => Builtin::Assume,
        "assert" | "__CPROVER_assert" => Builtin::Assert,
        _ if is_failure(name) => Builtin::Fail,
        "abort" | "exit" | "_Exit" | "_exit" => Builtin::Exit,
        "alloca" => Builtin::Alloca,
        "atomic_begin" | "atomic_end" if plain != name => Builtin::Nothing,
        _ => return None,
    })
}

impl<'a> Linker<'a> {
    /// `compile` reads a part of the library.
    pub fn new(module: Arc<Module>, compile: &'a dyn Fn(&str) -> Option<Module>) -> Linker<'a> {
        let (parts, resolved) = Default::default();
        Linker { units: vec![module], compile, parts, resolved, supplied: &[] }
    }

    pub(super) fn is_supplied(&self, function: FunctionRef) -> bool {
        function.unit == 0 && self.supplied.contains(&function.id)
    }

    pub fn function(&self, function: FunctionRef) -> &Function {
        &self.units[function.unit].functions[function.id.index()]
    }

    pub(super) fn body(&self, function: FunctionRef) -> &Body {
        self.function(function).body.as_ref().expect("only functions with a body are expanded")
    }

    /// Whether a compiled program needs someone to define the function.
    pub fn is_missing(&mut self, function: FunctionRef) -> bool {
        let name = &self.function(function).name;
        let is_standard = library::is_library_function(name) || name.starts_with("__builtin_");
        match self.resolve(function) {
            _ if self.is_supplied(function) => true,
            Callee::Defined(_) | Callee::Builtin(Builtin::Exit | Builtin::Alloca) => false,
            _ => {
                let own = self.function(function);
                own.body.is_none() && !is_standard && own.name != "__assert_fail"
            }
        }
    }

    /// What a harness has to make of a function that is missing.
    pub fn role(&mut self, function: FunctionRef) -> Role {
        match self.resolve(function) {
            Callee::Builtin(Builtin::Assume) => Role::Assume,
            Callee::Builtin(Builtin::Assert) => Role::Assert,
            Callee::Builtin(Builtin::Fail) => Role::Fail,
            _ => Role::Plain,
        }
    }

    pub(super) fn resolve(&mut self, function: FunctionRef) -> Callee {
        if let Some(&callee) = self.resolved.get(&function) {
            return callee;
        }
        let unit = Arc::clone(&self.units[function.unit]);
        let own = &unit.functions[function.id.index()];
        let callee = match own.name.as_str() {
            _ if own.body.is_some() => Callee::Defined(function),
            _ if self.is_supplied(function) => Callee::Undefined,
            name if function.unit > 0 && name.starts_with("__synth_") => Callee::Intrinsic,
            name => builtin(name, own).map(Callee::Builtin).unwrap_or_else(|| {
                let found = self.replacement(function.unit, name).or_else(|| self.in_library(name));
                let found = found.or_else(|| self.in_library(name.strip_prefix("__builtin_")?));
                found.map_or(Callee::Undefined, Callee::Defined)
            }),
        };
        self.resolved.insert(function, callee);
        callee
    }

    /// The file's own function that a built-in of gcc, or the library for its memory, calls instead.
    fn replacement(&self, unit: usize, name: &str) -> Option<FunctionRef> {
        let allocates = unit > 0 && ["malloc", "free"].contains(&name);
        let name = name.strip_prefix("__builtin_").or(allocates.then_some(name))?;
        let defines = |own: &Function| own.name == name && own.external && own.body.is_some();
        let id = FunctionId::new(self.units[0].functions.iter().position(defines)?);
        Some(FunctionRef { unit: 0, id })
    }

    pub(super) fn in_library(&mut self, name: &str) -> Option<FunctionRef> {
        let text = library::source_of(name)?;
        let unit = (*self.parts.entry(text.as_ptr()).or_insert_with(|| {
            self.units.push(Arc::new((self.compile)(text)?));
            Some(self.units.len() - 1)
        }))?;
        let defines = |function: &Function| function.name == name && function.body.is_some();
        let id = FunctionId::new(self.units[unit].functions.iter().position(defines)?);
        Some(FunctionRef { unit, id })
    }
}
