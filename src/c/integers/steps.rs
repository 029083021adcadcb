//! The translation, step by step.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::mirrors;
use super::translator::{OBJECT, OFFSET, SIZE, Settings, Translator, UNWRITTEN};
use crate::arith::{Poly, Var};
use crate::c::flow::{
    Action, BlockId, Duty, Emitter, Exit, Graph, Interval, Test, Value as Formula, constant, tidy,
};
use crate::c::inline::{Flat, OUTSIDE, ObjectId, Op};
use crate::c::ir::{Label, Operand, Register, Scalar, Value};
use crate::c::memory::{Effects, Layout, Lifetimes, PointsTo, lay_out};
use crate::c::source::Position;
use crate::program::Comparison::{AtLeast, AtMost, Less};
use crate::program::Source;

pub(crate) struct Translation {
    pub graph: Graph,
    pub sources: Vec<Source>,
    /// What the runs take for granted of code that is not there.
    pub reliances: Vec<(String, Position)>,
    /// Where the order of operands matters: always, or if one of these variables does.
    pub orders: Vec<(Position, Option<Vec<Var>>)>,
}

/// What the steps refer to.
struct Surroundings {
    /// By step, if a label stands there.
    blocks: FxHashMap<usize, BlockId>,
    procedures: Vec<Effects>,
    outside: Effects,
}

pub(crate) fn translate(flat: &Flat, points_to: &PointsTo, settings: Settings) -> Translation {
    let (cyclic, (procedures, outside)) = (flat.cycles(), Effects::of_procedures(flat, points_to));
    let mut translator = Translator::new(flat, points_to, settings, &cyclic);
    let steps = || (0..flat.steps.len()).filter(|&at| points_to.reachable[at]);
    let is_jump = |at: &usize| {
        flat.successors(*at) != [at + 1]
            || matches!(flat.steps[*at].op, Op::Jump(_) | Op::Switch { .. })
    };
    let starts = steps().filter(is_jump).flat_map(|at| flat.successors(at)).sorted().dedup();
    let blocks = starts.map(|at| {
        translator.out.position = flat.steps[at].position;
        (at, translator.out.block())
    });
    let around = Surroundings { blocks: blocks.collect(), procedures, outside };
    let bodies = flat.procedures.iter().map(|procedure| flat.labels[procedure.body.index()]);
    let (bodies, mut reliances): (FxHashMap<usize, usize>, _) =
        (bodies.zip(0..).collect(), Vec::new());
    for at in steps() {
        let step = &flat.steps[at];
        around.blocks.get(&at).into_iter().for_each(|&block| translator.out.enter(block));
        (translator.out.position, translator.in_loop) = (step.position, cyclic[at]);
        bodies.get(&at).into_iter().for_each(|&number| translator.begin_procedure(number));
        translator.step(at, &around);
        if let Op::Rely(reliance) = &step.op {
            reliances.push((reliance.clone(), step.position));
        }
    }
    let Translator { mut out, sources, places, events, links, .. } = translator;
    tidy(&mut out.graph);
    let mut loose = mirrors::place(&mut out, events, points_to);
    loose.extend(links.iter().flat_map(|link| [link.to_older, link.to_newer]));
    let variables = |objects: Vec<ObjectId>| {
        let places = objects.into_iter().map(|object| &places[object.index()]);
        let own = places.flat_map(|place| {
            let cells = place.cells.iter().flat_map(|cell| cell.1.iter().copied());
            cells.chain(place.uniform.map(|uniform| uniform.2)).chain(place.alive)
        });
        own.chain(loose.iter().copied()).collect()
    };
    let conflicts =
        Effects::conflicts(flat, points_to, &around.procedures, &around.outside).into_iter();
    let orders =
        conflicts.map(|conflict| (conflict.position, conflict.objects.map(variables))).collect();
    Translation { graph: out.graph, sources, reliances, orders }
}

