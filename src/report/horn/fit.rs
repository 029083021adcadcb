//! Whether a certificate is about the clauses of a program.

use crate::certificate::{Certificate, HornProof};
use crate::program::{Clauses, Program};

/// The proof and its clauses, if it is a model or a derivation that fits them. Its claims are taken
/// on trust.
pub(super) fn fitting<'a>(
    certificate: &'a Certificate,
    program: &'a Program,
) -> Option<(&'a HornProof, &'a Clauses)> {
    let (proof, clauses) = (&certificate.horn.as_ref()?.content, program.clauses.as_deref()?);
    proof.check(clauses, &mut |_| true).ok().map(|()| (proof, clauses))
}
