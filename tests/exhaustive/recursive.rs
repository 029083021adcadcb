//! Random programs with recursive procedures over few states, against a search of all their calls.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use fastrand::Rng;
use serde_json::Value;
use synth::{Certificate, Options, Outcome, Program, Verdict};

use crate::finite::{Node, Rule, Term, ends, starts};
use crate::mutations::damage;

/// The main part has the locations 0 to 2. A procedure has its entry and the next two.
const ENTRIES: [usize; 2] = [3, 6];

/// A call takes the rule's guard, passes its new `x`, and puts the callee's `y` into one variable.
#[derive(Clone)]
struct Recursive {
    rules: Vec<(Rule, Option<(usize, usize)>)>,
    assertion: (usize, Term),
}

impl Recursive {
    fn random(random: &mut Rng) -> Recursive {
        let mut shapes = vec![([0, 1], true), ([1, random.usize(1..3)], random.bool())];
        for entry in ENTRIES {
            let [middle, exit] = [entry + 1, entry + 2];
            shapes.extend([([entry, exit], false), ([entry, middle], true)]);
            shapes.push(([middle, if random.u8(..4) == 0 { entry } else { exit }], random.bool()));
        }
        let rule = |(ends, calls): ([usize; 2], bool)| {
            let mut rule = Rule::random(random);
            rule.ends = ends;
            rule.guard.truncate(1);
            rule.updates[0].1 &= !calls;
            (rule, calls.then(|| (ENTRIES[random.usize(..2)], random.usize(..2))))
        };
        let rules = shapes.into_iter().map(rule).collect();
        Recursive { rules, assertion: ([1, 1, 4][random.usize(..3)], Term::random(random)) }
    }

    fn text(&self) -> String {
        let mut text = "vars x, y\nstart l0\nproc l3(x) -> l5(y)\nproc l6(x) -> l8(y)\n".to_owned();
        for (rule, call) in &self.rules {
            text += &match call {
                None => rule.text(),
                Some((entry, receiver)) => {
                    let (receiver, argument) = (["x", "y"][*receiver], rule.updates[0].0.text());
                    format!("{} do {receiver} := l{entry}({argument})\n", rule.head())
                }
            };
        }
        text + &format!("assert l{}: {} < 3\n", self.assertion.0, self.assertion.1.text())
    }

    /// The states that can be reached, each with those that follow by a step, a call or a return.
    fn explore(&self) -> BTreeMap<Node, Vec<Node>> {
        // Each state with the one in which its procedure began.
        let mut reached: BTreeSet<(Node, Node)> = starts().map(|node| (node, node)).collect();
        loop {
            let (mut graph, mut more) = (BTreeMap::new(), reached.clone());
            for &(began, node @ (at, state)) in &reached {
                let next: &mut Vec<Node> = graph.entry(node).or_default();
                for (rule, call) in self.rules.iter().filter(|own| own.0.ends[0] == at) {
                    let mut after = rule.successors(state);
                    if let (Some((entry, receiver)), Some(&[argument, _])) = (*call, after.first())
                    {
                        let entered = (entry, [argument, state[1]]);
                        more.insert((entered, entered));
                        next.push(entered);
                        let exits =
                            reached.iter().filter(|own| own.0 == entered && own.1.0 == entry + 2);
                        let resumed = |own: &(Node, Node)| {
                            let mut state = state;
                            state[receiver] = own.1.1[1];
                            state
                        };
                        after = exits.map(resumed).collect();
                    }
                    next.extend(after.iter().map(|&state| (rule.ends[1], state)));
                    more.extend(after.iter().map(|&state| (began, (rule.ends[1], state))));
                }
            }
            if more == reached {
                return graph;
            }
            reached = more;
        }
    }

    /// Of termination, and of the assertion.
    fn truths(&self) -> [Verdict; 2] {
        let (graph, (at, claim)) = (self.explore(), self.assertion);
        let fails = graph.keys().any(|node| node.0 == at && claim.value(node.1) >= 3);
        [ends(graph), if fails { Verdict::Unsafe } else { Verdict::Safe }]
    }

    fn mutate(&mut self, random: &mut Rng) {
        let at = random.usize(..self.rules.len());
        let (rule, call) = &mut self.rules[at];
        match (random.u8(..4), call) {
            (0, Some((_, receiver))) => *receiver ^= 1,
            (1, _) => _ = rule.guard.pop(),
            _ => rule.updates[random.usize(..2)].0.0[random.usize(..3)] += random.i64(-1..=1),
        }
    }
}

fn outcomes(text: &str) -> [Outcome; 2] {
    let program = Program::read(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let options = Options::new().timeout(Duration::from_millis(1500));
    [synth::prove, synth::verify].map(|search| {
        let outcome = search(&program, &options);
        assert_eq!(outcome.stats().rejected_proofs, 0, "{text}");
        assert!(!outcome.explain(&program).contains("another program"), "{text}");
        outcome
    })
}

#[test]
fn verdicts_on_recursive_programs_agree_with_exhaustive_search() {
    let (mut random, mut tally) = (Rng::with_seed(21), BTreeMap::<String, u32>::new());
    for round in 0..60 {
        let recursive = Recursive::random(&mut random);
        let mut text = recursive.text();
        if round % 4 == 0 {
            text = Program::read(&text).unwrap().to_its();
        }
        for (outcome, truth) in outcomes(&text).iter().zip(recursive.truths()) {
            if outcome.verdict() != Verdict::Maybe {
                assert_eq!(outcome.verdict(), truth, "{text}");
                *tally.entry(truth.to_string()).or_default() += 1;
            }
        }
    }
    assert!(tally.len() == 4 && tally.values().all(|&count| count >= 5), "{tally:?}");
}

#[test]
fn summaries_and_returns_that_pass_the_checker_after_mutations_are_true() {
    let mut random = Rng::with_seed(22);
    // For each of the two rules: its certificates, and the false claims that were refused.
    let mut tally = [[0; 2]; 2];
    for _ in 0..400 {
        let original = Recursive::random(&mut random);
        for (question, outcome) in outcomes(&original.text()).iter().enumerate() {
            let Some(certificate) = outcome.certificate() else { continue };
            let json: Value = serde_json::from_str(&certificate.to_json()).unwrap();
            let first = &json["steps"][0]["by"];
            let rule = ["summarize", "return"].iter().position(|rule| first.get(rule).is_some());
            let Some(rule) = rule else { continue };
            tally[rule][0] += 1;
            for _ in 0..30 {
                let (mut changed, mut json) = (original.clone(), json.clone());
                (0..random.u8(1..4)).for_each(|_| changed.mutate(&mut random));
                for _ in 0..random.u8(..3) {
                    damage(&mut json["steps"][0]["by"], &Value::Null, &mut random);
                }
                let Ok(certificate) = Certificate::from_json(json.to_string()) else { continue };
                if changed.truths()[question] != outcome.verdict() {
                    let checked = certificate.check(&Program::read(changed.text()).unwrap());
                    assert!(checked.is_err(), "{}{json}", changed.text());
                    tally[rule][1] += 1;
                }
            }
        }
        if tally.iter().all(|counts| counts[0] >= 4 && counts[1] >= 10) {
            return;
        }
    }
    panic!("too few proofs have summaries or returns: {tally:?}");
}
