//! Valid input, with the tokens that it gives.

use super::{Project, expanded, gcc};
use crate::c::preprocess::preprocess;
use crate::c::source::TokenKind;
use crate::program::{COptions, MacroFlag};

/// What each case starts with. `S` shows an expansion with its white space.
const PRELUDE: &str = "#define Q(...) #__VA_ARGS__\n#define S(...) Q(__VA_ARGS__)\n#line 1\n";

const CASES: &[(&str, &str)] = &[
    // Lexemes.
    ("a+++++b x-->y ..a ... 1..2 <<=>>=", "a ++ ++ + b x -- > y . . a ... 1..2 <<= >>="),
    ("#define x 2\n0xe+x 1e-x 1.p+x 1+x .5x", "0xe+x 1e-x 1.p+x 1 + 2 .5x"),
    ("<: :> <% %>\n%:define C(a, b) a %:%: b\nC(x, y) Q(<:%:)", "[ ] { } xy \"<:%:\""),
    (
        "#define L 1\n#define u8 2\nL'a' L\"a\" u8\"a\" u8'a' L 'a'",
        "L'a' L\"a\" u8\"a\" 2 'a' 1 'a'",
    ),
    ("#define caf\\u00e9 1\ncafé a$b", "1 a$b"),
    ("a/**/b /*/ c */ d // e \\\n f\n\"/*\" g '\"' //* h", "a b d \"/*\" g '\"'"),
    ("in\\\nt +\\  \n+ /\\\n* c *\\\n/ \"a\\\nb\" __LINE__", "int ++ \"ab\" 6"),
    ("\"??/\" ??!", "\"??/\" ? ? !"),
    ("R\"x(a\"\\\n)x\" b", r#""a\"\\\n" b"#),
    ("/* a\n*/ # /* b\n*/ define A /* c\n*/ 1\n#\nA", "1"),
    // Rescanning.
    ("#define a a b\n#define b a c\na b", "a a c a b c"),
    ("#define f(a) a*g\n#define g(a) f(a)\nf(2)(9)", "2 * 9 * g"),
    ("#define f(x) x\nf(f)(1) f(f(1)) f\n\n(2) f + f", "f ( 1 ) 1 2 f + f"),
    ("#define f(x) [x]\n#define open f(\nopen 1)", "[ 1 ]"),
    ("#define f(x) [x]\n#define E\n#define I(x) x\nf E (1) I(f E (1))", "f ( 1 ) [ 1 ]"),
    ("#define f(x) [x]\nf\n#undef y\n(1)", "f ( 1 )"),
    ("#define f(x) x x\nf(1\n#undef f\n#define f 2\nf)", "1 2 1 2"),
    ("#define f(x) [x]\nf(\n#if 0\na\n#else\nb\n#endif\n)", "[ b ]"),
    ("#define f(a, b) b a\n#define C ,\nf((1, 2), C) f(,)", ", ( 1 , 2 )"),
    ("#define f() 1\n#define g (x) x\nf( ) g(2)", "1 ( x ) x ( 2 )"),
    // `#` and `##`.
    (r#"Q(  a  +/**/"b\n"  '\'' \n )"#, r#""a + \"b\\n\" '\\'' \n""#),
    ("#define E\n#define f(x) x\nS(a E+f( b )f()c E)", "\"a +bc\""),
    ("#define f()\n#define g(x) (f)x f()f/**/()f\n#define h(x) g()x\nS(h( a))", "\"(f) f a\""),
    ("#define C(a, b, c) a##b##c\nC(1,,3) C(,,) C(<,<,=) C(1e,+,2) C(L,,'a')", "13 <<= 1e+2 L'a'"),
    ("#define C(a, b) a##b\n#define x 1\n#define xx 2\nC(x, x) C(x x, x x) C(x,)", "2 1 2 1 1"),
    ("#define H # ## #\nS(a H b)", "\"a ## b\""),
    ("#define W(a) L ## #a\nW(b)", "L\"b\""),
    ("#define ab a ## b\nab", "ab"),
    // Variable arguments.
    ("#define f(a, ...) [a, ##__VA_ARGS__]\nf(1) f(1,) f(1, 2, 3)", "[ 1 ] [ 1 , ] [ 1 , 2 , 3 ]"),
    ("#define f(rest...) [0, ##rest]\nf() f(1)", "[ 0 ] [ 0 , 1 ]"),
    ("#define E\n#define f(...) [__VA_OPT__(a (b))]\nf() f(E) f(,)", "[ ] [ ] [ a ( b ) ]"),
    (
        "#define f(x, ...) x ## __VA_OPT__(b c) ## x #__VA_OPT__(x)\nf(a) f(a, 1)",
        "aa \"\" ab ca \"a\"",
    ),
    ("#define f(x, ...) a ## __VA_OPT__(x b x) ## c\nf(, 1)", "a b c"),
    // Groups.
    ("#if 0\ndon't\n#nonsense\n#if (\n#else\n#endif\n#elif 1\na\n#elif 1/0\n#else\nb\n#endif", "a"),
    ("#if 0\n/*\n#endif\n*/ \"/*\"\n#else\na\n#endif junk", "a"),
    ("#define A\n#ifndef A\n#elifdef B\n#elifndef B\na\n#endif", "a"),
    // Built-in macros and pragmas.
    ("#define f(x) x __LINE__\nf(\n__LINE__\n) __LINE__", "3 2 4"),
    ("#define N 7 \"a/b.c\"\n#line N\n__LINE__ __FILE__ __FILE_NAME__", "7 \"a/b.c\" \"b.c\""),
    ("#define f(x, y) y x x\nf(__COUNTER__, __COUNTER__) __COUNTER__", "0 1 1 2"),
    ("#define f(x, ...) __VA_OPT__(x)\nf(__COUNTER__, __COUNTER__) __COUNTER__", "0 2"),
    (
        "#define A 1\n#pragma push_macro(\"A\")\n#undef A\nA\n_Pragma(\"pop_macro(\\\"A\\\")\") A",
        "A 1",
    ),
    ("a _Pragma(Q(unknown \"b\")) c\n#pragma what's this\n#ident \"d\"", "a c"),
];

/// What the conditions may use.
const DEFINITIONS: &str = "#define ONE 1\n#define HAS_ONE defined(ONE)\n#define F(x) x\n";

/// Each of these holds.
const CONDITIONS: &[&str] = &[
    "1 + 2 * 3 == 7 && 1 << 2 + 1 == 8 && (1 | 2 ^ 3 & 4) == 3 && 8 - 4 - 2 == 2",
    "-7 / 2 == -3 && -7 % 2 == -1 && -8 >> 1 == -4 && ~0 == -1 && !!5 == +1",
    "-1 > 0u && -1 < 0 && (1 ? -1 : 0u) > 0 && (-1 << 1u) < 0 && (0u < 1) - 2 < 0",
    "0xffffffffffffffff > 0 && 0xffffffff + 1 == 4294967296 && 010 == 8 && 0b11 == 3 && 1uLL",
    "(0 ? 1 : 0 ? 2 : 3) == 3 && (1 ? 0 ? 4 : 5 : 6) == 5 && (1, 2) == 2",
    "!(0 && 1 / 0) && (1 || 1 % 0) && (1 ? 1 : 1 / 0)",
    r"'a' == 97 && '\377' < 0 && '\x41' == 'A' && 'ab' == 0x6162 && L'é' == 233 && u'a' - 98 > 0",
    "defined ONE && defined(F) && !defined TWO && HAS_ONE && F(ONE) && !F && !true && !sizeof",
    "__has_include(<stdio.h>) && !__has_include(\"absent.h\") && defined __has_include",
    "__has_attribute(__packed__) && !__has_attribute(absent) && __has_builtin(__builtin_expect)",
    "__STDC__ && __STDC_VERSION__ == 201710L && __GNUC__ >= 12 && #system(linux) && !#cpu(arm)",
];

fn all_cases() -> impl Iterator<Item = (String, &'static str)> {
    let test = |condition| format!("{DEFINITIONS}#if {condition}\nyes\n#else\nno\n#endif");
    let negated = move |condition| (test(format!("!({condition})")), "no");
    let cases = CASES.iter().map(|(text, tokens)| (format!("{PRELUDE}{text}"), *tokens));
    cases.chain(CONDITIONS.iter().flat_map(move |c| [(test(c.to_string()), "yes"), negated(c)]))
}

#[test]
fn each_case_gives_its_tokens() {
    for (text, tokens) in all_cases() {
        assert_eq!(expanded(&text, &COptions::default()).as_deref(), Ok(tokens), "{text}");
    }
}

#[test]
#[ignore = "needs gcc"]
fn gcc_gives_the_same_tokens() {
    let project = Project::new(&[]);
    for (text, tokens) in all_cases() {
        assert_eq!(gcc::expanded(&project, &text, &[]).as_deref(), Ok(tokens), "{text}");
    }
}

#[test]
fn flags_define_and_undefine_in_their_order() {
    let (define, undefine) = (MacroFlag::Define, MacroFlag::Undefine);
    let macros = vec![
        define("A".into()),
        define("B=x=y".into()),
        define("C=".into()),
        define("F(x)=x+x".into()),
        define("D".into()),
        undefine("D".into()),
        undefine("linux".into()),
        define("G=2\n#error".into()),
    ];
    let tokens = expanded("A B C F(3) D linux unix G", &COptions { macros, ..COptions::default() });
    assert_eq!(tokens.unwrap(), "1 x = y 3 + 3 D linux 1 2");
}

#[test]
fn only_the_pragmas_that_change_the_meaning_are_passed_on() {
    let text = "#pragma pack (push, 1)\n#pragma GCC unroll 4\n_Pragma(\"pack(pop)\")";
    let unit = preprocess(text, &COptions::default(), false).unwrap();
    let pragmas = unit.tokens.iter().filter(|token| token.kind == TokenKind::Pragma);
    let pragmas = Vec::from_iter(pragmas.map(|token| unit.symbols.text(token.text)));
    assert_eq!(pragmas, ["pack(push,1)", "pack(pop)"]);
}

#[test]
fn nothing_depends_on_the_name_of_the_file() {
    let text = "__FILE__ __BASE_FILE__ __FILE_NAME__";
    let named = COptions { path: Some("folder/other.c".into()), ..COptions::default() };
    assert_eq!(expanded(text, &named).unwrap(), r#""main.c" "main.c" "main.c""#);
}
