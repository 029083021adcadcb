//! What programs mean, and what bad ones are told.

mod common;

use std::time::Duration;

use common::{verdict, verdict_with};
use synth::{Options, Program, Verdict};

fn ari(rules: &str) -> String {
    format!("(format LCTRS)\n(theory Ints)\n(fun f (-> Int Int Int))\n(entrypoint f)\n{rules}")
}

/// A loop that changes nothing is endless exactly if its guard can hold.
fn its_can_hold(condition: &str) -> bool {
    verdict(&format!("vars x, y  start l  l -> l when {condition}")) == Verdict::No
}

fn ari_can_hold(guard: &str) -> bool {
    verdict(&ari(&format!("(rule (f x y) (f x y) :guard {guard})"))) == Verdict::No
}

#[test]
fn native_operators_bind_as_in_mathematics() {
    for fact in [
        "1 + 2 * 3 == 7",
        "10 - 3 - 2 == 5",
        "-2^2 == -4",
        "2^3^2 == 512",
        "(1 + 2) * 3 == 9",
        "x^0 == 1",
        "-7 div 2 == -4",
        "-7 mod 2 == 1",
        "7 div -2 == -3",
        "7 mod -2 == 1",
        "2 * 7 div 2 == 7",
        "true || false && false",
        "!x > 0 || x > 0",
        "!(false || false)",
        "x != x + 1",
        "x - -1 > x",
        "x != -7 || x div 2 == -4",
        "x != -7 || y != -2 || x div y == 4 && x mod y == 1",
        "1 ≤ 1",
        "1 = 1",
    ] {
        assert!(its_can_hold(fact) && !its_can_hold(&format!("!({fact})")), "{fact}");
    }
}

#[test]
fn ari_terms_mean_what_smt_lib_says() {
    for fact in [
        "(= (- 10 3 2) 5)",
        "(= -1 (- 1))",
        "(< 1 2 3)",
        "(not (< 1 3 2))",
        "(= (div (- 7) 2) -4)",
        "(= (mod -7 -2) 1)",
        "(>= (abs x) 0)",
        "(= (^ 2 10) 1024)",
        "(>= (ite (> x y) x y) x)",
        "(distinct 1 2 3)",
        "(not (distinct 1 2 1))",
        "(=> false true false)",
        "(xor true true true)",
        "(= (> x 0) (not (<= x 0)))",
        "(= |x| x)",
        "(let ((x y) (y x)) (let ((d (- x y))) (= (+ d y) x)))",
        "(or b (not b))",
        "(not (and b (distinct b c) (distinct c d) (distinct b d)))",
    ] {
        assert!(ari_can_hold(fact) && !ari_can_hold(&format!("(not {fact})")), "{fact}");
    }
    assert!(ari_can_hold("(and (= x 1) (exists ((x Int)) (= x 2)))"));
    assert!(!ari_can_hold("(and (= x 1) (not (forall ((k Int)) (distinct x (* 2 k)))))"));
}

#[test]
fn assignments_happen_at_once() {
    assert_eq!(verdict("vars x, y start l  l -> l when x > y do x := y, y := x"), Verdict::Yes);
    assert_eq!(verdict("vars x, y start l  l -> l when x != y do x := y, y := x"), Verdict::No);
}

#[test]
fn ari_arguments_match_by_position_and_may_repeat() {
    assert_eq!(verdict(&ari("(rule (f x x) (f x (+ x 1)))")), Verdict::Yes);
    assert_eq!(verdict(&ari("(rule (f x 0) (f x 1))")), Verdict::Yes);
    assert_eq!(verdict(&ari("(rule (f x y) (f z y) :guard (> x 0))")), Verdict::No);
    let renamed =
        "(fun div (-> Int Int)) (rule (f x y) (div x) :guard (> x 0)) (rule (div y) (f (- y 1) x))";
    assert_eq!(verdict(&ari(renamed)), Verdict::Yes);
}

#[test]
fn what_is_not_modelled_never_gives_no() {
    let briefly = Options::new().timeout(Duration::from_millis(200));
    for guard in ["(= (div x 0) 1)", "(forall ((k Int)) (> k x))", "(and (= x 1) (= (^ 2 x) 3))"] {
        assert_eq!(
            verdict_with(&ari(&format!("(rule (f x y) (f x y) :guard {guard})")), &briefly),
            Verdict::Maybe
        );
    }
    assert_eq!(
        verdict("vars x, y start l  l -> l when x > 0 do x := x - 1, y := y div 0"),
        Verdict::Yes
    );
}

