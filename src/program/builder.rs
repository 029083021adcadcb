//! A program while it is being read.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::rule::FIRST_CHOICE;
use super::{Call, Context, Location, Names, Rule, System, Transition};
use crate::arith::{Poly, Var};
use crate::syntax::suggestion;

pub(crate) struct Builder {
    names: Vec<Names>,
    locations: FxHashMap<String, Location>,
    transitions: Vec<Transition>,
    calls: Vec<Call>,
    failure: Option<Location>,
    /// How many new locations have asked for each name.
    namesakes: FxHashMap<String, usize>,
    /// Most locations have the same variable names as the one before.
    last_names: Arc<[String]>,
}

impl Builder {
    pub fn new() -> Builder {
        let (locations, transitions, namesakes, last_names) = Default::default();
        Builder {
            names: vec![Names::default()],
            locations,
            transitions,
            calls: Vec::new(),
            failure: None,
            namesakes,
            last_names,
        }
    }

    /// A location that the file has no name for. It is called this, or this with a number.
    pub fn new_location(&mut self, name: &str) -> Location {
        let (mut candidate, count) =
            (name.to_owned(), self.namesakes.entry(name.to_owned()).or_insert(1));
        while self.locations.contains_key(&candidate) {
            *count += 1;
            candidate = format!("{name}_{count}");
        }
        self.location(&candidate)
    }

    /// Where a run ends when it breaks an assertion.
    pub fn failure(&mut self) -> Location {
        self.failure_named("failure")
    }

    pub fn failure_named(&mut self, name: &str) -> Location {
        let failure = self.failure.unwrap_or_else(|| self.new_location(name));
        *self.failure.insert(failure)
    }

    /// A location that some transition must mention, if there are any: otherwise it is misspelt.
    pub fn entry(&mut self, name: &str) -> Result<Location, String> {
        match self.find(name) {
            None if self.names.len() > 1 => Err(format!(
                "no transition mentions `{name}`{}",
                suggestion(name, self.location_names())
            )),
            _ => Ok(self.location(name)),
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

    /// The location's number of arguments, which the first call sets.
    pub fn arity(&mut self, location: Location, first: usize) -> usize {
        *self.names[location.index()].arity.get_or_insert(first)
    }

    pub fn greatest_arity(&self) -> usize {
        self.names.iter().filter_map(|names| names.arity).max().unwrap_or(0)
    }

    pub fn has_variable_names(&self, location: Location) -> bool {
        !self.names[location.index()].variables.is_empty()
    }

    /// The first names that a location gets are kept.
    pub fn name_variables(&mut self, location: Location, variables: &[&str]) {
        if !self.has_variable_names(location) {
            if *self.last_names != *variables {
                self.last_names = variables.iter().map(|&name| name.to_owned()).collect();
            }
            self.names[location.index()].variables = Arc::clone(&self.last_names);
        }
    }

    pub fn name_variables_everywhere(&mut self, variables: &[&str]) {
        let shared: Arc<[String]> = variables.iter().map(|&name| name.to_owned()).collect();
        self.names.iter_mut().for_each(|names| names.variables = Arc::clone(&shared));
    }

    /// A variable may have one update at most. `None` if a polynomial is too large.
    pub fn add(
        &mut self,
        rule: Rule,
        ends: (Location, Location),
        updates: &[(Var, Poly)],
        lines: &[u32],
    ) -> Option<()> {
        self.transitions.extend(rule.transitions(ends, updates, lines)?);
        Some(())
    }

    /// Adds a call of the procedure with this entry and exit. Its arguments have no choices, and no
    /// variable gets two of them, or two results.
    pub fn call(
        &mut self,
        (source, target): (Location, Location),
        [entry, exit]: [Location; 2],
        mut arguments: Vec<(Var, Poly)>,
        mut results: Vec<(Var, Var)>,
        lines: &[u32],
    ) {
        arguments.retain(|(var, value)| value.as_var() != Some(*var));
        arguments.sort_by_key(|argument| argument.0);
        results.sort_unstable();
        let step = |to: Location, updates| Transition {
            updates,
            lines: lines.to_vec(),
            ..Transition::skip(source, to)
        };
        let any =
            results.iter().zip(FIRST_CHOICE..).map(|(pair, own)| (pair.0, Var::new(own).into()));
        let skip =
            Transition { choices: results.len(), exact: false, ..step(target, any.collect()) };
        self.transitions.extend([step(entry, arguments), skip]);
        // Transition 0 is still to come.
        let skip = self.transitions.len();
        self.calls.push(Call { enter: skip - 1, skip, exit, results });
    }

    pub fn finish(mut self, entry: Location, width: usize) -> System {
        self.names[0] = self.names[entry.index()].clone();
        let name =
            |var: Var| var.index().checked_sub(FIRST_CHOICE).map_or(var, |c| Var::new(width + c));
        let renamed =
            self.transitions.into_iter().map(|t| if t.choices > 0 { t.rename(name) } else { t });
        let all = std::iter::once(Transition::skip(Location::START, entry)).chain(renamed);
        System {
            width,
            declared: width,
            names: self.names,
            transitions: all.map(Arc::new).collect(),
            calls: self.calls,
            failure: self.failure,
            context: Context::default(),
        }
    }
}
