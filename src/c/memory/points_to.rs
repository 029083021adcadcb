//! Where each pointer may point, whatever the order of the steps (Andersen, "Program analysis and
//! specialization for the C programming language"), with offsets.
//!
//! An object has *escaped* once a pointer that is not followed may point to it: outside code has its
//! address, or that was turned into an integer. `OUTSIDE` stands for all of those too.

use super::offsets::{Offsets, bytes};
use super::targets::Targets;
use crate::c::flow::Interval;
use crate::c::inline::{Discoveries, Flat, Kind, OUTSIDE, ObjectId, Op, Reach};
use crate::c::ir::{Operand, Part, Register, Scalar, Value};

/// After this many passes, offsets that still move lose their bounds.
const EXACT_PASSES: usize = 4;
/// An object tells this many kinds of writes apart.
const MAX_WRITES: usize = 200;
/// The targets that are looked at before the analysis gives up: some seconds.
const MAX_WORK: usize = 300_000_000;

/// What may have been written into an object.
#[derive(Clone)]
struct Write {
    offsets: Offsets,
    bytes: i128,
    /// `None` for bits that are no pointer.
    pointer: Option<Targets>,
}

pub(crate) struct PointsTo<'a> {
    flat: &'a Flat,
    registers: Vec<Targets>,
    writes: Vec<Vec<Write>>,
    /// By object. Without outside code, only `Address` counts.
    reach: Vec<Reach>,
    /// Outside code runs, or something is stored through a pointer that is not followed.
    has_unseen_writes: bool,
    pub reachable: Vec<bool>,
    changed: bool,
    widen: bool,
    work: usize,
}

fn fixed(size: Operand) -> Option<i128> {
    if let Operand::Integer(size, _) = size { Some(size) } else { None }
}

impl<'a> PointsTo<'a> {
    /// `None` if it takes too long.
    pub fn of(flat: &'a Flat) -> Option<PointsTo<'a>> {
        let reachable = flat.reachable();
        let ops =
            || flat.steps.iter().zip(&reachable).filter(|step| *step.1).map(|step| &step.0.op);
        let is_open = ops().any(|op| matches!(op, Op::Outside));
        let reach = flat.objects.iter().map(|object| match object.reach {
            reach if is_open || reach == Reach::Address => reach,
            _ => Reach::Nothing,
        });
        let mut analysis = PointsTo {
            flat,
            registers: vec![Targets::default(); flat.registers.len()],
            writes: vec![Vec::new(); flat.objects.len()],
            reach: reach.collect(),
            has_unseen_writes: is_open,
            reachable: reachable.clone(),
            changed: true,
            widen: false,
            work: 0,
        };
        (0..flat.objects.len()).for_each(|at| analysis.initialize(ObjectId::new(at)));
        for pass in 0.. {
            if !std::mem::take(&mut analysis.changed) {
                break;
            }
            analysis.widen = pass >= EXACT_PASSES;
            for op in ops() {
                analysis.step(op);
                if analysis.work > MAX_WORK {
                    return None;
                }
            }
            analysis.spread_escapes();
        }
        Some(analysis)
    }

    pub fn targets(&self, operand: Operand) -> Targets {
        match operand {
            Operand::Register(register) => self.registers[register.index()].clone(),
            Operand::Static(object, offset) => Targets::one(object, Offsets::exact(offset.into())),
            Operand::Absolute(0) => Targets::null(),
            Operand::Integer(..) => Targets::default(),
            _ => Targets::unknown(),
        }
    }

    pub fn of_register(&self, register: Register) -> &Targets {
        &self.registers[register.index()]
    }

    pub fn has_escaped(&self, object: ObjectId) -> bool {
        self.reach[object.index()] == Reach::Address
    }

    /// Whether outside code may change the object.
    pub fn is_exposed(&self, object: ObjectId) -> bool {
        self.reach[object.index()] >= Reach::Write && !self.flat.objects[object.index()].read_only
    }

    /// All that pointers in memory may point to.
    pub fn stored(&self) -> impl Iterator<Item = ObjectId> + '_ {
        let pointers = self.writes.iter().flatten().filter_map(|write| write.pointer.as_ref());
        pointers.flat_map(|targets| targets.known().map(|target| target.0))
    }

