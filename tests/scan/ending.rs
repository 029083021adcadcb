//! Loops that end, and the words for why.

use synth::Verdict::Yes;

use crate::{judge, verdicts};

#[test]
fn a_row_says_what_falls_in_the_names_of_the_source() {
    let text = "const char *f(const char *at, const char *end) {
        while (at < end && *at == ' ') at++;
        return at;
    }";
    assert_eq!(judge(text).describe(), "ends: `end - at` falls");
}

#[test]
fn a_loop_ends_if_those_inside_it_do() {
    let text = "void f(int n, int x) { for (int i = 0; i < n; i++) while (x != 1) x = x % 2 ? 3 * x + 1 : x / 2; }";
    let found = verdicts(&[("a.c", text)]);
    assert!(found[0] == Yes && found[1] != Yes, "{found:?}");
}
