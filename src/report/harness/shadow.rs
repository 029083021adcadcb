//! A script in C: a function that runs it up to the next input of one source, and later goes on.

use itertools::Itertools;

use super::script::{Op, Script};
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::program::{Inputs, Source};

const HELPERS: &str = "
#ifdef __SIZEOF_INT128__
typedef __int128 synth_number;
#else
typedef long long synth_number;
#endif

static synth_number synth_floor(synth_number synth_a, synth_number synth_b) {
  return synth_a / synth_b - (synth_a % synth_b < 0);
}

/* The inputs follow from the program's state, which this computes alongside. It goes through the
   run once for each function that gives inputs, and pauses at each of them. */
";

/// A number as a constant of type `synth_number`, or of one that is promoted to it.
fn number(value: &Rational) -> String {
    let (base, mut rest, mut digits) = (Rational::from(1_i64 << 32), value.clone(), Vec::new());
    while rest.to_i64().is_none_or(|small| small == i64::MIN) {
        let high = rest.div_euclid(&base);
        digits.push(&rest - &(&high * &base));
        rest = high;
    }
    let longer = |high: String, low: &Rational| format!("({high} * (synth_number){base} + {low})");
    digits.iter().rev().fold(rest.to_string(), longer)
}

fn variable(var: Var) -> String {
    format!("synth_v[{}]", var.index())
}

fn sum(poly: &Poly) -> String {
    let terms = poly.terms().iter().map(|(monomial, coefficient)| {
        let factors = (monomial.factors())
            .flat_map(|(var, exponent)| std::iter::repeat_n(variable(var), exponent as usize));
        (!coefficient.is_one()).then(|| number(coefficient)).into_iter().chain(factors).join(" * ")
    });
    let constant = (!poly.constant().is_zero() || poly.is_zero()).then(|| number(poly.constant()));
    terms.chain(constant).join(" + ").replace("+ -", "- ")
}

fn test(test: &Constraint) -> String {
    format!("{} {} 0", sum(test.poly()), if test.is_equation() { "==" } else { ">=" })
}

pub(super) fn needs_128_bits(script: &Script) -> bool {
    let computed = script.ops.iter().filter(|op| !matches!(op, Op::Guard(_)));
    computed.flat_map(Op::polys).any(|poly| poly.bits() > 62 || poly.degree() > 1)
}

/// Defines `synth_input`, which takes the number of a source.
pub(super) fn definition(script: &Script, inputs: &Inputs) -> String {
    let is_call = |source: usize| matches!(inputs.sources[source], Source::Call(_));
    let end = script.horizon(is_call);
    let statement = |(op, at): (&Op, usize)| {
        let clamp = |var: Var, beyond: &str, bound: &Poly| {
            format!("if ({0} {beyond} {1}) {0} = {1};", variable(var), sum(bound))
        };
        Some(match op {
            Op::Set(var, value) => format!("{} = {};", variable(*var), sum(value)),
            Op::Floor(var, value, by) => {
                format!("{} = synth_floor({}, {});", variable(*var), sum(value), number(by))
            }
            Op::AtLeast(var, bound) => clamp(*var, "<", bound),
            Op::AtMost(var, bound) => clamp(*var, ">", bound),
            Op::Input(source, value, _) if is_call(*source) => format!(
                "if (synth_source == {source}) return *synth_pause = {at}, {};\n  case {at}:;",
                sum(value)
            ),
            Op::Input(..) | Op::Guard(_) => return None,
            Op::Label(label) => format!("synth_{label}:;"),
            Op::JumpIf(tests, label) => {
                let condition = tests.iter().map(test).join(" && ");
                let lead = if tests.is_empty() { condition } else { format!("if ({condition}) ") };
                match script.labels[*label] < end {
                    true => format!("{lead}goto synth_{label};"),
                    false => format!("{lead}break;"),
                }
            }
        })
    };
    let lines = script.ops[..end].iter().zip(1..).filter_map(statement).join("\n    ");
    let (sources, variables) = (inputs.sources.len(), script.variables.max(1));
    format!(
        "{HELPERS}static synth_number synth_input(int synth_source) {{
  static synth_number synth_states[{sources}][{variables}];
  static int synth_pauses[{sources}];
  synth_number *synth_v = synth_states[synth_source];
  int *synth_pause = &synth_pauses[synth_source];
  switch (*synth_pause) {{
  case 0:
    {lines}
  }}
  *synth_pause = -1;
  return 0;
}}
"
    )
}
