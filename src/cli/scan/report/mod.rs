//! The rows of a scan as `text` with a `summary`, as JSON lines, as `sarif` and as a `page`.

mod page;
mod publish;
mod sarif;
mod summary;
mod text;
mod uri;

use itertools::Itertools;

use super::project::Project;
use super::row::{Row, Unread};
use crate::cli::arguments::Scan;
use crate::cli::{files, terminal};
pub use text::row_text;

pub struct Report<'a> {
    pub project: &'a Project,
    /// By file and line.
    pub rows: Vec<Row>,
    pub unread: Vec<Unread>,
    /// The loops that a signal left without a row.
    pub left: usize,
}

pub fn is_denied(row: &Row, arguments: &Scan) -> bool {
    !row.accepted && arguments.deny.iter().any(|&name| row.answer.verdict == name.into())
}

pub fn json_line(line: &impl serde::Serialize) -> String {
    let text = serde_json::to_string(line).expect("it is plain data");
    // JSON lets DEL and the second set of control characters through, and a terminal obeys them.
    let escape = |own: char| match own.is_control() {
        true => format!("\\u{:04x}", u32::from(own)),
        false => own.to_string(),
    };
    if text.contains(char::is_control) {
        text.chars().map(escape).join("") + "\n"
    } else {
        text + "\n"
    }
}

pub fn complain(unread: &[Unread]) {
    unread.iter().for_each(|own| files::complain(&terminal::harmless(&own.error)));
}

impl Report<'_> {
    /// The gravest first.
    fn by_class(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().sorted_by_key(|row| row.class())
    }
}
