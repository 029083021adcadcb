//! The regions of a `summarize` step as invariants.

use itertools::Itertools;

use super::paragraph::{Note, Paragraph};
use super::replay::Replay;
use crate::arith::{Constraint, Var};
use crate::certificate::{Id, Region};
use crate::program::Location;

/// With more conditions than this, each gets a line.
const MAX_ON_ONE_LINE: usize = 3;

/// For each conjunction that the region excludes, its negation. Two bounds that meet are an equation.
fn conditions(at: Location, region: &Region, replay: &Replay) -> Vec<String> {
    let (width, mut quotients) = (replay.state.width, Vec::<String>::new());
    let name = |var: Var, quotients: &[String]| match var.index().checked_sub(2 * width) {
        Some(quotient) => quotients.get(quotient).cloned().unwrap_or_default(),
        None if var.index() < width => replay.variable(at, var),
        None => format!("first({})", replay.variable(at, Var::new(var.index() - width))),
    };
    for (dividend, divisor) in &region.quotients {
        let text = dividend.spell(&|var| name(var, &quotients));
        let text = if dividend.as_var().is_some() { text } else { format!("({text})") };
        quotients.push(format!("({text} div {divisor})"));
    }
    let is_faithful = |cube: &&Vec<Constraint>| replay.faithful(at, cube).len() == cube.len();
    let denial = |cube: &Vec<Constraint>| cube.iter().flat_map(Constraint::negation).collect_vec();
    let (bounds, choices): (Vec<_>, Vec<_>) =
        region.excluded.iter().filter(is_faithful).map(denial).partition(|ways| ways.len() == 1);
    let mut bounds = bounds.concat();
    crate::program::merge_parallel(&mut bounds);
    let spell = |side: &Constraint| side.spell(&|var| name(var, &quotients));
    let choices = choices.iter().map(|ways| format!("({})", ways.iter().map(spell).join(" || ")));
    bounds.iter().map(spell).chain(choices).collect()
}

/// The step is about to be taken.
pub(super) fn argue(regions: &[(Location, Region)], replay: &Replay) -> Vec<Paragraph> {
    let (state, mut paragraphs, mut unused) = (&replay.state, Vec::new(), Vec::<Id>::new());
    for (at, region) in regions.iter().filter(|entry| entry.0.index() < state.location_count()) {
        if region.is_empty() {
            unused
                .extend(state.incoming(*at).iter().filter(|&&id| !replay.origins([id]).is_empty()));
            continue;
        }
        let (name, all) = (replay.location(*at), conditions(*at, region, replay));
        let separator = if all.len() > MAX_ON_ONE_LINE { "\n  && " } else { " && " };
        paragraphs.extend((!all.is_empty()).then(|| Paragraph {
            text: format!("Invariant at {name}: {}", all.join(separator)),
            transitions: replay.origins(state.incoming(*at).iter().copied()),
            notes: vec![Note {
                location: state.origin(*at),
                name,
                invariant: Some(all.join(" && ")),
                ranking: None,
            }],
        }));
    }
    paragraphs.extend((!unused.is_empty()).then(|| Paragraph {
        text: format!("Never taken: {}.", replay.transitions(&unused)),
        transitions: replay.origins(unused),
        notes: Vec::new(),
    }));
    paragraphs
}
