//! Loads and stores: whether they are valid, and which cell they mean.

use itertools::Itertools;

use super::bits::PUNNING;
use super::mirrors::{Address, Event};
use super::translator::{OBJECT, OFFSET, SIZE, Translator};
use crate::arith::{Poly, Var};
use crate::c::flow::{Action, Duty, Exit, Interval, Test, Value, constant};
use crate::c::inline::{NULL, OUTSIDE, ObjectId};
use crate::c::ir::{Access, Operand, Part, Scalar};
use crate::c::memory::{Cell, Offsets, Targets, bytes};
use crate::program::Comparison::{AtLeast, AtMost, Different, Equal, Greater, Less};

pub(super) const MEMORY: &str = "the content of memory";

/// A pointer, and what is known about where it points.
#[derive(Clone)]
pub(super) struct Pointer {
    pub value: Vec<Poly>,
    pub targets: Targets,
    /// It is the name of an object that is in scope.
    pub direct: bool,
}

impl Pointer {
    pub fn shifted(&self, by: &Poly, offsets: Offsets) -> Pointer {
        let mut value = self.value.clone();
        value[OFFSET] = &value[OFFSET] + by;
        Pointer { value, targets: self.targets.shifted(offsets), direct: self.direct }
    }
}

impl Translator<'_> {
    pub fn pointer(&mut self, operand: Operand) -> Pointer {
        let (mut value, mut targets) = (self.value(operand), self.points_to.targets(operand));
        if self.settings.exact && targets.has(OUTSIDE) {
            let escaped = targets.known().filter(|t| self.points_to.has_escaped(t.0)).collect_vec();
            for (object, _) in escaped {
                targets.add(&Targets::one(object, Offsets::ANY), false);
            }
        }
        // No access goes through the null pointer.
        let real = targets.all().filter(|target| target.0 != NULL);
        if let Ok(Some(offset)) = real.map(|target| target.1.as_exact()).all_equal_value() {
            value[OFFSET] = constant(offset);
        }
        Pointer { value, targets, direct: matches!(operand, Operand::Static(..)) }
    }

    /// Requires that these bytes can be accessed. Returns the tests that may bound a loop.
    pub fn validate(&mut self, pointer: &Pointer, size: &Poly, writes: bool) -> Vec<Test> {
        let (Pointer { value, targets, direct }, mut tests) = (pointer, Vec::new());
        let is_open =
            targets.has(OUTSIDE) || targets.known().any(|t| !self.lifetimes.single[t.0.index()]);
        if targets.has(NULL) || targets.len() == 0 {
            // A real run never gets to the memory outside.
            let least = 1 + i64::from(self.settings.exact);
            let test = Test(value[OBJECT].clone().plus(-least), AtLeast);
            self.require(Duty::ValidAccess, test.clone());
            tests.extend(is_open.then_some(test));
        }
        let end = &value[OFFSET] + size;
        for test in [Test(value[OFFSET].clone(), AtLeast), Test::new(&end, AtMost, &value[SIZE])] {
            self.require(Duty::ValidAccess, test.clone());
            tests.extend(value[OFFSET].as_constant().is_none().then_some(test));
        }
        for (object, _) in
            targets.known().filter(|t| writes && self.flat.objects[t.0.index()].read_only)
        {
            let number = &self.places[object.index()].number;
            self.require(Duty::ValidAccess, Test::new(&value[OBJECT], Different, number));
        }
        // A real run stays within the objects that the pointer is followed into.
        if !direct && self.may_dangle(targets) || self.settings.exact && targets.has(OUTSIDE) {
            let alive = self.alive(&value[OBJECT], targets, Poly::ZERO);
            self.require(Duty::ValidAccess, Test(alive, Greater));
        }
        tests
    }

    pub fn may_dangle(&self, targets: &Targets) -> bool {
        targets.known().any(|target| self.lifetimes.mortal[target.0.index()])
    }

    /// 1 or 0, if this is the number of a target's last instance, and else the other value.
    pub fn alive(&mut self, number: &Poly, targets: &Targets, otherwise: Poly) -> Poly {
        targets.known().fold(otherwise, |rest, (object, _)| {
            let place = &self.places[object.index()];
            let own = place.alive.map_or(1.into(), Poly::from);
            self.out.number(Value::Select(Test::new(number, Equal, &place.number), own, rest))
        })
    }

    /// The objects that the pointer is followed into, with the valid offsets for that many bytes.
    pub fn followed(&self, targets: &Targets, bytes: i128) -> Vec<(ObjectId, Offsets)> {
        let is_lost = |object| {
            !self.settings.exact && targets.has(OUTSIDE) && self.points_to.has_escaped(object)
        };
        let mut places = self.points_to.clipped(targets, bytes);
        places.retain(|place| !is_lost(place.0));
        places
    }

    /// Emits `inside` for each of the objects where the pointer points into its last instance, and
    /// `elsewhere` for all other cases.
    pub fn by_object(
        &mut self,
        pointer: &Pointer,
        places: &[(ObjectId, Offsets)],
        inside: &mut dyn FnMut(&mut Self, ObjectId, Offsets),
        elsewhere: &mut dyn FnMut(&mut Self),
    ) {
        let is_single = |object: ObjectId| pointer.direct || self.lifetimes.single[object.index()];
        let is_complete = !pointer.targets.has(OUTSIDE)
            && pointer.targets.known().count() == places.len()
            && places.iter().all(|place| is_single(place.0));
        match places {
            [] => return elsewhere(self),
            [(object, offsets)] if is_complete => return inside(self, *object, *offsets),
            _ => {}
        }
        let done = self.out.block();
        for (at, &(object, offsets)) in places.iter().enumerate() {
            let distance = &pointer.value[OBJECT] - &self.places[object.index()].number;
            // The numbers rise, so that each case is one interval.
            let next = self.out.only_if(match is_complete {
                true if at + 1 == places.len() => Test(Poly::ZERO, Equal),
                true => Test(distance, AtMost),
                false => Test(distance, Equal),
            });
            inside(self, object, offsets);
            self.out.leave(Exit::Jump(done), next);
        }
        elsewhere(self);
        self.out.enter(done);
    }

    /// The offsets at which an access touches a cell.
    fn hits(&self, object: ObjectId, offsets: Offsets, part: Part) -> Vec<i128> {
        let touching = |cell: &Cell| {
            let near =
                Interval::new(cell.offset - bytes(part) + 1, cell.offset + bytes(cell.part) - 1);
            let all = offsets.within(near).into_iter().flat_map(Offsets::members);
            all.filter(|&offset| cell.overlaps(&Cell { offset, part, text: None })).collect_vec()
        };
        self.places[object.index()]
            .cells
            .iter()
            .flat_map(|cell| touching(&cell.0))
            .sorted()
            .dedup()
            .collect()
    }

    /// Emits `visit` for each offset where the access touches a cell, and with `None` for the others.
    fn by_offset(
        &mut self,
        offset: &Poly,
        (object, offsets, part): (ObjectId, Offsets, Part),
        visit: &mut dyn FnMut(&mut Self, Option<Cell>),
    ) {
        let hits = self.hits(object, offsets, part);
        let cell = |offset: i128| Cell { offset, part, text: None };
        if hits.is_empty() || offsets.as_exact().is_some() {
            return visit(self, hits.first().copied().map(cell));
        }
        let (missed, done, mut next) = (self.out.block(), self.out.block(), offsets.span.low);
        for hit in hits {
            let distance = offset - &constant(hit);
            if hit > next {
                self.out.jump_if(Test(distance.clone(), Less), missed);
            }
            let is_last = hit == offsets.span.high;
            let later = self.out.only_if(Test(if is_last { Poly::ZERO } else { distance }, AtMost));
            visit(self, Some(cell(hit)));
            self.out.leave(Exit::Jump(done), later);
            next = hit + offsets.stride();
        }
        self.out.enter(missed);
        visit(self, None);
        self.out.enter(done);
    }

    /// The variables for the elements without a cell, if the access means such an element.
    fn uniform(&self, object: ObjectId, offsets: Offsets, part: Part) -> Option<(Part, Var, Var)> {
        let (uniform, value, holds) = self.places[object.index()].uniform?;
        let is_dense = |part: Part| Cell { offset: 0, part, text: None }.dense().is_some();
        let is_alike = part == uniform.part
            || (part.skipped, part.bits) == (0, uniform.part.bits)
                && is_dense(part)
                && is_dense(uniform.part);
        (is_alike && uniform.offsets.includes(offsets)).then_some((uniform.part, value, holds))
    }

    fn read_cell(&mut self, object: ObjectId, wanted: &Cell, result: &[Var]) {
        let found =
            self.places[object.index()].cells.iter().find(|cell| cell.0.overlaps(wanted)).cloned();
        let value = found.and_then(|(cell, vars)| self.held(wanted, &cell, &vars));
        match value {
            Some(value) => self.copy(result, &value),
            None => self.forget(result, PUNNING),
        }
    }

    fn read_uniform(&mut self, (object, offsets, part): (ObjectId, Offsets, Part), result: &[Var]) {
        let cell = |part: Part| Cell { offset: 0, part, text: None };
        let known = self.uniform(object, offsets, part).and_then(|(own, value, holds)| {
            Some((self.held(&cell(part), &cell(own), &[value])?, holds))
        });
        let Some((value, holds)) = known else { return self.forget(result, MEMORY) };
        let (mixed, done) =
            (self.out.only_if(Test(Poly::from(holds).plus(-1), AtLeast)), self.out.block());
        self.copy(result, &value);
        self.out.leave(Exit::Jump(done), mixed);
        self.forget(result, MEMORY);
        self.out.enter(done);
    }

    /// Reads a part into new variables. The access must be valid.
    pub fn read(&mut self, pointer: &Pointer, part: Part, text: Option<&str>) -> Vec<Var> {
        let (result, mut places) =
            (self.variables(part.ty, None, false), self.followed(&pointer.targets, bytes(part)));
        places.retain(|&(object, offsets)| {
            !self.hits(object, offsets, part).is_empty()
                || self.uniform(object, offsets, part).is_some()
        });
        self.by_object(
            pointer,
            &places,
            &mut |this, object, offsets| {
                this.by_offset(
                    &pointer.value[OFFSET],
                    (object, offsets, part),
                    &mut |this, hit| match hit {
                        Some(cell) => this.read_cell(object, &cell, &result),
                        None => this.read_uniform((object, offsets, part), &result),
                    },
                );
            },
            &mut |this| this.forget(&result, MEMORY),
        );
        if let (Some(text), true) = (text, places.is_empty()) {
            let address = self.address_of(pointer, part);
            self.note(Event::Read {
                address,
                text: text.to_owned(),
                result: result.clone(),
                in_loop: self.in_loop,
                mirror: None,
            });
        }
        result
    }

    fn address_of(&self, pointer: &Pointer, part: Part) -> Address {
        let object = match pointer.targets.known().exactly_one() {
            Ok((only, _))
                if self.lifetimes.single[only.index()] && !pointer.targets.has(OUTSIDE) =>
            {
                self.places[only.index()].number.clone()
            }
            _ => pointer.value[OBJECT].clone(),
        };
        Address {
            object,
            offset: pointer.value[OFFSET].clone(),
            part,
            targets: pointer.targets.clone(),
        }
    }

    pub fn load(&mut self, access: &Access) -> (Pointer, Vec<Var>) {
        let pointer = self.pointer(access.address);
        let bounds = self.validate(&pointer, &constant(bytes(access.part)), false);
        let result = match access.part.ty {
            Scalar::Opaque => Vec::new(),
            ty if access.volatile && !self.settings.exact => {
                let result = self.variables(ty, None, false);
                self.forget(&result, "a volatile object");
                result
            }
            _ => self.read(&pointer, access.part, Some(access.text.as_deref().unwrap_or("memory"))),
        };
        for (test, &var) in bounds.iter().cartesian_product(result.iter().take(2)) {
            if self.in_loop && !self.settings.exact {
                self.out.act(Action::Hint(var, test.clone()));
            }
        }
        (pointer, result)
    }

    pub fn store(&mut self, pointer: &Pointer, part: Part, value: &[Poly]) {
        self.validate(pointer, &constant(bytes(part)), true);
        self.note(Event::Write { address: self.address_of(pointer, part), value: value.to_vec() });
        if pointer.targets.has(OUTSIDE) && !self.settings.exact {
            self.clobber_escaped();
        }
        let mut places = self.followed(&pointer.targets, bytes(part));
        for &(object, offsets) in &places {
            let place = &self.places[object.index()];
            let own = offsets.as_exact().map(|offset| Cell { offset, part, text: None });
            let is_cell =
                own.is_some_and(|own| place.cells.iter().any(|cell| cell.0.bits() == own.bits()));
            if let Some((uniform, _, holds)) = place.uniform
                && self.uniform(object, offsets, part).is_none()
                && offsets.overlap(bytes(part), uniform.offsets, bytes(uniform.part)).is_some()
                && !is_cell
            {
                self.out.copy(holds, &Poly::ZERO);
            }
        }
        places.retain(|&(object, offsets)| {
            !self.hits(object, offsets, part).is_empty()
                || self.uniform(object, offsets, part).is_some()
        });
        let mut inside = |this: &mut Self, object: ObjectId, offsets: Offsets| {
            this.by_offset(&pointer.value[OFFSET], (object, offsets, part), &mut |this, hit| {
                match hit {
                    Some(written) => {
                        let cells = this.places[object.index()].cells.iter();
                        for cell in
                            cells.filter(|cell| cell.0.overlaps(&written)).cloned().collect_vec()
                        {
                            this.overwrite(&cell, &written, value);
                        }
                    }
                    None => {
                        if let Some((_, common, holds)) = this.uniform(object, offsets, part) {
                            let is_same = Test::new(&value[0], Equal, &common.into());
                            this.out.set(holds, Value::Select(is_same, holds.into(), Poly::ZERO));
                        }
                    }
                }
            });
        };
        self.by_object(pointer, &places, &mut inside, &mut |_| {});
    }
}
