//! Linear arithmetic with any alternation of quantifiers, after Bjørner and Janota, "Playing with
//! quantified satisfaction".
//!
//! Each `forall` has a `player`, who looks for counterexamples while the quantifiers inside it may
//! be taken for true. The `game` then asks their players whether they are. An answer is a cube of
//! `fact`s about the free variables: the `shadow` of a counterexample, or the core of a failed
//! search for one. There are finitely many, so the game ends.

mod fact;
mod game;
mod listener;
mod player;
mod shadow;

pub(crate) use game::Game;
pub(crate) use player::Quantifier;
