//! Incremental linearization: products are opaque until a model gets them wrong (Bigarella et al.,
//! "Optimization modulo non-linear arithmetic via incremental linearization", section 2.2).
//!
//! `lines` tries to turn an abstract model into a real one; failing that, `axioms` rule it out.

mod axioms;
mod lines;
mod refine;
mod refinement;

pub(crate) use lines::along_lines;
pub(super) use refinement::Refinement;
