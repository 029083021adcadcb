//! What keeps a hostile or broken file from taking all time or memory.

use crate::c::source::{Fault, Position};

/// As in gcc. A cycle of headers ends here.
pub(super) const MAX_INCLUDE_DEPTH: usize = 200;
/// Headers that include each other twice over end here. Real units stay below 5,000.
pub(super) const MAX_INCLUSIONS: usize = 100_000;
/// SQLite as a single file has 9 MB.
pub(super) const MAX_HEADER_BYTES: u64 = 64 << 20;
/// All files together, each as often as it is read.
pub(super) const MAX_UNIT_BYTES: usize = 256 << 20;
/// SQLite has about a million.
pub(super) const MAX_TOKENS: usize = 16_000_000;
/// More would bury the first.
pub(super) const MAX_WARNINGS: usize = 100;
/// The steps for one use of a macro, with all that it leads to. They bound its memory too.
const MAX_STEPS_OF_USE: usize = 8_000_000;
/// A second or two.
const MAX_STEPS: usize = 100_000_000;

/// Counts the work of replacing macros: a step is a token that is copied, or a byte of a new one.
#[derive(Default)]
pub(super) struct Steps {
    total: usize,
    before_use: usize,
    /// The outermost use of a macro.
    position: Position,
}

impl Steps {
    pub fn start_use(&mut self, position: Position) {
        (self.before_use, self.position) = (self.total, position);
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.total += steps;
        let message = if self.total - self.before_use > MAX_STEPS_OF_USE {
            format!("this macro takes more than {MAX_STEPS_OF_USE} steps to expand")
        } else if self.total > MAX_STEPS {
            format!("the macros up to here take more than {MAX_STEPS} steps to expand")
        } else {
            return Ok(());
        };
        Err(Fault::new(self.position, message))
    }
}
