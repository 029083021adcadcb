//! The flat program while it grows, and the calls that are being expanded.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::flat::{Flat, FlatRegister, Kind, Object, ObjectId, Op, Procedure, Reach, Step};
use super::linker::{FunctionRef, Linker};
use super::plan::Discoveries;
use super::survey::Survey;
use crate::c::ir::{
    FunctionId, Initial, Instruction, Label, Operand, Part, Register, Scalar, StaticId, Value,
};
use crate::c::source::{Position, Sources};
use crate::program::{Holder, Mark, Source};

const STREAMS: [&str; 3] = ["stdin", "stdout", "stderr"];

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub entry: FunctionId,
    /// The entry is not `main`.
    pub midway: bool,
    /// Only real runs are wanted, and not all of them.
    pub exact: bool,
    pub survey: &'a Survey,
    pub sources: &'a Sources,
    pub staging: Option<&'a Staging>,
}

/// What is special about an excerpt of a code base. Its runs are those of a fresh process: an object
/// that other files cannot name starts with its initial value.
#[derive(Default)]
pub(crate) struct Staging {
    /// A harness defines these, although the system has them.
    pub supplied: Vec<FunctionId>,
    /// What it means when one of these registers gets an indeterminate value.
    pub marks: FxHashMap<(FunctionId, Register), Mark>,
    /// No run is kept if more blocks than these bear on the loop, or more members of the structures
    /// that the entry is given.
    pub max_blocks: usize,
    pub max_members: usize,
}

/// A call that is being expanded.
pub(super) struct Activation {
    pub function: FunctionRef,
    pub frame: usize,
    /// The next statement.
    pub next: usize,
    /// Where its own start among the program's.
    pub registers: usize,
    pub slots: usize,
    pub labels: usize,
    /// By parameter of a library function, the constant that it always holds.
    pub constants: Vec<Option<Operand>>,
    pub variadic: Vec<Operand>,
    pub result: Option<Register>,
    /// For a library function: where the user's code calls it.
    pub call: Option<Position>,
    /// What ends with the call.
    pub stack: Vec<ObjectId>,
    /// The calls that its last statement still has to expand.
    pub deferred: Vec<Deferred>,
    /// Where it returns to, unless that is the next step.
    pub back: Option<Label>,
}

#[derive(Clone)]
pub(super) struct Deferred {
    pub function: FunctionRef,
    pub arguments: Vec<Operand>,
    pub result: Option<Register>,
    pub start: Label,
    pub back: Label,
}

pub(super) struct Builder<'a, 'b> {
    pub flat: Flat,
    pub linker: &'a mut Linker<'b>,
    pub request: Request<'a>,
    pub known: &'a Discoveries,
    pub shared: FxHashSet<FunctionRef>,
    pub activations: Vec<Activation>,
    pub position: Position,
    procedures: FxHashMap<FunctionRef, usize>,
    statics: FxHashMap<(usize, StaticId), ObjectId>,
    library_globals: FxHashMap<String, ObjectId>,
    functions: FxHashMap<FunctionRef, ObjectId>,
    /// Static objects that still need their initializers.
    unfilled: Vec<(usize, StaticId, ObjectId)>,
    call_sources: FxHashMap<String, usize>,
}

impl<'a, 'b> Builder<'a, 'b> {
    pub fn new(linker: &'a mut Linker<'b>, request: Request<'a>, known: &'a Discoveries) -> Self {
        let special = || Object::new("", Kind::Special, Position::default(), None);
        let objects = vec![special(), special()];
        Builder {
            flat: Flat { objects, ..Flat::default() },
            linker,
            request,
            known,
            shared: FxHashSet::default(),
            activations: Vec::new(),
            position: Position::default(),
            procedures: FxHashMap::default(),
            statics: FxHashMap::default(),
            library_globals: FxHashMap::default(),
            functions: FxHashMap::default(),
            unfilled: Vec::new(),
            call_sources: FxHashMap::default(),
        }
    }

    pub fn emit(&mut self, op: Op) {
        self.flat.steps.push(Step { op, position: self.position });
    }

    pub fn label(&mut self) -> Label {
        self.flat.labels.push(usize::MAX);
        Label::new(self.flat.labels.len() - 1)
    }

    pub fn place(&mut self, label: Label) {
        self.flat.labels[label.index()] = self.flat.steps.len();
    }

