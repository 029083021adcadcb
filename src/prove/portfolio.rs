//! The two searches side by side: in turns of equal work on one thread, or on a thread each.

use std::ops::ControlFlow::{self, Break, Continue};

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::component::Component;
use super::nontermination::Nontermination;
use super::proof::Proof;
use super::simplify::simplify;
use super::{Finding, Left, OpenLoop, Options, Outcome, Stats};
use crate::budget::{Budget, Cancel, Limits, Stop};
use crate::certificate::{Certificate, Goal, Invalid, State};
use crate::program::{Location, Program, System, View};

/// The work of the search for NO before anything is known, and at least after each round for YES.
const FIRST_LOOK: u64 = 20_000;
const LEAST_TURN: u64 = 1_000_000;
/// The rounds that get to show an obstacle unreachable. Most are not, and later rounds take long.
const ROUNDS_FOR_OBSTACLES: u32 = 3;

/// The work of looking for a run that stays in range on a machine, beyond what the first run took.
const IN_RANGE_WORK: u64 = 12_000_000;

/// A search that removes marks: for YES, or for SAFE. The other side looks for a run instead.
pub(super) trait Side {
    fn parts(&mut self) -> (&mut Proof, &mut Stats);

    /// Runs one more round, with more tactics and more work. Returns whether no mark is left.
    /// Round 0 neither adds nor changes a transition.
    fn advance(&mut self, budget: &Budget) -> Result<bool, Stop>;

    /// Whether more rounds can find nothing more.
    fn is_exhausted(&self) -> bool;
}

/// A proof from the first moves, or the search for NO that goes on from them.
type Opening = ControlFlow<Certificate, Nontermination>;

struct Portfolio<'a, S> {
    program: &'a Program,
    goal: Goal,
    options: &'a Options,
    limits: Limits,
    side: fn(Proof, &'a Options) -> S,
    yes: S,
    rounds: u32,
}

pub(super) fn run<'a, S: Side>(
    program: &'a Program,
    goal: Goal,
    options: &'a Options,
    side: fn(Proof, &'a Options) -> S,
) -> Outcome {
    let (limits, view) = (options.allowance.start(), goal.view(false));
    let system = program.system(view);
    let yes = side(Proof::new(system, goal.clone()), options);
    let mut portfolio = Portfolio { program, goal, options, limits, side, yes, rounds: 0 };
    let (found, (proof, stats)) = (portfolio.search(), portfolio.yes.parts());
    let open = |stop| Finding::Open(left_open(proof.state(), system, view), stop);
    Outcome::new(found.map_or_else(open, Finding::Proof), *stats)
}

fn obstacles(system: &System) -> FxHashSet<Location> {
    system.context.obstacles.iter().map(|entry| entry.0).collect()
}

fn left_open(state: &State, system: &System, view: View) -> Left {
    let (mut loops, all) = (open_loops(state), obstacles(system));
    loops.retain(|open| {
        !open.locations.iter().all(|at| Some(*at) == system.failure || all.contains(at))
    });
    let entered = state.transitions().map(|(_, step)| state.origin(step.target));
    Left { view, loops, obstacles: entered.filter(|at| all.contains(at)).unique().collect() }
}

/// Whether every mark that is left is owed to an obstacle.
fn only_obstacles_are_open(state: &State, system: &System) -> bool {
    let all = obstacles(system);
    let owed = |at: Location| all.contains(&state.origin(at));
    !all.is_empty()
        && state.marked().all(|(_, step)| {
            let at = step.source;
            let mut sources = state.incoming(at).iter().map(|&id| state[id].source);
            owed(at)
                || Some(state.origin(at)) == system.failure
                    && sources.all(|source| source == at || owed(source))
        })
}

fn open_loops(state: &State) -> Vec<OpenLoop> {
    let describe = |component: Component| {
        let mut locations: Vec<_> =
            component.locations.iter().map(|&location| state.origin(location)).collect();
        let mut lines: Vec<u32> =
            component.steps(state).iter().flat_map(|step| &step.lines).copied().collect();
        locations.sort_unstable();
        locations.dedup();
        lines.sort_unstable();
        lines.dedup();
        OpenLoop { locations, lines }
    };
    Component::open(state).into_iter().map(describe).collect()
}

