//! A prover of termination for integer programs. Every YES and NO has passed a checker.
//!
//! ```
//! use synth::{Options, Program, Verdict};
//!
//! let program = Program::read("vars x  start loop  loop -> loop when x > 0 do x := x - 1")?;
//! let outcome = synth::prove(&program, &Options::new());
//! assert_eq!(outcome.verdict(), Verdict::Yes);
//! println!("{}", outcome.explain(&program));
//!
//! // A certificate can be stored, and checked by someone who does not trust the search.
//! let stored = outcome.certificate().expect("YES has one").to_json();
//! assert_eq!(synth::Certificate::from_json(stored)?.check(&program)?, Verdict::Yes);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! For C, [`Program::read_c`] takes a compiler's flags as [`COptions`], and reads headers. A verdict
//! about C rests on its [`Outcome::assumptions`], and after NO or UNSAFE a [`Harness`] lets gcc
//! reproduce the run. To check a stored proof, read its program with [`Program::read_c_as_recorded`].
//! A [`CodeBase`] judges each loop of many files.

mod arith;
mod budget;
mod c;
mod certificate;
mod dialogue;
mod formats;
mod program;
mod prove;
mod report;
mod scan;
pub mod smtlib;
pub mod solver;
mod syntax;
mod template;

pub use budget::{Cancel, Stop};
pub use certificate::{Certificate, Invalid, Verdict};
pub use formats::Format;
pub use program::{Assumption, COptions, DataModel, Program, SignedOverflow};
pub use prove::{
    Assertions, Options, Outcome, Stats, Technique, invariants, precondition, prove, verify,
};
pub use report::{DerivedFact, Harness, Invariant, Notation, Page, Summary};
pub use scan::{CodeBase, Judgement, Loop, Unreadable};
pub use syntax::Diagnostic;
