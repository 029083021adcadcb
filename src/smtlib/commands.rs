//! The commands that change the state of a session.

use super::grammar::{constrains, only_asks};
use super::scope::{Level, Meaning};
use super::terms::{Locals, decimal, labels};
use super::{Response, Session};
use crate::arith::Rational;
use crate::solver::{Branching, Priority, SearchMode, Solver, Sort, Value};
use crate::syntax::{Fault, Sexpr};

fn one_of<T: Copy>(value: Sexpr, choices: &[(&str, T)]) -> Result<T, Fault> {
    let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
    let found = choices.iter().find(|choice| Some(choice.0) == value.symbol());
    found
        .map(|choice| choice.1)
        .ok_or_else(|| value.fault(format!("expected one of {}", names.join(", "))))
}

/// Options that ask for something that is always there, or that changes nothing.
const HARMLESS_OPTIONS: [&str; 8] = [
    ":produce-models",
    ":produce-unsat-assumptions",
    ":produce-assignments",
    ":random-seed",
    ":verbosity",
    ":diagnostic-output-channel",
    ":incremental",
    ":reproducible-resource-limit",
];

impl Session {
    pub(super) fn command(&mut self, command: Sexpr) -> Result<Response, Fault> {
        let name = command.items().next().and_then(Sexpr::word).unwrap_or_default();
        let done = match name {
            "set-info" => Ok(()),
            "set-option" => return self.set_option(command),
            "set-logic" => command
                .exactly("(set-logic NAME)")
                .and_then(|[_, logic]| logic.expect_symbol())
                .map(|logic| {
                    self.settings.real_numerals =
                        ["RA", "RDL"].iter().any(|suffix| logic.ends_with(suffix))
                            && !logic.ends_with("IRA");
                }),
            "declare-const" | "declare-fun" => self.declare(command, name == "declare-fun"),
            "define-const" | "define-fun" => self.define(command, name == "define-fun"),
            "define-sort" => command.exactly("(define-sort NAME (NAME ...) SORT)").and_then(
                |[_, name, parameters, body]| {
                    let parameters = parameters
                        .items()
                        .map(Sexpr::expect_symbol)
                        .collect::<Result<Vec<_>, _>>()?;
                    self.scopes.define_sort(name, &parameters, body)
                },
            ),
            "push" | "pop" | "reset" | "reset-assertions" => {
                self.change(name, command).map(|()| self.checked = None)
            }
            _ if constrains(name) => {
                self.checked = None;
                self.change(name, command).inspect_err(|_| self.scopes.top().incomplete = true)
            }
            "exit" => {
                self.exited = true;
                Ok(())
            }
            _ => {
                let response = self.query(name, command)?;
                // An unknown command may have been meant to constrain the problem.
                self.scopes.top().incomplete |=
                    matches!(response, Response::Unsupported) && !only_asks(name);
                return Ok(response);
            }
        };
        done.map(|()| Response::Success)
    }

