//! The report as SARIF 2.1.0, in the form that GitHub's code scanning takes.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde_json::{Value, json};

use super::uri::Root;
use super::{Report, summary};
use crate::cli::scan::digest::digest;
use crate::cli::scan::row::{Class, Row, Unread};

/// GitHub refuses a run with more.
const MAX_RESULTS: usize = 25_000;
const ADVICE: &str = "`synth scan PATH --loop FILE:LINE` shows the loop in full. If it is meant to \
    be so, put the comment `// synth: accept REASON` on its line or just above it.";

struct Rule {
    class: Class,
    id: &'static str,
    name: &'static str,
    level: &'static str,
    short: &'static str,
    full: &'static str,
}

const RULES: [Rule; 5] = [
    Rule {
        class: Class::Endless,
        id: "endless-loop",
        name: "EndlessLoop",
        level: "error",
        short: "A loop is endless for some inputs",
        full: "There is a run that never leaves this loop or recursion. Its proof has passed the checker.",
    },
    Rule {
        class: Class::Conditional,
        id: "conditional-loop",
        name: "ConditionalLoop",
        level: "warning",
        short: "A loop ends if a condition holds",
        full: "This loop or recursion is proved to end under a condition, which is not proved to hold.",
    },
    Rule {
        class: Class::Open,
        id: "open-loop",
        name: "OpenLoop",
        level: "note",
        short: "A loop is not proved to end",
        full: "Neither a proof that this loop or recursion ends was found, nor an endless run.",
    },
    Rule {
        class: Class::Waits,
        id: "event-loop",
        name: "EventLoop",
        level: "note",
        short: "A loop runs as long as input comes",
        full: "This loop waits for input, and is endless if the input is. That is usually by design.",
    },
    Rule {
        class: Class::Ends,
        id: "loop-ends",
        name: "LoopEnds",
        level: "none",
        short: "A loop ends",
        full: "This loop or recursion ends. Its proof has passed the checker.",
    },
];

fn rule(rule: &Rule) -> Value {
    let help = format!("{} {}\n\n{ADVICE}", rule.full, summary::PREMISE);
    json!({
        "id": rule.id,
        "name": rule.name,
        "shortDescription": { "text": rule.short },
        "fullDescription": { "text": rule.full },
        "help": { "text": help, "markdown": help },
        "defaultConfiguration": { "level": rule.level },
        "properties": { "tags": ["correctness", "termination"] },
    })
}

/// Braces would be placeholders, and `[a](b)` a link.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}").replace("](", "] (") })
}

fn location(root: &Root, file: &str, line: usize, column: usize) -> Value {
    let region = json!({ "startLine": line.max(1), "startColumn": column.max(1) });
    json!({ "physicalLocation": { "artifactLocation": root.artifact(file), "region": region } })
}

/// For each row, a name that stays when lines move: its file, its function, the code on its line, and
/// how many loops before it have the same.
fn fingerprints(report: &Report, root: &Root) -> Vec<String> {
    let (mut counts, mut all) = (BTreeMap::new(), Vec::new());
    for (file, rows) in &report.rows.iter().chunk_by(|row| &row.subject.file) {
        let lines = report.project.sources.text(file).unwrap_or_default().lines().collect_vec();
        let artifact = root.artifact(file);
        for Row { subject, .. } in rows {
            let line =
                lines.get((subject.line as usize).wrapping_sub(1)).copied().unwrap_or_default();
            let from_loop: String =
                line.chars().skip(subject.column.saturating_sub(1) as usize).collect();
            let code = ["//", "/*"]
                .iter()
                .fold(&*from_loop, |code, opening| code.split(opening).next().unwrap_or(code));
            let code: String = code.split_whitespace().collect();
            let hash = digest([artifact["uri"].as_str().unwrap_or(file), &subject.function, &code]);
            let count = counts.entry(hash.clone()).or_insert(0);
            *count += 1;
            all.push(format!("{hash}:{count}"));
        }
    }
    all
}

fn result(row: &Row, fingerprint: &str, root: &Root) -> Value {
    let Row { subject, answer, .. } = row;
    let index =
        RULES.iter().position(|rule| rule.class == row.fate()).expect("each fate has a rule");
    let what = if subject.recursion { "Recursion" } else { "Loop" };
    let mut text = format!("{what} in `{}`: {}.", subject.function, answer.reason);
    text.extend(row.further_condition().map(|condition| format!(" It ends if {condition}.")));
    if !answer.assumptions.is_empty() {
        text += &format!(
            " This assumes: {}.",
            answer.assumptions.iter().map(|own| &own.text).join("; ")
        );
    }
    let mut place = location(root, &subject.file, subject.line as usize, subject.column as usize);
    place["logicalLocations"] = json!([{ "name": subject.function, "kind": "function" }]);
    let mut result = json!({
        "ruleId": RULES[index].id,
        "ruleIndex": index,
        "kind": if row.fate() == Class::Ends { "pass" } else { "fail" },
        "level": RULES[index].level,
        "message": message(&text),
        "locations": [place],
        "partialFingerprints": { "primaryLocationLineHash": fingerprint },
        "properties": { "verdict": answer.verdict, "assumptions": answer.assumptions },
    });
    if row.accepted {
        result["suppressions"] = json!([{ "kind": "inSource", "status": "accepted" }]);
        if let Some(reason) = &row.justification {
            result["suppressions"][0]["justification"] = json!(reason);
        }
    }
    result
}

fn notification(unread: &Unread, root: &Root) -> Value {
    let place = match &unread.at {
        Some(at) => location(root, &at.file, at.line, at.column),
        None => json!({ "physicalLocation": { "artifactLocation": root.artifact(&unread.file) } }),
    };
    json!({ "level": "error", "message": message(&unread.error), "locations": [place] })
}

pub fn log(report: &Report, all: bool) -> String {
    let files = report.rows.iter().map(|row| &*row.subject.file);
    let root = Root::of(files.chain(report.unread.iter().map(|own| &*own.file)).dedup());
    let listed = report.rows.iter().zip(fingerprints(report, &root));
    let listed = listed.filter(|(row, _)| all || row.class() != Class::Ends);
    let listed = listed.sorted_by_key(|(row, _)| row.class()).collect_vec();
    let mut warnings = summary::gaps(report);
    if listed.len() > MAX_RESULTS {
        warnings.push(format!(
            "Only the gravest {MAX_RESULTS} of {} results are listed.",
            listed.len()
        ));
    }
    let warnings =
        warnings.iter().map(|text| json!({ "level": "warning", "message": message(text) }));
    let notifications = report.unread.iter().map(|own| notification(own, &root)).chain(warnings);
    let results = listed.iter().take(MAX_RESULTS).map(|(row, name)| result(row, name, &root));
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "synth",
                "semanticVersion": env!("CARGO_PKG_VERSION"),
                "informationUri": "https://docs.rs/synth-prover",
                "rules": RULES.iter().map(rule).collect::<Value>(),
            } },
            "invocations": [{
                "executionSuccessful": report.left == 0 && report.unread.is_empty(),
                "toolExecutionNotifications": notifications.collect::<Value>(),
            }],
            "originalUriBaseIds": root.bases(),
            "columnKind": "unicodeCodePoints",
            "results": results.collect::<Value>(),
        }],
    });
    format!("{log:#}\n")
}
