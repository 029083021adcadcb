//! Optimization over linear arithmetic: weighted Max-SMT, and linear objectives (OMT).
//!
//! Both report each better model as they find it, so a spent budget loses nothing.

mod extended;
mod maxsmt;
mod omt;

pub use extended::Extended;
pub(crate) use maxsmt::MaxSmt;
pub(crate) use omt::{Optimum, minimize};
