//! `synth prove`.

use std::process::ExitCode;
use std::time::Instant;

use synth::{Cancel, Options, Stats, Stop, Verdict};

use super::arguments::Prove;
use super::{Failure, files, watchdog};

#[derive(serde::Serialize)]
struct Answer {
    verdict: Verdict,
    explanation: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped: Option<&'static str>,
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

fn answer(arguments: &Prove, started: Instant, cancel: &Cancel) -> Result<Answer, Failure> {
    let (program, limits) =
        (files::read_program(&arguments.input)?, arguments.limits.for_program());
    let options = Options::new()
        .timeout(limits.timeout.unwrap_or_default().saturating_sub(started.elapsed()));
    let options = options.memory(limits.memory.get()).threads(limits.threads()).cancel(cancel);
    let outcome = synth::prove(
        &program,
        &arguments.without.iter().fold(options, |options, &name| options.without(name.into())),
    );
    Ok(Answer {
        verdict: outcome.verdict(),
        explanation: outcome.explain(&program),
        stopped: outcome.stop().map(reason),
        stats: outcome.stats(),
        certificate: outcome
            .certificate()
            .filter(|_| arguments.certificate.is_some())
            .map(|c| c.to_json()),
    })
}

pub fn run(arguments: Prove, started: Instant) -> Result<ExitCode, Failure> {
    let (json, stats, output) = (arguments.json, arguments.stats, arguments.certificate.clone());
    output.iter().try_for_each(|output| files::keep_apart(&arguments.input.file, output))?;
    let answer = watchdog::supervise(arguments.limits.for_program(), started, move |cancel| {
        answer(&arguments, started, cancel)
    });
    let answer = answer.unwrap_or_else(|stop| {
        let explanation = format!("The search stopped because {stop}.\n");
        Ok(Answer {
            verdict: Verdict::Maybe,
            explanation,
            stopped: Some(reason(stop)),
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
