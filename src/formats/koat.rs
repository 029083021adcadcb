//! The koat format of the complexity competition.

use rustc_hash::{FxHashMap, FxHashSet};

use super::infix::{self, Dialect, Operand, Value};
use super::lexer::{Kind, Lexer, Token, scanner};
use super::{too_large, with_warnings};
use crate::arith::{Poly, Var};
use crate::program::{Builder, Comparison, Location, Program, Rule};
use crate::syntax::{Fault, LineCounter, suggestion};

scanner!("../grammar/koat.pest");

/// What may stand around the right side of a rule.
const WRAPPER: &str = "Com_1";

/// A location, and the arguments that differ from those on the left.
type Side = (Location, Vec<(Var, Poly)>);

fn side_count(name: Token) -> Option<u32> {
    name.text.strip_prefix("Com_")?.parse().ok()
}

struct Reader<'a> {
    tokens: Lexer<'a>,
    builder: Builder,
    declared: FxHashSet<&'a str>,
    /// The variables of the current rule.
    scope: FxHashMap<&'a str, Var>,
    /// The spellings of `true` and `false` that were read as such.
    truths: FxHashSet<&'a str>,
    /// The lines of the rules with several right sides.
    forks: Vec<u32>,
    warnings: Vec<Fault>,
}

pub(super) fn read(text: &str) -> Result<Program, Fault> {
    let (declared, scope, truths, forks, warnings) = Default::default();
    let mut reader = Reader {
        tokens: Lexer::new(text, 0, scan),
        builder: Builder::new(),
        declared,
        scope,
        truths,
        forks,
        warnings,
    };
    let (mut start, mut lines) = (None, LineCounter::default());
    while reader.tokens.peek().kind != Kind::End {
        reader.tokens.expect("(")?;
        let section = reader.tokens.word("a section, such as `RULES`")?;
        match section.text {
            "GOAL" | "COMMENT" => reader.tokens.skip_parenthesized()?,
            "STARTTERM" if start.is_some() => {
                return Err(section.fault("the program has a `STARTTERM` already"));
            }
            "STARTTERM" => {
                ["(", "FUNCTIONSYMBOLS"]
                    .into_iter()
                    .try_for_each(|text| reader.tokens.expect(text))?;
                start = Some(reader.tokens.word("the start location")?);
                [")", ")"].into_iter().try_for_each(|text| reader.tokens.expect(text))?;
            }
            "VAR" | "RULES" => {
                while !reader.tokens.accept(")") {
                    let word = reader.tokens.word("a name or `)`")?;
                    if section.text == "VAR" {
                        reader.declare(word)?;
                    } else {
                        reader.rule(word, lines.line(text, word.offset))?;
                    }
                }
            }
            other => {
                let hint = suggestion(other, ["GOAL", "STARTTERM", "VAR", "RULES"]);
                return Err(section.fault(format!("unknown section `{other}`{hint}")));
            }
        }
    }
    let start = start.ok_or_else(|| {
        Fault::new(text.len(), "the program has no `(STARTTERM (FUNCTIONSYMBOLS NAME))`")
    })?;
    let entry = reader.builder.entry(start.text).map_err(|message| start.fault(message))?;
    let width = reader.builder.greatest_arity();
    let mut system = reader.builder.finish(entry, width);
    system.context.forks = reader.forks;
    Ok(with_warnings(system, reader.warnings, text))
}

impl<'a> Reader<'a> {
    fn declare(&mut self, name: Token<'a>) -> Result<(), Fault> {
        if self.truths.contains(name.text) {
            return Err(name.fault(format!("an earlier rule uses `{}` as a condition", name.text)));
        }
        self.declared.insert(name.text);
        Ok(())
    }

    fn expression(&mut self, rule: &mut Rule) -> Result<Operand, Fault> {
        let Reader { tokens, declared, scope, truths, warnings, .. } = self;
        infix::parse(tokens, rule, Dialect::Koat, &mut |name, tokens, rule| {
            if tokens.peek().text == "(" {
                return Err(name.fault(format!("`{}` cannot be applied inside a term", name.text)));
            }
            if let Some(truth) = ["false", "true"]
                .iter()
                .position(|word| word.eq_ignore_ascii_case(name.text))
                .filter(|_| !scope.contains_key(name.text) && !declared.contains(name.text))
            {
                truths.insert(name.text);
                return Ok(Value::Bool(rule.truth(truth == 1)));
            }
            let var = scope.entry(name.text).or_insert_with(|| {
                // Files often leave their free variables out of `VAR`; only a near miss is suspicious.
                let hint =
                    if declared.contains(name.text) || name.text.len() < 4 || warnings.len() > 9 {
                        String::new()
                    } else {
                        suggestion(name.text, declared.iter().copied())
                    };
                warnings.extend((!hint.is_empty()).then(|| {
                    name.fault(format!(
                        "`{}` is not in `VAR`, and takes any value{hint}",
                        name.text
                    ))
                }));
                rule.choice()
            });
            Ok(Value::Int((*var).into()))
        })
    }

