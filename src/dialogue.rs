//! SMT-LIB scripts about Horn clauses, whose questions go to the verifier.

use std::time::Duration;

use crate::budget::Stop;
use crate::certificate::Verdict;
use crate::formats::{Effect, Question, Script, announces_clauses, is_about_clauses, is_preamble};
use crate::program::Wording;
use crate::prove::{Options, verify};
use crate::smtlib::{Delegate, Response, Session, only_asks, string};
use crate::syntax::{Fault, Sexpr, StoredSexpr, decode};

enum Subject {
    /// The commands so far, with their lines, suit both.
    Open(Vec<(StoredSexpr, u32)>),
    Clauses,
    Formulas,
}

/// What the last question found, while the clauses have not changed.
enum Finding {
    Model(String),
    /// Why.
    Unknown(String),
    Derivation,
}

struct Dialogue {
    options: Options,
    subject: Subject,
    script: Script,
    /// Why assertions that should be in force are not, each with the number of levels below it.
    gaps: Vec<(usize, String)>,
    finding: Option<Finding>,
    questions: usize,
    /// The script has shown that it asks for what it wants to know.
    is_explicit: bool,
}

impl Session {
    /// Lets the session answer scripts about Horn clauses, with [`verify`] under these
    /// options. Such a script sets the logic `HORN`, or uses z3's `declare-rel`, `rule` and `query`.
    /// The timeout is the session's own.
    #[must_use]
    pub fn with_horn_clauses(self, options: Options) -> Session {
        self.delegating(Box::new(Dialogue::new(options)))
    }
}

impl Dialogue {
    fn new(options: Options) -> Dialogue {
        let (subject, script, gaps) = (Subject::Open(Vec::new()), Script::default(), Vec::new());
        Dialogue { options, subject, script, gaps, finding: None, questions: 0, is_explicit: false }
    }

    fn turn_to_clauses(&mut self) {
        if let Subject::Open(earlier) = std::mem::replace(&mut self.subject, Subject::Clauses) {
            for (command, line) in earlier {
                self.run(command.get(), line, None);
            }
        }
    }

    fn run(
        &mut self,
        command: Sexpr,
        line: u32,
        timeout: Option<Duration>,
    ) -> Option<Result<Response, Fault>> {
        let name = command.items().next().and_then(Sexpr::word)?;
        let is_question = matches!(name, "check-sat" | "check-sat-assuming" | "query");
        self.is_explicit |= matches!(name, "push" | "query" | "get-model");
        self.questions += usize::from(is_question);
        if is_question {
            self.finding = None;
        }
        let response = match self.script.run(command, line) {
            Ok(Effect::Foreign) => return self.other(name, command, line),
            Ok(Effect::Asks(question)) => {
                return Some(Ok(Response::Text(self.answer(&question, command, timeout))));
            }
            Ok(Effect::Beyond(fault)) if is_question => {
                self.finding = Some(Finding::Unknown(reason(&fault, line)));
                return Some(Ok(Response::Text("unknown".to_owned())));
            }
            Ok(Effect::Beyond(fault)) => {
                self.miss(&fault, line);
                Ok(Response::Success)
            }
            Ok(Effect::Done) => Ok(Response::Success),
            Err(fault) => {
                if matches!(name, "assert" | "rule") {
                    self.miss(&fault, line);
                }
                Err(fault)
            }
        };
        let depth = self.script.depth();
        self.gaps.retain(|gap| gap.0 <= depth && name != "reset-assertions");
        self.finding = None;
        Some(response)
    }

