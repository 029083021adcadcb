//! How a C file is read. A certificate records this.

use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::paths::{folder_of, relative_path, shell_word};
use super::scanned::Scanned;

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

/// What a compiler's flags would say about a C file, and where its runs start. It is displayed as
/// the flags of the `synth` command.
///
/// ```
/// use synth::{COptions, Options, Program, Verdict};
///
/// let source = "void count(int n) { for (int i = 0; i < n; i += STEP); }";
/// let program = Program::read_c(source, &COptions::new().define("STEP=1"))?;
/// let outcome = synth::prove(&program, &Options::new());
/// assert_eq!(outcome.verdict(), Verdict::Yes);
/// for assumption in outcome.assumptions(&program) {
///     println!("{}: {}", assumption.kind, assumption.text);
/// }
/// # Ok::<(), synth::Diagnostic>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct COptions {
    /// The file that the content came from. `#include "..."` looks beside it.
    #[serde(skip)]
    pub(crate) path: Option<PathBuf>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) include: Vec<PathBuf>,
    /// Relative folders start at the file's, as in a certificate, and not at the current one.
    #[serde(skip)]
    pub(crate) anchored: bool,
    /// In the order given.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) macros: Vec<MacroFlag>,
    pub(crate) data_model: DataModel,
    pub(crate) signed_overflow: SignedOverflow,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) function: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) loose_aliasing: bool,
    /// The program is one loop of a code base, of which this file is a part.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) scanned: Option<Box<Scanned<COptions>>>,
}

impl COptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the file that the content came from. `#include "..."` looks beside it.
    pub fn path(self, file: impl Into<PathBuf>) -> Self {
        COptions { path: Some(file.into()), ..self }
    }

    /// The file that [`path`](Self::path) has named.
    pub fn file(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Looks for headers in this folder, after those given before: `-I`.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.include.push(folder.into());
        self
    }

    /// Defines a macro by `NAME`, `NAME=VALUE` or `NAME(PARAMETERS)=VALUE`: `-D`.
    pub fn define(mut self, definition: impl Into<String>) -> Self {
        self.macros.push(MacroFlag::Define(definition.into()));
        self
    }

    /// Removes a macro that is built in, or was defined before: `-U`.
    pub fn undefine(mut self, name: impl Into<String>) -> Self {
        self.macros.push(MacroFlag::Undefine(name.into()));
        self
    }

    /// Sets the sizes of types.
    pub fn data_model(self, data_model: DataModel) -> Self {
        COptions { data_model, ..self }
    }

    /// Sets what signed arithmetic does.
    pub fn signed_overflow(self, signed_overflow: SignedOverflow) -> Self {
        COptions { signed_overflow, ..self }
    }

    /// Starts runs at this function, with any arguments, globals and memory.
    pub fn function(self, name: impl Into<String>) -> Self {
        COptions { function: Some(name.into()), ..self }
    }

    /// Whether a scan may assume that a store to one member or type changes no other, as it does by
    /// default. `false` is gcc's `-fno-strict-aliasing`.
    pub fn strict_aliasing(self, strict: bool) -> Self {
        COptions { loose_aliasing: !strict, ..self }
    }

    /// With each path that the flags name changed, but for that of the file.
    pub(crate) fn with_paths(&self, change: impl Fn(&Path) -> PathBuf) -> COptions {
        COptions { include: self.include.iter().map(|own| change(own)).collect(), ..self.clone() }
    }

    /// With relative folders from the current one, as the preprocessor takes them.
    pub(crate) fn resolved(&self) -> COptions {
        let base = self.path.as_deref().filter(|_| self.anchored).map(folder_of);
        let resolve = |folder: &Path| base.map_or_else(|| folder.into(), |base| base.join(folder));
        COptions { anchored: false, ..self.with_paths(resolve) }
    }

    /// With relative folders from the file's, so that they hold wherever a check is started.
    pub(crate) fn recorded(&self) -> COptions {
        let base = self.path.as_deref().filter(|_| !self.anchored).map(folder_of);
        let record = |folder: &Path| {
            let way = base.filter(|_| folder.is_relative()).map(|base| relative_path(base, folder));
            // JSON holds only Unicode.
            PathBuf::from(&*way.as_deref().unwrap_or(folder).to_string_lossy())
        };
        COptions { anchored: true, path: None, ..self.with_paths(record) }
    }
}

impl fmt::Display for COptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for folder in &self.resolved().include {
            write!(f, "-I {} ", shell_word(&folder.to_string_lossy()))?;
        }
        for flag in &self.macros {
            match flag {
                MacroFlag::Define(definition) => write!(f, "-D {} ", shell_word(definition))?,
                MacroFlag::Undefine(name) => write!(f, "-U {} ", shell_word(name))?,
            }
        }
        let model = format!("{:?}", self.data_model).to_uppercase();
        let overflow = format!("{:?}", self.signed_overflow).to_lowercase();
        write!(f, "--data-model {model} --signed-overflow {overflow}")?;
        self.function.iter().try_for_each(|name| write!(f, " --function {}", shell_word(name)))
    }
}
