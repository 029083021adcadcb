//! What released versions wrote keeps opening.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use synth::{Certificate, Program};

/// A program, the certificate beside it, and the verdict that a comment in the program states.
struct Sample {
    program: PathBuf,
    certificate: PathBuf,
    verdict: String,
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn sample(certificate: PathBuf) -> Sample {
    let program = certificate.with_extension("");
    let fields: serde_json::Value =
        serde_json::from_slice(&std::fs::read(&certificate).unwrap()).unwrap();
    let key = if fields["goal"] == "safety" { "Safety:" } else { "Verdict:" };
    let text = std::fs::read_to_string(&program).unwrap();
    let verdict = text.lines().find_map(|line| line.split_once(key)).unwrap().1.trim().to_owned();
    Sample { program, certificate, verdict }
}

fn samples() -> Vec<Sample> {
    entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored"))
        .flat_map(|version| entries(&version))
        .filter(|path| path.extension().is_some_and(|extension| extension == "json"))
        .map(sample)
        .collect()
}

#[test]
fn every_verdict_has_a_sample_in_c() {
    let samples = samples();
    let in_c = samples.iter().filter(|sample| sample.program.extension().unwrap() == "c");
    assert_eq!(
        in_c.map(|sample| &*sample.verdict).collect::<BTreeSet<_>>(),
        ["YES", "NO", "SAFE", "UNSAFE", "CONDITIONAL", "INVARIANTS"].into()
    );
}

#[test]
fn the_library_accepts_each_certificate() {
    for Sample { program: path, certificate, verdict } in samples() {
        let certificate = Certificate::from_json(std::fs::read(certificate).unwrap()).unwrap();
        let content = std::fs::read(&path).unwrap();
        let program = match certificate.c_options() {
            None => Program::read(content),
            recorded => Program::read_c_as_recorded(content, recorded, Some(&path)),
        };
        let program = program.unwrap_or_else(|error| panic!("{path:?}: {error}"));
        let proved = certificate.check(&program).map(|verdict| verdict.to_string());
        assert_eq!(proved, Ok(verdict), "{path:?}");
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_accepts_each_certificate() {
    for Sample { program, certificate, verdict } in samples() {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_synth"));
        let output = command.arg("check").args([&program, &certificate]).output().unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        assert!(
            output.status.success() && printed.starts_with(&format!("VALID\n{verdict}\n")),
            "{program:?}\n{printed}{}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}
