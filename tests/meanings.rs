//! Where formats differ: how operators bind, and which of two meanings a name has.

mod common;

use common::verdict;
use synth::{Options, Program, Verdict};

fn t2(commands: &str) -> String {
    format!("START: 0;\nFROM: 0; {commands} TO: 0;")
}

fn koat(variables: &str, rules: &str) -> String {
    format!("(STARTTERM (FUNCTIONSYMBOLS f))\n(VAR {variables})\n(RULES {rules})")
}

fn ari(commands: &str) -> String {
    format!("(format LCTRS) (theory Ints) (fun f (-> Int Int)) (entrypoint f)\n{commands}")
}

fn horn(commands: &str) -> String {
    format!("(set-logic HORN)\n{commands}")
}

/// An endless loop in the older format, to be edited.
const SMT2: &str = "(declare-sort Loc 0) (declare-const a Loc) (declare-const b Loc)
(assert (distinct a b))
(define-fun cfg_init ((at Loc) (src Loc) (rel Bool)) Bool (and (= at src) rel))
(define-fun cfg_trans2 ((p Loc) (s Loc) (q Loc) (t Loc) (r Bool)) Bool (and (= p s) (= q t) r))
(define-fun init_main ((pc Loc) (x Int)) Bool (cfg_init pc a true))
(define-fun next_main ((pc Loc) (x Int) (pc1 Loc) (x1 Int)) Bool
  (or (cfg_trans2 pc a pc1 a (= x1 (abs x)))))";

fn smt2(old: &str, new: &str) -> String {
    assert!(SMT2.contains(old), "{old}");
    SMT2.replace(old, new)
}

/// The error must have this cause, and point at a place where the text goes on with `culprit`.
#[track_caller]
fn assert_refused(text: &str, culprit: &str, cause: &str) {
    let error = Program::read(text).expect_err(text);
    let rest = &text.lines().nth(error.line() - 1).unwrap()[error.column() - 1..];
    assert!(rest.starts_with(culprit) && error.message().contains(cause), "{text}\n{error}");
}

#[test]
fn t2_negates_a_whole_comparison() {
    for (condition, meaning) in [
        ("!x > 0", "x <= 0"),
        ("!x == 2", "x != 2"),
        ("!x + 1 > y * 2", "x + 1 <= y * 2"),
        ("!-x < 3", "-x >= 3"),
        ("!(x) > 0", "x <= 0"),
        ("!!x > 1", "x > 1"),
        ("!x > 0 && y > 0", "x <= 0 && y > 0"),
        ("!x > 0 || !y > 0 && x > 5", "x <= 0 || (y <= 0 && x > 5)"),
        ("!x", "x == 0"),
        ("x!=y", "x < y || x > y"),
        ("x - y - 1 > 0", "x > y + 1"),
    ] {
        let differ =
            format!("assume(({condition}) && !({meaning}) || !({condition}) && ({meaning}));");
        assert_eq!(verdict(&t2(&differ)), Verdict::Yes, "{condition}");
    }
    assert_eq!(verdict(&t2("assume(!x > 0); x := x - 1;")), Verdict::No);
    assert_eq!(verdict(&t2("assume(!x < 0); x := x - 1;")), Verdict::Yes);
}

#[test]
fn t2_has_no_truth_values_but_warns_of_their_names() {
    assert_eq!(verdict(&t2("assume(false);")), Verdict::No);
    assert_eq!(verdict(&t2("assume(true); true := 0;")), Verdict::Yes);
    assert_eq!(verdict(&t2("assume(true > 5 && false < 0);")), Verdict::No);
    let warnings = |commands| Program::read(t2(commands)).unwrap().warnings().len();
    assert_eq!(warnings("assume(true && true); x := nondet;"), 2);
    assert_eq!(warnings("true := 1; assume(true); x := nondet();"), 0);
}

#[test]
fn t2_names_may_hold_a_bang_and_shadows_change_nothing() {
    assert_eq!(verdict(&t2("assume(x!1 > 0); x!1 := x!1 - 1;")), Verdict::Yes);
    assert_eq!(verdict(&t2("assume(x!1 > 0); x!2 := x!1 - 1; x := 0;")), Verdict::No);
    assert_eq!(verdict(&t2("assume(x!==1 && x!!=1);")), Verdict::Yes);
    let shadowed = "START: 0; SHADOW(y, z); FROM: 0; SHADOW(x!1, x); x := x + 1; TO: 0;";
    assert_eq!(
        Program::read(shadowed).unwrap().to_its(),
        Program::read(t2("x := x + 1;")).unwrap().to_its()
    );
}

#[test]
fn t2_has_no_powers_and_no_chains() {
    for commands in ["x := x^2;", "x := x ^ 2;", "assume((x)^2 > 0);", "x^0 := 1;"] {
        assert_refused(&t2(commands), "^", "T2 has no `^`");
    }
    assert_refused(&t2("assume(0 < x + 1 <= 5);"), "<= 5", "do not chain");
}

