//! Paths and flags, as they are stored and shown.

use std::path::{Component, Path, PathBuf};

/// Empty for the current folder.
pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// From the root, and through no link if it exists.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    path.canonicalize().or_else(|_| std::path::absolute(&path)).unwrap_or(path)
}

/// The way from a folder to a path, or the path from the root if there is none. Both are given as
/// from the current folder.
pub(crate) fn relative_path(folder: &Path, path: &Path) -> PathBuf {
    // `..` must not pass through a link.
    let (folder, path) = (real_path(folder), real_path(path));
    let shared = folder.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return path;
    }
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(path.components().skip(shared)).collect();
    if way.as_os_str().is_empty() { ".".into() } else { way }
}

/// One word for a shell, on one line.
pub(crate) fn shell_word(word: &str) -> String {
    let plain = |character: char| character.is_alphanumeric() || "_-+=./,:@%".contains(character);
    if !word.is_empty() && word.chars().all(plain) {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', "'\\''").replace(char::is_control, "\u{fffd}"))
}
