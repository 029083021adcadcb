//! Accepted and rejected cases for each rule of the checker, written as certificates are stored.
//!
//! Location 0 and transition 0 are the implicit start; the file's own are numbered from 1.

use serde_json::{Value, json};
use synth::{Certificate, Program, Verdict};

fn check(rules: &str, steps: &[Value], witness: Option<Value>) -> Result<Verdict, String> {
    let wrap =
        |step: &Value| if step.get("by").is_some() { step.clone() } else { json!({ "by": step }) };
    let mut file = json!({ "version": 1, "verdict": "YES", "steps": steps.iter().map(wrap).collect::<Vec<_>>() });
    if let Some(witness) = witness {
        (file["verdict"], file["witness"]) = (json!("NO"), wrap(&witness));
    }
    let program = Program::read(format!("vars x, y  start a  {rules}")).unwrap();
    Certificate::from_json(file.to_string())
        .unwrap()
        .check(&program)
        .map_err(|invalid| invalid.to_string())
}

#[track_caller]
fn proves(rules: &str, steps: &[Value]) {
    assert_eq!(check(rules, steps, None), Ok(Verdict::Yes));
}

/// Every step is accepted, and marks are left.
#[track_caller]
fn stays_open(rules: &str, steps: &[Value]) {
    let reason = check(rules, steps, None).unwrap_err();
    assert!(reason.contains("(conclusion)"), "{reason}");
}

#[track_caller]
fn last_step_fails(rules: &str, steps: &[Value]) {
    let reason = check(rules, steps, None).unwrap_err();
    assert!(reason.starts_with(&format!("step {} (", steps.len())), "{reason}");
}

fn separate() -> Value {
    json!("separate")
}

fn rank(functions: Value, decreasing: &[u32], bounded: &[u32]) -> Value {
    json!({ "rank": { "functions": functions, "decreasing": decreasing, "bounded": bounded } })
}

fn refuted(step: Value, refutations: Value) -> Value {
    json!({ "by": step, "refutations": refutations })
}

/// Whether the inferences refute the guard, whose constraints are sorted: equations stand among
/// the inequalities, by their first variable and then its coefficient.
fn refutes(guard: &str, inferences: Value) -> bool {
    let steps = [refuted(json!({ "drop": [1] }), json!([inferences])), separate()];
    check(&format!("a -> a when {guard}"), &steps, None).is_ok()
}

#[test]
fn sums_round_and_respect_signs() {
    let sum = |weights: [&str; 3]| json!([{ "sum": [[0, weights[0]], [1, weights[1]], [2, weights[2]]] }]);
    assert!(refutes("x + y < 0 && x >= 0 && y >= 0", sum(["1", "1", "1"])));
    assert!(!refutes("x + y <= 0 && x >= 0 && y >= 0", sum(["1", "1", "1"])));
    assert!(!refutes("x >= 0 && x + y > 0 && y >= 0", sum(["-1", "1", "-1"])));
    assert!(!refutes("x + y < 0 && x >= 0 && y >= 0", json!([{ "sum": [[7, "1"]] }])));
    assert!(!refutes("x + y < 0 && x >= 0 && y >= 0", json!([])));
    let parity = json!([{ "sum": [[0, "1"], [1, "-1"]] }]);
    assert!(refutes("x == y && x + y == 1", parity.clone()));
    assert!(!refutes("x == y && x + y == 2", parity));
}

