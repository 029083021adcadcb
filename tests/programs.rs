//! The examples, and what each technique is there for.

mod common;

use std::path::Path;
use std::time::Duration;

use common::{PATIENCE, verdict, verdict_with};
use synth::{Cancel, Options, Program, Stop, Technique, Verdict};

fn example(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("programs").join(name))
        .unwrap()
}

fn examples() -> Vec<String> {
    let folder = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("programs")).unwrap();
    folder.map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap()).collect()
}

fn header<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    text.lines().find_map(|line| line.split_once(key)).map(|parts| parts.1.trim())
}

/// For searches that cannot succeed, so the outcome does not depend on the machine's speed.
fn briefly() -> Options {
    Options::new().timeout(Duration::from_millis(300))
}

fn patiently() -> Options {
    Options::new().timeout(PATIENCE)
}

#[test]
fn every_example_gets_the_verdict_that_it_states() {
    assert!(examples().len() >= 12);
    for (text, threads) in examples().iter().flat_map(|text| [(text, 1), (text, 2)]) {
        let expected = header(text, "Verdict:").unwrap();
        let options = if expected == "MAYBE" { briefly() } else { patiently() };
        assert_eq!(verdict_with(text, &options.threads(threads)).to_string(), expected, "{text}");
        if let Some(safety) = header(text, "Safety:") {
            assert_eq!(
                synth::verify(&Program::read(text).unwrap(), &patiently().threads(threads))
                    .verdict()
                    .to_string(),
                safety
            );
        }
    }
}

#[test]
fn each_technique_has_an_example_that_needs_it() {
    use Technique::*;
    // Where several can stand in for each other, the others are off throughout.
    for (name, technique, others) in [
        ("late_overflow.its", Acceleration, &[][..]),
        ("factorial_search.its", Closures, &[]),
        ("tortoise.its", PolynomialLoops, &[]),
        ("pentagon.its", PolynomialLoops, &[]),
        ("euclid.its", MaxSmt, &[CheapInvariants, Refinement, PolynomialLoops]),
        ("euclid.its", CheapInvariants, &[MaxSmt, Refinement, PolynomialLoops]),
        ("thrown_ball.its", Multiphase, &[MaxSmt, Refinement, PolynomialLoops]),
        ("towards_zero.its", Refinement, &[MaxSmt, Multiphase, PolynomialLoops]),
    ] {
        let restricted = |options| others.iter().copied().fold(options, Options::without);
        assert_ne!(
            verdict_with(&example(name), &restricted(patiently())),
            Verdict::Maybe,
            "{name}"
        );
        let without = restricted(briefly()).without(technique);
        assert_eq!(verdict_with(&example(name), &without), Verdict::Maybe, "{name}");
    }
}

#[test]
fn remainders_are_followed_exactly() {
    let looping =
        |rule: &str| verdict(&format!("vars x, y  start s  s -> l when x >= 0  l -> l {rule}"));
    assert_eq!(looping("when x mod 3 > 0 do x := x + 1"), Verdict::Yes);
    assert_eq!(looping("when x < 15 do x := (x + 1) mod 1000"), Verdict::Yes);
    assert_eq!(looping("when x < 5000 do x := (x + 1) mod 1000"), Verdict::No);
}

#[test]
fn refinement_keeps_to_bounds_when_relations_ask_for_too_many_copies() {
    let text = "vars key, fresh, a, b, c, d, e, f  start wait
        wait -> compare when key == 0 && fresh != 0 do key := fresh
        compare -> wait when key != a && key != b && key != c && key != d && key != e && key != f";
    let others = [Technique::MaxSmt, Technique::Multiphase, Technique::PolynomialLoops];
    let options = others.into_iter().fold(patiently(), Options::without);
    assert_eq!(verdict_with(text, &options), Verdict::Yes);
}

