//! Random records and constant expressions, as definitions of globals called `v0`, `v1` and so on.

use std::fmt::Write;

use fastrand::Rng;
use itertools::Itertools;

const PRELUDE: &str = "enum small { S = 1 }; enum negative { N = -1 }; enum big { B = 1ull << 40 };
enum __attribute__((packed)) tight { T = 200 };
typedef int loose __attribute__((aligned(2))); typedef short strict __attribute__((aligned(8)));
typedef int vector __attribute__((vector_size(8))); typedef unsigned half __attribute__((mode(HI)));
";

/// With the most bits that a bit-field may have in both data models.
const INTEGERS: [(&str, u32); 16] = [
    ("_Bool", 1),
    ("char", 8),
    ("unsigned char", 8),
    ("short", 16),
    ("unsigned short", 16),
    ("half", 16),
    ("int", 32),
    ("unsigned", 32),
    ("long", 32),
    ("unsigned long", 32),
    ("long long", 64),
    ("unsigned long long", 64),
    ("enum small", 32),
    ("enum negative", 32),
    ("enum big", 64),
    ("enum tight", 8),
];
const OTHERS: [&str; 11] = [
    "void *",
    "float",
    "double",
    "long double",
    "_Complex double",
    "_Complex char",
    "_Float128",
    "vector",
    "loose",
    "_Atomic long long",
    "__builtin_va_list",
];
const LEAVES: &str = r"0 1 2 7 31 255 65535 2147483647 2147483648 0x80000000 4294967295u 4294967296 037
    0b101 1l 3ul 5ll 9223372036854775807 0xffffffffffffffff 'a' '\377' 'ab' L'\xffffffff' u'\xffff' U'z'
    S N B T sizeof(long) (int)2.9 (long)-1e3 (0.1f<0.1) (int)(7/2.0*3) (_Bool)0.5";
const OPERATORS: [&str; 14] =
    ["+", "-", "*", "&", "|", "^", "<", "<=", ">", ">=", "==", "!=", "&&", "||"];

pub(super) struct Generator {
    random: Rng,
    pub text: String,
    globals: usize,
    records: Vec<String>,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        Generator {
            random: Rng::with_seed(seed),
            text: PRELUDE.into(),
            globals: 0,
            records: Vec::new(),
        }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn define(&mut self, ty: &str, initializer: &str) {
        writeln!(self.text, "{ty} v{} = {initializer};", self.globals).unwrap();
        self.globals += 1;
    }

    fn attributes(&mut self) -> String {
        match self.random.u32(..12) {
            0 => "__attribute__((packed))".into(),
            1 => format!("__attribute__((aligned({})))", 1 << self.random.u32(..6)),
            2 => format!("__attribute__((packed, aligned({})))", 1 << self.random.u32(..4)),
            _ => String::new(),
        }
    }

    /// Defines a record, and globals that show its size, its alignment and where its members lie.
    pub fn record(&mut self) {
        let name = format!("{} r{}", self.pick(&["struct", "struct", "union"]), self.records.len());
        let (mut members, mut facts, mut bit_fields) = (String::new(), Vec::new(), Vec::new());
        for member in (0..self.random.u32(..7)).map(|index| format!("m{index}")) {
            let (integer, most) = self.pick(&INTEGERS);
            let array = self.pick(&["", "", "", "[0]", "[3]"]);
            let declaration = match self.random.u32(..10) {
                0 => format!("{integer} : {}", self.random.u32(..=most)),
                1 => format!("{integer} : 0"),
                2..=4 => {
                    let (ty, most) = self.pick(&[
                        (integer, most),
                        (integer, most),
                        ("loose", 32),
                        ("strict", 16),
                    ]);
                    let width = self.random.u32(1..=most);
                    bit_fields.push(member.clone());
                    format!(
                        "{ty} {member} : {}",
                        self.pick(&[width, width, width.next_power_of_two()])
                    )
                }
                kind => {
                    facts.push(format!("__builtin_offsetof({name}, {member})"));
                    facts.push(format!("__alignof__((({name} *) 0)->{member})"));
                    match (kind, self.random.choice(&self.records)) {
                        (5, Some(record)) => format!("{record} {member}{array}"),
                        (6, _) => format!("{} {member}{array}", self.pick(&OTHERS)),
                        _ => format!("{integer} {member}{array}"),
                    }
                }
            };
            write!(members, "{declaration} {}; ", self.attributes()).unwrap();
        }
        let (pack, attributes) =
            (self.pick(&["", "", "", "", "", "1", "2", "4", "8"]), self.attributes());
        writeln!(self.text, "#pragma pack({pack})\n{name} {{ {members}}} {attributes};").unwrap();
        facts.extend(["sizeof", "_Alignof", "__alignof__"].map(|query| format!("{query}({name})")));
        self.define("typeof(int[])", &format!("{{{}}}", facts.join(", ")));
        for member in bit_fields {
            self.define(&name, &format!("{{.{member} = -1}}"));
        }
        self.records.push(name);
    }

    /// Defines a global that shows the value, the size and the sign of an expression.
    pub fn constant(&mut self) {
        let e = self.expression(3);
        self.define("typeof(long long[])", &format!("{{{e}, sizeof({e}), (typeof({e})) -1 < 0}}"));
    }

    fn expression(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return self.pick(&LEAVES.split_whitespace().collect_vec()).into();
        };
        let [a, b] = [(); 2].map(|()| self.expression(depth));
        match self.random.u32(..10) {
            0 | 1 => format!("({} {a})", self.pick(&["-", "-", "+", "~", "!"])),
            2 => format!("(({}) {a})", self.pick(&INTEGERS).0),
            3 => format!("({a} {} ({b} & 31))", self.pick(&["<<", ">>"])),
            4 => format!("({a} {} ({b} | 1))", self.pick(&["/", "%"])),
            5 => format!("({} ? {a} : {b})", self.expression(depth)),
            _ => format!("({a} {} {b})", self.pick(&OPERATORS)),
        }
    }
}