#[test]
fn products_and_squares_are_only_what_they_claim() {
    let product = json!([{ "product": [0, 1] }, { "sum": [[2, "1"], [3, "1"]] }]);
    assert!(refutes("x >= 0 && y >= 0 && x * y < 0", product.clone()));
    assert!(!refutes("x >= 0 && y <= 0 && x * y < 0", product));
    let with = |lemma: Value| json!([lemma, { "sum": [[0, "1"], [1, "1"]] }]);
    assert!(refutes("x^2 < 0", with(json!({ "square": "v0" }))));
    assert!(!refutes("x^2 <= 0", with(json!({ "square": "v0" }))));
    assert!(refutes("x^2 < x", with(json!({ "consecutive": "v0" }))));
    assert!(!refutes("x^2 < 2 * x", with(json!({ "consecutive": "1/2*v0" }))));
    let multiple = json!([{ "multiple": [0, "v0"] }, { "sum": [[1, "1"], [2, "-1"]] }]);
    assert!(
        refutes("x == y && x^2 > x * y", multiple.clone())
            || refutes("x == y && x^2 < x * y", multiple.clone())
    );
    assert!(
        !refutes("x >= y && x^2 > x * y", multiple.clone())
            && !refutes("x >= y && x^2 < x * y", multiple)
    );
}

#[test]
fn a_split_needs_both_cases() {
    let guard = "3 * x >= y + 1 && 3 * x <= 2 - y && y >= 0";
    let close = |bound: u32| json!({ "sum": [[bound, "1"], [2, "1"], [3, "3"]] });
    let split = json!({ "split": "v0 - 1 >= 0" });
    assert!(refutes(guard, json!([split, close(0), close(1)])));
    assert!(!refutes(guard, json!([split, close(0)])));
    assert!(!refutes(guard, json!([split, close(0), close(0)])));
    assert!(!refutes("x >= 0", json!([{ "split": "-1 >= 0" }, { "sum": [[1, "1"]] }])));
    assert!(!refutes("x >= 0", json!([{ "excluded": 0 }])));
}

#[test]
fn separate_and_prune_keep_every_reachable_cycle() {
    proves("a -> b  b -> c", &[separate()]);
    stays_open("a -> b  b -> a", &[separate(), json!("prune")]);
    stays_open("a -> b  c -> c", &[separate()]);
    proves("a -> b  c -> c", &[separate(), json!("prune")]);
}

#[test]
fn a_ranking_function_must_fall_be_bounded_and_never_rise() {
    let by_x = || rank(json!([[1, ["v0"]]]), &[1], &[1]);
    proves("a -> a when x >= 0 do x := x - 1", &[separate(), by_x()]);
    last_step_fails("a -> a when x >= 0", &[separate(), by_x()]);
    last_step_fails("a -> a do x := x - 1", &[separate(), by_x()]);
    last_step_fails(
        "a -> a when x >= 0 do x := x - 1  a -> a when y > 0 do x := x + 1, y := y - 1",
        &[separate(), by_x()],
    );
    stays_open("a -> a when x >= 0 do x := x - 1  a -> a when y > 0", &[separate(), by_x()]);
    stays_open("a -> a do x := x - 1", &[separate(), rank(json!([[1, ["v0"]]]), &[1], &[])]);
    last_step_fails(
        "a -> b when x >= 0 do x := x - 1  b -> a do x := x + 1",
        &[separate(), by_x()],
    );
    last_step_fails(
        "a -> a do x := * where x' >= 0",
        &[separate(), rank(json!([[1, ["v2"]]]), &[], &[1])],
    );
}

#[test]
fn the_fall_and_the_bound_may_be_on_different_transitions_of_a_cycle() {
    let steps = [separate(), rank(json!([[1, ["v0"]], [2, ["v0"]]]), &[2], &[1])];
    proves("a -> b when x >= 0  b -> a do x := x - 1", &steps);
    stays_open("a -> b when x >= 0  b -> a do x := x - 1  a -> b", &steps);
}

#[test]
fn each_phase_may_rise_only_by_the_one_before() {
    let steps = [separate(), rank(json!([[1, ["v1 + 1", "v0"]]]), &[1], &[1])];
    proves("a -> a when x >= 0 do x := x + y, y := y - 1", &steps);
    last_step_fails("a -> a when x >= 0 do x := x + y", &steps);
    last_step_fails("a -> a when x >= 0 do x := x + 2 * y, y := y - 1", &steps);
}

