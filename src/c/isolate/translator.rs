//! The state of a translation, its variables, and the way from one statement to the next.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::memory::{Event, Happening, Object, Operands};
use super::region::{Point, Region, Site};
use crate::arith::{Poly, Var};
use crate::c::base::{Base, Cycle, Root, Routine};
use crate::c::flow::{Action, BlockId, Emitter, Exit, Interval, Value, constant};
use crate::c::ir::{Integer, Operand, Register, Scalar};
use crate::c::source::Position;
use crate::program::{Abstraction, DataModel, SignedOverflow};

/// Which copy of a function's statements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Lead,
    Core,
    /// All of a call that is expanded.
    Callee,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub frame: usize,
    pub part: Part,
    pub at: usize,
}

/// The variables of a function of the region, or of one expansion of another.
pub(super) struct Frame {
    pub routine: Routine,
    /// Stands for all its statements, if they are in another file.
    pub position: Option<Position>,
    pub expansion: Option<Expansion>,
}

#[derive(Clone)]
pub(super) struct Expansion {
    pub site: Site,
    pub result: Option<(Var, Scalar)>,
    pub back: BlockId,
    pub in_loop: bool,
    pub operands: Operands,
}

pub(super) struct Translator<'a> {
    pub base: &'a Base,
    pub cycle: Cycle,
    pub region: &'a Region,
    pub abstraction: Abstraction,
    pub expanded: &'a BTreeSet<Site>,
    pub out: Emitter,
    pub frames: Vec<Frame>,
    /// The statement that is being translated.
    pub node: Node,
    /// Set to any value at each head, and to nothing else so far.
    pub fuel: Var,
    /// How often input can still be read, and the functions that read it.
    pub supply: Var,
    pub readers: BTreeSet<&'a str>,
    pub events: Vec<Event>,
    /// By the variable that holds its address.
    pub objects: FxHashMap<Var, Object>,
    /// The parameters of expanded calls, whose values an address is spelt in.
    pub parameters: FxHashSet<Var>,
    /// Numbers that come from addresses. An address with one in it may lie in any object.
    pub opaque: FxHashSet<Var>,
    /// The registers that the loop sets.
    pub changed: FxHashSet<Var>,
    /// The tests that can leave the core, and whether each compares by order.
    pub exits: Vec<(Point, Poly, bool)>,
    /// The calls that the variables would be known better without.
    pub wishes: Vec<(Var, Site)>,
    /// The region has a volatile or atomic access, or calls a function with one.
    pub synchronizes: bool,
    /// Where a pointer is used, or a function called.
    pub trusting: Vec<Position>,
    registers: FxHashMap<(usize, Register), Var>,
    addresses: FxHashMap<(Option<usize>, Root), Var>,
    region_frames: FxHashMap<Routine, usize>,
    blocks: FxHashMap<Node, BlockId>,
    pending: Vec<Node>,
}

