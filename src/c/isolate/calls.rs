//! Calls: summed up, expanded in place, or followed into a function of the region.

use super::memory::Happening;
use super::region::Site;
use super::translator::{Expansion, Node, Part, Translator};
use crate::arith::{Poly, Var};
use crate::c::base::{Callee, Routine};
use crate::c::flow::{Action, Exit, Test, Value, constant};
use crate::c::inline::Builtin;
use crate::c::ir::{Operand, Register, Scalar};
use crate::program::Comparison::{self, Different, Greater};

/// The library's functions that read input, and how each tells that it has read some.
const READERS: [(&str, Comparison, i128); 2] = [
    (
        "getchar getc fgetc getchar_unlocked getc_unlocked fgetc_unlocked _IO_getc getline getdelim",
        Different,
        -1,
    ),
    (
        "fgets fread read recv recvfrom readdir scanf fscanf __isoc99_scanf __isoc99_fscanf",
        Greater,
        0,
    ),
];

/// These make more input.
const REWINDERS: &str = "ungetc fseek fseeko fsetpos rewind lseek rewinddir fopen freopen open";

impl<'a> Translator<'a> {
    /// Returns whether the run goes on with the next statement.
    pub fn call(
        &mut self,
        callee: Operand,
        arguments: &[Operand],
        result: Option<Register>,
    ) -> bool {
        let (base, routine) = (self.base, self.routine());
        let callee = base.callee(routine, callee, arguments);
        if let (Callee::Defined(own), None) = (callee, self.expansion()) {
            self.may_enter(own, arguments);
        }
        if !base.goes_on(routine, self.node.at) {
            self.out.end(Exit::Halt);
            return false;
        }
        let result = result.map(|own| (self.target(own), self.type_of(Operand::Register(own))));
        let mut site = self.expansion().map(|own| own.site.clone()).unwrap_or_default();
        site.push((routine, self.node.at));
        match callee {
            Callee::Defined(own) if self.expanded.contains(&site) => {
                self.expand(own, arguments, result, site);
            }
            _ => {
                self.summarize(callee, arguments, &site);
                if let Some((var, _)) = result {
                    self.out.set(var, Value::Unknown("the result of a call"));
                    self.wishes.extend(matches!(callee, Callee::Defined(_)).then_some((var, site)));
                }
            }
        }
        self.follow_input(callee, result.map(|own| own.0));
        true
    }

    fn summarize(&mut self, callee: Callee, arguments: &[Operand], site: &Site) {
        let name = if let Callee::Intrinsic(own) = callee { self.base.name(own) } else { "" };
        match (callee, name, arguments) {
            (Callee::Builtin(Builtin::Assume | Builtin::Assert), _, &[condition, ..])
            | (_, "__synth_assume", &[condition]) => {
                let zero = match self.type_of(condition) {
                    Scalar::Integer(ty) => Operand::Integer(0, ty),
                    Scalar::Pointer => Operand::Absolute(0),
                    Scalar::Opaque => return,
                };
                let test = self.test(condition, Different, zero);
                self.out.only_if(test);
            }
            (_, "__synth_clobber_from", &[to]) => self.overwrite(to, None),
            (_, "__synth_clobber" | "__synth_copy" | "__synth_fill", &[to, .., size]) => {
                self.overwrite(to, Some(size));
            }
            _ => self.suffer(matches!(callee, Callee::Defined(_)).then(|| site.clone())),
        }
    }

    /// Loses what the call or the `asm` at the current statement may change.
    pub fn suffer(&mut self, site: Option<Site>) {
        let effects = self.base.effects_at(self.routine(), self.node.at).unwrap_or_default();
        self.synchronizes |= effects.synchronizes && !effects.everything;
        if effects.everything || !effects.writes.is_empty() {
            self.trusting.push(self.out.position);
            self.note(Happening::Call { effects, site });
        }
    }

    /// Sets the parameters of a frame, all at once.
    fn pass(&mut self, frame: usize, arguments: &[Operand]) -> Vec<Var> {
        let types = self.base.function(self.frames[frame].routine).parameters.iter().flatten();
        let mut assignments = Vec::new();
        for (number, &ty) in types.enumerate() {
            let parameter = self.register_in(frame, Register::new(number));
            let value = match arguments.get(number) {
                Some(&argument) => {
                    let value = self.value(argument);
                    self.converted(value, self.type_of(argument), ty)
                }
                None => self.unknown(ty, "a missing argument"),
            };
            if value.as_var() != Some(parameter) {
                let passing = self.out.variable(None, false, self.ranges(ty));
                self.out.copy(passing, &value);
                assignments.push((parameter, passing));
            }
        }
        for &(parameter, passing) in &assignments {
            self.out.copy(parameter, &passing.into());
        }
        assignments.into_iter().map(|own| own.0).collect()
    }

    /// The run that never ends may be one in which this call does not return.
    fn may_enter(&mut self, callee: Routine, arguments: &[Operand]) {
        if self.node.part == Part::Core && !self.region.is_recursion {
            return;
        }
        let copies = self.copies_of((callee, 0));
        if copies.is_empty() {
            return;
        }
        let ways = [self.out.block(), self.out.block()];
        self.out.leave(Exit::Either(ways), ways[0]);
        let frame = self.frame_of(callee);
        let parameters = self.pass(frame, arguments);
        self.changed.extend(parameters);
        let exit = self.any_of(&copies);
        self.out.leave(exit, ways[1]);
    }

    fn expand(
        &mut self,
        callee: Routine,
        arguments: &[Operand],
        result: Option<(Var, Scalar)>,
        site: Site,
    ) {
        let (back, in_loop, operands) = (self.out.block(), self.in_loop(), self.operands());
        let frame =
            self.add_frame(callee, Some(Expansion { site, result, back, in_loop, operands }));
        let parameters = self.pass(frame, arguments);
        self.parameters.extend(parameters);
        let start = self.block_of(Node { frame, part: Part::Callee, at: 0 });
        self.out.leave(Exit::Jump(start), back);
    }

    pub fn return_with(&mut self, value: Option<Operand>) -> Exit {
        let Some(&Expansion { result, back, .. }) = self.expansion() else { return Exit::Halt };
        if let Some((var, ty)) = result {
            let value = match value {
                Some(operand) => {
                    let value = self.value(operand);
                    self.converted(value, self.type_of(operand), ty)
                }
                None => self.unknown(ty, "a missing result"),
            };
            self.out.copy(var, &value);
        }
        Exit::Jump(back)
    }

    fn follow_input(&mut self, callee: Callee, result: Option<Var>) {
        let name: &'a str = match callee {
            Callee::Defined(own) if self.base.is_library(own) => self.base.name(own),
            Callee::Undefined(own) => self.base.name(own),
            _ => return,
        };
        if self.abstraction.finite_input && REWINDERS.split(' ').any(|listed| listed == name) {
            self.out.set(self.supply, Value::Unknown("input that is read again"));
        }
        let Some(result) = result else { return };
        let reader = READERS.iter().find(|own| own.0.split(' ').any(|listed| listed == name));
        let Some(&(_, comparison, limit)) =
            reader.filter(|_| self.in_loop() && !self.base.is_library(self.routine()))
        else {
            return;
        };
        self.readers.insert(name.trim_start_matches("__isoc99_"));
        if !self.abstraction.finite_input {
            return;
        }
        let failed = self.out.only_if(Test::new(&result.into(), comparison, &constant(limit)));
        self.out.act(Action::Assume(Test(self.supply.into(), Greater)));
        self.out.copy(self.supply, &Poly::from(self.supply).plus(-1));
        self.out.enter(failed);
    }
}
