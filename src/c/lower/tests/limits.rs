//! Deep and huge programs take neither the native stack nor room out of proportion.

use super::{attempt, body, lowered, unsupported};
use crate::program::DataModel::Lp64;

const DEPTH: usize = 20_000;

#[test]
fn nesting_takes_no_native_stack() {
    // What comes before, what opens a level, the core, what closes a level, and what comes after.
    let nestings = [
        ["", "{", "x++;", "}", ""],
        ["", "if (x) x++; else ", ";", "", ""],
        ["", "while (x) ", "break;", "", ""],
        ["", "switch (x) case 1: ", ";", "", ""],
        ["", "x + (", "x", ")", ";"],
        ["", "", "x", " - x", ";"],
        ["if (", "x && !(", "x", ")", ");"],
        ["", "x ? x : ", "x", "", ";"],
        ["", "x = x += ", "x", "", ";"],
        ["", "x, ", "x", "", ";"],
        ["", "(char) -", "x", "", ";"],
        ["", "f(", "x", ", p)", ";"],
        ["", "p[", "x", "]", ";"],
        ["", "*&", "x", "", ";"],
        ["", "({", "x", ";})", ";"],
        ["", "(int){", "x", "}", ";"],
        ["", "sizeof(char[", "x", "])", ";"],
        ["", "typeof(", "x", ")", " y;"],
        ["int ", "*", "y", "", " = p;"],
        ["int y", "", "", "[1]", " = {1};"],
        ["int y = ", "{", "1", "}", ";"],
        ["void g", "(int", "", ")", ";"],
        ["", "struct {", "int a;", "} a;", " a = a;"],
        ["struct {", "struct {", "int a;", "};", "} y = {.a = 1}; y.a++;"],
    ];
    for [before, open, core, close, after] in nestings {
        let (open, close) = (open.repeat(DEPTH), close.repeat(DEPTH));
        let text = format!("int f(int x, int *p) {{ {before}{open}{core}{close}{after} }}");
        let module = attempt(&text, Lp64).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(unsupported(&module, "f"), None);
    }
}

#[test]
fn a_huge_array_takes_no_room() {
    let text =
        "int a[1000000000], b[1000000000] = {1, [999999999] = 2}; char c[1000000000] = \"c\";
        struct s { int a[1000000000]; } s;
        void f(void) { int d[1000000000] = {1}; struct s t = s; }";
    let module = lowered(text, Lp64);
    let pieces = module.statics.iter().map(|object| object.initial.as_ref().unwrap().len());
    assert_eq!(pieces.collect::<Vec<_>>(), [0, 2, 2, 0]);
    assert!(body(&module, "f").code.len() < 20);
}

#[test]
fn a_huge_range_is_not_modelled() {
    let global = "int a[] = {[0 ... 999999999] = 1}; int f(void) { return a[5]; }";
    let local = "void f(void) { char a[99999][99999] = {[0 ... 99998][0 ... 99998] = 1}; }";
    for text in [global, local] {
        assert!(unsupported(&lowered(text, Lp64), "f").unwrap().contains("too many elements"));
    }
    assert_eq!(lowered(global, Lp64).statics[0].size, Some(4_000_000_000));
}
