//! From code to transitions. A location is a place in the code, under the calls that led there.
//! What is on the machine's stack at a location is kept in extra variables.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::code::{Binary, Code, Instruction, Slot};
use crate::arith::{Poly, Rational, Var};
use crate::formats::infix::Value;
use crate::formats::{distinct_names, is_long, too_large};
use crate::program::{Builder, Comparison, Location, Rounding, Rule, System};
use crate::syntax::{Fault, suggestion};

/// Inlining can double a program with each function. It may add this many instructions, beyond a
/// multiple of the program's own.
const MAX_INLINED: usize = 3_000_000;
const BUILT_IN: [&str; 5] = ["__VERIFIER_nondet_int", "unknown", "assume", "assert", "while"];

/// A call in progress.
struct Call<'a> {
    function: &'a str,
    /// The caller's call, and where it goes on. `main` has none.
    caller: Option<(usize, usize)>,
}

/// A stretch of execution since a location.
#[derive(Clone)]
struct Path {
    source: Location,
    call: usize,
    position: usize,
    rule: Rule,
    values: BTreeMap<Var, Poly>,
    stack: Vec<Value>,
    lines: Vec<u32>,
}

struct Executor<'a> {
    code: &'a Code<'a>,
    /// The offset of each line break.
    breaks: Vec<usize>,
    builder: Builder,
    calls: Vec<Call<'a>>,
    call_numbers: FxHashMap<(usize, usize), usize>,
    locations: FxHashMap<(usize, usize), Location>,
    pending: Vec<Path>,
    deepest: usize,
    fuel: usize,
}

impl Path {
    fn new(source: Location, call: usize, position: usize, stack: Vec<Value>) -> Path {
        Path {
            source,
            call,
            position,
            rule: Rule::default(),
            values: BTreeMap::new(),
            stack,
            lines: Vec::new(),
        }
    }

    fn pop(&mut self) -> Value {
        self.stack.pop().expect("the code keeps its stack balanced")
    }

    fn pop_number(&mut self) -> Poly {
        self.pop().numeric(&mut self.rule)
    }

    /// The value on top, if it is a constant.
    fn known(&self) -> Option<&Rational> {
        if let Some(Value::Int(poly)) = self.stack.last() { poly.as_constant() } else { None }
    }

    fn store(&mut self, code: &Code, slot: Slot) {
        if code.variables[slot.0].boolean {
            self.negate();
            self.negate();
        }
        let value = self.pop_number();
        self.values.insert(Var::new(slot.0), value);
    }

    fn negate(&mut self) {
        let negated = match self.known().map(Rational::is_zero) {
            Some(zero) => Value::Int(i64::from(zero).into()),
            None => Value::Bool(!self.stack[self.stack.len() - 1].clone().truthy(&mut self.rule)),
        };
        self.pop();
        self.stack.push(negated);
    }

    /// Runs an instruction that only computes. `None` if it is another, or the result is too large.
    fn compute(&mut self, instruction: &Instruction) -> Option<()> {
        let result = match *instruction {
            Instruction::Push(ref constant) => Value::Int(constant.clone().into()),
            Instruction::Negate => Value::Int(-self.pop_number()),
            Instruction::Not => {
                self.negate();
                return Some(());
            }
            Instruction::Binary(operator) => {
                let (right, left) = (self.pop_number(), self.pop_number());
                match operator {
                    Binary::Add => Value::Int(&left + &right),
                    Binary::Subtract => Value::Int(&left - &right),
                    Binary::Multiply => Value::Int(left.checked_mul(&right)?),
                    Binary::Divide => {
                        Value::Int(self.rule.divide(&left, &right, Rounding::Truncating)?.0)
                    }
                    Binary::Remainder => {
                        Value::Int(self.rule.divide(&left, &right, Rounding::Truncating)?.1)
                    }
                    Binary::Compare(how) => match left.as_constant().zip(right.as_constant()) {
                        Some((a, b)) => Value::Int(i64::from(how.accepts(a.cmp(b))).into()),
                        None => Value::Bool(self.rule.compare(&left, how, &right)),
                    },
                }
            }
            _ => return None,
        };
        self.stack.push(result);
        Some(())
    }
}

/// The value of the code from `start` on, if it needs no variable.
pub(super) fn constant(code: &Code, start: usize) -> Option<Rational> {
    let mut path = Path::new(Location::START, 0, start, Vec::new());
    while let Some((instruction, _)) = code.instructions.get(path.position) {
        path.position += 1;
        match *instruction {
            Instruction::Join => {}
            Instruction::Jump(label, _) => path.position = code.labels[label.0].0,
            Instruction::Branch(truth, label)
                if path.pop_number().as_constant()?.is_zero() != truth =>
            {
                path.position = code.labels[label.0].0
            }
            Instruction::Branch(..) => {}
            _ => path.compute(instruction)?,
        }
    }
    path.known().cloned()
}

