//! Broken input, with its message and position.

use super::{Project, expanded, gcc};
use crate::c::preprocess::preprocess;
use crate::program::{COptions, MacroFlag};

const ERRORS: &[(&str, &str)] = &[
    ("int a; /* b\n", "1:8: this comment is not closed"),
    ("char *a = \"b\n\";", "1:11: this string is not closed"),
    ("int a = 'b;", "1:9: this character constant is not closed"),
    ("int \\\n a @;", "2:4: stray `@` in the program"),
    ("int a = “b”;", "1:9: stray character U+201C in the program"),
    ("int a; # define A", "1:8: stray `#` in the program"),
    ("#inclde <stdio.h>", "1:2: `#inclde` is no directive; did you mean `include`?"),
    ("#include <absent.h>", "1:10: cannot find the header `absent.h`; name its folder with -I"),
    ("#include stdio.h", "1:10: expected `<FILE>` or `\"FILE\"`, found `stdio`"),
    ("#include <stdio.h", "1:18: expected `>` before the end of the line"),
    ("#define 1", "1:9: expected the name of a macro, found `1`"),
    ("#define defined", "1:9: a macro cannot be called `defined`"),
    ("#define f(a, a)", "1:14: the macro has two parameters `a`"),
    ("#define f(a b)", "1:13: expected `,` or `)`, found `b`"),
    ("#define f(a) #b", "1:15: expected a parameter after `#`, found `b`"),
    ("#define f(a) a ##", "1:16: `##` needs an operand on each side"),
    ("#define f(...) __VA_OPT__(a", "1:16: this `__VA_OPT__` is not closed"),
    ("#define f(a, b)\n f(1)", "2:2: the macro `f` takes 2 arguments, but gets 1"),
    ("#define f(a)\nf((1)\n", "2:1: the arguments of the macro `f` are not closed"),
    ("#define f(a) a ## /\nf(/)", "2:1: pasting `/` and `/` does not give a token"),
    ("#if 1\n#if 0\n#endif", "1:2: this conditional has no `#endif`"),
    ("#endif", "1:2: `#endif` without `#if`"),
    ("#if 0\n#else\n#elif 1\n#endif", "3:2: `#elif` after `#else`"),
    ("#if\n#endif", "1:4: expected an integer before the end of the line"),
    ("#if 1.0\n#endif", "1:5: expected an integer, found `1.0`"),
    ("#if (1 2)\n#endif", "1:8: expected an operator or `)`, found `2`"),
    ("#if 1 / 0\n#endif", "1:7: division by zero in `#if`"),
    ("#line a", "1:7: expected a line number, found `a`"),
    ("#line 40\n#error no  way", "40:2: #error no way"),
];

#[test]
fn each_error_has_its_position_and_cause() {
    for (text, expected) in ERRORS {
        let error = expanded(text, &COptions::default()).unwrap_err();
        assert_eq!(error.to_string().lines().next(), Some(*expected), "{text}");
        assert_eq!(error.file(), None);
    }
}

#[test]
#[ignore = "needs gcc"]
fn gcc_refuses_them_too() {
    let project = Project::new(&[]);
    for (text, _) in ERRORS {
        assert!(gcc::run(&project, text, &["-fsyntax-only"]).is_err(), "{text}");
    }
}

#[test]
fn an_error_in_a_header_names_that_file() {
    let project = Project::new(&[
        ("outer.h", "#include \"sub/inner.h\"\n"),
        ("sub/inner.h", "a\n\n  #error here\n"),
        ("open.h", "\n#ifdef A\n"),
    ]);
    for (header, file, line) in [("outer.h", "sub/inner.h", 3), ("open.h", "open.h", 2)] {
        let error = project.expanded(&format!("#include \"{header}\"\n#endif")).unwrap_err();
        assert_eq!((error.file(), error.line()), (project.path(file).to_str(), line));
    }
}

#[test]
fn an_error_in_a_macro_of_a_header_is_shown_at_its_use() {
    let project = Project::new(&[("a.h", "#define A @\n")]);
    let error = project.expanded("#include \"a.h\"\n\nint A;").unwrap_err();
    assert_eq!((error.file(), error.line(), error.column()), (None, 3, 5));
}

#[test]
fn an_error_in_a_flag_names_the_command_line() {
    let options = COptions { macros: vec![MacroFlag::Define("1=2".into())], ..COptions::default() };
    assert_eq!(expanded("", &options).unwrap_err().file(), Some("<command line>"));
}

#[test]
fn warnings_do_not_stop_the_reading() {
    let text = "#define A 1\n#define A 1\n#define A 2\n#warning look\nA";
    let unit = preprocess(text, &COptions::default(), false).unwrap();
    let warnings = Vec::from_iter(unit.warnings.iter().map(|warning| &warning.message));
    assert_eq!(warnings, ["the macro `A` is defined again, differently", "#warning look"]);
    assert_eq!(super::spelled(&unit), "2");
}