#[test]
fn invariants_hold_on_entry_and_after_every_transition() {
    let invariant = |location: u32, fact: &str| json!({ "invariants": [[location, [fact]]] });
    stays_open("a -> b do x := 0  b -> b do x := x + 1", &[invariant(2, "v0 >= 0")]);
    last_step_fails("a -> b do x := 0  b -> b do x := x - 1", &[invariant(2, "v0 >= 0")]);
    last_step_fails("a -> b  b -> b do x := x + 1", &[invariant(2, "v0 >= 0")]);
    last_step_fails("a -> a", &[invariant(0, "v0 >= 0")]);
    last_step_fails("a -> b do x := * where x' >= 0", &[invariant(2, "v2 >= 0")]);
    last_step_fails("a -> a", &[invariant(9, "v0 >= 0")]);
}

#[test]
fn rates_must_not_rise_from_phase_to_phase() {
    let outgrow = |phases: [&str; 2], rates: &[&str]| json!({ "rank": { "functions": [[1, phases]], "rates": rates, "decreasing": [1], "bounded": [1] } });
    let race =
        |x: u32, y: u32| format!("a -> a when x >= y && y > 0 do x := {x} * x, y := {y} * y");
    proves(&race(2, 3), &[separate(), outgrow(["-v1", "v0 - v1"], &["3", "2"])]);
    last_step_fails(&race(2, 3), &[separate(), outgrow(["-v1", "v0 - v1"], &["4", "2"])]);
    last_step_fails(&race(2, 3), &[separate(), outgrow(["-v1", "v0 - v1"], &["3"])]);
    // Every claim holds here, and the loop is endless.
    let slower = "a -> a when x >= 0 && y > 0 do x := 3 * x - y, y := 2 * y";
    last_step_fails(slower, &[separate(), outgrow(["-v1", "v0"], &["2", "3"])]);
    let vanishing = "a -> a when x >= 0 && y > 0 do x := -y";
    last_step_fails(vanishing, &[separate(), outgrow(["-v1", "v0"], &["1", "0"])]);
    // The first phase must be negative.
    let idle = "a -> a when x >= y && y >= 0 do x := 2 * x, y := 3 * y";
    last_step_fails(idle, &[separate(), outgrow(["-v1", "v0 - v1"], &["3", "2"])]);
}

#[test]
fn a_ranked_transition_still_counts_against_an_invariant() {
    let rules = "a -> l do x := 0  l -> l when y > 0 do y := y - 1, x := 1  l -> l when x == 1";
    let ranked = [separate(), rank(json!([[2, ["v1"]]]), &[2], &[2])];
    stays_open(rules, &ranked);
    last_step_fails(rules, &[&ranked[..], &[json!({ "invariants": [[2, ["v0 == 0"]]] })]].concat());
}

#[test]
fn only_a_covered_transition_is_absorbed() {
    let absorb = |transition: u32, into: u32| json!({ "absorb": { "transition": transition, "into": into } });
    stays_open("a -> a when x > 5  a -> a when x > 0", &[absorb(1, 2)]);
    last_step_fails("a -> a when x > 5  a -> a when x > 0", &[absorb(2, 1)]);
    last_step_fails("a -> a when x > 5  a -> a when x > 0 do x := x - 1", &[absorb(1, 2)]);
    last_step_fails("a -> a", &[absorb(1, 1)]);
}

#[test]
fn chaining_composes_and_refuses_loops() {
    proves("a -> b when x > 0  b -> a when x < 0", &[json!({ "chain": 2 }), separate()]);
    stays_open(
        "a -> b when x > 0 do x := -x  b -> a when x < 0 do x := -x",
        &[json!({ "chain": 2 }), separate()],
    );
    last_step_fails("a -> b  b -> b", &[json!({ "chain": 2 })]);
    last_step_fails("a -> a", &[json!({ "chain": 0 })]);
}

