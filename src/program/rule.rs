//! One rule of a file while it is being read: its conditions, and the choices that stand for
//! operations that are not polynomial.

use super::condition::{Condition, Conditions, Node};
use super::{Location, Transition};
use crate::arith::{Constraint, MAX_DEGREE, Poly, Rational, Var};

/// While a file is read the number of variables is not known, so choices are numbered from here.
pub(super) const FIRST_CHOICE: usize = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Less,
    AtMost,
    Equal,
    Different,
    AtLeast,
    Greater,
}

impl Comparison {
    pub fn accepts(self, order: std::cmp::Ordering) -> bool {
        match self {
            Comparison::Less => order.is_lt(),
            Comparison::AtMost => order.is_le(),
            Comparison::Equal => order.is_eq(),
            Comparison::Different => order.is_ne(),
            Comparison::AtLeast => order.is_ge(),
            Comparison::Greater => order.is_gt(),
        }
    }
}

/// Which sign the remainder of a division has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rounding {
    /// Never negative, as in SMT-LIB.
    Euclidean,
    /// That of the dividend, as in C.
    Truncating,
    /// The format does not say, so where an operand is negative, either is only a possibility.
    Unspecified,
}

#[derive(Clone, Default)]
pub(crate) struct Rule {
    conditions: Conditions,
    choices: usize,
    required: Vec<Condition>,
}

impl Rule {
    pub fn choice(&mut self) -> Var {
        self.choices += 1;
        Var::new(FIRST_CHOICE + self.choices - 1)
    }

    /// Adds to the guard.
    pub fn require(&mut self, condition: Condition) {
        self.required.push(condition);
    }

    /// Whether the guard has several definitions by cases, which would multiply.
    pub fn is_branching(&self) -> bool {
        self.required.len() > 1
    }

    pub fn truth(&mut self, value: bool) -> Condition {
        let always = self.and([]);
        if value { always } else { !always }
    }

    pub fn compare(&mut self, left: &Poly, comparison: Comparison, right: &Poly) -> Condition {
        let atom = match comparison {
            Comparison::Less => Constraint::positive(right - left),
            Comparison::AtMost => Constraint::non_negative(right - left),
            Comparison::Equal | Comparison::Different => Constraint::zero(left - right),
            Comparison::AtLeast => Constraint::non_negative(left - right),
            Comparison::Greater => Constraint::positive(left - right),
        };
        let atom = self.conditions.add(Node::Atom(atom));
        if comparison == Comparison::Different { !atom } else { atom }
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Condition>) -> Condition {
        self.conditions.add(Node::And(operands.into_iter().collect()))
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Condition>) -> Condition {
        !self.and(operands.into_iter().map(|operand| !operand))
    }

    pub fn either(&mut self, test: Condition, yes: Condition, no: Condition) -> Condition {
        let cases = [self.and([test, yes]), self.and([!test, no])];
        self.or(cases)
    }

    /// The body's bound variables must be choices of their own.
    pub fn exists(&mut self, body: Condition) -> Condition {
        self.conditions.add(Node::Exists(body))
    }

    pub fn select(&mut self, test: Condition, yes: &Poly, no: &Poly) -> Var {
        let result = self.choice();
        let [yes, no] =
            [yes, no].map(|value| self.compare(&result.into(), Comparison::Equal, value));
        let definition = self.either(test, yes, no);
        self.require(definition);
        result
    }

    pub fn abs(&mut self, value: &Poly) -> Poly {
        let negative = self.compare(value, Comparison::Less, &Poly::ZERO);
        self.select(negative, &-value, value).into()
    }

    /// A value that is not modelled.
    pub fn unknown(&mut self) -> Poly {
        let unknown = self.conditions.add(Node::Unknown);
        self.require(unknown);
        self.choice().into()
    }

