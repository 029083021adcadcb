//! The format of the T2 prover: blocks of commands that run in sequence.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::infix::{self, Dialect, Operand, Value};
use super::lexer::{Kind, Lexer, Token, scanner};
use super::{too_large, with_warnings};
use crate::arith::{Poly, Var};
use crate::program::{Builder, Location, Program, Rule};
use crate::syntax::{Fault, LineCounter, suggestion};

scanner!("../grammar/t2.pest");

/// Ordinary variables, which whoever reads them before any assignment hardly takes for such.
const DECEPTIVE: [&str; 4] = ["true", "false", "nondet", "NONDET"];

struct Reader<'a> {
    tokens: Lexer<'a>,
    builder: Builder,
    variables: FxHashMap<&'a str, Var>,
    names: Vec<&'a str>,
    /// The rule of the current block, and the values that it has assigned so far.
    rule: Rule,
    values: BTreeMap<Var, Poly>,
    warnings: Vec<Fault>,
}

fn variable<'a>(
    name: &'a str,
    variables: &mut FxHashMap<&'a str, Var>,
    names: &mut Vec<&'a str>,
) -> Var {
    *variables.entry(name).or_insert_with(|| {
        names.push(name);
        Var::new(names.len() - 1)
    })
}

pub(super) fn read(text: &str) -> Result<Program, Fault> {
    let (variables, names, rule, values, warnings) = Default::default();
    let mut reader = Reader {
        tokens: Lexer::new(text, 0, scan),
        builder: Builder::new(),
        variables,
        names,
        rule,
        values,
        warnings,
    };
    let (mut start, mut lines) = (None, LineCounter::default());
    loop {
        let keyword = reader.tokens.next();
        match keyword.text {
            "" => break,
            "START" if start.is_some() => {
                return Err(keyword.fault("the program has a `START` already"));
            }
            "START" => start = Some(reader.label()?),
            "CUTPOINT" => _ = reader.label()?,
            "SHADOW" => reader.shadow().and_then(|()| reader.tokens.expect(";"))?,
            "FROM" => reader.block(lines.line(text, keyword.offset))?,
            other => {
                let hint = suggestion(other, ["START", "FROM", "CUTPOINT", "SHADOW"]);
                return Err(
                    keyword.fault(format!("expected `START:` or `FROM:`, found `{other}`{hint}"))
                );
            }
        }
    }
    let start =
        start.ok_or_else(|| Fault::new(text.len(), "the program has no `START: LOCATION;`"))?;
    let entry = reader.builder.entry(start.text).map_err(|message| start.fault(message))?;
    reader.builder.name_variables_everywhere(&reader.names);
    Ok(with_warnings(reader.builder.finish(entry, reader.names.len()), reader.warnings, text))
}

impl<'a> Reader<'a> {
    /// `: LOCATION ;`. Leading zeros of a number do not count.
    fn label(&mut self) -> Result<Token<'a>, Fault> {
        self.tokens.expect(":")?;
        let mut label = self.tokens.next();
        match label.kind {
            Kind::Number => {
                label.text = &label.text
                    [label.text.len() - label.text.trim_start_matches('0').len().max(1)..]
            }
            Kind::Word => {}
            _ => return Err(label.unexpected("a location")),
        }
        self.tokens.expect(";").map(|()| label)
    }

    /// `( VARIABLE , VARIABLE )`, an annotation that changes no run.
    fn shadow(&mut self) -> Result<(), Fault> {
        for before in ["(", ","] {
            self.tokens.expect(before)?;
            self.tokens.word("a variable")?;
        }
        self.tokens.expect(")")
    }

    fn expression(&mut self) -> Result<Operand, Fault> {
        let Reader { tokens, variables, names, rule, values, warnings, .. } = self;
        infix::parse(tokens, rule, Dialect::T2, &mut |name, tokens, rule| {
            Ok(match (name.text, tokens.accept("(")) {
                ("nondet" | "NONDET", true) => {
                    tokens.expect(")").map(|()| Value::Int(rule.choice().into()))?
                }
                (other, true) => {
                    return Err(name.fault(format!(
                        "the function `{other}` is not supported{}",
                        suggestion(other, ["nondet"])
                    )));
                }
                (other, _) => {
                    if DECEPTIVE.contains(&other) && !variables.contains_key(other) {
                        warnings.push(name.fault(format!(
                            "`{other}` is an ordinary variable in T2, and starts with any value"
                        )));
                    }
                    let var = variable(other, variables, names);
                    Value::Int(values.get(&var).cloned().unwrap_or_else(|| var.into()))
                }
            })
        })
    }

    fn flush(&mut self, ends: (Location, Location), line: u32, offset: usize) -> Result<(), Fault> {
        let (rule, updates) =
            (std::mem::take(&mut self.rule), Vec::from_iter(std::mem::take(&mut self.values)));
        self.builder.add(rule, ends, &updates, &[line]).ok_or_else(|| too_large(offset))
    }

    fn block(&mut self, line: u32) -> Result<(), Fault> {
        let from = self.label()?.text;
        let mut source = self.builder.location(from);
        loop {
            let word = self.tokens.word("a command or `TO:`")?;
            match (word.text, self.tokens.peek().text) {
                ("TO", ":") => {
                    let to = self.label()?.text;
                    let target = self.builder.location(to);
                    return self.flush((source, target), line, word.offset);
                }
                ("AT", "(") => {
                    self.tokens.next();
                    self.tokens.skip_parenthesized()?;
                    continue;
                }
                ("assume", "(") => {
                    let condition = self.expression()?.0.truthy(&mut self.rule);
                    self.rule.require(condition);
                }
                (name, ":=" | "=") => {
                    self.tokens.next();
                    let value = self.expression()?.0.numeric(&mut self.rule);
                    let long = super::is_long(&value);
                    self.values.insert(variable(name, &mut self.variables, &mut self.names), value);
                    if long {
                        let next = self.builder.new_location(&format!("{from}~"));
                        self.flush(
                            (std::mem::replace(&mut source, next), next),
                            line,
                            word.offset,
                        )?;
                    }
                }
                ("SHADOW", "(") => self.shadow()?,
                ("skip", ";") => {}
                (_, "^") => return Err(infix::no_power(self.tokens.peek().offset)),
                (other, _) => {
                    return Err(word.fault(format!(
                        "expected `:=`, `assume(...)` or `TO:`{}",
                        suggestion(other, ["assume", "TO"])
                    )));
                }
            }
            self.tokens.expect(";")?;
        }
    }
}
