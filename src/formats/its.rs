//! The native syntax.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::infix::{self, Dialect, Operand, Value};
use super::lexer::{Kind, Lexer, Token, scanner};
use super::procedures::{Invocation, Procedure, Procedures};
use super::{too_large, with_warnings};
use crate::arith::{Poly, Var};
use crate::program::{Builder, Location, Program, Rule, System};
use crate::syntax::{Fault, LineCounter, suggestion};

scanner!("../grammar/its.pest");

const CLAUSES: [&str; 3] = ["when", "do", "where"];
const RESERVED: [&str; 7] = ["when", "do", "where", "div", "mod", "true", "false"];

const CALL_STANDS_ALONE: &str = "a call stands alone after `do`, as in `do r := f(x - 1)`";

type Updates = BTreeMap<Var, Poly>;

struct Reader<'a> {
    text: &'a str,
    tokens: Lexer<'a>,
    lines: LineCounter,
    builder: Builder,
    names: Vec<&'a str>,
    variables: FxHashMap<&'a str, Var>,
    start: Option<(&'a str, usize)>,
    /// Each assertion's location, offset and line, and the rule that breaks it.
    asserted: Vec<(&'a str, usize, u32, Rule)>,
    procedures: Procedures<'a>,
    warnings: Vec<Fault>,
}

pub(super) fn read(text: &str) -> Result<Program, Fault> {
    let (lines, names, variables, start, asserted, procedures, warnings) = Default::default();
    let (tokens, builder) = (Lexer::new(text, 0, scan), Builder::new());
    let mut reader = Reader {
        text,
        tokens,
        lines,
        builder,
        names,
        variables,
        start,
        asserted,
        procedures,
        warnings,
    };
    while reader.tokens.peek().kind != Kind::End {
        reader.statement()?;
    }
    reader.finish()
}

fn variable(variables: &FxHashMap<&str, Var>, name: &str, at: Token) -> Result<Var, Fault> {
    variables.get(name).copied().ok_or_else(|| match RESERVED.contains(&name) {
        true => at.unexpected("an expression"),
        false => at.fault(format!(
            "`{name}` is not declared by `vars`{}",
            suggestion(name, variables.keys().copied())
        )),
    })
}

impl<'a> Reader<'a> {
    fn location(&mut self, expected: &str) -> Result<Token<'a>, Fault> {
        match self.tokens.next() {
            name @ Token { kind: Kind::Word | Kind::Number, .. }
                if !name.text.contains(['\'', '.']) =>
            {
                Ok(name)
            }
            other @ Token { text: "/", .. } => {
                Err(other.fault("division is `div`, and comments start with `#`"))
            }
            other @ Token { text: "%", .. } => Err(other.fault("the remainder is `mod`")),
            other => Err(other.unexpected(expected)),
        }
    }

    fn statement(&mut self) -> Result<(), Fault> {
        let first = self.location("`vars`, `start`, `proc`, `assert` or a transition")?;
        let line = self.lines.line(self.text, first.offset);
        match first.text {
            _ if self.tokens.accept("->") || self.tokens.accept("→") => {
                self.transition(first, line)
            }
            "vars" => self.declarations(),
            "start" if self.start.is_some() => {
                Err(first.fault("the program has a `start` already"))
            }
            "start" => {
                self.location("a location").map(|name| self.start = Some((name.text, name.offset)))
            }
            "proc" => self.procedure(),
            "assert" => {
                let (name, mut breaking) = (self.location("a location")?, Rule::default());
                self.tokens.expect(":")?;
                let claim = self.expression(&mut breaking, None)?.condition()?;
                breaking.require(!claim);
                self.asserted.push((name.text, name.offset, line, breaking));
                Ok(())
            }
            word if CLAUSES.contains(&word) => {
                Err(first
                    .fault("a transition has `when`, `do` and `where` once each, in that order"))
            }
            word => {
                let hint = suggestion(
                    word,
                    ["vars", "start", "proc", "assert"].into_iter().chain(CLAUSES),
                );
                Err(first.fault(format!("`{word}` is no keyword, and has no `->` after it{hint}")))
            }
        }
    }

    fn declarations(&mut self) -> Result<(), Fault> {
        loop {
            let name = self.tokens.word("a variable")?;
            if RESERVED.contains(&name.text) || name.text.ends_with('\'') {
                return Err(name.unexpected("a variable"));
            } else if self.variables.insert(name.text, Var::new(self.names.len())).is_some() {
                return Err(name.fault(format!("`{}` is declared twice", name.text)));
            }
            self.names.push(name.text);
            if !self.tokens.accept(",") {
                return Ok(());
            }
        }
    }

    /// Reads items up to the `)` that matches a `(` just read.
    fn parenthesized<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let mut items = Vec::new();
        while !self.tokens.accept(")") {
            if !items.is_empty() && !self.tokens.accept(",") {
                return Err(self.tokens.peek().unexpected("`,` or `)`"));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn variable(&mut self) -> Result<Var, Fault> {
        let name = self.tokens.word("a variable")?;
        variable(&self.variables, name.text, name)
    }

    fn procedure(&mut self) -> Result<(), Fault> {
        let name = self.location("the procedure's first location")?;
        if name.kind != Kind::Word {
            return Err(name.unexpected("a name"));
        }
        self.tokens.expect("(")?;
        let parameters = self.parenthesized(Self::variable)?;
        if let Some(twice) = parameters.iter().duplicates().next() {
            return Err(name.fault(format!("`{}` is a parameter twice", self.names[twice.index()])));
        }
        if !self.tokens.accept("→") {
            self.tokens.expect("->")?;
        }
        let exit = self.location("the location where the procedure returns")?;
        let results =
            if self.tokens.accept("(") { self.parenthesized(Self::variable)? } else { Vec::new() };
        self.procedures.declare(Procedure { name, parameters, exit, results })
    }

    /// If a call comes next, the number of variables before its `:=`.
    fn receivers_ahead(&mut self) -> Option<usize> {
        let tokens = &mut self.tokens;
        let last = (0..).find(|at| tokens.peek_at(2 * at + 1).text != ",")?;
        let assigns = matches!(tokens.peek_at(2 * last + 1).text, ":=" | "=");
        let (count, name) = if assigns { (last + 1, 2 * last + 2) } else { (0, 0) };
        (tokens.peek_at(name).kind == Kind::Word && tokens.peek_at(name + 1).text == "(")
            .then_some(count)
    }

    fn call(
        &mut self,
        count: usize,
        ends: (Location, Location),
        (mut rule, is_guarded): (Rule, bool),
        line: u32,
    ) -> Result<(), Fault> {
        let mut receivers = Vec::new();
        for _ in 0..count {
            let drops = !self.variables.contains_key("_") && self.tokens.accept("_");
            receivers.push(if drops { None } else { Some(self.variable()?) });
            self.tokens.next();
        }
        let name = self.tokens.next();
        if let Some(twice) = receivers.iter().flatten().duplicates().next() {
            return Err(name
                .fault(format!("`{}` is assigned twice in one step", self.names[twice.index()])));
        }
        self.tokens.expect("(")?;
        let arguments = self.parenthesized(|reader| reader.value(&mut rule))?;
        let (next, is_source) =
            (self.tokens.peek(), matches!(self.tokens.peek_at(1).text, "->" | "→"));
        if next.kind == Kind::Symbol || !is_source && matches!(next.text, "where" | "div" | "mod") {
            return Err(next.fault(CALL_STANDS_ALONE));
        }
        self.procedures.invocations.push(Invocation {
            ends,
            rule,
            is_guarded,
            receivers,
            name,
            arguments,
            line,
        });
        Ok(())
    }

    fn value(&mut self, rule: &mut Rule) -> Result<Poly, Fault> {
        if self.tokens.accept("*") {
            return Ok(rule.choice().into());
        }
        self.expression(rule, None)?.integer()
    }

    fn transition(&mut self, source: Token, line: u32) -> Result<(), Fault> {
        let target = self.location("a location")?;
        let ends = (self.builder.location(source.text), self.builder.location(target.text));
        let (mut rule, mut updates) = (Rule::default(), Updates::new());
        let is_guarded = self.tokens.accept("when");
        if is_guarded {
            let guard = self.expression(&mut rule, None)?.condition()?;
            rule.require(guard);
        }
        let mut more = self.tokens.accept("do");
        if more && let Some(count) = self.receivers_ahead() {
            return self.call(count, ends, (rule, is_guarded), line);
        }
        while more {
            let name = self.tokens.word("a variable")?;
            let var = variable(&self.variables, name.text, name)?;
            if !self.tokens.accept("=") {
                self.tokens.expect(":=")?;
            }
            let value = self.value(&mut rule)?;
            if updates.insert(var, value).is_some() {
                return Err(name.fault(format!("`{}` is assigned twice in one step", name.text)));
            }
            more = self.tokens.accept(",");
        }
        if self.tokens.accept("where") {
            let relation = self.expression(&mut rule, Some(&updates))?.condition()?;
            rule.require(relation);
        }
        self.builder
            .add(rule, ends, &Vec::from_iter(updates), &[line])
            .ok_or_else(|| too_large(source.offset))
    }

    fn expression(&mut self, rule: &mut Rule, updates: Option<&Updates>) -> Result<Operand, Fault> {
        let Reader { tokens, variables, warnings, .. } = self;
        infix::parse(tokens, rule, Dialect::Native, &mut |word, tokens, rule| {
            if tokens.peek().text == "("
                && !RESERVED.contains(&word.text)
                && !variables.contains_key(word.text)
            {
                return Err(word.fault(format!(
                    "`{}` is not declared by `vars`, and {CALL_STANDS_ALONE}",
                    word.text
                )));
            }
            let Some(name) = word.text.strip_suffix('\'') else {
                return Ok(match word.text.parse() {
                    Ok(truth) => Value::Bool(rule.truth(truth)),
                    Err(_) => Value::Int(variable(variables, word.text, word)?.into()),
                });
            };
            let var = variable(variables, name, word)?;
            let updates = updates.ok_or_else(|| {
                word.fault(format!("the new value `{name}'` belongs after `where`"))
            })?;
            Ok(Value::Int(updates.get(&var).cloned().unwrap_or_else(|| {
                warnings.push(word.fault(format!(
                    "`{name}'` equals `{name}` here; write `do {name} := *` to let it change"
                )));
                var.into()
            })))
        })
    }

    fn finish(mut self) -> Result<Program, Fault> {
        let missing = || Fault::new(self.text.len(), "the program has no `start LOCATION`");
        let start = self.start.ok_or_else(missing)?;
        let entry = self.builder.entry(start.0).map_err(|message| Fault::new(start.1, message))?;
        let ends = self.procedures.locate(&mut self.builder)?;
        let sources = self.asserted.iter().map(|entry| {
            self.builder.entry(entry.0).map_err(|message| Fault::new(entry.1, message))
        });
        for (source, (_, offset, line, breaking)) in
            sources.collect::<Result<Vec<_>, _>>()?.into_iter().zip(self.asserted)
        {
            let failure = self.builder.failure();
            self.builder
                .add(breaking, (source, failure), &[], &[line])
                .ok_or_else(|| too_large(offset))?;
        }
        let declared = self.names.len();
        let width = self.procedures.link(&ends, declared, &mut self.builder)?;
        self.builder.name_variables_everywhere(&self.names);
        let system = System { declared, ..self.builder.finish(entry, width) };
        Ok(with_warnings(system, self.warnings, self.text))
    }
}
