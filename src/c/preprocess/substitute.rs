//! A macro's body with its arguments put in, and with `#` and `##` applied (C17 6.10.3.1 to 3).

use std::ops::Range;
use std::rc::Rc;

use super::definition::{Part, Role, Template, is_operand};
use super::lexeme::{Gap, Kind, Lexeme, known, shortened};
use super::lexer;
use super::limits::Steps;
use crate::c::source::{Fault, Symbols};

/// Lexemes, and the gap after the last.
#[derive(Clone)]
pub(super) struct Run {
    pub lexemes: Vec<Lexeme>,
    pub trailing: Gap,
}

impl Run {
    pub const EMPTY: Run = Run { lexemes: Vec::new(), trailing: Gap::NONE };

    fn push(&mut self, lexeme: Lexeme) {
        self.lexemes.push(Lexeme { gap: self.trailing.take().then(lexeme.gap), ..lexeme });
    }

    fn add_gap(&mut self, gap: Gap) {
        self.trailing = self.trailing.then(gap);
    }

    fn remove_placemarkers(&mut self) {
        let mut gap = Gap::NONE;
        self.lexemes.retain_mut(|lexeme| {
            gap = gap.then(lexeme.gap);
            if lexeme.kind != Kind::Placemarker {
                lexeme.gap = gap.take();
            }
            lexeme.kind != Kind::Placemarker
        });
        self.trailing = gap.then(self.trailing);
    }
}

/// One use of a macro.
pub(super) struct Call {
    pub name: Lexeme,
    pub template: Rc<Template>,
    pub written: Rc<Vec<Lexeme>>,
    /// Where each argument is in `written`. Variable arguments that were left out have no entry.
    pub arguments: Vec<Range<usize>>,
    /// By parameter, for those in the template's `expanded`.
    pub expanded: Vec<Run>,
    /// How many of those are done.
    pub done: usize,
}

impl Call {
    pub fn argument(&self, parameter: usize) -> Range<usize> {
        self.arguments.get(parameter).cloned().unwrap_or_default()
    }
}

pub(super) struct Substitution<'a> {
    pub call: &'a Call,
    pub symbols: &'a mut Symbols,
    pub steps: &'a mut Steps,
}

