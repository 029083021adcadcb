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

const TREE: &str = "struct tree { int key; struct tree *left, *right; };
    struct tree *node(void) { struct tree *t = malloc(sizeof *t); if (!t) exit(1); return t; }
    int size(struct tree *t) { return t ? 1 + size(t->left) + size(t->right) : 0; }";

fn built_tree(body: &str) -> String {
    let build = format!("struct tree *build(int d) {{ if (d <= 0) return 0; {body} return t; }}");
    program(&format!("{TREE}{build}"), "size(build(n));")
}

#[test]
fn a_tree_that_is_built_from_its_leaves_is_finite() {
    let body = "struct tree *l = build(d - 1), *r = build(d - 1), *t = node();
        t->left = l; t->right = r;";
    expect(Yes, &built_tree(body));
    never(Yes, &built_tree(&body.replace("= r;", "= r ? r : t;")));
}

#[test]
fn a_tree_that_is_built_from_its_root_is_finite() {
    let body = "struct tree *t = node(); t->left = build(d - 1); t->right = build(d - 1);";
    expect(Yes, &built_tree(body));
    never(Yes, &built_tree(&format!("{body} if (t->left) t->left->left = t;")));
}

#[test]
fn a_search_tree_is_finite() {
    let insert = "struct tree *insert(struct tree *t, int key) {
        if (!t) { t = node(); t->key = key; t->left = t->right = 0; }
        else if (key < t->key) t->left = insert(t->left, key);
        else t->right = insert(t->right, key);
        return t; }";
    let fill = "struct tree *t = 0; while (n-- > 0) t = insert(t, unknown()); size(t);";
    expect(Yes, &program(&format!("{TREE}{insert}"), fill));
    let cyclic = insert.replace("t->left = t->right = 0;", "t->left = 0; t->right = key ? 0 : t;");
    never(Yes, &program(&format!("{TREE}{cyclic}"), fill));
}
