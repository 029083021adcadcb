//! The fate of a loop in a few words of the source's own names.

mod ending;
mod endless;
mod names;
mod open;

use itertools::Itertools;

use crate::c::isolate::{CONDITION, ONE_LOOP};
use crate::program::{Assumption, Program};
use crate::prove::Outcome;
use crate::scan::{Fate, Judgement};

impl Judgement {
    /// The verdict and its reason on one line, such as "ends: `n - i` falls". The wording is for
    /// people, and may change.
    pub fn describe(&self) -> String {
        match &self.fate {
            Fate::Ends(proved) => format!("ends: {}", ending::reason(proved)),
            Fate::EndsIf(proved) => format!("ends if {}", ending::condition(proved)),
            Fate::Endless(proved, _) => endless::describe(proved),
            Fate::Open(hindrance, stop) => format!("open: {}", open::reason(hindrance, *stop)),
        }
    }

    /// When the loop ends, for CONDITIONAL and sometimes for NO.
    pub fn condition(&self) -> Option<String> {
        match &self.fate {
            Fate::EndsIf(proved) => Some(ending::condition(proved)),
            Fate::Endless(_, proved) => proved.as_deref().map(ending::condition),
            _ => None,
        }
    }

    /// For a NO that is by design, the function that the loop waits for, or the volatile object.
    pub fn waits_for(&self) -> Option<String> {
        let Fate::Endless(proved, _) = &self.fate else { return None };
        endless::awaited(proved)
    }

    /// What the verdict and its condition rest on, beyond the end of the loops and calls inside.
    pub fn assumptions(&self) -> Vec<Assumption> {
        let listed = |(program, outcome): (&Program, &Outcome)| {
            let mut all = outcome.assumptions(program);
            all.retain(|own| ![ONE_LOOP, CONDITION].contains(&own.kind));
            all
        };
        let mut all = self.proof().map(listed).unwrap_or_default();
        if let Fate::Endless(_, Some(condition)) = &self.fate {
            let further = listed((&condition.program, &condition.outcome));
            let further = further.into_iter().filter(|own| !all.contains(own)).collect_vec();
            all.extend(
                further.into_iter().map(|own| {
                    Assumption::new(own.kind, format!("for its condition, {}", own.text))
                }),
            );
        }
        all
    }
}
