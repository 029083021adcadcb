//! What users type.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgAction, Args, Parser, Subcommand, ValueEnum};

use super::c_flags::CFlags;
use super::names::{
    DeniedName, DomainCostName, FormatName, NiaStrategyName, NotationName, NraStrategyName,
    TechniqueName,
};

fn examples(lines: &[(&str, &str)]) -> String {
    let width = lines.iter().map(|line| line.0.len()).max().unwrap_or(0);
    let lines = lines.iter().map(|(command, purpose)| format!("\n  {command:width$}  # {purpose}"));
    format!("Examples:{}", lines.collect::<String>())
}

/// Proves that integer programs end, or that they do not, and checks every answer.
#[derive(Parser)]
#[command(name = "synth", version, after_help = examples(&[
    ("synth prove program.its", "does every run end?"),
    ("synth scan src", "can any loop of this C code hang?"),
    ("synth verify program.c", "do the assertions hold?"),
    ("synth invariants program.c", "what holds at each loop?"),
    ("synth solve script.smt2", "run an SMT-LIB script"),
    ("synth help prove", "the options and examples of a command"),
]))]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Report progress on standard error; repeat for more detail
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub verbose: u8,
}

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Print YES if every run ends, NO if one does not, or MAYBE, and then the proof
    #[command(after_help = examples(&[
        ("synth prove program.its", "the verdict and its proof"),
        ("synth prove program.c --html proof.html", "also as a page"),
        ("synth prove text.c -I include --function trim", "one function, on any input"),
        ("synth prove program.c --harness harness.c", "let gcc reproduce an endless run"),
        ("synth prove program.ari --obligations claims.smt2", "for another solver to confirm"),
        ("synth prove program.its --precondition", "from which states does it end?"),
    ]))]
    Prove {
        #[command(flatten)]
        common: Prove,
        /// After NO or MAYBE, also find a condition on the start under which every run ends
        #[arg(long)]
        precondition: bool,
    },
    /// Tell of each loop in C code whether it ends, ends under a condition, is endless, or is open
    ///
    /// Each loop and each recursion is judged on its own: does it end, if the loops and calls inside
    /// it do? The comment `// synth: accept REASON` on a loop's line, or just above it, accepts the loop
    /// as it is.
    #[command(after_help = examples(&[
        ("synth scan src -I include", "the findings, and a summary"),
        ("synth scan build/compile_commands.json", "with the flags of the build"),
        ("synth scan src --loop src/ring.c:19", "the whole proof about one loop"),
        ("synth scan src --html scan.html", "the sources, with each loop marked"),
        ("synth scan src --deny no --sarif scan.sarif", "as a gate in CI"),
    ]))]
    Scan(Scan),
    /// Print SAFE if no run breaks an assertion, UNSAFE if one does, or MAYBE, and then the proof
    #[command(after_help = examples(&[
        ("synth verify program.c", "the assertions of a program"),
        ("synth verify clauses.smt2 --timeout 5", "Horn clauses"),
    ]))]
    Verify(Prove),
    /// Print the invariants of each loop head
    #[command(after_help = examples(&[
        ("synth invariants program.its", "for each loop head"),
        ("synth invariants program.c --to acsl", "as annotations"),
    ]))]
    Invariants {
        #[command(flatten)]
        common: Prove,
        /// Those of every location
        #[arg(long)]
        all: bool,
        /// How to write them
        #[arg(long, value_name = "NOTATION", default_value = "text")]
        to: NotationName,
    },
    /// Print VALID if a certificate proves its verdict for the program, or else INVALID
    #[command(after_help = examples(&[
        ("synth prove program.its --certificate proof.json", "store a proof"),
        ("synth check program.its proof.json", "check it later"),
    ]))]
    Check(Check),
    /// Run an SMT-LIB script, or talk SMT-LIB on standard input
    #[command(after_help = examples(&[
        ("synth solve script.smt2 --timeout 10", "the best answer within ten seconds"),
        ("synth solve", "one command at a time"),
    ]))]
    Solve(Solve),
    /// Print a program in another format
    #[command(after_help = examples(&[
        ("synth convert program.c --to ari", "for other provers"),
        ("synth convert program.its --to dot | dot -Tsvg", "draw the graph"),
    ]))]
    Convert(Convert),
    /// Prove many programs: a row for each, and a summary
    ///
    /// The limits are for each program, and --threads says how many run at a time.
    #[command(after_help = examples(&[
        ("synth batch programs --timeout 10 --html results.html", "a table and a plot"),
        ("synth batch programs --out rows.jsonl --resume", "finish an interrupted run"),
    ]))]
    Batch(Batch),
    /// Print a script that completes commands and options in a shell
    #[command(after_help = examples(&[("source <(synth completions bash)", "for the current shell")]))]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    #[command(after_help = examples(&[("synth manual | man -l -", "read it")]))]
    Manual,
}

