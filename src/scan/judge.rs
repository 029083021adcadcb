//! The fate of one loop.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::code_base::{CodeBase, Loop};
use super::fate::Fate;
use super::ladder::Ladder;
use crate::budget::Stop;
use crate::c::base::Cycle;
use crate::c::isolate::{Hindrance, hindrance};
use crate::certificate::Verdict;
use crate::program::Program;
use crate::prove::{Options, Outcome};

/// Whether a loop ends, if the loops and the calls inside it do.
#[derive(Clone, Debug)]
pub struct Judgement {
    pub(crate) fate: Fate,
}

impl Judgement {
    /// YES, CONDITIONAL, NO or MAYBE. Any but the last has passed the checker.
    pub fn verdict(&self) -> Verdict {
        match self.fate {
            Fate::Ends(_) => Verdict::Yes,
            Fate::EndsIf(_) => Verdict::Conditional,
            Fate::Endless(..) => Verdict::No,
            Fate::Open(..) => Verdict::Maybe,
        }
    }

    /// The proof, and the program that stands for the loop in it. They give the explanation, the
    /// certificate and the harness. The program's [`c_options`](Program::c_options) name the file to
    /// check the certificate against.
    pub fn proof(&self) -> Option<(&Program, &Outcome)> {
        match &self.fate {
            Fate::Ends(own) | Fate::EndsIf(own) | Fate::Endless(own, _) => {
                Some((&own.program, &own.outcome))
            }
            Fate::Open(..) => None,
        }
    }

    /// Why the search for a MAYBE ended.
    pub fn stop(&self) -> Option<Stop> {
        if let Fate::Open(_, stop) = self.fate { Some(stop) } else { None }
    }

    fn gravity(&self) -> u8 {
        match self.fate {
            Fate::Ends(_) => 0,
            Fate::EndsIf(_) => 1,
            Fate::Open(..) => 2,
            Fate::Endless(..) => 3,
        }
    }
}

impl CodeBase {
    /// Judges one of this code base's loops, on one thread. The work is limited even without a
    /// timeout, and a longer timeout allows more of it. A loop that several files are compiled with
    /// gets the gravest of their verdicts.
    pub fn judge(&self, subject: &Loop, options: &Options) -> Judgement {
        let judged = subject.instances.iter().map(|&cycle| self.judge_instance(cycle, options));
        let gravest = judged.min_by_key(|own| std::cmp::Reverse(own.gravity()));
        gravest.expect("a loop has an instance")
    }

    fn judge_instance(&self, cycle: Cycle, options: &Options) -> Judgement {
        let climb = || {
            let fate = Ladder::new(&self.base, cycle, options).climb();
            fate.unwrap_or_else(|stop| Fate::Open(hindrance(&self.base, cycle), stop))
        };
        let failed = |_| Fate::Open(Hindrance::Bug, Stop::Exhausted);
        Judgement { fate: catch_unwind(AssertUnwindSafe(climb)).unwrap_or_else(failed) }
    }
}
