//! The commands that declare, assert and ask, one at a time.

use std::sync::Arc;

use super::formula::Formula;
use super::split::{self, Split};
use super::symbols::{Declaration, Definition, Extent, Sort, Symbol, Symbols, items};
use super::system::Source;
use super::terms::Terms;
use crate::program::{Clause, Clauses, Origin, Program, Wording};
use crate::syntax::{Fault, Sexpr};

struct Assertion {
    split: Split,
    name: Option<String>,
    line: u32,
    /// A `query` is about rules, and `check-sat` about the others.
    is_rule: bool,
}

impl Assertion {
    fn heads(&self) -> impl Iterator<Item = bool> {
        self.split.clauses.iter().map(|clause| clause.0.head.is_some())
    }
}

/// `check-sat` or `query`, with the clauses that hold only for it.
#[derive(Default)]
pub(crate) struct Question {
    /// Then `sat` means that the clauses are not satisfiable.
    pub is_query: bool,
    assertions: Vec<Assertion>,
}

impl Question {
    pub(super) fn include(&mut self, other: Question) {
        self.assertions.extend(other.assertions);
    }
}

pub(crate) enum Effect {
    Done,
    Asks(Question),
    /// It is well formed, but cannot be put as Horn clauses, and has been left out.
    Beyond(Fault),
    /// The command is none of those about clauses.
    Foreign,
}

/// What there was at a `push`.
#[derive(Clone, Copy, Default)]
struct Level {
    count: usize,
    symbols: Extent,
    assertions: usize,
    transcript: usize,
}

#[derive(Default)]
pub(crate) struct Script {
    symbols: Symbols,
    assertions: Vec<Assertion>,
    levels: Vec<Level>,
    /// The text of the declarations and assertions that are in force.
    transcript: String,
    /// Declarations outlive their level.
    global: bool,
    /// Some have, so the transcript lacks them.
    outlived: bool,
}

impl Script {
    /// How many levels there are to pop.
    pub fn depth(&self) -> usize {
        self.levels.iter().map(|level| level.count).sum()
    }

    /// A command with a fault has no effect.
    pub fn run(&mut self, command: Sexpr, line: u32) -> Result<Effect, Fault> {
        let name = command.items().next().and_then(Sexpr::word).unwrap_or_default();
        let (operands, extent) = (command.items().skip(1), self.symbols.extent());
        let count = || match command.items().nth(1) {
            Some(count) => (count.word().and_then(|word| word.parse::<u32>().ok()))
                .ok_or_else(|| count.fault("expected a number of levels")),
            None => Ok(1),
        };
        let first = || operands.clone().next().ok_or_else(|| command.fault("expected a term"));
        match name {
            "push" => self.push(count()? as usize),
            "pop" if count()? as usize > self.depth() => {
                return Err(command.fault("there are not that many levels to pop"));
            }
            "pop" => self.pop(count()? as usize),
            "reset" => *self = Script::default(),
            "reset-assertions" => {
                self.levels.clear();
                self.restore(Level::default());
            }
            "set-option" => {
                if let [Some(":global-declarations" | ":global-decls"), value] =
                    operands.map(Sexpr::word).collect::<Vec<_>>()[..]
                {
                    self.global = value == Some("true");
                }
                return Ok(Effect::Foreign);
            }
            "check-sat" | "check-sat-assuming" | "query"
                if self.assertions.iter().any(|own| own.is_rule != (name == "query")) =>
            {
                let cause =
                    "`rule` goes with `query`, and `assert` with `check-sat`; they do not mix";
                return Ok(Effect::Beyond(command.fault(cause)));
            }
            "check-sat" => return self.ask(operands, false, line),
            "check-sat-assuming" => {
                let [_, assumed] = command.exactly("(check-sat-assuming (TERM ...))")?;
                return self.ask(items(assumed, "terms")?, false, line);
            }
            "query" => return self.ask(std::iter::once(first()?), true, line),
            "assert" | "rule" => {
                let (term, label) = match name {
                    "assert" => (command.exactly::<2>("(assert CLAUSE)")?[1], None),
                    _ if command.items().count() > 3 => {
                        return Err(
                            command.fault("expected `(rule CLAUSE)` or `(rule CLAUSE NAME)`")
                        );
                    }
                    _ => (first()?, command.items().nth(2).map(Sexpr::expect_symbol).transpose()?),
                };
                match self.assertion(term, false, line)? {
                    Ok(read) if name == "rule" && read.heads().any(|has_head| !has_head) => {
                        return Ok(Effect::Beyond(term.fault("a rule must conclude a relation")));
                    }
                    Ok(read) => {
                        let (is_rule, name) =
                            (name == "rule", label.map(str::to_owned).or(read.name));
                        self.assertions.push(Assertion { name, is_rule, ..read });
                    }
                    Err(fault) => return Ok(Effect::Beyond(fault)),
                }
                self.transcript += command.source();
            }
            _ => match self.declare(name, command) {
                Ok(true) => self.transcript += command.source(),
                Ok(false) => return Ok(Effect::Foreign),
                Err(fault) => {
                    self.symbols.truncate(extent);
                    return Err(fault);
                }
            },
        }
        Ok(Effect::Done)
    }

