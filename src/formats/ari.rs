//! ARI, the termination competition's format.

use rustc_hash::FxHashMap;

use super::terms::{Sort, Surroundings, Terms, built_in};
use super::too_large;
use crate::arith::{Poly, Var};
use crate::program::{Builder, Comparison, Location, Program, Rule};
use crate::syntax::{Fault, LineCounter, Sexpr, SexprReader, suggestion};

const COMMANDS: [&str; 7] = ["format", "theory", "sort", "fun", "entrypoint", "rule", "meta-info"];

struct Reader {
    builder: Builder,
    signatures: FxHashMap<Location, Vec<Sort>>,
    /// The name of the entry point, and where it stands.
    entry: Option<(String, usize)>,
    /// Where the last `fun` stands.
    last_declaration: usize,
}

/// A rule as it was read.
struct Step {
    ends: (Location, Location),
    rule: Rule,
    updates: Vec<(Var, Poly)>,
}

pub(super) fn read(text: &str) -> Result<Program, Fault> {
    let (builder, signatures) = (Builder::new(), FxHashMap::default());
    let mut reader = Reader { builder, signatures, entry: None, last_declaration: 0 };
    let (mut commands, mut lines) = (SexprReader::new(text), LineCounter::default());
    while let Some(command) = commands.next()? {
        reader.command(command, lines.line(text, command.offset()))?;
    }
    reader.check_early_rules(text)?;
    let missing = || Fault::new(text.len(), "the program has no `(entrypoint NAME)`");
    let (name, offset) = reader.entry.as_ref().ok_or_else(missing)?;
    let entry = reader.location(name, *offset)?;
    let width = reader.builder.greatest_arity();
    Ok(Program::of(reader.builder.finish(entry, width)))
}

impl Reader {
    fn command(&mut self, command: Sexpr, line: u32) -> Result<(), Fault> {
        let expect = |wanted: &str| match command.items().nth(1) {
            Some(found) if found.symbol() == Some(wanted) => Ok(()),
            found => {
                Err(found.unwrap_or(command).fault(format!("only `{wanted}` is supported here")))
            }
        };
        match command.items().next().and_then(Sexpr::symbol) {
            Some("format") => expect("LCTRS"),
            Some("theory") => expect("Ints"),
            Some("meta-info") => Ok(()),
            Some("sort") => Sort::check_declaration(command),
            Some("fun") => self.declare(command),
            Some("rule") => self.rule(command, line),
            Some("entrypoint") => {
                let [_, name] = command.exactly("(entrypoint NAME)")?;
                match self.entry.replace((name.expect_symbol()?.to_owned(), name.offset())) {
                    Some(_) => Err(command.fault("the program has an entry point already")),
                    None => Ok(()),
                }
            }
            Some(other) => {
                Err(command
                    .fault(format!("unknown command `{other}`{}", suggestion(other, COMMANDS))))
            }
            None => Err(command.fault("expected a command, such as `(rule ...)`")),
        }
    }

    fn declare(&mut self, command: Sexpr) -> Result<(), Fault> {
        let [_, name, signature] = command.exactly("(fun NAME (-> Int ... Int))")?;
        let parts: Vec<Sexpr> = signature.items().collect();
        let sorts = match &parts[..] {
            [] if signature.symbol().is_some() => Vec::new(),
            [arrow, arguments @ .., _] if arrow.word() == Some("->") => {
                arguments.iter().map(|&sort| Sort::read(sort)).collect::<Result<_, _>>()?
            }
            _ => return Err(signature.fault("expected `Int` or `(-> Int ... Int)`")),
        };
        let text = name.expect_symbol()?;
        let location = self.builder.location(text);
        self.last_declaration = command.offset();
        self.builder.arity(location, sorts.len());
        match self.signatures.insert(location, sorts) {
            Some(_) => Err(name.fault(format!("`{text}` is declared twice"))),
            None => Ok(()),
        }
    }

    fn location(&self, name: &str, offset: usize) -> Result<Location, Fault> {
        self.builder.find(name).ok_or_else(|| {
            let hint = suggestion(name, self.builder.location_names());
            Fault::new(offset, format!("`{name}` is not declared by `fun`{hint}"))
        })
    }

