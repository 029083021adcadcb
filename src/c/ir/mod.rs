//! C with nothing left implicit: for each function, a list of statements over typed registers.
//!
//! Every conversion is a statement, every object is bytes with gcc's layout, and operands are
//! evaluated in one fixed order. Nothing here nests, so no later stage needs recursion.

mod code;
mod ids;
mod operands;
mod queries;
mod scalar;

pub(crate) use code::*;
pub(crate) use ids::{FunctionId, ShapeId, StaticId, index};
pub(crate) use queries::characters;
pub(crate) use scalar::*;

use super::source::{Fault, Position};

/// One translation unit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Module {
    /// Each function that is defined, called or has its address taken, once.
    pub functions: Vec<Function>,
    /// Globals, static locals, string literals and compound literals at file scope.
    pub statics: Vec<Static>,
    pub shapes: Vec<Shape>,
    /// About valid C that is probably not meant.
    pub warnings: Vec<Fault>,
    /// What every verdict on the file rests on.
    pub premises: Vec<Premise>,
    /// Why what runs before `main` cannot be modelled, such as "a function that a resolver picks".
    pub unsupported_start: Option<&'static str>,
    /// The address of a label is taken. That is an `Operand::Absolute`, whose number is made up.
    pub has_label_addresses: bool,
    pub aliases: Vec<Alias>,
}

/// A name that an `alias` attribute or an `asm` label exports.
#[derive(Clone, Debug)]
pub(crate) struct Alias {
    pub name: String,
    /// A function or a static.
    pub target: Operand,
    /// The target's own name is not exported.
    pub is_of_private: bool,
}

/// Something that the linker or the assembler could make untrue.
#[derive(Clone, Debug)]
pub(crate) struct Premise {
    /// That of its `Assumption`.
    pub kind: &'static str,
    pub claim: String,
    pub position: Position,
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub name: String,
    /// Of the name in the definition, or else in the first declaration or call.
    pub position: Position,
    /// Other translation units can call it.
    pub external: bool,
    /// Another translation unit may define it instead.
    pub weak: bool,
    /// `None` for `void`, and for a structure or union.
    pub result: Option<Scalar>,
    /// The result is a structure or union. It goes where an extra first parameter points.
    pub returns_aggregate: bool,
    /// A structure or union is passed as a pointer, and the callee copies it into a slot. `None`
    /// without a prototype or a definition.
    pub parameters: Option<Vec<Scalar>>,
    /// Some parameter is a structure or union.
    pub takes_aggregate: bool,
    pub variadic: bool,
    /// Declared `_Noreturn`, in any spelling.
    pub never_returns: bool,
    /// Has the attribute `constructor`, or `destructor`.
    pub runs_before_main: bool,
    pub runs_after_main: bool,
    pub body: Option<Body>,
}

/// An object with static storage.
#[derive(Clone, Debug)]
pub(crate) struct Static {
    /// For a string literal, its spelling.
    pub name: String,
    pub position: Position,
    pub shape: ShapeId,
    /// In bytes. `None` for an incomplete type.
    pub size: Option<u64>,
    /// It has linkage, so code at the end of the file can name it.
    pub linked: bool,
    /// Other translation units can name it.
    pub external: bool,
    /// It has a `section`, whose bounds the linker gives to all code.
    pub in_section: bool,
    /// A string literal, or `const` and not `volatile` as a whole.
    pub read_only: bool,
    /// Another literal may share its storage.
    pub literal: bool,
    /// The parts with an initializer, in rising order and without overlap. The rest is 0. `None`
    /// if another translation unit defines the object.
    pub initial: Option<Vec<Initial>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Initial {
    /// In bytes.
    pub offset: u64,
    pub part: Part,
    /// Neither a register nor the address of a slot. `Unknown` where the value is not modelled.
    pub value: Operand,
}

/// What the parts of an object are called. It serves only to name them.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Leaf,
    /// The size of an element is in bytes.
    Array {
        element: ShapeId,
        size: u64,
    },
    Record(Vec<Member>),
}

#[derive(Clone, Debug)]
pub(crate) struct Member {
    /// Empty for an anonymous structure or union.
    pub name: String,
    /// From the start of the record.
    pub bits: std::ops::Range<u64>,
    pub shape: ShapeId,
}
