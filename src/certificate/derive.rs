//! Derived transitions. Each of their steps is one or more steps of those that they come from.

use std::collections::BTreeMap;

use super::{Judge, Premises, fits, integral, require, within};
use crate::arith::{Constraint, Poly, Var};
use crate::program::Transition;

pub(super) fn compose(
    first: &Transition,
    second: &Transition,
    width: usize,
) -> Result<Transition, String> {
    require(first.target == second.source, || "the transitions do not meet".to_owned())?;
    fits(first.then(second, width))
}

/// The values and the added guard are over the state and the choices of the new transition.
pub(crate) fn restrict(
    whole: &Transition,
    choices: &[Poly],
    guard: &[Constraint],
    width: usize,
) -> Result<Transition, String> {
    fits(restricted(whole, choices, guard, width)?.normalized(width))
}

/// The same, before it gets its normal form.
pub(crate) fn restricted(
    whole: &Transition,
    choices: &[Poly],
    guard: &[Constraint],
    width: usize,
) -> Result<Transition, String> {
    require(choices.len() == whole.choices, || "each choice needs one value".to_owned())?;
    choices.iter().try_for_each(integral)?;
    let value = |var: Var| choices.get(var.index().checked_sub(width)?);
    let mut part = whole.clone();
    for constraint in &mut part.guard {
        *constraint = fits(constraint.substitute(value))?;
    }
    for (_, poly) in &mut part.updates {
        *poly = fits(poly.substitute(value))?;
    }
    part.guard.extend_from_slice(guard);
    Ok(part)
}

/// By induction on `k`, the state after `k <= n` rounds is the closed form at `k`. So that is an
/// integer, whatever its coefficients.
pub(crate) fn repeat(
    body: &Transition,
    closed_form: &[(Var, Poly)],
    guard: &[Constraint],
    width: usize,
    judge: Judge,
) -> Result<Transition, String> {
    fits(repeated(body, closed_form, guard, width, judge)?.normalized(width))
}

/// The same, before it gets its normal form.
pub(crate) fn repeated(
    body: &Transition,
    closed_form: &[(Var, Poly)],
    guard: &[Constraint],
    width: usize,
    judge: Judge,
) -> Result<Transition, String> {
    require(body.source == body.target, || "the transition is not a loop".to_owned())?;
    let [n, k] = [0, 1].map(|offset| Var::new(width + body.choices + offset));
    let mut forms: BTreeMap<Var, Poly> =
        body.updates.iter().map(|&(var, _)| (var, var.into())).collect();
    for (var, form) in closed_form {
        within(&(*var).into(), width)?;
        within(form, k.index())?;
        forms.insert(*var, form.clone());
    }
    guard.iter().try_for_each(|constraint| within(constraint.poly(), k.index()))?;
    let at = |rounds: Poly| -> Option<BTreeMap<Var, Poly>> {
        forms.iter().map(|(&var, form)| Some((var, form.replace(n, &rounds)?))).collect()
    };
    let (first, current, next) =
        (fits(at(Poly::ZERO))?, fits(at(k.into()))?, fits(at(Poly::from(k).plus(1)))?);
    let mut goals: Vec<Constraint> = Vec::new();
    for &var in forms.keys() {
        let stepped =
            fits(body.after(&var.into()).and_then(|value| value.substitute(|v| current.get(&v))))?;
        goals.extend([&first[&var] - &var.into(), &stepped - &next[&var]].map(Constraint::zero));
    }
    for constraint in &body.guard {
        goals.push(fits(constraint.substitute(|var| current.get(&var)))?);
    }
    let rounds =
        [Constraint::non_negative(k.into()), Constraint::positive(&Poly::from(n) - &k.into())];
    let premises =
        Premises { constraints: &[guard, &rounds].concat(), location: body.source, facts: &[] };
    for goal in goals {
        require(premises.imply(&goal, judge), || format!("`{goal}` is not shown for every round"))?;
    }
    let guard = [guard, &[Constraint::positive(n.into())]].concat();
    Ok(Transition { guard, updates: forms.into_iter().collect(), ..body.clone() })
}
