//! The words of a compile command, as the compiler gets to see them.

use std::path::Path;

use crate::cli::scan::paths;

/// Programs that start the compiler.
const LAUNCHERS: [&str; 9] =
    ["ccache", "sccache", "buildcache", "distcc", "icecc", "gomacc", "env", "time", "nice"];
/// For one command. Files that name each other get there.
const MAX_RESPONSE_FILES: usize = 200;

pub fn split(command: &str) -> Result<Vec<String>, String> {
    shlex::split(command).ok_or_else(|| "a quote is not closed".to_owned())
}

/// The name of a program, without its folder.
pub fn program(word: &str) -> &str {
    word.rsplit(['/', '\\']).next().unwrap_or(word).trim_end_matches(".exe")
}

/// The compiler, and its arguments with response files read and those for the preprocessor unwrapped.
pub fn expand(words: Vec<String>, directory: &Path) -> Result<Vec<String>, String> {
    let launches = |word: &String| {
        LAUNCHERS.contains(&program(word)) || !word.starts_with('-') && word.contains('=')
    };
    let launchers = words.iter().take_while(|word| launches(word)).count();
    let mut unread: Vec<String> = words.into_iter().skip(launchers).rev().collect();
    let (mut expanded, mut files) = (Vec::new(), 0);
    while let Some(word) = unread.pop() {
        if let Some(name) = word.strip_prefix('@') {
            files += 1;
            if files > MAX_RESPONSE_FILES {
                return Err(format!("the response file `{name}` seems to name itself"));
            }
            let text = paths::text(&directory.join(name)).map_err(|error| error.to_string());
            let inner = text.and_then(|text| split(&text));
            let failed = |cause| format!("the response file `{name}` cannot be read: {cause}");
            unread.extend(inner.map_err(failed)?.into_iter().rev());
        } else if let Some(inner) = word.strip_prefix("-Wp,") {
            expanded.extend(inner.split(',').map(str::to_owned));
        } else if !matches!(&*word, "-Xclang" | "-Xpreprocessor") {
            expanded.push(word);
        }
    }
    Ok(expanded)
}
