//! The search for counterexamples to one `forall`, in an engine of its own. Facts and points come
//! and go in the names of the outer engine, where the quantifier was written.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fact::{Cube, Fact, Point};
use super::listener::Listener;
use super::shadow::{Shadow, shadow};
use crate::arith::{Monomial, Poly, Var};
use crate::budget::{Budget, Stop};
use crate::solver::engine::{Engine, Outcome};
use crate::solver::formula::{Assignment, Formula, Node};
use crate::solver::projection::Inequality;

/// The work charged for copying a node.
const NODE_WORK: usize = 20;

/// A `forall`, in the outer engine.
pub(crate) struct Quantifier {
    /// A Boolean variable that says, without proof, that it holds.
    pub claim: Formula,
    /// The negated body, with the definitions of its variables.
    pub counterexample: Formula,
    /// What it binds.
    pub vars: FxHashSet<Var>,
    pub flags: FxHashSet<Formula>,
}

/// The player's own variable for each of the outer engine's.
#[derive(Default)]
struct Names {
    numbers: FxHashMap<Monomial, Var>,
    flags: FxHashMap<Formula, Formula>,
}

impl Names {
    fn import(&self, fact: &Fact) -> Fact {
        match fact {
            Fact::Flag(flag) => {
                Fact::Flag(self.flags[&flag.signed(flag.is_positive())].signed(flag.is_positive()))
            }
            _ => fact.renamed(|monomial| Monomial::Var(self.numbers[monomial])),
        }
    }
}

/// A counterexample, if the quantifiers that it claims to hold do.
pub(super) struct Candidate {
    model: Assignment,
    /// What makes it one.
    pub facts: Vec<Fact>,
    /// Their players.
    pub claims: Vec<usize>,
}

pub(super) struct Player {
    /// It binds the variables of the quantifiers inside it, too.
    pub quantifier: Quantifier,
    engine: Engine,
    names: Names,
    listener: Listener,
    /// By own variable; the bound ones come first.
    numbers: Vec<Monomial>,
    first_free: usize,
    /// By own variable.
    flags: FxHashMap<Formula, Formula>,
    inner: FxHashMap<Formula, usize>,
    /// Own formulas: the counterexample, and one that keeps the search out of the known refutations.
    goal: Formula,
    elsewhere: Formula,
    /// The free Boolean variables, and the atoms without a bound variable.
    predicates: Vec<Fact>,
}

