//! The transition systems of a random program can follow its one run, and the exact ones no other.
//!
//! The interpreter says what the run observes. One variant of the program fails, or hangs, once it has
//! observed just that: a view with every run must get there, or SAFE or YES would be false. Another does
//! so when it observes anything else: a view with only real runs must not, or UNSAFE or NO would be.

use std::collections::BTreeMap;

use fastrand::Rng;
use itertools::Itertools;

use super::follow::{Answer, search};
use super::probe::{determined, expecting, observations, reporting};
use super::random::{RandomProgram, Style};
use super::shrink::shrink;
use super::{seeds, try_lowering};
use crate::c::interpret::{Ending, Run, Undefined, interpret, listed};
use crate::program::{COptions, DataModel, Program, SignedOverflow, System, View};

const PROGRAMS: u64 = 50;
const STEP_LIMIT: u64 = 20_000;
const MOST_OBSERVATIONS: usize = 24;

/// Ways to see only a part of a program: a line to put first, and the function to start at.
const PARTS: [(&str, &str); 3] =
    [("", "midway"), ("#define ELSEWHERE\n", "main"), ("#define ELSEWHERE\n", "midway")];

const STOP: &str = "exit(0);";

/// How often a search gave each answer, by what was searched for.
type Tally = BTreeMap<(Question, Answer), usize>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Question {
    RealRunAmongAll,
    RealRunInPart,
    RealRunAmongExact,
    OtherRunAmongAll,
    OtherRunAmongExact,
}

struct Trial {
    options: COptions,
    /// One with every run, and one with only real runs.
    views: [View; 2],
    /// One of `PARTS`.
    part: (&'static str, &'static str),
}

impl Trial {
    fn hangs(&self) -> bool {
        self.views[1] == View::EndlessRuns
    }

    fn run(&self, body: &str, signed_overflow: SignedOverflow) -> Option<Run> {
        let options = COptions { signed_overflow, ..self.options.clone() };
        let (module, _) = try_lowering(&reporting(body), &options).ok()?;
        Some(interpret(&module, &options, STEP_LIMIT, listed([])))
            .filter(|run| run.steps > 0 && !run.saw_addresses)
    }

    fn answer(&self, system: &System) -> Answer {
        let endless = system
            .transitions
            .iter()
            .filter(|step| step.source == step.target && step.guard.is_empty());
        let goals = if self.hangs() {
            endless.map(|step| step.source).collect()
        } else {
            Vec::from_iter(system.failure)
        };
        search(system, &goals)
    }

    /// What is wrong, and the variant that shows it.
    fn fault(&self, body: &str, tally: &mut Tally) -> Option<(&'static str, String)> {
        use Undefined::*;
        let ([all, exact], goal) =
            (self.views, if self.hangs() { "for (;;);" } else { "reach_error();" });
        let run = self.run(body, self.options.signed_overflow)?;
        let seen = observations(&run);
        let expected = &seen[..seen.len().min(MOST_OBSERVATIONS)];
        let is_whole =
            expected.len() == run.calls.iter().filter(|call| call.name == "observe_at").count();
        let is_invalid =
            matches!(run.ending, Ending::Undefined(NoObject | OutOfBounds | Dead | ReadOnly));
        // No exact run goes on after these.
        let ends = is_invalid
            || matches!(
                run.ending,
                Ending::Exited(_) | Ending::Undefined(DivisionByZero | DivisionOverflow)
            );
        let mut ask = |question, system: &System| {
            let answer = self.answer(system);
            *tally.entry((question, answer)).or_default() += 1;
            answer
        };
        let real_text = expecting(body, expected, goal, STOP);
        let other_text = expecting(body, expected, if is_whole && ends { "" } else { STOP }, goal);
        let (real, other) = (read(&real_text, &self.options), read(&other_text, &self.options));
        if !expected.is_empty() {
            if ask(Question::RealRunAmongAll, real.system(all)) == Answer::Unreachable {
                return Some(("the real run is missing", real_text));
            }
            ask(Question::RealRunAmongExact, real.system(exact));
            let text = format!("{}{real_text}", self.part.0);
            let options = COptions { function: Some(self.part.1.into()), ..self.options.clone() };
            if ask(Question::RealRunInPart, read(&text, &options).system(all))
                == Answer::Unreachable
            {
                return Some(("the real run is missing when only a part is seen", text));
            }
        }
        if !expected.is_empty() || is_whole && ends {
            if ask(Question::OtherRunAmongExact, other.system(exact)) == Answer::Reached {
                return Some(("an exact view has a run that is not real", other_text));
            }
            ask(Question::OtherRunAmongAll, other.system(all));
        }
        if is_whole && is_invalid && !assumes(other.system(all), "no-invalid-access") {
            return Some(("an invalid access is not among the assumptions", other_text));
        }
        if run.ending == Ending::Overflowed {
            let wrapped = observations(&self.run(body, SignedOverflow::Wrap)?);
            let text = expecting(body, wrapped.get(..=seen.len())?, goal, STOP);
            let program = read(&text, &self.options);
            let system = program.system(all);
            if !assumes(system, "no-signed-overflow") && self.answer(system) == Answer::Unreachable
            {
                return Some(("an overflow that matters is not among the assumptions", text));
            }
        }
        None
    }
}

