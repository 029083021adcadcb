//! Functions: with and without a body, behind pointers, and as the start of a run.

use synth::Verdict::{No, Safe, Unsafe, Yes};
use synth::{COptions, Program};

use crate::{HEADERS, expect, expect_with, in_main, never};

#[test]
fn a_function_without_a_body_gives_any_value_and_changes_what_it_can_reach() {
    expect(No, "int poll(void); int main(void) { while (!poll()); }");
    expect(Yes, "void log(int *); int main(void) { int x; for (int i = 0; i < 9; i++) log(&x); }");
    never(Yes, "void touch(int *); int main(void) { for (int i = 0; i < 9; i++) touch(&i); }");
    never(Yes, "int i; void work(void); int main(void) { for (i = 0; i < 9; i++) work(); }");
    expect(
        Yes,
        "static int i; void work(void); int main(void) { for (i = 0; i < 9; i++) work(); }",
    );
    never(
        Yes,
        "static int i; static void reset(void) { i = 0; } void later(void (*)(void));
        int main(void) { for (i = 0; i < 9; i++) later(reset); }",
    );
}

#[test]
fn a_call_through_a_pointer_reaches_each_target() {
    let step = |other: &str| {
        format!(
            "int up(int x) {{ return x + 1; }} int far(int x) {{ return x + 2; }} int stay(int x) {{ return x; }}
            int main(void) {{ int (*f)(int) = unknown() ? up : {other}; for (int i = 0; i < 9; i = f(i)); }}"
        )
    };
    expect(Yes, &step("far"));
    expect(No, &step("stay"));
}

#[test]
fn a_run_starts_at_main_or_at_the_named_or_only_function() {
    let text =
        "int step = 1; void count(int n) { while (n > 0) n -= step; } int main(void) { count(5); }";
    expect(Yes, text);
    expect_with(&COptions::new().function("count"), No, text);
    expect(No, "static void inner(int n) { while (n); } void outer(int n) { inner(n); }");
    expect(Safe, &format!("{HEADERS}int main(int argc, char **argv) {{ assert(argc >= 0); }}"));
    let error = Program::read_c("void f(void) {} void g(void) {}", &COptions::new()).unwrap_err();
    assert!(error.message().contains("`f`, `g`"), "{error}");
}

#[test]
fn the_library_keeps_its_contracts() {
    expect(Safe, &in_main("assert(abs(-3) == 3 && rand() >= 0 && getchar() >= -1);"));
    expect(Unsafe, &in_main("assert(rand() != 7);"));
    expect(Yes, &in_main("for (;;) exit(0);"));
    expect(Unsafe, &in_main("int x = 0; scanf(\"%d\", &x); assert(x == 0);"));
    expect(Safe, &in_main("short a[2] = {0}; assert(scanf(\" %hd\", a) <= 1 && a[1] == 0);"));
    never(Safe, &in_main("char a[2] = {0}; scanf(\"%s\", a); assert(a[0] == 0);"));
    expect(No, &in_main("fputs(\"waiting\", stderr); while (fgetc(stdin) != 10);"));
}

#[test]
fn what_would_be_unsound_to_ignore_gives_maybe() {
    let jump =
        "#include <setjmp.h>\njmp_buf back; int main(void) { setjmp(back); longjmp(back, 1); }";
    never(Yes, jump);
    let handler = "#include <signal.h>\nstatic void hang(int s) { for (;;); }
        int main(void) { signal(SIGINT, hang); raise(SIGINT); }";
    never(Yes, handler);
    never(Yes, "int f(int n) { return f(n); } int main(void) { return f(0); }");
}
