//! `OCAC` (algorithm 1 of Jia et al.) on one conjunction of atoms. Its independent systems are solved
//! one after another, that of the objective last.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::cell::Cell;
use super::cut::Cut;
use super::line::Line;
use super::search::{Search, reasons};
use super::store::Store;
use super::system::{Constraint, System};
use crate::arith::algebra::{MAX_VARIABLES, Real, Valuation};
use crate::arith::{Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::solver::formula::{Formula, Sign};
use crate::solver::smt::Smt;
use crate::solver::term::{Extended, Range};

/// The work that an order gets at first. After that it gets as much again as it has had, since a
/// resultant cannot be resumed.
const FIRST_SLICE: u64 = 1_000_000;

pub(super) enum Event {
    /// The values solve it over the reals, and the cost comes down to `reach` near them.
    Point { values: Valuation, reach: Extended },
    /// These atoms have no solution, or if `in_range`, none with a cost in the range.
    Refuted { core: BTreeSet<Formula>, in_range: bool },
}

/// The search in one order.
struct Attempt {
    search: Search,
    /// Unless there is an objective, whose line they all share.
    line: Line,
    had: u64,
    /// Of how many times the first one's share it gets one.
    rank: u64,
}

pub(super) struct Branch {
    atoms: Vec<Formula>,
    /// Those that are not yet solved. The last is in hand.
    systems: Vec<System>,
    attempts: Vec<Attempt>,
    costs: Line,
    /// The simplex's values, and those of the systems that are solved.
    values: Valuation,
    integers: Vec<Var>,
    integer_cost: bool,
    /// Work that was taken beyond a turn, and that the next turns pay for.
    debt: u64,
}

/// The atoms as constraints, with the two halves of an equation joined.
fn constraints(smt: &Smt, atoms: &[Formula]) -> Vec<Constraint> {
    let (mut all, mut halves) = (Vec::<Constraint>::new(), FxHashMap::<Poly, usize>::default());
    for &atom in atoms {
        let (mut poly, mut strict) = smt.terms.atom(atom);
        poly = poly.clone().scaled(&poly.content().recip());
        if poly.vars().all(|var| smt.is_integer(var)) {
            let constant = if strict {
                &poly.constant().ceil() - &Rational::ONE
            } else {
                poly.constant().floor()
            };
            (poly, strict) = (poly.with_constant(constant), false);
        }
        if let Some(&other) = halves.get(&-&poly).filter(|_| !strict) {
            all[other].sign = Sign::Zero;
            all[other].origins.insert(atom);
            continue;
        } else if !strict {
            halves.insert(poly.clone(), all.len());
        }
        let sign = if strict { Sign::Positive } else { Sign::NonNegative };
        all.push(Constraint { poly, sign, origins: [atom].into() });
    }
    all
}

/// The place just below every cost that is no better than this one.
fn cut(limit: &Extended) -> Cut {
    match limit.real() {
        Some((value, side)) => Cut::At { value, after: side.is_gt(), poly: None },
        None if *limit == Extended::NegativeInfinity => Cut::Start,
        None => Cut::End,
    }
}

impl Branch {
    pub fn new(smt: &Smt, atoms: Vec<Formula>, cost: Option<&Poly>) -> Branch {
        let (point, mut all) = (smt.point(), constraints(smt, &atoms));
        let objective = Var::new(point.len());
        all.extend(cost.map(|cost| Constraint {
            poly: cost - &objective.into(),
            sign: Sign::Zero,
            origins: BTreeSet::new(),
        }));
        let mut linked = UnionFind::<usize>::new(point.len() + 1);
        let first = |own: &Constraint| own.poly.vars().next().expect("it is no constant").index();
        for constraint in &all {
            constraint.poly.vars().for_each(|var| _ = linked.union(first(constraint), var.index()));
        }
        let mut systems = BTreeMap::<usize, System>::new();
        for constraint in all {
            let system = systems.entry(linked.find_mut(first(&constraint))).or_default();
            system.vars.extend(constraint.poly.vars());
            system.objective = system.vars.get(&objective).copied();
            system.constraints.push(constraint);
        }
        let open = |system: &System| {
            system.objective.is_some() || !system.constraints.iter().all(|own| own.holds(point))
        };
        let mut systems: Vec<System> = systems.into_values().filter(open).collect();
        systems.sort_by_key(|own| std::cmp::Reverse((own.objective.is_some(), own.vars.len())));
        let values = point.iter().cloned().chain([Rational::ZERO]).map(Real::from).collect();
        Branch {
            atoms,
            systems,
            attempts: Vec::new(),
            costs: Line::default(),
            values: Valuation { values, degree: 1 },
            integers: (0..point.len()).map(Var::new).filter(|&var| smt.is_integer(var)).collect(),
            integer_cost: cost.is_none_or(|cost| {
                cost.is_integral() && cost.vars().all(|var| smt.is_integer(var))
            }),
            debt: 0,
        }
    }

    pub fn atoms(&self) -> &[Formula] {
        &self.atoms
    }

    pub fn has_integer_cost(&self) -> bool {
        self.integer_cost
    }

    /// An integer variable whose value is none.
    pub fn fractional(&self, values: &Valuation) -> Option<Var> {
        let whole =
            |var: &Var| values.values[var.index()].as_rational().is_some_and(Rational::is_integer);
        self.integers.iter().copied().find(|var| !whole(var))
    }

    /// An integer variable that the cost depends on, and that no equation sets to a constant.
    pub fn unfixed_integer(&self) -> Option<Var> {
        let system = self.systems.last().filter(|system| system.objective.is_some())?;
        let fixed =
            |var: Var| system.eliminated.iter().any(|own| own.0 == var && own.1.terms().len() == 1);
        self.integers.iter().copied().find(|&var| system.vars.contains(&var) && !fixed(var))
    }

    /// After a point, the next call must have a range without its `reach`.
    pub fn advance(
        &mut self,
        store: &mut Store,
        range: Option<&Range>,
        budget: &Budget,
    ) -> Result<Event, Stop> {
        if let Some(range) = range {
            let high = match range.high.as_rational().filter(|_| self.integer_cost) {
                Some(high) => cut(&Extended::JustAbove(&high.ceil() - &Rational::ONE)),
                None => cut(&range.high),
            };
            self.costs.exclude(Cell::new(Cut::Start, cut(&range.low)), budget)?;
            self.costs.exclude(Cell::new(high, Cut::End), budget)?;
        }
        loop {
            let paid = self.debt.min(budget.remaining());
            self.debt -= paid;
            budget.spend(paid as usize)?;
            let Some(system) = self.systems.last_mut() else {
                return Ok(Event::Point {
                    values: self.values.clone(),
                    reach: Extended::PositiveInfinity,
                });
            };
            if system.vars.len() > MAX_VARIABLES {
                return Err(Stop::Exhausted);
            } else if self.attempts.is_empty() {
                if let Some(absurd) = system.eliminate(budget)? {
                    return Ok(Event::Refuted { core: absurd.origins, in_range: false });
                }
                let attempt = |(order, rank)| {
                    let search = Search::new(order, system.objective.is_some());
                    Attempt { search, line: Line::default(), had: 0, rank }
                };
                self.attempts = system.orders().into_iter().zip(1..).map(attempt).collect();
            }
            let due = |&at: &usize| {
                (self.attempts[at].had + FIRST_SLICE).saturating_mul(self.attempts[at].rank)
            };
            let at = (0..self.attempts.len()).min_by_key(due).expect("there is an order");
            let (had, left) = (self.attempts[at].had, budget.remaining());
            let (slice, start) = (budget.overdraft(had.max(FIRST_SLICE)), budget.spent());
            let outcome = self.attempt(at, store, &slice);
            self.debt = (budget.spent() - start).saturating_sub(left);
            match outcome {
                Ok(Some(event)) => return Ok(event),
                Ok(None) => {}
                // An order with nothing that fits in a slice only loses its place.
                Err(Stop::Exhausted) if had < u64::MAX / 4 => {
                    self.attempts[at].had += had.max(FIRST_SLICE)
                }
                Err(stop) => return Err(stop),
            }
        }
    }

    /// Works on the last system. `None` if it has been solved, and there may be more.
    fn attempt(
        &mut self,
        at: usize,
        store: &mut Store,
        budget: &Budget,
    ) -> Result<Option<Event>, Stop> {
        let exact = self.unfixed_integer().is_none();
        let system = self.systems.last().expect("one is in hand");
        let Attempt { search, line, .. } = &mut self.attempts[at];
        let line = if system.objective.is_some() { &mut self.costs } else { line };
        if !search.run(system, line, store, budget)? {
            let reasons = reasons(&line.covering(budget)?);
            let core =
                reasons.ones().flat_map(|at| &system.constraints[at].origins).copied().collect();
            return Ok(Some(Event::Refuted { core, in_range: system.objective.is_some() }));
        }
        let reach = match system.objective.filter(|_| exact) {
            Some(_) => match search.reach(store, budget)? {
                Cut::At { value, after, .. } => {
                    Extended::near(value.reduced(budget)?, after.cmp(&false))
                }
                _ => Extended::NegativeInfinity,
            },
            None => Extended::PositiveInfinity,
        };
        let ((solution, degree), mut values) =
            (search.solution(system, budget)?, self.values.clone());
        solution.into_iter().for_each(|(var, value)| values.values[var.index()] = value);
        values.degree = values.degree.saturating_mul(degree);
        if system.objective.is_some() {
            return Ok(Some(Event::Point { values, reach }));
        }
        (self.values, self.attempts) = (values, Vec::new());
        self.systems.pop();
        Ok(None)
    }
}
