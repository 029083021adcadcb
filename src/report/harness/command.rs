//! How the program and its harness are compiled.

use std::path::Path;

use itertools::Itertools;

use super::trace::Trace;
use crate::program::{Holder, Inputs, Source, shell_word};

/// The program's `main`, if it shares a translation unit with that of the harness.
pub(super) const RENAMED_MAIN: &str = "synth_main";

/// The files of an excerpt mention what other files define, and several may have a `main`.
const LOOSE_LINKING: [&str; 2] = ["-no-pie", "-Wl,--unresolved-symbols=ignore-all,-z,muldefs"];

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

fn is_c(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "c")
}

fn compiler(flags: &[String]) -> Vec<String> {
    // An overflow that has no bearing on the run must not be undefined.
    let own = flags.iter().map(String::as_str).filter(|&flag| flag != "-fwrapv");
    ["gcc", "-w", "-fwrapv"].into_iter().chain(own).map(str::to_owned).collect()
}

pub(super) fn command(inputs: &Inputs, program: &Path, harness: &Path, joined: bool) -> String {
    let (mut commands, mut words) = (Vec::new(), compiler(&inputs.compiler_flags));
    if let Some(excerpt) = &inputs.excerpt {
        words.extend(LOOSE_LINKING.map(str::to_owned));
        for (number, (file, flags)) in excerpt.companions.iter().enumerate() {
            if *flags == inputs.compiler_flags && is_c(file) {
                words.push(file_name(file));
                continue;
            }
            let object = format!("synth_{number}.o");
            let rest = ["-c", "-x", "c", &file_name(file), "-o", &object].map(str::to_owned);
            commands.push([compiler(flags), rest.into()].concat());
            words.push(object);
        }
    }
    if !is_c(harness) || !joined && !is_c(program) {
        words.extend(["-x", "c"].map(str::to_owned));
    }
    if joined {
        words.extend([format!("-Dmain={RENAMED_MAIN}"), "-include".to_owned()]);
    }
    words.extend([file_name(program), file_name(harness), "-lm".to_owned()]);
    commands.extend([words, vec!["./a.out".to_owned()]]);
    commands.iter().map(|words| words.iter().map(|word| shell_word(word)).join(" ")).join(" && ")
}
