//! The kinds of call.

use super::builder::{Builder, Deferred};
use super::flat::{Kind, Object, Op};
use super::linker::{Builtin, Callee, FunctionRef, is_failure};
use super::survey::signature;
use crate::c::ir::{Integer, Operand, Register, Scalar, Value};
use crate::c::library;
use crate::program::{Comparison, Source};

/// The functions of the library that may wait for ever, for input that does not come.
const WAITING: &str = "getchar getc fgetc getchar_unlocked getc_unlocked _IO_getc fgets getline \
    getdelim fread read scanf fscanf vscanf vfscanf";

impl Builder<'_, '_> {
    /// The call at this statement of the function that is being expanded.
    pub fn call(
        &mut self,
        at: usize,
        callee: Operand,
        arguments: &[Operand],
        result: Option<Register>,
    ) {
        let caller = self.top().function;
        self.emit(Op::Nothing);
        if let Operand::Function(id) = callee {
            return self.call_named(FunctionRef { id, ..caller }, arguments, result, false);
        }
        let (pointer, site, after) = (self.operand(callee), (caller, at), self.label());
        self.emit(Op::Dispatch(site, pointer));
        let known = self.known;
        let targets = known.targets.get(&site).into_iter().flatten();
        let targets: Vec<_> = targets.map(|&target| (target, self.label())).collect();
        for &(target, label) in &targets {
            let address = Operand::Static(self.function_object(target), 0);
            self.only_if((pointer, Comparison::Equal, address), Op::Jump(label));
        }
        if known.outside.contains(&site) {
            self.unknown_code(arguments, Some("the function behind a pointer returns".to_owned()));
            result.into_iter().for_each(|result| self.emit(Op::Unknown(result, "outside code")));
        } else {
            self.emit(Op::Invalid);
        }
        for (target, label) in targets {
            self.emit(Op::Jump(after));
            self.place(label);
            self.call_named(target, arguments, result, true);
        }
        self.place(after);
    }

    fn call_named(
        &mut self,
        function: FunctionRef,
        arguments: &[Operand],
        result: Option<Register>,
        deferred: bool,
    ) {
        match self.linker.resolve(function) {
            Callee::Defined(own) if own != function && !self.fits(own, arguments) => {
                self.call_undefined(function, arguments, result);
            }
            Callee::Defined(own) if self.shared.contains(&own) => {
                self.call_shared(own, arguments, result);
            }
            Callee::Defined(own) => {
                let name = self.linker.function(own).name.trim_start_matches("__isoc99_");
                let waits = own.unit > 0 && WAITING.split(' ').any(|one| one == name);
                if waits && function.unit == 0 && !self.request.exact {
                    self.emit(Op::Rely(format!("`{name}` returns")));
                }
                match deferred {
                    true => self.defer_call(own, arguments, result),
                    false => self.expand_call(own, arguments, result),
                }
            }
            Callee::Builtin(builtin) => self.call_builtin(builtin, function, arguments, result),
            Callee::Intrinsic => self.call_intrinsic(function, arguments, result),
            Callee::Undefined => self.call_undefined(function, arguments, result),
        }
    }

    /// A file may declare a function of its own under a name that the library has too.
    fn fits(&self, library_function: FunctionRef, arguments: &[Operand]) -> bool {
        let is_pointer = |argument| self.flat.type_of(argument) == Scalar::Pointer;
        self.linker.function(library_function).accepts(arguments, is_pointer)
    }

    fn pass(&mut self, parameters: &[Register], arguments: &[Operand]) {
        for (number, &parameter) in parameters.iter().enumerate() {
            match arguments.get(number) {
                Some(&argument) => self.assign(parameter, argument),
                None if self.request.exact => self.emit(Op::Halt),
                None => self.emit(Op::Unknown(parameter, "a missing argument")),
            }
        }
    }

    /// A call among other steps for one statement. It is expanded after them, and jumps back.
    pub fn defer_call(
        &mut self,
        function: FunctionRef,
        arguments: &[Operand],
        result: Option<Register>,
    ) {
        let (start, back) = (self.label(), self.label());
        self.emit(Op::Jump(start));
        self.place(back);
        let call = Deferred { function, arguments: arguments.to_vec(), result, start, back };
        self.activations.last_mut().into_iter().for_each(|top| top.deferred.push(call.clone()));
    }

    /// The callee's statements are the next that are expanded.
    pub fn expand_call(
        &mut self,
        function: FunctionRef,
        arguments: &[Operand],
        result: Option<Register>,
    ) {
        let parameters = self.activate(function, arguments, result);
        self.assert_by_name(function, &parameters);
    }

