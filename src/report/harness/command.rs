//! How the program and its harness are compiled.

use std::path::Path;

use itertools::Itertools;

use super::trace::Trace;
use crate::program::{Holder, Inputs, Source, shell_word};

/// The program's `main`, if it shares a translation unit with that of the harness.
pub(super) const RENAMED_MAIN: &str = "synth_main";

/// Whether the harness must be in the program's translation unit, to reach something `static`.
pub(super) fn must_join(inputs: &Inputs, trace: &Trace) -> bool {
    let is_static = |source: &Source| {
        matches!(source, Source::Memory { holder: Holder::Global { external: false, .. }, .. })
    };
    !inputs.entry.external || trace.inputs.iter().any(|own| is_static(&inputs.sources[own.source]))
}

/// A name that gcc takes for a file's, and not for an option or a file of options.
fn file_name(path: &Path) -> String {
    let name = path.to_string_lossy();
    if name.starts_with(['-', '@']) { format!("./{name}") } else { name.into_owned() }
}

pub(super) fn command(inputs: &Inputs, program: &Path, harness: &Path, joined: bool) -> String {
    let is_c = |path: &Path| path.extension().is_some_and(|extension| extension == "c");
    // An overflow that has no bearing on the run must not be undefined.
    let mut words = vec!["gcc", "-w", "-fwrapv"];
    words
        .extend(inputs.compiler_flags.iter().map(String::as_str).filter(|&flag| flag != "-fwrapv"));
    if !is_c(harness) || !joined && !is_c(program) {
        words.extend(["-x", "c"]);
    }
    let renaming = format!("-Dmain={RENAMED_MAIN}");
    if joined {
        words.extend([&renaming, "-include"]);
    }
    let files = [program, harness].map(file_name);
    let words = words.into_iter().chain(files.iter().map(String::as_str));
    format!("{} -lm && ./a.out", words.map(shell_word).join(" "))
}
