//! What a call may change in its caller's memory, summed up from the callees to their callers.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::aliasing::{Class, Write};
use super::ids::Routine;
use super::summary::{Effects, Root};
use super::units::{Base, Callee};
use crate::c::inline::Builtin;
use crate::c::ir::{Instruction, Operand, Operator, Register, Value};

impl Base {
    /// What a call may change.
    pub(in crate::c) fn effects(&self, callee: Callee) -> Arc<Effects> {
        let bytes = || Effects::of(Write { global: None, class: Class::BYTES });
        Arc::new(match callee {
            Callee::Defined(routine) => return Arc::clone(&self[routine].effects),
            Callee::Builtin(Builtin::Nothing) => Effects::EVERYTHING,
            Callee::Builtin(_) => Effects::default(),
            Callee::Intrinsic(own) => match &self.name(own)["__synth_".len()..] {
                name if name.starts_with("unknown") || name.starts_with("input") => {
                    Effects::default()
                }
                "assume" | "touch" | "allocate" | "free" | "remaining" | "escape" | "exit"
                | "fail" => Effects::default(),
                "clobber" | "clobber_from" | "clobber_variadic" | "scan" | "copy" | "fill"
                | "format" => bytes(),
                _ => Effects::EVERYTHING,
            },
            Callee::Undefined(_) | Callee::Unknown => Effects::EVERYTHING,
        })
    }

    /// `None` for a store to a local.
    fn write(&self, routine: Routine, address: Operand, class: Class) -> Option<Write> {
        match self.root(routine, address) {
            Some(Root::Slot(_)) => None,
            Some(Root::Global(global)) => Some(Write { global: Some(global), class }),
            None => Some(Write { global: None, class }),
        }
    }

    fn written_by(&self, routine: Routine, instruction: &Instruction) -> Option<Write> {
        match instruction {
            Instruction::Store(access, _) => self.write(routine, access.address, Class::of(access)),
            Instruction::Copy { to, .. } | Instruction::Fill { to, .. } => {
                self.write(routine, *to, Class::BYTES)
            }
            _ => None,
        }
    }

    /// `order` has each component of the call graph after those that it calls.
    pub(super) fn find_effects(&mut self, order: &[Vec<Routine>]) {
        for members in order {
            let (mut sum, mut written) = (Effects::default(), Vec::new());
            for &member in members {
                for (at, statement) in self.body(member).code.iter().enumerate() {
                    sum.synchronizes |= statement.instruction.is_volatile();
                    if let Some(write) = self.written_by(member, &statement.instruction) {
                        sum.add(&Effects::of(write));
                        written.extend(write.global);
                    } else if let Some(effects) = self.effects_at(member, at) {
                        sum.add(&effects);
                    }
                }
                if self[member].obstacle.is_some() {
                    sum = Effects::EVERYTHING;
                }
                let drives = self.driving(member, 0..self.body(member).code.len());
                self.routines[member.index()].drives = drives;
            }
            written.into_iter().for_each(|global| self.globals[global.index()].written = true);
            let sum = Arc::new(sum);
            members.iter().for_each(|own| self.routines[own.index()].effects = Arc::clone(&sum));
        }
        if self.is_concurrent {
            self.find_races();
        }
    }

    /// What the call or the `asm` at a statement may change.
    pub(in crate::c) fn effects_at(&self, routine: Routine, at: usize) -> Option<Arc<Effects>> {
        match &self.body(routine).code[at].instruction {
            Instruction::Assembly(_) => Some(Arc::new(Effects::EVERYTHING)),
            Instruction::Call { callee, arguments, .. } => {
                Some(match self.callee(routine, *callee, arguments) {
                    Callee::Defined(own) if self.only_prints(routine, own, arguments) => {
                        let error_number = self[own].effects.writes.iter();
                        let writes = error_number.filter(|own| own.global.is_some()).copied();
                        Arc::new(Effects { writes: writes.collect(), ..Effects::default() })
                    }
                    callee => self.effects(callee),
                })
            }
            _ => None,
        }
    }

    /// Whether this is a call of the library's `printf` or the like, with a literal format that has no `%n`.
    fn only_prints(&self, caller: Routine, callee: Routine, arguments: &[Operand]) -> bool {
        let format = match self.name(callee) {
            "printf" | "use_as_printf" => arguments.first(),
            "fprintf" | "dprintf" => arguments.get(1),
            _ => None,
        };
        let Some(&Operand::Static(id, 0)) = format else { return false };
        let object = &self.unit(caller).module.statics[id.index()];
        let letters = object.characters().map(|text| crate::c::library::conversions(&text));
        self.is_library(callee)
            && !self[callee].effects.everything
            && letters.is_some_and(|letters| !letters.contains(&b'n'))
    }

    /// Any function whose address is taken may be a handler, and any at all may run in another thread.
    fn find_races(&mut self) {
        let mut sum = Effects::default();
        self.routines.iter().filter(|own| own.addressed).for_each(|own| sum.add(&own.effects));
        for write in &sum.writes {
            write.global.into_iter().for_each(|global| self.globals[global.index()].racy = true);
        }
        self.globals
            .iter_mut()
            .for_each(|own| own.racy |= (sum.everything || self.has_threads) && own.written);
    }

    /// Those stores among the statements that can take a value further each time: to a member or a
    /// global anything but a constant, and through a plain pointer a sum. No verdict rests on this.
    pub(in crate::c) fn driving(
        &self,
        routine: Routine,
        statements: impl Iterator<Item = usize>,
    ) -> Vec<Write> {
        let (body, mut found) = (self.body(routine), BTreeSet::new());
        let mut values: FxHashMap<Register, &Value> = FxHashMap::default();
        for at in statements {
            let value = |operand: Operand| match operand {
                Operand::Register(register) => values.get(&register).copied(),
                _ => None,
            };
            match &body.code[at].instruction {
                Instruction::Set(register, own) => _ = values.insert(*register, own),
                Instruction::Store(access, stored @ Operand::Register(_)) => {
                    let is_sum = matches!(
                        value(*stored),
                        Some(Value::Binary(
                            Operator::Add | Operator::Subtract | Operator::Multiply,
                            ..
                        ))
                    );
                    let is_element = matches!(
                        value(access.address),
                        Some(Value::Offset { index: Operand::Register(_), .. })
                    );
                    let class = Class::of(access);
                    let write = self.write(routine, access.address, class);
                    found.extend(write.filter(|write| {
                        class != Class::BYTES
                            && (class.is_member()
                                || !is_element && (write.global.is_some() || is_sum))
                    }));
                }
                _ => {}
            }
        }
        found.into_iter().collect()
    }
}