#[test]
fn forgetting_spares_what_can_reach_a_guard() {
    let steps = [json!("forget"), json!({ "absorb": { "transition": 1, "into": 2 } })];
    stays_open("a -> a when x > 0 do y := 1  a -> a when x > 0 do y := 2", &steps);
    last_step_fails(
        "a -> a when x > 0 do y := 1  a -> a when x > 0 do y := 2  a -> a do x := y",
        &steps,
    );
}

#[test]
fn a_split_transition_leaves_both_parts() {
    let split = |by: &str| json!({ "split": { "transition": 1, "by": by } });
    let steps = [split("v0 >= 0"), separate(), rank(json!([[1, ["v0"]]]), &[2], &[2])];
    stays_open("a -> a do x := x - 1", &steps);
    proves("a -> a when x >= 3 do x := x - 1", &steps);
    last_step_fails("a -> a", &[split("v0 == 0")]);
}

#[test]
fn a_copy_keeps_the_transitions_of_its_original() {
    let refine = |original: u32, from: u32| json!({ "refine": { "copies": [original], "redirects": [{ "from": from, "transition": 1, "to": 4 }] } });
    let rules = "a -> b  b -> b  a -> c";
    stays_open(rules, &[refine(2, 1), separate(), json!("prune")]);
    last_step_fails(rules, &[refine(3, 1)]);
    last_step_fails(rules, &[refine(2, 3)]);
}

#[test]
fn derived_transitions_are_made_of_real_steps() {
    stays_open("a -> b  b -> c", &[json!({ "compose": [1, 2] })]);
    last_step_fails("a -> b  b -> c", &[json!({ "compose": [2, 1] })]);
    let restrict = |choices: Value| json!({ "restrict": { "transition": 1, "choices": choices, "guard": [] } });
    stays_open("a -> a do x := *", &[restrict(json!(["2*v0"]))]);
    last_step_fails("a -> a do x := *", &[restrict(json!(["1/2*v0"]))]);
    last_step_fails("a -> a do x := *", &[restrict(json!([]))]);
}

#[test]
fn a_repeated_loop_proves_its_start_its_step_and_every_guard() {
    let repeat = |form: &str, guard: &str| {
        let step =
            json!({ "repeat": { "transition": 1, "closed_form": [[0, form]], "guard": [guard] } });
        refuted(step, json!([[{ "sum": [[0, "1"], [2, "1"], [3, "1"]] }]]))
    };
    let counting = "a -> a when x > 0 do x := x - 1";
    stays_open(counting, &[repeat("v0 - v2", "v0 - v2 >= 0")]);
    last_step_fails(counting, &[repeat("v0 - v2", "v0 - v2 + 1 >= 0")]);
    last_step_fails(counting, &[repeat("v0 - v2 + 1", "v0 - v2 >= 0")]);
    last_step_fails(counting, &[repeat("v0 - 2*v2", "v0 - 2*v2 >= 0")]);
    last_step_fails(counting, &[repeat("v0 - v2", "v0 - v3 >= 0")]);
    last_step_fails(
        "a -> a when x > 0 do x := x - 1, y := y + 1",
        &[repeat("v0 - v2", "v0 - v2 >= 0")],
    );
    last_step_fails("a -> b when x > 0 do x := x - 1", &[repeat("v0 - v2", "v0 - v2 >= 0")]);
}

fn witness(x: &str, constraints: &[&str], moves: Value) -> Value {
    let node = json!({ "location": 1, "hidden": 0, "constraints": constraints, "quotients": [], "moves": moves });
    json!({ "start": [x, "0"], "run": [[0, []]], "hidden": [], "nodes": [node] })
}

fn by(transition: u32, when: &[&str], choices: &[&str]) -> Value {
    json!({ "when": when, "transition": transition, "choices": choices, "node": 0, "hidden": [] })
}

fn is_endless(rules: &str, witness: Value) -> bool {
    check(rules, &[], Some(witness)) == Ok(Verdict::No)
}

