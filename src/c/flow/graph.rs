//! Blocks of assignments to integer variables.

use std::sync::Arc;

use super::interval::Interval;
use crate::arith::{Poly, Var};
use crate::c::ir::{Integer, index};
use crate::c::source::Position;
use crate::program::Comparison;

index!(
    /// Into [`Graph::blocks`].
    BlockId
);

impl BlockId {
    /// Nothing leads here.
    pub const ENTRY: BlockId = BlockId(0);
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    /// By `Var`.
    pub variables: Vec<Variable>,
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: Arc<str>,
    /// The source has it as an integer of that name.
    pub declared: bool,
    /// Holds whatever is assigned to it.
    pub range: Interval,
    /// The same on a machine, where no integer is unbounded.
    pub machine_range: Interval,
}

#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub position: Position,
    pub statements: Vec<Statement>,
    pub exit: Exit,
    pub exit_position: Position,
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub action: Action,
    pub position: Position,
}

/// Compares a polynomial with 0.
#[derive(Clone, Debug)]
pub(crate) struct Test(pub Poly, pub Comparison);

#[derive(Clone, Debug)]
pub(crate) enum Action {
    Set(Var, Value),
    /// A run where this fails goes no further.
    Assume(Test),
    /// Holds in every run without undefined behaviour. It is assumed where the variable matters.
    Hint(Var, Test),
    /// The behaviour is undefined unless this holds. Only the audit keeps it.
    Check(Duty, Test),
    /// Stands for an event in memory, until the mirrors of addresses are placed.
    Marker(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Duty {
    ValidAccess,
    /// Of pointers that are ordered or subtracted.
    SameObject,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Poly(Poly),
    /// A mathematical integer, which on a machine must fit this type.
    Signed(Poly, Integer),
    /// The value of this type with the same low bits.
    Wrap(Poly, Integer),
    /// Both truncate, and are unknown for the divisor 0.
    Quotient(Poly, Poly),
    Remainder(Poly, Poly),
    /// On two's complement without end.
    And(Poly, Poly),
    /// Times, or divided by, a power of 2, rounded down. Unknown unless the count is below the limit.
    Shift {
        value: Poly,
        count: Poly,
        limit: u8,
        left: bool,
    },
    Select(Test, Poly, Poly),
    /// Any value of the variable's range, from the source with this number.
    Input(usize),
    /// The same for what the variable holds when the run starts.
    Initial(usize),
    /// Some value of the variable's range, which is not modelled for this cause.
    Unknown(&'static str),
}

#[derive(Clone, Debug)]
pub(crate) enum Exit {
    Jump(BlockId),
    /// To the first if the test holds.
    Branch(Test, [BlockId; 2]),
    Either([BlockId; 2]),
    Call(Box<Call>),
    /// From the procedure with this number. The variables are the results that some call needs, once
    /// a slice has found them.
    Return(usize, Vec<Var>),
    Halt,
    /// An assertion is broken.
    Fail,
    /// What follows cannot be modelled, for this cause.
    Obstacle(Arc<str>),
}

/// Afterwards each variable is as it was before, unless it is a result.
#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub procedure: usize,
    pub name: Arc<str>,
    /// The callee's first block, and where the caller goes on.
    pub targets: [BlockId; 2],
    /// Assigned all at once, for the callee.
    pub arguments: Vec<(Var, Poly)>,
    /// Sorted. They have the values that the callee leaves in them.
    pub results: Vec<Var>,
}

impl Test {
    pub fn new(left: &Poly, comparison: Comparison, right: &Poly) -> Test {
        Test(left - right, comparison)
    }

    pub fn negated(&self) -> Test {
        let opposite = match self.1 {
            Comparison::Less => Comparison::AtLeast,
            Comparison::AtMost => Comparison::Greater,
            Comparison::Equal => Comparison::Different,
            Comparison::Different => Comparison::Equal,
            Comparison::AtLeast => Comparison::Less,
            Comparison::Greater => Comparison::AtMost,
        };
        Test(self.0.clone(), opposite)
    }

    pub fn as_constant(&self) -> Option<bool> {
        Some(self.1.accepts(self.0.as_constant()?.cmp(&crate::arith::Rational::ZERO)))
    }
}

/// The polynomials of an action, behind shared or mutable references.
macro_rules! polys {
    ($action:expr) => {
        match $action {
            Action::Assume(Test(a, _))
            | Action::Hint(_, Test(a, _))
            | Action::Check(_, Test(a, _))
            | Action::Set(_, Value::Poly(a) | Value::Signed(a, _) | Value::Wrap(a, _)) => {
                [Some(a), None, None]
            }
            Action::Set(
                _,
                Value::Quotient(a, b)
                | Value::Remainder(a, b)
                | Value::And(a, b)
                | Value::Shift { value: a, count: b, .. },
            ) => [Some(a), Some(b), None],
            Action::Set(_, Value::Select(Test(a, _), b, c)) => [Some(a), Some(b), Some(c)],
            Action::Set(_, Value::Input(_) | Value::Initial(_) | Value::Unknown(_))
            | Action::Marker(_) => [None, None, None],
        }
        .into_iter()
        .flatten()
    };
}

impl Action {
    pub fn reads(&self) -> impl Iterator<Item = Var> + '_ {
        let own = if let Action::Set(var, Value::Initial(_)) = self { Some(*var) } else { None };
        polys!(self).flat_map(Poly::vars).chain(own)
    }

    pub fn polys_mut(&mut self) -> impl Iterator<Item = &mut Poly> {
        polys!(self)
    }
}

impl Exit {
    pub fn targets(&self) -> &[BlockId] {
        match self {
            Exit::Jump(target) => std::slice::from_ref(target),
            Exit::Branch(_, targets) | Exit::Either(targets) => targets,
            Exit::Call(call) => &call.targets,
            Exit::Return(..) | Exit::Halt | Exit::Fail | Exit::Obstacle(_) => &[],
        }
    }

