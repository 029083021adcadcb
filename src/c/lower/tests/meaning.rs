//! What a run against gcc cannot show: linkage, prototypes, open orders, and what is not modelled.

use super::{body, lowered, unsupported};
use crate::c::ir::{Instruction, Integer, Operand, Scalar, Value};
use crate::program::DataModel::{Ilp32, Lp64};

#[test]
fn an_undeclared_function_gets_the_prototype_of_its_name() {
    let text =
        "void f(void) { __VERIFIER_nondet_ulong(); __VERIFIER_nondet_bool(); malloc(1); g(); }";
    let integer = |bits, signed| Scalar::Integer(Integer { bits, signed });
    for (model, word) in [(Lp64, 64), (Ilp32, 32)] {
        let functions = lowered(text, model).functions;
        let results: Vec<_> = functions.iter().filter_map(|function| function.result).collect();
        assert_eq!(
            results,
            [integer(word, false), integer(1, false), Scalar::Pointer, integer(32, true)]
        );
        assert_eq!(functions[3].parameters, Some(vec![integer(word, false)]));
        assert_eq!(functions[4].parameters, None);
    }
}

#[test]
fn another_name_means_the_same_entity() {
    for other in [
        "extern int b __attribute__((alias(\"a\")));",
        "extern int b asm(\"a\");",
        "extern int b;\n#pragma weak b = a\n",
    ] {
        let module = lowered(&format!("int a; {other} int *f(void) {{ return &b; }}"), Lp64);
        assert_eq!(module.statics.len(), 1, "{other}");
        assert!(matches!(
            body(&module, "f").code[0].instruction,
            Instruction::Return(Some(Operand::Static(..)))
        ));
    }
}

#[test]
fn a_weak_name_may_be_null() {
    let module = lowered(
        "void g(void); int f(void) { return !g; } void g(void) __attribute__((weak));",
        Lp64,
    );
    let first = &body(&module, "f").code[0].instruction;
    assert!(matches!(first, Instruction::Set(_, Value::Compare(_, Operand::Unknown(_), _))));
}

#[test]
fn the_runtime_calls_constructors() {
    let text =
        "__attribute__((constructor)) void a(void); void a(void) {} void b(void) {} void c(void) {}
        void (*list)(void) __attribute__((section(\".init_array\"))) = b;";
    let functions = lowered(text, Lp64).functions;
    assert_eq!(
        functions.iter().map(|f| f.runs_before_main).collect::<Vec<_>>(),
        [true, true, false]
    );
}

#[test]
fn an_open_order_is_recorded_where_it_could_matter() {
    let cases = [
        ("g() + g();", 1),
        ("m - g();", 1),
        ("h(*p, g());", 1),
        ("a[m] = g();", 1),
        ("a[m] += g();", 1),
        ("int b[] = {r++, r};", 1),
        ("r + g();", 0),
        ("m = g();", 0),
        ("m + *p;", 0),
        ("g() && g();", 0),
    ];
    for (statement, count) in cases {
        let text = format!("int m, a[2], g(), h(); void f(int r, int *p) {{ {statement} }}");
        assert_eq!(body(&lowered(&text, Lp64), "f").unordered.len(), count, "{statement}");
    }
}

#[test]
fn what_would_change_the_meaning_is_not_ignored() {
    let cases = [
        ("int g(void) { return n++; } g();", "nested function"),
        ("struct { int a[n], b; } s;", "variable size"),
        (
            "struct __attribute__((scalar_storage_order(\"big-endian\"))) { int a; } s;",
            "big-endian",
        ),
        ("struct __attribute__((ms_struct)) { int a : 1; } s;", "Microsoft"),
        ("__attribute__((returns_twice)) int g(void); g();", "returns twice"),
    ];
    for (statements, cause) in cases {
        let module = lowered(&format!("void f(int n) {{ {statements} }}"), Lp64);
        assert!(unsupported(&module, "f").unwrap().contains(cause), "{statements}");
    }
}

#[test]
fn an_overflow_of_constants_is_left_to_run() {
    let module = lowered("int f(void) { return 2147483647 + 1; }", Lp64);
    assert!(matches!(
        body(&module, "f").code[0].instruction,
        Instruction::Set(_, Value::Binary(..))
    ));
}
