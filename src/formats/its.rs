//! The native syntax.

use std::collections::BTreeMap;

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};
use rustc_hash::FxHashMap;

use super::infix::{Dialect, Expression, Operand, Operator, Value};
use super::{too_large, with_warnings};
use crate::arith::{Poly, Var};
use crate::program::{Builder, Program, Rule};
use crate::syntax::{Fault, LineCounter, number, suggestion};
use grammar::{Rule as Token, Statements};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar/its.pest"]
    pub struct Statements;
}

type Pair<'a> = pest::iterators::Pair<'a, Token>;
type Updates = BTreeMap<Var, Poly>;

struct Reader<'a> {
    text: &'a str,
    /// Where the current statement's offsets start.
    base: usize,
    lines: LineCounter,
    builder: Builder,
    names: Vec<&'a str>,
    variables: FxHashMap<&'a str, Var>,
    start: Option<(&'a str, usize)>,
    /// Each assertion's location, offset and line, and the rule that breaks it.
    asserted: Vec<(&'a str, usize, u32, Rule)>,
    warnings: Vec<Fault>,
}

pub(super) fn read(text: &str) -> Result<Program, Fault> {
    let mut reader = Reader {
        text,
        base: 0,
        lines: LineCounter::default(),
        builder: Builder::new(),
        names: Vec::new(),
        variables: FxHashMap::default(),
        start: None,
        asserted: Vec::new(),
        warnings: Vec::new(),
    };
    loop {
        let parsed = Statements::parse(Token::next, &text[reader.base..]);
        let mut pairs = parsed.map_err(|error| reader.syntax_error(&error))?;
        let Some(statement) = pairs.find(|pair| pair.as_rule() != Token::EOI) else {
            return reader.finish();
        };
        let length = statement.as_span().end();
        reader.statement(statement)?;
        reader.base += length;
    }
}

fn describe(token: Token) -> &'static str {
    match token {
        Token::arrow => "`->`",
        Token::becomes => "`:=`",
        Token::colon => "`:`",
        Token::location => "a location",
        Token::assignment | Token::variable => "a variable",
        Token::transition
        | Token::vars_word
        | Token::start_word
        | Token::assert_word
        | Token::EOI => "`vars`, `start`, `assert` or a transition",
        Token::when_word | Token::do_word | Token::where_word => {
            "`when`, `do` and `where`, in that order"
        }
        Token::infix | Token::close | Token::comma => "an operator",
        _ => "an expression",
    }
}

impl<'a> Reader<'a> {
    fn offset(&self, pair: &Pair) -> usize {
        self.base + pair.as_span().start()
    }

    fn syntax_error(&self, error: &pest::error::Error<Token>) -> Fault {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        let mut expected: Vec<&str> = match &error.variant {
            ErrorVariant::ParsingError { positives, .. } => {
                positives.iter().map(|&t| describe(t)).collect()
            }
            ErrorVariant::CustomError { .. } => Vec::new(),
        };
        expected.sort_unstable();
        expected.dedup();
        if expected.contains(&"an expression") {
            expected.retain(|&what| what != "a variable");
        }
        let rest = &self.text[self.base + at..];
        let word: String = rest.chars().take_while(|c| !c.is_whitespace()).take(20).collect();
        let found =
            if word.is_empty() { "the end of the file".to_owned() } else { format!("`{word}`") };
        let hint = match word.chars().next() {
            Some('/') => "; division is `div`, and comments start with `#`".to_owned(),
            Some('%') => "; the remainder is `mod`".to_owned(),
            _ if expected == ["`->`"] => {
                let before = self.text[self.base..self.base + at].split_whitespace().last();
                suggestion(
                    before.unwrap_or_default(),
                    ["vars", "start", "assert", "when", "do", "where"],
                )
            }
            _ => String::new(),
        };
        let message = match expected.is_empty() {
            true => format!("{found} is out of place"),
            false => format!("expected {}, found {found}{hint}", expected.join(" or ")),
        };
        Fault::new(self.base + at, message)
    }

