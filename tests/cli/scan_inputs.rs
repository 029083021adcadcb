//! How `synth scan` finds files and their flags.

use serde_json::{Value, json};

use super::project::Project;
use super::scan::{ENDS, places, rows};

/// A file that can be read only if the condition holds for the preprocessor.
fn demanding(condition: &str) -> String {
    format!("{ENDS}#if !({condition})\n#error unmet\n#endif\n")
}

/// The rows of `a.c`, compiled in `build` by this command.
fn compiled(project: &Project, command: &str) -> Vec<Value> {
    let directory = project.0.path().join("build");
    let entry = json!({ "directory": directory, "file": "../a.c", "command": format!("{command} -c ../a.c") });
    project.write("build/compile_commands.json", json!([entry]).to_string());
    rows(project, "build/compile_commands.json")
}

#[test]
fn a_folder_gives_its_c_files_once() {
    let project = Project::with(&[
        ("src/a.c", "#include \"a.h\"\n"),
        ("src/b.c", "#include \"a.h\"\n"),
        ("src/a.h", &format!("static {ENDS}")),
        ("src/unused.h", ENDS),
        ("src/c.cpp", "class C {};"),
        ("src/.hidden/d.c", ENDS),
        ("src/CMakeFiles/probe.c", ENDS),
        ("src/e.c", ENDS),
    ]);
    for (target, link) in [("..", "src/up"), ("e.c", "src/also.c"), ("nowhere", "src/dangling")] {
        std::os::unix::fs::symlink(target, project.0.path().join(link)).unwrap();
    }
    assert_eq!(places(&project, "src"), ["src/a.h:2 up", "src/e.c:2 up"]);
    assert!(project.run("scan src").out.contains("1 file was skipped"));
    assert_eq!(places(&project, "src/unused.h"), ["src/unused.h:2 up"]);
    let outside = project.run_in("src/.hidden", "scan ../e.c --all").out;
    assert!(outside.starts_with('/') && outside.contains("/src/e.c:2:3: "), "{outside}");
}

#[test]
fn headers_are_found_in_the_scanned_folders_unless_that_is_ambiguous() {
    let project = Project::with(&[
        ("src/a.c", &format!("#include <lib/a.h>\n#include <stdint.h>\n{}", demanding("B == 1"))),
        ("include/lib/a.h", "#include \"b.h\"\n"),
        ("private/b.h", "#define B 1\n"),
        ("other/stdint.h", "#error for another system\n"),
    ]);
    assert_eq!(places(&project, "."), ["src/a.c:4 up"]);
    assert!(project.run("scan .").err.contains("include/"));
    assert!(places(&project, ". -I include")[0].contains("cannot find the header `b.h`"));
    project.write("other/b.h", "#define B 1\n");
    assert!(places(&project, ".")[0].contains("cannot find the header"));
}

