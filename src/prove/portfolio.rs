//! The two searches side by side: in turns of equal work on one thread, or on a thread each.
//! For assertions, property-directed reachability is a third, and gets at least half.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::Ordering;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::component::Component;
use super::nontermination::Nontermination;
use super::procedures::Returning;
use super::proof::Proof;
use super::safety::{Assertions, Audit, Exchange, Reachability};
use super::side::Side;
use super::simplify::simplify;
use super::{Finding, Left, OpenLoop, Options, Outcome, Stats, Technique};
use crate::budget::{Budget, Cancel, Limits, Stop};
use crate::certificate::{Certificate, Goal, Invalid, State};
use crate::program::{Location, Program, System, View};

/// The work of the search for NO before anything is known, and at least after each round for YES.
const FIRST_LOOK: u64 = 20_000;
const LEAST_TURN: u64 = 1_000_000;
/// The work of property-directed reachability before the first such turn.
const FIRST_LOOK_FOR_PDR: u64 = 300_000;
/// The rounds that get to show an obstacle unreachable. Most are not, and later rounds take long.
const ROUNDS_FOR_OBSTACLES: u32 = 3;
/// The rounds that get to prove single assertions, once it is known that SAFE has no proof.
const ROUNDS_FOR_ASSERTIONS: u32 = 2;

/// The work of looking for a run that stays in range on a machine, beyond what the first run took.
const IN_RANGE_WORK: u64 = 12_000_000;

/// A proof from the first moves, or the search for NO that goes on from them.
type Opening<'a> = ControlFlow<Certificate, Returning<'a>>;