    /// The quotient and the remainder. Both are unknown where the divisor is 0. `None` if a product
    /// is too large.
    pub fn divide(
        &mut self,
        dividend: &Poly,
        divisor: &Poly,
        rounding: Rounding,
    ) -> Option<(Poly, Poly)> {
        use Comparison::{AtLeast, AtMost, Equal, Less};
        if let (Some(a), Some(b)) = (dividend.as_constant(), divisor.as_constant())
            && !b.is_zero()
            && (rounding != Rounding::Unspecified || !a.is_negative() && b.is_positive())
        {
            let quotient = if rounding == Rounding::Truncating && a.is_negative() {
                -(-a).div_euclid(b)
            } else {
                a.div_euclid(b)
            };
            let remainder = a - &(&quotient * b);
            return Some((quotient.into(), remainder.into()));
        }
        let (quotient, remainder) = (Poly::from(self.choice()), Poly::from(self.choice()));
        let rest = dividend - &divisor.checked_mul(&quotient)?;
        // The remainder is at least 0 and below the divisor's size, or the mirror image of that.
        let [upwards, downwards] = [&remainder, &-&remainder].map(|size| {
            let below = [divisor, &-divisor].map(|limit| self.compare(size, Less, limit));
            let small = match divisor.as_constant() {
                Some(known) => below[usize::from(known.is_negative())],
                None => self.or(below),
            };
            let signed = self.compare(&Poly::ZERO, AtMost, size);
            self.and([signed, small])
        });
        let natural = self.compare(dividend, AtLeast, &Poly::ZERO);
        let range = match rounding {
            Rounding::Euclidean => upwards,
            Rounding::Truncating => self.either(natural, upwards, downwards),
            Rounding::Unspecified => {
                let plain = [natural, self.compare(&Poly::ZERO, Less, divisor)];
                let open = [self.or([upwards, downwards]), self.conditions.add(Node::Unknown)];
                let (plain, open) = (self.and(plain), self.and(open));
                self.either(plain, upwards, open)
            }
        };
        let proper = [self.compare(&remainder, Equal, &rest), range];
        let by_zero =
            [self.compare(divisor, Equal, &Poly::ZERO), self.conditions.add(Node::Unknown)];
        let cases = [self.and(proper), self.and(by_zero)];
        let definition = self.or(cases);
        self.require(definition);
        Some((quotient, remainder))
    }

    /// Unknown unless the exponent is a natural number. `None` if the power is too large.
    pub fn power(&mut self, base: &Poly, exponent: &Poly) -> Option<Poly> {
        match exponent.as_constant().filter(|exponent| !exponent.is_negative()) {
            Some(exponent)
                if base.as_constant().is_none()
                    && *exponent > Rational::from(i64::from(MAX_DEGREE)) =>
            {
                None
            }
            Some(exponent) => base.checked_pow(exponent.to_i64()?.try_into().ok()?),
            None => Some(self.unknown()),
        }
    }

    /// A condition that [`marked_cases`](Self::marked_cases) reports on.
    pub fn mark(&mut self, number: usize) -> Condition {
        self.conditions.add(Node::Mark(number))
    }

    /// A rule for each case of the guard, with the marks that it needs true or false.
    pub fn marked_cases(mut self) -> Vec<(Rule, Vec<(usize, bool)>)> {
        let guard = self.conditions.add(Node::And(std::mem::take(&mut self.required)));
        let cases = std::mem::take(&mut self.conditions).cases(guard, &mut || self.choice());
        let split = |mut case: super::condition::Case| {
            let mut rule = Rule { choices: self.choices, ..Rule::default() };
            let nodes = case
                .constraints
                .into_iter()
                .map(Node::Atom)
                .chain(case.inexact.then_some(Node::Unknown));
            rule.required = nodes.map(|node| rule.conditions.add(node)).collect();
            case.marks.sort_unstable();
            case.marks.dedup();
            (rule, case.marks)
        };
        cases.into_iter().map(split).collect()
    }

    /// A transition for each case of the guard that is not plainly false.
    pub(super) fn transitions(
        mut self,
        (source, target): (Location, Location),
        updates: &[(Var, Poly)],
        lines: &[u32],
    ) -> Option<Vec<Transition>> {
        let guard = self.conditions.add(Node::And(std::mem::take(&mut self.required)));
        let conditions = std::mem::take(&mut self.conditions);
        let mut transitions = Vec::new();
        for case in conditions.cases(guard, &mut || self.choice()) {
            let raw = Transition {
                guard: case.constraints,
                updates: updates.to_vec(),
                exact: !case.inexact,
                lines: lines.to_vec(),
                ..Transition::skip(source, target)
            };
            transitions.extend(Some(raw.normalized(FIRST_CHOICE)?).filter(|t| !t.is_blocked()));
        }
        Some(transitions)
    }
}
