//! Products of variables. There are three methods: case `splitting`, `lemmas` on demand, and
//! cylindrical algebraic `coverings`. An engine reaches them all through [`Products`].

mod coverings;
mod lemmas;
mod method;
mod products;
mod search;
mod splitting;

pub(crate) use coverings::{Covered, Question};
pub(crate) use lemmas::along_lines;
pub(crate) use method::{Enlargement, Method};
pub(crate) use products::Products;
pub(crate) use search::{Counters, Goal, Search};
