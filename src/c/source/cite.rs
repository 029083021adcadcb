//! Places, as sentences name them.

use itertools::Itertools;

use super::{Position, Sources};

/// A longer list is cut short.
const MAX_CITED: usize = 6;

impl Sources {
    /// `line 7`, or `util.h:7`.
    pub fn cite(&self, position: Position) -> String {
        self.cite_all([position])
    }

    /// `lines 3, 7, util.h:12`.
    pub fn cite_all(&self, positions: impl IntoIterator<Item = Position>) -> String {
        let places = positions.into_iter().map(|position| self.place(position));
        let places = places.map(|place| (place.file, place.line)).sorted().dedup().collect_vec();
        let lead = match places.iter().filter(|place| place.0.is_none()).count() {
            0 => "",
            1 => "line ",
            _ => "lines ",
        };
        let spell = |&(file, line): &(Option<&str>, u32)| match file {
            Some(file) => format!("{}:{line}", file.replace(char::is_control, " ")),
            None => line.to_string(),
        };
        let more = places.len().checked_sub(MAX_CITED + 1).map(|n| format!(" and {} more", n + 1));
        format!(
            "{lead}{}{}",
            places.iter().take(MAX_CITED).map(spell).join(", "),
            more.unwrap_or_default()
        )
    }
}
