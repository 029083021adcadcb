//! The command line: `arguments`, a module for each command, and the `watchdog` that keeps limits.

mod arguments;
mod check;
mod files;
mod logger;
mod prove;
mod solve;
mod watchdog;

use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};

/// Wrong usage or input, as it is shown on standard error.
struct Failure(String);

pub fn run() -> ExitCode {
    let started = std::time::Instant::now();
    let arguments = Arguments::parse();
    logger::install(arguments.verbose, started);
    let status = match arguments.command {
        Command::Prove(prove) => prove::run(prove, started),
        Command::Check(check) => check::run(check, started),
        Command::Solve(solve) => solve::run(solve, started),
    };
    status.unwrap_or_else(|Failure(message)| {
        files::complain(&message);
        ExitCode::from(2)
    })
}
