//! Random loops over a few bytes that may be each other, against runs that are followed until a
//! state comes back.

use std::collections::HashSet;

use fastrand::Rng;
use synth::Verdict;

use crate::scan;

/// The first two are locals. There are two structures for `s` and `t` to point to.
const PLACES: [&str; 9] = ["i", "n", "g", "s->a", "s->b", "t->a", "t->b", "*p", "s->next->a"];
const FIRST_SHARED: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    /// `i`, `n`, `g`, and then the members of the two structures.
    bytes: [u8; 7],
    s: usize,
    t: usize,
    p: usize,
    next: [usize; 2],
}

impl State {
    fn any(random: &mut Rng) -> State {
        let bytes = [(); 7].map(|()| [0, 1, 2, 3, 200, 254, 255][random.usize(..7)]);
        let [s, t, first, second] = [(); 4].map(|()| random.usize(..2));
        State { bytes, s, t, p: random.usize(FIRST_SHARED..7), next: [first, second] }
    }

    fn at(&mut self, place: usize) -> &mut u8 {
        let member = |structure: usize, offset: usize| 3 + 2 * structure + offset;
        &mut self.bytes[match place {
            0..3 => place,
            3 | 4 => member(self.s, place - 3),
            5 | 6 => member(self.t, place - 5),
            7 => self.p,
            _ => member(self.next[self.s], 0),
        }]
    }
}

enum Statement {
    Add(usize, i8),
    Copy(usize, usize),
    Clear(usize),
    Advance,
    Relink,
    IfLess(usize, usize, Box<Statement>),
    Twice(Box<Statement>),
    /// Of a function that has this for its body.
    Call(Box<Statement>),
}

impl Statement {
    /// A function cannot reach the locals of its caller, and has its own copy of `s`.
    fn any(random: &mut Rng, depth: u32, in_callee: bool) -> Statement {
        let first = if in_callee { FIRST_SHARED } else { 0 };
        let [a, b] = [(); 2].map(|()| random.usize(first..PLACES.len()));
        let kind = random.u32(..if depth == 0 { 6 } else { 10 });
        let mut inner = |in_callee| Box::new(Statement::any(random, depth - 1, in_callee));
        match kind {
            0 => Statement::Add(a, 1),
            1 => Statement::Add(a, -1),
            2 => Statement::Copy(a, b),
            4 if !in_callee => Statement::Advance,
            5 => Statement::Relink,
            6 => Statement::IfLess(a, b, inner(in_callee)),
            7 if !in_callee => Statement::Twice(inner(in_callee)),
            8 | 9 => Statement::Call(inner(true)),
            _ => Statement::Clear(a),
        }
    }

    fn text(&self, functions: &mut Vec<String>) -> String {
        match self {
            Statement::Add(to, step) => format!("{} += {step};", PLACES[*to]),
            Statement::Copy(to, from) => format!("{} = {};", PLACES[*to], PLACES[*from]),
            Statement::Clear(to) => format!("{} = 0;", PLACES[*to]),
            Statement::Advance => "s = s->next;".to_owned(),
            Statement::Relink => "t->next = s;".to_owned(),
            Statement::IfLess(a, b, then) => {
                format!("if ({} < {}) {{ {} }}", PLACES[*a], PLACES[*b], then.text(functions))
            }
            Statement::Twice(body) => {
                format!("for (int k = 0; k < 2; k++) {{ {} }}", body.text(functions))
            }
            Statement::Call(body) => {
                let (body, name) = (body.text(functions), format!("f{}", functions.len()));
                functions
                    .push(format!("static void {name}(pair *s, pair *t, byte *p) {{ {body} }}\n"));
                format!("{name}(s, t, p);")
            }
        }
    }

    fn run(&self, state: &mut State) {
        match self {
            Statement::Add(to, step) => *state.at(*to) = state.at(*to).wrapping_add_signed(*step),
            Statement::Copy(to, from) => *state.at(*to) = *state.at(*from),
            Statement::Clear(to) => *state.at(*to) = 0,
            Statement::Advance => state.s = state.next[state.s],
            Statement::Relink => state.next[state.t] = state.s,
            Statement::IfLess(a, b, then) if *state.at(*a) < *state.at(*b) => then.run(state),
            Statement::IfLess(..) => {}
            Statement::Twice(body) => (0..2).for_each(|_| body.run(state)),
            Statement::Call(body) => body.run(state),
        }
    }
}

#[test]
fn no_loop_with_a_run_that_repeats_is_said_to_end() {
    let (mut ending, mut endless) = (0, 0);
    for seed in 0..std::env::var("SYNTH_LOOPS").map_or(150, |count| count.parse().unwrap()) {
        let random = &mut Rng::with_seed(seed);
        let [counter, bound] = [(); 2].map(|()| random.usize(..PLACES.len()));
        let mut body: Vec<_> =
            (0..random.usize(1..3)).map(|_| Statement::any(random, 2, false)).collect();
        body.insert(random.usize(..=body.len()), Statement::Add(counter, 1));
        let mut functions = Vec::new();
        let statements: Vec<String> = body.iter().map(|own| own.text(&mut functions)).collect();
        // With no entry that leads to it, only the loop alone is judged.
        let text = format!(
            "typedef unsigned char byte; typedef struct pair {{ byte a, b; struct pair *next; }} pair;
             byte g; {} static void f(pair *s, pair *t, byte *p, byte i, byte n) {{
             while ({} < {}) {{ {} }} }}",
            functions.concat(),
            PLACES[counter],
            PLACES[bound],
            statements.join(" ")
        );
        let repeats = |mut state: State| {
            let mut seen = HashSet::new();
            while *state.at(counter) < *state.at(bound) {
                if !seen.insert(state) {
                    return true;
                }
                body.iter().for_each(|own| own.run(&mut state));
            }
            false
        };
        let hangs = (0..200).any(|_| repeats(State::any(random)));
        let ends = scan(&[("a.c", &text)])[0].1.verdict() == Verdict::Yes;
        assert!(!(ends && hangs), "seed {seed}: {text}");
        (ending, endless) = (ending + usize::from(ends), endless + usize::from(hangs));
    }
    assert!(ending >= 20 && endless >= 20, "{ending} end, and {endless} do not");
}
