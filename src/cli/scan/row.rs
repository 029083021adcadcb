//! The lines of `--json` and `--out`. They are a stored format.

use std::path::Path;

use serde::{Deserialize, Serialize};
use synth::{Judgement, Loop, Stop, Unreadable, Verdict};

use super::paths;
use crate::cli::watchdog;

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Line {
    Row(Row),
    Unread(Unread),
}

/// Which loop a row is about.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Subject {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub function: String,
    /// Among the loops of one use of a macro.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub number: u32,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub recursion: bool,
}

fn is_zero(number: &u32) -> bool {
    *number == 0
}

impl Subject {
    pub fn new(found: &Loop, file: String) -> Subject {
        let Loop { line, column, number, is_recursion: recursion, .. } = *found;
        Subject { file, line, column, function: found.function.clone(), number, recursion }
    }

    pub fn place(&self) -> String {
        format!("{}:{}:{}", self.file, self.line, self.column)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Assumed {
    pub kind: String,
    pub text: String,
}

/// What the search found out about a loop.
#[derive(Serialize, Deserialize)]
pub struct Answer {
    pub verdict: Verdict,
    pub reason: String,
    #[serde(default)]
    pub assumptions: Vec<Assumed>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub condition: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waits_for: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<String>,
}

impl Answer {
    pub fn new(judgement: &Judgement) -> Answer {
        let assumed = |own: synth::Assumption| Assumed { kind: own.kind.into(), text: own.text };
        Answer {
            verdict: judgement.verdict(),
            reason: judgement.describe(),
            assumptions: judgement.assumptions().into_iter().map(assumed).collect(),
            condition: judgement.condition(),
            waits_for: judgement.waits_for(),
            stopped: judgement.stop().map(|stop| watchdog::reason(stop).to_owned()),
        }
    }

    /// For a search that had to be stopped from outside.
    pub fn stopped(stop: Stop) -> Answer {
        Answer {
            verdict: Verdict::Maybe,
            reason: format!("open: {stop}"),
            assumptions: Vec::new(),
            condition: None,
            waits_for: None,
            stopped: Some(watchdog::reason(stop).to_owned()),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Row {
    #[serde(flatten)]
    pub subject: Subject,
    #[serde(flatten)]
    pub answer: Answer,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub accepted: bool,
    /// What the comment that accepts it gives as the reason.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub justification: Option<String>,
    /// Of the file's text and flags, so that a resumed scan takes no row about another version.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub digest: Option<String>,
}

/// The kinds of rows, in the order of a report.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Class {
    Endless,
    Conditional,
    Open,
    Waits,
    Accepted,
    Ends,
}

impl Class {
    pub fn is_finding(self) -> bool {
        self <= Class::Open
    }
}

impl Row {
    /// The class that it would have without a comment.
    pub fn fate(&self) -> Class {
        match self.answer.verdict {
            Verdict::Yes => Class::Ends,
            Verdict::Conditional => Class::Conditional,
            Verdict::No if self.answer.waits_for.is_some() => Class::Waits,
            Verdict::No => Class::Endless,
            _ => Class::Open,
        }
    }

    pub fn class(&self) -> Class {
        if self.accepted { self.fate().max(Class::Accepted) } else { self.fate() }
    }

    /// The condition under which it ends, unless the reason has it.
    pub fn further_condition(&self) -> Option<&str> {
        self.answer.condition.as_deref().filter(|own| !self.answer.reason.contains(own))
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Position {
    pub file: String,
    pub line: usize,
    pub column: usize,
}

/// A file that the scan had to leave out.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Unread {
    pub file: String,
    /// The place and the cause.
    pub error: String,
    /// It may be in a header.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<Position>,
}

impl Unread {
    pub fn new(file: &Path, cause: &str) -> Unread {
        let file = paths::name(file);
        Unread { error: format!("{file}: {cause}"), file, at: None }
    }

    pub fn at(file: &Path, at: Position, cause: &str) -> Unread {
        let file = paths::name(file);
        let reader =
            if at.file == file { String::new() } else { format!(" (while reading {file})") };
        let error = format!("{}:{}:{}: {cause}{reader}", at.file, at.line, at.column);
        Unread { file, error, at: Some(at) }
    }

    pub fn of(Unreadable { file, cause, diagnostic, .. }: &Unreadable) -> Unread {
        let Some(fault) = diagnostic else { return Unread::new(file, cause) };
        let place = paths::name(fault.file().map_or(file, Path::new));
        Unread::at(
            file,
            Position { file: place, line: fault.line(), column: fault.column() },
            cause,
        )
    }
}
