//! Integer expressions without side effects. Each can stand as an operand, without parentheses.

use super::generator::Generator;
use super::types::Type;

/// Operators nest no deeper than this.
const DEEPEST: usize = 3;

impl Generator {
    pub(super) fn is_deep(&self) -> bool {
        self.nesting >= DEEPEST
    }

    pub(super) fn integer(&mut self) -> String {
        let leaf = self.is_deep() || self.rng.usize(..DEEPEST + 2) <= self.nesting + 1;
        self.nesting += 1;
        let text = if leaf { self.leaf() } else { self.operation() };
        self.nesting -= 1;
        text
    }

    pub(super) fn integer_type(&mut self) -> String {
        self.integers[self.rng.usize(..self.integers.len())].name.clone()
    }

    fn leaf(&mut self) -> String {
        if !self.constant
            && !self.one_in(4)
            && let Some(place) = self.any_place(|place| place.ty.is_integer())
        {
            return place.text;
        }
        match self.rng.u8(..16) {
            0 => self
                .pick(&[
                    "'a'", "'\\n'", "'\\377'", "'\\x7f'", "'\\0'", "'\\''", "L'\\xff'", "u'z'",
                    "'ab'",
                ])
                .into(),
            1 => self
                .pick(&[
                    "INT_MAX",
                    "INT_MIN",
                    "UINT_MAX",
                    "LONG_MAX",
                    "CHAR_MIN",
                    "USHRT_MAX",
                    "SIZE_MAX",
                ])
                .into(),
            2 if !self.enumerators.is_empty() => self.pick(&self.enumerators.clone()),
            3 => self.measure(),
            4 => format!("SUFFIXED({}, {})", self.rng.u8(..), self.pick(&["u", "l", "ULL"])),
            _ => self.literal(),
        }
    }

    fn literal(&mut self) -> String {
        let number = self.number().max(-i64::MAX);
        let magnitude = number.unsigned_abs();
        let digits = match self.rng.u8(..8) {
            0 => format!("{magnitude:#x}"),
            1 => format!("0{magnitude:o}"),
            _ => magnitude.to_string(),
        };
        let suffix = if self.one_in(4) { self.pick(&["u", "L", "ul", "LL", "LLU"]) } else { "" };
        if number < 0 { format!("(-{digits}{suffix})") } else { format!("{digits}{suffix}") }
    }

    /// Something that the layout of types decides.
    fn measure(&mut self) -> String {
        let ty = self.any_type();
        let record = self.rng.choice(&self.records).cloned();
        match (self.rng.u8(..5), record) {
            (0, _) => format!("{}({})", self.pick(&["_Alignof", "__alignof__"]), ty.declaring("")),
            (1, _) => format!("sizeof({})", self.string(3)),
            (2, Some(record)) => match self.pick(&record.members) {
                (_, Type::BitField) => format!("sizeof({})", record.ty.declaring("")),
                (member, _) => format!("offsetof({}, {member})", record.ty.declaring("")),
            },
            _ => format!("sizeof({})", ty.declaring("")),
        }
    }

    /// A literal with this many characters, none of which is 0.
    pub(super) fn string(&mut self, length: usize) -> String {
        if length == 3 && self.one_in(4) {
            return "QUOTED(a,b)".into();
        }
        let characters =
            ["a", "b", "a", "Z", " ", "7", "\\n", "\\\\", "\\\"", "\\377", "\\001", "\\x80\" \""];
        format!("\"{}\"", (0..length).map(|_| self.pick(&characters)).collect::<String>())
    }

    /// At most 2^15 in magnitude, so that a product of two fits an `int`.
    pub(super) fn small(&mut self) -> String {
        match self.rng.u8(..6) {
            0 | 1 => self.rng.u8(1..10).to_string(),
            2 => format!("({} % {})", self.integer(), self.rng.u8(2..)),
            3 => format!("({} & {})", self.integer(), self.pick(&["1", "7", "0xff", "0x7ff0"])),
            _ => {
                format!("(({}){})", self.pick(&["short", "char", "unsigned char"]), self.integer())
            }
        }
    }

    /// Neither 0 nor -1.
    pub(super) fn divisor(&mut self) -> String {
        match self.rng.u8(..4) {
            _ if self.careless() => self.integer(),
            0 => format!("(({} & 15) + 1)", self.integer()),
            1 => format!("(({} | 2) & ~1)", self.integer()),
            _ => self.pick(&["2", "3", "7", "10", "(-2)", "(-5)", "4u", "256", "1000L"]).into(),
        }
    }

    /// Below `limit`, which is a power of two.
    pub(super) fn count(&mut self, limit: u8) -> String {
        if self.one_in(3) {
            format!("({} & {})", self.integer(), limit - 1)
        } else {
            self.rng.u8(..limit).to_string()
        }
    }

