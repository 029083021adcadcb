//! The termination competition's calling convention, for when the binary is started as `solver`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;

use super::arguments::{Competition, DEFAULT_MEMORY, Input, Limits, Outputs, Prove};
use super::c_flags::CFlags;
use super::{Failure, files, prove};

/// The runner's clock starts before the container does, and a late answer is none.
const MARGIN: Duration = Duration::from_secs(2);

pub fn is_asked_for() -> bool {
    std::env::args_os()
        .next()
        .map(PathBuf::from)
        .is_some_and(|path| path.file_stem().is_some_and(|name| name == "solver"))
}

pub fn run(started: Instant) -> Result<ExitCode, Failure> {
    let arguments = Competition::parse();
    let Some(file) = arguments.file.filter(|_| !arguments.name) else {
        return files::print("synth\n").map(|()| ExitCode::SUCCESS);
    };
    let timeout = Some(arguments.timeout - MARGIN.min(arguments.timeout / 3));
    let (input, limits) =
        (Input { file, format: None }, Limits { timeout, memory: DEFAULT_MEMORY, threads: None });
    let proved = prove::run(
        Prove {
            input,
            limits,
            json: false,
            outputs: Outputs::default(),
            stats: false,
            without: Vec::new(),
            c_flags: CFlags::default(),
        },
        prove::Question::Termination { precondition: false },
        started,
    );
    // The runner reads a first line in any case.
    proved.or_else(|failure| files::print("MAYBE\n").and(Err(failure)))
}
