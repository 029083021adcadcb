//! A verdict lists what this program makes it rest on, and nothing else.

use synth::{COptions, Verdict};

use crate::{common, in_main, outcome};

#[track_caller]
pub fn assert_rests_on(text: &str, verdict: Verdict, kinds: &[&str]) {
    let (program, found) = outcome(text, &COptions::new(), synth::prove, common::PATIENCE);
    let listed: Vec<&str> = found.assumptions(&program).iter().map(|one| one.kind).collect();
    assert_eq!((found.verdict(), &listed[..]), (verdict, kinds), "{text}");
}

#[test]
fn overflow_is_named_only_where_it_may_happen() {
    let count = |test: &str| in_main(&format!("int n = unknown(); for (int i = 0; {test}; i++);"));
    assert_rests_on(&count("i < n"), Verdict::Yes, &[]);
    assert_rests_on(&count("i <= n"), Verdict::Yes, &["no-signed-overflow"]);
    assert_rests_on(&count("i >= 0"), Verdict::No, &["unbounded-integers"]);
}

#[test]
fn invalid_accesses_are_named_only_where_they_may_happen() {
    let fill = |end: u8| in_main(&format!("int a[9]; for (int i = 0; i < {end}; i++) a[i] = 0;"));
    assert_rests_on(&fill(9), Verdict::Yes, &[]);
    assert_rests_on(&fill(10), Verdict::Yes, &["no-invalid-access"]);
    assert_rests_on("void f(char *p) { while (*p) p++; }", Verdict::Yes, &["no-invalid-access"]);
}

#[test]
fn a_function_without_a_body_is_named() {
    assert_rests_on("void send(void); int main(void) { send(); }", Verdict::Yes, &["returns"]);
    assert_rests_on(
        "int poll(void); int main(void) { while (poll()); }",
        Verdict::No,
        &["any-result"],
    );
}

#[test]
fn the_order_of_operands_is_named_where_it_matters() {
    let sum = |other: &str| {
        format!(
            "static int g, h; static int set(void) {{ return g = 1; }} static int get(void) {{ return {other}; }}
            int main(void) {{ h = 1; while (set() + get() == 1); }}"
        )
    };
    assert_rests_on(&sum("g"), Verdict::Yes, &["evaluation-order"]);
    assert_rests_on(&sum("h"), Verdict::Yes, &[]);
}
