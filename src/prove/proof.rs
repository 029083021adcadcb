//! A proof under construction: the checker's own state, and the steps that led to it.
//!
//! Steps get their refutations at once until the first invariants come. From there on that waits
//! for the end, when it is known which invariants the proof needs.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::logic::{refute, refute_by_learning};
use crate::arith::Constraint;
use crate::budget::{Budget, Stop};
use crate::certificate::{
    Certificate, Claim, Goal, HornProof, Id, Judge, Justified, Premises, Refutation, State, Step,
    Witness, is_congruence,
};
use crate::program::{Clauses, Location, System, Transition};

/// The work that one refutation may take.
const REFUTATION_WORK: u64 = 20_000_000;
/// The same for a claim about regions, which may be as hard as the search that found them.
const LEARNING_WORK: u64 = 2_000_000_000;

#[derive(Clone)]
pub(super) struct Proof {
    goal: Goal,
    state: State,
    justified: Vec<Arc<Justified<Step>>>,
    /// The state after the justified steps, and the later steps.
    deferred: Option<(Arc<State>, Vec<Arc<Step>>)>,
}

type Facts = FxHashSet<(Location, Constraint)>;
/// The transitions into some locations, each with the facts of its source.
type Arrivals = FxHashMap<Location, Vec<(Id, Arc<Transition>, Arc<[Constraint]>)>>;

/// Judges claims by refuting them.
struct Prosecutor<'a> {
    budget: &'a Budget,
    /// The claims are about regions. Those of other steps keep to the inferences of version 1.
    learns: bool,
    refutations: Vec<Refutation>,
    /// The facts that were used, if anyone asks.
    used: Option<Vec<(Location, Constraint)>>,
}

impl<'a> Prosecutor<'a> {
    fn new(budget: &'a Budget) -> Self {
        Prosecutor { budget, learns: false, refutations: Vec::new(), used: None }
    }

    fn for_step(step: &Step, budget: &'a Budget) -> Self {
        Prosecutor { learns: matches!(step, Step::Summarize(_)), ..Prosecutor::new(budget) }
    }

    fn refute(&self, claim: &Claim) -> Option<(Refutation, Vec<usize>)> {
        if self.learns {
            let mut all = claim.premises.all().chain(claim.excluded.iter().flatten());
            let is_linear = all.all(|constraint| constraint.poly().is_linear());
            let work = if is_linear { LEARNING_WORK } else { REFUTATION_WORK };
            match refute_by_learning(claim, &self.budget.portion(work)) {
                Ok(Some(found)) => return Some(found),
                Ok(None) if is_linear => return None,
                _ => {}
            }
        }
        refute(claim, &self.budget.portion(REFUTATION_WORK)).ok()?
    }

    fn judge(&mut self, claim: &Claim) -> bool {
        let positions = match claim.trivial_reason() {
            Some(position) => vec![position],
            None => match self.refute(claim) {
                Some((refutation, positions)) => {
                    self.refutations.push(refutation);
                    positions
                }
                None => return false,
            },
        };
        let (premises, guard) = (claim.premises, claim.premises.constraints.len());
        let facts = positions
            .into_iter()
            .filter_map(|position| premises.facts.get(position.checked_sub(guard)?));
        self.used.iter_mut().for_each(|used| {
            used.extend(facts.clone().map(|fact| (premises.location, fact.clone())))
        });
        true
    }

    fn justify<T>(
        mut self,
        content: T,
        run: impl FnOnce(&T, Judge) -> Result<(), String>,
    ) -> Result<Justified<T>, String> {
        run(&content, &mut |claim| self.judge(claim))?;
        Ok(Justified { content, refutations: self.refutations })
    }
}