#[test]
fn a_recurrent_set_is_reached_and_never_left() {
    let positive = |start| witness(start, &["v0 - 1 >= 0"], json!([by(1, &[], &[])]));
    assert!(is_endless("a -> a when x > 0 do x := x + 1", positive("1")));
    assert!(!is_endless("a -> a when x > 0 do x := x + 1", positive("0")));
    assert!(!is_endless("a -> a when x > 0 do x := x + 1", positive("3/2")));
    assert!(!is_endless("a -> a when x > 0 do x := x - 1", positive("1")));
    assert!(!is_endless("a -> a when x > 1 do x := x + 1", positive("1")));
    assert!(!is_endless("a -> b when x > 0", positive("1")));
    assert!(!is_endless("a -> a", witness("1", &[], json!([]))));
}

#[test]
fn moves_cover_their_node() {
    let cases =
        |second| witness("0", &[], json!([by(1, &["v0 >= 0"], &[]), by(2, &[second], &[])]));
    let covering = json!([[{ "split": "v0 >= 0" }, { "excluded": 0 }, { "excluded": 1 }]]);
    assert!(is_endless(
        "a -> a when x >= 0  a -> a when x < 0",
        refuted(cases("-v0 - 1 >= 0"), covering.clone())
    ));
    assert!(!is_endless(
        "a -> a when x >= 0  a -> a when x < -1",
        refuted(cases("-v0 - 2 >= 0"), covering)
    ));
}

#[test]
fn choices_are_integers_and_steps_are_exact() {
    let choosing = |term| witness("0", &[], json!([by(1, &[], &[term])]));
    assert!(is_endless("a -> a do x := * where x' > x", choosing("v0 + 1")));
    assert!(!is_endless("a -> a do x := * where 2 * x' == x + 1", choosing("1/2*v0 + 1/2")));
    let mut halving = choosing("v2");
    halving["nodes"][0]["quotients"] = json!([["v0", "2"]]);
    assert!(is_endless("a -> a do x := x div 2", halving.clone()));
    halving["nodes"][0]["quotients"] = json!([["v0", "0"]]);
    assert!(!is_endless("a -> a do x := x div 2", halving));
    let by_zero = check("a -> a do x := x div 0", &[], Some(choosing("0"))).unwrap_err();
    assert!(by_zero.contains("over-approximated"), "{by_zero}");
}

#[test]
fn files_that_are_no_certificates_get_a_position() {
    for (text, line, cause) in [
        ("", 1, "not a certificate"),
        ("{\"version\": 3}", 1, "version 2, not 3"),
        ("{\"version\": 1,\n\"verdict\": \"NO\", \"steps\": []}", 2, "witness"),
        (
            "{\"version\": 1, \"verdict\": \"YES\",\n\"steps\": [\n{\"by\": \"trust\"}]}",
            3,
            "unknown variant",
        ),
    ] {
        let error = Certificate::from_json(text).unwrap_err();
        assert!(error.line() == line && error.message().contains(cause), "{error}");
    }
}

#[test]
fn a_transition_cannot_be_doubled_without_end() {
    let doublings: Vec<Value> = (1..60).map(|id| json!({ "compose": [id, id] })).collect();
    stays_open("a -> a", &doublings);
    let reason = check("a -> a do x := * where x' * x' > x", &doublings, None).unwrap_err();
    assert!(reason.contains("too large"), "{reason}");
}

#[test]
fn chaining_cannot_fill_the_memory() {
    let rules: String =
        (0..120).map(|n| format!("a -> b when x == {n}  b -> c when y == {n} ")).collect();
    last_step_fails(&rules, &[json!({ "chain": 2 })]);
}