fn only_maxsmt(options: Options) -> Options {
    let others = [
        Technique::CheapInvariants,
        Technique::Multiphase,
        Technique::Refinement,
        Technique::PolynomialLoops,
    ];
    others.into_iter().fold(options, Options::without)
}

#[test]
fn maxsmt_alone_finds_invariants_conditions_and_phases() {
    let across_loops = "vars i, n, step, x  start a
        a -> b do step := 1, i := 0
        b -> b when i < n do i := i + 1, step := step + 2
        b -> c when i >= n
        c -> c when x > 0 do x := x - step";
    let never_entered = "vars i, n  start a
        a -> b when n >= 0 do i := 0
        b -> b when i < n do i := i + 1
        b -> c when i > n do i := *, n := *
        c -> c";
    let names = ["euclid.its", "growing_stride.its", "two_directions.its", "thrown_ball.its"];
    for text in names.map(example).iter().map(String::as_str).chain([across_loops, never_entered]) {
        let outcome = synth::prove(&Program::read(text).unwrap(), &only_maxsmt(patiently()));
        assert_eq!(outcome.verdict(), Verdict::Yes, "{text}");
        assert!(outcome.stats().maxsmt_calls > 0);
        let without = only_maxsmt(briefly()).without(Technique::MaxSmt);
        assert_eq!(verdict_with(text, &without), Verdict::Maybe, "{text}");
    }
}

#[test]
fn a_certificate_fails_at_a_step_for_a_program_that_differs() {
    for (name, old, new) in [
        ("euclid.its", "b > 0", "b >= 0"),
        ("countdown.its", "x - 1", "x + 1"),
        ("stale_flag.its", "flag := 1", "flag := 2"),
    ] {
        let text = example(name);
        let outcome = synth::prove(&Program::read(&text).unwrap(), &patiently());
        let other = Program::read(text.replace(old, new)).unwrap();
        let invalid = outcome.certificate().unwrap().check(&other).unwrap_err();
        assert!(invalid.to_string().starts_with("step "), "{invalid}");
    }
}

#[test]
fn one_thread_gives_the_same_proof_each_time() {
    for name in ["two_directions.its", "late_overflow.its"] {
        let program = Program::read(example(name)).unwrap();
        let [first, second] =
            [(); 2].map(|()| synth::prove(&program, &patiently()).certificate().unwrap().to_json());
        assert_eq!(first, second);
    }
}

#[test]
fn proofs_use_the_names_of_the_file_and_small_coefficients() {
    let program = Program::read(example("euclid.its")).unwrap();
    let text = synth::prove(&program, &patiently()).explain(&program);
    assert!(text.contains("Invariant at loop: a > 0 && b > 0"), "{text}");
    assert!(text.contains("Ranking function at loop: a + b\n"), "{text}");
}

#[test]
fn maybe_names_the_open_loop_and_the_reason() {
    let (program, cancel) = (Program::read(example("collatz.its")).unwrap(), Cancel::new());
    cancel.cancel();
    let outcome = synth::prove(&program, &Options::new().cancel(&cancel));
    assert_eq!(outcome.stop(), Some(Stop::Interrupted));
    assert!(outcome.explain(&program).contains("the loop at loop (lines 6, 7)"));
}

#[test]
fn integers_are_not_rationals_or_machine_words() {
    let looping = |rule: &str| verdict(&format!("vars x, y  start l  l -> l {rule}"));
    assert_eq!(looping("when x >= 0 do x := * where 3 * x' == x + 1"), Verdict::Yes);
    assert_eq!(looping("when 2 * x == 2 * y + 1"), Verdict::Yes);
    assert_eq!(looping("when x > 2^130 do x := x + (2^130 + 1) - 2^130 - 1"), Verdict::No);
    assert_eq!(looping("when x < 0 do x := x div 3"), Verdict::No);
    assert_eq!(looping("when x > 0 do x := x + y * y - 1"), Verdict::No);
    assert_eq!(looping("when x > 0 do x := x - y * y - 1"), Verdict::Yes);
}