impl Proof {
    pub fn new(system: &System, goal: Goal) -> Proof {
        Proof {
            state: goal.start(system).expect("the prover's own goals are well-formed"),
            goal,
            justified: Vec::new(),
            deferred: None,
        }
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    /// The number of steps.
    pub fn length(&self) -> usize {
        self.justified.len() + self.deferred.as_ref().map_or(0, |deferred| deferred.1.len())
    }

    /// Takes a step, unless the checker's rule refuses it.
    pub fn apply(&mut self, step: Step, budget: &Budget) -> Result<bool, Stop> {
        let begins_deferring = matches!(step, Step::Invariants(_)) && self.deferred.is_none();
        let fragile = begins_deferring
            || matches!(step, Step::Summarize(_) | Step::Forget | Step::Refine { .. });
        let before = fragile.then(|| self.state.clone());
        let defer = self.deferred.is_some() || matches!(step, Step::Invariants(_));
        let (rule, mut prosecutor) = (step.rule(), Prosecutor::for_step(&step, budget));
        let mut claims = 0;
        let modular = matches!(&step, Step::Invariants(facts) if facts.iter().flat_map(|entry| &entry.1).any(is_congruence));
        // The search settles linear claims just as the refuter will; with products or
        // congruences it may differ.
        let mut judge = |claim: &Claim| {
            claims += 1;
            defer
                && !modular
                && claim.premises.all().chain(&claim.goal).all(|c| c.poly().is_linear())
                || prosecutor.judge(claim)
        };
        if let Err(reason) = self.state.apply(&step, &mut judge) {
            if let Some(before) = before {
                self.state = before;
            }
            budget.spend(0)?;
            log::debug!("a step ({rule}) is not taken: {reason}");
            return Ok(false);
        }
        match (&mut self.deferred, before) {
            (Some((_, steps)), _) => steps.push(Arc::new(step)),
            (None, Some(before)) if defer => {
                self.deferred = Some((Arc::new(before), vec![Arc::new(step)]))
            }
            _ => self
                .justified
                .push(Arc::new(Justified { content: step, refutations: prosecutor.refutations })),
        }
        // The step is taken, whatever the budget says: the next one will hear of it.
        let _ = budget.spend(200 + 30 * claims);
        Ok(true)
    }

    /// The certificate, or why some claim has no refutation.
    pub fn certify(
        &self,
        witness: Option<Witness>,
        budget: &Budget,
    ) -> Result<Certificate, String> {
        let mut steps: Vec<Justified<Step>> =
            self.justified.iter().map(|step| Justified::clone(step)).collect();
        let mut state = self.state.clone();
        if let Some((start, deferred)) = &self.deferred {
            state = State::clone(start);
            let all = || Ok(deferred.iter().map(|step| Step::clone(step)).collect());
            for step in if self.goal == Goal::Invariants {
                all()
            } else {
                without_idle_invariants(start, deferred, budget)
            }? {
                steps.push(
                    Prosecutor::for_step(&step, budget)
                        .justify(step, |step, judge| state.apply(step, judge))?,
                );
            }
        }
        // A run that breaks an assertion needs no node to go on in.
        let justify = |witness| {
            Prosecutor::new(budget).justify(witness, |witness: &Witness, judge| {
                match self.goal == Goal::Safety && witness.nodes.is_empty() {
                    true => witness.arrival(&state).map(|_| ()),
                    false => witness.check(&state, judge),
                }
            })
        };
        Ok(Certificate {
            c_options: None,
            in_range: false,
            goal: self.goal.clone(),
            steps,
            witness: witness.map(justify).transpose()?,
            horn: None,
        })
    }
}

/// The certificate of a model or a derivation, or why it is none.
pub(super) fn certify_horn(
    proof: HornProof,
    clauses: &Clauses,
    budget: &Budget,
) -> Result<Certificate, String> {
    let prosecutor = Prosecutor { learns: true, ..Prosecutor::new(budget) };
    Ok(Certificate {
        c_options: None,
        in_range: false,
        goal: Goal::Safety,
        steps: Vec::new(),
        witness: None,
        horn: Some(prosecutor.justify(proof, |proof, judge| proof.check(clauses, judge))?),
    })
}

/// Keeps the invariants that other steps use, and those that make them inductive.
fn without_idle_invariants(
    start: &State,
    steps: &[Arc<Step>],
    budget: &Budget,
) -> Result<Vec<Step>, String> {
    let (mut state, mut snapshots) = (start.clone(), Vec::new());
    let mut prosecutor = Prosecutor { used: Some(Vec::new()), ..Prosecutor::new(budget) };
    let mut uses = Vec::new();
    for step in steps {
        if let Step::Invariants(facts) = &**step {
            state.apply(step, &mut |_| true)?;
            let way =
                |&id: &Id| (id, state[id].clone(), state.shared_facts(state[id].source).clone());
            let ways = |at: Location| (at, state.incoming(at).iter().map(way).collect());
            snapshots.push(facts.iter().map(|entry| ways(entry.0)).collect::<Arrivals>());
        } else if let Step::Summarize(_) = **step {
            // Its claims do not tell the facts from the guard.
            let own = |at: Location| state.facts(at).iter().map(move |fact| (at, fact.clone()));
            prosecutor.used = Some(state.locations().flat_map(own).collect());
            state.apply(step, &mut |_| true)?;
        } else {
            state.apply(step, &mut |claim| prosecutor.judge(claim))?;
        }
        uses.push((
            state.location_count(),
            prosecutor.used.replace(Vec::new()).unwrap_or_default(),
        ));
    }
    let (mut needed, mut kept) = (Facts::default(), Vec::new());
    for (step, (locations, used)) in steps.iter().zip(uses).rev() {
        match &**step {
            Step::Invariants(facts) => {
                let arrivals = snapshots.pop().expect("each has a snapshot");
                let facts = support(facts, &arrivals, &mut needed, &mut prosecutor)?;
                kept.extend((!facts.is_empty()).then_some(Step::Invariants(facts)));
                continue;
            }
            Step::Refine { copies, .. } => {
                let original = |copy: &Location| {
                    copies.get(copy.index().checked_sub(locations - copies.len())?)
                };
                needed = needed
                    .drain()
                    .map(|(at, fact)| (*original(&at).unwrap_or(&at), fact))
                    .collect();
            }
            _ => needed.extend(used),
        }
        kept.push(Step::clone(step));
    }
    kept.reverse();
    Ok(kept)
}

/// The needed ones among a step's facts. In `needed`, they make way for the older facts they rest on.
fn support(
    facts: &[(Location, Vec<Constraint>)],
    arrivals: &Arrivals,
    needed: &mut Facts,
    prosecutor: &mut Prosecutor,
) -> Result<Vec<(Location, Vec<Constraint>)>, String> {
    let all = || {
        facts
            .iter()
            .flat_map(|(location, added)| added.iter().map(|fact| (*location, fact.clone())))
    };
    let mut idle: Facts = all().collect();
    let mut pending: Vec<_> =
        all().filter(|fact| needed.remove(fact) && idle.remove(fact)).collect();
    let own: Facts = all().collect();
    while let Some((location, fact)) = pending.pop() {
        for (id, step, facts) in &arrivals[&location] {
            let premises = Premises { constraints: &step.guard, location: step.source, facts };
            if !premises.establish(step, &fact, &mut |claim| prosecutor.judge(claim)) {
                return Err(format!("{id} is not shown to establish `{fact}`"));
            }
        }
        for used in prosecutor.used.replace(Vec::new()).unwrap_or_default() {
            if idle.remove(&used) {
                pending.push(used);
            } else if !own.contains(&used) {
                needed.insert(used);
            }
        }
    }
    let busy = |(location, added): &(Location, Vec<Constraint>)| {
        let added: Vec<Constraint> = added
            .iter()
            .filter(|&fact| !idle.contains(&(*location, fact.clone())))
            .cloned()
            .collect();
        (!added.is_empty()).then_some((*location, added))
    };
    Ok(facts.iter().filter_map(busy).collect())
}
