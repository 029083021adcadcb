//! The general simplex of Dutertre and de Moura, "A fast linear-arithmetic solver for DPLL(T)".
//!
//! A column is an *original* variable or a *slack*, which is defined as a sum of originals. Only
//! basic originals have a row in the tableau. A basic slack's value and row are derived from its
//! definition when they are needed, so a pivot never pays for a constraint that is not asserted or
//! that already holds.
//!
//! Invariants: every non-basic column is within its bounds, and every basic column that may not be
//! is among the suspects.

mod check;
mod column;
mod optimize;
mod tableau;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Delta;
use crate::arith::Rational;
pub(crate) use column::{Column, Row};
use tableau::Tableau;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub fn opposite(self) -> Side {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }

    /// The side of `x` that is this side of `factor * x`.
    #[inline]
    pub fn times(self, factor: &Rational) -> Side {
        if factor.is_negative() { self.opposite() } else { self }
    }

    /// Whether `value` lies outside a bound on this side.
    #[inline]
    pub fn excludes(self, bound: &Delta, value: &Delta) -> bool {
        if self == Side::Lower { value < bound } else { value > bound }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub value: Delta,
    /// The caller's tag, which comes back in conflicts.
    pub reason: u32,
}

/// Bounds, by their tags, with positive multipliers. Writing each as `x - lower >= 0` or
/// `upper - x >= 0`, the weighted sum is a false statement about constants.
pub(crate) type Farkas = Vec<(u32, Rational)>;

#[derive(Default)]
struct State {
    /// Stale for a basic slack.
    value: Delta,
    bounds: [Option<Bound>; 2],
    /// Empty for an original.
    definition: Row,
    /// The slacks whose definitions have this original.
    users: Vec<Column>,
    basic: bool,
    suspected: bool,
    /// Fixed for good, and so left out of rows and conflicts.
    frozen: bool,
}

#[derive(Default)]
pub(crate) struct Simplex {
    columns: Vec<State>,
    tableau: Tableau,
    suspects: BinaryHeap<Reverse<Column>>,
    replaced: Vec<(Column, Side, Option<Bound>)>,
    /// Done, and not yet charged to a budget.
    work: usize,
}

impl Simplex {
    /// A new original for an empty definition, and otherwise a slack over originals.
    pub fn add_column(&mut self, definition: Row) -> Column {
        let column = Column(self.columns.len() as u32);
        for (original, _) in &definition {
            self.columns[original.index()].users.push(column);
        }
        self.work += 10 + definition.len();
        self.columns.push(State { basic: !definition.is_empty(), definition, ..State::default() });
        self.tableau.add_column();
        column
    }

    pub fn columns(&self) -> impl Iterator<Item = Column> + use<> {
        (0..self.columns.len() as u32).map(Column)
    }

    pub fn definition(&self, column: Column) -> &[(Column, Rational)] {
        &self.columns[column.index()].definition
    }

    pub fn users(&self, column: Column) -> &[Column] {
        &self.columns[column.index()].users
    }

    pub fn is_slack(&self, column: Column) -> bool {
        !self.definition(column).is_empty()
    }

    #[inline]
    pub fn bound(&self, column: Column, side: Side) -> Option<&Bound> {
        self.columns[column.index()].bounds[side as usize].as_ref()
    }

    pub fn is_bounded(&self, column: Column) -> bool {
        self.columns[column.index()].bounds.iter().any(Option::is_some)
    }

    pub fn is_fixed(&self, column: Column) -> bool {
        matches!(&self.columns[column.index()].bounds, [Some(a), Some(b)] if a.value == b.value)
    }

    pub fn value(&self, column: Column) -> Delta {
        let state = &self.columns[column.index()];
        if state.basic && self.is_slack(column) {
            self.evaluate(&state.definition)
        } else {
            state.value.clone()
        }
    }

    /// The value of a sum of originals.
    pub fn evaluate(&self, sum: &[(Column, Rational)]) -> Delta {
        let mut value = Delta::default();
        for (column, coefficient) in sum {
            value.add_scaled(coefficient, &self.columns[column.index()].value);
        }
        value
    }

    /// Tightens a bound. Returns whether it was news, or the clash with the opposite bound.
    pub fn assert(&mut self, column: Column, side: Side, bound: Bound) -> Result<bool, Farkas> {
        self.work += 2;
        if self.bound(column, side).is_some_and(|old| !side.excludes(&bound.value, &old.value)) {
            return Ok(false);
        }
        if let Some(other) = self.bound(column, side.opposite())
            && side.excludes(&bound.value, &other.value)
        {
            return Err(vec![(bound.reason, Rational::ONE), (other.reason, Rational::ONE)]);
        }
        let state = &self.columns[column.index()];
        if !state.basic && side.excludes(&bound.value, &state.value) {
            self.shift(column, &(&bound.value - &state.value));
        }
        let old = self.columns[column.index()].bounds[side as usize].replace(bound);
        self.replaced.push((column, side, old));
        self.suspect(column);
        Ok(true)
    }