#[test]
fn a_witness_proves_no_precondition() {
    let endless = json!({ "by": witness("0", &[], json!([by(1, &[], &[])])) });
    let file = json!({ "version": 1, "verdict": "NO", "steps": [], "witness": endless });
    let program = Program::read("vars x, y  start a  a -> a").unwrap();
    let checked =
        |file: &Value| Certificate::from_json(file.to_string()).ok()?.check(&program).ok();
    assert_eq!(checked(&file), Some(Verdict::No));
    for goal in [json!({ "termination_if": [[]] }), json!("invariants")] {
        let mut file = file.clone();
        file["goal"] = goal;
        assert_eq!(checked(&file), None);
    }
}

/// Whether a certificate of version 2 with these further fields proves its verdict.
fn proves_in_version_2(text: &str, verdict: &str, mut file: Value) -> bool {
    (file["version"], file["verdict"]) = (json!(2), json!(verdict));
    if verdict.ends_with("SAFE") {
        file["goal"] = json!("safety");
    }
    if file.get("steps").is_none() {
        file["steps"] = json!([]);
    }
    let certificate = Certificate::from_json(file.to_string()).unwrap();
    certificate.check(&Program::read(text).unwrap()).is_ok()
}

/// Whether the inferences refute the one claim that these rules make: that `x >= 1`, at position 0,
/// escapes none of the conjunctions. Nothing leads to `b`, so any region holds there.
fn refutes_region(excluded: Value, inferences: Value) -> bool {
    let regions = json!([[2, { "excluded": excluded }], [3, { "excluded": [[]] }]]);
    let step = refuted(json!({ "summarize": regions }), json!([inferences]));
    let text = "vars x, y  start a  a -> a when false  b -> c when x >= 1";
    proves_in_version_2(text, "YES", json!({ "steps": [step, { "by": "separate" }] }))
}

const X: &str = "v0 - 1 >= 0";
const Y: &str = "v1 >= 0";
const NOT_Y: &str = "-v1 - 1 >= 0";

#[test]
fn a_unit_needs_every_other_side_on_the_stack() {
    let both = || json!([[X, Y], [X, NOT_Y]]);
    let units = |first: Value, second: Value| json!([{ "unit": first }, { "unit": second }]);
    assert!(refutes_region(both(), units(json!([0, [0, null]]), json!([1, [0, 1]]))));
    for first in
        [json!([0, [null, null]]), json!([0, [0]]), json!([0, [1, null]]), json!([2, [0, null]])]
    {
        assert!(!refutes_region(both(), units(first, json!([1, [0, 1]]))));
    }
    assert!(!refutes_region(both(), json!([{ "unit": [0, [0, 0]] }])));
    assert!(!refutes_region(both(), json!([{ "unit": [0, [0, null]] }])));
    assert!(refutes_region(json!([["v0 >= 0"]]), json!([{ "unit": [0, [0]] }])));
    assert!(!refutes_region(json!([["v0 - 2 >= 0"]]), json!([{ "unit": [0, [0]] }])));
}

#[test]
fn a_lemma_is_proved_before_it_is_used_and_outlives_no_assumption() {
    let (both, one) = (|| json!([[X, Y], [X, NOT_Y]]), || json!([[X, Y]]));
    let (lemma, closed) = (json!({ "lemma": [Y] }), json!({ "unit": [0, [0, 1]] }));
    let (used, end) =
        (|number: u32| json!({ "unit": [number, [null]] }), json!({ "unit": [1, [0, 1]] }));
    assert!(refutes_region(both(), json!([lemma, closed, used(2), end])));
    assert!(!refutes_region(both(), json!([lemma, closed])));
    assert!(!refutes_region(both(), json!([lemma, { "unit": [2, [1]] }, used(2), end])));
    // Its sides leave the stack.
    assert!(!refutes_region(one(), json!([lemma, closed, closed])));
    // Under the assumption `y >= 0`, everything is impossible.
    let (anything, conclusion) = (json!({ "lemma": [] }), json!({ "unit": [1, []] }));
    assert!(!refutes_region(one(), json!([{ "split": Y }, anything, closed, closed, conclusion])));
    assert!(!refutes_region(one(), json!([lemma, anything, closed, closed, conclusion])));
    // The denial of an equation is no inequality.
    let equation = json!({ "lemma": ["v1 == 0"] });
    let zero = json!([[X, Y, "-v1 >= 0"], [X, NOT_Y]]);
    assert!(!refutes_region(zero, json!([equation, { "unit": [0, [0, 1, 1]] }, used(2), end])));
}

