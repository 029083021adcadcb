//! A guess at what keeps a loop open, from what its exits depend on.

use std::sync::Arc;

use itertools::Itertools;

use super::dependence::{Dependencies, Holder};
use super::region::{Point, Region};
use crate::c::base::{Base, Cycle, Shape};
use crate::c::ir::Operand;
use crate::program::Lead;

/// A call is blamed if it is among this many statements that the exits depend on most directly.
const NEAR: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Hindrance {
    /// The function has this in it.
    Unmodelled(String),
    /// With the number of functions in it.
    TooLarge(usize),
    NoExit,
    /// A recursion that a function pointer may close.
    ByPointer,
    /// The address of this load comes from its own earlier result.
    Follows(Arc<str>),
    Volatile(Arc<str>),
    Floating,
    /// The result of this function, or of one behind a pointer.
    Result(Option<String>),
    /// The first may be changed by a call of the second.
    Changed(Arc<str>, Option<String>),
    /// Nothing but the variables that decide whether it goes on.
    Unranked(Vec<String>),
    /// A recursion through these functions.
    Deepens(Vec<String>),
    Bug,
}

pub(crate) fn hindrance(base: &Base, cycle: Cycle) -> Hindrance {
    let members = base.members(cycle);
    if let Some(cause) = members.iter().find_map(|&own| base[own].obstacle.clone()) {
        return Hindrance::Unmodelled(cause);
    } else if cycle.shape == Shape::Hidden {
        return Hindrance::ByPointer;
    }
    let Some(region) = Region::of(base, cycle, Lead::Nothing) else {
        return Hindrance::TooLarge(members.len());
    };
    let (points, all) = (region.points(), Dependencies::of(base, &region));
    let exits = all.exits(&region);
    let (holders, behind) = all.behind_tests(&exits);
    if let Some(link) = all.link(if region.is_recursion { &points } else { &behind }) {
        return Hindrance::Follows(link);
    } else if region.is_recursion {
        return Hindrance::Deepens(members.iter().map(|&own| base.name(own).to_owned()).collect());
    } else if exits.is_empty() {
        return Hindrance::NoExit;
    }
    let is_unknown = |point: &Point| {
        all.instruction(*point).operands().iter().any(|own| matches!(own, Operand::Unknown(_)))
    };
    let loads = || behind.iter().filter_map(|&point| all.load(point));
    let clobbers = |point: &&Point| {
        let effects = base.effects_at(point.0, point.1);
        effects.is_some_and(|own| own.everything || own.writes.iter().any(|w| w.global.is_none()))
    };
    let changer = points.iter().filter(clobbers).find_map(|&point| all.callee(point));
    let name = |holder: &Holder| match holder {
        Holder::Register(routine, own) => base.body(*routine).registers[own.index()].name.clone(),
        Holder::Memory(text) => Some(text.to_string()),
    };
    let volatile = loads().filter(|own| own.volatile).find_map(|own| own.text.clone());
    (volatile.map(Hindrance::Volatile))
        .or_else(|| exits.iter().any(is_unknown).then_some(Hindrance::Floating))
        .or_else(|| {
            behind.iter().take(NEAR).find_map(|&point| all.callee(point)).map(Hindrance::Result)
        })
        .or_else(|| Some(Hindrance::Changed(loads().find_map(|own| own.text.clone())?, changer?)))
        .unwrap_or_else(|| Hindrance::Unranked(holders.iter().filter_map(name).unique().collect()))
}
