//! Loops that end, and the words for why.

use synth::Verdict::{Conditional, Maybe, Yes};
use synth::{COptions, Judgement};

use crate::{judge, scan, scan_with, verdicts};

fn kinds(judgement: &Judgement) -> Vec<&'static str> {
    judgement.assumptions().iter().map(|own| own.kind).collect()
}

#[test]
fn a_row_says_what_falls_in_the_names_of_the_source() {
    for (text, words) in [
        (
            "void f(char *at, char *end) { while (at < end && *at == ' ') at++; }",
            "`end - at` falls",
        ),
        ("void f(unsigned x) { while (x) x &= x - 1; }", "`x` falls"),
        ("void f(unsigned x) { do x >>= 7; while (x); }", "`x` falls"),
        (
            "struct s { int i, n; }; void f(struct s *s) { while (s->i < s->n) s->i++; }",
            "`s->n - s->i` falls",
        ),
        ("void f(int n) { again: if (n > 0) { n--; goto again; } }", "`n` falls"),
        ("int f(int n) { return n < 2 ? n : f(n - 1) + f(n - 2); }", "`n` falls"),
        (
            "void f(char *p) { while (*p) p++; }",
            "`*p` moves on through memory, and must stay inside its object",
        ),
    ] {
        assert_eq!(judge(text).describe(), format!("ends: {words}"), "{text}");
    }
}

#[test]
fn a_loop_is_a_cycle_in_the_control_flow() {
    assert!(
        scan(&[("a.c", "void f(int x) { do { x++; } while (0); while (x) break; }")]).is_empty()
    );
    let text =
        "void f(int n) {\n  if (n & 1) goto middle;\n  while (n > 0) { n--; middle: n--; }\n}";
    let rows = scan(&[("a.c", text)]);
    let rows = rows.iter().map(|row| (row.0.line, row.0.column, row.1.verdict()));
    assert_eq!(rows.collect::<Vec<_>>(), [(3, 3, Yes)]);
}

#[test]
fn a_loop_ends_if_the_loops_and_calls_inside_it_do() {
    let text = "void f(int n, int x) {
        for (int i = 0; i < n; i++)
            while (x != 1) x = x % 2 ? 3 * x + 1 : x / 2;
    }";
    let found = verdicts(&[("a.c", text)]);
    assert!(found[0] == Yes && found[1] != Yes, "{found:?}");
    let text = "int g(void); void f(int i, int n) { while (i < n) { while (g()) i++; i++; } }";
    assert_eq!(verdicts(&[("a.c", text)])[0], Yes);
}

#[test]
fn what_comes_before_a_loop_counts() {
    assert_eq!(judge("void f(int n) { if (n >= 0) for (int i = 0; i != n; i++); }").verdict(), Yes);
    let fill = "void fill(int n, int step) { for (int i = 0; i < n; i += step); }
        void f(int n) { fill(n, 1); fill(n, 2); }";
    assert_eq!(judge(&format!("static {fill}")).verdict(), Yes);
    assert_ne!(judge(fill).verdict(), Yes);
    assert_ne!(judge(&format!("static {fill} void (*hook)(int, int) = fill;")).verdict(), Yes);
}

#[test]
fn calls_are_followed_across_files() {
    let caller = ("a.c", "int stride(void); void f(int n) { while (n > 0) n -= stride(); }");
    assert_eq!(verdicts(&[caller, ("b.c", "int stride(void) { return 2; }")]), [Yes]);
    assert_ne!(verdicts(&[caller, ("b.c", "int stride(void) { return 0; }")]), [Yes]);
    assert_ne!(verdicts(&[caller, ("b.c", "static int stride(void) { return 2; }")]), [Yes]);
    let twice = [
        caller,
        ("b.c", "int stride(void) { return 2; }"),
        ("c.c", "int stride(void) { return 0; }"),
    ];
    assert_ne!(verdicts(&twice), [Yes]);
    let even = ("a.c", "int odd(unsigned); int even(unsigned n) { return n == 0 || odd(n - 1); }");
    let odd = ("b.c", "int even(unsigned); int odd(unsigned n) { return n != 0 && even(n - 1); }");
    assert_eq!(verdicts(&[even, odd]), [Yes]);
}