impl Substitution<'_> {
    pub fn run(mut self) -> Result<Run, Fault> {
        let mut result = self.substitute(&self.call.template.parts, false)?;
        result.remove_placemarkers();
        Ok(result)
    }

    /// Calls itself only for the content of a `__VA_OPT__`.
    fn substitute(&mut self, parts: &[Part], in_optional: bool) -> Result<Run, Fault> {
        let call = self.call;
        let mut result = Run { lexemes: Vec::with_capacity(parts.len()), trailing: Gap::NONE };
        let mut index = 0;
        self.steps.spend(parts.len())?;
        while let Some(part) = parts.get(index) {
            let mut next = index + 1;
            let optional;
            let (lexemes, trailing) = match part.role {
                Role::Literal => {
                    self.append(
                        &mut result,
                        Lexeme { position: call.name.position, ..part.lexeme },
                        part.pasted,
                    )?;
                    index = next;
                    continue;
                }
                Role::Parameter(parameter) if is_operand(parts, index) => {
                    (&call.written[call.argument(parameter)], Gap::NONE)
                }
                Role::Parameter(parameter) => {
                    (&call.expanded[parameter].lexemes[..], call.expanded[parameter].trailing)
                }
                Role::Optional(length) => {
                    next += length;
                    let present = call.expanded.last().is_some_and(|run| !run.lexemes.is_empty());
                    optional =
                        self.substitute(if present { &parts[index + 1..next] } else { &[] }, true)?;
                    (&optional.lexemes[..], optional.trailing)
                }
            };
            let pastes_on = parts.get(next).is_some_and(|next| next.pasted);
            if index > 0 && !part.pasted {
                result.add_gap(Gap::start(&part.lexeme));
            }
            let as_written = matches!(part.role, Role::Parameter(_)) && is_operand(parts, index);
            let pasted = part.pasted && !self.settle_comma(&mut result, part);
            self.steps.spend(lexemes.len())?;
            if part.stringified {
                let string = self.stringify(lexemes)?;
                self.append(&mut result, string, pasted)?;
            } else if let [first, rest @ ..] = lexemes {
                let gap = if as_written { Gap::NONE } else { first.gap };
                self.append(&mut result, Lexeme { gap, ..*first }, pasted)?;
                result.lexemes.extend_from_slice(rest);
                result.add_gap(trailing);
            } else if as_written || pasted || pastes_on {
                self.append(
                    &mut result,
                    Lexeme::new(Kind::Placemarker, known::EMPTY, call.name.position),
                    pasted,
                )?;
            } else {
                // As in gcc, a `##` beside the `__VA_OPT__` does not reach past an empty argument.
                if in_optional {
                    result.push(Lexeme::new(Kind::Placemarker, known::EMPTY, call.name.position));
                }
                result.add_gap(trailing);
            }
            if !pastes_on {
                result.add_gap(Gap::END);
            }
            index = next;
        }
        Ok(result)
    }

    /// GNU's `, ## __VA_ARGS__` pastes nothing, and drops the comma if the arguments are left out.
    fn settle_comma(&self, result: &mut Run, part: &Part) -> bool {
        let Call { template, arguments, .. } = self.call;
        let count = template.parameters.unwrap_or_default();
        let applies = template.variadic
            && part.role == Role::Parameter(count - 1)
            && !part.stringified
            && result.lexemes.last().is_some_and(|last| last.text == known::COMMA);
        if applies && (arguments.len() < count || count == 1 && arguments[0].is_empty()) {
            let gap = result.lexemes.pop().map_or(Gap::NONE, |comma| comma.gap);
            result.trailing = gap.then(result.trailing);
        }
        applies
    }

    fn append(&mut self, result: &mut Run, right: Lexeme, pasted: bool) -> Result<(), Fault> {
        match result.lexemes.last_mut().filter(|_| pasted) {
            None => result.push(right),
            Some(_) if right.kind == Kind::Placemarker => {}
            Some(left) if left.kind == Kind::Placemarker => {
                *left = Lexeme { gap: left.gap.then(right.gap), ..right };
            }
            Some(left) => {
                let (first, second) = (left.spelling(self.symbols), right.spelling(self.symbols));
                let (text, split) = ([first, second].concat(), first.len());
                self.steps.spend(text.len())?;
                let position = self.call.name.position;
                let joined = lexer::single(&text, position, self.symbols).ok_or_else(|| {
                    let (first, second) = (shortened(&text[..split]), shortened(&text[split..]));
                    Fault::new(
                        position,
                        format!("pasting `{first}` and `{second}` does not give a token"),
                    )
                })?;
                *left = Lexeme { spaced: left.spaced, gap: left.gap, ..joined };
                result.trailing = Gap::NONE;
            }
        }
        Ok(())
    }

    fn stringify(&mut self, lexemes: &[Lexeme]) -> Result<Lexeme, Fault> {
        let mut text = String::from('"');
        let mut gap = Gap::NONE;
        for lexeme in lexemes {
            gap = gap.then(lexeme.gap);
            if lexeme.kind == Kind::Placemarker {
                continue;
            }
            if (Lexeme { gap: gap.take(), ..*lexeme }).follows_space() && text.len() > 1 {
                text.push(' ');
            }
            let spelling = lexeme.spelling(self.symbols);
            self.steps.spend(spelling.len())?;
            let escapes = matches!(lexeme.kind, Kind::String | Kind::Character | Kind::HeaderName);
            for character in spelling.chars() {
                if character == '"' || escapes && character == '\\' {
                    text.push('\\');
                }
                text.push(character);
            }
        }
        // A stray backslash at the end would escape the quote.
        if text.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1 {
            text.pop();
        }
        text.push('"');
        Ok(Lexeme::new(Kind::String, self.symbols.intern(&text), self.call.name.position))
    }
}
