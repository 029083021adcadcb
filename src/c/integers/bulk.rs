//! Copying and filling stretches of bytes.

use itertools::Itertools;

use super::access::{MEMORY, Pointer};
use super::mirrors::Event;
use super::translator::{OFFSET, Translator};
use crate::arith::{Poly, Var};
use crate::c::flow::{Exit, Interval, Test, Value, constant, integer};
use crate::c::inline::{OUTSIDE, ObjectId};
use crate::c::ir::{Operand, Scalar};
use crate::c::memory::{Cell, Offsets, bytes};
use crate::program::Comparison::{AtLeast, AtMost, Equal, Greater};

/// What is written.
enum Content {
    Unknown,
    Byte(Poly),
    From(Pointer),
}

impl Translator<'_> {
    pub fn copy_bytes(&mut self, to: Operand, from: Operand, size: Operand) {
        let (source, size) = (self.pointer(from), self.integer(size));
        self.validate(&source, &size, false);
        self.write_bytes(to, Some(size), &Content::From(source));
    }

    pub fn fill_bytes(&mut self, to: Operand, byte: Operand, size: Option<Operand>) {
        let content = match byte {
            Operand::Unknown(_) => Content::Unknown,
            _ => Content::Byte(self.integer(byte)),
        };
        let size = size.map(|size| self.integer(size));
        self.write_bytes(to, size, &content);
    }

    fn write_bytes(&mut self, to: Operand, size: Option<Poly>, content: &Content) {
        let pointer = self.pointer(to);
        // Nothing says how far a write without a size goes, so no real run is known to get past it.
        // It may not happen at all, as with the arguments of `printf`, so any pointer may be valid.
        if size.is_some() || self.settings.exact {
            let extent = size.clone().unwrap_or_else(|| self.out.number(Value::Unknown(MEMORY)));
            self.validate(&pointer, &extent, true);
        }
        let length = size.as_ref().and_then(|size| integer(size.as_constant()?));
        let spread = pointer.targets.shifted(Offsets::exact(0).spread(length));
        if !matches!(content, Content::Byte(byte) if byte.is_zero()) {
            self.unlink(&spread, 1);
        }
        self.note(Event::Spoil(spread));
        let mut places = self.followed(&pointer.targets, 1);
        places.retain(|place| {
            let place = &self.places[place.0.index()];
            !place.cells.is_empty() || place.uniform.is_some()
        });
        let mut inside = |this: &mut Self, object: ObjectId, offsets: Offsets| {
            this.write_cells(&pointer, (object, offsets), size.as_ref(), content);
        };
        self.by_object(&pointer, &places, &mut inside, &mut |_| {});
        if pointer.targets.has(OUTSIDE) && !self.settings.exact {
            self.clobber_escaped();
        }
    }

    fn write_cells(
        &mut self,
        pointer: &Pointer,
        place: (ObjectId, Offsets),
        size: Option<&Poly>,
        content: &Content,
    ) {
        let ((object, offsets), start) = (place, &pointer.value[OFFSET]);
        let start = offsets.as_exact().map_or(start.clone(), constant);
        let reach = offsets.spread(size.and_then(|size| integer(size.as_constant()?)));
        let own = self.places[object.index()].clone();
        let touched = own.cells.iter().filter(|cell| {
            reach.overlap(1, Offsets::exact(cell.0.offset), bytes(cell.0.part)).is_some()
        });
        // All new values are found first, since the stretches may overlap.
        let news = touched
            .map(|cell| (cell, self.new_value(cell, (&start, offsets), size, content)))
            .collect_vec();
        for ((_, vars), new) in news {
            self.copy(vars, &new.into_iter().map(Poly::from).collect_vec());
        }
        let Some((uniform, value, holds)) = own.uniform else { return };
        self.out.copy(holds, &Poly::ZERO);
        if let (Content::Byte(byte), Some(size), true) = (content, size, start.is_zero()) {
            let partly = self.out.only_if(Test::new(size, AtLeast, &own.size));
            self.out.copy(holds, &1.into());
            self.pattern(&Cell { offset: 0, part: uniform.part, text: None }, byte, &[value]);
            self.out.enter(partly);
        }
    }

    fn new_value(
        &mut self,
        (cell, vars): &(Cell, Vec<Var>),
        (start, starts): (&Poly, Offsets),
        size: Option<&Poly>,
        content: &Content,
    ) -> Vec<Var> {
        let new = self.variables(cell.part.ty, None, false);
        let (kept, torn, done) = (self.out.block(), self.out.block(), self.out.block());
        let (first, end) = (constant(cell.offset), constant(cell.offset + bytes(cell.part)));
        self.out.jump_if(Test::new(&end, AtMost, start), kept);
        if let Some(size) = size {
            self.out.jump_if(Test::new(&(start + size), AtMost, &first), kept);
            self.out.jump_if(Test::new(start, Greater, &first), torn);
            self.out.jump_if(Test::new(&end, Greater, &(start + size)), torn);
            match content {
                Content::Unknown => self.forget(&new, MEMORY),
                Content::Byte(byte) => self.pattern(cell, byte, &new),
                Content::From(source) => {
                    let distances = Offsets::exact(cell.offset).minus(starts);
                    let distances = distances.within(Interval::NATURAL).unwrap_or(distances);
                    let read =
                        self.read(&source.shifted(&(&first - start), distances), cell.part, None);
                    self.copy(&new, &read.into_iter().map(Poly::from).collect_vec());
                }
            }
            self.out.end(Exit::Jump(done));
        }
        self.out.enter(torn);
        self.forget(&new, MEMORY);
        self.out.leave(Exit::Jump(done), kept);
        self.copy(&new, &vars.iter().map(|&var| var.into()).collect_vec());
        self.out.enter(done);
        new
    }

    /// Sets the variables to what a cell holds if each of its bytes is this one.
    fn pattern(&mut self, cell: &Cell, byte: &Poly, vars: &[Var]) {
        match cell.part.ty {
            Scalar::Integer(ty)
                if cell.part.skipped == 0 && u32::from(ty.bits) == cell.part.bits =>
            {
                let ones = (0..bytes(cell.part)).fold(0, |ones, _| ones << 8 | 1);
                let value = self.out.wrapped(byte * &constant(ones), ty);
                self.copy(vars, &[value]);
            }
            _ => {
                let (other, done) = (self.out.only_if(Test(byte.clone(), Equal)), self.out.block());
                self.copy(vars, &[Poly::ZERO; 3]);
                self.out.leave(Exit::Jump(done), other);
                self.forget(vars, MEMORY);
                self.out.enter(done);
            }
        }
    }
}
