//! The answers to commands.

/// What a command answers.
pub(crate) enum Response {
    Success,
    Unsupported,
    Text(String),
}