#[test]
fn the_new_inferences_need_version_2() {
    let step = refuted(json!({ "drop": [1] }), json!([[{ "lemma": [] }]]));
    let file = json!({ "version": 1, "verdict": "YES", "steps": [step] });
    assert!(Certificate::from_json(file.to_string()).unwrap_err().message().contains("version 2"));
}

#[test]
fn a_region_holds_on_entry_and_after_every_transition() {
    let safe = |rules: &str, regions: Value| {
        let each = json!([{ "unit": [0, [null]] }, { "sum": [[0, "1"], [1, "1"]] }]);
        let step = refuted(json!({ "summarize": regions }), json!([each, each]));
        let text = format!("vars x  start a  {rules}  assert b: x >= 0");
        proves_in_version_2(&text, "SAFE", json!({ "steps": [step] }))
    };
    let (negative, empty) =
        (json!({ "excluded": [["-v0 - 1 >= 0"]] }), json!({ "excluded": [[]] }));
    let regions = json!([[2, negative], [3, empty]]);
    assert!(safe("a -> b do x := 0  b -> b do x := x + 1", regions.clone()));
    assert!(!safe("a -> b do x := -1  b -> b do x := x + 1", regions.clone()));
    assert!(!safe("a -> b do x := 0  b -> b do x := x - 1", regions));
    assert!(!safe("a -> b do x := 0", json!([[2, negative]])));
    assert!(!safe("a -> b", json!([[0, empty], [1, empty], [2, empty], [3, empty]])));
    assert!(!safe("a -> b do x := 0", json!([[2, negative], [3, empty], [4, empty]])));
}

#[test]
fn a_quotient_has_a_value_at_every_point() {
    // The first inference would close the claim if the bounds of the remainder left no quotient.
    let empties = |quotient: Value| {
        let region = json!({ "quotients": [quotient], "excluded": [[]] });
        let step = refuted(
            json!({ "summarize": [[1, region]] }),
            json!([[{ "sum": [[0, "1"], [1, "1"]] }]]),
        );
        proves_in_version_2(
            "vars x  start a  a -> a",
            "YES",
            json!({ "steps": [step, { "by": "separate" }] }),
        )
    };
    for quotient in [["v0", "0"], ["v0", "-2"], ["1/2", "1/3"], ["v2 + 1", "1"], ["v0", "2"]] {
        assert!(!empties(json!(quotient)), "{quotient:?}");
    }
}

#[test]
fn a_quotient_is_rounded_down() {
    let is_even = |value: i32| {
        let region = json!({ "quotients": [["v0", "2"]], "excluded": [["v0 - 2*v2 - 1 >= 0"]] });
        let sum = json!([[{ "sum": [[0, "1"], [2, "1"]] }]]);
        let step = refuted(json!({ "summarize": [[2, region]] }), sum);
        let text = format!("vars x  start a  a -> b do x := {value}");
        proves_in_version_2(&text, "YES", json!({ "steps": [step, { "by": "separate" }] }))
    };
    assert!(is_even(4) && is_even(-4) && !is_even(5) && !is_even(-5));
}

