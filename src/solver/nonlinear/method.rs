//! Which way an engine treats products.

use crate::solver::term::DomainCost;

/// How domains change when they hold no model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Enlargement {
    Cores,
    #[default]
    MaxSmt,
    Omt,
    Ninc,
    NincCores,
    /// There are no artificial domains: lemmas refine the products.
    Lemmas,
    /// The same, but a product with a factor of few values gets all its cases.
    LemmasAndCases,
}

impl Enlargement {
    pub(super) fn has_domains(self) -> bool {
        !matches!(self, Enlargement::Lemmas | Enlargement::LemmasAndCases)
    }

    /// Whether domains are replaced, and their old cases removed.
    pub(super) fn forgets(self) -> bool {
        matches!(self, Enlargement::Ninc | Enlargement::NincCores)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Method {
    pub enlargement: Enlargement,
    pub cost: DomainCost,
    /// Coverings decide the products, and neither cases nor lemmas are used.
    pub coverings: bool,
}