    /// Passes the arguments, and returns the registers that they went into.
    pub fn activate(
        &mut self,
        function: FunctionRef,
        arguments: &[Operand],
        result: Option<Register>,
    ) -> Vec<Register> {
        let caller = self.activations.last().map(|top| top.frame);
        let mut activation = self.activation(function, caller);
        let count = self.linker.function(function).parameters.as_ref().map_or(0, Vec::len);
        let parameters: Vec<Register> =
            (0..count).map(|number| Register::new(activation.registers + number)).collect();
        self.pass(&parameters, arguments);
        activation.variadic = arguments.get(count..).unwrap_or_default().to_vec();
        if function.unit > 0 {
            let is_constant = |argument: Operand, parameter: Register| {
                !matches!(argument, Operand::Register(_) | Operand::Unknown(_))
                    && self.flat.type_of(argument) == self.flat.registers[parameter.index()].ty
            };
            let all = itertools::izip!(arguments, &parameters, self.fixed_parameters(function));
            activation.constants =
                all.map(|(&a, &p, fixed)| (fixed && is_constant(a, p)).then_some(a)).collect();
        } else {
            self.escape(&activation.variadic);
        }
        activation.result = result;
        self.activations.push(activation);
        parameters
    }

    /// Some of a verifier's functions state an assertion, whatever body the file gives them.
    pub fn assert_by_name(&mut self, function: FunctionRef, parameters: &[Register]) {
        let name =
            Some(self.linker.function(function).name.as_str()).filter(|_| function.unit == 0);
        let condition = parameters.first().filter(|_| name == Some("__VERIFIER_assert"));
        if name.is_some_and(is_failure) || condition.is_some() {
            self.may_fail(condition.map(|&register| Operand::Register(register)));
        }
    }

    /// The run goes on, and unless the condition holds, another one fails here.
    fn may_fail(&mut self, condition: Option<Operand>) {
        let ways = [self.label(), self.label()];
        self.emit(Op::Either(ways));
        self.place(ways[0]);
        match condition {
            Some(condition) => self.unless(condition, Op::Fail),
            None => self.emit(Op::Fail),
        }
        self.emit(Op::Halt);
        self.place(ways[1]);
    }

    fn call_shared(
        &mut self,
        function: FunctionRef,
        arguments: &[Operand],
        result: Option<Register>,
    ) {
        let number = self.procedure(function);
        let procedure = &self.flat.procedures[number];
        let (parameters, own, name) =
            (procedure.parameters.clone(), procedure.result, procedure.name.clone());
        self.escape(arguments.get(parameters.len()..).unwrap_or_default());
        self.pass(&parameters, arguments);
        self.emit(Op::Call(number));
        if let Some(result) = result {
            let register = &mut self.flat.registers[result.index()];
            register.name.get_or_insert_with(|| format!("{name}()"));
            self.pass(&[result], own.map(Operand::Register).as_slice());
        }
    }

    pub fn escape(&mut self, operands: &[Operand]) {
        for &operand in operands {
            if self.flat.type_of(operand) == Scalar::Pointer {
                self.emit(Op::Escape(operand));
            }
        }
    }

    /// Code that may do anything with what it can reach. No run through it is exact.
    pub fn unknown_code(&mut self, arguments: &[Operand], reliance: Option<String>) {
        if self.request.exact {
            return self.emit(Op::Halt);
        }
        self.escape(arguments);
        reliance.into_iter().for_each(|reliance| self.emit(Op::Rely(reliance)));
        self.emit(Op::Outside);
        for &function in &self.known.callbacks {
            let name = self.linker.function(function).name.clone();
            match self.linker.resolve(function) {
                Callee::Builtin(Builtin::Fail | Builtin::Assert) => self.may_fail(None),
                Callee::Defined(own) if own.unit > 0 && library::is_unsupported(&name) => {
                    self.emit(Op::Obstacle(format!("`{name}`")));
                }
                _ => {}
            }
        }
        for function in self.callbacks() {
            let (number, ways) = (self.procedure(function), [self.label(), self.label()]);
            self.flat.procedures[number].is_callback = true;
            self.emit(Op::Either(ways));
            self.place(ways[0]);
            for parameter in self.flat.procedures[number].parameters.clone() {
                self.emit(Op::Unknown(parameter, "a call from outside code"));
            }
            self.emit(Op::Jump(self.flat.procedures[number].start));
            self.place(ways[1]);
        }
    }