    /// Calls `argument` with the position of each argument of a location.
    fn application(
        &mut self,
        name: Token,
        mut argument: impl FnMut(&mut Self, Var) -> Result<(), Fault>,
    ) -> Result<Location, Fault> {
        if name.text == WRAPPER {
            return Err(name.fault(format!("`{WRAPPER}` is built in, and cannot name a location")));
        }
        let mut count = 0;
        if self.tokens.accept("(") {
            while !self.tokens.accept(")") {
                if count > 0 && !self.tokens.accept(",") {
                    return Err(self.tokens.peek().unexpected("`,` or `)`"));
                }
                argument(self, Var::new(count))?;
                count += 1;
            }
        }
        let location = self.builder.location(name.text);
        match self.builder.arity(location, count) {
            arity if arity == count => Ok(location),
            arity => {
                Err(name.fault(format!("`{}` takes {arity} arguments, not {count}", name.text)))
            }
        }
    }

    fn side(&mut self, name: Token, rule: &mut Rule) -> Result<Side, Fault> {
        let mut updates = Vec::new();
        let target = self.application(name, |reader, var| {
            let value: Poly = reader.expression(rule)?.integer()?;
            updates.extend((value.as_var() != Some(var)).then_some((var, value)));
            Ok(())
        })?;
        Ok((target, updates))
    }

    /// One, or as many as the `Com_` around them says.
    fn right_sides(&mut self, rule: &mut Rule) -> Result<Vec<Side>, Fault> {
        let first = self.tokens.word("a location")?;
        let Some(count) = side_count(first) else { return Ok(vec![self.side(first, rule)?]) };
        let mut sides = Vec::new();
        if count > 0 || self.tokens.peek().text == "(" {
            self.tokens.expect("(")?;
            while !self.tokens.accept(")") {
                if !sides.is_empty() && !self.tokens.accept(",") {
                    return Err(self.tokens.peek().unexpected("`,` or `)`"));
                }
                let name = self.tokens.word("a location")?;
                if first.text != WRAPPER && side_count(name).is_some() {
                    return Err(
                        name.fault(format!("`{}` cannot stand inside `{}`", name.text, first.text))
                    );
                }
                sides.push(self.side(name, rule)?);
            }
        }
        if sides.len() != count as usize {
            return Err(first.fault(format!(
                "the number of right sides in `{}` is {}",
                first.text,
                sides.len()
            )));
        }
        Ok(sides)
    }

    fn rule(&mut self, name: Token<'a>, line: u32) -> Result<(), Fault> {
        let (mut rule, mut names) = (Rule::default(), Vec::new());
        self.scope.clear();
        let source = self.application(name, |reader, var| {
            let (first, alone) =
                (reader.tokens.peek(), matches!(reader.tokens.peek_at(1).text, "," | ")"));
            if first.kind == Kind::Word && alone && !reader.scope.contains_key(first.text) {
                reader.scope.insert(reader.tokens.next().text, var);
                names.push(first.text);
            } else {
                let pattern = reader.expression(&mut rule)?.integer()?;
                let matches = rule.compare(&var.into(), Comparison::Equal, &pattern);
                rule.require(matches);
            }
            Ok(())
        })?;
        if names.len() == self.builder.arity(source, names.len()) {
            self.builder.name_variables(source, &names);
        }
        let arrow = self.tokens.next();
        if !matches!(arrow.text, "->" | "→") && !arrow.text.starts_with("-{") {
            return Err(arrow.unexpected("`->`"));
        }
        let sides = self.right_sides(&mut rule)?;
        self.forks.extend((sides.len() > 1).then_some(line));
        let bracketed = self.tokens.accept("[");
        if bracketed || self.tokens.accept(":|:") {
            let guard = self.expression(&mut rule)?.condition()?;
            rule.require(guard);
        }
        if bracketed {
            self.tokens.expect("]")?;
        }
        // All sides are run, and none waits for another. So an endless run follows one of them.
        for (rule, (target, updates)) in std::iter::repeat_n(rule, sides.len()).zip(sides) {
            self.builder
                .add(rule, (source, target), &updates, &[line])
                .ok_or_else(|| too_large(arrow.offset))?;
        }
        Ok(())
    }
}
