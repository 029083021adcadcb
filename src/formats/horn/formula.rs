//! The formulas of one assertion, as a graph in which equal parts are shared.

use std::ops::Not;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arith::{Constraint, Poly, Rational, Var};
use crate::program::Application;

/// What is not modelled, in words for the user.
pub(super) type Cause = &'static str;

/// A node, or its negation. The operands of a node come before it in this order.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Formula {
    node: usize,
    pub positive: bool,
}

impl Formula {
    pub const TRUE: Formula = Formula { node: 0, positive: true };
    pub const FALSE: Formula = Formula { node: 0, positive: false };

    pub fn truth(value: bool) -> Formula {
        Formula::TRUE.signed(value)
    }

    /// Itself, or else its negation.
    pub fn signed(self, keep: bool) -> Formula {
        if keep { self } else { !self }
    }
}

impl Not for Formula {
    type Output = Formula;
    fn not(self) -> Formula {
        Formula { positive: !self.positive, ..self }
    }
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Node {
    Atom(Constraint),
    Divides(Rational, Poly),
    And(Vec<Formula>),
    Exists(Vec<Var>, Formula),
    /// A predicate. Of each argument that is not modelled, all that is known is whether it is a variable.
    /// If one is not, the number tells the application from all others.
    Apply(Application, Vec<Option<Var>>, Option<usize>),
    /// May be true, and may be false. The number tells it from all others.
    Unknown(Cause, usize),
}

impl Node {
    /// Without those of its operands.
    pub fn vars(&self) -> Vec<Var> {
        match self {
            Node::Atom(atom) => atom.vars().collect(),
            Node::Divides(_, poly) => poly.vars().collect(),
            Node::Apply(Application { arguments, .. }, opaque, _) => {
                let modelled = arguments.iter().flat_map(Poly::vars);
                modelled.chain(opaque.iter().flatten().copied()).collect()
            }
            _ => Vec::new(),
        }
    }
}

struct Entry {
    node: Rc<Node>,
    /// It depends on no quantifier deeper than this.
    depth: usize,
    has_predicate: bool,
}

pub(super) struct Variable {
    /// Unless it stands for an operation.
    pub name: Option<String>,
    /// Then it is 0 or 1, and no atom has it beside another variable.
    pub boolean: bool,
    depth: usize,
}

/// An open quantifier. It also binds the variables that stand for operations on its own.
#[derive(Default)]
struct Scope {
    variables: Vec<Var>,
    definitions: Vec<Formula>,
}

pub(super) struct Formulas {
    entries: Vec<Entry>,
    numbers: FxHashMap<Rc<Node>, usize>,
    variables: Vec<Variable>,
    /// The first is for the whole assertion.
    scopes: Vec<Scope>,
    quotients: FxHashMap<(Poly, Rational), Var>,
    /// How many nodes have been visited.
    pub work: usize,
}

impl Formulas {
    pub fn new() -> Formulas {
        let (entries, numbers, variables, quotients) = Default::default();
        let scopes = vec![Scope::default()];
        let mut formulas = Formulas { entries, numbers, variables, scopes, quotients, work: 0 };
        formulas.add(Node::And(Vec::new()));
        formulas
    }

    pub fn size(&self) -> usize {
        self.entries.len()
    }

    pub fn node(&self, formula: Formula) -> Rc<Node> {
        Rc::clone(&self.entries[formula.node].node)
    }

    pub fn has_predicate(&self, formula: Formula) -> bool {
        self.entries[formula.node].has_predicate
    }

    pub fn variable(&self, var: Var) -> &Variable {
        &self.variables[var.index()]
    }

    /// How many quantifiers are open.
    pub fn depth(&self) -> usize {
        self.scopes.len() - 1
    }

    /// The deepest open quantifier that these may depend on.
    pub fn depth_of(&self, formulas: &[Formula], polys: &[&Poly]) -> usize {
        let vars = polys.iter().flat_map(|poly| poly.vars()).map(|var| self.variable(var).depth);
        let nodes = formulas.iter().map(|formula| self.entries[formula.node].depth);
        vars.chain(nodes).max().unwrap_or(0).min(self.depth())
    }

    pub fn fresh(&mut self, name: Option<&str>, boolean: bool, depth: usize) -> Var {
        let var = Var::new(self.variables.len());
        self.variables.push(Variable { name: name.map(str::to_owned), boolean, depth });
        self.scopes[depth].variables.push(var);
        var
    }

    /// The definition must leave the variable one value, whatever the others have, or be unknown.
    pub fn define(&mut self, var: Var, definition: Formula) {
        self.scopes[self.variables[var.index()].depth].definitions.push(definition);
    }

    pub fn open(&mut self) {
        self.scopes.push(Scope::default());
    }