    /// Whether two pointers may point into one object.
    pub fn may_share(&self, a: &Targets, b: &Targets) -> bool {
        a.all().any(|target| b.has(target.0)) || self.may_meet_outside(a, b)
    }

    pub fn may_meet_outside(&self, a: &Targets, b: &Targets) -> bool {
        // Other files have the same functions, and may share literals with this one.
        let is_common = |object: ObjectId| {
            matches!(self.flat.objects[object.index()].kind, Kind::Function(_) | Kind::Literal)
        };
        let is_open = |of: &Targets| {
            of.has(OUTSIDE) || of.known().any(|t| self.has_escaped(t.0) || is_common(t.0))
        };
        a.has(OUTSIDE) && is_open(b) || b.has(OUTSIDE) && is_open(a)
    }

    /// The objects and offsets where an access of this many bytes is valid.
    pub fn places(&self, pointer: Operand, bytes: i128) -> Vec<(ObjectId, Offsets)> {
        self.clipped(&self.targets(pointer), bytes)
    }

    pub fn clipped(&self, targets: &Targets, bytes: i128) -> Vec<(ObjectId, Offsets)> {
        let clip = |(object, offsets): (ObjectId, Offsets)| {
            let size = self.flat.objects[object.index()].size;
            let last = size.map_or(i128::MAX, |size| i128::from(size) - bytes);
            Some((object, offsets.within(Interval::new(0, last))?))
        };
        targets.known().filter_map(clip).collect()
    }

    /// Adds the calls that the pointers allow.
    pub fn discover(&self, known: &mut Discoveries) {
        let function = |object: ObjectId| match self.flat.objects[object.index()].kind {
            Kind::Function(function) => Some(function),
            _ => None,
        };
        for step in self.flat.steps.iter().zip(&self.reachable).filter(|step| *step.1) {
            if let Op::Dispatch(site, pointer) = step.0.op {
                let targets = self.targets(pointer);
                for callee in targets.known().filter_map(|target| function(target.0)) {
                    known.targets.entry(site).or_default().insert(callee);
                }
                known.outside.extend(targets.has(OUTSIDE).then_some(site));
            }
        }
        let escaped = (0..self.reach.len()).map(ObjectId::new).filter(|&o| self.has_escaped(o));
        known.callbacks.extend(escaped.filter_map(function));
    }

    fn initialize(&mut self, object: ObjectId) {
        let parts = self.flat.objects[object.index()].initial.as_deref().unwrap_or_default();
        // A large table is summed up in one write for each kind of part.
        let mut kinds: Vec<Write> = Vec::new();
        for part in parts.iter().filter(|part| !matches!(part.value, Operand::Integer(0, _))) {
            let pointer = (part.part.ty == Scalar::Pointer).then(|| self.targets(part.value));
            let write = Write {
                offsets: Offsets::exact(part.offset.into()),
                bytes: bytes(part.part),
                pointer,
            };
            match kinds.iter_mut().find(|kind| parts.len() > MAX_WRITES / 2 && kind.is_like(&write))
            {
                Some(kind) => _ = kind.absorb(&write, false),
                None => kinds.push(write),
            }
        }
        self.writes[object.index()] = kinds;
    }

    fn set(&mut self, register: Register, targets: &Targets) {
        self.work += targets.len();
        self.changed |= self.registers[register.index()].add(targets, self.widen);
    }

    fn escape(&mut self, targets: &Targets) {
        self.work += targets.len();
        for (object, _) in targets.known() {
            self.changed |= !self.has_escaped(object);
            self.reach[object.index()] = Reach::Address;
        }
    }

