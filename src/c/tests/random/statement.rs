//! Declarations and control flow.

use super::generator::{Generator, braced};
use super::types::Type;

/// Blocks nest no deeper than this, which keeps runs short.
const DEEPEST: usize = 3;

impl Generator {
    /// Up to this many, as the budget allows, but at least one.
    pub(super) fn statements(&mut self, most: usize) -> String {
        let mut lines = vec![self.statement()];
        while lines.len() < most && self.budget > 0 {
            lines.push(self.statement());
        }
        lines.join("\n")
    }

    pub(super) fn few_statements(&mut self) -> String {
        let most = self.rng.usize(1..=4);
        self.statements(most)
    }

    fn block(&mut self) -> String {
        braced(&self.scoped(Generator::few_statements))
    }

    /// Perhaps several that belong together.
    pub(super) fn statement(&mut self) -> String {
        self.budget = self.budget.saturating_sub(1);
        let nests = self.depth <= DEEPEST && self.budget > 0;
        let statement = match self.rng.u8(..34) {
            0..=4 => Some(self.local()),
            5 | 6 => Some(format!("observe({});", self.integer())),
            7 | 8 => Some(format!("observe({});", self.effect())),
            9..=11 => self.call_statement(),
            12 | 13 => self.jump(),
            14..=16 if nests => Some(self.selection()),
            17..=19 if nests => Some(self.repetition()),
            20 if nests => Some(self.switch()),
            21 if nests => Some(self.labeled()),
            22 | 23 | 28 if nests && self.style.memory => self.memory_block(),
            24..=27 if self.style.memory => self.memory_statement(),
            29 | 30 => Some(self.idiom()),
            _ => None,
        };
        statement.unwrap_or_else(|| format!("{};", self.update()))
    }

    pub(super) fn local(&mut self) -> String {
        let (name, ty, horizon) = (self.name("v"), self.any_type(), self.locals.len());
        let (prefix, value) = match self.rng.u8(..10) {
            0 => ("static ", self.constantly(|generator| generator.initializer(&ty, 0))),
            1 if ty.is_integer() => (self.pick(&["const ", "register "]), self.integer()),
            2 | 3 if ty.is_integer() => ("", self.effect()),
            4..=6 if ty.is_integer() => ("", self.input()),
            _ => ("", self.initializer(&ty, horizon)),
        };
        // A static pointer would outlive the locals that it may be given.
        let fixed = !prefix.is_empty() && (prefix != "static " || matches!(ty, Type::Pointer(..)));
        self.declare(&name, &ty, fixed);
        format!("{prefix}{} = {value};", ty.declaring(&name))
    }

    fn call_statement(&mut self) -> Option<String> {
        let (call, function) = self.call(|_| true)?;
        let Some(ty) = function.result else { return Some(format!("{call};")) };
        let name = self.name("v");
        self.declare(&name, &ty, false);
        Some(format!("{} = {call};", ty.declaring(&name)))
    }

    fn condition(&mut self) -> String {
        match self.rng.u8(..6) {
            0 => format!("({})", self.effect()),
            1 => format!("({} & 1)", self.integer()),
            2 => format!(
                "({} {} !{})",
                self.comparison(),
                self.pick(&["&&", "||"]),
                self.comparison()
            ),
            _ => self.comparison(),
        }
    }

    fn jump(&mut self) -> Option<String> {
        let exits = self.exits.clone();
        let mut jumps: Vec<_> = exits.labels.iter().map(|label| format!("goto {label}")).collect();
        jumps.extend(exits.breaks.then(|| "break".into()));
        jumps.extend(exits.continues.then(|| "continue".into()));
        jumps.extend(exits.returns.map(|result| self.returning(result.as_ref())));
        let jump = self.rng.choice(jumps)?;
        Some(format!("if {} {jump};", self.condition()))
    }

    pub(super) fn returning(&mut self, result: Option<&Type>) -> String {
        result.map_or("return".into(), |ty| format!("return {}", self.value(ty, 0)))
    }

    fn selection(&mut self) -> String {
        let first = format!("if {} {}", self.condition(), self.block());
        match self.rng.u8(..5) {
            0 | 1 => format!("{first} else {}", self.block()),
            2 if self.budget > 0 => format!("{first} else {}", self.selection()),
            _ => first,
        }
    }

    pub(super) fn loop_body(&mut self) -> String {
        (self.exits.breaks, self.exits.continues) = (true, true);
        self.few_statements()
    }

    fn repetition(&mut self) -> String {
        let counter = self.name("i");
        let ty = self.pick(&["int", "int", "unsigned", "short", "unsigned char", "long"]);
        let rounds = if self.rng.bool() {
            self.rng.u8(1..=4).to_string()
        } else {
            format!("({} & 3)", self.integer())
        };
        self.scoped(|generator| {
            generator.declare(&counter, &Type::named(ty), true);
            let form = generator.rng.u8(..8);
            if form == 0 {
                let (label, body) = (generator.name("again"), generator.block());
                return format!("{ty} {counter} = {rounds};\n{label}: {body}\nif ({counter}-- > 0) goto {label};");
            }
            let body = braced(&generator.loop_body());
            match form {
                1 => format!("{ty} {counter} = {rounds};\nwhile ({counter}--) {body}"),
                2 => format!("{ty} {counter} = {rounds};\ndo {body} while (++{counter} < 4);"),
                3 => format!("for ({ty} {counter} = {rounds} * 5; {counter}; {counter} &= {counter} - 1) {body}"),
                4 => format!("for ({ty} {counter} = {rounds} * 9; {counter} > 0; {counter} /= 3) {body}"),
                _ => format!("for ({ty} {counter} = {rounds}; {counter} < 5; {counter}++) {body}"),
            }
        })
    }

    fn switch(&mut self) -> String {
        let value = match self.rng.u8(..3) {
            0 => format!("{} % 5", self.integer()),
            1 => format!("{} & 7", self.integer()),
            _ => self.integer(),
        };
        let mut labels = [
            "case 0",
            "case 1",
            "case -1",
            "case 2 ... 4",
            "case 5: case 7",
            "case 'a'",
            "default",
        ];
        self.rng.shuffle(&mut labels);
        let mut cases = Vec::new();
        for label in &labels[..self.rng.usize(2..=4)] {
            let body = self.scoped(|generator| {
                generator.exits.breaks = true;
                generator.statements(2)
            });
            cases.push(format!(
                "{label}: {}{}",
                braced(&body),
                self.pick(&["", " break;", " break;"])
            ));
        }
        format!("switch ({value}) {}", braced(&cases.join("\n")))
    }

    /// A `goto` out of blocks, and perhaps into one.
    fn labeled(&mut self) -> String {
        let label = self.name("done");
        let body = self.scoped(|generator| {
            generator.exits.labels.push(label.clone());
            let first = generator.few_statements();
            braced(&format!(
                "{first}\nif {} goto {label};\n{}",
                generator.condition(),
                generator.statement()
            ))
        });
        if self.rng.bool() {
            return format!("{body}\n{label}: ;");
        }
        format!(
            "{body}\nif {} {}",
            self.comparison(),
            braced(&format!("{};\n{label}: {}", self.update(), self.block()))
        )
    }
}
