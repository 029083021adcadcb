//! Our own headers and predefined macros, against gcc's and glibc's.

use std::collections::BTreeSet;
use std::process::Command;

use itertools::{Itertools, iproduct};

use super::{Project, expanded, gcc};
use crate::c::parse::parse;
use crate::c::preprocess::preprocess;
use crate::program::{COptions, DataModel};

const HEADERS: &str = "alloca assert complex ctype errno fenv float inttypes iso646 limits locale \
    math setjmp signal stdalign stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn \
    string strings tgmath threads time uchar wchar wctype";

const MODELS: [(DataModel, &str); 2] = [(DataModel::Lp64, "-m64"), (DataModel::Ilp32, "-m32")];

/// The macros without parameters that are no expressions.
const NO_EXPRESSIONS: &str = "and and_eq bitand bitor compl not not_eq or or_eq xor xor_eq bool \
    complex alignas alignof noreturn static_assert thread_local ONCE_FLAG_INIT ATOMIC_FLAG_INIT";

/// The types whose names do not end with `_t`.
const OTHER_TYPES: &str = "FILE,va_list,jmp_buf,sigjmp_buf,once_flag,atomic_flag,atomic_long,\
    memory_order,struct tm,struct timespec,struct timeval,struct itimerspec,struct lconv,\
    struct sigaction";

const MEMBERS: [(&str, &str); 6] = [
    ("struct tm", "tm_sec tm_min tm_hour tm_mday tm_mon tm_year tm_wday tm_yday tm_isdst tm_zone"),
    ("struct timespec", "tv_sec tv_nsec"),
    ("struct lconv", "decimal_point grouping negative_sign frac_digits int_n_sign_posn"),
    ("struct sigaction", "sa_handler sa_sigaction sa_mask sa_flags"),
    ("siginfo_t", "si_signo si_errno si_code si_pid si_uid si_status si_value si_addr si_band"),
    ("imaxdiv_t", "quot rem"),
];

const OTHER_EXPRESSIONS: &str = "INT8_C(1) UINT8_C(1) UINT16_C(1) INT32_C(1) UINT32_C(1) INT64_C(1) \
    UINT64_C(1) INTMAX_C(1) UINTMAX_C(1) _IOFBF _IOLBF _IONBF thrd_success thrd_busy thrd_error \
    thrd_nomem thrd_timedout mtx_plain mtx_recursive mtx_timed memory_order_seq_cst";

const PROBES: &str = r#"
#define KIND(e) _Generic(e, _Bool: 1, char: 2, signed char: 3, unsigned char: 4, short: 5, \
  unsigned short: 6, int: 7, unsigned: 8, long: 9, unsigned long: 10, long long: 11, \
  unsigned long long: 12, float: 13, double: 14, long double: 15, char *: 16, default: 0)
#define NUMBER(e) __builtin_choose_expr(KIND(e) % 16, e, 0)
#define VALUE(name, e) printf("%s: kind %d, size %zu, %La %s\n", name, KIND(e), sizeof(e), \
  (long double)NUMBER(e), _Generic(e, char *: e, default: ""));
#define TYPE(T) printf("%s: kind %d, size %zu, alignment %zu\n", #T, KIND(*(T *)0), sizeof(T), _Alignof(T));
#define MEMBER(T, m) printf("%s: kind %d, offset %zu\n", #m, KIND(((T *)0)->m), offsetof(T, m));
"#;

fn all_includes() -> String {
    HEADERS.split(' ').map(|name| format!("#include <{name}.h>\n")).collect()
}

fn options(data_model: DataModel) -> COptions {
    COptions { data_model, ..COptions::default() }
}

