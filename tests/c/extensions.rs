//! GNU C, the linker, and the corners where gcc decides what a program means.

use synth::Verdict::{No, Safe, Unsafe, Yes};

use crate::assumptions::assert_rests_on;
use crate::{expect, in_main, leads_to, never};

#[test]
fn no_run_is_shown_through_a_division_that_is_not_modelled() {
    let vector = "int __attribute__((vector_size(16)))";
    for ty in ["__int128", "_Complex int", vector] {
        never(No, &in_main(&format!("{ty} zero = {{0}}, one = {{1}}; one / zero; for (;;);")));
        never(No, &in_main(&format!("{ty} zero = {{0}}, one = {{1}}; one /= zero; for (;;);")));
        expect(Yes, &in_main(&format!("{ty} one = {{1}}; one / one;")));
    }
    never(No, &in_main("__int128 one = 1; one << 200; for (;;);"));
    expect(No, &in_main("__int128 one = 1; one / 2; one << 100; for (;;);"));
    expect(No, &in_main("double zero = 0; 1 / zero; for (;;);"));
}

#[test]
fn the_bounds_of_a_section_reach_its_objects() {
    let start =
        "static int flag __attribute__((section(\"own\"), used)); extern int __start_own[];";
    never(Yes, &format!("{start} int main(void) {{ __start_own[0] = 1; while (flag); }}"));
    expect(Yes, &format!("{start} int main(void) {{ while (flag); }}"));
}

#[test]
fn code_before_main_is_not_missed() {
    let (hang, listed) =
        ("void hang(void) { for (;;); }", "__attribute__((section(\".init_array\")))");
    for start in [
        format!("{hang} void (*p)(void) = hang; void (*p)(void) {listed};"),
        format!("{hang} void (*p)(void) {listed}; void (*p)(void) = hang;"),
    ] {
        expect(No, &format!("{start} int main(void) {{}}"));
    }
    for start in [
        "void *pick(void) { for (;;); } int f(void) __attribute__((ifunc(\"pick\"))), (*p)() = f;",
        "__attribute__((constructor)) void a(void) {} __attribute__((copy(a))) void b(void) { for (;;); }",
        &format!("void other(void); void (*p)(void) {listed} = other;"),
        &format!(
            "int n; void f(void) {{ while (n); n++; }} void (*p[])(void) {listed} = {{f, f}};"
        ),
    ] {
        never(Yes, &format!("{start} int main(void) {{}}"));
    }
}

#[test]
fn what_the_linker_may_replace_is_named() {
    let cases: [(&str, &[&str]); 9] = [
        ("__attribute__((weak)) int busy(void) { return 0; }", &["weak-definition"]),
        ("__attribute__((weak)) int k; int busy(void) { return k; }", &["weak-definition"]),
        ("__attribute__((weak)) int unused; int busy(void) { return 0; }", &[]),
        ("inline int busy(void) { return 0; }", &["inline-definition"]),
        ("inline int busy(void) { return 0; } int busy(void);", &[]),
        ("static inline int busy(void) { return 0; }", &[]),
        (
            "extern inline __attribute__((gnu_inline)) int busy() { return 0; }",
            &["inline-definition"],
        ),
        ("extern inline __attribute__((gnu_inline, always_inline)) int busy() { return 0; }", &[]),
        ("asm(\".text\"); int busy(void) { return 0; }", &["file-scope-asm"]),
    ];
    for (start, kinds) in cases {
        assert_rests_on(&format!("{start} int main(void) {{ while (busy()); }}"), Yes, kinds);
        assert_rests_on(&format!("{start} int main(void) {{ while (!busy()); }}"), No, kinds);
    }
}

