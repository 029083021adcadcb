//! Polynomials and constraints as text: `3*v0^2 - v1 + 5 >= 0`, as certificates store them.

use std::fmt::{self, Write};
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Constraint, MAX_DEGREE, Monomial, Poly, Rational, Relation, Var};

/// Writes a variable with an exponent.
type Power<'a> = &'a dyn Fn(Var, u32) -> String;

fn with_caret(name: &dyn Fn(Var) -> String) -> impl Fn(Var, u32) -> String {
    move |var, exponent| match exponent {
        1 => name(var),
        _ => format!("{}^{exponent}", set_off(name(var))),
    }
}

/// C's `*p` needs parentheses beside an operator of its own kind.
fn set_off(factor: String) -> String {
    if factor.starts_with('*') { format!("({factor})") } else { factor }
}

impl Poly {
    /// The polynomial as text, with the variables called by `name`.
    pub fn spell(&self, name: &dyn Fn(Var) -> String) -> String {
        self.spell_with(&with_caret(name))
    }

    pub fn spell_with(&self, power: Power) -> String {
        let terms = self.terms().iter().map(|(monomial, c)| (Some(monomial), c));
        let constant = (!self.constant().is_zero() || self.is_zero()).then(|| self.constant());
        let mut parts: Vec<_> = terms.chain(constant.map(|c| (None, c))).collect();
        // `n - i` reads better than `-i + n`.
        if let Some(first) = parts.iter().position(|(_, c)| c.is_positive()) {
            parts[..=first].rotate_right(1);
        }
        let mut text = String::new();
        for (monomial, coefficient) in parts {
            text += match (text.is_empty(), coefficient.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let mut separator = "";
            if monomial.is_none() || !coefficient.is_unit() {
                let _ = write!(text, "{}", coefficient.abs());
                separator = "*";
            }
            for (var, exponent) in monomial.into_iter().flat_map(Monomial::factors) {
                let factor = power(var, exponent);
                text += separator;
                text += &if separator.is_empty() { factor } else { set_off(factor) };
                separator = "*";
            }
        }
        text
    }
}

impl Constraint {
    pub fn spell(&self, name: &dyn Fn(Var) -> String) -> String {
        self.spell_with(&with_caret(name))
    }

    /// With the negative terms on the other side, and `x > y` for `x >= y + 1`.
    pub fn spell_with(&self, power: Power) -> String {
        if self.poly().as_constant().is_some() {
            return self.is_true().to_string();
        }
        let side = |positive: bool| {
            let terms = self.poly().terms().iter().filter(|term| term.1.is_positive() == positive);
            Poly::from_terms(
                terms.map(|(monomial, c)| (monomial.clone(), c.abs())).collect(),
                Rational::ZERO,
            )
        };
        let (large, small, constant) = (side(true), side(false), self.poly().constant());
        let strict = !self.is_equation() && *constant == Rational::MINUS_ONE;
        let offset = if strict { Rational::ZERO } else { -constant };
        let (left, sign, right) = match large.is_zero() {
            true => (small, if strict { "<" } else { "<=" }, Poly::from(-offset)),
            false if self.is_equation() => (large, "==", small.with_constant(offset)),
            false => (large, if strict { ">" } else { ">=" }, small.with_constant(offset)),
        };
        format!("{} {sign} {}", left.spell_with(power), right.spell_with(power))
    }
}

impl fmt::Display for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spell(&|var| format!("v{}", var.0)))
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} 0", self.poly(), if self.is_equation() { "==" } else { ">=" })
    }
}

fn parse_term(text: &str) -> Option<(Option<Monomial>, Rational)> {
    let (mut coefficient, text) = match text.strip_prefix('-') {
        Some(rest) => (Rational::MINUS_ONE, rest),
        None => (Rational::ONE, text),
    };
    let (mut factors, mut degree) = (Vec::new(), 0u32);
    for (position, factor) in text.split('*').enumerate() {
        match factor.strip_prefix('v') {
            Some(power) => {
                let (index, exponent) = power.split_once('^').unwrap_or((power, "1"));
                let exponent: u32 = exponent.parse().ok()?;
                degree = degree.checked_add(exponent).filter(|&sum| sum <= MAX_DEGREE)?;
                factors.push((Var(index.parse().ok()?), exponent));
            }
            None if position == 0 => coefficient = &coefficient * &factor.parse().ok()?,
            None => return None,
        }
    }
    Some((Monomial::from_factors(factors), coefficient))
}

impl FromStr for Poly {
    type Err = String;

    fn from_str(text: &str) -> Result<Poly, String> {
        let malformed = || format!("`{text}` is not a polynomial such as `3*v0^2 - v1 + 5`");
        let (mut terms, mut constant) = (Vec::new(), Rational::ZERO);
        let mut words = std::iter::once("+").chain(text.split_whitespace());
        while let Some(sign) = words.next() {
            let (monomial, magnitude) = words.next().and_then(parse_term).ok_or_else(malformed)?;
            let coefficient = match sign {
                "+" => magnitude,
                "-" => -magnitude,
                _ => return Err(malformed()),
            };
            match monomial {
                Some(monomial) => terms.push((monomial, coefficient)),
                None => constant += &coefficient,
            }
        }
        Ok(Poly::from_terms(terms, constant))
    }
}

impl FromStr for Constraint {
    type Err = String;

    fn from_str(text: &str) -> Result<Constraint, String> {
        let split = |suffix, relation| text.strip_suffix(suffix).map(|poly| (poly, relation));
        let (poly, relation) = split(" >= 0", Relation::NonNegative)
            .or_else(|| split(" == 0", Relation::Zero))
            .ok_or_else(|| format!("`{text}` does not end in ` >= 0` or ` == 0`"))?;
        Ok(Constraint::new(poly.parse()?, relation))
    }
}

/// Numbers are stored as strings too, since JSON's own would be read as floats.
macro_rules! stored_as_text {
    ($($kind:ty),*) => {$(
        impl Serialize for $kind {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $kind {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    )*};
}

stored_as_text!(Rational, Poly, Constraint);

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
