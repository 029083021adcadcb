//! The statements that a loop's program is made of.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashSet;

use crate::c::base::{Base, Cycle, Routine, Shape};
use crate::c::ir::{Instruction, Operand, Value};
use crate::program::Lead;

/// A larger cycle is not tried.
const MAX_CORE: usize = 30_000;
/// The statements before a loop that are followed: in its function, and with the callers.
const FUNCTION_LEAD: usize = 400;
const CALLERS_LEAD: usize = 800;
/// In a caller, a statement is followed if it is at most this many steps before the call.
const CALLER_DISTANCE: usize = 50;
const MAX_CALLERS: usize = 24;

/// A statement of a function.
pub(super) type Point = (Routine, usize);

/// A call, with the expanded calls that it is in before it.
pub(super) type Site = Vec<Point>;

/// A run that stays in the cycle for ever comes from a start, through the lead, to a head. From there
/// on it is in the core, or in calls that return.
pub(super) struct Region {
    pub core: FxHashSet<Point>,
    pub heads: BTreeSet<Point>,
    /// It may have statements of the core too, for the times that the loop is left again.
    pub lead: FxHashSet<Point>,
    /// Where any state is possible: heads, and statements of the lead.
    pub starting_heads: Vec<Point>,
    pub starts: Vec<Point>,
    pub is_recursion: bool,
}

impl Region {
    /// `None` if the cycle is too large, or its control flow is not known.
    pub fn of(base: &Base, cycle: Cycle, lead: Lead) -> Option<Region> {
        let members = base.members(cycle);
        let mode = |own: Routine| base.unit(own).options.signed_overflow;
        let is_known =
            |&own: &Routine| base[own].obstacle.is_none() && mode(own) == mode(members[0]);
        if !members.iter().all(is_known) {
            return None;
        }
        let (core, heads) = match base.loop_of(cycle) {
            Some(own) => {
                let points =
                    |all: &[usize]| Vec::from_iter(all.iter().map(|&at| (cycle.routine, at)));
                (points(&own.statements).into_iter().collect(), points(&own.heads))
            }
            None => (before_calls(base, &members)?, members.iter().map(|&own| (own, 0)).collect()),
        };
        let mut region = Region {
            core,
            heads: heads.iter().copied().collect(),
            lead: FxHashSet::default(),
            starting_heads: heads,
            starts: Vec::new(),
            is_recursion: cycle.shape == Shape::Recursion,
        };
        match lead {
            Lead::Nothing => {}
            Lead::Initializer => region.add_initializer(base),
            Lead::Function => region.add_lead(base, FUNCTION_LEAD, false),
            Lead::Callers => region.add_lead(base, CALLERS_LEAD, true),
        }
        (region.core.len() <= MAX_CORE).then_some(region)
    }

    /// Those of the core, in rising order.
    pub fn points(&self) -> Vec<Point> {
        itertools::sorted(self.core.iter().copied()).collect()
    }

    /// The statements that can come just before one. `None` if unknown code can too.
    fn before(base: &Base, (routine, at): Point, callers: bool) -> Option<Vec<Point>> {
        let mut all =
            Vec::from_iter(base.flow(routine).predecessors[at].iter().map(|&p| (routine, p)));
        if at == 0 {
            let sites = &base[routine].callers;
            let are_known = callers
                && !base.is_open(routine)
                && (1..=MAX_CALLERS).contains(&sites.len())
                && sites.iter().all(|site| base[site.0].obstacle.is_none());
            all.extend(are_known.then_some(sites)?);
        }
        Some(all)
    }

    /// The same for a head, without the cycle's own statements.
    fn entering(&self, base: &Base, head: Point, callers: bool) -> Option<Vec<Point>> {
        let mut all = Region::before(base, head, callers)?;
        let is_jump = |point: &Point| base.flow(head.0).predecessors[head.1].contains(&point.1);
        // A call from inside a loop starts that loop anew.
        all.retain(|point| !self.core.contains(point) || !self.is_recursion && !is_jump(point));
        Some(all)
    }

    fn add_lead(&mut self, base: &Base, limit: usize, callers: bool) {
        let entering = |&head: &Point| self.entering(base, head, callers);
        // Each point has the steps that are still followed before it.
        let earlier = |(from, steps): (Point, usize), all: Option<Vec<Point>>| {
            let is_call = move |point: Point| point.0 != from.0;
            let left = move |point: Point| if is_call(point) { CALLER_DISTANCE } else { steps - 1 };
            all.into_iter().flatten().map(move |point| (point, left(point)))
        };
        let first = self.heads.iter().flat_map(|head| earlier((*head, limit), entering(head)));
        let (mut pending, mut lead) = (VecDeque::from_iter(first), FxHashSet::default());
        while let Some((point, steps)) = pending.pop_front().filter(|_| lead.len() < limit) {
            if steps > 0 && lead.insert(point) {
                pending.extend(earlier((point, steps), Region::before(base, point, callers)));
            }
        }
        let is_start = |before: Option<Vec<Point>>| {
            before.is_none_or(|all| all.iter().any(|point| !lead.contains(point)))
        };
        let heads: Vec<Point> =
            self.heads.iter().filter(|h| is_start(entering(h))).copied().collect();
        let starts = lead.iter().filter(|&&point| is_start(Region::before(base, point, callers)));
        let mut starts: Vec<Point> = starts.copied().collect();
        starts.sort_unstable();
        // Code that nothing reaches is judged as if something did.
        if !heads.is_empty() || !starts.is_empty() {
            (self.starting_heads, self.starts, self.lead) = (heads, starts, lead);
        }
    }

    /// Every variable that these statements read keeps its value up to the loop.
    fn add_initializer(&mut self, base: &Base) {
        let (&[head], false) = (&self.starting_heads[..], self.is_recursion) else { return };
        let (code, sources) = (&base.body(head.0).code, &base.unit(head.0).sources);
        let line = |at: usize| sources.place(code[at].position).line;
        let (mut before, mut set) = (self.entering(base, head, false), Vec::new());
        while let Some(&[point]) = before.as_deref()
            && let Instruction::Set(register, ref value) = code[point.1].instruction
            && let Value::Copy(from) | Value::Convert(from) = *value
            && line(point.1) == line(head.1)
            && !matches!(from, Operand::Unknown(_))
            && !set.contains(&from)
            && self.lead.insert(point)
        {
            set.push(Operand::Register(register));
            (self.starting_heads, self.starts) = (Vec::new(), vec![point]);
            before = Region::before(base, point, false);
        }
    }
}

/// The statements of these functions from which a call of one of them can be reached.
fn before_calls(base: &Base, members: &[Routine]) -> Option<FxHashSet<Point>> {
    let sites = members.iter().flat_map(|&own| &base[own].callers);
    let mut pending: Vec<Point> =
        sites.filter(|site| members.binary_search(&site.0).is_ok()).copied().collect();
    let mut found: FxHashSet<Point> = FxHashSet::default();
    while let Some((routine, at)) = pending.pop() {
        if found.len() > MAX_CORE {
            return None;
        } else if found.insert((routine, at)) {
            pending.extend(base.flow(routine).predecessors[at].iter().map(|&from| (routine, from)));
        }
    }
    Some(found)
}
