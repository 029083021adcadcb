//! From a position back to its file and line. Each inclusion of a file has positions of its own.

use std::sync::Arc;

use super::file::SourceFile;
use super::position::{Fault, Place, Position};
use crate::program::Passage;
use crate::syntax::{self, Diagnostic};

/// What a stretch of text is called.
#[derive(Clone, Debug, Default)]
pub(crate) struct Label {
    /// See [`Place::file`].
    pub name: Option<Arc<str>>,
    /// Where the user finds the file, if the name does not tell.
    pub path: Option<Arc<str>>,
    pub system: bool,
}

/// The text from `offset` to the next stretch, whose lines go by numbers that are `shift` higher.
#[derive(Clone, Debug)]
struct Stretch {
    offset: usize,
    shift: i64,
    label: Label,
}

#[derive(Clone, Debug)]
struct Inclusion {
    start: Position,
    file: Arc<SourceFile>,
    /// The first begins at 0.
    stretches: Vec<Stretch>,
}

#[derive(Debug, Default)]
pub(crate) struct Sources {
    inclusions: Vec<Inclusion>,
    size: usize,
}

impl Sources {
    /// Gives the position of the file's first byte. The caller keeps `size` below 4 GB.
    pub fn add(&mut self, file: Arc<SourceFile>, label: Label) -> Position {
        let start = Position(self.size as u32);
        self.size += file.text().len() + 1;
        let stretches = vec![Stretch { offset: 0, shift: 0, label }];
        self.inclusions.push(Inclusion { start, file, stretches });
        start
    }

    /// Those of several translation units, one after the other. The first keeps its main file, and
    /// that of each other gets the name beside it. `None` if there are too many positions.
    pub fn joined<'a>(units: impl IntoIterator<Item = (&'a Sources, Arc<str>)>) -> Option<Sources> {
        let mut all = Sources::default();
        for (unit, name) in units {
            u32::try_from(all.size + unit.size).ok()?;
            for mut inclusion in unit.inclusions.iter().cloned() {
                inclusion.start.0 += all.size as u32;
                for stretch in inclusion.stretches.iter_mut().filter(|_| all.size > 0) {
                    stretch.label.name.get_or_insert_with(|| Arc::clone(&name));
                }
                all.inclusions.push(inclusion);
            }
            all.size += unit.size;
        }
        Some(all)
    }

    /// The number of positions.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Gives the lines after the one that ends at `line_end` a label, and numbers from `line` on.
    pub fn renumber(&mut self, line_end: Position, line: u32, label: Label) {
        let (index, offset) = self.find(line_end);
        let inclusion = &mut self.inclusions[index];
        let shift = i64::from(line) - i64::from(inclusion.file.line(offset)) - 1;
        inclusion.stretches.push(Stretch { offset: offset + 1, shift, label });
    }

    /// Takes logarithmic time.
    pub fn place(&self, position: Position) -> Place<'_> {
        let (file, offset, Stretch { shift, label, .. }) = self.stretch(position);
        let line = (i64::from(file.line(offset)) + shift) as u32;
        Place { file: label.name.as_deref(), line, system: label.system }
    }

    /// How the lines of the main file are numbered.
    pub fn passages(&self) -> Vec<Passage> {
        let Some(Inclusion { file, stretches, .. }) = self.inclusions.first() else {
            return Vec::new();
        };
        let first = |own: &Stretch| i64::from(file.line(own.offset.min(file.text().len())));
        let ends = stretches.iter().skip(1).map(first).chain([i64::from(u32::MAX)]);
        let passage = |(own, end): (&Stretch, i64)| Passage {
            file: own.label.name.clone(),
            numbers: first(own) + own.shift..end + own.shift,
            shift: own.shift,
        };
        stretches.iter().zip(ends).map(passage).collect()
    }

    /// The text of the line as it is written, and how many characters come before the position.
    pub fn line_at(&self, position: Position) -> (&str, usize) {
        let (file, offset, _) = self.stretch(position);
        let (line, bytes) = file.line_around(offset);
        (line, line.char_indices().take_while(|own| own.0 < bytes).count())
    }

    pub fn label(&self, position: Position) -> &Label {
        &self.stretch(position).2.label
    }

    pub fn diagnostic(&self, fault: Fault) -> Diagnostic {
        let (file, offset, _) = self.stretch(fault.position);
        // The end of a file is shown at the end of its last line with content.
        let excess = offset.saturating_sub(file.text().trim_end().len());
        let position = Position(fault.position.0 - excess as u32);
        let (line, column) = file.line_around(offset - excess);
        let Label { name, path, .. } = self.label(position);
        let diagnostic = syntax::Fault::new(column, fault.message).locate(line);
        diagnostic.moved_to(path.as_deref().or(name.as_deref()), self.place(position).line as usize)
    }

    fn find(&self, position: Position) -> (usize, usize) {
        let index = self.inclusions.partition_point(|inclusion| inclusion.start <= position) - 1;
        (index, (position.0 - self.inclusions[index].start.0) as usize)
    }

    fn stretch(&self, position: Position) -> (&SourceFile, usize, &Stretch) {
        let (index, offset) = self.find(position);
        let Inclusion { file, stretches, .. } = &self.inclusions[index];
        let begun = stretches.partition_point(|stretch| stretch.offset <= offset);
        (file, offset, &stretches[begun - 1])
    }
}
