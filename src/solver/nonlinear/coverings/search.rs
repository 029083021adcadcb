//! Cylindrical algebraic coverings in one order of the variables (Ábrahám, Davenport, England and
//! Kremer, "Deciding the consistency of non-linear real arithmetic constraints with a conflict driven
//! search using cylindrical algebraic coverings"). A search can be stopped in any step and go on later.

use fixedbitset::FixedBitSet;

use super::cell::{Cell, Fiber, Lifting, project};
use super::cut::{Cut, Sample};
use super::line::Line;
use super::store::{Factor, Store};
use super::system::System;
use crate::arith::algebra::{Multi, Point, Real};
use crate::arith::{Poly, Var};
use crate::budget::{Budget, Stop};
use crate::solver::formula::Sign;

/// A constraint of the system, in this order.
struct Leveled {
    poly: Multi,
    sign: Sign,
    factors: Vec<Factor>,
}

pub(super) struct Search {
    /// The variable of each level.
    order: Vec<Var>,
    constraints: Vec<Leveled>,
    /// Whether the first variable is to be minimized.
    minimizing: bool,
    point: Point,
    /// By level: how the point got its value, the roots there, and for all but the first, the line.
    samples: Vec<Sample>,
    fibers: Vec<Fiber>,
    lines: Vec<Line>,
    /// Whether the first line has the cells of the constraints on its variable alone.
    started: bool,
}

impl Search {
    pub fn new(order: Vec<Var>, minimizing: bool) -> Search {
        let (constraints, point, samples, lines) = Default::default();
        let fibers = vec![Fiber::default()];
        Search { order, constraints, minimizing, point, samples, fibers, lines, started: false }
    }

    fn leveled(poly: &Poly, order: &[Var], budget: &Budget) -> Result<Multi, Stop> {
        let level = |var: Var| order.iter().position(|&own| own == var).expect("it has a level");
        Multi::from_poly(poly, level, budget)
    }

    /// Goes on until the point solves the system (true), or the first line is covered.
    pub fn run(
        &mut self,
        system: &System,
        first: &mut Line,
        store: &mut Store,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        while let Some(constraint) = system.constraints.get(self.constraints.len()) {
            let poly = Self::leveled(&constraint.poly, &self.order, budget)?;
            let mut factors = store.factors(&poly, budget)?;
            factors.sort_by_key(|&factor| store.weight(factor));
            self.constraints.push(Leveled { poly, sign: constraint.sign, factors });
        }
        if !self.started {
            self.apply_constraints(first, store, budget)?;
            self.started = true;
        }
        if self.point.len() > 0 && !first.allows(self.point.value(0), budget)? {
            self.retreat(0);
        }
        while self.point.len() < self.order.len() {
            let level = self.point.len();
            if self.lines.len() < level {
                let mut line = Line::default();
                self.fibers.resize_with(level + 1, Fiber::default);
                self.apply_constraints(&mut line, store, budget)?;
                self.lines.push(line);
            }
            let line = self.lines.last().unwrap_or(first);
            if let Some(sample) = line.sample(self.minimizing && level == 0, budget)? {
                let poly = sample.polys.iter().min_by_key(|&&poly| store.weight(poly));
                self.point.push(&sample.value, poly.map(|&poly| store.poly(poly)), budget)?;
                self.samples.push(Sample { value: self.point.value(level).clone(), ..sample });
            } else if level == 0 {
                return Ok(false);
            } else {
                let cell = self.generalize(store, budget)?;
                self.lines.iter_mut().rev().nth(1).unwrap_or(first).exclude(cell, budget)?;
                self.retreat(level - 1);
            }
        }
        Ok(true)
    }

    /// Takes back the values from this level on.
    fn retreat(&mut self, level: usize) {
        self.point.truncate(level);
        self.samples.truncate(level);
        self.lines.truncate(level);
        self.fibers.truncate(level + 1);
    }

    /// `get_unsat_intervals`: excludes the values of the next variable that break a constraint.
    fn apply_constraints(
        &mut self,
        line: &mut Line,
        store: &mut Store,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let level = self.point.len();
        let due =
            self.constraints.iter().enumerate().filter(|own| own.1.poly.main() == Some(level));
        let mut lifting =
            Lifting { store, point: &self.point, fiber: &mut self.fibers[level], level, budget };
        for (index, constraint) in due {
            for mut cell in violations(constraint, &mut lifting)? {
                cell.reasons.grow_and_insert(index);
                line.exclude(cell, budget)?;
            }
            if line.is_covered() {
                break;
            }
        }
        Ok(())
    }

    /// The last line is covered: a cell without solutions around the value before it.
    fn generalize(&mut self, store: &mut Store, budget: &Budget) -> Result<Cell, Stop> {
        let level = self.point.len() - 1;
        let (covering, sample) = (self.lines[level].covering(budget)?, &self.samples[level]);
        let reasons = reasons(&covering);
        // No cell is needed around a point that has no room to move.
        if self.samples.iter().all(|sample| sample.isolated) {
            return Ok(Cell {
                reasons,
                ..Cell::section(&sample.value, sample.polys.first().copied())
            });
        }
        let polys = project(&covering, &self.point, store, budget)?;
        let mut cell =
            Lifting { store, point: &self.point, fiber: &mut self.fibers[level], level, budget }
                .cell_around(polys, sample)?;
        // Strict constraints have an open set of solutions, so the ends have none either (Bär,
        // Nalbach, Ábrahám and Brown, "Exploiting strict constraints in the cylindrical algebraic covering").
        if reasons.ones().all(|at| self.constraints[at].sign == Sign::Positive) {
            cell.close();
        }
        Ok(Cell { reasons, ..cell })
    }

