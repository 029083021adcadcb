//! What happens in memory, and which of it can touch which place.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::region::{Point, Site};
use crate::arith::{Poly, Var};
use crate::c::base::{Base, Class, Effects, Global, Write};
use crate::c::flow::integer;
use crate::c::ir::Part;
use crate::c::source::Position;

pub(super) const MEMORY: &str = "the content of memory";

/// Each is a group of operands that C evaluates in any order, by frame and number, and one of them.
pub(super) type Operands = Vec<((usize, usize), usize)>;

/// An object that the code names.
#[derive(Clone, Copy)]
pub(super) struct Object {
    /// `None` for a local.
    pub global: Option<Global>,
    /// A pointer from anywhere may point to it.
    pub escapes: bool,
}

#[derive(Clone)]
pub(super) struct Place {
    pub address: Poly,
    /// From the address on. Without an end, to the end of the object.
    pub bits: Range<i128>,
    /// `None` for a stretch of bytes.
    pub part: Option<Part>,
    pub class: Class,
    /// The address of the object that it lies in, if that is known.
    pub object: Option<Var>,
}

pub(super) struct Event {
    pub what: Happening,
    pub in_loop: bool,
    /// Unless it is in a call that is expanded.
    pub point: Option<Point>,
    pub operands: Operands,
    pub position: Position,
}

pub(super) enum Happening {
    /// Follows a load that has given its variable an unknown value.
    Read { place: Place, text: Option<Arc<str>>, result: Var, is_racy: bool },
    /// Without a value for a stretch of bytes.
    Write { place: Place, value: Option<Poly> },
    /// A call that is not expanded. With a site, it could be.
    Call { effects: Arc<Effects>, site: Option<Site> },
}

/// Whether something can change a place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Touch {
    Never,
    /// Only against C's rules on the types of accesses.
    ByPunning,
    Perhaps,
    /// The two overlap.
    Surely,
}

fn by_class(own: Class, other: Class) -> Touch {
    if own.may_alias(other) { Touch::Perhaps } else { Touch::ByPunning }
}

pub(super) struct Memory<'a> {
    pub base: &'a Base,
    pub objects: &'a FxHashMap<Var, Object>,
}

impl Memory<'_> {
    /// The object whose address an address is counted from.
    pub fn object_in(&self, address: &Poly) -> Option<Var> {
        let mut objects = address.vars().filter(|var| self.objects.contains_key(var));
        let only = objects.next().filter(|_| objects.next().is_none())?;
        address.linear_coefficient(only).is_some_and(|factor| factor.is_one()).then_some(only)
    }

    fn is_private(&self, object: Option<Var>) -> bool {
        object.is_some_and(|own| !self.objects[&own].escapes)
    }

    pub fn store_touches(&self, stored: &Place, place: &Place) -> Touch {
        if let Some(distance) = (&stored.address - &place.address).as_constant().and_then(integer) {
            let [start, end] = [stored.bits.start, stored.bits.end]
                .map(|bit| bit.saturating_add(distance.saturating_mul(8)));
            let overlaps = start < place.bits.end && place.bits.start < end;
            return match (overlaps, stored.bits.end == i128::MAX) {
                (false, _) => Touch::Never,
                (true, true) => Touch::Perhaps,
                (true, false) => Touch::Surely,
            };
        }
        match (stored.object, place.object) {
            (Some(one), Some(other)) if one != other => Touch::Never,
            (None, object) | (object, None) if self.is_private(object) => Touch::Never,
            _ => by_class(stored.class, place.class),
        }
    }

    pub fn write_touches(&self, write: &Write, place: &Place) -> Touch {
        let possible = match (write.global, place.object.map(|own| self.objects[&own])) {
            (Some(global), Some(object)) => object.global == Some(global),
            (Some(global), None) => self.base.globals[global.index()].escapes,
            (None, object) => object.is_none_or(|object| object.escapes),
        };
        if possible { by_class(write.class, place.class) } else { Touch::Never }
    }

    /// Whether code that is not seen can change the place.
    pub fn is_exposed(&self, place: &Place) -> bool {
        let is_written = |global: Global| self.base.globals[global.index()].written;
        let object = place.object.map(|own| self.objects[&own]);
        object.is_none_or(|object| object.escapes || object.global.is_some_and(is_written))
    }

    pub fn call_touches(&self, effects: &Effects, place: &Place) -> Touch {
        let each = effects.writes.iter().map(|write| self.write_touches(write, place));
        let unseen = (effects.everything && self.is_exposed(place)).then_some(Touch::Perhaps);
        each.chain(unseen).max().unwrap_or(Touch::Never)
    }
}
