//! `forall`. It is false where the body is, for some values of its variables, and true where
//! Motzkin's multipliers refute each case of the negated body, or where it is claimed to be.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Lowered, Lowering};
use crate::arith::{Monomial, Poly, Var};
use crate::budget::{Budget, Stop};
use crate::solver::alternation::Quantifier;
use crate::solver::exists_forall::{Form, Multiplier, Row};
use crate::solver::formula::{Formula, Node, Sign};
use crate::solver::term::Term;

/// A body with more cases than this is not decided.
const MAX_CASES: usize = 2_000;

/// What a quantifier binds: its own variables, and those defined from them.
#[derive(Default)]
struct Bound {
    vars: FxHashSet<Var>,
    /// By node, whether it depends on something bound.
    dependent: FxHashMap<usize, bool>,
    /// Integers are taken for reals, or products for variables: a proof may be missed.
    relaxed: bool,
    /// A bound variable has a free one for a coefficient.
    is_template: bool,
}

impl Lowering {
    pub(super) fn quantify(
        &mut self,
        term: &Term,
        variables: &[Term],
        body: Formula,
        first_definition: usize,
        budget: &Budget,
    ) -> Result<Formula, Stop> {
        let (mut bound, mut flags) = (Bound::default(), FxHashSet::default());
        for (_, value) in variables.iter().filter_map(|variable| self.done.get(&variable.key())) {
            match value {
                Lowered::Poly(poly) => bound.vars.extend(poly.vars()),
                other => drop(flags.insert(super::as_formula(other))),
            }
        }
        bound.dependent.extend(flags.iter().map(|flag| (flag.node(), true)));
        let mut counterexample = vec![!body];
        for index in first_definition..self.definitions.len() {
            let (variable, definition) = self.definitions[index].clone();
            if self.depends(definition, &mut bound) {
                counterexample.push(definition);
                if let Lowered::Poly(poly) = variable {
                    bound.vars.extend(poly.vars());
                    // The definition's own atoms have just been taken to be free of its variable.
                    bound.dependent.retain(|_, dependent| *dependent);
                    budget.spend(bound.dependent.len())?;
                }
            }
        }
        bound.relaxed = bound.vars.iter().any(|&var| self.engine.is_integer(var));
        let applications: Vec<_> =
            self.functions.applications().map(|entry| entry.1.clone()).collect();
        let applied = applications.iter().any(|application| {
            self.depends(application.when, &mut bound)
                || application.arguments.iter().any(|value| self.varies(value, &mut bound))
        });
        let counterexample = self.engine.terms().and(counterexample);
        let claim = self.claims.is_some().then(|| self.engine.terms().new_bool());
        let mut skips_motzkin = applied;
        if let Some((claims, claim)) = self.claims.as_mut().zip(claim).filter(|_| !applied) {
            let quantifier = Quantifier { claim, counterexample, vars: bound.vars.clone(), flags };
            skips_motzkin =
                claims.game.admit(quantifier, &mut self.engine, budget)? || bound.relaxed;
        }
        let proof =
            if skips_motzkin { None } else { self.refute(counterexample, &mut bound, budget)? };
        let is_exact = proof.is_some() && !bound.relaxed;
        if let Some((claims, claim)) = self.claims.as_mut().zip(claim).filter(|_| !is_exact) {
            claims.all.insert(claim, (term.clone(), Default::default()));
            return Ok(self.engine.terms().witnessed(!body, claim));
        }
        let quantified = self.engine.terms().witnessed(!body, proof.unwrap_or(Formula::FALSE));
        if is_exact { &mut self.transposed } else { &mut self.approximated }.push(quantified);
        self.has_templates |= bound.is_template;
        Ok(quantified)
    }

    fn varies(&mut self, value: &Lowered, bound: &mut Bound) -> bool {
        match value {
            Lowered::Formula(formula) => self.depends(*formula, bound),
            Lowered::Poly(poly) => poly.vars().any(|var| bound.vars.contains(&var)),
            Lowered::Choice(_) => true,
        }
    }

    fn depends(&mut self, root: Formula, bound: &mut Bound) -> bool {
        let (terms, mut pending) = (&*self.engine.terms(), vec![root.node()]);
        while let Some(&index) = pending.last() {
            let operands = terms.node(index).operands();
            let before = pending.len();
            pending.extend(
                operands
                    .iter()
                    .map(|operand| operand.node())
                    .filter(|node| !bound.dependent.contains_key(node)),
            );
            if pending.len() == before {
                let direct = matches!(terms.node(index), Node::NonNegative(poly) if poly.vars().any(|var| bound.vars.contains(&var)));
                let dependent =
                    direct || operands.iter().any(|operand| bound.dependent[&operand.node()]);
                bound.dependent.entry(index).or_insert(dependent);
                pending.pop();
            }
        }
        bound.dependent[&root.node()]
    }

