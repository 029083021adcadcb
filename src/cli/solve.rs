//! `synth solve`.

use std::io::{self, BufRead, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use synth::smtlib::Session;
use synth::solver::Options;
use synth::{Cancel, Format, Program, Verdict};

use super::arguments::Solve;
use super::{Failure, files, watchdog};

/// Horn clauses go to the verifier: they are satisfiable exactly if their program is safe.
fn solve_horn(
    script: &[u8],
    arguments: &Solve,
    started: Instant,
    cancel: &Cancel,
) -> Result<ExitCode, Failure> {
    let program = match Program::read_as(script, Format::Horn) {
        Ok(program) => program,
        Err(error) => {
            let reason =
                format!("line {} column {}: {}", error.line(), error.column(), error.message())
                    .replace('"', "\"\"");
            return files::print(&format!("unknown\n(:reason-unknown \"{reason}\")\n"))
                .map(|()| ExitCode::SUCCESS);
        }
    };
    let limits = arguments.limits;
    let options =
        synth::Options::new().memory(limits.memory.get()).threads(limits.threads()).cancel(cancel);
    let outcome = synth::verify(
        &program,
        &limits
            .timeout
            .map(|all| all.saturating_sub(started.elapsed()))
            .into_iter()
            .fold(options, synth::Options::timeout),
    );
    let response = match outcome.verdict() {
        Verdict::Safe => format!("sat\n{}", outcome.horn_model(&program).unwrap_or_default()),
        Verdict::Unsafe => "unsat\n".to_owned(),
        _ => "unknown\n".to_owned(),
    };
    files::print(&response).map(|()| ExitCode::SUCCESS)
}

fn converse(arguments: &Solve, started: Instant, cancel: &Cancel) -> Result<ExitCode, Failure> {
    let mut script = arguments
        .file
        .as_deref()
        .filter(|&file| file != Path::new("-"))
        .map(files::read)
        .transpose()?;
    if script.is_none()
        && io::stdin().lock().fill_buf().is_ok_and(|start| Format::of(start) == Format::Horn)
    {
        script = Some(files::read(Path::new("-"))?);
    }
    if let Some(clauses) = script.as_ref().filter(|script| Format::of(script) == Format::Horn) {
        return solve_horn(clauses, arguments, started, cancel);
    }
    let limits = arguments.limits;
    let options =
        Options::new().memory(limits.memory.get()).threads(limits.threads()).cancel(cancel);
    let options = options
        .nia_strategy(arguments.nia_strategy.into())
        .nra_strategy(arguments.nra_strategy.into())
        .domain_cost(arguments.domain_cost.into());
    let mut session = Session::new(match limits.timeout {
        Some(timeout) => options.timeout(timeout.saturating_sub(started.elapsed())),
        None => options,
    });
    let written = match script {
        Some(script) => session.run(script, &mut io::stdout()),
        None => session.interact(&mut io::stdin().lock(), &mut io::stdout()),
    };
    if arguments.stats {
        files::complain(&format!(
            "(:seconds {:.3})\n{}",
            started.elapsed().as_secs_f64(),
            session.statistics()
        ));
    }
    let status = if session.errors() == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    // Freeing a large problem takes longer than the deadline allows, and the process is about to end.
    std::mem::forget(session);
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure(format!("the conversation broke off: {error}")))
        }
        _ => Ok(status),
    }
}

pub fn run(arguments: Solve, started: Instant) -> Result<ExitCode, Failure> {
    watchdog::supervise(arguments.limits, started, move |cancel| {
        converse(&arguments, started, cancel)
    })
    .unwrap_or_else(|_| {
        // The lock is kept to the end, so that nothing follows this answer.
        let mut output = io::stdout().lock();
        let _ = output.write_all(b"unknown\n").and_then(|()| output.flush());
        std::process::exit(0)
    })
}