#[test]
fn koat_powers_group_to_the_left_and_bind_tighter_than_a_sign() {
    for fact in [
        "2^3^2 = 64",
        "2**3**2 = 64",
        "x^2^3 = x^6",
        "2^(3^2) = 512",
        "-2^2 = -4",
        "-x^2 + x*x = 0",
        "(-2)^2 = 4",
        "2 * 3^2 = 18",
        "10 - 3 - 2 = 5",
        "12 / 2 * 3 = 18",
        "1 = 1 || 1 = 0 && 1 = 0",
    ] {
        let looping = |guard: &str| verdict(&koat("x", &format!("f(x) -> f(x) :|: {guard}")));
        assert_eq!(
            [looping(fact), looping(&format!("!({fact})"))],
            [Verdict::No, Verdict::Yes],
            "{fact}"
        );
    }
}

#[test]
fn koat_names_are_not_taken_for_built_in_ones() {
    assert_eq!(verdict(&koat("x", "f(x) -> f(x) :|: FALSE")), Verdict::Yes);
    assert_eq!(verdict(&koat("x False", "f(x) -> f(False) :|: False > x")), Verdict::No);
    assert_refused(&koat("x false", "f(x) -> f(x) :|: false"), "false)", "expected a condition");
    let late = koat("x", "f(x) -> f(x) :|: false") + "(VAR false y)";
    assert_refused(&late, "false y", "earlier rule");
    assert_refused(&koat("x", "f(x) -> Com_1(x)  Com_1(x) -> f(x)"), "Com_1(x) ->", "built in");
    let twice = koat("x", "f(x) -> g(x)") + "(STARTTERM (FUNCTIONSYMBOLS g))";
    assert_refused(&twice, "STARTTERM (FUNCTIONSYMBOLS g", "already");
}

#[test]
fn native_keywords_name_no_variable_and_hide_no_location() {
    for keyword in ["true", "false", "div", "mod", "when", "do", "where"] {
        assert_refused(&format!("vars {keyword} start l"), keyword, "expected a variable");
    }
    let text = "vars start start vars  vars -> true when start > 0  true -> assert  assert -> vars";
    assert_eq!(verdict(text), Verdict::No);
    assert_eq!(safety("start failure  failure -> failure  assert failure: true"), Verdict::Safe);
}

#[test]
fn an_ari_location_is_never_read_as_an_operator() {
    for name in ["exp", "^", "**", "div", "mod", "+", "-", "*", "!"] {
        let (declaration, term) =
            (format!("(fun {name} (-> Int Int Int))"), format!("({name} x 2)"));
        let rule = format!("(rule (f x) (f {term}))");
        assert_refused(&ari(&format!("{declaration} {rule}")), &term, "location");
        let late = Program::read(ari(&format!("{rule} {declaration}")));
        assert!(late.is_err(), "{name}");
        let proper = format!("(rule (f x) {term}) (rule ({name} x y) (f y))");
        assert_eq!(verdict(&ari(&format!("{declaration} {proper}"))), Verdict::No);
    }
    let interleaved = "(rule (f x) (f (- x 1)) :guard (> x 0)) (fun g Int) (rule (f x) g)";
    assert_eq!(verdict(&ari(interleaved)), Verdict::Yes);
}

#[test]
fn ari_names_are_not_taken_for_built_in_ones() {
    for (commands, culprit, cause) in [
        ("(fun false Int) (rule (f x) (f x) :guard false)", "false)", "declared by `fun`"),
        ("(fun true (-> Int Int)) (rule (f x) (f x) :guard true)", "true)", "location"),
        ("(rule (f x) (f c)) (fun c Int)", "c))", "declared by `fun`"),
        ("(rule (f abs) (f (abs 1)))", "(abs 1)", "is a variable"),
        ("(rule (f x) (f (let ((- 1)) (- x))))", "(- x)", "is a variable"),
        ("(rule (f x) (f x) :guard (exists ((not Int)) (not true)))", "(not true", "is a variable"),
        ("(rule (f x) (f x) :guard false :var ((false Bool)))", "false Bool", "built in"),
        ("(rule (f x) (f (let ((y 1) (y 2)) y)))", "((y 1)", "bound twice"),
        ("(rule (f x) (f (+ x - 1)))", "- 1", "is an operator"),
        ("(rule (f x) (f x) :guard (! (> x 0)))", "(! ", "not an operator"),
        ("(sort Int)", "Int)", "built in"),
    ] {
        assert_refused(&ari(commands), culprit, cause);
    }
    for guard in [
        "(let ((false true)) false)",
        "(exists ((|-1| Int)) (> -1 0))",
        "(and (exists ((abs Int)) (< abs 0)) (= (abs -1) 1))",
        "(! (> div 0) :named positive)",
    ] {
        assert_eq!(verdict(&ari(&format!("(rule (f x) (f x) :guard {guard})"))), Verdict::No);
    }
}