    fn call_undefined(
        &mut self,
        function: FunctionRef,
        arguments: &[Operand],
        result: Option<Register>,
    ) {
        let own = self.linker.function(function);
        let (name, never_returns) = (own.name.clone(), own.never_returns);
        if library::is_unsupported(&name) {
            return self.emit(Op::Obstacle(format!("`{name}`")));
        }
        // A harness defines a function that changes nothing, unless the system has one of that name.
        let is_free = function.unit == 0
            && !own.returns_aggregate
            && !name.starts_with("__builtin_")
            && !library::is_library_function(&name)
            && !self.request.sources.place(own.position).system
            || self.linker.is_supplied(function);
        let reliance =
            format!("`{name}` {}", if never_returns { "ends the program" } else { "returns" });
        if self.request.exact && is_free {
            if !never_returns && !matches!(own.result, Some(Scalar::Integer(_))) {
                self.emit(Op::Rely(reliance));
            }
            self.input(function, result);
        } else {
            self.unknown_code(arguments, Some(reliance));
            result.into_iter().for_each(|r| self.emit(Op::Unknown(r, "a function without a body")));
        }
        if never_returns {
            self.emit(Op::Halt);
        }
    }

    /// A result that the environment chooses.
    pub fn input(&mut self, function: FunctionRef, result: Option<Register>) {
        let own = self.linker.function(function);
        let is_truth = own.name.contains("nondet") && own.name.to_lowercase().ends_with("_bool");
        let (ty, called) = (own.result, signature(own));
        match (ty, result) {
            (Some(Scalar::Integer(ty)), _) => {
                let value =
                    self.temporary(Scalar::Integer(if is_truth { Integer::BOOL } else { ty }));
                let source = self.source(Source::Call(called));
                self.emit(Op::Input(value, source));
                result.into_iter().for_each(|result| self.assign(result, Operand::Register(value)));
            }
            (Some(Scalar::Pointer), Some(result)) if self.request.exact => {
                self.assign(result, Operand::Absolute(0));
            }
            (_, Some(result)) => self.emit(Op::Unknown(result, "an input that is no integer")),
            (_, None) => {}
        }
    }

    /// Emits the step where the operand is 0.
    pub fn unless(&mut self, condition: Operand, op: Op) {
        let (left, right) = match self.flat.type_of(condition) {
            Scalar::Integer(ty) => (condition, Operand::Integer(0, ty)),
            Scalar::Pointer => (condition, Operand::Absolute(0)),
            Scalar::Opaque => (
                Operand::Unknown(Scalar::Integer(Integer::BOOL)),
                Operand::Integer(0, Integer::BOOL),
            ),
        };
        self.only_if((left, Comparison::Equal, right), op);
    }

    pub fn allocate(&mut self, kind: Kind, size: Operand, result: Option<Register>) {
        let fixed = if let Operand::Integer(size, _) = size { size.try_into().ok() } else { None };
        let object = self.object(Object::new("", kind, self.position, fixed));
        self.emit(Op::Begin(object, fixed.is_none().then_some(size)));
        if let (Kind::Stack(_), Some(top)) = (kind, self.activations.last_mut()) {
            top.stack.push(object);
        }
        let address = Operand::Static(object, 0);
        result.into_iter().for_each(|result| self.assign(result, address));
    }

    fn call_builtin(
        &mut self,
        builtin: Builtin,
        function: FunctionRef,
        arguments: &[Operand],
        result: Option<Register>,
    ) {
        let is_integer = |size| matches!(self.flat.type_of(size), Scalar::Integer(_));
        match (builtin, arguments) {
            (Builtin::Nondet, []) => return self.input(function, result),
            (Builtin::Alloca, &[size]) if is_integer(size) => {
                return self.allocate(Kind::Stack(self.top().frame), size, result);
            }
            (Builtin::Assume, &[condition]) => self.unless(condition, Op::Halt),
            (Builtin::Assert, &[condition, ..]) => self.unless(condition, Op::Fail),
            (Builtin::Fail, _) => self.emit(Op::Fail),
            (Builtin::Exit, _) => self.emit(Op::Halt),
            (Builtin::Nothing, _) => {}
            _ => return self.call_undefined(function, arguments, result),
        }
        if let Some(result) = result {
            let ty = self.flat.registers[result.index()].ty;
            self.emit(Op::Set(result, Value::Copy(Operand::Unknown(ty))));
        }
    }
}
