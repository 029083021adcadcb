//! Cells, and what keeps them intact as the point under them moves.
//!
//! The projection is McCallum's, cut down to one cell as in Nalbach, Ábrahám, Specht, Brown,
//! Davenport and England, "Levelwise construction of a single cylindrical algebraic cell". Within a
//! cell, each of its polynomials vanishes everywhere to the same order.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cut::{Cut, Sample};
use super::store::{Factor, Projection, Store};
use crate::arith::algebra::{Point, Real};
use crate::budget::{Budget, Stop};

/// An interval over a point, which stands for a region over the neighbourhood of that point.
#[derive(Clone)]
pub(super) struct Cell {
    pub from: Cut,
    pub to: Cut,
    /// Polynomials whose roots must keep their number and order.
    pub delineable: Vec<Factor>,
    /// Polynomials whose roots must not come to meet, or to part.
    pub pairs: Vec<[Factor; 2]>,
    /// Polynomials of earlier levels.
    pub inherited: Vec<Factor>,
    /// The constraints that leave no solution in it.
    pub reasons: FixedBitSet,
}

/// The roots of polynomials over one point. `None` for one that is zero all over it.
#[derive(Default)]
pub(super) struct Fiber(FxHashMap<Factor, Option<Arc<[Real]>>>);

/// What is needed to make cells on one line.
pub(super) struct Lifting<'a> {
    pub store: &'a mut Store,
    pub point: &'a Point,
    pub fiber: &'a mut Fiber,
    pub level: usize,
    pub budget: &'a Budget,
}

impl Cell {
    pub fn new(from: Cut, to: Cut) -> Cell {
        let (delineable, pairs, inherited, reasons) = Default::default();
        Cell { from, to, delineable, pairs, inherited, reasons }
    }

    pub fn section(value: &Real, poly: Option<Factor>) -> Cell {
        let [from, to] = [false, true].map(|after| Cut::At { value: value.clone(), after, poly });
        Cell { delineable: poly.into_iter().collect(), ..Cell::new(from, to) }
    }

    /// Takes in its ends.
    pub fn close(&mut self) {
        for (cut, side) in [(&mut self.from, false), (&mut self.to, true)] {
            if let Cut::At { after, .. } = cut {
                *after = side;
            }
        }
    }
}

impl Lifting<'_> {
    pub fn roots(&mut self, poly: Factor) -> Result<Option<Arc<[Real]>>, Stop> {
        if !self.fiber.0.contains_key(&poly) {
            let roots = self.point.roots(self.store.poly(poly), self.budget)?;
            self.fiber.0.insert(poly, roots.map(Arc::from));
        }
        Ok(self.fiber.0[&poly].clone())
    }

    /// The largest open interval around a value that is a root of none of the polynomials.
    pub fn sector(&mut self, polys: &[Factor], value: &Real) -> Result<Cell, Stop> {
        let (mut cell, mut sides) = (Cell::new(Cut::Start, Cut::End), Vec::new());
        for &poly in polys {
            let roots = self.roots(poly)?.expect("it is not zero at the value");
            let mut below = 0;
            while below < roots.len() && roots[below].compare(value, self.budget)?.is_lt() {
                below += 1;
            }
            let cut = |root: &Real, after| Cut::At { value: root.clone(), after, poly: Some(poly) };
            let [from, to] = [
                roots[..below].last().map(|root| cut(root, true)),
                roots.get(below).map(|root| cut(root, false)),
            ];
            sides.push((poly, [from.is_some(), to.is_some()]));
            if let Some(from) = from
                && from.compare(&cell.from, self.budget)?.is_gt()
            {
                cell.from = from;
            }
            if let Some(to) = to
                && to.compare(&cell.to, self.budget)?.is_lt()
            {
                cell.to = to;
            }
        }
        let ends = [cell.from.poly(), cell.to.poly()];
        for (poly, has_roots) in sides {
            let near = ends.into_iter().zip(has_roots).filter(|side| side.1);
            cell.pairs.extend(near.filter_map(|(end, _)| Some([end?, poly])));
        }
        cell.delineable = polys.to_vec();
        Ok(cell)
    }

    /// `construct_interval`: the cell around the point's last coordinate, which is the sample.
    pub fn cell_around(&mut self, mut pending: Vec<Factor>, sample: &Sample) -> Result<Cell, Stop> {
        let (mut seen, budget) = (FxHashSet::default(), self.budget);
        let (mut inherited, mut vanishing, mut others) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(factor) = pending.pop() {
            let poly = self.store.poly(factor);
            if !seen.insert(factor) {
                continue;
            } else if self.store.level(factor) < self.level {
                inherited.push(factor);
            } else if sample.polys.contains(&factor) {
                vanishing.push(factor);
            } else if self.point.nullifies(poly, budget)? {
                // It stays zero if its coefficients do, and to an order one above its derivatives'.
                let parts = (0..=poly.degree()).map(|power| Projection::Coefficient(factor, power));
                let slopes = poly.vars().into_iter().map(|var| Projection::Derivative(factor, var));
                for projection in parts.chain(slopes) {
                    pending.extend(self.store.project(projection, budget)?);
                }
            } else if self.point.sign(poly, budget)?.is_eq() {
                vanishing.push(factor);
            } else {
                others.push(factor);
            }
        }
        others.sort_by_key(|&poly| self.store.weight(poly));
        // An isolated sample needs no more than its own section, which spares most discriminants.
        let defining =
            vanishing.iter().chain(&sample.polys).min_by_key(|&&own| self.store.weight(own));
        let mut cell = match defining.copied() {
            Some(defining) => {
                let mut cell = Cell::section(&sample.value, Some(defining));
                cell.pairs.extend(vanishing.iter().chain(&others).map(|&poly| [defining, poly]));
                cell.delineable.extend(vanishing);
                cell
            }
            None => self.sector(&others, &sample.value)?,
        };
        // The cells above rely on this one being connected.
        cell.pairs.extend(cell.from.poly().zip(cell.to.poly()).map(<[Factor; 2]>::from));
        cell.inherited = inherited;
        Ok(cell)
    }
}

/// `construct_characterization`: polynomials of earlier levels, such that wherever they behave as at
/// the point, the cells are intact and each still meets the next.
pub(super) fn project(
    cells: &[&Cell],
    point: &Point,
    store: &mut Store,
    budget: &Budget,
) -> Result<Vec<Factor>, Stop> {
    let mut wanted = Vec::new();
    for &poly in cells.iter().flat_map(|cell| &cell.delineable) {
        for (power, part) in store.poly(poly).coefficients().iter().enumerate().rev() {
            wanted.push(Projection::Coefficient(poly, power));
            if point.sign(part, budget)?.is_ne() {
                break;
            }
        }
        wanted.push(Projection::Discriminant(poly));
    }
    let joints =
        cells.windows(2).filter_map(|pair| Some([pair[0].to.poly()?, pair[1].from.poly()?]));
    let pairs = cells.iter().flat_map(|cell| cell.pairs.iter().copied()).chain(joints);
    wanted.extend(pairs.map(|[a, b]| Projection::Resultant(a, b)));
    let mut factors: Vec<Factor> = cells.iter().flat_map(|cell| cell.inherited.clone()).collect();
    for projection in wanted {
        factors.extend(store.project(projection, budget)?);
    }
    factors.sort_unstable();
    factors.dedup();
    Ok(factors)
}
