//! What the flags of gcc and clang say about the meaning of a file.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use synth::{COptions, DataModel, SignedOverflow};

use super::{standard, target, words};
use crate::cli::scan::paths;

/// The extensions of C++, Objective-C, CUDA, assembly and Fortran.
const FOREIGN: [&str; 19] = [
    "cc", "cp", "cpp", "cxx", "c++", "C", "CPP", "ii", "cppm", "m", "mm", "cu", "s", "S", "sx",
    "asm", "f", "f90", "F90",
];
/// Flags whose value is the next word, or the rest of their own. Of two that start alike, the longer is first.
const WITH_VALUE: [(&str, &str); 24] = [
    ("--include-directory", "-I"),
    ("--define-macro", "-D"),
    ("--undefine-macro", "-U"),
    ("--include", "-include"),
    ("--imacros", "-imacros"),
    ("--language", "-x"),
    ("--std", "-std"),
    ("-std=", "-std"),
    ("--target", "-target"),
    ("-target", "-target"),
    ("-triple", "-target"),
    ("--sysroot", "--sysroot"),
    ("-isysroot", "--sysroot"),
    ("-include-pch", ""),
    ("-include", "-include"),
    ("-imacros", "-imacros"),
    ("-isystem", "-isystem"),
    ("-iquote", "-iquote"),
    ("-idirafter", "-idirafter"),
    ("-arch", "-target"),
    ("-I", "-I"),
    ("-D", "-D"),
    ("-U", "-U"),
    ("-x", "-x"),
];
/// Flags of no concern, whose next word may look like a flag.
const SKIPS_NEXT: [&str; 11] = [
    "-o",
    "-MF",
    "-MT",
    "-MQ",
    "-MJ",
    "-Xlinker",
    "-Xassembler",
    "-Xanalyzer",
    "-mllvm",
    "--param",
    "-target-feature",
];
/// How the flags start that change types or macros in a way that is not modelled, and what takes each back.
const UNMODELLED: [(&str, &[&str]); 19] = [
    ("-funsigned-char", &["-fsigned-char", "-fno-unsigned-char"]),
    ("-fno-signed-char", &["-fsigned-char", "-fno-unsigned-char"]),
    ("-funsigned-bitfields", &["-fsigned-bitfields", "-fno-unsigned-bitfields"]),
    ("-fno-signed-bitfields", &["-fsigned-bitfields", "-fno-unsigned-bitfields"]),
    ("-fshort-enums", &["-fno-short-enums"]),
    ("-fshort-wchar", &["-fno-short-wchar"]),
    ("-fpack-struct", &["-fno-pack-struct"]),
    ("-fgnu89-inline", &["-fno-gnu89-inline"]),
    ("-fms-extensions", &["-fno-ms-extensions"]),
    ("-fopenmp", &["-fno-openmp"]),
    ("-fplan9-extensions", &[]),
    ("-fsso-struct", &[]),
    ("-fexec-charset", &[]),
    ("-fwide-exec-charset", &[]),
    ("-trigraphs", &[]),
    ("-traditional", &[]),
    ("-undef", &[]),
    ("-iwithprefix", &[]),
    // Each picks a processor or its features, and with them macros such as `__AVX2__`.
    ("-m", &[]),
];
/// How those of the last kind start that only shape the machine code.
const HARMLESS: [&str; 9] = [
    "-mtune=",
    "-mcmodel=",
    "-mno-red-zone",
    "-mno-omit-",
    "-momit-",
    "-mtls-",
    "-mindirect-branch",
    "-mfunction-return",
    "-mstackrealign",
];

pub fn is_foreign(file: &Path) -> bool {
    file.extension().is_some_and(|own| FOREIGN.iter().any(|other| own == *other))
}

pub struct Compilation {
    pub options: COptions,
    /// Flags that change the meaning in a way that the options cannot say.
    pub unmodelled: Vec<String>,
}

