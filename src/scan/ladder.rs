//! Which programs of a loop are tried, and in which order: the cheap ones first, and of those the
//! ones that assume the least.

use std::hash::BuildHasher;
use std::time::Duration;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::entry::from_entry;
use super::judge::{Fate, Proved};
use crate::budget::{Budget, Stop};
use crate::c::base::{Base, Cycle, Shape};
use crate::c::isolate::{Hindrance, Isolated, hindrance, isolate};
use crate::certificate::Verdict;
use crate::program::{Abstraction, Lead, View};
use crate::prove::{Options, one_loop};

/// The work of one plain attempt under this timeout. It grows with a longer one.
const WORK: u64 = 1_000_000;
const USUAL_TIMEOUT: Duration = Duration::from_secs(10);
/// A loop's exits are tried one at a time up to this number.
const MAX_EXITS: usize = 4;
/// A condition names this many places in memory at most.
const MAX_STEADY: usize = 3;

/// Programs of a loop that differ only in the exit that they keep.
struct Rung {
    abstraction: Abstraction,
    /// Each exit is tried alone before all together.
    by_exits: bool,
    rounds: u32,
    /// In multiples of the plain work.
    work: u64,
}

const fn rung(
    lead: Lead,
    depth: u8,
    bounds: [bool; 2],
    by_exits: bool,
    rounds: u32,
    work: u64,
) -> Rung {
    let [type_bounds, access_bounds] = bounds;
    let abstraction = Abstraction {
        lead,
        depth,
        exit: None,
        type_bounds,
        access_bounds,
        finite_input: false,
        steady_memory: false,
    };
    Rung { abstraction, by_exits, rounds, work }
}

const RUNGS: [Rung; 7] = [
    rung(Lead::Nothing, 0, [false, false], true, 1, 1),
    rung(Lead::Nothing, 2, [false, false], false, 1, 1),
    rung(Lead::Nothing, 2, [true, false], true, 1, 1),
    rung(Lead::Nothing, 2, [false, true], true, 1, 1),
    rung(Lead::Function, 2, [true, false], true, 2, 2),
    rung(Lead::Function, 3, [true, true], false, 2, 4),
    rung(Lead::Callers, 3, [true, true], false, 2, 4),
];
/// For the conditions that are no formulas.
const HOPEFUL: Rung = rung(Lead::Function, 2, [true, true], true, 2, 2);
const ENTRY_WORK: u64 = 6;
const PRECONDITION_WORK: u64 = 6;

pub(super) struct Ladder<'a> {
    base: &'a Base,
    cycle: Cycle,
    options: &'a Options,
    budget: Budget,
    work: u64,
    reads_input: bool,
    /// By a hash of each system that has failed: with how many rounds, and how much work.
    tried: FxHashMap<u64, (u32, u64)>,
}

impl<'a> Ladder<'a> {
    pub fn new(base: &'a Base, cycle: Cycle, options: &'a Options) -> Self {
        let timeout = options.allowance.timeout.unwrap_or(USUAL_TIMEOUT);
        let multiple = (timeout.as_secs() / USUAL_TIMEOUT.as_secs()).clamp(1, 1 << 20);
        let budget = Budget::new(options.allowance.start());
        Ladder { base, cycle, options, budget, work: WORK * multiple, reads_input: false, tried: FxHashMap::default() }
    }

    pub fn climb(&mut self) -> Result<Fate, Stop> {
        if self.cycle.shape == Shape::Hidden {
            return Err(Stop::Exhausted);
        }
        let is_called = self.base.members(self.cycle).iter().all(|&own| !self.base.is_open(own));
        let mut is_list = None;
        for rung in &RUNGS {
            let is_idle = match rung.abstraction.lead {
                Lead::Nothing => false,
                Lead::Callers if !is_called => true,
                _ => *is_list.get_or_insert_with(|| self.follows_links()),
            };
            if !is_idle && let Some(proved) = self.step(rung, rung.abstraction)? {
                return Ok(Fate::Ends(proved));
            }
        }
        let finite_input = Abstraction { finite_input: true, ..HOPEFUL.abstraction };
        if self.reads_input && let Some(proved) = self.step(&HOPEFUL, finite_input)? {
            return Ok(Fate::EndsIf(proved));
        }
        match from_entry(self.base, self.cycle, self.options, ENTRY_WORK * self.work) {
            Some(own) if own.outcome.verdict() == Verdict::Yes => return Ok(Fate::Ends(own)),
            Some(own) => {
                let condition = self.condition().ok().flatten();
                return Ok(Fate::Endless(own, condition.map(Box::new)));
            }
            None => self.budget.check_limits()?,
        }
        self.condition()?.map(Fate::EndsIf).ok_or(Stop::Exhausted)
    }

