//! Tests of the front end as a whole, and what the tests of its stages share.

mod against_gcc;
mod against_interpreter;
mod follow;
pub(crate) mod gcc;
mod probe;
pub(crate) mod random;
mod shrink;
mod unroll;

use super::ir::Module;
use super::lower::lower;
use super::lower::tests::check_contract;
use super::parse::parse;
use super::preprocess::preprocess;
use super::source::Sources;
use crate::program::COptions;
use crate::syntax::Diagnostic;

/// The IR of a valid program.
pub(crate) fn lowered(text: &str, options: &COptions) -> (Module, Sources) {
    try_lowering(text, options).unwrap_or_else(|error| panic!("{error}"))
}

fn try_lowering(text: &str, options: &COptions) -> Result<(Module, Sources), Diagnostic> {
    let unit = preprocess(text, options, true)?;
    match parse(&unit.tokens, &unit.symbols).and_then(|tree| lower(&tree, &unit.symbols, options)) {
        Ok(module) => {
            check_contract(&module).unwrap_or_else(|broken| panic!("{broken}\n{text}"));
            Ok((module, unit.sources))
        }
        Err(fault) => Err(unit.sources.diagnostic(fault)),
    }
}

/// The seeds of a random test: `0..count`, unless `SYNTH_SEEDS` gives others, as in `100..5000`.
pub(crate) fn seeds(count: u64) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("SYNTH_SEEDS") else { return 0..count };
    let ends = range
        .split_once("..")
        .and_then(|(first, end)| Some(first.parse().ok()?..end.parse().ok()?));
    ends.expect("SYNTH_SEEDS should be a range, such as 0..1000")
}