    fn push(&mut self, count: usize) {
        let (assertions, transcript) = (self.assertions.len(), self.transcript.len());
        let level = Level { count, symbols: self.symbols.extent(), assertions, transcript };
        self.levels.extend((count > 0).then_some(level));
    }

    fn pop(&mut self, mut count: usize) {
        while let Some(level) = self.levels.pop_if(|_| count > 0) {
            self.restore(level);
            self.push(level.count.saturating_sub(count));
            count = count.saturating_sub(level.count);
        }
    }

    fn restore(&mut self, level: Level) {
        self.assertions.truncate(level.assertions);
        self.transcript.truncate(level.transcript);
        self.outlived |= self.global;
        if !self.global {
            self.symbols.truncate(level.symbols);
        }
    }

    /// Whether the command is a declaration.
    fn declare(&mut self, kind: &str, command: Sexpr) -> Result<bool, Fault> {
        let symbols = &mut self.symbols;
        match kind {
            "declare-fun" => {
                let [_, name, sorts, result] =
                    command.exactly("(declare-fun NAME (SORT ...) SORT)")?;
                symbols.declare_function(name, Some(sorts), symbols.sort(result)?)
            }
            "declare-const" => {
                let [_, name, sort] = command.exactly("(declare-const NAME SORT)")?;
                symbols.declare_function(name, None, symbols.sort(sort)?)
            }
            // What may follow the sorts only tells z3 how to store the relation.
            "declare-rel" => match (command.items().nth(1), command.items().nth(2)) {
                (Some(name), sorts @ Some(_)) => symbols.declare_function(name, sorts, Sort::Bool),
                _ => Err(command.fault("expected `(declare-rel NAME (SORT ...))`")),
            },
            "declare-var" => {
                let [_, name, sort] = command.exactly("(declare-var NAME SORT)")?;
                symbols.declare(name, Symbol::Variable(symbols.sort(sort)?))
            }
            "define-fun" => {
                let [_, name, parameters, result, body] =
                    command.exactly("(define-fun NAME ((NAME SORT) ...) SORT TERM)")?;
                define(symbols, name, &symbols.parameters(parameters)?, result, body)
            }
            "define-const" => {
                let [_, name, result, body] = command.exactly("(define-const NAME SORT TERM)")?;
                define(symbols, name, &[], result, body)
            }
            "declare-sort" => symbols.declare_sort(command.items().nth(1).unwrap_or(command), None),
            "define-sort" => {
                let [_, name, parameters, sort] =
                    command.exactly("(define-sort NAME (NAME ...) SORT)")?;
                let is_plain = items(parameters, "names")?.next().is_none();
                symbols.declare_sort(name, is_plain.then(|| symbols.sort(sort)).transpose()?)
            }
            "declare-datatype" => {
                let [_, name, body] =
                    command.exactly("(declare-datatype NAME (CONSTRUCTOR ...))")?;
                symbols.declare_data_type(name, body)
            }
            "declare-datatypes" => {
                let [_, heads, types] = command
                    .exactly("(declare-datatypes ((NAME ARITY) ...) ((CONSTRUCTOR ...) ...))")?;
                symbols.declare_data_types(heads, types)
            }
            _ => return Ok(false),
        }?;
        Ok(true)
    }

