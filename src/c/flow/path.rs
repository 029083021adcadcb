//! One case of a stretch of statements: its guard, its values, and the intervals that follow.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::graph::{Test, Variable};
use super::interval::{Interval, constant, integer};
use super::vars::Vars;
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::c::source::Position;
use crate::program::Comparison;

/// A path's own free choices are numbered from here.
pub(crate) const FIRST_CHOICE: usize = 1 << 30;

/// What is known of some variables beyond their own ranges, sorted by variable.
pub(crate) type Bounds = Vec<(Var, Interval)>;

/// Its polynomials are over the variables as they were at its start, and its choices.
#[derive(Clone)]
pub(crate) struct Path<'a> {
    variables: &'a [Variable],
    on_machine: bool,
    start: &'a [(Var, Interval)],
    pub values: FxHashMap<Var, Poly>,
    pub guard: Vec<Constraint>,
    pub choices: usize,
    /// Why the path may allow more than the program does.
    pub approximations: Vec<(&'static str, Position)>,
    /// The source of each input, its value, and its range on a machine.
    pub inputs: Vec<(usize, Poly, Interval)>,
    /// The results that on a machine must lie in these intervals.
    pub signed: Vec<(Poly, Interval, Position)>,
    pub positions: Vec<Position>,
    /// By polynomial without a constant, and with a positive first coefficient.
    known: FxHashMap<Poly, Interval>,
    /// The dividend, the divisor and the quotient, so that `x / 2` and `x % 2` share a choice.
    quotients: Vec<(Poly, i128, Poly)>,
}

/// The polynomial is `factor * form + constant`.
fn split(poly: &Poly) -> Option<(i128, Poly, Interval)> {
    let content = poly.content();
    let factor = if poly.terms().first()?.1.is_negative() { -content } else { content };
    let form = poly.clone().with_constant(Rational::ZERO);
    let form = if factor.is_one() { form } else { form.scaled(&factor.recip()) };
    Some((integer(&factor)?, form, Interval::around(poly.constant())))
}

