//! Which loop of which code base a program stands for. A certificate records this.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Scanned<Flags> {
    /// All of the code base. Relative paths start at the innermost folder that holds every file.
    pub files: Arc<[(PathBuf, Flags)]>,
    /// The file that has the function.
    pub own: usize,
    pub function: String,
    /// Among the function's loops. `None` for the recursion that it is a part of.
    #[serde(rename = "loop")]
    pub number: Option<usize>,
    pub scope: Scope,
}

/// Which runs of the code base the program has.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Scope {
    /// Every way round the loop, with the rest of the code summed up.
    Alone(Abstraction),
    FromEntry(Start),
}

/// Where runs start, and which of them are meant.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Start {
    /// The file that has the entry.
    pub file: usize,
    pub function: String,
    pub runs: Runs,
    /// The entry's arguments and the memory at the start are not negative.
    pub natural: bool,
    /// The code base has more files, which could not be read.
    pub partial: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Runs {
    /// There is no other way to the loop.
    All,
    /// Real ones, which can go on for ever only in the loop.
    Staying,
    /// Those of them in which the input comes to an end.
    StayingWithFiniteInput,
}

/// How much of the code before a loop is followed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Lead {
    #[default]
    Nothing,
    /// The plain assignments that the loop's line starts with.
    Initializer,
    Function,
    /// Also that of the callers, where all are known.
    Callers,
}

/// What is kept of a loop and its surroundings. Any choice is sound under the assumptions it lists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Abstraction {
    pub lead: Lead,
    /// The calls that matter are expanded, to this depth.
    pub depth: u8,
    /// Only the variables are kept that the exit with this number depends on.
    pub exit: Option<u8>,
    /// A signed value in memory lies within its type.
    pub type_bounds: bool,
    /// What a test reads lies within the address space.
    pub access_bounds: bool,
    /// A condition: input is read with success only finitely often.
    pub finite_input: bool,
    /// A condition: memory changes only where the loop is seen to change it.
    pub steady_memory: bool,
}
