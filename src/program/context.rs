//! What a reader knows about a system beyond its transitions.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Location, ShownLines};
use crate::arith::{Constraint, Poly, Var};

/// Which of a program's transition systems is wanted. A format other than C has one for all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    /// Has every run, and every variable with a name: for invariants, and to convert.
    Whole,
    /// Has every run, as far as it bears on termination, or on the assertions.
    Termination,
    Safety,
    /// Has only real runs, and maybe not all: for NO, and for UNSAFE.
    EndlessRuns,
    FailingRuns,
}

impl View {
    pub const COUNT: usize = View::FailingRuns as usize + 1;
}

/// Something that a verdict rests on, and that was not proved.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Assumption {
    /// A fixed word for programs to test, such as `no-signed-overflow`.
    pub kind: &'static str,
    /// For people, with the places in the source: "`read_packet` returns (line 7)".
    pub text: String,
}

impl Assumption {
    pub(crate) fn new(kind: &'static str, text: impl Into<String>) -> Assumption {
        Assumption { kind, text: text.into() }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    /// Of every verdict that is proved of this system.
    pub assumptions: Vec<Assumption>,
    /// Where the reader gave up, and why: "`longjmp` (line 9) is not modelled". Each such location
    /// has an over-approximated loop and leads to the failure, so YES and SAFE must show it
    /// unreachable. No invariant can be trusted if there is one.
    pub obstacles: Vec<(Location, String)>,
    /// What was replaced by any value, which may explain a MAYBE: "floating point (line 4)".
    pub approximations: Vec<String>,
    /// The lines of the rules that run several right sides. Each side is a transition of its own.
    pub forks: Vec<u32>,
    /// Unless every line is the text's own.
    pub shown_lines: Option<Arc<ShownLines>>,
    /// In the views that have only real runs.
    pub inputs: Option<Arc<Inputs>>,
}

/// What it takes to turn a run of the system into one of the compiled program.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inputs {
    pub sources: Vec<Source>,
    /// By the number of the transition.
    pub recipes: Vec<Recipe>,
    /// Some calls are jumps here, and take up stack on a machine.
    pub may_recurse: bool,
    pub entry: Entry,
    /// Every function that the file mentions, and that neither it nor the C library defines.
    pub undefined: Vec<(Signature, Role)>,
    /// Likewise the objects, with their sizes in bytes.
    pub undefined_objects: Vec<(String, u64)>,
    /// The flags that make gcc read the file as it was read here.
    pub compiler_flags: Vec<String>,
    pub excerpt: Option<Excerpted>,
}

/// About a program that has the runs from an entry of a code base into one of its loops.
#[derive(Clone, Debug)]
pub(crate) struct Excerpted {
    /// The names of the entry's.
    pub parameters: Vec<Option<String>>,
    /// Those of them that mean the same in the text of any access.
    pub steady: Vec<String>,
    /// The entry is not the loop's own function.
    pub starts_elsewhere: bool,
    pub has_exit: bool,
    /// The other files that the runs need, each with its compiler's flags.
    pub companions: Vec<(PathBuf, Vec<String>)>,
}

/// What a run of an excerpt chooses or passes, and a compiled program knows nothing of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    /// A bound on the rounds of another loop, on the depth of calls, or on the length of the input.
    Allowance,
    /// A round of the loop starts.
    Round,
    /// It waits for this function or object.
    Waits(String),
    /// This function gives this value, since the input has ended.
    Ended(String, String),
}

/// Types are spelt in C, and every pointer is `void *`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Signature {
    pub name: String,
    pub result: String,
    pub parameters: Vec<String>,
}

/// What a function without a body is taken to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    Assume,
    Assert,
    Fail,
    /// It gives a stream, from which the harness supplies all that is read.
    Open,
}

/// In a real run, each pointer among the entry's arguments points to this many bytes of its own.
pub(crate) const ARGUMENT_BYTES: u64 = 4096;

impl Signature {
    /// Stands for the numbers that `scanf` stores, as if a function returned them one by one.
    pub fn of_scanned_numbers() -> Signature {
        Signature {
            name: "scanf".to_owned(),
            result: "long long".to_owned(),
            parameters: Vec::new(),
        }
    }
}

/// The function where runs start.
#[derive(Clone, Debug, Default)]
pub(crate) struct Entry {
    pub signature: Signature,
    pub external: bool,
    /// It takes or returns a structure or union by value.
    pub passes_aggregates: bool,
    /// It is `main`, and the globals start as C says.
    pub is_main: bool,
}

/// Where a value comes from that the program does not compute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// What a function returns, which a harness can define: one without a body, or the like of `rand`.
    Call(Signature),
    /// The entry's parameter with this number. A pointer gets fresh, zeroed memory of its own instead.
    Argument(usize),
    /// Bits of a global at the start, or of what the entry's pointer parameter points to.
    Memory {
        holder: Holder,
        first_bit: u64,
        bits: u32,
        name: Option<Arc<str>>,
    },
    /// What no harness can supply, described for people: "`x`, which has no initializer (line 3)".
    Uncontrolled(String),
    Mark(Mark),
}

impl Source {
    /// Whether it is there when the run starts.
    pub fn is_given(&self) -> bool {
        matches!(self, Source::Argument(_) | Source::Memory { .. })
    }

    /// Whether a harness can supply it.
    pub fn is_controlled(&self) -> bool {
        !matches!(self, Source::Uncontrolled(_) | Source::Memory { holder: Holder::Local(_), .. })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Holder {
    Global {
        name: String,
        external: bool,
    },
    /// A static that only its function can name.
    Local(String),
    Argument(usize),
}

/// A transition before it got its normal form: the same steps, with each input still in sight. Its
/// choices follow the state's variables.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recipe {
    pub guard: Vec<Constraint>,
    pub updates: Vec<(Var, Poly)>,
    pub choices: usize,
    /// In the order of execution: the number of the source, its value, and its type's range. Each
    /// call is listed, even if its result is not used.
    pub inputs: Vec<(usize, Poly, [i128; 2])>,
    /// The results of signed operations that are taken as mathematical integers: the value, the
    /// range of its type on a machine, and the line.
    pub signed: Vec<(Poly, [i128; 2], u32)>,
}
