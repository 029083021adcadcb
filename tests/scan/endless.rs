//! Runs from real entries that stay in one loop.

use std::process::Command;

use synth::{COptions, CodeBase, Options, Verdict};

use super::{judge, scan, verdicts};

fn is_endless(files: &[(&str, &str)]) -> Vec<bool> {
    verdicts(files).into_iter().map(|verdict| verdict == Verdict::No).collect()
}

fn in_one(text: &str) -> Vec<bool> {
    is_endless(&[("a.c", text)])
}

#[test]
fn a_row_says_when_and_why() {
    let cases = [
        (
            "void f(char *b, unsigned size) { for (unsigned char i = 0; i < size; i++) b[i] = 0; }",
            "endless when called with size = 256: `i` wraps before it gets there",
        ),
        (
            "struct s { int pos; };
             static void skip(struct s *s, int n) { while (s->pos < n) if (n > 5) s->pos++; }
             void parse(struct s *s, int n) { skip(s, n); }",
            "endless when `parse` is called with n = 1, s->pos = 0: \
             its tests come out the same each time",
        ),
        (
            "void f(int n) { while (n != 0) n--; }",
            "endless when called with n = -1: `n` falls for ever, unless a signed overflow ends it",
        ),
        (
            "int f(int n) { return n > 0 ? f(n) : 0; }",
            "endless when called with n = 1: its tests come out the same each time",
        ),
        ("void f(void) { for (;;); }", "endless: it has no exit"),
    ];
    for (text, row) in cases {
        let judgement = judge(text);
        assert_eq!((judgement.describe(), judgement.waits_for()), (row.to_owned(), None));
    }
}

#[test]
fn a_static_function_gets_only_what_its_callers_pass() {
    let fill = "static void fill(int n, int step) { for (int i = 0; i < n; i += step); }";
    assert_eq!(in_one(&format!("{fill} void f(int n) {{ fill(n, 1); }}")), [false]);
    assert_eq!(in_one(&format!("{fill} void f(int n) {{ fill(n, 1); fill(n, 0); }}")), [true]);
    assert_eq!(in_one(fill), [false]);
}

#[test]
fn a_whole_program_starts_only_at_main() {
    let fill = ("a.c", "void fill(int n, int step) { for (int i = 0; i < n; i += step); }");
    let main = |step| format!("void fill(int, int); int main(void) {{ fill(9, {step}); }}");
    assert_eq!(is_endless(&[fill]), [true]);
    assert_eq!(is_endless(&[fill, ("b.c", &main(1))]), [false]);
    assert_eq!(is_endless(&[fill, ("b.c", &main(0))]), [true]);
}

#[test]
fn private_and_constant_objects_start_with_their_values() {
    let down = "void down(int n) { while (n > 0) n -= step; }";
    let set = "void set(int s) { step = s; }";
    assert_eq!(in_one(&format!("static int step = 1; {set} {down}")), [false]);
    assert_eq!(in_one(&format!("static int step = 0; {set} {down}")), [true]);
    assert_eq!(in_one(&format!("int step = 1; {down}")), [true]);
    let constructor = "__attribute__((constructor)) static void start(void) { step = 1; }";
    assert_eq!(in_one(&format!("static int step; {constructor} {down}")), [false]);
    assert_eq!(in_one(&format!("extern int step; {constructor} {down}")), [false]);
    let user = format!("extern const int step; {down}");
    assert_eq!(is_endless(&[("a.c", &user), ("b.c", "const int step = 1;")]), [false]);
    let twice = [("a.c", &*user), ("b.c", "const int step = 1;"), ("c.c", "const int step = 2;")];
    assert_eq!(is_endless(&twice), [false]);
}

#[test]
fn the_run_stays_in_this_very_loop() {
    assert_eq!(in_one("void f(int a, int b) { while (a > 0); while (b > 0); }"), [true, true]);
    assert_eq!(in_one("void f(int a) { while (a > 0); while (a > 0); }"), [true, false]);
    assert_eq!(in_one("void f(int a) { while (a > 0) { while (a > 0); } }"), [false, true]);
    let inner = "void f(int a) { for (;;) { int b = a; while (b == 7) b = b * b % 5; } }";
    assert_eq!(in_one(inner), [true, false]);
    let callee = "static void g(int a) { while (a > 0); } void f(int a) { while (a > 0) g(a); }";
    assert_eq!(in_one(callee), [true, false]);
    let rows = scan(&[(
        "a.c",
        "static int g(int a) { return a > 0 ? g(a) + 1 : 0; }
         void f(int a) { while (a > 0) a += g(a); }",
    )]);
    let endless = rows.iter().map(|row| (row.0.is_recursion, row.1.verdict() == Verdict::No));
    assert_eq!(Vec::from_iter(endless), [(true, true), (false, false)]);
    let pointer = "static void g(int a); static void (*next)(int) = g;
                   static void g(int a) { if (a > 0) next(a); }
                   void f(int a) { while (a > 0) g(a); }";
    assert_eq!(in_one(pointer), [false, false]);
}

