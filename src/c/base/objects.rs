//! Which object an address lies in, and which objects no other pointer can reach.

use super::ids::Routine;
use super::summary::{Root, Roots};
use super::units::Base;
use crate::c::ir::{Instruction, Operand, Scalar, Value};

impl Base {
    pub(in crate::c) fn root(&self, routine: Routine, address: Operand) -> Option<Root> {
        self.root_among(&self[routine].roots, routine, address)
    }

    fn root_among(&self, roots: &Roots, routine: Routine, address: Operand) -> Option<Root> {
        match address {
            Operand::Register(register) => roots.registers[register.index()],
            Operand::Slot(slot, _) => Some(Root::Slot(slot)),
            Operand::Static(id, _) => Some(Root::Global(self.global(self[routine].unit, id))),
            _ => None,
        }
    }

    pub(super) fn find_objects(&mut self) {
        let mut escaped = Vec::new();
        for routine in self.defined().collect::<Vec<_>>() {
            let mut roots = self.roots_of(routine);
            for root in self.escaping(&roots, routine) {
                match root {
                    Root::Slot(slot) => roots.escaped[slot.index()] = true,
                    Root::Global(global) => escaped.push(global),
                }
            }
            self.routines[routine.index()].roots = roots;
        }
        for (unit, globals) in self.units.iter().zip(&self.statics) {
            let has_hidden_code = unit.module.has_hidden_code();
            for (object, &global) in unit.module.statics.iter().zip(globals) {
                let is_open = object.external || object.in_section || has_hidden_code;
                escaped.extend(is_open.then_some(global));
                for part in object.initial.iter().flatten() {
                    if let Operand::Static(id, _) = part.value {
                        escaped.push(globals[id.index()]);
                    }
                }
            }
        }
        escaped.into_iter().for_each(|global| self.globals[global.index()].escapes = true);
    }

    fn roots_of(&self, routine: Routine) -> Roots {
        let body = self.body(routine);
        let mut sets = vec![0; body.registers.len()];
        sets[..self.function(routine).parameters.as_ref().map_or(0, Vec::len)].fill(1);
        let results = body.code.iter().filter_map(|statement| statement.instruction.result());
        results.for_each(|register| sets[register.index()] += 1);
        let mut roots =
            Roots { registers: vec![None; sets.len()], escaped: vec![false; body.slots.len()] };
        for statement in &body.code {
            if let Instruction::Set(register, ref value) = statement.instruction
                && let Value::Offset { pointer, .. }
                | Value::Copy(pointer)
                | Value::Convert(pointer) = *value
                && let own = &body.registers[register.index()]
                && (own.ty, &own.name, sets[register.index()]) == (Scalar::Pointer, &None, 1)
            {
                roots.registers[register.index()] = self.root_among(&roots, routine, pointer);
            }
        }
        roots
    }

    fn escaping(&self, roots: &Roots, routine: Routine) -> Vec<Root> {
        let handed_on = |instruction: &Instruction| match instruction {
            Instruction::Set(register, _) if roots.registers[register.index()].is_some() => vec![],
            Instruction::Set(_, Value::Load(_) | Value::Compare(..) | Value::Difference { .. })
            | Instruction::Copy { .. }
            | Instruction::Fill { .. }
            | Instruction::Branch { .. } => vec![],
            Instruction::Store(_, value) => vec![*value],
            other => other.operands(),
        };
        let operands = self.body(routine).code.iter().flat_map(|own| handed_on(&own.instruction));
        operands.filter_map(|operand| self.root_among(roots, routine, operand)).collect()
    }
}
