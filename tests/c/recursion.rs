//! Recursion, and calls that are too large to expand.

use synth::Verdict::{No, Safe, Unsafe, Yes};

use crate::{HEADERS, expect, never};

const MCCARTHY: &str = "int f(int n) { return n > 100 ? n - 10 : f(f(n + 11)); }";

fn program(functions: &str, statements: &str) -> String {
    format!(
        "{HEADERS}{functions} int main(void) {{ int n = unknown(), m = unknown(); {statements} }}"
    )
}

#[test]
fn a_ranking_may_need_the_result() {
    expect(Yes, &program(MCCARTHY, "f(n);"));
    let ackermann = "int ack(int m, int n) {
        return m == 0 ? n + 1 : n == 0 ? ack(m - 1, 1) : ack(m - 1, ack(m, n - 1)); }";
    expect(Yes, &program(ackermann, "if (m >= 0 && n >= 0) ack(m, n);"));
}

#[test]
fn a_missed_base_case_is_found_even_after_a_return() {
    let parity = "int odd(int); int even(int n) { return n == 0 || odd(n - 1); }
        int odd(int n) { return n != 0 && even(n - 1); }";
    expect(No, &program(parity, "even(n);"));
    expect(Yes, &program(parity, "if (n >= 0) even(n);"));
    expect(No, &program(parity, "while (even(2));"));
}

#[test]
fn assertions_speak_of_results() {
    expect(Safe, &program(MCCARTHY, "assert(n > 101 || f(n) == 91);"));
    expect(Unsafe, &program(MCCARTHY, "assert(n > 102 || f(n) == 91);"));
}

#[test]
fn the_caller_keeps_its_locals_and_takes_memory_from_the_callee() {
    let count = "int calls; void count(int n) { int own = n; calls++; if (n > 0) count(n - 1); assert(own == n); }";
    expect(Safe, &program(count, "assume(n >= 0); count(n); assert(calls == n + 1);"));
    expect(Unsafe, &program(count, "count(n); assert(calls != 3);"));
    let through = "void set(int *outer, int n) { int own = 0; if (n > 0) { set(&own, n - 1); assert(own == 0); } *outer = 1; }";
    never(Safe, &program(through, "set(&m, n);"));
    never(Unsafe, &program(&through.replace("own == 0", "own == 1"), "set(&m, n);"));
}

#[test]
fn a_mirror_follows_a_call() {
    let refill =
        "int a[1000]; void refill(int k, int n) { if (n > 0) refill(k, n - 1); else a[k] = 5; }";
    never(
        Yes,
        &program(refill, "while (a[m] > 0) { a[m]--; refill(m, 1); }")
            .replace("int a[1000]", "extern int a[1000]"),
    );
}