fn safety(text: &str) -> Verdict {
    synth::verify(&Program::read(text).unwrap(), &Options::new().timeout(common::PATIENCE))
        .verdict()
}

#[test]
fn a_predicate_hides_what_is_built_in_and_a_variable_hides_both() {
    for (commands, expected) in [
        ("(declare-fun false () Bool) (assert false)", Verdict::Safe),
        ("(declare-fun true () Bool) (assert (not true))", Verdict::Safe),
        ("(declare-fun < (Int Int) Bool) (assert (< 2 1))", Verdict::Safe),
        ("(declare-fun ! (Bool) Bool) (assert (! false))", Verdict::Safe),
        ("(declare-fun |forall| () Bool) (assert (forall ((x Int)) |forall|))", Verdict::Safe),
        ("(declare-fun p () Bool) (assert (forall ((p Bool)) p))", Verdict::Unsafe),
    ] {
        assert_eq!(safety(&horn(commands)), expected, "{commands}");
    }
    let hidden = "(declare-fun p (Int) Bool) (assert (forall ((p Int)) (p 1)))";
    assert_refused(&horn(hidden), "(p 1)", "is a variable");
}

#[test]
fn the_helpers_of_smt2_may_be_spelt_in_any_way() {
    for text in [
        SMT2.to_owned(),
        smt2("(and (= at src) rel)", "(and rel true (= src |at|))"),
        smt2("(and (= p s) (= q t) r)", "(and (and r (= t q)) (and (= p s)))"),
        smt2("(p Loc) (s Loc) (q Loc) (t Loc)", "(t Loc) (q Loc) (s Loc) (p Loc)"),
    ] {
        assert_eq!(verdict(&text), Verdict::No, "{text}");
    }
}

#[test]
fn helpers_of_smt2_that_mean_something_else_are_refused() {
    for (old, new, culprit, cause) in [
        ("(and (= at src) rel)", "rel", "rel)", "standard `cfg_init`"),
        ("(= at src)", "(= at b)", "(= at b)", "standard `cfg_init`"),
        ("(= at src)", "(= at at)", "(= at at)", "standard `cfg_init`"),
        ("(= at src) rel", "(= at src) (not rel)", "(not rel)", "standard `cfg_init`"),
        ("(and (= p s)", "(or (= p s)", "(or (= p s)", "standard `cfg_trans2`"),
        ("(= q t) r)", "(= q t))", "(and (= p s)", "standard `cfg_trans2`"),
        ("(= q t) r)", "(= q t) r false)", "false", "standard `cfg_trans2`"),
        ("(= p s) (= q t)", "(= p t) (= q s)", "(= q s)", "standard `cfg_trans2`"),
        ("(s Loc) (q Loc)", "(q Loc) (s Loc)", "(= q t)", "standard `cfg_trans2`"),
        ("(= p s)", "(= p s q)", "(= p s q)", "standard `cfg_trans2`"),
        ("(r Bool)", "(r Bool) (more Int)", "cfg_trans2", "must take"),
        ("(at Loc)", "(at Int)", "cfg_init", "must take"),
        ("(t Loc)", "(p Loc)", "p Loc) (r", "name of its own"),
    ] {
        assert_refused(&smt2(old, new), culprit, cause);
    }
}

#[test]
fn smt2_names_are_not_taken_for_others() {
    for (old, new, culprit, cause) in [
        ("(declare-const b", "(declare-const abs Loc) (declare-const b", "(abs x)", "location"),
        ("(declare-const b", "(declare-const true Loc) (declare-const b", "true Loc", "built in"),
        ("(declare-const b Loc)", "(declare-fun b (Int) Loc)", "(declare-fun", "no place"),
        ("(declare-sort Loc 0)", "(declare-sort Int 0)", "Int 0", "built in"),
        ("(x Int)) Bool", "(true Bool)) Bool", "true Bool", "built in"),
        ("(rel Bool)", "(and Bool)", "and Bool", "built in"),
        ("x1", "abs", "(abs x)", "is a variable"),
        ("pc1", "abs", "(abs x)", "location"),
        ("pc1", "a", "a a a", "is a parameter"),
        ("pc1", "pc", "pc Loc) (x1", "name of its own"),
        ("(distinct a b)", "(distinct a b a)", "a))", "differ from itself"),
        ("(distinct a b)", "(distinct 1 1)", "1 1", "expected a name"),
    ] {
        assert_refused(&smt2(old, new), culprit, cause);
    }
    let conditional = smt2("a true)", "a (> x 0))").replace("pc1 a", "pc1 init_main");
    assert_refused(&conditional, "init_main (=", "not declared");
}
