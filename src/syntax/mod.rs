//! What all readers share: decoding, positions, diagnostics, and the one s-expression reader.

mod decode;
mod diagnostic;
mod nesting;
mod sexpr;

pub(crate) use decode::{decode, latin1_offsets};
pub use diagnostic::Diagnostic;
pub(crate) use diagnostic::{Fault, LineCounter, number, suggestion};
pub(crate) use nesting::Nesting;
pub(crate) use sexpr::{Sexpr, SexprReader, StoredSexpr};
