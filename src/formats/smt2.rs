//! The termination competition's older format: a transition relation in SMT-LIB.

use super::terms::{Sort, Terms};
use super::too_large;
use crate::arith::{Poly, Var};
use crate::program::{Builder, Location, Program};
use crate::syntax::{Fault, LineCounter, Sexpr, SexprReader, suggestion};

struct Reader<'t> {
    text: &'t str,
    lines: LineCounter,
    builder: Builder,
    entry: Option<Location>,
    width: Option<usize>,
    has_steps: bool,
}

/// The name of the program counter, and the other parameters.
type Half<'a> = (&'a str, Vec<(Sexpr<'a>, Sort)>);

pub(super) fn read(text: &str) -> Result<Program, Fault> {
    let mut reader = Reader {
        text,
        lines: LineCounter::default(),
        builder: Builder::new(),
        entry: None,
        width: None,
        has_steps: false,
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
    if reader.has_steps {
        Ok(Program::of(reader.builder.finish(entry, reader.width.unwrap_or(0))))
    } else {
        Err(missing("next_main"))
    }
}

fn head(list: Sexpr<'_>) -> &str {
    list.items().next().and_then(Sexpr::symbol).unwrap_or_default()
}

fn undeclared(name: &str) -> Option<String> {
    Some(format!("`{name}` is not a parameter"))
}

impl Reader<'_> {
    fn command(&mut self, command: Sexpr) -> Result<(), Fault> {
        let parts: Vec<Sexpr> = command.items().take(6).collect();
        match (head(command), &parts[..]) {
            (
                "declare-sort" | "set-info" | "set-logic" | "set-option" | "check-sat" | "exit",
                _,
            ) => Ok(()),
            ("declare-const", [_, name, sort]) | ("declare-fun", [_, name, _, sort])
                if sort.symbol() == Some("Loc") =>
            {
                self.builder.location(name.expect_symbol()?);
                Ok(())
            }
            ("assert", [_, fact]) if head(*fact) == "distinct" => Ok(()),
            ("define-fun", &[_, name, parameters, _, body]) => match name.expect_symbol()? {
                "cfg_init" | "cfg_trans2" | "cfg_trans3" => Ok(()),
                "init_main" if self.entry.is_none() => {
                    self.start(&parameters.items().collect::<Vec<_>>(), body)
                }
                "next_main" if !self.has_steps => {
                    self.steps(&parameters.items().collect::<Vec<_>>(), body)
                }
                other => Err(name.fault(format!(
                    "only one `init_main` and one `next_main` are supported{}",
                    suggestion(
                        other,
                        ["init_main", "next_main"].into_iter().filter(|&known| known != other)
                    )
                ))),
            },
            _ => Err(command
                .fault("this has no place in a transition system; a formula is for `synth solve`")),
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
        let text = name.expect_symbol()?;
        self.builder.find(text).ok_or_else(|| {
            name.fault(format!(
                "`{text}` is not declared{}",
                suggestion(text, self.builder.location_names())
            ))
        })
    }

    fn add(
        &mut self,
        ends: (Location, Location),
        [old, new]: [&[(Sexpr, Sort)]; 2],
        relation: Sexpr,
        at: Sexpr,
    ) -> Result<(), Fault> {
        let (mut terms, mut updates) =
            (Terms::new(&|_| false, &undeclared), Vec::<(Var, Poly)>::new());
        for (position, &(name, sort)) in old.iter().chain(new).enumerate() {
            let var = if position < old.len() { Var::new(position) } else { terms.rule().choice() };
            updates.extend(position.checked_sub(old.len()).map(|own| (Var::new(own), var.into())));
            if !terms.declare(name, var, sort)? {
                return Err(name.fault("each parameter needs a name of its own"));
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
                    self.add(ends, [&old.1, &new.1], relation, step)?;
                }
                "cfg_trans3" => {
                    return Err(step.fault("`cfg_trans3` is a call, and calls are not supported"));
                }
                _ if step.symbol() == Some("false") => {}
                _ => return Err(step.fault("expected `(cfg_trans2 ...)`")),
            }
        }
        self.has_steps = true;
        Ok(())
    }
}
