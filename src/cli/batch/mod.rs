//! `synth batch`. Each program gets a `child` process, so that nothing it does can cost another's
//! row, and each row goes to the `results` file as soon as it is known.

mod child;
mod row;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc;

use synth::Verdict;

use super::arguments::Batch;
use super::results::Results;
use super::{Failure, document, files, terminal, walk, watchdog};
use row::Row;

/// Files that lie beside programs in benchmark folders. Named on the command line, they are tried.
const NOT_PROGRAMS: [&str; 11] =
    ["md", "tsv", "csv", "json", "jsonl", "yml", "yaml", "html", "pdf", "png", "h"];

/// The programs in a fixed order, so that all shards agree on it.
fn programs(arguments: &Batch) -> Result<Vec<PathBuf>, Failure> {
    let (mut found, output) =
        (BTreeSet::new(), arguments.out.as_deref().and_then(|out| out.canonicalize().ok()));
    let is_output = |path: &Path| {
        output.as_ref().is_some_and(|out| {
            out.file_name() == path.file_name() && path.canonicalize().is_ok_and(|own| own == *out)
        })
    };
    for root in &arguments.paths {
        std::fs::symlink_metadata(root)
            .map_err(|error| Failure(format!("{}: cannot be read: {error}", root.display())))?;
        for entry in walk::below(root, &[]) {
            let other = |path: &Path| {
                path != root
                    && path
                        .extension()
                        .is_some_and(|own| NOT_PROGRAMS.iter().any(|kind| own == *kind))
            };
            found.extend(match entry {
                Ok(path) => Some(path).filter(|path| !other(path) && !is_output(path)),
                // What cannot be opened gets a row that says so.
                Err((path, _)) => Some(path),
            });
        }
    }
    Ok(found.into_iter().collect())
}

/// Proves the programs, some at a time, and hands over each row as it comes.
fn prove_all(
    programs: &[PathBuf],
    arguments: &Batch,
    stop: &AtomicBool,
    mut take: impl FnMut(Row) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (next, (sender, rows)) = (AtomicUsize::new(0), mpsc::channel());
    std::thread::scope(|scope| {
        for sender in vec![sender; arguments.limits.threads().min(programs.len())] {
            let next = &next;
            scope.spawn(move || {
                while let Some(path) = programs
                    .get(next.fetch_add(1, Ordering::Relaxed))
                    .filter(|_| !stop.load(Ordering::Relaxed))
                {
                    child::prove(path, arguments, stop)
                        .into_iter()
                        .for_each(|row| _ = sender.send(row));
                }
            });
        }
        rows.into_iter()
            .try_for_each(&mut take)
            .inspect_err(|_| stop.store(true, Ordering::Relaxed))
    })
}

fn summary(rows: &[Row], total: usize, json: bool) -> String {
    let count = |verdict: Verdict| {
        rows.iter().filter(|row| row.verdict == verdict && row.error.is_none()).count()
    };
    let ([yes, no, maybe], seconds) = (
        [Verdict::Yes, Verdict::No, Verdict::Maybe].map(count),
        rows.iter().fold(0.0, |sum, row| sum + row.seconds),
    );
    let (errors, left) = (rows.len() - yes - no - maybe, total - rows.len());
    if json {
        let counts = serde_json::json!({ "YES": yes, "NO": no, "MAYBE": maybe, "errors": errors, "left": left });
        return format!(
            "{}\n",
            serde_json::json!({ "verdict": counts, "seconds": seconds, "rows": rows })
        );
    }
    let unfinished =
        if left > 0 { format!("; interrupted with {left} left") } else { String::new() };
    format!(
        "{total} programs: {yes} YES, {no} NO, {maybe} MAYBE, {errors} failed, in {seconds:.1} s{unfinished}\n"
    )
}

fn page(rows: &[Row], total: usize) -> String {
    let data = serde_json::json!({ "summary": summary(rows, total, false), "rows": rows });
    let script = include_str!("../../../web/batch.js");
    document::document(include_str!("../../../web/batch.html"), &[script], &data)
}

pub fn run(arguments: &Batch) -> Result<ExitCode, Failure> {
    let mut open = programs(arguments)?;
    files::keep_apart(&open, &[&arguments.html])?;
    files::keep_apart(&arguments.paths, &[&arguments.out, &arguments.html])?;
    let (part, parts) = arguments.shard.unwrap_or((1, 1));
    open = open.into_iter().skip(part - 1).step_by(parts).collect();
    let mut results = arguments.out.as_deref().map(Results::open).transpose()?;
    let earlier = results
        .as_mut()
        .map(|results| results.rows::<Row>("batch"))
        .transpose()?
        .filter(|_| arguments.resume)
        .unwrap_or_default();
    let mut earlier: BTreeMap<PathBuf, Row> =
        earlier.into_iter().map(|row| (row::identity(&row.file), row)).collect();
    let (total, mut rows) = (open.len(), Vec::new());
    open.retain(|path| {
        earlier.remove(&row::identity(&path.to_string_lossy())).map(|row| rows.push(row)).is_none()
    });
    let bar = terminal::bar(open.len(), "");
    let proved = prove_all(&open, arguments, &watchdog::signal_flag(), |row| {
        results.iter_mut().try_for_each(|results| results.append(&row))?;
        if !arguments.json {
            bar.suspend(|| files::print(&format!("{row}\n")))?;
        }
        bar.inc(1);
        rows.push(row);
        Ok(())
    });
    bar.finish_and_clear();
    proved.and_then(|()| files::print(&summary(&rows, total, arguments.json)))?;
    arguments.html.iter().try_for_each(|path| files::replace(path, &page(&rows, total)))?;
    Ok(ExitCode::SUCCESS)
}
