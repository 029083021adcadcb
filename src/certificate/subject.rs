//! Which transition system a certificate is about.

use super::{Certificate, Invalid};
use crate::program::{COptions, Program, Scanned, SignedOverflow, System};

/// A C program as certificates of version 1 take it.
fn released<'a>(program: &'a Program, options: &COptions) -> Result<&'a System, String> {
    let plain = options.macros.is_empty()
        && options.forced.is_empty()
        && options.function.is_none()
        && options.signed_overflow == SignedOverflow::Unbounded;
    let source = program.c_text.as_ref().filter(|_| plain);
    let source =
        source.ok_or("version 1 knows no macro flags, no wrapping, and no start but `main`")?;
    source.released().map_err(|error| {
        format!("version 1 cannot be about this file: line {}: {}", error.line(), error.message())
    })
}

fn scanned(options: Option<&COptions>) -> Option<&Scanned<COptions>> {
    options?.scanned.as_deref()
}

impl Certificate {
    /// The system that the steps are about. The checker takes no other.
    pub(crate) fn system<'a>(&self, program: &'a Program) -> Result<&'a System, String> {
        let view = self.goal.view(self.witness.is_some());
        match (&self.c_options, &program.c_options) {
            _ if self.horn.is_some() => Err("the certificate is about Horn clauses".to_owned()),
            (recorded, read) if scanned(recorded.as_deref()) != scanned(read.as_ref()) => {
                Err("the certificate and the program are not about the same loop".to_owned())
            }
            (recorded, _) if self.in_range => (recorded.as_ref().and(program.in_range(view)))
                .ok_or_else(|| "only a run of a C program can be `in_range`".to_owned()),
            (None, Some(options)) => released(program, options),
            (Some(_), None) => Err("the certificate is about a C program".to_owned()),
            _ => Ok(program.system(view)),
        }
    }

    /// A new proof, with a record of how its program was read, if it passes the check.
    pub(crate) fn issued_for(mut self, program: &Program) -> Result<Certificate, Invalid> {
        self.c_options = program.c_options.as_ref().map(|options| Box::new(options.recorded()));
        self.check(program).map(|_| self)
    }

    /// How the C program was read. Relative include folders start at that of the file which
    /// [`COptions::path`] names. `None` for other formats, and for version 1.
    pub fn c_options(&self) -> Option<&COptions> {
        self.c_options.as_deref()
    }
}
