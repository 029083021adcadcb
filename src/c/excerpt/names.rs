//! Whether the text of an access, such as `p->step`, speaks of the entry's parameter `p`.

use super::selection::Selection;
use crate::c::base::{Base, Callee, Routine};
use crate::c::ir::{Instruction, Operand, Register};

/// Those of the entry's parameters whose name stands for the same value in the whole excerpt.
pub(super) fn steady_parameters(base: &Base, selection: &Selection) -> Vec<String> {
    let registers = &base.body(selection.entry).registers[..count(base, selection.entry)];
    let names = registers.iter().filter_map(|own| own.name.clone());
    names
        .filter(|name| selection.kept.keys().all(|&own| keeps(base, selection, own, name)))
        .collect()
}

fn count(base: &Base, routine: Routine) -> usize {
    base.function(routine).parameters.as_ref().map_or(0, Vec::len)
}

/// Whether the name is at most a parameter here, which is never set, and is handed on as it is.
fn keeps(base: &Base, selection: &Selection, routine: Routine, name: &str) -> bool {
    let body = base.body(routine);
    let has_name = |routine: Routine, register: Register| {
        base.body(routine).registers[register.index()].name.as_deref() == Some(name)
    };
    let hands_on = |callee: Routine, arguments: &[Operand]| {
        (0..count(base, callee)).filter(|&at| has_name(callee, Register::new(at))).all(
            |at| matches!(arguments.get(at), Some(&Operand::Register(own)) if has_name(routine, own)),
        )
    };
    let is_kept = |at: usize| {
        let instruction = &body.code[at].instruction;
        !instruction.result().is_some_and(|own| has_name(routine, own))
            && match (instruction, base.called_at(routine, at)) {
                (Instruction::Call { arguments, .. }, Some(Callee::Defined(callee))) => {
                    !selection.kept.contains_key(&callee) || hands_on(callee, arguments)
                }
                _ => true,
            }
    };
    let is_given = (0..count(base, routine)).any(|at| has_name(routine, Register::new(at)));
    !(is_given && base[routine].addressed)
        && body.slots.iter().all(|own| own.name.as_deref() != Some(name))
        && base.unit(routine).module.statics.iter().all(|own| own.name != name)
        && (0..body.code.len()).all(is_kept)
}
