//! The names of the two locations that are no predicate.

/// No name that was read has a bar, so no predicate can be called like these two locations.
pub(super) const ENTRY: &str = "|facts|";

pub(super) const FAILURE: &str = "|false|";