    /// Promises that a fixed column's bounds are never retracted, and need not be named as reasons.
    pub fn freeze(&mut self, column: Column) {
        self.columns[column.index()].frozen = true;
        if !self.columns[column.index()].basic {
            self.tableau.erase_column(column);
        }
    }

    /// A point to which the bounds can be [retracted](Self::retract).
    pub fn mark(&self) -> usize {
        self.replaced.len()
    }

    pub fn retract(&mut self, mark: usize) {
        for (column, side, old) in self.replaced.drain(mark..).rev() {
            self.columns[column.index()].bounds[side as usize] = old;
        }
    }

    /// A positive value for the infinitesimal that keeps every column within its bounds.
    pub fn safe_epsilon(&self) -> Rational {
        let mut epsilon = Rational::ONE;
        for column in self.columns().filter(|&column| self.is_bounded(column)) {
            let value = self.value(column);
            for bound in self.columns[column.index()].bounds.iter().flatten() {
                let gap = &value - &bound.value;
                if (&gap.real * &gap.epsilon).is_negative() {
                    epsilon = epsilon.min(-(&gap.real / &gap.epsilon));
                }
            }
        }
        epsilon
    }

    #[inline]
    fn suspect(&mut self, column: Column) {
        let state = &mut self.columns[column.index()];
        if state.basic && !state.suspected && state.bounds.iter().any(Option::is_some) {
            state.suspected = true;
            self.suspects.push(Reverse(column));
        }
    }

    fn suspect_users(&mut self, original: Column) {
        let users = std::mem::take(&mut self.columns[original.index()].users);
        self.work += 1 + users.len() / 4;
        users.iter().for_each(|&slack| self.suspect(slack));
        self.columns[original.index()].users = users;
    }

    /// Moves a non-basic column, and the basic ones with it.
    fn shift(&mut self, column: Column, change: &Delta) {
        self.columns[column.index()].value.add_scaled(&Rational::ONE, change);
        self.suspect_users(column);
        for at in 0..self.tableau.dependents(column).len() {
            let basic = self.tableau.dependents(column)[at];
            let rate = self.tableau.coefficient(basic, column);
            self.work += rate.cost() + change.real.cost();
            self.columns[basic.index()].value.add_scaled(rate, change);
            self.suspect(basic);
            self.suspect_users(basic);
        }
    }

    /// How a sum of originals changes with the non-basic columns.
    fn expand(&self, sum: &[(Column, Rational)]) -> Row {
        let state = |column: Column| &self.columns[column.index()];
        let free =
            |(column, _): &&(Column, Rational)| !state(*column).basic && !state(*column).frozen;
        let mut row: Row = sum.iter().filter(free).cloned().collect();
        for (basic, factor) in sum.iter().filter(|(column, _)| state(*column).basic) {
            let mut merged = Vec::with_capacity(row.len() + self.tableau.row(*basic).len());
            tableau::merge(&mut row, factor, self.tableau.row(*basic), &mut merged, |_, _| {});
            row = merged;
        }
        row
    }

    /// How a basic column changes with the non-basic ones.
    pub fn row(&self, basic: Column) -> Row {
        match self.definition(basic) {
            [] => self.tableau.row(basic).to_vec(),
            definition => self.expand(definition),
        }
    }

    /// Moves `leaving`, whose row is given, to `target` by way of `entering`, and swaps the two.
    fn pivot(&mut self, leaving: Column, mut row: Row, entering: Column, target: Delta) {
        let at =
            row.binary_search_by_key(&entering, |entry| entry.0).expect("entering is in the row");
        let inverse = row.remove(at).1.recip();
        let change = (&target - &self.value(leaving)).scaled(&inverse);
        if change != Delta::default() {
            self.shift(entering, &change);
        }
        self.tableau.erase_row(leaving);
        let factor = -&inverse;
        row.iter_mut().for_each(|entry| entry.1 = &entry.1 * &factor);
        let state = &mut self.columns[leaving.index()];
        (state.basic, state.value) = (false, target);
        if !state.frozen {
            row.insert(row.partition_point(|entry| entry.0 < leaving), (leaving, inverse));
        }
        self.work += 20 + 3 * row.len() + self.tableau.substitute(entering, &row);
        if !self.is_slack(entering) {
            self.tableau.set_row(entering, row);
        }
        self.columns[entering.index()].basic = true;
        self.suspect(entering);
    }

    /// Whether a non-basic column has room towards `side`.
    fn can_move(&self, column: Column, side: Side) -> bool {
        self.bound(column, side).is_none_or(|b| b.value != self.columns[column.index()].value)
    }
}
