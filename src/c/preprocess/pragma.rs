//! `#pragma` and `_Pragma`. Those that mean nothing to gcc, or change no behaviour, are dropped.

use std::sync::Arc;

use super::constant::string_content;
use super::lexeme::{Kind, Lexeme, known, shortened};
use super::lexer::Lexer;
use super::state::Preprocessor;
use crate::c::source::{Fault, Label, Position, SourceFile, Token, TokenKind};

impl Preprocessor {
    /// Reads the operand of the `_Pragma` at this position, and obeys it.
    pub fn pragma_operator(&mut self, position: Position) -> Result<(), Fault> {
        self.expect(known::OPEN)?;
        let string = self.next_expanded()?;
        if string.kind != Kind::String {
            return Err(string.unexpected("a string", &self.symbols));
        }
        self.expect(known::CLOSE)?;
        let literal = string.spelling(&self.symbols);
        self.steps.spend(literal.len())?;
        let mut content =
            literal[..literal.len() - 1].chars().skip_while(|&next| next != '"').skip(1).peekable();
        let text: String = std::iter::from_fn(|| match content.next()? {
            '\\' => content.next_if(|next| matches!(next, '\\' | '"')).or(Some('\\')),
            other => Some(other),
        })
        .collect();
        let mut lexer = Lexer::new(Arc::new(SourceFile::new(text.into())), Position::default());
        let line = lexer
            .rest_of_line(false, &mut self.symbols)
            .map_err(|fault| Fault { position, ..fault })?;
        let line: Vec<Lexeme> =
            line.into_iter().map(|lexeme| Lexeme { position, ..lexeme }).collect();
        self.pragma(&line, position)
    }

    pub fn pragma(&mut self, line: &[Lexeme], position: Position) -> Result<(), Fault> {
        let word =
            |index: usize| line.get(index).map_or("", |lexeme| lexeme.spelling(&self.symbols));
        match (word(0), word(1)) {
            ("once", _) => self.file.header.content.once.set(true),
            (action @ ("push_macro" | "pop_macro"), open) => {
                let Some(name) = string_content(word(2)).filter(|_| open == "(" && word(3) == ")")
                else {
                    return Err(Fault::new(position, format!("expected `{action}(\"NAME\")`")));
                };
                let pushes = action == "push_macro";
                let name = self.symbols.intern(&name);
                let stack = self.pushed_macros.entry(name).or_default();
                if pushes {
                    stack.push(self.macros.get(name).cloned());
                } else if let Some(definition) = stack.pop() {
                    self.macros.set(name, definition);
                }
            }
            ("GCC", severity @ ("error" | "warning")) => {
                let text = string_content(word(2)).unwrap_or_default();
                let message = format!("#pragma GCC {severity}: {}", shortened(&text));
                if severity == "error" {
                    return Err(Fault::new(position, message));
                }
                self.warn(position, message);
            }
            ("GCC", "system_header") if !self.includers.is_empty() => {
                let end = self.file.lexer.position();
                let label = Label { system: true, ..self.sources.label(end).clone() };
                self.sources.renumber(end, self.sources.place(end).line.wrapping_add(1), label);
            }
            ("pack" | "weak" | "scalar_storage_order", _) => self.pass_on(line, position),
            ("redefine_extname", _) => {
                let names = self.within_line(line[1..].to_vec(), Self::expand_rest)?;
                self.pass_on(&[&line[..1], &names].concat(), position);
            }
            _ => {}
        }
        Ok(())
    }

    /// The text has a space only between two words or numbers.
    fn pass_on(&mut self, line: &[Lexeme], position: Position) {
        let (mut text, mut after_word) = (String::new(), false);
        for lexeme in line {
            let is_word = lexeme.is_name() || lexeme.kind == Kind::Number;
            if std::mem::replace(&mut after_word, is_word) && is_word {
                text.push(' ');
            }
            text.push_str(lexeme.spelling(&self.symbols));
        }
        self.output.push(Token {
            kind: TokenKind::Pragma,
            text: self.symbols.intern(&text),
            position,
        });
    }
}