    /// A list ends if it has no cycle, and no fact about its first node says that.
    fn follows_links(&self) -> bool {
        matches!(hindrance(self.base, self.cycle), Hindrance::Follows(_))
    }

    fn condition(&mut self) -> Result<Option<Proved>, Stop> {
        if self.follows_links() {
            return Ok(None);
        }
        let steady = Abstraction { steady_memory: true, ..HOPEFUL.abstraction };
        if let Some(proved) = self.step(&HOPEFUL, steady)? {
            return Ok(Some(proved));
        }
        let abstraction =
            Abstraction { lead: Lead::Initializer, depth: 2, ..Abstraction::default() };
        let Isolated { program, legend } = isolate(self.base, self.cycle, abstraction);
        let subject = (&legend.heads[..], PRECONDITION_WORK * self.work);
        let outcome = one_loop::ends_if(&program, subject, self.options, &self.budget)?;
        Ok(outcome.map(|outcome| Proved { program, outcome, legend: Some(legend) }))
    }

    fn step(&mut self, rung: &Rung, abstraction: Abstraction) -> Result<Option<Proved>, Stop> {
        let exits = if rung.by_exits { MAX_EXITS } else { 0 };
        for exit in (0..exits).map(Some).chain([None]) {
            self.budget.check_limits()?;
            let abstraction = Abstraction { exit: exit.map(|own| own as u8), ..abstraction };
            let isolated = isolate(self.base, self.cycle, abstraction);
            // Without such an exit, the program is that with all of them.
            let is_last = exit.is_none_or(|own| own >= isolated.legend.exits);
            self.reads_input |= !isolated.legend.readers.is_empty();
            let is_fit = !abstraction.steady_memory || self.is_worth_telling(&isolated);
            if is_fit && let Some(proved) = self.attempt(isolated, rung)? {
                return Ok(Some(proved));
            } else if is_last {
                break;
            }
        }
        Ok(None)
    }

    fn is_worth_telling(&self, Isolated { program, legend }: &Isolated) -> bool {
        (1..=MAX_STEADY).contains(&legend.steady.len())
            && one_loop::really_runs(program, &legend.heads, &self.budget.portion(self.work))
    }

    fn attempt(&mut self, isolated: Isolated, rung: &Rung) -> Result<Option<Proved>, Stop> {
        let (Isolated { program, legend }, effort) =
            (isolated, (rung.rounds, rung.work * self.work));
        let key = FxBuildHasher.hash_one(&program.system(View::Termination).transitions);
        if self.tried.get(&key).is_some_and(|before| *before >= effort) {
            return Ok(None);
        }
        self.tried.insert(key, effort);
        let spent = self.budget.spent();
        let tt=std::time::Instant::now();
        let outcome = one_loop::ends(&program, effort, self.options, &self.budget)?;
        if std::env::var("TRACE").is_ok() { eprintln!("T {} lead={:?} d={} r={} exit={:?} {} {} {:?} {}", self.base.name(self.cycle.routine), rung.abstraction.lead, rung.abstraction.depth, rung.rounds, program.c_options.as_ref().unwrap().scanned.as_ref().unwrap().scope, program.system(View::Termination).transitions.len(), self.budget.spent()-spent, tt.elapsed(), outcome.is_some());
          if std::env::var("TRACE").unwrap()=="2" { let s=program.system(View::Termination); for t in &s.transitions { let n=|v| s.names[0].spell(v,s.width); eprintln!("  {} -> {} when {} do {}", s.names[t.source.index()].location, s.names[t.target.index()].location, t.guard.iter().map(|c|c.spell(&n)).collect::<Vec<_>>().join(" && "), t.updates.iter().map(|u|format!("{} := {}",n(u.0),u.1.spell(&n))).collect::<Vec<_>>().join(", ")); } } } // TRACE
        log::debug!(
            "{}: {} transitions, {} work, {}",
            self.base.name(self.cycle.routine),
            program.system(View::Termination).transitions.len(),
            self.budget.spent() - spent,
            outcome.is_some(),
        );
        Ok(outcome.map(|outcome| Proved { program, outcome, legend: Some(legend) }))
    }
}
