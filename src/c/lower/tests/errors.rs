//! Broken C gets an error at the right place.

use super::{attempt, gcc, lowered};
use crate::program::DataModel::Lp64;

/// A `$` stands before the place of the error. Then comes a part of its message.
const DECLARATIONS: &[(&str, &str)] = &[
    ("int x; long $x;", "`x` is declared with another type: it was `int`"),
    ("int f(int); int $f(char *);", "another type"),
    ("int x = 1; int $x = 2;", "`x` is defined twice"),
    ("void f(void) {} void $f(void) {}", "`f` is defined twice"),
    ("int x; static int $x;", "with and without `static`"),
    ("enum { A }; int $A;", "already declared"),
    ("void f(int a, int $a);", "already declared"),
    ("int x; int y = $x;", "not constant"),
    ("int f(void); int y = f() $* 0;", "not constant"),
    ("int n; int a[$n];", "must be constant"),
    ("int a[$-1];", "negative"),
    ("int a[$1.5];", "must be an integer"),
    ("int a[1ull $<< 62];", "too large"),
    ("void $a[2];", "cannot have elements of `void`"),
    ("int $f(void)[2];", "cannot return `int [2]`"),
    ("int f(int, $void);", "the only parameter"),
    ("struct s $x;", "`struct s` is incomplete"),
    ("struct s { struct s $inner; };", "incomplete"),
    ("struct s { int a, $a; };", "two members `a`"),
    ("struct s { int $a[], b; };", "only the last member"),
    ("struct s { int $a : 33; };", "cannot have 33 bits"),
    ("struct s { float $a : 1; };", "cannot have the type `float`"),
    ("struct s { int a; }; $struct s { int a; };", "defined twice"),
    ("struct s; union $s *p;", "the tag of `struct s`"),
    ("enum { A = 2147483647, $B };", "overflows"),
    ("int a[2] = {[$2] = 1};", "outside the array"),
    ("struct { int size; } s = {.$szie = 1};", "did you mean `size`?"),
    ("struct { int a; struct { int b; }; } s = {1, {.$a = 1}};", "no member `a`"),
    ("int a[2] = $1;", "cannot initialize `int [2]`"),
    ("int x __attribute__(($aligned(3)));", "power of two"),
    ("$_Static_assert(sizeof(int) == 2, \"small\");", "fails: \"small\""),
    ("int x = $09;", "not a valid number"),
    ("int x = $1uu;", "not a valid number"),
    ("char *s = $\"\\xg\";", "hexadecimal digit"),
];

const SURROUNDINGS: &str = "struct s { int size : 3; } s; int g(int); void f(int count, int *p) {";

const STATEMENTS: &[(&str, &str)] = &[
    ("$cuont = 1;", "`cuont` is not declared; did you mean `count`?"),
    ("{ int inner; } $inner++;", "`inner` is not declared"),
    ("int $count;", "already declared"),
    ("if (count + 1 $= 2);", "did you mean `==`?"),
    ("1$++;", "only an lvalue"),
    ("const int c = 0; c $= 1;", "`const`"),
    ("int a[2]; a $= p;", "an array cannot"),
    ("goto $out;", "no label `out`"),
    ("l: $l:;", "defined twice"),
    ("$break;", "not inside a loop"),
    ("switch (count) $continue;", "not inside a loop"),
    ("$case 1:;", "not inside a `switch`"),
    ("switch (count) { case 1 ... 3: $case 2:; }", "two cases for 2"),
    ("switch (count) { default: $default:; }", "two defaults"),
    ("switch (count) case $count:;", "not an integer constant"),
    ("switch ($p);", "needs an integer"),
    ("goto $l; int a[count]; l:;", "no jump may enter"),
    ("goto $l; ({ l:; });", "no jump may enter"),
    ("int a[count] = ${1};", "cannot have an initializer"),
    ("static int $a[count];", "must be constant"),
    ("$g(1, 2);", "`g` takes 1 argument, not 2"),
    ("g($s);", "`struct s` cannot be converted to `int`"),
    ("count = $f(1, p);", "`void` cannot be converted"),
    ("p = $1.5;", "`double` cannot be converted to `int *`"),
    ("asm(\"\" : \"=m\"($g));", "must be an lvalue"),
    ("$count();", "not a function"),
    ("$*count;", "`int` is not a pointer"),
    ("count$[1];", "neither an array nor a pointer"),
    ("s.$szie;", "`struct s` has no member `szie`; did you mean `size`?"),
    ("p->$size;", "not a structure"),
    ("$&s.size;", "bit-field has no address"),
    ("register int r; $&r;", "`register`"),
    ("p $+ p;", "`+` does not apply to `int *` and `int *`"),
    ("1.5 $% 2;", "`%` does not apply"),
    ("while ($s);", "needs a scalar"),
    ("count $? s : 1;", "the branches"),
    ("$_Generic(p, int: 1);", "no association matches `int *`"),
];

fn cases() -> impl Iterator<Item = (String, &'static str)> {
    let statements =
        STATEMENTS.iter().map(|&(text, part)| (format!("{SURROUNDINGS} {text} }}"), part));
    DECLARATIONS.iter().map(|&(text, part)| (text.into(), part)).chain(statements)
}

#[test]
fn an_error_has_its_place_and_its_cause() {
    for (marked, part) in cases() {
        let error = attempt(&marked.replace('$', ""), Lp64).expect_err(&marked);
        assert!(error.message().contains(part), "{error}");
        assert_eq!(Some(error.column() - 1), marked.find('$'), "{error}");
    }
}

#[test]
#[ignore = "needs gcc"]
fn gcc_rejects_the_same() {
    for (marked, _) in cases() {
        assert!(gcc(&marked.replace('$', ""), Lp64).is_err(), "{marked}");
    }
}

#[test]
fn a_call_of_a_misspelled_function_gets_a_warning() {
    let text = "void step(void); int main() { unknwon(); asert(0); stpe(); unknown2(); other(); }";
    let warnings = lowered(text, Lp64).warnings.into_iter().map(|warning| warning.message);
    let expected =
        [("unknwon", "unknown"), ("asert", "assert"), ("stpe", "step")].map(|(name, near)| {
            format!("the function `{name}` is not declared; did you mean `{near}`?")
        });
    assert_eq!(warnings.collect::<Vec<_>>(), expected);
}
