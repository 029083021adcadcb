//! Verdicts on random finite-state programs, against a search of all their states.

mod common;

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use fastrand::Rng;
use synth::{Certificate, Options, Program, Technique, Verdict};

/// Every rule is guarded by this box, so a state outside it has no successor.
const BOX: std::ops::RangeInclusive<i64> = -3..=3;

/// `a * x + b * y + c`, then perhaps multiplied by `x`, halved, or taken modulo 3.
#[derive(Clone, Copy)]
struct Term([i64; 3], u8);

impl Term {
    fn random(random: &mut Rng) -> Term {
        let mut coefficient = || [0, 0, 1, 1, -1, 2][random.usize(..6)];
        Term([coefficient(), coefficient(), random.i64(-2..=2)], random.u8(..14))
    }

    fn value(self, [x, y]: [i64; 2]) -> i64 {
        let sum = self.0[0] * x + self.0[1] * y + self.0[2];
        match self.1 {
            0 => sum * x,
            1 => sum.div_euclid(2),
            2 => sum.rem_euclid(3),
            _ => sum,
        }
    }

    fn text(self) -> String {
        let ([a, b, c], suffix) = (self.0, [" * x", " div 2", " mod 3"].get(usize::from(self.1)));
        format!("({a} * x + {b} * y + {c}){}", suffix.unwrap_or(&""))
    }
}

