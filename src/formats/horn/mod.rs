//! Horn clauses in SMT-LIB, and z3's rules and queries.
//!
//! A `script` declares `symbols`, and reads the `terms` of each assertion into a `formula` that says
//! when it is broken. That loses its `quantifiers`, and is `split` into one clause for each choice of
//! predicates, with the rest in `cnf`. The transition `system` is made only if someone asks for it.

mod cnf;
mod detect;
mod ends;
mod formula;
mod operators;
mod quantifiers;
mod released;
mod script;
mod solve;
mod split;
mod symbols;
mod system;
mod terms;

use crate::program::Program;
use crate::syntax::{Fault, LineCounter, Sexpr, SexprReader};
pub(super) use detect::suggests_clauses;
pub(crate) use detect::{announces_clauses, is_about_clauses, is_preamble};
pub(crate) use script::{Effect, Question, Script};

const ONE_PROBLEM: &str =
    "a program is one problem, and this begins another; `synth solve` answers each in turn";

/// The clauses at the first question. Further queries about the same clauses are assertions too.
pub(super) fn read(text: &str) -> Result<Program, Fault> {
    let (mut commands, mut lines) = (SexprReader::new(text), LineCounter::default());
    let (mut script, mut asked, mut moved_on) = (Script::default(), None::<Question>, false);
    while let Some(command) = commands.next()? {
        let name = command.items().next().and_then(Sexpr::word).unwrap_or_default();
        let line = lines.line(text, command.offset());
        match (name, &mut asked) {
            ("exit", _) => break,
            (_, None) => match script.run(command, line)? {
                Effect::Asks(question) => asked = Some(question),
                Effect::Beyond(fault) => return Err(fault),
                Effect::Foreign if !is_harmless(name) => {
                    return Err(command.fault("this command is not supported among Horn clauses"));
                }
                _ => {}
            },
            ("query", Some(first)) if first.is_query && !moved_on => {
                match script.run(command, line)? {
                    Effect::Asks(question) => first.include(question),
                    Effect::Beyond(fault) => return Err(fault),
                    _ => {}
                }
            }
            ("assert" | "rule" | "query" | "check-sat" | "check-sat-assuming", _) => {
                return Err(command.fault(ONE_PROBLEM));
            }
            _ => moved_on |= !is_harmless(name),
        }
    }
    Ok(script.program(&asked.unwrap_or_default(), Some(text)))
}

fn is_harmless(command: &str) -> bool {
    command.starts_with("get-")
        || ["set-logic", "set-info", "set-option", "echo"].contains(&command)
}
