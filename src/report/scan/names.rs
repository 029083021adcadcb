//! Names from the source, as a row lists them.

use itertools::Itertools;

/// A row names this many things at most.
pub(super) const MAX_NAMED: usize = 3;

/// Such as "`a`, `b` and 2 more", with this word before the last.
pub(super) fn quoted(names: &[String], last: &str) -> String {
    let mut parts = names.iter().take(MAX_NAMED).map(|name| format!("`{name}`")).collect_vec();
    parts.extend((names.len() > MAX_NAMED).then(|| format!("{} more", names.len() - MAX_NAMED)));
    match parts.split_last() {
        Some((end, others @ [_, ..])) => format!("{} {last} {end}", others.join(", ")),
        _ => parts.concat(),
    }
}
