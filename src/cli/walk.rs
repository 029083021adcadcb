//! The files below a folder.

use std::io;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

/// The regular files in the order of their names, and what cannot be opened. Hidden names and those
/// that are `left_out` are not entered. A link back to a parent has nothing new.
pub fn below(
    root: &Path,
    left_out: &[&str],
) -> impl Iterator<Item = Result<PathBuf, (PathBuf, io::Error)>> {
    let wanted = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !(name.starts_with('.') || left_out.contains(&&*name))
    };
    let entries = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
    entries.filter_entry(wanted).filter_map(|entry| match entry {
        Ok(entry) => entry.file_type().is_file().then(|| Ok(entry.into_path())),
        Err(error) => Some(Err((error.path()?.to_owned(), error.into_io_error()?))),
    })
}