impl<'a> Path<'a> {
    pub fn new(variables: &'a [Variable], on_machine: bool, start: &'a Bounds) -> Path<'a> {
        Path {
            variables,
            on_machine,
            start,
            values: FxHashMap::default(),
            guard: Vec::new(),
            choices: 0,
            approximations: Vec::new(),
            inputs: Vec::new(),
            signed: Vec::new(),
            positions: Vec::new(),
            known: FxHashMap::default(),
            quotients: Vec::new(),
        }
    }

    pub fn own_range(&self, var: Var) -> Interval {
        let of = |v: &Variable| if self.on_machine { v.machine_range } else { v.range };
        self.variables.get(var.index()).map_or(Interval::ALL, of)
    }

    pub(super) fn machine_range(&self, var: Var) -> Interval {
        self.variables[var.index()].machine_range
    }

    /// The value now of a polynomial over the variables, unless that is too large.
    pub fn evaluate(&self, poly: &Poly) -> Option<Poly> {
        poly.substitute(|var| self.values.get(&var))
    }

    fn range_of_symbol(&self, var: Var) -> Interval {
        let at_start = self.start.binary_search_by_key(&var, |entry| entry.0);
        let range = at_start.map_or_else(|_| self.own_range(var), |at| self.start[at].1);
        let known = (!self.known.is_empty()).then(|| self.known.get(&var.into())).flatten();
        known.map_or(range, |known| range.meet(*known))
    }

    fn range_of_term(
        &self,
        (monomial, coefficient): &(crate::arith::Monomial, Rational),
    ) -> Interval {
        let power = |(var, exponent): (Var, u32)| {
            let base = self.range_of_symbol(var);
            let power = (1..exponent).fold(base, |power, _| power.times(base));
            if exponent % 2 == 0 { power.meet(Interval::NATURAL) } else { power }
        };
        monomial.factors().map(power).fold(Interval::around(coefficient), Interval::times)
    }

    pub fn range(&self, poly: &Poly) -> Interval {
        let terms = poly.terms().iter().map(|term| self.range_of_term(term));
        let sum = terms.fold(Interval::around(poly.constant()), Interval::plus);
        if self.known.is_empty() || poly.terms().len() < 2 && poly.is_linear() {
            return sum;
        }
        let known = split(poly).and_then(|(factor, form, rest)| {
            Some(self.known.get(&form)?.times(Interval::point(factor)).plus(rest))
        });
        known.map_or(sum, |known| sum.meet(known))
    }

    /// What is known of these variables now.
    pub fn bounds(&self, vars: &Vars) -> Bounds {
        let bound = |var: Var| {
            let (value, own) = (self.values.get(&var), self.own_range(var));
            let range = value.map_or_else(|| self.range_of_symbol(var), |value| self.range(value));
            (!range.includes(own)).then(|| (var, range.meet(own)))
        };
        if vars.count() <= self.start.len() + self.values.len() + self.known.len() {
            return vars.iter().filter_map(bound).collect();
        }
        // Of any other variable, only its own range is known.
        let touched = (self.start.iter().map(|entry| entry.0))
            .chain(self.values.keys().copied())
            .chain(self.known.keys().filter_map(Poly::as_var));
        let wanted = touched.filter(|&var| vars.contains(var));
        wanted.sorted_unstable().dedup().filter_map(bound).collect()
    }

    /// Takes note of something that is true, without adding it to the guard.
    pub(super) fn know(&mut self, poly: &Poly, range: Interval) {
        if let Some((factor, form, rest)) = split(poly).filter(|_| range != Interval::ALL) {
            let range = range.plus(rest.negated()).unscaled(factor);
            self.known.entry(form).and_modify(|old| *old = old.meet(range)).or_insert(range);
        }
    }

    /// The part of the path where the polynomial lies in the interval, unless there is none.
    pub(super) fn within(mut self, poly: &Poly, range: Interval) -> Option<Path<'a>> {
        if self.range(poly).meet(range).is_empty() {
            return None;
        }
        let sides = match range.as_point() {
            Some(point) => [Some(Constraint::zero(poly - &constant(point))), None],
            None => [
                range.least().map(|low| Constraint::non_negative(poly - &constant(low))),
                range.greatest().map(|high| Constraint::non_negative(&constant(high) - poly)),
            ],
        };
        for side in sides.into_iter().flatten().filter(|side| !side.is_true()) {
            if side.is_false() {
                return None;
            }
            self.guard.push(side);
        }
        self.know(poly, range);
        let terms: Vec<Interval> = poly.terms().iter().map(|t| self.range_of_term(t)).collect();
        for (at, (monomial, coefficient)) in poly.terms().iter().enumerate() {
            if let (Some(var), Some(factor), 2..) =
                (monomial.as_var(), integer(coefficient), terms.len())
            {
                let others = terms.iter().enumerate().filter(|other| other.0 != at);
                let rest = others.fold(Interval::around(poly.constant()), |sum, t| sum.plus(*t.1));
                self.know(&var.into(), range.plus(rest.negated()).unscaled(factor));
            }
        }
        poly.vars().all(|var| !self.range_of_symbol(var).is_empty()).then_some(self)
    }

    /// The parts of the path where a test of its own symbols holds.
    pub(super) fn satisfying(self, Test(poly, comparison): &Test) -> Vec<Path<'a>> {
        let (range, other) = match comparison {
            Comparison::Less => (Interval::at_most(-1), None),
            Comparison::AtMost => (Interval::at_most(0), None),
            Comparison::Equal => (Interval::point(0), None),
            Comparison::Different => (Interval::at_most(-1), Some(Interval::at_least(1))),
            Comparison::AtLeast => (Interval::NATURAL, None),
            Comparison::Greater => (Interval::at_least(1), None),
        };
        let other = other.and_then(|other| self.clone().within(poly, other));
        self.within(poly, range).into_iter().chain(other).collect()
    }

    /// A new choice, of which this much is known.
    pub(super) fn choice(&mut self, range: Interval) -> Poly {
        let choice = Poly::from(Var::new(FIRST_CHOICE + self.choices));
        self.choices += 1;
        self.know(&choice, range);
        choice
    }

    pub(super) fn approximate(&mut self, cause: &'static str) {
        self.approximations.push((cause, self.positions.last().copied().unwrap_or_default()));
    }

    /// The quotient by a positive number, rounded down.
    pub(super) fn floor(mut self, dividend: &Poly, divisor: i128) -> Option<(Path<'a>, Poly)> {
        let (range, scale) = (self.range(dividend).floor_divided(divisor), constant(divisor));
        let scale = scale.constant();
        let earlier =
            self.quotients.iter().find(|entry| (&entry.0, entry.1) == (dividend, divisor));
        if let Some(quotient) = earlier.map(|entry| entry.2.clone()) {
            return Some((self, quotient));
        } else if (&dividend.content() / scale).is_integer() {
            let whole = dividend.clone().scaled(&scale.recip());
            return Some((self, whole.with_constant(dividend.constant().div_euclid(scale))));
        } else if let Some(quotient) = range.as_point() {
            return Some((self, constant(quotient)));
        }
        let quotient = self.choice(range);
        self.quotients.push((dividend.clone(), divisor, quotient.clone()));
        let remainder = dividend.plus_scaled(&-scale, &quotient);
        Some((self.within(&remainder, Interval::new(0, divisor - 1))?, quotient))
    }
}
