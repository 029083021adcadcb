//! Divisions, and uninterpreted functions by Ackermann's reduction. A division by zero is such a
//! function of the dividend.

use std::sync::Arc;

use super::applications::{Application, Division};
use super::congruence::leading;
use super::{Lowered, Lowering};
use crate::arith::{Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::solver::formula::Formula;
use crate::solver::term::{Sort, Symbol};

impl Lowering {
    pub(super) fn floor(&mut self, value: &Poly) -> Poly {
        if let Some(constant) = value.as_constant() {
            return constant.floor().into();
        } else if let Some(known) =
            self.functions.floors.get(value).or(self.is_integer(value).then_some(value))
        {
            return known.clone();
        }
        let floor = Poly::from(self.engine.new_var(true));
        let (fraction, terms) = (value - &floor, self.engine.terms());
        let bounds = [terms.positive((-&fraction).plus(1)), terms.non_negative(fraction)];
        let definition = terms.and(bounds);
        self.define(floor.clone().into(), definition);
        self.functions.floors.insert(value.clone(), floor.clone());
        floor
    }

    pub(super) fn apply(
        &mut self,
        symbol: Symbol,
        operands: Vec<Lowered>,
        sort: Sort,
        budget: &Budget,
    ) -> Result<Lowered, Stop> {
        let key = (symbol, operands);
        if let Some(known) = self.functions.results.get(&key) {
            return Ok(known.clone());
        }
        let result = match (symbol, &key.1[..]) {
            (Symbol::Div | Symbol::Mod | Symbol::Ratio, [dividend, divisor]) => {
                let polys = [self.poly(dividend, budget)?, self.poly(divisor, budget)?];
                let (result, when) = (
                    Lowered::from(self.divide(symbol, &polys)),
                    self.engine.terms().zero(Poly::clone(&polys[1])),
                );
                self.record(
                    symbol,
                    Application { when, arguments: vec![dividend.clone()], result: result.clone() },
                    budget,
                )?;
                result
            }
            _ => {
                let result = self.fresh(sort);
                self.record(
                    symbol,
                    Application {
                        when: Formula::TRUE,
                        arguments: key.1.clone(),
                        result: result.clone(),
                    },
                    budget,
                )?;
                result
            }
        };
        self.functions.results.insert(key, result.clone());
        Ok(result)
    }

    /// Equal arguments give equal results.
    fn record(&mut self, symbol: Symbol, new: Application, budget: &Budget) -> Result<(), Stop> {
        if new.when == Formula::FALSE {
            return Ok(());
        }
        let mut laws = Vec::new();
        for old in self.functions.applications.get(&symbol).cloned().unwrap_or_default() {
            budget.spend(100 * new.arguments.len())?;
            let mut escapes = vec![!old.when, !new.when];
            for (ours, theirs) in new.arguments.iter().zip(&old.arguments) {
                escapes.push(!self.equal(ours, theirs, budget)?);
            }
            if !escapes.contains(&Formula::TRUE) {
                escapes.push(self.equal(&new.result, &old.result, budget)?);
                laws.push(self.engine.terms().or(escapes));
            }
        }
        let laws = self.engine.terms().and(laws);
        self.engine.assert(laws);
        self.functions.applications.entry(symbol).or_default().push(new);
        Ok(())
    }

    /// The result, which is left free where the divisor is zero.
    fn divide(&mut self, symbol: Symbol, polys @ [dividend, divisor]: &[Arc<Poly>; 2]) -> Poly {
        if let Some(constant) = divisor.as_constant().filter(|constant| !constant.is_zero()) {
            if symbol == Symbol::Ratio {
                return Poly::clone(dividend).scaled(&constant.recip());
            }
            let whole = self.floor(&Poly::clone(dividend).scaled(&constant.abs().recip()));
            let remainder = dividend.plus_scaled(&-constant.abs(), &whole);
            self.note_division([dividend, &constant.abs().into(), &whole, &remainder]);
            return match symbol {
                Symbol::Mod => remainder,
                _ => whole.scaled(&if constant.is_negative() {
                    Rational::MINUS_ONE
                } else {
                    Rational::ONE
                }),
            };
        }
        if let Some(known) = self.functions.divisions.get(polys).filter(|_| symbol != Symbol::Ratio)
        {
            return known[usize::from(symbol == Symbol::Mod)].clone();
        }
        let quotient = Poly::from(self.engine.new_var(symbol != Symbol::Ratio));
        let remainder =
            if symbol == Symbol::Ratio { Poly::ZERO } else { self.engine.new_var(true).into() };
        let multiple = self.multiply(Arc::clone(divisor), Arc::new(quotient.clone()));
        let terms = self.engine.terms();
        let mut exact = vec![
            terms.zero(&(&**dividend - &multiple) - &remainder),
            terms.non_negative(remainder.clone()),
        ];
        let mut parts = Vec::new();
        for size in [Poly::clone(divisor), -&**divisor] {
            exact.push(if symbol == Symbol::Ratio {
                Formula::TRUE
            } else {
                terms.positive(&size - &remainder)
            });
            let (signed, proper) = (terms.positive(size), terms.and(exact.iter().copied()));
            parts.push(terms.or([!signed, proper]));
            exact.pop();
        }
        let definition = terms.and(parts);
        self.define(quotient.clone().into(), definition);
        if symbol != Symbol::Ratio {
            self.functions.divisions.insert(polys.clone(), [quotient.clone(), remainder.clone()]);
            self.note_division([dividend, divisor, &quotient, &remainder]);
        }
        if symbol == Symbol::Mod { remainder } else { quotient }
    }

    fn note_division(&mut self, [dividend, divisor, quotient, remainder]: [&Poly; 4]) {
        let is_variable = divisor.as_constant().is_none();
        if divisor.is_zero() || !is_variable && dividend.as_constant().is_some() {
            return;
        }
        let is_negative = leading(divisor).is_some_and(|term| term.1.is_negative());
        let signed = |poly: &Poly| if is_negative { -poly } else { poly.clone() };
        self.functions.has_products |= is_variable || !dividend.is_linear();
        self.functions.integer_divisions.push(Division {
            dividend: dividend.clone(),
            divisor: signed(divisor),
            quotient: signed(quotient),
            remainder: remainder.clone(),
        });
    }
}
