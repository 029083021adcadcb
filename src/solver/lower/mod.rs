//! From the users' terms to an engine's formulas and polynomials.
//!
//! What is not a polynomial gets a new variable and a definition that can always be met: `choice`
//! does that for `ite`, `functions` for divisions and declared functions, and `irrational` for such numbers. `quantifier` applies
//! Motzkin's theorem, or leaves a claim for `refine` to test. `divisibility` and `residues` add
//! lemmas about remainders. `definitions` finds the variables that can be replaced altogether.

mod applications;
mod choice;
mod choice_tree;
mod claims;
mod congruence;
mod definitions;
mod divisibility;
mod functions;
mod instances;
mod irrational;
mod lowered;
mod quantifier;
mod refine;
mod residues;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arith::{Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::solver::engine::Engine;
use crate::solver::formula::{Assignment, Formula};
use crate::solver::term::{Identity, Model, Operator, Sort, Term, Value};

use applications::Functions;
use choice_tree::Choices;
use claims::Claims;
use lowered::{Lowered, as_formula};

/// A product with more terms than this is not multiplied out: its factors get names instead
/// (Legner, "SAT modulo linear arithmetic for solving polynomial constraints", example 3.4).
const MAX_EXPANSION: usize = 64;
const MAX_DEGREE: u32 = 16;
/// The same for a sum that many terms may share.
const MAX_SHARED_TERMS: usize = 400;
const TERM_WORK: usize = 30;

enum Task {
    Visit(Term),
    /// The last so many values are its operands'.
    Combine(Term, usize),
    /// The last value is that of the variable's definition.
    Define(Term),
    /// The last value is the body's, over these variables; definitions from this one on are its own.
    Quantify(Term, Vec<Term>, usize),
}

#[derive(Default)]
pub(super) struct Lowering {
    pub engine: Engine,
    /// By key. The term is kept so that its key stays its own.
    done: FxHashMap<usize, (Term, Lowered)>,
    variables: Vec<(Identity, Lowered)>,
    replacements: definitions::Replacements,
    choices: Choices,
    functions: Functions,
    names: FxHashMap<Arc<Poly>, Poly>,
    /// By polynomial and isolating interval, since comparing the numbers may take long.
    irrationals: FxHashMap<(Vec<Rational>, [Rational; 2]), Poly>,
    ceilings: FxHashMap<Vec<Arc<Poly>>, Poly>,
    /// Each new variable, as a polynomial or a formula, with what defines it.
    definitions: Vec<(Lowered, Formula)>,
    /// Quantifiers whose proof formula is sufficient but not necessary.
    approximated: Vec<Formula>,
    /// Those with an exact one.
    transposed: Vec<Formula>,
    /// Whether some bound variable has a free one for a coefficient.
    has_templates: bool,
    /// Only where quantifiers are claimed, instead of approximated.
    claims: Option<Claims>,
}

impl Lowering {
    pub fn new(engine: Engine) -> Lowering {
        Lowering { engine, ..Lowering::default() }
    }

    /// Its models may be wrong about quantifiers until [`confirm`](Self::confirm) has seen them.
    pub fn claiming(engine: Engine) -> Lowering {
        Lowering { claims: Some(Claims::default()), ..Lowering::new(engine) }
    }

    /// Whether quantifiers have to be proved, and none has a variable for a coefficient.
    pub fn needs_only_linear_quantifiers(&self, formulas: impl Iterator<Item = Formula>) -> bool {
        !self.has_templates
            && !self.transposed.is_empty()
            && self.engine.relies_on(&self.transposed, formulas)
    }

    /// Whether Motzkin's theorem is only a shortcut here, which deserves little work.
    pub fn approximates_without_templates(&self) -> bool {
        self.has_approximations() && !self.has_templates
    }

    pub fn has_approximations(&self) -> bool {
        !self.approximated.is_empty()
    }

    /// Whether the engine has a model of its assertions and these formulas wherever the terms do.
    pub fn is_complete(&self, formulas: impl Iterator<Item = Formula>) -> bool {
        !self.has_approximations() || !self.engine.relies_on(&self.approximated, formulas)
    }

    /// Asserts that the selector implies the terms.
    pub fn assert(
        &mut self,
        terms: &[Term],
        selector: Formula,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let conjuncts = definitions::conjuncts(terms);
        if selector == Formula::TRUE {
            self.replacements.learn(&conjuncts);
        }
        for conjunct in &conjuncts {
            let formula = self.formula(conjunct, budget)?;
            let guarded = self.engine.terms().or([!selector, formula]);
            self.engine.assert(guarded);
        }
        Ok(())
    }

    pub fn formula(&mut self, term: &Term, budget: &Budget) -> Result<Formula, Stop> {
        Ok(as_formula(&self.lower(term, budget)?))
    }

