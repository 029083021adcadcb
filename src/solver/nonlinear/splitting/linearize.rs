//! `artificial_bounds`, `linearize` and `update` (algorithms 2, 3, 5 and 11), with finite domains
//! and digits (Legner, "SAT modulo linear arithmetic for solving polynomial constraints", section 5).

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use rustc_hash::{FxHashMap, FxHashSet};

use super::cases::{add_case, add_outside, excess};
use super::domain::Domain;
use crate::arith::{Monomial, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::solver::formula::Formula;
use crate::solver::linear::Side;
use crate::solver::nonlinear::method::{Enlargement, Method};
use crate::solver::sat::Lit;
use crate::solver::smt::Smt;
use crate::solver::term::DomainCost;

/// The work charged for the clauses of one case.
const CASE_WORK: usize = 150;
/// An integer whose domain outgrows this many values is written as `BASE * high + low`.
const MAX_VALUES: usize = 48;
const BASE: i64 = 8;
/// Beside lemmas, a variable is split on if it has no more values than this.
const FEW_VALUES: i64 = 8;
const SIDES: [Side; 2] = [Side::Lower, Side::Upper];

/// A variable on whose values products are split.
struct Split {
    domain: Domain,
    products: Vec<Monomial>,
    /// By side. `None` until it is next needed.
    bounds: [Option<Bound>; 2],
    /// Where cases can be removed, they hold while this does.
    active: Option<Lit>,
    /// How many of the products have clauses for what lies beyond the current domain.
    described: usize,
}

/// An artificial bound: its literal keeps a variable from leaving its domain on one side.
#[derive(Clone, Copy)]
pub(crate) struct Bound {
    pub lit: Lit,
    pub formula: Formula,
    pub var: Var,
    pub side: Side,
    pub weight: u64,
}

#[derive(Default)]
pub(crate) struct Linearization {
    pub method: Method,
    /// The products that get no cases, for `lemmas` to take.
    pub unsplit: Vec<Monomial>,
    splits: BTreeMap<Var, Split>,
    finite: FxHashMap<Var, Vec<Rational>>,
    /// The high and the low digit of each variable that has them.
    digits: FxHashMap<Var, [Var; 2]>,
    attached: FxHashSet<Monomial>,
    /// Cases whose clauses are yet to be added: a budget may end at any point in between.
    pending: Vec<(Monomial, Var, Rational, Option<Lit>)>,
}

impl Linearization {
    pub fn new(method: Method) -> Self {
        Linearization { method, ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.attached.is_empty() && self.unsplit.is_empty()
    }

    /// Notes that every model gives a variable one of these values.
    pub fn restrict(&mut self, var: Var, values: Vec<Rational>) {
        if values.len() <= MAX_VALUES {
            self.finite.insert(var, values);
        }
    }

    /// Gives every product its cases.
    pub fn linearize(&mut self, smt: &mut Smt, budget: &Budget) -> Result<(), Stop> {
        loop {
            while let Some((product, var, value, active)) = self.pending.pop() {
                add_case(smt, &product, var, &value, active);
                budget.spend(CASE_WORK * value.cost())?;
            }
            smt.new_products.retain(|product| !self.attached.contains(product));
            if smt.new_products.is_empty() {
                return Ok(());
            }
            smt.settle(budget)?;
            let products = std::mem::take(&mut smt.new_products);
            self.choose_variables(smt, products);
        }
    }

    /// Covers the products greedily: by variables with two values, then those with few, then
    /// those that are split already, and among equals the one in the most products.
    /// A real is split only where no factor is an integer.
    fn choose_variables(&mut self, smt: &mut Smt, products: Vec<Monomial>) {
        let arithmetic = smt.arithmetic();
        let mut occurrences: BTreeMap<Var, Vec<usize>> = BTreeMap::new();
        for (index, product) in products.iter().enumerate() {
            product.vars().for_each(|var| occurrences.entry(var).or_default().push(index));
        }
        let merit = |var: Var, count: usize| {
            let integer = arithmetic.is_integer(var);
            let range = match (self.finite.get(&var), SIDES.map(|side| arithmetic.bound(var, side)))
            {
                (Some(values), _) => Some(values.len() as i64 - 1),
                (_, [Some(low), Some(high)]) if integer || low == high => (&high - &low).to_i64(),
                _ => None,
            };
            let at_most = |limit: i64| range.is_some_and(|range| range <= limit);
            let class =
                [at_most(1), at_most(FEW_VALUES - 1), integer, self.splits.contains_key(&var)];
            (class, count, Reverse(var))
        };
        let mut queue: BinaryHeap<_> =
            occurrences.iter().map(|(&var, list)| merit(var, list.len())).collect();
        let mut products: Vec<Option<Monomial>> = products.into_iter().map(Some).collect();
        while let Some((class, count, Reverse(var))) = queue.pop() {
            let open: Vec<usize> =
                occurrences[&var].iter().copied().filter(|&i| products[i].is_some()).collect();
            if open.len() < count {
                queue.extend((!open.is_empty()).then_some((class, open.len(), Reverse(var))));
                continue;
            }
            for product in open.into_iter().filter_map(|index| products[index].take()) {
                match self.method.enlargement {
                    Enlargement::LemmasAndCases if class[1] => self.attach(smt, product, var),
                    method if method.has_domains() => self.attach(smt, product, var),
                    _ => self.unsplit.push(product),
                }
            }
        }
    }

    /// Splits a product on one of its variables, or on that variable's digits.
    fn attach(&mut self, smt: &mut Smt, product: Monomial, var: Var) {
        let mut open = vec![(product, var)];
        while let Some((product, var)) = open.pop() {
            self.attached.insert(product.clone());
            if let Some(digits) = self.digits.get(&var) {
                let with = |digit: Var| {
                    product.factors().map(|(v, e)| (v, e - u32::from(v == var))).chain([(digit, 1)])
                };
                let parts = digits.map(|digit| {
                    (Monomial::from_factors(with(digit)).expect("it has the digit"), digit)
                });
                let sum = Poly::from(parts[1].0.clone())
                    .plus_scaled(&BASE.into(), &parts[0].0.clone().into());
                let definition = smt.terms.zero(&sum - &product.into());
                smt.assert(None, definition);
                open.extend(parts.into_iter().filter(|part| !self.attached.contains(&part.0)));
                continue;
            }
            let split = self.splits.entry(var).or_insert_with(|| {
                let arithmetic = smt.arithmetic();
                let mut domain = match self.finite.get(&var) {
                    Some(values) => Domain::finite(arithmetic.is_integer(var), values),
                    None => Domain::initial(
                        arithmetic.is_integer(var),
                        SIDES.map(|side| arithmetic.bound(var, side)),
                    ),
                };
                if !self.method.enlargement.has_domains() {
                    domain.cover_true_bounds();
                }
                let active = self.method.enlargement.forgets().then(|| smt.fresh_lit());
                Split { domain, products: Vec::new(), bounds: [None; 2], active, described: 0 }
            });
            self.pending.extend(
                split
                    .domain
                    .values()
                    .into_iter()
                    .map(|value| (product.clone(), var, value, split.active)),
            );
            split.products.push(product);
        }
    }

    /// What must be assumed for the cases to hold.
    pub fn active(&self) -> impl Iterator<Item = Lit> {
        self.splits.values().filter_map(|split| split.active)
    }

    /// One for each side on which a model could leave a domain.
    pub fn artificial_bounds(&mut self, smt: &mut Smt) -> Vec<Bound> {
        let mut bounds = Vec::new();
        for (&var, split) in &mut self.splits {
            for side in SIDES.into_iter().filter(|&side| split.domain.is_open(side)) {
                let bound = split.bounds[side as usize].get_or_insert_with(|| {
                    let room = excess(var, split.domain.end(side));
                    let mut ways = vec![smt.terms.non_negative(if side == Side::Lower {
                        room
                    } else {
                        -room
                    })];
                    ways.extend(
                        split
                            .domain
                            .islands(side)
                            .map(|island| smt.terms.zero(excess(var, island))),
                    );
                    let (lit, formula) = (smt.fresh_lit(), smt.terms.or(ways));
                    smt.assert(Some(lit), formula);
                    Bound { lit, formula, var, side, weight: 1 }
                });
                let weight = if self.method.cost == DomainCost::Clauses {
                    split.products.len() as u64
                } else {
                    1
                };
                bounds.push(Bound { weight, ..*bound });
            }
        }
        bounds
    }

    /// How far the variable is beyond the end of its domain; negative inside.
    pub fn overshoot(&self, bound: &Bound) -> Poly {
        let above = excess(bound.var, self.splits[&bound.var].domain.end(bound.side));
        if bound.side == Side::Upper { above } else { -above }
    }

    /// Weakens bounds that were blamed for a conflict.
    pub fn weaken(&mut self, smt: &mut Smt, bounds: &[Bound]) {
        bounds
            .iter()
            .for_each(|bound| self.update(smt, bound.var, |domain| domain.weaken(bound.side)));
    }

    /// Enlarges or moves the domains that a point lies outside.
    pub fn cover(&mut self, smt: &mut Smt, point: &[Rational]) {
        let outside =
            self.splits.iter().filter(|(var, split)| !split.domain.contains(&point[var.index()]));
        let change =
            if self.method.enlargement.forgets() { Domain::move_to } else { Domain::enlarge };
        for var in outside.map(|entry| *entry.0).collect::<Vec<Var>>() {
            self.update(smt, var, |domain| change(domain, &point[var.index()]));
        }
    }

    fn update(&mut self, smt: &mut Smt, var: Var, change: impl FnOnce(&mut Domain)) {
        let Some(split) = self.splits.get_mut(&var) else { return };
        let mut old: FxHashSet<Rational> = split.domain.values().into_iter().collect();
        change(&mut split.domain);
        let retired = std::mem::take(&mut split.bounds)
            .into_iter()
            .flatten()
            .map(|bound| bound.lit)
            .chain(split.active);
        retired.for_each(|lit| smt.add_clause(&[!lit]));
        if split.active.is_some() {
            (split.active, old) = (Some(smt.fresh_lit()), FxHashSet::default());
        }
        split.described = 0;
        let values = split.domain.values();
        if values.len() > MAX_VALUES && split.domain.integer {
            return self.write_in_digits(smt, var);
        }
        for value in values.iter().filter(|value| !old.contains(value)) {
            self.pending.extend(
                split
                    .products
                    .iter()
                    .map(|product| (product.clone(), var, value.clone(), split.active)),
            );
        }
    }

    fn write_in_digits(&mut self, smt: &mut Smt, var: Var) {
        let [high, low] = [(); 2].map(|()| smt.arithmetic().new_var(true));
        let (terms, sum) =
            (&mut smt.terms, Poly::from(low).plus_scaled(&BASE.into(), &high.into()));
        let parts = [
            terms.zero(&sum - &var.into()),
            terms.non_negative(low.into()),
            terms.positive(-excess(low, &BASE.into())),
        ];
        let definition = terms.and(parts);
        smt.assert(None, definition);
        self.finite.insert(low, (0..BASE).map(Rational::from).collect());
        self.digits.insert(var, [high, low]);
        for product in self.splits.remove(&var).into_iter().flat_map(|split| split.products) {
            self.attach(smt, product, var);
        }
    }

    /// Adds what is known of the products beyond the domains. Without it, no search could refute a
    /// formula with an unbounded variable; inside the domains it is dead weight.
    pub fn describe_outside(&mut self, smt: &mut Smt, budget: &Budget) -> Result<(), Stop> {
        for (&var, split) in &mut self.splits {
            while let Some(product) = split.products.get(split.described) {
                for side in SIDES.into_iter().filter(|&side| split.domain.is_open(side)) {
                    add_outside(smt, product, var, &split.domain, side);
                }
                split.described += 1;
                budget.spend(2 * CASE_WORK)?;
            }
        }
        Ok(())
    }
}
