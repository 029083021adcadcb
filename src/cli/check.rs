//! `synth check`.

use std::process::ExitCode;
use std::time::Instant;

use serde_json::json;
use synth::Certificate;

use super::arguments::Check;
use super::{Failure, files, watchdog};

pub fn run(arguments: Check, started: Instant) -> Result<ExitCode, Failure> {
    let json = arguments.json;
    let checked = watchdog::supervise(arguments.limits.for_program(), started, move |_| {
        let (program, path) = (files::read_program(&arguments.input)?, &arguments.certificate);
        let certificate = Certificate::from_json(files::read(path)?)
            .map_err(|error| files::bad_input(path, &error))?;
        let condition = certificate
            .precondition(&program)
            .map(|condition| format!("Every run ends if at the start: {condition}\n"));
        Ok(certificate
            .check(&program)
            .map(|verdict| (verdict, condition.unwrap_or_default()))
            .map_err(|invalid| invalid.to_string()))
    });
    // Exit status 0 must mean that the certificate was checked to the end.
    let checked = checked
        .unwrap_or_else(|stop| Ok(Err(format!("the check was not finished, because {stop}"))))?;
    files::print(&match (&checked, json) {
        (Ok((verdict, condition)), false) => format!("VALID\n{verdict}\n{condition}"),
        (Err(reason), false) => format!("INVALID\n{reason}\n"),
        (Ok((verdict, _)), true) => {
            format!("{}\n", json!({ "verdict": "VALID", "proves": verdict }))
        }
        (Err(reason), true) => format!("{}\n", json!({ "verdict": "INVALID", "reason": reason })),
    })?;
    Ok(if checked.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
