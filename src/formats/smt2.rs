//! The termination competition's older format: a transition relation in SMT-LIB.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::terms::{Sort, Surroundings, Terms, built_in};
use super::too_large;
use crate::arith::{Poly, Var};
use crate::program::{Builder, Location, Program, System};
use crate::syntax::{Fault, LineCounter, Sexpr, SexprReader, suggestion};

/// The words that give a file its structure. They are taken at face value, so nothing may hide them.
const STRUCTURAL: [&str; 9] =
    ["and", "or", "=", "distinct", "true", "false", "cfg_init", "cfg_trans2", "cfg_trans3"];

struct Reader<'t> {
    text: &'t str,
    lines: LineCounter,
    builder: Builder,
    /// Those that the file declares.
    locations: FxHashMap<String, Location>,
    /// The parameters of the definition that is being read.
    parameters: FxHashSet<String>,
    entry: Option<Location>,
    width: Option<usize>,
    has_steps: bool,
    /// What is wrong with the definition of `cfg_trans3`, which matters only if that is used.
    unusual_return: Option<Fault>,
    /// What the definitions other than main's call the variables at each location that they mention.
    foreign: FxHashMap<Location, Arc<[String]>>,
}

/// The name of the program counter, and the other parameters.
type Half<'a> = (&'a str, Vec<(Sexpr<'a>, Sort)>);

pub(super) fn read(text: &str) -> Result<Program, Fault> {
    let mut reader = Reader {
        text,
        lines: LineCounter::default(),
        builder: Builder::new(),
        locations: FxHashMap::default(),
        parameters: FxHashSet::default(),
        entry: None,
        width: None,
        has_steps: false,
        unusual_return: None,
        foreign: FxHashMap::default(),
    };
    let mut commands = SexprReader::new(text);
    while let Some(command) = commands.next()? {
        reader.command(command)?;
    }
    let missing = |name: &str| {
        Fault::new(
            text.len(),
            format!("the program does not define `{name}`; a formula is for `synth solve`"),
        )
    };
    let entry = reader.entry.ok_or_else(|| missing("init_main"))?;
    if reader.has_steps { Ok(Program::of(reader.finish(entry))) } else { Err(missing("next_main")) }
}

fn head(list: Sexpr<'_>) -> &str {
    list.items().next().and_then(Sexpr::symbol).unwrap_or_default()
}

fn undeclared(name: &str) -> Option<String> {
    Some(format!("`{name}` is not a parameter"))
}

fn new_name<'a>(name: Sexpr<'a>, role: &str) -> Result<&'a str, Fault> {
    let text = name.expect_symbol()?;
    if STRUCTURAL.contains(&text) { Err(built_in(name, role)) } else { Ok(text) }
}

fn parameter_names(parameters: &[Sexpr]) -> Result<FxHashSet<String>, Fault> {
    let mut names = FxHashSet::default();
    for parameter in parameters {
        let [name, _] = parameter.exactly("(NAME SORT)")?;
        if !names.insert(new_name(name, "a parameter")?.to_owned()) {
            return Err(name.fault("each parameter needs a name of its own"));
        }
    }
    Ok(names)
}

/// The parameters as this many states, each of which starts with its counter.
fn states<'a>(parameters: &[Sexpr<'a>], count: usize, at: Sexpr) -> Result<Vec<Half<'a>>, Fault> {
    let misshapen = || at.fault(format!("this needs {count} states, each with its `Loc` first"));
    let mut states: Vec<Half> = Vec::new();
    for parameter in parameters {
        let [name, sort] = parameter.exactly("(NAME SORT)")?;
        match sort.symbol() {
            Some("Loc") => states.push((name.expect_symbol()?, Vec::new())),
            _ => states.last_mut().ok_or_else(misshapen)?.1.push((name, Sort::read(sort)?)),
        }
    }
    if states.len() == count { Ok(states) } else { Err(misshapen()) }
}

