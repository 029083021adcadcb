//! Verdicts on random finite-state programs, against a search of all their states.

#[path = "../common/mod.rs"]
mod common;
mod finite;
mod mutations;
mod recursive;

use std::time::Duration;

use fastrand::Rng;
use finite::{
    Term, asserting, ends_if, explore, holds, is_safe, random_rules, starts, text, truth,
};
use synth::{Options, Program, Technique, Verdict};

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

#[test]
fn invariants_and_assertions_agree_with_exhaustive_search() {
    let (mut random, mut tally) = (Rng::with_seed(14), [0; 3]);
    let options = Options::new().timeout(Duration::from_millis(500));
    for _ in 0..60 {
        let (rules, claim) = (random_rules(&mut random), Term::random(&mut random));
        let (graph, program) =
            (explore(&rules, starts().collect()), Program::read(text(&rules)).unwrap());
        let outcomes = [
            synth::verify(&asserting(&rules, claim), &options),
            synth::invariants(&program, &options),
        ];
        assert!(
            outcomes.iter().all(|outcome| outcome.stats().rejected_proofs == 0),
            "{}",
            text(&rules)
        );
        let safe = is_safe(&rules, claim);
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
    }
    assert!(tally.iter().all(|&count| count >= 10), "{tally:?}");
}

#[test]
fn preconditions_agree_with_exhaustive_search() {
    let mut random = Rng::with_seed(15);
    let programs = (0..2000).map(|_| random_rules(&mut random));
    let endless = programs.filter(|rules| truth(rules) == Verdict::No);
    // The limit grows with each program, so that a slow machine finds its share too.
    let found = endless.zip(1..).filter_map(|(rules, round)| {
        let options = Options::new().timeout(Duration::from_millis(100) * round);
        let program = Program::read(text(&rules)).unwrap();
        let outcome = synth::precondition(&program, &options);
        assert_eq!(outcome.stats().rejected_proofs, 0, "{}", text(&rules));
        Some((outcome.precondition(&program)?, rules))
    });
    let found: Vec<_> = found.take(8).collect();
    assert_eq!(found.len(), 8);
    for (condition, rules) in found {
        assert!(ends_if(&rules, &condition), "{}", text(&rules));
    }
}
