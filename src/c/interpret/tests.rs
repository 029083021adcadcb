use super::{Call, Ending, Run, Undefined, interpret, listed};
use crate::c::tests::lowered;
use crate::program::{COptions, DataModel, SignedOverflow};

const HEADERS: &str = "#include <alloca.h>\n#include <assert.h>\n#include <limits.h>\n#include <stdint.h>\n\
                       #include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n";

fn run_file(text: &str, options: &COptions, inputs: &[i128]) -> Run {
    let (module, _) = lowered(&format!("{HEADERS}{text}"), options);
    interpret(&module, options, 100_000, listed(inputs.iter().copied()))
}

fn run(body: &str) -> Run {
    run_file(&format!("int main(void) {{ {body} }}"), &COptions::default(), &[])
}

#[test]
fn undefined_behaviour_ends_a_run() {
    use Undefined::*;
    for (body, expected) in [
        ("int *p = 0; return *p;", NoObject),
        ("int a[2] = {0}, *p = a + 2; return *p;", OutOfBounds),
        ("char *p = malloc(3); *(int *)p = 1;", OutOfBounds),
        ("char s[2] = \"ab\"; return strlen(s);", OutOfBounds),
        ("int n = 2, a[n]; memset(a, 0, 9);", OutOfBounds),
        ("int a[2], *p = a; p--;", StrayPointer),
        ("int a[2][2] = {0}, i = 3; return a[0][i];", StrayPointer),
        ("int *p = malloc(4); free(p); *p = 1;", Dead),
        ("int *p = malloc(4); realloc(p, 8); *p = 1;", Dead),
        ("int *p; { int x = 1; p = &x; } return *p;", Dead),
        ("int *p = 0; for (;;) { int x = 1; if (p) return *p; p = &x; }", Dead),
        ("char *p = \"text\"; *p = 0;", ReadOnly),
        ("static const int c = 1; *(int *)&c = 2;", ReadOnly),
        ("int x, y; return &x < &y;", UnrelatedPointers),
        ("int x, y; return &x - &y;", UnrelatedPointers),
        ("char s[4] = \"abc\"; memcpy(s, s + 1, 2);", Overlap),
        ("int x; free(&x);", InvalidFree),
        ("char *p = malloc(2); free(p + 1);", InvalidFree),
        ("char *p = malloc(2); free(p); free(p);", InvalidFree),
        ("int (*f)(void) = 0; return f();", InvalidCall),
        ("int zero = 0; return 1 % zero;", DivisionByZero),
        ("int count = 32; return 1u << count;", InvalidShift),
        ("int count = -1; return 1 >> count;", InvalidShift),
        ("_Bool b; *(char *)&b = 2; return b;", InvalidValue),
    ] {
        assert_eq!(run(body).ending, Ending::Undefined(expected), "{body}");
    }
}

#[test]
fn a_run_tells_how_it_ended() {
    for (body, expected) in [
        ("exit(3);", Ending::Exited(Some(3))),
        ("abort();", Ending::Aborted),
        ("int x = 1; assert(x == 2);", Ending::Failed),
        ("__VERIFIER_assert(1); reach_error();", Ending::Failed),
        ("__VERIFIER_assume(0); reach_error();", Ending::Blocked),
        ("for (;;);", Ending::OutOfSteps),
        ("return unknown();", Ending::OutOfInputs),
        ("int x; if (x) return 1;", Ending::Undecided),
        ("int *p = malloc(4); if (*p + 1) return 1;", Ending::Undecided),
        ("double d = 1; if (d * d > 2) return 1;", Ending::Undecided),
        ("int x, y = x + 1; return y;", Ending::Exited(None)),
        ("struct { int a : 3, b : 3; } s; s.a = -2; return s.a;", Ending::Exited(Some(-2))),
        ("struct { int a : 3, b : 3; } s; s.a = -2; return s.b;", Ending::Exited(None)),
        (
            "static int a[1000000000]; a[999999999] = 4; return a[999999999] + a[5];",
            Ending::Exited(Some(4)),
        ),
        ("return malloc(-1) == 0;", Ending::Exited(Some(1))),
    ] {
        assert_eq!(run(body).ending, expected, "{body}");
    }
}