fn read(text: &str, options: &COptions) -> Program {
    crate::c::read(text.as_bytes(), options, false)
        .unwrap_or_else(|error| panic!("{text}\n{error}"))
}

fn assumes(system: &System, kind: &str) -> bool {
    system.context.assumptions.iter().any(|assumption| assumption.kind == kind)
}

fn random_trial(seed: u64) -> (Trial, String) {
    let mut rng = Rng::with_seed(!seed);
    let data_model = if rng.u8(..4) == 0 { DataModel::Ilp32 } else { DataModel::Lp64 };
    let signed_overflow =
        if rng.u8(..3) == 0 { SignedOverflow::Wrap } else { SignedOverflow::Unbounded };
    let views = match rng.u8(..8) {
        0 => [View::Whole, View::FailingRuns],
        1..=3 => [View::Safety, View::FailingRuns],
        _ => [View::Termination, View::EndlessRuns],
    };
    let focused = rng.u8(..4) > 0;
    let style = Style {
        focused,
        statements: if focused { 3 } else { rng.usize(6..=16) },
        overflows: signed_overflow == SignedOverflow::Wrap || rng.u8(..6) == 0,
        memory: focused || rng.bool(),
        strays: rng.u8(..6) == 0,
    };
    let options = COptions { data_model, signed_overflow, ..COptions::default() };
    (
        Trial { options, views, part: PARTS[seed as usize % PARTS.len()] },
        determined(&RandomProgram::new(seed, style), &mut rng),
    )
}

#[test]
fn the_transition_systems_follow_each_run() {
    let (mut tally, mut failed) = (Tally::new(), Vec::new());
    for seed in seeds(PROGRAMS) {
        let (trial, body) = random_trial(seed);
        let fault = |body: &str, tally: &mut Tally| {
            let fault =
                std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| trial.fault(body, tally)));
            fault.unwrap_or_else(|_| Some(("a panic", body.to_owned())))
        };
        let Some(mut last) = fault(&body, &mut tally) else { continue };
        shrink(&body, |body| {
            let same = fault(body, &mut Tally::new()).filter(|found| found.0 == last.0);
            same.map(|found| last = found).is_some()
        });
        let (Trial { options, views, part }, (cause, text)) = (&trial, last);
        println!(
            "{text}\n// seed {seed}: {cause}; {views:?}, {part:?}, {:?}, {:?}",
            options.data_model, options.signed_overflow
        );
        failed.push(seed);
    }
    println!(
        "{}",
        tally.iter().format_with("\n", |(key, count), f| f(&format_args!("{key:?}: {count}")))
    );
    assert!(failed.is_empty(), "seeds {failed:?}");
    // Systems that allow everything, or nothing, would get this far.
    for (question, right, percent) in [
        (Question::RealRunAmongAll, Answer::Reached, 90),
        (Question::RealRunInPart, Answer::Reached, 80),
        (Question::OtherRunAmongExact, Answer::Unreachable, 90),
        (Question::RealRunAmongExact, Answer::Reached, 50),
        (Question::OtherRunAmongAll, Answer::Unreachable, 40),
    ] {
        let asked: usize =
            tally.iter().filter(|entry| entry.0.0 == question).map(|entry| entry.1).sum();
        assert!(
            100 * tally[&(question, right)] >= percent * asked,
            "too few answers to {question:?}"
        );
    }
}

/// Each is the body of `main` in a program that once showed a fault.
#[test]
fn the_transition_systems_follow_the_runs_that_they_once_missed() {
    for body in ["switch (HIDDEN(int, 1)) { default: observe(1); }"] {
        for views in [[View::Safety, View::FailingRuns], [View::Termination, View::EndlessRuns]] {
            let (trial, mut tally) =
                (Trial { options: COptions::default(), views, part: PARTS[0] }, Tally::new());
            assert_eq!(trial.fault(&format!("int main(void) {{ {body} }}"), &mut tally), None);
            assert!(!tally.is_empty(), "{body}");
        }
    }
}
