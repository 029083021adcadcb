//! Where one pointer may point.

use super::offsets::Offsets;
use crate::c::inline::{NULL, OUTSIDE, ObjectId};

/// Sorted by object.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Targets(Vec<(ObjectId, Offsets)>);

impl Targets {
    pub fn one(object: ObjectId, offsets: Offsets) -> Targets {
        Targets(vec![(object, offsets)])
    }

    pub fn null() -> Targets {
        Targets::one(NULL, Offsets::exact(0))
    }

    /// Those of a pointer that the program did not make.
    pub fn unknown() -> Targets {
        Targets(vec![(NULL, Offsets::exact(0)), (OUTSIDE, Offsets::ANY)])
    }

    pub fn all(&self) -> impl Iterator<Item = (ObjectId, Offsets)> + Clone + '_ {
        self.0.iter().copied()
    }

    /// The objects of the program's own.
    pub fn known(&self) -> impl Iterator<Item = (ObjectId, Offsets)> + Clone + '_ {
        self.all().filter(|target| target.0 > OUTSIDE)
    }

    pub fn get(&self, object: ObjectId) -> Option<Offsets> {
        Some(self.0[self.0.binary_search_by_key(&object, |target| target.0).ok()?].1)
    }

    pub fn has(&self, object: ObjectId) -> bool {
        self.get(object).is_some()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn shifted(&self, by: Offsets) -> Targets {
        Targets(self.all().map(|(object, offsets)| (object, offsets.plus(by))).collect())
    }

    /// Returns whether there was anything new.
    pub fn add(&mut self, others: &Targets, widen: bool) -> bool {
        let mut changed = false;
        for (object, offsets) in others.all() {
            match self.0.binary_search_by_key(&object, |target| target.0) {
                Ok(at) => {
                    let (old, joined) = (self.0[at].1, self.0[at].1.join(offsets));
                    self.0[at].1 = if widen { joined.widened(old) } else { joined };
                    changed |= joined != old;
                }
                Err(at) => {
                    self.0.insert(at, (object, offsets));
                    changed = true;
                }
            }
        }
        changed
    }
}
