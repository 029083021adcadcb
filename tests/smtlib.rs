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
fn alternating_quantifiers_are_decided() {
    let script = "(assert (forall ((x Int) (c Bool)) (exists ((y Int)) (= (mod (+ (* 3 y) a) 6) (ite c (* 3 (mod x 2)) 0)))))
        (assert (< 3 a 9)) (check-sat) (get-value (a))
        (assert (forall ((x Real)) (exists ((y Real)) (< r y x)))) (check-sat)";
    assert_eq!(with_declarations(script), "sat ((a 6)) unsat");
}

#[test]
fn a_quantifier_inside_a_copy_of_itself_keeps_its_own_variable() {
    let script = "(define-fun all ((c Bool)) Bool (forall ((x Int)) (= c (>= (* x x) a))))
        (assert (= a 1)) (push) (assert (all (all true))) (check-sat) (pop)
        (assert (not (all (not (all false))))) (check-sat)";
    assert_eq!(with_declarations(script), "unsat sat");
}

#[test]
fn an_undecided_assumption_leaves_no_trace() {
    let script = "(declare-fun up (Int) Int) (define-fun q () Bool (forall ((x Int)) (> (up x) x))) (assert (or p (not q)))
        (check-sat-assuming (q)) (check-sat)";
    assert_eq!(with_declarations(script), "unknown sat");
}

/// Each is one error, and has no other effect.
const MALFORMED_COMMANDS: [&str; 45] = [
    ")",
    "\u{1}",
    "stray",
    "()",
    "(check-sat-assuming p)",
    "(check-sat-assuming (p) (p))",
    "(check-sat :now)",
    "(push 1 2)",
    "(push +1)",
    "(pop 0 0)",
    "(reset 1)",
    "(reset-assertions all)",
    "(exit 0)",
    "(declare-fun g Int Int)",
    "(declare-fun g () (Int))",
    "(declare-fun g ())",
    "(declare-const g Int Int)",
    "(declare-const let Int)",
    "(declare-const #x1 Int)",
    "(declare-sort U one)",
    "(declare-datatypes U)",
    "(define-sort S X Int)",
    "(define-sort S (X X) X)",
    "(define-fun g x Int 1)",
    "(define-fun g ((x Int) (x Int)) Int x)",
    "(define-fun g ((x Int)) Int (! x :named n))",
    "(define-fun-rec g () Int)",
    "(define-funs-rec ((g () Int)) ())",
    "(define-const g Int)",
    "(set-logic)",
    "(set-info)",
    "(set-info status sat)",
    "(set-info :status sat unsat)",
    "(set-option produce-models true)",
    "(set-option :produce-models 1)",
    "(set-option :random-seed many)",
    "(get-info name)",
    "(get-option 1)",
    "(get-model 1)",
    "(get-proof 1)",
    "(get-objectives a)",
    "(get-value ())",
    "(get-value a)",
    "(echo hello)",
    "(eval)",
];

#[test]
fn a_malformed_command_costs_one_error() {
    for command in MALFORMED_COMMANDS {
        let script = format!(
            "{command} (declare-const g Int) (get-info :assertion-stack-levels) (check-sat)"
        );
        let mut horn = Vec::new();
        let mut session = Session::new(Options::new()).with_horn_clauses(synth::Options::new());
        session.run(format!("(set-logic HORN) {script}"), &mut horn).unwrap();
        let horn = String::from_utf8(horn).unwrap().replace('\n', " ");
        for responses in [&with_declarations(&script), horn.trim_end()] {
            assert!(
                responses.starts_with("(error")
                    && responses.matches("(error").count() == 1
                    && responses.ends_with("\") (:assertion-stack-levels 0) sat"),
                "{command}: {responses}"
            );
        }
    }
}

#[test]
fn a_malformed_assertion_is_an_error_and_leaves_a_doubt() {
    let terms = [
        "",
        "p p",
        "(p)",
        "(and)",
        "or",
        "(and p \u{1})",
        "(! p)",
        "(! p named)",
        "(! p :named)",
        "(! p :named 1)",
        "(! p :named a)",
        "(! p :named n m)",
        "(let () p)",
        "(let q p)",
        "(let ((q p) (q p)) q)",
        "(let ((not p)) (not p))",
        "(forall () p)",
        "(exists ((x Real)) (! (> x 0) :named n))",
        "(forall ((x Real)) (let ((y x)) (! (> y 0) :named n)))",
        "(as p)",
        "(as p Int)",
        "(as (not p) Bool)",
        "(as p Bool :named n)",
        "(> ((as f Int) a p) 0)",
        "(> r 1.)",
        "(> a 1_0)",
        "((_ divisible 0) a)",
        "((_ divisible 2 3) a)",
        "(_ at-most 1)",
        "((_ at-most -1) p)",
        "((_ at-least 1 1) p)",
        "((_ at-least 1) a)",
        "((_ pble 1 1) p p)",
        "((_ pbeq 1 one) p)",
        "(= r (root-obj (+ (^ x 2) 1) 1))",
        "(= r (root-obj (- (^ x 2) 2) 0))",
        "(= r (root-obj (- (^ r 2) 2) 1))",
        "(= r (root-obj (- x x) 1))",
        "(= r (root-obj (^ (^ x 4000) 4000) 1))",
    ];
    let others =
        ["(assert-soft p :weight 1 :weight 2)", "(assert-soft p :id)", "(minmax)", "((assert p))"];
    for command in
        terms.map(|term| format!("(assert {term})")).into_iter().chain(others.map(String::from))
    {
        let responses =
            with_declarations(&format!("(push) {command} (check-sat) (pop) (check-sat)"));
        let errors = responses.matches("(error").count();
        assert!(errors == 1 && responses.ends_with("\") unknown sat"), "{command}: {responses}");
    }
}

