//! What is known of a minimum.

use super::{Extended, Settings};

/// The minimum lies from `low` to `high`, and some models reach or approach `high`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Range {
    pub low: Extended,
    pub high: Extended,
}

impl Range {
    pub fn is_closed(&self) -> bool {
        self.low >= self.high
    }

    /// Whether there is nothing more to do.
    pub fn is_narrow(&self, settings: &Settings) -> bool {
        let ends = self.low.finite().zip(self.high.finite()).zip(settings.precision.as_ref());
        self.is_closed()
            || ends.is_some_and(|((low, high), precision)| {
                high - low <= precision * &low.abs().max(high.abs())
            })
    }
}
