//! `synth prove`, `synth verify` and `synth invariants`.

use std::process::ExitCode;
use std::time::Instant;

use synth::{
    Assertions, Assumption, Cancel, DerivedFact, Format, Invariant, Notation, Options, Outcome,
    Program, Stats, Stop, Summary, Verdict,
};

use super::arguments::Prove;
use super::outputs::{Contents, Usage};
use super::terminal::{self, Progress};
use super::{Failure, assumptions, files, invariants, watchdog};

#[derive(Clone, Copy)]
pub enum Question {
    Termination { precondition: bool },
    Safety,
    Invariants { all: bool, notation: Notation },
}

#[derive(serde::Serialize)]
struct Answer {
    verdict: Verdict,
    explanation: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    assertions: Option<Assertions>,
    /// Only C has these.
    #[serde(skip_serializing_if = "Option::is_none")]
    assumptions: Option<Vec<Assumption>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    precondition: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    precondition_assumptions: Option<Vec<Assumption>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    invariants: Option<Vec<Invariant>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    summaries: Vec<Summary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    harness: Option<Usage>,
    /// Only Horn clauses have these two.
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    derivation: Option<Vec<DerivedFact>>,
    stats: Stats,
    #[serde(skip)]
    contents: Contents,
}

impl Answer {
    fn new(verdict: Verdict, explanation: String, stop: Option<Stop>, stats: Stats) -> Answer {
        let (stopped, contents) = (stop.map(watchdog::reason), Contents::default());
        Answer {
            verdict,
            explanation,
            stopped,
            assertions: None,
            assumptions: None,
            precondition: None,
            precondition_assumptions: None,
            invariants: None,
            summaries: Vec::new(),
            harness: None,
            model: None,
            derivation: None,
            stats,
            contents,
        }
    }
}

/// The outcome, and with `--precondition` a second one.
fn search(
    program: &Program,
    arguments: &Prove,
    question: Question,
    started: Instant,
    cancel: &Cancel,
    progress: &Progress,
) -> (Outcome, Option<Outcome>) {
    let limits = arguments.limits.for_program();
    let options =
        Options::new().memory(limits.memory.get()).threads(limits.threads()).cancel(cancel);
    let options =
        arguments.without.iter().fold(options, |options, &name| options.without(name.into()));
    let share = |parts: u32, activity: &str| {
        let limit = limits.timeout.unwrap_or_default();
        progress.show(activity, limit);
        options.clone().timeout(limit.saturating_sub(started.elapsed()) / parts)
    };
    match question {
        Question::Termination { precondition } => {
            let first = share(
                1 + u32::from(precondition),
                "looking for ranking functions, and for an endless run",
            );
            let outcome = synth::prove(program, &first);
            let conditional = (precondition && outcome.verdict() != Verdict::Yes)
                .then(|| synth::precondition(program, &share(1, "looking for a precondition")));
            (outcome, conditional)
        }
        Question::Safety => (
            synth::verify(program, &share(1, "looking for invariants, and for a run that fails")),
            None,
        ),
        Question::Invariants { .. } => {
            (synth::invariants(program, &share(1, "looking for invariants")), None)
        }
    }
}

fn answer(
    arguments: &Prove,
    question: Question,
    started: Instant,
    cancel: &Cancel,
    progress: &Progress,
) -> Result<Answer, Failure> {
    let (input, source) = (&arguments.input, files::read(&arguments.input.file)?);
    let format = input.format_of(&source);
    input.suits(format, arguments.outputs.harness.as_ref().map(|_| "--harness"))?;
    let program = input.parse(&source, format, &arguments.c_flags)?;
    let (outcome, conditional) = search(&program, arguments, question, started, cancel, progress);
    let mut answer =
        Answer::new(outcome.verdict(), outcome.explain(&program), outcome.stop(), outcome.stats());
    answer.assertions = outcome.assertions().cloned();
    let assumed = outcome.assumptions(&program);
    answer.summaries = outcome.summaries(&program);
    if let Some(conditional) = &conditional {
        let assumed = conditional.assumptions(&program);
        let condition = conditional.precondition(&program).unwrap_or_else(|| "false".to_owned());
        answer.explanation += &format!("Every run ends if at the start: {condition}\n");
        answer.explanation += &assumptions::text(&assumed, "");
        answer.precondition = Some(condition);
        answer.precondition_assumptions = (format == Format::C).then_some(assumed);
    }
    if let (Question::Invariants { all, notation }, Verdict::Invariants) =
        (question, answer.verdict)
    {
        let mut listed = outcome.invariants(&program, notation);
        listed.retain(|invariant| all || invariant.loop_head);
        (answer.explanation, answer.invariants) =
            (invariants::text(&listed, &answer.summaries, &assumed, notation), Some(listed));
    }
    answer.assumptions = (format == Format::C).then_some(assumed);
    if arguments.json {
        answer.model = outcome.horn_model(&program);
        answer.derivation = outcome.horn_derivation(&program);
    }
    let outcomes: Vec<&Outcome> = std::iter::once(&outcome).chain(&conditional).collect();
    let title = files::display(&input.file);
    answer.contents = Contents::new(&arguments.outputs, &title, &source, &program, &outcomes);
    answer.harness = answer.contents.usage.take();
    answer.explanation.extend(answer.harness.iter().map(Usage::text));
    Ok(answer)
}

pub fn run(arguments: Prove, question: Question, started: Instant) -> Result<ExitCode, Failure> {
    let (json, stats, outputs) = (arguments.json, arguments.stats, arguments.outputs.clone());
    files::keep_apart(
        &[&arguments.input.file],
        &[&outputs.certificate, &outputs.html, &outputs.obligations, &outputs.harness],
    )?;
    let progress = Progress::new();
    let answer = watchdog::supervise(arguments.limits.for_program(), started, {
        let progress = progress.clone();
        move |cancel| answer(&arguments, question, started, cancel, &progress)
    });
    progress.clear();
    let answer = answer.unwrap_or_else(|stop| {
        let explanation = format!("The search stopped because {stop}.\n");
        Ok(Answer::new(Verdict::Maybe, explanation, Some(stop), Stats::default()))
    })?;
    let written = answer.contents.write(&outputs);
    files::print(&match json {
        true => format!("{}\n", serde_json::to_string(&answer).expect("it is plain data")),
        false if answer.invariants.is_some() => answer.explanation,
        false => {
            format!("{}\n{}", terminal::verdict(&answer.verdict.to_string()), answer.explanation)
        }
    })?;
    if stats {
        let Stats { maxsmt_calls, enlargements, rejected_proofs, .. } = answer.stats;
        files::complain(&format!(
            "seconds: {:.3}\nMax-SMT calls: {maxsmt_calls}\ndomain enlargements: {enlargements}\nrejected proofs: {rejected_proofs}",
            started.elapsed().as_secs_f64()
        ));
    }
    written.map(|()| ExitCode::SUCCESS)
}