#[test]
fn every_argument_of_a_sort_is_a_sort() {
    let responses = run("(define-sort First (X Y) X) (declare-const c (First Int Junk))");
    assert!(responses.contains("the sort `Junk` is not supported"), "{responses}");
}

#[test]
fn a_command_that_fails_or_is_unsupported_keeps_the_model() {
    let script = "(assert (= a 3)) (check-sat) (frobnicate) (declare-sort U 0) (get-value (a)) (pop) (eval a)";
    let responses = with_declarations(script);
    assert!(responses.starts_with("sat unsupported unsupported ((a 3)) (error"), "{responses}");
    assert!(responses.ends_with("\") 3"), "{responses}");
    assert_eq!(run("(simplify true) (check-sat)"), "unsupported sat");
}

#[test]
fn closed_terms_may_have_names() {
    let script = "(assert (! (= a 1) :named one :flag :named two))
        (assert (forall ((x Real)) (or (> x x) (! (forall ((x Real)) (>= (+ x a) x)) :named inner))))
        (assert (let ((c (+ a 1))) (! (= b c) :named three))) (check-sat) (get-value (one two three))";
    assert_eq!(with_declarations(script), "sat ((one true) (two true) (three true))");
    let failed = "(define-const c Int (! p :named n)) (declare-const n Bool) (check-sat)";
    assert_eq!(with_declarations(failed).matches("(error").count(), 1);
}

#[test]
fn sorts_pick_among_overloaded_names() {
    let script = "(push) (declare-const a Bool) (declare-fun f (Real Bool) Real) (declare-fun f (Int Bool) Bool)
        (assert (and (as a Bool) (= (as a Int) 4) (= (f r p) 2) ((as f Bool) 1 p) (= ((as f Real) 1 p) 5)))
        (check-sat) (eval (as a Int)) (eval (as a Bool)) (eval (f r p)) (eval a) (pop)
        (assert (= a 7)) (check-sat) (eval a :completion true) (declare-const a Int)";
    let responses = with_declarations(script);
    assert!(responses.starts_with("sat 4 true 2.0 (error"), "{responses}");
    for part in ["`a` is ambiguous", "\") sat 7 (error", "`a` is declared already"] {
        assert!(responses.contains(part), "{responses}");
    }
}

#[test]
fn pseudo_boolean_operators_are_those_of_z3() {
    for (term, truth) in [
        ("(_ at-most 1)", false),
        ("(_ at-most 2)", true),
        ("(_ at-least 2)", true),
        ("(_ at-least 3)", false),
        ("(_ pble 5 2 9 4)", false),
        ("(_ pble -2 2 9 -4)", true),
        ("(_ pbge 6 2 9 4)", true),
        ("(_ pbge 7 2 9 4)", false),
        ("(_ pbeq 2.5 2 9 0.5)", true),
        ("(_ pbeq 5 2 3 4)", false),
    ] {
        let script = format!("(assert (and p (= a 0))) (check-sat) (eval ({term} p (> a 0) true))");
        assert_eq!(with_declarations(&script), format!("sat {truth}"), "{term}");
    }
}

#[test]
fn a_model_with_irrational_values_can_be_read_back() {
    let assertions = "(assert (and (= (* x x) 2) (< x 0) (= (* 3 y y y) x))) (check-sat)";
    let responses =
        run(&format!("(declare-const x Real) (declare-const y Real) {assertions} (get-model)"));
    let model = responses.strip_prefix("sat (").and_then(|rest| rest.strip_suffix(')')).unwrap();
    assert_eq!(model.matches("root-obj").count(), 2);
    assert_eq!(run(&format!("{model} {assertions} (assert (> y 0)) (check-sat)")), "sat unsat");
    let roots = "(check-sat) (eval (root-obj (* (- x 1) (- x 1) (- (* 2 x) 7)) 2)) (eval (root-obj (- (* 2 x) (^ x 3)) 3))";
    assert_eq!(run(roots), "sat (/ 7.0 2.0) (root-obj (+ (^ x 2) (- 2)) 2)");
}

#[test]
fn cores_are_minimal_on_request() {
    let script = "(set-option :produce-unsat-cores true) (assert (! p :named idle))
        (assert (! (ite p (> a 0) (> a 1)) :named up)) (assert (! (< a 0) :named down)) (check-sat) (get-unsat-core)";
    for option in [":smt.core.minimize", ":sat.core.minimize"] {
        let script = format!("(set-option {option} true) (get-option {option}) {script}");
        assert_eq!(with_declarations(&script), "true unsat (up down)");
    }
}

#[test]
fn only_short_work_is_done_after_a_cancellation() {
    let (cancel, mut responses) = (synth::Cancel::new(), Vec::new());
    let mut session = Session::new(Options::new().cancel(&cancel));
    session
        .run(
            "(declare-const r Real) (assert (and (> r 0) (= (* r r) 2))) (check-sat)",
            &mut responses,
        )
        .unwrap();
    cancel.cancel();
    session.run("(eval r) (eval (root-obj (- (^ (+ x 3) 4000) 2) 1))", &mut responses).unwrap();
    let responses = String::from_utf8(responses).unwrap();
    assert!(responses.starts_with("sat\n(root-obj (+ (^ x 2) (- 2)) 2)\n(error"), "{responses}");
    assert!(responses.contains("it was interrupted"), "{responses}");
}
