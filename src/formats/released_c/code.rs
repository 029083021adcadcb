//! The stack machine that C is compiled to.

use rustc_hash::FxHashMap;

use crate::arith::Rational;
use crate::program::Comparison;

/// A variable. Without recursion, each declaration needs only one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Slot(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Label(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Compare(Comparison),
}

#[derive(Clone, Debug)]
pub(super) enum Instruction<'a> {
    Push(Rational),
    /// Pushes any value.
    Choose,
    Load(Slot),
    Store(Slot),
    Pop,
    Swap,
    Negate,
    Not,
    Binary(Binary),
    /// Where a label stands.
    Join,
    /// With the last local variable in scope at the jump.
    Jump(Label, Option<Slot>),
    /// Pops, and jumps if that has this truth value.
    Branch(bool, Label),
    /// A function and the number of its arguments. Every call pushes a value.
    Call(&'a str, usize),
    Return,
}

pub(super) struct Variable<'a> {
    pub name: &'a str,
    /// A `_Bool` holds 0 or 1.
    pub boolean: bool,
    /// For a local variable, the one that was in scope before it.
    pub outer: Option<Slot>,
}

pub(super) struct Function {
    /// The code there pops the arguments.
    pub start: usize,
    pub parameters: usize,
}

#[derive(Default)]
pub(super) struct Code<'a> {
    /// Each with its place in the file.
    pub instructions: Vec<(Instruction<'a>, usize)>,
    /// The position of each label, and the last local variable in scope there.
    pub labels: Vec<(usize, Option<Slot>)>,
    pub variables: Vec<Variable<'a>>,
    pub functions: FxHashMap<&'a str, Function>,
    /// Global and static variables, and their initializers.
    pub globals: Vec<(Slot, Option<Rational>)>,
}
