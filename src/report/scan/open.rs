//! What stands in the way of a verdict.

use super::names::quoted;
use crate::budget::Stop;
use crate::c::isolate::Hindrance;

pub(super) fn reason(hindrance: &Hindrance, stop: Stop) -> String {
    let called = |name: &Option<String>| {
        name.as_ref().map_or("a function behind a pointer".to_owned(), |name| format!("`{name}`"))
    };
    match hindrance {
        _ if stop != Stop::Exhausted => stop.to_string(),
        Hindrance::Unmodelled(cause) => format!("the function has {cause}, which is not modelled"),
        Hindrance::TooLarge(1) => "it is too large".to_owned(),
        Hindrance::TooLarge(count) => {
            format!("{count} functions call each other, which is too many")
        }
        Hindrance::ByPointer => "a call through a pointer may lead back here".to_owned(),
        Hindrance::NoExit => "it has no exit, unless a call leaves it".to_owned(),
        Hindrance::Follows(link) => format!("it follows `{link}`, which may form a cycle"),
        Hindrance::Volatile(place) => format!("it waits for `{place}`, which is volatile"),
        Hindrance::Floating => "it tests floating point, which is not modelled".to_owned(),
        Hindrance::Result(name) => format!("it depends on what {} returns", called(name)),
        Hindrance::Changed(place, name) => {
            format!("it depends on `{place}`, which {} may change", called(name))
        }
        Hindrance::Unranked(names) if names.is_empty() => "nothing was shown to fall".to_owned(),
        Hindrance::Unranked(names) => {
            format!("no progress was shown in {}", quoted(names, "or"))
        }
        Hindrance::Deepens(names) if names.len() == 1 => {
            "it calls itself, and no argument was shown to shrink".to_owned()
        }
        Hindrance::Deepens(names) => {
            format!("{} call each other, and no argument was shown to shrink", quoted(names, "and"))
        }
        Hindrance::Bug => "synth has a bug, and failed on this loop".to_owned(),
    }
}
