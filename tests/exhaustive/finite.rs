//! Random programs with few states, and the truth about them.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use synth::{Program, Verdict};

use crate::common;

/// Every rule is guarded by this box, so a state outside it has no successor.
const BOX: std::ops::RangeInclusive<i64> = -3..=3;

/// `a * x + b * y + c`, then perhaps multiplied by `x`, halved, or taken modulo 3.
#[derive(Clone, Copy)]
pub struct Term(pub [i64; 3], u8);

impl Term {
    pub fn random(random: &mut Rng) -> Term {
        let mut coefficient = || [0, 0, 1, 1, -1, 2][random.usize(..6)];
        Term([coefficient(), coefficient(), random.i64(-2..=2)], random.u8(..14))
    }

    pub fn value(self, [x, y]: [i64; 2]) -> i64 {
        let sum = self.0[0] * x + self.0[1] * y + self.0[2];
        match self.1 {
            0 => sum * x,
            1 => sum.div_euclid(2),
            2 => sum.rem_euclid(3),
            _ => sum,
        }
    }

    pub fn text(self) -> String {
        let ([a, b, c], suffix) = (self.0, [" * x", " div 2", " mod 3"].get(usize::from(self.1)));
        format!("({a} * x + {b} * y + {c}){}", suffix.unwrap_or(&""))
    }
}

#[derive(Clone)]
pub struct Rule {
    pub ends: [usize; 2],
    pub guard: Vec<(Term, &'static str)>,
    /// With `true`, any value from the term's up to 2 above it.
    pub updates: [(Term, bool); 2],
}

impl Rule {
    pub fn random(random: &mut Rng) -> Rule {
        let atom = |random: &mut Rng| {
            (Term::random(random), [">", ">", "<=", "==", "!="][random.usize(..5)])
        };
        let update = |random: &mut Rng, own: [i64; 2]| match random.u8(..3) {
            0 => (Term::random(random), random.u8(..4) == 0),
            _ => (Term([own[0], own[1], random.i64(-1..=2)], 9), random.u8(..8) == 0),
        };
        Rule {
            ends: [random.usize(..3), random.usize(1..3)],
            guard: (0..random.usize(..3)).map(|_| atom(random)).collect(),
            updates: [update(random, [1, 0]), update(random, [0, 1])],
        }
    }

    /// The ends and the guard.
    pub fn head(&self) -> String {
        let guard: String =
            self.guard.iter().map(|(term, sign)| format!(" && {} {sign} 0", term.text())).collect();
        let [from, to] = self.ends;
        format!("l{from} -> l{to} when -3 <= x && x <= 3 && -3 <= y && y <= 3{guard}")
    }

    pub fn text(&self) -> String {
        let range = |name, (term, free): (Term, bool)| {
            format!("{name}' >= {0} && {name}' <= {0} + {1}", term.text(), 2 * u8::from(free))
        };
        let (x, y) = (range("x", self.updates[0]), range("y", self.updates[1]));
        format!("{} do x := *, y := * where {x} && {y}\n", self.head())
    }

    pub fn successors(&self, state: [i64; 2]) -> Vec<[i64; 2]> {
        let holds = |&(term, sign): &(Term, &str)| match sign {
            ">" => term.value(state) > 0,
            "<=" => term.value(state) <= 0,
            _ => (term.value(state) == 0) == (sign == "=="),
        };
        if !state.iter().all(|value| BOX.contains(value)) || !self.guard.iter().all(holds) {
            return Vec::new();
        }
        let [xs, ys] = self
            .updates
            .map(|(term, free)| term.value(state)..=term.value(state) + 2 * i64::from(free));
        xs.flat_map(|x| ys.clone().map(move |y| [x, y])).collect()
    }
}

pub fn random_rules(random: &mut Rng) -> Vec<Rule> {
    let mut rules: Vec<Rule> = (0..random.usize(2..6)).map(|_| Rule::random(random)).collect();
    rules[0].ends = [0, 1];
    rules[1].ends[0] = 1;
    rules
}

pub fn text(rules: &[Rule]) -> String {
    format!("vars x, y\nstart l0\n{}", rules.iter().map(Rule::text).collect::<String>())
}

pub type Node = (usize, [i64; 2]);

pub fn starts() -> impl Iterator<Item = Node> {
    BOX.flat_map(|x| BOX.map(move |y| (0, [x, y])))
}

/// The states that can be reached, each with its successors.
pub fn explore(rules: &[Rule], mut pending: Vec<Node>) -> BTreeMap<Node, Vec<Node>> {
    let mut graph = BTreeMap::new();
    while let Some(node) = pending.pop() {
        graph.entry(node).or_insert_with(|| {
            let leaving = rules.iter().filter(|rule| rule.ends[0] == node.0);
            let next: Vec<_> = leaving
                .flat_map(|rule| rule.successors(node.1).into_iter().map(|s| (rule.ends[1], s)))
                .collect();
            pending.extend(&next);
            next
        });
    }
    graph
}

pub fn truth(rules: &[Rule]) -> Verdict {
    ends(explore(rules, starts().collect()))
}

pub fn ends(mut graph: BTreeMap<Node, Vec<Node>>) -> Verdict {
    loop {
        let alive: BTreeSet<_> = graph.keys().copied().collect();
        graph.retain(|_, next| next.iter().any(|node| alive.contains(node)));
        if graph.len() == alive.len() {
            return if graph.is_empty() { Verdict::Yes } else { Verdict::No };
        }
    }
}

/// Changes one thing about the program.
pub fn mutate(rules: &mut Vec<Rule>, random: &mut Rng) {
    let at = random.usize(..rules.len());
    let (rule, side) = (&mut rules[at], random.usize(..2));
    match random.u8(..8) {
        0 => rules.push(Rule::random(random)),
        1 => rule.ends[1] = random.usize(1..3),
        2 => _ = rule.guard.pop(),
        3 => rule.updates[side].1 ^= true,
        4 | 5 if !rule.guard.is_empty() => {
            rule.guard[0].0.0[random.usize(..3)] += random.i64(-1..=1)
        }
        _ => rule.updates[side].0.0[random.usize(..3)] += random.i64(-1..=1),
    }
}

/// The program, asserting at `l1` that the term is below 4.
pub fn asserting(rules: &[Rule], claim: Term) -> Program {
    Program::read(format!("{}assert l1: {} < 4", text(rules), claim.text())).unwrap()
}

pub fn is_safe(rules: &[Rule], claim: Term) -> bool {
    let graph = explore(rules, starts().collect());
    graph.keys().all(|&(location, state)| location != 1 || claim.value(state) < 4)
}

/// Whether a printed condition holds in a state: only then can this loop be taken.
pub fn holds(condition: &str, [x, y]: [i64; 2]) -> bool {
    common::verdict(&format!(
        "vars x, y start l  l -> l when x == {x} && y == {y} && ({condition})"
    )) == Verdict::No
}

pub fn ends_if(rules: &[Rule], condition: &str) -> bool {
    let starts = starts().filter(|node| holds(condition, node.1));
    ends(explore(rules, starts.collect())) == Verdict::Yes
}
