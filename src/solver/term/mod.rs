//! What the solver's users and all its layers speak of: terms, sorts, values, models and their
//! evaluator, and the options. Nothing here searches.

mod build;
mod closure;
mod counting;
mod error;
mod evaluate;
mod extended;
mod model;
mod node;
mod options;
mod range;
mod sort;

pub use build::Function;
pub(crate) use closure::Opened;
pub use error::Error;
pub(crate) use evaluate::{Decide, Evaluator};
pub use extended::Extended;
pub use model::{Model, Value};
pub use node::Term;
pub(crate) use node::{Identity, Operator, Symbol};
pub(crate) use options::Settings;
pub use options::{Branching, DomainCost, NiaStrategy, NraStrategy, Options, Priority, SearchMode};
pub(crate) use range::Range;
pub use sort::Sort;
