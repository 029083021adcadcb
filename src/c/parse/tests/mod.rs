mod outline;

use super::{Tree, parse};
use crate::c::preprocess::preprocess;
use crate::c::source::Symbols;
use crate::program::COptions;
use crate::syntax::Diagnostic;
use outline::Outline;

const EXTENSIONS: &str = include_str!("extensions.c");

fn parsed(text: &str) -> Result<(Tree, Symbols), Diagnostic> {
    let unit = preprocess(text, &COptions::default(), false)?;
    match parse(&unit.tokens, &unit.symbols) {
        Ok(tree) => Ok((tree, unit.symbols)),
        Err(fault) => Err(unit.sources.diagnostic(fault)),
    }
}

fn tree(text: &str) -> Tree {
    parsed(text).unwrap_or_else(|error| panic!("{error}")).0
}

/// Of what follows `typedef int T;`.
fn outline(text: &str) -> String {
    let (tree, symbols) =
        parsed(&format!("typedef int T; {text}")).unwrap_or_else(|error| panic!("{error}"));
    Outline { tree: &tree, symbols: &symbols }.items(&tree.items[1..])
}

fn assert_bodies(cases: &[(&str, &str)]) {
    for (body, expected) in cases {
        assert_eq!(
            outline(&format!("f() {{ {body} }}")),
            format!("f: fn<> Int {{{expected}}}"),
            "{body}"
        );
    }
}

#[test]
fn operators_group_as_the_standard_says() {
    assert_bodies(&[
        ("a - b - c * d;", "(Subtract (Subtract a b) (Multiply c d));"),
        ("a || b && c | d ^ e & f;", "(|| a (&& b (BitOr c (BitXor d (BitAnd e f)))));"),
        ("a & b == c < d << e + f;", "(BitAnd a (Equal b (Less c (ShiftLeft d (Add e f)))));"),
        ("a = b += c, d;", "(, (= a (= b c)) d);"),
        ("a ? b, c : d ? e : f;", "(? a (, b c) (? d e f));"),
        ("x = a || b ?: c;", "(= x (? (|| a b) c));"),
        ("a ? b : c = d;", "(= (? a b c) d);"),
        ("-*p++->m[1];", "(Minus (Dereference ([] (.m (PostIncrement p)) 1)));"),
        ("!a == b;", "(Equal (Not a) b);"),
        ("g(a, (b, c))(d);", "(call (call g a (, b c)) d);"),
        ("(T)-a * b;", "(Multiply (as T (Minus a)) b);"),
        ("(t)-a * b;", "(Subtract t (Multiply a b));"),
        ("sizeof (T) * a;", "(Multiply size<T> a);"),
        ("sizeof (a)[1] + 2;", "(Add (size ([] a 1)) 2);"),
        ("sizeof -(T)a;", "(size (Minus (as T a)));"),
        ("sizeof (T){1}.m;", "(size (.m T{}));"),
        ("a && &&b;", "(&& a &&b);"),
    ]);
}

#[test]
fn statements_group_as_the_standard_says() {
    assert_bodies(&[
        ("if (a) if (b) c; else d;", "<if a <if b c; else d;>>"),
        ("if (a) l: m: b; c;", "<if a <l: <m: b;>>> c;"),
        ("l: int x; m:", "<l: ;> x: Int; <m: ;>"),
        ("__attribute__((unused)) x = 1;", "x: Int;"),
    ]);
}

#[test]
fn declarators_read_from_the_name_outwards() {
    for (text, expected) in [
        ("int *a[3], (*b)[3], *const *c;", "a: [3]*Int, b: *[3]Int, c: *const *Int;"),
        (
            "void (*signal(int, void (*)(int)))(int);",
            "signal: fn(Int, *fn(Int) Void) *fn(Int) Void;",
        ),
        (
            "int f(int (T), int (x), int (), int ([2]), ...);",
            "f: fn(fn(T) Int, x: Int, fn<> Int, [2]Int, ...) Int;",
        ),
        (
            "int long unsigned long a; double long b; signed c;",
            "a: UnsignedLongLong; b: LongDouble; c: Int;",
        ),
        ("f(a, b) char *b; {}", "f: fn<a, b> Int b: *Char;{}"),
    ] {
        assert_eq!(outline(text), expected);
    }
}

#[test]
fn a_typedef_name_is_hidden_exactly_within_a_scope() {
    assert_bodies(&[
        ("T * a;", "a: *T;"),
        ("T T; T * a;", "T: T; (Multiply T a);"),
        ("{ unsigned T; } T * a;", "{T: UnsignedInt;} a: *T;"),
        (
            "int a[sizeof(T)], T[sizeof(T)], b[sizeof(T)];",
            "a: [size<T>]Int, T: [size<T>]Int, b: [(size T)]Int;",
        ),
        ("int g(int T); T * a;", "g: fn(T: Int) Int; a: *T;"),
        ("for (int T;;) if (a) T * b; T * c;", "<for T: Int; <if a (Multiply T b);>> c: *T;"),
        ("if (a) (enum { T })0; else (T)-1;", "<if a (as _ 0); else (as T (Minus 1));>"),
        ("struct T { T T; } s; T: T * a;", "s: _; <T: ;> a: *T;"),
        ("enum { T = sizeof(T) } e; T * a;", "e: _; (Multiply T a);"),
    ]);
    assert_eq!(outline("f(int T) { T * a; } T b;"), "f: fn(T: Int) Int {(Multiply T a);} b: T;");
    assert_eq!(outline("f(enum { T } e) { T * a; }"), "f: fn(e: _) Int {(Multiply T a);}");
    assert_eq!(outline("(*f(int x))(int T) { T * a; }"), "f: fn(x: Int) *fn(T: Int) Int {a: *T;}");
}

