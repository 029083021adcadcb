//! Statements. Those that are not yet complete wait on an explicit stack.

use rustc_hash::FxHashMap;

use super::code::{Binary, Instruction, Label, Slot};
use super::{Compiler, Scope, unexpected};
use crate::formats::lexer::{Kind, Token};
use crate::program::Comparison;
use crate::syntax::{Fault, suggestion};

enum Open {
    Block(Scope),
    /// Where to go if the test fails.
    If(Label),
    /// Where the statement ends.
    Else(Label),
    /// `while` and `for`.
    Loop(Scope),
    /// Where the body starts.
    Do(Label),
    Switch(Scope),
}

struct Switch {
    value: Slot,
    /// The cases are tested one after the other; this is where the next test will stand.
    next_test: Label,
    default: Option<Label>,
}

/// What is open in one function.
#[derive(Default)]
struct Body<'a> {
    open: Vec<Open>,
    breaks: Vec<Label>,
    continues: Vec<Label>,
    switches: Vec<Switch>,
    /// Each named label, its first use, and whether it has been placed.
    labels: FxHashMap<&'a str, (Label, Token<'a>, bool)>,
    returns_boolean: bool,
}

impl<'a> Compiler<'a> {
    pub(super) fn body(&mut self, returns_boolean: bool) -> Result<(), Fault> {
        self.punctuation("{")?;
        let mut body =
            Body { open: vec![Open::Block(self.scope())], returns_boolean, ..Body::default() };
        while !body.open.is_empty() {
            if self.statement(&mut body)? {
                self.complete(&mut body)?;
            }
        }
        self.emit(Instruction::Choose);
        self.leave_function(returns_boolean);
        match body
            .labels
            .values()
            .filter(|label| !label.2)
            .map(|label| label.1)
            .min_by_key(|name| name.offset)
        {
            Some(name) => {
                let hint = suggestion(
                    name.text,
                    body.labels.iter().filter(|label| label.1.2).map(|label| *label.0),
                );
                Err(name.fault(format!("there is no label `{}`{hint}", name.text)))
            }
            None => Ok(()),
        }
    }

    fn leave_function(&mut self, boolean: bool) {
        if boolean {
            self.emit(Instruction::Not);
            self.emit(Instruction::Not);
        }
        self.emit(Instruction::Return);
    }

    fn punctuation(&mut self, text: &str) -> Result<(), Fault> {
        if self.tokens.accept(text) {
            Ok(())
        } else {
            Err(unexpected(self.tokens.peek(), &format!("`{text}`")))
        }
    }

    fn parenthesized(&mut self) -> Result<(), Fault> {
        self.punctuation("(")?;
        self.expression(true)?;
        self.punctuation(")")
    }

    /// An expression, if there is one before `end`, whose value is dropped.
    fn effect(&mut self, end: &str) -> Result<(), Fault> {
        if self.tokens.peek().text != end {
            self.expression(true)?;
            self.discard();
        }
        self.punctuation(end)
    }

    fn placed_label(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        label
    }

