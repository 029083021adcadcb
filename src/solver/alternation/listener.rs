//! Writes what the players have found as formulas of one engine.

use rustc_hash::FxHashMap;

use super::fact::{Cube, Fact};
use crate::arith::{Poly, Rational};
use crate::solver::engine::Engine;
use crate::solver::formula::Formula;
use crate::solver::projection::Remainder;

#[derive(Default)]
pub(super) struct Listener {
    /// By dividend and modulus.
    remainders: FxHashMap<(Poly, Rational), Poly>,
    /// For each claim, how many of its refutations the engine has.
    heard: FxHashMap<Formula, usize>,
}

impl Listener {
    /// The fact must be about the engine's own variables.
    pub fn formula(&mut self, engine: &mut Engine, fact: Fact) -> Formula {
        match fact {
            Fact::Flag(flag) => flag,
            Fact::Bound(bound) if bound.strict => engine.terms().positive(bound.poly),
            Fact::Bound(bound) => engine.terms().non_negative(bound.poly),
            Fact::Remainder(Remainder { poly, modulus, limit }) => {
                // One quotient serves every constant, since the others only rotate the remainder.
                let shift = poly.constant().clone();
                let own = self.remainder(engine, poly.with_constant(Rational::ZERO), &modulus);
                let terms = engine.terms();
                let mut from = |start: Rational| terms.non_negative(&own - &start.into());
                let end = &limit - &shift;
                let [unwrapped, wrapped] = [!from(end.clone()), from(&modulus - &shift)];
                let below = !from(&modulus + &end);
                let late = terms.and([wrapped, below]);
                terms.or([unwrapped, late])
            }
        }
    }

    fn remainder(&mut self, engine: &mut Engine, dividend: Poly, modulus: &Rational) -> Poly {
        let define = |(dividend, modulus): &(Poly, Rational)| {
            let remainder = dividend.plus_scaled(&-modulus, &engine.new_var(true).into());
            let room = &Poly::from(modulus.clone()).plus(-1) - &remainder;
            for side in [remainder.clone(), room] {
                let bound = engine.terms().non_negative(side);
                engine.assert(bound);
            }
            remainder
        };
        self.remainders.entry((dividend, modulus.clone())).or_insert_with_key(define).clone()
    }

    /// Asserts that the claim is false in each of the cubes that the engine does not have yet.
    pub fn deny(
        &mut self,
        engine: &mut Engine,
        claim: Formula,
        refutations: &[Cube],
        translate: impl Fn(&Fact) -> Fact,
    ) {
        let heard = self.heard.insert(claim, refutations.len()).unwrap_or(0);
        for cube in &refutations[heard..] {
            let facts = cube.iter().map(|fact| self.formula(engine, translate(fact)));
            let together: Vec<Formula> = facts.chain([claim]).collect();
            let lemma = !engine.terms().and(together);
            engine.assert(lemma);
        }
    }
}