impl<'a> Translator<'a> {
    pub fn new(
        base: &'a Base,
        (cycle, region): (Cycle, &'a Region),
        abstraction: Abstraction,
        expanded: &'a BTreeSet<Site>,
    ) -> Self {
        let wraps = base.unit(cycle.routine).options.signed_overflow == SignedOverflow::Wrap;
        let mut out = Emitter::new(base.position(cycle), false, wraps);
        let [fuel, supply] = ["inner_rounds", "input_left"]
            .map(|name| out.variable(Some(name), false, [Interval::ALL; 2]));
        let (readers, events, objects, parameters, opaque, changed) = Default::default();
        let (registers, addresses, region_frames, blocks, pending) = Default::default();
        Translator {
            base,
            cycle,
            region,
            abstraction,
            expanded,
            out,
            frames: Vec::new(),
            node: Node { frame: 0, part: Part::Lead, at: 0 },
            fuel,
            supply,
            readers,
            events,
            objects,
            parameters,
            opaque,
            changed,
            exits: Vec::new(),
            wishes: Vec::new(),
            synchronizes: false,
            trusting: Vec::new(),
            registers,
            addresses,
            region_frames,
            blocks,
            pending,
        }
    }

    pub fn run(&mut self) {
        let region = self.region;
        let heads = region.starting_heads.iter().map(|&point| (point, Part::Core));
        let starts = heads.chain(region.starts.iter().map(|&point| (point, Part::Lead)));
        let starts: Vec<BlockId> = starts.map(|(point, part)| self.block_at(point, part)).collect();
        let exit = self.any_of(&starts);
        self.out.end(exit);
        while let Some(node) = self.pending.pop() {
            (self.out.current, self.node) = (self.blocks[&node], node);
            while self.step() {
                self.node.at += 1;
            }
        }
    }

    /// Translates the current statement. Returns whether the next one goes on in the same block.
    fn step(&mut self) -> bool {
        let (Node { part, at, .. }, routine) = (self.node, self.routine());
        self.out.position = self.position_of(self.node);
        if part == Part::Core && self.region.heads.contains(&(routine, at)) {
            self.out.set(self.fuel, Value::Unknown(super::narrow::FUEL));
        }
        self.synchronizes |= self.base.body(routine).code[at].instruction.is_volatile();
        if !self.statement() {
            return false;
        }
        let next = (routine, at + 1);
        let is_plain = self.base.flow(routine).predecessors[at + 1].len() == 1
            && match part {
                Part::Callee => true,
                Part::Core => self.region.core.contains(&next),
                Part::Lead => self.region.lead.contains(&next) && !self.region.core.contains(&next),
            };
        if !is_plain {
            let target = self.way_to(at + 1);
            self.out.end(Exit::Jump(target));
        }
        is_plain
    }

    pub fn routine(&self) -> Routine {
        self.frames[self.node.frame].routine
    }

    pub fn expansion(&self) -> Option<&Expansion> {
        self.frames[self.node.frame].expansion.as_ref()
    }

    pub fn in_loop(&self) -> bool {
        self.expansion().map_or(self.node.part == Part::Core, |own| own.in_loop)
    }

    fn position_of(&self, node: Node) -> Position {
        let frame = &self.frames[node.frame];
        frame.position.unwrap_or_else(|| self.base.body(frame.routine).code[node.at].position)
    }

    pub fn add_frame(&mut self, routine: Routine, expansion: Option<Expansion>) -> usize {
        let is_foreign = self.base[routine].unit != self.base[self.cycle.routine].unit;
        let position = is_foreign.then_some(self.out.position);
        self.frames.push(Frame { routine, position, expansion });
        self.frames.len() - 1
    }

    /// The one frame of a function of the region.
    pub fn frame_of(&mut self, routine: Routine) -> usize {
        self.region_frames.get(&routine).copied().unwrap_or_else(|| {
            let frame = self.add_frame(routine, None);
            self.region_frames.insert(routine, frame);
            frame
        })
    }

    pub fn block_of(&mut self, node: Node) -> BlockId {
        self.blocks.get(&node).copied().unwrap_or_else(|| {
            let (block, position) = (self.out.block(), self.position_of(node));
            self.out.graph.blocks[block.index()].position = position;
            self.blocks.insert(node, block);
            self.pending.push(node);
            block
        })
    }

    fn block_at(&mut self, (routine, at): Point, part: Part) -> BlockId {
        let frame = self.frame_of(routine);
        self.block_of(Node { frame, part, at })
    }

    /// The copies of a statement of the region that the current one can lead to.
    pub fn copies_of(&mut self, point: Point) -> Vec<BlockId> {
        let region = self.region;
        let parts = match self.node.part {
            Part::Core => [region.core.contains(&point).then_some(Part::Core), None],
            _ => [
                region.heads.contains(&point).then_some(Part::Core),
                region.lead.contains(&point).then_some(Part::Lead),
            ],
        };
        parts.into_iter().flatten().map(|part| self.block_at(point, part)).collect()
    }

    /// The block for a statement of the current function. A run ends where it leaves the region.
    pub fn way_to(&mut self, at: usize) -> BlockId {
        if self.node.part == Part::Callee {
            return self.block_of(Node { at, ..self.node });
        }
        let copies = self.copies_of((self.routine(), at));
        match self.any_of(&copies) {
            Exit::Jump(only) => only,
            exit => self.block_with(exit),
        }
    }

    fn block_with(&mut self, exit: Exit) -> BlockId {
        let block = self.out.block();
        self.out.graph.blocks[block.index()].exit = exit;
        block
    }

    pub fn any_of(&mut self, blocks: &[BlockId]) -> Exit {
        let Some((&last, others)) = blocks.split_last() else { return Exit::Halt };
        let either = |rest: BlockId, &own: &BlockId| self.block_with(Exit::Either([own, rest]));
        Exit::Jump(others.iter().fold(last, either))
    }

    /// The unsigned type of addresses.
    pub fn address_type(&self) -> Integer {
        let is_narrow = self.base.unit(self.cycle.routine).options.data_model == DataModel::Ilp32;
        Integer { bits: if is_narrow { 32 } else { 64 }, signed: false }
    }

    /// An address is unbounded, as a signed integer is: no valid one wraps.
    pub fn ranges(&self, ty: Scalar) -> [Interval; 2] {
        match ty {
            Scalar::Integer(ty) => self.out.ranges(ty),
            Scalar::Pointer => [Interval::ALL, self.address_type().into()],
            Scalar::Opaque => [Interval::ALL; 2],
        }
    }

    pub fn register_in(&mut self, frame: usize, register: Register) -> Var {
        self.registers.get(&(frame, register)).copied().unwrap_or_else(|| {
            let own = &self.base.body(self.frames[frame].routine).registers[register.index()];
            let var = self.out.variable(own.name.as_deref(), false, self.ranges(own.ty));
            self.registers.insert((frame, register), var);
            var
        })
    }

    /// The variable of a register that the current statement sets.
    pub fn target(&mut self, register: Register) -> Var {
        let var = self.register_in(self.node.frame, register);
        if self.in_loop() {
            self.changed.insert(var);
        }
        var
    }

    /// The variable that holds an object's address.
    pub fn address_of(&mut self, root: Root) -> Var {
        let (base, routine) = (self.base, self.routine());
        let key = (matches!(root, Root::Slot(_)).then_some(self.node.frame), root);
        self.addresses.get(&key).copied().unwrap_or_else(|| {
            let (name, object) = match root {
                Root::Slot(slot) => (
                    base.body(routine).slots[slot.index()].name.as_deref().unwrap_or("temporary"),
                    Object { global: None, escapes: base[routine].roots.escaped[slot.index()] },
                ),
                Root::Global(global) => {
                    let info = &base.globals[global.index()];
                    (&*info.name, Object { global: Some(global), escapes: info.escapes })
                }
            };
            let ranges = [Interval::at_least(1), Interval::new(1, self.address_type().max())];
            let var = self.out.variable(Some(&format!("&{name}")), false, ranges);
            self.objects.insert(var, object);
            self.addresses.insert(key, var);
            var
        })
    }

    pub fn type_of(&self, operand: Operand) -> Scalar {
        self.base.body(self.routine()).type_of(operand)
    }

    pub fn unknown(&mut self, ty: Scalar, cause: &'static str) -> Poly {
        self.out.compute(Value::Unknown(cause), self.ranges(ty))
    }

    pub fn value(&mut self, operand: Operand) -> Poly {
        let routine = self.routine();
        match (operand, self.base.root(routine, operand)) {
            (Operand::Register(register), _) => self.register_in(self.node.frame, register).into(),
            (Operand::Integer(value, _), _) => constant(value),
            (Operand::Absolute(address), _)
                if address == 0 || !self.base.unit(routine).module.has_label_addresses =>
            {
                constant(address)
            }
            (Operand::Static(_, offset) | Operand::Slot(_, offset), Some(root)) => {
                &Poly::from(self.address_of(root)) + &constant(offset.into())
            }
            _ => self.unknown(self.type_of(operand), "floating point or the like"),
        }
    }

    /// The operands in any order that the current statement belongs to.
    pub fn operands(&self) -> Operands {
        let mut all = self.expansion().map(|own| own.operands.clone()).unwrap_or_default();
        let groups = &self.base.body(self.routine()).unordered;
        for (number, group) in groups.iter().enumerate() {
            let holds = |own: &std::ops::Range<crate::c::ir::Label>| {
                (own.start.index()..own.end.index()).contains(&self.node.at)
            };
            let operand = group.operands.iter().position(holds);
            all.extend(operand.map(|operand| ((self.node.frame, number), operand)));
        }
        all
    }

    pub fn note(&mut self, what: Happening) {
        let (in_loop, operands) = (self.in_loop(), self.operands());
        let point = (self.node.part != Part::Callee).then(|| (self.routine(), self.node.at));
        self.events.push(Event { what, in_loop, point, operands, position: self.out.position });
        self.out.act(Action::Marker(self.events.len() - 1));
    }
}
