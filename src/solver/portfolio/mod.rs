//! One check. The `scope`s make a `problem`, each `worker` lowers that into an engine of its own,
//! and they take `turns` until there is a `solution`.

mod cores;
mod counterexample;
mod problem;
mod scope;
mod solution;
mod turns;
mod worker;

pub(crate) use cores::minimize_core;
pub(crate) use counterexample::{counterexample, value};
pub(crate) use problem::Problem;
pub(crate) use scope::{Aim, Scope};
pub use solution::{Interval, Objective, Solution, Status};
pub(crate) use turns::solve;
pub(crate) use worker::Worker;
