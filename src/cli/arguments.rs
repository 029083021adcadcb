//! What users type.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgAction, Args, Parser, Subcommand, ValueEnum};
use synth::{Format, Technique};

/// Proves that integer programs end, or that they do not, and checks every answer.
#[derive(Parser)]
#[command(name = "synth", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Report progress on standard error; repeat for more detail
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub verbose: u8,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print YES if every run ends, NO if one does not, or MAYBE, and then the proof
    Prove(Prove),
    /// Print VALID if a certificate proves its verdict for the program, or else INVALID
    Check(Check),
}

#[derive(Args)]
pub struct Prove {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub limits: Limits,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Write the certificate of a YES or NO to this file
    #[arg(long, value_name = "OUT")]
    pub certificate: Option<PathBuf>,
    /// Print what the search did on standard error
    #[arg(long)]
    pub stats: bool,
    /// Switch techniques off
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    pub without: Vec<TechniqueName>,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub input: Input,
    /// A file written by `synth prove --certificate`
    pub certificate: PathBuf,
    #[command(flatten)]
    pub limits: Limits,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args, Clone)]
pub struct Input {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// The program's format [default: told from its content]
    #[arg(long)]
    pub format: Option<FormatName>,
}

#[derive(Args, Clone, Copy)]
pub struct Limits {
    /// Wall-clock time for the whole command
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub timeout: Duration,
    /// Stop when this much memory is in use
    #[arg(long, value_name = "MB", default_value = "4096")]
    pub memory: NonZeroUsize,
    /// With 1, the same input gives the same output [default: the cores available]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds: &f64| *seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, such as 10 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FormatName {
    Its,
    Ari,
}

impl From<FormatName> for Format {
    fn from(name: FormatName) -> Format {
        match name {
            FormatName::Its => Format::Its,
            FormatName::Ari => Format::Ari,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TechniqueName {
    /// Ranking functions found together with their invariants, and conditional invariants
    Maxsmt,
    /// Invariants by abstract interpretation
    CheapInvariants,
    /// Loops taken many times in one step, on the way to an endless run
    Acceleration,
    /// Ranking functions with several phases
    Multiphase,
    /// Copies of locations that remember how they were reached
    Refinement,
}

impl From<TechniqueName> for Technique {
    fn from(name: TechniqueName) -> Technique {
        match name {
            TechniqueName::Maxsmt => Technique::MaxSmt,
            TechniqueName::CheapInvariants => Technique::CheapInvariants,
            TechniqueName::Acceleration => Technique::Acceleration,
            TechniqueName::Multiphase => Technique::Multiphase,
            TechniqueName::Refinement => Technique::Refinement,
        }
    }
}
