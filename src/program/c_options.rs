//! How a C file is read. A certificate records this.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// The sizes of C's types, as gcc has them on x86.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
#[non_exhaustive]
pub enum DataModel {
    /// `long` and pointers have 64 bits.
    #[default]
    Lp64,
    /// `int`, `long` and pointers have 32 bits.
    Ilp32,
}

/// What signed arithmetic does when its result does not fit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SignedOverflow {
    /// `int` and wider signed types are mathematical integers.
    #[default]
    Unbounded,
    /// It wraps, as with gcc's `-fwrapv`.
    Wrap,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum MacroFlag {
    /// `NAME`, `NAME=VALUE` or `NAME(PARAMETERS)=VALUE`.
    Define(String),
    Undefine(String),
}

/// What a compiler's flags would say about a C file, and where its runs start.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct COptions {
    /// The file that the content came from. `#include "..."` looks beside it.
    #[serde(skip)]
    pub(crate) path: Option<PathBuf>,
    pub(crate) include: Vec<PathBuf>,
    /// In the order given.
    pub(crate) macros: Vec<MacroFlag>,
    pub(crate) data_model: DataModel,
    pub(crate) signed_overflow: SignedOverflow,
    pub(crate) function: Option<String>,
}
