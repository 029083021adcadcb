//! What a search counts.

/// What a search did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Problems given to the Max-SMT(NIA) engine.
    pub maxsmt_calls: u64,
    /// How often the engine enlarged the domains of its case splits in them.
    pub enlargements: u64,
    /// Proofs that the checker did not accept. Each one is a bug in the search.
    pub rejected_proofs: u64,
}
