//! The output of `synth invariants`.

use synth::{Assumption, Invariant, Notation, Summary};

use super::assumptions;

fn conjunction(invariant: &Invariant) -> String {
    if invariant.conditions.is_empty() {
        "true".to_owned()
    } else {
        invariant.conditions.join(" && ")
    }
}

pub fn text(
    invariants: &[Invariant],
    summaries: &[Summary],
    assumed: &[Assumption],
    notation: Notation,
) -> String {
    let entry = |invariant: &Invariant| {
        let Invariant { location, variables, conditions, .. } = invariant;
        match notation {
            Notation::SmtLib => {
                let parameters: Vec<String> =
                    variables.iter().map(|name| format!("({name} Int)")).collect();
                format!(
                    "(define-fun |inv {}| ({}) Bool (and true {}))\n",
                    location.replace(['|', '\\'], ""),
                    parameters.join(" "),
                    conditions.join(" ")
                )
            }
            Notation::Acsl => {
                let lines: String = conditions
                    .iter()
                    .map(|condition| {
                        format!(
                            "  loop invariant {};\n",
                            if condition == "false" { "\\false" } else { condition }
                        )
                    })
                    .collect();
                format!("// {}\n/*@\n{lines}*/\n", location.replace(char::is_control, " "))
            }
            _ => format!("{location}: {}\n", conjunction(invariant)),
        }
    };
    let comment = match notation {
        Notation::SmtLib => "; ",
        Notation::Acsl => "// ",
        _ => "# ",
    };
    // Only the native notation has a place for summaries.
    let lead = if notation == Notation::Native { "" } else { comment };
    let summary = |summary: &Summary| -> String {
        summary.to_string().lines().map(|line| format!("{lead}{line}\n")).collect()
    };
    summaries.iter().map(summary).chain(invariants.iter().map(entry)).collect::<String>()
        + &assumptions::text(assumed, comment)
}
