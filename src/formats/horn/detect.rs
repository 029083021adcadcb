//! Telling Horn clauses from other scripts, by the commands before the first assertion or question.

use crate::syntax::{Sexpr, SexprReader};

/// Whether this command shows a script to be about Horn clauses.
pub(crate) fn announces_clauses(command: Sexpr) -> bool {
    matches!(
        command.items().take(2).map(Sexpr::symbol).collect::<Vec<_>>()[..],
        [Some("set-logic"), Some("HORN")]
            | [Some("declare-rel" | "declare-var" | "rule" | "query"), ..]
    )
}

/// Whether this command may come before the one that announces clauses.
pub(crate) fn is_preamble(command: Sexpr) -> bool {
    let mut words = command.items().map(|item| item.symbol().unwrap_or_default());
    match words.next().unwrap_or_default() {
        "set-logic" => !words.any(|logic| logic.starts_with("QF_")),
        "echo" | "push" | "pop" => true,
        name => ["set-", "get-", "declare-", "define-"].iter().any(|kind| name.starts_with(kind)),
    }
}

/// Whether a command of the preamble, or the one after it, passes the test.
fn starts_with(text: &str, mut test: impl FnMut(Sexpr) -> bool) -> bool {
    let mut commands = SexprReader::new(text);
    while let Ok(Some(command)) = commands.next() {
        if test(command) {
            return true;
        } else if !is_preamble(command) {
            break;
        }
    }
    false
}

pub(crate) fn is_about_clauses(text: &str) -> bool {
    starts_with(text, announces_clauses)
}

/// Whether a file that is to be a program has clauses. It need not announce them, since no other
/// format declares a predicate.
pub(in crate::formats) fn suggests_clauses(text: &str) -> bool {
    let mut is_first = true;
    starts_with(text, |command| {
        let is_first = std::mem::take(&mut is_first);
        match command.items().take(5).collect::<Vec<_>>()[..] {
            // ARI has rules too.
            [name, ..] if name.symbol() == Some("rule") => !is_first,
            [name, _, sorts, result] if name.symbol() == Some("declare-fun") => {
                sorts.items().next().is_some() && result.symbol() == Some("Bool")
            }
            _ => announces_clauses(command),
        }
    })
}
