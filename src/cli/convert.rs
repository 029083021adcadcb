//! `synth convert`.

use std::process::ExitCode;
use std::time::Instant;

use super::arguments::{Convert, Target};
use super::{Failure, files, watchdog};

pub fn run(arguments: Convert, started: Instant) -> Result<ExitCode, Failure> {
    let converted = watchdog::supervise(arguments.limits.for_program(), started, move |_| {
        let (input, content) = (&arguments.input, files::read(&arguments.input.file)?);
        input.parse(&content, input.format_of(&content), &arguments.c_flags).map(|program| {
            match arguments.to {
                Target::Its => program.to_its(),
                Target::Ari => program.to_ari(),
                Target::Dot => program.to_dot(),
            }
        })
    });
    let text = converted
        .map_err(|stop| Failure(format!("the program was not converted, because {stop}")))??;
    files::print(&text).map(|()| ExitCode::SUCCESS)
}
