//! Cases that exclude a fractional point: on a variable, or on a form that the bounds which are tight
//! there keep from being an integer (Dillig, Dillig and Aiken, "Cuts from proofs").

use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::{Atoms, Lit};
use crate::arith::{Constraint, Monomial, Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::solver::{Lattice, System};

/// Longer coefficients slow every later pivot by more than they help.
const MAX_BITS: u64 = 40;

#[derive(Default)]
pub(super) struct Branching {
    turns: usize,
    /// How often each variable had its turn, so that none runs away alone.
    counts: FxHashMap<Monomial, usize>,
}

/// A form minus its value at the point, where a bound touches it.
struct Tight {
    poly: Poly,
    is_fixed: bool,
}

impl Branching {
    /// An inequality such that the point satisfies neither it nor its negation.
    pub fn case(
        &mut self,
        bounds: &[Lit],
        atoms: &Atoms,
        system: &System,
        budget: &Budget,
    ) -> Result<Option<Constraint>, Stop> {
        let fractional = system.values().filter(|(_, value)| !value.is_integer());
        let count = |monomial: &&Monomial| self.counts.get(monomial).copied();
        let Some(variable) = fractional.map(|entry| entry.0).min_by_key(count) else {
            return Ok(None);
        };
        *self.counts.entry(variable.clone()).or_default() += 1;
        self.turns += 1;
        budget.spend(20 * bounds.len())?;
        let tight = connected(tight(bounds, atoms, system), variable);
        let form = fractional_form(&tight, self.turns.is_multiple_of(2), system, budget)?;
        let form = form.unwrap_or_else(|| variable.clone().into());
        let floor = system.value(&form).real.floor();
        let above = Constraint::positive(form.with_constant(-&floor));
        // The side nearer to zero comes first, or the search may drift along an unbounded direction.
        Ok(Some(if floor.is_negative() { above } else { above.opposite() }))
    }
}

fn tight(bounds: &[Lit], atoms: &Atoms, system: &System) -> Vec<Tight> {
    let (mut all, mut positions) = (Vec::<Tight>::new(), FxHashMap::default());
    for &lit in bounds {
        let poly = atoms.constraint(lit).poly().clone();
        if poly.as_constant().is_none() && system.value(&poly).real.is_zero() {
            match *positions.entry(atoms.form(lit.atom())).or_insert(all.len()) {
                position if position < all.len() => all[position].is_fixed = true,
                _ => all.push(Tight { poly, is_fixed: false }),
            }
        }
    }
    all
}

/// Those that a chain of shared variables links to this one, the fixed and the short ones first.
fn connected(mut all: Vec<Tight>, variable: &Monomial) -> Vec<Tight> {
    let (mut reached, mut linked) = (FxHashSet::from_iter([variable.clone()]), Vec::new());
    loop {
        let known = linked.len();
        linked.extend(all.extract_if(.., |own| {
            let monomials = || own.poly.terms().iter().map(|term| &term.0);
            let touches = monomials().any(|monomial| reached.contains(monomial));
            reached.extend(monomials().filter(|_| touches).cloned());
            touches
        }));
        if linked.len() == known {
            linked.sort_by_key(|own| (!own.is_fixed, own.poly.terms().len()));
            return linked;
        }
    }
}

/// A form with coprime coefficients and a fractional value. It comes from the equations, or from one
/// bound rounded on their lattice, or with `cut` from all the bounds.
fn fractional_form(
    tight: &[Tight],
    cut: bool,
    system: &System,
    budget: &Budget,
) -> Result<Option<Poly>, Stop> {
    let usable = |poly: Poly| {
        let form = poly.with_constant(Rational::ZERO);
        let form = Constraint::non_negative(form).poly().clone();
        (form.bits() <= MAX_BITS && !system.value(&form).is_integer()).then_some(form)
    };
    let combination = |weights: &Poly| {
        let part = |(index, weight): &(Monomial, Rational)| {
            Some((weight.clone(), &tight[index.as_var()?.index()].poly))
        };
        Poly::combination(weights.terms().iter().filter_map(part))
    };
    let (mut lattice, fixed) = (Lattice::default(), tight.partition_point(|own| own.is_fixed));
    let add = |lattice: &mut Lattice, index: usize| {
        let failed = lattice.add(&tight[index].poly, index).err();
        budget.spend(50 + std::mem::take(&mut lattice.work))?;
        Ok(failed.and_then(|weights| usable(combination(&weights))))
    };
    for index in 0..fixed {
        if let Some(form) = add(&mut lattice, index)? {
            return Ok(Some(form));
        }
    }
    let rounded = |own: &Tight| usable(lattice.without_parameters(&lattice.reduce(&own.poly).poly));
    if let Some(form) = tight[fixed..].iter().find_map(rounded) {
        return Ok(Some(form));
    }
    let parameter = lattice.free_parameters().find_map(|form| usable(form.clone()));
    for index in (fixed..tight.len()).filter(|_| cut) {
        if let Some(form) = add(&mut lattice, index)? {
            return Ok(Some(form));
        }
    }
    Ok(parameter)
}
