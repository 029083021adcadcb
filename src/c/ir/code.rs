//! The body of a function.

use std::ops::Range;
use std::sync::Arc;

use super::{FunctionId, Integer, Part, Scalar, ShapeId, StaticId, index};
use crate::c::source::Position;
use crate::program::Comparison;

index!(
    /// Into [`Body::registers`].
    Register
);
index!(
    /// Into [`Body::slots`].
    Slot
);
index!(
    /// Into [`Body::code`].
    Label
);

/// The cause of the `Unsupported` that follows the jumps of a computed `goto` to all its labels.
pub(crate) const STRAY_GOTO: &str = "a computed `goto` to an unknown place";

#[derive(Clone, Debug, Default)]
pub(crate) struct Body {
    /// The parameters come first.
    pub registers: Vec<RegisterInfo>,
    pub slots: Vec<SlotInfo>,
    /// Runs from the first statement, and never past the last.
    pub code: Vec<Statement>,
    pub unordered: Vec<Unordered>,
}

impl Body {
    pub fn type_of(&self, operand: Operand) -> Scalar {
        match operand {
            Operand::Register(register) => self.registers[register.index()].ty,
            Operand::Integer(_, ty) => Scalar::Integer(ty),
            Operand::Unknown(ty) => ty,
            _ => Scalar::Pointer,
        }
    }
}

/// An intermediate value, or a scalar local that is not volatile and never has its address taken.
/// It is written before it is read, on every path.
#[derive(Clone, Debug)]
pub(crate) struct RegisterInfo {
    pub ty: Scalar,
    /// `None` for an intermediate value.
    pub name: Option<String>,
    /// The statements where the name is in scope.
    pub scope: Range<Label>,
}

/// Any other object with automatic storage.
#[derive(Clone, Debug)]
pub(crate) struct SlotInfo {
    /// `None` for a compound literal or an intermediate structure.
    pub name: Option<String>,
    pub shape: ShapeId,
    /// In bytes. `None` for an array of variable length.
    pub size: Option<u64>,
}

/// Operands that C may evaluate in any order, of which at least one has a call, and at least one
/// other has a call or touches memory. A statement expression counts as a call.
#[derive(Clone, Debug)]
pub(crate) struct Unordered {
    pub position: Position,
    /// The statements of each operand.
    pub operands: Vec<Range<Label>>,
    /// One assigns, in an initializer list or a statement expression. Then the order may matter
    /// without any call, and through registers too: `{i++, i}`.
    pub assigns: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub instruction: Instruction,
    /// A loop's first statement has the position of its keyword, or of its label.
    pub position: Position,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    Register(Register),
    /// Inside its type's range.
    Integer(i128, Integer),
    /// An integer as a pointer, not negative. 0 is the null pointer.
    Absolute(i128),
    /// This many bytes into an object.
    Static(StaticId, i64),
    Slot(Slot, i64),
    Function(FunctionId),
    /// A value that is not modelled.
    Unknown(Scalar),
}

#[derive(Clone, Debug)]
pub(crate) struct Access {
    pub address: Operand,
    pub part: Part,
    /// Also for `_Atomic`.
    pub volatile: bool,
    /// The lvalue as C, such as `s->items[i]`, unless it is long or has side effects.
    pub text: Option<Arc<str>>,
    pub lvalue: Lvalue,
}

/// How an access is written, as far as C's rules on aliasing go by that (C17 6.5p7).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Lvalue {
    /// Bytes of any object.
    Bytes,
    /// An object of the access's type, such as `*p`.
    Typed,
    /// The same by way of a union, whose members may stand in for each other.
    InUnion,
    /// A member of a structure, or an element of one. The number is a hash of its name.
    Member(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
}

/// What a register is set to. An operation on `Opaque` values is a `Copy` of `Operand::Unknown`.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    /// Of the register's type.
    Copy(Operand),
    /// What a local without an initializer holds, or the result of a function that gives none.
    Indeterminate,
    /// Between integers and pointers, to the register's type. An integer keeps its low bits, so a
    /// conversion to `_Bool` is a `Compare` instead.
    Convert(Operand),
    /// On integers of the register's type, which is promoted; a shift's count has any type. `-x` is
    /// `0 - x`, and `~x` is `x ^ -1` with all bits of the type. A signed result may overflow.
    Binary(Operator, Operand, Operand),
    /// Of two integers of one type, or two pointers. Gives 0 or 1, in any integer type.
    Compare(Comparison, Operand, Operand),
    /// The pointer plus `index * scale` bytes, where the index has any integer type. With `last`,
    /// the source has an array there, and an index outside `0..=last` is undefined.
    Offset {
        pointer: Operand,
        index: Operand,
        scale: i64,
        last: Option<u64>,
    },
    /// The bytes from the right pointer to the left one, divided by `scale`, which is positive.
    Difference {
        left: Operand,
        right: Operand,
        scale: i64,
    },
    Load(Access),
}

#[derive(Clone, Debug)]
pub(crate) enum Instruction {
    Set(Register, Value),
    /// The value has the type of the access.
    Store(Access, Operand),
    /// Copies bytes, as if through a buffer. The size is an unsigned integer.
    Copy {
        to: Operand,
        from: Operand,
        size: Operand,
    },
    /// Sets bytes to an `Integer::BYTE`, which may be `Unknown`.
    Fill {
        to: Operand,
        byte: Operand,
        size: Operand,
    },
    /// A slot starts to exist, with indeterminate content, and with the size of a variable array.
    /// If it exists already, only its content is lost. Every use of a slot comes after this.
    Begin(Slot, Option<Operand>),
    /// Its block is left, by any way but `Return`, which ends all slots.
    End(Slot),
    /// The arguments are converted to the prototype at the call, or else promoted. That may differ
    /// from the definition, as may the type of the result.
    Call {
        result: Option<Register>,
        callee: Operand,
        arguments: Vec<Operand>,
    },
    /// An `asm` statement, which may change what these pointers and the globals reach. Its outputs
    /// are set to `Unknown` after it.
    Assembly(Vec<Operand>),
    /// What follows cannot be modelled, for this cause, such as "a nested function".
    Unsupported(String),
    Jump(Label),
    /// Compares as `Value::Compare` does, and goes to the first label if that holds.
    Branch {
        comparison: Comparison,
        left: Operand,
        right: Operand,
        targets: [Label; 2],
    },
    /// The ranges include their ends, are in rising order, and do not overlap.
    Switch {
        value: Operand,
        cases: Vec<(i128, i128, Label)>,
        default: Label,
    },
    /// Has a value exactly if the function has a result.
    Return(Option<Operand>),
}