pub(super) fn system(code: &Code, text: &str) -> Result<System, Fault> {
    let main = code
        .functions
        .get("main")
        .ok_or_else(|| Fault::new(text.len(), "the program has no `main`"))?;
    let mut executor = Executor {
        code,
        breaks: text.match_indices('\n').map(|found| found.0).collect(),
        builder: Builder::new(),
        calls: vec![Call { function: "main", caller: None }],
        call_numbers: FxHashMap::default(),
        locations: FxHashMap::default(),
        pending: Vec::new(),
        deepest: 0,
        fuel: MAX_INLINED + 8 * code.instructions.len(),
    };
    let entry = executor.builder.new_location("main");
    // C starts a global without an initializer at 0, and verifiers' benchmarks at any value. YES is
    // to hold for both readings, and NO to rest on neither alone.
    for zeroed in [true, false]
        .into_iter()
        .filter(|&zeroed| zeroed || code.globals.iter().any(|global| global.1.is_none()))
    {
        let mut path = Path::new(entry, 0, main.start, Vec::new());
        for (slot, initializer) in &code.globals {
            let value = initializer.clone().or(zeroed.then_some(Rational::ZERO));
            path.stack.push(Value::Int(value.map_or_else(|| path.rule.unknown(), Poly::from)));
            path.store(code, *slot);
        }
        path.stack = (0..main.parameters).map(|_| Value::Int(path.rule.choice().into())).collect();
        executor.stop(path)?;
    }
    while let Some(path) = executor.pending.pop() {
        executor.run(path)?;
    }
    let names = code
        .variables
        .iter()
        .map(|variable| variable.name)
        .chain(std::iter::repeat_n("temporary", executor.deepest));
    let names = distinct_names(names.map(str::to_owned), &[]);
    executor
        .builder
        .name_variables_everywhere(&names.iter().map(String::as_str).collect::<Vec<_>>());
    Ok(System { declared: code.variables.len(), ..executor.builder.finish(entry, names.len()) })
}

impl<'a> Executor<'a> {
    fn line(&self, offset: usize) -> u32 {
        self.breaks.partition_point(|&at| at < offset) as u32 + 1
    }

    fn is_on(&self, line: u32, offset: usize) -> bool {
        let (index, is_before) =
            (line as usize - 1, |at: usize| self.breaks.get(at).is_some_and(|&end| end < offset));
        !is_before(index) && index.checked_sub(1).is_none_or(is_before)
    }

    fn add(&mut self, path: Path, target: Location) -> Result<(), Fault> {
        let (updates, offset) = (
            Vec::from_iter(path.values),
            self.code.instructions[path.position.saturating_sub(1)].1,
        );
        self.builder
            .add(path.rule, (path.source, target), &updates, &path.lines)
            .ok_or_else(|| too_large(offset))
    }

    /// Ends a path at the location for where it stands.
    fn stop(&mut self, mut path: Path) -> Result<(), Fault> {
        while let Instruction::Join = self.code.instructions[path.position].0 {
            path.position += 1;
        }
        let temporaries =
            (0..path.stack.len()).map(|depth| Var::new(self.code.variables.len() + depth));
        let (key, line) =
            ((path.call, path.position), self.line(self.code.instructions[path.position].1));
        let target = *self.locations.entry(key).or_insert_with(|| {
            let location = self.builder.new_location(&format!("line{line}"));
            self.pending.push(Path::new(
                location,
                key.0,
                key.1,
                temporaries.clone().map(|var| Value::Int(var.into())).collect(),
            ));
            location
        });
        self.deepest = self.deepest.max(path.stack.len());
        self.fuel = self.fuel.saturating_sub(path.stack.len());
        for (var, value) in temporaries.zip(std::mem::take(&mut path.stack)) {
            path.values.insert(var, value.numeric(&mut path.rule));
        }
        self.add(path, target)
    }

    /// Whether the value on top is a constant that the next instructions only test, as that of
    /// `a && b` often is. Then no location is needed to pass it on.
    fn is_decided(&self, path: &Path) -> bool {
        let mut ahead = self.code.instructions[path.position..].iter().map(|entry| &entry.0);
        path.known().is_some()
            && matches!(
                ahead.find(|next| !matches!(next, Instruction::Join | Instruction::Not)),
                Some(Instruction::Branch(..))
            )
    }

