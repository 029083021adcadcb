//! What `synth scan` prints, and its exit status.

use serde_json::Value;

use super::project::Project;

pub const ENDS: &str = "void up(int n) {\n  for (int i = 0; i < n; i++);\n}\n";
pub const ENDLESS: &str = "void spin(int n) {\n  while (n > 0);\n}\n";
pub const OPEN: &str = "void halve(double x) {\n  while (x > 1.0) x /= 2;\n}\n";

pub fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).expect(text)).collect()
}

pub fn rows(project: &Project, arguments: &str) -> Vec<Value> {
    lines(&project.run(&format!("scan {arguments} --json")).out)
}

/// Each row as `file:line function`, or its error.
pub fn places(project: &Project, arguments: &str) -> Vec<String> {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let place = |row: &Value| match row.get("error") {
        Some(error) => text(error),
        None => format!("{}:{} {}", text(&row["file"]), row["line"], text(&row["function"])),
    };
    rows(project, arguments).iter().map(place).collect()
}

pub fn mixed() -> Project {
    Project::with(&[("a.c", ENDS), ("b.c", OPEN), ("c.c", ENDLESS)])
}

#[test]
fn findings_come_first_and_the_loops_that_end_are_summed_up() {
    let project = mixed();
    let run = project.run("scan .");
    let listed = |text: &str| -> Vec<String> {
        text.lines().filter(|line| line.ends_with(']')).map(|line| line[..13].to_owned()).collect()
    };
    assert_eq!(listed(&run.out), ["c.c:2:3: endl", "b.c:2:3: open"], "{}", run.out);
    assert!(run.out.contains("3 loops in 3 files: 1 ends, 1 is endless, 1 is open.\n"));
    assert_eq!(run.out.matches("the loops and calls inside it end").count(), 1);
    assert_eq!((run.status, &*run.err), (0, ""));
    assert_eq!(listed(&project.run("scan . --all").out)[2], "a.c:2:3: ends");
}

#[test]
fn json_has_every_loop_in_one_order() {
    let project = mixed();
    let all = rows(&project, ". --threads 1");
    let verdicts: Vec<_> = all.iter().map(|row| &row["verdict"]).collect();
    assert_eq!(verdicts, ["YES", "MAYBE", "NO"]);
    assert_eq!((&all[0]["column"], &all[0]["function"]), (&3.into(), &"up".into()));
    assert!(all.iter().all(|row| row["reason"].is_string() && row["assumptions"].is_array()));
    assert_eq!(all, rows(&project, "c.c ./b.c a.c a.c --threads 3"));
    assert_eq!(places(&project, ". --function spin"), ["c.c:2 spin"]);
}

#[test]
fn no_assumption_is_hidden() {
    let project =
        Project::with(&[("a.c", "void f(int n) {\n  for (int i = 0; i <= n; i++);\n}\n")]);
    let assumed = rows(&project, ".")[0]["assumptions"][0].clone();
    assert_eq!(assumed["kind"], "no-signed-overflow");
    assert!(project.run("scan .").out.contains("\n  1 no-signed-overflow: "));
    let line = format!("\n  assumes: {}", assumed["text"].as_str().unwrap());
    assert!(project.run("scan . --all").out.contains(&line));
}

#[test]
fn the_status_says_what_was_denied_or_unreadable() {
    let project = mixed();
    let status = |arguments: &str| project.run(&format!("scan {arguments}")).status;
    let statuses =
        ["a.c --deny no,maybe,conditional", "c.c --deny maybe", ". --deny no", ". --deny maybe"];
    assert_eq!(statuses.map(status), [0, 0, 1, 1]);
    project.write("bad.c", "int f(void) {\n  return );\n}\n");
    assert_eq!([". --deny no", ". --json", "a.c absent.c", "a.c --deny yes"].map(status), [2; 4]);
    let run = project.run("scan .");
    assert!(
        run.err.starts_with("bad.c:2:10: ") && run.out.contains("3 loops in 3 files"),
        "{}",
        run.err
    );
    assert_eq!(rows(&project, ".")[0]["file"], "bad.c");
}

#[test]
fn a_comment_accepts_the_loop_that_it_belongs_to() {
    let cases = [
        ("while (n); // synth: accept", true),
        ("/* synth: accept */ while (n);", true),
        ("// synth: accept it polls\n// and more words\nwhile (n);", true),
        ("/*\n * Why.\n * synth: accept\n */\nwhile (n);", true),
        ("char c = '\"'; /*synth:accept*/ while (n);", true),
        ("// synth: accept\n\nwhile (n);", false),
        ("n++; // synth: accept\nwhile (n);", false),
        ("n++; /* words\nsynth: accept */\nwhile (n);", false),
        ("// synth: accept\nn++;\nwhile (n);", false),
        ("char *s = \"\\\" // synth: accept\"; while (n);", false),
        ("char *s = \"\\\n/* synth: accept */\"; while (n);", false),
        ("while (n); // synth: acceptable", false),
        ("while (n); // do not write synth: accept", false),
        ("while (n);\n// synth: accept", false),
    ];
    for line_end in ["\n", "\r\n"] {
        let function =
            |(at, (code, _)): (usize, &(&str, bool))| format!("void f{at}(int n) {{\n{code}\n}}\n");
        let source: String = cases.iter().enumerate().map(function).collect();
        let all =
            rows(&Project::with(&[("a.c", &source.replace('\n', line_end))]), "a.c --timeout 0");
        let accepted: Vec<bool> = all.iter().map(|row| row["accepted"] == true).collect();
        assert_eq!(accepted, cases.map(|case| case.1));
        assert_eq!(all[2]["justification"], "it polls");
    }
}