impl Player {
    /// `None` if a bound variable is in a product, or a quantifier inside has no player.
    /// `by_claim` gives the positions of the others.
    pub fn new(
        mut quantifier: Quantifier,
        outer: &mut Engine,
        (others, by_claim): (&[Player], &FxHashMap<Formula, usize>),
        budget: &Budget,
    ) -> Result<Option<Player>, Stop> {
        let (mut pending, mut parts) = (vec![quantifier.counterexample], FxHashSet::default());
        let mut numbers = Vec::new();
        while let Some(part) = pending.pop() {
            budget.spend(NODE_WORK)?;
            match outer.terms().node(part.node()) {
                _ if !parts.insert(part.signed(part.is_positive())) => {}
                Node::Witnessed([_, claim]) => {
                    let Some(&at) = by_claim.get(claim) else { return Ok(None) };
                    let inner = &others[at].quantifier;
                    budget.spend(inner.vars.len() + inner.flags.len())?;
                    quantifier.vars.extend(&inner.vars);
                    quantifier.flags.extend(&inner.flags);
                    pending.extend([inner.counterexample, *claim]);
                }
                Node::NonNegative(poly) => numbers.extend(poly.terms().iter().map(|t| t.0.clone())),
                Node::Limit(goals, _) => pending.extend(goals.iter().map(|goal| goal.0)),
                node => pending.extend(node.operands()),
            }
        }
        let is_bound = |number: &Monomial| number.vars().any(|var| quantifier.vars.contains(&var));
        if numbers.iter().any(|number| is_bound(number) && number.as_var().is_none()) {
            return Ok(None);
        }
        numbers.sort_by_cached_key(|number| (!is_bound(number), number.clone()));
        numbers.dedup();

        let (mut engine, mut names) = (Engine::default(), Names::default());
        for number in &numbers {
            let var = engine.new_var(number.vars().all(|var| outer.is_integer(var)));
            names.numbers.insert(number.clone(), var);
        }
        let (mut flags, mut inner, mut predicates) =
            (FxHashMap::default(), FxHashMap::default(), Vec::new());
        let (mut listener, mut copies) = (Listener::default(), FxHashMap::default());
        let mut parts = Vec::from_iter(parts);
        parts.sort_unstable();
        let copy_of = |copies: &FxHashMap<usize, Formula>, part: Formula| {
            copies[&part.node()].signed(part.is_positive())
        };
        for part in parts {
            let own = |part: &Formula| copy_of(&copies, *part);
            let copy = match outer.terms().node(part.node()) {
                Node::And(operands) => engine.terms().and(operands.iter().map(own)),
                Node::Either([test, yes, no]) => {
                    engine.terms().either(own(test), own(yes), own(no))
                }
                Node::Witnessed([_, claim]) => {
                    let refutation = own(&others[by_claim[claim]].quantifier.counterexample);
                    engine.terms().witnessed(refutation, own(claim))
                }
                Node::NonNegative(poly) => {
                    let atom = Fact::Bound(Inequality::new(Poly::clone(poly), false));
                    let copy = listener.formula(&mut engine, names.import(&atom));
                    if !poly.terms().iter().any(|term| is_bound(&term.0)) {
                        predicates.push(atom);
                    }
                    copy
                }
                Node::Limit(goals, limit) => {
                    let goals: Vec<_> = goals.iter().map(|goal| (own(&goal.0), goal.1)).collect();
                    engine.terms().limit(&goals, *limit)
                }
                Node::Bool => {
                    let copy = engine.terms().new_bool();
                    names.flags.insert(part, copy);
                    flags.insert(copy, part);
                    match by_claim.get(&part) {
                        Some(&at) => drop(inner.insert(copy, at)),
                        None if quantifier.flags.contains(&part) => {}
                        None => predicates.push(Fact::Flag(part)),
                    }
                    copy
                }
            };
            copies.insert(part.node(), copy);
        }
        let goal = copy_of(&copies, quantifier.counterexample);
        engine.assert(goal);
        let (elsewhere, first_free) =
            (engine.terms().new_bool(), numbers.partition_point(is_bound));
        Ok(Some(Player {
            quantifier,
            engine,
            names,
            listener,
            numbers,
            first_free,
            flags,
            inner,
            goal,
            elsewhere,
            predicates,
        }))
    }

    /// The values of the free variables, in a model of the outer engine.
    pub fn point_in(&self, model: &Assignment) -> Point {
        self.point(|number| number.clone().into(), |flag| flag, model)
    }

    /// The same, in the candidate of a player around this one.
    pub fn point_of(&self, around: &Player, candidate: &Candidate) -> Point {
        let Names { numbers, flags } = &around.names;
        self.point(|number| numbers[number].into(), |flag| flags[&flag], &candidate.model)
    }

    fn point(
        &self,
        number: impl Fn(&Monomial) -> Poly,
        flag: impl Fn(Formula) -> Formula,
        model: &Assignment,
    ) -> Point {
        let value = |own: &Monomial| (own.clone(), model.value(&number(own)));
        let truth = |fact: &Fact| match fact {
            Fact::Flag(own) => Some(own.signed(model.holds(flag(*own)))),
            _ => None,
        };
        Point {
            numbers: self.numbers[self.first_free..].iter().map(value).collect(),
            flags: self.predicates.iter().filter_map(truth).collect(),
        }
    }

    /// Facts that leave only the point.
    pub fn exactly(&self, point: &Point) -> Cube {
        let sides = |number: &Monomial| {
            let offset = Poly::from(number.clone()).with_constant(-&point.numbers[number]);
            [-&offset, offset].map(|poly| Fact::Bound(Inequality { poly, strict: false }))
        };
        let flags = self.predicates.iter().filter(|fact| matches!(fact, Fact::Flag(_)));
        let flags = flags.map(|fact| as_at(point, fact));
        self.numbers[self.first_free..].iter().flat_map(sides).chain(flags).collect()
    }

