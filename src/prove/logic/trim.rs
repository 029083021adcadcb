//! From a log of inferences to a refutation without those that nothing uses.

use crate::certificate::{Inference, Refutation};

/// The positions that an inference refers to.
fn references(inference: &mut Inference) -> Vec<&mut usize> {
    match inference {
        Inference::Sum(parts) => parts.iter_mut().map(|part| &mut part.0).collect(),
        Inference::Product(left, right) => vec![left, right],
        Inference::Multiple(position, _) => vec![position],
        _ => Vec::new(),
    }
}

/// Follows the checker's stack, with an entry's number in place of each constraint.
struct Replay {
    stack: Vec<usize>,
    splits: Vec<usize>,
}

impl Replay {
    fn new(hypotheses: usize) -> Replay {
        Replay { stack: (0..hypotheses).collect(), splits: Vec::new() }
    }

    fn record(&mut self, entry: usize, (inference, closes): &(Inference, bool)) {
        if *closes {
            self.stack.truncate(self.splits.pop().map_or(0, |position| position + 1));
            return;
        }
        self.splits.extend(matches!(inference, Inference::Split(_)).then_some(self.stack.len()));
        self.stack.push(entry);
    }
}

/// Also returns the hypotheses in use. Entries are numbered on from the hypotheses.
pub(super) fn trim(mut log: Vec<(Inference, bool)>, hypotheses: usize) -> (Refutation, Vec<usize>) {
    let mut replay = Replay::new(hypotheses);
    for (at, entry) in log.iter_mut().enumerate() {
        references(&mut entry.0)
            .into_iter()
            .for_each(|position| *position = replay.stack[*position]);
        replay.record(hypotheses + at, entry);
    }
    let mut needed = vec![false; hypotheses + log.len()];
    for (at, (inference, closes)) in log.iter_mut().enumerate().rev() {
        needed[hypotheses + at] |= *closes || matches!(inference, Inference::Split(_));
        if needed[hypotheses + at] {
            references(inference).into_iter().for_each(|entry| needed[*entry] = true);
        }
    }
    let (mut replay, mut kept) = (Replay::new(hypotheses), Vec::new());
    for (at, mut entry) in log.into_iter().enumerate().filter(|(at, _)| needed[hypotheses + at]) {
        references(&mut entry.0)
            .into_iter()
            .for_each(|used| *used = replay.stack.partition_point(|e| e < used));
        replay.record(hypotheses + at, &entry);
        kept.push(entry.0);
    }
    (Refutation(kept), (0..hypotheses).filter(|&position| needed[position]).collect())
}