    pub(super) fn comparison(&mut self) -> String {
        format!("({} {} {})", self.integer(), self.relation(), self.integer())
    }

    fn relation(&mut self) -> &'static str {
        self.pick(&["<", "<=", "==", "!=", ">=", ">"])
    }

    fn operation(&mut self) -> String {
        match self.rng.u8(..26) {
            0..=5 => self.arithmetic(),
            6 | 7 => {
                format!("({} {} {})", self.integer(), self.pick(&["&", "|", "^"]), self.integer())
            }
            8 | 9 => format!("({} {} {})", self.integer(), self.pick(&["/", "%"]), self.divisor()),
            10 | 11 => self.shift(),
            12 | 13 => self.comparison(),
            14 => format!("({} {} {})", self.integer(), self.pick(&["&&", "||"]), self.integer()),
            15 | 16 => format!("(({}){})", self.integer_type(), self.integer()),
            17 => format!("({}{})", self.pick(&["~", "!", "+"]), self.integer()),
            18 if self.may_overflow() => format!("(-{})", self.integer()),
            18 => format!("(-{})", self.small()),
            19 => format!("({} ? {} : {})", self.integer(), self.integer(), self.integer()),
            20 => self.unparenthesized(),
            21 => format!("{}(+{})", self.pick(&["RANK", "sizeof"]), self.integer()),
            _ if self.constant => self.comparison(),
            22 => match self.rng.u8(..5) {
                0 => format!(
                    "GUARDED({}, {}, {})",
                    self.integer(),
                    self.pick(&["/", "%"]),
                    self.integer()
                ),
                1 => format!("({} ?: {})", self.integer(), self.integer()),
                2 => format!("({}){{ {} }}", self.integer_type(), self.integer()),
                _ => format!(
                    "{}({}, {})",
                    self.pick(&["LESSER", "GREATER"]),
                    self.integer(),
                    self.integer()
                ),
            },
            23 => self.call(|function| function.pure).map_or_else(|| self.leaf(), |(call, _)| call),
            _ if self.style.memory => self.inspection().unwrap_or_else(|| self.leaf()),
            _ => self.arithmetic(),
        }
    }

    fn arithmetic(&mut self) -> String {
        let operator = self.pick(&["+", "+", "-", "-", "*"]);
        if self.may_overflow() {
            return format!("({} {operator} {})", self.integer(), self.integer());
        }
        let (left, right) = match self.rng.u8(..8) {
            0 => ("(unsigned long long)", ""),
            1 => ("(int)", "(unsigned)"),
            2 => ("(long long)(int)", "(int)"),
            3 => ("(long)", "(unsigned long)"),
            _ => return format!("({} {operator} {})", self.small(), self.small()),
        };
        format!("({left}{} {operator} {right}{})", self.integer(), self.integer())
    }

    fn shift(&mut self) -> String {
        match self.rng.u8(..6) {
            0 => format!("((unsigned){} << {})", self.integer(), self.count(32)),
            1 => format!(
                "((unsigned long long){} {} {})",
                self.integer(),
                self.pick(&["<<", ">>"]),
                self.count(64)
            ),
            2 if self.may_overflow() => format!("({} << {})", self.integer(), self.count(32)),
            2 => format!("(({} & 0xff) << {})", self.integer(), self.count(16)),
            _ => format!("({} >> {})", self.integer(), self.count(32)),
        }
    }

    /// Leaves it to precedence how the operators group. No grouping overflows.
    fn unparenthesized(&mut self) -> String {
        let operators = [
            "+", "-", "&", "|", "^", "<", ">=", "==", "!=", "&&", "||", "* 3 +", "/ 2 -", "? 5 :",
            ">> 1 &",
        ];
        let mut text = self.small();
        for _ in 0..self.rng.u8(2..=3) {
            text += &format!(" {} {}", self.pick(&operators), self.small());
        }
        format!("({text})")
    }

    /// Looks at bytes, strings or pointers.
    fn inspection(&mut self) -> Option<String> {
        let length = self.rng.usize(..5);
        Some(match self.rng.u8(..6) {
            0 => format!("{}[{}]", self.string(length), self.index(length + 1)),
            1 => format!("strlen(&{}[{}])", self.string(length), self.index(length + 1)),
            2 | 3 => self.byte()?,
            4 => {
                let (array, _, count) = self.sequence()?;
                let operator = if self.rng.bool() { "-" } else { self.relation() };
                format!(
                    "(({array} + {}) {operator} &{array}[{}])",
                    self.index(count + 1),
                    self.index(count + 1)
                )
            }
            _ => {
                let place = self.any_place(|place| place.addressable)?;
                let other = if self.one_in(4) {
                    "NULL".into()
                } else {
                    self.address(&place.ty, 1, self.locals.len())
                };
                format!("(&{} {} {other})", place.text, self.pick(&["==", "!="]))
            }
        })
    }
}
