//! Weakening guesses until they are inductive (Flanagan and Leino's Houdini).

use std::collections::BTreeSet;

use super::cube::Cube;
use super::encoding::Encoding;
use super::guess::Guess;
use super::knowledge::Knowledge;
use super::summary::FOREVER;
use super::system::point_at;
use crate::arith::{Poly, Var};
use crate::budget::{Budget, Stop};
use crate::program::{Application, Clause};

/// The work charged for writing one cube of a guess.
const CUBE_WORK: usize = 40;

pub(super) struct Houdini {
    /// By predicate: each guess, and the cubes that it excludes.
    guesses: Vec<Vec<(Guess, Vec<Cube>)>>,
    /// The clauses that may break a guess, by the rank of their heads.
    pending: BTreeSet<(usize, usize)>,
    /// The engine of the clause that was last looked at.
    current: Option<(usize, Encoding)>,
    /// Predicates and their new invariants.
    found: Vec<(usize, Cube)>,
}

impl Houdini {
    pub fn new(knowledge: &Knowledge, guesses: Vec<Vec<Guess>>) -> Houdini {
        let system = &knowledge.system;
        let ranked = |clause: usize| Some((system.rank[system.head(clause)]?, clause));
        let with_cubes = |guess: Guess| {
            let cubes = guess.cubes();
            (guess, cubes)
        };
        let mut guesses: Vec<Vec<_>> =
            guesses.into_iter().map(|own| own.into_iter().map(with_cubes).collect()).collect();
        guesses.resize(system.goal + 1, Vec::new());
        for (own, _) in guesses.iter_mut().zip(&system.rank).filter(|own| own.1.is_none()) {
            own.clear();
        }
        let pending = (0..system.clauses.clauses.len()).filter_map(ranked).collect();
        Houdini { guesses, pending, current: None, found: Vec::new() }
    }

    /// One question. Returns whether all is done, and what was left has been learnt.
    pub fn step(&mut self, knowledge: &mut Knowledge, budget: &Budget) -> Result<bool, Stop> {
        let Some(&(rank, number)) = self.pending.first() else {
            let Some(predicate) = self.guesses.iter().position(|own| !own.is_empty()) else {
                for (predicate, cube) in self.found.drain(..) {
                    knowledge.summaries[predicate].learn(cube, FOREVER);
                }
                return Ok(true);
            };
            return self.finish(knowledge, predicate, budget).map(|()| false);
        };
        let system = &knowledge.system;
        let (clause, head) = (system.clause(number), system.head(number));
        let cubes = |predicate: usize| self.guesses[predicate].iter().flat_map(|own| &own.1);
        if cubes(head).next().is_none() {
            self.pending.remove(&(rank, number));
            return Ok(false);
        }
        self.current.take_if(|(own, encoding)| *own != number || encoding.is_worn());
        let (_, encoding) = self.current.get_or_insert_with(|| (number, Encoding::new(clause)));
        let mut assumptions = Vec::new();
        for (place, &Application { predicate, .. }) in clause.body.iter().enumerate() {
            for cube in knowledge.summaries[predicate].invariants().chain(cubes(predicate)) {
                assumptions.push(!encoding.cube(clause, place, cube)?);
            }
        }
        let kept = cubes(head).map(|cube| Ok(!encoding.cube(clause, clause.body.len(), cube)?));
        let kept = kept.collect::<Result<Vec<_>, Stop>>()?;
        assumptions = vec![encoding.all(assumptions), !encoding.all(kept)];
        let Ok(values) = encoding.probe(&assumptions, budget)? else {
            self.pending.remove(&(rank, number));
            return Ok(false);
        };
        let (point, mut work) = (point_at(clause, clause.body.len(), &values), 0);
        for (guess, cubes) in &mut self.guesses[head] {
            if guess.include(&point) {
                *cubes = guess.cubes();
                work += CUBE_WORK * cubes.len();
            }
        }
        let ranked = |&clause: &usize| Some((system.rank[system.head(clause)]?, clause));
        self.pending.extend(system.uses[head].iter().filter_map(ranked));
        budget.spend(work).map(|()| false)
    }

    /// Picks the cubes of one predicate that those before them leave open. Once every predicate has
    /// had its turn, they are learnt together, since they are only inductive together.
    fn finish(
        &mut self,
        knowledge: &Knowledge,
        predicate: usize,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let booleans = knowledge.system.booleans(predicate).to_vec();
        let arguments = (0..booleans.len()).map(|at| Poly::from(Var::new(at))).collect();
        let clause = Clause {
            booleans,
            head: Some(Application { predicate, arguments }),
            ..Clause::default()
        };
        let mut encoding = Encoding::new(&clause);
        for cube in knowledge.summaries[predicate].invariants() {
            let literals = encoding.literals(&clause, 0, cube)?;
            encoding.forbid(literals);
        }
        let mut news = Vec::new();
        for cube in self.guesses[predicate].iter().flat_map(|own| &own.1) {
            let literals = encoding.literals(&clause, 0, cube)?;
            if encoding.probe(&literals, budget)?.is_ok() {
                encoding.forbid(literals);
                news.push((predicate, cube.clone()));
            }
        }
        self.guesses[predicate].clear();
        self.found.extend(news);
        Ok(())
    }
}