    fn other(&mut self, name: &str, command: Sexpr, line: u32) -> Option<Result<Response, Fault>> {
        let keyword = command.items().nth(1).and_then(Sexpr::word).unwrap_or_default();
        let info = |value: &str| Ok(Response::Text(format!("({keyword} {value})")));
        Some(match (name, keyword, &self.finding) {
            ("get-model", _, Some(Finding::Model(model))) => Ok(Response::Text(model.clone())),
            // Scripts ask for the model whatever the answer, so that is no error.
            ("get-model", _, Some(Finding::Unknown(reason))) => {
                Ok(Response::Text(format!("(:reason-unknown {})", string(reason))))
            }
            ("get-model", _, Some(Finding::Derivation)) => Ok(Response::Success),
            ("get-model", ..) => Err(command.fault("there is no model")),
            ("get-info", ":reason-unknown", finding) => {
                self.is_explicit = true;
                match finding {
                    Some(Finding::Unknown(reason)) if reason.contains(' ') => info(&string(reason)),
                    Some(Finding::Unknown(word)) => info(word),
                    _ => info("incomplete"),
                }
            }
            ("get-info", ":assertion-stack-levels", _) => info(&self.script.depth().to_string()),
            ("set-option", ":print-success" | ":timeout" | ":global-declarations", _)
            | ("set-logic" | "set-info" | "get-info" | "get-option" | "echo" | "exit", ..) => {
                return None;
            }
            // The others steer the search of another solver.
            ("set-option", ..) => Ok(Response::Success),
            _ => {
                if !only_asks(name) {
                    self.miss(
                        &command.fault(format!("`{name}` is not supported among Horn clauses")),
                        line,
                    );
                }
                Ok(Response::Unsupported)
            }
        })
    }

    fn answer(&mut self, question: &Question, command: Sexpr, timeout: Option<Duration>) -> String {
        let program = self.script.program(question, None);
        let outcome =
            verify(&program, &timeout.into_iter().fold(self.options.clone(), Options::timeout));
        let finding = match (outcome.verdict(), self.gaps.first()) {
            (Verdict::Unsafe, _) => Finding::Derivation,
            (_, Some((_, gap))) => Finding::Unknown(gap.clone()),
            _ => match outcome.horn_model(&program) {
                Some(model) => Finding::Model(model.trim_end().to_owned()),
                None => Finding::Unknown(why_unknown(outcome.stop(), &program.wording)),
            },
        };
        let words: Vec<_> = command.items().map(Sexpr::word).collect();
        let certifies =
            words.windows(2).any(|pair| pair == [Some(":print-certificate"), Some("true")]);
        match (self.finding.insert(finding), question.is_query) {
            (Finding::Unknown(_), _) => "unknown".to_owned(),
            (Finding::Model(model), true) if certifies => format!("unsat\n{model}"),
            (Finding::Model(_), false) | (Finding::Derivation, true) => "sat".to_owned(),
            _ => "unsat".to_owned(),
        }
    }
}

fn reason(fault: &Fault, line: u32) -> String {
    format!("line {line}: {}", fault.message)
}

fn why_unknown(stop: Option<Stop>, wording: &Wording) -> String {
    let word = match stop {
        Some(Stop::Timeout) => "timeout",
        Some(Stop::Memory) => "memout",
        Some(Stop::Interrupted) => "interrupted",
        _ => "incomplete",
    };
    match &Wording::describe(&wording.approximations)[..] {
        [] => word.to_owned(),
        causes => format!("{word}; taken as any value: {}", causes.join(", ")),
    }
}

impl Delegate for Dialogue {
    fn preview(&mut self, text: &[u8]) {
        if is_about_clauses(&decode(text)) {
            self.turn_to_clauses();
        }
    }

    fn command(
        &mut self,
        command: Sexpr,
        line: u32,
        timeout: Option<Duration>,
    ) -> Option<Result<Response, Fault>> {
        if command.items().next().and_then(Sexpr::word) == Some("reset") {
            *self = Dialogue { is_explicit: true, ..Dialogue::new(self.options.clone()) };
            return None;
        }
        match &mut self.subject {
            Subject::Clauses => {}
            Subject::Open(_) if announces_clauses(command) => self.turn_to_clauses(),
            Subject::Open(earlier) if is_preamble(command) => {
                earlier.push((command.store(), line));
                return None;
            }
            _ => {
                self.subject = Subject::Formulas;
                return None;
            }
        }
        self.run(command, line, timeout)
    }

    fn miss(&mut self, fault: &Fault, line: u32) {
        self.gaps.push((self.script.depth(), reason(fault, line)));
    }

    fn forget(&mut self) {
        self.finding = None;
    }

    fn last_words(&mut self) -> Option<String> {
        match self.finding.take().filter(|_| self.questions == 1 && !self.is_explicit)? {
            Finding::Model(model) => Some(model),
            Finding::Unknown(reason) => Some(format!("(:reason-unknown {})", string(&reason))),
            Finding::Derivation => None,
        }
    }
}