#[test]
fn a_return_follows_the_callee_from_its_entry_to_its_exit() {
    let text = "vars x, r  start a  a -> b do r := f(x)  assert b: r != 1
        proc f(x) -> done(r)  f -> g do r := x  g -> done do r := r + 1";
    let program = Program::read(text).unwrap();
    let found = synth::verify(&program, &synth::Options::new());
    let file: Value = serde_json::from_str(&found.certificate().unwrap().to_json()).unwrap();
    assert!(proves_in_version_2(text, "UNSAFE", file.clone()));
    let path = file["steps"][0]["by"]["return"]["path"].as_array().unwrap();
    for wrong in [json!([]), json!([path[0]]), json!([path[1]]), json!([path[1], path[0]])] {
        let mut file = file.clone();
        file["steps"][0]["by"]["return"]["path"] = wrong;
        assert!(!proves_in_version_2(text, "UNSAFE", file));
    }
    let mut late = file.clone();
    late["steps"].as_array_mut().unwrap().insert(0, json!({ "by": "separate" }));
    assert!(!proves_in_version_2(text, "UNSAFE", late));
    let unknown = text.replace("r := x ", "r := x div 0 ");
    assert!(!proves_in_version_2(&unknown, "UNSAFE", file));
}

/// `p` holds of `first`, and of the sum of any two numbers that it holds of, but must not of `bad`.
fn sums(first: &str, bad: &str) -> String {
    format!(
        "(set-logic HORN) (declare-fun p (Int) Bool) (assert (p {first}))
        (assert (forall ((x Int) (y Int)) (=> (and (p x) (p y)) (p (+ x y)))))
        (assert (forall ((x Int)) (=> (and (p x) {bad}) false))) (check-sat)"
    )
}

#[test]
fn a_model_satisfies_every_clause() {
    let unit = |number: u32| json!({ "unit": [number, [null]] });
    let refutations = json!([
        [unit(0), unit(1), { "sum": [[0, "1"], [1, "1"], [2, "1"]] }],
        [unit(0), { "sum": [[0, "1"], [1, "1"]] }],
    ]);
    let safe = |text: &str, model: Value| {
        let horn = json!({ "by": { "model": model }, "refutations": refutations });
        proves_in_version_2(text, "SAFE", json!({ "horn": horn }))
    };
    let positive = || json!([{ "excluded": [["-v0 >= 0"]] }]);
    assert!(safe(&sums("1", "(< x 1)"), positive()));
    assert!(!safe(&sums("0", "(< x 1)"), positive()));
    assert!(!safe(&sums("1", "(< x 2)"), positive()));
    assert!(!safe(&sums("1", "(< x 1)").replace("(+ x y)", "(- x y)"), positive()));
    for model in [
        json!([]),
        json!([{ "excluded": [] }]),
        json!([{ "excluded": [[]] }]),
        json!([{ "excluded": [["-v1 >= 0"]] }]),
    ] {
        assert!(!safe(&sums("1", "(< x 1)"), model));
    }
    assert!(!safe("vars x  start a  assert a: x > 0", positive()));
}

#[test]
fn a_derivation_uses_only_what_it_has_derived() {
    let by = |clause: u32, values: &[&str], premises: &[u32]| json!({ "clause": clause, "values": values, "premises": premises });
    let breaks = |text: &str, deductions: Value| {
        proves_in_version_2(
            text,
            "UNSAFE",
            json!({ "horn": { "by": { "derivation": deductions } } }),
        )
    };
    let (text, one) = (sums("1", "(> x 1)"), by(0, &[], &[]));
    let (two, end) = (by(1, &["1", "1"], &[0, 0]), by(2, &["2"], &[1]));
    assert!(breaks(&text, json!([one, two, end])));
    assert!(!breaks(&sums("1", "(> x 2)"), json!([one, two, end])));
    for wrong in [
        json!([]),
        json!([one, two]),
        json!([one, by(2, &["2"], &[0])]),
        json!([one, by(2, &["1"], &[0])]),
        json!([by(2, &["2"], &[0])]),
        json!([one, by(1, &["2", "0"], &[1, 1]), end]),
        json!([one, by(1, &["1", "1"], &[0]), end]),
        json!([one, by(3, &["1", "1"], &[0, 0]), end]),
    ] {
        assert!(!breaks(&text, wrong.clone()), "{wrong}");
    }
}
