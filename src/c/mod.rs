//! The C front end. It is trusted, so it is a plain pipeline, in which each stage feeds the next:
//!
//! 1. `preprocess`, `parse` and `lower` turn the file into the `ir`. Only these can refuse it.
//! 2. `inline` makes one list of steps from an entry, with the contracts of the `library`.
//! 3. `memory` finds where pointers point, and `integers` replaces memory by variables.
//! 4. `flow` slices and simplifies the result, and `encode` makes transitions of it.
//!
//! The stages from 2 on run once for each view, when it is first needed.
#![allow(dead_code, unused_imports)]

mod encode;
mod flow;
mod inline;
mod integers;
#[cfg(test)]
mod interpret;
mod ir;
mod library;
mod lower;
mod memory;
mod parse;
mod preprocess;
mod source;
#[cfg(test)]
mod tests;
mod types;

use std::sync::Arc;

use crate::program::{Assumption, COptions, Program};
use crate::syntax::Diagnostic;
use encode::Unit;
use ir::Module;
use preprocess::Preprocessed;

/// Nobody reads more warnings than these.
const MAX_WARNINGS: usize = 10;

fn compile(
    text: &str,
    options: &COptions,
    reads_files: bool,
) -> Result<(Module, Preprocessed), Diagnostic> {
    let unit = preprocess::preprocess(text, options, reads_files)?;
    let module = parse::parse(&unit.tokens, &unit.symbols)
        .and_then(|tree| lower::lower(&tree, &unit.symbols, options));
    Ok((module.map_err(|fault| unit.sources.diagnostic(fault))?, unit))
}

fn compile_library(text: &str, user: &COptions, exact: bool) -> Option<Module> {
    let macros = Vec::from_iter(
        exact.then(|| crate::program::MacroFlag::Define("__SYNTH_EXACT__".to_owned())),
    );
    let options = COptions {
        macros,
        data_model: user.data_model,
        signed_overflow: user.signed_overflow,
        ..COptions::default()
    };
    compile(text, &options, false).ok().map(|compiled| compiled.0)
}

/// Without `reads_files`, only our own headers are included.
pub(crate) fn read(
    text: &str,
    options: &COptions,
    reads_files: bool,
) -> Result<Program, Diagnostic> {
    let (module, Preprocessed { tokens, sources, warnings, skipped_headers, .. }) =
        compile(text, options, reads_files)?;
    let end = tokens.last().map(|token| token.position).unwrap_or_default();
    let entry = inline::find_entry(&module, options.function.as_deref(), &sources, end);
    let entry = entry.map_err(|fault| sources.diagnostic(fault))?;
    let warnings = warnings
        .into_iter()
        .chain(module.warnings.iter().cloned())
        .take(MAX_WARNINGS)
        .map(|fault| sources.diagnostic(fault))
        .collect();
    let skipped = |name: String| Assumption {
        kind: "skipped-header",
        text: format!("`{name}`, which was not read, changes nothing"),
    };
    let unit = Unit {
        module: Arc::new(module),
        sources,
        options: options.clone(),
        entry,
        assumptions: skipped_headers.into_iter().map(skipped).collect(),
        compile: compile_library,
    };
    Ok(Program::encoded(Arc::new(unit), options.clone(), warnings))
}
