//! Products of reals: exact optima, and irrational models.

use std::cmp::Ordering;
use std::time::Duration;

use synth::smtlib::Session;
use synth::solver::{Extended, NraStrategy, Options, Solver, Status, Value};

/// It only keeps a broken search from hanging.
const PATIENCE: Duration = Duration::from_secs(60);
const ROOT_TWO: &str = "(root-obj (+ (^ x 2) (- 2)) 2)";
const MINUS_ROOT_TWO: &str = "(root-obj (+ (^ x 2) (- 2)) 1)";
const CIRCLE: &str = "(assert (= (+ (* x x) (* y y)) 1))";

/// The responses on one line, which must be the same with coverings alone as with all strategies.
fn run(script: &str) -> String {
    let [alone, together] = [NraStrategy::Coverings, NraStrategy::Auto].map(|strategy| {
        let declared = "(declare-const x Real) (declare-const y Real) (declare-const z Real)
            (declare-const n Int) (declare-fun f (Real) Real)";
        let mut responses = Vec::new();
        let mut session = Session::new(Options::new().timeout(PATIENCE).nra_strategy(strategy));
        session.run(format!("{declared}{script}"), &mut responses).unwrap();
        String::from_utf8(responses).unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
    });
    assert_eq!(alone, together, "{script}");
    alone
}

/// What is between the parentheses of `objectives`.
fn optima(script: &str) -> String {
    let responses = run(&format!("{script} (check-sat) (get-objectives)"));
    let inner = responses.strip_prefix("sat (objectives ").and_then(|rest| rest.strip_suffix(" )"));
    inner.unwrap_or(&responses).to_owned()
}

#[test]
fn the_examples_of_jia_et_al_have_their_results() {
    // Examples 1 and 4, then 5, then 3.
    assert_eq!(
        optima(&format!("{CIRCLE} (minimize (+ x y))")),
        format!("((+ x y) {MINUS_ROOT_TWO})")
    );
    let outside = "(assert (>= (+ (* x x) (* y y)) 1)) (minimize (+ x y))";
    assert_eq!(optima(outside), "((+ x y) (* (- 1) oo))");
    assert_eq!(run("(assert (< (+ (* x x) (* y y)) 1)) (check-sat)"), "sat");
}

#[test]
fn an_optimum_may_be_rational_or_only_approached() {
    for (script, expected) in [
        ("(assert (= y (* x (- 1 x)))) (maximize y)", "(y (/ 1 4))".to_owned()),
        ("(assert (= (* x y) 1)) (assert (> x 0)) (minimize y)", "(y (+ 0 epsilon))".to_owned()),
        ("(assert (< (* x x) 2)) (maximize x)", format!("(x (+ {ROOT_TWO} (* (- 1) epsilon)))")),
        // The least value is an isolated point.
        ("(assert (>= (* (* x x) (- x 1)) 0)) (minimize x)", "(x 0)".to_owned()),
        ("(assert (or (> x 3) (= (* x x) 2))) (minimize x)", format!("(x {MINUS_ROOT_TWO})")),
        // The bound has to be approached along a hyperbola, as `z` grows.
        (
            "(assert (= y (+ (* x x) (* (- (* x z) 1) (- (* x z) 1))))) (minimize y)",
            "(y (+ 0 epsilon))".to_owned(),
        ),
    ] {
        assert_eq!(optima(script), expected);
    }
}

#[test]
fn objectives_combine_as_they_do_elsewhere() {
    let both = format!("{CIRCLE} (minimize (+ x y)) (maximize (* 2 x))");
    let sum = format!("((+ x y) {MINUS_ROOT_TWO})");
    assert_eq!(optima(&both), format!("{sum} ((* 2 x) {MINUS_ROOT_TWO})"));
    assert_eq!(
        optima(&format!("(set-option :opt.priority box) {both}")),
        format!("{sum} ((* 2 x) 2)")
    );
    let wishes =
        "(assert (= (* x x) 2)) (assert-soft (> x 0) :weight 2 :id g) (assert-soft (< x 1) :id g)";
    assert_eq!(optima(&format!("{wishes} (minimize x)")), format!("(g 1) (x {ROOT_TWO})"));
    let front =
        "(set-option :opt.priority pareto) (assert (= (* x x) 2)) (minimize x) (maximize x)";
    assert_eq!(run(&format!("{front} (check-sat) (check-sat) (check-sat)")), "sat sat unsat");
}