    fn set_option(&mut self, command: Sexpr) -> Result<Response, Fault> {
        let [_, option, value] = command.exactly("(set-option :NAME VALUE)")?;
        let truth = || {
            value
                .word()
                .and_then(|word| word.parse().ok())
                .ok_or_else(|| value.fault("expected `true` or `false`"))
        };
        match option.word().unwrap_or_default() {
            ":print-success" => self.settings.print_success = truth()?,
            ":produce-unsat-cores" => self.settings.produce_unsat_cores = truth()?,
            ":produce-assertions" | ":interactive-mode" => {
                self.settings.produce_assertions = truth()?
            }
            ":global-declarations" | ":global-decls" => self.scopes.global = truth()?,
            ":pp.decimal" => self.settings.decimal = truth()?,
            ":pp.decimal_precision" | ":pp.decimal-precision" => {
                let decimals = value.word().and_then(|word| word.parse().ok());
                self.settings.decimal_precision =
                    Some(decimals.ok_or_else(|| value.fault("expected a number up to 65535"))?);
            }
            ":timeout" => {
                let milliseconds = value
                    .word()
                    .and_then(|word| word.parse().ok())
                    .ok_or_else(|| value.fault("expected milliseconds"))?;
                self.settings.timeout =
                    (milliseconds > 0).then(|| std::time::Duration::from_millis(milliseconds));
            }
            ":regular-output-channel"
                if value.word().is_none() && value.source() == "\"stdout\"" => {}
            name @ (":opt.priority" | ":opt.search" | ":opt.branching" | ":opt.precision") => {
                let options = self.settings.options.clone().unwrap_or_else(|| self.options.clone());
                self.settings.options = Some(match name {
                    ":opt.priority" => options.priority(one_of(
                        value,
                        &[
                            ("lex", Priority::Lexicographic),
                            ("box", Priority::Box),
                            ("pareto", Priority::Pareto),
                        ],
                    )?),
                    ":opt.search" => options.search(one_of(
                        value,
                        &[
                            ("linear", SearchMode::Linear),
                            ("binary", SearchMode::Binary),
                            ("adaptive", SearchMode::Adaptive),
                        ],
                    )?),
                    ":opt.branching" => options.branching(one_of(
                        value,
                        &[
                            ("basic", Branching::Basic),
                            ("advanced", Branching::Advanced),
                            ("truncated", Branching::Truncated),
                        ],
                    )?),
                    _ => options.precision(self.constant(value)?),
                });
            }
            ":smt.core.minimize" | ":sat.core.minimize" => {
                let options = self.settings.options.clone().unwrap_or_else(|| self.options.clone());
                self.settings.options = Some(options.minimal_cores(truth()?));
            }
            name if HARMLESS_OPTIONS.contains(&name) => {}
            _ => return Ok(Response::Unsupported),
        }
        Ok(Response::Success)
    }

    fn declare(&mut self, command: Sexpr, function: bool) -> Result<(), Fault> {
        let (name, parameters, sort) = if function {
            let [_, name, parameters, sort] =
                command.exactly("(declare-fun NAME (SORT ...) SORT)")?;
            (
                name,
                parameters
                    .items()
                    .map(|sort| self.scopes.sort(sort))
                    .collect::<Result<Vec<_>, _>>()?,
                sort,
            )
        } else {
            let [_, name, sort] = command.exactly("(declare-const NAME SORT)")?;
            (name, Vec::new(), sort)
        };
        let meaning = match (self.scopes.sort(sort)?, &parameters[..]) {
            (sort, []) => Meaning::Constant(self.solver.variable(sort)),
            (sort, _) => Meaning::Function(self.solver.function(&parameters, sort)),
        };
        self.scopes.declare(name, meaning)
    }

    fn define(&mut self, command: Sexpr, function: bool) -> Result<(), Fault> {
        let (name, (names, parameters), sort, body) = if function {
            let [_, name, parameters, sort, body] =
                command.exactly("(define-fun NAME ((NAME SORT) ...) SORT TERM)")?;
            (name, self.variables(parameters)?, sort, body)
        } else {
            let [_, name, sort, body] = command.exactly("(define-const NAME SORT TERM)")?;
            (name, Default::default(), sort, body)
        };
        let locals = names
            .into_iter()
            .zip(parameters.iter().map(|parameter| vec![parameter.clone()]))
            .collect();
        let body = self.term_of_sort(body, self.scopes.sort(sort)?, locals)?;
        self.scopes.declare(name, Meaning::Macro(parameters, body))
    }

    fn change(&mut self, name: &str, command: Sexpr) -> Result<(), Fault> {
        let count = || match command.items().nth(1) {
            Some(count) => count
                .word()
                .and_then(|word| word.parse::<u32>().ok())
                .map(|n| n as usize)
                .ok_or_else(|| count.fault("expected a number of levels")),
            None => Ok(1),
        };
        match name {
            "assert" => return self.assert(command.exactly::<2>("(assert TERM)")?[1]),
            "assert-soft" => return self.assert_soft(command),
            "minimize" | "maximize" | "minmax" | "maxmin" => return self.objective(name, command),
            "push" => self.push(count()?),
            "pop" if count()? > self.scopes.levels.iter().map(|level| level.count).sum() => {
                return Err(command.fault("there are not that many levels to pop"));
            }
            "pop" => self.pop(count()?),
            "reset" => {
                let print_success = self.settings.print_success;
                (self.solver, self.scopes, self.settings) = (
                    Solver::with_options(self.options.clone()),
                    Default::default(),
                    Default::default(),
                );
                // A client that asked for `success` waits for one now, and goes on waiting for them.
                self.settings.print_success = print_success;
            }
            _ => {
                self.pop(self.scopes.levels.iter().map(|level| level.count).sum());
                self.scopes.pop();
                self.solver.clear();
            }
        }
        Ok(())
    }

