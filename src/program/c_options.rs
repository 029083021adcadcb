//! How a C file is read. A certificate records this.

use std::fmt;
use std::path::{Component, Path, PathBuf};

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

/// When a folder is searched for headers, other than by `-I`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Turn {
    Quotes,
    System,
    Last,
}

/// A header that is read before the file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Forced {
    pub header: PathBuf,
    /// It is a name to look for, and no path.
    pub searched: bool,
    pub only_macros: bool,
}

/// What a compiler's flags would say about a C file, and where its runs start. It is displayed as
/// the flags of the `synth` command, or as gcc's where the command has none.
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
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) other_folders: Vec<(Turn, PathBuf)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) forced: Vec<Forced>,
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

    /// Looks in this folder for `#include "..."` only, before those of `-I`: `-iquote`.
    pub fn include_for_quotes(mut self, folder: impl Into<PathBuf>) -> Self {
        self.other_folders.push((Turn::Quotes, folder.into()));
        self
    }

    /// Looks in this folder after those of `-I`, and takes its headers for the system's: `-isystem`.
    pub fn include_as_system(mut self, folder: impl Into<PathBuf>) -> Self {
        self.other_folders.push((Turn::System, folder.into()));
        self
    }

    /// Looks in this folder after the system's: `-idirafter`.
    pub fn include_last(mut self, folder: impl Into<PathBuf>) -> Self {
        self.other_folders.push((Turn::Last, folder.into()));
        self
    }

    /// Reads a header before the file: `-include`. One that starts with `/`, `./` or `../` is a path,
    /// and any other is looked for in the folders of `#include "..."`.
    pub fn force_include(self, header: impl Into<PathBuf>) -> Self {
        self.force(header.into(), false)
    }

    /// The same before all those, and for its macros alone: `-imacros`.
    pub fn force_macros(self, header: impl Into<PathBuf>) -> Self {
        self.force(header.into(), true)
    }

    fn force(mut self, header: PathBuf, only_macros: bool) -> Self {
        let searched = matches!(header.components().next(), Some(Component::Normal(_)));
        self.forced.push(Forced { header, searched, only_macros });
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
        let mut changed = self.clone();
        let others = changed.other_folders.iter_mut().map(|(_, folder)| folder);
        let forced =
            changed.forced.iter_mut().filter(|own| !own.searched).map(|own| &mut own.header);
        changed
            .include
            .iter_mut()
            .chain(others)
            .chain(forced)
            .for_each(|path| *path = change(path));
        changed
    }

    /// The compiler's flags for headers, each with its path.
    pub(crate) fn header_flags(&self) -> impl Iterator<Item = (&'static str, &PathBuf)> {
        let others = self.other_folders.iter().map(|(turn, folder)| match turn {
            Turn::Quotes => ("-iquote", folder),
            Turn::System => ("-isystem", folder),
            Turn::Last => ("-idirafter", folder),
        });
        let forced = self.forced.iter();
        let forced =
            forced.map(|own| (if own.only_macros { "-imacros" } else { "-include" }, &own.header));
        self.include.iter().map(|folder| ("-I", folder)).chain(others).chain(forced)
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
        for (flag, path) in self.resolved().header_flags() {
            write!(f, "{flag} {} ", shell_word(&path.to_string_lossy()))?;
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
        if self.loose_aliasing {
            f.write_str(" --no-strict-aliasing")?;
        }
        self.function.iter().try_for_each(|name| write!(f, " --function {}", shell_word(name)))
    }
}
