//! What a proof says of each procedure's results.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::paragraph::{Note, Paragraph};
use crate::arith::{Constraint, Var};
use crate::certificate::{Region, Step};
use crate::formats::Interface;
use crate::program::{Location, Program, System, merge_parallel};
use crate::prove::Outcome;

/// What holds whenever a call that the program makes returns.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The procedure with its parameters, such as `ack(m, n)`.
    pub procedure: String,
    /// The names of its results, as the conditions write them.
    pub results: Vec<String>,
    /// Conditions that all hold, such as `m == 0 ==> result == n + 1`. A parameter stands for its
    /// value at the call, and with a `'` for its value at the return.
    pub conditions: Vec<String>,
}

/// C has no name for what a function returns.
pub(super) const RESULT: &str = "result";

/// The name of the callee's variable as a result.
pub(super) fn result_name(system: &System, exit: Location, var: Var) -> String {
    let name = system.names[exit.index()].variable(var);
    if name.ends_with("()") { RESULT.to_owned() } else { name }
}

fn conjunction(mut parts: Vec<Constraint>, name: &dyn Fn(Var) -> String) -> Vec<String> {
    merge_parallel(&mut parts);
    parts.iter().map(|part| part.spell(name)).collect()
}

/// An implication for each case of the beginning.
fn conditions(
    region: &Region,
    began: impl Fn(Var) -> bool,
    name: &dyn Fn(Var) -> String,
) -> Vec<String> {
    let mut cases: Vec<(Vec<Constraint>, Vec<Constraint>, Vec<String>)> = Vec::new();
    for cube in &region.excluded {
        let (case, broken): (Vec<_>, Vec<_>) =
            cube.iter().cloned().partition(|atom| atom.vars().all(&began));
        let options = broken.iter().flat_map(Constraint::negation).collect_vec();
        let at = cases.iter().position(|known| known.0 == case).unwrap_or_else(|| {
            cases.push((case, Vec::new(), Vec::new()));
            cases.len() - 1
        });
        match &options[..] {
            [] => cases[at].1.push(Constraint::truth(false)),
            [only] => cases[at].1.push(only.clone()),
            _ => cases[at]
                .2
                .push(format!("({})", options.iter().map(|atom| atom.spell(name)).join(" || "))),
        }
    }
    let implication = |(case, facts, others): (Vec<Constraint>, Vec<Constraint>, Vec<String>)| {
        if facts.iter().any(Constraint::is_false) {
            let options = case.iter().flat_map(Constraint::negation).map(|atom| atom.spell(name));
            return Some(options.collect_vec().join(" || "))
                .filter(|text| !text.is_empty())
                .unwrap_or_else(|| "false".to_owned());
        }
        let (case, facts) = (conjunction(case, name), [conjunction(facts, name), others].concat());
        let arrow = if case.is_empty() { "" } else { " ==> " };
        format!("{}{arrow}{}", case.join(" && "), facts.join(" && "))
    };
    cases.into_iter().map(implication).collect()
}

fn summary(
    system: &System,
    [entry, exit]: [Location; 2],
    interface: &Interface,
    region: &Region,
) -> Summary {
    let (width, before) = (system.width, &system.names[entry.index()]);
    let began = |var: Var| (width..2 * width).contains(&var.index());
    let polys = region.excluded.iter().flatten().map(Constraint::poly);
    let mentioned =
        polys.chain(region.quotients.iter().map(|own| &own.0)).flat_map(|poly| poly.vars());
    let inputs = mentioned.filter(|&var| began(var)).map(|var| Var::new(var.index() - width));
    let parameters: BTreeSet<Var> = inputs.chain(interface.parameters.iter().copied()).collect();
    let parameters = parameters.into_iter().map(|var| before.variable(var)).collect_vec();
    let plain = |var: Var| match var.index().checked_sub(width) {
        Some(own) => before.variable(Var::new(own)),
        None => {
            let name = result_name(system, exit, var);
            if parameters.contains(&name) { name + "'" } else { name }
        }
    };
    let mut quotients: Vec<String> = Vec::new();
    let spell = |var: Var, quotients: &[String]| match var.index().checked_sub(2 * width) {
        Some(at) => quotients.get(at).cloned().unwrap_or_default(),
        None => plain(var),
    };
    for (dividend, divisor) in &region.quotients {
        quotients
            .push(format!("(({}) div {divisor})", dividend.spell(&|var| spell(var, &quotients))));
    }
    Summary {
        procedure: format!("{}({})", before.location, parameters.join(", ")),
        results: interface.results.keys().map(|&var| plain(var)).collect(),
        conditions: conditions(region, began, &|var| spell(var, &quotients)),
    }
}

/// Those that say something, each with its procedure's entry and exit.
fn summaries(regions: &[(Location, Region)], system: &System) -> Vec<([Location; 2], Summary)> {
    let regions: BTreeMap<Location, &Region> = regions.iter().map(|(at, own)| (*at, own)).collect();
    let interfaces = system.interfaces();
    let all = interfaces.iter().filter_map(|(&ends, interface)| {
        let region = regions.get(&ends[1]).filter(|region| !region.excluded.is_empty())?;
        Some((ends, summary(system, ends, interface, region)))
    });
    all.collect()
}

impl std::fmt::Display for Summary {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.conditions.iter().any(|condition| condition == "false") {
            return write!(f, "No call of `{}` returns.", self.procedure);
        }
        let results = self.results.iter().map(|name| format!(" {name}")).join(",");
        write!(f, "Whenever `{}` returns{results}:", self.procedure)?;
        let gap = if self.conditions.len() > 1 { "\n  " } else { " " };
        self.conditions.iter().try_for_each(|condition| write!(f, "{gap}{condition}"))
    }
}

/// A paragraph for each procedure that the regions say something of.
pub(super) fn argue(regions: &[(Location, Region)], system: &System) -> Vec<Paragraph> {
    let skips = system.calls.iter().map(|call| (system.callee(call), call.skip as u32));
    let mut skips = skips.into_group_map();
    let paragraph = |(ends @ [_, exit], summary): ([Location; 2], Summary)| Paragraph {
        text: summary.to_string(),
        transitions: skips.remove(&ends).unwrap_or_default(),
        notes: vec![Note {
            location: exit,
            name: system.names[exit.index()].location.clone(),
            invariant: Some(summary.conditions.join("; ")),
            ranking: None,
        }],
    };
    summaries(regions, system).into_iter().map(paragraph).collect()
}

impl Outcome {
    /// The regions of the step that summarizes the calls.
    pub(super) fn regions(&self) -> &[(Location, Region)] {
        let mut steps = self.certificate().into_iter().flat_map(|proof| &proof.steps);
        let regions = steps.find_map(|step| match &step.content {
            Step::Summarize(regions) => Some(&regions[..]),
            _ => None,
        });
        regions.unwrap_or_default()
    }

    /// What the proof says of the procedures of this program. The outcome of
    /// [`invariants`](crate::invariants) has all that were found, and any other those that it needs.
    pub fn summaries(&self, program: &Program) -> Vec<Summary> {
        let all = self.system(program).map(|system| summaries(self.regions(), system));
        all.into_iter().flatten().map(|entry| entry.1).collect()
    }
}
