//! `#include`: entering and leaving files (C17 6.10.2).

use std::rc::Rc;

use super::lexeme::{Kind, known, shortened};
use super::limits::{MAX_INCLUDE_DEPTH, MAX_INCLUSIONS, MAX_UNIT_BYTES};
use super::search::{Header, Wanted};
use super::state::{OpenFile, Preprocessor};
use crate::c::source::{Fault, Position};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Inclusion {
    Plain,
    /// `#include_next`
    Next,
    /// `#import`
    Once,
}

impl Preprocessor {
    pub fn include(&mut self, inclusion: Inclusion) -> Result<(), Fault> {
        let line = self.file.lexer.rest_of_line(true, &mut self.symbols)?;
        let position = line.first().map_or(self.file.lexer.position(), |first| first.position);
        let wanted =
            self.within_line(line, |this| this.read_header_name(inclusion == Inclusion::Next))?;
        let name = shortened(&wanted.name);
        let found = self.search.find(&wanted, &self.file.header);
        let Some(header) = found
            .map_err(|cause| Fault::new(position, format!("cannot include `{name}`: {cause}")))?
        else {
            if self.search.reads_files() {
                return Err(Fault::new(
                    position,
                    format!("cannot find the header `{name}`; name its folder with -I"),
                ));
            }
            self.warn(
                position,
                format!("the header `{name}` is left out, since no file may be read"),
            );
            self.skipped_headers.push(wanted.name);
            return self.count_inclusion(position);
        };
        let content = &header.content;
        content.once.set(content.once.get() || inclusion == Inclusion::Once);
        let guarded = content.guard.get().is_some_and(|name| self.macros.get(name).is_some());
        if guarded || content.entered.replace(true) && content.once.get() {
            return Ok(());
        }
        self.enter(header, position)
    }

    /// Reads `<NAME>` or `"NAME"`, which macros may have made.
    pub fn read_header_name(&mut self, next: bool) -> Result<Wanted, Fault> {
        let first = self.next_expanded()?;
        let text = first.spelling(&self.symbols);
        let quoted = text.starts_with('"');
        let mut name = String::new();
        if first.kind == Kind::HeaderName || first.kind == Kind::String && quoted {
            name.push_str(&text[1..text.len() - 1]);
        } else if first.text == known::LESS {
            loop {
                let lexeme = self.next_expanded()?;
                match lexeme.text {
                    known::GREATER => break,
                    known::EMPTY => return Err(lexeme.unexpected("`>`", &self.symbols)),
                    _ if lexeme.spaced => name.push(' '),
                    _ => {}
                }
                self.steps.spend(lexeme.spelling(&self.symbols).len())?;
                name.push_str(lexeme.spelling(&self.symbols));
            }
        }
        if name.is_empty() {
            return Err(first.unexpected("`<FILE>` or `\"FILE\"`", &self.symbols));
        }
        Ok(Wanted { name, quoted, next })
    }

    /// Reads the file next, on behalf of the directive at this position.
    pub fn enter(&mut self, header: Rc<Header>, position: Position) -> Result<(), Fault> {
        self.count_inclusion(position)?;
        if self.includers.len() + 1 >= MAX_INCLUDE_DEPTH {
            return Err(Fault::new(
                position,
                format!(
                    "headers are nested more than {MAX_INCLUDE_DEPTH} deep; do they include each other?"
                ),
            ));
        }
        if self.sources.size() + header.content.text.written().len() > MAX_UNIT_BYTES {
            return Err(Fault::new(
                position,
                format!("the file and its headers have more than {} MB", MAX_UNIT_BYTES >> 20),
            ));
        }
        let file = OpenFile::new(header, &mut self.sources);
        self.includers.push(std::mem::replace(&mut self.file, file));
        Ok(())
    }

    /// At the end of a file, goes back to the one that included it, if there is one.
    pub fn leave(&mut self) -> Result<(), Fault> {
        if let Some(conditional) = self.file.conditionals.last() {
            return Err(Fault::new(conditional.position, "this conditional has no `#endif`"));
        }
        let guard = self.file.guard.filter(|&(_, items)| items == self.file.items);
        self.file.header.content.guard.set(guard.map(|(name, _)| name));
        if let Some(includer) = self.includers.pop() {
            self.file = includer;
        }
        Ok(())
    }

    fn count_inclusion(&mut self, position: Position) -> Result<(), Fault> {
        self.inclusions += 1;
        if self.inclusions > MAX_INCLUSIONS {
            return Err(Fault::new(
                position,
                format!("headers are included more than {MAX_INCLUSIONS} times"),
            ));
        }
        Ok(())
    }
}