#[test]
fn an_accepted_loop_keeps_its_verdict_and_is_no_finding() {
    let project =
        Project::with(&[("a.c", &ENDLESS.replace(";\n", "; // synth: accept by design\n"))]);
    let run = project.run("scan . --deny no");
    assert!(
        run.status == 0 && run.out.starts_with("1 loop in 1 file: 1 is accepted."),
        "{}",
        run.out
    );
    assert!(project.run("scan . --all").out.contains("[spin]\n  accepted: by design\n"));
    assert_eq!(rows(&project, ".")[0]["verdict"], "NO");
}

#[test]
fn an_event_loop_is_told_apart_after_the_findings() {
    let serve = "#include <stdio.h>\nvoid serve(void) {\n  for (;;) putchar(getchar());\n}\n";
    let project = Project::with(&[("a.c", serve), ("b.c", OPEN)]);
    let text = project.run("scan .").out;
    assert!(
        text.starts_with("b.c:2:3: open") && text.contains("wait for input:\na.c:3:3: "),
        "{text}"
    );
    assert!(text.contains("1 is open, 1 waits for input."), "{text}");
    assert_eq!(rows(&project, "a.c")[0]["waits_for"], "getchar");
}

#[test]
fn an_endless_row_has_its_condition_and_a_harness() {
    let project =
        Project::with(&[("a.c", "void f(int n, int step) {\n  while (n > 0) n -= step;\n}\n")]);
    let text = project.run("scan a.c --loop a.c:2 --harness harness.c").out;
    assert!(text.starts_with("a.c:2:3: endless") && text.contains("ends if step > 0"), "{text}");
    let command = text.lines().last().unwrap().strip_prefix("To reproduce the run: ").expect(&text);
    assert!(project.read("harness.c").contains(command), "{text}");
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let project = Project::with(&[
        ("a\x1b[2J\n\u{9b}.c", &ENDLESS.replace(";\n", "; // synth: accept \x1b[1m\n")),
        ("b\x1b.c", "#error \x1b[2J\n"),
        ("c\x07.c", ENDLESS),
    ]);
    for arguments in ["--all", "--json", "--loop c\x07.c:2", "--loop c\x07.c:9"] {
        let run = project.run(&format!("scan . {arguments}"));
        let shown = run.out + &run.err;
        assert!(!shown.contains(|own: char| own.is_control() && own != '\n'), "{shown:?}");
    }
    assert_eq!(rows(&project, ". --timeout 0")[1]["file"], "a\x1b[2J\n\u{9b}.c");
}

#[test]
fn a_loop_without_time_costs_only_its_row() {
    let all = rows(&mixed(), ". --timeout 0");
    assert_eq!(
        (all.len(), &all[2]["verdict"], &all[2]["stopped"]),
        (3, &"MAYBE".into(), &"timeout".into())
    );
}

#[test]
fn the_hint_leads_to_a_proof_that_is_checked_as_one_loops() {
    let project = Project::with(&[
        (
            "src/a.c",
            "int step(void);\nvoid up(int n) {\n  for (int i = 0; i < n; i += step());\n}\n",
        ),
        ("src/b.c", "int step(void) { return STEP; }\n"),
    ]);
    let summary = project.run("scan src -D STEP=0").out;
    let hint = summary.lines().last().unwrap().split_once(": synth ").expect(&summary).1;
    assert!(project.run(&hint.replace('\'', "")).out.starts_with("src/a.c:3:3: "), "{hint}");
    let files = "--certificate proof.json --obligations claims.smt2 --html proof.html";
    let run = project.run(&format!("scan src -D STEP=1 --loop ./src/a.c:3 {files}"));
    assert!(run.out.starts_with("src/a.c:3:3: ends") && run.out.contains("Ranking"), "{}", run.out);
    assert!(
        project.read("claims.smt2").contains("(check-sat)")
            && project.read("proof.html").contains("step()")
    );
    let check = run.out.lines().last().unwrap().split_once(": synth ").unwrap().1;
    assert_eq!(check, "check src/a.c proof.json");
    assert!(project.run(check).out.starts_with("VALID\nYES\nThis verdict is about one loop"));
    assert_eq!(project.json(check)["scope"], "loop");
    project.write("src/b.c", "int step(void) { return 0; }\n");
    assert_eq!(project.run(check).status, 1);
}

#[test]
fn a_place_that_names_no_one_loop_gets_the_choices() {
    let source =
        "#define TWICE while (n > 5) n--; while (n > 0) n--;\nvoid f(int n) {\n  TWICE\n}\n";
    let project = Project::with(&[("a.c", source)]);
    let run = project.run("scan a.c --loop a.c:4");
    assert_eq!(
        (run.status, &*run.err),
        (2, "a.c:4: no loop starts here; the nearest are at a.c:3:3\n")
    );
    assert_eq!(rows(&project, "a.c --loop a.c:3").len(), 2);
    assert!(
        project
            .run("scan a.c --loop a.c:3 --certificate c")
            .err
            .ends_with("a.c:3:3:1, a.c:3:3:2\n")
    );
    assert_eq!(project.json("scan a.c --loop a.c:3:3:2 --certificate c")["number"], 1);
    assert_eq!(project.run("scan a.c --certificate c").status, 2);
}
