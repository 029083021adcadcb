//! The parts of objects that become variables. Any choice is sound: a load from elsewhere gives an
//! unknown value.

use std::sync::Arc;

use super::offsets::{Offsets, bytes};
use super::points_to::PointsTo;
use crate::c::flow::Interval;
use crate::c::inline::{Flat, ObjectId, Op};
use crate::c::ir::{Access, Integer, Operand, Part, Scalar, Value};

/// The cells of one object.
const MAX_CELLS: usize = 160;
/// A real run knows this many elements at the start of an array that is too long to know all.
const FIRST_ELEMENTS: usize = 3;
/// It knows this many of an array that never changes.
const CONSTANT_ELEMENTS: usize = 64;
/// Cells are handed back along this many copies in a row.
const COPY_PASSES: usize = 3;

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub offset: i128,
    pub part: Part,
    /// How the source writes it, if one access always means this cell.
    pub text: Option<Arc<str>>,
}

impl Cell {
    pub fn bits(&self) -> std::ops::Range<i128> {
        let first = 8 * self.offset + i128::from(self.part.skipped);
        first..first + i128::from(self.part.bits)
    }

    /// The type of an integer that fills its bits, as a `_Bool` does not.
    pub fn dense(&self) -> Option<Integer> {
        let Scalar::Integer(ty) = self.part.ty else { return None };
        (u32::from(ty.bits) == self.part.bits).then_some(ty)
    }

    pub fn overlaps(&self, other: &Cell) -> bool {
        self.bits().start < other.bits().end && other.bits().start < self.bits().end
    }
}

/// The elements of an array that have no cell. A real run can read them while they are all equal.
#[derive(Clone, Copy)]
pub(crate) struct Uniform {
    pub offsets: Offsets,
    pub part: Part,
}

#[derive(Clone, Default)]
pub(crate) struct Layout {
    /// In rising order, and without overlap.
    pub cells: Vec<Cell>,
    pub uniform: Option<Uniform>,
}

struct Planner<'a> {
    flat: &'a Flat,
    points_to: &'a PointsTo<'a>,
    wanted: Vec<Layout>,
    elements: usize,
    exact: bool,
}

impl Planner<'_> {
    fn want(&mut self, object: ObjectId, cell: Cell) {
        let cells = &mut self.wanted[object.index()].cells;
        match cells.iter().position(|old| old.bits() == cell.bits()) {
            // A `_Bool` does not tell what its byte holds.
            Some(at)
                if cell.dense().is_some()
                    && cells[at].part.ty == Scalar::Integer(Integer::BOOL) =>
            {
                cells[at].part = cell.part;
            }
            Some(at) => cells[at].text = cells[at].text.take().or(cell.text),
            None if cells.len() < MAX_CELLS => cells.push(cell),
            None => {}
        }
    }

    fn read(&mut self, access: &Access) {
        let part = access.part;
        for (object, offsets) in self.points_to.places(access.address, bytes(part)) {
            let is_constant = self.exact && self.flat.objects[object.index()].read_only;
            let most = if is_constant { CONSTANT_ELEMENTS } else { self.elements };
            let is_small = offsets.members().nth(most).is_none();
            let count = if is_small { most } else { usize::from(self.exact) * FIRST_ELEMENTS };
            for offset in offsets.members().take(count) {
                let text = access.text.clone().filter(|_| offsets.as_exact().is_some());
                self.want(object, Cell { offset, part, text });
            }
            let is_array = matches!(part.ty, Scalar::Integer(_)) && offsets.stride() >= bytes(part);
            if self.exact
                && !is_small
                && is_array
                && part.skipped == 0
                && part.bits.is_multiple_of(8)
            {
                self.wanted[object.index()].uniform.get_or_insert(Uniform { offsets, part });
            }
        }
    }

    /// What is read from a copy is wanted in the original too.
    fn copy(&mut self, to: Operand, from: Operand, size: Operand) {
        let length = if let Operand::Integer(size, _) = size { size } else { i128::MAX };
        let exact = |pointer| {
            let places = self.points_to.places(pointer, 1).into_iter();
            places
                .filter_map(|(object, at)| Some((object, at.as_exact()?)))
                .take(4)
                .collect::<Vec<_>>()
        };
        for ((goal, start), (source, origin)) in itertools::iproduct!(exact(to), exact(from)) {
            let size = self.flat.objects[source.index()].size.map_or(i128::MAX, i128::from);
            let inside = Interval::new(0, length.min(size - origin));
            for cell in self.wanted[goal.index()].cells.clone() {
                let distance = cell.offset - start;
                if inside.includes(Interval::new(distance, distance + bytes(cell.part))) {
                    self.want(source, Cell { offset: origin + distance, text: None, ..cell });
                }
            }
        }
    }
}

/// By object. An array gets cells if it has this many elements at most. With `written`, so does what
/// is only stored to.
pub(crate) fn lay_out(
    flat: &Flat,
    points_to: &PointsTo,
    elements: usize,
    exact: bool,
    written: bool,
) -> Vec<Layout> {
    let wanted = vec![Layout::default(); flat.objects.len()];
    let mut planner = Planner { flat, points_to, wanted, elements, exact };
    let ops = || flat.steps.iter().zip(&points_to.reachable).filter(|s| *s.1).map(|s| &s.0.op);
    for op in ops() {
        match op {
            Op::Set(_, Value::Load(access)) if access.part.ty != Scalar::Opaque => {
                planner.read(access)
            }
            Op::Store(access, _) if written && access.part.ty != Scalar::Opaque => {
                planner.read(access)
            }
            _ => {}
        }
    }
    for op in (0..COPY_PASSES).flat_map(|_| ops().rev()) {
        if let Op::Copy { to, from, size } = *op {
            planner.copy(to, from, size);
        }
    }
    for layout in &mut planner.wanted {
        // A narrow access can be cut out of a wide cell.
        layout.cells.sort_by_key(|cell| std::cmp::Reverse(cell.part.bits));
        for cell in std::mem::take(&mut layout.cells) {
            if !layout.cells.iter().any(|wider| wider.overlaps(&cell)) {
                layout.cells.push(cell);
            }
        }
        layout.cells.sort_by_key(|cell| cell.bits().start);
    }
    planner.wanted
}
