//! The values of one variable over a point: the cells that rule some out, and the gaps between them.

use std::cmp::Ordering;

use super::cell::Cell;
use super::cut::{Cut, Sample};
use crate::arith::algebra::Real;
use crate::budget::{Budget, Stop};

#[derive(Clone)]
struct Gap {
    from: Cut,
    to: Cut,
    is_point: bool,
}

impl Gap {
    fn between(from: &Cut, to: &Cut, budget: &Budget) -> Result<Gap, Stop> {
        let is_point = match (from, to) {
            (
                Cut::At { value: low, after: false, .. },
                Cut::At { value: high, after: true, .. },
            ) => low.compare(high, budget)?.is_eq(),
            _ => false,
        };
        Ok(Gap { from: from.clone(), to: to.clone(), is_point })
    }
}

pub(super) struct Line {
    cells: Vec<Cell>,
    /// In order.
    gaps: Vec<Gap>,
}

impl Default for Line {
    fn default() -> Line {
        Line {
            cells: Vec::new(),
            gaps: vec![Gap { from: Cut::Start, to: Cut::End, is_point: false }],
        }
    }
}

impl Line {
    pub fn is_covered(&self) -> bool {
        self.gaps.is_empty()
    }

    pub fn exclude(&mut self, cell: Cell, budget: &Budget) -> Result<(), Stop> {
        let before = |a: &Cut, b: &Cut| a.compare(b, budget).map(Ordering::is_lt);
        let (mut gaps, mut useful) = (Vec::new(), false);
        for gap in &self.gaps {
            if !before(&gap.from, &cell.to)? || !before(&cell.from, &gap.to)? {
                gaps.push(gap.clone());
                continue;
            }
            useful = true;
            if before(&gap.from, &cell.from)? {
                gaps.push(Gap::between(&gap.from, &cell.from, budget)?);
            }
            if before(&cell.to, &gap.to)? {
                gaps.push(Gap::between(&cell.to, &gap.to, budget)?);
            }
        }
        self.gaps = gaps;
        self.cells.extend(useful.then_some(cell));
        Ok(())
    }

    pub fn allows(&self, value: &Real, budget: &Budget) -> Result<bool, Stop> {
        let cut = Cut::At { value: value.clone(), after: false, poly: None };
        for gap in &self.gaps {
            if cut.compare(&gap.to, budget)?.is_lt() {
                return Ok(gap.from.compare(&cut, budget)?.is_le());
            }
        }
        Ok(false)
    }

    /// Rational values come before isolated points, which are costly and mostly fail. The `lowest`
    /// gap is for an objective; other variables take the simplest value.
    pub fn sample(&self, lowest: bool, budget: &Budget) -> Result<Option<Sample>, Stop> {
        let wide = self.gaps.iter().filter(|gap| !gap.is_point);
        let inner = wide.take(if lowest { 1 } else { usize::MAX });
        let inner = inner.map(|gap| Real::between([gap.from.value(), gap.to.value()], budget));
        let inner = inner.collect::<Result<Vec<_>, _>>()?;
        if let Some(value) = inner.into_iter().rev().min_by_key(|value| value.bits()) {
            return Ok(Some(Sample { value: value.into(), isolated: false, polys: Vec::new() }));
        }
        let points = self.gaps.iter().filter_map(|gap| {
            let ends = [gap.from.value()?, gap.to.value()?];
            let value = ends.into_iter().min_by_key(|end| end.complexity())?.clone();
            let polys = gap.from.poly().into_iter().chain(gap.to.poly()).collect();
            Some(Sample { value, isolated: true, polys })
        });
        Ok(points.min_by_key(|sample| if lowest { 0 } else { sample.value.complexity() }))
    }

    /// Few cells that cover the line, each overlapping or touching the next.
    pub fn covering(&self, budget: &Budget) -> Result<Vec<&Cell>, Stop> {
        let (mut chosen, mut reached) = (Vec::new(), &Cut::Start);
        while !matches!(reached, Cut::End) {
            let mut best: Option<&Cell> = None;
            for cell in &self.cells {
                if cell.from.compare(reached, budget)?.is_le()
                    && cell.to.compare(best.map_or(reached, |best| &best.to), budget)?.is_gt()
                {
                    best = Some(cell);
                }
            }
            let best = best.expect("there is no gap");
            reached = &best.to;
            chosen.push(best);
        }
        Ok(chosen)
    }
}