    /// One side of a rule: a location, and its arguments with their sorts.
    fn side<'a>(&self, side: Sexpr<'a>) -> Result<(Location, Vec<(Sexpr<'a>, Sort)>), Fault> {
        let head = side.items().next().unwrap_or(side);
        let name = head.expect_symbol()?;
        let location = self.location(name, head.offset())?;
        let (sorts, given) = (&self.signatures[&location], side.items().skip(1).count());
        if given != sorts.len() {
            return Err(
                side.fault(format!("`{name}` takes {} arguments, not {given}", sorts.len()))
            );
        }
        Ok((location, side.items().skip(1).zip(sorts.iter().copied()).collect()))
    }

    /// A `fun` holds in the whole file, so the rules before it must not use its name otherwise.
    fn check_early_rules(&self, text: &str) -> Result<(), Fault> {
        let mut commands = SexprReader::new(&text[..self.last_declaration]);
        while let Some(command) = commands.next()? {
            if command.items().next().and_then(Sexpr::symbol) == Some("rule") {
                self.step(command)?;
            }
        }
        Ok(())
    }

    fn rule(&mut self, command: Sexpr, line: u32) -> Result<(), Fault> {
        let Step { ends, rule, updates } = self.step(command)?;
        self.name_variables(ends.0, command.items().nth(1).expect("the rule has a left side"));
        self.builder.add(rule, ends, &updates, &[line]).ok_or_else(|| too_large(command.offset()))
    }

    fn step(&self, command: Sexpr) -> Result<Step, Fault> {
        let parts: Vec<Sexpr> = command.items().collect();
        let [_, left, right, attributes @ ..] = &parts[..] else {
            return Err(command.fault("expected `(rule LEFT RIGHT :guard CONDITION)`"));
        };
        let ((source, parameters), (target, arguments)) = (self.side(*left)?, self.side(*right)?);
        let is_constant =
            |name: &str| self.builder.find(name).is_some_and(|at| self.signatures[&at].is_empty());
        let is_location = |name: &str| self.builder.find(name).is_some();
        let mut terms = Terms::new(Surroundings {
            is_location: &is_location,
            is_constant: &is_constant,
            objection: &|_| None,
        });
        let mut patterns = Vec::new();
        for (position, &(parameter, sort)) in parameters.iter().enumerate() {
            if !terms.declare(parameter, Var::new(position), sort)? {
                patterns.push((Var::new(position), parameter, sort));
            }
        }
        for guard in read_attributes(attributes, &mut terms)? {
            let guard = terms.condition(guard)?;
            terms.rule().require(guard);
        }
        for (var, pattern, sort) in patterns {
            let value = terms.number(pattern, sort)?;
            let matches = terms.rule().compare(&var.into(), Comparison::Equal, &value);
            terms.rule().require(matches);
        }
        let mut updates = Vec::with_capacity(arguments.len());
        for (position, (argument, sort)) in arguments.into_iter().enumerate() {
            updates.push((Var::new(position), terms.number(argument, sort)?));
        }
        Ok(Step { ends: (source, target), rule: terms.finish(), updates })
    }

    /// The first rule from a location with distinct variables on the left names them there.
    fn name_variables(&mut self, location: Location, left: Sexpr) {
        if self.builder.has_variable_names(location) {
            return;
        }
        let parameters = left.items().skip(1);
        let names: Vec<&str> = parameters.clone().filter_map(Sexpr::symbol).collect();
        if names.iter().collect::<rustc_hash::FxHashSet<_>>().len() == parameters.count() {
            self.builder.name_variables(location, &names);
        }
    }
}

/// Declares the variables of `:var`, and returns the guards.
fn read_attributes<'a>(
    attributes: &[Sexpr<'a>],
    terms: &mut Terms<'a>,
) -> Result<Vec<Sexpr<'a>>, Fault> {
    let mut guards = Vec::new();
    for pair in attributes.chunks(2) {
        match (pair[0].word(), pair.get(1)) {
            (Some(":guard"), Some(&guard)) => guards.push(guard),
            (Some(":var" | ":vars"), Some(list)) if list.is_list() => {
                let mut names = list.items().map(|item| item.items().next().unwrap_or(item));
                if let Some(name) =
                    names.find(|name| matches!(name.symbol(), Some("true" | "false")))
                {
                    return Err(built_in(name, "a variable"));
                }
                for declaration in list.items().filter(|item| item.is_list()) {
                    let [name, sort] = declaration.exactly("(NAME SORT)")?;
                    let choice = terms.rule().choice();
                    terms.declare(name, choice, Sort::read(sort)?)?;
                }
            }
            (Some(":cost"), Some(_)) => {}
            _ => {
                return Err(
                    pair[0].fault("expected `:guard CONDITION` or `:var ((NAME SORT) ...)`")
                );
            }
        }
    }
    Ok(guards)
}
