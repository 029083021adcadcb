//! C code that makes the compiled program take the run of a NO or an UNSAFE.
//!
//! A witness speaks of derived transitions, whose normal forms have lost the program's inputs.
//! `lineage` finds what each was made of, and `unfold` turns the witness into a `script` that
//! computes every input. `trace` runs the script. Inputs that end or repeat become tables; else the
//! harness carries the script along, as a `shadow` of the program. `code` writes the rest, and
//! `command` says how to compile it.

mod code;
mod command;
mod influence;
mod lineage;
pub(super) mod observe;
mod script;
mod shadow;
mod trace;
mod unfold;

use std::collections::BTreeSet;
use std::path::Path;

use itertools::Itertools;

use crate::certificate::Goal;
use crate::program::{DataModel, Holder, Inputs, Program, Source, between};
use crate::prove::Outcome;
use trace::{Ending, Trace};

/// C code that supplies a program's inputs, so that it takes the run of a NO or an UNSAFE.
///
/// ```
/// use synth::{COptions, Options, Program};
///
/// let source = "int poll(void); int main(void) { while (poll() != 7); }";
/// let program = Program::read_c(source, &COptions::new().path("wait.c"))?;
/// let outcome = synth::prove(&program, &Options::new());
/// let harness = outcome.harness(&program, "harness.c").expect("NO has one");
/// assert!(harness.code.contains("int poll(") && harness.gaps.is_empty());
/// assert!(harness.command.starts_with("gcc ") && harness.command.contains("wait.c harness.c"));
/// # Ok::<(), synth::Diagnostic>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Harness {
    /// The content of the file.
    pub code: String,
    /// A shell command that compiles the program with the harness, and runs it.
    pub command: String,
    /// Why the compiled program may leave the run, for people. Empty if the harness controls it all.
    pub gaps: Vec<String>,
}

impl Outcome {
    /// For NO or UNSAFE about this C program, a harness that is to be stored as `file`. The command
    /// calls the program by its [`path`](crate::COptions::path), or else `program.c`.
    pub fn harness(&self, program: &Program, file: impl AsRef<Path>) -> Option<Harness> {
        let (certificate, options) = (self.certificate()?, program.c_options.as_ref()?);
        let system = certificate.system(program).ok()?;
        let inputs = system.context.inputs.as_deref()?;
        let traced = unfold::unfold(certificate, system)
            .and_then(|script| Some((Trace::of(&script, inputs)?, script)));
        let mut gaps = Vec::new();
        let (trace, script) = traced.unwrap_or_else(|| {
            gaps.push("the run could not be written down, so every input is 0".to_owned());
            Default::default()
        });
        if !certificate.in_range {
            gaps.push("the run ends or differs once a signed integer overflows".to_owned());
        }
        if inputs.may_recurse && script.stays_in_calls && certificate.goal == Goal::Termination {
            gaps.push("if the run recurses for ever, the stack overflows".to_owned());
        }
        if inputs.entry.passes_aggregates {
            gaps.push("the entry takes or returns a structure, which is not passed".to_owned());
        }
        let decisive =
            influence::decisive_sources(&script, |at| !inputs.sources[at].is_controlled());
        gaps.extend(unsupplied(&decisive, &trace, inputs));
        let is_narrow = options.data_model == DataModel::Ilp32 && shadow::needs_128_bits(&script);
        if trace.ending == Ending::Open && is_narrow {
            gaps.push("the inputs are computed in 64 bits, which may be too few".to_owned());
        }
        let joined = command::must_join(inputs, &trace);
        let source = options.path.as_deref().unwrap_or(Path::new("program.c"));
        let command = command::command(inputs, source, file.as_ref(), joined);
        let aim =
            if certificate.goal == Goal::Safety { "breaks an assertion" } else { "never ends" };
        let code = code::preface(aim, &command, &gaps)
            + &code::body(inputs, &script, &trace, &decisive, joined);
        Some(Harness { code, command, gaps })
    }
}

/// The inputs that the run depends on, and that no harness can set.
fn unsupplied(decisive: &BTreeSet<usize>, trace: &Trace, inputs: &Inputs) -> Vec<String> {
    let gap = |input: &trace::Input| {
        let (source, value) = (&inputs.sources[input.source], &input.value);
        let fits = between(&value.clone().into(), input.range).iter().all(|end| end.is_true());
        match source {
            _ if source.is_controlled() => {
                (!fits).then(|| format!("the input {value} does not fit its type"))
            }
            _ if !decisive.contains(&input.source) => None,
            Source::Uncontrolled(what) => Some(format!("{what}, must happen to be {value}")),
            Source::Memory { holder: Holder::Local(name), .. } => {
                Some(format!("nothing can set `{name}`, a static of a function, to {value}"))
            }
            _ => None,
        }
    };
    let gaps = trace.inputs.iter().filter_map(|input| Some((input.source, gap(input)?)));
    gaps.unique_by(|entry| entry.0).map(|entry| entry.1).unique().collect()
}
