//! Finds the folders that `-I` would have named, among those that are scanned.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use synth::COptions;

use crate::cli::scan::paths;

/// How many folders a note names.
const NAMED: usize = 5;

#[derive(Clone)]
struct Include {
    name: PathBuf,
    quoted: bool,
}

/// All that the text seems to include, under whichever conditions. A folder too many does no harm, as
/// it is searched only for what is not found otherwise.
fn includes(text: &str) -> Vec<Include> {
    let include = |line: &str| {
        let rest =
            line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("include")?.trim_start();
        let (name, _) = rest.strip_prefix(['"', '<'])?.split_once(['"', '>'])?;
        Some(Include { name: name.into(), quoted: rest.starts_with('"') })
    };
    text.lines().filter_map(include).collect()
}

#[derive(Default)]
pub struct Headers {
    /// The files of the scanned folders.
    by_name: BTreeMap<OsString, Vec<PathBuf>>,
    includes: BTreeMap<PathBuf, Vec<Include>>,
    used: BTreeSet<PathBuf>,
}

impl Headers {
    pub fn add(&mut self, file: PathBuf) {
        self.by_name.entry(file.file_name().unwrap_or_default().to_owned()).or_default().push(file);
    }

    /// Those in which the name leads to a file, one for each such file.
    fn folders_with(&self, name: &Path) -> Vec<PathBuf> {
        let files = name.file_name().and_then(|last| self.by_name.get(last)).into_iter().flatten();
        let files = files.map(|file| paths::plain(file)).filter(|file| file.ends_with(name));
        let folder =
            |file: PathBuf| file.ancestors().nth(name.components().count()).map(paths::shown);
        files.unique_by(|file| paths::real(file)).filter_map(folder).collect()
    }

    /// With the folder of each header that is not beside its includer, and that only one folder has.
    pub fn options_for(&mut self, source: &Path) -> COptions {
        let (mut folders, mut ambiguous) = (BTreeSet::new(), Vec::new());
        let (mut unread, mut seen) = (vec![source.to_owned()], BTreeSet::new());
        while let Some(file) = unread.pop().filter(|_| !self.by_name.is_empty()) {
            let real = paths::real(&file);
            if !seen.insert(real.clone()) {
                continue;
            }
            let read = || includes(&paths::text(&file).unwrap_or_default());
            for Include { name, quoted } in self.includes.entry(real).or_insert_with(read).clone() {
                let beside = file.with_file_name(&name);
                if quoted && beside.is_file() {
                    unread.push(beside);
                    continue;
                }
                match &self.folders_with(&name)[..] {
                    [only] => {
                        unread.push(only.join(&name));
                        folders.insert((only.clone(), quoted));
                    }
                    several => ambiguous.extend(several.iter().cloned()),
                }
            }
        }
        // Such a folder would settle a name that is not ours to settle.
        if folders.iter().any(|(folder, _)| ambiguous.contains(folder)) {
            return COptions::new();
        }
        self.used.extend(folders.iter().map(|(folder, _)| folder.clone()));
        // A project's own `<stdint.h>` for some other system must not hide the real one.
        folders.into_iter().fold(COptions::new(), |options, (folder, quoted)| match quoted {
            true => options.include_for_quotes(folder),
            false => options.include_last(folder),
        })
    }

    pub fn note(&self) -> Option<String> {
        let named =
            self.used.iter().take(NAMED).map(|folder| format!("{}/", folder.display())).join(", ");
        let more = if self.used.len() > NAMED { " and more" } else { "" };
        (!self.used.is_empty()).then(|| {
            format!("headers are also looked for in {named}{more}; -I names the folders instead")
        })
    }
}