#[test]
fn a_bound_does_not_outlive_its_scope() {
    let script =
        format!("{CIRCLE} (push) (assert (> x 0)) (minimize x) (check-sat) (pop) (minimize x)");
    assert_eq!(optima(&script), "sat sat (objectives (x (- 1)) )");
    let assumed = "(assert (= (* x x) 2)) (check-sat-assuming ((> x 2) (> y 0))) (get-unsat-assumptions) (check-sat)";
    assert_eq!(run(assumed), "unsat ((> x 2)) sat");
}

#[test]
fn integers_beside_reals_are_split_on() {
    assert_eq!(
        optima("(assert (<= (+ (* x x) (* n n)) 6)) (assert (> n 1.5)) (maximize x)"),
        format!("(x {ROOT_TWO})")
    );
    assert_eq!(run("(assert (= (* x x) 2)) (assert (= x n)) (check-sat)"), "unsat");
}

#[test]
fn the_real_relaxation_refutes_an_integer_problem() {
    let integers = "(declare-const a Int) (declare-const b Int)";
    let negative_square = "(assert (< (+ (* a a a a) (* b b b b)) (+ (* a a a b) (* a b b b))))";
    assert_eq!(run(&format!("{integers} {negative_square} (check-sat)")), "unsat");
}

#[test]
fn a_polynomial_may_vanish_over_a_whole_line() {
    // Whitney's umbrella: its handle is the only part with a negative `z`.
    let umbrella = "(assert (= (* x x) (* y y z))) (assert (< z 0))";
    assert_eq!(run(&format!("{umbrella} (check-sat) (get-value (x y))")), "sat ((x 0.0) (y 0.0))");
    assert_eq!(run(&format!("{umbrella} (assert (distinct x y)) (check-sat)")), "unsat");
    assert_eq!(
        optima("(assert (= (* x x) (* y y z))) (assert (> (* z z) 1)) (minimize z)"),
        "(z (* (- 1) oo))"
    );
}

#[test]
fn any_term_has_an_exact_value_in_an_irrational_model() {
    let script = "(assert (= (* x x) 2)) (assert (> x 0)) (assert (= (f x) 7)) (check-sat)";
    for (term, expected) in [
        ("(* x x)", "2.0"),
        ("(/ 2 x)", ROOT_TWO),
        ("(- x)", MINUS_ROOT_TWO),
        ("(+ x 1)", "(root-obj (+ (^ x 2) (* (- 2) x) (- 1)) 2)"),
        ("(to_int (* 100 x))", "141"),
        ("(f (/ 2 x))", "7.0"),
        ("(< x 1.4142135623730950488016888)", "true"),
    ] {
        assert_eq!(
            run(&format!("{script} (get-value ({term}))")),
            format!("sat (({term} {expected}))")
        );
    }
}

#[test]
fn decimals_are_cut_off_and_marked() {
    let script = "(set-option :pp.decimal true) (assert (= (* x x) 2)) (minimize x) (check-sat) (get-objectives)
        (set-option :pp.decimal_precision 3) (get-value (x (/ 1 3) (/ 5 2) 2.0))";
    assert_eq!(
        run(script),
        "sat (objectives (x (- 1.4142135623?)) ) ((x (- 1.414?)) ((/ 1 3) 0.333?) ((/ 5 2) 2.5) (2.0 2.0))"
    );
}

#[test]
fn an_irrational_value_can_be_read_and_used_again() {
    let mut solver = Solver::new();
    let (x, y) = (solver.real(), solver.real());
    solver.assert((&x * &x + &y * &y).equals(1)).unwrap();
    let objective = solver.minimize(&x + &y).unwrap();
    let solution = solver.check();
    let Extended::Irrational(least, Ordering::Equal) = &solution.optimum(objective).unwrap().high
    else {
        panic!("the minimum is irrational")
    };
    assert_eq!((least.polynomial(), least.index()), (vec![(-2).into(), 0.into(), 1.into()], 1));
    assert_eq!(least.truncated(2).to_string(), "-141/100");
    assert_eq!(solution.model().unwrap().value(&x + &y), Ok(Value::Algebraic(least.clone())));
    let beyond = solver.check_assuming([(&x + &y).lt(least.clone())]).unwrap();
    assert_eq!(beyond.status(), Status::Unsat);
    let at = solver.check_assuming([(2 * &x).equals(least.clone())]).unwrap();
    assert_eq!(at.status(), Status::Sat);
}
