//! `synth solve`.

use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use synth::Cancel;
use synth::smtlib::Session;
use synth::solver::Options;

use super::arguments::Solve;
use super::{Failure, files, watchdog};

fn converse(arguments: &Solve, started: Instant, cancel: &Cancel) -> Result<ExitCode, Failure> {
    let script = arguments
        .file
        .as_deref()
        .filter(|&file| file != Path::new("-"))
        .map(files::read)
        .transpose()?;
    let limits = arguments.limits;
    let options =
        Options::new().memory(limits.memory.get()).threads(limits.threads()).cancel(cancel);
    let options = options
        .nia_strategy(arguments.nia_strategy.into())
        .nra_strategy(arguments.nra_strategy.into())
        .domain_cost(arguments.domain_cost.into());
    let for_clauses =
        synth::Options::new().memory(limits.memory.get()).threads(limits.threads()).cancel(cancel);
    let session = Session::new(match limits.timeout {
        Some(timeout) => options.timeout(timeout.saturating_sub(started.elapsed())),
        None => options,
    });
    let mut session = session.with_horn_clauses(for_clauses);
    let written = match script {
        Some(script) => session.run(script, &mut io::stdout()),
        None => session.interact(&mut io::stdin().lock(), &mut io::stdout()),
    };
    let written = written.and_then(|()| session.finish(&mut io::stdout()));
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
