//! The search for NO: symbolic runs that learn from the cycles they close (after Frohn and Giesl,
//! "Proving non-termination by acceleration driven clause learning").
//!
//! A `walk` extends a `path` at random. Each new cycle is examined for a `trap`, a set of states
//! that it never leaves, and is turned into a shortcut by `accelerate`. A path that can enter a trap
//! is the proof, and so is the `closure` of a run's last steps, if they have one. The `pool` remembers how each derived transition was made.

mod accelerate;
mod choices;
mod closure;
mod path;
mod pool;
mod trap;
mod walk;

pub(super) use walk::Nontermination;
