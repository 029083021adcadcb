//! `synth scan`. The `inputs` are read into a `project`, a `pool` of threads judges its loops, and the
//! rows make a `report`. With `--loop`, the whole proof about one is shown in `detail`.

mod accept;
mod commands;
mod detail;
mod digest;
mod inputs;
mod paths;
mod pool;
mod project;
mod report;
mod row;
mod sources;

use std::collections::{BTreeMap, BTreeSet};
use std::process::ExitCode;

use super::arguments::Scan;
use super::results::Results;
use super::{Failure, files, terminal, watchdog};
use pool::Pool;
use project::Project;
use report::Report;
use row::{Answer, Line, Row};

/// The part of the items that this shard takes.
fn share<'a, T>(items: &'a [T], arguments: &Scan) -> impl Iterator<Item = &'a T> {
    let (part, parts) = arguments.shard.unwrap_or((1, 1));
    items.iter().skip(part - 1).step_by(parts)
}

/// Judges the loops that have no row yet, and stores each row as soon as it is known.
fn judge_all<'a>(project: &'a Project, pool: &Pool) -> Result<Report<'a>, Failure> {
    let (arguments, sources) = (pool.arguments, &project.sources);
    let mut results = arguments.out.as_deref().map(Results::open).transpose()?;
    let stored = results.as_mut().map(|results| results.rows::<Line>("scan")).transpose()?;
    let (mut earlier, mut reported) = (BTreeMap::new(), BTreeSet::new());
    for line in stored.filter(|_| arguments.resume).unwrap_or_default() {
        match line {
            Line::Row(row) if sources.is_current(&row) => {
                _ = earlier.insert(row.subject, row.answer)
            }
            Line::Row(_) => {}
            Line::Unread(unread) => _ = reported.insert(unread),
        }
    }
    let unread: Vec<_> = share(&project.unread, arguments).cloned().collect();
    for own in unread.iter().filter(|own| !reported.contains(own)) {
        results.iter_mut().try_for_each(|results| results.append(own))?;
    }
    let (mut rows, mut open, mut numbers) = (Vec::new(), BTreeMap::new(), Vec::new());
    for (subject, number) in share(&project.loops, arguments).cloned() {
        if let Some(answer) = earlier.remove(&subject) {
            rows.push(sources.row(subject, answer));
        } else {
            open.insert(number, subject);
            numbers.push(number);
        }
    }
    let bar = terminal::bar(numbers.len(), "judging ");
    let judged = pool.judge(&numbers, |number, judged| {
        let subject = open.remove(&number).expect("a loop is judged once");
        let row = sources
            .row(subject, judged.as_ref().map_or_else(|&stop| Answer::stopped(stop), Answer::new));
        results.iter_mut().try_for_each(|results| results.append(&row))?;
        rows.push(row);
        bar.inc(1);
        Ok(())
    });
    bar.finish_and_clear();
    rows.sort_by(|first, second| first.subject.cmp(&second.subject));
    judged.map(|()| Report { project, rows, unread, left: open.len() })
}

/// A gate must not pass a scan that was cut short.
fn status(arguments: &Scan, rows: &[Row], has_unread: bool, is_finished: bool) -> ExitCode {
    let is_denied = |row: &Row| report::is_denied(row, arguments);
    match rows.iter().any(is_denied) || !is_finished && !arguments.deny.is_empty() {
        _ if has_unread => ExitCode::from(2),
        true => ExitCode::FAILURE,
        false => ExitCode::SUCCESS,
    }
}

pub fn run(arguments: &Scan) -> Result<ExitCode, Failure> {
    let signalled = watchdog::signal_flag();
    let Some(project) = Project::read(arguments)? else {
        files::complain("The scan was interrupted while the files were read.");
        return Ok(status(arguments, &[], false, false));
    };
    let pool = Pool { code: &project.code, arguments, signalled: &signalled };
    let status = if let Some(place) = &arguments.place {
        report::complain(&project.unread);
        let (rows, is_finished) = detail::show(&project, &pool, place)?;
        status(arguments, &rows, !project.unread.is_empty(), is_finished)
    } else {
        let report = judge_all(&project, &pool)?;
        report.publish(arguments)?;
        status(arguments, &report.rows, !report.unread.is_empty(), report.left == 0)
    };
    // Freeing a large code base takes a while.
    std::mem::forget(project);
    Ok(status)
}
