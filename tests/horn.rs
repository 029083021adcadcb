//! Horn clauses: how they are read, what `solve` answers, and what the reports say.

use std::time::Duration;

use synth::smtlib::Session;
use synth::{Certificate, Format, Options, Outcome, Page, Program, Verdict};

fn options() -> Options {
    Options::new().threads(1).timeout(Duration::from_secs(60))
}

/// The outcome of `verify`, whose certificate has been stored, read back and checked.
fn verified(text: &str) -> (Program, Outcome) {
    let program = Program::read(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let outcome = synth::verify(&program, &options());
    assert_eq!(outcome.stats().rejected_proofs, 0, "{text}");
    if let Some(certificate) = outcome.certificate() {
        let stored = Certificate::from_json(certificate.to_json()).unwrap();
        assert_eq!(stored.check(&program), Ok(outcome.verdict()), "{text}");
    }
    (program, outcome)
}

fn horn(commands: &str) -> String {
    format!("(set-logic HORN) (declare-fun p (Int) Bool) (declare-fun q (Int) Bool)\n{commands}")
}

fn session() -> Session {
    let patience = synth::solver::Options::new().timeout(Duration::from_secs(60));
    Session::new(patience).with_horn_clauses(options())
}

/// The responses, which are the same for a whole script and for one that comes byte by byte.
fn responses(script: &str) -> String {
    let (mut whole, mut piecemeal) = (Vec::new(), Vec::new());
    session().run(script, &mut whole).unwrap();
    let mut input = std::io::BufReader::with_capacity(1, script.as_bytes());
    session().interact(&mut input, &mut piecemeal).unwrap();
    assert_eq!(String::from_utf8_lossy(&whole), String::from_utf8_lossy(&piecemeal));
    String::from_utf8(whole).unwrap()
}

const FIBONACCI: &str = "(set-logic HORN) (declare-fun f (Int Int) Bool)
(assert (! (forall ((n Int)) (=> (<= n 1) (f n 1))) :named base))
(assert (forall ((n Int) (a Int) (b Int)) (=> (and (> n 1) (f (- n 1) a) (f (- n 2) b)) (f n (+ a b)))))
(assert (forall ((r Int)) (=> (f 3 r) (distinct r BAD))))";

#[test]
fn each_form_of_clause_means_what_it_says() {
    // The first number makes the clauses satisfiable, and the second does not.
    for (commands, good, bad) in [
        (
            "(assert (p 1)) (assert (q 2)) (assert (forall ((x Int) (y Int)) (=> (and (p x) (q y)) (< (+ x y) N))))",
            4,
            3,
        ),
        ("(declare-const on Bool) (assert (p 1)) (assert (=> (p N) on)) (assert (not on))", 2, 1),
        (
            "(define-fun next ((x Int)) Int (+ x 2)) (define-fun at ((x Int)) Bool (p (next x))) (assert (at 1)) (assert (not (p N)))",
            1,
            3,
        ),
        (
            "(define-const k Int 5) (define-fun f ((x Int)) Int (+ x k)) (assert (let ((k 1)) (p (f k)))) (assert (not (p N)))",
            2,
            6,
        ),
        (
            "(assert (p 1)) (assert (q 2)) (assert (forall ((x Int)) (=> (or (p x) (q x)) (distinct x N))))",
            3,
            2,
        ),
        (
            "(assert (forall ((x Int)) (=> (= x 1) (and (p x) (q (+ x 1)))))) (assert (not (q N)))",
            1,
            2,
        ),
        ("(assert (forall ((x Int)) (ite (> x 0) (p x) (q x)))) (assert (not (q N)))", 1, 0),
        (
            "(assert (forall ((x Int)) (not (ite (> x 0) (not (p x)) (not (q x)))))) (assert (not (q N)))",
            1,
            0,
        ),
        ("(assert (forall ((x Int)) (= (p x) (> x 4)))) (assert (not (p N)))", 4, 5),
        (
            "(assert (p 3)) (assert (forall ((x Int)) (=> (exists ((y Int)) (and (p y) (= x (* 2 y)))) (q x)))) (assert (not (q N)))",
            3,
            6,
        ),
        (
            "(assert (p N)) (assert (forall ((x Int)) (=> (p x) (exists ((y Int)) (= x (* 3 y))))))",
            6,
            7,
        ),
        (
            "(assert (p N)) (assert (forall ((x Int)) (=> (p x) (exists ((y Int)) (<= x (* 5000 y) (+ x 2))))))",
            4998,
            4997,
        ),
        (
            "(assert (p N)) (assert (forall ((x Int)) (=> (p x) (exists ((y Int) (z Int)) (and (>= y 0) (>= z 0) (= x (+ (* 3 y) (* 5 z))))))))",
            8,
            7,
        ),
        (
            "(assert (p N)) (assert (forall ((x Int)) (=> (and (p x) (forall ((y Int)) (=> (> y x) (> y 5)))) false)))",
            4,
            5,
        ),
        ("(assert (exists ((y Int)) (and (= y 4) (p y)))) (assert (not (p N)))", 3, 4),
        (
            "(declare-fun r (Bool Int) Bool) (assert (forall ((x Int)) (r (> x 2) x))) (assert (not (r true N)))",
            2,
            3,
        ),
        (
            "(declare-fun r (Real Int) Bool) (assert (r 0.5 1)) (assert (forall ((s Real)) (not (r s N))))",
            2,
            1,
        ),
        ("(push 1) (assert false) (pop 1) (assert (p 1)) (check-sat-assuming ((not (p N))))", 2, 1),
        ("(rule (p 1)) (query (p 7)) (query (p N))", 2, 1),
    ] {
        for (number, expected) in [(good, Verdict::Safe), (bad, Verdict::Unsafe)] {
            let text = horn(&commands.replace('N', &number.to_string()));
            assert_eq!(verified(&text).1.verdict(), expected, "{text}");
        }
    }
}

#[test]
fn what_is_not_modelled_is_never_unsafe_and_is_named() {
    for (commands, cause) in [
        ("(declare-fun r (Real) Bool) (assert (r 0.5)) (assert (not (r 1.5)))", "`Real`"),
        ("(assert (forall ((s Real)) (or (<= s 0) (>= s 1) (> s 0))))", "`Real`"),
        (
            "(define-fun big ((s Real)) Bool (> s 1.0)) (assert (or (big 2.5) (not (big 0.5))))",
            "`Real`",
        ),
        ("(assert (forall ((a (Array Int Int))) (= (select (store a 0 1) 0) 1)))", "arrays"),
        (
            "(declare-datatypes ((L 0)) (((end) (link (rest L))))) (assert (distinct end (link end)))",
            "data types",
        ),
        ("(declare-const n Int) (assert (> n 0))", "without a definition"),
        ("(assert (exists ((y Int)) (p y)))", "a quantifier"),
        ("(assert (forall ((x Int)) (exists ((y Int)) (>= (* y y) x))))", "a quantifier"),
        ("(assert (= (div 1 0) 7))", "division by zero"),
    ] {
        let (program, outcome) = verified(&horn(commands));
        assert_eq!(outcome.verdict(), Verdict::Maybe, "{commands}");
        assert!(outcome.explain(&program).contains(cause), "{}", outcome.explain(&program));
        let said = responses(&horn(&format!("{commands} (check-sat) (get-info :reason-unknown)")));
        assert!(
            said.starts_with("unknown\n") && said.contains(cause) && said.contains("line 2"),
            "{said}"
        );
    }
}

#[test]
fn the_integers_beside_an_array_can_be_enough() {
    let (program, outcome) = verified(
        "(set-logic HORN) (declare-fun at ((Array Int Int) Int) Bool)
        (assert (forall ((a (Array Int Int))) (at a 0)))
        (assert (forall ((a (Array Int Int)) (i Int))
          (=> (and (at a i) (> (select a i) 0)) (at (store a i 0) (+ i 1)))))
        (assert (forall ((a (Array Int Int)) (i Int)) (=> (at a i) (>= i 0))))",
    );
    let model = outcome.horn_model(&program).unwrap();
    assert!(
        model.contains("((x!0 (Array Int Int)) (x!1 Int)) Bool")
            && model.matches("x!0").count() == 1,
        "{model}"
    );
}

#[test]
fn faults_have_their_place_and_cause() {
    for (commands, culprit, cause) in [
        ("(assert (or (p 1) (q 1)))", "(or", "not a Horn clause"),
        ("(assert (p 1 2))", "(p 1 2)", "takes 1 arguments"),
        ("(assert (p true))", "true", "expected an integer"),
        ("(assert (forall ((count Int)) (p cuont)))", "cuont", "did you mean `count`"),
        ("(define-fun f ((x Int)) Int (f x))", "(f x)", "not declared"),
        ("(define-fun f ((x Int)) Bool x)", "x)", "expected a condition"),
        ("(declare-fun p (Int) Bool)", "p (Int)", "declared already"),
        ("(declare-fun r (Itn) Bool)", "Itn", "did you mean `Int`"),
        ("(assert (p head))", "head", "not declared"),
        ("(pop 1)", "(pop", "not that many"),
        ("(check-sat) (assert (p 1)) (check-sat)", "(assert", "synth solve"),
    ] {
        let error = Program::read(horn(commands)).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
        assert!(commands[error.column() - 1..].starts_with(culprit), "{error}");
    }
}

#[test]
fn rules_are_told_from_other_formats() {
    for (text, format) in [
        ("(declare-rel p (Int))", Format::Horn),
        ("(set-option :fp.engine spacer) (define-sort N () Int) (declare-var x N)", Format::Horn),
        ("(declare-fun p (Int) Bool) (rule (p 1))", Format::Horn),
        ("(declare-fun p (Int) Bool) (assert (p 1))", Format::Horn),
        ("(rule (f x) (f x))", Format::Ari),
        ("(declare-sort Loc 0) (assert true)", Format::Smt2),
    ] {
        assert_eq!(Format::of(text), format, "{text}");
    }
}

#[test]
fn deep_and_shared_terms_are_read_in_linear_space() {
    let count = 3000;
    let opening: String = (1..count).map(|n| format!("(or (= x {n}) (and (> y {n}) ")).collect();
    let nested = format!("{opening}(= x y){}", "))".repeat(count - 1));
    let shared: String = (0..count).map(|n| format!("(let ((b (xor b (> x {n})))) ")).collect();
    let doubling =
        (1..60).map(|n| format!("(define-fun f{n} ((x Int)) Int (+ (f{0} x) (f{0} x)))", n - 1));
    let text = horn(&format!(
        "(assert (forall ((x Int) (y Int)) (=> {nested} (p x))))
        (assert (forall ((x Int) (b Bool)) (=> {shared}b{} (q x))))
        (define-fun f0 ((x Int)) Int x) {} (assert (p (f59 1)))",
        ")".repeat(count),
        doubling.collect::<String>()
    ));
    assert!(Program::read(text).is_ok());
}

#[test]
fn a_script_has_levels_and_several_questions() {
    let script = horn(
        "(assert (p 1)) (check-sat) (push 2) (declare-const on Bool) (assert on)
        (assert (=> (and on (p 1)) false)) (check-sat) (get-model) (pop 1) (check-sat)
        (assert on) (check-sat) (pop 1) (echo \"last\") (check-sat)
        (reset) (declare-const x Int) (assert (> x 0)) (check-sat)",
    );
    assert_eq!(
        responses(&script),
        "sat\nunsat\nsat\n\
        (error \"line 4 column 17: `on` is not declared\")\nunknown\n\"last\"\nsat\nsat\n"
    );
}

#[test]
fn a_script_that_announces_no_clauses_goes_to_the_solver() {
    let script = "(declare-fun p (Int) Bool) (assert (or (p 1) (p 2))) (check-sat)";
    assert_eq!(responses(script), "sat\n");
}

#[test]
fn a_query_is_sat_if_it_is_reached() {
    let script = "(define-fun step ((x Int)) Int (+ x 3)) (declare-rel at (Int)) (declare-rel far (Int))
        (declare-var x Int) (rule (at 0) start) (rule (=> (and (at x) (< x 9)) (at (step x))))
        (rule (=> (and (at x) (> x 11)) (far x))) (query at) (query far) (query (at 9)) (query (at 8))";
    assert_eq!(responses(script), "sat\nunsat\nsat\nunsat\n");
}

#[test]
fn applications_to_different_reals_are_different() {
    let script =
        "(set-logic HORN) (declare-fun p (Real) Bool) (assert (and (p 1.0) (not (p 2.0))))";
    assert_eq!(verified(script).1.verdict(), Verdict::Maybe);
}

#[test]
fn a_query_speaks_only_of_what_rules_derive() {
    let rules = "(declare-rel a (Int)) (declare-rel b (Int)) (declare-var x Int) (rule (a 1))";
    for rest in [
        "(assert (> x 5)) (query (b x))",
        "(query (and (a x) (not (b x))))",
        "(rule (=> (a x) false)) (query (b x))",
        "(check-sat)",
    ] {
        assert!(responses(&format!("{rules} {rest}")).starts_with("unknown"), "{rest}");
    }
}

#[test]
fn asking_for_a_model_after_unsat_is_no_error() {
    let script = "(set-logic HORN) (declare-const p Bool) (assert p) (assert (not p)) (check-sat) (get-model)";
    assert_eq!(responses(script).trim_end(), "unsat");
}

#[test]
fn a_printed_model_satisfies_the_clauses() {
    let text = FIBONACCI.replace("BAD", "4");
    let said = responses(&format!("{text} (check-sat) (get-model)"));
    let model = said.strip_prefix("sat\n(").and_then(|rest| rest.strip_suffix(")\n")).expect(&said);
    for broken in [
        "(<= n 1) (not (f n 1))",
        "(> n 1) (f (- n 1) a) (f (- n 2) b) (not (f n (+ a b)))",
        "(f 3 4)",
    ] {
        let constants = "(declare-const n Int) (declare-const a Int) (declare-const b Int)";
        assert_eq!(
            responses(&format!("{model} {constants} (assert (and {broken})) (check-sat)")),
            "unsat\n"
        );
    }
}

#[test]
fn a_derivation_speaks_in_the_names_of_the_file() {
    let (program, outcome) = verified(&FIBONACCI.replace("BAD", "3"));
    let (text, facts) = (outcome.explain(&program), outcome.horn_derivation(&program).unwrap());
    for part in [
        "f(0, 1) by base (line 2) with n = 0.",
        "f(3, 3) by line 3 from",
        "with n = 3, a = 2, b = 1.",
    ] {
        assert!(text.contains(part), "{text}");
    }
    let last = facts.last().unwrap();
    assert_eq!((&last.predicate, last.line), (&None, 4));
    assert_eq!(facts[last.premises[0] - 1].arguments, ["3", "3"]);
}

#[test]
fn every_report_takes_a_model_and_a_derivation() {
    let other = Program::read(horn("(assert (p 1))")).unwrap();
    for bad in ["3", "4"] {
        let text = FIBONACCI.replace("BAD", bad);
        let (program, outcome) = verified(&text);
        let certificate = outcome.certificate().unwrap();
        let queries = certificate.obligations(&program).unwrap();
        let count = queries.matches("(check-sat)").count();
        assert!(count >= 3 && responses(&queries) == "unsat\n".repeat(count), "{queries}");
        let page = Page::new("f", &text, &program).show(&outcome).to_html();
        assert!(page.contains(
            outcome.explain(&program).lines().last().unwrap().split('<').next().unwrap()
        ));
        assert!(
            outcome.assumptions(&program).is_empty() && outcome.precondition(&program).is_none()
        );
        assert!(certificate.check(&other).is_err() && certificate.obligations(&other).is_none());
        assert!(
            outcome.explain(&other).contains("another program")
                && outcome.horn_model(&other).is_none()
        );
    }
}

#[test]
fn a_step_that_ignores_a_predicate_is_no_real_one() {
    let text =
        horn("(assert (p 0)) (assert (forall ((x Int)) (=> (and (p x) (q x)) (p (+ x 1)))))");
    let program = Program::read(text).unwrap();
    assert!(program.to_its().contains("all but one of the predicates in a body (line 2)"));
    let brief = Options::new().timeout(Duration::from_millis(500));
    assert_ne!(synth::prove(&program, &brief).verdict(), Verdict::No);
}

/// A term over `x`, `y` and the bound `z`, and its value for theirs. A condition is 1 or 0.
struct Term(String, Box<dyn Fn([i64; 3]) -> i64>);

fn binary(
    operator: &str,
    Term(a, f): Term,
    Term(b, g): Term,
    meaning: fn(i64, i64) -> i64,
) -> Term {
    Term(format!("({operator} {a} {b})"), Box::new(move |at| meaning(f(at), g(at))))
}

fn choice(Term(a, test): Term, Term(b, yes): Term, Term(c, no): Term) -> Term {
    Term(
        format!("(ite {a} {b} {c})"),
        Box::new(move |at| if test(at) == 1 { yes(at) } else { no(at) }),
    )
}

fn constant(value: i64) -> Term {
    Term(value.to_string(), Box::new(move |_| value))
}

fn integer(random: &mut fastrand::Rng, depth: u32, vars: usize) -> Term {
    let kind = random.u32(if depth == 0 { 0..3 } else { 2..9 });
    let (var, small) = (random.usize(..vars), constant(random.choice([-3, -2, 2, 3]).unwrap()));
    let inner = |random: &mut fastrand::Rng| integer(random, depth - 1, vars);
    match kind {
        0 => small,
        1 | 2 => Term(["x", "y", "z"][var].to_owned(), Box::new(move |at| at[var])),
        3 => binary("+", inner(random), inner(random), |a, b| a + b),
        4 => binary("-", inner(random), inner(random), |a, b| a - b),
        5 => binary("*", small, inner(random), |a, b| a * b),
        6 => binary("div", inner(random), small, i64::div_euclid),
        7 => binary("mod", inner(random), small, i64::rem_euclid),
        _ => choice(condition(random, 0, vars), inner(random), inner(random)),
    }
}

fn condition(random: &mut fastrand::Rng, depth: u32, vars: usize) -> Term {
    let kind = random.u32(if depth == 0 { 0..3 } else { 3..if vars == 2 { 11 } else { 9 } });
    let part = |random: &mut fastrand::Rng| {
        let less = random.u32(1..3);
        match depth {
            0 => integer(random, less - 1, vars),
            _ => condition(random, depth.saturating_sub(less), vars),
        }
    };
    let (operator, meaning): (_, fn(i64, i64) -> i64) = match kind {
        0 => ("<", |a, b| i64::from(a < b)),
        1 | 3 => ("=", |a, b| i64::from(a == b)),
        2 => ("distinct", |a, b| i64::from(a != b)),
        4 => ("and", |a, b| a & b),
        5 => ("or", |a, b| a | b),
        6 => ("=>", |a, b| i64::from(a <= b)),
        7 => ("xor", |a, b| a ^ b),
        8 => return choice(part(random), part(random), part(random)),
        _ => {
            let (Term(body, holds), all) = (condition(random, (depth - 1).min(1), 3), kind == 9);
            let (quantifier, link) = if all { ("forall", "=>") } else { ("exists", "and") };
            let value = move |[x, y, _]: [i64; 3]| {
                i64::from((-2..=2).any(|z| (holds([x, y, z]) == 1) != all) != all)
            };
            return Term(
                format!("({quantifier} ((z Int)) ({link} (<= -2 z 2) {body}))"),
                Box::new(value),
            );
        }
    };
    binary(operator, part(random), part(random), meaning)
}

#[test]
fn a_random_condition_holds_exactly_where_its_evaluation_does() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..60 {
        let Term(text, value) = condition(&mut random, 3, 2);
        let points = (-1..=2).flat_map(|x| (-2..=1).map(move |y| [x, y, 0]));
        let (inside, outside): (Vec<_>, Vec<_>) = points.partition(|&at| value(at) == 1);
        for (points, junction, expected) in
            [(inside, "and", Verdict::Unsafe), (outside, "or", Verdict::Safe)]
        {
            let facts: String =
                points.iter().map(|[x, y, _]| format!(" (holds {x} {y})")).collect();
            let script = format!(
                "(declare-rel holds (Int Int)) (declare-var x Int) (declare-var y Int)
                (rule (=> {text} (holds x y))) (query ({junction}{facts}))"
            );
            assert_eq!(verified(&script).1.verdict(), expected, "{script}");
        }
    }
}
