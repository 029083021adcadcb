//! The summaries of all predicates, and the questions that are answered from them.

use super::cube::Cube;
use super::rule::{Question, Refutation, Reply, Rule};
use super::shadow::Shadow;
use super::summary::{FOREVER, Fact, Summary};
use super::system::{System, point_at};
use crate::arith::Rational;
use crate::budget::{Budget, Stop};

/// A cube that no derivation up to the level ends in.
#[derive(Clone)]
pub(super) struct Blocked {
    pub cube: Cube,
    pub level: usize,
}

/// A clause, and values for its variables.
pub(super) type Obstacle = (usize, Vec<Rational>);

pub(super) enum Expansion {
    /// A fact has a point of the cube.
    Reached,
    Blocked(Blocked),
    /// It may be reached by way of this cube of a premise.
    Premise {
        predicate: usize,
        cube: Cube,
        level: usize,
    },
}

pub(super) struct Knowledge {
    pub system: System,
    pub summaries: Vec<Summary>,
    /// By clause, once asked.
    rules: Vec<Option<Rule>>,
    /// By predicate: its clauses, the last one to be an obstacle first.
    suspects: Vec<Vec<usize>>,
}

/// The reasons of several clauses together.
struct Reasons {
    needed: Vec<bool>,
    level: usize,
}

impl Reasons {
    fn new(cube: &Cube) -> Reasons {
        Reasons { needed: vec![false; cube.len()], level: FOREVER }
    }

    fn add(&mut self, refutation: &Refutation) {
        self.needed.iter_mut().zip(&refutation.needed).for_each(|(all, own)| *all |= own);
        self.level = self.level.min(refutation.level);
    }

    fn blocked(&self, cube: &Cube) -> Blocked {
        Blocked { cube: cube.select(|at| self.needed[at]), level: self.level }
    }
}

impl Knowledge {
    pub fn new(system: System) -> Knowledge {
        Knowledge {
            summaries: system.definitions.iter().map(|_| Summary::default()).collect(),
            rules: system.clauses.clauses.iter().map(|_| None).collect(),
            suspects: system.definitions.clone(),
            system,
        }
    }

    fn ask(&mut self, clause: usize, question: Question, budget: &Budget) -> Result<Reply, Stop> {
        if question.reached == 0 && !self.system.applies(clause, question.level) {
            let needed = Vec::new();
            return Ok(Reply::Refuted(Refutation { needed, level: 0, uses_facts: false }));
        }
        self.rules[clause].take_if(|rule| rule.encoding.is_worn());
        let rule = self.rules[clause].get_or_insert_with(|| Rule::new(&self.system, clause));
        rule.ask(&self.system, &self.summaries, question, budget)
    }

    /// Whether the cube's negation is inductive relative to the frames.
    pub fn block(
        &mut self,
        predicate: usize,
        cube: &Cube,
        level: usize,
        budget: &Budget,
    ) -> Result<Result<Blocked, Obstacle>, Stop> {
        let mut reasons = Reasons::new(cube);
        for at in 0..self.suspects[predicate].len() {
            let clause = self.suspects[predicate][at];
            match self.ask(clause, Question { cube, level, reached: 0, inductive: true }, budget)? {
                Reply::Refuted(refutation) => reasons.add(&refutation),
                Reply::Values(values) => {
                    self.suspects[predicate][..=at].rotate_right(1);
                    return Ok(Err((clause, values)));
                }
            }
        }
        Ok(Ok(reasons.blocked(cube)))
    }

    /// How many of the first premises have any facts.
    fn premises_with_facts(&self, clause: usize) -> usize {
        let body = &self.system.clause(clause).body;
        let has_facts = |&&place: &&usize| !self.summaries[body[place].predicate].facts.is_empty();
        self.system.turns[clause].iter().take_while(has_facts).count()
    }

    /// Looks for a new fact in the cube. Without one, gives the clauses that were refuted whatever
    /// the facts.
    pub fn reach(
        &mut self,
        predicate: usize,
        cube: &Cube,
        budget: &Budget,
    ) -> Result<Result<(), Vec<(usize, Refutation)>>, Stop> {
        let mut refuted = Vec::new();
        for clause in self.system.definitions[predicate].clone() {
            let reached = self.system.clause(clause).body.len();
            if self.premises_with_facts(clause) < reached {
                continue;
            }
            match self.ask(
                clause,
                Question { cube, level: 0, reached, inductive: false },
                budget,
            )? {
                Reply::Values(values) => return self.add_fact(clause, values, budget).map(Ok),
                Reply::Refuted(refutation) if refutation.uses_facts => {}
                Reply::Refuted(refutation) => refuted.push((clause, refutation)),
            }
        }
        Ok(Err(refuted))
    }

