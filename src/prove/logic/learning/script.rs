//! From a finished search to a refutation with only the lemmas and facts that it needs.

use super::atoms::Lit;
use super::derivation::{Conflict, Derivation, Reason};
use super::search::Search;
use crate::arith::Rational;
use crate::certificate::{Inference, Refutation};

enum Need {
    Fact(Lit),
    /// The one after the last stands for the claim itself.
    Cube(usize),
}

fn cube_of(reason: Reason) -> Option<Need> {
    if let Reason::Cube(index) = reason { Some(Need::Cube(index)) } else { None }
}

/// By cube and by atom, whether the last conflict rests on it. The first `given` cubes are the claim's.
fn needed(search: &Search, given: usize) -> (Vec<bool>, Vec<bool>) {
    let mut cubes = vec![false; search.cubes.len() + 1];
    let mut facts = vec![false; search.atoms.count()];
    // What is a fact by now may have been a mere assumption in an earlier lemma.
    let mut ages = vec![usize::MAX; search.atoms.count()];
    search.trail.iter().enumerate().for_each(|(age, fact)| ages[fact.atom()] = age);
    let mut pending = vec![Need::Cube(search.cubes.len())];
    while let Some(need) = pending.pop() {
        match need {
            Need::Fact(lit) if !std::mem::replace(&mut facts[lit.atom()], true) => {
                pending
                    .extend(search.premises(lit, search.reason(lit)).into_iter().map(Need::Fact));
                pending.extend(cube_of(search.reason(lit)));
            }
            Need::Cube(index) if !std::mem::replace(&mut cubes[index], true) && index >= given => {
                let Derivation { facts: known, implied, conflict } =
                    &search.derivations[index - given];
                let premises = implied.iter().flat_map(|own| search.premises(own.0, own.1));
                let premises = premises.chain(search.culprits(conflict));
                pending.extend(premises.filter(|lit| ages[lit.atom()] < *known).map(Need::Fact));
                pending.extend(implied.iter().filter_map(|own| cube_of(own.1)));
                if let Conflict::Cube(index) = conflict {
                    pending.push(Need::Cube(*index));
                }
            }
            _ => {}
        }
    }
    (cubes, facts)
}

/// Follows the checker's stack.
struct Writer<'a> {
    search: &'a Search,
    inferences: Vec<Inference>,
    height: usize,
    /// By literal, where a constraint is that subsumes it, and whether as an equation's other half.
    places: Vec<(usize, bool)>,
    /// By cube, its number for the checker, which hears only of the needed lemmas.
    numbers: Vec<usize>,
}

impl Writer<'_> {
    fn push(&mut self, lit: Lit) {
        self.places[lit.index()] = (self.height, false);
        self.height += 1;
    }

    fn unit(&mut self, cube: usize, denied: Option<Lit>) {
        let position = |&side: &Lit| (Some(side) != denied).then(|| self.places[side.index()].0);
        let positions = self.search.cubes[cube].sides.iter().map(position).collect();
        self.inferences.push(Inference::Unit(self.numbers[cube], positions));
    }

    /// Returns whether that has closed the case.
    fn derive(&mut self, lit: Lit, reason: Reason) -> bool {
        match reason {
            Reason::Decision => unreachable!("a decision is a side of its lemma"),
            Reason::Hypothesis(position, half) => self.places[lit.index()] = (position, half),
            Reason::Bound(tighter) => self.places[lit.index()] = self.places[tighter.index()],
            Reason::Cube(index) => {
                self.unit(index, Some(!lit));
                self.push(lit);
                return self.search.atoms.is_false(lit);
            }
        }
        false
    }

    fn close(&mut self, derivation: &Derivation) {
        if derivation.implied.iter().any(|&(lit, reason)| self.derive(lit, reason)) {
            return;
        }
        let part = |(lit, weight): &(Lit, Rational)| match self.places[lit.index()] {
            (position, true) => (position, -weight),
            (position, false) => (position, weight.clone()),
        };
        match &derivation.conflict {
            Conflict::Cube(index) => self.unit(*index, None),
            Conflict::Sum(parts) => {
                let sum = Inference::Sum(parts.iter().map(part).collect());
                self.inferences.push(sum)
            }
        }
    }
}

pub(super) fn write(search: &Search, hypotheses: usize) -> (Refutation, Vec<usize>) {
    let given = search.cubes.len() + 1 - search.derivations.len();
    let (cubes, facts) = needed(search, given);
    let count = |next: &mut usize, (index, &needed): (usize, &bool)| {
        Some(std::mem::replace(next, *next + usize::from(needed || index < given)))
    };
    let mut writer = Writer {
        search,
        inferences: Vec::new(),
        height: hypotheses,
        places: vec![(0, false); 2 * search.atoms.count()],
        numbers: cubes.iter().enumerate().scan(0, count).collect(),
    };
    let mut written = 0;
    for (index, derivation) in (given..).zip(&search.derivations).filter(|entry| cubes[entry.0]) {
        for &fact in search.trail[written..derivation.facts].iter().filter(|lit| facts[lit.atom()])
        {
            writer.derive(fact, search.reason(fact));
        }
        written = derivation.facts;
        let height = writer.height;
        if let Some(lemma) = search.cubes.get(index) {
            let sides = lemma.sides.iter().map(|&side| search.atoms.constraint(side));
            writer.inferences.push(Inference::Lemma(sides.collect()));
            lemma.sides.iter().for_each(|&side| writer.push(side));
        }
        writer.close(derivation);
        writer.height = height;
    }
    let position = |&fact: &Lit| match search.reason(fact) {
        Reason::Hypothesis(position, _) if facts[fact.atom()] => Some(position),
        _ => None,
    };
    (Refutation(writer.inferences), search.trail.iter().filter_map(position).collect())
}
