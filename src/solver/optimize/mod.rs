//! Optimization over an engine. `objectives` asks it for ever better models, `descend` improves
//! each of them, and `prompt` settles for a good one.

mod descend;
mod objectives;
mod prompt;

pub(crate) use objectives::Target;