#[test]
fn many_disjunctions_do_not_explode() {
    let guard: String = (1..=40).map(|value| format!(" && x != {}", 2 * value)).collect();
    assert_eq!(
        verdict(&format!("vars x, y start l  l -> l when y > 0 {guard} do y := y - 1")),
        Verdict::Yes
    );
}

#[test]
fn depth_is_no_problem() {
    let depth = 50_000;
    let nested =
        |open: &str, core: &str| format!("{}{core}{}", open.repeat(depth), ")".repeat(depth));
    assert!(its_can_hold(&nested("(", "x > 0")));
    assert!(ari_can_hold(&nested("(and true ", "(> x 0)")));
    assert!(ari_can_hold(&nested("(let ((x (+ x 1))) ", "(> x 0)")));
}

#[test]
fn files_are_read_as_editors_save_them() {
    let text = "# café\nvars x\nstart l\nl -> l when x > 0\n  do x := x - 1";
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    let latin = text.chars().map(|character| character as u8).collect();
    let plain = [
        format!("\u{feff}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace(' ', "\t"),
    ];
    for bytes in plain.map(String::into_bytes).into_iter().chain([
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        latin,
    ]) {
        assert_eq!(
            synth::prove(&Program::read(bytes).unwrap(), &Options::new()).verdict(),
            Verdict::Yes
        );
    }
}

#[test]
fn bad_input_gets_its_position_and_cause() {
    let its = |rule: &str| format!("vars count\nstart l\n{rule}");
    for (text, line, column, cause) in [
        (String::new(), 1, 1, "no `start"),
        (its("l -> l when cuont > 0"), 3, 13, "did you mean `count`?"),
        (its("l -> l when count >"), 3, 20, "expected an expression"),
        (its("l -> l when count"), 3, 13, "expected a condition"),
        (its("l -> l when (count > 0"), 3, 13, "never closed"),
        (its("l -> l when 0 < count < 9"), 3, 23, "do not chain"),
        (its("l -> l when count' > 0"), 3, 13, "after `where`"),
        (its("l -> l do count := 1, count := 2"), 3, 23, "assigned twice"),
        (its("l -> l do count := count / 2"), 3, 26, "`div`"),
        (its("l -> l do count := 2^count"), 3, 21, "exponent"),
        (its("l -> l do count := 9^9^9"), 3, 21, "too large"),
        (its("m -> m"), 2, 7, "no transition mentions `l`"),
        (ari("(rule (f x y) (g x))"), 5, 16, "not declared"),
        (ari("(rule (f x y) (f x))"), 5, 15, "takes 2 arguments"),
        (ari("(rule (f x y) (f x y) :guard (+ x 1))"), 5, 30, "expected a condition"),
        (ari("(rule (f x y) (f x (f x y)))"), 5, 20, "not an operator"),
        (ari("(rule (f x y) (f x 1.5))"), 5, 20, "not an integer"),
        (ari("(rule (f x y) (f x y) :gaurd true)"), 5, 23, "expected `:guard"),
        (ari("(rule (f x y) (f x y)"), 5, 1, "never closed"),
        (ari("(rule (f x |y) (f x y))"), 5, 12, "never closed"),
        (ari("(fun c Int) (rule (f x y) (f x c))"), 5, 32, "declared by `fun`"),
        (ari("(rule (f x y) (f -x y))"), 5, 18, "write `(- x)`"),
        (ari(")"), 5, 1, "closes nothing"),
        ("(format TRS)".to_owned(), 1, 9, "only `LCTRS`"),
    ] {
        let error = Program::read(&text).unwrap_err();
        assert!(
            (error.line(), error.column()) == (line, column) && error.message().contains(cause),
            "{text}\n{error}"
        );
    }
}

#[test]
fn a_new_value_that_nothing_assigns_is_pointed_out() {
    let program = Program::read("vars x start l  l -> l where x' < x").unwrap();
    assert!(program.warnings()[0].message().contains("x := *"));
}

#[test]
fn a_stray_byte_in_a_comment_changes_no_name() {
    let text = ari("(rule (f x y) (f x y) :guard (and (< xày 0) (> y 0))) ; caf");
    let program = Program::read([text.as_bytes(), &[0xE9]].concat()).unwrap();
    assert_eq!(synth::prove(&program, &Options::new()).verdict(), Verdict::No);
}
