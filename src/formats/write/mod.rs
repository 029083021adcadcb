//! Programs as text, from their normal form. Names are changed as far as the format needs.

mod ari;
mod calls;
mod dot;
mod its;

pub(crate) use ari::{atom as smt_lib_atom, combine as smt_lib_junction, term as smt_lib_term};
pub(crate) use calls::Interface;

use itertools::Itertools;

use super::distinct_names;
use crate::program::{Program, System, Transition, View};

const KEYWORDS: [&str; 21] = [
    "vars", "start", "assert", "when", "do", "where", "div", "mod", "true", "false", "and", "or",
    "not", "xor", "ite", "abs", "let", "exists", "forall", "distinct", "_",
];

/// Names that every format takes, all different.
struct Spelling {
    /// By location; the first is not used.
    locations: Vec<String>,
    /// The state, and then as many choices as any transition has.
    variables: Vec<String>,
}

/// Only letters, digits and `_`, and no digit first.
pub(crate) fn plain_name(name: &str) -> String {
    let text: String = name
        .chars()
        .map(|character| if character.is_ascii_alphanumeric() { character } else { '_' })
        .collect();
    if text.starts_with(|first: char| !first.is_ascii_digit()) { text } else { format!("l{text}") }
}

impl Spelling {
    fn of(system: &System) -> Spelling {
        let fullest = system
            .names
            .iter()
            .rev()
            .max_by_key(|names| names.variables.len())
            .expect("there is a start");
        let choices =
            system.transitions.iter().map(|transition| transition.choices).max().unwrap_or(0);
        let state = (0..system.width)
            .map(|index| plain_name(&fullest.variable(crate::arith::Var::new(index))));
        let all = state
            .chain((1..=choices).map(|number| format!("choice{number}")))
            .chain(system.names[1..].iter().map(|names| plain_name(&names.location)));
        let mut variables = distinct_names(all, &KEYWORDS);
        let locations = [vec![String::new()], variables.split_off(system.width + choices)].concat();
        Spelling { locations, variables }
    }
}

impl Program {
    /// The program in the native syntax. Free choices may need extra variables.
    pub fn to_its(&self) -> String {
        self.write(System::to_its, "#")
    }

    /// The program in ARI. That format has no assertions: a failing one just ends the run. Nor has
    /// it calls: each is either entered for good, or skipped with any result, and a comment says so.
    pub fn to_ari(&self) -> String {
        let note = "; Lost: ARI has no returns, so each call is entered for good, or skipped with any result.\n";
        let has_calls = !self.system(View::Whole).calls.is_empty();
        self.write(System::to_ari, ";") + if has_calls { note } else { "" }
    }

    /// The control-flow graph in the DOT language. Over-approximated transitions are dashed, and
    /// calls are bold.
    pub fn to_dot(&self) -> String {
        self.write(System::to_dot, "//")
    }

    /// Comments at the end say where the text departs from the file.
    fn write(&self, write: fn(&System) -> String, comment: &str) -> String {
        let system = self.system(View::Whole);
        let context = &system.context;
        let forks = (!context.forks.is_empty()).then(|| {
            format!(
                "this format has no rule that runs several right sides (line {}), so a run takes one of them. That keeps termination and invariants, but not costs",
                context.forks.iter().dedup().join(", ")
            )
        });
        let notes = (context.assumptions.iter().map(|entry| ("Assumed", &entry.text)))
            .chain(context.obstacles.iter().map(|entry| ("Anything may follow", &entry.1)))
            .chain(context.approximations.iter().map(|text| ("Taken as any value", text)))
            .chain(forks.iter().map(|text| ("Lost", text)));
        notes.fold(write(system), |text, (label, note)| {
            text + &format!("{comment} {label}: {}.\n", note.replace(char::is_control, " "))
        })
    }
}

impl System {
    /// The transitions that the file has, without the one from the implicit start.
    fn written(&self) -> impl Iterator<Item = &Transition> {
        self.transitions[1..].iter().map(|transition| &**transition)
    }

    fn entry(&self) -> usize {
        self.transitions[0].target.index()
    }
}
