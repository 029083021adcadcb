//! One loop of a code base as a small program of its own, which has every way round the loop.
//!
//! The `region` is the loop, and some of the code that leads to it. The `translator` makes a flow
//! graph of its `statements`, with a pointer as an address. `calls` are summed up or expanded, and
//! `cells` give a variable to each place in memory that is read. `narrow` slices that graph, and
//! makes every other loop in it end. So the program has an endless run if the loop can go round for
//! ever while the loops and calls inside it end. `assemble` runs these steps, and `audit` lists what
//! they assume.
//!
//! `bounds` adds facts about loads. `dependence` and `drives` only pick among sound choices, and
//! `hindrance` guesses why a loop stays open. The rest is trusted.

mod assemble;
mod audit;
mod bounds;
mod calls;
mod cells;
mod dependence;
mod drives;
mod hindrance;
mod memory;
mod narrow;
mod region;
mod statements;
mod translator;

pub(crate) use assemble::{Isolated, Legend, isolate, isolate_within};
pub(crate) use audit::{CONDITION, ONE_LOOP};
pub(crate) use hindrance::{Hindrance, hindrance};
