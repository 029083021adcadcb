//! Certificates as JSON files.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{Certificate, Goal, HornProof, Justified, Refutation, Step, Verdict, Witness};
use crate::program::COptions;
use crate::syntax::{Diagnostic, Fault, decode};

/// Version 2 adds how a C file was read, the rules for calls and for Horn clauses, and lemmas. A
/// proof that needs none of these is still written as version 1.
const LATEST_VERSION: u64 = 2;

#[derive(Deserialize)]
struct Header {
    version: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File<'a> {
    version: u64,
    verdict: Verdict,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    c: Option<COptions>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    in_range: bool,
    #[serde(default, skip_serializing_if = "Goal::is_default")]
    goal: Goal,
    steps: Cow<'a, [Justified<Step>]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    witness: Option<Cow<'a, Justified<Witness>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    horn: Option<Cow<'a, Justified<HornProof>>>,
}

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, Diagnostic> {
    serde_json::from_str(text).map_err(|error| {
        let above: usize =
            text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0);
        Fault::new(above + error.column().saturating_sub(1), format!("not a certificate: {cause}"))
            .locate(text)
    })
}

impl Certificate {
    fn version(&self) -> u64 {
        let is_new = |step: &Justified<Step>| {
            matches!(step.content, Step::Summarize(_) | Step::Return { .. })
        };
        let of_witness = self.witness.iter().flat_map(|witness| &witness.refutations);
        let mut refutations =
            self.steps.iter().flat_map(|step| &step.refutations).chain(of_witness);
        1 + u64::from(
            self.c_options.is_some()
                || self.horn.is_some()
                || self.steps.iter().any(is_new)
                || refutations.any(Refutation::needs_version_2),
        )
    }

    /// The content of a certificate file.
    pub fn to_json(&self) -> String {
        let (steps, witness) =
            (Cow::from(&self.steps[..]), self.witness.as_ref().map(Cow::Borrowed));
        let file = File {
            version: self.version(),
            c: self.c_options().cloned(),
            in_range: self.in_range,
            verdict: self.claimed_verdict(),
            goal: self.goal.clone(),
            steps,
            witness,
            horn: self.horn.as_ref().map(Cow::Borrowed),
        };
        let text = serde_json::to_string(&file).expect("every part is plain data");
        // A line for each step. Inside a string, these quotes would be escaped.
        text.replace("{\"by\":", "\n{\"by\":") + "\n"
    }

    /// Reads the content of a certificate file. Only [`check`](Self::check) says if it is right.
    pub fn from_json(content: impl AsRef<[u8]>) -> Result<Certificate, Diagnostic> {
        let text = decode(content.as_ref());
        let fault = |key: &str, message: String| {
            Fault::new(text.find(key).unwrap_or(0), message).locate(&text)
        };
        let Header { version } = parse(&text)?;
        if !(1..=LATEST_VERSION).contains(&version) {
            return Err(fault(
                "\"version\"",
                format!("this synth reads up to version {LATEST_VERSION}, not {version}"),
            ));
        }
        let File { verdict, c, in_range, goal, steps, witness, horn, .. } = parse(&text)?;
        let c_options = c.map(|options| Box::new(COptions { anchored: true, ..options }));
        let certificate = Certificate {
            c_options,
            in_range,
            goal,
            steps: steps.into_owned(),
            witness: witness.map(Cow::into_owned),
            horn: horn.map(Cow::into_owned),
        };
        if version != certificate.version() {
            return Err(fault(
                "\"version\"",
                "version 2 is for a proof that has the field `c` or a rule that version 1 lacks"
                    .into(),
            ));
        }
        if verdict != certificate.claimed_verdict() {
            return Err(fault(
                "\"verdict\"",
                "the verdict does not fit the goal, and whether there is a witness".into(),
            ));
        }
        Ok(certificate)
    }
}
