//! A cell, read or written as another type or in part. Memory is little-endian.

use super::translator::Translator;
use crate::arith::{Poly, Var};
use crate::c::flow::{Value, constant};
use crate::c::ir::{Integer, Scalar};
use crate::c::memory::Cell;

pub(super) const PUNNING: &str = "memory that is read as another type";

/// How many bits into the outer one the inner one starts, if it is inside.
fn depth(inner: &Cell, outer: &Cell) -> Option<i128> {
    let (inner, outer) = (inner.bits(), outer.bits());
    (outer.start <= inner.start && inner.end <= outer.end).then_some(inner.start - outer.start)
}

impl Translator<'_> {
    fn shifted_down(&mut self, value: &Poly, bits: i128) -> Poly {
        let shift =
            Value::Shift { value: value.clone(), count: constant(bits), limit: 64, left: false };
        if bits == 0 { value.clone() } else { self.out.number(shift) }
    }

    /// What `wanted` holds, if it lies inside `whole`, which has this value.
    fn extracted(&mut self, wanted: &Cell, whole: &Cell, value: &[Poly]) -> Option<Vec<Poly>> {
        let depth = depth(wanted, whole)?;
        if wanted.part == whole.part {
            return Some(value.to_vec());
        }
        let (ty, Scalar::Integer(_)) = (wanted.dense()?, whole.part.ty) else { return None };
        let shifted = self.shifted_down(&value[0], depth);
        Some(vec![self.out.wrapped(shifted, ty)])
    }

    /// The same for a cell's value. That of a `_Bool` says nothing of a byte that was written otherwise.
    pub fn held(&mut self, wanted: &Cell, cell: &Cell, vars: &[Var]) -> Option<Vec<Poly>> {
        let value: Vec<Poly> = vars.iter().map(|&var| var.into()).collect();
        let tells = wanted.part == cell.part || cell.dense().is_some();
        tells.then(|| self.extracted(wanted, cell, &value))?
    }

    /// Changes a cell for a store that overlaps it.
    pub fn overwrite(&mut self, (cell, vars): &(Cell, Vec<Var>), written: &Cell, value: &[Poly]) {
        let new = self.extracted(cell, written, value).or_else(|| {
            let (depth, ty, Scalar::Integer(_)) =
                (depth(written, cell)?, cell.dense()?, written.part.ty)
            else {
                return None;
            };
            let (old, raw) =
                (Poly::from(vars[0]), Integer { bits: written.part.bits as u8, signed: false });
            let shifted = self.shifted_down(&old, depth);
            let change = &self.out.wrapped(value[0].clone(), raw) - &self.out.wrapped(shifted, raw);
            Some(vec![self.out.wrapped(&old + &(&change * &constant(1 << depth)), ty)])
        });
        match new {
            Some(new) => self.copy(vars, &new),
            None if cell.part.ty == Scalar::Pointer
                && depth(cell, written).is_some()
                && value == [Poly::ZERO] =>
            {
                self.copy(vars, &[Poly::ZERO; 3]);
            }
            None => self.forget(vars, PUNNING),
        }
    }
}