#[test]
fn bool_is_a_type_until_it_is_declared() {
    assert_eq!(
        outline("bool a; typedef enum { false, true } bool; bool b;"),
        "a: bool; bool: _; b: bool;"
    );
    assert_bodies(&[("int bool; bool * a;", "bool: Int; (Multiply bool a);")]);
}

#[test]
fn extensions_are_read() {
    let tree = tree(EXTENSIONS);
    assert_eq!(tree.functions.len(), 6);
    let shapes: Vec<_> =
        tree.assemblies.iter().map(|a| (a.outputs.len(), a.inputs.len(), a.labels.len())).collect();
    assert_eq!(shapes, [(0, 0, 0), (0, 0, 0), (2, 1, 0), (0, 0, 2)]);
    let names: Vec<_> =
        tree.records[0].attributes.iter().map(|attribute| &attribute.name).collect();
    assert_eq!(names, ["packed", "aligned"]);
}

#[test]
fn a_structure_has_the_packing_in_force_at_its_end() {
    let steps = [
        ("pack(2)", Some(2)),
        ("pack(push)", Some(2)),
        ("pack(push, outer, 1)", Some(1)),
        ("pack(3)", Some(1)),
        ("pack(push, 0x10)", Some(16)),
        ("pack()", None),
        ("pack(pop, outer)", Some(2)),
        ("pack(4)", Some(4)),
        ("pack(pop)", Some(2)),
        ("pack(pop)", Some(2)),
        ("pack(0)", None),
    ];
    let text: String = steps
        .iter()
        .map(|(pragma, _)| format!("struct {{ int a;\n#pragma {pragma}\n}};\n"))
        .collect();
    let packs: Vec<_> = tree(&text).records.iter().map(|record| record.pack).collect();
    assert_eq!(packs, steps.map(|(_, pack)| pack));
}

#[test]
fn the_first_error_is_reported_where_it_is() {
    for (text, column, message) in [
        ("int f() { return 1 }", 20, "expected `;` before `}`"),
        ("int f() { if (1 { } }", 17, "expected `)` before `{`"),
        ("int f() { x = ; }", 15, "expected an expression before `;`"),
        ("int f() { else; }", 11, "`else` without an `if` before it"),
        ("int f() { if (1) int x; }", 18, "expected an expression before `int`"),
        ("foo x;", 1, "unknown type name `foo`"),
        ("static foo *x;", 8, "unknown type name `foo`"),
        ("int f(int a, foo);", 14, "unknown type name `foo`"),
        ("int f(foo *a);", 7, "unknown type name `foo`"),
        ("struct s { foo a; };", 12, "unknown type name `foo`"),
        ("int f() { foo *p; }", 11, "unknown type name `foo`"),
        ("int x = (foo *)0;", 10, "unknown type name `foo`"),
        ("struct s {} int x;", 13, "`int` cannot be combined with the type before it"),
        ("long long long x;", 11, "`long` cannot be combined with the type before it"),
        ("unsigned float x;", 10, "`float` cannot be combined with the type before it"),
        ("static extern x;", 8, "`extern` cannot be combined with the storage class before it"),
        ("int while;", 5, "expected an identifier or `(` before `while`"),
        ("enum e { a b };", 12, "expected `,` or `}` before `b`"),
        ("int x; }", 8, "expected a declaration before `}`"),
    ] {
        let error = parsed(text).expect_err(text);
        assert_eq!((error.column(), error.message()), (column, message), "{text}");
    }
    assert_eq!(parsed("int f() {").unwrap_err().message(), "expected `}` at the end of the input");
}

#[test]
fn no_nesting_overflows_the_stack() {
    const DEPTH: usize = 30_000;
    for (start, open, middle, close, end) in [
        ("int x = ", "(", "1", ")", ";"),
        ("int x = ", "-(int)a[f(1 ? ", "1", " : 0)]", ";"),
        ("int x = ", "{", "1", "}", ";"),
        ("f() ", "{", "", "}", ""),
        ("f() {", "if (a) b; else ", ";", "", "}"),
        ("f() {", "l: ({", ";", "});", "}"),
        ("int ", "(*", "x", ")", ";"),
        ("", "int f(", "", ")", ";"),
        ("", "struct {", "", "} m;", ""),
        ("", "typeof(", "int", ")", "x;"),
    ] {
        let text = [start, &open.repeat(DEPTH), middle, &close.repeat(DEPTH), end].concat();
        assert_eq!(tree(&text).items.len(), 1, "{open}");
        assert!(parsed(&[start, &open.repeat(DEPTH)].concat()).is_err(), "{open}");
    }
}

#[test]
fn damaged_input_gives_a_tree_or_an_error_at_one_of_its_tokens() {
    let unit = preprocess(EXTENSIONS, &COptions::default(), false).unwrap();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut errors = 0;
    for _ in 0..3000 {
        let mut tokens = unit.tokens.clone();
        let (at, other) = (rng.usize(..tokens.len() - 1), tokens[rng.usize(..tokens.len() - 1)]);
        match rng.u8(..4) {
            0 => tokens[at] = other,
            1 => tokens.insert(at, other),
            2 => _ = tokens.remove(at),
            _ => _ = tokens.drain(at..tokens.len() - 1),
        }
        if let Err(fault) = parse(&tokens, &unit.symbols) {
            assert!(
                tokens.iter().any(|token| token.position == fault.position),
                "{}",
                fault.message
            );
            errors += 1;
        }
    }
    assert!(errors > 2000, "{errors}");
}
