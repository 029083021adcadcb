//! The files that are written about one proof.

use synth::{Certificate, Harness, Outcome, Page, Program};

use super::arguments::Outputs;
use super::{Failure, files};

/// How a harness is used, and how far it gets.
#[derive(serde::Serialize)]
pub struct Usage {
    command: String,
    gaps: Vec<String>,
}

impl Usage {
    pub fn text(&self) -> String {
        let gaps: String = self.gaps.iter().map(|gap| format!("  - {gap}\n")).collect();
        let heading = if gaps.is_empty() { "" } else { "The program may leave the run:\n" };
        format!("To reproduce the run: {}\n{heading}{gaps}", self.command)
    }
}

/// What goes into the files that were asked for.
#[derive(Default)]
pub struct Contents {
    certificate: Option<String>,
    html: Option<String>,
    obligations: Option<String>,
    harness: Option<String>,
    pub usage: Option<Usage>,
}

impl Contents {
    /// The first outcome is the answer. `source` is what the program was read from.
    pub fn new(
        outputs: &Outputs,
        title: &str,
        source: &[u8],
        program: &Program,
        outcomes: &[&Outcome],
    ) -> Contents {
        let proofs = || outcomes.iter().filter_map(|outcome| outcome.certificate());
        let page = || {
            let page = Page::new(title, source, program);
            outcomes.iter().fold(page, |page, outcome| page.show(outcome)).to_html()
        };
        let scripts = || {
            proofs()
                .filter_map(|proof| proof.obligations(program))
                .reduce(|first, second| first + "\n(reset)\n" + &second)
        };
        let harness =
            outputs.harness.as_ref().and_then(|to| outcomes.first()?.harness(program, to));
        let (harness, usage) = harness
            .map(|Harness { code, command, gaps, .. }| (code, Usage { command, gaps }))
            .unzip();
        Contents {
            certificate: outputs
                .certificate
                .as_ref()
                .and_then(|_| proofs().next().map(Certificate::to_json)),
            html: outputs.html.as_ref().map(|_| page()),
            obligations: outputs.obligations.as_ref().and_then(|_| scripts()),
            harness,
            usage,
        }
    }

    /// Tries every file, even if one cannot be written.
    pub fn write(&self, outputs: &Outputs) -> Result<(), Failure> {
        let mut written = Ok(());
        let no_proof = "MAYBE has no proof";
        for (path, content, excuse) in [
            (&outputs.certificate, &self.certificate, no_proof),
            (&outputs.html, &self.html, no_proof),
            (&outputs.obligations, &self.obligations, no_proof),
            (&outputs.harness, &self.harness, "only NO and UNSAFE have a run"),
        ] {
            match (path, content) {
                (Some(path), Some(content)) => written = written.and(files::replace(path, content)),
                (Some(path), None) => {
                    files::complain(&format!("{}: not written, since {excuse}", path.display()))
                }
                (None, _) => {}
            }
        }
        written
    }
}
