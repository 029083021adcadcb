//! The lines that start with `#`, and the groups that conditionals skip (C17 6.10).

use super::definition::Macro;
use super::include::Inclusion;
use super::lexeme::{Kind, Lexeme, known, shortened, spell};
use super::state::{Conditional, Preprocessor};
use crate::c::source::{Fault, Symbol};
use crate::syntax::suggestion;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Directive {
    Define,
    Undef,
    Include(Inclusion),
    If(Test),
    Elif(Test),
    Else,
    Endif,
    Line,
    Error,
    Warning,
    Pragma,
    Ident,
    Assert,
    Unassert,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Test {
    Expression,
    Defined,
    Undefined,
}

const DIRECTIVES: [(&str, Directive); 21] = [
    ("define", Directive::Define),
    ("endif", Directive::Endif),
    ("if", Directive::If(Test::Expression)),
    ("ifdef", Directive::If(Test::Defined)),
    ("ifndef", Directive::If(Test::Undefined)),
    ("else", Directive::Else),
    ("include", Directive::Include(Inclusion::Plain)),
    ("undef", Directive::Undef),
    ("elif", Directive::Elif(Test::Expression)),
    ("elifdef", Directive::Elif(Test::Defined)),
    ("elifndef", Directive::Elif(Test::Undefined)),
    ("include_next", Directive::Include(Inclusion::Next)),
    ("import", Directive::Include(Inclusion::Once)),
    ("line", Directive::Line),
    ("error", Directive::Error),
    ("warning", Directive::Warning),
    ("pragma", Directive::Pragma),
    ("ident", Directive::Ident),
    ("sccs", Directive::Ident),
    ("assert", Directive::Assert),
    ("unassert", Directive::Unassert),
];

impl Preprocessor {
    /// The next lexeme outside directives, or the end of the file that is being read.
    pub fn next_in_file(&mut self) -> Result<Lexeme, Fault> {
        while self.file.lexer.enter_directive()? {
            self.file.items += 1;
            self.obey_directive()?;
        }
        let lexeme = self.next_in_line()?;
        self.file.items += usize::from(lexeme.kind != Kind::End);
        Ok(lexeme)
    }

    fn directive(&self, word: &Lexeme) -> Option<Directive> {
        let text = self.symbols.text(word.text);
        DIRECTIVES.iter().find(|entry| entry.0 == text).map(|entry| entry.1)
    }

    fn obey_directive(&mut self) -> Result<(), Fault> {
        let word = self.next_in_line()?;
        let Some(directive) = self.directive(&word) else {
            return match word.kind {
                Kind::End => Ok(()),
                Kind::Number => self.line_marker(&word),
                _ => {
                    let text = shortened(word.spelling(&self.symbols));
                    let hint = suggestion(text, DIRECTIVES.map(|entry| entry.0));
                    Err(Fault::new(word.position, format!("`#{text}` is no directive{hint}")))
                }
            };
        };
        match directive {
            Directive::Define => self.define()?,
            Directive::Undef => {
                let name = self.macro_name()?;
                self.macros.set(name.text, None);
            }
            Directive::Include(inclusion) => return self.include(inclusion),
            Directive::If(test) => {
                let (taken, name) = self.test(test)?;
                let guard = name.filter(|_| test == Test::Undefined && self.file.items == 1);
                self.file.conditionals.push(Conditional {
                    position: word.position,
                    taken,
                    after_else: false,
                    guard,
                });
                if !taken {
                    self.skip_groups()?;
                }
            }
            Directive::Elif(_) | Directive::Else | Directive::Endif => {
                if !self.end_group(directive, &word)? {
                    self.skip_groups()?;
                }
            }
            Directive::Line => self.line_directive()?,
            Directive::Error | Directive::Warning => {
                let line = self.rest_of_line()?;
                let message =
                    format!("#{} {}", word.spelling(&self.symbols), spell(&line, &self.symbols));
                let message = shortened(message.trim_end()).to_owned();
                if directive == Directive::Error {
                    return Err(Fault::new(word.position, message));
                }
                self.warn(word.position, message);
            }
            Directive::Pragma => {
                let line = self.rest_of_line()?;
                self.pragma(&line, word.position)?;
            }
            Directive::Ident => {}
            Directive::Assert | Directive::Unassert => {
                let line = self.rest_of_line()?;
                let (predicate, answer) = self.within_line(line, Self::read_assertion)?;
                let answers = self.assertions.entry(predicate).or_default();
                match (directive, answer) {
                    (Directive::Assert, Some(answer)) => _ = answers.insert(answer),
                    (Directive::Assert, None) => {
                        return Err(Fault::new(word.position, "`#assert` needs an answer"));
                    }
                    (_, Some(answer)) => _ = answers.remove(&answer),
                    (_, None) => answers.clear(),
                }
            }
        }
        self.file.lexer.skip_line()
    }

    fn macro_name(&mut self) -> Result<Lexeme, Fault> {
        let name = self.next_in_line()?;
        if name.kind != Kind::Identifier {
            return Err(name.unexpected("the name of a macro", &self.symbols));
        }
        Ok(name)
    }

    fn define(&mut self) -> Result<(), Fault> {
        let name = self.macro_name()?;
        if name.text == known::DEFINED {
            return Err(Fault::new(name.position, "a macro cannot be called `defined`"));
        }
        let definition =
            Macro::parse(self.rest_of_line()?, self.file.lexer.position(), &self.symbols)?;
        let changed = self.macros.get(name.text).is_some_and(|former| !former.is_like(&definition));
        if changed && !self.sources.label(name.position).system {
            self.warn(
                name.position,
                format!(
                    "the macro `{}` is defined again, differently",
                    self.symbols.text(name.text)
                ),
            );
        }
        self.macros.set(name.text, Some(definition));
        Ok(())
    }

    /// Whether the rest of the line holds, and the macro that it asks about.
    fn test(&mut self, test: Test) -> Result<(bool, Option<Symbol>), Fault> {
        if test == Test::Expression {
            let line = self.rest_of_line()?;
            return Ok((self.within_line(line, Self::condition)?, None));
        }
        let name = self.macro_name()?.text;
        Ok((self.macros.get(name).is_some() == (test == Test::Defined), Some(name)))
    }

    /// Obeys an `#elif`, `#else` or `#endif`, and tells whether what follows is to be read.
    fn end_group(&mut self, directive: Directive, word: &Lexeme) -> Result<bool, Fault> {
        let misplaced = |cause| {
            Fault::new(word.position, format!("`#{}` {cause}", word.spelling(&self.symbols)))
        };
        let mut conditional =
            self.file.conditionals.pop().ok_or_else(|| misplaced("without `#if`"))?;
        let enters = match directive {
            Directive::Endif => {
                if let Some(name) = conditional.guard {
                    self.file.guard = Some((name, self.file.items));
                }
                return Ok(true);
            }
            _ if conditional.after_else => return Err(misplaced("after `#else`")),
            _ if conditional.taken => false,
            Directive::Elif(test) => self.test(test)?.0,
            _ => true,
        };
        conditional.taken |= enters;
        (conditional.after_else, conditional.guard) = (directive == Directive::Else, None);
        self.file.conditionals.push(conditional);
        Ok(enters)
    }

    /// Moves to the directive after which the innermost conditional lets reading go on.
    fn skip_groups(&mut self) -> Result<(), Fault> {
        let mut depth = 0_usize;
        loop {
            self.file.lexer.skip_line()?;
            if !self.file.lexer.skip_to_directive()? {
                return Ok(());
            }
            let word = self.next_in_line()?;
            match self.directive(&word) {
                Some(Directive::If(_)) => depth += 1,
                Some(Directive::Endif) if depth > 0 => depth -= 1,
                Some(directive @ (Directive::Elif(_) | Directive::Else | Directive::Endif))
                    if depth == 0 && self.end_group(directive, &word)? =>
                {
                    return Ok(());
                }
                _ => {}
            }
        }
    }
}
