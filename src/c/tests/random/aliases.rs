//! A few names for the elements of two arrays, written and read in turn while their meanings change.

use super::generator::{Generator, braced};

impl Generator {
    /// The content of a block. `i`, `j` and the elements of `at` are indices, and `p` and `*h` point to
    /// an element that is not the last.
    pub(super) fn aliases(&mut self) -> String {
        let (ty, length) = (
            self.pick(&["int", "int", "unsigned", "char", "short", "long"]),
            self.pick(&[3, 6, 20]),
        );
        let mut lines = vec![match self.one_in(3) {
            true => self.static_aliases(ty, length),
            false => self.local_aliases(ty, length),
        }];
        for _ in 0..self.rng.u8(2..=4) {
            let steps =
                (0..self.rng.u8(2..=4)).map(|_| self.alias_step(ty)).collect::<Vec<_>>().join("\n");
            lines.push(match self.rng.u8(..6) {
                0 => format!("for (int round = 0; round < 3; round++) {}", braced(&steps)),
                1 => format!(
                    "for (int round = 0; round < 3 && {} < 5; round++) {}",
                    self.alias(),
                    braced(&steps)
                ),
                2 => format!("if ({} > {}) {}", self.alias(), self.alias(), braced(&steps)),
                _ => steps,
            });
        }
        lines.join("\n")
    }

    fn local_aliases(&mut self, ty: &str, length: usize) -> String {
        let b = match self.rng.u8(..3) {
            0 => format!(
                "{ty} *b = calloc({length} + {}, sizeof *b);\nif (!b) abort();",
                self.count(2)
            ),
            1 => format!("static {ty} b[{length}];"),
            _ => format!("{ty} *b = a;"),
        };
        let (third, i, j, p) =
            (self.integer(), self.position(), self.position(), self.element_address());
        format!(
            "{ty} a[{length}] = {{ 1, 2, {third} }};\n{b}\nint i = {i}, j = {j}, at[{length}] = {{ 1 }};\n\
             {ty} *p = {p}, *cells[{length}] = {{ a, b, b + 1 }}, **h = cells + i;"
        )
    }

    /// A run that starts midway knows nothing of these.
    fn static_aliases(&mut self, ty: &str, length: usize) -> String {
        let (b, p) = (self.pick(&["a", "other"]), self.pick(&["a", "a + 1", "other"]));
        format!(
            "static {ty} a[{length}] = {{ 1, 2 }}, other[{length}], *b = {b};\n\
             static int i = {}, j = 1, at[{length}] = {{ 1 }};\n\
             static {ty} *p = {p}, *cells[{length}] = {{ a, other }}, **h = cells;",
            self.rng.u8(..2)
        )
    }

    /// 0 or 1, so that two are often the same.
    fn position(&mut self) -> String {
        if self.rng.bool() { format!("{} & 1", self.input()) } else { self.rng.u8(..2).to_string() }
    }

    fn element_address(&mut self) -> &'static str {
        self.pick(&["a", "b", "a + i", "b + j", "&a[j]", "i ? a : b"])
    }

    fn alias(&mut self) -> &'static str {
        self.pick(&[
            "a[i]", "a[i]", "a[j]", "b[i]", "b[j]", "*p", "*p", "p[1]", "a[1]", "a[i + 1]",
            "a[at[i]]", "**h",
        ])
    }

    fn alias_step(&mut self, ty: &str) -> String {
        match self.rng.u8(..28) {
            0 => format!(
                "{} = {};",
                self.pick(&["i", "j", "at[i]", "at[j]", "at[at[i]]"]),
                self.position()
            ),
            1 => self
                .pick(&[
                    "i = 1 - i;",
                    "j = i;",
                    "i = at[i];",
                    "j = at[j];",
                    "h = cells + j;",
                    "p = *h;",
                ])
                .into(),
            2 | 3 => format!(
                "{} = {};",
                self.pick(&["p", "p", "*h", "cells[j]"]),
                self.element_address()
            ),
            4 => format!(
                "((char *)&{})[{} % sizeof({ty})] = {};",
                self.alias(),
                self.rng.u8(..4),
                self.rng.u8(..3)
            ),
            5 => format!("memset(&{}, {}, sizeof({ty}));", self.alias(), self.rng.u8(..2)),
            6 => format!(
                "memmove(p, {}, {} * sizeof({ty}));",
                self.element_address(),
                self.rng.u8(1..=2)
            ),
            7 => format!("{} ^= 1;", self.alias()),
            8 | 9 => format!("{} = {} / 2 + 1;", self.alias(), self.alias()),
            10..=13 => format!("{} = {};", self.alias(), self.rng.i8(-3..10)),
            14 => format!("poke(&{}, {});", self.alias(), self.rng.u8(..9)),
            15 => format!("keep(&{});\n{}\npoke_kept(7);", self.alias(), self.alias_step(ty)),
            16 => format!("{} = same({});", self.pick(&["p", "*h"]), self.element_address()),
            17 => format!("put({}, {});", self.pick(&["&p", "h"]), self.element_address()),
            18..=23 => {
                let (alias, value) = (self.alias(), self.rng.u8(10..20));
                format!("{alias} = {value};\n{}\nobserve({alias});", self.alias_step(ty))
            }
            _ => format!("observe({});", self.alias()),
        }
    }
}