impl<'a> Translator<'a> {
    /// Emits what comes before the first step.
    fn new(
        flat: &'a Flat,
        points_to: &'a PointsTo<'a>,
        settings: Settings<'a>,
        cyclic: &[bool],
    ) -> Self {
        let mut out = Emitter::new(flat.steps[0].position, settings.exact, settings.wraps);
        let newest = out.variable(Some("newest_object"), false, [Interval::NATURAL; 2]);
        out.copy(newest, &constant(flat.objects.len() as i128));
        let objects = || (0..flat.objects.len()).map(ObjectId::new);
        let mut translator = Translator {
            flat,
            points_to,
            lifetimes: Lifetimes::of(flat, points_to, cyclic),
            settings,
            out,
            sources: flat.sources.clone(),
            places: Vec::new(),
            escaped: Vec::new(),
            exposed: objects().filter(|&object| points_to.is_exposed(object)).collect(),
            newest,
            links: Vec::new(),
            events: Vec::new(),
            in_loop: false,
            in_procedure: false,
            registers: FxHashMap::default(),
        };
        translator.escaped =
            objects().filter(|&o| points_to.has_escaped(o) && translator.is_data(o)).collect();
        if !settings.exact {
            translator.find_links();
        }
        let layouts = lay_out(flat, points_to, settings.elements, settings.exact, settings.whole);
        for (object, layout) in objects().zip(layouts) {
            // In a list, the newest node is no more likely to be meant than any other.
            let is_node = translator.links.iter().any(|link| link.holders.contains(&object));
            translator.add_place(if is_node { Layout::default() } else { layout });
        }
        objects().for_each(|object| translator.initialize(object));
        translator
    }

    fn step(&mut self, at: usize, around: &Surroundings) {
        let (flat, op) = (self.flat, &self.flat.steps[at].op);
        let block = |label: &Label| around.blocks[&flat.labels[label.index()]];
        match *op {
            Op::Nothing | Op::Escape(_) | Op::Dispatch(..) | Op::Rely(_) => {}
            Op::Set(register, ref value) => {
                let value = self.computed(register, value);
                self.assign(register, &value);
            }
            Op::Input(register, source) | Op::Argument(register, source) => {
                let is_input = matches!(op, Op::Input(..));
                let value =
                    if is_input { Formula::Input(source) } else { Formula::Initial(source) };
                let var = self.register_variables(register)[0];
                self.out.set(var, value);
            }
            Op::Unknown(register, cause) => self.lose(register, cause),
            Op::Store(ref access, value) => {
                let (pointer, value) = (self.pointer(access.address), self.value(value));
                self.relink(&pointer, access.part, &value);
                self.store(&pointer, access.part, &value);
            }
            Op::Copy { to, from, size } => self.copy_bytes(to, from, size),
            Op::Fill { to, byte, size } => self.fill_bytes(to, byte, size),
            Op::Touch { pointer, size } => {
                let (pointer, size) = (self.pointer(pointer), self.integer(size));
                self.validate(&pointer, &size, false);
            }
            Op::Remaining(register, pointer) => {
                let (pointer, Scalar::Integer(ty)) =
                    (self.pointer(pointer), flat.registers[register.index()].ty)
                else {
                    return self.lose(register, "a value of the wrong type");
                };
                self.validate(&pointer, &Poly::ZERO, false);
                let (rest, var) = (
                    &pointer.value[SIZE] - &pointer.value[OFFSET],
                    self.register_variables(register)[0],
                );
                self.out.copy(var, &rest);
                let range = self.out.ranges(ty)[0];
                let limits = [(Some(0), AtLeast), (range.greatest(), AtMost)];
                for (limit, how) in
                    limits.into_iter().filter_map(|(limit, how)| Some((limit?, how)))
                {
                    self.out.act(Action::Hint(var, Test::new(&rest, how, &constant(limit))));
                }
            }
            Op::Begin(object, size) => self.begin(object, size),
            Op::End(object) => self.end(object),
            Op::Free(pointer) => self.free(pointer),
            Op::Outside => self.suffer(&around.outside, "what a function without a body changes"),
            Op::Call(number) => {
                let targets = [block(&flat.procedures[number].body), around.blocks[&(at + 1)]];
                self.call(number, targets, &around.procedures[number]);
            }
            Op::Return(number) => self.out.end(Exit::Return(number, Vec::new())),
            Op::Jump(ref label) => self.out.end(Exit::Jump(block(label))),
            Op::Branch { comparison, left, right, ref targets } => {
                self.branch((left, comparison, right), targets.each_ref().map(block));
            }
            Op::Switch { value, ref cases, ref default } => {
                let (value, mut next) = (self.integer(value), i128::MIN);
                for (low, high, label) in cases {
                    if *low > next {
                        self.out.jump_if(Test::new(&value, Less, &constant(*low)), block(default));
                    }
                    self.out.jump_if(Test::new(&value, AtMost, &constant(*high)), block(label));
                    next = high + 1;
                }
                self.out.end(Exit::Jump(block(default)));
            }
            Op::Either(ref targets) => self.out.end(Exit::Either(targets.each_ref().map(block))),
            Op::Halt => self.out.end(Exit::Halt),
            Op::Invalid => {
                self.require(Duty::ValidAccess, Test(Poly::ZERO, Less));
                self.out.end(Exit::Halt);
            }
            Op::Fail => self.out.end(Exit::Fail),
            Op::Obstacle(_) if self.settings.exact => self.out.end(Exit::Halt),
            Op::Obstacle(ref cause) => self.out.end(Exit::Obstacle(cause.as_str().into())),
        }
    }

