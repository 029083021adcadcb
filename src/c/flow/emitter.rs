//! A flow graph while it grows.

use super::graph::{Action, Block, BlockId, Exit, Graph, Statement, Test, Value, Variable};
use super::interval::Interval;
use crate::arith::{Poly, Var};
use crate::c::source::Position;

pub(crate) struct Emitter {
    /// Only real runs are wanted.
    pub exact: bool,
    /// Signed arithmetic wraps, and no type is unbounded.
    pub wraps: bool,
    pub graph: Graph,
    pub current: BlockId,
    pub position: Position,
    /// By variable, whether it only carries a value from one step to the next few.
    pub passing: Vec<bool>,
    temporary: std::sync::Arc<str>,
}

impl Emitter {
    pub fn new(position: Position, exact: bool, wraps: bool) -> Emitter {
        let graph = Graph { variables: Vec::new(), blocks: vec![Block::new(position)] };
        Emitter {
            exact,
            wraps,
            graph,
            current: BlockId::ENTRY,
            position,
            passing: Vec::new(),
            temporary: "temporary".into(),
        }
    }

    /// Without a name, it is a passing one. The second range is that on a machine.
    pub fn variable(&mut self, name: Option<&str>, declared: bool, ranges: [Interval; 2]) -> Var {
        self.passing.push(name.is_none());
        let name = name.map_or_else(|| self.temporary.clone(), Into::into);
        self.graph.add_variable(Variable {
            name,
            declared,
            range: ranges[0],
            machine_range: ranges[1],
        })
    }

    pub fn block(&mut self) -> BlockId {
        self.graph.blocks.push(Block::new(self.position));
        BlockId::new(self.graph.blocks.len() - 1)
    }

    pub fn act(&mut self, action: Action) {
        let statement = Statement { action, position: self.position };
        self.graph.blocks[self.current.index()].statements.push(statement);
    }

    pub fn set(&mut self, var: Var, value: Value) {
        self.act(Action::Set(var, value));
    }

    pub fn copy(&mut self, var: Var, value: &Poly) {
        self.set(var, Value::Poly(value.clone()));
    }

    /// The value, in a new variable unless it is a polynomial.
    pub fn compute(&mut self, value: Value, ranges: [Interval; 2]) -> Poly {
        match value {
            Value::Poly(poly) => poly,
            Value::Select(test, yes, no) if test.as_constant().is_some() => {
                if test.as_constant() == Some(true) { yes } else { no }
            }
            _ => {
                let var = self.variable(None, false, ranges);
                self.set(var, value);
                var.into()
            }
        }
    }

    pub fn number(&mut self, value: Value) -> Poly {
        self.compute(value, [Interval::ALL; 2])
    }

    /// Ends the current block, and goes on in another.
    pub fn leave(&mut self, exit: Exit, next: BlockId) {
        let exit = match exit {
            Exit::Branch(ref test, targets) => test
                .as_constant()
                .map_or(exit.clone(), |holds| Exit::Jump(targets[usize::from(!holds)])),
            _ => exit,
        };
        let block = &mut self.graph.blocks[self.current.index()];
        (block.exit, block.exit_position, self.current) = (exit, self.position, next);
    }

    /// Ends the current block. What follows is unreachable until a block is entered.
    pub fn end(&mut self, exit: Exit) {
        let next = self.block();
        self.leave(exit, next);
    }

    pub fn enter(&mut self, block: BlockId) {
        self.leave(Exit::Jump(block), block);
    }

    /// Goes to the block if the test holds, and on otherwise.
    pub fn jump_if(&mut self, test: Test, target: BlockId) {
        let next = self.block();
        self.leave(Exit::Branch(test, [target, next]), next);
    }

    /// Goes on if the test holds. Returns the block for where it does not, which is entered later.
    pub fn only_if(&mut self, test: Test) -> BlockId {
        let (next, otherwise) = (self.block(), self.block());
        self.leave(Exit::Branch(test, [next, otherwise]), next);
        otherwise
    }

    /// A test whose outcome is not modelled.
    pub fn unknown_test(&mut self, cause: &'static str) -> Test {
        let bit = self.compute(Value::Unknown(cause), [Interval::new(0, 1); 2]);
        Test(bit, crate::program::Comparison::Greater)
    }
}