#[test]
fn a_loop_of_a_header_is_one_row_with_the_gravest_verdict() {
    let header = ("h.h", "static inline void drain(int n) { while (n > 0) n -= STEP; }");
    let user = |step: u8, name: &str| {
        format!("#define STEP {step}\n#include \"h.h\"\nvoid {name}(int n) {{ drain(n); }}")
    };
    let (a, b, stuck) = (user(1, "a"), user(2, "b"), user(0, "b"));
    assert_eq!(verdicts(&[header, ("a.c", &a), ("b.c", &b)]), [Yes]);
    let found = verdicts(&[header, ("a.c", &a), ("b.c", &stuck)]);
    assert!(found.len() == 1 && found[0] != Yes, "{found:?}");
}

#[test]
fn a_row_lists_what_it_assumes_and_nothing_else() {
    assert!(kinds(&judge("void f(int n) { for (int i = 0; i < n; i++); }")).is_empty());
    assert_eq!(
        kinds(&judge("void f(int n) { for (int i = 0; i <= n; i++); }")),
        ["no-signed-overflow"]
    );
    let stepping = judge("void f(int n, int step) { for (int i = 0; i < n; i += step); }");
    assert!(stepping.condition().is_some() && kinds(&stepping) == ["no-signed-overflow"]);
    let text = "struct s { int i, x; }; void f(struct s *s, struct s *t) { while (s->i > 0) { s->i--; t->x = 1; } }";
    assert_eq!(kinds(&judge(text)), ["no-invalid-access", "strict-aliasing"]);
    let loose = scan_with(&[("a.c", text)], &COptions::new().strict_aliasing(false));
    assert_ne!(loose[0].1.verdict(), Yes);
}

#[test]
fn a_bound_that_any_store_may_change_still_has_a_type() {
    let found = judge(
        "struct s { int n; }; void f(struct s *s, char *to) { for (int i = 0; i < s->n; i++) to[i] = 0; }",
    );
    assert_eq!(
        found.describe(),
        "ends: `i` rises, and `s->n` may change but stays within its type"
    );
    assert!(kinds(&found).contains(&"no-signed-overflow"));
}

#[test]
fn a_condition_is_one_under_which_the_loop_really_runs() {
    for (text, condition) in [
        ("void f(int n, int step) { for (int i = 0; i < n; i += step); }", "step > 0"),
        ("void f(unsigned n) { for (unsigned char i = 0; i < n; i++); }", "n <= 255"),
        (
            "#include <stdio.h>\nvoid f(void) { while (getchar() != EOF); }",
            "the input of `getchar` does",
        ),
        (
            "int at; void g(void); void f(void) { while (at < 9) { at++; g(); } }",
            "nothing else changes `at`",
        ),
    ] {
        assert_eq!(judge(text).condition().as_deref(), Some(condition), "{text}");
    }
    assert_eq!(judge("void f(int n) { while (n > 0) n++; }").condition(), None);
    assert_eq!(
        judge("#include <stdio.h>\nvoid f(void) { while (getchar() != EOF); }").verdict(),
        Conditional
    );
}

#[test]
fn an_open_row_says_what_stands_in_the_way() {
    for (text, words) in [
        (
            "void f(double x) { while (x > 1) x /= 2; }",
            "it tests floating point, which is not modelled",
        ),
        (
            "#include <setjmp.h>\njmp_buf b; void f(int n) { setjmp(b); }",
            "the function has `setjmp`, which is not modelled",
        ),
    ] {
        let found = judge(text);
        assert_eq!((found.verdict(), found.describe()), (Maybe, format!("open: {words}")));
    }
    let list =
        "struct n { struct n *next; }; void f(struct n *node) { while (node) node = node->next; }";
    assert_eq!(judge(list).describe(), "open: it follows `node->next`, which may form a cycle");
}
