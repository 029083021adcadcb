//! Where this reader differs from C. An old proof holds only as far as that does not matter.

use crate::formats::lexer::{Kind, Token};
use crate::program::Assumption;

pub(super) fn of(text: &str, tokens: &[Token]) -> Vec<Assumption> {
    let line = |offset: usize| text[..offset].matches('\n').count() + 1;
    let mut assumptions = vec![Assumption::new(
        "unbounded-integers",
        "every integer type is unbounded, so nothing overflows",
    )];
    if let Some(token) = (0..tokens.len()).find(|&at| may_narrow(tokens, at)).map(|at| tokens[at]) {
        let (word, line) = (token.text.chars().take(40).collect::<String>(), line(token.offset));
        assumptions.push(Assumption::new(
            "no-narrowing",
            format!("no conversion changes a value, though `{word}` (line {line}) may bring one that narrows"),
        ));
    }
    assumptions.push(Assumption::new("operand-order", "operands are evaluated from left to right"));
    let includes =
        |line: &str| line.split_once('#').is_some_and(|parts| parts.1.contains("include"));
    if let Some(above) = text.lines().position(includes) {
        assumptions.push(Assumption::new(
            "skipped-headers",
            format!("no `#include` (line {}) changes what the file means", above + 1),
        ));
    }
    assumptions
}

/// Whether this token may give something an integer type other than `int` and `_Bool`.
fn may_narrow(tokens: &[Token], at: usize) -> bool {
    let Token { kind, text, .. } = tokens[at];
    match text {
        "short" | "long" | "nondet_long" | "__VERIFIER_nondet_long" => true,
        // gcc makes an enumeration unsigned if it can.
        "enum" => !is_unused_typedef(tokens, at),
        _ => kind == Kind::Number && !is_int(text),
    }
}

fn is_int(number: &str) -> bool {
    match number.get(..2) {
        Some("0x" | "0X") => i32::from_str_radix(&number[2..], 16).is_ok(),
        _ => number.parse::<i32>().is_ok(),
    }
}

/// Benchmarks start with `typedef enum {false, true} bool;`, and most never use that type.
fn is_unused_typedef(tokens: &[Token], at: usize) -> bool {
    const IDIOM: [&str; 9] = ["typedef", "enum", "{", "false", ",", "true", "}", "bool", ";"];
    let from_typedef = at.checked_sub(1).map_or(&[][..], |first| &tokens[first..]);
    from_typedef.iter().map(|token| token.text).take(IDIOM.len()).eq(IDIOM)
        && from_typedef[IDIOM.len()..].iter().all(|token| token.text != "bool")
}