    /// A formula without the bound variables that makes `root` false for all their values.
    fn refute(
        &mut self,
        root: Formula,
        bound: &mut Bound,
        budget: &Budget,
    ) -> Result<Option<Formula>, Stop> {
        let (mut cases, mut refutations) = (vec![(Vec::<Formula>::new(), vec![root])], Vec::new());
        let mut opened = 0;
        while let Some((mut literals, mut pending)) = cases.pop() {
            let mut seen = FxHashSet::default();
            while let Some(formula) = pending.pop() {
                budget.spend(20)?;
                let alternatives: Vec<Vec<Formula>> =
                    match self.engine.terms().node(formula.node()).clone() {
                        _ if !seen.insert(formula) => continue,
                        Node::And(operands)
                            if formula.is_positive() && self.depends(formula, bound) =>
                        {
                            vec![operands.to_vec()]
                        }
                        Node::And(operands) if self.depends(formula, bound) => {
                            operands.iter().map(|&operand| vec![!operand]).collect()
                        }
                        Node::Either([test, yes, no]) if self.depends(formula, bound) => {
                            [(test, yes), (!test, no)]
                                .map(|(case, branch)| {
                                    vec![case, branch.signed(formula.is_positive())]
                                })
                                .into()
                        }
                        Node::Witnessed(_) if self.depends(formula, bound) => return Ok(None),
                        _ => {
                            literals.push(formula);
                            continue;
                        }
                    };
                opened += alternatives.len() - 1;
                if opened > MAX_CASES {
                    return Ok(None);
                }
                cases.extend(
                    alternatives[1..]
                        .iter()
                        .map(|other| (literals.clone(), [&pending[..], other].concat())),
                );
                pending.extend(&alternatives[0]);
            }
            refutations.push(self.refute_case(&literals, bound));
            self.engine.charge(budget)?;
        }
        Ok(Some(self.engine.terms().and(refutations)))
    }

    fn refute_case(&mut self, literals: &[Formula], bound: &mut Bound) -> Formula {
        if self.engine.terms().and(literals.iter().copied()) == Formula::FALSE {
            return Formula::TRUE;
        }
        let (mut ways, mut atoms) = (Vec::new(), Vec::<(Poly, Sign)>::new());
        for &literal in literals {
            match self.engine.terms().node(literal.node()).clone() {
                _ if !self.depends(literal, bound) => ways.push(!literal),
                Node::NonNegative(poly) if !literal.is_positive() => {
                    atoms.push((-&*poly, Sign::Positive))
                }
                Node::NonNegative(poly) => match atoms
                    .iter_mut()
                    .find(|atom| atom.1 != Sign::Positive && atom.0 == -&*poly)
                {
                    Some(mirror) => mirror.1 = Sign::Zero,
                    None => atoms.push((Poly::clone(&poly), Sign::NonNegative)),
                },
                // A bound Boolean can be chosen to fit.
                _ => {}
            }
        }
        let rows = atoms.iter().map(|(poly, sign)| self.row(poly, *sign, bound)).collect();
        ways.push(self.engine.infeasible(rows));
        self.engine.terms().or(ways)
    }

    fn row(&self, poly: &Poly, sign: Sign, bound: &mut Bound) -> Row {
        let strengthen = sign == Sign::Positive && self.is_integer(poly);
        let mut form =
            Form::default().plus(&Poly::from(poly.constant().clone()).plus(-i64::from(strengthen)));
        for (monomial, coefficient) in poly.terms() {
            let part = |universal: bool| {
                let factors =
                    monomial.factors().filter(|factor| bound.vars.contains(&factor.0) == universal);
                Monomial::from_factors(factors).map_or_else(|| Poly::from(1), Poly::from)
            };
            let (factor, universal) = (part(false).scaled(coefficient), part(true));
            bound.relaxed |= !universal.is_linear();
            bound.is_template |=
                factor.as_constant().is_none() && universal.as_constant().is_none();
            form.add(&factor, &universal);
        }
        Row {
            form,
            sign: if strengthen { Sign::NonNegative } else { sign },
            multiplier: Multiplier::Real,
        }
    }
}
