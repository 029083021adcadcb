//! The stores near a loop that can move a value on and on. No verdict rests on this.

use itertools::Itertools;

use super::memory::{Memory, Place, Touch};
use super::region::Region;
use crate::c::base::{Base, Callee, Write};

/// The calls inside a loop are looked into to this depth.
const DEPTH: usize = 2;

#[derive(Default)]
pub(super) struct Drives {
    own: Vec<Write>,
    of_callees: Vec<Write>,
    /// The loop itself calls code that is not seen.
    is_blind: bool,
}

impl Drives {
    pub fn of(base: &Base, region: &Region) -> Drives {
        let (points, mut drives, mut callees) = (region.points(), Drives::default(), Vec::new());
        for all in points.chunk_by(|a, b| a.0 == b.0) {
            drives.own.extend(base.driving(all[0].0, all.iter().map(|own| own.1)));
        }
        for callee in points.iter().filter_map(|&(routine, at)| base.called_at(routine, at)) {
            match callee {
                Callee::Defined(own) => callees.push(own),
                Callee::Undefined(_) | Callee::Unknown => drives.is_blind = true,
                _ => {}
            }
        }
        for _ in 0..DEPTH {
            let users = callees.iter().copied().filter(|&own| !base.is_library(own)).unique();
            let users = users.collect_vec();
            drives.of_callees.extend(users.iter().flat_map(|&own| &base[own].drives));
            callees = users.iter().flat_map(|&own| &base[own].callees).copied().collect();
        }
        drives.of_callees = drives.of_callees.into_iter().sorted().dedup().collect();
        drives
    }

    /// Whether both the loop and its callees do, so that the loop is meant to share it with them.
    pub fn by_both(&self, place: &Place, memory: &Memory) -> bool {
        touch(&self.own, place, memory) && touch(&self.of_callees, place, memory)
    }

    pub fn by_anything(&self, place: &Place, memory: &Memory) -> bool {
        self.is_blind && memory.is_exposed(place)
            || touch(&self.of_callees, place, memory)
            || touch(&self.own, place, memory)
    }
}

fn touch(writes: &[Write], place: &Place, memory: &Memory) -> bool {
    writes.iter().any(|write| memory.write_touches(write, place) >= Touch::Perhaps)
}
