//! The file of results: a JSON object on each line. Several shards may share it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Failure;

/// How every line starts, and so every torn one.
const OPENING: &[u8] = b"{\"file\":";

pub struct Results {
    path: PathBuf,
    file: File,
}

impl Results {
    pub fn open(path: &Path) -> Result<Results, Failure> {
        let file = File::options().read(true).append(true).create(true).open(path);
        Ok(Results {
            path: path.to_owned(),
            file: file.map_err(|error| {
                Failure(format!("{}: cannot be written: {error}", path.display()))
            })?,
        })
    }

    /// Some file systems have no locks; there each shard needs a file of its own.
    fn locked<T>(&mut self, work: impl FnOnce(&mut File) -> io::Result<T>) -> Result<T, Failure> {
        let _ = self.file.lock();
        let done = work(&mut self.file);
        let _ = self.file.unlock();
        done.map_err(|error| Failure(format!("{}:{error}", self.path.display())))
    }

    /// The rows so far. A last line that a killed run left torn is cut off; any other line that is no
    /// row means that the file is something else, and must not be touched.
    pub fn rows<Row: DeserializeOwned>(&mut self, command: &str) -> Result<Vec<Row>, Failure> {
        self.locked(|file| {
            let (mut content, mut rows, mut length) = (Vec::new(), Vec::new(), 0);
            if file.metadata()?.is_file() {
                file.seek(SeekFrom::Start(0)).and_then(|_| file.read_to_end(&mut content))?;
            }
            for (index, line) in content.split_inclusive(|&byte| byte == b'\n').enumerate() {
                let (text, whole) = (
                    line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii(),
                    line.ends_with(b"\n"),
                );
                match serde_json::from_slice(text) {
                    Ok(row) => rows.push(row),
                    Err(_) if text.is_empty() => {}
                    Err(_)
                        if !whole && (text.starts_with(OPENING) || OPENING.starts_with(text)) =>
                    {
                        return file.set_len(length).map(|()| rows);
                    }
                    Err(_) => {
                        return Err(io::Error::other(format!(
                            "{}:1: this is not a row of `synth {command}`",
                            index + 1
                        )));
                    }
                }
                length += line.len() as u64;
                if !whole {
                    file.write_all(b"\n")?;
                }
            }
            Ok(rows)
        })
    }

    pub fn append(&mut self, row: &impl Serialize) -> Result<(), Failure> {
        let line = serde_json::to_string(row).expect("it is plain data") + "\n";
        self.locked(|file| {
            file.write_all(line.as_bytes())
                .map_err(|error| io::Error::other(format!(" cannot be written: {error}")))
        })
    }
}
