//! The files that `synth scan` writes.

use std::io::{BufRead, BufReader};
use std::process::Command;

use serde_json::{Value, json};

use super::finish;
use super::project::Project;
use super::scan::{ENDLESS, ENDS, lines, mixed, rows};

fn sarif(project: &Project, folder: &str, arguments: &str) -> Value {
    project.run_in(folder, &format!("scan . --sarif log{arguments}"));
    let log: Value = serde_json::from_str(&project.read(&format!("{folder}/log"))).unwrap();
    log["runs"][0].clone()
}

#[test]
fn shards_share_a_file_and_a_resumed_scan_merges_them() {
    let project = mixed();
    project.write("bad.c", "?");
    let whole = project.run("scan . --json").out;
    let shards = ["1/2", "2/2"]
        .map(|part| project.start_in(".", &format!("scan . --json --out rows --shard {part}")));
    assert_eq!(shards.map(|shard| lines(&finish(shard).out).len()), [3, 1]);
    let stored = project.read("rows");
    project.write("rows", format!("{stored}{{\"file\":\"a."));
    assert_eq!(project.run("scan . --json --out rows --resume --timeout 0").out, whole);
    assert_eq!(project.read("rows"), stored);
}

#[test]
fn a_resumed_scan_judges_a_changed_file_again() {
    let project = mixed();
    project.run("scan . --out rows");
    project.write("a.c", ENDS.replace("i++", ""));
    assert_ne!(rows(&project, ". --out rows --resume")[0]["verdict"], "YES");
    assert_eq!(lines(&project.read("rows")).len(), 4);
}

#[test]
fn stored_rows_are_resumed() {
    let stored = include_str!("../stored/2/scan.jsonl");
    let project =
        Project::with(&[("scan.c", include_str!("../stored/2/scan.c")), ("rows", stored)]);
    let run = project.run("scan scan.c absent.c --json --out rows --resume --timeout 0");
    assert_eq!((lines(&run.out), &*project.read("rows")), (lines(stored), stored));
}

#[test]
fn no_output_destroys_an_input_or_a_stranger() {
    let project =
        Project::with(&[("a.c", "#include \"a.h\"\n"), ("a.h", ENDS), ("notes", "mine\n")]);
    for output in ["--html a.c", "--sarif a.h", "--out notes", "--html same --sarif same"] {
        assert_eq!(project.run(&format!("scan . {output}")).status, 2, "{output}");
    }
    assert_eq!(
        ["a.c", "a.h", "notes"].map(|name| project.read(name)),
        ["#include \"a.h\"\n", ENDS, "mine\n"]
    );
}

#[test]
fn a_signal_leaves_only_finished_rows_and_fails_a_gate() {
    let hard = "while (n > 1) n = n % 2 ? 3 * n + 1 : n / 2;";
    let later: String = (0..2000).map(|at| format!("void f{at}(long n) {{ {hard} }}\n")).collect();
    let project = Project::with(&[("a.c", &format!("{ENDS}{later}"))]);
    let mut child = project.start_in(".", "scan a.c -v --threads 1 --deny conditional --out rows");
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    log.find(|line| line.contains("a.c\":2: YES")).unwrap();
    assert!(Command::new("kill").arg(child.id().to_string()).status().unwrap().success());
    log.for_each(drop);
    let run = finish(child);
    assert!(
        run.status == 1 && run.out.contains("1 ends") && run.out.contains("interrupted with"),
        "{}",
        run.out
    );
    assert!(!project.read("rows").contains("interrupted"));
}

#[test]
fn sarif_names_files_from_the_repository_and_results_whatever_their_lines() {
    let accepted = ENDLESS.replace("spin", "idle").replace(";\n", "; // synth: accept by design\n");
    let project = Project::with(&[
        (".git/HEAD", ""),
        ("src/a #é.c", &format!("{ENDS}{ENDLESS}{accepted}")),
        ("src/bad.c", "\n?"),
    ]);
    let run = sarif(&project, "src", "");
    let [finding, accepted] = &run["results"].as_array().unwrap()[..] else { panic!("{run}") };
    let place = &finding["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "src/a%20%23%C3%A9.c");
    assert_eq!(place["region"], json!({ "startLine": 5, "startColumn": 3 }));
    let rule = &run["tool"]["driver"]["rules"][finding["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!((&rule["id"], &finding["level"]), (&finding["ruleId"], &"error".into()));
    assert_eq!(accepted["suppressions"][0]["justification"], "by design");
    let problem = &run["invocations"][0]["toolExecutionNotifications"][0];
    assert_eq!(problem["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], "src/bad.c");
    project.write("src/a #é.c", format!("\n\n{}{ENDS}", ENDLESS.replace("  ", "\t")));
    let moved = sarif(&project, "src", " --all");
    assert_eq!(moved["results"][0]["partialFingerprints"], finding["partialFingerprints"]);
    assert_ne!(accepted["partialFingerprints"], finding["partialFingerprints"]);
    assert_eq!(moved["results"][1]["kind"], "pass");
}
