//! All that is read before a loop is judged.

use std::sync::Arc;
use std::time::Instant;

use itertools::Itertools;
use synth::{COptions, CodeBase, Stop};

use super::inputs::Inputs;
use super::row::{Subject, Unread};
use super::sources::Sources;
use crate::cli::arguments::{Limits, Scan};
use crate::cli::{Failure, files, terminal, watchdog};

pub struct Project {
    pub code: Arc<CodeBase>,
    pub sources: Sources,
    /// In the order of the report, each with its number in `code`.
    pub loops: Vec<(Subject, usize)>,
    pub unread: Vec<Unread>,
    /// How many were read.
    pub files: usize,
    /// How many are in another language.
    pub skipped: usize,
}

fn read(arguments: &Scan, bar: &indicatif::ProgressBar) -> Result<Project, Failure> {
    let Inputs { units, databases, unread, skipped, notes, .. } = Inputs::find(arguments);
    for note in &notes {
        bar.suspend(|| files::complain(&format!("note: {}", terminal::harmless(note))));
    }
    let options: Vec<COptions> = units.iter().map(|unit| unit.options.clone()).collect();
    bar.set_length(options.len() as u64);
    let code = CodeBase::read(&options, arguments.limits.threads(), || bar.inc(1));
    let code = if skipped > 0 || !unread.is_empty() { code.with_unread_files() } else { code };
    let sources = Sources::read(code.loops(), &units);
    let inputs = units.iter().map(|unit| unit.file());
    let inputs = inputs.chain(databases.iter().chain(sources.files()).map(|path| &**path));
    let Scan { out, sarif, html, certificate, obligations, harness, .. } = arguments;
    files::keep_apart(
        &inputs.collect_vec(),
        &[out, sarif, html, certificate, obligations, harness],
    )?;
    let function = arguments.c_flags.function();
    let loops = code.loops().iter().map(|found| sources.subject(found)).zip(0..);
    let loops = loops.filter(|(own, _)| function.is_none_or(|name| own.function == name));
    let loops = loops.sorted().collect();
    let failed = code.unreadable().iter().map(|own| &own.file).unique().count();
    let files = units.iter().map(|unit| unit.file()).unique().count() - failed;
    let unread = unread.into_iter().chain(code.unreadable().iter().map(Unread::of));
    let unread = unread.sorted().dedup().collect();
    Ok(Project { code: Arc::new(code), sources, loops, unread, files, skipped })
}

impl Project {
    /// `None` after a signal.
    pub fn read(arguments: &Scan) -> Result<Option<Project>, Failure> {
        let bar = terminal::bar(0, "reading ");
        let limits = Limits { timeout: None, ..arguments.limits };
        let project = watchdog::supervise(limits, Instant::now(), {
            let (arguments, bar) = (arguments.clone(), bar.clone());
            move |_| read(&arguments, &bar)
        });
        bar.finish_and_clear();
        match project {
            Ok(project) => project.map(Some),
            Err(Stop::Interrupted) => Ok(None),
            Err(stop) => {
                Err(Failure(format!("the files were not read, because {stop}; raise --memory")))
            }
        }
    }
}