struct Portfolio<'a, 'b, S> {
    program: &'a Program,
    goal: Goal,
    options: &'a Options,
    limits: Limits,
    side: fn(Proof, &'a Options) -> S,
    yes: S,
    rounds: u32,
    exchange: &'b Exchange,
    /// If the goal is safety.
    audit: Option<Audit<'a>>,
}

pub(super) fn run<'a, S: Side>(
    program: &'a Program,
    goal: Goal,
    options: &'a Options,
    side: fn(Proof, &'a Options) -> S,
) -> Outcome {
    let (limits, view) = (options.allowance.start(), goal.view(false));
    let uses_pdr = goal == Goal::Safety && options.uses(Technique::Pdr);
    let exchange = &Exchange::default();
    let mut pdr = uses_pdr.then(|| Reachability::new(program, exchange));
    if let Some(finding) = pdr.as_mut().and_then(|pdr| head_start(program, pdr, &limits)) {
        let rejected_proofs = exchange.rejected_proofs.load(Ordering::Relaxed);
        return Outcome::new(finding, Stats { rejected_proofs, ..Stats::default() });
    }
    let system = program.system(view);
    let yes = side(Proof::new(system, goal.clone()), options);
    let audit = (goal == Goal::Safety).then(|| Audit::new(system));
    let mut portfolio =
        Portfolio { program, goal, options, limits, side, yes, rounds: 0, exchange, audit };
    let (found, (proof, stats)) = (portfolio.search(pdr), portfolio.yes.parts());
    stats.rejected_proofs += exchange.rejected_proofs.load(Ordering::Relaxed);
    let open = |stop| {
        let assertions = portfolio.audit.as_ref().map(Audit::assertions);
        Finding::Open(Left { assertions, ..left_open(proof.state(), system, view) }, stop)
    };
    Outcome::new(found.map_or_else(open, Finding::Proof), *stats)
}

/// What property-directed reachability finds on Horn clauses alone, if that ends the search.
fn head_start(program: &Program, pdr: &mut Reachability, limits: &Limits) -> Option<Finding> {
    let (clauses, work) =
        (program.clauses.as_ref()?, Some(pdr.head_start()).filter(|&work| work > 0)?);
    Some(match pdr.turn(work, &Budget::new(limits.clone())) {
        Ok(found) => Finding::Proof(found?),
        Err(stop) => {
            let assertions = Some(Assertions::all_open(clauses));
            Finding::Open(Left { is_encoded: false, assertions, ..Left::on(View::Safety) }, stop)
        }
    })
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
    let obstacles = entered.filter(|at| all.contains(at)).unique().collect();
    Left { loops, obstacles, ..Left::on(view) }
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

impl<'a, S: Side> Portfolio<'a, '_, S> {
    fn search(&mut self, pdr: Option<Reachability>) -> Result<Certificate, Stop> {
        let (budget, threads) = (Budget::new(self.limits.clone()), self.options.threads);
        let certificate = match pdr {
            Some(pdr) if threads > 1 && pdr.head_start() > 0 => self.beside(pdr, Self::open)?,
            pdr => match (self.open(&budget)?, pdr) {
                (Break(certificate), _) => certificate,
                (opening, Some(pdr)) if threads > 1 => self.beside(pdr, |_, _| Ok(opening))?,
                (Continue(no), None) if threads > 1 => self.race(no)?,
                (Continue(no), pdr) => self.alternate(no, pdr, &budget)?,
            },
        };
        Ok(self.in_range(&certificate, &budget).unwrap_or(certificate))
    }

    fn open(&mut self, budget: &Budget) -> Result<Opening<'a>, Stop> {
        simplify(self.yes.parts().0, budget)?;
        if self.audit.is_some() {
            self.exchange.simplified.get_or_init(|| self.yes.parts().0.clone());
        }
        log::info!(
            "simplified {} transitions to {}",
            self.program.system(self.goal.view(false)).transitions.len(),
            self.yes.parts().0.state().transitions().count()
        );
        match self.program.has_separate_views() {
            true => self.open_on_two_systems(budget),
            false => self.open_on_one_system(budget),
        }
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
            Err(_) => self.guided(runs, system, &part).ok()?.search(&part, budget).ok()?,
        };
        self.accept(Certificate { in_range: true, ..certificate? })
    }

    fn open_on_one_system(&mut self, budget: &Budget) -> Result<Opening<'a>, Stop> {
        let simplified = self.yes.parts().0.clone();
        if let Some(certificate) = self.glance(&simplified, budget)? {
            return Ok(Break(certificate));
        }
        if let Some(certificate) = self.round_for_yes(budget)? {
            return Ok(Break(certificate));
        }
        let no = Nontermination::new(simplified, self.yes.parts().0.state(), self.options);
        let system = self.program.system(self.goal.view(true));
        Ok(Continue(Returning::new(no, system, &self.goal, self.options)))
    }

    /// Most proofs of YES need only round 0, and then the real runs are never encoded.
    fn open_on_two_systems(&mut self, budget: &Budget) -> Result<Opening<'a>, Stop> {
        if let Some(certificate) = self.round_for_yes(budget)? {
            return Ok(Break(certificate));
        }
        let system = self.program.system(self.goal.view(true));
        let mut runs = Proof::new(system, self.goal.clone());
        simplify(&mut runs, budget)?;
        if let Some(certificate) = self.glance(&runs, budget)? {
            return Ok(Break(certificate));
        }
        self.guided(runs, system, budget).map(Continue)
    }

    fn guided(
        &self,
        runs: Proof,
        system: &'a System,
        budget: &Budget,
    ) -> Result<Returning<'a>, Stop> {
        // This only says where no run is to be found. It proves nothing of the program.
        let mut guide = (self.side)(runs.clone(), self.options);
        guide.advance(budget)?;
        let no = Nontermination::new(runs, guide.parts().0.state(), self.options);
        Ok(Returning::new(no, system, &self.goal, self.options))
    }

    fn glance(&mut self, proof: &Proof, budget: &Budget) -> Result<Option<Certificate>, Stop> {
        let mut no = Nontermination::new(proof.clone(), proof.state(), self.options);
        let found = budget.attempt(FIRST_LOOK, |part| no.search(part, budget))?;
        Ok(found.flatten().and_then(|found| self.accept(found)))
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

    fn yes_is_exhausted(&self) -> bool {
        self.yes.is_exhausted()
            || self.options.only_runs
            || self.rounds >= ROUNDS_FOR_ASSERTIONS && self.exchange.no_proof.is_cancelled()
    }

    fn round_for_yes(&mut self, budget: &Budget) -> Result<Option<Certificate>, Stop> {
        self.rounds += 1;
        budget.check_limits()?;
        if !self.yes.advance(budget)? {
            if let Some(audit) = &mut self.audit {
                audit.update(self.yes.parts().0, budget);
                self.exchange.trade(self.yes.parts().0, budget)?;
            }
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
        no: &mut Returning,
        work: u64,
        budget: &Budget,
    ) -> Result<Option<Option<Certificate>>, Stop> {
        let found = budget.attempt(work, |part| no.search(part, budget))?;
        Ok(found.map(|found| self.accept(found?)))
    }

    /// With several threads, `pdr` has one of its own, which the search for NO gets after it.
    fn alternate(
        &mut self,
        mut no: Returning,
        mut pdr: Option<Reachability>,
        budget: &Budget,
    ) -> Result<Certificate, Stop> {
        if let Some(own) = &mut pdr
            && let Some(certificate) = own.turn(FIRST_LOOK_FOR_PDR, budget)?
        {
            return Ok(certificate);
        }
        let mut turn = LEAST_TURN;
        loop {
            if self.options.threads > 1 && self.exchange.is_over.is_cancelled() {
                return self.race(no);
            }
            let no_is_exhausted = self.exchange.no_run.is_cancelled()
                || match self.turn_for_no(&mut no, turn, budget)? {
                    Some(Some(certificate)) => return Ok(certificate),
                    outcome => outcome.is_some(),
                };
            if let Some(own) = &mut pdr
                && let Some(certificate) = own.turn(turn.saturating_mul(own.share()), budget)?
            {
                return Ok(certificate);
            }
            pdr.take_if(|_| self.exchange.is_over.is_cancelled());
            if no_is_exhausted
                && (self.yes_is_exhausted() && pdr.is_none() || self.is_stuck_at_obstacles())
            {
                return Err(Stop::Exhausted);
            }
            let start = budget.spent();
            if !self.yes_is_exhausted()
                && let Some(certificate) = self.round_for_yes(budget)?
            {
                return Ok(certificate);
            }
            turn = (budget.spent() - start).max(turn.saturating_add(turn / 16));
        }
    }

    /// Gives property-directed reachability a thread, and the other searches the rest.
    fn beside(
        &mut self,
        mut pdr: Reachability,
        open: impl FnOnce(&mut Self, &Budget) -> Result<Opening<'a>, Stop>,
    ) -> Result<Certificate, Stop> {
        let decided = Cancel::new();
        self.limits.cancels.push(decided.clone());
        let limits = self.limits.clone();
        std::thread::scope(|scope| {
            let other = scope.spawn(|| {
                pdr.finish(LEAST_TURN, &Budget::new(limits)).inspect(|_| decided.cancel())
            });
            let budget = Budget::new(self.limits.clone());
            let own = open(self, &budget).and_then(|opening| match opening {
                Break(certificate) => Ok(certificate),
                Continue(no) => self.alternate(no, None, &budget),
            });
            if own.is_ok() || self.is_stuck_at_obstacles() {
                decided.cancel();
            }
            let theirs = other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            match (own, theirs) {
                (Ok(certificate), _) | (_, Ok(certificate)) => Ok(certificate),
                (Err(Stop::Exhausted), Err(stop)) if !decided.is_cancelled() => Err(stop),
                (Err(stop), _) => Err(stop),
            }
        })
    }

    fn race(&mut self, mut no: Returning) -> Result<Certificate, Stop> {
        let (decided, mut limits) = (Cancel::new(), self.limits.clone());
        limits.cancels.push(decided.clone());
        let no_run = &self.exchange.no_run;
        std::thread::scope(|scope| {
            let other = scope.spawn(|| {
                let mut limits = limits.clone();
                limits.cancels.push(no_run.clone());
                let budget = Budget::new(limits);
                let found = match no.search(&budget, &budget) {
                    Err(Stop::Interrupted) if no_run.is_cancelled() => Err(Stop::Exhausted),
                    found => found.and_then(|found| found.ok_or(Stop::Exhausted)),
                };
                found.inspect(|_| decided.cancel())
            });
            let budget = Budget::new(limits.clone());
            let mut own = Ok(None);
            while matches!(own, Ok(None))
                && !self.yes_is_exhausted()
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
