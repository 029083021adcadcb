//! Macro replacement and rescanning (C17 6.10.3).
//!
//! A replacement is pushed as a context, and its macro is active until reading has gone past its
//! end. An argument is expanded in a context whose end stops the reading, while its call waits on
//! a stack, so nesting costs no native stack.

use std::ops::Range;
use std::rc::Rc;

use super::definition::{Macro, Template};
use super::lexeme::{Gap, Kind, Lexeme, known};
use super::state::{Context, Origin, Preprocessor};
use super::substitute::{Call, Run, Substitution};
use crate::c::source::{Fault, Position};

type Arguments = (Rc<Vec<Lexeme>>, Vec<Range<usize>>);

impl Preprocessor {
    /// The next lexeme that is not replaced.
    pub fn next_expanded(&mut self) -> Result<Lexeme, Fault> {
        loop {
            let mut lexeme = self.next_unexpanded()?;
            if lexeme.kind == Kind::Identifier && self.replace(&mut lexeme)? {
                continue;
            }
            let Some(call) = self.calls.last_mut() else { return Ok(lexeme) };
            let argument = &mut call.expanded[call.template.expanded[call.done]];
            if lexeme.kind == Kind::End {
                argument.trailing = lexeme.gap;
                call.done += 1;
                self.contexts.pop();
                self.advance_call()?;
            } else {
                argument.lexemes.push(lexeme);
            }
        }
    }

    pub fn next_unexpanded(&mut self) -> Result<Lexeme, Fault> {
        self.leave_finished_replacements();
        let mut lexeme = match self.contexts.last_mut() {
            None => self.next_in_file()?,
            Some(context) => match (context.unread.next(), context.origin) {
                (Some(index), Origin::Replacement { position: Some(position), .. }) => {
                    Lexeme { position, ..context.lexemes[index] }
                }
                (Some(index), Origin::Argument { start }) if index == start => {
                    Lexeme { gap: Gap::NONE, ..context.lexemes[index] }
                }
                (Some(index), _) => context.lexemes[index],
                (None, Origin::Directive { end }) => Lexeme::end(end),
                (None, _) => Lexeme::end(Position::default()),
            },
        };
        lexeme.gap = self.gap.take().then(lexeme.gap).then(self.last_gap.take());
        if lexeme.kind == Kind::Identifier && self.macros.is_active(lexeme.text) {
            lexeme.kind = Kind::Painted;
        }
        Ok(lexeme)
    }

    /// Lets `read` take its lexemes from the rest of a directive.
    pub fn within_line<T>(
        &mut self,
        line: Vec<Lexeme>,
        read: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let (depth, end) = (self.contexts.len(), self.file.lexer.position());
        self.steps.start_use(line.first().map_or(end, |first| first.position));
        self.push_context(Rc::new(line), Origin::Directive { end });
        let result = read(self)?;
        while self.contexts.len() > depth {
            self.pop_context();
        }
        (self.gap, self.last_gap) = (Gap::NONE, Gap::NONE);
        Ok(result)
    }

    /// All lexemes up to the end of the directive.
    pub fn expand_rest(&mut self) -> Result<Vec<Lexeme>, Fault> {
        let mut expanded = Vec::new();
        loop {
            match self.next_expanded()? {
                Lexeme { kind: Kind::End, .. } => return Ok(expanded),
                lexeme => expanded.push(lexeme),
            }
        }
    }

    /// Whether the name starts a use of a macro, whose replacement is then read next. A built-in
    /// macro is replaced on the spot.
    fn replace(&mut self, name: &mut Lexeme) -> Result<bool, Fault> {
        let Some(definition) = self.macros.get(name.text).cloned() else { return Ok(false) };
        if self.contexts.is_empty() {
            self.steps.start_use(name.position);
        }
        match definition {
            Macro::Operator(_) => return Ok(false),
            Macro::Builtin(builtin) => {
                let (kind, text) = self.builtin_value(builtin, name.position);
                self.steps.spend(text.len())?;
                (name.kind, name.text) = (kind, self.symbols.intern(&text));
                return Ok(false);
            }
            Macro::Plain(body) => {
                self.steps.spend(body.len())?;
                self.push_replacement(name, body, Some(name.position), Gap::NONE);
            }
            Macro::Template(template) => {
                let (written, arguments) = match template.parameters {
                    None => Arguments::default(),
                    Some(_) if !self.parenthesis_follows()? => {
                        self.last_gap = Gap::END;
                        return Ok(false);
                    }
                    Some(count) => self.read_arguments(name, &template, count)?,
                };
                let expanded = vec![Run::EMPTY; template.parameters.unwrap_or_default()];
                self.calls.push(Call {
                    name: *name,
                    template,
                    written,
                    arguments,
                    expanded,
                    done: 0,
                });
                self.advance_call()?;
            }
        }
        Ok(true)
    }

