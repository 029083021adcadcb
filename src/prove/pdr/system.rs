//! The clauses as a graph. The queries derive one more predicate, the goal.
//!
//! A level counts only the edges that close a cycle, so that straight code costs no levels.

use std::sync::Arc;

use crate::arith::{Poly, Rational};
use crate::program::{Application, Clause, Clauses};

pub(super) struct System {
    pub clauses: Arc<Clauses>,
    pub goal: usize,
    /// By predicate: the clauses that derive it, those with short bodies first.
    pub definitions: Vec<Vec<usize>>,
    /// By predicate: the clauses that have it in their body.
    pub uses: Vec<Vec<usize>>,
    /// By predicate: its place in `order`, if the goal depends on it.
    pub rank: Vec<Option<usize>>,
    /// What the goal depends on, each after its premises but for cycles.
    pub order: Vec<usize>,
    /// By clause: the places of its premises, in the order in which they are looked into.
    pub turns: Vec<Vec<usize>>,
}

impl System {
    pub fn new(clauses: Arc<Clauses>) -> System {
        let goal = clauses.predicates.len();
        let (mut definitions, mut uses) = (vec![Vec::new(); goal + 1], vec![Vec::new(); goal + 1]);
        for (number, clause) in clauses.clauses.iter().enumerate() {
            definitions[clause.head.as_ref().map_or(goal, |head| head.predicate)].push(number);
            clause.body.iter().for_each(|premise| uses[premise.predicate].push(number));
        }
        for own in &mut definitions {
            own.sort_by_key(|&number| clauses.clauses[number].body.len());
        }
        let (mut rank, mut order) = (vec![None; goal + 1], Vec::new());
        let (mut seen, mut stack) = (vec![false; goal + 1], vec![(goal, false)]);
        while let Some((predicate, finished)) = stack.pop() {
            if finished {
                rank[predicate] = Some(order.len());
                order.push(predicate);
            } else if !std::mem::replace(&mut seen[predicate], true) {
                stack.push((predicate, true));
                let bodies = definitions[predicate].iter().flat_map(|&c| &clauses.clauses[c].body);
                stack.extend(bodies.map(|premise| (premise.predicate, false)));
            }
        }
        let mut system =
            System { clauses, goal, definitions, uses, rank, order, turns: Vec::new() };
        system.turns = (0..system.clauses.clauses.len()).map(|own| system.turns_of(own)).collect();
        system
    }

    /// The highest rank first, so that the state of a loop comes before the steps that it calls for.
    fn turns_of(&self, clause: usize) -> Vec<usize> {
        let body = &self.clause(clause).body;
        let mut places: Vec<usize> = (0..body.len()).collect();
        places.sort_by_key(|&place| std::cmp::Reverse(self.rank[body[place].predicate]));
        places
    }

    pub fn clause(&self, number: usize) -> &Clause {
        &self.clauses.clauses[number]
    }

    pub fn head(&self, clause: usize) -> usize {
        self.clause(clause).head.as_ref().map_or(self.goal, |head| head.predicate)
    }

    /// For each argument of a predicate, whether it is Boolean.
    pub fn booleans(&self, predicate: usize) -> &[bool] {
        self.clauses.predicates.get(predicate).map_or(&[], |own| &own.booleans)
    }

    /// How many levels a premise lies below the head of its clause: 0 or 1.
    pub fn delay(&self, clause: usize, premise: &Application) -> usize {
        usize::from(self.rank[premise.predicate] >= self.rank[self.head(clause)])
    }

    /// Whether the clause derives anything at this level.
    pub fn applies(&self, clause: usize, level: usize) -> bool {
        level > 0 || self.clause(clause).body.iter().all(|own| self.delay(clause, own) == 0)
    }
}

/// The arguments at a place of a clause. The places are its premises, and then its head.
pub(super) fn arguments(clause: &Clause, place: usize) -> &[Poly] {
    clause.body.get(place).or(clause.head.as_ref()).map_or(&[], |own| &own.arguments)
}

/// Their values, given those of the clause's variables.
pub(super) fn point_at(clause: &Clause, place: usize, values: &[Rational]) -> Vec<Rational> {
    arguments(clause, place).iter().map(|argument| argument.evaluate(values)).collect()
}
