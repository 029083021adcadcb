//! From the flat program to a flow graph over integer variables alone.
//!
//! A pointer becomes three integers: the number of its object, its offset, and the object's size.
//! Each cell of memory becomes a variable, and an `access` picks its cell by cases. Other loads give
//! unknown values, but for what `mirrors` and `lists` keep.
//!
//! The graph either has every run without undefined behaviour, and `Check`s that say what that
//! assumes; or it is *exact*, and a run that gets past no unknown value is a real and valid one.

mod access;
mod bits;
mod bulk;
mod calls;
mod lists;
mod mirrors;
mod names;
mod objects;
mod pointers;
mod steps;
mod translator;

pub(crate) use steps::{Translation, translate};
pub(crate) use translator::Settings;