#[test]
fn an_asm_may_change_a_machine_register() {
    never(Yes, &in_main(r#"register int r asm("ebx") = 0; asm("movl $1, %ebx"); while (r);"#));
}

#[test]
fn the_address_of_a_label_is_no_number() {
    for claim in [
        "(unsigned long)&&a > 0x100000",
        "(unsigned long)p > 0x100000",
        "p > (void *)0x100000",
        "&&b - &&a != 1",
    ] {
        let text = in_main(&format!("void *p = &&a; a: puts(\"\"); b: assert({claim});"));
        never(Unsafe, &text);
        never(Safe, &text);
    }
    leads_to("static void *t[] = {&&a, &&b}; int n = 0; goto *t[1]; a: n++; b: n++;", "n == 1");
}

#[test]
fn a_length_that_is_no_constant_expression_is_variable() {
    leads_to("const int n = 3; int i = 0, a[2][n]; sizeof a[i++];", "i == 1");
    leads_to("const int n = 3; int i = 0, a[2][n]; __typeof__(a[i++]) b;", "i == 1");
    leads_to("enum { n = 3 }; int i = 0, a[2][n]; sizeof a[i++];", "i == 0");
    leads_to("const int n = 3; int a[n]; a[2] = 5;", "a[2] == 5 && sizeof a == 12");
    never(Yes, &in_main("char a[strlen((char *)L\"abcd\")]; while (sizeof a == 1);"));
}

#[test]
fn a_constant_may_be_shifted_into_the_sign_bit() {
    leads_to("static int g = 1 << 31; int m = 1 << 31;", "m == INT_MIN && g == m");
    leads_to("long m = 3L << 62;", "m == LONG_MIN / 2");
    leads_to(
        "int most = (1 << 31) - 1, least = -(1 << 31);",
        "most == INT_MAX && least == INT_MIN",
    );
}

#[test]
fn an_old_style_bool_is_known_only_as_0_or_1() {
    let start = "int f(b) _Bool b; { return b; }";
    never(Yes, &format!("{start} int main(void) {{ while (f(256) == 0); }}"));
    expect(Yes, &format!("{start} int main(void) {{ while (f(0) || !f(1)); }}"));
}

#[test]
fn a_temporary_ends_with_its_full_expression() {
    let start = "struct s { int a[2]; } f(void) { return (struct s){1, 1}; }";
    never(No, &format!("{start} int main(void) {{ int *p = f().a; while (*p); }}"));
    expect(No, &format!("{start} int main(void) {{ int n = f().a[1]; while (n); }}"));
    expect(
        No,
        &format!("{start} int main(void) {{ struct s t = ({{ f(); f(); }}); while (t.a[1]); }}"),
    );
}

#[test]
fn what_gcc_folds_may_initialize_a_static() {
    let values =
        r#"x - x, x ^ x, x == x, x % 1, __builtin_strcmp("a", "b"), __builtin_strspn("a", "b")"#;
    let start = format!("int x, a[] = {{{values}}};");
    expect(Yes, &format!("{start} int main(void) {{ return a[0]; }}"));
    never(Yes, &format!("{start} int main(void) {{ while (a[2]); }}"));
}

#[test]
fn a_statement_expression_of_one_lvalue_is_that_lvalue() {
    leads_to("int x = 0; ({ x; }) = 1;", "x == 1");
}

#[test]
fn a_statement_expression_leaves_the_order_open() {
    let cases: [(&str, &[&str]); 5] = [
        ("y = ({ x = 1; 0; }) - x;", &["evaluation-order"]),
        ("y = x - ({ x = 1; 1; });", &["evaluation-order"]),
        ("y = g - ({ g = 1; 1; });", &["evaluation-order"]),
        ("y = ({ x = 1; 0; }) - 1;", &[]),
        ("y = x - ({ int t = x; t + 1; });", &[]),
    ];
    for (statement, kinds) in cases {
        let text = format!("int g; int main(void) {{ int x = 0, y; {statement} while (y == 0); }}");
        assert_rests_on(&text, Yes, kinds);
    }
}

#[test]
fn a_long_string_keeps_its_characters() {
    let text = "abcdefg".repeat(1000);
    let claim = "s[0] == 'a' && s[5000] == 'c' && s[6999] == 'g'";
    for array in ["static char s[]", "static char s[7000]", "static char s[9000]", "char *s"] {
        leads_to(&format!("{array} = \"{text}\";"), claim);
    }
    leads_to(&format!("static int s[] = L\"{text}\";"), claim);
    leads_to(&format!("char s[9000] = \"{text}\";"), "s[0] == 'a' && s[8000] == 0");
    never(Unsafe, &in_main(&format!("char s[] = \"{text}\"; assert({claim});")));
}

#[test]
fn no_run_is_shown_through_a_pointer_that_is_no_stream() {
    expect(No, &in_main("fputc(1, stdout), fflush(stdout), fflush(0); for (;;);"));
    for call in ["fputc(1, (FILE *)8)", "fputc(1, 0)", "fflush((FILE *)8)"] {
        never(No, &in_main(&format!("{call}; for (;;);")));
    }
    never(No, &in_main("char text[400] = {0}; fputs(\"a\", (FILE *)text); for (;;);"));
}
