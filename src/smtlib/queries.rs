//! The commands that ask something.

use std::time::{Duration, Instant};

use super::grammar::attributes;
use super::scope::Meaning;
use super::terms::Locals;
use super::{Checked, Response, Session, print};
use crate::budget::{Allowance, Stop};
use crate::solver::{Error, Model, Options, Sort, Status};
use crate::syntax::{Fault, Sexpr};

const DEFAULT_DECIMALS: u16 = 10;

impl Session {
    pub(super) fn query(&mut self, name: &str, command: Sexpr) -> Result<Response, Fault> {
        let list = |items: Vec<String>| format!("({})", items.join(" "));
        Ok(Response::Text(match name {
            "check-sat" => self.check(command.items().skip(1).collect(), command)?,
            "check-sat-assuming" => self.check(
                command.exactly::<2>("(check-sat-assuming (TERM ...))")?[1].items().collect(),
                command,
            )?,
            "get-model" => {
                print::model(self.model(command)?, &self.scopes.symbols(), &self.style())
                    .map_err(|error| command.fault(error.to_string()))?
            }
            "get-value" => self.values(command)?,
            "eval" => self.eval(command)?,
            "get-assignment" => list(self.assignment(command)?),
            "get-unsat-core" if !self.settings.produce_unsat_cores => {
                return Err(command.fault("set `:produce-unsat-cores` before the assertions"));
            }
            "get-unsat-core" | "get-unsat-assumptions" => {
                let checked = self.checked.as_ref().filter(|checked| checked.answer == "unsat");
                let checked = checked
                    .ok_or_else(|| command.fault("the last check did not answer `unsat`"))?;
                let wanted = checked
                    .solution
                    .core()
                    .iter()
                    .filter(|&&at| name == "get-unsat-core" || at >= checked.named);
                list(wanted.map(|&at| checked.assumptions[at].clone()).collect())
            }
            "get-objectives" => self.objectives(command)?,
            "get-assertions" if !self.settings.produce_assertions => {
                return Err(command.fault("set `:produce-assertions` before the assertions"));
            }
            "get-assertions" => {
                list(self.scopes.levels.iter().flat_map(|level| level.assertions.clone()).collect())
            }
            "get-info" => {
                return Ok(self.info(command.exactly::<2>("(get-info :NAME)")?[1].source()));
            }
            "get-option" => match command.exactly::<2>("(get-option :NAME)")?[1].source() {
                ":print-success" => self.settings.print_success.to_string(),
                ":produce-unsat-cores" => self.settings.produce_unsat_cores.to_string(),
                ":produce-assertions" => self.settings.produce_assertions.to_string(),
                ":global-declarations" => self.scopes.global.to_string(),
                ":smt.core.minimize" | ":sat.core.minimize" => self
                    .settings
                    .options
                    .as_ref()
                    .unwrap_or(&self.options)
                    .minimal_cores
                    .to_string(),
                ":produce-models" | ":produce-unsat-assumptions" | ":produce-assignments" => {
                    true.to_string()
                }
                _ => return Ok(Response::Unsupported),
            },
            "echo" => command.exactly::<2>("(echo STRING)")?[1].source().to_owned(),
            _ => return Ok(Response::Unsupported),
        }))
    }

    fn check(&mut self, assumed: Vec<Sexpr>, command: Sexpr) -> Result<String, Fault> {
        self.checked = None;
        let (mut assumptions, mut terms): (Vec<String>, Vec<_>) =
            self.scopes.levels.iter().flat_map(|level| level.tracked.clone()).unzip();
        let named = terms.len();
        for source in assumed {
            terms.push(self.formula(source)?);
            assumptions.push(source.source().to_owned());
        }
        let options = self.settings.options.clone().unwrap_or_else(|| self.options.clone());
        self.solver.set_options(self.timeout().into_iter().fold(options, Options::timeout));
        let solution =
            self.solver.check_assuming(terms).map_err(|error| command.fault(error.to_string()))?;
        let is_complete = !self.scopes.levels.iter().any(|level| level.incomplete);
        let answer = match solution.status() {
            Status::Unsat => "unsat",
            Status::Sat if is_complete => "sat",
            _ => "unknown",
        };
        self.checked = Some(Checked { solution, answer, is_complete, named, assumptions });
        Ok(answer.to_owned())
    }

