//! Inequalities as literals. An atom is a lower bound on a form, and its negation an upper bound.

use rustc_hash::FxHashMap;

use crate::arith::{Constraint, Monomial, Poly, Rational};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Lit(pub u32);

impl Lit {
    pub fn new(atom: usize, is_lower: bool) -> Lit {
        Lit(2 * atom as u32 + u32::from(!is_lower))
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn atom(self) -> usize {
        self.index() / 2
    }

    pub fn is_lower(self) -> bool {
        self.0.is_multiple_of(2)
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

pub(super) struct Form {
    /// Without a constant, and with a positive first coefficient.
    pub poly: Poly,
    /// Its atoms, by rising bound.
    pub ladder: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Atoms {
    pub forms: Vec<Form>,
    numbers: FxHashMap<Poly, usize>,
    /// By atom, its form and its bound.
    bounds: Vec<(usize, Rational)>,
    /// In how many forms each monomial is.
    uses: FxHashMap<Monomial, usize>,
}

impl Atoms {
    pub fn count(&self) -> usize {
        self.bounds.len()
    }

    /// The form of a constant inequality is 0.
    pub fn literal(&mut self, inequality: &Constraint) -> Lit {
        let poly = inequality.poly();
        let is_lower = poly.terms().first().is_none_or(|term| term.1.is_positive());
        let lower = if is_lower { poly.clone() } else { (-poly).plus(-1) };
        let bound = -lower.constant();
        let key = lower.with_constant(Rational::ZERO);
        let form = *self.numbers.entry(key).or_insert_with_key(|poly| {
            poly.terms().iter().for_each(|term| *self.uses.entry(term.0.clone()).or_default() += 1);
            self.forms.push(Form { poly: poly.clone(), ladder: Vec::new() });
            self.forms.len() - 1
        });
        let ladder = &mut self.forms[form].ladder;
        let rung = ladder.binary_search_by(|&atom| self.bounds[atom].1.cmp(&bound));
        let rung = rung.unwrap_or_else(|rung| {
            ladder.insert(rung, self.bounds.len());
            self.bounds.push((form, bound));
            rung
        });
        Lit::new(ladder[rung], is_lower)
    }

    /// Another atom with the same meaning, which is on no ladder.
    pub fn twin(&mut self, atom: usize) -> usize {
        self.bounds.push(self.bounds[atom].clone());
        self.bounds.len() - 1
    }

    pub fn form(&self, atom: usize) -> usize {
        self.bounds[atom].0
    }

    pub fn bound(&self, atom: usize) -> &Rational {
        &self.bounds[atom].1
    }

    pub fn constraint(&self, lit: Lit) -> Constraint {
        let (form, bound) = &self.bounds[lit.atom()];
        let lower = Constraint::non_negative(self.forms[*form].poly.clone().with_constant(-bound));
        if lit.is_lower() { lower } else { lower.opposite() }
    }

    pub fn is_false(&self, lit: Lit) -> bool {
        self.forms[self.form(lit.atom())].poly.is_zero() && self.constraint(lit).is_false()
    }

    /// Whether the form is a variable that no other form has, so that the simplex need not know it.
    pub fn is_isolated(&self, form: usize) -> bool {
        matches!(self.forms[form].poly.terms(), [(monomial, _)] if self.uses[monomial] == 1)
    }

    /// The looser bounds on the same form, the nearest first.
    pub fn looser(&self, lit: Lit) -> impl Iterator<Item = Lit> + '_ {
        let (form, bound) = &self.bounds[lit.atom()];
        let ladder = &self.forms[*form].ladder;
        let rung = ladder.partition_point(|&atom| self.bounds[atom].1 < *bound);
        let count = if lit.is_lower() { rung } else { ladder.len() - 1 - rung };
        let at = move |distance| if lit.is_lower() { rung - distance } else { rung + distance };
        (1..=count).map(move |distance| Lit::new(ladder[at(distance)], lit.is_lower()))
    }
}
