//! Turns what a random program observes into a question that a transition system can answer.

use fastrand::Rng;
use itertools::Itertools;

use super::random::{PRELUDE, RandomProgram};
use crate::c::interpret::Run;

/// Each input has one value. The ranges know it, or know it roughly, or know nothing of it.
const INPUTS: &str = "\
#define PLAIN(name, value) ((__typeof__(__VERIFIER_nondet_##name()))value)
#define PINNED(name, value, hint) ({ \\
  __auto_type x = __VERIFIER_nondet_##name(); __auto_type y = __VERIFIER_nondet_##name(); \\
  __VERIFIER_assume(hint); __VERIFIER_assume(x == y); __VERIFIER_assume(y == value); x; })
#define ROUGH(name, value) \\
  PINNED(name, PLAIN(name, value), x >= (PLAIN(name, value) & ~3) && x <= (PLAIN(name, value) | 3))
#define HIDDEN(name, value) PINNED(name, PLAIN(name, value), 1)
void __VERIFIER_assume(int), reach_error(void), unseen(long long), observe_at(int, long long);
";

/// A call of `observe`, by its number in the text, and the value.
pub(super) type Observation = (usize, i128);

/// Gives each input a value, and takes out some observations, so that there is something to slice away.
pub(super) fn determined(program: &RandomProgram, rng: &mut Rng) -> String {
    let kinds = [&["PLAIN"][..], &["HIDDEN"], &["HIDDEN"], &["PLAIN", "ROUGH", "ROUGH", "HIDDEN"]]
        [rng.usize(..4)];
    let mut inputs = program.endless_inputs();
    let body = replace_each(&program.body, "__VERIFIER_nondet_", |rest| {
        let (name, rest) = rest.split_once("()").expect("an input is a call");
        let (kind, value) =
            (kinds[rng.usize(..kinds.len())], inputs.next().expect("they are endless"));
        format!("{kind}({name}, {}){rest}", literal(value))
    });
    let (rarity, dropped) =
        ([1, 1, 2, 3][rng.usize(..4)], if rng.u8(..8) == 0 { "unseen" } else { "(void)" });
    replace_each(&body, "observe(", |rest| {
        format!("{}({rest}", if rng.usize(..rarity) == 0 { "observe" } else { dropped })
    })
}

/// The program for the interpreter.
pub(super) fn reporting(body: &str) -> String {
    let mut sites = 0..;
    let body = replace_each(body, "observe(", |rest| {
        format!("observe_at({}, {rest}", sites.next().unwrap())
    });
    format!("{PRELUDE}{INPUTS}{}", body.replace("ROUGH(", "PLAIN(").replace("HIDDEN(", "PLAIN("))
}

/// Of a run of the `reporting` program, up to the first value that is not known.
pub(super) fn observations(run: &Run) -> Vec<Observation> {
    let calls = run.calls.iter().filter(|call| call.name == "observe_at");
    calls.map_while(|call| Some((call.arguments[0]? as usize, call.arguments[1]?))).collect()
}

/// The program that does `at_last` once it has observed all this, and `otherwise` when it observes
/// anything else. A run may also start at `midway`.
pub(super) fn expecting(
    body: &str,
    expected: &[Observation],
    at_last: &str,
    otherwise: &str,
) -> String {
    let check = |site: usize| {
        let own = expected.iter().enumerate().filter(|(_, observation)| observation.0 == site);
        let mut cases = own.enumerate().map(|(call, (at, &(_, value)))| {
            let then = if at + 1 == expected.len() { at_last } else { "" };
            format!("case {call}: if (value != {}) break; {then} return;", literal(value))
        });
        let cases = cases.join(" ");
        format!(
            "static int calls{site};\nstatic void check{site}(long long value) {{ switch (calls{site}++) {{ {cases} }} {otherwise} }}\n"
        )
    };
    let mut checks = Vec::new();
    let body = replace_each(body, "observe(", |rest| {
        checks.push(check(checks.len()));
        format!("check{}({rest}", checks.len() - 1)
    });
    let resets = (0..checks.len()).map(|site| format!("calls{site} = 0;")).join(" ");
    format!(
        "{PRELUDE}{INPUTS}{}{body}\nvoid midway(void) {{ {resets} main(); }}\n",
        checks.concat()
    )
}

/// `new` takes the text between one `old` and the next, and gives what replaces it and the first.
fn replace_each(text: &str, old: &str, new: impl FnMut(&str) -> String) -> String {
    let mut parts = text.split(old);
    parts.next().map(str::to_owned).into_iter().chain(parts.map(new)).collect()
}

fn literal(value: i128) -> String {
    if value == i64::MIN.into() { "LLONG_MIN".into() } else { format!("{value}LL") }
}
