//! Calls as they are written: by the callee's name, with arguments and results in a fixed order.

use std::collections::{BTreeMap, BTreeSet};

use crate::arith::Var;
use crate::program::{Call, Location, System};

/// What all calls with one entry and one exit pass and take.
#[derive(Default)]
pub(crate) struct Interface {
    pub parameters: BTreeSet<Var>,
    /// The callee's variables, each with the most variables of one caller that get its value.
    pub results: BTreeMap<Var, usize>,
}

impl System {
    /// The entry and the exit.
    pub(crate) fn callee(&self, call: &Call) -> [Location; 2] {
        [self.transitions[call.enter].target, call.exit]
    }

    pub(crate) fn interfaces(&self) -> BTreeMap<[Location; 2], Interface> {
        let mut all: BTreeMap<_, Interface> = BTreeMap::new();
        for call in &self.calls {
            let own = all.entry(self.callee(call)).or_default();
            own.parameters
                .extend(self.transitions[call.enter].updates.iter().map(|update| update.0));
            let mut counts: BTreeMap<Var, usize> = BTreeMap::new();
            for &(_, from) in &call.results {
                let (count, most) =
                    (counts.entry(from).or_default(), own.results.entry(from).or_default());
                *count += 1;
                *most = (*most).max(*count);
            }
        }
        all
    }

    /// `r := f(x - 1)`, with `_` for a result that the caller drops.
    pub(super) fn invocation(
        &self,
        call: &Call,
        (callee, interface): (&str, &Interface),
        name: &dyn Fn(Var) -> String,
    ) -> String {
        let argument = |&var: &Var| {
            self.transitions[call.enter]
                .update(var)
                .map_or_else(|| name(var), |value| value.spell(name))
        };
        let receivers = interface.results.iter().flat_map(|(&from, &count)| {
            let own =
                call.results.iter().filter(move |pair| pair.1 == from).map(|pair| name(pair.0));
            own.chain(std::iter::repeat("_".to_owned())).take(count)
        });
        let arguments: Vec<String> = interface.parameters.iter().map(argument).collect();
        let text = format!("{callee}({})", arguments.join(", "));
        match call.results.is_empty() {
            true => text,
            false => format!("{} := {text}", receivers.collect::<Vec<_>>().join(", ")),
        }
    }
}
