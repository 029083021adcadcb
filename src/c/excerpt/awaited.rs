//! What a loop may be waiting for. This only chooses the words for a NO.

use rustc_hash::FxHashSet;

use super::selection::Selection;
use crate::c::base::{Base, Callee, Cycle, Root, Routine};
use crate::c::ir::{Access, Instruction, Operand, Register, Scalar, Value};

/// The functions that wait, and whose runs the library has.
const WAITING: &str = "sleep usleep nanosleep scanf __isoc99_scanf fgets fread";

/// What the tests of a loop depend on.
#[derive(Default)]
pub(super) struct Awaited {
    /// Then any call may be what it is there for.
    has_no_exit: bool,
    registers: FxHashSet<Register>,
    /// The result of one of the user's functions.
    results: bool,
    /// An object that other files can reach, and memory behind a pointer.
    globals: bool,
    pointees: bool,
}

impl Base {
    /// Whether the text of a loop shows a way out. A recursion is taken to have one.
    pub fn has_exit(&self, cycle: Cycle) -> bool {
        let (Some(own), code) = (self.loop_of(cycle), &self.body(cycle.routine).code) else {
            return true;
        };
        own.statements.iter().any(|&at| {
            !self.goes_on(cycle.routine, at)
                || code[at].instruction.successors(at).iter().any(|&next| !own.contains(next))
        })
    }
}

impl Awaited {
    pub fn of(base: &Base, cycle: Cycle) -> Awaited {
        let (routine, mut awaited) = (cycle.routine, Awaited::default());
        let Some(own) = base.loop_of(cycle) else { return awaited };
        awaited.has_no_exit = !base.has_exit(cycle);
        let (code, mut known) = (&base.body(routine).code, None);
        while known.replace(awaited.registers.len()) != Some(awaited.registers.len()) {
            for &at in own.statements.iter().rev() {
                let instruction = &code[at].instruction;
                let is_test =
                    matches!(instruction, Instruction::Branch { .. } | Instruction::Switch { .. });
                // What is stored may be loaded again.
                let matters = is_test
                    || matches!(instruction, Instruction::Store(..)) && awaited.pointees
                    || instruction.result().is_some_and(|own| awaited.registers.contains(&own));
                if matters {
                    awaited.depend_on(base, routine, at);
                }
            }
        }
        awaited
    }

    fn depend_on(&mut self, base: &Base, routine: Routine, at: usize) {
        let instruction = &base.body(routine).code[at].instruction;
        for operand in instruction.operands() {
            if let Operand::Register(register) = operand {
                self.registers.insert(register);
            }
        }
        if let Instruction::Set(_, Value::Load(access)) = instruction {
            match base.root(routine, access.address) {
                Some(Root::Global(own)) => self.globals |= base.globals[own.index()].escapes,
                Some(Root::Slot(own)) => self.pointees |= base[routine].roots.escaped[own.index()],
                None => self.pointees = true,
            }
        }
        let callee = base.called_at(routine, at);
        self.results |= matches!(callee, Some(Callee::Defined(own)) if !base.is_library(own));
    }

    /// The name of what the statement waits for, if it is a part of the loop's rounds.
    pub fn at(
        &self,
        base: &Base,
        selection: &Selection,
        routine: Routine,
        at: usize,
    ) -> Option<String> {
        let is_own =
            routine == selection.cycle.routine && base.loop_of(selection.cycle)?.contains(at);
        if !is_own && !selection.inside.contains(&routine)
            || base.loop_of(selection.cycle).is_none()
        {
            return None;
        }
        let (body, module) = (base.body(routine), &base.unit(routine).module);
        let instruction = &body.code[at].instruction;
        let is_tested = instruction
            .result()
            .is_some_and(|own| if is_own { self.registers.contains(&own) } else { self.results });
        match (instruction, base.called_at(routine, at)) {
            (Instruction::Set(_, Value::Load(access)), _) if is_tested => {
                changes_by_itself(base, routine, access)
            }
            (_, Some(Callee::Defined(own))) if base.is_library(own) => {
                let name = base.name(own);
                let waits = WAITING.split(' ').any(|listed| listed == name);
                waits.then(|| name.trim_start_matches("__isoc99_").to_owned())
            }
            (Instruction::Call { arguments, .. }, Some(Callee::Undefined(own))) => {
                let hands_over = |&argument: &Operand| match argument {
                    Operand::Static(id, _) => !module.statics[id.index()].read_only,
                    Operand::Absolute(_) => false,
                    _ => body.type_of(argument) == Scalar::Pointer,
                };
                let changes = self.globals
                    || (self.pointees || self.results) && arguments.iter().any(hands_over);
                (self.has_no_exit || is_tested || changes).then(|| base.name(own).to_owned())
            }
            _ => None,
        }
    }
}

/// The name of an object that a device, a thread or a signal handler may change.
fn changes_by_itself(base: &Base, routine: Routine, access: &Access) -> Option<String> {
    let changes = match base.root(routine, access.address) {
        Some(Root::Global(own)) => access.volatile || base.globals[own.index()].racy,
        Some(Root::Slot(own)) => access.volatile && base[routine].roots.escaped[own.index()],
        None => access.volatile,
    };
    changes.then(|| access.text.as_deref().unwrap_or("a volatile object").to_owned())
}