    /// Starts on the next argument of the innermost call, or on its replacement after the last.
    fn advance_call(&mut self) -> Result<(), Fault> {
        let Some(call) = self.calls.last() else { return Ok(()) };
        if let Some(&parameter) = call.template.expanded.get(call.done) {
            let (lexemes, unread) = (Rc::clone(&call.written), call.argument(parameter));
            let origin = Origin::Argument { start: unread.start };
            self.contexts.push(Context { lexemes, unread, origin });
            return Ok(());
        }
        let name = call.name;
        let run =
            Substitution { call, symbols: &mut self.symbols, steps: &mut self.steps }.run()?;
        self.calls.pop();
        self.push_replacement(&name, Rc::new(run.lexemes), None, run.trailing);
        Ok(())
    }

    fn push_replacement(
        &mut self,
        name: &Lexeme,
        lexemes: Rc<Vec<Lexeme>>,
        position: Option<Position>,
        trailing: Gap,
    ) {
        self.gap = name.gap.then(Gap::start(name));
        self.macros.set_active(name.text, true);
        self.push_context(lexemes, Origin::Replacement { name: name.text, position, trailing });
    }

    fn push_context(&mut self, lexemes: Rc<Vec<Lexeme>>, origin: Origin) {
        self.contexts.push(Context { unread: 0..lexemes.len(), lexemes, origin });
    }

    fn pop_context(&mut self) {
        if let Some(Context { origin: Origin::Replacement { name, trailing, .. }, .. }) =
            self.contexts.pop()
        {
            self.macros.set_active(name, false);
            self.gap = self.gap.then(trailing).then(Gap::END);
        }
    }

    fn leave_finished_replacements(&mut self) {
        while let Some(Context { unread, origin: Origin::Replacement { .. }, .. }) =
            self.contexts.last()
            && unread.is_empty()
        {
            self.pop_context();
        }
    }

    /// A directive or the end of a file before the `(` means no.
    pub fn parenthesis_follows(&mut self) -> Result<bool, Fault> {
        self.leave_finished_replacements();
        Ok(match self.contexts.last() {
            Some(Context { lexemes, unread, .. }) => {
                !unread.is_empty() && lexemes[unread.start].text == known::OPEN
            }
            None => self.file.lexer.peek()? == Some(b'('),
        })
    }

    fn read_arguments(
        &mut self,
        name: &Lexeme,
        template: &Template,
        count: usize,
    ) -> Result<Arguments, Fault> {
        let (lexemes, open) = match self.contexts.last_mut() {
            // Calls within an argument share its lexemes, so that deep nesting takes linear time.
            Some(Context { lexemes, unread, origin: Origin::Argument { .. } }) => {
                let open = unread.start;
                unread.start += lexemes[open].span as usize + 1;
                self.gap = Gap::NONE;
                (Rc::clone(lexemes), open)
            }
            _ => (Rc::new(self.copy_parenthesized(name)?), 0),
        };
        let most = if template.variadic { count } else { usize::MAX };
        let mut arguments = split(&lexemes, open, most);
        if count == 0 && arguments.len() == 1 && arguments[0].is_empty() {
            arguments.clear();
        }
        let least = count - usize::from(template.variadic);
        if !(least..=count).contains(&arguments.len()) {
            return Err(self.wrong_count(name, template.variadic, least, arguments.len()));
        }
        self.steps.spend(count)?;
        Ok((lexemes, arguments))
    }

    /// Reads from a `(` to its `)`.
    pub fn copy_parenthesized(&mut self, name: &Lexeme) -> Result<Vec<Lexeme>, Fault> {
        let (mut lexemes, mut open) = (Vec::<Lexeme>::with_capacity(16), Vec::new());
        loop {
            let lexeme = self.next_unexpanded()?;
            match lexeme.text {
                known::EMPTY => {
                    let message = format!(
                        "the arguments of the macro `{}` are not closed",
                        self.symbols.text(name.text)
                    );
                    return Err(Fault::new(name.position, message));
                }
                known::OPEN => open.push(lexemes.len()),
                known::CLOSE => {
                    let start = open.pop().unwrap_or_default();
                    lexemes[start].span = (lexemes.len() - start) as u32;
                }
                _ => {}
            }
            self.steps.spend(1)?;
            lexemes.push(lexeme);
            if open.is_empty() {
                return Ok(lexemes);
            }
        }
    }

    fn wrong_count(&self, name: &Lexeme, variadic: bool, least: usize, given: usize) -> Fault {
        let (name, position) = (self.symbols.text(name.text), name.position);
        let (at_least, plural) =
            (if variadic { "at least " } else { "" }, if least == 1 { "" } else { "s" });
        Fault::new(
            position,
            format!(
                "the macro `{name}` takes {at_least}{least} argument{plural}, but gets {given}"
            ),
        )
    }
}

/// Cuts what the `(` at `open` encloses at its outer commas, into at most `most` pieces.
fn split(lexemes: &[Lexeme], open: usize, most: usize) -> Vec<Range<usize>> {
    let close = open + lexemes[open].span as usize;
    let (mut pieces, mut start, mut index) = (Vec::new(), open + 1, open + 1);
    while index < close && pieces.len() + 1 < most {
        match lexemes[index].text {
            known::OPEN => index += lexemes[index].span as usize,
            known::COMMA => pieces.push(std::mem::replace(&mut start, index + 1)..index),
            _ => {}
        }
        index += 1;
    }
    pieces.push(start..close);
    pieces
}