    fn escape_content(&mut self, object: usize) {
        let held: Vec<Targets> =
            self.writes[object].iter().filter_map(|w| w.pointer.clone()).collect();
        held.iter().for_each(|targets| self.escape(targets));
    }

    fn spread_escapes(&mut self) {
        for at in 0..self.reach.len() {
            if self.reach[at] != Reach::Nothing {
                self.escape_content(at);
            }
        }
        for procedure in self.flat.procedures.iter().filter(|procedure| procedure.is_callback) {
            let result = procedure.result.map(|result| self.targets(Operand::Register(result)));
            self.escape(&result.unwrap_or_default());
        }
    }

    /// Whether the object may hold what the program did not write there.
    fn is_foreign(&self, object: ObjectId) -> bool {
        self.has_unseen_writes && self.is_exposed(object)
            || self.flat.objects[object.index()].preset.is_some()
    }

    /// Where a write of this many bytes may land, as far as it is followed.
    fn destinations(&mut self, pointer: Operand, bytes: i128) -> Vec<(ObjectId, Offsets)> {
        if !self.has_unseen_writes && self.targets(pointer).has(OUTSIDE) {
            (self.has_unseen_writes, self.changed) = (true, true);
        }
        self.places(pointer, bytes)
    }

    fn write(&mut self, object: ObjectId, write: Write) {
        let writes = &mut self.writes[object.index()];
        self.work += writes.len();
        let (is_full, widen) = (writes.len() >= MAX_WRITES, self.widen);
        let same = |old: &Write| old.is_like(&write) && old.offsets == write.offsets;
        // Once offsets are widened, those that still move must not make ever new entries.
        let near = |old: &Write| {
            old.is_like(&write)
                && (is_full
                    || widen
                        && old.offsets.stride() > 0
                        && write.offsets.stride() > 0
                        && old.offsets.overlap(1, write.offsets, 1).is_some())
        };
        let covering = |old: &Write| near(old) && old.offsets.includes(write.offsets);
        let found = writes.iter().position(same).or_else(|| writes.iter().position(covering));
        match found.or_else(|| writes.iter().position(near)) {
            Some(at) => self.changed |= writes[at].absorb(&write, widen),
            None => {
                writes.push(write);
                self.changed = true;
            }
        }
    }

    fn load(&mut self, address: Operand, part: Part) -> Targets {
        let (mut result, mut exposed) = (Targets::null(), Targets::default());
        let mut is_unknown = self.targets(address).has(OUTSIDE);
        for (object, offsets) in self.places(address, bytes(part)) {
            is_unknown |= self.is_foreign(object);
            self.work += self.writes[object.index()].len();
            for write in &self.writes[object.index()] {
                let Some(distance) = offsets.overlap(bytes(part), write.offsets, write.bytes)
                else {
                    continue;
                };
                match &write.pointer {
                    Some(targets)
                        if part.ty == Scalar::Pointer && distance.as_exact() == Some(0) =>
                    {
                        self.work += targets.len();
                        result.add(targets, false);
                    }
                    targets => {
                        targets.iter().for_each(|targets| _ = exposed.add(targets, false));
                        is_unknown = true;
                    }
                }
            }
        }
        self.escape(&exposed);
        if is_unknown {
            result.add(&exposed, false);
            result.add(&Targets::unknown(), false);
        }
        result
    }

    fn fill(&mut self, to: Operand, size: Option<i128>) {
        for (object, offsets) in self.destinations(to, 1) {
            self.write(object, Write { offsets: offsets.spread(size), bytes: 1, pointer: None });
        }
    }

