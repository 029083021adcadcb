//! Input that would take all time or memory ends with an error that states the limit.

use std::fs::File;

use super::{Project, expanded};
use crate::c::preprocess::limits::MAX_HEADER_BYTES;
use crate::program::COptions;

fn refusal(project: &Project, text: &str) -> String {
    project.expanded(text).unwrap_err().message().to_owned()
}

#[test]
fn a_cycle_of_headers_ends() {
    let project = Project::new(&[("a.h", "#include \"b.h\""), ("b.h", "#include \"./a.h\"")]);
    let message = refusal(&project, "#include \"a.h\"");
    assert_eq!(message, "headers are nested more than 200 deep; do they include each other?");
}

#[test]
fn headers_that_multiply_end() {
    let twice = "#if __INCLUDE_LEVEL__ < 60\n#include \"a.h\"\n#include \"a.h\"\n#endif";
    let message = refusal(&Project::new(&[("a.h", twice)]), "#include \"a.h\"");
    assert_eq!(message, "headers are included more than 100000 times");
}

#[test]
fn a_macro_that_explodes_ends_at_its_use() {
    let chain = |first: &str, next: fn(usize) -> String| {
        format!("{first}\n{}", String::from_iter((1..=60).map(next)))
    };
    let nested = format!("{}a{}", "f(".repeat(60), ")".repeat(60));
    let explosions = [
        chain("#define m0", |n| format!("#define m{n} m{0} m{0}\n", n - 1)) + "m60",
        chain("#define m0 +1", |n| format!("#define m{n} m{0} m{0}\n", n - 1)) + "#if m60",
        format!("#define f(x) x x\n{nested}"),
        format!("#define g(x) x ## x\n#define f(x) g(x)\n{nested}"),
        format!("#define g(x) #x\n#define f(x) g(x)\n{nested}"),
    ];
    for text in explosions {
        let error = expanded(&text, &COptions::default()).unwrap_err();
        assert_eq!(error.message(), "this macro takes more than 8000000 steps to expand");
        assert_eq!(error.line(), text.lines().count());
    }
}

#[test]
fn a_long_string_cannot_be_repeated_without_end() {
    let text = format!("#define S \"{}\"\n{}", "a".repeat(1 << 20), "S ".repeat(300));
    let message = refusal(&Project::new(&[]), &text);
    assert_eq!(message, "the file expands to more than 16000000 tokens or 256 MB");
}

#[test]
fn a_huge_header_is_not_read() {
    let project = Project::new(&[]);
    File::create(project.path("huge.h")).unwrap().set_len(MAX_HEADER_BYTES + 1).unwrap();
    let message = refusal(&project, "#include \"huge.h\"");
    assert_eq!(message, "cannot include `huge.h`: it has more than 64 MB");
}

#[test]
#[cfg(unix)]
fn a_device_or_a_pipe_is_not_opened() {
    let project = Project::new(&[]);
    let made = std::process::Command::new("mkfifo").arg(project.path("pipe")).status();
    assert!(made.unwrap().success());
    for name in ["/dev/zero", "pipe"] {
        let message = refusal(&project, &format!("#include \"{name}\""));
        assert_eq!(message, format!("cannot include `{name}`: it is not a regular file"));
    }
}

#[test]
fn deep_nesting_needs_no_stack() {
    const DEPTH: usize = 50_000;
    let nested =
        |open: &str, close: &str| format!("{}1{}", open.repeat(DEPTH), close.repeat(DEPTH));
    let chain = String::from_iter((1..=DEPTH).map(|n| format!("#define m{n} m{}\n", n - 1)));
    let texts = [
        format!("#define f(x) x\n{}", nested("f(", ")")),
        format!("#if {}\n1\n#endif", nested("-(", ")")),
        format!("#if {}\n1\n#endif", nested("1 ? ", " : 0")),
        nested("#if 1\n", "\n#endif"),
        format!("#define m0 1\n{chain}m{DEPTH}"),
    ];
    for text in texts {
        assert_eq!(expanded(&text, &COptions::default()).unwrap(), "1");
    }
}

/// Each of these directives would start to expand macros while the one before is still at it.
#[test]
fn directives_among_arguments_need_no_stack() {
    let text = format!("#define f(x) x\n{}", "f(\n#if f(1)\n#endif\n".repeat(50_000));
    let message = refusal(&Project::new(&[]), &text);
    assert_eq!(message, "the arguments of the macro `f` are not closed");
}
