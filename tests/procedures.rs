//! Procedures and calls: their syntax, what is proved about them, and what is said of them.

mod common;

use common::{PATIENCE, verdict, verdict_with};
use serde_json::{Value, json};
use synth::{Certificate, Options, Outcome, Program, Verdict};

const MCCARTHY: &str = include_str!("../programs/mccarthy91.its");

fn ackermann(condition: &str) -> String {
    format!(
        "vars m, n, r  start main
         main -> end when {condition} do r := ack(m, n)
         proc ack(m, n) -> done(r)
         ack -> done when m == 0 do r := n + 1
         ack -> done when m != 0 && n == 0 do r := ack(m - 1, 1)
         ack -> outer when m != 0 && n != 0 do r := ack(m, n - 1)
         outer -> done do r := ack(m - 1, r)"
    )
}

/// `g(x)` is 1 for 0, and otherwise `g(g(x - 1) + offset)`.
fn nested(offset: i32) -> String {
    format!(
        "vars x, r  start main
         main -> end when x >= 0 do g(x)
         proc g(x) -> done(r)
         g -> done when x == 0 do r := 1
         g -> outer when x != 0 do r := g(x - 1)
         outer -> done do r := g(r + {offset})"
    )
}

fn run(search: fn(&Program, &Options) -> Outcome, text: &str) -> (Program, Outcome) {
    let program = Program::read(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let outcome = search(&program, &Options::new().timeout(PATIENCE));
    (program, outcome)
}

fn stored(outcome: &Outcome) -> Value {
    serde_json::from_str(&outcome.certificate().unwrap().to_json()).unwrap()
}

fn is_valid(json: &Value, program: &Program) -> bool {
    Certificate::from_json(json.to_string()).unwrap().check(program).is_ok()
}

#[test]
fn the_result_of_an_inner_call_decides_termination() {
    for (text, expected) in [
        (ackermann("m >= 0 && n >= 0"), Verdict::Yes),
        (ackermann("m >= 0"), Verdict::No),
        (nested(-1), Verdict::Yes),
        (nested(1), Verdict::No),
    ] {
        assert_eq!(verdict(&text), expected, "{text}");
        assert_eq!(verdict_with(&text, &Options::new().timeout(PATIENCE).threads(2)), expected);
        assert_eq!(verdict(&Program::read(&text).unwrap().to_its()), expected, "{text}");
    }
}

#[test]
fn a_call_changes_only_the_variables_that_get_its_results() {
    let program = |call: &str, claim: &str| {
        format!(
            "vars a, b, q, r  start s
             proc divide(a, b) -> done(q, r)
             divide -> done do q := a div 3, r := a mod 3, a := 0, b := 0
             s -> t do a := 14, b := 5, q := 9, r := 9
             t -> u do {call}
             assert u: {claim}"
        )
    };
    for (call, claim) in [
        ("q, r := divide(a, b)", "a == 14 && b == 5 && q == 4 && r == 2"),
        ("r, a := divide(b, a)", "a == 2 && b == 5 && q == 9 && r == 1"),
        ("_, b := divide(a div 2, *)", "a == 14 && b == 1 && q == 9 && r == 9"),
        ("divide(a, b)", "a == 14 && b == 5 && q == 9 && r == 9"),
    ] {
        for (claim, expected) in [(claim, Verdict::Safe), (&format!("!({claim})"), Verdict::Unsafe)]
        {
            let (program, outcome) = run(synth::verify, &program(call, claim));
            assert_eq!(outcome.verdict(), expected, "{call}: {claim}");
            assert_eq!(run(synth::verify, &program.to_its()).1.verdict(), expected, "{call}");
        }
    }
}

#[test]
fn a_summary_has_the_cases_of_a_callee() {
    // `list` reads at least one item unless it is at the end, but only `item` tests for that.
    let parser = "vars i, n  start main  proc list(i) -> listed(i)  proc item(i) -> read(i)
        main -> main when i < n do i := list(i)
        list -> more do i := item(i)
        more -> more when i < n do i := item(i + 1)
        more -> listed
        item -> read when i >= n
        item -> read when i < n do i := i + 1
        item -> read when i < n do i := list(i + 1)";
    assert_eq!(verdict(parser), Verdict::Yes);
}

#[test]
fn a_recursion_may_divide_by_a_variable() {
    let logarithm = |least: u32| {
        format!(
            "vars x, y  start log  proc log(x, y) -> done
             log -> done when x < y  log -> done when x >= y && y >= {least} do log(x div y, y)"
        )
    };
    assert_eq!([2, 1].map(|least| verdict(&logarithm(least))), [Verdict::Yes, Verdict::No]);
}

#[test]
fn a_run_may_start_in_a_procedure() {
    let text = MCCARTHY.replace("start main", "start mc");
    assert_eq!(verdict(&text), Verdict::Yes);
}

#[test]
fn the_call_tree_is_never_unfolded() {
    let link = |at: usize| {
        let next = at + 1;
        format!(
            "proc f{at}(x) -> e{at}(x)  f{at} -> m{at} do x := f{next}(x)  m{at} -> e{at} do x := f{next}(x)\n"
        )
    };
    let links: String = (0..1000).map(link).collect();
    let text =
        format!("vars x start f0 {links} proc f1000(x) -> last(x) f1000 -> last do x := x + 1");
    assert_eq!(verdict(&text), Verdict::Yes);
}

#[test]
fn proofs_speak_of_calls_and_results() {
    let (program, outcome) = run(synth::prove, &nested(1));
    let text = outcome.explain(&program);
    assert!(text.contains("Call `g(x = 0)` (line 5), which returns with r = 1"), "{text}");
    let (program, outcome) = run(synth::prove, MCCARTHY);
    let text = outcome.explain(&program);
    assert!(text.contains("Whenever `mc(n)` returns r:"), "{text}");
    assert!(outcome.certificate().unwrap().obligations(&program).unwrap().contains("first(n)"));
}

#[test]
fn invariants_come_with_summaries() {
    let (program, outcome) = run(synth::invariants, MCCARTHY);
    let [summary] = &outcome.summaries(&program)[..] else { panic!("there is one procedure") };
    assert_eq!((&*summary.procedure, &summary.results[..]), ("mc(n)", &["r".to_owned()][..]));
    assert_eq!(summary.conditions, ["n >= 101 ==> r == n - 10", "n <= 100 ==> r == 91"]);
}

#[test]
fn preconditions_rest_on_summaries() {
    let (program, outcome) = run(synth::precondition, &nested(-1).replace("when x >= 0", ""));
    assert_eq!(outcome.precondition(&program).as_deref(), Some("x >= 0"));
}

#[test]
fn a_false_summary_or_return_is_invalid() {
    let (program, outcome) = run(synth::prove, &nested(-1));
    let mut json = stored(&outcome);
    assert!(is_valid(&json, &program));
    assert!(!is_valid(&json, &Program::read(nested(-1).replace("r := 1", "r := 2")).unwrap()));
    for region in json["steps"][0]["by"]["summarize"].as_array_mut().unwrap() {
        region[1] = json!({"excluded": [[]]});
    }
    assert!(!is_valid(&json, &program));

    let (program, outcome) = run(synth::prove, &nested(1));
    let mut json = stored(&outcome);
    assert!(is_valid(&json, &program));
    assert!(!is_valid(&json, &Program::read(nested(1).replace("r := 1", "r := -1")).unwrap()));
    json["steps"][0]["by"]["return"]["path"] = json!([]);
    assert!(!is_valid(&json, &program));
}

#[test]
fn the_new_words_are_no_keywords() {
    let text = "vars proc, _  start proc  proc -> call when proc > 0 do proc := proc - 1, _ := 0
                call -> proc";
    assert_eq!(verdict(text), Verdict::Yes);
}

#[test]
fn a_wrong_call_is_refused_where_it_stands() {
    for (statements, at, cause) in [
        ("s -> t do y := g(x)", "g(x)", "not declared by `proc`"),
        ("s -> t do y := f(x, y)", "f(x, y)", "takes 1 argument, not 2"),
        ("s -> t do x, y := f(1)", "f(1)", "has 1 result, not 2"),
        ("s -> t do y, y := f(1)", "f(1)", "assigned twice"),
        ("s -> t do y := f(1) + 1", "+ 1", "stands alone"),
        ("s -> t do y := f(1) where y' > 0", "where", "stands alone"),
        ("s -> t do x := 1, y := f(1)", "f(1)", "stands alone"),
        ("s -> t do y := f(f(1))", "f(1)", "stands alone"),
        ("s -> t do y := f(1", "", "`,` or `)`"),
        ("s -> t  proc f() -> t", "f() ->", "declared twice"),
        ("s -> t  proc t(x, x) -> t", "t(x, x)", "a parameter twice"),
        ("s -> t  proc t() -> nowhere", "nowhere", "no transition mentions"),
    ] {
        let text = format!("vars x, y  start s  proc f(x) -> e(y)  f -> e\n{statements}");
        let error = Program::read(&text).unwrap_err();
        let column = 1 + statements.rfind(at).unwrap();
        assert_eq!((error.line(), error.column()), (2, column), "{statements}: {error}");
        assert!(error.message().contains(cause), "{statements}: {error}");
    }
}

#[test]
fn converting_keeps_calls_or_says_what_is_lost() {
    let program = Program::read(MCCARTHY).unwrap();
    assert!(program.to_its().contains("proc mc(n) -> done(r)"));
    assert!(program.to_dot().contains("r := mc(n + 11)"));
    assert!(program.to_ari().contains("; Lost: ARI has no returns"));
    // The file stays an over-approximation, in which the recursion seems endless.
    let briefly = Options::new().timeout(std::time::Duration::from_millis(300));
    assert_ne!(verdict_with(&program.to_ari(), &briefly), Verdict::No);
}

#[test]
fn koat_runs_each_right_side() {
    let koat = |right: &str| {
        format!("(STARTTERM (FUNCTIONSYMBOLS f)) (VAR x) (RULES f(x) -> {right} :|: x > 1)")
    };
    for (right, expected) in [
        ("Com_2(f(x - 1), f(x - 2))", Verdict::Yes),
        ("Com_2(f(x - 1), f(x))", Verdict::No),
        ("Com_3(stuck(x), f(x + 1), f(0))", Verdict::No),
        ("Com_0()", Verdict::Yes),
    ] {
        let converted = Program::read(koat(right)).unwrap().to_its();
        assert_eq!([verdict(&koat(right)), verdict(&converted)], [expected; 2], "{right}");
        assert_eq!(converted.contains("# Lost:"), right != "Com_0()", "{converted}");
    }
}

#[test]
fn the_older_format_has_calls_and_returns() {
    let smt2 = |argument: &str, resumed: &str| {
        format!(
            "(declare-sort Loc 0) (declare-const a Loc) (declare-const b Loc)
             (declare-const f Loc) (declare-const e Loc)
             (define-fun init_main ((pc Loc) (x Int)) Bool (cfg_init pc a true))
             (define-fun next_main ((pc Loc) (x Int) (pc1 Loc) (x1 Int)) Bool
               (cfg_trans2 pc b pc1 a (and (> x 0) (= x1 (- x 1)))))
             (define-fun next_f ((pc Loc) (n Int) (k Int) (pc1 Loc) (n1 Int) (k1 Int)) Bool
               (cfg_trans2 pc f pc1 e (= k1 n)))
             (define-fun call_main_f ((pc Loc) (x Int) (pc1 Loc) (n Int) (k Int)) Bool
               (cfg_trans2 pc a pc1 f (= n x)))
             (define-fun call_f_f ((pc Loc) (n Int) (k Int) (pc1 Loc) (n1 Int) (k1 Int)) Bool
               (cfg_trans2 pc f pc1 f (and (> n 0) (= n1 {argument}))))
             (define-fun return_f_main
               ((pc Loc) (n Int) (k Int) (pc1 Loc) (x Int) (pc2 Loc) (x2 Int)) Bool
               (cfg_trans3 pc e pc1 a pc2 b (= x2 {resumed})))"
        )
    };
    assert_eq!(verdict(&smt2("(- n 1)", "x")), Verdict::Yes);
    let briefly = Options::new().timeout(std::time::Duration::from_millis(300));
    for text in [smt2("n", "x"), smt2("(- n 1)", "(+ k 1)")] {
        assert_eq!(verdict_with(&text, &briefly), Verdict::Maybe, "{text}");
    }
}
