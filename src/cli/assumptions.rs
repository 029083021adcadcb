//! Assumptions after a verdict, or as comments among invariants.

use synth::Assumption;

/// Each line starts with `lead`. A comment holds whatever the names in it.
pub fn text(assumptions: &[Assumption], lead: &str) -> String {
    if assumptions.is_empty() {
        return String::new();
    }
    let line = |assumption: &Assumption| {
        format!("{lead}  - {}\n", assumption.text.replace(char::is_control, " "))
    };
    format!("{lead}This assumes:\n{}", assumptions.iter().map(line).collect::<String>())
}
