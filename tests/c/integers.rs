//! Machine integers.

use synth::Verdict::{No, Unsafe, Yes};
use synth::{COptions, DataModel, SignedOverflow};

use crate::{expect, expect_with, in_main, leads_to, leads_to_with, never};

#[test]
fn every_conversion_that_narrows_wraps() {
    for body in [
        "for (short i = 0; i < n; i++);",
        "for (signed char i = 0; i < n; i += 1);",
        "for (int i = 0; i < n; i = (short)(i + 1));",
        "for (int i = 0; i < n; i = as_argument(i + 1));",
        "for (int i = 0; i < n; i = as_result(i + 1));",
        "struct { unsigned bits : 3; } s = {0}; while (s.bits < n) s.bits++;",
        "long wide = __VERIFIER_nondet_long(); for (int i = 0; i < wide; i = i + 1L);",
    ] {
        let functions =
            "int as_argument(unsigned char v) { return v; } short as_result(int v) { return v; }";
        expect(
            No,
            &format!("{functions} int main() {{ int n = __VERIFIER_nondet_int(); {body} }}"),
        );
    }
    expect(Yes, &in_main("short n = unknown(); for (short i = 0; i < n; i++);"));
}

#[test]
fn unsigned_arithmetic_wraps() {
    expect(No, &in_main("for (unsigned i = 10; i >= 0; i--);"));
    expect(No, &in_main("unsigned n = unknown(); for (unsigned i = 0; i <= n; i++);"));
    expect(Yes, &in_main("unsigned n = unknown(); for (unsigned i = 0; i < n; i++);"));
    expect(Yes, &in_main("for (unsigned i = 1; i > 0; i++);"));
    expect(Yes, &in_main("size_t n = unknown(); while (n--);"));
}

#[test]
fn values_are_those_of_gcc() {
    for (statements, condition) in [
        ("unsigned x = 0; x--;", "x == 4294967295u && -1 > 0u && -1L < 0u"),
        ("unsigned char a = 200, b = 100; int s = a + b; a += b;", "s == 300 && a == 44"),
        ("char c = 200; _Bool b = 256;", "c == -56 && b == 1 && '\\377' == -1"),
        ("int x = -7;", "x >> 1 == -4 && x / 2 == -3 && (x & 12) == 8 && (x | 2) == -5 && ~x == 6"),
        ("int x = unknown(); assume(x > 0);", "(x & 7) == x % 8 && x << 2 == 4 * x"),
        ("struct { int low : 3; unsigned high : 5; } s = {5, 33};", "s.low == -3 && s.high == 1"),
        (
            "static int zero; static char text[] = \"ab\";",
            "!zero && sizeof text == 3 && text[1] == 'b'",
        ),
    ] {
        leads_to(statements, condition);
    }
}

#[test]
fn the_flags_set_sizes_and_overflow() {
    let small = COptions::new().data_model(DataModel::Ilp32);
    leads_to("unsigned long x = -1;", "x > UINT_MAX && sizeof(void *) == 8");
    leads_to_with(&small, "unsigned long x = -1;", "x == UINT_MAX && sizeof(void *) == 4");
    let wrap = COptions::new().signed_overflow(SignedOverflow::Wrap);
    let up_to = in_main("int n = unknown(); for (int i = 0; i <= n; i++);");
    expect(Yes, &up_to);
    expect_with(&wrap, No, &up_to);
    let upwards = in_main("for (int i = 1; i > 0; i++);");
    expect(No, &upwards);
    expect_with(&wrap, Yes, &upwards);
}

#[test]
fn operations_on_bits_keep_their_order() {
    expect(Yes, &in_main("unsigned x = unknown(); while (x) x &= x - 1;"));
    expect(Yes, &in_main("unsigned x = unknown(); while (x) x >>= 1;"));
    expect(No, &in_main("int x = unknown(); while (x) x >>= 1;"));
}

#[test]
fn what_is_not_modelled_supports_no_counterexample() {
    never(No, &in_main("for (double x = 0; x < 1; x += 0.25);"));
    never(Yes, &in_main("for (float x = 0; x < 1e9; x += 1);"));
    never(Unsafe, &in_main("int x = 2.5; assert(x == 2);"));
    never(No, &in_main("int x = 0; while (1 / x);"));
    expect(Yes, &in_main("double sum = 0; for (int i = 0; i < 9; i++) sum += 1.0 / (i + 1);"));
}
