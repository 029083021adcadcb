//! Random macros and conditions, which must give gcc's tokens, or an error where gcc has one.

use fastrand::Rng;

use super::{Project, expanded, gcc};
use crate::c::tests::seeds;
use crate::program::COptions;

const MACROS: [&str; 6] = ["A", "B", "AB", "f", "g", "fg"];

struct Generator {
    random: Rng,
    /// By macro: its named parameters, and whether it has `...`. `None` without parentheses.
    signatures: [Option<(usize, bool)>; MACROS.len()],
}

impl Generator {
    fn pick(&mut self, words: &[&str]) -> String {
        words[self.random.usize(..words.len())].to_owned()
    }

    fn space(&mut self) -> String {
        self.pick(&["", "", " ", "/**/"])
    }

    fn word(&mut self, parameters: &[&str]) -> String {
        match self.random.u8(..8) {
            0..4 if !parameters.is_empty() => self.pick(parameters),
            0..6 => self.pick(&MACROS),
            _ => self.pick(&["z", "1", "L"]),
        }
    }

    fn call(&mut self, parameters: &[&str], depth: u8) -> String {
        let callee = self.random.usize(..MACROS.len());
        let (named, variadic) = self.signatures[callee].unwrap_or((1, false));
        let count = named + if variadic { self.random.usize(..3) } else { 0 };
        let arguments = Vec::from_iter((0..count).map(|_| self.sequence(parameters, depth)));
        format!("{}{}({})", MACROS[callee], self.space(), arguments.join(","))
    }

    fn sequence(&mut self, parameters: &[&str], depth: u8) -> String {
        let mut text = self.space();
        for _ in 0..self.random.u8(..4) {
            let (inner, variadic) = (depth.saturating_sub(1), parameters.contains(&"__VA_ARGS__"));
            let item = match self.random.u8(..16) {
                0..4 if depth > 0 => self.call(parameters, inner),
                4 if depth > 0 => format!("({})", self.sequence(parameters, inner)),
                5 if !parameters.is_empty() => format!("#{}", self.pick(parameters)),
                6 if !parameters.is_empty() => {
                    format!("{} ## {}", self.word(parameters), self.word(parameters))
                }
                7 if variadic => self.pick(&["(z, ## __VA_ARGS__)", "__VA_OPT__(z A)"]),
                8 => self.pick(&["+", "-", "\"s\\n\"", "'\"'", "__COUNTER__", "()"]),
                _ => self.word(parameters),
            };
            let is_word = |next: char| next.is_alphanumeric() || next == '_';
            if text.ends_with(is_word) && item.starts_with(is_word) {
                text.push(' ');
            }
            text += &(item + &self.space());
        }
        text
    }

    fn definition(&mut self, number: usize) -> String {
        let Some((named, variadic)) = self.signatures[number] else {
            let ending = self.pick(&["", "", "", "", "", "", " A ## B", " f", " g(", " )", " ,"]);
            return format!("#define {} {}{ending}\n", MACROS[number], self.sequence(&[], 1));
        };
        let with = |last| [&["x", "y"][..named], if variadic { last } else { &[] }].concat();
        let (head, parameters) = (with(&["..."]).join(","), with(&["__VA_ARGS__"]));
        let mut body = self.sequence(&parameters, 2);
        if variadic && self.random.bool() {
            let (before, after) = (self.pick(&["", "#", "z ## "]), self.pick(&["", "", " ## z"]));
            let content = self.sequence(&parameters[..named], 1);
            let after = if before == "#" { "" } else { &after };
            body += &format!(" {before}__VA_OPT__({content}){after}");
        }
        format!("#define {}({head}) {body}\n", MACROS[number])
    }

    fn expression(&mut self, depth: u8) -> String {
        if depth == 0 || self.random.u8(..6) == 0 {
            let constants = "0 1 2 7 63 64 0u 1u 3L 0x7fffffffffffffff 0xffffffffffffffff 4294967295 \
                             'a' '\\377' U'a' z defined(A) defined(z)";
            return self.pick(&Vec::from_iter(constants.split(' ')));
        }
        let [a, b] = [(); 2].map(|()| self.expression(depth - 1));
        let binary = Vec::from_iter("+ - * / % << >> < > <= >= == != & ^ | && ||".split(' '));
        match self.random.u8(..8) {
            0 => format!("{} {a}", self.pick(&["-", "~", "!", "+"])),
            1 => format!("{a} ? {b} : {}", self.expression(depth - 1)),
            2..5 => format!("({a} {} {b})", self.pick(&binary)),
            _ => format!("{a} {} {b}", self.pick(&binary)),
        }
    }
}

fn program(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let signatures = std::array::from_fn(|number| {
        (number >= 3 || random.u8(..4) == 0).then(|| (random.usize(..3), random.u8(..3) == 0))
    });
    let mut generator = Generator { random, signatures };
    let mut text = "#define Q(...) #__VA_ARGS__\n#define S(...) Q(__VA_ARGS__)\n".to_owned();
    text.extend((0..MACROS.len()).map(|number| generator.definition(number)));
    for _ in 0..3 {
        let line = generator.call(&[], 2) + &generator.sequence(&[], 2);
        text += &format!("{line};\nS({line});\n");
    }
    let value = generator.expression(3);
    for test in ["", "< 0", "& 1", "> 63", "* 0 - 1 < 0"] {
        text += &format!("#if ({value}) {test}\nyes\n#else\nno\n#endif\n");
    }
    text
}

#[test]
#[ignore = "needs gcc"]
fn random_macros_expand_as_with_gcc() {
    let (project, mut valid) = (Project::new(&[]), 0);
    let seeds = seeds(400);
    for seed in seeds.clone() {
        let text = program(seed);
        match (expanded(&text, &COptions::default()), gcc::expanded(&project, &text, &[])) {
            (Err(_), Err(_)) => {}
            (Ok(ours), Ok(theirs)) if ours == theirs => valid += 1,
            (ours, theirs) => panic!("seed {seed}:\n{text}\nours: {ours:?}\ngcc:  {theirs:?}"),
        }
    }
    assert!(valid > seeds.count() / 3, "only {valid} programs are valid");
}
