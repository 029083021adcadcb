//! The condition of one clause in an engine, and cubes as formulas about its arguments.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::system::arguments;
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::program::Clause;
use crate::solver::{Engine, Formula, Literal, Remainder, modulo};

/// An engine is worn out once it has this many more formulas than twice those that it started with.
const SPARE_FORMULAS: usize = 300;
/// The work charged for a question, and for looking up a literal.
const QUESTION_WORK: usize = 100;
const LITERAL_WORK: usize = 4;

/// Values for the clause's variables, or the assumptions that rule them out.
pub(super) type Probe = Result<Vec<Rational>, Vec<Formula>>;

pub(super) struct Encoding {
    engine: Engine,
    /// By variable: the propositional one that stands for it, if it is Boolean.
    switches: Vec<Option<Formula>>,
    /// By variable: whether arithmetic has been tied to its switch.
    tied: Vec<bool>,
    remainders: FxHashMap<(Poly, Rational), Poly>,
    /// By place.
    literals: Vec<FxHashMap<Literal, Formula>>,
    /// The number of formulas at the first question.
    first_size: Option<usize>,
    work: usize,
}

impl Encoding {
    pub fn new(clause: &Clause) -> Encoding {
        let mut engine = Engine::default();
        let mut switch = |&boolean: &bool| {
            engine.new_var(true);
            boolean.then(|| engine.terms().new_bool())
        };
        let mut encoding = Encoding {
            switches: clause.booleans.iter().map(&mut switch).collect(),
            engine,
            tied: vec![false; clause.booleans.len()],
            remainders: FxHashMap::default(),
            literals: vec![FxHashMap::default(); clause.body.len() + 1],
            first_size: None,
            work: 0,
        };
        for constraint in &clause.guard {
            let formula = encoding.constraint(constraint);
            encoding.engine.assert(formula);
        }
        for cube in &clause.excluded {
            let all: Vec<Formula> = cube.iter().map(|own| encoding.constraint(own)).collect();
            encoding.forbid(all);
        }
        encoding
    }

    /// Whether old questions have left so much behind that a new engine would be faster.
    pub fn is_worn(&mut self) -> bool {
        self.first_size.is_some_and(|size| self.engine.terms().len() > 2 * size + SPARE_FORMULAS)
    }

    pub fn renew_if_worn(&mut self, clause: &Clause) {
        if self.is_worn() {
            *self = Encoding::new(clause);
        }
    }

    pub fn new_switch(&mut self) -> Formula {
        self.engine.terms().new_bool()
    }

    pub fn all(&mut self, formulas: impl IntoIterator<Item = Formula>) -> Formula {
        self.engine.terms().and(formulas)
    }

    /// Asserts that one of the formulas is false.
    pub fn forbid(&mut self, formulas: impl IntoIterator<Item = Formula>) {
        let all = self.all(formulas);
        self.engine.assert(!all);
    }

    pub fn probe(&mut self, assumptions: &[Formula], budget: &Budget) -> Result<Probe, Stop> {
        self.first_size.get_or_insert(self.engine.terms().len());
        budget.spend(QUESTION_WORK + std::mem::take(&mut self.work))?;
        self.engine.probe(assumptions, &self.switches, budget)
    }

    /// The literals of a cube, about the arguments at a place.
    pub fn literals(
        &mut self,
        clause: &Clause,
        place: usize,
        cube: &[Literal],
    ) -> Result<Vec<Formula>, Stop> {
        self.work += LITERAL_WORK * cube.len();
        let arguments = arguments(clause, place);
        let formula = |literal: &Literal| {
            if let Some(&known) = self.literals[place].get(literal) {
                return Ok(known);
            }
            let instance = literal.substitute(|var| arguments.get(var.index()));
            let formula = match instance.ok_or(Stop::Exhausted)? {
                Literal::Compare(constraint) => self.constraint(&constraint),
                Literal::Remainder(remainder) => self.remainder(*remainder),
            };
            self.literals[place].insert(literal.clone(), formula);
            Ok(formula)
        };
        cube.iter().map(formula).collect()
    }

    /// Their conjunction.
    pub fn cube(
        &mut self,
        clause: &Clause,
        place: usize,
        cube: &[Literal],
    ) -> Result<Formula, Stop> {
        let literals = self.literals(clause, place, cube)?;
        Ok(self.all(literals))
    }

    fn switch(&self, var: Var) -> Option<Formula> {
        self.switches.get(var.index()).copied().flatten()
    }

    fn constraint(&mut self, constraint: &Constraint) -> Formula {
        let poly = constraint.poly();
        let switches: Option<Vec<Formula>> = poly.vars().map(|var| self.switch(var)).collect();
        let Some(switches) = switches.filter(|own| own.len() <= 2 && poly.is_linear()) else {
            self.tie(poly);
            return self.engine.terms().constraint(constraint);
        };
        let truth = |ones: &[usize]| {
            let value =
                ones.iter().fold(poly.constant().clone(), |s, &at| &s + &poly.terms()[at].1);
            Formula::constant(constraint.accepts(&value))
        };
        let terms = self.engine.terms();
        match switches[..] {
            [] => truth(&[]),
            [only] => terms.either(only, truth(&[0]), truth(&[])),
            [first, second, ..] => {
                let yes = terms.either(second, truth(&[0, 1]), truth(&[0]));
                let no = terms.either(second, truth(&[1]), truth(&[]));
                terms.either(first, yes, no)
            }
        }
    }

    /// Gives the Boolean variables of a polynomial their values as numbers.
    fn tie(&mut self, poly: &Poly) {
        for var in poly.vars().collect_vec() {
            let Some(switch) = self.switch(var) else { continue };
            if !std::mem::replace(&mut self.tied[var.index()], true) {
                let terms = self.engine.terms();
                let [zero, one] = [0, -1].map(|value| terms.zero(Poly::from(var).plus(value)));
                let value = terms.either(switch, one, zero);
                self.engine.assert(value);
            }
        }
    }

    /// Remainders that differ in their constants share a quotient.
    fn remainder(&mut self, Remainder { poly, modulus, limit }: Remainder) -> Formula {
        self.tie(&poly);
        let low = modulo(&-poly.constant(), &modulus);
        let engine = &mut self.engine;
        let key = (poly.with_constant(Rational::ZERO), modulus.clone());
        let rest = self.remainders.entry(key).or_insert_with_key(|(form, modulus)| {
            let rest = form.plus_scaled(&-modulus, &engine.new_var(true).into());
            for side in [rest.clone(), (-&rest).with_constant(modulus.clone()).plus(-1)] {
                let bound = engine.terms().non_negative(side);
                engine.assert(bound);
            }
            rest
        });
        let mut from =
            |least: &Rational| engine.terms().non_negative(&*rest - &least.clone().into());
        let high = &low + &limit;
        let (above, below) = (from(&low), !from(&high));
        let wrapped = if high > modulus { !from(&(&high - &modulus)) } else { Formula::FALSE };
        let inside = engine.terms().and([above, below]);
        engine.terms().or([inside, wrapped])
    }
}