    fn ask<'a>(
        &self,
        terms: impl Iterator<Item = Sexpr<'a>>,
        is_query: bool,
        line: u32,
    ) -> Result<Effect, Fault> {
        let read = terms.map(|term| self.assertion(term, is_query, line));
        Ok(match read.collect::<Result<Result<_, _>, _>>()? {
            Ok(assertions) => Effect::Asks(Question { is_query, assertions }),
            Err(fault) => Effect::Beyond(fault),
        })
    }

    /// A query is an assertion that it never holds. The inner fault is for a term that is well formed.
    fn assertion(
        &self,
        term: Sexpr,
        is_query: bool,
        line: u32,
    ) -> Result<Result<Assertion, Fault>, Fault> {
        let mut terms = Terms::new(&self.symbols);
        let broken: Formula = if is_query { terms.query(term)? } else { !terms.condition(term)? };
        let causes = |predicate: usize| self.symbols.predicates[predicate].causes();
        let mut attributes = term.items().skip_while(|item| item.word() != Some(":named"));
        let name = attributes.nth(1).and_then(Sexpr::symbol).map(str::to_owned);
        let split = split::clauses(&mut terms.formulas, broken, &causes);
        Ok(match split.map(|split| Assertion { split, name, line, is_rule: is_query }) {
            Ok(read) if is_query && read.heads().any(|has_head| has_head) => {
                Err(term.fault("a query cannot ask that a relation does not hold"))
            }
            read => read.map_err(|reason| term.fault(reason)),
        })
    }

    /// The clauses in force, and those of the question. `text` is the whole script, if it is a file.
    pub fn program(&self, question: &Question, text: Option<&str>) -> Program {
        let declared = &self.symbols.predicates;
        let predicates = declared.iter().map(Declaration::predicate).collect();
        let signatures = declared.iter().map(Declaration::signature).collect();
        let (mut clauses, mut wording) = (Vec::new(), Wording { signatures, ..Wording::default() });
        for Assertion { split, name, line, .. } in
            self.assertions.iter().chain(&question.assertions)
        {
            for (clause, bindings) in &split.clauses {
                clauses.push(Clause { lines: vec![*line], ..clause.clone() });
                wording.origins.push(Origin { name: name.clone(), bindings: bindings.clone() });
            }
            wording.approximations.extend(split.causes.iter().map(|&cause| (cause, *line)));
        }
        let (clauses, wording) = (Arc::new(Clauses { predicates, clauses }), Arc::new(wording));
        let is_whole = question.assertions.is_empty() && !self.outlived;
        let text = is_whole.then(|| text.unwrap_or(&self.transcript).to_owned());
        let source = Source { text, clauses: Arc::clone(&clauses), wording: Arc::clone(&wording) };
        Program::of_clauses(clauses, wording, Arc::new(source))
    }
}

fn define(
    symbols: &mut Symbols,
    name: Sexpr,
    parameters: &[(&str, Sort)],
    result: Sexpr,
    body: Sexpr,
) -> Result<(), Fault> {
    let result = symbols.sort(result)?;
    Terms::new(symbols).check(parameters, result, body)?;
    let parameters = parameters.iter().map(|&(name, sort)| (name.to_owned(), sort)).collect();
    symbols.declare(name, Symbol::Defined(Definition { parameters, result, body: body.store() }))
}
