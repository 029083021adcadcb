//! The typed tree: a translation unit with its names resolved and its conversions explicit.
//!
//! An expression is a tree of [`Node`]s in an arena. A function's statements are a list of
//! [`Step`]s, with labels and jumps for all control flow.

use super::real::Real;
use crate::c::ir::{Operator, index};
use crate::c::parse::ExpressionId;
use crate::c::source::{Fault, Position, Symbol};
use crate::c::types::{Type, Types};
use crate::program::Comparison;

index!(NodeId);
index!(LocalId);
index!(EntityId);
index!(ScopeId);
index!(TargetId);

#[derive(Debug)]
pub(super) struct Unit {
    pub types: Types,
    pub nodes: Vec<Node>,
    /// The values that [`Node::known`] numbers.
    pub values: Vec<Known>,
    pub locals: Vec<Local>,
    pub entities: Vec<Entity>,
    pub scopes: Vec<Scope>,
    pub targets: Vec<Target>,
    /// The file uses something that changes the meaning of any access, so no function is modelled.
    pub unsupported: Option<&'static str>,
    /// Why what runs before `main` is not modelled.
    pub unsupported_start: Option<&'static str>,
    /// The first `asm` at file scope.
    pub assembly: Option<Position>,
    pub has_label_addresses: bool,
    pub warnings: Vec<Fault>,
}

macro_rules! arenas {
    ($($id:ty => $field:ident: $item:ty),*) => {$(
        impl std::ops::Index<$id> for Unit {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.index()]
            }
        }

        impl std::ops::IndexMut<$id> for Unit {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.index()]
            }
        }
    )*};
}
arenas!(
    NodeId => nodes: Node,
    LocalId => locals: Local,
    EntityId => entities: Entity,
    ScopeId => scopes: Scope,
    TargetId => targets: Target
);

#[derive(Debug)]
pub(super) struct Node {
    pub form: Form,
    pub ty: Type,
    pub position: Position,
    /// What a place was written as.
    pub source: Option<ExpressionId>,
    /// The value, or a place's address, if it is constant.
    pub known: Option<u32>,
    pub effects: Effects,
}

/// What evaluating an expression may do.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effects {
    pub calls: bool,
    pub assigns: bool,
}

#[derive(Debug)]
pub(super) enum Form {
    // Places: what designates an object or a function.
    Local(LocalId),
    Entity(EntityId),
    Dereference(NodeId),
    Member(NodeId, Selection),
    /// A compound literal in a block.
    Literal(LocalId, Vec<Piece>),

