//! The fate of each loop of small code bases.

mod ending;
mod endless;
mod random;
mod traps;

use synth::{COptions, CodeBase, Judgement, Loop, Options, Verdict};

/// The loops of these files, each a name and a text, with their judgements. Headers are only written.
fn scan_with(files: &[(&str, &str)], flags: &COptions) -> Vec<(Loop, Judgement)> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let units = files.iter().filter(|file| file.0.ends_with(".c"));
    let units: Vec<_> = units.map(|file| flags.clone().path(folder.path().join(file.0))).collect();
    let code = CodeBase::read(&units, 1, || {});
    assert!(code.unreadable().is_empty(), "{:?}", code.unreadable());
    let judged = |found: &Loop| {
        let judgement = code.judge(found, &Options::new());
        if let Some((program, outcome)) = judgement.proof() {
            let path = program.c_options().unwrap().file().unwrap();
            let stored = synth::Certificate::from_json(outcome.certificate().unwrap().to_json());
            let (stored, content) = (stored.unwrap(), std::fs::read(path).unwrap());
            let again = synth::Program::read_c_as_recorded(content, stored.c_options(), Some(path));
            assert_eq!(stored.check(&again.unwrap()), Ok(outcome.verdict()));
        }
        (found.clone(), judgement)
    };
    code.loops().iter().map(judged).collect()
}

fn scan(files: &[(&str, &str)]) -> Vec<(Loop, Judgement)> {
    scan_with(files, &COptions::new())
}

/// Of the only loop of a file.
fn judge(text: &str) -> Judgement {
    let mut rows = scan(&[("a.c", text)]);
    assert_eq!(rows.len(), 1, "{text}");
    rows.remove(0).1
}

fn verdicts(files: &[(&str, &str)]) -> Vec<Verdict> {
    scan(files).iter().map(|row| row.1.verdict()).collect()
}
