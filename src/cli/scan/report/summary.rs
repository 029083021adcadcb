//! A scan in a few sentences.

use itertools::Itertools;

use super::Report;
use crate::cli::arguments::Scan;
use crate::cli::scan::row::Class;

pub const PREMISE: &str = "Each row supposes that the loops and calls inside it end.";

pub fn counted(count: usize, one: &str, several: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { several })
}

/// What the assumptions of a kind have in common.
fn gist(kind: &str) -> Option<&'static str> {
    Some(match kind {
        "no-signed-overflow" => "no signed integer overflows",
        "no-invalid-access" => "no access to memory is invalid",
        "same-object" => "pointers that are compared point into one object",
        "strict-aliasing" => "a store changes no object of another type or member",
        "no-data-race" => "no thread or signal handler changes what the loop tests",
        "evaluation-order" => "operands are evaluated in gcc's order",
        "returns" => "functions without a body return",
        "only-caller" => "an exported function is called only from its own file",
        "weak-definition" => "no weak definition is overridden",
        "inline-definition" => "an external function does what its inline body does",
        "unmodelled-flag" => "a compiler flag that is not modelled makes no difference",
        _ => return None,
    })
}

fn counts(report: &Report, arguments: &Scan) -> String {
    let count = |class: Class| report.rows.iter().filter(|row| row.class() == class).count();
    let parts = [
        (Class::Ends, "ends", "end"),
        (Class::Conditional, "ends under a condition", "end under a condition"),
        (Class::Endless, "is endless", "are endless"),
        (Class::Open, "is open", "are open"),
        (Class::Waits, "waits for input", "wait for input"),
        (Class::Accepted, "is accepted", "are accepted"),
    ];
    let parts = parts.into_iter().filter(|part| count(part.0) > 0);
    let parts = parts.map(|(class, one, several)| counted(count(class), one, several)).join(", ");
    let mut scope = counted(report.rows.len() + report.left, "loop", "loops");
    scope.extend(arguments.c_flags.function().map(|name| format!(" of `{name}`")));
    scope += &format!(" in {}", counted(report.project.files, "file", "files"));
    scope.extend(arguments.shard.map(|(part, parts)| format!(" (shard {part}/{parts})")));
    if parts.is_empty() { format!("{scope}.") } else { format!("{scope}: {parts}.") }
}

/// What the scan says nothing about.
pub fn gaps(report: &Report) -> Vec<String> {
    let unread = report.unread.iter().map(|own| &own.file).unique().count();
    let skipped = report.project.skipped;
    let gaps = [
        (
            report.project.files + report.project.unread.len() == 0,
            "No C file was found.".to_owned(),
        ),
        (unread > 0, format!("{} not be read.", counted(unread, "file could", "files could"))),
        (
            skipped > 0,
            format!(
                "{} skipped: C++, assembly or another language.",
                counted(skipped, "file was", "files were")
            ),
        ),
        (
            report.left > 0,
            format!(
                "The scan was interrupted with {} left.",
                counted(report.left, "loop", "loops")
            ),
        ),
    ];
    gaps.into_iter().filter_map(|(holds, line)| holds.then_some(line)).collect()
}

/// What a higher limit might decide.
fn limits(report: &Report) -> Vec<String> {
    let open = || report.rows.iter().filter(|row| row.class() == Class::Open);
    let line = |(stop, limit): (&str, &str)| {
        let count = open().filter(|row| row.answer.stopped.as_deref() == Some(stop)).count();
        (count > 0).then(|| {
            format!("{count} of the open loops met the {limit} limit; --{stop} raises it.")
        })
    };
    [("timeout", "time"), ("memory", "memory")].into_iter().filter_map(line).collect()
}

/// What the loops that end assume, by kind.
fn assumptions(report: &Report) -> Vec<String> {
    let ending = report.rows.iter().filter(|row| row.class() == Class::Ends).collect_vec();
    let kinds =
        ending.iter().flat_map(|row| row.answer.assumptions.iter().unique_by(|own| &own.kind));
    let kinds = kinds.into_group_map_by(|own| &*own.kind);
    if kinds.is_empty() {
        return Vec::new();
    }
    let commonest =
        kinds.into_iter().sorted_by_key(|(kind, all)| (std::cmp::Reverse(all.len()), *kind));
    let width = ending.len().to_string().len();
    let lines = commonest.map(|(kind, all)| {
        let example =
            if all.iter().map(|own| &own.text).all_equal() { "" } else { "for example, " };
        let text = gist(kind).map_or_else(|| format!("{example}{}", all[0].text), str::to_owned);
        format!("  {:width$} {kind}: {text}", all.len())
    });
    let assuming = ending.iter().filter(|row| !row.answer.assumptions.is_empty()).count();
    let heading =
        format!("Of the loops that end, {} on assumptions:", counted(assuming, "rests", "rest"));
    std::iter::once(heading).chain(lines).collect()
}

pub fn lines(report: &Report, arguments: &Scan) -> Vec<String> {
    let premise = (!report.rows.is_empty()).then(|| PREMISE.to_owned());
    [
        vec![counts(report, arguments)],
        limits(report),
        gaps(report),
        assumptions(report),
        Vec::from_iter(premise),
    ]
    .concat()
}
