//! What stands at file scope: types, globals and functions.

use super::generator::{Exits, Function, Generator, braced};
use super::types::{Integer, Record, Type};

/// A program has about one more of each for this many statements.
const STATEMENTS_PER_RECORD: usize = 20;
const STATEMENTS_PER_GLOBAL: usize = 10;
const STATEMENTS_PER_FUNCTION: usize = 16;
/// Calls multiply the length of a run, so there are no more functions than this.
const MOST_FUNCTIONS: usize = 6;

impl Generator {
    pub(super) fn program(&mut self) -> String {
        let size = self.style.statements;
        if self.rng.bool() {
            self.enumeration();
        }
        for _ in 0..if self.style.memory {
            self.rng.usize(..=1) + size / STATEMENTS_PER_RECORD
        } else {
            0
        } {
            self.record();
        }
        for _ in 0..=size / STATEMENTS_PER_GLOBAL {
            let ty = self.any_type();
            self.global(&ty);
        }
        let functions = (self.rng.usize(..=1) + size / STATEMENTS_PER_FUNCTION).min(MOST_FUNCTIONS);
        let share = size / (2 * functions + 2);
        for _ in 0..functions {
            self.function(share);
        }
        let body = self.scoped(|generator| {
            let start = generator.local();
            if generator.style.focused {
                let block = if generator.one_in(4) { None } else { generator.memory_block() };
                return format!(
                    "{start}\n{}\nreturn 0;",
                    block.unwrap_or_else(|| generator.idiom())
                );
            }
            generator.budget = (size - functions * share) * 3 / 4;
            format!(
                "{start}\n{}\n{}return 0;",
                generator.statements(usize::MAX),
                generator.observations(size / 4)
            )
        });
        format!("{}int main(void) {}\n", self.file, braced(&body))
    }

    fn observations(&mut self, count: usize) -> String {
        let places = (0..count).filter_map(|_| self.any_place(|place| place.ty.is_integer()));
        let lines: std::collections::BTreeSet<_> =
            places.map(|place| format!("observe({});\n", place.text)).collect();
        lines.into_iter().collect()
    }

    fn function(&mut self, statements: usize) {
        let name = self.global_name("f");
        let function = match self.functions.last().cloned() {
            Some(last) if self.one_in(3) => Function { name, ..last },
            _ => {
                let parameters = (0..self.rng.u8(..=3)).map(|_| self.passed_type()).collect();
                let result = (!self.one_in(5)).then(|| self.passed_type());
                let pure = result.as_ref().is_some_and(Type::is_integer) && self.one_in(3);
                Function { name, result, parameters, pure }
            }
        };
        let names: Vec<_> = function.parameters.iter().map(|_| self.name("a")).collect();
        let body = self.scoped(|generator| {
            for (name, ty) in names.iter().zip(&function.parameters) {
                generator.declare(name, ty, false);
            }
            let mut body = String::new();
            if !function.pure {
                generator.exits =
                    Exits { returns: Some(function.result.clone()), ..Exits::default() };
                generator.budget = statements;
                body = generator.statements(usize::MAX);
                if generator.one_in(6) {
                    let call = generator.arguments(&function.name, &function);
                    body += &format!("\nstatic int calls;\nif (calls < 2) calls++, {call};");
                }
                body += &format!("\n{}", generator.observations(1));
            }
            format!("{body}{};", generator.returning(function.result.as_ref()))
        });
        let storage = self.pick(&["", "static ", "static inline "]);
        self.file +=
            &format!("{storage}{} {}\n", function.declaring(&function.name, &names), braced(&body));
        self.functions.push(function);
    }

    fn enumeration(&mut self) {
        let mut items = Vec::new();
        for _ in 0..3 {
            let name = self.global_name("E");
            items.push(if self.rng.bool() {
                format!("{name} = {}", self.rng.i32(-20..300))
            } else {
                name.clone()
            });
            self.enumerators.push(name);
        }
        let name = format!("enum {}", self.global_name("e"));
        let attribute = self.pick(&["", "", " __attribute__((packed))"]);
        self.file += &format!("{name} {{ {} }}{attribute};\n", items.join(", "));
        self.integers.push(Integer::named(&name));
    }