    fn statement(&mut self, statement: Pair<'a>) -> Result<(), Fault> {
        let (kind, offset) = (statement.as_rule(), self.offset(&statement));
        if kind == Token::transition {
            return self.transition(statement);
        }
        let mut place = ("", offset);
        for part in statement.into_inner() {
            let (name, at) = (part.as_str(), self.offset(&part));
            match (kind, part.as_rule()) {
                (Token::vars, Token::variable) => {
                    if self.variables.insert(name, Var::new(self.names.len())).is_some() {
                        return Err(Fault::new(at, format!("`{name}` is declared twice")));
                    }
                    self.names.push(name);
                }
                (Token::start, Token::location) if self.start.replace((name, at)).is_some() => {
                    return Err(Fault::new(offset, "the program has a `start` already"));
                }
                (Token::assertion, Token::location) => place = (name, at),
                (_, Token::expression) => {
                    let mut breaking = Rule::default();
                    let claim = self.expression(part, &mut breaking, None)?.condition()?;
                    breaking.require(!claim);
                    self.asserted.push((
                        place.0,
                        place.1,
                        self.lines.line(self.text, offset),
                        breaking,
                    ));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn transition(&mut self, statement: Pair<'a>) -> Result<(), Fault> {
        let offset = self.offset(&statement);
        let (mut rule, mut ends, mut updates) = (Rule::default(), Vec::new(), Updates::new());
        for part in statement.into_inner() {
            match part.as_rule() {
                Token::location => ends.push(self.builder.location(part.as_str())),
                kind @ (Token::guard | Token::relation) => {
                    let new_values = (kind == Token::relation).then_some(&updates);
                    for expression in part.into_inner().skip(1) {
                        let condition =
                            self.expression(expression, &mut rule, new_values)?.condition()?;
                        rule.require(condition);
                    }
                }
                _ => {
                    for assignment in part.into_inner().filter(|p| p.as_rule() == Token::assignment)
                    {
                        self.assignment(assignment, &mut rule, &mut updates)?;
                    }
                }
            }
        }
        let (updates, line) = (Vec::from_iter(updates), self.lines.line(self.text, offset));
        self.builder
            .add(rule, (ends[0], ends[1]), &updates, &[line])
            .ok_or_else(|| too_large(offset))
    }

    fn assignment(
        &mut self,
        assignment: Pair<'a>,
        rule: &mut Rule,
        updates: &mut Updates,
    ) -> Result<(), Fault> {
        let parts: Vec<Pair> = assignment.into_inner().collect();
        let (name, offset) = (parts[0].as_str(), self.offset(&parts[0]));
        let var = self.variable(name, offset)?;
        let value = match parts[2].as_rule() {
            Token::any_value => rule.choice().into(),
            _ => self.expression(parts[2].clone(), rule, None)?.integer()?,
        };
        match updates.insert(var, value) {
            Some(_) => Err(Fault::new(offset, format!("`{name}` is assigned twice in one step"))),
            None => Ok(()),
        }
    }

    fn variable(&self, name: &str, offset: usize) -> Result<Var, Fault> {
        self.variables.get(name).copied().ok_or_else(|| {
            let hint = suggestion(name, self.names.iter().copied());
            Fault::new(offset, format!("`{name}` is not declared by `vars`{hint}"))
        })
    }

    fn new_value(
        &mut self,
        primed: &str,
        offset: usize,
        updates: Option<&Updates>,
    ) -> Result<Poly, Fault> {
        let name = primed.trim_end_matches('\'');
        let var = self.variable(name, offset)?;
        let misplaced =
            || Fault::new(offset, format!("the new value `{primed}` belongs after `where`"));
        Ok(updates.ok_or_else(misplaced)?.get(&var).cloned().unwrap_or_else(|| {
            let message =
                format!("`{primed}` equals `{name}` here; write `do {name} := *` to let it change");
            self.warnings.push(Fault::new(offset, message));
            var.into()
        }))
    }

    fn expression(
        &mut self,
        tokens: Pair<'a>,
        rule: &mut Rule,
        updates: Option<&Updates>,
    ) -> Result<Operand, Fault> {
        let mut expression = Expression::new(rule, Dialect::Native);
        for token in tokens.into_inner() {
            let (text, at) = (token.as_str(), self.offset(&token));
            match (token.as_rule(), text) {
                (Token::open, _) => expression.prefix(Operator::Open, at),
                (Token::close, _) => expression.close(at)?,
                (Token::prefix, "+") => {}
                (Token::prefix, "!") => expression.prefix(Operator::Not, at),
                (Token::prefix, _) => expression.prefix(Operator::Negate, at),
                (Token::infix, _) => {
                    expression.infix(Operator::named(text).expect("the grammar lists them"), at)?
                }
                (Token::number, _) => expression.operand(Value::Int(number(text, at)?.into()), at),
                (Token::primed, _) => {
                    expression.operand(Value::Int(self.new_value(text, at, updates)?), at)
                }
                (Token::truth, _) => {
                    let truth = expression.rule.truth(text == "true");
                    expression.operand(Value::Bool(truth), at);
                }
                _ => expression.operand(Value::Int(self.variable(text, at)?.into()), at),
            }
        }
        expression.finish()
    }

    fn finish(mut self) -> Result<Program, Fault> {
        let missing = || Fault::new(self.text.len(), "the program has no `start LOCATION`");
        let start = self.start.ok_or_else(missing)?;
        let entry = self.builder.entry(start.0).map_err(|message| Fault::new(start.1, message))?;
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
        self.builder.name_variables_everywhere(&self.names);
        Ok(with_warnings(self.builder.finish(entry, self.names.len()), self.warnings, self.text))
    }
}
