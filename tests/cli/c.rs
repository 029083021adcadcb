//! The flags for C, the assumptions of verdicts, and harnesses.

use serde_json::Value;

use super::project::Project;

const COUNTS_UP: &str = "int get(void);\nint main(void) {\n  for (int i = get(); i > 0; i++);\n}\n";

fn kinds(answer: &Value) -> Vec<&str> {
    let all = answer["assumptions"].as_array().unwrap();
    all.iter().map(|assumption| assumption["kind"].as_str().unwrap()).collect()
}

#[test]
fn each_flag_changes_the_verdict() {
    let project = Project::with(&[
        ("macro.c", "int main(void) {\n#ifdef SPIN\n  while (SPIN);\n#endif\n}\n"),
        ("model.c", "int main(void) { while (sizeof(long) == 4); }"),
        ("wrap.c", "void f(int n) { for (int i = 0; i <= n; i++); }"),
        ("two.c", "void spin(void) { for (;;); } int main(void) {}"),
        ("header.c", "#include <spin.h>\nint main(void) { while (SPIN); }"),
        ("on/spin.h", "#define SPIN 1"),
        ("off/spin.h", "#define SPIN 0"),
    ]);
    for (yes, no) in [
        ("macro.c -DSPIN=0", "macro.c -D SPIN"),
        ("macro.c -DSPIN -USPIN", "macro.c -USPIN -DSPIN"),
        ("model.c", "model.c --data-model ILP32"),
        ("wrap.c", "wrap.c --signed-overflow wrap"),
        ("two.c", "two.c --function spin"),
        ("header.c -Ioff -Ion", "header.c -I on -I off"),
    ] {
        assert_eq!(project.json(&format!("prove {yes}"))["verdict"], "YES", "{yes}");
        assert_eq!(project.json(&format!("prove {no}"))["verdict"], "NO", "{no}");
    }
}

#[test]
fn flags_for_c_are_refused_for_other_formats() {
    let project = Project::with(&[("a.its", "start a")]);
    for line in
        ["prove a.its -DX", "convert a.its --to dot --function f", "prove a.its --harness h.c"]
    {
        let run = project.run(line);
        assert!(run.status == 2 && run.err.contains("is for C"), "{line}: {}", run.err);
    }
}

#[test]
fn a_certificate_carries_its_flags_to_any_folder() {
    let project = Project::with(&[
        (
            "src/a.c",
            "#include <step.h>\nvoid f(int n) { while (n > LOW) n -= STEP; } void g(void) {}",
        ),
        ("include/step.h", "#define STEP 2"),
    ]);
    project.run(
        "prove src/a.c -Iinclude -DLOW=3 --function f --data-model ILP32 --certificate a.json",
    );
    let checked = project.run_in("src", "check a.c ../a.json");
    let flags =
        "-I ../include -D LOW=3 --data-model ILP32 --signed-overflow unbounded --function f";
    assert!(
        checked.out.starts_with(&format!("VALID\nYES\nRead with: {flags}\n")),
        "{}",
        checked.out
    );
    std::fs::write(project.0.path().join("include/step.h"), "#define STEP 0").unwrap();
    assert_eq!(project.json("check src/a.c a.json")["verdict"], "INVALID");
}

#[test]
fn a_batch_hands_the_flags_on_and_keeps_the_assumptions() {
    let project = Project::with(&[
        ("all/a.c", "void wait(void); int main(void) { wait(); while (SPIN); }"),
        ("all/b.its", "start a"),
    ]);
    assert_eq!(project.run("batch all -DSPIN=0 --threads 1 --out rows.jsonl").status, 0);
    let rows = project.read("rows.jsonl");
    let rows: Vec<Value> = rows.lines().map(|row| serde_json::from_str(row).unwrap()).collect();
    assert!(rows.len() == 2 && rows.iter().all(|row| row["verdict"] == "YES"), "{rows:?}");
    assert_eq!((kinds(&rows[0]), rows[1].get("assumptions")), (vec!["returns"], None));
}