#[test]
fn a_function_that_is_not_followed_gives_no_value() {
    let user = ("a.c", "int step(void); void down(int n) { while (n > 0) n -= step(); }");
    let one = "int step(void) { return 1; }";
    assert_eq!(is_endless(&[user]), [true]);
    assert_eq!(is_endless(&[user, ("b.c", "int step(void) { return 0; }")]), [true]);
    assert_eq!(is_endless(&[user, ("b.c", one), ("c.c", one)]), [false]);
    let large = format!("int x; int step(void) {{ {} return 1; }}", "x = x / 3;".repeat(700));
    assert_eq!(is_endless(&[user, ("b.c", &large)]), [false]);

    let folder = tempfile::tempdir().unwrap();
    let files = [user, ("b.c", "int step(void) { return 1 }")].map(|(name, text)| {
        std::fs::write(folder.path().join(name), text).unwrap();
        COptions::new().path(folder.path().join(name))
    });
    let code = CodeBase::read(&files, 1, || {});
    assert_eq!(code.unreadable().len(), 1);
    assert_ne!(code.judge(&code.loops()[0], &Options::new()).verdict(), Verdict::No);
}

#[test]
fn a_large_structure_is_not_forged() {
    let test = |members: &str| {
        let all = members.replace(", ", " && s->");
        in_one(&format!(
            "struct s {{ int {members}; }}; void f(struct s *s) {{ while (s->{all}); }}"
        ))
    };
    assert_eq!(test("a, b, c"), [true]);
    assert_eq!(test("a, b, c, d, e, f, g, h, i"), [false]);
}

#[test]
fn inputs_fit_their_types() {
    assert_eq!(
        in_one("int size(void); void f(void) { for (int i = 0; i < size(); i++); }"),
        [false]
    );
}

#[test]
fn waiting_is_told_from_spinning() {
    let prelude = "#include <stdio.h>\n#include <unistd.h>\nint next(void); void show(int);\n";
    let cases = [
        ("void f(void) { for (int e; (e = next());) show(e); }", Some("next")),
        ("void f(void) { for (;;) show(1); }", Some("show")),
        ("void f(void) { for (;;) getchar(); }", Some("getchar")),
        ("int done; void f(void) { while (!done) sleep(1); }", Some("sleep")),
        ("volatile int ready; void f(void) { while (!ready); }", Some("ready")),
        ("void f(int n) { for (int i = 0; i < n;) show(i); }", None),
        ("void f(int e) { while (e) { if (e == 3) continue; e = next() * 0; } }", None),
    ];
    for (text, awaited) in cases {
        let judgement = judge(&format!("{prelude}{text}"));
        assert_eq!(judgement.verdict(), Verdict::No, "{text}");
        assert_eq!(judgement.waits_for().as_deref(), awaited, "{text}");
    }
    let cases = [
        ("void f(void) { while (getchar() != 10); }", "`getchar` keeps giving -1"),
        ("void f(FILE *f) { if (getc(f) == 34) while (getc(f) != 34); }", "`getc` keeps giving -1"),
        ("void f(char *b) { while (read(0, b, 1) != 1); }", "`read` keeps giving 0"),
        ("void f(char *b) { while (!fgets(b, 9, stdin)); }", "`fgets` keeps giving NULL"),
    ];
    for (text, reason) in cases {
        let judgement = judge(&format!("{prelude}{text}"));
        assert_eq!(judgement.describe(), format!("endless at the end of the input: {reason}"));
        assert_eq!(judgement.waits_for(), None);
    }
}

const COMMAND: &str = "#include <stdlib.h>
    int main(int argc, char **argv) {
      int step = atoi(argv[1]);
      for (int i = 0; i < 9; i += step) if (step < 0) break;
    }";
