//! Files as SARIF names them: from the root of their repository.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::cli::scan::paths;

const BASE: &str = "%SRCROOT%";

fn encoded(path: &Path) -> String {
    let encode = |byte: &u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(byte) {
        true => char::from(*byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    path.as_os_str().as_encoded_bytes().iter().map(encode).collect()
}

fn repository(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.join(".git").exists())
}

pub struct Root(PathBuf);

impl Root {
    /// The repository of the current folder, or else that folder. If it has none of the files, then
    /// their repository, or else the innermost folder that has them all.
    pub fn of<'a>(files: impl Iterator<Item = &'a str>) -> Root {
        let files: Vec<PathBuf> = files.map(|file| paths::plain(Path::new(file))).collect();
        let here = paths::real(Path::new("."));
        let here = repository(&here).unwrap_or(&here);
        let elsewhere = files.first().filter(|_| !files.iter().any(|file| file.starts_with(here)));
        let has_all = |folder: &&Path| files.iter().all(|file| file.starts_with(folder));
        let theirs = elsewhere
            .and_then(|first| repository(first).or(first.ancestors().skip(1).find(has_all)));
        Root(theirs.unwrap_or(here).to_owned())
    }

    pub fn bases(&self) -> Value {
        json!({ BASE: { "uri": format!("file://{}", encoded(&self.0.join(""))) } })
    }

    pub fn artifact(&self, file: &str) -> Value {
        let path = paths::plain(Path::new(file));
        match path.strip_prefix(&self.0) {
            Ok(inside) => json!({ "uri": encoded(inside), "uriBaseId": BASE }),
            Err(_) => json!({ "uri": format!("file://{}", encoded(&path)) }),
        }
    }
}
