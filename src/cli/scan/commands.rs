//! Commands for users to copy.

use std::path::Path;

use itertools::Itertools;

use super::paths;
use crate::cli::arguments::Scan;
use crate::cli::terminal::harmless;

fn line(words: impl IntoIterator<Item = String>) -> String {
    let quote = |word: String| shlex::try_quote(&harmless(&word)).unwrap_or_default().into_owned();
    words.into_iter().map(quote).join(" ")
}

/// A name that is not taken for a flag.
fn operand(name: &str) -> String {
    if name.starts_with('-') { format!("./{name}") } else { name.to_owned() }
}

/// The same scan, without its outputs.
pub fn scan(arguments: &Scan) -> String {
    let mut words = vec!["synth".to_owned(), "scan".to_owned()];
    words.extend(arguments.paths.iter().map(|path| operand(&path.to_string_lossy())));
    for (flag, value) in arguments.c_flags.given() {
        words.extend([flag.to_owned(), operand(&value.to_string_lossy())]);
    }
    words.extend(arguments.no_strict_aliasing.then(|| "--no-strict-aliasing".to_owned()));
    if let Some(timeout) = arguments.limits.timeout {
        words.extend(["--timeout".to_owned(), timeout.as_secs_f64().to_string()]);
    }
    line(words)
}

/// What narrows a scan to the loop at this place.
pub fn place(place: &str) -> String {
    line(["--loop".to_owned(), operand(place)])
}

pub fn check(file: &Path, certificate: &Path) -> String {
    let files = [file, certificate].map(|path| operand(&paths::name(path)));
    line(["synth", "check"].map(str::to_owned).into_iter().chain(files))
}