/// Each flag by its usual name, with its value if it takes one.
fn flags(arguments: &[String]) -> Vec<(&str, &str)> {
    let (mut words, mut flags) = (arguments.iter().map(String::as_str), Vec::new());
    while let Some(word) = words.next() {
        let valued =
            |&(start, name): &(&str, &'static str)| Some((name, word.strip_prefix(start)?));
        match WITH_VALUE.iter().find_map(valued) {
            _ if SKIPS_NEXT.contains(&word) => _ = words.next(),
            Some((name, "")) => flags.extend(words.next().map(|value| (name, value))),
            Some((name, value)) if word.starts_with("--") => {
                flags.extend(value.strip_prefix('=').map(|value| (name, value)))
            }
            Some(flag) => flags.push(flag),
            None if word == "-ansi" => flags.push(("-std", "c90")),
            None => flags.push((word, "")),
        }
    }
    flags
}

fn is_c(compiler: &str, flags: &[(&str, &str)], file: &Path) -> bool {
    // Intel's `-xHost` and its kin name a processor.
    match flags.iter().rfind(|flag| flag.0 == "-x" && !flag.1.starts_with(char::is_uppercase)) {
        Some((_, "c" | "c-header" | "cpp-output")) => true,
        Some((_, "none")) | None => {
            !compiler.contains("++") && file.extension().is_some_and(|own| own == "c" || own == "i")
        }
        Some(_) => false,
    }
}

/// A file in the command's folder, or else a name to look for as `#include` does.
fn header(name: &str, directory: &Path) -> PathBuf {
    let path = directory.join(name);
    if path.is_file() { Path::new(".").join(paths::shown(&path)) } else { name.into() }
}

impl Compilation {
    /// `None` if the command compiles another language.
    pub fn new(words: &[String], directory: &Path, file: &Path) -> Option<Compilation> {
        // A launcher alone stands for the usual compiler.
        let named = words.first().filter(|first| !first.starts_with('-'));
        let compiler = named.map_or("cc", |word| words::program(word));
        let flags = flags(&words[usize::from(named.is_some())..]);
        if !is_c(compiler, &flags, file) {
            return None;
        }
        let last = |name: &str| flags.iter().rfind(|flag| flag.0 == name).map(|flag| flag.1);
        let (mut options, mut unmodelled) = (COptions::new(), Vec::new());
        if let Some(machine) = last("-target").or(target::is_named_by(compiler).then_some(compiler))
        {
            options = options.data_model(target::data_model(machine));
            let flag = if machine == compiler { "" } else { "--target=" };
            unmodelled.extend((!target::is_modelled(machine)).then(|| format!("{flag}{machine}")));
        }
        // These macros are built in, so `-D` and `-U` come after them wherever they stand.
        if let Some(name) = last("-std") {
            match standard::apply(name, options.clone()) {
                Some(changed) => options = changed,
                None => unmodelled.push(format!("-std={name}")),
            }
        }
        if last("-pthread").is_some() {
            options = options.define("_REENTRANT");
        }
        if last("-ffreestanding").is_some() {
            options = options.undefine("__STDC_HOSTED__").define("__STDC_HOSTED__=0");
        }
        let start = Compilation { options, unmodelled };
        let all =
            flags.iter().fold(start, |so_far, &(flag, value)| so_far.with(flag, value, directory));
        Some(Compilation { unmodelled: all.unmodelled.into_iter().unique().collect(), ..all })
    }

    fn with(self, flag: &str, value: &str, directory: &Path) -> Compilation {
        let Compilation { options, mut unmodelled } = self;
        let folder = || paths::shown(&directory.join(value));
        let options = match flag {
            "-I" if value != "-" => options.include(folder()),
            "-iquote" => options.include_for_quotes(folder()),
            "-isystem" => options.include_as_system(folder()),
            "-idirafter" => options.include_last(folder()),
            "-include" => options.force_include(header(value, directory)),
            "-imacros" => options.force_macros(header(value, directory)),
            "-D" => options.define(value),
            "-U" => options.undefine(value),
            "-m32" => options.data_model(DataModel::Ilp32),
            "-m64" => options.data_model(DataModel::Lp64),
            "-fwrapv" | "-fno-strict-overflow" => options.signed_overflow(SignedOverflow::Wrap),
            "-fno-wrapv" | "-fstrict-overflow" => {
                options.signed_overflow(SignedOverflow::Unbounded)
            }
            "-fstrict-aliasing" => options.strict_aliasing(true),
            "-fno-strict-aliasing" => options.strict_aliasing(false),
            "-I" => {
                unmodelled.push("-I-".to_owned());
                options
            }
            "--sysroot" => {
                unmodelled.push(format!("{flag}={value}"));
                options
            }
            _ => {
                for (start, opposites) in UNMODELLED {
                    if opposites.contains(&flag) {
                        unmodelled.retain(|own| !own.starts_with(start));
                    } else if flag.starts_with(start)
                        && !HARMLESS.iter().any(|own| flag.starts_with(own))
                    {
                        unmodelled.push(flag.to_owned());
                    }
                }
                options
            }
        };
        Compilation { options, unmodelled }
    }
}
