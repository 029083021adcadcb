//! The module of an excerpt as it grows: each function, object and shape is copied once.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::awaited::Awaited;
use super::selection::Selection;
use crate::c::base::{Base, Callee, Global, Routine};
use crate::c::inline::Staging;
use crate::c::ir::{
    Body, Function, FunctionId, Initial, Instruction, Label, Module, Operand, RegisterInfo, Scalar,
    Shape, ShapeId, Statement, Static, StaticId,
};
use crate::c::library;
use crate::c::source::Position;

/// The objects that count down how many more calls may be under way, reads may succeed, files and
/// sockets may be opened, addresses bound, connections accepted, and locks taken.
pub(super) const ALLOWANCES: [&str; 7] = [
    "calls_left()",
    "input_left()",
    "files_left()",
    "sockets_left()",
    "binds_left()",
    "connections_left()",
    "locks_left()",
];
pub(super) const STREAM: &str = "stream()";
/// The objects and the parts of their initializers that an excerpt may have.
const MAX_PARTS: usize = 12_000;
const OBJECT_PARTS: usize = 20;
pub(super) const LEFT_OUT: &str = "code that is left out";

pub(super) struct Copier<'a> {
    pub base: &'a Base,
    pub selection: &'a Selection,
    pub awaited: Awaited,
    pub finite_input: bool,
    pub reads_input: bool,
    pub staging: Staging,
    /// The called functions that a harness defines, and whether each is given a pointer.
    pub undefined: BTreeMap<String, bool>,
    pub module: Module,
    /// Each with where its positions start.
    pub files: Vec<(usize, u64)>,
    pub functions: FxHashMap<Routine, FunctionId>,
    pub stand_ins: FxHashMap<Routine, FunctionId>,
    pub objects: FxHashMap<Global, Option<StaticId>>,
    pub stream: Option<StaticId>,
    pub allowances: [Option<StaticId>; ALLOWANCES.len()],
    pub shapes: FxHashMap<(usize, ShapeId), ShapeId>,
    /// Objects whose initializers still speak of this file.
    pub unfilled: Vec<(usize, StaticId)>,
    pub parts: usize,
}