#[derive(Clone)]
struct Rule {
    ends: [usize; 2],
    guard: Vec<(Term, &'static str)>,
    /// With `true`, any value from the term's up to 2 above it.
    updates: [(Term, bool); 2],
}

impl Rule {
    fn random(random: &mut Rng) -> Rule {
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

    fn text(&self) -> String {
        let guard: String =
            self.guard.iter().map(|(term, sign)| format!(" && {} {sign} 0", term.text())).collect();
        let range = |name, (term, free): (Term, bool)| {
            format!("{name}' >= {0} && {name}' <= {0} + {1}", term.text(), 2 * u8::from(free))
        };
        let ([from, to], x, y) =
            (self.ends, range("x", self.updates[0]), range("y", self.updates[1]));
        format!(
            "l{from} -> l{to} when -3 <= x && x <= 3 && -3 <= y && y <= 3{guard} do x := *, y := * where {x} && {y}\n"
        )
    }

    fn successors(&self, state: [i64; 2]) -> Vec<[i64; 2]> {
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

fn random_rules(random: &mut Rng) -> Vec<Rule> {
    let mut rules: Vec<Rule> = (0..random.usize(2..6)).map(|_| Rule::random(random)).collect();
    rules[0].ends = [0, 1];
    rules[1].ends[0] = 1;
    rules
}

fn text(rules: &[Rule]) -> String {
    format!("vars x, y\nstart l0\n{}", rules.iter().map(Rule::text).collect::<String>())
}

type Node = (usize, [i64; 2]);

fn starts() -> impl Iterator<Item = Node> {
    BOX.flat_map(|x| BOX.map(move |y| (0, [x, y])))
}

/// The states that can be reached, each with its successors.
fn explore(rules: &[Rule], mut pending: Vec<Node>) -> BTreeMap<Node, Vec<Node>> {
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

fn truth(rules: &[Rule]) -> Verdict {
    ends(explore(rules, starts().collect()))
}

fn ends(mut graph: BTreeMap<Node, Vec<Node>>) -> Verdict {
    loop {
        let alive: BTreeSet<_> = graph.keys().copied().collect();
        graph.retain(|_, next| next.iter().any(|node| alive.contains(node)));
        if graph.len() == alive.len() {
            return if graph.is_empty() { Verdict::Yes } else { Verdict::No };
        }
    }
}

#[test]
fn verdicts_agree_with_exhaustive_search() {
    let (mut random, mut answered) = (Rng::with_seed(11), [0; 2]);
    for round in 0..300 {
        let rules = random_rules(&mut random);
        let options = Options::new().timeout(Duration::from_millis(500));
        let options =
            if round % 2 == 0 { options } else { options.without(Technique::CheapInvariants) };
        let verdict = common::verdict_with(&text(&rules), &options);
        if verdict != Verdict::Maybe {
            assert_eq!(verdict, truth(&rules), "{}", text(&rules));
            answered[usize::from(verdict == Verdict::Yes)] += 1;
        }
    }
    assert!(answered.iter().all(|&count| count >= 30), "{answered:?}");
}

/// Changes one digit of a certificate.
fn mutated(json: &str, random: &mut Rng) -> Option<Certificate> {
    let digits: Vec<usize> =
        json.match_indices(|c: char| c.is_ascii_digit()).map(|found| found.0).collect();
    let at = random.choice(digits)?;
    Certificate::from_json(format!("{}{}{}", &json[..at], random.u8(..4), &json[at + 1..])).ok()
}

#[test]
fn whatever_the_checker_accepts_after_mutations_is_true() {
    let (mut random, mut tally) = (Rng::with_seed(12), [0; 2]);
    for _ in 0..80 {
        let rules = random_rules(&mut random);
        let outcome = synth::prove(
            &Program::read(text(&rules)).unwrap(),
            &Options::new().timeout(Duration::from_millis(500)),
        );
        let Some(certificate) = outcome.certificate() else { continue };
        for _ in 0..20 {
            let mut changed = rules.clone();
            let rule = &mut changed[random.usize(..rules.len())];
            let term = if let Some(atom) = rule.guard.first_mut().filter(|_| random.bool()) {
                &mut atom.0
            } else {
                &mut rule.updates[random.usize(..2)].0
            };
            term.0[random.usize(..3)] += random.i64(-1..=1);
            let other = mutated(&certificate.to_json(), &mut random).filter(|_| random.bool());
            let checked = other
                .as_ref()
                .unwrap_or(certificate)
                .check(&Program::read(text(&changed)).unwrap());
            tally[usize::from(checked.is_ok())] += 1;
            assert!(checked.is_err() || checked == Ok(truth(&changed)), "{}", text(&changed));
        }
    }
    assert!(tally.iter().all(|&count| count >= 50), "{tally:?}");
}

/// Whether a printed condition holds in a state: only then can this loop be taken.
fn holds(condition: &str, [x, y]: [i64; 2]) -> bool {
    common::verdict(&format!(
        "vars x, y start l  l -> l when x == {x} && y == {y} && ({condition})"
    )) == Verdict::No
}

#[test]
fn invariants_assertions_and_preconditions_agree_with_exhaustive_search() {
    let (mut random, mut tally) = (Rng::with_seed(14), [0; 4]);
    let options = Options::new().timeout(Duration::from_millis(500));
    for _ in 0..60 {
        let (rules, claim) = (random_rules(&mut random), Term::random(&mut random));
        let (graph, program) =
            (explore(&rules, starts().collect()), Program::read(text(&rules)).unwrap());
        let asserting =
            Program::read(format!("{}assert l1: {} < 4", text(&rules), claim.text())).unwrap();
        let outcomes = [
            synth::verify(&asserting, &options),
            synth::invariants(&program, &options),
            synth::precondition(&program, &options),
        ];
        assert!(
            outcomes.iter().all(|outcome| outcome.stats().rejected_proofs == 0),
            "{}",
            text(&rules)
        );
        let safe = graph.keys().all(|&(location, state)| location != 1 || claim.value(state) < 4);
        if outcomes[0].verdict() != Verdict::Maybe {
            assert_eq!(outcomes[0].verdict() == Verdict::Safe, safe, "{}", text(&rules));
            tally[usize::from(safe)] += 1;
        }
        for invariant in outcomes[1]
            .invariants(&program, synth::Notation::Native)
            .iter()
            .filter(|invariant| !invariant.conditions.is_empty())
        {
            let mut reached =
                graph.keys().filter(|node| format!("l{}", node.0) == invariant.location);
            assert!(
                reached.all(|node| holds(&invariant.conditions.join(" && "), node.1)),
                "{invariant:?}\n{}",
                text(&rules)
            );
            tally[2] += 1;
        }
        if let Some(condition) =
            outcomes[2].precondition(&program).filter(|condition| condition != "true")
        {
            assert_eq!(
                ends(explore(&rules, starts().filter(|node| holds(&condition, node.1)).collect())),
                Verdict::Yes,
                "{}",
                text(&rules)
            );
            tally[3] += 1;
        }
    }
    assert!(tally.iter().all(|&count| count >= 3), "{tally:?}");
}
