//! The quantifiers that a model may take for true without a proof.

use rustc_hash::FxHashMap;

use super::instances::Instances;
use crate::solver::alternation::Game;
use crate::solver::formula::Formula;
use crate::solver::term::Term;

#[derive(Default)]
pub(super) struct Claims {
    /// By the Boolean variable that makes the claim: the quantifier, and the instances tried.
    pub all: FxHashMap<Formula, (Term, Instances)>,
    /// It has the linear ones.
    pub game: Game,
    /// How many counterexamples have been made instances.
    pub rounds: usize,
}
