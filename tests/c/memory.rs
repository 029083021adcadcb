//! Pointers, arrays, structures, strings and lists.

use synth::Verdict::{No, Safe, Unsafe, Yes};

use crate::{HEADERS, expect, in_main, leads_to, never};

#[test]
fn stores_are_seen_through_every_alias() {
    for (statements, condition) in [
        ("int x = 1, *p = &x, **q = &p; **q += 2;", "x == 3"),
        ("int x = 0, y = 0, *p = unknown() ? &x : &y; *p = 5;", "x + y == 5"),
        ("int a[3] = {1, 2}; int *p = a + 1; p[1] = *p + 1;", "a[2] == 3 && p - a == 1"),
        ("struct { int a; char b; } s = {1, 2}, t; t = s; s.a = 9;", "t.a == 1 && t.b == 2"),
        ("unsigned x = 0; ((unsigned char *)&x)[1] = 2;", "x == 512"),
        ("union { unsigned all; unsigned char low; } u = {0x1234};", "u.low == 0x34"),
        (
            "int x = 7, y; memcpy(&y, &x, sizeof x); memset(&x, 1, sizeof x);",
            "y == 7 && x == 0x01010101",
        ),
        ("int *p = calloc(2, sizeof *p); if (!p) return 0; p[1]++;", "p[0] == 0 && p[1] == 1"),
        (
            "int *p = __builtin_alloca(sizeof *p), *q = __builtin_alloca(4); *p = 1; *q = 2;",
            "*p == 1",
        ),
    ] {
        leads_to(statements, condition);
    }
}

#[test]
fn a_counter_may_live_in_memory() {
    expect(No, &in_main("int i = 0, *p = &i; while (i < 10) { i++; *p -= 1; }"));
    expect(Yes, &in_main("int *i = malloc(sizeof *i); for (*i = 0; *i < 10; ++*i);"));
    expect(Yes, "void f(int *a, int k) { while (a[k] > 0) a[k]--; }");
    expect(Yes, "struct s { int n; }; void f(struct s *s) { for (int i = 0; i < s->n; i++); }");
    never(Yes, "void f(int *a, int *b) { while (*a > 0) { --*a; ++*b; } }");
    never(Yes, "void f(int *n, char *out) { while (*n > 0) { --*n; *out = 1; } }");
}

#[test]
fn a_walk_through_an_object_ends_at_its_end() {
    expect(Yes, "int f(const char *p) { int n = 0; while (*p++) n++; return n; }");
    expect(Yes, &format!("{HEADERS}void f(char *s) {{ for (size_t n = strlen(s); n > 0; n--); }}"));
    expect(No, &in_main("const char *p = \"a b\"; while (*p) if (*p != ' ') p++;"));
}

#[test]
fn a_list_ends_only_if_it_is_built_without_a_cycle() {
    let walk = |link: &str| {
        in_main(&format!(
            "struct node {{ struct node *next; }} *head = 0;
            for (int n = unknown(); n > 0; n--) {{
                struct node *new = malloc(sizeof *new);
                if (!new) return 1;
                new->next = {link};
                head = new;
            }}
            while (head) head = head->next;"
        ))
    };
    expect(Yes, &walk("head"));
    never(Yes, &walk("head ? head : new"));
    never(
        Yes,
        "struct node { struct node *next; }; void f(struct node *p) { while (p) p = p->next; }",
    );
}

#[test]
fn a_counterexample_makes_no_invalid_access() {
    never(Unsafe, &in_main("int a[2] = {0}; a[2] = 1; assert(0);"));
    never(Unsafe, &in_main("int *p = malloc(4); free(p); *p = 1; assert(0);"));
    never(Unsafe, &in_main("int *p; { int x = 1; p = &x; } assert(*p == 0);"));
    never(No, &in_main("int *p = 0; *p = 1; for (;;);"));
    never(No, &in_main("char *p = \"a\"; *p = 1; for (;;);"));
}

#[test]
fn an_allocation_may_fail_and_a_volatile_may_change() {
    never(Safe, &in_main("assert(malloc(1));"));
    never(Yes, "volatile int busy; int main(void) { while (busy); }");
}