    /// One step back from a cube.
    pub fn expand(
        &mut self,
        predicate: usize,
        cube: &Cube,
        level: usize,
        budget: &Budget,
    ) -> Result<Expansion, Stop> {
        let Err(refuted) = self.reach(predicate, cube, budget)? else {
            return Ok(Expansion::Reached);
        };
        let mut reasons = Reasons::new(cube);
        refuted.iter().for_each(|own| reasons.add(&own.1));
        for clause in self.system.definitions[predicate].clone() {
            if refuted
                .binary_search_by_key(&self.sort_key(clause), |own| self.sort_key(own.0))
                .is_ok()
            {
                continue;
            }
            let question = Question { cube, level, reached: 0, inductive: true };
            match self.ask(clause, question, budget)? {
                Reply::Refuted(refutation) => reasons.add(&refutation),
                Reply::Values(values) => return self.step_back(clause, question, values, budget),
            }
        }
        Ok(Expansion::Blocked(reasons.blocked(cube)))
    }

    /// The order of a predicate's definitions.
    fn sort_key(&self, clause: usize) -> (usize, usize) {
        (self.system.clause(clause).body.len(), clause)
    }

    /// Puts as many of the first premises into facts as it can, and asks for the next one.
    fn step_back(
        &mut self,
        number: usize,
        question: Question,
        mut values: Vec<Rational>,
        budget: &Budget,
    ) -> Result<Expansion, Stop> {
        let last = self.system.clause(number).body.len().saturating_sub(1);
        let mut turn = 0;
        while turn < self.premises_with_facts(number).min(last) {
            match self.ask(number, Question { reached: turn + 1, ..question }, budget)? {
                Reply::Values(better) => (values, turn) = (better, turn + 1),
                Reply::Refuted(_) => break,
            }
        }
        let (system, clause) = (&self.system, self.system.clause(number));
        let level = |place: usize| question.level - system.delay(number, &clause.body[place]);
        let turns = &system.turns[number];
        let &place = turns.get(turn).ok_or(Stop::Exhausted)?;
        let mut shadow = Shadow::new(clause, &values, place);
        shadow.require(clause.body.len(), question.cube)?;
        self.require_facts(number, &values, turns[..turn].iter().copied(), &mut shadow, budget)?;
        for &later in &turns[turn + 1..] {
            let premise = &clause.body[later];
            let frame = self.summaries[premise.predicate].frame(level(later));
            let hypothesis = (premise.predicate == system.head(number)).then_some(question.cube);
            shadow.avoid(later, frame.map(|lemma| &lemma.cube).chain(hypothesis))?;
        }
        let predicate = clause.body[place].predicate;
        let cube = shadow.cast(system.booleans(predicate), budget)?;
        Ok(Expansion::Premise { predicate, cube, level: level(place) })
    }

    /// Keeps these premises in the facts that they lie in, and returns those.
    fn require_facts(
        &self,
        number: usize,
        values: &[Rational],
        places: impl Iterator<Item = usize>,
        shadow: &mut Shadow,
        budget: &Budget,
    ) -> Result<Vec<usize>, Stop> {
        let clause = self.system.clause(number);
        let require = |place: usize| {
            let summary = &self.summaries[clause.body[place].predicate];
            budget.spend(4 * summary.facts.len())?;
            let fact =
                summary.fact_with(&point_at(clause, place, values)).ok_or(Stop::Exhausted)?;
            shadow.require(place, &summary.facts[fact].cube).map(|()| fact)
        };
        places.map(require).collect()
    }

    fn add_fact(
        &mut self,
        number: usize,
        values: Vec<Rational>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (clause, predicate) = (self.system.clause(number), self.system.head(number));
        let head = clause.body.len();
        let point = point_at(clause, head, &values);
        if self.summaries[predicate].fact_with(&point).is_none() {
            let mut shadow = Shadow::new(clause, &values, head);
            let premises = self.require_facts(number, &values, 0..head, &mut shadow, budget)?;
            let cube = shadow.cast(self.system.booleans(predicate), budget)?;
            let fact = Fact { cube, clause: number, premises, point, values };
            self.summaries[predicate].facts.push(fact);
        }
        Ok(())
    }

    /// Tries a lemma at its next level.
    pub fn push(&mut self, predicate: usize, at: usize, budget: &Budget) -> Result<(), Stop> {
        let lemma = &self.summaries[predicate].lemmas[at];
        let (cube, level) = (lemma.cube.clone(), lemma.level + 1);
        if let Some((number, values)) = &lemma.obstacle {
            let clause = self.system.clause(*number);
            let mut work = 0;
            let stands = clause.body.iter().enumerate().all(|(place, premise)| {
                let (summary, point) =
                    (&self.summaries[premise.predicate], point_at(clause, place, values));
                work += 3 * summary.lemmas.len();
                let mut frame = summary.frame(level - self.system.delay(*number, premise));
                frame.all(|lemma| !lemma.cube.contains(&point))
            });
            if stands {
                return budget.spend(work);
            }
        }
        let outcome = self.block(predicate, &cube, level, budget)?;
        let summary = &mut self.summaries[predicate];
        match outcome {
            Ok(blocked) if blocked.cube == cube => summary.raise(at, blocked.level),
            Ok(blocked) => summary.learn(blocked.cube, blocked.level),
            Err(obstacle) => summary.lemmas[at].obstacle = Some(obstacle),
        }
        budget.spend(2 * summary.lemmas.len())
    }
}
