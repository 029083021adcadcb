//! What the command writes besides verdicts: certificates, obligations, pages, and help.

use std::io::Write;

use super::synth;

#[test]
fn a_certificate_is_valid_for_its_program_only() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof é.json");
    let path = path.to_str().unwrap();
    let proved = synth(&["prove", "programs/euclid.its", "--certificate", path], "");
    assert_eq!((proved.status, proved.out.lines().next()), (0, Some("YES")));
    let valid = synth(&["check", "programs/euclid.its", path], "");
    assert_eq!((valid.status, &*valid.out), (0, "VALID\nYES\n"));
    let invalid = synth(&["check", "programs/missed_zero.its", path], "");
    assert!(invalid.status == 1 && invalid.out.starts_with("INVALID\nstep "), "{}", invalid.out);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn the_program_is_never_overwritten() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(b"start a").unwrap();
    let path = file.path().to_str().unwrap();
    assert_eq!(synth(&["prove", path, "--certificate", path], "").status, 2);
    assert_eq!(std::fs::read(path).unwrap(), b"start a");
}

#[test]
fn two_outputs_cannot_share_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let [first, second] =
        ["proof", "./proof"].map(|name| folder.path().join(name).display().to_string());
    let run =
        synth(&["prove", "programs/euclid.its", "--html", &first, "--obligations", &second], "");
    assert!(run.status == 2 && run.err.contains("two outputs"), "{}", run.err);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}

/// What a command writes for an option that names a file.
fn written(arguments: &[&str], option: &str, input: &str) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    let run = synth(&[arguments, &[option, file.path().to_str().unwrap()]].concat(), input);
    assert_eq!(run.status, 0, "{}", run.err);
    std::fs::read_to_string(file.path()).unwrap()
}

#[test]
fn every_obligation_is_unsat() {
    for arguments in [
        &["prove", "programs/euclid.its"][..],
        &["prove", "programs/missed_zero.its", "--precondition"],
        &["verify", "programs/off_by_one.c"],
        &["invariants", "programs/sum_of_naturals.its"],
        &["check", "tests/stored/1/gcd.c", "tests/stored/1/gcd.c.json"],
    ] {
        let script = written(arguments, "--obligations", "");
        let queries = script.matches("(check-sat)").count();
        assert!(queries > 0, "{script}");
        assert_eq!(synth(&["solve"], &script).out, "unsat\n".repeat(queries), "{script}");
    }
}

#[test]
fn a_name_cannot_leave_its_comment_or_its_element() {
    let name = "|</script>\n(assert false)|";
    let program = format!(
        "(fun {name} (-> Int Int)) (entrypoint {name}) (rule ({name} |a b|) ({name} (- |a b| 1)) :guard (> |a b| 0))"
    );
    let script = written(&["prove", "-"], "--obligations", &program);
    assert!(script.lines().all(|line| line.starts_with(';') || !line.contains("(assert false)")));
    assert_eq!(synth(&["solve"], &script).status, 0, "{script}");
    let [odd, plain] = [&program, "start a"].map(|text| written(&["prove", "-"], "--html", text));
    assert_eq!(odd.matches("</script>").count(), plain.matches("</script>").count());
}

#[test]
fn maybe_has_a_page_but_no_obligations() {
    let arguments = ["prove", "programs/collatz.its", "--timeout", "0.3"];
    assert_eq!(written(&arguments, "--obligations", ""), "");
    assert!(written(&arguments, "--html", "").contains(r#""verdict":"MAYBE""#));
}

#[test]
fn help_completions_and_the_manual_know_every_command() {
    let [manual, completions] =
        [&["manual"][..], &["completions", "bash"]].map(|words| synth(words, "").out);
    for command in ["prove", "verify", "invariants", "check", "solve", "convert", "batch", "scan"] {
        let help = synth(&[command, "--help"], "").out;
        assert!(
            help.split("Examples:").nth(1).unwrap().contains(&format!("synth {command} ")),
            "{help}"
        );
        assert!(manual.contains(&format!("SYNTH {}", command.to_uppercase())));
        assert!(completions.contains(&format!("__{command})")));
    }
}

#[test]
fn a_pipe_gets_neither_colour_nor_progress() {
    let run = synth(&["prove", "programs/collatz.its", "--timeout", "0.3"], "");
    assert!(run.out.starts_with("MAYBE\n") && !run.out.contains('\x1b'));
    assert_eq!(run.err, "");
}
