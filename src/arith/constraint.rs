//! Polynomial constraints over integer variables, always in normal form.

use super::{Poly, Rational, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Relation {
    Zero,
    NonNegative,
}

/// `poly == 0` or `poly >= 0`, where every variable is an integer.
///
/// The coefficients are coprime integers and the constant is rounded to match, which keeps exactly
/// the integer solutions. An equation starts with a positive coefficient. A constraint without
/// variables is `0 >= 0` or `-1 >= 0`.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Constraint {
    poly: Poly,
    relation: Relation,
}

impl Constraint {
    pub fn new(poly: Poly, relation: Relation) -> Constraint {
        let equation = relation == Relation::Zero;
        let Some((_, leading)) = poly.terms().first() else {
            let value = poly.constant();
            return Self::truth(if equation { value.is_zero() } else { !value.is_negative() });
        };
        let scale = poly.content().recip();
        let scale = if equation && leading.is_negative() { -scale } else { scale };
        let poly = poly.scaled(&scale);
        if equation && !poly.constant().is_integer() {
            return Self::truth(false);
        }
        let constant = poly.constant().floor();
        Constraint { poly: poly.with_constant(constant), relation }
    }

    pub fn non_negative(poly: Poly) -> Constraint {
        Self::new(poly, Relation::NonNegative)
    }

    pub fn zero(poly: Poly) -> Constraint {
        Self::new(poly, Relation::Zero)
    }

    pub fn positive(poly: Poly) -> Constraint {
        Self::non_negative(-poly).opposite()
    }

    pub fn truth(value: bool) -> Constraint {
        Constraint { poly: Poly::from(i64::from(value) - 1), relation: Relation::NonNegative }
    }

    pub fn poly(&self) -> &Poly {
        &self.poly
    }

    pub fn relation(&self) -> Relation {
        self.relation
    }

    pub fn is_equation(&self) -> bool {
        self.relation == Relation::Zero
    }

    pub fn is_true(&self) -> bool {
        self.poly.is_zero()
    }

    pub fn is_false(&self) -> bool {
        self.poly.as_constant().is_some_and(Rational::is_negative)
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.poly.vars()
    }

    /// `poly < 0`: the negation of an inequality.
    pub fn opposite(&self) -> Constraint {
        Constraint { poly: (-&self.poly).plus(-1), relation: Relation::NonNegative }
    }

    /// The inequalities whose conjunction this is: two for an equation.
    pub fn inequalities(&self) -> impl Iterator<Item = Constraint> + use<> {
        let half = |poly| Constraint { poly, relation: Relation::NonNegative };
        let upper = self.is_equation().then(|| half(-&self.poly));
        std::iter::once(half(self.poly.clone())).chain(upper)
    }

    /// The inequalities whose disjunction is the negation.
    pub fn negation(&self) -> impl Iterator<Item = Constraint> + use<> {
        self.inequalities().map(|half| half.opposite())
    }

    /// Whether `other` follows by comparing constants alone.
    pub fn subsumes(&self, other: &Constraint) -> bool {
        if other.is_true() || self.is_false() || self == other {
            return true;
        }
        let (ours, theirs) = (self.poly.terms(), other.poly.terms());
        if other.is_equation() || ours.len() != theirs.len() {
            return false;
        }
        let mirrored = || ours.iter().zip(theirs).all(|(a, b)| a.0 == b.0 && a.1 == -&b.1);
        if ours == theirs {
            self.poly.constant() <= other.poly.constant()
        } else {
            self.is_equation() && mirrored() && -self.poly.constant() <= *other.poly.constant()
        }
    }

    pub fn accepts(&self, value: &Rational) -> bool {
        if self.is_equation() { value.is_zero() } else { !value.is_negative() }
    }

    pub fn holds_at(&self, point: &[Rational]) -> bool {
        self.accepts(&self.poly.evaluate(point))
    }

    pub fn substitute<'a>(&self, value: impl Fn(Var) -> Option<&'a Poly>) -> Option<Constraint> {
        Some(Self::new(self.poly.substitute(value)?, self.relation))
    }

    pub fn rename(&self, name: impl Fn(Var) -> Var) -> Constraint {
        Self::new(self.poly.rename(name), self.relation)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn constraint(text: &str) -> Constraint {
        text.parse().unwrap()
    }

    #[test]
    fn normal_forms_keep_the_integer_solutions() {
        assert_eq!(constraint("2*v0 - 1 >= 0"), constraint("v0 - 1 >= 0"));
        assert_eq!(constraint("-3*v0 + 7 >= 0"), constraint("-v0 + 2 >= 0"));
        assert_eq!(constraint("-1/2*v0 + 1 == 0"), constraint("v0 - 2 == 0"));
        assert!(constraint("2*v0 - 4*v1 - 1 == 0").is_false());
        assert_eq!(Constraint::positive("1/2*v0".parse().unwrap()), constraint("v0 - 1 >= 0"));
        assert!(Constraint::truth(true).opposite().is_false());
        assert!(Constraint::truth(false).opposite().is_true());
    }

    #[test]
    fn subsumption_is_implication() {
        let all: Vec<Constraint> = (-2..=2)
            .flat_map(|c| [-1, 1].map(|sign| Poly::from(Var(0)).scaled(&sign.into()).plus(c)))
            .flat_map(|poly| [Constraint::zero(poly.clone()), Constraint::non_negative(poly)])
            .collect();
        for a in &all {
            for b in &all {
                let implied = (-9..=9).all(|x| !a.holds_at(&[x.into()]) || b.holds_at(&[x.into()]));
                assert_eq!(a.subsumes(b), implied, "{a} and {b}");
            }
        }
    }
}