    pub fn targets_mut(&mut self) -> &mut [BlockId] {
        match self {
            Exit::Jump(target) => std::slice::from_mut(target),
            Exit::Branch(_, targets) | Exit::Either(targets) => targets,
            Exit::Call(call) => &mut call.targets,
            Exit::Return(..) | Exit::Halt | Exit::Fail | Exit::Obstacle(_) => &mut [],
        }
    }

    pub fn reads(&self) -> impl Iterator<Item = Var> + '_ {
        let test = if let Exit::Branch(test, _) = self { Some(test) } else { None };
        let arguments = if let Exit::Call(call) = self { &call.arguments[..] } else { &[] };
        let results = if let Exit::Return(_, results) = self { &results[..] } else { &[] };
        let polys = test.map(|test| &test.0).into_iter().chain(arguments.iter().map(|own| &own.1));
        polys.flat_map(Poly::vars).chain(results.iter().copied())
    }
}

impl Block {
    pub fn new(position: Position) -> Block {
        Block { position, statements: Vec::new(), exit: Exit::Halt, exit_position: position }
    }
}

impl std::ops::Index<BlockId> for Graph {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }
}

impl Graph {
    pub fn add_variable(&mut self, variable: Variable) -> Var {
        self.variables.push(variable);
        Var::new(self.variables.len() - 1)
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = BlockId> + use<> {
        (0..self.blocks.len()).map(BlockId::new)
    }

    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.blocks.iter().flat_map(|block| &block.statements)
    }

    /// By block, one entry for each edge into it.
    pub fn predecessors(&self) -> Vec<Vec<BlockId>> {
        let mut predecessors = vec![Vec::new(); self.blocks.len()];
        for id in self.ids() {
            self[id].exit.targets().iter().for_each(|next| predecessors[next.index()].push(id));
        }
        predecessors
    }
}
