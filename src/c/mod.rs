//! The C front end. It is trusted, so it is a plain pipeline, in which each stage feeds the next:
//!
//! 1. `preprocess`, `parse` and `lower` turn the file into the `ir`. Only these can refuse it.
//! 2. `inline` makes one list of steps from an entry, with the contracts of the `library`.
//! 3. `memory` finds where pointers point, and `integers` replaces memory by variables.
//! 4. `flow` slices and simplifies the result, and `encode` makes transitions of it.
//!
//! The stages from 2 on run once for each view, when it is first needed.
//!
//! For a scan, a `base` joins the IR of many files, and `isolate` takes the place of stages 2 and 3
//! for one loop. An `excerpt` is the small part of a base that leads from an entry to one loop.

pub(crate) mod base;
mod compile;
mod encode;
pub(crate) mod excerpt;
mod flow;
mod inline;
mod integers;
#[cfg(test)]
mod interpret;
mod ir;
pub(crate) mod isolate;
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

use crate::program::{COptions, Program, Scope};
use crate::syntax::Diagnostic;
use compile::{Compiled, compile_file, compile_library};
use encode::Unit;

/// Nobody reads more warnings than these.
const MAX_WARNINGS: usize = 10;

/// Without `reads_files`, only our own headers are included.
pub(crate) fn read(
    content: &[u8],
    options: &COptions,
    reads_files: bool,
) -> Result<Program, Diagnostic> {
    if let Some(scanned) = &options.scanned {
        let (base, cycle) = base::Base::as_recorded(content, options, scanned)?;
        return match &scanned.scope {
            Scope::Alone(abstraction) => Ok(isolate::isolate(&base, cycle, *abstraction)),
            Scope::FromEntry(start) => excerpt::as_recorded(base, cycle, start).ok_or_else(|| {
                let message = format!("the loop cannot be judged from `{}`", start.function);
                crate::syntax::Fault::new(0, message).locate(&crate::syntax::decode(content))
            }),
        };
    }
    let Compiled { module, sources, assumptions, warnings, end } =
        compile_file(content, options, reads_files)?;
    let entry = inline::find_entry(&module, options.function.as_deref(), &sources, end);
    let entry = entry.map_err(|fault| sources.diagnostic(fault))?;
    let warnings =
        warnings.into_iter().take(MAX_WARNINGS).map(|fault| sources.diagnostic(fault)).collect();
    let unit = Unit {
        module: Arc::new(module),
        sources,
        options: options.clone(),
        entry,
        assumptions,
        compile: compile_library,
        staging: None,
    };
    Ok(Program::encoded(Arc::new(unit), options.clone(), warnings))
}