    /// That the variables of the innermost open quantifier have values which satisfy the body.
    pub fn close(&mut self, body: Formula) -> Formula {
        let Scope { variables, definitions } = self.scopes.pop().expect("a quantifier is open");
        if body.node == 0 {
            return body;
        }
        let body = self.and(definitions.into_iter().chain([body]));
        if variables.is_empty() { body } else { self.add(Node::Exists(variables, body)) }
    }

    /// The formula, with the definitions so far that no quantifier has taken.
    pub fn with_definitions(&mut self, formula: Formula) -> Formula {
        self.quotients.clear();
        let definitions = std::mem::take(&mut self.scopes[0].definitions);
        self.and(definitions.into_iter().chain([formula]))
    }

    pub fn add(&mut self, node: Node) -> Formula {
        if let Some(&node) = self.numbers.get(&node) {
            return Formula { node, positive: true };
        }
        let operands = match &node {
            Node::And(operands) => &operands[..],
            Node::Exists(_, body) => std::slice::from_ref(body),
            _ => &[],
        };
        let own = node.vars().into_iter().map(|var| self.variable(var).depth).max();
        let depth = match node {
            Node::Unknown(..) => self.depth(),
            _ => own.unwrap_or_else(|| self.depth_of(operands, &[])),
        };
        let has_predicate = matches!(node, Node::Apply(..))
            || operands.iter().any(|&operand| self.has_predicate(operand));
        let (node, number) = (Rc::new(node), self.entries.len());
        self.numbers.insert(Rc::clone(&node), number);
        self.entries.push(Entry { node, depth, has_predicate });
        Formula { node: number, positive: true }
    }

    pub fn apply(&mut self, application: Application, opaque: Vec<Option<Var>>) -> Formula {
        let number = opaque.contains(&None).then_some(self.entries.len());
        self.add(Node::Apply(application, opaque, number))
    }

    pub fn unknown(&mut self, cause: Cause) -> Formula {
        self.add(Node::Unknown(cause, self.entries.len()))
    }

    pub fn atom(&mut self, atom: Constraint) -> Formula {
        match atom.poly().terms().first() {
            None => Formula::truth(atom.is_true()),
            Some((_, leading)) if leading.is_negative() => !self.add(Node::Atom(atom.opposite())),
            Some(_) => self.add(Node::Atom(atom)),
        }
    }

    pub fn is_set(&mut self, boolean: Var) -> Formula {
        self.atom(Constraint::positive(boolean.into()))
    }

    /// The value of a formula as 0 or 1, if it is constant or a Boolean variable's literal.
    pub fn as_bit(&self, formula: Formula) -> Option<Poly> {
        let bit = match &*self.node(formula) {
            Node::And(operands) if operands.is_empty() => Poly::from(1),
            Node::Atom(atom) => {
                atom.vars().next().filter(|&var| self.variable(var).boolean)?.into()
            }
            _ => return None,
        };
        Some(if formula.positive { bit } else { (-bit).plus(1) })
    }

    /// That the polynomial, which may have fractions, is a multiple of a positive number.
    pub fn divides(&mut self, modulus: &Rational, poly: Poly) -> Formula {
        let common = poly.content().gcd(modulus);
        if !(poly.constant() / &common).is_integer() || common == *modulus {
            return Formula::truth((poly.constant() / &common).is_integer());
        }
        self.add(Node::Divides(modulus / &common, poly.scaled(&common.recip())))
    }

    /// The dividend over a positive integer, rounded down.
    pub fn quotient(&mut self, dividend: &Poly, divisor: &Rational) -> Poly {
        let exact = dividend.clone().scaled(&divisor.recip());
        if exact.content().is_integer() {
            let constant = exact.constant().floor();
            return exact.with_constant(constant);
        }
        let key = (dividend.clone(), divisor.clone());
        if let Some(&known) = self.quotients.get(&key) {
            return known.into();
        }
        let var = self.fresh(None, false, self.depth_of(&[], &[dividend]));
        let remainder = dividend.plus_scaled(&-divisor, &var.into());
        let small = self.atom(Constraint::positive(&Poly::from(divisor.clone()) - &remainder));
        let natural = self.atom(Constraint::non_negative(remainder));
        let definition = self.and([small, natural]);
        self.define(var, definition);
        self.quotients.insert(key, var);
        var.into()
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let mut operands: Vec<Formula> =
            operands.into_iter().filter(|&operand| operand != Formula::TRUE).collect();
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [Formula::FALSE, ..] => Formula::FALSE,
            [only] => only,
            _ if operands.windows(2).any(|pair| pair[0] == !pair[1]) => Formula::FALSE,
            _ => self.add(Node::And(operands)),
        }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(operands.into_iter().map(Formula::not))
    }