    fn lose(&mut self, register: Register, cause: &'static str) {
        let value = self.unknown(self.flat.registers[register.index()].ty, cause);
        self.assign(register, &value);
    }

    fn computed(&mut self, register: Register, value: &Value) -> Vec<Poly> {
        let ty = self.flat.registers[register.index()].ty;
        match (value, ty) {
            (Value::Copy(from), _) => self.value(*from),
            (&Value::Convert(from), _) => match (self.flat.type_of(from), ty) {
                (Scalar::Integer(own), Scalar::Integer(ty)) => {
                    let value = self.integer(from);
                    vec![self.out.converted(value, own, ty)]
                }
                (Scalar::Pointer, Scalar::Integer(ty)) => vec![self.address(from, ty)],
                (Scalar::Pointer, Scalar::Pointer) => self.value(from),
                (Scalar::Integer(_), Scalar::Pointer) => {
                    let address = self.integer(from);
                    self.pointer_from(address)
                }
                _ => self.value(Operand::Unknown(ty)),
            },
            (&Value::Binary(operator, a, b), Scalar::Integer(ty)) => {
                let (a, b) = (self.integer(a), self.integer(b));
                vec![self.out.binary(operator, a, b, ty)]
            }
            (&Value::Compare(how, a, b), _) => vec![self.truth((a, how, b))],
            (&Value::Offset { pointer, index, scale, last }, _) => {
                self.moved(pointer, index, scale, last)
            }
            (&Value::Difference { left, right, scale }, _) => {
                let distance = self.distance(left, right);
                vec![self.out.number(match scale {
                    1 => Formula::Poly(distance),
                    _ => Formula::Quotient(distance, scale.into()),
                })]
            }
            (Value::Load(access), _) => {
                let (pointer, result) = self.load(access);
                if ty == Scalar::Pointer && !self.points_to.of_register(register).has(OUTSIDE) {
                    // Its targets are those of what the program has written there.
                    if !self.settings.exact {
                        let is_written =
                            Test::new(&result[SIZE].into(), Less, &constant(UNWRITTEN));
                        self.require(Duty::ValidAccess, is_written);
                    }
                    self.follow_link(&pointer, result[OBJECT]);
                }
                result.into_iter().map(Poly::from).collect()
            }
            _ => self.value(Operand::Unknown(ty)),
        }
    }

    fn truth(&mut self, (a, how, b): (Operand, crate::program::Comparison, Operand)) -> Poly {
        let bit = [Interval::new(0, 1); 2];
        if self.flat.type_of(a) != Scalar::Pointer {
            let test = Test::new(&self.integer(a), how, &self.integer(b));
            return self.out.compute(Formula::Select(test, 1.into(), Poly::ZERO), bit);
        }
        let (result, done) = (self.out.variable(None, false, bit), self.out.block());
        let ways = [self.out.block(), self.out.block()];
        self.branch((a, how, b), ways);
        for (way, value) in ways.into_iter().zip([1, 0]) {
            self.out.current = way;
            self.out.copy(result, &value.into());
            self.out.leave(Exit::Jump(done), done);
        }
        result.into()
    }
}
