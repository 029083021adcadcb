//! The files that have loops, and what they add to a row.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use synth::{Loop, Verdict};

use super::accept::accepted_lines;
use super::digest::digest;
use super::inputs::Unit;
use super::paths;
use super::row::{Answer, Assumed, Row, Subject};

struct Source {
    /// `#line` may name a file that is not there.
    text: Option<String>,
    accepted: BTreeMap<u32, String>,
    unmodelled: BTreeSet<String>,
    digest: String,
}

#[derive(Default)]
pub struct Sources {
    names: BTreeMap<PathBuf, String>,
    by_name: BTreeMap<String, Source>,
}

impl Sources {
    pub fn read(loops: &[Loop], units: &[Unit]) -> Sources {
        let mut by_path: BTreeMap<PathBuf, Vec<&Unit>> = BTreeMap::new();
        for unit in units {
            by_path.entry(paths::real(unit.file())).or_default().push(unit);
        }
        let all: Vec<&Unit> = units.iter().collect();
        let read = |path: &Path| {
            // Any file may have included a header.
            let readers = by_path.get(&paths::real(path)).unwrap_or(&all);
            let text = paths::text(path).ok();
            let flags: BTreeSet<&str> = readers.iter().map(|unit| &*unit.flags).collect();
            Source {
                accepted: text.as_deref().map(accepted_lines).unwrap_or_default(),
                unmodelled: readers.iter().flat_map(|unit| unit.unmodelled.clone()).collect(),
                digest: digest(text.as_deref().into_iter().chain(flags)),
                text,
            }
        };
        let mut sources = Sources::default();
        for Loop { file, .. } in loops {
            let name = sources.names.entry(file.clone()).or_insert_with(|| paths::name(file));
            sources.by_name.entry(name.clone()).or_insert_with(|| read(file));
        }
        sources
    }

    pub fn subject(&self, found: &Loop) -> Subject {
        Subject::new(found, self.names[&found.file].clone())
    }

    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.names.keys()
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.by_name.get(name)?.text.as_deref()
    }

    /// Whether a stored row is about the file as it is now.
    pub fn is_current(&self, row: &Row) -> bool {
        let source = self.by_name.get(&row.subject.file);
        source.is_some_and(|source| row.digest.as_ref().is_none_or(|own| *own == source.digest))
    }

    pub fn row(&self, subject: Subject, mut answer: Answer) -> Row {
        const KIND: &str = "unmodelled-flag";
        let source = &self.by_name[&subject.file];
        answer.assumptions.retain(|own| own.kind != KIND);
        let flags = source.unmodelled.iter().filter(|_| answer.verdict != Verdict::Maybe);
        answer.assumptions.extend(flags.map(|flag| Assumed {
            kind: KIND.to_owned(),
            text: format!("`{flag}`, which is not modelled, makes no difference"),
        }));
        let reason = source.accepted.get(&subject.line);
        Row {
            subject,
            answer,
            accepted: reason.is_some(),
            justification: reason.filter(|reason| !reason.is_empty()).cloned(),
            digest: Some(source.digest.clone()),
        }
    }
}
