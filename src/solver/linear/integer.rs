//! What to do when the simplex's point is not integral: which method runs when.

use super::cube::Rounding;
use super::simplex::{Column, Side};
use super::{Arithmetic, IntegerStep};
use crate::arith::{Poly, Rational};
use crate::budget::{Budget, Stop};

/// Branching alone settles most problems; the dearer methods take every so many turns.
const CUT_PERIOD: u64 = 4;
const LATTICE_PERIOD: u64 = 64;

#[derive(Default)]
pub(crate) struct IntegerSearch {
    turns: u64,
    /// By column: how often it was branched on.
    branches: Vec<u32>,
}

impl IntegerSearch {
    pub fn step(&mut self, theory: &Arithmetic, budget: &Budget) -> Result<IntegerStep, Stop> {
        let (system, simplex) = (&theory.system, &theory.system.simplex);
        // A product is an integer once its factors are, so it needs no branching.
        let is_variable = |column| system.monomial(column).is_some_and(|m| m.as_var().is_some());
        let fractional: Vec<Column> = simplex
            .columns()
            .filter(|&c| {
                is_variable(c) && theory.is_integer_column(c) && !simplex.value(c).is_integer()
            })
            .collect();
        budget.spend(theory.ladders.len())?;
        if fractional.is_empty() {
            return Ok(IntegerStep::Point(theory.point()));
        }
        self.turns += 1;
        let early = self.turns > 1 && (self.turns + 1).is_power_of_two();
        if (early || self.turns % LATTICE_PERIOD == LATTICE_PERIOD - 1)
            && let Some(step) = Rounding::new(theory).run(budget)?
        {
            return Ok(step);
        }
        self.branches.resize(theory.ladders.len(), 0);
        let range = |column| {
            let [lower, upper] = [Side::Lower, Side::Upper].map(|side| simplex.bound(column, side));
            Some(&upper?.value.real - &lower?.value.real)
        };
        // Narrow ranges run out soon. Otherwise take turns, so that no variable runs away alone.
        let priority = |&column: &Column| {
            (range(column).is_none(), self.branches[column.index()], range(column))
        };
        let column = fractional.iter().copied().min_by_key(priority).expect("one is fractional");
        self.branches[column.index()] += 1;
        if self.turns.is_multiple_of(CUT_PERIOD)
            && let Some((reasons, cut)) = theory.gomory_cut(column)
        {
            return Ok(IntegerStep::Lemma(reasons, cut));
        }
        Ok(IntegerStep::branch(system.poly(column), simplex.value(column).floor()))
    }
}

impl IntegerStep {
    /// `form <= floor` or `form > floor`, with the side nearer to zero first: small solutions are
    /// the likeliest, and that way the search does not drift off along an unbounded direction.
    pub(super) fn branch(form: Poly, floor: Rational) -> IntegerStep {
        let above = form.with_constant(-&floor).plus(-1);
        IntegerStep::Branch(if floor.is_negative() { above } else { (-above).plus(-1) })
    }
}
