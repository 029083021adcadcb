//! A program as its transition systems, one for each view.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use super::{COptions, Clauses, System, View, Wording};
use crate::syntax::Diagnostic;

/// A program that no one system models exactly. A view must come out the same each time.
pub(crate) trait Encodings: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn encode(&self, view: View) -> System;
}

#[derive(Clone)]
enum Systems {
    Shared(Arc<System>),
    /// One for all views, which is made when it is first needed.
    Deferred(Arc<dyn Encodings>, Arc<OnceLock<System>>),
    Separate(Arc<dyn Encodings>, Arc<[OnceLock<System>; View::COUNT]>),
}

impl fmt::Debug for Systems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Systems::Shared(system) => system.fmt(f),
            Systems::Deferred(_, encoded) => encoded.fmt(f),
            Systems::Separate(_, encoded) => encoded.fmt(f),
        }
    }
}

/// A C file's text, and what the reader for certificates of version 1 makes of it.
#[derive(Debug)]
pub(crate) struct CText {
    pub text: String,
    pub reader: fn(&str) -> Result<System, Diagnostic>,
    pub system: OnceLock<Result<System, Diagnostic>>,
}

impl CText {
    pub fn released(&self) -> Result<&System, &Diagnostic> {
        self.system.get_or_init(|| (self.reader)(&self.text)).as_ref()
    }
}

/// A program, as [`Program::read`] finds it in a file.
#[derive(Clone, Debug)]
pub struct Program {
    systems: Systems,
    in_range: Arc<[OnceLock<Option<System>>; View::COUNT]>,
    /// Present exactly if the file has Horn clauses. Then the system has the same runs or more.
    pub(crate) clauses: Option<Arc<Clauses>>,
    pub(crate) wording: Arc<Wording>,
    /// Present exactly if the file is in C.
    pub(crate) c_options: Option<COptions>,
    pub(crate) c_text: Option<Arc<CText>>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Program {
    /// One system serves for all views: where it over-approximates, its transitions say so.
    pub(crate) fn of(system: System) -> Program {
        Program::with(Systems::Shared(Arc::new(system)))
    }

    /// Horn clauses. Their system can be far larger than they are.
    pub(crate) fn of_clauses(
        clauses: Arc<Clauses>,
        wording: Arc<Wording>,
        system: Arc<dyn Encodings>,
    ) -> Program {
        let systems = Systems::Deferred(system, Arc::default());
        Program { clauses: Some(clauses), wording, ..Program::with(systems) }
    }

    fn with(systems: Systems) -> Program {
        Program {
            systems,
            in_range: Arc::default(),
            clauses: None,
            wording: Arc::default(),
            c_options: None,
            c_text: None,
            warnings: Vec::new(),
        }
    }

    /// A C program. Each view is encoded when it is first needed.
    pub(crate) fn encoded(
        encodings: Arc<dyn Encodings>,
        options: COptions,
        warnings: Vec<Diagnostic>,
    ) -> Program {
        let systems = Systems::Separate(encodings, Arc::default());
        Program { c_options: Some(options), warnings, ..Program::with(systems) }
    }

    pub(crate) fn system(&self, view: View) -> &System {
        match &self.systems {
            Systems::Shared(system) => system,
            Systems::Deferred(encodings, encoded) => encoded.get_or_init(|| encodings.encode(view)),
            Systems::Separate(encodings, encoded) => {
                encoded[view as usize].get_or_init(|| encodings.encode(view))
            }
        }
    }

    /// The runs of a view that stay in range on a machine, if it is one with only real runs of C.
    pub(crate) fn in_range(&self, view: View) -> Option<&System> {
        self.in_range[view as usize].get_or_init(|| self.system(view).in_range()).as_ref()
    }

    pub(crate) fn has_separate_views(&self) -> bool {
        matches!(self.systems, Systems::Separate(..))
    }

    /// How it was read, if it is in C.
    pub fn c_options(&self) -> Option<&COptions> {
        self.c_options.as_ref()
    }

    /// What the reader accepted, but found suspicious.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}
