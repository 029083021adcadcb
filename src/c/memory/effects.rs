//! What stretches of the program read and write.

use std::collections::BTreeSet;
use std::ops::Range;

use itertools::Itertools;

use super::points_to::PointsTo;
use crate::c::inline::{Flat, OUTSIDE, ObjectId, Op, Procedure};
use crate::c::ir::{Operand, Unordered, Value};
use crate::c::source::Position;

/// The steps that are looked at for the order of operands. Beyond them, every order counts as mattering.
const MAX_ORDER_WORK: usize = 5_000_000;

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Effects {
    reads: BTreeSet<ObjectId>,
    /// With the objects that begin or end. `OUTSIDE` stands for all that have escaped.
    pub writes: BTreeSet<ObjectId>,
    pub begins: BTreeSet<ObjectId>,
    /// Outside code runs.
    pub leaves: bool,
    stops: bool,
    loops: bool,
    fails: bool,
}

/// Operands whose order may change what happens.
pub(crate) struct Conflict {
    pub position: Position,
    /// The objects whose values it changes. `None` if it may decide whether a loop or an assertion is reached.
    pub objects: Option<Vec<ObjectId>>,
}

impl Effects {
    fn add(&mut self, other: &Effects) {
        self.reads.extend(&other.reads);
        self.writes.extend(&other.writes);
        self.begins.extend(&other.begins);
        self.leaves |= other.leaves;
        self.stops |= other.stops;
        self.loops |= other.loops;
        self.fails |= other.fails;
    }

    fn of(
        steps: Range<usize>,
        flat: &Flat,
        points_to: &PointsTo,
        (procedures, outside): (&[Effects], &Effects),
    ) -> Effects {
        let mut effects = Effects::default();
        let objects = |pointer: Operand| {
            points_to.targets(pointer).all().map(|t| t.0).filter(|&o| o >= OUTSIDE).collect_vec()
        };
        for at in steps.filter(|&at| points_to.reachable[at]) {
            match &flat.steps[at].op {
                Op::Set(_, Value::Load(access)) => effects.reads.extend(objects(access.address)),
                Op::Store(access, _) => effects.writes.extend(objects(access.address)),
                Op::Fill { to, .. } | Op::Free(to) => effects.writes.extend(objects(*to)),
                Op::Copy { to, from, .. } => {
                    effects.writes.extend(objects(*to));
                    effects.reads.extend(objects(*from));
                }
                Op::Begin(object, _) => {
                    effects.writes.insert(*object);
                    effects.begins.insert(*object);
                }
                Op::Outside => effects.add(outside),
                Op::Call(procedure) => {
                    procedures.get(*procedure).into_iter().for_each(|own| effects.add(own));
                    effects.loops = true;
                }
                Op::Halt => effects.stops = true,
                Op::Fail | Op::Obstacle(_) => effects.fails = true,
                _ => effects.loops |= flat.successors(at).iter().any(|&next| next <= at),
            }
        }
        effects
    }

    /// By shared function, with all that it calls, and last for outside code with its callbacks.
    pub fn of_procedures(flat: &Flat, points_to: &PointsTo) -> (Vec<Effects>, Effects) {
        let leaving = Effects { leaves: true, ..Effects::default() };
        let own = |p: &Procedure| Effects::of(p.steps.clone(), flat, points_to, (&[], &leaving));
        let mut all = flat.procedures.iter().map(own).chain([leaving.clone()]).collect_vec();
        let outside = flat.procedures.len();
        let mut calls = petgraph::graph::DiGraph::<(), ()>::new();
        let nodes = all.iter().map(|_| calls.add_node(())).collect_vec();
        for (number, procedure) in flat.procedures.iter().enumerate() {
            let callee = |at: usize| match flat.steps[at].op {
                Op::Call(callee) => Some(callee),
                Op::Outside => Some(outside),
                _ => None,
            };
            let callees = procedure.steps.clone().filter_map(callee).unique();
            calls.extend_with_edges(callees.map(|callee| (nodes[number], nodes[callee])));
            calls.extend_with_edges(
                procedure.is_callback.then_some((nodes[outside], nodes[number])),
            );
        }
        // Callees come before their callers.
        for members in petgraph::algo::kosaraju_scc(&calls) {
            let mut sum = Effects::default();
            let callees = members.iter().flat_map(|&member| calls.neighbors(member));
            callees.chain(members.iter().copied()).unique().for_each(|n| sum.add(&all[n.index()]));
            members.iter().for_each(|member| all[member.index()] = sum.clone());
        }
        let outside = all.pop().unwrap_or_default();
        (all, outside)
    }

    /// The objects of the other's that this one may change.
    fn disturbs(&self, other: &Effects, points_to: &PointsTo) -> Vec<ObjectId> {
        let anywhere = self.writes.contains(&OUTSIDE);
        let openly = self.writes.iter().copied().filter(|&object| points_to.has_escaped(object));
        let changed = |object: &ObjectId| match *object {
            OUTSIDE => anywhere || self.leaves || openly.clone().next().is_some(),
            object => {
                self.writes.contains(&object)
                    || anywhere && points_to.has_escaped(object)
                    || self.leaves && points_to.is_exposed(object)
            }
        };
        let used = other.reads.union(&other.writes).copied().filter(changed);
        let unseen = openly.clone().filter(|_| other.writes.contains(&OUTSIDE));
        used.chain(unseen).collect()
    }

    fn may_preempt(&self, other: &Effects) -> bool {
        (self.stops || self.fails) && other.loops || (self.stops || self.loops) && other.fails
    }

    pub fn conflicts(
        flat: &Flat,
        points_to: &PointsTo,
        procedures: &[Effects],
        outside: &Effects,
    ) -> Vec<Conflict> {
        let mut work = 0;
        let conflict = |Unordered { position, operands, assigns }: &Unordered| {
            let steps = operands
                .iter()
                .map(|own| flat.labels[own.start.index()]..flat.labels[own.end.index()]);
            work += steps.clone().map(|steps| steps.len()).sum::<usize>() + operands.len().pow(2);
            if *assigns || work > MAX_ORDER_WORK {
                return Some(Conflict { position: *position, objects: None });
            }
            let each = steps
                .map(|steps| Effects::of(steps, flat, points_to, (procedures, outside)))
                .collect_vec();
            let pairs = || each.iter().permutations(2);
            let objects =
                pairs().flat_map(|pair| pair[0].disturbs(pair[1], points_to)).collect_vec();
            let preempts = pairs().any(|pair| pair[0].may_preempt(pair[1]));
            (preempts || !objects.is_empty())
                .then(|| Conflict { position: *position, objects: (!preempts).then_some(objects) })
        };
        flat.unordered.iter().filter_map(conflict).collect()
    }
}
