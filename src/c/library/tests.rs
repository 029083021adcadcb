use std::collections::BTreeSet;
use std::process::Command;

use itertools::{Itertools, iproduct};
use tempfile::TempDir;

use super::{TOPICS, Topic, is_library_function, source_of};
use crate::c::ir::Module;
use crate::c::lower::lower;
use crate::c::parse::parse;
use crate::c::preprocess::preprocess;
use crate::program::{COptions, DataModel};

const VARIANTS: [&str; 2] = ["", "#define __SYNTH_EXACT__\n"];

fn listed(topic: &Topic) -> BTreeSet<String> {
    let names = iproduct!(topic.functions.split(' '), topic.suffixes);
    names.map(|(stem, suffix)| format!("{stem}{suffix}")).collect()
}

fn compiled(text: &str, data_model: DataModel) -> Module {
    let options = COptions { data_model, ..COptions::default() };
    let unit = preprocess(text, &options, false).unwrap_or_else(|error| panic!("{error}"));
    assert!(unit.warnings.is_empty());
    let tree = parse(&unit.tokens, &unit.symbols);
    let module = tree.and_then(|tree| lower(&tree, &unit.symbols, &options));
    module.unwrap_or_else(|fault| panic!("{}", unit.sources.diagnostic(fault)))
}

#[test]
fn each_topic_defines_its_functions_and_calls_only_the_library() {
    let models = [DataModel::Lp64, DataModel::Ilp32];
    for (topic, variant, model) in iproduct!(&TOPICS, VARIANTS, models) {
        let module = compiled(&format!("{variant}{}", topic.source), model);
        let (defined, called): (Vec<_>, Vec<_>) =
            module.functions.iter().filter(|f| f.external).partition(|f| f.body.is_some());
        assert_eq!(BTreeSet::from_iter(defined.iter().map(|f| f.name.clone())), listed(topic));
        for name in called.iter().map(|function| &function.name) {
            assert!(name.starts_with("__synth_") || source_of(name).is_some(), "{name}");
        }
        for name in listed(topic) {
            assert_eq!(source_of(&name), Some(topic.source), "{name}");
        }
    }
}

/// A loop would become part of the user's proof.
#[test]
fn the_approximations_have_no_loops() {
    for topic in &TOPICS {
        let unit = preprocess(topic.source, &COptions::default(), false).unwrap();
        let words = unit.tokens.iter().map(|token| unit.symbols.text(token.text));
        for (word, open, test, close) in words.tuple_windows() {
            let runs_once = (open, test, close) == ("(", "0", ")");
            assert!(!matches!(word, "for" | "goto") && (word != "while" || runs_once));
        }
    }
}

#[test]
fn each_function_of_the_standard_is_known() {
    let headers = "complex ctype fenv inttypes locale math setjmp signal stdio stdlib string \
                   threads time uchar wchar wctype";
    let includes = headers.split(' ').map(|name| format!("#include <{name}.h>\n")).join("");
    let text = format!("#define __STRICT_ANSI__\n{includes}");
    let unit = preprocess(text, &COptions::default(), false).unwrap();
    let words = unit.tokens.iter().map(|token| unit.symbols.text(token.text));
    let is_name = |word: &str| word.starts_with(char::is_lowercase) && word != "sizeof";
    let functions = words
        .tuple_windows()
        .filter(|&(name, open, next)| is_name(name) && open == "(" && next != "*");
    let (known, unknown): (Vec<_>, Vec<_>) =
        functions.map(|(name, ..)| name).partition(|name| is_library_function(name));
    assert!(known.len() > 400 && unknown.is_empty(), "{unknown:?}");
    assert!(!is_library_function("read_packet") && !is_library_function("sinff"));
}

#[test]
#[ignore = "needs gcc"]
fn exact_contracts_do_what_glibc_does_and_approximations_allow_it() {
    let names = TOPICS.iter().flat_map(listed);
    let renaming = names.map(|name| format!("#define {name} our_{name}\n")).join("");
    for (variant, model) in iproduct!(VARIANTS, ["-m64", "-m32"]) {
        let folder = TempDir::new().unwrap();
        let mut gcc = Command::new("gcc");
        gcc.current_dir(&folder).args([model, "-w", "-fno-builtin", "-fcommon", "-o", "compare"]);
        let topics = TOPICS.iter().map(|topic| format!("{renaming}{}", topic.source));
        for (number, text) in topics.chain([include_str!("tests.c").to_owned()]).enumerate() {
            let path = folder.path().join(format!("{number}.c"));
            std::fs::write(&path, format!("{variant}{text}")).unwrap();
            gcc.arg(path);
        }
        for mut command in [gcc, Command::new(folder.path().join("compare"))] {
            let output = command.output().expect("gcc should be installed");
            let errors = String::from_utf8_lossy(&output.stderr);
            assert!(output.status.success(), "{variant}{model}: {}\n{errors}", output.status);
        }
    }
}
