//! From one solution of a clause to a cube of them, over the arguments at one place.

use rustc_hash::FxHashSet;

use super::cube::Cube;
use super::system::{arguments, point_at};
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::program::Clause;
use crate::solver::{Literal, project};

/// Literals that hold for the values, and imply the clause's condition and all that was required.
pub(super) struct Shadow<'a> {
    clause: &'a Clause,
    values: Vec<Rational>,
    /// The place whose arguments stay.
    target: usize,
    /// By variable: whether it is in those arguments.
    visible: Vec<bool>,
    /// By variable: whether it is a Boolean that must keep its value.
    pinned: Vec<bool>,
    chosen: FxHashSet<Literal>,
    /// Disjunctions, each with only its true literals.
    choices: Vec<Vec<Literal>>,
    work: usize,
}

impl<'a> Shadow<'a> {
    pub fn new(clause: &'a Clause, values: &[Rational], target: usize) -> Shadow<'a> {
        let mut visible = vec![false; values.len()];
        arguments(clause, target)
            .iter()
            .flat_map(Poly::vars)
            .for_each(|v| visible[v.index()] = true);
        let mut shadow = Shadow {
            clause,
            values: values.to_vec(),
            target,
            visible,
            pinned: vec![false; values.len()],
            chosen: FxHashSet::default(),
            choices: Vec::new(),
            work: values.len(),
        };
        for constraint in &clause.guard {
            shadow.choose(Literal::Compare(constraint.clone()));
        }
        shadow
    }

    fn instance(&self, place: usize, literal: &Literal) -> Result<Literal, Stop> {
        let arguments = arguments(self.clause, place);
        literal.substitute(|var| arguments.get(var.index())).ok_or(Stop::Exhausted)
    }

    /// Keeps the arguments at a place inside a cube.
    pub fn require(&mut self, place: usize, cube: &Cube) -> Result<(), Stop> {
        for literal in cube.iter() {
            self.choose(self.instance(place, literal)?);
        }
        Ok(())
    }

    /// Keeps them outside these cubes.
    pub fn avoid<'c>(
        &mut self,
        place: usize,
        cubes: impl Iterator<Item = &'c Cube>,
    ) -> Result<(), Stop> {
        let point = point_at(self.clause, place, &self.values);
        for cube in cubes {
            self.work += 10 * cube.len();
            let ways = cube.iter().filter(|literal| !literal.holds_at(&point));
            let ways = ways.map(|literal| self.instance(place, &literal.opposite()));
            self.choices.push(ways.collect::<Result<_, _>>()?);
        }
        Ok(())
    }

    /// The variable, if there is just one and it is Boolean.
    fn switch(&self, poly: &Poly) -> Option<usize> {
        let [(monomial, _)] = poly.terms() else { return None };
        monomial.as_var().map(Var::index).filter(|&var| self.clause.booleans[var])
    }

    fn choose(&mut self, literal: Literal) {
        self.work += 5;
        match (self.switch(literal.poly()), &literal) {
            (Some(var), Literal::Compare(constraint)) => {
                let (poly, factor) = (constraint.poly(), &constraint.poly().terms()[0].1);
                let always = constraint.accepts(poly.constant())
                    && constraint.accepts(&(poly.constant() + factor));
                self.pinned[var] |= !always;
            }
            _ => {
                literal
                    .poly()
                    .vars()
                    .for_each(|v| self.pinned[v.index()] |= self.clause.booleans[v.index()]);
                self.chosen.insert(literal);
            }
        }
    }

    /// Whether relying on a literal makes the result no smaller.
    fn is_free(&self, literal: &Literal) -> bool {
        match self.switch(literal.poly()) {
            Some(var) => self.pinned[var] || !self.visible[var],
            None => literal.is_true() || self.chosen.contains(literal),
        }
    }

