//! Verdicts on C, through the library.

#[path = "../common/mod.rs"]
mod common;

mod assumptions;
mod calls;
mod extensions;
mod files;
mod integers;
mod limits;
mod memory;
mod pitfalls;
mod recursion;

use std::time::Duration;

use synth::{COptions, Certificate, Options, Outcome, Program, Verdict};

const HEADERS: &str = "#include <assert.h>\n#include <limits.h>\n#include <stdint.h>\n\
    #include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n";

type Search = fn(&Program, &Options) -> Outcome;

/// The outcome, whose certificate has been stored, read back and checked.
fn outcome(text: &str, flags: &COptions, search: Search, limit: Duration) -> (Program, Outcome) {
    let program = Program::read_c(text, flags).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let outcome = search(&program, &Options::new().timeout(limit));
    assert_eq!(outcome.stats().rejected_proofs, 0, "{text}");
    if let Some(certificate) = outcome.certificate() {
        let stored = Certificate::from_json(certificate.to_json()).unwrap();
        assert_eq!(stored.check(&program), Ok(outcome.verdict()), "{text}");
    }
    (program, outcome)
}

fn in_main(statements: &str) -> String {
    format!("{HEADERS}int main(void) {{ {statements} }}")
}

#[track_caller]
fn expect_with(flags: &COptions, expected: Verdict, text: &str) {
    let is_safety = matches!(expected, Verdict::Safe | Verdict::Unsafe);
    let search: Search = if is_safety { synth::verify } else { synth::prove };
    assert_eq!(outcome(text, flags, search, common::PATIENCE).1.verdict(), expected, "{text}");
}

#[track_caller]
fn expect(expected: Verdict, text: &str) {
    expect_with(&COptions::new(), expected, text);
}

/// For a program that is beyond the prover, or may be: a short search does not give this verdict.
#[track_caller]
fn never(wrong: Verdict, text: &str) {
    let is_safety = matches!(wrong, Verdict::Safe | Verdict::Unsafe);
    let search: Search = if is_safety { synth::verify } else { synth::prove };
    let found = outcome(text, &COptions::new(), search, Duration::from_millis(400)).1;
    assert_ne!(found.verdict(), wrong, "{text}");
}

/// The condition holds after the statements, and a run gets there.
#[track_caller]
fn leads_to_with(flags: &COptions, statements: &str, condition: &str) {
    expect_with(flags, Verdict::Safe, &in_main(&format!("{statements} assert({condition});")));
    expect_with(flags, Verdict::Unsafe, &in_main(&format!("{statements} assert(!({condition}));")));
}

#[track_caller]
fn leads_to(statements: &str, condition: &str) {
    leads_to_with(&COptions::new(), statements, condition);
}

#[test]
fn the_format_is_told_from_ordinary_c() {
    assert_eq!(
        common::verdict(&in_main("for (size_t i = 0; i < 9; i++) puts(\"\");")),
        Verdict::Yes
    );
}
