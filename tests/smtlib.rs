//! Scripts and their responses.

use synth::smtlib::Session;
use synth::solver::Options;

/// The responses on one line. They must not depend on how the text is cut into pieces.
fn run(script: &str) -> String {
    let (mut whole, mut pieces) = (Vec::new(), Vec::new());
    Session::new(Options::new()).run(script, &mut whole).unwrap();
    Session::new(Options::new())
        .interact(&mut std::io::BufReader::with_capacity(3, script.as_bytes()), &mut pieces)
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&whole), String::from_utf8_lossy(&pieces));
    String::from_utf8(whole).unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
}

const DECLARATIONS: &str = "(declare-const a Int) (declare-const b Int) (declare-const r Real) (declare-const p Bool)
    (declare-fun f (Int Bool) Real) (define-sort Same (X) X) (define-fun twice ((x (Same Real))) Real (* 2 x))\n";

fn with_declarations(script: &str) -> String {
    run(&format!("{DECLARATIONS}{script}"))
}

#[test]
fn valid_formulas_cannot_be_false() {
    for fact in [
        "(= (div (- 11) 4) (- 3))",
        "(= (mod (- 11) (- 4)) 1)",
        "(=> (distinct b 0) (< (- 1) (mod a b) (abs b)))",
        "(=> (= a b) (= (div a 0) (div b 0)))",
        "(=> (= r 0) (= (/ 1 r) (/ 1 0)))",
        "(= (to_int (- 1.5)) (- 2))",
        "(= (is_int r) (= (to_real (to_int r)) r))",
        "(=> (= a b) (= (f a p) (f b p)))",
        "(= (twice a) (+ a a))",
        "(let ((a b) (b a)) (= (- a b) (- (- b a))))",
        "(xor p (not p))",
        "(not (distinct p true false))",
        "(<= 1 (ite p 1 (ite (> a 0) 5 2)) 5)",
        "(distinct (+ a (ite p 1 3)) (+ a 2))",
        "(>= (* a a) a)",
        "(= ((_ divisible 2) a) (= (mod a 2) 0))",
        "(= (- 9223372036854775808 1) (+ 9223372036854775806 1))",
        "(forall ((x Real)) (=> (> x r) (> (abs x) r)))",
        "(exists ((x Real)) (> x r))",
    ] {
        assert_eq!(
            with_declarations(&format!(
                "(check-sat-assuming ({fact})) (assert (not {fact})) (check-sat)"
            )),
            "sat unsat",
            "{fact}"
        );
    }
}

#[test]
fn a_division_by_zero_may_have_any_value() {
    let script = "(assert (and (= b 0) (= (div 6 b) 41) (= (mod 6 b) (- 9)) (= (div 7 0) 2))) (check-sat) (get-value ((div 6 0)))";
    assert_eq!(with_declarations(script), "sat (((div 6 0) 41))");
}

#[test]
fn models_are_printed_as_smt_lib() {
    let script = "(declare-const |a b;)| Real) (declare-fun g (Int) Bool) (assert (= (* 3 |a b;)|) (- 2))) (assert (g 4))
        (check-sat) (get-model) (echo \"a \"\"(\")";
    let expected = "sat ( (define-fun |a b;)| () Real (- (/ 2.0 3.0))) (define-fun g ((x!0 Int)) Bool (ite (= x!0 4) true false)) ) \"a \"\"(\"";
    assert_eq!(run(script), expected);
}

#[test]
fn levels_hold_assertions_and_declarations() {
    let script = "(push 2) (declare-const c Int) (assert (< c c)) (check-sat) (pop 1) (check-sat) (declare-const c Bool)
        (get-info :assertion-stack-levels) (pop 1) (assert false) (reset-assertions) (check-sat)";
    assert_eq!(run(script), "unsat sat (:assertion-stack-levels 1) sat");
    let global = "(set-option :global-declarations true) (push) (declare-const c Int) (pop) (assert (> c 0)) (check-sat)";
    assert_eq!(run(global), "sat");
    assert_eq!(
        run(
            "(declare-const c Int) (assert false) (reset) (declare-const c Bool) (check-sat) (exit) (check-sat)"
        ),
        "sat"
    );
}

#[test]
fn cores_name_assertions_and_assumptions() {
    let script = "(set-option :produce-unsat-cores true) (assert (! (> a 0) :named up)) (assert (! (> b 0) :named idle))
        (assert (=> p (< a 0))) (check-sat-assuming (p)) (get-unsat-core) (get-unsat-assumptions) (check-sat) (get-value (up))";
    assert_eq!(with_declarations(script), "unsat (up p) (p) sat ((up true))");
}

#[test]
fn soft_assertions_report_their_cost() {
    let script = "(assert-soft (> a 0) :weight 3) (assert-soft (< a 0) :weight 2.5) (assert-soft (= a 0) :id late) (check-sat) (get-objectives)";
    assert_eq!(with_declarations(script), "sat (objectives ( (/ 5 2)) (late 1) )");
}

#[test]
fn success_is_printed_on_request() {
    let script = "(set-option :print-success true) (set-logic QF_LRA) (declare-const x Real) (set-option :frobnicate 1) (check-sat) (get-value (1))";
    assert_eq!(run(script), "success success success unsupported sat ((1 1.0))");
}

#[test]
fn what_is_not_understood_is_named_and_never_guessed() {
    for (command, cause) in [
        (
            "(declare-const v (_ BitVec 8)) (assert (= v v))",
            "line 3 column 18: the sort `(_ BitVec 8)` is not supported",
        ),
        ("(assert (> (sin r) 2))", "`sin` is not declared, or not supported"),
        ("(assert (+ a 1))", "line 3 column 9: expected a term of sort Bool"),
        ("(assert (> (twice p) 0))", "expected a term of sort Real"),
        ("(assert (> (mod r 2) 0))", "expected a term of sort Int"),
        ("(declare-datatypes () ())", "unsupported"),
    ] {
        let responses =
            with_declarations(&format!("{command} (check-sat) (assert false) (check-sat)"));
        assert!(responses.contains(cause) && responses.ends_with(" unknown unsat"), "{responses}");
    }
    assert_eq!(run("(get-model)"), "(error \"line 1 column 1: there is no model\")");
    assert_eq!(
        run("(check-sat)\n(pop 1)\n(assert"),
        "sat (error \"line 2 column 1: there are not that many levels to pop\") (error \"line 3 column 1: this `(` is never closed\")"
    );
}

#[test]
fn depth_is_no_problem() {
    let script = format!(
        "(assert {}(= a 0){}) (check-sat) (get-value (a))",
        "(let ((a (+ a 1))) ".repeat(30_000),
        ")".repeat(30_000)
    );
    assert_eq!(with_declarations(&script), "sat ((a (- 30000)))");
}

#[test]
fn an_undecided_assumption_leaves_no_trace() {
    let script = "(define-fun q () Bool (forall ((x Int) (y Int)) (distinct (* 2 x) (+ (* 2 y) 1)))) (assert (or p (not q)))
        (check-sat-assuming (q)) (check-sat)";
    assert_eq!(with_declarations(script), "unknown sat");
}
