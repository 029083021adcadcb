//! What the analyses record about each function.

use std::collections::BTreeSet;

use super::aliasing::Write;
use super::ids::Global;
use crate::c::ir::Slot;

/// A function that makes more kinds of store counts as changing everything.
const MAX_WRITES: usize = 256;

#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::c) struct Effects {
    /// All that a pointer can reach, and every global that some function stores to.
    pub everything: bool,
    pub writes: BTreeSet<Write>,
    /// It has a volatile or atomic access, by which it may hand over to another thread.
    pub synchronizes: bool,
}

impl Effects {
    pub const EVERYTHING: Effects =
        Effects { everything: true, writes: BTreeSet::new(), synchronizes: true };

    pub(super) fn add(&mut self, other: &Effects) {
        self.synchronizes |= other.synchronizes;
        if !self.everything {
            self.writes.extend(&other.writes);
        }
        if other.everything || self.writes.len() > MAX_WRITES {
            *self = Effects::EVERYTHING;
        }
    }

    pub(super) fn of(write: Write) -> Effects {
        Effects { writes: [write].into(), ..Effects::default() }
    }
}

/// An object that a function names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::c) enum Root {
    Slot(Slot),
    Global(Global),
}

#[derive(Default)]
pub(in crate::c) struct Roots {
    /// By register: the object that it always points into, if it is an intermediate value.
    pub registers: Vec<Option<Root>>,
    /// By slot: whether its address is used for more than an access.
    pub escaped: Vec<bool>,
}