    /// Facts that leave the points like this one, and none of the refutations, which it is not in.
    pub fn around(&self, point: &Point, refutations: &[Cube]) -> Cube {
        let missed =
            refutations.iter().filter_map(|cube| cube.iter().find(|f| !point.satisfies(f)));
        let mut facts: Cube =
            self.predicates.iter().chain(missed).map(|fact| as_at(point, fact)).collect();
        let mut seen = FxHashSet::default();
        facts.retain(|fact| seen.insert(fact.clone()));
        facts
    }

    /// Learns where a quantifier inside this one is false.
    pub fn deny(&mut self, claim: Formula, refutations: &[Cube]) {
        let (claim, names) = (self.names.flags[&claim], &self.names);
        self.listener.deny(&mut self.engine, claim, refutations, |fact| names.import(fact));
    }

    /// A candidate that satisfies the facts and is in none of the `avoided` cubes, or else the facts
    /// that are to blame. `avoided` is empty, or all refutations so far.
    pub fn search(
        &mut self,
        facts: Cube,
        avoided: &[Cube],
        budget: &Budget,
    ) -> Result<Result<Candidate, Cube>, Stop> {
        let (engine, names) = (&mut self.engine, &self.names);
        budget.spend(NODE_WORK * (1 + facts.len()))?;
        let mut assumptions: Vec<Formula> =
            facts.iter().map(|fact| self.listener.formula(engine, names.import(fact))).collect();
        if !avoided.is_empty() {
            self.listener.deny(engine, self.elsewhere, avoided, |fact| names.import(fact));
            assumptions.push(self.elsewhere);
        }
        let found = engine.optimize(&[], &assumptions, budget);
        let model = match (found.best, found.outcome) {
            (Some((model, _)), _) => model,
            (None, Outcome::Unsat(core)) => {
                let blamed = facts.into_iter().zip(assumptions).filter(|own| core.contains(&own.1));
                return Ok(Err(blamed.map(|own| own.0).collect()));
            }
            (None, Outcome::Unknown(stop)) => return Err(stop),
            (None, Outcome::Optimal) => return Err(Stop::Exhausted),
        };
        let terms = &*engine.terms();
        let (mut facts, mut claims) = (Vec::new(), Vec::new());
        for leaf in terms.implicant_leaves([self.goal].into_iter(), |part| model.holds(part)) {
            let positive = leaf.signed(leaf.is_positive());
            match (self.inner.get(&positive), self.flags.get(&positive)) {
                (Some(&player), _) => claims.push(player),
                (_, Some(flag)) => facts.push(Fact::Flag(flag.signed(leaf.is_positive()))),
                _ => {
                    let (poly, strict) = terms.atom(leaf);
                    facts.push(export(&self.numbers, &Fact::Bound(Inequality { poly, strict })));
                }
            }
        }
        Ok(Ok(Candidate { model, facts, claims }))
    }

    /// Where there is a counterexample like this one, whose claims have given way to their proofs.
    pub fn refutation(&self, candidate: Candidate, budget: &Budget) -> Result<Shadow, Stop> {
        let is_bound =
            |flag: &Formula| self.quantifier.flags.contains(&flag.signed(flag.is_positive()));
        let kept =
            candidate.facts.iter().filter(|f| !matches!(f, Fact::Flag(own) if is_bound(own)));
        let own = kept.map(|fact| fact.renamed(|own| Monomial::Var(self.names.numbers[own])));
        let is_integer = |var| self.engine.is_integer(var);
        let cast =
            shadow(own.collect(), candidate.model.point(), self.first_free, is_integer, budget)?;
        let mut facts: Cube = cast.facts.iter().map(|fact| export(&self.numbers, fact)).collect();
        facts.sort_unstable();
        facts.dedup();
        Ok(Shadow { facts, ..cast })
    }
}

/// The fact in the outer engine's numbers, which are given by own variable.
fn export(numbers: &[Monomial], fact: &Fact) -> Fact {
    fact.renamed(|own| numbers[own.as_var().expect("a player is linear").index()].clone())
}

/// The fact or its negation, whichever holds.
fn as_at(point: &Point, fact: &Fact) -> Fact {
    if point.satisfies(fact) { fact.clone() } else { fact.opposite() }
}