    fn record(&mut self) {
        let union = self.one_in(4);
        let (mut members, mut lines) = (Vec::new(), Vec::new());
        for index in 0..self.rng.u8(2..=5) {
            let name = self.name("m");
            if index > 0 && self.one_in(3) || (!union && self.one_in(4)) {
                lines.push(self.bit_field(&name, !union));
                members.push((name, Type::BitField));
                continue;
            }
            let ty = if union { self.overlay(index == 0) } else { self.any_type() };
            let aligned =
                if !union && self.one_in(12) { " __attribute__((aligned(8)))" } else { "" };
            lines.push(format!("{}{aligned};", ty.declaring(&name)));
            members.push((name, ty));
        }
        let (keyword, tag) = (if union { "union" } else { "struct" }, self.global_name("r"));
        let (body, layout) = (braced(&lines.join("\n")), self.rng.u8(..10));
        let pack = self.pick(&[1, 2, 4]);
        self.file += &match layout {
            0 => format!("{keyword} __attribute__((packed)) {tag} {body};\n"),
            1 => {
                format!("#pragma pack(push, {pack})\n{keyword} {tag} {body};\n#pragma pack(pop)\n")
            }
            2..=4 => format!("typedef {keyword} {body} {tag};\n"),
            _ => format!("{keyword} {tag} {body};\n"),
        };
        let name = if (2..=4).contains(&layout) { tag } else { format!("{keyword} {tag}") };
        self.records.push(Record {
            ty: Type::Record(self.records.len(), name),
            union,
            packed: layout < 2,
            members,
        });
    }

    fn bit_field(&mut self, name: &str, padded: bool) -> String {
        let (ty, widest) = self.pick(&[
            ("int", 32),
            ("unsigned", 32),
            ("int", 8),
            ("unsigned", 8),
            ("_Bool", 1),
            ("signed char", 8),
            ("unsigned short", 16),
            ("long long", 64),
            ("unsigned long long", 64),
        ]);
        let padding = if padded && self.one_in(5) {
            self.pick(&[" int : 0;", " unsigned : 3;", " char : 0;"])
        } else {
            ""
        };
        format!("{ty} {name} : {};{padding}", self.rng.u8(1..=widest))
    }

    /// A member of a union of eight bytes.
    fn overlay(&mut self, whole: bool) -> Type {
        let (name, length) =
            self.pick(&[("unsigned long long", 1), ("int", 2), ("short", 4), ("unsigned char", 8)]);
        if length == 1 || (!whole && self.one_in(3)) {
            Type::named(name)
        } else {
            Type::Array(Box::new(Type::named(name)), length)
        }
    }

    /// An integer, a structure or a union.
    pub(super) fn element_type(&mut self) -> Type {
        match self.rng.choice(&self.records).map(|record| record.ty.clone()) {
            Some(record) if self.one_in(4) => record,
            _ => Type::named(&self.integer_type()),
        }
    }

    pub(super) fn any_type(&mut self) -> Type {
        match self.rng.u8(..12) {
            _ if !self.style.memory => self.element_type(),
            0 | 1 => Type::Array(Box::new(self.element_type()), self.rng.usize(1..=4)),
            2 => Type::Array(Box::new(self.any_type()), 2),
            3 => Type::Array(Box::new(Type::named("char")), self.rng.usize(2..=5)),
            _ => self.passed_type(),
        }
    }

    /// Any type but an array.
    fn passed_type(&mut self) -> Type {
        if !self.style.memory || !self.one_in(3) {
            return self.element_type();
        }
        // A pointer is of most use if there is something for it to point to.
        let known: Vec<Type> =
            self.globals.iter().chain(&self.locals).map(|variable| variable.ty.clone()).collect();
        match self.rng.choice(known) {
            Some(Type::Array(element, length)) if !self.one_in(4) => {
                Type::Pointer(element, self.rng.usize(1..=length))
            }
            Some(target) => Type::Pointer(Box::new(target), 1),
            None => Type::Pointer(Box::new(self.element_type()), 1),
        }
    }
}
