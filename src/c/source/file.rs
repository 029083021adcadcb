//! The text of one file, before and after its lines are spliced (translation phase 2).

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::syntax::{decode, latin1_offsets};

#[derive(Debug)]
pub(crate) struct SourceFile {
    written: Cow<'static, str>,
    /// Empty if there are no splices.
    spliced: String,
    splices: Vec<Splice>,
    /// Where `written` has a letter for a byte that is not UTF-8.
    latin1: Vec<usize>,
    line_starts: OnceLock<Vec<u32>>,
}

/// Where the text goes on after a backslash and its line end.
#[derive(Debug)]
struct Splice {
    spliced: u32,
    written: u32,
}

impl SourceFile {
    /// The text must be shorter than 4 GB.
    pub fn new(written: Cow<'static, str>) -> SourceFile {
        let (mut spliced, mut splices, mut copied) = (String::new(), Vec::new(), 0);
        for (backslash, _) in written.match_indices('\\') {
            // Like gcc, this forgives blanks after the backslash.
            let rest = written[backslash + 1..].trim_start_matches([' ', '\t', '\x0b', '\x0c']);
            if rest.starts_with('\n') {
                spliced.push_str(&written[copied..backslash]);
                copied = written.len() - rest.len() + 1;
                splices.push(Splice { spliced: spliced.len() as u32, written: copied as u32 });
            }
        }
        if !splices.is_empty() {
            spliced.push_str(&written[copied..]);
        }
        SourceFile { written, spliced, splices, latin1: Vec::new(), line_starts: OnceLock::new() }
    }

    /// The content of a file, as any editor may have saved it.
    pub fn decoded(bytes: &[u8]) -> SourceFile {
        let text = decode(bytes).into_owned();
        SourceFile { latin1: latin1_offsets(bytes, &text), ..SourceFile::new(text.into()) }
    }

    pub fn is_latin1(&self, written_offset: usize) -> bool {
        self.latin1.binary_search(&written_offset).is_ok()
    }

    /// The spliced text, which all offsets refer to.
    pub fn text(&self) -> &str {
        if self.splices.is_empty() { &self.written } else { &self.spliced }
    }

    pub fn written(&self) -> &str {
        &self.written
    }

    pub fn written_offset(&self, offset: usize) -> usize {
        let passed = self.splices.partition_point(|splice| splice.spliced as usize <= offset);
        let last = self.splices[..passed].last();
        offset + last.map_or(0, |splice| (splice.written - splice.spliced) as usize)
    }

    /// The line as an editor counts it.
    pub fn line(&self, offset: usize) -> u32 {
        let offset = self.written_offset(offset);
        self.line_starts().partition_point(|&start| start as usize <= offset) as u32
    }

    /// The written text from the start of the line with this offset, and the offset within that.
    pub fn line_around(&self, offset: usize) -> (&str, usize) {
        let start = self.line_starts()[self.line(offset) as usize - 1] as usize;
        let line = self.written[start..].split('\n').next().unwrap_or_default();
        (line, self.written_offset(offset) - start)
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let later = self.written.match_indices('\n').map(|(end, _)| end as u32 + 1);
            std::iter::once(0).chain(later).collect()
        })
    }
}
