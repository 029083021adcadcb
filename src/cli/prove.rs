//! `synth prove`, `synth verify` and `synth invariants`.

use std::process::ExitCode;
use std::time::Instant;

use synth::{Cancel, Invariant, Notation, Options, Stats, Stop, Verdict};

use super::arguments::Prove;
use super::{Failure, files, invariants, watchdog};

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
    precondition: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    invariants: Option<Vec<Invariant>>,
    stats: Stats,
    #[serde(skip)]
    certificate: Option<String>,
}

fn reason(stop: Stop) -> &'static str {
    match stop {
        Stop::Timeout => "timeout",
        Stop::Memory => "memory",
        Stop::Interrupted => "interrupted",
        _ => "exhausted",
    }
}

fn answer(
    arguments: &Prove,
    question: Question,
    started: Instant,
    cancel: &Cancel,
) -> Result<Answer, Failure> {
    let (program, limits) =
        (files::read_program(&arguments.input)?, arguments.limits.for_program());
    let options =
        Options::new().memory(limits.memory.get()).threads(limits.threads()).cancel(cancel);
    let options =
        arguments.without.iter().fold(options, |options, &name| options.without(name.into()));
    let share = |parts: u32| {
        options
            .clone()
            .timeout(limits.timeout.unwrap_or_default().saturating_sub(started.elapsed()) / parts)
    };
    let outcome = match question {
        Question::Termination { precondition } => {
            synth::prove(&program, &share(1 + u32::from(precondition)))
        }
        Question::Safety => synth::verify(&program, &share(1)),
        Question::Invariants { .. } => synth::invariants(&program, &share(1)),
    };
    let mut answer = Answer {
        verdict: outcome.verdict(),
        explanation: outcome.explain(&program),
        stopped: outcome.stop().map(reason),
        precondition: None,
        invariants: None,
        stats: outcome.stats(),
        certificate: outcome
            .certificate()
            .filter(|_| arguments.certificate.is_some())
            .map(|c| c.to_json()),
    };
    match question {
        Question::Termination { precondition: true } if answer.verdict != Verdict::Yes => {
            let conditional = synth::precondition(&program, &share(1));
            let condition =
                conditional.precondition(&program).unwrap_or_else(|| "false".to_owned());
            answer.explanation += &format!("Every run ends if at the start: {condition}\n");
            answer.precondition = Some(condition);
            answer.certificate =
                answer.certificate.or_else(|| Some(conditional.certificate()?.to_json()));
        }
        Question::Invariants { all, notation } if answer.verdict == Verdict::Invariants => {
            let mut listed = outcome.invariants(&program, notation);
            listed.retain(|invariant| all || invariant.loop_head);
            (answer.explanation, answer.invariants) =
                (invariants::text(&listed, notation), Some(listed));
        }
        _ => {}
    }
    Ok(answer)
}

pub fn run(arguments: Prove, question: Question, started: Instant) -> Result<ExitCode, Failure> {
    let (json, stats, output) = (arguments.json, arguments.stats, arguments.certificate.clone());
    output.iter().try_for_each(|output| files::keep_apart(&arguments.input.file, output))?;
    let answer = watchdog::supervise(arguments.limits.for_program(), started, move |cancel| {
        answer(&arguments, question, started, cancel)
    });
    let answer = answer.unwrap_or_else(|stop| {
        let explanation = format!("The search stopped because {stop}.\n");
        Ok(Answer {
            verdict: Verdict::Maybe,
            explanation,
            stopped: Some(reason(stop)),
            precondition: None,
            invariants: None,
            stats: Stats::default(),
            certificate: None,
        })
    })?;
    let written = match (&output, &answer.certificate) {
        (Some(path), Some(certificate)) => files::replace(path, certificate),
        (Some(path), None) => {
            files::complain(&format!(
                "{}: not written, since MAYBE has no certificate",
                path.display()
            ));
            Ok(())
        }
        (None, _) => Ok(()),
    };
    files::print(&match json {
        true => format!("{}\n", serde_json::to_string(&answer).expect("it is plain data")),
        false if answer.invariants.is_some() => answer.explanation.clone(),
        false => format!("{}\n{}", answer.verdict, answer.explanation),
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