    /// A linear cost whose minimum is that of the greatest of the terms.
    pub fn greatest(&mut self, terms: &[Term], budget: &Budget) -> Result<Poly, Stop> {
        let mut polys = Vec::new();
        for term in terms {
            let value = self.lower(term, budget)?;
            polys.push(self.poly(&value, budget)?);
        }
        match (&polys[..], self.ceilings.get(&polys)) {
            (_, Some(ceiling)) => Ok(ceiling.clone()),
            ([only], _) if only.is_linear() => Ok(Poly::clone(only)),
            ([only], _) => Ok(self.name(Arc::clone(only))),
            _ => {
                let ceiling =
                    Poly::from(self.engine.new_var(polys.iter().all(|poly| self.is_integer(poly))));
                for poly in &polys {
                    let covers = self.engine.terms().non_negative(&ceiling - poly);
                    self.engine.assert(covers);
                }
                Ok(self.ceilings.entry(polys).or_insert(ceiling).clone())
            }
        }
    }

    fn lower(&mut self, root: &Term, budget: &Budget) -> Result<Lowered, Stop> {
        let (mut tasks, mut values) = (vec![Task::Visit(root.clone())], Vec::<Lowered>::new());
        let mut defining: FxHashSet<usize> = FxHashSet::default();
        while let Some(task) = tasks.pop() {
            budget.spend(TERM_WORK)?;
            let (term, value) = match task {
                Task::Visit(term) => {
                    self.visit(term, &mut defining, &mut tasks, &mut values);
                    continue;
                }
                Task::Combine(term, count) => {
                    let operands = values.split_off(values.len() - count);
                    let value = self.combine(&term, operands, budget)?;
                    (term, value)
                }
                Task::Define(variable) => {
                    let value = values.pop().filter(|value| self.replacements.accepts(value));
                    // A cycle of definitions has given it a variable of its own by now.
                    let value = match self.done.get(&variable.key()) {
                        Some(known) => known.1.clone(),
                        None => self.name_variable(&variable, value),
                    };
                    (variable, value)
                }
                Task::Quantify(term, variables, first_definition) => {
                    let body = as_formula(&values.pop().expect("the body has a value"));
                    let formula =
                        self.quantify(&term, &variables, body, first_definition, budget)?;
                    (term, Lowered::Formula(formula))
                }
            };
            values.push(self.done.entry(term.key()).or_insert((term, value)).1.clone());
        }
        Ok(values.pop().expect("the root has a value"))
    }

    fn visit(
        &mut self,
        term: Term,
        defining: &mut FxHashSet<usize>,
        tasks: &mut Vec<Task>,
        values: &mut Vec<Lowered>,
    ) {
        match (&term.0.operator, self.done.get(&term.key())) {
            (_, Some(known)) => values.push(known.1.clone()),
            (Operator::Number(number), _) => values.push(Poly::from(number.clone()).into()),
            (Operator::Irrational(number), _) => values.push(self.irrational(number).into()),
            (Operator::Variable(_), _) => {
                match self.replacements.get(&term).filter(|_| defining.insert(term.key())) {
                    Some(definition) => {
                        tasks.extend([Task::Define(term.clone()), Task::Visit(definition.clone())])
                    }
                    None => {
                        let value = self.name_variable(&term, None);
                        values.push(value.clone());
                        self.done.insert(term.key(), (term, value));
                    }
                }
            }
            (Operator::Forall, _) => {
                let (body, bound) = term.0.operands.split_last().expect("it has a body");
                let variables: Vec<Term> = bound.iter().map(Term::twin).collect();
                let body = body.instantiate(bound, &variables);
                tasks.extend([
                    Task::Quantify(term, variables, self.definitions.len()),
                    Task::Visit(body),
                ]);
            }
            _ => {
                let operands = flattened(&term);
                tasks.push(Task::Combine(term, operands.len()));
                tasks.extend(operands.into_iter().rev().map(Task::Visit));
            }
        }
    }

    fn fresh(&mut self, sort: Sort) -> Lowered {
        match sort {
            Sort::Bool => Lowered::Formula(self.engine.terms().new_bool()),
            _ => Poly::from(self.engine.new_var(sort == Sort::Int)).into(),
        }
    }

    fn name_variable(&mut self, variable: &Term, value: Option<Lowered>) -> Lowered {
        let value = value.unwrap_or_else(|| self.fresh(variable.0.sort));
        self.variables.extend(variable.as_variable().map(|identity| (identity, value.clone())));
        value
    }

    fn define(&mut self, variable: Lowered, definition: Formula) {
        self.engine.assert(definition);
        self.definitions.push((variable, definition));
    }

    fn is_integer(&self, poly: &Poly) -> bool {
        poly.is_integral() && poly.vars().all(|var| self.engine.is_integer(var))
    }

    /// A variable that equals the polynomial.
    fn name(&mut self, poly: Arc<Poly>) -> Poly {
        if let Some(name) = self.names.get(&poly).cloned().or_else(|| poly.as_var().map(Poly::from))
        {
            return name;
        }
        let name = Poly::from(self.engine.new_var(self.is_integer(&poly)));
        let definition = self.engine.terms().zero(&name - &poly);
        self.define(name.clone().into(), definition);
        self.names.insert(poly, name.clone());
        name
    }