    /// Emits what `inner` does where the operands compare so, and goes on after it otherwise.
    pub fn only_if(
        &mut self,
        (left, comparison, right): (Operand, crate::program::Comparison, Operand),
        inner: Op,
    ) {
        let targets = [self.label(), self.label()];
        self.emit(Op::Branch { comparison, left, right, targets });
        self.place(targets[0]);
        self.emit(inner);
        self.place(targets[1]);
    }

    /// Emits a step that a run may also leave out.
    pub fn perhaps(&mut self, op: Op) {
        let ways = [self.label(), self.label()];
        self.emit(Op::Either(ways));
        self.place(ways[0]);
        self.emit(op);
        self.place(ways[1]);
    }

    pub fn temporary(&mut self, ty: Scalar) -> Register {
        let frame = self.activations.last().map_or(0, |top| top.frame);
        self.flat.registers.push(FlatRegister { ty, name: None, frame, origin: None });
        Register::new(self.flat.registers.len() - 1)
    }

    /// A register for what a function returns.
    pub fn result_of(&mut self, function: &str, ty: Scalar) -> Register {
        let register = self.temporary(ty);
        self.flat.registers[register.index()].name = Some(format!("{function}()"));
        register
    }

    pub fn object(&mut self, object: Object) -> ObjectId {
        self.flat.objects.push(object);
        ObjectId::new(self.flat.objects.len() - 1)
    }

    pub fn source(&mut self, source: Source) -> usize {
        let next = self.flat.sources.len();
        let number = match &source {
            Source::Call(called) => *self.call_sources.entry(called.name.clone()).or_insert(next),
            _ => next,
        };
        self.flat.sources.extend((number == next).then_some(source));
        number
    }

    /// A call may disagree with the function's definition about a type.
    pub fn assign(&mut self, register: Register, value: Operand) {
        let types = (self.flat.registers[register.index()].ty, self.flat.type_of(value));
        self.emit(Op::Set(
            register,
            match types {
                (to, from) if to == from => Value::Copy(value),
                (to @ Scalar::Opaque, _) | (to, Scalar::Opaque) => {
                    Value::Copy(Operand::Unknown(to))
                }
                _ => Value::Convert(value),
            },
        ));
    }

    pub fn function_object(&mut self, function: FunctionRef) -> ObjectId {
        let own = self.linker.function(function);
        *self.functions.entry(function).or_insert_with(|| {
            let object = Object::new(&own.name, Kind::Function(function), own.position, Some(0));
            self.flat.objects.push(Object { read_only: true, ..object });
            ObjectId::new(self.flat.objects.len() - 1)
        })
    }

    pub fn static_object(&mut self, unit: usize, id: StaticId) -> ObjectId {
        let module = Arc::clone(&self.linker.units[unit]);
        let own = &module.statics[id.index()];
        let is_library_global = unit > 0 && !own.literal;
        let known = self.statics.get(&(unit, id));
        if let Some(&object) =
            known.or(self.library_globals.get(&own.name).filter(|_| is_library_global))
        {
            return object;
        }
        let kind = if own.literal { Kind::Literal } else { Kind::Static };
        let is_open = own.external || self.request.staging.is_none();
        let preset = own.initial.is_none() || self.request.midway && is_open && !own.read_only;
        let object = self.object(Object {
            shape: (unit == 0).then_some(own.shape),
            read_only: own.read_only,
            reach: if unit == 0 { self.request.survey.reach[id.index()] } else { Reach::Address },
            preset: preset.then(|| match own.linked {
                true => Holder::Global { name: own.name.clone(), external: own.external },
                false => Holder::Local(own.name.clone()),
            }),
            ..Object::new(own.name.trim_start_matches("__synth_"), kind, own.position, own.size)
        });
        self.statics.insert((unit, id), object);
        self.library_globals.extend(is_library_global.then(|| (own.name.clone(), object)));
        self.unfilled.push((unit, id, object));
        if self.request.exact && own.initial.is_none() && STREAMS.contains(&own.name.as_str()) {
            self.open_stream(object);
        }
        object
    }

    /// In a real run, a standard stream points to an object of its own, which cannot be accessed.
    fn open_stream(&mut self, pointer: ObjectId) {
        let stream = self.object(Object::new("", Kind::Static, self.position, Some(0)));
        let object = &mut self.flat.objects[pointer.index()];
        let part =
            Part { ty: Scalar::Pointer, skipped: 0, bits: 8 * object.size.unwrap_or(0) as u32 };
        object.initial = Some(vec![Initial { offset: 0, part, value: Operand::Static(stream, 0) }]);
        object.preset = None;
    }

