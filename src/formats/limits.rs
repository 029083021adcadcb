//! How much the readers build and report.

use crate::arith::Poly;
use crate::program::{Program, System};
use crate::syntax::Fault;

/// Locating a warning takes a pass over the text, and nobody reads more than these.
pub(super) const MAX_WARNINGS: usize = 10;

pub(super) fn too_large(offset: usize) -> Fault {
    Fault::new(offset, "this multiplies out to a polynomial that is too large")
}

pub(super) fn with_warnings(system: System, warnings: Vec<Fault>, text: &str) -> Program {
    let mut program = Program::of(system);
    program.warnings =
        warnings.into_iter().take(MAX_WARNINGS).map(|warning| warning.locate(text)).collect();
    program
}

/// Whether a sequence of assignments had better go on in a new transition than build on this value.
pub(super) fn is_long(value: &Poly) -> bool {
    value.degree() > 2 || value.terms().len() > 32
}
