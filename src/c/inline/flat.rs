//! A whole program as one list of steps. Its operands have no slots and no functions: a `Static`
//! names any object, and means the instance of it that began last.

use std::ops::Range;

use super::linker::FunctionRef;
use crate::c::ir::{
    Access, Initial, Label, Operand, Register, Scalar, ShapeId, StaticId, Unordered, Value,
};
use crate::c::source::Position;
use crate::program::{Comparison, Holder, Source};

/// Into [`Flat::objects`].
pub(crate) type ObjectId = StaticId;

/// What the null pointer points into.
pub(crate) const NULL: ObjectId = StaticId(0);
/// Any memory that the program did not make, and any object that has escaped.
pub(crate) const OUTSIDE: ObjectId = StaticId(1);

/// A call through a pointer: the function that it is in, and its statement.
pub(crate) type Site = (FunctionRef, usize);

#[derive(Default)]
pub(crate) struct Flat {
    pub registers: Vec<FlatRegister>,
    pub objects: Vec<Object>,
    pub steps: Vec<Step>,
    /// By label, its step.
    pub labels: Vec<usize>,
    /// By expanded call, the one that it is in. Each comes before those inside it.
    pub frames: Vec<Option<usize>>,
    /// The shared functions. Their steps follow those of the entry.
    pub procedures: Vec<Procedure>,
    pub sources: Vec<Source>,
    pub unordered: Vec<Unordered>,
    /// An offset into [`OUTSIDE`] may be the made-up number of a label.
    pub has_label_addresses: bool,
}

pub(crate) struct FlatRegister {
    pub ty: Scalar,
    pub name: Option<String>,
    pub frame: usize,
    /// The same in each expansion of one function. No two of those are under way at once.
    pub origin: Option<(FunctionRef, Register)>,
}

pub(crate) struct Procedure {
    pub function: FunctionRef,
    /// Where the parameters go into the function's own registers, and where its statements start.
    pub start: Label,
    pub body: Label,
    pub steps: Range<usize>,
    /// A caller sets these before the call.
    pub parameters: Vec<Register>,
    pub own_parameters: Vec<Register>,
    pub name: String,
    pub result: Option<Register>,
    /// Outside code has its address.
    pub is_callback: bool,
}

pub(crate) struct Object {
    /// Empty if the source has none for it.
    pub name: String,
    pub kind: Kind,
    pub position: Position,
    /// In bytes, if that is a constant.
    pub size: Option<u64>,
    /// Among the shapes of the user's module.
    pub shape: Option<ShapeId>,
    pub read_only: bool,
    pub reach: Reach,
    /// The rest is 0. `None` if the content is indeterminate.
    pub initial: Option<Vec<Initial>>,
    /// Someone else may have set its content before the run.
    pub preset: Option<Holder>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// `NULL` and `OUTSIDE`.
    Special,
    Function(FunctionRef),
    Static,
    Literal,
    /// With its frame.
    Stack(usize),
    Heap,
}

/// What outside code can do with an object, by its name or by calling functions of the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    #[default]
    Nothing,
    Read,
    Write,
    /// It can have a pointer to it.
    Address,
}

pub(crate) struct Step {
    pub op: Op,
    pub position: Position,
}

pub(crate) enum Op {
    /// Holds a position, since a loop may start here.
    Nothing,
    Set(Register, Value),
    /// An integer, from the source with this number.
    Input(Register, usize),
    /// The same for a parameter of the entry.
    Argument(Register, usize),
    /// A value that is not modelled, for this cause.
    Unknown(Register, &'static str),
    Store(Access, Operand),
    Copy {
        to: Operand,
        from: Operand,
        size: Operand,
    },
    /// Without a size, to the end of the object.
    Fill {
        to: Operand,
        byte: Operand,
        size: Option<Operand>,
    },
    /// These bytes are read.
    Touch {
        pointer: Operand,
        size: Operand,
    },
    /// The bytes from the pointer to the end of its object.
    Remaining(Register, Operand),
    /// A new instance of an object, with its size if that varies.
    Begin(ObjectId, Option<Operand>),
    End(ObjectId),
    Free(Operand),
    /// Outside code gets the pointer.
    Escape(Operand),
    /// Outside code runs, and changes what it can reach.
    Outside,
    /// Of the shared function with this number. Afterwards all registers but its result are as before.
    Call(usize),
    /// The end of that function.
    Return(usize),
    /// The branches after this call the functions that the pointer is known to point to.
    Dispatch(Site, Operand),
    /// The run rests on this being true, as in "`read_packet` returns".
    Rely(String),
    Jump(Label),
    Branch {
        comparison: Comparison,
        left: Operand,
        right: Operand,
        targets: [Label; 2],
    },
    Switch {
        value: Operand,
        cases: Vec<(i128, i128, Label)>,
        default: Label,
    },
    Either([Label; 2]),
    Halt,
    /// The behaviour is undefined.
    Invalid,
    Fail,
    Obstacle(String),
}

impl Object {
    pub fn new(name: &str, kind: Kind, position: Position, size: Option<u64>) -> Object {
        let (name, reach) = (name.to_owned(), Reach::Nothing);
        let (shape, initial, preset) = (None, None, None);
        Object { name, kind, position, size, shape, read_only: false, reach, initial, preset }
    }
}

impl Flat {
    pub fn type_of(&self, operand: Operand) -> Scalar {
        match operand {
            Operand::Register(register) => self.registers[register.index()].ty,
            Operand::Integer(_, ty) => Scalar::Integer(ty),
            Operand::Unknown(ty) => ty,
            _ => Scalar::Pointer,
        }
    }

    /// The steps that can follow one.
    pub fn successors(&self, at: usize) -> Vec<usize> {
        let step = |label: &Label| self.labels[label.index()];
        match &self.steps[at].op {
            Op::Jump(label) => vec![step(label)],
            Op::Branch { targets, .. } | Op::Either(targets) => targets.iter().map(step).collect(),
            Op::Switch { cases, default, .. } => {
                cases.iter().map(|case| &case.2).chain([default]).map(step).collect()
            }
            Op::Call(number) => vec![step(&self.procedures[*number].body), at + 1],
            Op::Return(_) | Op::Halt | Op::Invalid | Op::Fail | Op::Obstacle(_) => Vec::new(),
            _ => vec![at + 1],
        }
    }

    /// By step, whether a path leads there from the first, or from the start of a shared function.
    pub fn reachable(&self) -> Vec<bool> {
        let starts = self.procedures.iter().map(|procedure| procedure.steps.start);
        let (mut pending, mut seen) =
            (Vec::from_iter(starts.chain([0])), vec![false; self.steps.len()]);
        while let Some(at) = pending.pop() {
            if !std::mem::replace(&mut seen[at], true) {
                pending.extend(self.successors(at));
            }
        }
        seen
    }

    /// By step, whether it lies on a cycle.
    pub fn cycles(&self) -> Vec<bool> {
        let edges = (0..self.steps.len())
            .flat_map(|at| self.successors(at).into_iter().map(move |to| (at as u32, to as u32)));
        let graph = petgraph::graph::DiGraph::<(), ()>::from_edges(edges);
        let mut cyclic = vec![false; self.steps.len() + 1];
        for members in petgraph::algo::kosaraju_scc(&graph) {
            let is_cycle = members.len() > 1 || graph.contains_edge(members[0], members[0]);
            members.iter().for_each(|member| cyclic[member.index()] = is_cycle);
        }
        cyclic
    }
}
