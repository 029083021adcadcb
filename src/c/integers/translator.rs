//! The state of a translation, and the variables of registers.

use rustc_hash::FxHashMap;

use super::mirrors::Event;
use crate::arith::{Poly, Var};
use crate::c::flow::{Action, Duty, Emitter, Interval, Test, Value, constant};
use crate::c::inline::{Flat, FunctionRef, ObjectId};
use crate::c::ir::{Operand, Register, Scalar, Shape};
use crate::c::memory::{Cell, Lifetimes, PointsTo, Uniform};
use crate::c::source::Sources;
use crate::program::Source;

#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub exact: bool,
    /// Signed arithmetic wraps, and no type is unbounded.
    pub wraps: bool,
    /// An array of this many elements gets a variable for each.
    pub elements: usize,
    /// Even what is never read gets a variable.
    pub whole: bool,
    pub pointer_bytes: i128,
    pub shapes: &'a [Shape],
    pub sources: &'a Sources,
}

/// The parts of a pointer, as they follow each other in a value.
pub(super) const OBJECT: usize = 0;
pub(super) const OFFSET: usize = 1;
pub(super) const SIZE: usize = 2;
/// The size that marks a pointer in memory that was never written. No object is as large.
pub(super) const UNWRITTEN: i128 = 1 << 70;

/// The variables of an object. They describe the instance that began last.
#[derive(Clone)]
pub(super) struct Place {
    /// A constant for a single instance.
    pub number: Poly,
    pub size: Poly,
    /// 1 until it ends, if a pointer can notice that.
    pub alive: Option<Var>,
    pub cells: Vec<(Cell, Vec<Var>)>,
    /// The value of the elements without a cell, and 1 while they all have it.
    pub uniform: Option<(Uniform, Var, Var)>,
}

/// A field that links objects, and whether all its links so far lead to older, or to newer ones.
pub(super) struct Link {
    pub offset: i128,
    pub holders: Vec<ObjectId>,
    pub to_older: Var,
    pub to_newer: Var,
}

pub(super) struct Translator<'a> {
    pub flat: &'a Flat,
    pub points_to: &'a PointsTo<'a>,
    pub lifetimes: Lifetimes,
    pub settings: Settings<'a>,
    pub out: Emitter,
    pub sources: Vec<Source>,
    /// By object.
    pub places: Vec<Place>,
    /// The objects that a pointer into `OUTSIDE` may point to, and those that outside code may change.
    pub escaped: Vec<ObjectId>,
    pub exposed: Vec<ObjectId>,
    /// The number of the newest instance of any object.
    pub newest: Var,
    pub links: Vec<Link>,
    pub events: Vec<Event>,
    /// Whether the current step lies on a cycle.
    pub in_loop: bool,
    /// Whether it belongs to a shared function. Those come last.
    pub in_procedure: bool,
    pub registers: FxHashMap<Result<(FunctionRef, Register), Register>, Vec<Var>>,
}

