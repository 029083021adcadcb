//! C, koat, T2 and the older competition format, and converting between formats.

mod common;

use std::time::Duration;

use common::{verdict, verdict_with};
use synth::{Options, Program, Verdict};

fn briefly() -> Options {
    Options::new().timeout(Duration::from_millis(300))
}

/// Whether the condition can hold after the statements, told by an assertion that then fails.
fn c_reaches(statements: &str, condition: &str) -> bool {
    let prelude = "#include <assert.h>\n#define N (2 + 1)\n#define M N * 2\nenum { A, B = 5, C };\nint calls = 0;
        int twice(int v) { calls++; if (v < 0) return 0; return 2 * v; }";
    let text =
        format!("{prelude} int main() {{ int x, y = 0; {statements} assert(!({condition})); }}");
    let outcome =
        synth::verify(&Program::read(&text).unwrap(), &Options::new().timeout(common::PATIENCE));
    assert_ne!(outcome.verdict(), Verdict::Maybe, "{statements}");
    outcome.verdict() == Verdict::Unsafe
}

#[test]
fn c_statements_do_what_c_says() {
    for (statements, outcome) in [
        ("x = -7 / 2; y = -7 % 2;", "x == -3 && y == -1"),
        ("x = -7; y = x % -2; x /= -2;", "x == 3 && y == -1"),
        ("x = 1; y = x++; y += ++x;", "x == 3 && y == 4"),
        ("x = 0; if (x && y++) x = 9; if (!x || y++) x--;", "x == -1 && y == 0"),
        ("x = y ? 1 : (y = 2, y + 1);", "x == 3 && y == 2"),
        ("x = (3 > 2 > 1) + !0 + M + C + 010 + 0x10;", "x == 37"),
        (
            "for (x = 0; ; x++) { if (x == 1) continue; if (x > 2) break; y += 10; }",
            "x == 3 && y == 20",
        ),
        ("calls = 9; calls -= twice(1);", "calls == 8"),
        ("x = 5; do x++; while (x < 0);", "x == 6"),
        (
            "x = 1; switch (x) { case 0: y = 9; default: y += 100; case 1: y++; case 2: y++; break; case 3: y = 9; }",
            "y == 2",
        ),
        ("x = 7; switch (x) { default: y++; case 1: y++; }", "y == 2"),
        ("again: y++; if (y < 3) goto again;", "y == 3"),
        ("x = 1; { int x = 2; x++; }", "x == 1"),
        ("x = twice(twice(2)) + twice(-1);", "x == 8 && calls == 3"),
        ("if (x > 0) if (x < 0) y = 1; else y = 2; assume(x == 1);", "y == 2"),
        ("_Bool b = 5; x = b + (bool) 7;", "x == 2"),
        ("assume(x > 4); if (x > 5) return 0;", "x == 5"),
    ] {
        assert!(
            c_reaches(statements, outcome) && !c_reaches(statements, &format!("!({outcome})")),
            "{statements}"
        );
    }
}

#[test]
fn c_variables_without_a_value_hold_any() {
    assert!(c_reaches("", "x == 12345"));
    assert!(c_reaches("x = unknown() - __VERIFIER_nondet_int();", "x != 0"));
    assert!(c_reaches("while (y < 2) { int z; if (y++ == 0) z = 1; x = z; }", "x == 2"));
    assert!(c_reaches("while (y < 2) { if (y) goto in; int z = 1; in: x = z; y++; }", "x == 2"));
    assert_eq!(verdict("int main() { int x; assert(x > 4); while (x < 5); }"), Verdict::Yes);
    assert_eq!(verdict("int g; int main() { while (g == 0); }"), Verdict::No);
    assert_eq!(verdict("int g; int main() { while (g != 0); }"), Verdict::Yes);
    assert_eq!(
        verdict_with("int main() { int x = 0; while (1 / x); }", &briefly()),
        Verdict::Maybe
    );
}

#[test]
fn proofs_about_c_name_its_variables_and_lines() {
    let program =
        Program::read("int main() {\n  int left;\n  while (left > 0)\n    left -= 2;\n}").unwrap();
    let text = synth::prove(&program, &Options::new()).explain(&program);
    assert!(
        text.contains("Ranking function at line3: left") && text.contains("(lines 3, 4)"),
        "{text}"
    );
}