/// Checks that a helper takes `pairs` pairs of locations and then a condition, and says just that
/// each pair is equal and that the condition holds. Names, order and nesting are free.
fn check_helper(name: Sexpr, parameters: &[Sexpr], body: Sexpr, pairs: usize) -> Result<(), Fault> {
    let mut names = Vec::new();
    let sorts = || std::iter::repeat_n("Loc", 2 * pairs).chain(["Bool"]);
    for (parameter, expected) in parameters.iter().zip(sorts()) {
        let [name, sort] = parameter.exactly("(NAME SORT)")?;
        names.extend(name.symbol().filter(|_| sort.symbol() == Some(expected)));
    }
    if names.len() != parameters.len() || names.len() != sorts().count() {
        let sorts = sorts().collect::<Vec<_>>().join(" ");
        return Err(name.fault(format!("`{}` must take `({sorts})`", name.source())));
    }
    let unusual = |at: Sexpr| {
        let equations: String =
            names.chunks_exact(2).map(|pair| format!("(= {} {}) ", pair[0], pair[1])).collect();
        at.fault(format!(
            "only the standard `{}` is supported: `(and {equations}{})`",
            name.source(),
            names[2 * pairs]
        ))
    };
    let position = |term: Sexpr| names.iter().position(|&name| term.symbol() == Some(name));
    let (mut stated, mut pending) = (vec![false; pairs + 1], vec![body]);
    while let Some(part) = pending.pop() {
        let operands = part.items().skip(1);
        match (head(part), &operands.clone().take(3).map(position).collect::<Vec<_>>()[..]) {
            ("and", _) => pending.extend(operands),
            ("=", &[Some(a), Some(b)]) if a != b && a / 2 == b / 2 => stated[a / 2] = true,
            _ if position(part) == Some(2 * pairs) => stated[pairs] = true,
            _ if part.symbol() == Some("true") => {}
            _ => return Err(unusual(part)),
        }
    }
    if stated.contains(&false) { Err(unusual(body)) } else { Ok(()) }
}