    /// For a check that starts now.
    pub(super) fn timeout(&self) -> Option<Duration> {
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        left.into_iter().chain(self.settings.timeout).min()
    }

    /// For other work that starts now.
    pub(super) fn allowance(&self) -> Allowance {
        Allowance { timeout: self.timeout(), ..self.options.allowance.clone() }
    }

    fn style(&self) -> print::Style {
        let decimals = self.settings.decimal_precision.unwrap_or(DEFAULT_DECIMALS);
        let decimals = self.settings.decimal.then_some(decimals);
        print::Style { decimals, allowance: self.allowance() }
    }

    fn model(&self, command: Sexpr) -> Result<&Model, Fault> {
        let checked = self.checked.as_ref().filter(|checked| checked.is_complete);
        let model = checked.and_then(|checked| checked.solution.model());
        model.ok_or_else(|| command.fault("there is no model"))
    }

    fn value(&mut self, source: Sexpr, command: Sexpr) -> Result<String, Fault> {
        let term = self.term(source, Locals::default())?;
        let shown = self.style().term(&term, self.model(command)?);
        shown.map_err(|error| source.fault(error.to_string()))
    }

    fn values(&mut self, command: Sexpr) -> Result<String, Fault> {
        let [_, sources] = command.exactly("(get-value (TERM ...))")?;
        let mut pairs = Vec::new();
        for source in sources.items() {
            pairs.push(format!("({} {})", source.source(), self.value(source, command)?));
        }
        Ok(format!("({})", pairs.join("\n ")))
    }

    fn eval(&mut self, command: Sexpr) -> Result<String, Fault> {
        // A model has a value for everything, so there is nothing to complete.
        for (key, value) in attributes(command.items().skip(2))? {
            if !matches!(
                (key.source(), value.and_then(Sexpr::word)),
                (":completion", Some("true" | "false"))
            ) {
                return Err(key.fault("expected `:completion true` or `:completion false`"));
            }
        }
        self.value(command.items().nth(1).unwrap_or(command), command)
    }

    fn assignment(&self, command: Sexpr) -> Result<Vec<String>, Fault> {
        let (model, mut pairs) = (self.model(command)?, Vec::new());
        for (name, meaning) in self.scopes.symbols() {
            if let Meaning::Macro(parameters, term) = meaning
                && parameters.is_empty()
                && term.sort() == Ok(Sort::Bool)
            {
                match self.style().term(term, model) {
                    Ok(truth) => pairs.push(format!("({} {truth})", print::symbol(name))),
                    Err(error @ Error::Stopped(_)) => return Err(command.fault(error.to_string())),
                    Err(_) => {}
                }
            }
        }
        Ok(pairs)
    }

    fn objectives(&self, command: Sexpr) -> Result<String, Fault> {
        let checked = self
            .checked
            .as_ref()
            .filter(|checked| checked.answer != "unsat" && checked.is_complete);
        let solution = &checked.ok_or_else(|| command.fault("there is no model"))?.solution;
        let mut text = "(objectives\n".to_owned();
        for (label, _, objective) in self.scopes.levels.iter().flat_map(|level| &level.objectives) {
            let shown = solution.optimum(*objective).and_then(|own| self.style().interval(own));
            let shown = shown.map_err(|error| command.fault(error.to_string()))?;
            text += &format!(" ({label} {shown})\n");
        }
        Ok(text + ")")
    }

    fn info(&self, keyword: &str) -> Response {
        let solution = self.checked.as_ref().map(|checked| &checked.solution);
        let value = match keyword {
            ":name" => print::string("synth"),
            ":version" => print::string(env!("CARGO_PKG_VERSION")),
            ":authors" => print::string("The synth developers"),
            ":error-behavior" => "continued-execution".to_owned(),
            ":assertion-stack-levels" => {
                self.scopes.levels.iter().map(|level| level.count).sum::<usize>().to_string()
            }
            ":all-statistics" => return Response::Text(self.statistics()),
            ":reason-unknown" => match solution.map(|solution| solution.status()) {
                Some(Status::Unknown(Stop::Timeout)) => "timeout",
                Some(Status::Unknown(Stop::Memory)) => "memout",
                Some(Status::Unknown(Stop::Interrupted)) => "interrupted",
                _ => "incomplete",
            }
            .to_owned(),
            _ => return Response::Unsupported,
        };
        Response::Text(format!("({keyword} {value})"))
    }
}
