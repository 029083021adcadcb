//! Constraints and congruences in the native syntax, SMT-LIB or ACSL.

use crate::arith::{Constraint, Rational, Var};
use crate::certificate::as_congruence;
use crate::formats::{smt_lib_atom, smt_lib_term};

/// How invariants are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// As conditions of the native syntax.
    Native,
    /// As SMT-LIB terms.
    SmtLib,
    /// As ACSL predicates, for C.
    Acsl,
}

pub(super) fn quoted(name: &str) -> String {
    format!("|{}|", name.replace(['|', '\\'], ""))
}

pub(super) fn spell(fact: &Constraint, name: &dyn Fn(Var) -> String, notation: Notation) -> String {
    // ACSL has no powers, and its `^` is another operator.
    let product = |var: Var, exponent: u32| vec![name(var); exponent as usize].join("*");
    match (as_congruence(fact), notation) {
        (None, Notation::Native) => fact.spell(name),
        (None, Notation::SmtLib) => smt_lib_atom(fact, name),
        (None, Notation::Acsl) => fact.spell_with(&product),
        (Some((form, modulus)), Notation::SmtLib) => {
            format!("(= (mod {} {modulus}) 0)", smt_lib_term(&form, name))
        }
        (Some((form, modulus)), Notation::Acsl) => {
            format!("({}) % {modulus} == 0", form.spell_with(&product))
        }
        (Some((form, modulus)), Notation::Native) => {
            let (rest, sum) = (-form.constant(), form.with_constant(Rational::ZERO));
            let text = if sum.as_var().is_some() {
                sum.spell(name)
            } else {
                format!("({})", sum.spell(name))
            };
            format!("{text} mod {modulus} == {}", &rest - &(&rest.div_euclid(&modulus) * &modulus))
        }
    }
}
