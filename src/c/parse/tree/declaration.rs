//! Declarations, and the types that they spell.

use super::{
    DeclarationId, EnumerationId, ExpressionId, InitializerId, Name, ParameterId, RecordId,
    StatementId, Strings, TypeNameId, TypeOrExpression,
};
use crate::c::source::Position;

#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub specifiers: Specifiers,
    /// Empty in `struct s;` and its kin.
    pub declarators: Vec<Declared>,
}

#[derive(Clone, Debug)]
pub(crate) struct Declared {
    /// It has a name.
    pub declarator: Declarator,
    /// `asm("name")`.
    pub assembly_name: Option<Strings>,
    pub initializer: Option<InitializerId>,
}

/// A function with its body.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub specifiers: Specifiers,
    /// It has a name, and its first derivation is a function.
    pub declarator: Declarator,
    /// The declarations between `Parameters::Names` and the body.
    pub old_parameters: Vec<DeclarationId>,
    /// A `StatementKind::Block`, whose scope is that of the parameters.
    pub body: StatementId,
}

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub specifiers: Specifiers,
    pub declarator: Declarator,
}

#[derive(Clone, Debug)]
pub(crate) struct TypeName {
    pub specifiers: Specifiers,
    /// It has no name.
    pub declarator: Declarator,
}

#[derive(Clone, Debug)]
pub(crate) struct Specifiers {
    /// Of the declaration's first token.
    pub position: Position,
    pub storage: Option<Storage>,
    pub thread_local: bool,
    pub inline: bool,
    /// `_Noreturn`. The attribute is among the others.
    pub no_return: bool,
    pub qualifiers: Qualifiers,
    pub ty: TypeSpecifier,
    /// `_Complex`, with an arithmetic `ty`. Alone, it comes with `Double`.
    pub complex: bool,
    /// Each `_Alignas`.
    pub alignments: Vec<TypeOrExpression>,
    /// They apply to each declarator. Those of a structure or enumeration itself are not here.
    pub attributes: Vec<Attribute>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    Typedef,
    Extern,
    Static,
    Auto,
    Register,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Qualifiers {
    pub constant: bool,
    pub volatile: bool,
    pub restrict: bool,
    pub atomic: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum TypeSpecifier {
    /// A declaration that names no type has `Int`.
    Basic(Basic),
    /// A typedef name in scope. `bool` is one until the file declares that name. Those that gcc
    /// declares, such as `__builtin_va_list` and `__int128_t`, come as `Basic`.
    Named(Name),
    Record(RecordId),
    Enumeration(EnumerationId),
    TypeOf(TypeOrExpression),
    /// `_Atomic(type)`.
    Atomic(TypeNameId),
    /// `__auto_type`.
    Inferred,
}

/// What a valid combination of keywords names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basic {
    Void,
    Bool,
    Char,
    SignedChar,
    UnsignedChar,
    Short,
    UnsignedShort,
    Int,
    UnsignedInt,
    Long,
    UnsignedLong,
    LongLong,
    UnsignedLongLong,
    Int128,
    UnsignedInt128,
    Float,
    Double,
    /// Also `__float80`.
    LongDouble,
    Float16,
    Float32,
    Float64,
    /// Also `__float128`.
    Float128,
    Float32x,
    Float64x,
    Decimal32,
    Decimal64,
    Decimal128,
    /// `__builtin_va_list`.
    VaList,
}

/// A `struct` or `union` specifier.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub position: Position,
    pub union: bool,
    pub tag: Option<Name>,
    /// `None` without braces.
    pub members: Option<Vec<MemberDeclaration>>,
    /// Those after the keyword, and those after the `}`.
    pub attributes: Vec<Attribute>,
    /// The greatest alignment of a member, in bytes, by the `#pragma pack` in force at the `}`.
    pub pack: Option<u8>,
}

#[derive(Clone, Debug)]
pub(crate) enum MemberDeclaration {
    /// Without declarators, it may be an anonymous structure or union.
    Fields(Specifiers, Vec<Field>),
    StaticAssert(StaticAssert),
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    /// Only a bit-field may lack a name.
    pub declarator: Declarator,
    pub width: Option<ExpressionId>,
}

/// An `enum` specifier.
#[derive(Clone, Debug)]
pub(crate) struct Enumeration {
    pub position: Position,
    pub tag: Option<Name>,
    /// `None` without braces.
    pub enumerators: Option<Vec<Enumerator>>,
    /// Those after the keyword, and those after the `}`.
    pub attributes: Vec<Attribute>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Enumerator {
    pub name: Name,
    pub value: Option<ExpressionId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Declarator {
    /// Of the name, or else of where the declarator starts.
    pub position: Position,
    pub name: Option<Name>,
    /// From the name outwards, as one reads the type aloud: `*a[3]` is an array of pointers, so
    /// `[Array, Pointer]`. The type is built by applying them to the specifiers' type, last first.
    pub derivations: Vec<Derivation>,
    /// Those before it, after it, and after a `(` inside it.
    pub attributes: Vec<Attribute>,
}

#[derive(Clone, Debug)]
pub(crate) enum Derivation {
    /// With what follows the `*`. gcc gives such an attribute to the declared name unless it is one
    /// for types: `void *__attribute__((noreturn)) f(void)` never returns.
    Pointer(Qualifiers, Vec<Attribute>),
    /// The qualifiers are those in the brackets of a parameter. `static` there is dropped.
    Array(Length, Qualifiers),
    Function(Parameters),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Length {
    /// `[]`.
    Unknown,
    /// `[*]`.
    Unspecified,
    Given(ExpressionId),
}

#[derive(Clone, Debug)]
pub(crate) enum Parameters {
    /// `(void)` comes as it is written: one parameter without a name, of a type that is `void`.
    Prototype { parameters: Vec<ParameterId>, variadic: bool },
    /// `()`, or the `(a, b)` of an old-style definition.
    Names(Vec<Name>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StaticAssert {
    pub position: Position,
    pub condition: ExpressionId,
    /// An `ExpressionKind::String`.
    pub message: Option<ExpressionId>,
}

/// One of `__attribute__((a, b(1)))` or of `[[gnu::a]]`.
#[derive(Clone, Debug)]
pub(crate) struct Attribute {
    pub position: Position,
    /// Without the underscores of `__packed__`, and without `gnu::`. As in gcc, `[[...]]` with
    /// another prefix, or with none and a name that C does not define, is dropped.
    pub name: String,
    /// A bare word, as in `mode(__DI__)` or `cleanup(f)`, is an `ExpressionKind::Name`.
    pub arguments: Vec<ExpressionId>,
}
