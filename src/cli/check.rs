//! `synth check`.

use std::process::ExitCode;
use std::time::Instant;

use serde_json::json;
use synth::{Certificate, Verdict};

use super::arguments::Check;
use super::{Failure, files, terminal, watchdog};

struct Valid {
    verdict: Verdict,
    precondition: Option<String>,
    obligations: Option<String>,
}

/// The inner error says why the certificate is invalid.
fn check(arguments: &Check) -> Result<Result<Valid, String>, Failure> {
    let (program, path) = (files::read_program(&arguments.input)?, &arguments.certificate);
    let certificate = Certificate::from_json(files::read(path)?)
        .map_err(|error| files::bad_input(path, &error))?;
    let valid = |verdict: Verdict| Valid {
        verdict,
        precondition: certificate.precondition(&program),
        obligations: arguments.obligations.as_ref().and_then(|_| certificate.obligations(&program)),
    };
    Ok(certificate.check(&program).map(valid).map_err(|invalid| invalid.to_string()))
}

fn report(checked: &Result<Valid, String>, json: bool) -> String {
    match (checked, json) {
        (Ok(Valid { verdict, precondition, .. }), false) => {
            let condition =
                precondition.iter().map(|text| format!("Every run ends if at the start: {text}\n"));
            format!("{}\n{verdict}\n{}", terminal::verdict("VALID"), condition.collect::<String>())
        }
        (Ok(Valid { verdict, precondition, .. }), true) => {
            let mut object = json!({ "verdict": "VALID", "proves": verdict });
            precondition.iter().for_each(|text| object["precondition"] = json!(text));
            format!("{object}\n")
        }
        (Err(reason), false) => format!("{}\n{reason}\n", terminal::verdict("INVALID")),
        (Err(reason), true) => format!("{}\n", json!({ "verdict": "INVALID", "reason": reason })),
    }
}

pub fn run(arguments: Check, started: Instant) -> Result<ExitCode, Failure> {
    let (json, output) = (arguments.json, arguments.obligations.clone());
    files::keep_apart(&[&arguments.input.file, &arguments.certificate], &[&output])?;
    let checked =
        watchdog::supervise(arguments.limits.for_program(), started, move |_| check(&arguments));
    // Exit status 0 must mean that the certificate was checked to the end.
    let checked = checked
        .unwrap_or_else(|stop| Ok(Err(format!("the check was not finished, because {stop}"))))?;
    files::print(&report(&checked, json))?;
    let Ok(Valid { obligations, .. }) = checked else { return Ok(ExitCode::FAILURE) };
    output.zip(obligations).map_or(Ok(()), |(path, script)| files::replace(&path, &script))?;
    Ok(ExitCode::SUCCESS)
}
