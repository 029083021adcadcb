//! Input that is huge in some way.

use synth::Verdict::{Safe, Yes};

use crate::{expect, in_main, never};

#[test]
fn a_huge_array_costs_nothing() {
    expect(
        Yes,
        "int a[1000000000]; int main(void) { for (int i = 0; i < 1000000000; i++) a[i] = i; }",
    );
    expect(
        Safe,
        &in_main("static int a[1000000000] = {[999999999] = 1}; assert(a[999999999] == 1);"),
    );
}

#[test]
fn calls_that_double_at_each_level_are_not_all_expanded() {
    let functions: String =
        (1..60).map(|n| format!("void f{n}(void) {{ f{0}(); f{0}(); }}", n - 1)).collect();
    expect(Yes, &format!("void f0(void) {{}} {functions} int main(void) {{ f59(); }}"));
}

#[test]
fn the_result_of_calls_that_double_at_each_level_bounds_a_loop() {
    let functions: String =
        (1..40).map(|n| format!("int f{n}(int x) {{ return f{0}(f{0}(x)); }}", n - 1)).collect();
    let program = |step: &str| {
        format!(
            "int f0(int x) {{ return {step}; }} {functions}
            int main(void) {{ int x = unknown(); while (x > 0) x = f39(x); }}"
        )
    };
    expect(Yes, &program("x - 1"));
    expect(Yes, &program("x > 0 ? x - 1 : x"));
    never(Yes, &program("x > 1 ? x - 1 : x"));
}

#[test]
fn two_thousand_loops_in_a_row_end() {
    let loops = "for (int i = 0; i < n; i++);".repeat(2_000);
    expect(Yes, &in_main(&format!("int n = unknown(); {loops}")));
}
