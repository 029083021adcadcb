//! The native syntax.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Spelling, distinct_names};
use crate::arith::{Constraint, Var};
use crate::program::{Location, System, Transition};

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
    /// The declarations, and the clause of each transition that skips a call.
    fn procedures(
        &self,
        locations: &[String],
        variables: &[String],
    ) -> (String, FxHashMap<usize, String>) {
        let (interfaces, name) = (self.interfaces(), |var: Var| variables[var.index()].clone());
        // A name has one exit, so any other exit needs another name for the entry.
        let mut named = FxHashSet::default();
        let wanted = interfaces.keys().map(|ends| locations[ends[0].index()].clone());
        let aliases =
            distinct_names(locations.iter().cloned().chain(wanted), &[]).split_off(locations.len());
        let mut mentioned: FxHashSet<Location> = self.written().map(|step| step.source).collect();
        let entering: FxHashSet<usize> = self.calls.iter().map(|call| call.enter).collect();
        let plain = self.written().zip(1..).filter(|own| !entering.contains(&own.1));
        mentioned.extend(plain.map(|own| own.0.target));
        let (mut text, mut callees) = (String::new(), FxHashMap::default());
        for ((&ends, interface), alias) in interfaces.iter().zip(aliases) {
            let [entry, exit] = ends.map(|end| &locations[end.index()]);
            let callee = if named.insert(ends[0]) { entry.clone() } else { alias };
            let results =
                interface.results.iter().flat_map(|(&var, &count)| vec![name(var); count]);
            text += &format!(
                "proc {callee}({}) -> {exit}({})\n",
                interface.parameters.iter().copied().map(name).join(", "),
                results.format(", ")
            );
            if callee != *entry {
                text += &format!("{callee} -> {entry}\n");
            }
            for end in ends.into_iter().filter(|&end| mentioned.insert(end)) {
                text += &format!("{0} -> {0}  when false\n", locations[end.index()]);
            }
            callees.insert(ends, callee);
        }
        let clauses = self.calls.iter().map(|call| {
            let ends = self.callee(call);
            let callee = (callees[&ends].as_str(), &interfaces[&ends]);
            (call.skip, format!("  do {}", self.invocation(call, callee, &name)))
        });
        (text, clauses.collect())
    }

    pub(super) fn to_its(&self) -> String {
        let Spelling { locations, variables } = Spelling::of(self);
        let entry = &locations[self.entry()];
        let declaration = if variables.is_empty() {
            String::new()
        } else {
            format!("vars {}\n", variables.join(", "))
        };
        let (declarations, calls) = self.procedures(&locations, &variables);
        let mut text = format!("{declaration}start {entry}\n{declarations}\n");
        let entering: FxHashSet<usize> = self.calls.iter().map(|call| call.enter).collect();
        for (step, number) in self.written().zip(1..).filter(|own| !entering.contains(&own.1)) {
            text += &format!(
                "{} -> {}{}\n",
                locations[step.source.index()],
                locations[step.target.index()],
                calls
                    .get(&number)
                    .cloned()
                    .unwrap_or_else(|| clauses(step, self.width, &variables))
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
