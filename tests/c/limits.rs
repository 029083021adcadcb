//! Input that is huge in some way.

use synth::Verdict::{Safe, Yes};

use crate::{expect, in_main};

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