    fn copy(&mut self, to: Operand, from: Operand, size: Option<i128>) {
        let sources = self.places(from, 1);
        if self.targets(from).has(OUTSIDE) || sources.iter().any(|source| self.is_foreign(source.0))
        {
            self.fill(to, size);
        }
        let (goals, leaves) = (self.destinations(to, 1), self.targets(to).has(OUTSIDE));
        for (source, start) in sources {
            for write in self.writes[source.index()].clone() {
                let reach = Interval::new(1 - write.bytes, size.map_or(i128::MAX, |size| size - 1));
                let Some(distance) = write.offsets.minus(start).within(reach) else { continue };
                if let (Some(targets), true) = (&write.pointer, leaves) {
                    self.escape(targets);
                }
                for &(goal, offsets) in &goals {
                    self.write(goal, Write { offsets: offsets.plus(distance), ..write.clone() });
                }
            }
        }
    }

    fn value(&mut self, register: Register, value: &Value) {
        let is_pointer = self.flat.registers[register.index()].ty == Scalar::Pointer;
        let targets = match *value {
            Value::Load(ref access) => {
                let mut loaded = self.load(access.address, access.part);
                if access.volatile {
                    loaded.add(&Targets::unknown(), false);
                }
                loaded
            }
            Value::Convert(from) if !is_pointer => return self.escape(&self.targets(from)),
            _ if !is_pointer => return,
            Value::Copy(from) => self.targets(from),
            Value::Convert(from) if self.flat.type_of(from) == Scalar::Pointer => {
                self.targets(from)
            }
            Value::Convert(Operand::Integer(0, _)) => Targets::null(),
            Value::Offset { pointer, index, scale, last } => {
                let indices = match (index, last, self.flat.type_of(index)) {
                    (Operand::Integer(index, _), ..) => Interval::point(index),
                    (_, Some(last), _) => Interval::new(0, last.into()),
                    (.., Scalar::Integer(ty)) if !ty.signed => Interval::NATURAL,
                    _ => Interval::ALL,
                };
                self.targets(pointer).shifted(Offsets::multiples(indices, scale.into()))
            }
            _ => Targets::unknown(),
        };
        if is_pointer {
            self.set(register, &targets);
        }
    }

    fn step(&mut self, op: &Op) {
        self.work += 1;
        match *op {
            Op::Set(register, ref value) => self.value(register, value),
            Op::Unknown(register, _)
                if self.flat.registers[register.index()].ty == Scalar::Pointer =>
            {
                self.set(register, &Targets::unknown());
            }
            Op::Fill { byte: Operand::Integer(0, _), .. }
            | Op::Touch { size: Operand::Integer(0, _), .. } => {}
            // The bytes may be written to a file, and come back.
            Op::Touch { pointer, .. } => {
                for (object, _) in self.places(pointer, 1) {
                    self.escape_content(object.index());
                }
            }
            Op::Store(ref access, value) => {
                let pointer = (access.part.ty == Scalar::Pointer).then(|| self.targets(value));
                if let (Some(targets), true) = (&pointer, self.targets(access.address).has(OUTSIDE))
                {
                    self.escape(targets);
                }
                let bytes = bytes(access.part);
                for (object, offsets) in self.destinations(access.address, bytes) {
                    self.write(object, Write { offsets, bytes, pointer: pointer.clone() });
                }
            }
            Op::Copy { to, from, size } => self.copy(to, from, fixed(size)),
            Op::Fill { to, size, .. } => self.fill(to, size.and_then(fixed)),
            Op::Escape(pointer) => self.escape(&self.targets(pointer)),
            _ => {}
        }
    }
}

impl Write {
    fn is_like(&self, other: &Write) -> bool {
        (self.bytes, self.pointer.is_some()) == (other.bytes, other.pointer.is_some())
    }

    /// Returns whether it grew.
    fn absorb(&mut self, other: &Write, widen: bool) -> bool {
        let (old, joined) = (self.offsets, self.offsets.join(other.offsets));
        self.offsets = if widen { joined.widened(old) } else { joined };
        let pointers = self.pointer.as_mut().zip(other.pointer.as_ref());
        pointers.is_some_and(|(own, others)| own.add(others, widen)) || joined != old
    }
}