#[derive(Args)]
#[group(skip)]
pub struct Prove {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub limits: Limits,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub outputs: Outputs,
    /// Print what the search did on standard error
    #[arg(long)]
    pub stats: bool,
    /// Switch techniques off
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    pub without: Vec<TechniqueName>,
    #[command(flatten)]
    pub c_flags: CFlags,
}

#[derive(Args, Clone, Default)]
pub struct Outputs {
    /// Write the certificate of any verdict but MAYBE to this file
    #[arg(long, value_name = "OUT")]
    pub certificate: Option<PathBuf>,
    /// Write a page with the source, the graph and the proof to this file
    #[arg(long, value_name = "OUT")]
    pub html: Option<PathBuf>,
    /// Write each claim of the proof to this file, as an SMT-LIB query that must be unsat
    #[arg(long, value_name = "OUT")]
    pub obligations: Option<PathBuf>,
    /// After NO or UNSAFE about C, write code to this file that makes the compiled program take the run
    #[arg(long, value_name = "OUT.c")]
    pub harness: Option<PathBuf>,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub input: Input,
    /// A file written by `synth prove --certificate`
    pub certificate: PathBuf,
    /// Write each claim of a valid proof to this file, as an SMT-LIB query that must be unsat
    #[arg(long, value_name = "OUT")]
    pub obligations: Option<PathBuf>,
    #[command(flatten)]
    pub limits: Limits,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Solve {
    /// The script [default: standard input, one command at a time]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub limits: Limits,
    /// How products of integers are handled
    #[arg(long, value_name = "NAME", default_value = "auto")]
    pub nia_strategy: NiaStrategyName,
    /// How products of reals are handled
    #[arg(long, value_name = "NAME", default_value = "auto")]
    pub nra_strategy: NraStrategyName,
    /// What leaving a domain costs in the strategies that split into cases
    #[arg(long, value_name = "NAME", default_value = "cases")]
    pub domain_cost: DomainCostName,
    /// Print what the search did on standard error
    #[arg(long)]
    pub stats: bool,
}

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    pub input: Input,
    /// The format to print
    #[arg(long, value_name = "FORMAT")]
    pub to: Target,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub c_flags: CFlags,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Target {
    Its,
    Ari,
    Dot,
}

#[derive(Args)]
pub struct Batch {
    /// Programs, and folders to search for them
    #[arg(required = true)]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub limits: Limits,
    /// Append a JSON line for each program to this file
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Write a page with a sortable table and a plot to this file
    #[arg(long, value_name = "OUT")]
    pub html: Option<PathBuf>,
    /// Skip the programs that are in that file already
    #[arg(long, requires = "out")]
    pub resume: bool,
    /// Take only part K of N, counted from 1
    #[arg(long, value_name = "K/N", value_parser = shard)]
    pub shard: Option<(usize, usize)>,
    /// Print one JSON object with the summary and the rows
    #[arg(long)]
    pub json: bool,
    /// The programs' format [default: told from each one's content]
    #[arg(long)]
    pub format: Option<FormatName>,
    /// Switch techniques off
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    pub without: Vec<TechniqueName>,
    #[command(flatten)]
    pub c_flags: CFlags,
}

#[derive(Args, Clone)]
#[command(
    mut_arg("timeout", |flag| flag.help("Wall-clock time for each loop [default: 10]")),
    mut_arg("memory", |flag| flag.help("Give up a loop when this much memory is in use")),
    mut_arg("threads", |flag| flag.help("How many loops are judged at a time [default: the cores available]")),
    mut_arg("function", |flag| flag.help("Judge only the loops of this function")),
)]
pub struct Scan {
    /// C files, folders to search for them, or a compile_commands.json
    #[arg(required = true)]
    pub paths: Vec<PathBuf>,
    /// Also list the loops that end, and those that a comment accepts
    #[arg(long)]
    pub all: bool,
    /// Print a JSON line for each loop, and for each file that cannot be read
    #[arg(long)]
    pub json: bool,
    /// Write the findings to this file as SARIF 2.1.0
    #[arg(long, value_name = "OUT")]
    pub sarif: Option<PathBuf>,
    /// Write a page with the findings and the sources to this file; with --loop, that of the proof
    #[arg(long, value_name = "OUT")]
    pub html: Option<PathBuf>,
    /// Exit with 1 if a loop has one of these verdicts, and no comment accepts it
    #[arg(long, value_name = "VERDICT,...", value_delimiter = ',', ignore_case = true)]
    pub deny: Vec<DeniedName>,
    #[command(flatten)]
    pub limits: Limits,
    /// Append a JSON line for each loop to this file
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Take the rows that are in that file already, and judge only the other loops
    #[arg(long, requires = "out")]
    pub resume: bool,
    /// Judge only part K of N of the loops, counted from 1
    #[arg(long, value_name = "K/N", value_parser = shard)]
    pub shard: Option<(usize, usize)>,
    /// Judge only the loop at this place, and print the whole proof
    #[arg(long = "loop", value_name = "FILE:LINE[:COLUMN]", value_parser = place)]
    #[arg(conflicts_with_all = ["sarif", "out", "shard"], help_heading = ONE_LOOP)]
    pub place: Option<Place>,
    /// Write the certificate of any verdict but MAYBE to this file
    #[arg(long, value_name = "OUT", requires = "place", help_heading = ONE_LOOP)]
    pub certificate: Option<PathBuf>,
    /// Write each claim of the proof to this file, as an SMT-LIB query that must be unsat
    #[arg(long, value_name = "OUT", requires = "place", help_heading = ONE_LOOP)]
    pub obligations: Option<PathBuf>,
    /// For an endless loop, write code to this file that makes the compiled program take the run
    #[arg(long, value_name = "OUT.c", requires = "place", help_heading = ONE_LOOP)]
    pub harness: Option<PathBuf>,
    #[command(flatten)]
    pub c_flags: CFlags,
    /// A store may change an object of any type, as with gcc's -fno-strict-aliasing
    #[arg(long, help_heading = "Options for C")]
    pub no_strict_aliasing: bool,
}

