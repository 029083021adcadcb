//! Small checks that the rules share. Each fails with its reason.

use crate::arith::Poly;

pub(super) fn require(holds: bool, complaint: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(complaint()) }
}

pub(super) fn fits<T>(result: Option<T>) -> Result<T, String> {
    result.ok_or_else(|| "a polynomial grows too large".to_owned())
}

/// Fails if the polynomial has a variable outside the first `count`.
pub(super) fn within(poly: &Poly, count: usize) -> Result<(), String> {
    require(poly.vars().all(|var| var.index() < count), || {
        format!("`{poly}` has a variable out of scope")
    })
}

/// Fails unless integer arguments always give the polynomial an integer value.
pub(super) fn integral(poly: &Poly) -> Result<(), String> {
    require(poly.is_integral(), || format!("`{poly}` need not be an integer"))
}
