//! Random programs do the same under the interpreter as when gcc compiles them.

use std::collections::BTreeMap;
use std::process::Command;

use itertools::Itertools;

use super::gcc::Executable;
use super::random::{PRELUDE, RandomProgram, Style};
use super::{lowered, seeds};
use crate::c::interpret::{Ending, Undefined, interpret, listed};
use crate::program::{COptions, DataModel, SignedOverflow};

/// For each setting.
const PROGRAMS: u64 = 60;
/// The programs that gcc compiles in one file.
const BATCH: usize = 60;
const STEP_LIMIT: u64 = 5_000_000;

/// Runs the program with the index of its first argument. The others are its inputs.
const DRIVER: &str = r#"
#include <stdio.h>
static char **inputs, **next;
static long long input(void) { if (!*next) next = inputs; return atoll(*next++); }
#define INPUT(name) __typeof__(__VERIFIER_nondet_##name()) __VERIFIER_nondet_##name(void) { return input(); }
INPUT(char) INPUT(uchar) INPUT(short) INPUT(ushort) INPUT(int) INPUT(uint)
INPUT(long) INPUT(ulong) INPUT(longlong) INPUT(ulonglong)
_Bool __VERIFIER_nondet_bool(void) { return input() & 1; }
void observe(long long value) { printf("%lld\n", value); fflush(stdout); }
int main(int count, char **words) { next = inputs = words + 2; return mains[atoi(words[1])](); }
"#;

fn program(seed: u64, signed_overflow: SignedOverflow) -> RandomProgram {
    let statements = [15, 40, 80][(seed % 3) as usize];
    let overflows = signed_overflow == SignedOverflow::Wrap;
    RandomProgram::new(
        seed,
        Style {
            statements,
            overflows,
            memory: !seed.is_multiple_of(5),
            strays: false,
            focused: false,
        },
    )
}

fn compile(programs: &[(u64, RandomProgram)], options: &COptions) -> Executable {
    let bodies = programs
        .iter()
        .map(|(seed, program)| format!("#define main main{seed}\n{}#undef main", program.body));
    let mains = programs.iter().map(|(seed, _)| format!("main{seed}")).join(", ");
    let text = format!(
        "{PRELUDE}{}\nstatic int (*mains[])(void) = {{ {mains} }};{DRIVER}",
        bodies.format("\n")
    );
    Executable::compile(&text, options)
}

/// Each setting has programs of its own, which `salt` chooses.
fn compare(data_model: DataModel, signed_overflow: SignedOverflow, salt: u64) {
    let options = COptions { data_model, signed_overflow, ..COptions::default() };
    let mut tally: BTreeMap<&str, usize> = BTreeMap::new();
    for batch in &seeds(PROGRAMS).chunks(BATCH) {
        let programs: Vec<_> =
            batch.map(|seed| (seed, program(4 * seed + salt, signed_overflow))).collect();
        let executable = compile(&programs, &options);
        for (index, (seed, program)) in programs.iter().enumerate() {
            let native =
                executable.run([index as i64].iter().chain(&program.inputs).map(i64::to_string));
            let text = String::from_utf8_lossy(&native.stdout);
            let expected: Vec<Option<i128>> = text.lines().map(|line| line.parse().ok()).collect();
            let (module, sources) = lowered(&program.text(), &options);
            let run = interpret(&module, &options, STEP_LIMIT, listed(program.endless_inputs()));
            let (observed, finished) = (run.observed(), native.status.success());
            let outcome = match run.ending {
                Ending::Exited(Some(0)) if finished && observed == expected => "equal",
                Ending::Overflowed
                | Ending::Undefined(Undefined::DivisionByZero | Undefined::DivisionOverflow)
                    if expected.starts_with(&observed) =>
                {
                    // gcc folds some operations away before the sanitizer sees them.
                    if finished || expected != observed {
                        "undefined, unseen by gcc"
                    } else {
                        "undefined in both"
                    }
                }
                ending => panic!(
                    "{}\nseed {seed}, inputs {:?}\n{ending:?} at line {}, after {observed:?}\ngcc: {}, after {expected:?}",
                    program.text(),
                    program.inputs,
                    sources.place(run.position).line,
                    native.status,
                ),
            };
            *tally.entry(outcome).or_default() += 1;
        }
    }
    println!("{data_model:?}, {signed_overflow:?}: {tally:?}");
    let total: usize = tally.values().sum();
    assert!(10 * tally["equal"] >= 8 * total, "too few runs are defined: {tally:?}");
}

