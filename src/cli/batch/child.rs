//! One program, proved in a process of its own.

use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use synth::Verdict;

use super::row::Row;
use crate::cli::arguments::Batch;
use crate::cli::names::typed;

/// A child keeps its own deadline. This long after it, it is killed.
const OVERRUN: Duration = Duration::from_secs(2);
const POLL: Duration = Duration::from_millis(50);

#[derive(serde::Deserialize)]
struct Answer {
    verdict: Verdict,
    stopped: Option<String>,
    assumptions: Option<serde_json::Value>,
}

/// The child's answer, or what went wrong with it.
fn supervise(
    path: &Path,
    arguments: &Batch,
    stop: &AtomicBool,
) -> io::Result<Result<Answer, String>> {
    let (started, timeout) =
        (Instant::now(), arguments.limits.for_program().timeout.unwrap_or_default());
    let mut command = Command::new(std::env::current_exe()?);
    command.args([
        "prove",
        "--json",
        "--threads=1",
        &format!("--timeout={}", timeout.as_secs_f64()),
        &format!("--memory={}", arguments.limits.memory),
    ]);
    command.args(arguments.format.map(|format| format!("--format={}", typed(format))));
    command.args(arguments.without.iter().map(|&name| format!("--without={}", typed(name))));
    command.args(arguments.c_flags.for_any_program());
    // One pipe takes both streams, so that neither can fill up unread.
    let ((mut reader, writer), (sender, receiver)) = (io::pipe()?, mpsc::channel());
    let mut child = command
        .arg("--")
        .arg(path)
        .stdin(Stdio::null())
        .stdout(writer.try_clone()?)
        .stderr(writer)
        .spawn()?;
    drop(command);
    std::thread::spawn(move || {
        let mut output = Vec::new();
        sender.send(reader.read_to_end(&mut output).map(|_| output))
    });
    let output = loop {
        if let Ok(output) = receiver.recv_timeout(POLL) {
            break output?;
        } else if stop.load(Ordering::Relaxed)
            || started.elapsed() > timeout.saturating_add(OVERRUN)
        {
            return child
                .kill()
                .and_then(|()| child.wait())
                .map(|_| Err("it overran its time limit, and was killed".to_owned()));
        }
    };
    let (status, output) = (child.wait()?, String::from_utf8_lossy(&output));
    Ok(match output.lines().last().and_then(|line| serde_json::from_str(line).ok()) {
        Some(answer) if status.success() => Ok(answer),
        _ if status.code() == Some(2) => Err(output.lines().next().unwrap_or_default().to_owned()),
        _ => Err(format!("the prover crashed ({status})")),
    })
}

/// `None` if the run was interrupted: a resumed batch must try the program again.
pub(super) fn prove(path: &Path, arguments: &Batch, stop: &AtomicBool) -> Option<Row> {
    let started = Instant::now();
    let outcome = supervise(path, arguments, stop)
        .unwrap_or_else(|error| Err(format!("the prover could not be run: {error}")));
    let (verdict, stopped, assumptions, error) = match outcome {
        Ok(answer) if answer.stopped.as_deref() == Some("interrupted") => return None,
        Ok(answer) => (answer.verdict, answer.stopped, answer.assumptions, None),
        Err(_) if stop.load(Ordering::Relaxed) => return None,
        Err(error) => (Verdict::Maybe, None, None, Some(error)),
    };
    let seconds = started.elapsed().as_micros() as f64 / 1e6;
    Some(Row {
        file: path.to_string_lossy().into_owned(),
        verdict,
        seconds,
        stopped,
        error,
        assumptions,
    })
}