const FILE_READER: &str = "#include <stdio.h>
    int main(int argc, char **argv) {
      FILE *f = fopen(argv[1], \"r\");
      if (f) while (fgetc(f) != 10);
    }";

#[test]
fn main_reads_its_arguments_and_files() {
    assert_eq!(in_one(COMMAND), [true]);
    assert_eq!(in_one(FILE_READER), [true]);
    let twice = "#include <stdlib.h>
        int main(int argc, char **argv) {
          int a = atoi(argv[1]), b = atoi(argv[1]);
          while (a != b);
        }";
    assert_eq!(in_one(twice), [false]);
}

#[test]
fn all_runs_from_the_only_entry_show_that_a_cycle_ends() {
    let nested = "int m(int n) { return n > 100 ? n - 10 : m(m(n + 11)); }";
    assert_eq!(judge(nested).verdict(), Verdict::Yes);
    let down = "void down(int n) { if (n != 0) down(n - 1); }";
    let main = format!("{down} int main(void) {{ down(5); }}");
    assert_eq!(judge(&main).verdict(), Verdict::Yes);
    let other = "void down(int); void g(int n) { down(n); }";
    assert_ne!(verdicts(&[("a.c", &main), ("b.c", other)]), [Verdict::Yes]);
    assert_ne!(judge(&format!("{main} void (*hook)(int) = down;")).verdict(), Verdict::Yes);
}

const LOOP: &str = "for (int i = 0; i < 10; i += step);";

/// Of the only loop, for which `LOOP` stands in one of the texts.
fn verdict_among(texts: &[&str]) -> Verdict {
    let texts = Vec::from_iter(texts.iter().map(|text| text.replace("LOOP", LOOP)));
    let files =
        Vec::from_iter(["a.c", "b.c", "c.c"].into_iter().zip(texts.iter().map(|own| &**own)));
    let [verdict] = verdicts(&files)[..] else { panic!("{texts:?} has not one loop") };
    verdict
}

#[test]
fn other_files_may_undo_a_proof_about_one() {
    let cases = [
        [
            "void assume(int); int main(int c, char **v) { int step = c; assume(c > 0); LOOP }",
            "void assume(int c) {}",
        ],
        ["int skip; int main(void) { int step = 1 - skip; LOOP }", "int skip = 1;"],
        [
            "int step = 1; int main(void) { __builtin_puts(\"\"); LOOP }",
            "extern int step; int puts(const char *s) { return step = 0; }",
        ],
        [
            "void g(void); void f(int step) { LOOP } void h(int) __attribute__((alias(\"f\")));
          int main(void) { f(1); g(); }",
            "void h(int); void g(void) { h(0); }",
        ],
        [
            "extern int a, b; void f(void) { while (a < 9) { a++; b--; } }",
            "int a; extern int b __attribute__((alias(\"a\")));",
        ],
    ];
    cases.iter().for_each(|own| assert_ne!(verdict_among(own), Verdict::Yes, "{own:?}"));
    let judgement = judge("void down(int n) { if (n) down(n - 1); } int main(void) { down(5); }");
    assert!(judgement.assumptions().iter().any(|own| own.text == "no other file calls `down`"));
}

#[test]
fn a_run_is_one_of_the_linked_program() {
    let (looping, caller) = ("void f(int step) { LOOP }", "void f(int); int main(void) { f(1); }");
    let user =
        "int step; char *strdup(const char *); void init(void); int main(void) { init(); LOOP }";
    let cases: [&[&str]; 7] = [
        &[caller, looping, "void f(int step) {}"],
        &["void f(int step) {}", "__attribute__((weak)) void f(int step) { LOOP }"],
        &[looping, "void f(int), (*hook)(int) = f; int main(void) { hook(1); }"],
        &[
            user,
            "extern int step; static void g(void) { step = 1; } void init(void) __attribute__((alias(\"g\")));",
        ],
        &[
            "extern int step; int main(void) { LOOP }",
            "int one = 1; extern int step __attribute__((alias(\"one\")));",
        ],
        &[user, "int step = 1;"],
        &[
            &user.replace("init();", "strdup(\"\");"),
            "extern int step; char heap[9]; void *malloc(unsigned long n) { step = 1; return heap; }",
        ],
    ];
    cases.iter().for_each(|own| assert_ne!(verdict_among(own), Verdict::No, "{own:?}"));
    assert_eq!(verdict_among(&[user, "int step = 1; int main(void) {}"]), Verdict::No);
}

#[test]
fn a_file_that_is_not_read_may_set_anything() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.c");
    for (step, verdict) in [(0, Verdict::No), (1, Verdict::Yes)] {
        std::fs::write(&path, format!("int step = {step}; int main(void) {{ {LOOP} }}")).unwrap();
        let read = || CodeBase::read(&[COptions::new().path(&path)], 1, || {});
        let judged = |code: CodeBase| code.judge(&code.loops()[0], &Options::new()).verdict();
        assert_eq!(judged(read()), verdict);
        assert_ne!(judged(read().with_unread_files()), verdict);
    }
}

