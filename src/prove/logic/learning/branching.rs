//! Cases that exclude a fractional point.
//!
//! Only forms that the claim's own literals keep bounded are branched on, so the search ends. That
//! is enough: if those forms have the values of some integer point, the other directions leave room
//! for a solution (Bromberger, "A reduction from unbounded linear mixed arithmetic problems into
//! bounded problems"). If they do not, the proof of it is the form to branch on (Dillig, Dillig and
//! Aiken, "Cuts from proofs").

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::atoms::{Atoms, Lit};
use crate::arith::{Constraint, Monomial, Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::solver::{Lattice, System};

/// A form, and its tightest bounds. It has at least one.
#[derive(Clone, Default, PartialEq)]
struct Range {
    form: usize,
    lower: Option<Rational>,
    upper: Option<Rational>,
}

impl Range {
    fn width(&self) -> Option<Rational> {
        Some(self.upper.as_ref()? - self.lower.as_ref()?)
    }
}

#[derive(Default)]
pub(super) struct Branching {
    turns: usize,
    /// The ranges of the last turn, and those of them whose forms are bounded.
    ranges: Vec<Range>,
    bounded: Vec<Range>,
}

impl Branching {
    /// An inequality such that the point satisfies neither it nor its negation. `None` if the
    /// literals, which hold at the point, have an integer solution.
    pub fn case(
        &mut self,
        literals: &[Lit],
        atoms: &Atoms,
        system: &System,
        budget: &Budget,
    ) -> Result<Option<Constraint>, Stop> {
        budget.spend(10 * literals.len())?;
        let fractional = system.values().filter(|(_, value)| !value.is_integer());
        let ranges = linked(ranges(literals, atoms), fractional.map(|own| own.0).collect(), atoms);
        if ranges != self.ranges {
            (self.bounded, self.ranges) = (bounded(&ranges, atoms, budget)?, ranges);
        }
        self.turns += 1;
        let poly = |range: &Range| &atoms.forms[range.form].poly;
        // Narrow ranges run out soon, but the bounds that meet at the point make better cuts.
        let mut order: Vec<&Range> = self.bounded.iter().collect();
        order.sort_by_cached_key(|&range| {
            let value = Some(system.value(poly(range)).real);
            let is_loose = range.lower != value && range.upper != value;
            let (width, length) = (range.width(), poly(range).terms().len());
            (is_loose && self.turns % 2 == 1, width.is_none(), width, length)
        });
        let mut lattice = Lattice::default();
        for (index, &range) in order.iter().enumerate() {
            let equation = poly(range).clone().with_constant(-system.value(poly(range)).real);
            if let Err(weights) = lattice.add(&equation, index) {
                let part = |(number, weight): &(Monomial, Rational)| {
                    Some((weight.clone(), poly(order[number.as_var()?.index()])))
                };
                let sum = Poly::combination(weights.terms().iter().filter_map(part));
                let form = Constraint::non_negative(sum).poly().clone();
                let floor = system.value(&form).real.floor();
                let above = Constraint::positive(form.with_constant(-&floor));
                return Ok(Some(if floor.is_negative() { above } else { above.opposite() }));
            }
            budget.spend(50 + std::mem::take(&mut lattice.work))?;
        }
        Ok(None)
    }
}

fn ranges(literals: &[Lit], atoms: &Atoms) -> Vec<Range> {
    let mut ranges: BTreeMap<usize, Range> = BTreeMap::new();
    for &lit in literals {
        let (form, bound) = (atoms.form(lit.atom()), atoms.bound(lit.atom()));
        let range = ranges.entry(form).or_insert(Range { form, ..Range::default() });
        if lit.is_lower() {
            range.lower = range.lower.take().max(Some(bound.clone()));
        } else {
            range.upper = range.upper.take().into_iter().chain([bound - &Rational::ONE]).min();
        }
    }
    ranges.into_values().collect()
}

/// Those that a chain of shared variables links to one of these.
fn linked<'a>(
    mut rest: Vec<Range>,
    mut reached: FxHashSet<&'a Monomial>,
    atoms: &'a Atoms,
) -> Vec<Range> {
    let mut linked = Vec::new();
    loop {
        let known = linked.len();
        linked.extend(rest.extract_if(.., |range| {
            let terms = atoms.forms[range.form].poly.terms();
            let touches = terms.iter().any(|term| reached.contains(&term.0));
            reached.extend(terms.iter().filter(|_| touches).map(|term| &term.0));
            touches
        }));
        if linked.len() == known {
            linked.sort_by_key(|range| range.form);
            return linked;
        }
    }
}

/// The ranges whose forms no ray changes. It looks for one ray that leaves all open bounds behind,
/// and the bounds in the way of that are closed.
fn bounded(ranges: &[Range], atoms: &Atoms, budget: &Budget) -> Result<Vec<Range>, Stop> {
    let mut is_closed: Vec<bool> = ranges.iter().map(|range| range.width().is_some()).collect();
    let mut rays = System::default();
    let start = rays.mark();
    while is_closed.contains(&false) {
        budget.spend(30 * ranges.len())?;
        rays.retract(start);
        for (index, range) in ranges.iter().enumerate() {
            let form = &atoms.forms[range.form].poly;
            let demand = match (is_closed[index], &range.lower) {
                (true, _) => Constraint::zero(form.clone()),
                (false, Some(_)) => Constraint::positive(form.clone()),
                (false, None) => Constraint::positive(-form),
            };
            rays.assert(&demand, index).expect("no form comes twice");
        }
        let Some(conflict) = rays.check(budget)? else { break };
        conflict.iter().for_each(|(tag, _)| is_closed[*tag as usize / 2] = true);
    }
    Ok(ranges.iter().zip(is_closed).filter(|own| own.1).map(|own| own.0.clone()).collect())
}
