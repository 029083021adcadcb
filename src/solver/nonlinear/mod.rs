//! Non-linear arithmetic by case splitting: Borralleras, Larraz, Rodríguez-Carbonell, Oliveras and
//! Rubio, "Incomplete SMT techniques for solving non-linear formulas over the integers".
//!
//! `linearize` gives each product `cases` for every value in the artificial `domain` of one of its
//! variables. `search` looks for models inside the domains, and changes them when there is none.
//! `incremental` is the other way to go about it, by lemmas on demand.

mod cases;
mod domain;
mod incremental;
mod linearize;
mod search;

use super::api::DomainCost;
pub(crate) use incremental::along_lines;
pub(crate) use linearize::Linearization;
pub(crate) use search::{Goal, Search};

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
    fn has_domains(self) -> bool {
        !matches!(self, Enlargement::Lemmas | Enlargement::LemmasAndCases)
    }

    /// Whether domains are replaced, and their old cases removed.
    fn forgets(self) -> bool {
        matches!(self, Enlargement::Ninc | Enlargement::NincCores)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Method {
    pub enlargement: Enlargement,
    pub cost: DomainCost,
    /// Coverings decide the products, and nothing in this folder is used.
    pub coverings: bool,
}