    fn run(&mut self, mut path: Path) -> Result<(), Fault> {
        loop {
            let (instruction, offset) = &self.code.instructions[path.position];
            let exhausted =
                || Fault::new(*offset, "with its calls inlined, the program is too large");
            self.fuel = self.fuel.checked_sub(1).ok_or_else(exhausted)?;
            path.position += 1;
            if matches!(
                instruction,
                Instruction::Store(_) | Instruction::Branch(..) | Instruction::Call(..)
            ) && !path.lines.last().is_some_and(|&line| self.is_on(line, *offset))
            {
                path.lines.push(self.line(*offset));
            }
            match *instruction {
                Instruction::Choose => path.stack.push(Value::Int(path.rule.choice().into())),
                Instruction::Load(Slot(index)) => path.stack.push(Value::Int(
                    path.values
                        .get(&Var::new(index))
                        .cloned()
                        .unwrap_or_else(|| Var::new(index).into()),
                )),
                Instruction::Store(slot) => {
                    path.store(self.code, slot);
                    if is_long(&path.values[&Var::new(slot.0)]) || path.rule.is_branching() {
                        return self.stop(path);
                    }
                }
                Instruction::Swap => {
                    let top = [path.pop(), path.pop()];
                    path.stack.extend(top);
                }
                Instruction::Pop => drop(path.pop()),
                Instruction::Join if self.is_decided(&path) => {}
                Instruction::Join => return self.stop(path),
                Instruction::Jump(label, visible) => {
                    let inside;
                    (path.position, inside) = self.code.labels[label.0];
                    self.skip_declarations(&mut path, visible, inside);
                }
                Instruction::Branch(truth, label) => {
                    let target = self.code.labels[label.0].0;
                    let Some(zero) = path.known().map(Rational::is_zero) else {
                        return self.fork(path, truth, target);
                    };
                    path.pop();
                    path.position = if zero != truth { target } else { path.position };
                }
                Instruction::Call(name, arguments)
                    if self.call(&mut path, name, arguments, *offset)? => {}
                Instruction::Call(..) => return Ok(()),
                Instruction::Return => match self.calls[path.call].caller {
                    Some(caller) => (path.call, path.position) = caller,
                    None => return Ok(()),
                },
                _ => path.compute(instruction).ok_or_else(|| too_large(*offset))?,
            }
        }
    }

    /// A jump into the scope of a variable finds any value there.
    fn skip_declarations(
        &self,
        path: &mut Path,
        mut visible: Option<Slot>,
        mut inside: Option<Slot>,
    ) {
        while let Some(slot) = inside.filter(|_| inside != visible) {
            match visible.filter(|_| visible > inside) {
                Some(left) => visible = self.code.variables[left.0].outer,
                None => {
                    path.stack.push(Value::Int(path.rule.choice().into()));
                    path.store(self.code, slot);
                    inside = self.code.variables[slot.0].outer;
                }
            }
        }
    }

    fn fork(&mut self, mut path: Path, truth: bool, target: usize) -> Result<(), Fault> {
        let test = path.pop().truthy(&mut path.rule);
        let mut taken = Path { position: target, ..path.clone() };
        taken.rule.require(if truth { test } else { !test });
        path.rule.require(if truth { !test } else { test });
        self.stop(path).and(self.stop(taken))
    }

    /// Returns whether the path goes on.
    fn call(
        &mut self,
        path: &mut Path,
        name: &'a str,
        arguments: usize,
        offset: usize,
    ) -> Result<bool, Fault> {
        if let Some(function) = self.code.functions.get(name).filter(|_| name != "reach_error") {
            let mut callers = std::iter::successors(Some(path.call), |&call| {
                self.calls[call].caller.map(|caller| caller.0)
            });
            if callers.any(|call| self.calls[call].function == name) {
                return Err(Fault::new(
                    offset,
                    format!("`{name}` calls itself, and recursion is not supported"),
                ));
            } else if function.parameters != arguments {
                return Err(Fault::new(
                    offset,
                    format!("`{name}` takes {} arguments, not {arguments}", function.parameters),
                ));
            }
            let caller = (path.call, std::mem::replace(&mut path.position, function.start));
            path.call = *self.call_numbers.entry(caller).or_insert_with(|| {
                self.calls.push(Call { function: name, caller: Some(caller) });
                self.calls.len() - 1
            });
            return Ok(true);
        }
        let result = match (name.trim_start_matches("__VERIFIER_"), arguments) {
            ("nondet_int" | "nondet_long" | "nondet" | "unknown", 0) => {
                Value::Int(path.rule.choice().into())
            }
            ("nondet_bool", 0) => {
                let any = Poly::from(path.rule.choice());
                Value::Bool(path.rule.compare(&any, Comparison::Greater, &Poly::ZERO))
            }
            (kind @ ("assume" | "assert"), 1) => {
                let test = path.pop().truthy(&mut path.rule);
                if kind == "assert" {
                    let (mut failing, failure) = (path.clone(), self.builder.failure());
                    failing.rule.require(!test);
                    self.add(failing, failure)?;
                }
                path.rule.require(test);
                path.stack.push(Value::Int(Poly::ZERO));
                return self.stop(path.clone()).map(|()| false);
            }
            ("error" | "reach_error", 0) => {
                let failure = self.builder.failure();
                return self.add(path.clone(), failure).map(|()| false);
            }
            ("abort", 0) | ("exit", 1) => return Ok(false),
            ("nondet_uint" | "nondet_unsigned" | "nondet_char" | "nondet_uchar", _) => {
                return Err(Fault::new(
                    offset,
                    format!("`{name}`: types that wrap around are not supported"),
                ));
            }
            _ => {
                let hint = suggestion(
                    name,
                    self.code
                        .functions
                        .keys()
                        .copied()
                        .chain(BUILT_IN)
                        .filter(|&known| known != name),
                );
                return Err(Fault::new(
                    offset,
                    format!("the file does not define `{name}` with {arguments} arguments{hint}"),
                ));
            }
        };
        path.stack.push(result);
        Ok(true)
    }
}
