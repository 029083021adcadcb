//! Loops that can run for ever, and look as if they could not. None may be said to end.

use synth::Verdict::Yes;
use synth::{COptions, SignedOverflow};

use crate::{scan, scan_with};

const PRELUDE: &str = "#include <string.h>\n#include <stdio.h>\n#include <stdlib.h>
    struct s { int i, n; unsigned bits : 3; struct s *next; char text[8]; };
    int unknown(void); void outside(void *);\n";

/// The first loop of each is the trap.
fn none_ends(texts: &[&str]) {
    for text in texts {
        let rows = scan(&[("a.c", &format!("{PRELUDE}{text}"))]);
        assert_ne!(rows[0].1.verdict(), Yes, "{text}: {}", rows[0].1.describe());
    }
}

#[test]
fn counters_that_wrap_or_stand_still() {
    none_ends(&[
        "void f(unsigned n) { for (unsigned i = 0; i <= n; i++); }",
        "void f(size_t n) { for (size_t i = n; i >= 0; i--); }",
        "void f(int n) { for (short i = 0; i < n; i++); }",
        "void f(unsigned n) { for (unsigned i = 0; i < n; i += 2); }",
        "void f(struct s *s) { for (s->bits = 0; s->bits < 8; s->bits++); }",
        "void f(int x) { while (x) x >>= 1; }",
        "void f(int n) { for (int i = 0; i < n; i++) if (unknown()) i--; }",
        "void f(int n, int i) { while (i < n) { if (unknown()) continue; i++; } }",
        "void f(int n) { for (int i = 0; i < n; i++) for (i = 0; i < 3; i++); }",
        "void f(int n) { for (int i = 0; i < n; i++) while (unknown()) i--; }",
        "void f(int lo, int hi) { while (lo < hi) { int m = (lo + hi) / 2; if (unknown()) lo = m; else hi = m; } }",
        "void f(volatile int *p) { while (*p < 9) ++*p; }",
        "void f(int n) { if (n) goto in; for (int i = 0; i < 9; i++) { in: i = 0; } }",
    ]);
    let wrap = COptions::new().signed_overflow(SignedOverflow::Wrap);
    let rows = scan_with(&[("a.c", "void f(int n) { for (int i = 0; i <= n; i++); }")], &wrap);
    assert_ne!(rows[0].1.verdict(), Yes);
}

#[test]
fn counters_that_something_else_resets() {
    none_ends(&[
        "void f(struct s *s, struct s *t) { while (s->i < 9) { s->i++; t->i = 0; } }",
        "void f(struct s *s, int *p) { while (s->i < 9) { s->i++; *p = 0; } }",
        "void f(struct s *s, char *p) { while (s->i < 9) { s->i++; *p = 0; } }",
        "void f(struct s *s) { while (s->i < 9) { s->i++; *(short *)&s->i = 0; } }",
        "void f(struct s *s, void *p) { while (s->i < 9) { s->i++; memset(p, 0, 4); } }",
        "void f(struct s *s, struct s *t) { while (s->i < 9) { s->i++; *t = *s->next; } }",
        "void f(struct s *s) { while (s->i < 9) { s->i++; s = s->next; } }",
        "void f(struct s *s, struct s **p, struct s *t) { while (s->next->i < 9) { s->next->i++; *p = t; } }",
        "void f(int *a, int k) { while (a[k] < 9) { a[k]++; k = unknown(); } }",
        "void f(int *a, int j, int k) { while (a[k] < 9) { a[k]++; a[j] = 0; } }",
        "union u { int i; float x; }; void f(union u *a, union u *b) { while (a->i < 9) { a->i++; b->x = 0; } }",
        "void f(void) { int i, *p = &i; for (i = 0; i < 9; i++) *p = 0; }",
        "void f(void) { int i; outside(&i); for (i = 0; i < 9; i++) outside(0); }",
        "void f(void) { int i; for (i = 0; i < 9; i++) scanf(\"%d\", &i); }",
        "void f(void) { int i; for (i = 0; i < 9; i++) printf(\"%n\", &i); }",
        "void f(long gap) { int i; long at = (long)&i; for (i = 0; i < 9; i++) *(int *)at = 0; }",
        "static int i; void f(void) { void g(void); for (i = 0; i < 9; i++) g(); } void g(void) { i = 0; }",
        "static int i; void f(void) { for (i = 0; i < 9; i++) outside(0); } void g(void) { i = 0; }",
        "static int i; void f(void (*g)(void)) { for (i = 0; i < 9; i++) g(); }",
        "static int step = 1; void f(int n) { while (n > 0) n -= step; } void g(void) { step = 0; }",
        "static int step = 1; void f(int n) { while (n > 0) n -= step; } int *g(void) { return &step; }",
        "int step = 1; void f(int n) { while (n > 0) n -= step; }",
        "static const int steps[3] = {1, 2}; void f(int n, int k) { while (n > 0) n -= steps[k]; }",
        "void f(int n) { static int i; for (i = 0; i < 9; i++) if (n) f(0), i = 0; }",
        "void f(void) { for (int i = 0; i < 9; i++) __asm__(\"\" : \"+r\"(i)); }",
        "#include <signal.h>\nstatic int i; void f(void) { for (i = 0; i < 9; i++); }
            static void h(int s) { i = 0; } void g(void) { signal(2, h); }",
    ]);
}

