//! Expressions with side effects, which only ever stand where C orders them.

use super::generator::{Exits, Function, Generator, braced};
use super::types::Type;

const INPUT_TYPES: [&str; 14] = [
    "int",
    "int",
    "int",
    "uint",
    "uint",
    "bool",
    "char",
    "uchar",
    "short",
    "ushort",
    "long",
    "ulong",
    "longlong",
    "ulonglong",
];

impl Generator {
    pub(super) fn input(&mut self) -> String {
        format!("__VERIFIER_nondet_{}()", self.pick(&INPUT_TYPES))
    }

    /// Of an integer type.
    pub(super) fn effect(&mut self) -> String {
        if self.is_deep() {
            return self.input();
        }
        self.nesting += 1;
        let text = match self.rng.u8(..12) {
            0 => format!("({}, {})", self.effect(), self.integer()),
            1 => format!("({} {} {})", self.comparison(), self.pick(&["&&", "||"]), self.effect()),
            2 => format!(
                "({} {} {})",
                self.effect(),
                self.pick(&["&&", "||", ",", "?:"]),
                self.effect()
            ),
            3 => format!("({} ? {} : {})", self.comparison(), self.effect(), self.effect()),
            4 if self.budget > 0 => self.statement_expression(),
            5 => self.input(),
            6 | 7 => self.integer_call().unwrap_or_else(|| self.input()),
            _ => format!("({})", self.update()),
        };
        self.nesting -= 1;
        text
    }

    fn statement_expression(&mut self) -> String {
        self.scoped(|generator| {
            generator.exits = Exits::default();
            format!(
                "({})",
                braced(&format!("{}\n+{};", generator.statement(), generator.integer()))
            )
        })
    }

    /// An assignment to an integer, or an increment.
    pub(super) fn update(&mut self) -> String {
        let target = match self.any_place(|place| place.writable && place.ty.is_integer()) {
            Some(place) => place.text,
            None => self.global(&Type::named("int")),
        };
        match self.rng.u8(..16) {
            0 => format!("{target}{}", self.pick(&["++", "--"])),
            1 => format!("{}{target}", self.pick(&["++", "--"])),
            2 | 3 if self.may_overflow() => {
                format!("{target} {}= {}", self.pick(&["+", "-", "*"]), self.integer())
            }
            2 => format!("{target} {}= {}", self.pick(&["+", "-"]), self.small()),
            3 => format!(
                "{target} {}= (unsigned long long){}",
                self.pick(&["+", "-", "*"]),
                self.integer()
            ),
            4 => format!("{target} {}= {}", self.pick(&["&", "|", "^"]), self.integer()),
            5 => format!("{target} {}= {}", self.pick(&["/", "%"]), self.divisor()),
            6 if self.may_overflow() => format!("{target} <<= {}", self.count(32)),
            6 => format!("{target} >>= {}", self.count(8)),
            7 => format!("{target} = {}", self.input()),
            _ => format!("{target} = {}", self.integer()),
        }
    }

    fn integer_call(&mut self) -> Option<String> {
        let (call, function) = self.call(|function| {
            matches!(function.result, Some(Type::Integer(_) | Type::Record(..)))
        })?;
        let Some(Type::Record(index, _)) = function.result else { return Some(call) };
        let (member, _) = self.records[index].members.iter().find(|(_, ty)| ty.is_integer())?;
        Some(format!("{call}.{member}"))
    }

    /// Of a function that is defined already, so that it does not recurse.
    pub(super) fn call(
        &mut self,
        wanted: impl Fn(&Function) -> bool,
    ) -> Option<(String, Function)> {
        let candidates: Vec<Function> =
            self.functions.iter().filter(|function| wanted(function)).cloned().collect();
        let function = self.rng.choice(&candidates)?.clone();
        let alike = |other: &&Function| {
            other.result == function.result && other.parameters == function.parameters
        };
        let other = self.pick(&candidates.iter().filter(alike).collect::<Vec<_>>());
        let (first, second) = (&function.name, &other.name);
        let callee = match self.rng.u8(..8) {
            _ if !self.style.memory => first.clone(),
            0 => format!("({} ? {first} : &{second})", self.integer()),
            1 => format!("(*((__typeof__(&{first})[]){{ {first}, {second} }})[{}])", self.index(2)),
            2 => {
                let pointer = self.global_name("callback");
                self.file += &format!(
                    "static {} = {first};\n",
                    function.declaring(&format!("(*{pointer})"), &[])
                );
                return Some((self.arguments(&pointer, &function), function));
            }
            _ => first.clone(),
        };
        Some((self.arguments(&callee, &function), function))
    }

    pub(super) fn arguments(&mut self, callee: &str, function: &Function) -> String {
        let arguments: Vec<_> =
            function.parameters.iter().map(|ty| self.value(ty, self.locals.len())).collect();
        format!("{callee}({})", arguments.join(", "))
    }
}
