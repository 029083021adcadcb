//! From the lines that a C file speaks of to those that an editor shows of it. They differ after
//! `#line`, in the output of `gcc -E`, and in headers.

use std::ops::Range;
use std::sync::Arc;

use super::Transition;

/// Lines of the text that go by consecutive numbers.
#[derive(Debug)]
pub(crate) struct Passage {
    /// `None` for the file's own name.
    pub file: Option<Arc<str>>,
    pub numbers: Range<i64>,
    /// How much higher the numbers are than an editor's.
    pub shift: i64,
}

#[derive(Debug)]
pub(crate) struct ShownLines {
    /// By location, the file that the lines of its outgoing transitions are in.
    pub files: Vec<Option<Arc<str>>>,
    pub passages: Vec<Passage>,
}

impl ShownLines {
    /// Those of a transition's lines that are in the text.
    pub fn of(&self, step: &Transition) -> Vec<u32> {
        let file = &self.files[step.source.index()];
        let shown = |&line: &u32| {
            let has = |own: &&Passage| own.numbers.contains(&line.into()) && own.file == *file;
            u32::try_from(i64::from(line) - self.passages.iter().find(has)?.shift).ok()
        };
        step.lines.iter().filter_map(shown).collect()
    }
}