/// Whether our preprocessor has such a macro after the text, for each of the names.
fn defined<'a>(text: &str, names: &[&'a str], model: DataModel) -> Vec<&'a str> {
    let tests = names.iter().map(|name| format!("#ifdef {name}\n1\n#else\n0\n#endif\n")).join("");
    let tokens = expanded(&format!("{text}{tests}"), &options(model)).unwrap();
    let answers = names.iter().rev().zip(tokens.rsplit(' '));
    answers.filter(|(_, answer)| *answer == "1").map(|(name, _)| *name).collect()
}

/// The names of the macros without parameters, in the output of `gcc -dM`.
fn macro_names(definitions: &str) -> impl Iterator<Item = &str> {
    definitions.lines().filter_map(|line| line.split(' ').nth(1)).filter(|name| !name.contains('('))
}

fn output_of(project: &Project, text: &str, flag: &str) -> String {
    let built = gcc::run(project, text, &[flag, "-o", "probe", "-lm"]);
    built.unwrap_or_else(|errors| panic!("{errors}"));
    String::from_utf8(Command::new(project.path("probe")).output().unwrap().stdout).unwrap()
}

/// The declarations of functions that gcc sees.
fn prototypes(project: &Project, text: &str, flags: &[&str]) -> Vec<String> {
    let flags = [flags, &["-fsyntax-only", "-aux-info", "prototypes"]].concat();
    gcc::run(project, text, &flags).unwrap_or_else(|errors| panic!("{errors}"));
    let all = std::fs::read_to_string(project.path("prototypes")).unwrap();
    all.lines().filter_map(|line| Some(line.split_once("*/ extern ")?.1.to_owned())).collect()
}

fn function_name(prototype: &str) -> &str {
    prototype.split(" (").next().unwrap().rsplit([' ', '*']).next().unwrap()
}

#[test]
fn each_header_parses_alone_and_twice_without_any_file() {
    let alone = HEADERS.split(' ').map(|name| format!("#include <{name}.h>\n").repeat(2));
    let features = ["", "#define _GNU_SOURCE\n", "#define _POSIX_C_SOURCE 1\n"];
    for (text, feature, (model, _)) in iproduct!(alone.chain([all_includes()]), features, MODELS) {
        let unit = preprocess(format!("{feature}{text}"), &options(model), false).unwrap();
        assert!(unit.warnings.is_empty() && unit.skipped_headers.is_empty(), "{text}");
        if let Err(fault) = parse(&unit.tokens, &unit.symbols) {
            panic!("{text}{}", unit.sources.diagnostic(fault));
        }
    }
}

#[test]
#[ignore = "needs gcc"]
fn the_predefined_macros_are_those_of_gcc() {
    let project = Project::new(&[]);
    for (model, flag) in MODELS {
        let definitions = gcc::run(&project, "", &[flag, "-E", "-dM"]).unwrap();
        let mut names = macro_names(&definitions).collect_vec();
        names.retain(|name| !name.contains("GNUC") && !name.ends_with("VERSION__"));
        if !definitions.contains("#define __GNUC__ 12\n") {
            names = defined("", &names, model);
            names.retain(|name| ["_TYPE__", "_WIDTH__"].iter().any(|end| name.ends_with(end)));
        }
        let text = names.iter().map(|name| format!("\"{name}\" {name};\n")).join("");
        let ours = expanded(&text, &options(model)).unwrap();
        let theirs = gcc::expanded(&project, &text, &[flag]).unwrap();
        ours.split(';').zip_eq(theirs.split(';')).for_each(|(a, b)| assert_eq!(a, b, "{flag}"));
    }
}