    fn push(&mut self, count: usize) {
        if count > 0 {
            self.solver.push();
            self.scopes.levels.push(Level::default());
            self.scopes.top().count = count;
        }
    }

    fn pop(&mut self, mut count: usize) {
        while count > 0 && self.solver.pop().is_ok() {
            let popped = self.scopes.top().count;
            self.scopes.pop();
            self.push(popped.saturating_sub(count));
            count = count.saturating_sub(popped);
        }
    }

    fn assert(&mut self, source: Sexpr) -> Result<(), Fault> {
        let formula = self.formula(source)?;
        if self.settings.produce_assertions {
            self.scopes.top().assertions.push(source.source().to_owned());
        }
        match labels(source).next().filter(|_| self.settings.produce_unsat_cores) {
            Some(name) => self.scopes.top().tracked.push((name.source().to_owned(), formula)),
            None => self.solver.assert(formula).map_err(|error| source.fault(error.to_string()))?,
        }
        Ok(())
    }

    fn objective(&mut self, name: &str, command: Sexpr) -> Result<(), Fault> {
        let single = name.ends_with("imize");
        let sources: Vec<Sexpr> = if single {
            vec![command.exactly::<2>(&format!("({name} TERM)"))?[1]]
        } else {
            command.items().skip(1).collect()
        };
        let terms = sources
            .iter()
            .map(|&source| self.term_of_sort(source, Sort::Real, Locals::default()))
            .collect::<Result<Vec<_>, _>>()?;
        let objective = if name.starts_with("min") {
            self.solver.minmax(terms)
        } else {
            self.solver.maxmin(terms)
        };
        let label = if single { sources[0] } else { command }.source().to_owned();
        self.scopes.top().objectives.push((
            label,
            false,
            objective.map_err(|error| command.fault(error.to_string()))?,
        ));
        Ok(())
    }

    fn assert_soft(&mut self, command: Sexpr) -> Result<(), Fault> {
        let parts: Vec<Sexpr> = command.items().collect();
        let formula = self.formula(
            *parts.get(1).ok_or_else(|| command.fault("expected `(assert-soft TERM)`"))?,
        )?;
        let (mut weight, mut id) = (Rational::ONE, "");
        for pair in parts[2..].chunks(2) {
            match (pair[0].word(), pair.get(1)) {
                (Some(":weight" | ":dweight"), Some(&value)) => weight = self.constant(value)?,
                (Some(":id"), Some(name)) => id = name.expect_symbol()?,
                _ => return Err(pair[0].fault("expected `:weight NUMBER` or `:id NAME`")),
            }
        }
        let label = if id.is_empty() { String::new() } else { super::print::symbol(id) };
        let known = self
            .scopes
            .levels
            .iter()
            .flat_map(|level| &level.objectives)
            .find(|entry| entry.1 && entry.0 == label)
            .map(|entry| entry.2);
        let group = known.unwrap_or_else(|| {
            let group = self.solver.soft_group();
            self.scopes.top().objectives.push((label, true, group));
            group
        });
        self.solver
            .assert_soft_in(group, formula, weight)
            .map_err(|error| command.fault(error.to_string()))
    }

    fn constant(&mut self, source: Sexpr) -> Result<Rational, Fault> {
        if let Some(digits) = source.numeral() {
            return decimal(digits, source.offset());
        }
        let value = self.term(source, Locals::default())?.as_number();
        value
            .as_ref()
            .and_then(Value::as_rational)
            .cloned()
            .ok_or_else(|| source.fault("expected a number"))
    }
}
