//! Lemmas against models that claim a false quantifier: the game's for a linear one, and instances
//! for any other. Each is valid, so whatever the engine refutes stays refuted.

use super::Lowering;
use crate::budget::{Budget, Stop};
use crate::solver::formula::{Assignment, Formula};
use crate::solver::term::{Decide, Identity};

/// Instances need not end, so only this many counterexamples become some.
const MAX_ROUNDS: usize = 48;

impl Lowering {
    /// Whether the quantifiers hold that a model needs for the hard formulas and for those of the
    /// `others` that it satisfies. If not, the engine has a new lemma. Without an answer or a lemma,
    /// this fails with `Exhausted`.
    pub fn confirm(
        &mut self,
        found: &Assignment,
        others: &[Formula],
        (owner, decide): (Identity, Decide),
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let Some(claims) = &mut self.claims else { return Ok(true) };
        let mut needed = self.engine.leaves(found, others);
        budget.spend(4 * self.engine.terms().len())?;
        needed.retain(|&own| claims.all.contains_key(&own) && !claims.game.is_eliminated(own));
        let (linear, rest): (Vec<Formula>, Vec<Formula>) = needed
            .into_iter()
            .partition(|&claim| claims.game.has(claim) && found.irrational().is_none());
        let mut confirmed = true;
        for claim in linear {
            confirmed &= claims.game.confirm(claim, found, &mut self.engine, budget)?;
        }
        if !confirmed || rest.is_empty() {
            return Ok(confirmed);
        }
        let model = self.model(found, owner, budget)?;
        let (mut lemmas, mut is_stuck) = (Vec::new(), false);
        let claims = self.claims.as_mut().expect("they were there");
        for claim in rest {
            let (quantified, instances) = claims.all.get_mut(&claim).expect("it is a claim");
            match decide(&model, quantified, budget) {
                Ok(None) => continue,
                Ok(Some(counterexample)) if claims.rounds < MAX_ROUNDS => {
                    let new = instances.against(quantified, &model, &counterexample);
                    lemmas.extend(new.into_iter().map(|instance| (claim, instance)));
                }
                _ => {}
            }
            is_stuck = true;
        }
        if lemmas.is_empty() {
            return if is_stuck { budget.spend(0).and(Err(Stop::Exhausted)) } else { Ok(true) };
        }
        claims.rounds += 1;
        // An instance is suggested only once, so the end of a turn must not lose it.
        let budget = &budget.overdraft(u64::MAX);
        for (claim, instance) in lemmas {
            let instance = self.formula(&instance, budget)?;
            let lemma = self.engine.terms().or([!claim, instance]);
            self.engine.assert(lemma);
        }
        self.relate_divisions(budget).map(|()| false)
    }

    /// Makes every claim that the hard formulas or the `others` may need right in all models, if it
    /// can. Only then can a cost be followed down from one model to others.
    pub fn eliminate_claims(&mut self, others: &[Formula], budget: &Budget) -> Result<bool, Stop> {
        let Some(claims) = &mut self.claims else { return Ok(true) };
        let support = self.engine.support(others.iter().copied());
        let mut needed: Vec<Formula> =
            claims.all.keys().copied().filter(|claim| support.contains(claim)).collect();
        needed.sort_unstable();
        if !needed.iter().all(|&claim| claims.game.has(claim)) {
            return Ok(false);
        }
        for claim in needed {
            let eliminate = |part: &Budget| claims.game.eliminate(claim, &mut self.engine, part);
            if budget.attempt(u64::MAX, eliminate)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