/// On a machine these end with an overflow or a crash, and a programmer calls them hangs.
#[test]
fn bounds_that_run_away_and_counters_that_are_turned_round() {
    none_ends(&[
        "void f(struct s *s) { for (int i = 0; i < s->n; i++) s->n++; }",
        "void f(int *n, int *m) { for (int i = 0; i < *n; i++) ++*m; }",
        "void f(struct s *s) { for (int i = 0; i < s->n; i++) outside(s); }",
        "void f(struct s *s) { void g(struct s *); for (int i = 0; i < s->n; i++) g(s); }
            void g(struct s *s) { outside(0); s->n++; }",
        "void f(int *a, int n) { for (int i = 0; i < n; i--) a[i] = 0; }",
        "void f(int *a, int n) { for (int i = 0; i < n && a[i]; i--); }",
        "void f(int *a, int n) { for (int i = 0; i < n; i--) { int *p = &a[i]; if (*p) break; } }",
        "void f(int *p, int n) { for (int i = 0; i < n; p++) if (*p) break; }",
        "int f(int *a) { int sum = 0; for (int i = 0;; i++) sum += a[i]; }",
    ]);
}

#[test]
fn callers_that_pass_more_than_it_seems() {
    let fill = "static void fill(int n, int step) { while (n > 0) n -= step;";
    none_ends(&[
        &format!("{fill} }} void f(int n) {{ fill(n, 1); fill(n, 0); }}"),
        &format!("{fill} if (step) fill(9, step - 1); }} void f(int n) {{ fill(n, 1); }}"),
        &format!("{fill} }} void f(int n) {{ for (int k = 2; k >= 0; k--) fill(n, k); }}"),
        &format!("{fill} }} void f(int n) {{ fill(n, 1); outside(fill); }}"),
        "static void g(int n, int step) { while (n > 0) { n -= step; g(9, 0); } } void f(void) { g(5, 1); }",
    ]);
}

#[test]
fn a_hang_does_not_excuse_the_loops_after_it_or_around_it() {
    for text in [
        "void f(int n) { for (int i = 0; i < n;); for (int k = 0; k < n;); }",
        "void f(int n) { for (int i = 0; i < n;) { int k = 0; while (k < n); if (k < 0) break; } }",
    ] {
        let rows = scan(&[("a.c", text)]);
        assert!(rows.len() == 2 && rows.iter().all(|row| row.1.verdict() != Yes), "{text}");
    }
}

#[test]
fn changes_by_ways_that_the_loop_does_not_show() {
    none_ends(&[
        "static unsigned char limit; void f(void) { for (unsigned char i = 0; i != limit; i++); }
            int pthread_create(); int main(void) { pthread_create(0, 0, f, 0); for (;;) limit++; }",
        "FILE *open_memstream(char **, size_t *);
            void f(void) { char *p; size_t n; FILE *o = open_memstream(&p, &n); for (n = 0; n < 5; n++) fflush(o); }",
        "static const union { unsigned a[2]; struct __attribute__((packed)) { char c; unsigned x; } s; } v = {{256, 1}};
            void f(void) { while (v.s.x > 256); }",
        "int f(int n) { int (*again)(int) = f; return again(n); }",
        "#include <setjmp.h>\njmp_buf b; void f(void) { setjmp(b); longjmp(b, 1); }",
    ]);
    for (caller, definition) in [
        ("int unknown(void);", "int unknown(void) { return g = 0; }"),
        (
            "__attribute__((weak)) int unknown(void) { return 0; }",
            "int unknown(void) { return g = 0; }",
        ),
    ] {
        let caller =
            format!("int g; {caller} void f(void) {{ for (g = 0; g < 5; g++) unknown(); }}");
        let rows = scan(&[("a.c", &caller), ("b.c", &format!("extern int g; {definition}"))]);
        assert_ne!(rows[0].1.verdict(), Yes, "{caller}");
    }
    let handshake = "static int limit; _Atomic int turn; void g(void) { limit++; }
        void f(void) { for (int i = 0; i < limit; i++) turn = 1; }";
    let assumed = scan(&[("a.c", handshake)])[0].1.assumptions();
    assert!(assumed.iter().any(|own| own.kind == "no-data-race"), "{assumed:?}");
    let again =
        "#include <stdio.h>\nvoid f(int c) { while ((c = getchar()) != EOF) ungetc(c, stdin); }";
    assert_eq!(scan(&[("a.c", again)])[0].1.condition(), None);
}

#[test]
fn recursions_that_never_stop() {
    none_ends(&[
        "int f(int n) { return n == 0 ? 1 : n * f(n - 1); }",
        "void f(int a, int b) { if (a > 0) f(b, a); }",
        "void f(int n) { if (n > 0) { f(n - 1); f(n); } }",
        "int f(int n) { return n <= 0 ? 1 : f(f(n - 1)); }",
        "void f(struct s *s) { if (s->i > 0) { s->i--; f(s); s->i++; s->i++; f(s); } }",
        "void f(int *p) { int own = *p; if (own > 0) { --*p; f(&own); } }",
        "void g(int); void f(int n) { if (n > 0) g(n - 1); } void g(int n) { f(n + 1); }",
    ]);
}
