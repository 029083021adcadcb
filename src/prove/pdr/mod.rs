//! Property-directed reachability for Horn clauses with any number of premises (Komuravelli,
//! Gurfinkel and Chaki, "SMT-based model checking for recursive programs").
//!
//! `search` works through obligations with the questions of `knowledge`. It takes turns with
//! `houdini`, on the guesses of `candidates`, and with `walk`. Nothing here is trusted.

mod candidates;
mod cube;
mod derivation;
mod encoding;
mod generalize;
mod guess;
mod guidance;
mod houdini;
mod knowledge;
mod model;
mod regions;
mod rule;
mod search;
mod shadow;
mod summary;
mod system;
#[cfg(test)]
mod tests;
mod walk;

use std::sync::Arc;

use crate::budget::{Budget, Stop};
use crate::certificate::{Deduction, Region};
use crate::program::Clauses;
use candidates::Family;
use derivation::Derivation;
use guess::Guess;
use houdini::Houdini;
use knowledge::Knowledge;
use search::Search;
use system::System;
use walk::Walk;

/// What a step may take at first. Each time that this is too little, it doubles.
const STEP_WORK: u64 = 500_000;
/// What making a model small may take at least.
const TRIMMING_WORK: u64 = 5_000_000;
/// The main search gets this many times the work of each other one. The guesses get more at first.
const WORK_PER_SIDE: u64 = 4;
const EVEN_SHARE: u64 = 6_000_000;

pub(super) enum Answer {
    /// By predicate.
    Model(Vec<Region>),
    Derivation(Vec<Deduction>),
}

/// The work of one of the three searches.
#[derive(Clone, Copy, Default)]
struct Account {
    spent: u64,
    /// What its last step took, if that was cut short.
    lost: u64,
}

impl Account {
    /// Runs a step, which may overdraw the budget. One that is cut short gives `None`, and comes
    /// up again; `Err(Stop::Exhausted)` means that more work would not help.
    fn run<T>(
        &mut self,
        budget: &Budget,
        step: impl FnOnce(&Budget) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let (start, part) = (budget.spent(), budget.overdraft(STEP_WORK.max(2 * self.lost)));
        let outcome = part.spend(1).and_then(|()| step(&part));
        let work = budget.spent() - start;
        let is_cut = matches!(outcome, Err(Stop::Exhausted)) && part.remaining() == 0;
        *self = Account { spent: self.spent + work, lost: if is_cut { work } else { 0 } };
        if is_cut { Ok(None) } else { outcome.map(Some) }
    }
}

pub(super) struct Pdr {
    knowledge: Knowledge,
    search: Search,
    derivation: Derivation,
    /// The guesses that are being weakened, and those to come, the next one last.
    houdini: Option<Houdini>,
    families: Vec<Family>,
    /// Until it is over.
    walk: Option<Walk>,
    walking: Account,
    searching: Account,
    guessing: Account,
    /// Work beyond earlier budgets, which later ones pay for.
    debt: u64,
    has_given_up: bool,
}

impl Pdr {
    pub fn new(clauses: Arc<Clauses>) -> Pdr {
        let system = System::new(clauses);
        Pdr {
            walk: Some(Walk::new(&system)),
            walking: Account::default(),
            knowledge: Knowledge::new(system),
            search: Search::default(),
            derivation: Derivation::default(),
            houdini: None,
            families: vec![
                Family::CasesWithRemainders,
                Family::Cases,
                Family::Remainders,
                Family::Convex,
            ],
            searching: Account::default(),
            guessing: Account::default(),
            debt: 0,
            has_given_up: false,
        }
    }