    // Values.
    Constant,
    /// A value that is not modelled.
    Unknown,
    /// The content of a place.
    Read(NodeId),
    /// Of a place. Also what an array or a function decays to.
    Address(NodeId),
    /// To the node's type, which is not `_Bool`.
    Convert(NodeId),
    /// Both operands have the node's type, but for the count of a shift, or beside a vector.
    Arithmetic(Operator, NodeId, NodeId),
    /// Of two operands of one type.
    Compare(Comparison, NodeId, NodeId),
    /// The pointer plus `index * scale` bytes. With a length, the pointer is an array that decayed,
    /// and the result must stay inside it.
    Offset {
        pointer: NodeId,
        index: NodeId,
        scale: i64,
        length: Option<u64>,
    },
    /// Of two pointers, in units of this many bytes.
    Difference(NodeId, NodeId, i64),
    And(NodeId, NodeId),
    Or(NodeId, NodeId),
    Conditional(NodeId, NodeId, NodeId),
    Comma(NodeId, NodeId),
    /// The value has the type of the place.
    Assign(NodeId, NodeId),
    /// Stores the result, which has the target's old content and the operand as `Bound`.
    Modify {
        target: NodeId,
        operand: NodeId,
        result: NodeId,
        gives_old: bool,
    },
    /// The callee is a pointer.
    Call(NodeId, Vec<NodeId>),
    /// Evaluates the operands once, in any order, and then the body, which has them as `Bound`.
    With(Vec<NodeId>, NodeId),
    Bound(NodeId),
    /// A statement expression. The steps enter the scope, and leave it after the value.
    Block(Box<Block>),
    /// Gives unknown content to this many bytes behind a pointer.
    Clobber(NodeId, u64),
    /// An `asm` statement that gets these pointers.
    Assembly(Vec<NodeId>),
    Unsupported(&'static str),
}

#[derive(Debug)]
pub(super) struct Block {
    pub before: Vec<Step>,
    pub value: Option<NodeId>,
    pub after: Vec<Step>,
}

/// Where a member lies in its structure or union.
#[derive(Clone, Copy, Debug)]
pub(super) struct Selection {
    /// An anonymous member has none, nor has a part of a complex number.
    pub name: Option<Symbol>,
    /// In bits.
    pub offset: u64,
    /// Of a bit-field.
    pub width: Option<u8>,
    pub alignment: u32,
    /// The last member of a structure, or any of a union: an array there may run on past its length.
    pub open_ended: bool,
    /// The structure is an lvalue, and not, say, the result of a call.
    pub lvalue: bool,
}

/// A part of an object, and its initializer. The pieces of an object rise and do not overlap.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece<Value = NodeId> {
    /// In bits.
    pub offset: u64,
    /// Of a bit-field.
    pub width: Option<u8>,
    pub ty: Type,
    pub value: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Constant {
    /// Also an integer as a pointer.
    Integer(i128),
    Real(Real),
    /// This many bytes into an entity.
    Address(EntityId, i64),
    /// The address of a label.
    Label(TargetId),
    /// gcc knows the value, and we do not.
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Known {
    pub value: Constant,
    /// The value may stand for the expression anywhere. Otherwise it is what gcc takes where C
    /// needs a constant, say after an overflow.
    pub exact: bool,
}

/// An object with automatic storage.
#[derive(Debug)]
pub(super) struct Local {
    pub name: Option<Symbol>,
    pub ty: Type,
    pub alignment: Option<u64>,
    /// Declared `register`.
    pub register: bool,
    pub addressed: bool,
    /// An expression has named it.
    pub mentioned: bool,
    /// Of a `const` scalar with a constant initializer.
    pub value: Option<Constant>,
}

/// A function, or an object with static storage.
#[derive(Debug)]
pub(super) struct Entity {
    pub name: String,
    pub position: Position,
    pub ty: Type,
    pub content: Content,
    pub traits: Traits,
}

#[derive(Debug)]
pub(super) enum Content {
    /// The file does not define it.
    Declared,
    /// A tentative definition.
    Zero,
    /// With the size in bytes, which a flexible array member adds to.
    Pieces(Vec<Piece<Constant>>, u64),
    /// The code units of a string literal.
    Text(Vec<u32>),
    Body(Box<Definition>),
}

/// What the declarations of an entity add up to.
#[derive(Debug, Default)]
pub(super) struct Traits {
    /// The linker knows its name, though it may be `static`.
    pub linked: bool,
    pub external: bool,
    /// A string literal or a compound literal.
    pub literal: bool,
    /// Only a call has declared it.
    pub implicit: bool,
    pub weak: bool,
    pub never_returns: bool,
    pub returns_twice: bool,
    pub constructor: bool,
    pub destructor: bool,
    pub in_section: bool,
    /// Its section is a list of the functions that run before `main`, or after it.
    pub lists_constructors: bool,
    pub lists_destructors: bool,
    /// An `ifunc`: a resolver picks the function when the program is loaded.
    pub indirect: bool,
    /// The body is `extern inline` in gcc's old sense: the linker's symbol is another function.
    pub inline_only: bool,
    /// A declaration at file scope is more than `inline`, so the body is no inline definition in the
    /// sense of C17 6.7.4p7.
    pub not_just_inline: bool,
    pub always_inline: bool,
    pub alignment: Option<u64>,
    /// Its name for the linker, by an `asm` label.
    pub label: Option<String>,
    /// The linker's name of what it is another name for.
    pub alias: Option<String>,
}

#[derive(Debug)]
pub(super) struct Definition {
    /// Each with the type that it is passed as.
    pub parameters: Vec<(LocalId, Type)>,
    pub result: Type,
    /// The variables that hold the sizes of arrays of variable length.
    pub sizes: Vec<LocalId>,
    pub steps: Vec<Step>,
    /// The labels whose address is taken.
    pub addressed: Vec<TargetId>,
    pub has_cleanups: bool,
    /// Why none of the body is modelled.
    pub unsupported: Option<&'static str>,
    /// Of the `}`.
    pub end: Position,
}

/// A block, or the rest of one after a declaration with a variable size or a cleanup. Scopes are
/// numbered in the order in which they open.
#[derive(Debug)]
pub(super) struct Scope {
    /// The outermost scope is its own parent.
    pub parent: ScopeId,
    /// The last scope inside it.
    pub last: ScopeId,
    /// The innermost scope around it, or itself, that no jump may enter.
    pub sealed: Option<ScopeId>,
    /// It contains a label that a jump from outside might go to.
    pub has_label: bool,
    pub variables: Vec<LocalId>,
    pub literals: Vec<LocalId>,
    /// The function that gets the variable's address when the scope is left.
    pub cleanup: Option<(EntityId, LocalId)>,
}

/// What a jump goes to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub scope: ScopeId,
}

#[derive(Debug)]
pub(super) struct Step {
    pub action: Action,
    pub position: Position,
    pub scope: ScopeId,
}

#[derive(Debug)]
pub(super) enum Action {
    /// The step's scope.
    Enter,
    Leave,
    /// The declaration of a variable is reached.
    Declare {
        local: LocalId,
        owner: ScopeId,
        pieces: Option<Vec<Piece>>,
        mentions_itself: bool,
    },
    Evaluate(NodeId),
    Place(TargetId),
    /// Places a target that a loop may come back to.
    Head(TargetId),
    Goto(TargetId),
    /// Goes to the first target if the condition holds. Both are in the step's scope.
    Branch(NodeId, [TargetId; 2]),
    /// The cases are as the IR wants them.
    Switch {
        value: NodeId,
        cases: Vec<(i128, i128, TargetId)>,
        default: TargetId,
    },
    ComputedGoto(NodeId),
    /// An `asm goto` may go there, or on.
    MayGoto(TargetId),
    Return(Option<NodeId>),
}

impl Form {
    pub fn is_place(&self) -> bool {
        use Form::*;
        matches!(self, Local(_) | Entity(_) | Dereference(_) | Member(..) | Literal(..))
    }
}

impl Effects {
    pub fn any(self) -> bool {
        self.calls || self.assigns
    }
}

impl Scope {
    /// It encloses all later scopes until it is closed.
    pub fn inside(parent: ScopeId, sealed: Option<ScopeId>) -> Scope {
        let (variables, literals, last) = (Vec::new(), Vec::new(), ScopeId(u32::MAX));
        Scope { parent, last, sealed, has_label: false, variables, literals, cleanup: None }
    }
}

impl TargetId {
    /// What `&&label` gives: a number that no small sentinel equals.
    pub fn address(self) -> i128 {
        0x10000 + i128::from(self.0)
    }
}

impl<Value> Piece<Value> {
    pub fn bits(&self, types: &Types) -> u64 {
        self.width.map_or_else(|| 8 * types.size(self.ty).unwrap_or(0), u64::from)
    }

