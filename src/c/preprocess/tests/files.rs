//! Finding headers, and reading files as editors save them.

use super::{Project, expanded, gcc, place_of, spelled};
use crate::c::preprocess::preprocess;
use crate::c::source::Place;
use crate::program::COptions;

const FILES: &[(&str, &str)] = &[
    ("a.h", "beside"),
    ("one/a.h", "one\n#include_next <a.h>"),
    ("two/a.h", "two __INCLUDE_LEVEL__\n#if __has_include_next(<a.h>)\nmore\n#endif"),
    ("two/b.h", "#include \"a.h\""),
    ("two/stdio.h", "mine"),
    ("sub/c.h", "#include \"../a.h\""),
    ("once.h", "#pragma once\nonce"),
    ("guarded.h", "#ifndef G\n#define G\nguarded\n#endif"),
    ("leaky.h", "#ifndef L\n#define L\n#endif\nleaks"),
    ("else.h", "#ifndef E\n#define E\nfirst\n#else\nlater\n#endif"),
    ("name.h", "#define f(x) [x]\nf"),
    ("with space.h", "spaced"),
];

/// With `-I one -I two`.
const SEARCHES: &[(&str, &str)] = &[
    ("#include \"a.h\"", "beside"),
    ("#include <a.h>", "one two 2"),
    ("#include \"b.h\"", "two 2 more"),
    ("#include <stdio.h>", "mine"),
    ("#include \"sub//c.h\" // comment", "beside"),
    (
        "#define H(x) <x.h>\n#include H(b)\n#define N \"with space.h\"\n#include N",
        "two 2 more spaced",
    ),
    ("#include \"once.h\"\n#include \"sub/../once.h\"", "once"),
    ("#import \"a.h\"\n#import \"a.h\"", "beside"),
    (
        "#include \"guarded.h\"\n#include \"guarded.h\"\n#undef G\n#include \"guarded.h\"",
        "guarded guarded",
    ),
    ("#include \"leaky.h\"\n#include \"leaky.h\"", "leaks leaks"),
    ("#include \"else.h\"\n#include \"else.h\"", "first later"),
    ("#include \"name.h\"\n(1)", "f ( 1 )"),
];

#[test]
fn headers_are_found_in_order() {
    let project = Project::new(FILES);
    for &(text, tokens) in SEARCHES {
        let found = expanded(text, &project.options(&["one", "two"]));
        assert_eq!(found.as_deref(), Ok(tokens), "{text}");
    }
}

#[test]
#[ignore = "needs gcc"]
fn gcc_finds_the_same_headers() {
    let project = Project::new(FILES);
    for &(text, tokens) in SEARCHES {
        let found = gcc::expanded(&project, text, &["-Ione", "-Itwo"]);
        assert_eq!(found.as_deref(), Ok(tokens), "{text}");
    }
}

#[test]
fn a_header_is_named_from_the_folder_where_it_was_found() {
    let project = Project::new(&[("inc/sub/a.h", "#include \"b.h\""), ("inc/sub/b.h", "\nb")]);
    let text = "#include <sub/a.h>\n#include <string.h>\nend";
    let unit = preprocess(text, &project.options(&["inc"]), true).unwrap();
    assert_eq!(place_of(&unit, "b"), Place { file: Some("sub/b.h"), line: 2, system: false });
    assert_eq!(place_of(&unit, "end"), Place { file: None, line: 3, system: false });
    assert!(place_of(&unit, "strlen").system);
}

#[test]
fn without_leave_to_read_files_only_our_own_headers_are_included() {
    let project = Project::new(&[("a.h", "secret")]);
    let absolute = project.path("a.h").display().to_string();
    let text = format!(
        "#include \"a.h\"\n#include <a.h>\n#include \"{absolute}\"\n#include <stdbool.h>\n\
         true __has_include(\"{absolute}\")"
    );
    let unit = preprocess(&text, &project.options(&[""]), false).unwrap();
    assert_eq!(spelled(&unit), "1 0");
    assert_eq!(unit.skipped_headers, ["a.h", &absolute]);
}

#[test]
fn a_file_means_the_same_however_it_is_saved() {
    let text = "#define A \\\n 1 // é\n/* ü */ A\n#if A\n__LINE__\n#endif\n";
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let saved: [Vec<u8>; 9] = [
        text.into(),
        text.trim_end().into(),
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.chars().map(|character| character as u8).collect(),
        wide(&format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
        wide(&format!("\u{feff}{text}"), u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
    ];
    let project = Project::new(&[]);
    for bytes in saved {
        assert_eq!(spelled(&preprocess(&bytes, &COptions::default(), false).unwrap()), "1 5");
        project.write("a.h", &bytes);
        assert_eq!(project.expanded("#include \"a.h\"\nA").unwrap(), "1 5 1");
    }
}

/// As with gcc, so that `sizeof` and the values of the characters are those of the compiled program.
#[test]
fn bytes_that_are_not_utf_8_stay_single_bytes_in_a_literal() {
    let bytes =
        b"\xef\xbb\xbf// \xfc\r\n#define Q(x) #x\n\"\xe91\\\n\xc3\xa9\\\\\xe9\\\xe9\" '\xe9' \
        Q(\"\xe9\") L\"\xe9\"\n#if '\xe9' == -23\nyes\n#endif";
    let tokens = r#""\3511é\\\351\351" '\351' "\"\351\"" L"\351" yes"#;
    assert_eq!(spelled(&preprocess(bytes, &COptions::default(), false).unwrap()), tokens);
    let project = Project::new(&[]);
    project.write("a.h", bytes);
    assert_eq!(project.expanded("#include \"a.h\"").unwrap(), tokens);
}
