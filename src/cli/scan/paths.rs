//! Paths as a scan shows them, and files as it reads them.

use std::io;
use std::path::{Component, Path, PathBuf};

use crate::cli::decode::decode;

/// The preprocessor takes no more.
const MAX_BYTES: u64 = 256 << 20;

/// From the root, and through no link if it exists.
pub fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| plain(path))
}

/// From the root, with `.` and `..` resolved as if there were no links.
pub fn plain(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in
        std::path::absolute(Path::new(".").join(path)).as_deref().unwrap_or(path).components()
    {
        match part {
            Component::ParentDir => _ = plain.pop(),
            _ => plain.push(part),
        }
    }
    plain
}

/// From the current folder if it lies below it, and else from the root. A link to a file stays, since
/// headers are looked for beside the link.
pub fn shown(path: &Path) -> PathBuf {
    let (here, plain) = (real(Path::new(".")), plain(path));
    let resolved = match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) => real(&Path::new(".").join(folder)).join(name),
        _ => real(path),
    };
    let whole =
        if plain.starts_with(&here) && real(&plain) == real(path) { plain } else { resolved };
    match whole.strip_prefix(&here) {
        Ok(below) if below.as_os_str().is_empty() => ".".into(),
        Ok(below) => below.to_owned(),
        Err(_) => whole,
    }
}

/// The same as text.
pub fn name(path: &Path) -> String {
    shown(path).to_string_lossy().into_owned()
}

/// The text as the C reader sees it. A pipe or a device might never end, and is refused.
pub fn text(path: &Path) -> io::Result<String> {
    match std::fs::metadata(path)? {
        found if !found.is_file() => Err(io::Error::other("it is no regular file")),
        found if found.len() > MAX_BYTES => Err(io::Error::other("it is too large")),
        _ => Ok(decode(&std::fs::read(path)?).into_owned()),
    }
}
