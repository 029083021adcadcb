//! `#line`, and the line markers in the output of `cc -E`.

use std::sync::Arc;

use super::constant::string_content;
use super::lexeme::{Kind, Lexeme};
use super::state::Preprocessor;
use crate::c::source::{Fault, Label};

/// The predefined macros whose names a program may use for something else.
const UNRESERVED_MACROS: [&str; 3] = ["linux", "unix", "i386"];

impl Preprocessor {
    pub fn line_directive(&mut self) -> Result<(), Fault> {
        let line = self.rest_of_line()?;
        let line = self.within_line(line, Self::expand_rest)?;
        let end = self.file.lexer.position();
        let number = self.line_number(line.first().unwrap_or(&Lexeme::end(end)))?;
        let mut label = self.sources.label(end).clone();
        if let Some(name) = line.get(1) {
            label = self.label_named(self.file_name(name)?, label.system);
        }
        self.sources.renumber(end, number, label);
        Ok(())
    }

    /// `# LINE "FILE" FLAGS`, where 1 enters a file, 2 returns to one, and 3 means the system's.
    pub fn line_marker(&mut self, number: &Lexeme) -> Result<(), Fault> {
        let number = self.line_number(number)?;
        let line = self.rest_of_line()?;
        let end = self.file.lexer.position();
        let mut label = self.sources.label(end).clone();
        if let [name, flags @ ..] = &line[..] {
            let name = self.file_name(name)?;
            if let Some(flag) = flags
                .iter()
                .find(|flag| !matches!(flag.spelling(&self.symbols), "1" | "2" | "3" | "4"))
            {
                return Err(flag.unexpected("a flag from 1 to 4", &self.symbols));
            }
            let has = |wanted| flags.iter().any(|flag| flag.spelling(&self.symbols) == wanted);
            // gcc also flags the user's own lines, where a macro of the system's was expanded.
            let stays = label.name.as_ref() == Some(&name) && !has("1") && !has("2");
            let system = if stays { label.system } else { has("3") };
            if self.includers.is_empty()
                && self.output.is_empty()
                && self.main_name.is_none()
                && !has("1")
                && !system
            {
                self.main_name = Some(Arc::clone(&name));
            }
            if &*name == "<built-in>" {
                // Whatever these names still mean after `cc -E`, they are no macros.
                for name in UNRESERVED_MACROS {
                    self.macros.set(self.symbols.intern(name), None);
                }
            }
            label = self.label_named(name, system);
        }
        self.sources.renumber(end, number, label);
        Ok(())
    }

    fn label_named(&self, name: Arc<str>, system: bool) -> Label {
        if self.main_name.as_ref() == Some(&name) {
            return Label::default();
        }
        Label { name: Some(name), path: None, system }
    }

    fn line_number(&self, lexeme: &Lexeme) -> Result<u32, Fault> {
        let number = lexeme.spelling(&self.symbols).parse();
        number.map_err(|_| lexeme.unexpected("a line number", &self.symbols))
    }

    fn file_name(&self, lexeme: &Lexeme) -> Result<Arc<str>, Fault> {
        let text = lexeme.spelling(&self.symbols);
        let content = string_content(text).filter(|_| lexeme.kind == Kind::String);
        content
            .map(Arc::from)
            .ok_or_else(|| lexeme.unexpected("a file name in quotes", &self.symbols))
    }
}
