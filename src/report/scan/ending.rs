//! Why a loop ends, or when.

use itertools::Itertools;

use super::names::quoted;
use crate::arith::{Poly, Rational};
use crate::c::isolate::Legend;
use crate::certificate::Step;
use crate::program::Location;
use crate::report::replay::Replay;
use crate::scan::Proved;

/// A constant from here on is the end of a type or of memory, and nothing that the source says.
const HUGE: i64 = (1 << 31) - 1000;
/// A longer argument is left to the full proof.
const MAX_FUNCTIONS: usize = 3;

/// A ranking function, with the names of its variables.
struct Measure {
    function: Poly,
    /// By term.
    names: Vec<String>,
    text: String,
}

/// Without the number that tells it from another variable of that name.
fn as_written(name: String, all: &[String]) -> String {
    let stem = name.rsplit_once('_').filter(|parts| parts.1.parse::<u32>().is_ok());
    let twin = stem.and_then(|(stem, _)| all.iter().find(|other| *other == stem));
    twin.cloned().unwrap_or(name)
}

/// The ranking functions that are about the loop itself, and not about those inside it or before it.
fn measures(proved: &Proved) -> Option<Vec<Measure>> {
    let certificate = proved.outcome.certificate()?;
    let system = certificate.system(&proved.program).ok()?;
    let (mut replay, mut found) = (Replay::start(&certificate.goal, system)?, Vec::new());
    let legend = proved.legend.as_ref()?;
    for step in certificate.steps.iter().map(|step| &step.content) {
        if let Step::Rank(ranking) = step {
            let origin = |at: Location| replay.state.origin(at);
            let mut all = ranking.functions.iter();
            let at_head = all.clone().find(|own| legend.heads.contains(&origin(own.0)));
            let inside = all.find(|own| found.is_empty() && legend.inside[origin(own.0).index()]);
            if let Some((at, phases)) = at_head.or(inside) {
                for function in phases.iter().filter(|own| !own.terms().is_empty()) {
                    let function = function.clone().scaled(&function.content().recip());
                    let name =
                        |var| as_written(replay.variable(*at, var), &system.names[0].variables);
                    let names = function.vars().map(name).collect();
                    let is_named = function.vars().all(|var| var.index() < system.declared);
                    let form = function.clone().with_constant(Rational::ZERO);
                    let text = if is_named { form.spell(&name) } else { String::new() };
                    found.push(Measure { function, names, text });
                }
            }
        }
        replay.apply(step, &mut |_| true)?;
    }
    Some(found)
}

fn phrase(measure: &Measure, legend: &Legend, is_alone: bool) -> String {
    let Measure { function, names, text } = measure;
    let is_huge = function.constant().abs() >= HUGE.into();
    let falls = |name: &String| {
        !function.terms()[names.iter().position(|own| own == name).unwrap_or(0)].1.is_negative()
    };
    match (&names[..], legend.located.first()) {
        _ if text.is_empty() => "a value that it tests falls".to_owned(),
        (_, Some(access)) if is_huge || is_alone => {
            format!("`{access}` moves on through memory, and must stay inside its object")
        }
        ([name], _) if is_huge && function.is_linear() => {
            let others = legend.restless.iter().filter(|own| *own != name).cloned().collect_vec();
            let way = if falls(name) { "falls" } else { "rises" };
            match others.first() {
                Some(limit) => {
                    format!("`{name}` {way}, and `{limit}` may change but stays within its type")
                }
                None => format!("`{name}` {way}, and stops before it would wrap"),
            }
        }
        ([name], _) if function.is_linear() && !falls(name) => {
            format!("`{}` falls", function.spell(&|_| name.clone()))
        }
        _ => format!("`{text}` falls"),
    }
}

pub(super) fn reason(proved: &Proved) -> String {
    let (Some(legend), Some(measures)) = (&proved.legend, measures(proved)) else {
        return "so does every run from the only entry that leads here".to_owned();
    };
    let named = measures.iter().filter(|own| !own.text.is_empty()).collect_vec();
    let shown = if named.is_empty() { measures.iter().collect() } else { named };
    let phrases =
        shown.iter().map(|own| phrase(own, legend, shown.len() == 1)).unique().collect_vec();
    match phrases.len() {
        0 => "no run goes round it more than a few times".to_owned(),
        1..=MAX_FUNCTIONS => phrases.join(", or else "),
        count => format!("{}, or else one of {} more measures", phrases[0], count - 1),
    }
}

pub(super) fn condition(proved: &Proved) -> String {
    let formula = proved.outcome.precondition(&proved.program);
    let legend = proved.legend.as_ref();
    let readers = legend.filter(|own| own.has_finite_input).map(|own| &own.readers);
    let steady = legend.map(|own| &own.steady).filter(|own| !own.is_empty());
    let input = readers.map(|own| format!("the input of {} does", quoted(own, "and")));
    let memory = steady.map(|own| format!("nothing else changes {}", quoted(own, "or")));
    let all = [formula, input, memory].into_iter().flatten().join(", and ");
    if all.is_empty() { "true".to_owned() } else { all }
}