#[test]
#[ignore = "needs gcc"]
fn constants_and_types_are_those_of_glibc() {
    let project = Project::new(&[]);
    for (feature, (model, flag)) in iproduct!(["", "#define _GNU_SOURCE\n"], MODELS) {
        let includes = format!("{feature}{}", all_includes());
        let definitions = gcc::run(&project, &includes, &[flag, "-E", "-dM"]).unwrap();
        let is_expression = |name: &&str| !NO_EXPRESSIONS.split(' ').contains(name);
        let names = macro_names(&definitions).filter(|name| !name.starts_with('_'));
        let names = defined(&includes, &names.filter(is_expression).collect_vec(), model);
        assert!(names.len() > 500);
        let values = names.into_iter().chain(OTHER_EXPRESSIONS.split(' '));
        let tokens = expanded(&includes, &options(model)).unwrap();
        let types = tokens.split(' ').filter(|name| name.ends_with("_t") && !name.starts_with('_'));
        let members = MEMBERS.iter().flat_map(|(ty, all)| all.split(' ').map(move |m| (ty, m)));
        let text = format!(
            "{includes}{PROBES}int main(void) {{\n{}{}{}}}",
            values.map(|value| format!("VALUE(\"{value}\", {value})\n")).join(""),
            types.unique().chain(OTHER_TYPES.split(',')).map(|ty| format!("TYPE({ty})\n")).join(""),
            members.map(|(ty, member)| format!("MEMBER({ty}, {member})\n")).join(""),
        );
        let ours = output_of(&project, &expanded(&text, &options(model)).unwrap(), flag);
        let theirs = output_of(&project, &text, flag);
        let different = ours.lines().zip_eq(theirs.lines()).filter(|(a, b)| a != b).collect_vec();
        assert!(ours.lines().count() > 500 && different.is_empty(), "{flag}: {different:#?}");
    }
}

#[test]
#[ignore = "needs gcc"]
fn functions_have_the_types_that_glibc_gives_them() {
    let project = Project::new(&[]);
    for (model, flag) in MODELS {
        let includes = format!("#define _GNU_SOURCE\n{}", all_includes());
        let ours = prototypes(&project, &expanded(&includes, &options(model)).unwrap(), &[flag]);
        assert!(ours.len() > 500);
        let again = ours.iter().map(|line| format!("#undef {}\n{line}\n", function_name(line)));
        // gcc spells a `va_list` parameter by a name that a program cannot use.
        let text = format!("{includes}{}", again.format(""))
            .replace("__va_list_tag *", "va_list")
            .replace("complex ", "_Complex ");
        gcc::run(&project, &text, &[flag, "-fsyntax-only"]).unwrap_or_else(|e| panic!("{e}"));
    }
}

#[test]
#[ignore = "needs gcc"]
fn no_function_or_constant_of_the_standard_is_missing() {
    let (project, strict) = (Project::new(&[]), ["-std=c17"]);
    let includes = all_includes().replace("#include <strings.h>\n", "");
    let tokens = expanded(&includes, &COptions::default()).unwrap();
    let declared = BTreeSet::from_iter(tokens.split(' '));
    let functions = prototypes(&project, &includes, &strict);
    let definitions = gcc::run(&project, &includes, &["-std=c17", "-E", "-dM"]).unwrap();
    let names = functions.iter().map(|line| function_name(line)).chain(macro_names(&definitions));
    let names =
        names.filter(|name| !name.starts_with('_') && !declared.contains(name)).collect_vec();
    let macros = defined(&includes, &names, DataModel::Lp64);
    let missing = names.iter().filter(|name| !macros.contains(name)).collect_vec();
    assert!(missing.is_empty(), "{missing:?}");
}

#[test]
#[ignore = "needs gcc"]
fn a_header_that_we_lack_brings_the_whole_library_of_the_system() {
    let text = "#include <stdio.h>\n#include <unistd.h>\n#include <sys/stat.h>\n#include <limits.h>\n\
                #include <pthread.h>\n#include <stdint.h>\n_Static_assert(INT_MAX < SIZE_MAX, \"\");";
    let project = Project::new(&[]);
    for (model, flag) in MODELS {
        let unit = preprocess(text, &options(model), true).unwrap();
        assert!(parse(&unit.tokens, &unit.symbols).is_ok());
        let ours = prototypes(&project, &super::spelled(&unit), &[flag]);
        assert_eq!(ours, prototypes(&project, text, &[flag]));
    }
}
