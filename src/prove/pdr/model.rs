//! The invariants that a proof needs, since the checker pays for each.

use rustc_hash::FxHashMap;

use super::cube::Cube;
use super::encoding::Encoding;
use super::knowledge::Knowledge;
use crate::budget::{Budget, Stop};

/// By predicate: invariants that are inductive by themselves and exclude the goal.
pub(super) fn needed(knowledge: &Knowledge, budget: &Budget) -> Result<Vec<Vec<Cube>>, Stop> {
    let system = &knowledge.system;
    let mut spare: Vec<Vec<Cube>> =
        knowledge.summaries.iter().map(|own| own.invariants().cloned().collect()).collect();
    let mut needed: Vec<Vec<Cube>> = vec![Vec::new(); spare.len()];
    let (mut pending, mut encodings) = (vec![(system.goal, Cube::default())], FxHashMap::default());
    while let Some((predicate, cube)) = pending.pop() {
        for &number in &system.definitions[predicate] {
            let clause = system.clause(number);
            let encoding = encodings.entry(number).or_insert_with(|| Encoding::new(clause));
            let mut assumptions = encoding.literals(clause, clause.body.len(), &cube)?;
            let mut offers = Vec::new();
            for (place, premise) in clause.body.iter().enumerate() {
                for cube in &needed[premise.predicate] {
                    assumptions.push(!encoding.cube(clause, place, cube)?);
                }
                for cube in &spare[premise.predicate] {
                    let formula = !encoding.cube(clause, place, cube)?;
                    offers.push((formula, premise.predicate, cube.clone()));
                }
            }
            offers.retain(|offer| !assumptions.contains(&offer.0));
            budget.spend(offers.len() * assumptions.len() / 8)?;
            if encoding.probe(&assumptions, budget)?.is_err() {
                continue;
            }
            assumptions.extend(offers.iter().map(|offer| offer.0));
            let core = encoding.probe(&assumptions, budget)?.err().ok_or(Stop::Exhausted)?;
            for (_, predicate, cube) in offers.into_iter().filter(|offer| core.contains(&offer.0)) {
                if let Some(at) = spare[predicate].iter().position(|own| *own == cube) {
                    needed[predicate].push(spare[predicate].remove(at));
                    pending.push((predicate, cube));
                }
            }
        }
    }
    Ok(needed)
}