    /// Resumable after `Err(Stop::Exhausted)`. `None`: it has given up for good, as it may with
    /// products. A derivation may use approximate clauses.
    pub fn search(&mut self, budget: &Budget) -> Result<Option<Answer>, Stop> {
        let repaid = self.debt.min(budget.remaining());
        self.debt -= repaid;
        let (start, allowed) = (budget.spent(), budget.remaining() - repaid);
        while budget.spent() - start < allowed {
            budget.check_limits()?;
            let goal = &self.knowledge.summaries[self.knowledge.system.goal];
            if goal.invariants().next().is_some() {
                return Ok(Some(Answer::Model(self.model(budget)?)));
            } else if self.has_given_up {
                return Ok(None);
            }
            match self.step(budget) {
                Ok(None) => {}
                Ok(Some(deductions)) => return Ok(Some(Answer::Derivation(deductions))),
                Err(Stop::Exhausted) => self.has_given_up = true,
                Err(stop) => return Err(stop),
            }
        }
        self.debt += budget.spent() - start - allowed;
        budget.check_limits().and(Err(Stop::Exhausted))
    }

    /// Gives a turn to the search that is behind.
    fn step(&mut self, budget: &Budget) -> Result<Option<Vec<Deduction>>, Stop> {
        let (knowledge, spent) = (&mut self.knowledge, self.searching.spent);
        if !knowledge.summaries[knowledge.system.goal].facts.is_empty() {
            return self.searching.run(budget, |part| self.derivation.build(knowledge, part));
        }
        if let Some(walk) =
            self.walk.as_mut().filter(|_| WORK_PER_SIDE * self.walking.spent < spent)
        {
            match self.walking.run(budget, |part| walk.step(&knowledge.system, &self.search, part))
            {
                Err(Stop::Exhausted) => self.walk = None,
                outcome => return outcome.map(Option::flatten),
            }
        } else if self.guessing.spent <= spent.min(EVEN_SHARE + spent / WORK_PER_SIDE)
            && (self.houdini.is_some() || !self.families.is_empty())
        {
            self.guess(budget)?;
        } else {
            self.searching.run(budget, |part| self.search.step(knowledge, part))?;
        }
        Ok(None)
    }

    fn guess(&mut self, budget: &Budget) -> Result<(), Stop> {
        let knowledge = &mut self.knowledge;
        if let Some(houdini) = &mut self.houdini {
            match self.guessing.run(budget, |part| houdini.step(knowledge, part)) {
                Ok(Some(true)) | Err(Stop::Exhausted) => self.houdini = None,
                Ok(_) => {}
                Err(stop) => return Err(stop),
            }
        } else if let Some(&family) = self.families.last() {
            let guesses = |part: &Budget| candidates::guesses(&knowledge.system, family, part);
            if let Some(guesses) = self.guessing.run(budget, guesses)? {
                self.houdini = Some(Houdini::new(knowledge, guesses));
                self.families.pop();
            }
        }
        Ok(())
    }

    fn model(&self, budget: &Budget) -> Result<Vec<Region>, Stop> {
        let work = TRIMMING_WORK.max(self.searching.spent);
        let predicates = &self.knowledge.system.clauses.predicates;
        match model::needed(&self.knowledge, &budget.overdraft(work)) {
            Ok(needed) => {
                let all = needed.iter().zip(predicates);
                Ok(all
                    .map(|(cubes, own)| regions::region(cubes.iter(), own.booleans.len()))
                    .collect())
            }
            Err(Stop::Exhausted) => Ok(self.invariants()),
            Err(stop) => Err(stop),
        }
    }

    /// Guesses, by predicate. It keeps the largest part that it finds inductive.
    pub fn suggest(&mut self, regions: Vec<Region>, budget: &Budget) -> Result<(), Stop> {
        let predicates = &self.knowledge.system.clauses.predicates;
        let guesses = regions.iter().zip(predicates).map(|(region, predicate)| {
            regions::cubes(region, predicate.booleans.len()).into_iter().map(Guess::empty).collect()
        });
        let mut houdini = Houdini::new(&self.knowledge, guesses.collect());
        while !houdini.step(&mut self.knowledge, budget)? {}
        Ok(())
    }

    /// What it knows to be inductive so far, by predicate.
    pub fn invariants(&self) -> Vec<Region> {
        let all = self.knowledge.summaries.iter().zip(&self.knowledge.system.clauses.predicates);
        all.map(|(summary, own)| regions::region(summary.invariants(), own.booleans.len()))
            .collect()
    }
}
