//! From the formula that breaks an assertion to clauses: one for each choice among its predicates.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::formula::{Cause, Formula, Formulas, Node};
use super::{cnf, quantifiers, solve};
use crate::arith::{Constraint, Poly, Var};
use crate::program::{Application, Binding, Clause, merge_parallel};

/// Each clause of an assertion has a copy of what they share. These are the visits to nodes that all
/// may take together, beyond some for each node.
const MAX_WORK: usize = 5_000_000;
const MAX_CASES: usize = 100_000;

const NOT_HORN: &str = "this is not a Horn clause: it concludes one of several predicates";
const TOO_LARGE: &str = "this multiplies out to too many clauses; \
    give a disjunction of predicates a predicate of its own";

#[derive(Default)]
pub(super) struct Split {
    pub clauses: Vec<(Clause, Vec<Binding>)>,
    /// Why some of them are approximate.
    pub causes: BTreeSet<Cause>,
}

/// `opaque` says why a predicate has arguments that are not modelled. The error is for the user.
pub(super) fn clauses(
    formulas: &mut Formulas,
    broken: Formula,
    opaque: &dyn Fn(usize) -> Vec<Cause>,
) -> Result<Split, &'static str> {
    let broken = quantifiers::remove(formulas, broken).ok_or(TOO_LARGE)?;
    let (mut split, limit) = (Split::default(), formulas.work + MAX_WORK + 400 * formulas.size());
    for case in cases(formulas, broken, limit).ok_or(TOO_LARGE)? {
        let parts = formulas.parts(case, false);
        let cause = |&part: &Formula| match *formulas.node(part) {
            Node::Unknown(cause, _) => Some(cause),
            _ => None,
        };
        let causes: Vec<Cause> = parts.iter().filter_map(cause).collect();
        if causes.is_empty() {
            split.add(formulas, case, &[], opaque)?;
        } else {
            // What holds whatever the unknown parts are may be used in a derivation.
            let [surely, possibly] = [false, true].map(|value| settled(formulas, case, value));
            split.add(formulas, surely, &[], opaque)?;
            if possibly != surely {
                split.add(formulas, possibly, &causes, opaque)?;
            }
        }
        if formulas.work > limit {
            return Err(TOO_LARGE);
        }
    }
    Ok(split)
}

/// The formula with this value for each unknown part, and for the negation of each.
fn settled(formulas: &mut Formulas, case: Formula, value: bool) -> Formula {
    let settle = |formulas: &mut Formulas, part: Formula, _| match *formulas.node(part) {
        Node::Unknown(..) => Some(Formula::truth(value)),
        _ => Some(part),
    };
    formulas.rewrite(case, false, settle).expect("each part is replaced")
}

/// Conjunctions whose disjunction is the formula, and in which no predicate is under a disjunction.
fn cases(formulas: &mut Formulas, root: Formula, limit: usize) -> Option<Vec<Formula>> {
    let (mut junctions, mut pending) = (BTreeMap::new(), vec![root]);
    while let Some(part) = pending.pop().filter(|_| formulas.work <= limit) {
        if formulas.is_junction(part)
            && formulas.has_predicate(part)
            && !junctions.contains_key(&part)
        {
            let operands = formulas.operands(part, |_| true);
            pending.extend(&operands);
            junctions.insert(part, operands);
        }
    }
    let mut done: FxHashMap<Formula, Vec<Formula>> = FxHashMap::default();
    for (junction, operands) in junctions {
        let (with, without): (Vec<Formula>, Vec<Formula>) =
            operands.iter().partition(|&&operand| formulas.has_predicate(operand));
        let parts = with.iter().map(|operand| match done.get(operand) {
            Some(cases) => &cases[..],
            None => std::slice::from_ref(operand),
        });
        let mut cases = Vec::new();
        if junction.positive {
            let (single, several): (Vec<_>, Vec<_>) = parts.partition(|part| part.len() == 1);
            cases.push(formulas.and(without.into_iter().chain(single.concat())));
            for part in several {
                if cases.len() * part.len() > MAX_CASES || formulas.work > limit {
                    return None;
                }
                let pairs = cases.iter().cartesian_product(part);
                cases = pairs.filter_map(|(&left, &right)| both(formulas, left, right)).collect();
            }
        } else {
            cases.push(formulas.or(without));
            cases.extend(parts.flatten().unique());
        }
        cases.retain(|&case| case != Formula::FALSE);
        formulas.work += cases.len();
        if formulas.work > limit {
            return None;
        }
        done.insert(junction, cases);
    }
    (formulas.work <= limit).then(|| done.remove(&root).unwrap_or_else(|| vec![root]))
}

