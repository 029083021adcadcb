//! x
mod arith;
mod budget;
mod solver;