impl Copier<'_> {
    /// Should the number be too large, the sources cannot be joined either.
    pub fn position(&mut self, file: usize, position: Position) -> Position {
        let known = self.files.iter().find(|own| own.0 == file).map(|own| own.1);
        let start = known.unwrap_or_else(|| {
            let size = |own: &(usize, u64)| self.base.units[own.0].sources.size() as u64;
            let start = self.files.iter().map(size).sum();
            self.files.push((file, start));
            start
        });
        Position((start + u64::from(position.0)) as u32)
    }

    pub fn declare(&mut self, routine: Routine, position: Position) -> FunctionId {
        let own = self.base.function(routine);
        self.module.functions.push(Function {
            name: own.name.clone(),
            position,
            parameters: own.parameters.clone(),
            runs_before_main: false,
            runs_after_main: false,
            body: None,
            ..*own
        });
        FunctionId::new(self.module.functions.len() - 1)
    }

    /// Whether neither C nor the system's headers tell what the function is.
    pub fn is_users(&self, named: Routine) -> bool {
        let own = self.base.function(named);
        !library::is_library_function(&own.name)
            && !self.base.unit(named).sources.place(own.position).system
    }

    fn function(&mut self, file: usize, id: FunctionId) -> FunctionId {
        let named = self.base.routine(file, id);
        let (routine, is_left_out) = match self.base[named].callee {
            Callee::Defined(own) if !self.base.is_library(own) => (own, true),
            // Nearly any function of the library may allocate.
            Callee::Defined(_) => (named, self.base.has_own_allocator),
            // A file that was not read may define it.
            Callee::Undefined(_) => (named, self.base.is_partial && self.is_users(named)),
            Callee::Builtin(_) if !self.base.name(named).starts_with("__") => {
                (named, self.base.is_partial && self.is_users(named))
            }
            Callee::Unknown => (named, true),
            _ => (named, false),
        };
        if let Some(&known) = self.functions.get(&routine) {
            return known;
        }
        let position = self.position(file, self.base.function(named).position);
        let copy = self.declare(routine, position);
        self.functions.insert(routine, copy);
        if is_left_out {
            let own = &mut self.module.functions[copy.index()];
            let register =
                |&ty: &Scalar| RegisterInfo { ty, name: None, scope: Label(0)..Label(0) };
            let instruction = Instruction::Unsupported(LEFT_OUT.to_owned());
            own.body = Some(Body {
                registers: own.parameters.iter().flatten().map(register).collect(),
                code: vec![Statement { instruction, position }],
                ..Body::default()
            });
        }
        copy
    }

    /// A function of the system's, which the harness defines in its place.
    pub fn stand_in(&mut self, named: Routine, call: Position) -> FunctionId {
        if !self.stand_ins.contains_key(&named) {
            let copy = self.declare(named, call);
            self.staging.supplied.push(copy);
            self.stand_ins.insert(named, copy);
        }
        self.stand_ins[&named]
    }

    /// An object of the excerpt's own, which starts with any content.
    fn add_object(&mut self, name: &str, size: u64) -> StaticId {
        self.module.statics.push(Static {
            name: name.to_owned(),
            position: self.base.position(self.selection.cycle),
            shape: ShapeId(0),
            size: Some(size),
            linked: false,
            external: false,
            in_section: false,
            read_only: false,
            literal: false,
            initial: None,
        });
        StaticId::new(self.module.statics.len() - 1)
    }

    /// The address of one of the [`ALLOWANCES`].
    pub fn allowance(&mut self, number: usize) -> Operand {
        let id = self.allowances[number].unwrap_or_else(|| self.add_object(ALLOWANCES[number], 8));
        Operand::Static(*self.allowances[number].insert(id), 0)
    }

    /// Those of a string literal of the excerpt.
    pub fn characters(&self, id: StaticId) -> Option<Vec<u8>> {
        self.module.statics[id.index()].characters()
    }

    /// What an open file points to. As for a standard stream, it has no bytes.
    pub fn stream(&mut self) -> Operand {
        let id = self.stream.unwrap_or_else(|| self.add_object(STREAM, 0));
        Operand::Static(*self.stream.insert(id), 0)
    }

    /// `None` if it is too large, or if it is not known what it starts with.
    fn object(&mut self, file: usize, id: StaticId) -> Option<StaticId> {
        let (base, global) = (self.base, self.base.global(file, id));
        if let Some(&known) = self.objects.get(&global) {
            return known;
        }
        let info = &base.globals[global.index()];
        let (file, id) = info.definition.unwrap_or((file, id));
        let own = &base.units[file].module.statics[id.index()];
        let parts = OBJECT_PARTS + own.initial.as_ref().map_or(0, Vec::len);
        let is_systems = base.units[file].sources.place(own.position).system;
        let is_apart = |&other: &usize| {
            base.units[other].options.path == base.units[file].options.path
                || base.is_program(file) && base.is_program(other)
        };
        // A file that was not read may define it too, or set it before `main`.
        let is_exposed = base.is_partial
            && own.external
            && !own.read_only
            && base.mains.contains(&self.selection.entry);
        let is_known = match own.initial {
            Some(_) if is_exposed || !info.definers.iter().all(is_apart) => false,
            Some(_) => !base.has_constructors || base.constant(global).is_some(),
            None => {
                is_systems || info.definers.is_empty() && !base.is_partial && !base.has_constructors
            }
        };
        let copy = (is_known && self.parts + parts <= MAX_PARTS).then(|| {
            self.parts += parts;
            let (position, shape) =
                (self.position(file, own.position), self.shape(file, own.shape));
            let copy = StaticId::new(self.module.statics.len());
            self.module.statics.push(Static { position, shape, ..own.clone() });
            self.unfilled.push((file, copy));
            copy
        });
        self.objects.insert(global, copy);
        copy
    }

    /// `None` if it names an object that is left out.
    pub fn operand(&mut self, file: usize, operand: Operand) -> Option<Operand> {
        Some(match operand {
            Operand::Static(id, offset) => Operand::Static(self.object(file, id)?, offset),
            Operand::Function(id) => Operand::Function(self.function(file, id)),
            other => other,
        })
    }

    pub fn fill(&mut self) {
        while let Some((file, id)) = self.unfilled.pop() {
            let Some(parts) = self.module.statics[id.index()].initial.take() else { continue };
            let lost = Operand::Unknown(Scalar::Pointer);
            let copy = |part: Initial| Initial {
                value: self.operand(file, part.value).unwrap_or(lost),
                ..part
            };
            self.module.statics[id.index()].initial = Some(parts.into_iter().map(copy).collect());
        }
    }

    pub fn shape(&mut self, file: usize, id: ShapeId) -> ShapeId {
        let mut next = self.module.shapes.len();
        let copy_of = |this: &mut Self, id: ShapeId| {
            *this.shapes.entry((file, id)).or_insert_with(|| {
                this.module.shapes.push(this.base.units[file].module.shapes[id.index()].clone());
                ShapeId::new(this.module.shapes.len() - 1)
            })
        };
        let copy = copy_of(self, id);
        while let Some(mut shape) = self.module.shapes.get(next).cloned() {
            match &mut shape {
                Shape::Leaf => {}
                Shape::Array { element, .. } => *element = copy_of(self, *element),
                Shape::Record(all) => {
                    all.iter_mut().for_each(|own| own.shape = copy_of(self, own.shape))
                }
            }
            self.module.shapes[next] = shape;
            next += 1;
        }
        copy
    }
}
