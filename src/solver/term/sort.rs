//! The sorts of terms.

/// The kind of value that a term has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sort {
    /// True or false.
    Bool,
    /// An unbounded integer. It may stand wherever a real may.
    Int,
    /// A real number.
    Real,
}

impl std::fmt::Display for Sort {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Debug::fmt(self, f)
    }
}
