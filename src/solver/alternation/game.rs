//! The players ask each other, from the outermost quantifier inwards.

use rustc_hash::FxHashMap;

use super::fact::{Cube, Fact, Point};
use super::listener::Listener;
use super::player::{Candidate, Player, Quantifier};
use crate::budget::{Budget, Stop};
use crate::solver::engine::Engine;
use crate::solver::formula::{Assignment, Formula};

/// A game gives up after so many refutations of a kind that need not end.
const MAX_GUESSES: usize = 200;

/// What is known of a quantifier. It outlasts a budget.
#[derive(Default)]
struct Record {
    /// Where it is false, and where it is true.
    refutations: Vec<Cube>,
    proofs: Vec<Cube>,
    /// It is true wherever it is not refuted.
    is_eliminated: bool,
}

enum Question {
    /// Whether the quantifier holds there.
    At(Point),
    /// Why it holds there.
    Around(Point),
    /// All the places where it does not.
    Everywhere,
}

struct Move {
    player: usize,
    question: Question,
    candidate: Option<Candidate>,
}

/// The linear quantifiers of one engine. Each is known by its claim.
#[derive(Default)]
pub(crate) struct Game {
    players: Vec<Player>,
    records: Vec<Record>,
    by_claim: FxHashMap<Formula, usize>,
    listener: Listener,
    guesses: usize,
}

impl Game {
    /// Takes in a quantifier if it is linear, and says so. Those inside it come first.
    pub fn admit(
        &mut self,
        quantifier: Quantifier,
        outer: &mut Engine,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let others = (&self.players[..], &self.by_claim);
        let Some(player) = Player::new(quantifier, outer, others, budget)? else {
            return Ok(false);
        };
        self.by_claim.insert(player.quantifier.claim, self.players.len());
        self.players.push(player);
        self.records.push(Record::default());
        Ok(true)
    }

    pub fn has(&self, claim: Formula) -> bool {
        self.by_claim.contains_key(&claim)
    }

    pub fn is_eliminated(&self, claim: Formula) -> bool {
        self.by_claim.get(&claim).is_some_and(|&at| self.records[at].is_eliminated)
    }

    /// Whether the claim is right in a rational model. If not, the engine learns a lemma against it.
    pub fn confirm(
        &mut self,
        claim: Formula,
        model: &Assignment,
        outer: &mut Engine,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let player = self.by_claim[&claim];
        let holds =
            self.play(player, Question::At(self.players[player].point_in(model)), budget)?;
        if !holds {
            self.listener.deny(outer, claim, &self.records[player].refutations, Fact::clone);
        }
        Ok(holds)
    }

    /// Gives the engine so many lemmas that the claim is right in all its models.
    pub fn eliminate(
        &mut self,
        claim: Formula,
        outer: &mut Engine,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let player = self.by_claim[&claim];
        if !self.records[player].is_eliminated {
            self.play(player, Question::Everywhere, budget)?;
            self.listener.deny(outer, claim, &self.records[player].refutations, Fact::clone);
            self.records[player].is_eliminated = true;
        }
        Ok(())
    }

    /// False if the question was about a point, and the quantifier is false there.
    fn play(&mut self, player: usize, question: Question, budget: &Budget) -> Result<bool, Stop> {
        let mut moves = vec![Move { player, question, candidate: None }];
        loop {
            let is_outermost = moves.len() == 1;
            let current = moves.last_mut().expect("the outermost move returns");
            let asked = current.player;
            if let Some(candidate) = &mut current.candidate
                && let Some(inner) = candidate.claims.pop()
            {
                let point = self.players[inner].point_of(&self.players[asked], candidate);
                moves.push(Move { player: inner, question: Question::At(point), candidate: None });
                continue;
            }
            let Some(answer) = self.step(current, is_outermost, budget)? else { continue };
            moves.pop();
            let Some(asker) = moves.last_mut() else { return Ok(answer.is_some()) };
            match (answer, &mut asker.candidate) {
                (Some(proof), Some(candidate)) => candidate.facts.extend(proof),
                _ => {
                    let claim = self.players[asked].quantifier.claim;
                    self.players[asker.player].deny(claim, &self.records[asked].refutations);
                    asker.candidate = None;
                }
            }
        }
    }

    /// The answer, once there is one: a proof, or none if the quantifier is false. The outermost
    /// move needs no proof, and gets an empty one.
    fn step(
        &mut self,
        current: &mut Move,
        is_outermost: bool,
        budget: &Budget,
    ) -> Result<Option<Option<Cube>>, Stop> {
        let (player, record) =
            (&mut self.players[current.player], &mut self.records[current.player]);
        if let Some(candidate) = current.candidate.take() {
            let refutation = player.refutation(candidate, budget)?;
            self.guesses += usize::from(!refutation.is_general);
            if !refutation.is_general && self.guesses > MAX_GUESSES {
                return Err(Stop::Exhausted);
            }
            record.refutations.push(refutation.facts);
            return Ok(matches!(current.question, Question::At(_)).then_some(None));
        }
        budget.spend(8 * (record.refutations.len() + record.proofs.len()))?;
        let found = match &current.question {
            Question::At(point) => {
                let is_here = |cube: &&Cube| cube.iter().all(|fact| point.satisfies(fact));
                if let Some(proof) = record.proofs.iter().find(is_here) {
                    return Ok(Some(Some(proof.clone())));
                } else if record.refutations.iter().any(|cube| is_here(&cube)) {
                    return Ok(Some(None));
                }
                player.search(player.exactly(point), &[], budget)?
            }
            Question::Around(point) => {
                player.search(player.around(point, &record.refutations), &[], budget)?
            }
            Question::Everywhere => player.search(Vec::new(), &record.refutations, budget)?,
        };
        match found {
            Ok(candidate) => current.candidate = Some(candidate),
            Err(_) if is_outermost => return Ok(Some(Some(Vec::new()))),
            // A core of the point's own values would be one of infinitely many.
            Err(core) => match std::mem::replace(&mut current.question, Question::Everywhere) {
                Question::At(point) if !core.is_empty() => {
                    current.question = Question::Around(point)
                }
                _ => {
                    record.proofs.push(core.clone());
                    return Ok(Some(Some(core)));
                }
            },
        }
        Ok(None)
    }
}
