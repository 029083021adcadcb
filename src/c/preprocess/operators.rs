//! `defined`, `__has_include` and their kin.

use super::definition::{Macro, Operator};
use super::features;
use super::lexeme::{Lexeme, known, spell};
use super::state::Preprocessor;
use crate::c::source::{Fault, Symbol};

impl Preprocessor {
    pub fn defined(&mut self) -> Result<bool, Fault> {
        let first = self.next_unexpanded()?;
        let name = if first.text == known::OPEN { self.next_unexpanded()? } else { first };
        if !name.is_name() {
            return Err(name.unexpected("the name of a macro", &self.symbols));
        }
        if first.text == known::OPEN {
            self.expect(known::CLOSE)?;
        }
        Ok(self.macros.get(name.text).is_some())
    }

    /// The answer, if the name is one of the `__has_` operators. Its operand is read then.
    pub fn query(&mut self, name: &Lexeme) -> Result<Option<u32>, Fault> {
        let operator = match self.macros.get(name.text) {
            Some(&Macro::Operator(operator)) if operator != Operator::Pragma => operator,
            _ => return Ok(None),
        };
        self.expect(known::OPEN)?;
        if matches!(operator, Operator::HasInclude | Operator::HasIncludeNext) {
            let wanted = self.read_header_name(operator == Operator::HasIncludeNext)?;
            self.expect(known::CLOSE)?;
            return Ok(Some(self.search.exists(&wanted, &self.file.header).into()));
        }
        let mut words = Vec::new();
        loop {
            match self.next_expanded()? {
                word if word.is_name() || word.text == known::COLON => words.push(word),
                close if close.text == known::CLOSE && !words.is_empty() => break,
                other => return Err(other.unexpected("a name and `)`", &self.symbols)),
            }
        }
        let words: Vec<&str> = words.iter().map(|word| word.spelling(&self.symbols)).collect();
        Ok(Some(match (operator, &words[..]) {
            (Operator::HasBuiltin, [name]) => features::is_builtin(name).into(),
            (_, ["gnu" | "__gnu__", ":", ":", name]) => features::is_gnu_attribute(name).into(),
            (Operator::HasAttribute, [name]) => features::standard_attribute(name)
                .unwrap_or(features::is_gnu_attribute(name).into()),
            (_, [name]) => features::standard_attribute(name).unwrap_or(0),
            _ => 0,
        }))
    }

    /// GNU's `PREDICATE(ANSWER)`, or a predicate alone.
    pub fn read_assertion(&mut self) -> Result<(Symbol, Option<String>), Fault> {
        let predicate = self.next_unexpanded()?;
        if !predicate.is_name() {
            return Err(predicate.unexpected("the name of a predicate", &self.symbols));
        }
        if !self.parenthesis_follows()? {
            return Ok((predicate.text, None));
        }
        let answer = self.copy_parenthesized(&predicate)?;
        Ok((predicate.text, Some(spell(&answer[1..answer.len() - 1], &self.symbols))))
    }

    pub fn expect(&mut self, text: Symbol) -> Result<(), Fault> {
        match self.next_expanded()? {
            found if found.text == text => Ok(()),
            found => {
                Err(found.unexpected(&format!("`{}`", self.symbols.text(text)), &self.symbols))
            }
        }
    }
}