impl<S: Side> Portfolio<'_, S> {
    fn search(&mut self) -> Result<Certificate, Stop> {
        let budget = Budget::new(self.limits.clone());
        simplify(self.yes.parts().0, &budget)?;
        log::info!(
            "simplified {} transitions to {}",
            self.program.system(self.goal.view(false)).transitions.len(),
            self.yes.parts().0.state().transitions().count()
        );
        let opening = match self.program.has_separate_views() {
            true => self.open_on_two_systems(&budget)?,
            false => self.open_on_one_system(&budget)?,
        };
        let certificate = match opening {
            Break(certificate) => certificate,
            Continue(no) if self.options.threads > 1 => self.race(no)?,
            Continue(no) => self.alternate(no, &budget)?,
        };
        Ok(self.in_range(&certificate, &budget).unwrap_or(certificate))
    }

    /// After NO or UNSAFE about C, the same verdict by a run that a machine takes too.
    fn in_range(&mut self, found: &Certificate, budget: &Budget) -> Option<Certificate> {
        let system =
            self.program.in_range(found.witness.as_ref().map(|_| self.goal.view(true))?)?;
        let same = Certificate { in_range: true, ..found.clone() };
        if same.check(self.program).is_ok() {
            return Some(same);
        }
        let part = budget.portion(IN_RANGE_WORK + budget.spent());
        let mut runs = Proof::new(system, self.goal.clone());
        simplify(&mut runs, &part).ok()?;
        let mut glance = Nontermination::new(runs.clone(), runs.state(), self.options);
        let certificate = match glance.search(&part.portion(FIRST_LOOK), budget) {
            Ok(settled) => settled,
            Err(_) => self.guided(runs, &part).ok()?.search(&part, budget).ok()?,
        };
        self.accept(Certificate { in_range: true, ..certificate? })
    }

    fn open_on_one_system(&mut self, budget: &Budget) -> Result<Opening, Stop> {
        let simplified = self.yes.parts().0.clone();
        if let Some(certificate) = self.glance(&simplified, budget)? {
            return Ok(Break(certificate));
        }
        if let Some(certificate) = self.round_for_yes(budget)? {
            return Ok(Break(certificate));
        }
        Ok(Continue(Nontermination::new(simplified, self.yes.parts().0.state(), self.options)))
    }

    /// Most proofs of YES need only round 0, and then the real runs are never encoded.
    fn open_on_two_systems(&mut self, budget: &Budget) -> Result<Opening, Stop> {
        if let Some(certificate) = self.round_for_yes(budget)? {
            return Ok(Break(certificate));
        }
        let mut runs = Proof::new(self.program.system(self.goal.view(true)), self.goal.clone());
        simplify(&mut runs, budget)?;
        if let Some(certificate) = self.glance(&runs, budget)? {
            return Ok(Break(certificate));
        }
        self.guided(runs, budget).map(Continue)
    }

    fn guided(&self, runs: Proof, budget: &Budget) -> Result<Nontermination, Stop> {
        // This only says where no run is to be found. It proves nothing of the program.
        let mut guide = (self.side)(runs.clone(), self.options);
        guide.advance(budget)?;
        Ok(Nontermination::new(runs, guide.parts().0.state(), self.options))
    }

    fn glance(&mut self, proof: &Proof, budget: &Budget) -> Result<Option<Certificate>, Stop> {
        let mut no = Nontermination::new(proof.clone(), proof.state(), self.options);
        Ok(self.turn_for_no(&mut no, FIRST_LOOK, budget)?.flatten())
    }

    fn accept(&mut self, certificate: Certificate) -> Option<Certificate> {
        let reject = |invalid: &Invalid| {
            log::warn!("the checker rejected a proof: {invalid}");
            self.yes.parts().1.rejected_proofs += 1;
        };
        certificate.issued_for(self.program).inspect_err(reject).ok()
    }

    fn is_stuck_at_obstacles(&mut self) -> bool {
        let system = self.program.system(self.goal.view(false));
        self.rounds >= ROUNDS_FOR_OBSTACLES
            && only_obstacles_are_open(self.yes.parts().0.state(), system)
    }

    fn round_for_yes(&mut self, budget: &Budget) -> Result<Option<Certificate>, Stop> {
        self.rounds += 1;
        budget.check_limits()?;
        if !self.yes.advance(budget)? {
            return Ok(None);
        }
        match self.yes.parts().0.certify(None, budget) {
            Ok(certificate) => self.accept(certificate).map(Some).ok_or(Stop::Exhausted),
            Err(reason) => {
                budget.check_limits()?;
                log::warn!("a proof could not be certified: {reason}");
                self.yes.parts().1.rejected_proofs += 1;
                Err(Stop::Exhausted)
            }
        }
    }

    /// `Some(None)` if the search has nothing left to try.
    fn turn_for_no(
        &mut self,
        no: &mut Nontermination,
        work: u64,
        budget: &Budget,
    ) -> Result<Option<Option<Certificate>>, Stop> {
        let found = budget.attempt(work, |part| no.search(part, budget))?;
        Ok(found.map(|found| self.accept(found?)))
    }

    fn alternate(&mut self, mut no: Nontermination, budget: &Budget) -> Result<Certificate, Stop> {
        let mut turn = LEAST_TURN;
        loop {
            let start = budget.spent();
            let no_is_exhausted = match self.turn_for_no(&mut no, turn, budget)? {
                Some(Some(certificate)) => return Ok(certificate),
                outcome => outcome.is_some(),
            };
            if no_is_exhausted && (self.yes.is_exhausted() || self.is_stuck_at_obstacles()) {
                return Err(Stop::Exhausted);
            }
            if !self.yes.is_exhausted()
                && let Some(certificate) = self.round_for_yes(budget)?
            {
                return Ok(certificate);
            }
            turn =
                (budget.spent() - start).saturating_sub(turn).max(turn.saturating_add(turn / 16));
        }
    }

    fn race(&mut self, mut no: Nontermination) -> Result<Certificate, Stop> {
        let (decided, mut limits) = (Cancel::new(), self.limits.clone());
        limits.cancels.push(decided.clone());
        std::thread::scope(|scope| {
            let other = scope.spawn(|| {
                let budget = Budget::new(limits.clone());
                let found =
                    no.search(&budget, &budget).and_then(|found| found.ok_or(Stop::Exhausted));
                found.inspect(|_| decided.cancel())
            });
            let budget = Budget::new(limits.clone());
            let mut own = Ok(None);
            while matches!(own, Ok(None))
                && !self.yes.is_exhausted()
                && !(other.is_finished() && self.is_stuck_at_obstacles())
            {
                own = self.round_for_yes(&budget);
            }
            if let Ok(Some(certificate)) = own {
                decided.cancel();
                return Ok(certificate);
            }
            match other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)) {
                Ok(certificate) => self.accept(certificate).ok_or(Stop::Exhausted),
                Err(Stop::Exhausted) => Err(own.err().unwrap_or(Stop::Exhausted)),
                Err(stop) => Err(stop),
            }
        })
    }
}
