//! C through the library: options, assumptions, and harnesses.

use std::path::Path;
use std::time::Duration;

use synth::{COptions, Certificate, Format, Options, Outcome, Program, SignedOverflow, Verdict};

fn options() -> Options {
    Options::new().threads(1).timeout(Duration::from_secs(60))
}

fn kinds(outcome: &Outcome, program: &Program) -> Vec<&'static str> {
    outcome.assumptions(program).iter().map(|assumption| assumption.kind).collect()
}

fn in_main(body: &str) -> Program {
    Program::read(format!("int nondet(void);\nint main(void) {{ {body} }}")).unwrap()
}

#[test]
fn any_ordinary_file_is_told_to_be_c() {
    for text in [
        "#include <stdio.h>\nsize_t length;",
        "# 0 \"a.c\"\n# 0 \"<built-in>\"\ntypedef int t;",
        "#pragma once\nuint8_t next(uint8_t x) { return x + 1; }",
        "/* A list. */\nnode_t *first(list_t *list) { return list->head; }",
        "#if 0\nstart a\n#endif\nint main(void) { }",
        "__attribute__((noreturn)) void die(void);",
        "_Noreturn void spin(void) { for (;;); }",
        "main() { }",
    ] {
        assert_eq!(Format::of(text), Format::C, "{text}");
    }
    assert_eq!(Format::of("# if x falls, this ends\nvars x start a"), Format::Its);
}

#[test]
fn only_read_c_opens_headers() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("only_read_c_opens_headers");
    std::fs::create_dir_all(&folder).unwrap();
    let header = folder.join("spin.h");
    std::fs::write(&header, "#define SPIN").unwrap();
    let source = format!(
        "#include \"{}\"\nint main(void) {{\n#ifdef SPIN\nfor (;;);\n#endif\n}}",
        header.display()
    );
    let blind = Program::read(&source).unwrap();
    let outcome = synth::prove(&blind, &options());
    assert_eq!(
        (outcome.verdict(), kinds(&outcome, &blind)),
        (Verdict::Yes, vec!["skipped-header"])
    );
    assert_eq!(blind.warnings().len(), 1);
    let whole = Program::read_c(&source, &COptions::new()).unwrap();
    assert_eq!(synth::prove(&whole, &options()).verdict(), Verdict::No);
}

#[test]
fn a_stored_proof_says_how_to_read_its_program() {
    let source = "void f(int n) { for (int i = 0; i <= n; i += STEP); }";
    let flags = COptions::new().define("STEP=1").signed_overflow(SignedOverflow::Wrap);
    let outcome = synth::prove(&Program::read_c(source, &flags).unwrap(), &options());
    let stored = Certificate::from_json(outcome.certificate().unwrap().to_json()).unwrap();
    let program = Program::read_c_as_recorded(source, stored.c_options(), None).unwrap();
    assert_eq!(stored.check(&program), Ok(Verdict::No));
    let unbounded = Program::read_c(source, &COptions::new().define("STEP=1")).unwrap();
    assert!(stored.check(&unbounded).is_err());
}

#[test]
fn a_run_needs_unbounded_integers_only_if_it_overflows() {
    for (body, verdict, overflows) in [
        ("for (int i = 0; i >= 0; i++);", Verdict::No, true),
        ("int x = nondet(); while (x != 0) x = x > 0 ? x + 1 : x - 1;", Verdict::No, true),
        ("int x = nondet(); while (x > 3000000000);", Verdict::No, true),
        ("int x = 2147483647; x++; while (x > 0);", Verdict::No, true),
        ("int x = nondet(), y = nondet(); while (x > 0) x += y;", Verdict::No, false),
        ("int x = nondet(); while (x != 0) if (x > 0) x++;", Verdict::No, false),
        ("for (int i = 0; i < 10; i = (i + 1) % 10);", Verdict::No, false),
        ("for (unsigned i = 0; i >= 0; i++);", Verdict::No, false),
        ("int x = nondet(); assert(x + 1 <= 2147483647);", Verdict::Unsafe, true),
        ("int x = nondet(); assert(x + 1 < 2147483647);", Verdict::Unsafe, false),
        (
            "int x = nondet(), y = nondet(); assert((long)x + y != 4000000000);",
            Verdict::Unsafe,
            false,
        ),
    ] {
        let program = in_main(body);
        let search = if verdict == Verdict::No { synth::prove } else { synth::verify };
        let outcome = search(&program, &options());
        let assumed = kinds(&outcome, &program).contains(&"unbounded-integers");
        assert_eq!((outcome.verdict(), assumed), (verdict, overflows), "{body}");
        let harness = outcome.harness(&program, "harness.c").unwrap();
        assert_eq!(harness.gaps.is_empty(), !overflows, "{body}: {:?}", harness.gaps);
    }
}

#[test]
fn a_value_that_nothing_can_set_is_a_gap_only_if_the_run_tests_it() {
    for (body, gap) in [
        (
            "int x; while (x == 5);",
            Some("`x`, which has no initializer (line 2), must happen to be 5"),
        ),
        ("int x, y = 0, z = 0; while (z != 3) { z = y; y = x; }", Some("`x`")),
        ("unsigned x; if (nondet()) for (;;); while (x) x--;", None),
    ] {
        let program = in_main(body);
        let gaps = synth::prove(&program, &options()).harness(&program, "h.c").unwrap().gaps;
        assert_eq!(gaps.len(), gap.iter().len(), "{body}: {gaps:?}");
        assert!(gap.is_none_or(|gap| gaps[0].contains(gap)), "{body}: {gaps:?}");
    }
    let program = Program::read("void f(void) { static int calls; while (calls == 3); }").unwrap();
    let gaps = synth::prove(&program, &options()).harness(&program, "h.c").unwrap().gaps;
    assert!(gaps[0].contains("`calls`, a static of a function"), "{gaps:?}");
}

#[test]
fn what_a_machine_cannot_follow_is_a_gap() {
    for (source, gap) in [
        ("void f(void) { f(); } int main(void) { f(); }", "the stack overflows"),
        ("struct s { long a, b; }; void f(struct s s, int n) { while (n == 3); }", "a structure"),
    ] {
        let program = Program::read(source).unwrap();
        let gaps = synth::prove(&program, &options()).harness(&program, "h.c").unwrap().gaps;
        assert!(gaps.len() == 1 && gaps[0].contains(gap), "{source}: {gaps:?}");
    }
}

/// `.ci/harnesses.py` compiles and runs them.
#[test]
fn each_sample_gets_a_harness_without_gaps() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/harnesses");
    for entry in std::fs::read_dir(folder).unwrap() {
        let source = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        if source.contains("Flags:") {
            continue;
        }
        let program = Program::read(&source).unwrap();
        let search = if source.contains("Verdict: NO") { synth::prove } else { synth::verify };
        let harness = search(&program, &options()).harness(&program, "harness.c");
        assert_eq!(harness.map(|harness| harness.gaps), Some(Vec::new()), "{source}");
    }
}

#[test]
fn only_runs_of_c_have_a_harness() {
    for text in ["start a  a -> a", "int main(void) {}"] {
        let program = Program::read(text).unwrap();
        assert_eq!(synth::prove(&program, &options()).harness(&program, "h.c"), None);
    }
}