    /// `Analyze_Cell`: from a solution, the least place such that every value of the first variable
    /// from there to the solution's extends to a solution too.
    pub fn reach(&mut self, store: &mut Store, budget: &Budget) -> Result<Cut, Stop> {
        let (mut polys, mut from) = (Vec::new(), self.here());
        if self.samples[0].isolated {
            return Ok(from);
        }
        polys.extend(self.constraints.iter().flat_map(|constraint| &constraint.factors));
        for level in (0..self.order.len()).rev() {
            let cell = Lifting {
                store,
                point: &self.point,
                fiber: &mut self.fibers[level],
                level,
                budget,
            }
            .cell_around(polys, &self.samples[level])?;
            polys =
                if level > 0 { project(&[&cell], &self.point, store, budget)? } else { Vec::new() };
            from = cell.from;
        }
        Ok(from)
    }

    /// Just before the solution's value of the first variable.
    pub fn here(&self) -> Cut {
        Cut::At { value: self.point.value(0).clone(), after: false, poly: None }
    }

    /// The solution with the variables that were eliminated, and a bound on the degree of its field.
    pub fn solution(
        &self,
        system: &System,
        budget: &Budget,
    ) -> Result<(Vec<(Var, Real)>, u64), Stop> {
        let (mut order, mut point) = (self.order.clone(), self.point.clone());
        for (var, equation) in system.eliminated.iter().rev() {
            order.push(*var);
            let equation = Self::leveled(equation, &order, budget)?;
            let roots = point.roots(&equation, budget)?.expect("its slope is a constant");
            point.push(&roots[0], Some(&equation), budget)?;
        }
        let values = order.into_iter().enumerate().map(|(at, var)| (var, point.value(at).clone()));
        Ok((values.collect(), point.degree()))
    }
}

pub(super) fn reasons(cells: &[&Cell]) -> FixedBitSet {
    cells.iter().fold(FixedBitSet::new(), |all, cell| &all | &cell.reasons)
}

/// The cells of the line in which a constraint is false.
fn violations(constraint: &Leveled, lifting: &mut Lifting) -> Result<Vec<Cell>, Stop> {
    let (level, budget) = (lifting.level, lifting.budget);
    let (main, inherited): (Vec<Factor>, Vec<Factor>) =
        constraint.factors.iter().partition(|&&factor| lifting.store.level(factor) == level);
    let strict = constraint.sign == Sign::Positive;
    if let Some(inherited) = nullifiers(&main, &inherited, lifting)? {
        let everywhere = Cell { inherited, ..Cell::new(Cut::Start, Cut::End) };
        return Ok(Vec::from_iter(strict.then_some(everywhere)));
    }
    let (mut cells, mut sections, mut last) = (Vec::new(), Vec::new(), None::<Real>);
    loop {
        // The next root of any factor.
        let mut next: Option<(Real, Factor)> = None;
        for &poly in &main {
            for root in lifting.roots(poly)?.iter().flat_map(|roots| roots.iter()) {
                let order =
                    |other: Option<&Real>| other.map(|own| root.compare(own, budget)).transpose();
                if order(last.as_ref())?.is_none_or(|order| order.is_gt()) {
                    if order(next.as_ref().map(|next| &next.0))?.is_none_or(|order| order.is_lt()) {
                        next = Some((root.clone(), poly));
                    }
                    break;
                }
            }
        }
        let inner = Real::between([last.as_ref(), next.as_ref().map(|next| &next.0)], budget)?;
        let holds = constraint.sign != Sign::Zero
            && lifting.point.sign(&constraint.poly.fix(level, &inner, budget)?, budget)?.is_gt();
        if !holds {
            let mut cell =
                Cell { inherited: inherited.clone(), ..lifting.sector(&main, &inner.into())? };
            if strict {
                cell.close();
            }
            cells.push(cell);
        }
        let Some((root, poly)) = next else { break };
        sections.extend(strict.then(|| Cell::section(&root, Some(poly))));
        last = Some(root);
    }
    cells.append(&mut sections);
    Ok(cells)
}

/// If some factor is zero all over the point, polynomials of earlier levels that keep it so.
fn nullifiers(
    main: &[Factor],
    earlier: &[Factor],
    lifting: &mut Lifting,
) -> Result<Option<Vec<Factor>>, Stop> {
    for &factor in earlier {
        if lifting.point.sign(lifting.store.poly(factor), lifting.budget)?.is_eq() {
            return Ok(Some(vec![factor]));
        }
    }
    for &factor in main {
        if lifting.roots(factor)?.is_none() {
            let mut parts = Vec::new();
            for power in 0..=lifting.store.poly(factor).degree() {
                let part = super::store::Projection::Coefficient(factor, power);
                parts.extend(lifting.store.project(part, lifting.budget)?);
            }
            return Ok(Some(parts));
        }
    }
    Ok(None)
}
