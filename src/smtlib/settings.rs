//! What a script can set.

use crate::solver::Options;

#[derive(Default)]
pub(super) struct Settings {
    pub print_success: bool,
    pub decimal: bool,
    pub decimal_precision: Option<u16>,
    pub produce_unsat_cores: bool,
    pub produce_assertions: bool,
    /// In a logic without integers, `1` is a real.
    pub real_numerals: bool,
    /// For each check, as z3 has it.
    pub timeout: Option<std::time::Duration>,
    /// The session's options, where the script has changed them.
    pub options: Option<Options>,
}
