//! The termination competition's format.

use super::Spelling;
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::program::System;

/// A division by zero keeps an over-approximated step marked as one when it is read back.
const UNKNOWN: &str = "(= (div 0 0) 0)";

/// An operator with one operand is left out, and `and` or `or` with none is a constant.
pub(crate) fn combine(operator: &str, parts: Vec<String>) -> String {
    match &parts[..] {
        [] => (operator == "and").to_string(),
        [only] => only.clone(),
        _ => format!("({operator} {})", parts.join(" ")),
    }
}

pub(crate) fn term(poly: &Poly, name: &dyn Fn(Var) -> String) -> String {
    let number = |value: &Rational| {
        if value.is_negative() { format!("(- {})", value.abs()) } else { value.to_string() }
    };
    let products = poly.terms().iter().map(|(monomial, factor)| {
        let powers = monomial
            .factors()
            .flat_map(|(var, exponent)| std::iter::repeat_n(name(var), exponent as usize));
        combine("*", (!factor.is_one()).then(|| number(factor)).into_iter().chain(powers).collect())
    });
    combine(
        "+",
        products
            .chain((poly.is_zero() || !poly.constant().is_zero()).then(|| number(poly.constant())))
            .collect(),
    )
}

pub(crate) fn atom(constraint: &Constraint, name: &dyn Fn(Var) -> String) -> String {
    let relation = if constraint.is_equation() { "=" } else { ">=" };
    format!("({relation} {} 0)", term(constraint.poly(), name))
}

impl System {
    pub(super) fn to_ari(&self) -> String {
        let Spelling { locations, variables } = Spelling::of(self);
        let sort = if self.width == 0 {
            "Int".to_owned()
        } else {
            format!("(->{} Int)", " Int".repeat(self.width))
        };
        let mut text = "(format LCTRS)\n(theory Ints)\n".to_owned();
        locations[1..].iter().for_each(|name| text += &format!("(fun {name} {sort})\n"));
        text += &format!("(entrypoint {})\n", locations[self.entry()]);
        let variable = |var: Var| variables[var.index()].clone();
        for step in self.written() {
            let side = |name: &String, argument: &dyn Fn(Var) -> String| match self.width {
                0 => name.clone(),
                _ => format!(
                    "({name} {})",
                    (0..self.width)
                        .map(|index| argument(Var::new(index)))
                        .collect::<Vec<_>>()
                        .join(" ")
                ),
            };
            let left = side(&locations[step.source.index()], &variable);
            let right = side(&locations[step.target.index()], &|var| {
                term(step.update(var).unwrap_or(&var.into()), &variable)
            });
            let atoms = step.guard.iter().map(|constraint| atom(constraint, &variable));
            let atoms: Vec<String> =
                atoms.chain((!step.exact).then(|| UNKNOWN.to_owned())).collect();
            let guard = if atoms.is_empty() {
                String::new()
            } else {
                format!(" :guard {}", combine("and", atoms))
            };
            text += &format!("(rule {left} {right}{guard})\n");
        }
        text
    }
}
