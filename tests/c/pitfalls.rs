//! Programs on which a plausible shortcut gives a false verdict.

use synth::Verdict::{self, No, Safe, Unsafe, Yes};

use crate::{HEADERS, expect, never};

fn none_gets(wrong: Verdict, programs: &[&str]) {
    programs.iter().for_each(|program| never(wrong, &format!("{HEADERS}{program}")));
}

#[test]
fn no_run_that_fails_is_left_out() {
    none_gets(
        Safe,
        &[
            "union { _Bool b; unsigned char c; } u;
            int main() { u.b = 1; if (!u.b) return 0; u.c = 7; assert(u.c != 7); }",
            "int y; extern int *p; int main() { y = 0; *p = 1; assert(!y); }",
            "void api(void) {} void (*get(void))(void); int main() { assert(get() != api); }",
            "int main() { int x = 0; char text[40]; void *q; sprintf(text, \"%p\", (void *)&x);
                if (sscanf(text, \"%p\", &q) == 1) *(int *)q = 1; assert(!x); }",
            "int main() { char *p = malloc(8); if (p) assert(p != realloc(p, 9)); }",
            "int main() { int n = 0, a[n], b[n]; void *p = a, *q = b; assert(p != q); }",
            "_Alignas(256) char a[256]; int main() { char *p = a + 5; *(char *)&p = 0; *p = 1; assert(!a[0]); }",
            "void reach_error(void), run(void (*)(void)); int main() { run(reach_error); }",
            "void __VERIFIER_assert(int c) { if (!c) ERROR: goto ERROR; } int main() { __VERIFIER_assert(0); }",
            "static int g; int main() { asm(\"movl $1, g(%rip)\"); assert(!g); }",
            // More addresses than get a mirror.
            "int A[99], B[99], C[99], D[99], P[99];
            static int probe(int *p, int *w, int i) { int a = p[i]; w[i] = a + 1; return p[i] - a; }
            #define TWO(k) s += P[i + k] + P[i + k + 1];
            #define EIGHT(k) TWO(k) TWO(k + 2) TWO(k + 4) TWO(k + 6)
            int main() { int i = unknown(), c = unknown(), s = 0; if (i < 0 || i > 9) return 0;
                EIGHT(0) EIGHT(8) EIGHT(16) EIGHT(24)
                int *p = c ? A : B; assert(!probe(p, p, i));
                for (int k = 0; k < 2; k++) probe(c ? C : D, C, i); return s; }",
        ],
    );
}

#[test]
fn no_endless_run_is_left_out() {
    none_gets(
        Yes,
        &[
            "void reach_error(void) {} int main() { reach_error(); for (;;); }",
            "int main() { error(0, 0, \"a warning\"); for (;;); }",
            "int main() { printf(\"100%\\n\"); for (;;); }",
            "void f(void (*release)(void *)) { while (release == free); }",
            "void *spin(void *p) { for (;;); } int main() { long t; pthread_create(&t, 0, spin, 5); }",
            "int fork(void); void run(int (*)(void)); int main() { run(fork); }",
        ],
    );
}

#[test]
fn no_failing_run_is_made_up() {
    // The floating point keeps SAFE from being proved first.
    let unprovable = "if (unknown()) { double d = 0; assert(d < 1); return 0; }";
    for (declarations, statements) in [
        ("int x; char pool[64]; int used;", "int **p = (int **)(pool + used); used += 8; *p = &x; **p = 1; assert(x);"),
        ("", "char a[4], *p = a + 2; size_t back = -1; p += back; assert(p == a + 1);"),
        ("", "int a = INT_MIN, b = -1; assert(a % b != 0);"),
        ("", "int n = 40, dead = 1 << n; assert(0);"),
        ("", "char *p = malloc(1); free(p); char *q = malloc(1); assert(p == q);"),
        (
            "",
            "int a = unknown(), x = unknown(), y = unknown();
            if (a < 100 || a > 200 || x < 0 || x > 25 || y < 0 || y > 25 || x + y > 7 || x + y < 7) return 0;
            int r = a & (x + y); while (unknown()); assert(r / 4 == (a & 4) / 4);",
        ),
    ] {
        none_gets(Unsafe, &[&format!("{declarations} int main() {{ {unprovable} {statements} }}")]);
    }
}

#[test]
fn no_endless_run_is_made_up() {
    none_gets(
        No,
        &[
            "int main() { for (char *p = 0; p != (char *)10; p++); }",
            "int done, *table[2]; int main() { int i = 1; *(int **)((char *)table + i * 8) = &done;
                int *q = table[1]; while (!done) *q = 1; }",
        ],
    );
    expect(Yes, "int main(int argc) { while (argc < 0); }");
}