fn koat(rules: &str) -> String {
    format!(
        "# comment\n(GOAL COMPLEXITY)\n(STARTTERM (FUNCTIONSYMBOLS f))\n(VAR x y)\n(RULES\n{rules}\n)"
    )
}

fn smt2(start: &str, steps: &str) -> String {
    format!(
        "(declare-sort Loc 0) (declare-const a Loc) (declare-const b Loc) (assert (distinct a b))
(define-fun init_main ((pc Loc) (x Int) (y Int)) Bool (cfg_init pc a {start}))
(define-fun next_main ((pc Loc) (x Int) (y Int) (pc' Loc) (y' Int) (x' Int)) Bool\n(or {steps}))"
    )
}

/// Pairs that differ in one point of meaning: the first ends, and the second does not.
fn pairs() -> Vec<[String; 2]> {
    let t2 = |commands: &str| {
        format!("START: 01; CUTPOINT: 1; # comment\nFROM: 1; {commands} TO: 1; // end")
    };
    let down = "(cfg_trans2 pc a pc' a (and (distinct x 0) (= y' (- x 1))))";
    vec![
        ["f(x, y) -> Com_1(f(x - 1, z)) :|: x > 0", "f(x, y) -> Com_1(f(z, y)) :|: x > 0"].map(koat),
        ["f(x, y) -{y^2, 1}> f(x - y**2, y) [x > 0 /\\ y != 0]", "f(x, y) -> f(x - y^2, y) [x > 0 \\/ y = 1]"].map(koat),
        ["f(x, x) -> f(x, x + 1)", "f(x, y) -> g\ng -> f(0, 0)"].map(koat),
        ["assume(x > 0); y := x - 1; x := y;", "assume(x > 0); x := y; y := x - 1; y := y + 1;"].map(t2),
        ["AT(1, \"c:\\a b.c \") x := x - x; assume(x);", "x := nondet() - nondet(); assume(x);"].map(t2),
        ["assume(!x && x);", "assume(!x > 0); x := x - 1;"].map(t2),
        [smt2("(> x 0)", down), smt2("true", down)],
        [smt2("true", "(cfg_trans2 pc a pc' b true)"), smt2("true", "(cfg_trans2 pc a pc' a (and (> x 0) (= x' (- x 1))))")],
        ["vars x, y start l l -> l when x > 0 do x := *, y := x mod 3 where 2 * x' < x + y'  assert l: x > y", "start l  l -> l"].map(str::to_owned),
        ["(fun |a b| (-> Int Int)) (fun div Int) (entrypoint |a b|) (rule (|a b| |a_b|) div)", "(fun |1 \"x\"| (-> Int Int Int)) (entrypoint |1 \"x\"|) (rule (|1 \"x\"| when choice1) (|1 \"x\"| z z) :guard (= when choice1))"].map(str::to_owned),
    ]
}

#[test]
fn each_format_is_told_from_its_content_and_means_what_it_says() {
    for [ending, endless] in pairs() {
        assert_eq!([verdict(&ending), verdict(&endless)], [Verdict::Yes, Verdict::No], "{ending}");
    }
}

fn examples() -> impl Iterator<Item = String> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/programs")).unwrap();
    folder
        .map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap())
        .filter(|text| !text.contains("MAYBE"))
}

#[test]
fn a_converted_program_keeps_its_verdict() {
    for text in pairs().into_iter().flatten().chain(examples()) {
        let program = Program::read(&text).unwrap();
        let (expected, native, ari) = (verdict(&text), program.to_its(), program.to_ari());
        assert_eq!(verdict(&native), expected, "{text}");
        if native.contains("\nproc ") {
            assert!(ari.contains("; Lost: ARI has no returns"), "{text}");
        } else {
            assert_eq!(verdict(&ari), expected, "{text}");
        }
    }
    let unknown = Program::read("vars x start l  l -> l when x div 0 > 0").unwrap();
    assert_eq!(
        [unknown.to_its(), unknown.to_ari()].map(|text| verdict_with(&text, &briefly())),
        [Verdict::Maybe; 2]
    );
}

#[test]
fn names_stay_text_in_dot() {
    let program =
        Program::read("(fun |a\"]; \\N &lt;| Int) (entrypoint |a\"]; \\N &lt;|)").unwrap();
    assert!(
        program.to_dot().contains("[label=\"a\\\"]; \\\\N &amp;lt;\"]"),
        "{}",
        program.to_dot()
    );
}

#[test]
fn every_format_is_read_as_editors_save_it() {
    for text in pairs().into_iter().flatten().chain(examples()) {
        let utf16: Vec<u8> =
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let plain = [
            format!("\u{feff}{text}"),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.trim_end().to_owned(),
        ];
        for bytes in plain.map(String::into_bytes).into_iter().chain([utf16]) {
            assert_eq!(
                Program::read(bytes).unwrap().to_its(),
                Program::read(&text).unwrap().to_its()
            );
        }
    }
}

#[test]
fn broken_input_is_refused_with_its_position_and_cause() {
    let c = |statements: &str| {
        format!(
            "int f(int n) {{ return n ? f(n - 1) : 0; }}\nint main() {{ int count;\n{statements} }}"
        )
    };
    for (text, line, column, cause) in [
        (c("count = *count;"), 3, 9, "pointer"),
        (c("cuont = 1;"), 3, 1, "did you mean `count`?"),
        (c("if (count + 1 = 2);"), 3, 15, "did you mean `==`?"),
        (c("goto out;"), 3, 6, "no label"),
        (c("break;"), 3, 1, "not inside a loop"),
        (c("count++ count++;"), 3, 9, "expected `;`"),
        (c("/* open"), 3, 1, "not closed"),
        (c("\n#ifdef X\n"), 4, 2, "no `#endif`"),
        (koat("f(x, y) -> Com_3(f(x, y), f(y, x))"), 6, 12, "right sides in `Com_3` is 2"),
        (koat("f(x, y) -> f(x)"), 6, 12, "takes 2 arguments"),
        (koat("ff(x, y) -> g(x)"), 3, 29, "no transition mentions `f`"),
        (smt2("true", "(cfg_trans3 pc a pc' a pc a true)"), 4, 5, "`cfg_trans3`"),
        (smt2("true", "(cfg_trans2 pc a pc' a (> xx 0))"), 4, 31, "did you mean `x`?"),
        ("START: 0;\nFROM: 0; asume(x > 0); TO: 0;".to_owned(), 2, 10, "did you mean `assume`?"),
        ("START: 0;\nFROM: 0; x := 1;".to_owned(), 2, 17, "`TO:`"),
    ] {
        let error = Program::read(&text).unwrap_err();
        assert!(
            (error.line(), error.column()) == (line, column) && error.message().contains(cause),
            "{text}\n{error}"
        );
    }
}

#[test]
fn depth_is_no_problem_and_doubling_is_refused() {
    let nested = |open: &str, core: &str, close: &str| {
        format!("{}{core}{}", open.repeat(20_000), close.repeat(20_000))
    };
    assert!(c_reaches(&nested("{", &format!("y = {};", nested("(", "1", ")")), "}"), "y == 1"));
    assert_eq!(
        verdict(&koat(&format!("f(x, y) -> f({}, y) :|: x > 0", nested("(", "x - 1", ")")))),
        Verdict::Yes
    );
    let macros: String = (1..60).map(|n| format!("#define M{n} M{0} + M{0}\n", n - 1)).collect();
    let error = Program::read(format!("{macros} int main() {{ M59; }}")).unwrap_err();
    assert!(error.message().contains("steps to expand"), "{error}");
}

#[test]
fn no_damaged_file_panics() {
    let mut random = fastrand::Rng::with_seed(13);
    for text in pairs().into_iter().flatten().chain(examples()) {
        let words: Vec<&str> = text.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
        let refused = (0..150).filter(|_| {
            let mut damaged = words.clone();
            damaged[random.usize(..words.len())] =
                ["", words[random.usize(..words.len())]][random.usize(..2)];
            Program::read(damaged.concat()).is_err()
        });
        assert!(refused.count() > 0);
    }
}
