//! The variables of objects, from their beginning to their end.

use itertools::Itertools;

use super::access::MEMORY;
use super::bits::PUNNING;
use super::mirrors::Event;
use super::names::cell_name;
use super::translator::{OBJECT, OFFSET, Place, SIZE, Translator, UNWRITTEN};
use crate::arith::{Poly, Var};
use crate::c::flow::{Action, Duty, Interval, Test, Value, constant};
use crate::c::inline::{Kind, OUTSIDE, ObjectId};
use crate::c::ir::{Initial, Operand, Scalar};
use crate::c::memory::{Cell, Effects, Layout, Offsets, Targets};
use crate::program::Comparison::{AtLeast, Different, Equal};
use crate::program::Source;

const FLAG: [Interval; 2] = [Interval { low: 0, high: 1 }; 2];

impl Translator<'_> {
    /// Makes the variables of the next object, and gives them their values at the start of a run.
    pub fn add_place(&mut self, layout: Layout) {
        let at = self.places.len();
        let object = &self.flat.objects[at];
        let label = || match object.name.as_str() {
            "" => format!("block of {}", self.settings.sources.cite(object.position)),
            name => name.to_owned(),
        };
        let mut variable = |what: &str, range: Interval| {
            let var = self.out.variable(Some(&format!("{what}({})", label())), false, [range; 2]);
            self.out.copy(var, &constant(range.low));
            var
        };
        let is_fixed = !matches!(object.kind, Kind::Stack(_) | Kind::Heap);
        let number = match self.lifetimes.single[at] {
            true => constant(at as i128),
            false => variable("last", Interval::at_least(-1)).into(),
        };
        let size = match object.size {
            Some(size) => constant(size.into()),
            None if object.kind == Kind::Special => Poly::ZERO,
            None => variable("size", Interval::NATURAL).into(),
        };
        let alive = self.lifetimes.mortal[at].then(|| variable("alive", FLAG[0]));
        let holds = layout.uniform.map(|_| variable("uniform", FLAG[0]));
        let name =
            format!("rest({})", if layout.uniform.is_some() { label() } else { String::new() });
        let uniform = layout.uniform.zip(holds).map(|(uniform, holds)| {
            (uniform, self.variables(uniform.part.ty, Some(&name), false)[0], holds)
        });
        if let (Some(unknown), true) = (size.as_var(), is_fixed) {
            self.out.set(unknown, Value::Unknown("the size of an object from another file"));
        }
        let with_variables = |cell: Cell| {
            let (name, declared) = cell_name(object, &cell, self.settings.shapes);
            let vars = self.variables(cell.part.ty, Some(&name), declared);
            (cell, vars)
        };
        let cells = layout.cells.into_iter().map(with_variables).collect();
        self.places.push(Place { number, size, alive, cells, uniform });
    }

    /// Gives an object with static storage its content at the start of a run.
    pub fn initialize(&mut self, id: ObjectId) {
        let (object, place) = (&self.flat.objects[id.index()], self.places[id.index()].clone());
        if !matches!(object.kind, Kind::Static | Kind::Literal) {
            return;
        }
        let is_systems = || self.settings.sources.place(object.position).system;
        for (cell, vars) in &place.cells {
            match (&object.preset, &object.initial, &vars[..]) {
                (Some(holder), _, &[var])
                    if object.shape.is_some() && !is_systems() || object.name.is_empty() =>
                {
                    let (first_bit, bits) = (cell.bits().start as u64, cell.part.bits);
                    let (holder, own) = (holder.clone(), &self.out.graph.variables[var.index()]);
                    let name = own.declared.then(|| own.name.clone());
                    let source = self.source(Source::Memory { holder, first_bit, bits, name });
                    self.out.set(var, Value::Initial(source));
                }
                (preset, Some(parts), _) if preset.is_none() || self.settings.exact => {
                    self.initialize_cell(cell, vars, parts);
                }
                _ => self.forget(vars, MEMORY),
            }
        }
        if let (Some((_, value, holds)), Some(parts)) = (place.uniform, &object.initial) {
            let is_zero_or_cell = |part: &Initial| {
                let own = Cell { offset: part.offset.into(), part: part.part, text: None };
                matches!(part.value, Operand::Integer(0, _))
                    || place.cells.iter().any(|c| c.0.bits() == own.bits())
            };
            self.out.copy(value, &Poly::ZERO);
            self.out.copy(holds, &i64::from(parts.iter().all(is_zero_or_cell)).into());
        }
    }

    fn initialize_cell(&mut self, cell: &Cell, vars: &[Var], parts: &[Initial]) {
        let as_cell =
            |part: &Initial| Cell { offset: part.offset.into(), part: part.part, text: None };
        let first = parts.partition_point(|part| as_cell(part).bits().end <= cell.bits().start);
        let overlapping = parts[first..].iter().take_while(|part| as_cell(part).overlaps(cell));
        let parts = overlapping
            .filter(|part| !matches!(part.value, Operand::Integer(0, _) | Operand::Absolute(0)));
        let bits = |part: &&Initial| {
            let Operand::Integer(value, _) = part.value else { return None };
            let (own, shift) = (
                value & ((1 << part.part.bits) - 1),
                as_cell(part).bits().start - cell.bits().start,
            );
            Some(if shift < 0 { own >> -shift } else { own.wrapping_shl(shift as u32) })
        };
        let value = match (cell.part.ty, &parts.collect_vec()[..]) {
            (_, []) => vec![Poly::ZERO; 3],
            (_, [only]) if (i128::from(only.offset), only.part) == (cell.offset, cell.part) => {
                self.value(only.value)
            }
            (Scalar::Integer(ty), parts)
                if cell.dense().is_some() && parts.iter().all(|part| bits(part).is_some()) =>
            {
                vec![constant(ty.wrap(parts.iter().filter_map(bits).fold(0, |all, own| all | own)))]
            }
            _ => return self.forget(vars, PUNNING),
        };
        self.copy(vars, &value);
    }

    pub fn begin(&mut self, id: ObjectId, size: Option<Operand>) {
        let (object, place) = (&self.flat.objects[id.index()], self.places[id.index()].clone());
        if let (Some(var), Some(size)) = (place.size.as_var(), size) {
            let size = self.integer(size);
            self.require(Duty::ValidAccess, Test(size.clone(), AtLeast));
            let size =
                self.out.number(Value::Select(Test(size.clone(), AtLeast), size, Poly::ZERO));
            self.out.copy(var, &size);
        }
        if self.settings.exact {
            // A real run does not ask for more than a machine will give.
            let limit: i64 = if object.kind == Kind::Heap { 1 << 30 } else { 1 << 22 };
            let fits = Test(place.size.clone().plus(-limit), crate::program::Comparison::AtMost);
            self.require(Duty::ValidAccess, fits);
        }
        if let Some(number) = place.number.as_var() {
            self.out.copy(self.newest, &Poly::from(self.newest).plus(1));
            self.out.copy(number, &self.newest.into());
        } else {
            self.note(Event::Spoil(Targets::one(id, Offsets::ANY)));
        }
        let flags = place.alive.into_iter().chain(place.uniform.map(|uniform| uniform.2));
        flags.for_each(|flag| self.out.copy(flag, &1.into()));
        let rest = place.uniform.map(|uniform| vec![uniform.1]);
        for vars in place.cells.iter().map(|cell| &cell.1).chain(&rest) {
            let &[var] = &vars[..] else {
                self.forget(vars, "a pointer without a value");
                if !self.settings.exact {
                    self.out.copy(vars[SIZE], &constant(UNWRITTEN));
                }
                continue;
            };
            let name = &self.out.graph.variables[var.index()].name;
            let place = self.settings.sources.cite(self.out.position);
            let source = self.source(Source::Uncontrolled(format!(
                "`{name}`, which has no initializer ({place})"
            )));
            self.out.set(var, Value::Input(source));
        }
    }

    pub fn end(&mut self, object: ObjectId) {
        if let Some(alive) = self.places[object.index()].alive {
            self.out.copy(alive, &Poly::ZERO);
        }
    }

    pub fn free(&mut self, operand: Operand) {
        let pointer = self.pointer(operand);
        self.validate(&pointer, &Poly::ZERO, false);
        self.require(Duty::ValidAccess, Test(pointer.value[OFFSET].clone(), Equal));
        for (object, _) in pointer.targets.known() {
            let place = &self.places[object.index()];
            let distance = &pointer.value[OBJECT] - &place.number;
            match place.alive.filter(|_| self.kind(object) == Kind::Heap) {
                Some(alive) => self
                    .out
                    .set(alive, Value::Select(Test(distance, Equal), Poly::ZERO, alive.into())),
                None => self.require(Duty::ValidAccess, Test(distance, Different)),
            }
        }
    }

    /// Loses all that is known of an object's content.
    pub fn clobber(&mut self, object: ObjectId, cause: &'static str) {
        if !self.flat.objects[object.index()].read_only {
            let cells = &self.places[object.index()].cells;
            self.forget(&cells.iter().flat_map(|cell| cell.1.clone()).collect_vec(), cause);
        }
    }

    pub fn clobber_escaped(&mut self) {
        for object in self.escaped.clone() {
            self.clobber(object, "a store through an unknown pointer");
        }
    }

    /// The objects that code with these effects may change, in rising order.
    pub fn changed_by(&self, effects: &Effects) -> Vec<ObjectId> {
        let is_open = effects.leaves || effects.writes.contains(&OUTSIDE);
        let escaped = self.escaped.iter().filter(|_| is_open).chain(is_open.then_some(&OUTSIDE));
        let exposed = self.exposed.iter().filter(|_| effects.leaves);
        effects.writes.iter().chain(escaped).chain(exposed).copied().sorted().dedup().collect()
    }

    /// Loses what code that is not followed may change.
    pub fn suffer(&mut self, effects: &Effects, cause: &'static str) {
        let mut changed = Targets::default();
        for object in self.changed_by(effects) {
            changed.add(&Targets::one(object, Offsets::ANY), false);
            self.clobber(object, cause);
            let alive =
                self.places[object.index()].alive.filter(|_| self.kind(object) == Kind::Heap);
            self.forget(alive.as_slice(), cause);
        }
        self.unlink(&changed, 1);
        self.note(Event::Spoil(changed));
        if effects.writes.iter().any(|object| !self.lifetimes.single[object.index()]) {
            let before = self.out.variable(None, false, [Interval::NATURAL; 2]);
            self.out.copy(before, &self.newest.into());
            self.forget(&[self.newest], cause);
            self.out.act(Action::Hint(
                self.newest,
                Test::new(&self.newest.into(), AtLeast, &before.into()),
            ));
        }
    }
}
