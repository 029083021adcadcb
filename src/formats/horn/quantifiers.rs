//! Formulas without quantifiers. An existential variable becomes one of the clause's own, and a
//! universal one is eliminated by Cooper's method, which is exact for linear arithmetic.

use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::{Cause, Formula, Formulas, Node};
use crate::arith::{Constraint, Poly, Rational, Var};

const LEFT_OVER: Cause = "a quantifier that could not be eliminated";
/// For the universal quantifiers of one assertion, beyond a few visits to each node.
const MAX_WORK: usize = 500_000;
/// The values that are tried for one variable.
const MAX_POINTS: i64 = 2_000;

/// A formula that some values of its new variables satisfy, exactly where the old one holds. What
/// could not be eliminated is unknown.
pub(super) fn remove(formulas: &mut Formulas, root: Formula) -> Option<Formula> {
    let limit = formulas.work + MAX_WORK + 16 * formulas.size();
    let root = formulas.with_definitions(root);
    let opened = formulas.rewrite(root, false, |formulas, part, body| {
        Some(match (&*formulas.node(part), body) {
            (_, Some(body)) => body,
            (Node::Exists(..), None) => {
                eliminate(formulas, part, limit).unwrap_or_else(|| formulas.unknown(LEFT_OVER))
            }
            _ => part,
        })
    })?;
    let plain = formulas.rewrite(opened, false, |formulas, part, _| {
        let Node::Divides(modulus, poly) = &*formulas.node(part) else { return Some(part) };
        let remainder = poly.plus_scaled(&-modulus, &formulas.quotient(poly, modulus));
        Some(formulas.atom(Constraint::positive(remainder)).signed(!part.positive))
    })?;
    Some(formulas.with_definitions(plain))
}

