//! A clause in an engine, with the lemmas and facts of its premises behind switches.

use std::collections::BTreeMap;

use super::cube::Cube;
use super::encoding::Encoding;
use super::summary::{FOREVER, Summary};
use super::system::System;
use crate::arith::Rational;
use crate::budget::{Budget, Stop};
use crate::solver::Formula;

/// Whether a clause derives a point of the cube at the level.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub cube: &'a Cube,
    pub level: usize,
    /// So many premises, by their turns, lie in facts. The others lie in their frames.
    pub reached: usize,
    /// Premises of the head's own predicate lie outside the cube.
    pub inductive: bool,
}

pub(super) enum Reply {
    Values(Vec<Rational>),
    Refuted(Refutation),
}

pub(super) struct Refutation {
    /// By literal of the cube.
    pub needed: Vec<bool>,
    /// The highest level for which the same reasons hold.
    pub level: usize,
    /// Whether it rests on a premise lying in its facts.
    pub uses_facts: bool,
}

struct Premise {
    /// By level: what turns its lemmas on.
    levels: BTreeMap<usize, Formula>,
    /// How much of the log has been read.
    read: usize,
    /// Each demands one of the facts from its own place on. The last has none yet.
    tails: Vec<Formula>,
}

pub(super) struct Rule {
    number: usize,
    pub encoding: Encoding,
    premises: Vec<Premise>,
}

impl Rule {
    pub fn new(system: &System, number: usize) -> Rule {
        let clause = system.clause(number);
        let mut encoding = Encoding::new(clause);
        let premise =
            |_| Premise { levels: BTreeMap::new(), read: 0, tails: vec![encoding.new_switch()] };
        Rule { number, premises: clause.body.iter().map(premise).collect(), encoding }
    }

    fn read_lemmas(
        &mut self,
        system: &System,
        place: usize,
        summary: &Summary,
    ) -> Result<(), Stop> {
        let (premise, encoding) = (&mut self.premises[place], &mut self.encoding);
        while let Some(&at) = summary.log.get(premise.read) {
            let lemma = &summary.lemmas[at];
            if !lemma.superseded && lemma.logged == premise.read {
                let mut all = encoding.literals(system.clause(self.number), place, &lemma.cube)?;
                if lemma.level != FOREVER {
                    let switch = premise.levels.entry(lemma.level);
                    all.push(*switch.or_insert_with(|| encoding.new_switch()));
                }
                encoding.forbid(all);
            }
            premise.read += 1;
        }
        Ok(())
    }

    fn read_facts(&mut self, system: &System, place: usize, summary: &Summary) -> Result<(), Stop> {
        let (tails, encoding) = (&mut self.premises[place].tails, &mut self.encoding);
        while let Some(fact) = summary.facts.get(tails.len() - 1) {
            let literals = encoding.literals(system.clause(self.number), place, &fact.cube)?;
            let (tail, next) = (tails[tails.len() - 1], encoding.new_switch());
            literals.into_iter().for_each(|literal| encoding.forbid([tail, !next, !literal]));
            encoding.forbid([next, !tail]);
            tails.push(next);
        }
        Ok(())
    }

    pub fn ask(
        &mut self,
        system: &System,
        summaries: &[Summary],
        question: Question,
        budget: &Budget,
    ) -> Result<Reply, Stop> {
        let clause = system.clause(self.number);
        let (mut assumptions, mut frames, mut facts) = (Vec::new(), Vec::new(), Vec::new());
        for (turn, &place) in system.turns[self.number].iter().enumerate() {
            let application = &clause.body[place];
            let (summary, reached) = (&summaries[application.predicate], turn < question.reached);
            self.read_lemmas(system, place, summary)?;
            if reached {
                self.read_facts(system, place, summary)?;
            }
            let Premise { levels, tails, .. } = &self.premises[place];
            let delay = system.delay(self.number, application);
            for (&level, &switch) in levels {
                match !reached && level + delay >= question.level {
                    true => frames.push((level + delay, switch)),
                    false => assumptions.push(!switch),
                }
            }
            match reached {
                true => facts.extend([tails[0], !tails[tails.len() - 1]]),
                false => assumptions.push(!tails[0]),
            }
        }
        // What is assumed first tends to be blamed, and high levels make better reasons.
        frames.sort_by_key(|frame| std::cmp::Reverse(frame.0));
        assumptions.extend(frames.iter().map(|frame| frame.1).chain(facts.iter().copied()));
        for (place, application) in clause.body.iter().enumerate() {
            if question.inductive && application.predicate == system.head(self.number) {
                assumptions.push(!self.encoding.cube(clause, place, question.cube)?);
            }
        }
        let literals = self.encoding.literals(clause, clause.body.len(), question.cube)?;
        assumptions.extend(&literals);
        Ok(match self.encoding.probe(&assumptions, budget)? {
            Ok(values) => Reply::Values(values),
            Err(core) => {
                let used = frames.iter().rfind(|frame| core.contains(&frame.1));
                Reply::Refuted(Refutation {
                    needed: literals.iter().map(|literal| core.contains(literal)).collect(),
                    level: used.map_or(FOREVER, |frame| frame.0),
                    uses_facts: facts.iter().any(|fact| core.contains(fact)),
                })
            }
        })
    }
}
