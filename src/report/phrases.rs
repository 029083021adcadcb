//! Lists, as sentences have them, and other small pieces of text.

use itertools::Itertools;

/// Longer lists are cut short.
const MAX_LISTED: usize = 12;

pub(super) fn list(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<String> = items.into_iter().collect();
    match items.len().checked_sub(MAX_LISTED + 1) {
        Some(beyond) => format!("{} and {} more", items[..MAX_LISTED].join(", "), beyond + 1),
        None => items.join(", "),
    }
}

/// `line 3`, or `lines 9, 3-5` in the order of their first appearance.
pub(super) fn lines(numbers: impl IntoIterator<Item = u32>) -> String {
    let numbers: Vec<u32> = numbers.into_iter().unique().collect();
    let ranges = numbers.chunk_by(|a, b| a + 1 == *b).map(|range| match range {
        [first, _, .., last] => format!("{first}-{last}"),
        _ => range.iter().join(", "),
    });
    format!("line{} {}", if numbers.len() == 1 { "" } else { "s" }, list(ranges))
}

/// Whatever the names in it, an SMT-LIB comment stays on its line.
pub(super) fn comment(text: &str) -> String {
    format!("; {}\n", text.replace(|c: char| c.is_control() || c.is_whitespace(), " "))
}
