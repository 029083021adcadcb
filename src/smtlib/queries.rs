//! The commands that ask something.

use std::time::{Duration, Instant};

use super::scope::Meaning;
use super::terms::Locals;
use super::{Checked, Response, Session, print};
use crate::budget::Stop;
use crate::solver::{Model, Options, Sort, Status};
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
            "get-model" => print::model(self.model(command)?, &self.scopes.symbols(), self.style()),
            "get-value" => self.values(command)?,
            "get-assignment" => {
                let model = self.model(command)?;
                let truth = |(name, meaning): (&str, &Meaning)| match meaning {
                    Meaning::Macro(parameters, term)
                        if parameters.is_empty() && term.sort() == Ok(Sort::Bool) =>
                    {
                        Some(format!("({} {})", print::symbol(name), model.value(term).ok()?))
                    }
                    _ => None,
                };
                list(self.scopes.symbols().into_iter().filter_map(truth).collect())
            }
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
        let answer = match solution.status() {
            Status::Unsat => "unsat",
            Status::Sat if !self.is_incomplete() => "sat",
            _ => "unknown",
        };
        self.checked = Some(Checked { solution, answer, named, assumptions });
        Ok(answer.to_owned())
    }

    /// For a check that starts now.
    pub(super) fn timeout(&self) -> Option<Duration> {
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        left.into_iter().chain(self.settings.timeout).min()
    }

    fn style(&self) -> print::Style {
        let decimals = self.settings.decimal_precision.unwrap_or(DEFAULT_DECIMALS);
        print::Style { decimals: self.settings.decimal.then_some(decimals) }
    }

    fn is_incomplete(&self) -> bool {
        self.scopes.levels.iter().any(|level| level.incomplete)
    }

    fn model(&self, command: Sexpr) -> Result<&Model, Fault> {
        let model = self
            .checked
            .as_ref()
            .and_then(|checked| checked.solution.model())
            .filter(|_| !self.is_incomplete());
        model.ok_or_else(|| command.fault("there is no model"))
    }

    fn values(&mut self, command: Sexpr) -> Result<String, Fault> {
        let [_, sources] = command.exactly("(get-value (TERM ...))")?;
        let mut pairs = Vec::new();
        for source in sources.items() {
            let term = self.term(source, Locals::default())?;
            let shown = self
                .model(command)?
                .value(&term)
                .and_then(|value| Ok(self.style().value(&value, term.sort()?)));
            pairs.push(format!(
                "({} {})",
                source.source(),
                shown.map_err(|error| source.fault(error.to_string()))?
            ));
        }
        if pairs.is_empty() {
            Err(sources.fault("expected a list of terms"))
        } else {
            Ok(format!("({})", pairs.join("\n ")))
        }
    }

    fn objectives(&self, command: Sexpr) -> Result<String, Fault> {
        let checked = self
            .checked
            .as_ref()
            .filter(|checked| checked.answer != "unsat" && !self.is_incomplete());
        let solution = &checked.ok_or_else(|| command.fault("there is no model"))?.solution;
        let mut text = "(objectives\n".to_owned();
        for (label, _, objective) in self.scopes.levels.iter().flat_map(|level| &level.objectives) {
            let interval =
                solution.optimum(*objective).map_err(|error| command.fault(error.to_string()))?;
            text += &format!(" ({label} {})\n", self.style().interval(interval));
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
