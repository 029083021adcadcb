//! What a batch knows of one program.

use std::fmt;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};
use synth::Verdict;

use crate::cli::terminal;

#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    pub file: String,
    pub verdict: Verdict,
    pub seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// As `synth prove --json` has them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assumptions: Option<serde_json::Value>,
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict =
            if self.error.is_some() { "error".to_owned() } else { self.verdict.to_string() };
        let remark =
            self.error.as_ref().or(self.stopped.as_ref()).map(|remark| format!("  ({remark})"));
        write!(
            f,
            "{} {:8.3} s  {}{}",
            terminal::verdict(&format!("{verdict:5}")),
            self.seconds,
            self.file.replace(char::is_control, "?"),
            remark.unwrap_or_default()
        )
    }
}

/// A path without what does not change its meaning, such as `./`.
pub(super) fn identity(file: &str) -> PathBuf {
    Path::new(file).components().filter(|part| *part != Component::CurDir).collect()
}
