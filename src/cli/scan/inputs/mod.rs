//! From the paths on the command line to C files with their flags.
//!
//! A `database` has commands, which are split into `words`. Their `flags` name a `standard` and a
//! `target`. For a file without a command, the folders of its `headers` are looked for.

mod database;
mod flags;
mod headers;
mod standard;
mod target;
mod words;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use synth::COptions;

use super::digest::digest;
use super::paths;
use super::row::Unread;
use crate::cli::arguments::Scan;
use crate::cli::walk;
use database::Entry;
use flags::{Compilation, is_foreign};
use headers::Headers;

const DATABASE: &str = "compile_commands.json";
/// Build tools keep the programs there with which they try the compiler.
const NOT_SOURCES: [&str; 2] = ["CMakeFiles", "meson-private"];

/// A file as it is compiled.
pub struct Unit {
    pub options: COptions,
    /// Flags that change the meaning in a way that the options cannot say.
    pub unmodelled: Vec<String>,
    /// A digest of both.
    pub flags: String,
}

impl Unit {
    pub fn file(&self) -> &Path {
        self.options.file().expect("a unit is made with a path")
    }
}

#[derive(Default)]
pub struct Inputs {
    pub units: Vec<Unit>,
    pub databases: Vec<PathBuf>,
    pub unread: Vec<Unread>,
    /// How many files are in another language.
    pub skipped: usize,
    /// What was chosen on the user's behalf.
    pub notes: Vec<String>,
}

/// What the paths have led to so far.
#[derive(Default)]
struct Search {
    inputs: Inputs,
    commanded: Vec<(PathBuf, Compilation)>,
    /// The files without a command.
    bare: Vec<PathBuf>,
    foreign: BTreeSet<PathBuf>,
    headers: Headers,
}

fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|own| own == "c")
}

impl Search {
    fn take(&mut self, Entry { file, compilation }: Entry) {
        match compilation {
            Ok(Some(compilation)) => self.commanded.push((file, compilation)),
            Ok(None) => _ = self.foreign.insert(paths::real(&file)),
            Err(cause) => self.inputs.unread.push(Unread::new(&file, &cause)),
        }
    }

    fn database(&mut self, path: &Path) {
        self.inputs.databases.push(path.to_owned());
        match database::read(path) {
            Ok(entries) => entries.into_iter().for_each(|entry| self.take(entry)),
            Err(unread) => self.inputs.unread.push(unread),
        }
    }

    fn folder(&mut self, root: &Path) {
        let (mut sources, mut databases) = (Vec::new(), Vec::new());
        for entry in walk::below(root, &NOT_SOURCES) {
            match entry {
                Ok(path) if path.ends_with(DATABASE) => databases.push(path),
                Ok(path) if is_foreign(&path) => _ = self.foreign.insert(paths::real(&path)),
                Ok(path) => {
                    sources.extend(is_source(&path).then(|| path.clone()));
                    self.headers.add(path);
                }
                // A dangling link to something else hides no source.
                Err((path, _)) if !path.is_dir() && !is_source(&path) => {}
                Err((path, error)) => {
                    self.inputs.unread.push(Unread::new(&path, &format!("cannot be read: {error}")))
                }
            }
        }
        if databases.contains(&root.join(DATABASE)) {
            databases = vec![root.join(DATABASE)];
        }
        match &databases[..] {
            [] => {}
            [only] if sources.is_empty() => self.database(only),
            [only] => self.borrow_flags(only, &mut sources),
            several => self.inputs.notes.push(format!(
                "for the flags of a build, scan one of {}",
                several.iter().map(|path| paths::name(path)).join(", ")
            )),
        }
        self.bare.extend(sources);
    }

    /// Takes those of a folder's sources that its database has commands for.
    fn borrow_flags(&mut self, database: &Path, sources: &mut Vec<PathBuf>) {
        self.inputs.databases.push(database.to_owned());
        let entries = match database::read(database) {
            Ok(entries) => entries,
            Err(unread) => {
                return self.inputs.notes.push(format!("no flags are taken from {}", unread.error));
            }
        };
        let present: BTreeSet<PathBuf> = sources.iter().map(|path| paths::real(path)).collect();
        let mut listed = BTreeSet::new();
        for entry in entries {
            let file = paths::real(&entry.file);
            if present.contains(&file) {
                listed.insert(file);
                self.take(entry);
            }
        }
        sources.retain(|path| !listed.contains(&paths::real(path)));
        let name = paths::name(database);
        self.inputs.notes.push(match (listed.len(), present.len()) {
            (some, all) if some == all => format!("the flags are taken from {name}"),
            (some, all) => format!(
                "{name} has the flags for {some} of {all} files; scan that file to leave out the others"
            ),
        });
    }

    fn finish(self, arguments: &Scan) -> Inputs {
        let Search { mut inputs, mut commanded, bare, foreign, mut headers } = self;
        let mut seen: BTreeSet<PathBuf> = commanded.iter().map(|own| paths::real(&own.0)).collect();
        // Of the names of one file, one without a link is the best.
        for file in
            bare.into_iter().sorted_by_cached_key(|file| paths::real(file) != paths::plain(file))
        {
            if seen.insert(paths::real(&file)) {
                let guesses = !arguments.c_flags.names_folders();
                let options = if guesses { headers.options_for(&file) } else { COptions::new() };
                commanded.push((file, Compilation { options, unmodelled: Vec::new() }));
            }
        }
        inputs.notes.extend(headers.note());
        inputs.skipped = foreign.difference(&seen).count();
        let mut units = BTreeMap::new();
        for (file, Compilation { options, unmodelled }) in commanded {
            let mut options = arguments.c_flags.after(options);
            if arguments.no_strict_aliasing {
                options = options.strict_aliasing(false);
            }
            let stored = serde_json::to_string(&options).unwrap_or_else(|_| options.to_string());
            let flags = digest(unmodelled.iter().chain([&stored]).map(String::as_str));
            let options = options.path(paths::shown(&file));
            units.entry((paths::real(&file), flags.clone())).or_insert(Unit {
                options,
                unmodelled,
                flags,
            });
        }
        Inputs { units: units.into_values().collect(), ..inputs }
    }
}

impl Inputs {
    /// The files come in a fixed order. One that is compiled in several ways comes once for each.
    pub fn find(arguments: &Scan) -> Inputs {
        let mut search = Search::default();
        for path in &arguments.paths {
            if path.is_dir() {
                search.folder(path);
            } else if path.extension().is_some_and(|own| own.eq_ignore_ascii_case("json")) {
                search.database(path);
            } else if is_foreign(path) && path.exists() {
                search.foreign.insert(paths::real(path));
            } else {
                search.bare.push(path.clone());
            }
        }
        search.finish(arguments)
    }
}
