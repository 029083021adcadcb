//! The command as users run it.

mod c;
mod outputs;
mod project;
mod scan;
mod scan_inputs;
mod scan_outputs;

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

struct Run {
    status: i32,
    out: String,
    err: String,
}

fn start(arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_synth"));
    command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn finish(child: Child) -> Run {
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

fn synth(arguments: &[&str], input: &str) -> Run {
    let mut child = start(arguments);
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    finish(child)
}

#[test]
fn json_is_one_object_whatever_the_names() {
    let program = "(fun |a\"\\\n| Int) (entrypoint |a\"\\\n|) (rule |a\"\\\n| |a\"\\\n|)";
    let answer: serde_json::Value =
        serde_json::from_str(&synth(&["prove", "-", "--json"], program).out).unwrap();
    assert_eq!(answer["verdict"], "NO");
    assert!(answer["explanation"].as_str().unwrap().contains("a\"\\\n"));
}

#[test]
fn a_maybe_of_verify_lists_the_assertions_by_line() {
    let program =
        "vars x, y start a  a -> b do x := 1, y := 1 div 0\nassert b: x > 0\nassert b: y > 0";
    for flags in [&[][..], &["--without", "pdr"]] {
        let run = synth(&[&["verify", "-", "--json"], flags].concat(), program);
        let answer: serde_json::Value = serde_json::from_str(&run.out).unwrap();
        assert_eq!(answer["assertions"], serde_json::json!({ "open": [3], "proved": [2] }));
    }
}

#[test]
fn bad_input_and_bad_usage_exit_with_2() {
    let run = synth(&["prove", "-"], "vars x\nstart l\nl -> l when y > 0\n");
    assert_eq!((run.status, &*run.out), (2, ""));
    assert!(
        run.err.starts_with("<stdin>:3:13: `y` is not declared")
            && run.err.contains("l -> l when y > 0")
    );
    for extra in
        [["--timeout", "soon"], ["--threads", "0"], ["--without", "luck"], ["--format", "ari"]]
    {
        assert_eq!(synth(&[&["prove", "programs/euclid.its"], &extra[..]].concat(), "").status, 2);
    }
    assert_eq!(synth(&["prove", "programs/absent.its"], "").status, 2);
}

#[test]
fn statistics_go_to_standard_error() {
    let run = synth(
        &[
            "prove",
            "programs/growing_stride.its",
            "--stats",
            "--threads",
            "1",
            "--without",
            "cheap-invariants,multiphase,polynomial-loops",
        ],
        "",
    );
    assert!(run.out.starts_with("YES\n") && !run.out.contains("calls"));
    assert!(
        run.err.contains("Max-SMT calls: 1\n") && run.err.contains("rejected proofs: 0"),
        "{}",
        run.err
    );
}

#[test]
fn each_limit_ends_the_search_with_maybe() {
    for (limit, reason) in
        [(["--timeout", "0.2"], "time limit"), (["--memory", "1"], "memory limit")]
    {
        let run = synth(&[&["prove", "programs/collatz.its"], &limit[..]].concat(), "");
        assert!(
            run.status == 0 && run.out.starts_with("MAYBE\n") && run.out.contains(reason),
            "{}",
            run.out
        );
    }
}

#[test]
fn the_deadline_holds_while_input_is_awaited() {
    let mut child = start(&["prove", "-", "--timeout", "0.1"]);
    let _open = child.stdin.take();
    assert!(finish(child).out.starts_with("MAYBE\n"));
}

#[cfg(unix)]
#[test]
fn a_signal_ends_the_search_with_maybe() {
    for signal in ["INT", "TERM"] {
        let mut child = start(&["prove", "programs/collatz.its", "-v"]);
        let mut progress = BufReader::new(child.stderr.take().unwrap());
        progress.read_line(&mut String::new()).unwrap();
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill -{signal} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        let run = finish(child);
        assert!(
            run.status == 0 && run.out.starts_with("MAYBE\n") && run.out.contains("interrupted"),
            "{}",
            run.out
        );
    }
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let mut child = start(&["prove", "-"]);
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(b"start a").unwrap();
    let run = finish(child);
    assert_eq!((run.status, &*run.err), (0, ""));
}

#[test]
fn solve_answers_each_command_before_the_next_is_sent() {
    let mut child = start(&["solve"]);
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    for (command, expected) in [
        ("(declare-const x Int)(check-sat)", "sat\n"),
        ("(assert (< x x))\n(check-sat)", "unsat\n"),
    ] {
        let mut line = String::new();
        input.write_all(command.as_bytes()).unwrap();
        output.read_line(&mut line).unwrap();
        assert_eq!(line, expected);
    }
    input.write_all(b"(get-model)").unwrap();
    drop(input);
    assert_eq!(finish(child).status, 1);
}

#[test]
fn solve_goes_on_with_the_script_after_the_deadline() {
    let script = "(declare-const x Int) (declare-const y Int) (declare-const z Int) (assert (and (> x 0) (> y 0)))
        (assert (= (+ (* x x x) (* y y y)) (* z z z))) (check-sat) (get-info :reason-unknown)";
    let run = synth(&["solve", "-", "--timeout", "0.3"], script);
    assert_eq!((run.status, &*run.out), (0, "unknown\n(:reason-unknown timeout)\n"));
}

fn rows(path: &std::path::Path) -> Vec<(String, String, bool)> {
    let row = |line: &str| {
        let row: serde_json::Value = serde_json::from_str(line).unwrap();
        let name = row["file"].as_str().unwrap().rsplit(['/', '\\']).next().unwrap().to_owned();
        (name, row["verdict"].as_str().unwrap().to_owned(), row.get("error").is_some())
    };
    let mut rows: Vec<_> = std::fs::read_to_string(path).unwrap().lines().map(row).collect();
    rows.sort();
    rows
}

#[test]
fn a_batch_gives_each_program_a_row_and_resumes_after_a_torn_line() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("déjà vu")).unwrap();
    for (name, text) in [
        ("a", "start l"),
        ("déjà vu/b.txt", "start l  l -> l"),
        ("c.its", "start l  l ->"),
        ("notes.md", "x"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let out = folder.path().join("results");
    let batch = |extra: &[&str]| {
        synth(
            &[&["batch", folder.path().to_str().unwrap(), "--out", out.to_str().unwrap()], extra]
                .concat(),
            "",
        )
    };
    assert!(batch(&["--shard", "1/2"]).out.contains("2 programs: 1 YES, 1 NO"));
    std::fs::OpenOptions::new()
        .append(true)
        .open(&out)
        .unwrap()
        .write_all(b"{\"file\":\"c.i")
        .unwrap();
    let resumed = batch(&["--resume"]);
    assert!(
        resumed.status == 0
            && resumed.out.lines().count() == 2
            && resumed.out.contains("1 YES, 1 NO, 0 MAYBE, 1 failed"),
        "{}",
        resumed.out
    );
    let expected = [("a", "YES", false), ("b.txt", "NO", false), ("c.its", "MAYBE", true)];
    assert_eq!(
        rows(&out),
        expected.map(|(name, verdict, error)| (name.to_owned(), verdict.to_owned(), error))
    );
    std::fs::write(&out, "my notes").unwrap();
    assert_eq!((batch(&[]).status, std::fs::read(&out).unwrap()), (2, b"my notes".to_vec()));
}

#[test]
fn stored_batch_results_are_resumed() {
    let copy = tempfile::NamedTempFile::new().unwrap();
    std::fs::copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/1/batch.jsonl"), copy.path())
        .unwrap();
    let run = synth(
        &[
            "batch",
            "programs/euclid.its",
            "programs/collatz.its",
            "--resume",
            "--out",
            copy.path().to_str().unwrap(),
        ],
        "",
    );
    assert!(run.out.starts_with("2 programs: 1 YES, 0 NO, 1 MAYBE"), "{}", run.out);
}

#[test]
fn convert_prints_a_program_that_reads_back() {
    for format in ["its", "ari"] {
        let converted = synth(&["convert", "programs/retry.t2", "--to", format], "");
        assert!(synth(&["prove", "-", "--format", format], &converted.out).out.starts_with("NO\n"));
    }
    assert!(synth(&["convert", "programs/retry.t2", "--to", "dot"], "").out.starts_with("digraph"));
}

#[cfg(unix)]
#[test]
fn a_link_named_solver_takes_the_competition_arguments() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("solver");
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_synth"), &link).unwrap();
    let first_line = |arguments: &[&str]| {
        let output = Command::new(&link)
            .args(arguments)
            .current_dir(env!("CARGO_MANIFEST_DIR"))
            .output()
            .unwrap();
        output.stdout.lines().next().unwrap().unwrap()
    };
    assert_eq!(first_line(&["--name"]), "synth");
    assert_eq!(
        first_line(&[
            "--timeout=60",
            "--category=Integer_Transition_Systems",
            "programs/digit_sum.ari"
        ]),
        "YES"
    );
    assert_eq!(first_line(&["--timeout=60", "Cargo.toml"]), "MAYBE");
}

#[test]
fn invariants_assertions_and_preconditions_are_printed() {
    let program =
        "vars y start a  a -> l do y := 0  l -> l when y <= 2 do y := y + 1  assert l: y < 4";
    assert_eq!(synth(&["invariants", "-"], program).out, "l: y >= 0 && y <= 3\n");
    assert!(
        synth(&["invariants", "-", "--all", "--to", "smtlib"], program)
            .out
            .starts_with("(define-fun |inv a| ((|y| Int)) Bool")
    );
    assert!(synth(&["verify", "-"], program).out.starts_with("SAFE\n"));
    assert!(
        synth(&["prove", "programs/countdown_past_zero.its", "--precondition"], "")
            .out
            .ends_with("at the start: x >= 0\n")
    );
}

#[test]
fn solve_answers_horn_clauses() {
    let script = |bad: &str| {
        format!(
            "(set-logic HORN) (declare-fun p (Int) Bool) (assert (p 1)) (assert (forall ((x Int)) (not (and (p x) {bad})))) (check-sat)"
        )
    };
    assert!(
        synth(&["solve"], &script("(< x 0)"))
            .out
            .starts_with("sat\n(\n  (define-fun |p| ((x!0 Int)) Bool")
    );
    assert_eq!(synth(&["solve"], &script("(> x 0)")).out, "unsat\n");
    let two_heads = synth(&["solve"], &script("(not (p 2)) (not (p 3))"));
    assert!(two_heads.out.starts_with("unknown\n(:reason-unknown ") && two_heads.status == 0);
}