    fn named_label<'b>(
        &mut self,
        name: Token<'a>,
        body: &'b mut Body<'a>,
    ) -> &'b mut (Label, Token<'a>, bool) {
        body.labels.entry(name.text).or_insert_with(|| (self.label(), name, false))
    }

    /// Compiles a statement, or the head of one. Returns whether a statement is complete.
    fn statement(&mut self, body: &mut Body<'a>) -> Result<bool, Fault> {
        let (first, second) = (self.tokens.peek(), self.tokens.peek_at(1));
        self.offset = first.offset;
        let is_label = first.kind == Kind::Word && second.text == ":" && first.text != "default";
        let keywords = [
            "{", "}", "if", "while", "do", "for", "switch", "case", "default", "break", "continue",
            "goto", "return",
        ];
        if !is_label
            && (first.kind == Kind::Word && second.text == "=" || !keywords.contains(&first.text))
        {
            return if self.starts_type(first) {
                self.declaration(true).map(|_| true)
            } else {
                self.effect(";").map(|()| true)
            };
        }
        self.tokens.next();
        match first.text {
            "{" => body.open.push(Open::Block(self.scope())),
            "}" => {
                let Some(Open::Block(scope)) = body.open.pop() else {
                    return Err(first.unexpected("a statement"));
                };
                self.leave(scope);
                return Ok(true);
            }
            "if" => {
                let otherwise = self.parenthesized().map(|()| self.label())?;
                self.emit(Instruction::Branch(false, otherwise));
                body.open.push(Open::If(otherwise));
            }
            "while" | "for" | "do" => self.open_loop(first.text, body)?,
            "switch" => {
                let (scope, next_test) = (self.scope(), self.label());
                self.parenthesized()?;
                let value = self.variable("switch", false, true);
                self.emit(Instruction::Store(value));
                self.jump(next_test);
                body.switches.push(Switch { value, next_test, default: None });
                body.breaks.push(self.label());
                body.open.push(Open::Switch(scope));
            }
            "case" | "default" => self.case(
                first,
                body.switches
                    .last_mut()
                    .ok_or_else(|| first.fault("this is not inside a `switch`"))?,
            )?,
            "break" | "continue" | "goto" | "return" => {
                return self.transfer(first, body).map(|()| true);
            }
            _ => {
                self.tokens.next();
                let (label, _, placed) = self.named_label(first, body);
                if std::mem::replace(placed, true) {
                    return Err(first.fault(format!("the label `{}` is placed twice", first.text)));
                }
                self.place(*label);
            }
        }
        Ok(false)
    }

    fn open_loop(&mut self, keyword: &str, body: &mut Body<'a>) -> Result<(), Fault> {
        let (scope, exit, offset) = (self.scope(), self.label(), self.offset);
        if keyword == "for" {
            self.punctuation("(")?;
            let first = self.tokens.peek();
            if self.starts_type(first) {
                self.declaration(true).map(drop)
            } else {
                self.effect(";")
            }?;
            self.offset = offset;
        }
        let head = self.placed_label();
        let next = if keyword == "while" { head } else { self.label() };
        if keyword == "while" || keyword == "for" && self.tokens.peek().text != ";" {
            if keyword == "while" { self.parenthesized() } else { self.expression(true) }?;
            self.emit(Instruction::Branch(false, exit));
        }
        if keyword == "for" {
            let start = self.punctuation(";").map(|()| self.label())?;
            self.jump(start);
            self.place(next);
            self.effect(")")?;
            self.jump(head);
            self.place(start);
        }
        body.breaks.push(exit);
        body.continues.push(next);
        body.open.push(if keyword == "do" { Open::Do(head) } else { Open::Loop(scope) });
        Ok(())
    }

    fn case(&mut self, keyword: Token, switch: &mut Switch) -> Result<(), Fault> {
        let start = self.label();
        if keyword.text == "case" {
            self.jump(start);
            self.place(std::mem::replace(&mut switch.next_test, Label(self.code.labels.len())));
            let next_test = self.label();
            self.emit(Instruction::Load(switch.value));
            self.expression(false)?;
            self.emit(Instruction::Binary(Binary::Compare(Comparison::Equal)));
            self.emit(Instruction::Branch(false, next_test));
            // As far as initializers are concerned, this comes straight from the `switch`.
            self.emit(Instruction::Jump(start, Some(switch.value)));
        } else if switch.default.replace(start).is_some() {
            return Err(keyword.fault("this `switch` has a `default` already"));
        }
        self.place(start);
        self.punctuation(":")
    }

    fn transfer(&mut self, keyword: Token, body: &mut Body<'a>) -> Result<(), Fault> {
        let target = match keyword.text {
            "break" => body.breaks.last().copied(),
            "continue" => body.continues.last().copied(),
            "goto" => Some(self.tokens.word("a label").map(|name| self.named_label(name, body).0)?),
            _ => {
                if self.tokens.peek().text == ";" {
                    self.emit(Instruction::Choose)
                } else {
                    self.expression(true)?
                }
                self.leave_function(body.returns_boolean);
                return self.punctuation(";");
            }
        };
        self.jump(
            target
                .ok_or_else(|| keyword.fault(format!("`{}` is not inside a loop", keyword.text)))?,
        );
        self.punctuation(";")
    }

    /// A statement has ended, and with it those whose last part it was.
    fn complete(&mut self, body: &mut Body<'a>) -> Result<(), Fault> {
        while let Some(open) = body.open.pop_if(|open| !matches!(open, Open::Block(_))) {
            match open {
                Open::If(otherwise) if self.tokens.accept("else") => {
                    let end = self.label();
                    self.jump(end);
                    self.place(otherwise);
                    body.open.push(Open::Else(end));
                    return Ok(());
                }
                Open::If(end) | Open::Else(end) => {
                    self.place(end);
                    continue;
                }
                Open::Loop(scope) => {
                    body.continues.pop().into_iter().for_each(|next| self.jump(next));
                    self.leave(scope);
                }
                Open::Do(head) => {
                    self.offset = self.tokens.peek().offset;
                    body.continues.pop().into_iter().for_each(|next| self.place(next));
                    self.punctuation("while").and_then(|()| self.parenthesized())?;
                    self.emit(Instruction::Branch(true, head));
                    self.punctuation(";")?;
                }
                Open::Switch(scope) => {
                    let (switch, exit) = (
                        body.switches.pop().expect("it is open"),
                        body.breaks[body.breaks.len() - 1],
                    );
                    self.jump(exit);
                    self.place(switch.next_test);
                    self.jump(switch.default.unwrap_or(exit));
                    self.leave(scope);
                }
                Open::Block(_) => continue,
            }
            body.breaks.pop().into_iter().for_each(|exit| self.place(exit));
        }
        Ok(())
    }
}
