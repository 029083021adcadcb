//! Invariants for their own sake: all that the analyses find, made tight, without what is implied.

use std::collections::{BTreeMap, BTreeSet};

use super::{Facts, add_cheap_invariants, add_congruences, add_facts, add_polynomial_equations};
use crate::arith::{Constraint, Monomial, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::{Goal, Premises, State, Step, is_congruence};
use crate::program::{Location, Program, View};
use crate::prove::logic::{Context, refute};
use crate::prove::procedures::general_summaries;
use crate::prove::proof::Proof;
use crate::prove::{Finding, Left, Options, Outcome, Stats, Technique};
use crate::solver::{Extended, Options as SolverOptions, Priority, Solver, Term};

/// What each analysis may take, and each question about one location.
const ANALYSIS_WORK: u64 = 20_000_000;
const QUESTION_WORK: u64 = 300_000;

fn term(poly: &Poly, solver: &Solver, variables: &mut BTreeMap<Var, Term>) -> Term {
    let mut product = |(monomial, factor): &(Monomial, Rational)| {
        let vars = monomial
            .factors()
            .flat_map(|(var, exponent)| std::iter::repeat_n(var, exponent as usize));
        Term::product(
            vars.map(|var| variables.entry(var).or_insert_with(|| solver.int()).clone())
                .chain([factor.clone().into()])
                .collect::<Vec<_>>(),
        )
    };
    Term::sum(
        poly.terms()
            .iter()
            .map(&mut product)
            .chain([poly.constant().clone().into()])
            .collect::<Vec<_>>(),
    )
}

/// The location's variables and inequalities, with the best bounds that its incoming transitions give over the
/// integers, all from one boxed search for each transition.
fn tightened(state: &State, location: Location, budget: &Budget) -> Result<Vec<Constraint>, Stop> {
    let bounded =
        state.facts(location).iter().filter(|fact| !fact.is_equation() && !fact.is_false());
    let singles = (0..state.width)
        .flat_map(|index| [Poly::from(Var::new(index)), -Poly::from(Var::new(index))]);
    let forms: BTreeSet<Poly> = bounded
        .map(|fact| fact.poly().clone().with_constant(Rational::ZERO))
        .chain(singles)
        .collect();
    let mut least = vec![Extended::PositiveInfinity; forms.len()];
    for step in state.incoming(location).iter().map(|&id| &state[id]) {
        let (mut solver, mut variables) = (
            Solver::with_options(SolverOptions::new().priority(Priority::Box)),
            Default::default(),
        );
        for premise in state
            .premises(step.source, &step.guard)
            .all()
            .filter(|premise| premise.poly().is_linear())
        {
            let value = term(premise.poly(), &solver, &mut variables);
            solver
                .assert(if premise.is_equation() { value.equals(0) } else { value.ge(0) })
                .map_err(|_| Stop::Exhausted)?;
        }
        let mut minimize =
            |form: &Poly| solver.minimize(term(&step.after(form)?, &solver, &mut variables)).ok();
        let (objectives, solution) =
            (forms.iter().map(&mut minimize).collect::<Vec<_>>(), solver.search(&[], budget));
        for (least, objective) in least.iter_mut().zip(objectives) {
            let low =
                objective.and_then(|objective| Some(solution.optimum(objective).ok()?.low.clone()));
            *least = low.unwrap_or(Extended::NegativeInfinity).min(least.clone());
        }
    }
    let bounds = forms.into_iter().zip(least).filter_map(|(form, least)| {
        Some(Constraint::non_negative(form.with_constant(-least.as_rational()?.clone())))
    });
    let gains =
        bounds.filter(|bound| !state.facts(location).iter().any(|fact| fact.subsumes(bound)));
    let provable = |fact: &Constraint| {
        state.incoming(location).iter().all(|&id| {
            state.establishes(id, fact, &mut |claim| matches!(refute(claim, budget), Ok(Some(_))))
        })
    };
    Ok(gains.filter(provable).collect())
}

fn strengthen(
    proof: &mut Proof,
    summaries: Option<Step>,
    options: &Options,
    budget: &Budget,
) -> Result<(), Stop> {
    if let Some(summaries) = summaries {
        proof.apply(summaries, budget)?;
    }
    if options.uses(Technique::CheapInvariants) {
        add_cheap_invariants(proof, |_| true, ANALYSIS_WORK, budget)?;
    }
    for analysis in [add_congruences, add_polynomial_equations] {
        budget.attempt(ANALYSIS_WORK, |part| analysis(proof, part))?;
    }
    for location in proof.state().locations() {
        let facts =
            budget.attempt(QUESTION_WORK, |part| tightened(proof.state(), location, part))?;
        add_facts(proof, vec![(location, facts.unwrap_or_default())], budget)?;
    }
    Ok(())
}

/// The facts over the file's own variables, without those that the others imply.
fn essential(
    facts: &[Constraint],
    location: Location,
    hidden: std::ops::Range<usize>,
    budget: &Budget,
) -> Vec<Constraint> {
    let mut kept: Vec<Constraint> = facts
        .iter()
        .filter(|fact| !fact.vars().any(|var| hidden.contains(&var.index())))
        .cloned()
        .collect();
    // A polynomial equation that gives no variable's value is seldom one that a person would write.
    kept.retain(|fact| {
        fact.poly().is_linear()
            || fact.vars().any(|var| fact.poly().linear_coefficient(var).is_some())
    });
    kept.sort_by_key(|fact| {
        (fact.vars().collect::<Vec<_>>(), fact.poly().terms().first().map(|term| -&term.1))
    });
    kept.sort_by_key(|fact| {
        (fact.poly().degree(), is_congruence(fact), fact.poly().terms().len(), !fact.is_equation())
    });
    for at in (0..kept.len()).rev() {
        let (fact, part) = (kept.remove(at), budget.portion(QUESTION_WORK));
        let implied = match is_congruence(&fact) {
            true => Premises { constraints: &[], location, facts: &kept }
                .imply_fact(&fact, &mut |claim| matches!(refute(claim, &part), Ok(Some(_)))),
            false => Context::new(&kept).proves(&fact, &part) == Ok(true),
        };
        if !implied {
            kept.insert(at, fact);
        }
    }
    kept
}

pub(in crate::prove) fn run(program: &Program, options: &Options) -> Outcome {
    let (budget, mut stats) = (Budget::new(options.allowance.start()), Stats::default());
    let system = program.system(View::Whole);
    if !system.context.obstacles.is_empty() {
        let obstacles = system.context.obstacles.iter().map(|entry| entry.0).collect();
        let left = Left { obstacles, ..Left::on(View::Whole) };
        return Outcome::new(Finding::Open(left, Stop::Exhausted), stats);
    }
    let mut proof = Proof::new(system, Goal::Invariants);
    let summaries = general_summaries(proof.state(), ANALYSIS_WORK, &budget);
    let strengthened = summaries.and_then(|step| strengthen(&mut proof, step, options, &budget));
    let certified = strengthened.and_then(|()| {
        let accepted = proof
            .certify(None, &budget)
            .ok()
            .and_then(|certificate| certificate.issued_for(program).ok());
        budget.check_limits()?;
        stats.rejected_proofs += u64::from(accepted.is_none());
        accepted.ok_or(Stop::Exhausted)
    });
    let state = proof.state();
    let entry = |location| {
        let hidden = system.visible(location)..system.width;
        (location, essential(state.facts(location), location, hidden, &budget))
    };
    let invariants: Facts = state
        .locations()
        .skip(1)
        .filter(|&at| certified.is_ok() && Some(at) != system.failure)
        .map(entry)
        .collect();
    let finding =
        certified.map_or_else(|stop| Finding::Open(Left::on(View::Whole), stop), Finding::Proof);
    Outcome { invariants, ..Outcome::new(finding, stats) }
}
