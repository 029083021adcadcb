//! The native syntax.

use rustc_hash::FxHashMap;

use super::Spelling;
use crate::arith::{Constraint, Var};
use crate::program::{System, Transition};

/// A division by zero keeps an over-approximated step marked as one when it is read back.
const UNKNOWN: &str = "0 div 0 == 0";

fn clauses(transition: &Transition, width: usize, names: &[String]) -> String {
    let is_choice = |var: Var| var.index() >= width;
    // A choice that a variable takes as it is goes by that variable's name.
    let mut holders: FxHashMap<Var, Var> = FxHashMap::default();
    for (var, value) in &transition.updates {
        value
            .as_var()
            .filter(|&choice| is_choice(choice))
            .into_iter()
            .for_each(|choice| _ = holders.entry(choice).or_insert(*var));
    }
    let name = |var: Var| {
        format!(
            "{}{}",
            names[holders.get(&var).unwrap_or(&var).index()],
            if is_choice(var) { "'" } else { "" }
        )
    };
    let (open, closed): (Vec<&Constraint>, Vec<&Constraint>) =
        transition.guard.iter().partition(|c| c.vars().any(is_choice));
    let [mut relation, mut guard] =
        [open, closed].map(|part| part.iter().map(|c| c.spell(&name)).collect::<Vec<_>>());
    guard.extend((!transition.exact).then(|| UNKNOWN.to_owned()));
    let mut assignments = Vec::new();
    for (var, value) in &transition.updates {
        let (own, free) = (&names[var.index()], value.vars().any(is_choice));
        assignments
            .push(format!("{own} := {}", if free { "*".to_owned() } else { value.spell(&name) }));
        if free && value.as_var().and_then(|choice| holders.get(&choice)) != Some(var) {
            relation.push(format!("{own}' == {}", value.spell(&name)));
        }
    }
    let spare = (width..width + transition.choices)
        .filter(|&index| !holders.contains_key(&Var::new(index)));
    assignments.extend(spare.map(|index| format!("{} := *", names[index])));
    let parts = [
        ("when", guard.join(" && ")),
        ("do", assignments.join(", ")),
        ("where", relation.join(" && ")),
    ];
    parts
        .iter()
        .filter(|part| !part.1.is_empty())
        .map(|(keyword, text)| format!("  {keyword} {text}"))
        .collect()
}

impl System {
    pub(super) fn to_its(&self) -> String {
        let Spelling { locations, variables } = Spelling::of(self);
        let entry = &locations[self.entry()];
        let declaration = if variables.is_empty() {
            String::new()
        } else {
            format!("vars {}\n", variables.join(", "))
        };
        let mut text = format!("{declaration}start {entry}\n\n");
        for step in self.written() {
            text += &format!(
                "{} -> {}{}\n",
                locations[step.source.index()],
                locations[step.target.index()],
                clauses(step, self.width, &variables)
            );
        }
        if self.written().all(|step| step.source.index() != self.entry()) {
            text += &format!("{entry} -> {entry}  when false\n");
        }
        if let Some(failure) =
            self.failure.filter(|&failure| self.written().any(|step| step.target == failure))
        {
            text += &format!("\nassert {}: false\n", locations[failure.index()]);
        }
        text
    }
}
