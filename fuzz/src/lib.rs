//! What must hold for any bytes at all. libFuzzer adds: no panic, no hang, and bounded memory.

use std::sync::LazyLock;
use std::time::Duration;

use synth::smtlib::Session;
use synth::{Certificate, Format, Program, Verdict};

/// A program is refused at a position, or else what is written of it can be read again.
pub fn program(data: &[u8], format: Format) {
    Format::of(data);
    match Program::read_as(data, format) {
        Ok(program) => {
            for (text, format) in [(program.to_its(), Format::Its), (program.to_ari(), Format::Ari)]
            {
                if let Err(error) = Program::read_as(&text, format) {
                    panic!("what was written cannot be read: {error}");
                }
            }
            program.to_dot();
        }
        Err(error) => assert!(error.line() >= 1 && error.to_string().contains(error.message())),
    }
}

/// Programs, each with the verdicts that are false for it.
static KNOWN: LazyLock<Vec<(Program, &[Verdict])>> = LazyLock::new(|| {
    use Verdict::{No, Safe, Unsafe, Yes};
    let known: [(&str, &[Verdict]); 9] = [
        (include_str!("../../programs/euclid.its"), &[No, Unsafe]),
        (include_str!("../../programs/two_directions.its"), &[No, Unsafe]),
        (include_str!("../../programs/growing_stride.its"), &[No, Unsafe]),
        (include_str!("../../programs/square_root.its"), &[No, Unsafe]),
        (include_str!("../../programs/sum_of_naturals.its"), &[No, Unsafe]),
        (include_str!("../../programs/countdown_past_zero.its"), &[Yes, Unsafe]),
        (include_str!("../../programs/missed_zero.its"), &[Yes, Unsafe]),
        (include_str!("../../programs/late_overflow.its"), &[Yes]),
        (include_str!("../../programs/off_by_one.c"), &[No, Safe]),
    ];
    known.map(|(text, wrong)| (Program::read(text).expect("it is a program"), wrong)).into()
});

/// No certificate proves a false verdict.
pub fn certificate(data: &[u8]) {
    let Ok(certificate) = Certificate::from_json(data) else { return };
    Certificate::from_json(certificate.to_json()).expect("what was written can be read");
    for (program, wrong) in KNOWN.iter() {
        certificate.precondition(program);
        if let Ok(verdict) = certificate.check(program) {
            assert!(!wrong.contains(&verdict), "the checker accepts a false {verdict}");
        }
    }
}

/// A script runs to its end.
pub fn smtlib(data: &[u8]) {
    let options = synth::solver::Options::new().timeout(Duration::from_millis(5));
    Session::new(options).run(data, &mut std::io::sink()).expect("a sink takes anything");
}