    /// The conjunctions of the clause that no hidden Boolean escapes. One that only these
    /// conjunctions have is flipped where that leaves fewer, as when it names a case that is not needed.
    fn open_conjunctions(&mut self) -> Vec<&'a Vec<Constraint>> {
        let clause = self.clause;
        let mut movable: Vec<bool> = self.pinned.iter().map(|pinned| !pinned).collect();
        let places = (0..=clause.body.len()).flat_map(|place| arguments(clause, place));
        places.flat_map(Poly::vars).for_each(|var| movable[var.index()] = false);
        let mut users = vec![Vec::new(); movable.len()];
        let mut escapes = vec![0; clause.excluded.len()];
        for (at, cube) in clause.excluded.iter().enumerate() {
            self.work += 3 * cube.len();
            for side in cube {
                match self.switch(side.poly()).filter(|&var| !self.visible[var]) {
                    Some(var) => {
                        let fails = !side.holds_at(&self.values);
                        let flipped = side.poly().constant().plus_product(
                            &side.poly().terms()[0].1,
                            &(&Rational::ONE - &self.values[var]),
                        );
                        let repeated = users[var].last().is_some_and(|&(last, _)| last == at);
                        movable[var] &= side.accepts(&flipped) == fails && !repeated;
                        users[var].push((at, fails));
                        escapes[at] += usize::from(fails);
                    }
                    None => side.vars().for_each(|var| movable[var.index()] = false),
                }
            }
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (var, users) in users.iter_mut().enumerate().rev().filter(|own| movable[own.0]) {
                self.work += users.len();
                let loses = users.iter().any(|&(at, fails)| fails && escapes[at] == 1);
                if !loses && users.iter().any(|&(at, _)| escapes[at] == 0) {
                    for (at, fails) in users {
                        escapes[*at] = if *fails { escapes[*at] - 1 } else { escapes[*at] + 1 };
                        *fails = !*fails;
                    }
                    self.values[var] = &Rational::ONE - &self.values[var];
                    changed = true;
                }
            }
        }
        clause.excluded.iter().zip(escapes).filter(|own| own.1 == 0).map(|own| own.0).collect()
    }

    fn settle_choices(&mut self) {
        let mut choices = std::mem::take(&mut self.choices);
        for cube in self.open_conjunctions() {
            let ways = cube.iter().filter(|side| !side.holds_at(&self.values));
            choices.push(ways.map(|side| Literal::Compare(side.opposite())).collect());
        }
        choices.sort_by_key(Vec::len);
        for ways in choices {
            self.work += 10 * ways.len();
            if !ways.iter().any(|way| self.is_free(way)) {
                let cost =
                    |way: &Literal| way.poly().vars().filter(|v| self.visible[v.index()]).count();
                ways.into_iter().min_by_key(cost).into_iter().for_each(|way| self.choose(way));
            }
        }
    }

    /// Each point of the result extends to a solution. `booleans` are the sorts of the arguments.
    pub fn cast(mut self, booleans: &[bool], budget: &Budget) -> Result<Cube, Stop> {
        self.settle_choices();
        let (clause, first) = (self.clause, self.values.len());
        let arguments = arguments(clause, self.target);
        let mut seen = vec![false; first];
        for (argument, &boolean) in arguments.iter().zip(booleans) {
            for var in argument.vars().map(Var::index).filter(|&var| clause.booleans[var]) {
                let repeated = std::mem::replace(&mut seen[var], true);
                self.pinned[var] |= repeated || !boolean || argument.as_var().is_none();
            }
        }
        let mut literals: Vec<Literal> = std::mem::take(&mut self.chosen).into_iter().collect();
        for (at, argument) in arguments.iter().enumerate() {
            if self.switch(argument).is_none_or(|var| self.pinned[var]) {
                let difference = argument - &Var::new(first + at).into();
                literals.push(Literal::Compare(Constraint::zero(difference)));
            }
        }
        let constants = [Poly::from(0), Poly::from(1)];
        let value = |var: Var| {
            let is_boolean = clause.booleans.get(var.index()) == Some(&true);
            is_boolean.then(|| &constants[usize::from(self.values[var.index()].is_one())])
        };
        for literal in &mut literals {
            if literal.poly().vars().any(|var| value(var).is_some()) {
                *literal = literal.substitute(value).ok_or(Stop::Exhausted)?;
            }
        }
        budget.spend(self.work)?;
        let point = [&self.values[..], &point_at(clause, self.target, &self.values)].concat();
        let names: Vec<Poly> = (0..arguments.len()).map(|at| Var::new(at).into()).collect();
        let renamed = |literal: &Literal| literal.substitute(|var| names.get(var.index() - first));
        let cube: Option<Cube> =
            project(literals, point, first, budget)?.iter().map(renamed).collect();
        let cube = cube.ok_or(Stop::Exhausted)?;
        Ok(cube.select(|at| !is_range_of_boolean(&cube[at], booleans)))
    }
}

fn is_range_of_boolean(literal: &Literal, booleans: &[bool]) -> bool {
    let Literal::Compare(bound) = literal else { return false };
    let [(monomial, factor)] = bound.poly().terms() else { return false };
    let constant = bound.poly().constant();
    monomial.as_var().is_some_and(|var| booleans[var.index()])
        && bound.accepts(constant)
        && bound.accepts(&(constant + factor))
}
