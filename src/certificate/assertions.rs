//! Which assertions the steps of an unfinished proof of SAFE have ruled out.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Certificate, Goal, Step};
use crate::program::{System, Transition};

/// In place of a line, for a way into the failure that is no assertion.
const OBSTACLE: u32 = u32::MAX;

/// For each transition, the line of the assertion that it breaks, if it leads into the failure.
fn labels(system: &System) -> impl Iterator<Item = Option<u32>> {
    let obstacles: BTreeSet<_> = system.context.obstacles.iter().map(|entry| entry.0).collect();
    system.transitions.iter().map(move |step| {
        let line = step.lines.last().filter(|_| !obstacles.contains(&step.source));
        (Some(step.target) == system.failure).then(|| line.copied().unwrap_or(OBSTACLE))
    })
}

/// The lines of the assertions that have a transition into the failure.
pub(crate) fn assertion_lines(system: &System) -> BTreeSet<u32> {
    labels(system).flatten().filter(|&line| line != OBSTACLE).collect()
}

impl Certificate {
    /// The lines of the assertions that no run breaks, if all steps are accepted.
    pub(crate) fn proved_assertions(&self, system: &System) -> Result<BTreeSet<u32>, String> {
        // The steps hand a transition's lines on to whatever is made of it.
        let labelled = system.transitions.iter().zip(labels(system)).map(|(step, label)| {
            Arc::new(Transition { lines: Vec::from_iter(label), ..Transition::clone(step) })
        });
        let labelled = System { transitions: labelled.collect(), ..system.clone() };
        let (mut state, mut absorbed) = (Goal::Safety.start(&labelled)?, Vec::new());
        for step in &self.steps {
            if let Step::Absorb { transition, into } = step.content {
                absorbed.push((Arc::clone(state.get(transition)?), Arc::clone(state.get(into)?)));
            }
            step.check(|step, judge| state.apply(step, judge))?;
        }
        let mut open: BTreeSet<u32> =
            state.transitions().flat_map(|(_, step)| &step.lines).copied().collect();
        for (part, whole) in absorbed.iter().rev() {
            if whole.lines.is_empty() || whole.lines.iter().any(|line| open.contains(line)) {
                open.extend(&part.lines);
            }
        }
        // Past an obstacle, a run may go anywhere.
        Ok(if open.contains(&OBSTACLE) {
            BTreeSet::new()
        } else {
            &assertion_lines(system) - &open
        })
    }
}
