//! What each name stands for, across the files and in the C library.

use std::sync::OnceLock;

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::ids::{Global, Routine};
use super::units::{Base, Callee, GlobalInfo, RoutineInfo, Unit};
use crate::c::compile::compile_library;
use crate::c::inline::builtin;
use crate::c::ir::{FunctionId, Operand, Scalar, StaticId};
use crate::c::library;
use crate::program::COptions;

/// The parts of the library that have been read, by their text and what they were read for.
type Parts = Vec<((*const u8, COptions), Option<usize>)>;

/// With a stream from one of these, any input or output may change the program's memory.
const OWN_STREAMS: &str = "fmemopen open_memstream open_wmemstream fopencookie funopen";
const ALLOCATORS: [&str; 4] = ["malloc", "calloc", "realloc", "free"];

impl Base {
    pub(super) fn linked(files: Vec<Unit>) -> Base {
        let mut base = Base {
            files: files.len(),
            units: Vec::new(),
            routines: Vec::new(),
            globals: Vec::new(),
            recursions: Vec::new(),
            is_concurrent: false,
            has_threads: false,
            has_constructors: files.iter().map(|unit| &unit.module).any(|own| {
                own.unsupported_start.is_some() || own.functions.iter().any(|f| f.runs_before_main)
            }),
            mains: Vec::new(),
            has_own_allocator: false,
            is_partial: false,
            has_loose_aliasing: files.iter().any(|unit| unit.options.loose_aliasing),
            first_routines: Vec::new(),
            statics: Vec::new(),
            recorded: OnceLock::new(),
        };
        files.into_iter().for_each(|unit| base.add(unit));
        let exported = base.by_exported_name(base.defined());
        base.has_own_allocator = ALLOCATORS.iter().any(|&name| exported.contains_key(name));
        let mut programs = vec![false; base.files];
        base.mains = exported.get("main").cloned().unwrap_or_default();
        base.mains.iter().for_each(|&own| programs[base[own].unit] = true);
        let has_own_streams = base.mentions(OWN_STREAMS);
        let (mut parts, mut next) = (Parts::new(), 0);
        while next < base.routines.len() {
            let routine = Routine::new(next);
            let others = exported.get(base.name(routine)).map_or(&[][..], Vec::as_slice);
            // The compiler may turn `__builtin_puts` into a call of the program's own `puts`.
            let is_replaced = base.name(routine).strip_prefix("__builtin_").is_some_and(|name| {
                library::is_library_function(name) && exported.contains_key(name)
            });
            base.routines[next].callee = is_replaced
                .then_some(Callee::Unknown)
                .or_else(|| base.in_files(routine, others, &programs))
                .or_else(|| {
                    let is_opaque = has_own_streams && library::uses_streams(base.name(routine));
                    is_opaque.then_some(Callee::Unknown)
                })
                .or_else(|| base.in_library(routine, &mut parts).map(Callee::Defined))
                .unwrap_or(Callee::Undefined(routine));
            next += 1;
        }
        base.find_namesakes();
        base.link_objects();
        base
    }

    fn by_exported_name(
        &self,
        routines: impl Iterator<Item = Routine>,
    ) -> FxHashMap<String, Vec<Routine>> {
        let mut named: FxHashMap<String, Vec<Routine>> = FxHashMap::default();
        for own in routines {
            let names = self.unit(own).module.exported_names(Operand::Function(self[own].id));
            names.unique().for_each(|name| named.entry(name.to_owned()).or_default().push(own));
        }
        named
    }

    fn find_namesakes(&mut self) {
        let all = (0..self.routines.len()).map(Routine::new).filter(|&own| !self.is_library(own));
        for group in self.by_exported_name(all).into_values() {
            let callee = group.iter().map(|&own| self[own].callee).all_equal_value().ok();
            for own in group {
                self.routines[own.index()].has_namesake |= callee != Some(Callee::Defined(own));
            }
        }
    }

    fn add(&mut self, unit: Unit) {
        self.first_routines.push(self.routines.len());
        self.routines.extend((0..unit.module.functions.len()).map(|at| RoutineInfo {
            unit: self.units.len(),
            id: FunctionId::new(at),
            callee: Callee::Unknown,
            callers: Vec::new(),
            callees: Vec::new(),
            addressed: false,
            has_namesake: false,
            recursion: None,
            obstacle: None,
            returns: true,
            roots: Default::default(),
            effects: Default::default(),
            drives: Vec::new(),
            flow: OnceLock::new(),
        }));
        self.units.push(unit);
    }

