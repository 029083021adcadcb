use std::time::Duration;

use synth::{Certificate, Options, Program, Verdict};

/// Far more than any decidable test program needs: it only keeps a broken search from hanging.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// The verdict, whose certificate has been stored, read back and checked.
pub fn verdict_with(text: &str, options: &Options) -> Verdict {
    let program = Program::read(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let outcome = synth::prove(&program, options);
    assert_eq!(outcome.stats().rejected_proofs, 0, "{text}");
    if let Some(certificate) = outcome.certificate() {
        let stored = Certificate::from_json(certificate.to_json()).unwrap();
        assert_eq!(stored.check(&program), Ok(outcome.verdict()), "{text}");
    }
    assert!(!outcome.explain(&program).contains("another program"), "{text}");
    outcome.verdict()
}

pub fn verdict(text: &str) -> Verdict {
    verdict_with(text, &Options::new().timeout(PATIENCE))
}
