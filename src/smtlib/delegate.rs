//! A way for a higher layer to answer the commands of scripts that the solver is not made for.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use super::Response;
use crate::syntax::{Fault, Sexpr};

pub(crate) trait Delegate: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Sees as much of the script as is there at its start.
    fn preview(&mut self, text: &[u8]);

    /// Sees each well-formed command first, with its line and the time that a check may take. `None` leaves it
    /// to the session.
    fn command(
        &mut self,
        command: Sexpr,
        line: u32,
        timeout: Option<Duration>,
    ) -> Option<Result<Response, Fault>>;

    /// Something that may have been an assertion could not be read.
    fn miss(&mut self, fault: &Fault, line: u32);

    /// A question could not be read, so the last answer is not to be taken for its own.
    fn forget(&mut self);

    /// What is left to say when the script is over.
    fn last_words(&mut self) -> Option<String>;
}
