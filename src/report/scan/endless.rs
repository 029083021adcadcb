//! When a loop is endless, and why, as far as the witness shows it.

use itertools::Itertools;

use crate::arith::{Rational, Var};
use crate::certificate::Certificate;
use crate::program::{Excerpted, Holder, Inputs, Mark, Source, System};
use crate::report::harness::observe::{Observed, observe};
use crate::report::replay::Replay;
use crate::scan::{Proved, recurring_sources};

/// A row gives this many values at most.
const MAX_VALUES: usize = 4;

struct Run<'a> {
    certificate: &'a Certificate,
    system: &'a System,
    inputs: &'a Inputs,
    excerpt: &'a Excerpted,
    recurring: Vec<&'a Source>,
}

/// A variable of the source that a test in the loop depends on.
struct Course {
    var: Var,
    name: String,
    /// As each round starts. There is at least one.
    values: Vec<Rational>,
}

pub(super) fn awaited(proved: &Proved) -> Option<String> {
    Run::of(proved)?.awaited().cloned()
}

pub(super) fn describe(proved: &Proved) -> String {
    let Some(run) = Run::of(proved) else { return "endless".to_owned() };
    let overflow = if run.certificate.in_range { "" } else { ", unless a signed overflow ends it" };
    run.describe() + overflow
}

fn assignments(values: impl IntoIterator<Item = (String, Rational)>) -> String {
    let mut all = values.into_iter().unique().collect_vec();
    let is_cut = all.len() > MAX_VALUES;
    if is_cut {
        all.sort_by_key(|own| own.1.is_zero());
    }
    let shown = all.iter().take(MAX_VALUES).map(|(name, value)| format!("{name} = {value}"));
    shown.chain(is_cut.then(|| "...".to_owned())).join(", ")
}

/// A variable's name, without the number that tells it from an earlier one of the same name.
fn unnumbered(names: &[String], number: usize) -> &str {
    let is_added = |&(stem, count): &(&str, &str)| {
        count.parse().is_ok_and(|count: u32| count > 1)
            && names[..number].iter().any(|own| own == stem)
    };
    names[number].rsplit_once('_').filter(is_added).map_or(&names[number], |parts| parts.0)
}

/// Names bits behind a parameter. `text` is that of an access to them, which may start elsewhere.
fn place_name(parameter: &str, text: &str, first_bit: u64, bits: u64) -> String {
    let is_plain = |own: &str| own.chars().all(|c| c.is_alphanumeric() || "_.".contains(c));
    let rest = text.strip_prefix(parameter).unwrap_or_default();
    if rest.strip_prefix("->").is_some_and(is_plain) || text.strip_prefix('*') == Some(parameter) {
        return text.to_owned();
    } else if rest.starts_with('[') && rest.find(']') == Some(rest.len() - 1) {
        return format!("{parameter}[{}]", first_bit / bits);
    }
    let (unit, size) = if (first_bit | bits).is_multiple_of(8) { ("byte", 8) } else { ("bit", 1) };
    match (first_bit / size, (first_bit + bits) / size - 1) {
        (first, last) if first == last => format!("{unit} {first} at {parameter}"),
        (first, last) => format!("{unit}s {first} to {last} at {parameter}"),
    }
}

impl Course {
    fn changes(&self) -> bool {
        !self.values.iter().all_equal()
    }

    /// Whether it only rises, or only falls, from its first value on.
    fn drift(&self) -> Option<&'static str> {
        let steps = || self.values.iter().tuple_windows();
        let (middle, last) = (&self.values[self.values.len() / 2], self.values.last()?);
        match () {
            () if middle < last && steps().all(|(a, b)| a <= b) => Some("rises"),
            () if middle > last && steps().all(|(a, b)| a >= b) => Some("falls"),
            () => None,
        }
    }
}

impl<'a> Run<'a> {
    fn of(proved: &'a Proved) -> Option<Run<'a>> {
        let (certificate, system) =
            (proved.outcome.certificate()?, proved.outcome.system(&proved.program)?);
        let inputs = system.context.inputs.as_deref()?;
        let (excerpt, recurring) =
            (inputs.excerpt.as_ref()?, recurring_sources(certificate, system)?);
        Some(Run { certificate, system, inputs, excerpt, recurring })
    }

    fn marks(&self) -> impl Iterator<Item = &'a Mark> {
        self.recurring
            .iter()
            .filter_map(|own| if let Source::Mark(mark) = own { Some(mark) } else { None })
    }

    fn ended(&self) -> Option<(&'a String, &'a String)> {
        self.marks().find_map(|own| if let Mark::Ended(a, b) = own { Some((a, b)) } else { None })
    }

