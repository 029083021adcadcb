//! Writes a report in each form that is asked for.

use super::{Report, complain, json_line, page, sarif, summary, text};
use crate::cli::arguments::Scan;
use crate::cli::{Failure, files};

impl Report<'_> {
    /// Tries every output, even if one cannot be written.
    pub fn publish(&self, arguments: &Scan) -> Result<(), Failure> {
        let sarif = arguments
            .sarif
            .iter()
            .try_for_each(|to| files::replace(to, &sarif::log(self, arguments.all)));
        let page = arguments
            .html
            .iter()
            .try_for_each(|to| files::replace(to, &page::page(self, arguments)));
        if arguments.json {
            let lines = self.unread.iter().map(json_line).chain(self.rows.iter().map(json_line));
            files::print(&lines.collect::<String>())?;
            summary::gaps(self).iter().for_each(|line| files::complain(line));
        } else {
            files::print(&text::rows(self, arguments.all))?;
            complain(&self.unread);
            files::print(&text::ending(self, arguments))?;
        }
        sarif.and(page)
    }
}