/// `None` if one denies a conjunct of the other, as the two branches of an `ite` do.
fn both(formulas: &mut Formulas, left: Formula, right: Formula) -> Option<Formula> {
    let joined = formulas.and([left, right]);
    let conjuncts = formulas.conjuncts(joined);
    let denies = |&part: &Formula| {
        let denied = if part.positive { vec![!part] } else { formulas.conjuncts(!part) };
        denied.iter().all(|other| conjuncts.binary_search(other).is_ok())
    };
    (!conjuncts.iter().any(denies)).then_some(joined)
}

impl Split {
    /// The case has no unknown part left. With `causes`, it may hold where the file's does not.
    fn add(
        &mut self,
        formulas: &mut Formulas,
        case: Formula,
        causes: &[Cause],
        opaque: &dyn Fn(usize) -> Vec<Cause>,
    ) -> Result<(), &'static str> {
        let parts = formulas.parts(case, false);
        let vars = parts.iter().flat_map(|&part| match &*formulas.node(part) {
            Node::Apply(applied, ..) => applied.arguments.iter().flat_map(Poly::vars).collect(),
            node => node.vars(),
        });
        let named: BTreeSet<Var> =
            vars.filter(|&var| formulas.variable(var).name.is_some()).collect();
        let mut values: Vec<Poly> = named.iter().map(|&var| var.into()).collect();
        let case = solve::simplified(formulas, case, &mut values);
        let conjuncts = formulas.conjuncts(case);
        if formulas.and(conjuncts.iter().copied()) == Formula::FALSE {
            return Ok(());
        }
        let (mut clause, mut causes) = (Clause::default(), causes.to_vec());
        let (mut heads, mut rest, mut hidden) = (Vec::new(), Vec::new(), Vec::new());
        for part in conjuncts {
            match &*formulas.node(part) {
                Node::Apply(applied, ..) if !part.positive => heads.push(applied.clone()),
                Node::Apply(applied, arguments, _) => {
                    clause.body.push(applied.clone());
                    hidden.extend(arguments);
                }
                _ => rest.push(part),
            }
        }
        let condition = formulas.and(rest);
        for cube in cnf::excluded(formulas, condition) {
            match &cube[..] {
                [] => return Ok(()),
                [only] => clause.guard.push(only.opposite()),
                _ => clause.excluded.push(cube),
            }
        }
        merge_parallel(&mut clause.guard);
        if clause.guard.iter().any(Constraint::is_false) {
            return Ok(());
        }
        clause.head = heads.into_iter().at_most_one().map_err(|_| NOT_HORN)?;
        // Distinct variables match any facts, whatever those have for the arguments that are left out.
        if !hidden.iter().all(Option::<Var>::is_some) || !hidden.iter().all_unique() {
            causes.extend(clause.body.iter().flat_map(|applied| opaque(applied.predicate)));
        }
        clause.approximate = !causes.is_empty();
        self.causes.extend(causes);
        let numbers = renumber(&mut clause, formulas);
        let binding = |(var, value): (&Var, &Poly)| {
            // A variable that is gone was free to be anything.
            let value = value.substitute(|var| (!numbers.contains_key(&var)).then_some(&ZERO))?;
            let variable = formulas.variable(*var);
            let value = value.rename(|var| numbers[&var]);
            Some(Binding { name: variable.name.clone()?, boolean: variable.boolean, value })
        };
        self.clauses.push((clause, named.iter().zip(&values).filter_map(binding).collect()));
        Ok(())
    }
}

static ZERO: Poly = Poly::ZERO;

/// Numbers the variables that are in use from 0, and bounds the Boolean ones.
fn renumber(clause: &mut Clause, formulas: &Formulas) -> FxHashMap<Var, Var> {
    let Clause { booleans, guard, excluded, body, head, .. } = clause;
    let constraints = guard.iter().chain(excluded.iter().flatten()).map(Constraint::poly);
    let arguments = body.iter().chain(&*head).flat_map(|applied| &applied.arguments);
    let used: BTreeSet<Var> = constraints.chain(arguments).flat_map(Poly::vars).collect();
    let numbers: FxHashMap<Var, Var> = used.iter().copied().zip((0..).map(Var::new)).collect();
    for constraint in guard.iter_mut().chain(excluded.iter_mut().flatten()) {
        *constraint = constraint.rename(|var| numbers[&var]);
    }
    for Application { arguments, .. } in body.iter_mut().chain(head) {
        arguments.iter_mut().for_each(|poly| *poly = poly.rename(|var| numbers[&var]));
    }
    *booleans = used.iter().map(|&var| formulas.variable(var).boolean).collect();
    for bit in booleans.iter().positions(|&boolean| boolean).map(|at| Poly::from(Var::new(at))) {
        guard.extend([(-&bit).plus(1), bit].map(Constraint::non_negative));
    }
    numbers
}
