//! From the text of a file to its IR.

use super::ir::Module;
use super::preprocess::{self, Preprocessed};
use super::source::{Fault, Position, Sources};
use super::{lower, parse};
use crate::program::{Assumption, COptions};
use crate::syntax::Diagnostic;

/// A translation unit.
pub(crate) struct Compiled {
    pub module: Module,
    pub sources: Sources,
    /// What every verdict on it rests on.
    pub assumptions: Vec<Assumption>,
    pub warnings: Vec<Fault>,
    /// Of its last token.
    pub end: Position,
}

/// Without `reads_files`, only our own headers are included.
pub(crate) fn compile_file(
    content: &[u8],
    options: &COptions,
    reads_files: bool,
) -> Result<Compiled, Diagnostic> {
    let (module, Preprocessed { tokens, sources, mut warnings, skipped_headers, .. }) =
        compile(content, options, reads_files)?;
    warnings.extend(module.warnings.iter().cloned());
    let skipped = |name: String| Assumption {
        kind: "skipped-header",
        text: format!("`{name}`, which was not read, changes nothing"),
    };
    let premises = module.premises.iter().map(|premise| Assumption {
        kind: premise.kind,
        text: format!("{} ({})", premise.claim, sources.cite(premise.position)),
    });
    let assumptions = skipped_headers.into_iter().map(skipped).chain(premises).collect();
    let end = tokens.last().map(|token| token.position).unwrap_or_default();
    Ok(Compiled { module, sources, assumptions, warnings, end })
}

pub(super) fn compile(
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

pub(super) fn compile_library(text: &str, user: &COptions, exact: bool) -> Option<Module> {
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
