//! What property-directed reachability adds to `verify`, and what a MAYBE says of the assertions.

use std::time::Duration;

use fastrand::Rng;
use serde_json::Value;
use synth::{Certificate, Options, Outcome, Program, Stop, Technique, Verdict};

fn options() -> Options {
    Options::new().timeout(Duration::from_secs(120))
}

fn alone() -> Options {
    let others = [Technique::MaxSmt, Technique::CheapInvariants, Technique::Refinement];
    others.into_iter().fold(options(), Options::without)
}

fn verify(text: &str, options: &Options) -> (Program, Outcome) {
    let program = Program::read(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let outcome = synth::verify(&program, options);
    assert_eq!(outcome.stats().rejected_proofs, 0, "{text}");
    if let Some(certificate) = outcome.certificate() {
        let stored = Certificate::from_json(certificate.to_json()).unwrap();
        assert_eq!(stored.check(&program), Ok(outcome.verdict()), "{text}");
    }
    (program, outcome)
}

/// A row of choices that each add one of two numbers.
fn subset_sum(pairs: &[[i64; 2]], missed: i64) -> String {
    let choice = |(at, pair): (usize, &[i64; 2])| {
        pair.map(|added| format!("l{at} -> l{} do x := x + {added}\n", at + 1)).concat()
    };
    let rules: String = pairs.iter().enumerate().map(choice).collect();
    format!("vars x start a  a -> l0 do x := 0\n{rules}assert l{}: x != {missed}", pairs.len())
}

#[test]
fn a_linear_program_without_loops_is_decided() {
    let (mut random, mut safe) = (Rng::with_seed(1), 0);
    for round in 0..20 {
        let pairs: Vec<[i64; 2]> = (0..6).map(|_| [random.i64(0..20), random.i64(0..20)]).collect();
        let missed = pairs.iter().flatten().sum::<i64>() / 2 + random.i64(-15..15);
        let sum = |code: usize| (0..6).map(|at| pairs[at][code >> at & 1]).sum::<i64>();
        let is_safe = (0..64).all(|code| sum(code) != missed);
        let text = subset_sum(&pairs, missed);
        let verdict = verify(&text, &alone().threads(1 + round % 2)).1.verdict();
        assert_eq!(verdict, if is_safe { Verdict::Safe } else { Verdict::Unsafe }, "{text}");
        safe += usize::from(is_safe);
    }
    assert!((4..17).contains(&safe), "{safe}");
}

const PHASES: &str = "vars x, y  start a
    a -> l do x := 0, y := 50
    l -> l when x < 50 do x := x + 1
    l -> l when x >= 50 && x < 100 do x := x + 1, y := y + 1
    assert l: x < 100 || y == 100";

#[test]
fn a_disjunctive_invariant_is_found_and_shown() {
    let (program, outcome) = verify(PHASES, &alone());
    let text = outcome.explain(&program);
    assert!(text.contains("Invariant at l: ") && text.contains(" || "), "{text}");
    assert!(text.contains("Never taken: l -> failure (line 5)."), "{text}");
    let script = outcome.certificate().unwrap().obligations(&program).unwrap();
    let mut answers = Vec::new();
    synth::smtlib::Session::new(Default::default()).run(script, &mut answers).unwrap();
    let answers = String::from_utf8(answers).unwrap();
    assert!(
        answers.lines().count() > 3 && answers.lines().all(|line| line == "unsat"),
        "{answers}"
    );
    let without =
        verify(PHASES, &alone().without(Technique::Pdr).timeout(Duration::from_millis(200)));
    assert_eq!(without.1.verdict(), Verdict::Maybe);
}

fn doubling(claim: &str) -> String {
    format!(
        "vars n, r  start main
         main -> end when n >= 0 && n <= 5 do r := twice(n)
         assert end: {claim}
         proc twice(n) -> done(r)
         twice -> done when n <= 0 do r := 0
         twice -> back when n > 0 do r := twice(n - 1)
         back -> done do r := r + 2"
    )
}

#[test]
fn assertions_about_the_results_of_calls_are_decided() {
    for threads in [1, 2] {
        for (claim, expected) in [("r == 2 * n", Verdict::Safe), ("r != 8", Verdict::Unsafe)] {
            assert_eq!(verify(&doubling(claim), &options().threads(threads)).1.verdict(), expected);
        }
    }
}

#[test]
fn the_search_stops_when_only_an_approximation_reaches_the_failure() {
    let text = "vars x, y  start a  a -> l do x := 0, y := 0  l -> l do x := x + 1
        l -> m when x > 2 do y := x div 0
        assert m: y != 7
        assert l: x >= 0";
    for threads in [1, 2, 3] {
        let (program, outcome) = verify(text, &options().threads(threads));
        assert_eq!(outcome.stop(), Some(Stop::Exhausted));
        let assertions = outcome.assertions().unwrap();
        assert_eq!((&assertions.open[..], &assertions.proved[..]), (&[3][..], &[4][..]));
        let text = outcome.explain(&program);
        assert!(
            text.contains("Left open: the assertion at line 3.\nProved: the assertion at line 4.")
        );
    }
}

#[test]
fn an_assertion_that_hides_behind_an_open_one_is_not_proved() {
    let absorbed = "vars x  start a  a -> l do x := 1 div 0  l -> l do x := x + 1
        assert l: x > 5
        assert l: x > 0";
    let jump = "#include <setjmp.h>
        jmp_buf back; int main() { int x = 0;
        while (__VERIFIER_nondet_int()) x += 2;
        assert(x != 1); if (setjmp(back)) return 0;
        assert(x != 3); longjmp(back, 1); }";
    for text in [absorbed, jump] {
        let outcome = verify(text, &options()).1;
        let assertions = outcome.assertions().unwrap();
        assert!(assertions.proved.is_empty() && !assertions.open.is_empty(), "{assertions:?}");
    }
}

#[test]
fn an_assertion_keeps_its_line_after_code_from_another_file() {
    let text = "#line 50 \"spin.h\"
        int spin(int x) { while (__VERIFIER_nondet_int()) x = x * 0.5; return x; }
        #line 1 \"main.c\"
        int main() { int x = 0, y = 0; while (__VERIFIER_nondet_int()) x += 2;
        assert(x != 1); y = spin(x);
        assert(y >= 0); }";
    let outcome = verify(text, &options()).1;
    let assertions = outcome.assertions().unwrap();
    assert_eq!((&assertions.open[..], &assertions.proved[..]), (&[3][..], &[2][..]));
}

/// `p` holds of the sums of 4s and 6s.
fn sums(bad: i64) -> String {
    format!(
        "(set-logic HORN) (declare-fun p (Int) Bool) (assert (p 4)) (assert (p 6))
        (assert (forall ((x Int) (y Int)) (=> (and (p x) (p y)) (p (+ x y)))))
        (assert (forall ((x Int)) (=> (and (p x) (= x {bad})) false))) (check-sat)"
    )
}

/// The paths to all numbers and constraints below a part of a certificate.
fn leaves(value: &Value, path: String) -> Vec<String> {
    match value {
        Value::Array(all) => all
            .iter()
            .enumerate()
            .flat_map(|(at, own)| leaves(own, format!("{path}/{at}")))
            .collect(),
        Value::Object(all) => {
            all.iter().flat_map(|(key, own)| leaves(own, format!("{path}/{key}"))).collect()
        }
        _ => vec![path],
    }
}

#[test]
fn a_changed_model_or_derivation_proves_no_false_verdict() {
    for (own, opposite) in [(9, 14), (14, 9)] {
        let (program, outcome) = verify(&sums(own), &options());
        let file: Value = serde_json::from_str(&outcome.certificate().unwrap().to_json()).unwrap();
        let (opposite, mut rejected) = (Program::read(sums(opposite)).unwrap(), 0);
        let paths = leaves(&file["horn"]["by"], "/horn/by".to_owned());
        for path in &paths {
            let mut changed = file.clone();
            let leaf = changed.pointer_mut(path).unwrap();
            *leaf = match (leaf.as_u64(), leaf.as_str()) {
                (Some(number), _) => (number + 1).into(),
                (_, Some(text)) if text.ends_with(">= 0") => {
                    format!("7*v0 + {text}").replace("+ -", "- ").into()
                }
                (_, text) => format!("{}1", text.unwrap()).into(),
            };
            let Ok(changed) = Certificate::from_json(changed.to_string()) else { continue };
            assert!(changed.check(&opposite).is_err(), "{path}");
            rejected += usize::from(changed.check(&program).is_err());
        }
        assert!(outcome.certificate().unwrap().check(&opposite).is_err());
        assert!(2 * rejected > paths.len(), "{rejected} of {paths:?}");
    }
}