/// An equivalent formula in the same free variables, and quotients of them.
fn eliminate(formulas: &mut Formulas, root: Formula, limit: usize) -> Option<Formula> {
    let mut elimination = Elimination { bound: FxHashSet::default(), limit };
    if formulas.work > limit {
        return None;
    }
    for part in formulas.parts(root, true) {
        match &*formulas.node(part) {
            Node::Unknown(..) => return None,
            Node::Exists(vars, _) => elimination.bound.extend(vars),
            _ => {}
        }
    }
    formulas.rewrite(root, true, |formulas, part, body| match (&*formulas.node(part), body) {
        (Node::Exists(vars, _), Some(body)) => {
            Some(elimination.project(formulas, vars, body)?.signed(part.positive))
        }
        _ => Some(part),
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Inequality,
    Equation,
    Disequation,
}

/// A literal that turns false as the variable goes far enough in one direction, or passes the root.
struct Boundary {
    kind: Kind,
    root: Poly,
    /// The root is a multiple of one over this.
    denominator: Rational,
}

/// If any value satisfies a formula, then one next to a boundary does, or one far beyond them all.
struct Plan {
    var: Var,
    boundaries: Vec<Boundary>,
    /// 1 if they are lower bounds, and -1 if they are upper ones.
    inwards: Rational,
    /// After this many steps, the divisibilities repeat.
    period: i64,
    points: i64,
}

struct Elimination {
    /// All that are being eliminated. A quotient of one of these would have to be eliminated too.
    bound: FxHashSet<Var>,
    limit: usize,
}

impl Elimination {
    fn project(&self, formulas: &mut Formulas, vars: &[Var], body: Formula) -> Option<Formula> {
        let vars: FxHashSet<Var> = vars.iter().copied().collect();
        let (mut pending, mut seen, mut done) = (vec![body], FxHashSet::default(), Vec::new());
        while let Some(case) = pending.pop() {
            if formulas.work > self.limit {
                return None;
            } else if !seen.insert(case) {
                continue;
            }
            let parts = formulas.parts(case, false);
            let mentioned = parts.iter().flat_map(|&part| formulas.node(part).vars());
            let mut left: Vec<Var> = mentioned.filter(|var| vars.contains(var)).collect();
            left.sort_unstable();
            left.dedup();
            if left.is_empty() {
                done.push(case);
            } else if !case.positive && formulas.is_junction(case) {
                pending.extend(formulas.operands(case, |_| true));
            } else {
                pending.extend(self.without_one(formulas, case, &parts, &left)?);
            }
        }
        Some(formulas.or(done))
    }

    /// Cases that each lack one of the variables.
    fn without_one(
        &self,
        formulas: &mut Formulas,
        case: Formula,
        parts: &[Formula],
        vars: &[Var],
    ) -> Option<Vec<Formula>> {
        if let Some((var, equation)) = equation_for(formulas, case, vars) {
            let (first, _) = self.start(formulas, &equation, &Rational::ONE);
            return Some(vec![at(formulas, case, var, first)?]);
        } else if let Some(&var) = vars.iter().find(|&&var| formulas.variable(var).boolean) {
            return (0..2).map(|bit: i64| at(formulas, case, var, bit.into())).collect();
        }
        formulas.work += parts.len() * vars.len();
        if formulas.work > self.limit {
            return None;
        }
        let sides = vars.iter().flat_map(|&var| [(var, 1), (var, -1)]);
        let plans = sides.filter_map(|(var, side)| self.plan(formulas, parts, var, side));
        let plan = plans.min_by_key(|plan| plan.points)?;
        let mut cases = Vec::new();
        for boundary in &plan.boundaries {
            let (first, steps_to_one) = self.start(formulas, boundary, &plan.inwards);
            let period = plan.period * steps_to_one.to_i64()?;
            let steps = match boundary.kind {
                Kind::Inequality => 0..period,
                Kind::Equation => 0..1,
                Kind::Disequation => period..period + 1,
            };
            for step in steps {
                let offset = &(&plan.inwards * &step.into()) / &steps_to_one;
                cases.push(at(formulas, case, plan.var, &first + &offset.into())?);
                if formulas.work > self.limit {
                    return None;
                }
            }
        }
        for residue in 0..plan.period {
            cases.push(far_out(formulas, case, &plan, residue)?);
            if formulas.work > self.limit {
                return None;
            }
        }
        Some(cases)
    }

    fn is_free(&self, poly: &Poly) -> bool {
        !poly.vars().any(|var| self.bound.contains(&var))
    }

    /// The first point to try at a boundary, and how many steps from there make a distance of one.
    fn start(
        &self,
        formulas: &mut Formulas,
        Boundary { root, denominator, .. }: &Boundary,
        inwards: &Rational,
    ) -> (Poly, Rational) {
        if !self.is_free(root) {
            return (root.clone(), denominator.clone());
        }
        let dividend = root.clone().scaled(&-(inwards * denominator));
        (formulas.quotient(&dividend, denominator).scaled(&-inwards), Rational::ONE)
    }

    /// `None` if the variable is in a product or an argument, or needs too many points.
    fn plan(&self, formulas: &Formulas, parts: &[Formula], var: Var, side: i64) -> Option<Plan> {
        let (mut boundaries, mut period, inwards) =
            (Vec::new(), Rational::ONE, Rational::from(side));
        for &part in parts {
            let node = formulas.node(part);
            match &*node {
                _ if !node.vars().contains(&var) => {}
                Node::Atom(atom) if atom.is_equation() => {
                    let kind = if part.positive { Kind::Equation } else { Kind::Disequation };
                    boundaries.push(boundary(kind, atom, var)?);
                }
                Node::Atom(atom) => {
                    let atom = if part.positive { atom.clone() } else { atom.opposite() };
                    if (atom.poly().linear_coefficient(var)? * &inwards).is_positive() {
                        boundaries.push(boundary(Kind::Inequality, &atom, var)?);
                    }
                }
                Node::Divides(modulus, poly) => {
                    let own = modulus / &modulus.gcd(poly.linear_coefficient(var)?);
                    period = &(&period * &own) / &period.gcd(&own);
                }
                _ => return None,
            }
        }
        let points = boundaries.iter().fold(period.clone(), |sum, boundary| match boundary.kind {
            Kind::Inequality if self.is_free(&boundary.root) => &sum + &period,
            Kind::Inequality => sum.plus_product(&period, &boundary.denominator),
            _ => &sum + &Rational::ONE,
        });
        let points = points.to_i64().filter(|&points| points <= MAX_POINTS)?;
        let fits = |boundary: &Boundary| {
            self.is_free(&boundary.root) || (&period * &boundary.denominator).bits() < 60
        };
        let period = period.to_i64().filter(|_| boundaries.iter().all(fits))?;
        Some(Plan { var, boundaries, inwards, period, points })
    }
}

fn boundary(kind: Kind, atom: &Constraint, var: Var) -> Option<Boundary> {
    let coefficient = atom.poly().linear_coefficient(var)?;
    let root = Poly::from(var).plus_scaled(&-coefficient.recip(), atom.poly());
    Some(Boundary { kind, root, denominator: coefficient.abs() })
}

/// Of the equations that must hold, the one with the least coefficient for one of the sorted variables.
fn equation_for(formulas: &mut Formulas, case: Formula, vars: &[Var]) -> Option<(Var, Boundary)> {
    let mut found = Vec::new();
    for part in formulas.conjuncts(case) {
        if let Node::Atom(atom) = &*formulas.node(part)
            && atom.is_equation()
            && part.positive
        {
            let own = atom.vars().filter(|var| vars.binary_search(var).is_ok());
            let sizes =
                own.filter_map(|var| Some((atom.poly().linear_coefficient(var)?.abs(), var)));
            found.extend(sizes.min().map(|(size, var)| (size, var, atom.clone())));
        }
    }
    let (_, var, atom) = found.into_iter().min()?;
    Some((var, boundary(Kind::Equation, &atom, var)?))
}

/// That the value is an integer, and satisfies the formula.
fn at(formulas: &mut Formulas, case: Formula, var: Var, value: Poly) -> Option<Formula> {
    let is_whole = formulas.divides(&Rational::ONE, value.clone());
    if is_whole == Formula::FALSE {
        return Some(is_whole);
    }
    let instance = formulas.substitute(case, &FxHashMap::from_iter([(var, value)]))?;
    Some(formulas.and([is_whole, instance]))
}

/// The formula for the values beyond all boundaries that leave this remainder by the period.
fn far_out(formulas: &mut Formulas, case: Formula, plan: &Plan, residue: i64) -> Option<Formula> {
    let values = FxHashMap::from_iter([(plan.var, Poly::from(residue))]);
    formulas.rewrite(case, false, |formulas, part, _| match &*formulas.node(part) {
        Node::Atom(atom) if atom.poly().mentions(plan.var) => {
            let grows = (atom.poly().linear_coefficient(plan.var)? * &plan.inwards).is_negative();
            Some(Formula::truth(grows && !atom.is_equation()).signed(part.positive))
        }
        _ => formulas.instance(part, &values),
    })
}
