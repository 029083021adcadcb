//! The C front end. It is trusted, so it is a plain pipeline, in which each stage feeds the next:
//!
//! 1. `preprocess`, `parse` and `lower` turn the file into the `ir`. Only these can refuse it.
//! 2. `inline` makes one list of steps from an entry, with the contracts of the `library`.
//! 3. `memory` finds where pointers point, and `integers` replaces memory by variables.
//! 4. `flow` slices and simplifies the result, and `encode` makes transitions of it.
//!
//! The stages from 2 on run once for each view, when it is first needed.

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
    content: impl AsRef<[u8]>,
    options: &COptions,
    reads_files: bool,
) -> Result<(Module, Preprocessed), Diagnostic> {
    let content = content.as_ref();
    let translate = |unit: &Preprocessed| {
        parse::parse(&unit.tokens, &unit.symbols)
            .and_then(|tree| lower::lower(&tree, &unit.symbols, options))
    };
    let unit = preprocess::preprocess(content, options, reads_files)?;
    let error = match translate(&unit) {
        Ok(module) => return Ok((module, unit)),
        Err(fault) => unit.sources.diagnostic(fault),
    };
    drop(unit);
    // The system's headers have names that ours lack, such as `fd_set` in <stdlib.h>.
    let again = reads_files.then(|| preprocess::preprocess_with_system(content, options));
    let Some(Ok(unit)) = again else { return Err(error) };
    match translate(&unit) {
        Ok(module) => Ok((module, unit)),
        Err(fault) if unit.sources.place(fault.position).system => Err(error),
        Err(fault) => Err(unit.sources.diagnostic(fault)),
    }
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
    content: &[u8],
    options: &COptions,
    reads_files: bool,
) -> Result<Program, Diagnostic> {
    let (module, Preprocessed { tokens, sources, warnings, skipped_headers, .. }) =
        compile(content, options, reads_files)?;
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
    let premises = module.premises.iter().map(|premise| Assumption {
        kind: premise.kind,
        text: format!("{} ({})", premise.claim, sources.cite(premise.position)),
    });
    let assumptions = skipped_headers.into_iter().map(skipped).chain(premises).collect();
    let unit = Unit {
        module: Arc::new(module),
        sources,
        options: options.clone(),
        entry,
        assumptions,
        compile: compile_library,
    };
    Ok(Program::encoded(Arc::new(unit), options.clone(), warnings))
}