#[test]
fn signed_overflow_wraps_or_is_reported() {
    let wrapping = COptions { signed_overflow: SignedOverflow::Wrap, ..COptions::default() };
    for (expression, wrapped) in [
        ("most + 1", Ending::Exited(Some(i32::MIN.into()))),
        ("most * 2", Ending::Exited(Some(-2))),
        ("most << 1", Ending::Exited(Some(-2))),
        ("-least", Ending::Exited(Some(i32::MIN.into()))),
        ("least / -1", Undefined::DivisionOverflow.into()),
    ] {
        let text = format!(
            "int most = INT_MAX, least = INT_MIN; int main(void) {{ return {expression}; }}"
        );
        assert_eq!(
            run_file(&text, &COptions::default(), &[]).ending,
            Ending::Overflowed,
            "{expression}"
        );
        assert_eq!(run_file(&text, &wrapping, &[]).ending, wrapped, "{expression}");
    }
}

#[test]
fn a_pointer_survives_being_bytes_or_an_integer() {
    let text = "int main(void) {
        int a[2] = {3, 4}, *p = a, *q;
        for (int i = 0; i < sizeof p; i++) ((char *)&q)[i] = ((char *)&p)[i];
        return *q * 10 + *(int *)((uintptr_t)p + sizeof *p);
    }";
    for data_model in [DataModel::Lp64, DataModel::Ilp32] {
        let run = run_file(text, &COptions { data_model, ..COptions::default() }, &[]);
        assert_eq!((run.ending, run.saw_addresses), (Ending::Exited(Some(34)), true));
    }
}

#[test]
fn each_call_has_its_own_objects() {
    let text =
        "int sum(int n, int *outer) { int own = n; return n ? sum(n - 1, &own) + *outer : *outer; }
                int main(void) { return sum(4, &(int){100}); }";
    assert_eq!(run_file(text, &COptions::default(), &[]).ending, Ending::Exited(Some(110)));
    let text = "int *get(void) { return alloca(4); } int main(void) { *get() = 1; }";
    assert_eq!(run_file(text, &COptions::default(), &[]).ending, Undefined::Dead.into());
}

#[test]
fn inputs_go_to_parameters_and_to_functions_without_a_body() {
    let options = COptions { function: Some("f".into()), ..COptions::default() };
    let run =
        run_file("unsigned char get(int); int f(int n) { return get(n) + n; }", &options, &[7, -1]);
    assert_eq!(run.ending, Ending::Exited(Some(262)));
    assert_eq!(
        run.calls,
        [Call { name: "get".into(), arguments: vec![Some(7)], result: Some(255) }]
    );
}

#[test]
fn constructors_and_destructors_surround_main() {
    let text = r#"__attribute__((destructor)) void last(void) { puts("c"); }
                  __attribute__((constructor)) void first(void) { putchar('a'); }
                  int main(int count, char **words) { putchar(words[count] ? '?' : 'b'); exit(0); }"#;
    assert_eq!(run_file(text, &COptions::default(), &[]).output, "abc\n");
}

#[test]
fn strings_are_built_and_printed() {
    let run = run(r#"char s[9]; strncpy(s, "ab", 9); strncat(s, "cabx", 3);
        printf("%s %s %s %zu %d|", s, strchr(s, 'b'), strrchr(strdup(s), 'a'), strlen(s), strncmp(s, "abd", 2));
        printf("%4d|%-3u|%03d|%+d|%.2s|%c|%hhx|%llX|%o|%%", -5, 6, -7, 8, s, 'z', -1, -1LL, 8);"#);
    assert_eq!(run.output, "abcab bcab ab 5 0|  -5|6  |-07|+8|ab|z|ff|FFFFFFFFFFFFFFFF|10|%");
}
