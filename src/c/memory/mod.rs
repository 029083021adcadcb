//! What is known about memory before any value is: where pointers point, and which bytes are worth a
//! variable.
//!
//! A pointer is an object and an offset in bytes. `points_to` finds the possible ones, `lifetimes`
//! the objects that exist once at most, `effects` what stretches of code read and write, and `cells`
//! the parts of objects that become variables.

mod cells;
mod effects;
mod lifetimes;
mod offsets;
mod points_to;
mod targets;

pub(crate) use cells::{Cell, Layout, Uniform, lay_out};
pub(crate) use effects::Effects;
pub(crate) use lifetimes::Lifetimes;
pub(crate) use offsets::{Offsets, bytes};
pub(crate) use points_to::PointsTo;
pub(crate) use targets::Targets;
