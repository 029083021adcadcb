//! Invariants, assertions, Horn clauses and preconditions on small programs.

use std::time::Duration;

use serde_json::{Value, json};
use synth::{Certificate, Notation, Options, Outcome, Program, Verdict};

fn options() -> Options {
    Options::new().timeout(Duration::from_secs(60))
}

fn example(name: &str) -> String {
    std::fs::read_to_string(format!("{}/programs/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The outcome, whose certificate has been stored, read back and checked.
fn checked(text: &str, search: fn(&Program, &Options) -> Outcome) -> (Program, Outcome) {
    let program = Program::read(text).unwrap();
    let outcome = search(&program, &options());
    let stored = Certificate::from_json(outcome.certificate().expect(text).to_json()).unwrap();
    assert_eq!(
        (stored.check(&program), outcome.stats().rejected_proofs),
        (Ok(outcome.verdict()), 0),
        "{text}"
    );
    (program, outcome)
}

fn at_loop_heads(text: &str, notation: Notation) -> String {
    let (program, outcome) = checked(text, synth::invariants);
    let heads =
        outcome.invariants(&program, notation).into_iter().filter(|invariant| invariant.loop_head);
    heads.map(|invariant| invariant.conditions.join(" && ")).collect::<Vec<_>>().join("; ")
}

#[test]
fn invariants_are_tight_and_none_is_implied() {
    let counting = |step: u8| format!("int main() {{ int y = 0; while (y <= 2) y = y + {step}; }}");
    assert_eq!(at_loop_heads(&counting(1), Notation::Native), "y >= 0 && y <= 3");
    assert_eq!(at_loop_heads(&counting(2), Notation::Native), "y >= 0 && y <= 4 && y mod 2 == 0");
    assert_eq!(at_loop_heads(&counting(2), Notation::Acsl), "y >= 0 && y <= 4 && (y) % 2 == 0");
    let sum = at_loop_heads(&example("sum_of_naturals.its"), Notation::Native);
    assert!(sum.contains("i + i^2 == 2*s") && sum.contains("n >= i"), "{sum}");
}

#[test]
fn assertions_are_decided() {
    let phases = "int main() { int x = 0, y = 50; while (x < 100) { x++; if (x > 50) y++; } assert(y == 100); }";
    let even = "int main() { int x = 0; while (unknown()) x += 6; assert(x != 15); }";
    for text in [
        phases,
        even,
        &example("sum_of_naturals.its"),
        &example("euclid.its"),
        &example("countdown.its"),
    ] {
        assert_eq!(checked(text, synth::verify).1.verdict(), Verdict::Safe, "{text}");
    }
    let (program, outcome) = checked(&example("off_by_one.c"), synth::verify);
    let run = outcome.explain(&program);
    assert!(
        outcome.verdict() == Verdict::Unsafe && run.lines().count() < 9 && run.contains("2000002"),
        "{run}"
    );
}

fn horn(step: u8) -> String {
    format!(
        "(set-logic HORN) (declare-fun inv (Int Bool) Bool) (assert (inv 0 true))
        (assert (forall ((x Int) (b Bool)) (=> (inv x b) (inv (+ x {step}) (not b)))))
        (assert (not (exists ((x Int) (b Bool)) (and (inv x b) (= x 7))))) (check-sat)"
    )
}

#[test]
fn a_horn_model_satisfies_the_clauses() {
    assert_eq!(checked(&horn(1), synth::verify).1.verdict(), Verdict::Unsafe);
    let (program, outcome) = checked(&horn(2), synth::verify);
    let model = outcome.horn_model(&program).unwrap();
    let violated = "(declare-const x Int) (declare-const b Bool)
        (assert (or (not (inv 0 true)) (and (inv x b) (or (= x 7) (not (inv (+ x 2) (not b))))))) (check-sat)";
    let mut answer = Vec::new();
    synth::smtlib::Session::new(Default::default())
        .run(format!("{}{violated}", &model[1..model.len() - 2]), &mut answer)
        .unwrap();
    assert_eq!(answer, b"unsat\n");
}

#[test]
fn a_precondition_is_as_weak_as_it_can_be() {
    let falling = "vars x, y start l  l -> l when x > 0 do x := x + y";
    for (text, expected) in
        [(&*example("countdown_past_zero.its"), "x >= 0"), (falling, "x <= 0 || y < 0")]
    {
        let (program, outcome) = checked(text, synth::precondition);
        assert_eq!(
            (outcome.verdict(), outcome.precondition(&program).as_deref()),
            (Verdict::Conditional, Some(expected))
        );
    }
}

fn accepts(rules: &str, file: Value) -> bool {
    let program = Program::read(format!("vars x start a  {rules}")).unwrap();
    Certificate::from_json(file.to_string()).unwrap().check(&program).is_ok()
}

#[test]
fn the_checker_holds_each_goal_to_its_own_conclusion() {
    let safe = json!({ "version": 1, "verdict": "SAFE", "goal": "safety", "steps": [{ "by": "separate" }, { "by": "prune" }] });
    assert!(
        accepts("a -> a  b -> b  assert b: x > 0", safe.clone())
            && !accepts("a -> b  assert b: x > 0", safe)
    );
    let unsafe_after = |x: &str, run: Value| json!({ "version": 1, "verdict": "UNSAFE", "goal": "safety", "steps": [], "witness": { "by": { "start": [x], "run": run, "hidden": [], "nodes": [] } } });
    assert!(accepts("a -> a  assert a: x > 0", unsafe_after("0", json!([[0, []], [2, []]]))));
    assert!(!accepts("a -> a  assert a: x > 0", unsafe_after("1", json!([[0, []], [2, []]]))));
    assert!(!accepts("a -> a  assert a: x > 0", unsafe_after("0", json!([[0, []], [1, []]]))));
    let only_if = |condition: &str| json!({ "version": 1, "verdict": "CONDITIONAL", "goal": { "termination_if": [[condition]] }, "steps": [{ "by": "separate" }, { "by": "prune" }] });
    assert!(accepts("a -> a", only_if("-1 >= 0")) && !accepts("a -> a", only_if("v0 >= 0")));
}

#[test]
fn congruences_need_every_remainder_refuted_and_quotients_of_their_own() {
    let even = "v0 - 2*v536870912 == 0";
    let invariants = |steps: Value| json!({ "version": 1, "verdict": "INVARIANTS", "goal": "invariants", "steps": steps });
    let claim = |facts: &[&str]| json!({ "by": { "invariants": [[2, facts]] }, "refutations": vec![json!([{ "sum": [[0, "1"], [1, "1"]] }]); 2] });
    assert!(accepts("a -> b do x := 4", invariants(json!([claim(&[even])]))));
    assert!(!accepts("a -> b do x := 5", invariants(json!([claim(&[even])]))));
    assert!(!accepts(
        "a -> b do x := 4",
        invariants(json!([claim(&[even, "v0 - 4*v536870912 == 0"])]))
    ));
    assert!(!accepts("a -> b do x := 4", invariants(json!([claim(&["v0 - 2*v536870912 >= 0"])]))));
    assert!(!accepts("a -> b do x := 4", invariants(json!([{ "by": "forget" }]))));
}

#[test]
fn a_power_in_acsl_repeats_the_whole_name() {
    let text = "int main() { int n = 5, len = 0, s = 0; while (__VERIFIER_nondet_int()) { s = s + 2 * len + 1; len = len + 1; } }";
    let invariant = at_loop_heads(text, Notation::Acsl);
    assert!(invariant.contains("len*len") && !invariant.contains("len*n"), "{invariant}");
}

#[test]
fn an_invariant_names_only_the_arguments_that_its_location_has() {
    let text = "(fun s Int) (fun f (-> Int Int Int)) (fun g (-> Int Int)) (entrypoint s)
        (rule s (f 0 5)) (rule (f a b) (g a)) (rule (g arg2) (g (- arg2 1)))";
    assert_eq!(at_loop_heads(text, Notation::Native), "arg2 <= 0");
}

#[test]
fn a_quoted_symbol_is_no_reserved_word() {
    let text = "(set-logic HORN) (declare-fun |!| (Bool) Bool) (assert (|!| false)) (check-sat)";
    assert_eq!(checked(text, synth::verify).1.verdict(), Verdict::Safe);
}