impl Reader<'_> {
    fn command(&mut self, command: Sexpr) -> Result<(), Fault> {
        let parts: Vec<Sexpr> = command.items().take(6).collect();
        match (head(command), &parts[..]) {
            ("set-info" | "set-logic" | "set-option" | "check-sat" | "exit", _) => Ok(()),
            ("declare-sort", _) => Sort::check_declaration(command),
            ("declare-const", &[_, name, sort]) if sort.symbol() == Some("Loc") => {
                self.declare(name)
            }
            ("declare-fun", &[_, name, arguments, sort])
                if sort.symbol() == Some("Loc") && arguments.items().next().is_none() =>
            {
                self.declare(name)
            }
            ("assert", &[_, fact]) if head(fact) == "distinct" => self.check_distinct(fact),
            ("define-fun", &[_, name, parameters, _, body]) => {
                self.define(name, &parameters.items().collect::<Vec<_>>(), body)
            }
            _ => Err(command
                .fault("this has no place in a transition system; a formula is for `synth solve`")),
        }
    }

    fn declare(&mut self, name: Sexpr) -> Result<(), Fault> {
        let text = new_name(name, "a location")?;
        self.locations.entry(text.to_owned()).or_insert_with(|| self.builder.new_location(text));
        Ok(())
    }

    /// Locations are taken to differ in any case, so that is all that may be asserted.
    fn check_distinct(&self, fact: Sexpr) -> Result<(), Fault> {
        let mut listed = FxHashSet::default();
        for name in fact.items().skip(1) {
            if !listed.insert(self.declared(name)?) {
                return Err(name.fault(format!("`{}` cannot differ from itself", name.source())));
            }
        }
        Ok(())
    }

    fn define(&mut self, name: Sexpr, parameters: &[Sexpr], body: Sexpr) -> Result<(), Fault> {
        self.parameters = parameter_names(parameters)?;
        match name.expect_symbol()? {
            "cfg_init" => check_helper(name, parameters, body, 1),
            "cfg_trans2" => check_helper(name, parameters, body, 2),
            "cfg_trans3" => {
                self.unusual_return = check_helper(name, parameters, body, 3).err();
                Ok(())
            }
            "init_main" if self.entry.is_none() => self.start(parameters, body),
            "next_main" if !self.has_steps => self.steps(parameters, body),
            "init_main" | "next_main" => {
                Err(name.fault("only one `init_main` and one `next_main` are supported"))
            }
            // A call says where the procedure begins. To ignore this can only add runs.
            other if other.starts_with("init_") => Ok(()),
            other if other.starts_with("next_") || other.starts_with("call_") => {
                self.procedure_steps(2, parameters, body)
            }
            other if other.starts_with("return_") => self.procedure_steps(3, parameters, body),
            other => Err(name.fault(format!(
                "the name of a definition starts with `init_`, `next_`, `call_` or `return_`{}",
                suggestion(other, ["init_main", "next_main"])
            ))),
        }
    }

    fn half<'a>(&mut self, parameters: &[Sexpr<'a>], at: Sexpr) -> Result<Half<'a>, Fault> {
        let (mut counter, mut variables) = (None, Vec::new());
        for parameter in parameters {
            let [name, sort] = parameter.exactly("(NAME SORT)")?;
            match sort.symbol() {
                Some("Loc") if counter.is_none() => counter = Some(name.expect_symbol()?),
                _ => variables.push((name, Sort::read(sort)?)),
            }
        }
        match counter.filter(|_| *self.width.get_or_insert(variables.len()) == variables.len()) {
            Some(counter) => Ok((counter, variables)),
            None => {
                Err(at.fault("each state must have one `Loc` and the same number of variables"))
            }
        }
    }

    /// The location in a pair `COUNTER LOCATION`.
    fn location(&self, counter: &str, [given, name]: [Sexpr; 2]) -> Result<Location, Fault> {
        if given.symbol() != Some(counter) {
            return Err(given.fault(format!("expected `{counter}`")));
        }
        match name.symbol().filter(|&text| self.parameters.contains(text)) {
            Some(text) => {
                Err(name.fault(format!("expected a location, but `{text}` is a parameter here")))
            }
            None => self.declared(name),
        }
    }

    fn declared(&self, name: Sexpr) -> Result<Location, Fault> {
        let text = name.expect_symbol()?;
        self.locations.get(text).copied().ok_or_else(|| {
            name.fault(format!(
                "`{text}` is not declared{}",
                suggestion(text, self.locations.keys().map(String::as_str))
            ))
        })
    }

    /// With `other`, the step is over-approximated, and those variables have any values.
    fn add(
        &mut self,
        ends: (Location, Location),
        [old, new]: [&[(Sexpr, Sort)]; 2],
        other: Option<&[(Sexpr, Sort)]>,
        relation: Sexpr,
        at: Sexpr,
    ) -> Result<(), Fault> {
        // The variables come first, so the parameters that are left are the counters.
        let is_location =
            |name: &str| self.locations.contains_key(name) || self.parameters.contains(name);
        let around = Surroundings {
            is_location: &is_location,
            is_constant: &|_| false,
            objection: &undeclared,
        };
        let (mut terms, mut updates) = (Terms::new(around), Vec::<(Var, Poly)>::new());
        for (position, &(name, sort)) in old.iter().chain(new).enumerate() {
            let var = if position < old.len() { Var::new(position) } else { terms.rule().choice() };
            updates.extend(position.checked_sub(old.len()).map(|own| (Var::new(own), var.into())));
            terms.declare(name, var, sort)?;
        }
        if let Some(other) = other {
            terms.rule().unknown();
            for &(name, sort) in other {
                let var = terms.rule().choice();
                terms.declare(name, var, sort)?;
            }
        }
        let guard = terms.condition(relation)?;
        terms.rule().require(guard);
        let line = self.lines.line(self.text, at.offset());
        self.builder
            .add(terms.finish(), ends, &updates, &[line])
            .ok_or_else(|| too_large(at.offset()))
    }

    fn start(&mut self, parameters: &[Sexpr], body: Sexpr) -> Result<(), Fault> {
        let (counter, variables) = self.half(parameters, body)?;
        let shape = "(cfg_init COUNTER LOCATION CONDITION)";
        let [_, given, name, condition] = Some(body)
            .filter(|&body| head(body) == "cfg_init")
            .ok_or_else(|| body.fault(format!("expected `{shape}`")))?
            .exactly(shape)?;
        let mut entry = self.location(counter, [given, name])?;
        if condition.symbol() != Some("true") {
            let before = self.builder.new_location("init_main");
            self.add(
                (before, std::mem::replace(&mut entry, before)),
                [&variables, &[]],
                None,
                condition,
                body,
            )?;
        }
        self.entry = Some(entry);
        self.builder.name_variables_everywhere(
            &variables.iter().filter_map(|variable| variable.0.symbol()).collect::<Vec<_>>(),
        );
        Ok(())
    }

    fn steps(&mut self, parameters: &[Sexpr], body: Sexpr) -> Result<(), Fault> {
        let (old, new) = parameters.split_at(parameters.len() / 2);
        let (old, new, mut pending) = (self.half(old, body)?, self.half(new, body)?, vec![body]);
        while let Some(step) = pending.pop() {
            match head(step) {
                "or" => pending.extend(step.items().skip(1).collect::<Vec<_>>().into_iter().rev()),
                "cfg_trans2" => {
                    let [_, here, source, there, target, relation] =
                        step.exactly("(cfg_trans2 COUNTER SOURCE COUNTER TARGET RELATION)")?;
                    let ends = (
                        self.location(old.0, [here, source])?,
                        self.location(new.0, [there, target])?,
                    );
                    self.add(ends, [&old.1, &new.1], None, relation, step)?;
                }
                "cfg_trans3" => {
                    return Err(step.fault(
                        "`cfg_trans3` relates three states, and belongs in a `return_` definition",
                    ));
                }
                _ if step.symbol() == Some("false") => {}
                _ => return Err(step.fault("expected `(cfg_trans2 ...)`")),
            }
        }
        self.has_steps = true;
        Ok(())
    }

    /// The steps of another procedure, calls or returns. A return leads from the location of the call
    /// to the one after it, whatever state the callee ends in.
    fn procedure_steps(
        &mut self,
        count: usize,
        parameters: &[Sexpr],
        body: Sexpr,
    ) -> Result<(), Fault> {
        let (states, mut pending) = (states(parameters, count, body)?, vec![body]);
        let names = |state: &Half| {
            state.1.iter().filter_map(|own| Some(own.0.symbol()?.to_owned())).collect()
        };
        let names: Vec<Arc<[String]>> = states.iter().map(names).collect();
        while let Some(step) = pending.pop() {
            let parts: Vec<Sexpr> = step.items().skip(1).collect();
            if head(step) == "or" {
                pending.extend(parts.into_iter().rev());
                continue;
            } else if step.symbol() == Some("false") {
                continue;
            } else if head(step) != format!("cfg_trans{count}") || parts.len() != 2 * count + 1 {
                let pairs = " COUNTER LOCATION".repeat(count);
                return Err(step.fault(format!("expected `(cfg_trans{count}{pairs} RELATION)`")));
            } else if let Some(fault) = self.unusual_return.take_if(|_| count == 3) {
                return Err(fault);
            }
            let mut places = Vec::new();
            for (own, pair) in parts.chunks_exact(2).enumerate() {
                let location = self.location(states[own].0, [pair[0], pair[1]])?;
                let known = self.foreign.entry(location).or_default();
                if known.len() < names[own].len() {
                    *known = Arc::clone(&names[own]);
                }
                places.push((location, &states[own].1[..]));
            }
            let (old, new) = (places[count - 2], places[count - 1]);
            let exit = if count == 3 { places[0].1 } else { &[] };
            self.add((old.0, new.0), [old.1, new.1], Some(exit), parts[2 * count], step)?;
        }
        Ok(())
    }

    fn finish(self, entry: Location) -> System {
        let declared = self.width.unwrap_or(0);
        let width = self.foreign.values().map(|names| names.len()).fold(declared, usize::max);
        let mut system = System { declared, ..self.builder.finish(entry, width) };
        for (location, variables) in self.foreign {
            let names = &mut system.names[location.index()];
            (names.arity, names.variables) = (Some(variables.len()), variables);
        }
        system
    }
}