    pub fn either(&mut self, test: Formula, mut yes: Formula, mut no: Formula) -> Formula {
        if self.has_predicate(yes) && self.has_predicate(no) && !self.has_predicate(test) {
            // Or else one of the cases would have the predicates of both branches.
            (yes, no) = (self.and([test, yes]), self.and([!test, no]));
        }
        let cases = [self.or([!test, yes]), self.or([test, no])];
        self.and(cases)
    }

    /// The operands of a conjunction or a disjunction, by the sign of `junction`. Those of the same
    /// kind are opened up where `opens` allows it.
    pub fn operands(&mut self, junction: Formula, opens: impl Fn(Formula) -> bool) -> Vec<Formula> {
        let (mut operands, mut stack, mut seen) =
            (Vec::new(), vec![junction], FxHashSet::default());
        while let Some(part) = stack.pop() {
            self.work += 1;
            match &*self.entries[part.node].node {
                Node::And(inner)
                    if part == junction || part.positive == junction.positive && opens(part) =>
                {
                    let signed = inner.iter().map(|operand| operand.signed(part.positive));
                    stack.extend(signed.filter(|&operand| seen.insert(operand)));
                }
                _ => operands.push(part),
            }
        }
        operands.sort_unstable();
        operands
    }

    pub fn is_junction(&self, formula: Formula) -> bool {
        matches!(*self.entries[formula.node].node, Node::And(_))
    }

    pub fn conjuncts(&mut self, formula: Formula) -> Vec<Formula> {
        if formula.positive { self.operands(formula, |_| true) } else { vec![formula] }
    }

    /// The parts of a formula, each with the sign that it has there, from the leaves up. The body of
    /// a negated quantifier is a part only if `deep`, and then counts as not negated.
    pub fn parts(&mut self, root: Formula, deep: bool) -> Vec<Formula> {
        let (mut parts, mut seen, mut next) = (vec![root], FxHashSet::default(), 0);
        while let Some(&part) = parts.get(next) {
            next += 1;
            match &*self.entries[part.node].node {
                Node::And(operands) => {
                    self.work += operands.len();
                    let signed = operands.iter().map(|operand| operand.signed(part.positive));
                    parts.extend(signed.filter(|&operand| seen.insert(operand)));
                }
                &Node::Exists(_, body) if (deep || part.positive) && seen.insert(body) => {
                    parts.push(body)
                }
                _ => self.work += 1,
            }
        }
        parts.sort_unstable();
        parts
    }

    /// Replaces each of the [`parts`](Self::parts) that is no junction. For a quantifier, `replace`
    /// also gets what has become of its body.
    pub fn rewrite(
        &mut self,
        root: Formula,
        deep: bool,
        mut replace: impl FnMut(&mut Formulas, Formula, Option<Formula>) -> Option<Formula>,
    ) -> Option<Formula> {
        let mut done: FxHashMap<Formula, Formula> = FxHashMap::default();
        for part in self.parts(root, deep) {
            let sign = part.positive;
            let new = match &*self.node(part) {
                Node::And(operands) => self
                    .and(operands.iter().map(|operand| done[&operand.signed(sign)].signed(sign)))
                    .signed(sign),
                Node::Exists(_, body) if deep || sign => replace(self, part, Some(done[body]))?,
                _ => replace(self, part, None)?,
            };
            done.insert(part, new);
        }
        Some(done[&root])
    }

    /// One part with values for some variables. `None` if a polynomial grows too large, or an
    /// argument gets fractions.
    pub fn instance(&mut self, part: Formula, values: &FxHashMap<Var, Poly>) -> Option<Formula> {
        let (node, value) = (self.node(part), |var: Var| values.get(&var));
        let new = match &*node {
            _ if !node.vars().iter().any(|var| values.contains_key(var)) => return Some(part),
            Node::Atom(atom) => self.atom(atom.substitute(value)?),
            Node::Divides(modulus, poly) => self.divides(modulus, poly.substitute(value)?),
            Node::Apply(Application { predicate, arguments }, opaque, _) => {
                let whole = |argument: &Poly| argument.substitute(value).filter(Poly::is_integral);
                let arguments = arguments.iter().map(whole).collect::<Option<_>>()?;
                self.apply(Application { predicate: *predicate, arguments }, opaque.clone())
            }
            _ => return Some(part),
        };
        Some(new.signed(part.positive))
    }

    /// The formula must have no quantifier.
    pub fn substitute(&mut self, root: Formula, values: &FxHashMap<Var, Poly>) -> Option<Formula> {
        self.rewrite(root, false, |formulas, part, _| formulas.instance(part, values))
    }
}