    fn awaited(&self) -> Option<&'a String> {
        let waits = |own: &'a Mark| if let Mark::Waits(name) = own { Some(name) } else { None };
        self.marks().find_map(waits).filter(|_| self.ended().is_none())
    }

    fn describe(&self) -> String {
        if let Some((function, value)) = self.ended() {
            let call = self.call(&self.observed().unwrap_or_default().0).unwrap_or_default();
            return format!(
                "endless at the end of the input{call}: `{function}` keeps giving {value}"
            );
        } else if let Some(name) = self.awaited() {
            return match self.excerpt.has_exit {
                true => format!("endless by design: it waits for `{name}`"),
                false => format!("endless by design: it has no exit, and waits for `{name}`"),
            };
        } else if !self.excerpt.has_exit {
            return "endless: it has no exit".to_owned();
        }
        let (observed, courses, hidden) = self.observed().unwrap_or_default();
        let reason = self.reason(&observed, &courses, hidden).map(|own| format!(": {own}"));
        format!(
            "endless{}{}",
            self.call(&observed).unwrap_or_else(|| self.arrival(&courses)),
            reason.unwrap_or_default()
        )
    }

    /// The last part tells whether something changes that the source has no integer for.
    fn observed(&self) -> Option<(Observed, Vec<Course>, bool)> {
        let witness = &self.certificate.witness.as_ref()?.content;
        let replay = Replay::whole(self.certificate, self.system)?;
        let (location, arrival) = witness.arrival(&replay.state).ok()?;
        let observed = observe(self.certificate, self.system, &arrival)?;
        observed.rounds.first()?;
        let course = |number: usize| Course {
            var: Var::new(number),
            name: unnumbered(&self.system.names[0].variables, number).to_owned(),
            values: observed.rounds.iter().map(|round| round[number].clone()).collect(),
        };
        let (courses, others): (Vec<_>, Vec<_>) = (observed.tested.iter())
            .filter(|&&var| {
                replay.is_faithful(location, var)
                    || observed.rounds[0][var.index()] != arrival[var.index()]
            })
            .map(|var| var.index())
            .map(course)
            .filter(|own| !own.name.contains("_left()"))
            .partition(|own| own.var.index() < self.system.declared);
        Some((observed, courses, others.iter().any(Course::changes)))
    }

    fn name_of(&self, source: &Source) -> Option<String> {
        let parameter = |number: usize| self.excerpt.parameters.get(number)?.clone();
        match source {
            Source::Argument(number) => parameter(*number),
            Source::Memory { holder: Holder::Argument(number), first_bit, bits, name } => {
                let parameter = parameter(*number)?;
                let text = name.as_deref().filter(|_| self.excerpt.steady.contains(&parameter));
                Some(place_name(&parameter, text.unwrap_or_default(), *first_bit, (*bits).into()))
            }
            Source::Memory { name, .. } => name.as_deref().map(str::to_owned),
            _ => None,
        }
    }

    /// What the entry must be given, with a space before it.
    fn call(&self, observed: &Observed) -> Option<String> {
        let (entry, sources) = (&self.inputs.entry, &self.inputs.sources);
        let named = |own: &(usize, Rational)| Some((self.name_of(&sources[own.0])?, own.1.clone()));
        let start = observed
            .start
            .iter()
            .sorted_by_key(|own| !matches!(sources[own.0], Source::Argument(_)));
        let given = assignments(start.filter_map(named));
        (!given.is_empty() && !entry.is_main).then(|| match self.excerpt.starts_elsewhere {
            true => format!(" when `{}` is called with {given}", entry.signature.name),
            false => format!(" when called with {given}"),
        })
    }

    /// The values in the loop, with a space before them unless there are none.
    fn arrival(&self, courses: &[Course]) -> String {
        let entry = &self.inputs.entry;
        let values =
            assignments(courses.iter().map(|own| (own.name.clone(), own.values[0].clone())));
        match self.excerpt.starts_elsewhere && !entry.is_main {
            _ if values.is_empty() => values,
            true => format!(" when `{}` gets here with {values}", entry.signature.name),
            false => format!(" once {values}"),
        }
    }

    fn reason(&self, observed: &Observed, courses: &[Course], hidden: bool) -> Option<String> {
        let changing = || courses.iter().filter(|own| own.changes());
        let wraps = |own: &&Course| observed.wrapping.contains(&own.var);
        if let Some(own) = courses.iter().filter(|_| self.certificate.in_range).find(wraps)
            && own.changes()
        {
            return Some(format!("`{}` wraps before it gets there", own.name));
        }
        if let Some((own, way)) = changing().find_map(|own| Some((own, own.drift()?))) {
            // Within a type's range, nothing rises for ever.
            let end = if self.certificate.in_range { "and starts over" } else { "for ever" };
            return Some(format!("`{}` {way} {end}", own.name));
        }
        if let Some(own) = changing().next() {
            let is_back = own.values[1..].contains(&own.values[0]);
            return is_back
                .then(|| format!("`{}` keeps coming back to {}", own.name, own.values[0]));
        }
        let steady = observed.results.iter().all_equal_value().ok();
        if let Some((source, value)) = steady
            && let Source::Call(function) = &self.inputs.sources[*source]
        {
            return Some(format!("`{}` keeps giving {value}", function.name));
        }
        let is_still = !hidden && observed.results.is_empty() && observed.rounds.len() > 1;
        // A test that always holds is not in the system, so what it reads may well change.
        is_still.then(|| "its tests come out the same each time".to_owned())
    }
}
