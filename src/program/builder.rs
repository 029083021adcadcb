//! A program while it is being read.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::rule::FIRST_CHOICE;
use super::{Location, Names, Program, Rule, Transition};
use crate::arith::{Poly, Var};

pub(crate) struct Builder {
    names: Vec<Names>,
    locations: FxHashMap<String, Location>,
    transitions: Vec<Transition>,
}

impl Builder {
    pub fn new() -> Builder {
        Builder {
            names: vec![Names::default()],
            locations: FxHashMap::default(),
            transitions: Vec::new(),
        }
    }

    pub fn find(&self, name: &str) -> Option<Location> {
        self.locations.get(name).copied()
    }

    pub fn location(&mut self, name: &str) -> Location {
        self.find(name).unwrap_or_else(|| {
            let location = Location::new(self.names.len());
            self.names.push(Names { location: name.to_owned(), ..Names::default() });
            self.locations.insert(name.to_owned(), location);
            location
        })
    }

    pub fn location_names(&self) -> impl Iterator<Item = &str> {
        self.names[1..].iter().map(|names| names.location.as_str())
    }

    pub fn has_variable_names(&self, location: Location) -> bool {
        !self.names[location.index()].variables.is_empty()
    }

    pub fn name_variables(&mut self, location: Location, variables: Arc<[String]>) {
        self.names[location.index()].variables = variables;
    }

    pub fn name_variables_everywhere(&mut self, variables: &Arc<[String]>) {
        self.names.iter_mut().for_each(|names| names.variables = Arc::clone(variables));
    }

    /// A variable may have one update at most. `None` if a polynomial is too large.
    pub fn add(
        &mut self,
        rule: Rule,
        ends: (Location, Location),
        updates: &[(Var, Poly)],
        line: u32,
    ) -> Option<()> {
        self.transitions.extend(rule.transitions(ends, updates, line)?);
        Some(())
    }

    pub fn finish(mut self, entry: Location, width: usize) -> Program {
        self.names[0] = self.names[entry.index()].clone();
        let name =
            |var: Var| var.index().checked_sub(FIRST_CHOICE).map_or(var, |c| Var::new(width + c));
        let renamed =
            self.transitions.into_iter().map(|t| if t.choices > 0 { t.rename(name) } else { t });
        let all = std::iter::once(Transition::skip(Location::START, entry)).chain(renamed);
        Program {
            width,
            names: self.names,
            transitions: all.map(Arc::new).collect(),
            warnings: Vec::new(),
        }
    }
}