#[test]
fn commands_are_read_in_each_form_that_build_tools_write() {
    let source = demanding("N == 3 && defined TEXT");
    let project = Project::with(&[
        ("a b.c", &source),
        ("b.c", &source),
        ("c.cpp", &source),
        ("build/flags.rsp", "-DN=3\r\n@more.rsp\r\n"),
        ("build/more.rsp", "\"-DTEXT=a b\""),
    ]);
    let entries = json!([
        { "directory": ".", "file": "../a b.c", "command": r#"ccache /usr/bin/cc -D N=3 -DTEXT=\"a\ b\" -MT -UN --odd 7 -xHost -c '../a b.c'"# },
        { "directory": "..", "file": "b.c", "arguments": ["cc", "-Wp,-DN=3,-DTEXT", "-o", "-UN", "b.c"] },
        { "directory": ".", "file": "../b.c", "arguments": ["cc", "-DN=3", "-DTEXT", "-fPIC", "../b.c"] },
        { "directory": ".", "file": "../c.cpp", "command": "cc @flags.rsp -x c ../c.cpp" },
        { "directory": ".", "file": "d.cc", "command": "c++ @absent.rsp d.cc" },
        { "directory": ".", "file": "e.c", "command": "cc -xc++ e.c" },
        { "directory": ".", "file": "f.S", "command": "cc f.S" },
    ]);
    project
        .write("build/compile_commands.json", format!("\u{feff}{entries:#}").replace('\n', "\r\n"));
    assert_eq!(
        places(&project, "build/compile_commands.json"),
        ["a b.c:2 up", "b.c:2 up", "c.cpp:2 up"]
    );
    assert!(project.run("scan build").out.contains("in 3 files: 3 end.\n3 files were skipped"));
}

#[test]
fn a_faulty_entry_costs_only_itself() {
    let project =
        Project::with(&[("a.c", ENDS), ("self.rsp", "@self.rsp"), ("torn.json", "[\n{\"file\": ")]);
    let entries = json!([
        { "directory": ".", "file": "a.c", "command": "cc $(touch ran) `touch ran` a.c; touch ran" },
        { "directory": ".", "file": "b.c", "command": "cc 'b.c" },
        { "directory": ".", "file": "c.c", "command": "cc @self.rsp" },
        { "directory": ".", "file": "d.c", "command": "cc d.c" },
        { "directory": "." },
    ]);
    project.write("db.json", entries.to_string());
    let found = places(&project, "db.json torn.json");
    let wanted =
        ["quote", "name itself", "d.c: cannot be read", "entry 5", "torn.json:2:9: ", "a.c:2 up"];
    assert!(
        found.len() == 6 && found.iter().zip(wanted).all(|(own, part)| own.contains(part)),
        "{found:#?}"
    );
    assert!(!project.0.path().join("ran").exists());
}

#[test]
fn flags_set_the_macros_that_gcc_sets() {
    for (command, condition) in [
        ("cc -std=c99", "__STDC_VERSION__ == 199901L && __STRICT_ANSI__ && !defined linux"),
        ("cc -std=c99 --std gnu11", "__STDC_VERSION__ == 201112L && !defined __STRICT_ANSI__"),
        ("cc -ansi", "!defined __STDC_VERSION__ && __STRICT_ANSI__"),
        ("cc -U__STRICT_ANSI__ -std=c11", "!defined __STRICT_ANSI__"),
        ("cc -pthread -m32", "_REENTRANT && __SIZEOF_LONG__ == 4"),
        ("i686-linux-gnu-gcc-12", "__SIZEOF_LONG__ == 4"),
        ("cc -DA -UA -UB -DB=2", "!defined A && B == 2"),
    ] {
        let all = compiled(&Project::with(&[("a.c", &demanding(condition))]), command);
        assert_eq!(
            (&all[0]["verdict"], &all[0]["assumptions"]),
            (&"YES".into(), &json!([])),
            "{command}: {all:?}"
        );
    }
}

#[test]
fn folders_are_searched_in_the_order_of_gcc() {
    let includes =
        "#include \"q.h\"\n#include <q.h>\n#include <s.h>\n#include <stdint.h>\n#include <z.h>\n";
    let project = Project::with(&[
        (
            "a.c",
            &format!("{includes}T t; int m;\n{}", demanding("QUOTE && ANGLE && USER && LAST && M")),
        ),
        ("quote/q.h", "#define QUOTE 1\n"),
        ("user/q.h", "#define ANGLE 1\n"),
        ("user/s.h", "#define USER 1\n#include_next <s.h>\n"),
        ("user/searched.h", "typedef int T;\n"),
        ("system/s.h", "static void theirs(int n) { while (n); }\n"),
        ("last/stdint.h", "#error too early\n"),
        ("last/z.h", "#define LAST FORCED\n"),
        ("build/forced.h", "#if M\n#define FORCED 1\n#endif\n"),
        ("build/macros.h", "#define M 1\ndouble m;\n"),
    ]);
    let flags = "-idirafter ../last -isystem ../system -I../user -iquote ../quote \
        -include forced.h -include searched.h -imacros macros.h";
    let all = compiled(&project, &format!("cc {flags}"));
    assert!(all.len() == 1 && all[0]["verdict"] == "YES", "{all:?}");
    project.run("scan build/compile_commands.json --loop a.c:8 --certificate proof.json");
    let checked = project.run_in("user", "check ../a.c ../proof.json");
    assert!(
        checked.status == 0 && checked.out.contains("-iquote ../quote"),
        "{}{}",
        checked.out,
        checked.err
    );
}

#[test]
fn flags_that_change_the_meaning_change_the_row_or_are_listed() {
    let project =
        Project::with(&[("a.c", "void f(int n) {\n  for (int i = 0; i <= n; i++);\n}\n")]);
    assert_eq!(compiled(&project, "cc -fwrapv -fno-wrapv")[0]["verdict"], "YES");
    assert_ne!(compiled(&project, "cc -fno-strict-overflow")[0]["verdict"], "YES");
    assert_eq!(rows(&project, "build --signed-overflow unbounded")[0]["verdict"], "YES");
    let source = "struct s { int n; };\nvoid f(struct s *s, short *p) {\n  while (s->n > 0) { s->n--; *p = 1; }\n}\n";
    project.write("a.c", source);
    assert_eq!(compiled(&project, "cc")[0]["verdict"], "YES");
    assert_ne!(rows(&project, "a.c --no-strict-aliasing")[0]["verdict"], "YES");
    assert_ne!(compiled(&project, "cc -fno-strict-aliasing")[0]["verdict"], "YES");
    project.write("a.c", ENDS);
    for (command, listed) in [
        ("cc -funsigned-char", "-funsigned-char"),
        ("cc -fpack-struct=2", "-fpack-struct=2"),
        ("cc -mavx2 -mtune=generic", "-mavx2"),
        ("/opt/bin/arm-none-eabi-gcc", "arm-none-eabi-gcc"),
        ("clang-14 -target aarch64-linux-gnu", "--target=aarch64-linux-gnu"),
        ("x86_64-linux-gnu-gcc-12 -fshort-enums -fshort-wchar -fno-short-enums", "-fshort-wchar"),
    ] {
        let text = format!("`{listed}`, which is not modelled, makes no difference");
        assert_eq!(
            compiled(&project, command)[0]["assumptions"],
            json!([{ "kind": "unmodelled-flag", "text": text }])
        );
    }
}

#[test]
fn a_file_that_is_compiled_in_two_ways_gets_the_graver_verdict() {
    let entry = |step: u8| json!({ "directory": ".", "file": "a.c", "command": format!("cc -DSTEP={step} a.c") });
    let project = Project::with(&[
        ("a.c", "void f(int n) {\n  while (n > 0) n -= STEP;\n}\n"),
        ("db.json", &json!([entry(1), entry(0)]).to_string()),
    ]);
    let all = rows(&project, "db.json");
    assert!(all.len() == 1 && all[0]["verdict"] != "YES", "{all:?}");
}

#[test]
fn a_folder_takes_the_flags_of_its_database() {
    let project = Project::with(&[("a.c", &demanding("N == 3")), ("b.c", ENDS)]);
    compiled(&project, "cc -DN=3");
    assert_eq!(places(&project, "."), ["a.c:2 up", "b.c:2 up"]);
    assert!(
        project.run("scan .").err.contains("build/compile_commands.json has the flags for 1 of 2")
    );
}