    fn multiply(&mut self, left: Arc<Poly>, right: Arc<Poly>) -> Poly {
        let scaling = left.as_constant().is_some() || right.as_constant().is_some();
        let small = left.terms().len() * right.terms().len() <= MAX_EXPANSION
            && left.degree() + right.degree() <= MAX_DEGREE;
        match (scaling || small).then(|| left.checked_mul(&right)).flatten() {
            Some(product) => product,
            None => &self.name(left) * &self.name(right),
        }
    }

    fn combine(
        &mut self,
        term: &Term,
        operands: Vec<Lowered>,
        budget: &Budget,
    ) -> Result<Lowered, Stop> {
        Ok(match (&term.0.operator, &operands[..]) {
            (Operator::Not, [only]) => Lowered::Formula(!as_formula(only)),
            (Operator::And, _) => {
                Lowered::Formula(self.engine.terms().and(operands.iter().map(as_formula)))
            }
            (Operator::Ite, [test, yes, no]) => self.choose(as_formula(test), yes, no, budget)?,
            (Operator::Equal, [left, right]) => {
                let equation = self.equal(left, right, budget)?;
                if let (Lowered::Poly(left), Lowered::Poly(right)) = (left, right) {
                    self.functions.has_products |= !(left.is_linear() && right.is_linear());
                    self.functions.equations.push(equation);
                }
                Lowered::Formula(equation)
            }
            (Operator::AtMost, [left, right]) => {
                Lowered::Formula(self.at_most(left, right, budget)?)
            }
            (Operator::Limit(weights, limit), _) => {
                let goals = operands.iter().map(|operand| !as_formula(operand));
                let goals: Vec<_> = goals.zip(weights.iter().copied()).collect();
                Lowered::Formula(self.engine.terms().count(&goals, *limit))
            }
            (Operator::Apply(symbol), _) => self.apply(*symbol, operands, term.0.sort, budget)?,
            (Operator::Floor, [only]) => {
                let value = self.poly(only, budget)?;
                self.floor(&value).into()
            }
            (Operator::Add, [only]) => only.clone(),
            (Operator::Add, _) => {
                let parts = operands
                    .iter()
                    .map(|operand| self.poly(operand, budget))
                    .collect::<Result<Vec<_>, _>>()?;
                let sum = Poly::combination(parts.iter().map(|part| (Rational::ONE, &**part)));
                budget.spend(4 * sum.terms().len())?;
                let inherited = parts.iter().map(|part| part.terms().len()).max().unwrap_or(0);
                if inherited > MAX_SHARED_TERMS {
                    self.name(Arc::new(sum)).into()
                } else {
                    sum.into()
                }
            }
            _ => {
                let mut product = Poly::from(1);
                for operand in &operands {
                    let factor = self.poly(operand, budget)?;
                    product = self.multiply(Arc::new(product), factor);
                    budget.spend(4 * product.terms().len() * product.constant().cost())?;
                }
                product.into()
            }
        })
    }

    /// The users' view of one of the engine's models.
    pub fn model(
        &self,
        found: &Assignment,
        owner: Identity,
        budget: &Budget,
    ) -> Result<Model, Stop> {
        let value = |lowered: &Lowered| match lowered {
            Lowered::Formula(formula) => Ok(Value::Bool(found.holds(*formula))),
            Lowered::Poly(poly) => found.real_value(poly, budget).map(Value::number),
            Lowered::Choice(choice) => Ok(Value::Number(self.choices.value(*choice, found))),
        };
        let mut model = Model::new(owner);
        model.field = found.irrational().cloned().unwrap_or_default();
        for (identity, lowered) in &self.variables {
            model.variables.insert(*identity, value(lowered)?);
        }
        for (symbol, application) in
            self.functions.applications().filter(|entry| found.holds(entry.1.when))
        {
            let arguments = application.arguments.iter().map(value).collect::<Result<_, _>>()?;
            model
                .functions
                .entry(symbol)
                .or_default()
                .insert(arguments, value(&application.result)?);
        }
        Ok(model)
    }
}

/// The operands, with the sums in a sum, or the conjunctions in one, opened where nothing shares them.
fn flattened(term: &Term) -> Vec<Term> {
    let (mut flat, mut pending) = (Vec::new(), Vec::from_iter(term.0.operands.iter().rev()));
    while let Some(operand) = pending.pop() {
        let alike = matches!(
            (&term.0.operator, &operand.0.operator),
            (Operator::Add, Operator::Add) | (Operator::And, Operator::And)
        );
        if alike && Arc::strong_count(&operand.0) == 1 {
            pending.extend(operand.0.operands.iter().rev());
        } else {
            flat.push(operand.clone());
        }
    }
    flat
}