const ONE_LOOP: &str = "Options for one loop";
const LOOP_TIMEOUT: Duration = Duration::from_secs(10);

impl Scan {
    pub fn timeout(&self) -> Duration {
        self.limits.timeout.unwrap_or(LOOP_TIMEOUT)
    }
}

/// Where a loop is.
#[derive(Clone)]
pub struct Place {
    pub file: PathBuf,
    pub line: u32,
    pub column: Option<u32>,
    /// Among the loops that a macro makes there, from 1.
    pub ordinal: Option<u32>,
}

fn place(text: &str) -> Result<Place, String> {
    // A place that is copied from a row may have its colon.
    let (mut file, mut numbers) = (text.trim_end_matches(':'), Vec::new());
    while let Some((rest, last)) = file.rsplit_once(':').filter(|_| numbers.len() < 3)
        && let Ok(number) = last.parse()
    {
        numbers.push(number);
        file = rest;
    }
    let line =
        numbers.pop().ok_or("expected FILE:LINE or FILE:LINE:COLUMN, such as src/ring.c:19")?;
    Ok(Place { file: file.into(), line, column: numbers.pop(), ordinal: numbers.pop() })
}

/// Proves termination as the termination competition asks for it.
#[derive(Parser)]
#[command(name = "solver", version)]
pub struct Competition {
    /// Print the tool's name
    #[arg(long)]
    pub name: bool,
    /// The wall-clock limit, inside which the answer comes
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub timeout: Duration,
    /// Ignored: the format is told from the file
    #[arg(long)]
    pub category: Option<String>,
    /// The program
    #[arg(required_unless_present = "name")]
    pub file: Option<PathBuf>,
}

fn shard(text: &str) -> Result<(usize, usize), String> {
    let parts =
        text.split_once('/').and_then(|(part, parts)| part.parse().ok().zip(parts.parse().ok()));
    parts
        .filter(|&(part, parts)| (1..=parts).contains(&part))
        .ok_or_else(|| "expected K/N with K from 1 to N, such as 2/8".to_owned())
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
    /// Wall-clock time for the whole command [default: 60 for a program, none for `solve`]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop when this much memory is in use
    #[arg(long, value_name = "MB", default_value_t = DEFAULT_MEMORY)]
    pub memory: NonZeroUsize,
    /// With 1, the same input gives the same output [default: the cores available]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
}

pub const DEFAULT_MEMORY: NonZeroUsize = NonZeroUsize::new(4096).expect("it is not zero");
const PROGRAM_TIMEOUT: Duration = Duration::from_secs(60);

impl Limits {
    /// With the timeout that programs have by default.
    pub fn for_program(self) -> Limits {
        Limits { timeout: self.timeout.or(Some(PROGRAM_TIMEOUT)), ..self }
    }

    pub fn threads(self) -> usize {
        self.threads
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get)
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds: &f64| *seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, such as 10 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
