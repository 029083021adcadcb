//! How many instances of each object a pointer can tell apart, and whether they end.

use super::points_to::PointsTo;
use crate::c::inline::{Flat, Kind, OUTSIDE, ObjectId, Op};
use crate::c::ir::Register;

/// Each by object.
pub(crate) struct Lifetimes {
    /// No pointer into an instance is still there when the next one begins.
    pub single: Vec<bool>,
    /// A pointer into it may be there after it has ended.
    pub mortal: Vec<bool>,
}

impl Lifetimes {
    /// `cyclic` says of each step whether it lies on a cycle.
    pub fn of(flat: &Flat, points_to: &PointsTo, cyclic: &[bool]) -> Lifetimes {
        let confined = confined(flat, points_to);
        let count = flat.objects.len();
        let (mut begins, mut mortal) = (vec![0; count], vec![false; count]);
        let shared = flat.procedures.first().map_or(usize::MAX, |first| first.steps.start);
        let mut frees_escaped = false;
        for (at, step) in flat.steps.iter().enumerate().filter(|step| points_to.reachable[step.0]) {
            match step.op {
                Op::Begin(object, _) => {
                    begins[object.index()] += 1 + usize::from(cyclic[at] || at >= shared)
                }
                Op::End(object) => mortal[object.index()] |= !confined[object.index()],
                Op::Free(pointer) => {
                    let targets = points_to.targets(pointer);
                    targets.known().for_each(|target| mortal[target.0.index()] = true);
                    frees_escaped |= targets.has(OUTSIDE);
                }
                Op::Outside => frees_escaped = true,
                _ => {}
            }
        }
        for (at, object) in flat.objects.iter().enumerate() {
            let is_lost = frees_escaped && points_to.has_escaped(ObjectId::new(at));
            mortal[at] = match object.kind {
                Kind::Heap => mortal[at] || is_lost,
                Kind::Stack(_) => mortal[at],
                _ => false,
            };
        }
        let single = (0..count).map(|at| begins[at] < 2 || confined[at]).collect();
        Lifetimes { single, mortal }
    }
}

/// By object: whether it is a local whose address only goes into calls, which end before it does.
fn confined(flat: &Flat, points_to: &PointsTo) -> Vec<bool> {
    let is_local = |at: usize| {
        matches!(flat.objects[at].kind, Kind::Stack(_)) && !points_to.has_escaped(ObjectId::new(at))
    };
    let mut confined: Vec<bool> = (0..flat.objects.len()).map(is_local).collect();
    points_to.stored().for_each(|object| confined[object.index()] = false);
    // The frames inside one follow it without a gap.
    let mut last_inside: Vec<usize> = (0..flat.frames.len()).collect();
    for (frame, caller) in flat.frames.iter().enumerate().rev() {
        caller
            .iter()
            .for_each(|&caller| last_inside[caller] = last_inside[caller].max(last_inside[frame]));
    }
    let mut crosses_calls = vec![false; flat.registers.len()];
    for procedure in &flat.procedures {
        procedure
            .parameters
            .iter()
            .chain(&procedure.result)
            .for_each(|r| crosses_calls[r.index()] = true);
    }
    for (at, register) in flat.registers.iter().enumerate() {
        for (object, _) in points_to.of_register(Register::new(at)).known() {
            if let Kind::Stack(frame) = flat.objects[object.index()].kind {
                let is_deeper = frame < register.frame && register.frame <= last_inside[frame];
                let is_passing = register.frame == frame && register.name.is_none();
                confined[object.index()] &= (is_deeper || is_passing) && !crosses_calls[at];
            }
        }
    }
    confined
}
