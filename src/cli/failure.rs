//! How a command fails.

/// Wrong usage or input, as it is shown on standard error.
pub(super) struct Failure(pub String);
