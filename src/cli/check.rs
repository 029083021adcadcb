//! `synth check`.

use std::process::ExitCode;
use std::time::Instant;

use serde_json::json;
use synth::{Assumption, COptions, Certificate, Diagnostic, Format, Program, Verdict};

use super::arguments::{Check, Input};
use super::{Failure, assumptions, files, terminal, watchdog};

struct Valid {
    verdict: Verdict,
    precondition: Option<String>,
    /// Those that a C program was read with.
    flags: Option<String>,
    assumptions: Vec<Assumption>,
    obligations: Option<String>,
}

/// The program as it was read for the proof.
fn program(
    input: &Input,
    content: &[u8],
    certificate: &Certificate,
) -> Result<Program, Diagnostic> {
    let as_c = || Program::read_c_as_recorded(content, certificate.c_options(), input.path());
    match input.format_of(content) {
        Format::C => as_c(),
        // The proof may have needed `--format c`.
        other if input.format.is_none() && certificate.c_options().is_some() => {
            as_c().or_else(|error| Program::read_as(content, other).map_err(|_| error))
        }
        other => Program::read_as(content, other),
    }
}

/// The inner error says why the certificate is invalid.
fn check(arguments: &Check) -> Result<Result<Valid, String>, Failure> {
    let (input, path) = (&arguments.input, &arguments.certificate);
    let content = files::read(&input.file)?;
    let certificate = Certificate::from_json(files::read(path)?)
        .map_err(|error| files::bad_input(path, &error))?;
    let program = input.accept(program(input, &content, &certificate))?;
    let flags =
        |options: &COptions| input.path().iter().fold(options.clone(), COptions::path).to_string();
    let valid = |verdict: Verdict| Valid {
        verdict,
        precondition: certificate.precondition(&program),
        flags: certificate.c_options().map(flags),
        assumptions: certificate.assumptions(&program),
        obligations: arguments.obligations.as_ref().and_then(|_| certificate.obligations(&program)),
    };
    Ok(certificate.check(&program).map(valid).map_err(|invalid| invalid.to_string()))
}

/// Which loop a certificate from a scan is about.
fn one_loop(assumptions: &[Assumption]) -> Option<&str> {
    assumptions.iter().find(|own| own.kind == "one-loop").map(|own| &*own.text)
}

fn report(checked: &Result<Valid, String>, json: bool) -> String {
    match (checked, json) {
        (Ok(Valid { verdict, precondition, flags, assumptions, .. }), false) => {
            let mut text = format!("{}\n{verdict}\n", terminal::verdict("VALID"));
            let mut ending = "Every run ends if at the start";
            if one_loop(assumptions).is_some() {
                text += "This verdict is about one loop, and not about the whole program.\n";
                ending = "The loop ends if";
            }
            text.extend(precondition.iter().map(|text| format!("{ending}: {text}\n")));
            text.extend(flags.iter().map(|flags| format!("Read with: {flags}\n")));
            text + &assumptions::text(assumptions, "")
        }
        (Ok(Valid { verdict, precondition, flags, assumptions, .. }), true) => {
            let mut object = json!({ "verdict": "VALID", "proves": verdict });
            if let Some(text) = one_loop(assumptions) {
                (object["scope"], object["loop"]) = (json!("loop"), json!(text));
            }
            precondition.iter().for_each(|text| object["precondition"] = json!(text));
            flags.iter().for_each(|flags| object["flags"] = json!(flags));
            if flags.is_some() || !assumptions.is_empty() {
                object["assumptions"] = json!(assumptions);
            }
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