#[test]
#[ignore = "needs gcc"]
fn random_programs_run_as_with_gcc() {
    compare(DataModel::Lp64, SignedOverflow::Unbounded, 0);
}

#[test]
#[ignore = "needs gcc"]
fn random_programs_wrap_as_with_gcc() {
    compare(DataModel::Lp64, SignedOverflow::Wrap, 1);
}

#[test]
#[ignore = "needs gcc"]
fn random_programs_run_as_with_gcc_in_32_bits() {
    compare(DataModel::Ilp32, SignedOverflow::Unbounded, 2);
}

#[test]
#[ignore = "needs gcc"]
fn random_programs_wrap_as_with_gcc_in_32_bits() {
    compare(DataModel::Ilp32, SignedOverflow::Wrap, 3);
}

#[test]
fn random_programs_end_and_use_only_what_is_known() {
    let options = COptions { signed_overflow: SignedOverflow::Wrap, ..COptions::default() };
    for seed in seeds(PROGRAMS) {
        let program = program(seed, options.signed_overflow);
        let (module, _) = lowered(&program.text(), &options);
        let run = interpret(&module, &options, STEP_LIMIT, listed(program.endless_inputs()));
        let divides = matches!(
            run.ending,
            Ending::Undefined(Undefined::DivisionByZero | Undefined::DivisionOverflow)
        );
        assert!(
            divides || run.ending == Ending::Exited(Some(0)),
            "{}\nseed {seed}: {:?}",
            program.text(),
            run.ending
        );
        assert!(
            !run.saw_addresses && !run.observed().contains(&None),
            "{}\nseed {seed}",
            program.text()
        );
    }
}

#[test]
#[ignore = "needs gcc and csmith"]
fn csmith_programs_print_the_checksum_that_gcc_gives() {
    let mut tally: BTreeMap<&str, usize> = BTreeMap::new();
    // Csmith leaves a file where it runs.
    let folder = tempfile::TempDir::new().unwrap();
    for seed in seeds(4) {
        let csmith = Command::new("csmith")
            .current_dir(&folder)
            .args(["--seed", &seed.to_string()])
            .output();
        let text = String::from_utf8(csmith.expect("csmith should be installed").stdout).unwrap();
        let data_model = if seed.is_multiple_of(2) { DataModel::Lp64 } else { DataModel::Ilp32 };
        let (include, signed_overflow) = (vec!["/usr/include/csmith".into()], SignedOverflow::Wrap);
        let options = COptions { data_model, signed_overflow, include, ..COptions::default() };
        let (module, sources) = lowered(&text, &options);
        let run = interpret(&module, &options, STEP_LIMIT, listed([]));
        if run.ending == Ending::OutOfSteps {
            *tally.entry("too long").or_default() += 1;
            continue;
        }
        assert_eq!(
            run.ending,
            Ending::Exited(Some(0)),
            "seed {seed}, at {:?}",
            sources.place(run.position)
        );
        let native = Executable::compile(&text, &options).run([]);
        assert_eq!(
            run.output,
            String::from_utf8_lossy(&native.stdout),
            "seed {seed}, {}",
            native.status
        );
        *tally.entry("equal").or_default() += 1;
    }
    println!("{tally:?}");
    assert!(tally.contains_key("equal"));
}
