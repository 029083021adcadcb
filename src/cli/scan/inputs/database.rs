//! `compile_commands.json`. Its commands are read, and never run.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::flags::Compilation;
use super::words;
use crate::cli::scan::paths;
use crate::cli::scan::row::{Position, Unread};

#[derive(Deserialize)]
struct Written {
    #[serde(default)]
    directory: PathBuf,
    file: PathBuf,
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

pub struct Entry {
    pub file: PathBuf,
    /// `None` for another language. The error says what is wrong with the command.
    pub compilation: Result<Option<Compilation>, String>,
}

fn entry(written: Written, database: &Path) -> Entry {
    let directory = database.parent().unwrap_or(Path::new("")).join(written.directory);
    let file = directory.join(written.file);
    let words = match (written.arguments, written.command) {
        (Some(arguments), _) => Ok(arguments),
        (None, Some(command)) => words::split(&command),
        (None, None) => Err("it has neither `arguments` nor `command`".to_owned()),
    };
    let compilation = match words.and_then(|words| words::expand(words, &directory)) {
        Ok(words) => Ok(Compilation::new(&words, &directory, &file)),
        Err(_) if super::is_foreign(&file) => Ok(None),
        Err(cause) => {
            Err(format!("its entry in {} cannot be used: {cause}", paths::name(database)))
        }
    };
    Entry { file, compilation }
}

/// A faulty entry costs only itself.
pub fn read(path: &Path) -> Result<Vec<Entry>, Unread> {
    let text = paths::text(path)
        .map_err(|error| Unread::new(path, &format!("cannot be read: {error}")))?;
    let entries: Vec<serde_json::Value> = serde_json::from_str(&text).map_err(|error| {
        let (line, column) = (error.line(), error.column());
        let cause = error.to_string().replace(&format!(" at line {line} column {column}"), "");
        let at = Position { file: paths::name(path), line: line.max(1), column: column.max(1) };
        Unread::at(path, at, &format!("this is no list of compile commands: {cause}"))
    })?;
    let read = |(value, number): (serde_json::Value, usize)| match serde_json::from_value(value) {
        Ok(written) => entry(written, path),
        Err(error) => {
            Entry { file: path.to_owned(), compilation: Err(format!("entry {number}: {error}")) }
        }
    };
    Ok(entries.into_iter().zip(1..).map(read).collect())
}