    pub fn with<Other>(&self, value: Other) -> Piece<Other> {
        Piece { offset: self.offset, width: self.width, ty: self.ty, value }
    }
}

impl Entity {
    /// Whether a call may go to another file's function, although this file has a body.
    pub fn has_inline_definition(&self) -> bool {
        let traits = &self.traits;
        matches!(self.content, Content::Body(_))
            && traits.external
            && (traits.inline_only || !traits.not_just_inline)
            && !traits.always_inline
    }

    pub fn is_read_only(&self, types: &Types) -> bool {
        matches!(self.content, Content::Text(_))
            || self.ty.qualifiers.constant && !types.has_volatile(self.ty)
    }
}

impl Unit {
    pub fn new(types: Types) -> Unit {
        Unit {
            types,
            nodes: Vec::new(),
            values: Vec::new(),
            locals: Vec::new(),
            entities: Vec::new(),
            scopes: vec![Scope::inside(ScopeId(0), None)],
            targets: Vec::new(),
            unsupported: None,
            unsupported_start: None,
            assembly: None,
            has_label_addresses: false,
            warnings: Vec::new(),
        }
    }

    pub fn known(&self, node: NodeId) -> Option<Known> {
        self[node].known.map(|index| self.values[index as usize])
    }

    /// The value of an integer or a pointer that may stand for the expression.
    pub fn exact_integer(&self, node: NodeId) -> Option<i128> {
        match self.known(node)? {
            Known { value: Constant::Integer(value), exact: true } => Some(value),
            _ => None,
        }
    }

    /// The function that a callee names, if it is no computed pointer.
    pub fn named_function(&self, callee: NodeId) -> Option<EntityId> {
        let Form::Address(place) = self[callee].form else { return None };
        let Form::Entity(entity) = self[place].form else { return None };
        Some(entity)
    }

    pub fn encloses(&self, outer: ScopeId, inner: ScopeId) -> bool {
        (outer..=self[outer].last).contains(&inner)
    }

    pub fn may_jump(&self, from: ScopeId, to: TargetId) -> bool {
        self[self[to].scope].sealed.is_none_or(|sealed| self.encloses(sealed, from))
    }

    pub fn effects_of(&self, form: &Form) -> Effects {
        let of = |nodes: &[NodeId], own: Effects| {
            nodes.iter().map(|&node| self[node].effects).fold(own, |a, b| Effects {
                calls: a.calls || b.calls,
                assigns: a.assigns || b.assigns,
            })
        };
        let none = Effects::default();
        let (calls, assigns) = (Effects { calls: true, ..none }, Effects { assigns: true, ..none });
        match *form {
            Form::Local(_) | Form::Entity(_) | Form::Constant | Form::Unknown | Form::Bound(_) => {
                none
            }
            Form::Dereference(a)
            | Form::Member(a, _)
            | Form::Read(a)
            | Form::Address(a)
            | Form::Convert(a) => self[a].effects,
            Form::Arithmetic(_, a, b)
            | Form::Compare(_, a, b)
            | Form::Offset { pointer: a, index: b, .. }
            | Form::Difference(a, b, _)
            | Form::And(a, b)
            | Form::Or(a, b)
            | Form::Comma(a, b) => of(&[a, b], none),
            Form::Conditional(a, b, c) => of(&[a, b, c], none),
            Form::Assign(a, b) | Form::Modify { target: a, operand: b, .. } => of(&[a, b], assigns),
            Form::Clobber(a, _) => of(&[a], assigns),
            Form::Literal(_, ref pieces) => pieces.iter().fold(none, |own, p| of(&[p.value], own)),
            Form::Call(callee, ref arguments) => of(arguments, of(&[callee], calls)),
            Form::With(ref operands, body) => of(operands, self[body].effects),
            Form::Block(_) | Form::Assembly(_) | Form::Unsupported(_) => {
                Effects { calls: true, assigns: true }
            }
        }
    }
}
