//! The command line: `arguments`, a module for each command, and the `watchdog` that keeps limits.

mod arguments;
mod assumptions;
mod batch;
mod c_flags;
mod check;
mod competition;
mod convert;
// The library keeps these two to itself, so that they are no part of its API.
#[path = "../syntax/decode.rs"]
#[expect(dead_code)]
mod decode;
#[path = "../report/document.rs"]
mod document;
mod failure;
mod files;
mod invariants;
mod logger;
mod manual;
mod names;
mod outputs;
mod prove;
mod results;
mod scan;
mod solve;
mod terminal;
mod walk;
mod watchdog;

use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};
use failure::Failure;
use prove::Question;

pub fn run() -> ExitCode {
    let started = std::time::Instant::now();
    let status = if competition::is_asked_for() {
        competition::run(started)
    } else {
        dispatch(Arguments::parse(), started)
    };
    status.unwrap_or_else(|Failure(message)| {
        files::complain(&message);
        ExitCode::from(2)
    })
}

fn dispatch(arguments: Arguments, started: std::time::Instant) -> Result<ExitCode, Failure> {
    logger::install(arguments.verbose, started);
    match arguments.command {
        Command::Prove { common, precondition } => {
            prove::run(common, Question::Termination { precondition }, started)
        }
        Command::Verify(common) => prove::run(common, Question::Safety, started),
        Command::Invariants { common, all, to } => {
            prove::run(common, Question::Invariants { all, notation: to.into() }, started)
        }
        Command::Check(check) => check::run(check, started),
        Command::Solve(solve) => solve::run(solve, started),
        Command::Convert(convert) => convert::run(convert, started),
        Command::Batch(batch) => batch::run(&batch),
        Command::Scan(scan) => scan::run(&scan),
        Command::Completions { shell } => {
            files::print(&manual::completions(shell)).map(|()| ExitCode::SUCCESS)
        }
        Command::Manual => files::print(&manual::page()).map(|()| ExitCode::SUCCESS),
    }
}
