//! The report at a terminal.

use itertools::Itertools;

use super::{Report, is_denied, summary};
use crate::cli::arguments::Scan;
use crate::cli::scan::commands;
use crate::cli::scan::row::{Class, Row};
use crate::cli::terminal::{coloured, harmless};

/// How many assumptions of one kind a row spells out.
const SPELLED_OUT: usize = 3;

/// The row, and below it what it rests on.
pub fn row_text(row: &Row) -> String {
    let reason = harmless(&row.answer.reason);
    let words = ["ends if", "ends", "endless", "open"];
    let word = words.into_iter().find(|word| reason.starts_with(word)).unwrap_or_default();
    let mut text = format!(
        "{}: {}{} [{}]\n",
        harmless(&row.subject.place()),
        coloured(word, &row.answer.verdict.to_string()),
        &reason[word.len()..],
        harmless(&row.subject.function)
    );
    let mut remark = |line: String| text += &format!("  {}\n", harmless(&line));
    if row.accepted {
        remark(
            row.justification.as_ref().map_or("accepted".into(), |why| format!("accepted: {why}")),
        );
    }
    if let Some(condition) = row.further_condition() {
        remark(format!("it ends if {condition}"));
    }
    let assumptions = &row.answer.assumptions;
    for kind in assumptions.iter().map(|own| &own.kind).unique() {
        let all = assumptions.iter().filter(|own| own.kind == *kind).collect_vec();
        let first = all.iter().take(SPELLED_OUT).map(|own| &own.text).join("; ");
        remark(match all.len().saturating_sub(SPELLED_OUT) {
            0 => format!("assumes: {first}"),
            more => format!("assumes: {first}; and {more} more of that kind"),
        });
    }
    text
}

pub fn rows(report: &Report, all: bool) -> String {
    let mut text = String::new();
    let listed = report.by_class().filter(|row| all || row.class() <= Class::Waits);
    for (class, rows) in &listed.chunk_by(|row| row.class()) {
        text += match class {
            Class::Waits => "Endless by design, since they wait for input:\n",
            Class::Accepted => "Accepted by a comment:\n",
            _ => "",
        };
        text.extend(rows.map(row_text));
        text.push('\n');
    }
    text
}

/// The summary, and what to do next.
pub fn ending(report: &Report, arguments: &Scan) -> String {
    let mut lines = summary::lines(report, arguments);
    let denied = report.rows.iter().filter(|row| is_denied(row, arguments)).count();
    if denied > 0 {
        let denied = summary::counted(denied, "loop is", "loops are");
        lines.push(format!(
            "{denied} denied. The comment `// synth: accept REASON` above a loop accepts it."
        ));
    }
    if let Some(first) = report.by_class().next().filter(|row| row.class().is_finding()) {
        let (scan, place) = (commands::scan(arguments), commands::place(&first.subject.place()));
        lines.push(format!("For the first finding in full: {scan} {place}"));
    }
    lines.iter().map(|line| harmless(line) + "\n").collect()
}