    /// `others` are the exported definitions of its name, and `programs` the files with a `main`.
    fn in_files(&self, routine: Routine, others: &[Routine], programs: &[bool]) -> Option<Callee> {
        let (own, unit) = (self.function(routine), self.unit(routine));
        if own.body.is_some() && !own.weak {
            return Some(Callee::Defined(routine));
        } else if self.is_library(routine) {
            // The library gets its memory from the program's own allocator, if that has one.
            if !others.is_empty() && ["malloc", "free"].contains(&own.name.as_str()) {
                return Some(Callee::Unknown);
            }
            return own.name.starts_with("__synth_").then_some(Callee::Intrinsic(routine));
        }
        let may_join = |other: &&Routine| {
            self.unit(**other).options.data_model == unit.options.data_model
                && (**other == routine
                    || !(programs[self[routine].unit] && programs[self[**other].unit]))
        };
        let mut candidates = others.iter().filter(may_join).copied().collect_vec();
        if candidates.iter().any(|&other| !self.function(other).weak) {
            candidates.retain(|&other| !self.function(other).weak);
        }
        // A build may compile one file for several targets, each with macros of its own.
        if candidates.iter().map(|&other| &self.unit(other).options.path).all_equal()
            && let Ok(&only) = candidates
                .iter()
                .filter(|&&other| self.unit(other).options.macros == unit.options.macros)
                .exactly_one()
        {
            candidates = vec![only];
        }
        match candidates[..] {
            [] if own.body.is_some() => Some(Callee::Defined(routine)),
            [] => builtin(&own.name, own).map(Callee::Builtin),
            // Another program's function is none of this library's business.
            [only] if !programs[self[only].unit] || library::source_of(&own.name).is_none() => {
                Some(Callee::Defined(only))
            }
            _ => Some(Callee::Unknown),
        }
    }

    fn in_library(&mut self, routine: Routine, parts: &mut Parts) -> Option<Routine> {
        let (name, user) = (self.name(routine), &self.unit(routine).options);
        let names = [Some(name), name.strip_prefix("__builtin_")].into_iter().flatten();
        let (name, text) =
            names.filter_map(|name| Some((name.to_owned(), library::source_of(name)?))).next()?;
        let options =
            COptions::new().data_model(user.data_model).signed_overflow(user.signed_overflow);
        let key = (text.as_ptr(), options.clone());
        let unit =
            parts.iter().find(|part| part.0 == key).map(|part| part.1).unwrap_or_else(|| {
                let unit = compile_library(text, &options, false).map(|module| {
                    let (sources, assumptions) = Default::default();
                    self.add(Unit { options, module, sources, assumptions });
                    self.units.len() - 1
                });
                parts.push((key, unit));
                unit
            })?;
        let functions = &self.units[unit].module.functions;
        let at = functions.iter().position(|own| own.name == name && own.body.is_some())?;
        Some(self.routine(unit, FunctionId::new(at)))
    }

    fn link_objects(&mut self) {
        // The statics of all units are numbered in a row. Those that share a name are one object.
        let count = self.units.iter().map(|unit| unit.module.statics.len()).sum();
        let (mut same, mut named) = (UnionFind::<usize>::new(count), FxHashMap::default());
        let all = self.units.iter().map(|unit| &unit.module);
        let all = all.flat_map(|own| (0..own.statics.len()).map(move |at| (own, at)));
        for (place, (module, at)) in all.enumerate() {
            for name in module.exported_names(Operand::Static(StaticId::new(at), 0)) {
                same.union(*named.entry(name).or_insert(place), place);
            }
        }
        let (mut numbers, mut place) = (vec![None; count], 0);
        let mut definitions: Vec<(&str, Vec<(usize, StaticId)>)> = Vec::new();
        for (number, unit) in self.units.iter().enumerate() {
            let globals = unit.module.statics.iter().enumerate().map(|(at, object)| {
                let next = Global::new(definitions.len());
                let global = *numbers[same.find_mut(place)].get_or_insert(next);
                place += 1;
                definitions.extend((global == next).then(|| (object.name.as_str(), Vec::new())));
                let own = object.initial.as_ref().map(|_| (number, StaticId::new(at)));
                definitions[global.index()].1.extend(own);
                global
            });
            self.statics.push(globals.collect());
        }
        let info = |(name, all): (&str, Vec<(usize, StaticId)>)| GlobalInfo {
            name: name.into(),
            definers: all.iter().map(|own| own.0).collect(),
            definition: all.into_iter().exactly_one().ok(),
            ..GlobalInfo::default()
        };
        self.globals = definitions.into_iter().map(info).collect();
    }

    /// What a call in this function runs.
    pub(in crate::c) fn callee(
        &self,
        caller: Routine,
        callee: Operand,
        arguments: &[Operand],
    ) -> Callee {
        let Operand::Function(id) = callee else { return Callee::Unknown };
        let named = self.routine(self[caller].unit, id);
        match self[named].callee {
            Callee::Defined(own) if self.is_library(own) && !self.fits(own, caller, arguments) => {
                Callee::Undefined(named)
            }
            callee => callee,
        }
    }

    /// A file may declare a function of its own under a name that the library has too.
    fn fits(&self, library_function: Routine, caller: Routine, arguments: &[Operand]) -> bool {
        let is_pointer = |argument| self.body(caller).type_of(argument) == Scalar::Pointer;
        self.function(library_function).accepts(arguments, is_pointer)
    }
}
