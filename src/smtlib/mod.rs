//! SMT-LIB 2.6 scripts over `Bool`, `Int` and `Real`, run on the [`solver`](crate::solver).
//!
//! ```
//! use synth::smtlib::Session;
//!
//! let mut responses = Vec::new();
//! let script = "(declare-const x Int) (assert (= (* x x) 49)) (assert (< x 0)) (check-sat) (get-value (x))";
//! Session::new(synth::solver::Options::new()).run(script, &mut responses)?;
//! assert_eq!(responses, b"sat\n((x (- 7)))\n");
//! # Ok::<(), std::io::Error>(())
//! ```

mod commands;
mod delegate;
mod grammar;
mod operators;
mod print;
mod queries;
mod response;
mod roots;
mod scope;
mod settings;
mod terms;

use std::io::{self, BufRead, Write};
use std::time::Instant;

use crate::solver::{Options, Solution, Solver};
use crate::syntax::{Fault, LineCounter, Nesting, Sexpr, SexprReader, decode};
pub(crate) use delegate::Delegate;
pub(crate) use grammar::only_asks;
pub(crate) use print::string;
pub(crate) use response::Response;
use scope::Scopes;
use settings::Settings;

/// The last `check-sat`, while the assertions have not changed.
struct Checked {
    solution: Solution,
    /// `sat`, `unsat` or `unknown`.
    answer: &'static str,
    /// Every assertion had been read, so that a model is one of the script.
    is_complete: bool,
    /// How many of the solver's assumptions are named assertions, and the text of all.
    named: usize,
    assumptions: Vec<String>,
}

/// The state of one conversation in SMT-LIB.
pub struct Session {
    options: Options,
    deadline: Option<Instant>,
    solver: Solver,
    scopes: Scopes,
    settings: Settings,
    checked: Option<Checked>,
    /// The lines before the text that is being run, and the characters before it on its first line.
    lines: usize,
    columns: usize,
    errors: usize,
    exited: bool,
    delegate: Option<Box<dyn Delegate>>,
    previewed: bool,
}

impl std::fmt::Debug for Session {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Session").field("options", &self.options).finish_non_exhaustive()
    }
}

impl Session {
    /// The timeout of the options starts now, and is for all checks together.
    pub fn new(options: Options) -> Session {
        Session {
            deadline: options.allowance.start().deadline,
            solver: Solver::with_options(options.clone()),
            options,
            scopes: Scopes::default(),
            settings: Settings::default(),
            checked: None,
            lines: 0,
            columns: 0,
            errors: 0,
            exited: false,
            delegate: None,
            previewed: false,
        }
    }

    pub(crate) fn delegating(self, delegate: Box<dyn Delegate>) -> Session {
        Session { delegate: Some(delegate), ..self }
    }

    /// How many commands have been answered with `(error ...)`.
    pub fn errors(&self) -> usize {
        self.errors
    }

    /// What the last check did, as `(get-info :all-statistics)` answers.
    pub fn statistics(&self) -> String {
        format!(
            "(:domain-enlargements {})",
            self.checked.as_ref().map_or(0, |checked| checked.solution.enlargements)
        )
    }

    /// Runs whole commands, up to `(exit)`, and writes their responses. A command with an error is
    /// answered, and the rest go on.
    pub fn run(&mut self, script: impl AsRef<[u8]>, output: &mut dyn Write) -> io::Result<()> {
        self.preview(script.as_ref());
        let text = decode(script.as_ref());
        let (mut reader, mut lines) = (SexprReader::new(&text), LineCounter::default());
        let before = self.lines as u32;
        while !self.exited {
            let response = match reader.next() {
                Ok(Some(command)) => {
                    self.dispatch(command, before + lines.line(&text, command.offset()))
                }
                Ok(None) => break,
                Err(fault) => {
                    if reader.recover(&fault) {
                        self.miss(&fault, before + lines.line(&text, fault.offset));
                    }
                    Err(fault)
                }
            };
            self.respond(response, &text, output)?;
        }
        let last_line = text.rfind('\n').map_or(0, |at| at + 1);
        self.columns =
            text[last_line..].chars().count() + if last_line == 0 { self.columns } else { 0 };
        self.lines += text.matches('\n').count();
        Ok(())
    }

