//! Linear arithmetic as a theory of the SAT core. Every atom is an upper bound on one column, and
//! its negation is the lower bound just beyond.

use rustc_hash::FxHashMap;

use super::simplex::{Bound, Column, Farkas, Side};
use super::{Delta, System};
use crate::arith::{Monomial, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::solver::sat::{BoolVar, Conflict, Lit, Theory, Trail};

/// `column <= limit`.
#[derive(Clone, Debug)]
pub(crate) struct AtomKey {
    column: Column,
    limit: Delta,
}

struct Atom {
    key: AtomKey,
    /// Whether the formula relies on the atom being false, and on it being true. A literal on which
    /// nothing relies is not asserted to the simplex: most case-splitting atoms are never paid for.
    needed: [bool; 2],
}

#[derive(Default)]
pub(crate) struct Arithmetic {
    pub system: System,
    /// By variable.
    integer_vars: Vec<bool>,
    /// By column.
    integer_columns: Vec<bool>,
    /// By column: its atoms, by rising limit.
    pub(super) ladders: Vec<Vec<(Delta, BoolVar)>>,
    /// By Boolean variable.
    atoms: Vec<Option<Atom>>,
    /// The bounds of original columns that no backtracking takes away.
    permanent: FxHashMap<(Column, Side), Rational>,
    /// How much of the trail has been read.
    read: usize,
    /// For each asserted literal, its place on the trail and the simplex's mark before it.
    asserted: Vec<(usize, usize)>,
    /// Columns whose bounds have tightened since the last bound propagation.
    pub(super) tightened: Vec<Column>,
}

fn conflict(farkas: Farkas) -> Conflict {
    farkas.into_iter().map(|(reason, _)| Lit::from_code(reason)).collect()
}

impl Arithmetic {
    pub fn new_var(&mut self, integer: bool) -> Var {
        self.integer_vars.push(integer);
        Var::new(self.integer_vars.len() - 1)
    }

    pub fn var_count(&self) -> usize {
        self.integer_vars.len()
    }

    pub fn is_integer(&self, var: Var) -> bool {
        self.integer_vars[var.index()]
    }

    pub(super) fn is_integer_column(&self, column: Column) -> bool {
        self.integer_columns[column.index()]
    }

    fn register_columns(&mut self) {
        for column in self.system.simplex.columns().skip(self.ladders.len()) {
            let integer = match self.system.monomial(column) {
                Some(monomial) => monomial.vars().all(|var| self.is_integer(var)),
                None => {
                    let definition = self.system.simplex.definition(column);
                    definition.iter().all(|entry| self.is_integer_column(entry.0))
                }
            };
            self.integer_columns.push(integer);
            self.ladders.push(Vec::new());
        }
    }

    /// The atom for `poly >= 0`, and whether that is the atom itself or its negation.
    pub fn atom_key(&mut self, poly: &Poly) -> (AtomKey, bool) {
        let (column, factor) = self.system.column(poly);
        self.register_columns();
        let upper = factor.is_negative();
        let epsilon = if upper { Rational::ZERO } else { Rational::MINUS_ONE };
        let limit = Delta { real: &-poly.constant() / &factor, epsilon };
        let limit = if self.is_integer_column(column) { limit.floor().into() } else { limit };
        (AtomKey { column, limit }, upper)
    }

    pub fn find_atom(&self, key: &AtomKey) -> Option<BoolVar> {
        let ladder = &self.ladders[key.column.index()];
        ladder.binary_search_by(|rung| rung.0.cmp(&key.limit)).ok().map(|at| ladder[at].1)
    }

    /// Makes `var` stand for a new atom. Returns the clauses that tie it to its neighbours.
    pub fn add_atom(&mut self, key: AtomKey, var: BoolVar) -> [Option<[Lit; 2]>; 2] {
        let ladder = &mut self.ladders[key.column.index()];
        let at = ladder.partition_point(|rung| rung.0 < key.limit);
        let below = at.checked_sub(1).map(|below| [ladder[below].1.lit(false), var.lit(true)]);
        let above = ladder.get(at).map(|above| [var.lit(false), above.1.lit(true)]);
        ladder.insert(at, (key.limit.clone(), var));
        self.atoms.resize_with(var.index(), || None);
        self.atoms.push(Some(Atom { key, needed: [false; 2] }));
        [below, above]
    }

    /// Notes that the formula relies on `lit`. Returns whether that is news.
    pub fn need(&mut self, lit: Lit) -> bool {
        let atom = self.atoms[lit.var().index()].as_mut().expect("the literal is an atom");
        !std::mem::replace(&mut atom.needed[usize::from(lit.is_positive())], true)
    }

    fn atom(&self, var: BoolVar) -> Option<&Atom> {
        self.atoms.get(var.index())?.as_ref()
    }

    /// The least value of a column that is above `limit`.
    pub(super) fn beyond(&self, column: Column, limit: &Delta) -> Delta {
        let mut next = limit.clone();
        let part = if self.is_integer_column(column) { &mut next.real } else { &mut next.epsilon };
        *part += &Rational::ONE;
        next
    }

    /// The bound that is asserted on a variable now.
    pub fn bound(&self, var: Var, side: Side) -> Option<Rational> {
        let column = self.system.find(&Monomial::Var(var))?;
        Some(self.system.simplex.bound(column, side)?.value.real.clone())
    }

    /// The least value of `objective` under the asserted bounds, over the rationals.
    pub fn minimize(&mut self, objective: &Poly, budget: &Budget) -> Result<Option<Delta>, Stop> {
        let least = self.system.minimize(objective, budget);
        self.register_columns();
        least
    }

    /// Asserts that a non-constant `objective` is less than `limit`, outside the SAT core's knowledge.
    pub(super) fn demand_below(&mut self, objective: &Poly, limit: &Delta) -> Result<(), Farkas> {
        let room = &Poly::from(limit.real.clone()) - objective;
        let (key, upper) = self.atom_key(&if limit.epsilon.is_positive() { room } else { -room });
        let (side, value) = match upper == limit.epsilon.is_positive() {
            true => (Side::Upper, key.limit),
            false => (Side::Lower, self.beyond(key.column, &key.limit)),
        };
        self.system.simplex.assert(key.column, side, Bound { value, reason: 0 }).map(drop)
    }

    /// The simplex's point.
    pub fn point(&self) -> Vec<(Monomial, Rational)> {
        let strict = self.system.values().any(|(_, value)| !value.epsilon.is_zero());
        let epsilon = if strict { self.system.simplex.safe_epsilon() } else { Rational::ZERO };
        self.system
            .values()
            .map(|(monomial, value)| (monomial.clone(), value.at(&epsilon)))
            .collect()
    }

    pub fn permanent_bound(&self, var: Var, side: Side) -> Option<Rational> {
        self.permanent.get(&(self.system.find(&Monomial::Var(var))?, side)).cloned()
    }

    fn assert(&mut self, lit: Lit, position: usize, permanent: bool) -> Result<(), Farkas> {
        let needed = |atom: &&Atom| permanent || atom.needed[usize::from(lit.is_positive())];
        let Some(Atom { key, .. }) = self.atom(lit.var()).filter(needed) else { return Ok(()) };
        let column = key.column;
        let (side, value) = match lit.is_positive() {
            true => (Side::Upper, key.limit.clone()),
            false => (Side::Lower, self.beyond(column, &key.limit)),
        };
        let simplex = &mut self.system.simplex;
        let (mark, limit) =
            (simplex.mark(), (permanent && !simplex.is_slack(column)).then(|| value.real.clone()));
        if simplex.assert(column, side, Bound { value, reason: lit.code() })? {
            self.asserted.push((position, mark));
            self.tightened.push(column);
            self.permanent.extend(limit.map(|limit| ((column, side), limit)));
            if permanent && simplex.is_fixed(column) {
                simplex.freeze(column);
            }
        }
        Ok(())
    }
}

impl Theory for Arithmetic {
    fn propagate(&mut self, trail: &mut Trail, budget: &Budget) -> Result<Option<Conflict>, Stop> {
        while let Some(&lit) = trail.lits().get(self.read) {
            if let Err(farkas) = self.assert(lit, self.read, trail.level() == 0) {
                return Ok(Some(conflict(farkas)));
            }
            self.read += 1;
        }
        budget.spend(self.propagate_bounds(trail))?;
        if self.read < trail.len() {
            // The clauses are cheaper than the simplex, and go first. The core will call again.
            return Ok(None);
        }
        Ok(self.system.check(budget)?.map(conflict))
    }

    fn retract(&mut self, length: usize) {
        self.read = self.read.min(length);
        self.tightened.clear();
        let kept = self.asserted.partition_point(|&(position, _)| position < length);
        if let Some(&(_, mark)) = self.asserted.get(kept) {
            self.system.retract(mark);
            self.asserted.truncate(kept);
        }
    }

    fn is_atom(&self, var: BoolVar) -> bool {
        self.atom(var).is_some()
    }

    /// What the current point already satisfies needs no pivot.
    fn phase(&self, var: BoolVar) -> Option<bool> {
        let key = &self.atom(var)?.key;
        Some(self.system.simplex.value(key.column) <= key.limit)
    }
}