    pub fn fill_statics(&mut self) {
        while let Some((unit, id, object)) = self.unfilled.pop() {
            let module = Arc::clone(&self.linker.units[unit]);
            let Some(parts) = &module.statics[id.index()].initial else { continue };
            let parts = parts
                .iter()
                .map(|part| Initial { value: self.constant(unit, part.value), ..*part });
            let parts = parts.collect();
            self.flat.objects[object.index()].initial = Some(parts);
        }
    }

    fn constant(&mut self, unit: usize, operand: Operand) -> Operand {
        match operand {
            Operand::Static(id, offset) => Operand::Static(self.static_object(unit, id), offset),
            Operand::Function(id) => {
                Operand::Static(self.function_object(FunctionRef { unit, id }), 0)
            }
            _ => operand,
        }
    }

    pub fn top(&self) -> &Activation {
        self.activations.last().expect("a call is being expanded")
    }

    pub fn register(&self, register: Register) -> Register {
        Register::new(self.top().registers + register.index())
    }

    /// An operand of the function that is being expanded, as one of the program.
    pub fn operand(&mut self, operand: Operand) -> Operand {
        let top = self.top();
        match operand {
            Operand::Register(own) => {
                let constant = top.constants.get(own.index()).copied().flatten();
                constant.unwrap_or(Operand::Register(self.register(own)))
            }
            Operand::Slot(slot, offset) => {
                Operand::Static(ObjectId::new(top.slots + slot.index()), offset)
            }
            _ => self.constant(top.function.unit, operand),
        }
    }

    /// Makes the registers, objects and labels for one expansion of a function.
    pub fn activation(&mut self, function: FunctionRef, caller: Option<usize>) -> Activation {
        let (frame, body) = (self.flat.frames.len(), self.linker.body(function));
        let activation = Activation {
            function,
            frame,
            next: 0,
            registers: self.flat.registers.len(),
            slots: self.flat.objects.len(),
            labels: self.flat.labels.len(),
            constants: Vec::new(),
            variadic: Vec::new(),
            result: None,
            deferred: Vec::new(),
            back: None,
            call: (function.unit > 0).then_some(self.position),
            stack: (0..body.slots.len())
                .map(|n| ObjectId::new(self.flat.objects.len() + n))
                .collect(),
        };
        self.flat.frames.push(caller);
        let is_users = function.unit == 0;
        self.flat.registers.extend(body.registers.iter().enumerate().map(|(at, own)| {
            FlatRegister {
                ty: own.ty,
                name: own.name.clone().filter(|_| is_users),
                frame,
                origin: Some((function, Register::new(at))),
            }
        }));
        self.flat.objects.extend(body.slots.iter().map(|slot| {
            let name = slot.name.as_deref().filter(|_| is_users).unwrap_or_default();
            let object = Object::new(name, Kind::Stack(frame), self.position, slot.size);
            Object { shape: is_users.then_some(slot.shape), ..object }
        }));
        // One label for each statement, and one for the end.
        self.flat.labels.resize(activation.labels + body.code.len() + 1, usize::MAX);
        activation
    }

    /// The parameters that a function never assigns.
    pub fn fixed_parameters(&self, function: FunctionRef) -> Vec<bool> {
        let own = self.linker.function(function);
        let mut fixed = vec![true; own.parameters.as_ref().map_or(0, Vec::len)];
        for statement in &self.linker.body(function).code {
            if let Instruction::Set(set, _) | Instruction::Call { result: Some(set), .. } =
                statement.instruction
            {
                fixed.get_mut(set.index()).into_iter().for_each(|fixed| *fixed = false);
            }
        }
        fixed
    }

    /// The number of a function's shared copy, which is expanded later.
    pub fn procedure(&mut self, function: FunctionRef) -> usize {
        if let Some(&number) = self.procedures.get(&function) {
            return number;
        }
        let own = self.linker.function(function);
        let (types, result, name) =
            (own.parameters.clone().unwrap_or_default(), own.result, own.name.clone());
        let procedure = Procedure {
            function,
            start: self.label(),
            body: self.label(),
            steps: 0..0,
            own_parameters: Vec::new(),
            parameters: types.into_iter().map(|ty| self.temporary(ty)).collect(),
            result: result.map(|ty| self.result_of(&name, ty)),
            name,
            is_callback: false,
        };
        self.flat.procedures.push(procedure);
        self.procedures.insert(function, self.flat.procedures.len() - 1);
        self.flat.procedures.len() - 1
    }
}