    /// Answers each command as soon as it has been read, as a client on a pipe needs.
    pub fn interact(&mut self, input: &mut dyn BufRead, output: &mut dyn Write) -> io::Result<()> {
        let (mut pending, mut nesting) = (Vec::new(), Nesting::default());
        while !self.exited {
            let available = input.fill_buf()?;
            if available.is_empty() {
                return self.run(pending, output);
            }
            self.preview(available);
            let complete = nesting.feed(available);
            let taken = complete.unwrap_or(available.len());
            pending.extend_from_slice(&available[..taken]);
            input.consume(taken);
            // UTF-16 cannot be cut at bytes, and no client talks in it.
            if complete.is_some() && !pending.iter().take(4).any(|&byte| byte == 0) {
                self.run(std::mem::take(&mut pending), output)?;
            }
        }
        Ok(())
    }

    /// Ends the script. One that has put a single `check-sat` to Horn clauses, and has not asked for
    /// the model or the reason for `unknown`, is told it now.
    pub fn finish(&mut self, output: &mut dyn Write) -> io::Result<()> {
        let words = self.delegate.as_mut().and_then(|delegate| delegate.last_words());
        match words.filter(|_| !self.settings.print_success) {
            Some(text) => self.respond(Ok(Response::Text(text)), "", output),
            None => Ok(()),
        }
    }

    fn preview(&mut self, start: &[u8]) {
        if !std::mem::replace(&mut self.previewed, true)
            && let Some(delegate) = &mut self.delegate
        {
            delegate.preview(start);
        }
    }

    /// Something that may have been an assertion could not be read.
    fn miss(&mut self, fault: &Fault, line: u32) {
        self.scopes.top().incomplete = true;
        self.checked = None;
        if let Some(delegate) = &mut self.delegate {
            delegate.miss(fault, line);
            delegate.forget();
        }
    }

    fn refuse(&mut self, command: Sexpr, fault: &Fault, line: u32) {
        let Some(first) = command.items().next() else { return };
        match first.word() {
            Some("check-sat" | "check-sat-assuming" | "query") => {
                self.checked = None;
                self.delegate.iter_mut().for_each(|delegate| delegate.forget());
            }
            Some(name) if name != "rule" && !grammar::constrains(name) => {}
            _ => self.miss(fault, line),
        }
    }

    fn dispatch(&mut self, command: Sexpr, line: u32) -> Result<Response, Fault> {
        grammar::check(command).inspect_err(|fault| self.refuse(command, fault, line))?;
        let timeout = self.timeout();
        let taken = self.delegate.as_mut().and_then(|other| other.command(command, line, timeout));
        taken.unwrap_or_else(|| {
            let response = self.command(command);
            self.scopes.conclude(response.is_ok());
            response
        })
    }

    fn respond(
        &mut self,
        response: Result<Response, Fault>,
        text: &str,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        let line = match response {
            Ok(Response::Success) if !self.settings.print_success => return Ok(()),
            Ok(Response::Success) => "success".to_owned(),
            Ok(Response::Unsupported) => "unsupported".to_owned(),
            Ok(Response::Text(text)) => text,
            Err(fault) => {
                self.errors += 1;
                let error = fault.locate(text);
                let message = format!(
                    "line {} column {}: {}",
                    self.lines + error.line(),
                    error.column() + if error.line() == 1 { self.columns } else { 0 },
                    error.message()
                );
                format!("(error {})", print::string(&message))
            }
        };
        output.write_all((line + "\n").as_bytes())?;
        output.flush()
    }
}