#[test]
fn every_output_names_the_assumptions() {
    let project = Project::with(&[("a.c", "void flush(void);\nint main(void) { flush(); }")]);
    let text = project.run("prove a.c --html a.html --certificate a.json").out;
    for output in [text, project.read("a.html"), project.run("check a.c a.json").out] {
        assert!(output.contains("`flush` returns (line 2)"), "{output}");
    }
    for line in ["prove a.c", "check a.c a.json"] {
        assert_eq!(kinds(&project.json(line)), ["returns"]);
    }
}

#[test]
fn a_run_that_overflows_says_so_and_cannot_pass_for_one_in_range() {
    let project = Project::with(&[("a.c", COUNTS_UP)]);
    for line in ["prove a.c --certificate a.json", "check a.c a.json"] {
        assert!(kinds(&project.json(line)).contains(&"unbounded-integers"), "{line}");
    }
    let gaps = project.json("prove a.c --harness h.c")["harness"]["gaps"].to_string();
    assert!(gaps.contains("overflows") && project.read("h.c").contains("overflows"));
    let forged = project.read("a.json").replacen('{', "{\"in_range\":true,", 1);
    std::fs::write(project.0.path().join("a.json"), forged).unwrap();
    assert_eq!(project.json("check a.c a.json")["verdict"], "INVALID");
}

#[test]
fn an_old_certificate_names_what_its_reader_ignored() {
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/1/gcd.c");
    let [source, proof] =
        ["", ".json"].map(|end| std::fs::read_to_string(stored.to_owned() + end).unwrap());
    let narrow = source.clone() + "int unused(void) { short s = 1; return s; }\n";
    let project = Project::with(&[("a.c", &source), ("narrow.c", &narrow), ("a.json", &proof)]);
    assert!(!kinds(&project.json("check a.c a.json")).contains(&"no-narrowing"));
    assert!(kinds(&project.json("check narrow.c a.json")).contains(&"no-narrowing"));
}

#[test]
fn an_obstacle_is_named_and_leaves_no_invariants() {
    let source = "#include <setjmp.h>\njmp_buf back;\nint main(void) {\n  \
        for (int i = 0; i < 3; i++);\n  setjmp(back);\n  longjmp(back, 1);\n}\n";
    let project = Project::with(&[("a.c", source)]);
    for command in ["prove", "invariants"] {
        let out = project.run(&format!("{command} a.c")).out;
        assert!(out.starts_with("MAYBE\n") && out.contains("is not modelled"), "{out}");
        assert!(!out.contains("i >= 0"), "{out}");
    }
}

#[test]
fn a_harness_comes_with_its_command_and_only_after_a_run() {
    let source = "int get(void); int main(void) { while (get() == ANSWER); }";
    let project = Project::with(&[("a.c", source), ("ends.c", "int main(void) {}")]);
    let out = project.run("prove a.c -DANSWER=42/**/ --harness h.c").out;
    let command = "gcc -w -fwrapv '-DANSWER=42/**/' a.c h.c -lm && ./a.out";
    assert!(out.ends_with(&format!("To reproduce the run: {command}\n")), "{out}");
    let code = project.read("h.c");
    let (comment, rest) = code.split_once("*/").unwrap();
    assert!(comment.contains("a.c h.c") && rest.contains("return 42;"), "{code}");
    let run = project.run("prove ends.c --harness h.c");
    assert!(run.status == 0 && run.err.contains("not written") && project.read("h.c") == code);
    assert_eq!(project.run("prove a.c -DANSWER --harness a.c").status, 2);
}

#[test]
fn the_page_lights_the_lines_that_it_shows() {
    let project = Project::with(&[
        (
            "a.c",
            "#include \"b.h\"\n#line 500\nint main(void) {\n  for (int i = 0; i < 9; i++) wait(i);\n}\n",
        ),
        ("b.h", "static void wait(int n) {\n  while (n > 0) n--;\n}\n"),
    ]);
    project.run("prove a.c --html a.html");
    let page = project.read("a.html");
    let lists = page.split("\"shown\":[").skip(1).map(|rest| rest.split(']').next().unwrap());
    let lines: Vec<&str> = lists.flat_map(|list| list.split_terminator(',')).collect();
    assert!(
        lines.contains(&"4") && lines.iter().all(|line| ["3", "4"].contains(line)),
        "{lines:?}"
    );
}