#[test]
fn a_stand_in_does_only_what_the_system_can() {
    let judged = |code: &str| {
        let headers = ["stdio", "unistd", "poll", "pthread", "sys/socket"]
            .map(|own| format!("#include <{own}.h>\n"));
        judge(&format!(
            "{} int main(void) {{ char b[8], *l = 0; size_t n; {code} }}",
            headers.concat()
        ))
    };
    for code in [
        "while (!l) getline(&l, &n, stdin);",
        "while (!fgets(b, 1, stdin));",
        "while (scanf(\" \") != 0);",
        "while (socket(1, 1, 0) >= 0);",
        "while (accept(3, 0, 0) >= 0);",
        "static pthread_mutex_t m; while (pthread_mutex_lock(&m) == 0);",
        "while (poll((void *)b, 0, 10) != 0);",
        "int s = socket(1, 1, 0); while (listen(s, 1) == 0) close(s);",
        "while (read(-1, b, 1) != -1);",
        "FILE *f = fopen(\"\", \"r\"); while (f);",
    ] {
        assert_ne!(judged(code).verdict(), Verdict::No, "{code}");
    }
    let server = "int s = socket(1, 1, 0); for (int c; (c = accept(s, 0, 0)) >= 0;) close(c);";
    assert_eq!(judged(server).waits_for().as_deref(), Some("accept"));
    let all = judged("int fill(char **); fill(&l); while (!l);").assumptions();
    assert!(all.iter().any(|own| own.text == "`fill`, which has no body, changes nothing"));
}

#[test]
fn a_row_names_only_what_the_entry_is_given() {
    let text = "struct s { int n; }; struct o { struct s a, b; };
        static void g(struct s *p) { while (p->n == 5); } void f(struct o *p) { g(&p->b); }";
    let row = judge(text).describe();
    assert!(row.contains("called with bytes 4 to 7 at p = 5"), "{row}");
    let row = judge("void f(void) { for (int i = 0; i < 10; i--); }").describe();
    assert!(row.contains("its tests come out the same each time"), "{row}");
}

#[test]
fn the_certificate_names_the_loop_and_the_entry() {
    let judgement = judge("static void g(int a) { while (a); }\nvoid f(int a) { g(a); }");
    let (program, outcome) = judgement.proof().unwrap();
    let subject = outcome.assumptions(program).into_iter().find(|own| own.kind == "one-loop");
    let text = "only the loop in `g` (line 1) is judged, by the runs from `f` that stay in it";
    assert_eq!(subject.unwrap().text, text);
}

#[test]
#[ignore = "needs gcc"]
fn the_harness_hangs() {
    let caller = "void fill(int, int), lost(void); extern int gone;
        void start(int n) { fill(n, STEP); }
        int main(void) { lost(); return gone; }";
    let fill = "void fill(int n, int step) { for (int i = 0; i < n; i += step); }";
    let scanner = "#include <stdio.h>\nvoid f(void) { for (int x; scanf(\"%d\", &x) != 1;); }";
    for texts in [&[caller, fill][..], &[COMMAND], &[FILE_READER], &[scanner]] {
        let folder = tempfile::tempdir().unwrap();
        let write = |(number, text): (usize, &&str)| {
            let path = folder.path().join(format!("{number}.c"));
            std::fs::write(&path, text).unwrap();
            COptions::new().path(path).define(format!("STEP={number}"))
        };
        let code = CodeBase::read(&Vec::from_iter(texts.iter().enumerate().map(write)), 1, || {});
        let judgement = code.judge(&code.loops()[0], &Options::new());
        let (program, outcome) = judgement.proof().unwrap();
        let harness = outcome.harness(program, "harness.c").unwrap();
        assert_eq!(harness.gaps, [""; 0]);
        std::fs::write(folder.path().join("harness.c"), harness.code).unwrap();
        let command = harness.command.replace("./a.out", "timeout 0.5 ./a.out");
        let status = Command::new("sh").args(["-c", &command]).current_dir(&folder).status();
        assert_eq!(status.unwrap().code(), Some(124), "{command}");
    }
}
