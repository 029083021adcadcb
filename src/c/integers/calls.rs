//! Calls of shared functions. The caller keeps its registers and its own locals, and takes the
//! result and the rest of memory from the callee.

use super::mirrors::Event;
use super::translator::{OBJECT, Translator};
use crate::arith::{Poly, Var};
use crate::c::flow::{Action, BlockId, Call, Exit, Interval, Test};
use crate::c::inline::{Kind, OUTSIDE};
use crate::c::ir::{Operand, Register, Scalar};
use crate::c::memory::{Effects, Offsets, Targets};
use crate::program::Comparison::AtMost;

impl Translator<'_> {
    /// The variables of a register that are not the same whatever it holds, each with its part.
    fn open_parts(&mut self, register: Register) -> Vec<(usize, Var)> {
        let fixed = self.fixed_parts(register);
        let parts = self.register_variables(register).into_iter().enumerate();
        parts.filter(|part| fixed[part.0].is_none()).collect()
    }

    /// Says that the variables have changed, so that no mirror keeps an address that has them.
    fn refresh(&mut self, vars: &[Var]) {
        vars.iter().for_each(|&var| self.out.copy(var, &Poly::from(var)));
    }

    /// Starts the statements of a shared function.
    pub fn begin_procedure(&mut self, number: usize) {
        self.in_procedure = true;
        for &parameter in &self.flat.procedures[number].own_parameters {
            let vars = self.register_variables(parameter);
            self.refresh(&vars);
        }
    }

    /// What a summary would have to find out: instances are numbered as they begin.
    fn recall_numbering(&mut self, newest_before: Var, result: Option<Register>) {
        let newest = Poly::from(self.newest);
        self.out.act(Action::Hint(self.newest, Test::new(&newest_before.into(), AtMost, &newest)));
        let is_own = |result: &Register| {
            self.flat.registers[result.index()].ty == Scalar::Pointer
                && !self.points_to.of_register(*result).has(OUTSIDE)
        };
        let object = result.filter(is_own).map(|own| self.value(Operand::Register(own)));
        if let Some(var) = object.and_then(|parts| parts[OBJECT].as_var()) {
            self.out.act(Action::Hint(var, Test::new(&var.into(), AtMost, &newest)));
        }
    }

    /// Ends the block with the call, and goes on in `next`.
    pub fn call(&mut self, number: usize, [entry, next]: [BlockId; 2], effects: &Effects) {
        let procedure = &self.flat.procedures[number];
        let mut arguments = Vec::new();
        for (&own, &passed) in procedure.own_parameters.iter().zip(&procedure.parameters) {
            let value = self.value(Operand::Register(passed));
            let parts = self.open_parts(own).into_iter();
            arguments.extend(parts.map(|(part, var)| (var, value[part].clone())));
        }
        let returned = procedure.result.map(|result| self.open_parts(result));
        let mut results: Vec<Var> = returned.into_iter().flatten().map(|part| part.1).collect();
        let numbers = effects.begins.iter().any(|object| !self.lifetimes.single[object.index()]);
        results.extend(numbers.then_some(self.newest));
        let (mut changed, mut shadowed) = (Targets::default(), Vec::new());
        for object in self.changed_by(effects) {
            changed.add(&Targets::one(object, Offsets::ANY), false);
            let place = &self.places[object.index()];
            let is_callees =
                matches!(self.kind(object), Kind::Stack(_)) && effects.begins.contains(&object);
            if is_callees {
                // The callee had an instance of its own. It may have reached the caller's too.
                shadowed.extend((!self.lifetimes.single[object.index()]).then_some(object));
                continue;
            }
            results.extend(place.cells.iter().flat_map(|cell| &cell.1).chain(&place.alive));
            results.extend(place.uniform.iter().flat_map(|&(_, value, holds)| [value, holds]));
            results.extend([&place.number, &place.size].into_iter().filter_map(Poly::as_var));
        }
        results.extend(self.touched(&changed, 1).into_iter().flat_map(|link| [link.1, link.2]));
        results.sort_unstable();
        results.dedup();
        let newest_before = self.out.variable(None, false, [Interval::NATURAL; 2]);
        self.out.copy(newest_before, &self.newest.into());
        let (back, name) = (self.out.block(), procedure.name.as_str().into());
        let call = Call {
            procedure: number,
            name,
            targets: [entry, back],
            arguments,
            results: results.clone(),
        };
        self.out.leave(Exit::Call(Box::new(call)), back);
        self.refresh(&results);
        if numbers && !self.settings.exact {
            self.recall_numbering(newest_before, procedure.result);
        }
        for object in shadowed {
            self.clobber(object, "a local whose address goes into a recursive call");
            let uniform = self.places[object.index()].uniform;
            uniform.into_iter().for_each(|(_, _, holds)| self.out.copy(holds, &Poly::ZERO));
        }
        self.note(Event::Spoil(changed));
        self.out.end(Exit::Jump(next));
    }
}