impl Translator<'_> {
    /// New variables for a value: one for an integer, three for a pointer, and none otherwise.
    pub fn variables(&mut self, ty: Scalar, name: Option<&str>, declared: bool) -> Vec<Var> {
        match ty {
            Scalar::Integer(ty) => vec![self.out.variable(name, declared, self.out.ranges(ty))],
            Scalar::Pointer => {
                let parts = [
                    ("object", Interval::NATURAL),
                    ("offset", Interval::ALL),
                    ("size", Interval::NATURAL),
                ];
                let variable = |(part, range): (&str, Interval)| {
                    let name = name.map(|name| format!("{part}({name})"));
                    self.out.variable(name.as_deref(), false, [range; 2])
                };
                parts.map(variable).to_vec()
            }
            Scalar::Opaque => Vec::new(),
        }
    }

    pub fn register_variables(&mut self, register: Register) -> Vec<Var> {
        let own = &self.flat.registers[register.index()];
        let key = own.origin.ok_or(register);
        if !self.registers.contains_key(&key) {
            // What a function returns has a name that the source does not.
            let declared = own.name.as_ref().is_some_and(|name| !name.ends_with(')'));
            let vars = self.variables(own.ty, own.name.as_deref(), declared);
            self.registers.insert(key, vars);
        }
        self.registers[&key].clone()
    }

    /// The parts of a pointer register that are the same whatever it holds.
    pub fn fixed_parts(&self, register: Register) -> [Option<Poly>; 3] {
        use itertools::Itertools;
        if self.flat.registers[register.index()].ty != Scalar::Pointer {
            return [None, None, None];
        }
        let targets = self.points_to.of_register(register);
        let place = |target: (ObjectId, _)| &self.places[target.0.index()];
        let fixed = |poly: &Poly| poly.as_constant().and(Some(poly.clone()));
        let is_known = !targets.has(crate::c::inline::OUTSIDE);
        let number =
            targets.all().map(|t| fixed(&place(t).number)).all_equal_value().ok().flatten();
        let offset =
            targets.all().map(|t| t.1.as_exact().map(constant)).all_equal_value().ok().flatten();
        let size = |t: (ObjectId, _)| match self.lifetimes.single[t.0.index()] {
            true => Some(place(t).size.clone()),
            false => fixed(&place(t).size),
        };
        let size = targets.known().map(size).all_equal_value().ok().flatten();
        [number.filter(|_| is_known), offset, size.filter(|_| is_known)]
    }

    pub fn value(&mut self, operand: Operand) -> Vec<Poly> {
        match operand {
            Operand::Register(register) => {
                let parts =
                    self.register_variables(register).into_iter().zip(self.fixed_parts(register));
                parts.map(|(var, fixed)| fixed.unwrap_or_else(|| var.into())).collect()
            }
            Operand::Integer(value, _) => vec![constant(value)],
            Operand::Absolute(0) => vec![Poly::ZERO; 3],
            // All memory that the program did not make is one object, whose offsets are addresses.
            Operand::Absolute(address) => {
                let last = (1 << (8 * self.settings.pointer_bytes)) - 1;
                vec![1.into(), constant(address), constant(last)]
            }
            Operand::Static(object, offset) => {
                let place = &self.places[object.index()];
                vec![place.number.clone(), offset.into(), place.size.clone()]
            }
            _ => self.unknown(self.flat.type_of(operand), "floating point or the like"),
        }
    }

    pub fn integer(&mut self, operand: Operand) -> Poly {
        match self.flat.type_of(operand) {
            Scalar::Integer(_) => self.value(operand).swap_remove(0),
            _ => self.out.number(Value::Unknown("a value of the wrong type")),
        }
    }

    pub fn unknown(&mut self, ty: Scalar, cause: &'static str) -> Vec<Poly> {
        let vars = self.variables(ty, None, false);
        self.forget(&vars, cause);
        vars.into_iter().map(Poly::from).collect()
    }

    pub fn forget(&mut self, vars: &[Var], cause: &'static str) {
        vars.iter().for_each(|&var| self.out.set(var, Value::Unknown(cause)));
    }

    /// No part of a value depends on another part of the same variables.
    pub fn copy(&mut self, vars: &[Var], value: &[Poly]) {
        vars.iter().zip(value).for_each(|(&var, part)| self.out.copy(var, part));
    }

    pub fn assign(&mut self, register: Register, value: &[Poly]) {
        let parts =
            itertools::izip!(self.register_variables(register), self.fixed_parts(register), value);
        for (var, _, part) in parts.filter(|part| part.1.is_none()) {
            self.out.copy(var, part);
        }
    }

    /// The behaviour is undefined unless the test holds.
    pub fn require(&mut self, duty: Duty, test: Test) {
        if test.as_constant() != Some(true) {
            self.out.act(if self.settings.exact {
                Action::Assume(test)
            } else {
                Action::Check(duty, test)
            });
        }
    }

    pub fn source(&mut self, source: Source) -> usize {
        self.sources.push(source);
        self.sources.len() - 1
    }

    pub fn note(&mut self, event: Event) {
        if !self.settings.exact {
            self.events.push(event);
            self.out.act(Action::Marker(self.events.len() - 1));
        }
    }
}
