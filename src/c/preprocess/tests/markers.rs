//! The output of `cc -E` as input.

use super::{Project, expanded, gcc, place_of, spelled};
use crate::c::preprocess::preprocess;
use crate::c::source::Place;
use crate::program::COptions;

const OUTPUT: &str = r#"# 0 "src/a.c"
# 0 "<built-in>"
# 0 "<command-line>"
# 1 "/usr/include/stdc-predef.h" 1 3 4
# 0 "<command-line>" 2
# 1 "src/a.c"
# 1 "/usr/include/stdio.h" 1 3 4
# 30 "/usr/include/stdio.h" 3 4
library
# 2 "src/a.c" 2
# 1 "dir\\own.h" 1

own
# 3 "src/a.c" 2
linux
# 7 "src/a.c" 3 4
null
# 7 "src/a.c"
after
"#;

#[test]
fn places_are_those_of_the_source() {
    let unit = preprocess(OUTPUT, &COptions::default(), false).unwrap();
    let places = [
        ("library", Some("/usr/include/stdio.h"), 30, true),
        ("own", Some("dir\\own.h"), 2, false),
        ("linux", None, 3, false),
        ("null", None, 7, false),
        ("after", None, 7, false),
    ];
    for (token, file, line, system) in places {
        assert_eq!(place_of(&unit, token), Place { file, line, system }, "{token}");
    }
}

#[test]
fn an_error_is_shown_where_the_markers_put_it() {
    let error = expanded(&OUTPUT.replace("\nown", "\n @"), &COptions::default()).unwrap_err();
    assert_eq!((error.file(), error.line(), error.column()), (Some("dir\\own.h"), 2, 2));
}

#[test]
#[ignore = "needs gcc"]
fn the_output_of_gcc_reads_as_gcc_reads_the_source() {
    let project = Project::new(&[("a.h", "\n\nint in_header;\n")]);
    let text = "#include <assert.h>\n#include <pthread.h>\n#include \"a.h\"\n#undef linux\n\
                void f(int linux) {\n  assert(linux !=\n    0);\n  int last;\n}\n";
    let output = gcc::run(&project, text, &["-E"]).unwrap();
    let unit = preprocess(&output, &COptions::default(), false).unwrap();
    assert_eq!(spelled(&unit), gcc::expanded(&project, text, &[]).unwrap());
    assert_eq!(place_of(&unit, "in_header"), Place { file: Some("a.h"), line: 3, system: false });
    assert_eq!(place_of(&unit, "__assert_fail"), Place { file: None, line: 6, system: false });
    assert_eq!(place_of(&unit, "last"), Place { file: None, line: 8, system: false });
    assert!(place_of(&unit, "pthread_create").system);
}
