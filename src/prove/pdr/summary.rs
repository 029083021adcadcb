//! What is known of one predicate: lemmas from above, and facts from below.

use super::cube::Cube;
use crate::arith::Rational;

/// The level of a lemma that holds for derivations of any depth.
pub(super) const FOREVER: usize = usize::MAX;

/// No derivation up to the level ends in the cube.
pub(super) struct Lemma {
    pub cube: Cube,
    pub level: usize,
    /// Another one says as much.
    pub superseded: bool,
    /// Its latest place in the log.
    pub logged: usize,
    /// A clause and values for it that last kept the lemma from the next level.
    pub obstacle: Option<(usize, Vec<Rational>)>,
}

/// The clause derives each point of the cube from points of these facts of its premises.
pub(super) struct Fact {
    pub cube: Cube,
    pub clause: usize,
    pub premises: Vec<usize>,
    /// One point of the cube, and the values of the clause's variables that derive it.
    pub point: Vec<Rational>,
    pub values: Vec<Rational>,
}

#[derive(Default)]
pub(super) struct Summary {
    pub lemmas: Vec<Lemma>,
    /// The lemmas, once for each time that they were added or raised.
    pub log: Vec<usize>,
    pub facts: Vec<Fact>,
}

impl Summary {
    /// The lemmas that hold at a level.
    pub fn frame(&self, level: usize) -> impl Iterator<Item = &Lemma> {
        self.lemmas.iter().filter(move |lemma| !lemma.superseded && lemma.level >= level)
    }

    pub fn invariants(&self) -> impl Iterator<Item = &Cube> {
        self.frame(FOREVER).map(|lemma| &lemma.cube)
    }

    /// The lemma of the highest level among those that exclude the whole cube.
    pub fn excluding(&self, cube: &Cube) -> Option<usize> {
        let covers = |&at: &usize| !self.lemmas[at].superseded && self.lemmas[at].cube.covers(cube);
        (0..self.lemmas.len()).filter(covers).max_by_key(|&at| self.lemmas[at].level)
    }

    pub fn fact_with(&self, point: &[Rational]) -> Option<usize> {
        self.facts.iter().position(|fact| fact.cube.contains(point))
    }

    pub fn learn(&mut self, cube: Cube, level: usize) {
        if self.frame(level).any(|lemma| lemma.cube.covers(&cube)) {
            return;
        }
        let at = self.lemmas.iter().position(|lemma| lemma.cube == cube).unwrap_or_else(|| {
            self.lemmas.push(Lemma { cube, level, superseded: false, logged: 0, obstacle: None });
            self.lemmas.len() - 1
        });
        self.raise(at, level);
    }

    pub fn raise(&mut self, at: usize, level: usize) {
        let cube = self.lemmas[at].cube.clone();
        for lemma in self.lemmas.iter_mut().filter(|own| !own.superseded && own.level <= level) {
            lemma.superseded = cube.covers(&lemma.cube);
        }
        let logged = self.log.len();
        self.lemmas[at] = Lemma { cube, level, superseded: false, logged, obstacle: None };
        self.log.push(at);
    }
}
