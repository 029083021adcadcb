//! The values of terms, and what the built-in operators make of them.

use itertools::Itertools;

use super::formula::{Cause, Formula, Formulas};
use super::symbols::{ARRAYS, BIT_VECTORS, DATA_TYPES, FLOATS, REALS, STRINGS, Sort};
use crate::arith::{Constraint, MAX_DEGREE, Poly, Rational, Var};
use crate::formats::too_large;
use crate::syntax::{Fault, Sexpr};

pub(super) const OPERATORS: [&str; 19] = [
    "and", "or", "not", "=>", "xor", "=", "distinct", "ite", "<", "<=", ">", ">=", "+", "-", "*",
    "div", "mod", "abs", "^",
];

const BY_ZERO: Cause = "a division by zero";
const POWERS: Cause = "a power whose exponent is no natural number";

/// `distinct` compares all pairs, so it takes this many operands at most.
const MAX_DISTINCT: usize = 300;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Int(Poly),
    Bool(Formula),
    /// A variable whose sort is not modelled.
    Hidden(Cause, Var),
    /// Any value of any sort. Two of these are not the same, though they compare equal.
    Opaque(Cause),
}

impl Value {
    fn cause(&self) -> Option<Cause> {
        match self {
            Value::Hidden(cause, _) | Value::Opaque(cause) => Some(*cause),
            _ => None,
        }
    }
}

pub(super) type Operand<'a> = (Value, Sexpr<'a>);

/// The theory that a function belongs to, if it is one that is not modelled.
pub(super) fn theory(name: &str) -> Option<Cause> {
    Some(match name {
        "/" | "to_real" | "to_int" | "is_int" => REALS,
        "select" | "store" | "const" | "map" | "as-array" => ARRAYS,
        "is" | "update-field" | "insert" | "head" | "tail" => DATA_TYPES,
        "concat" | "extract" | "zero_extend" | "sign_extend" | "repeat" | "rotate_left"
        | "rotate_right" | "int2bv" => BIT_VECTORS,
        "fp" | "to_fp" | "NaN" | "+oo" | "-oo" | "+zero" | "-zero" => FLOATS,
        _ if name.starts_with("bv") => BIT_VECTORS,
        _ if name.starts_with("fp.") => FLOATS,
        _ if name.starts_with("str.") => STRINGS,
        _ => return theory_of_constant(name),
    })
}

/// Likewise for a name that stands alone.
pub(super) fn theory_of_constant(name: &str) -> Option<Cause> {
    Some(match name {
        "nil" => DATA_TYPES,
        "RNE" | "RNA" | "RTP" | "RTN" | "RTZ" => FLOATS,
        _ if name.starts_with("#b") || name.starts_with("#x") => BIT_VECTORS,
        _ if name.starts_with("seq.") || name.starts_with("re.") => STRINGS,
        _ => return None,
    })
}

/// The least and the greatest number of operands.
pub(super) fn arity(operator: &str) -> Option<(usize, usize)> {
    Some(match operator {
        "and" | "or" => (0, usize::MAX),
        "+" | "-" | "*" => (1, usize::MAX),
        "not" | "abs" => (1, 1),
        "mod" | "rem" | "^" | "**" | "exp" | "implies" | "iff" => (2, 2),
        "ite" | "if" => (3, 3),
        _ if OPERATORS.contains(&operator) => (2, usize::MAX),
        _ => return None,
    })
}

impl Formulas {
    pub fn variable_of(&mut self, name: &str, sort: Sort, depth: usize) -> Value {
        let var = self.fresh(Some(name), sort == Sort::Bool, depth);
        match sort {
            Sort::Int => Value::Int(var.into()),
            Sort::Bool => Value::Bool(self.is_set(var)),
            Sort::Opaque(cause) => Value::Hidden(cause, var),
        }
    }

    pub fn boolean(&mut self, (value, at): Operand) -> Result<Formula, Fault> {
        match value {
            Value::Bool(formula) => Ok(formula),
            Value::Opaque(cause) => Ok(self.unknown(cause)),
            Value::Int(_) => Err(at.fault("expected a condition, but this is an integer")),
            Value::Hidden(..) => Err(at.fault("expected a condition, but this has another sort")),
        }
    }

    pub fn integer(&mut self, (value, at): Operand) -> Result<Poly, Fault> {
        match value {
            Value::Int(poly) => Ok(poly),
            Value::Opaque(cause) => Ok(self.unknown_integer(cause, self.depth())),
            Value::Bool(_) => Err(at.fault("expected an integer, but this is a condition")),
            Value::Hidden(..) => Err(at.fault("expected an integer, but this has another sort")),
        }
    }

    /// The value where one of this sort is wanted.
    pub fn of_sort(&mut self, operand: Operand, sort: Sort) -> Result<Value, Fault> {
        match (sort, &operand.0) {
            (Sort::Int, _) => self.integer(operand).map(Value::Int),
            (Sort::Bool, _) => self.boolean(operand).map(Value::Bool),
            (Sort::Opaque(cause), Value::Int(_)) => Ok(Value::Opaque(cause)),
            (Sort::Opaque(_), Value::Bool(_)) => Err(operand.1.fault("expected no condition here")),
            (Sort::Opaque(_), _) => Ok(operand.0),
        }
    }

    pub fn unknown_integer(&mut self, cause: Cause, depth: usize) -> Poly {
        let (var, unknown) = (self.fresh(None, false, depth), self.unknown(cause));
        self.define(var, unknown);
        var.into()
    }

    /// 1 if the formula holds, and else 0.
    pub fn bit(&mut self, formula: Formula) -> Poly {
        self.as_bit(formula).unwrap_or_else(|| {
            let var = self.fresh(None, true, self.depth_of(&[formula], &[]));
            let is_set = self.is_set(var);
            let definition = self.same(is_set, formula);
            self.define(var, definition);
            var.into()
        })
    }

    fn same(&mut self, left: Formula, right: Formula) -> Formula {
        self.either(left, right, !right)
    }

    fn select(&mut self, test: Formula, yes: &Poly, no: &Poly) -> Poly {
        if test == Formula::TRUE || yes == no {
            return yes.clone();
        } else if test == Formula::FALSE {
            return no.clone();
        }
        let var = self.fresh(None, false, self.depth_of(&[test], &[yes, no]));
        let [yes, no] = [yes, no].map(|value| self.atom(Constraint::zero(value - &var.into())));
        let definition = self.either(test, yes, no);
        self.define(var, definition);
        var.into()
    }

    /// `value`, negated if `sign` is negative.
    fn with_sign(&mut self, value: &Poly, sign: &Poly) -> Poly {
        let natural = self.atom(Constraint::non_negative(sign.clone()));
        self.select(natural, value, &-value)
    }

    /// The quotient, and the remainder, which is never negative. Both are unknown for a divisor of 0.
    fn divide(&mut self, dividend: &Poly, divisor: &Poly) -> Option<(Poly, Poly)> {
        if let Some(known) = divisor.as_constant().filter(|known| !known.is_zero()) {
            let quotient = self.quotient(dividend, &known.abs());
            let remainder = dividend.plus_scaled(&-known.abs(), &quotient);
            return Some((if known.is_negative() { -quotient } else { quotient }, remainder));
        }
        let depth = self.depth_of(&[], &[dividend, divisor]);
        let [var, remainder] = [(); 2].map(|()| self.fresh(None, false, depth));
        let (quotient, remainder) = (Poly::from(var), Poly::from(remainder));
        let below =
            [divisor, &-divisor].map(|size| self.atom(Constraint::positive(size - &remainder)));
        let proper = [
            self.atom(Constraint::zero(
                &(dividend - &divisor.checked_mul(&quotient)?) - &remainder,
            )),
            self.atom(Constraint::non_negative(remainder.clone())),
            self.or(below),
        ];
        let by_zero = [self.atom(Constraint::zero(divisor.clone())), self.unknown(BY_ZERO)];
        let cases = [self.and(proper), self.and(by_zero)];
        let definition = self.or(cases);
        self.define(var, definition);
        Some((quotient, remainder))
    }

    fn power(&mut self, base: &Poly, exponent: &Poly) -> Option<Poly> {
        let Some(known) = exponent.as_constant().filter(|known| !known.is_negative()) else {
            return Some(self.unknown_integer(POWERS, self.depth_of(&[], &[base, exponent])));
        };
        let known: u32 = known.to_i64()?.try_into().ok()?;
        if base.as_constant().is_none() && known > MAX_DEGREE {
            None
        } else {
            base.checked_pow(known)
        }
    }

    /// That the integer is a multiple of a positive number.
    pub fn divisible(&mut self, value: &Poly, divisor: &Rational) -> Formula {
        let remainder = value.plus_scaled(&-divisor, &self.quotient(value, divisor));
        !self.atom(Constraint::positive(remainder))
    }

    /// The number of operands must suit the operator's [`arity`].
    pub fn operate(
        &mut self,
        term: Sexpr,
        operator: &str,
        mut operands: Vec<Operand>,
    ) -> Result<Value, Fault> {
        let test = matches!(operator, "ite" | "if").then(|| operands.remove(0));
        let test = test.map(|test| self.boolean(test)).transpose()?;
        let has_condition = operands.iter().any(|operand| matches!(operand.0, Value::Bool(_)));
        let on_conditions = match operator {
            "and" | "or" | "not" | "=>" | "implies" | "xor" | "iff" => true,
            "=" | "distinct" | "ite" | "if" => {
                has_condition && !matches!(operands[0].0, Value::Int(_))
            }
            _ => false,
        };
        if on_conditions {
            let operands = operands.into_iter().map(|operand| self.boolean(operand));
            let operands = operands.collect::<Result<Vec<_>, _>>()?;
            return Ok(Value::Bool(self.connect(operator, test, &operands)));
        }
        let compares = matches!(operator, "<" | "<=" | "=" | "distinct" | ">=" | ">");
        // An opaque operand may be no integer, so nothing is known of the result.
        let cause = operands.iter().find_map(|operand| operand.0.cause());
        if let Some(cause) = cause.filter(|_| !has_condition) {
            return Ok(if compares {
                Value::Bool(self.unknown(cause))
            } else {
                Value::Opaque(cause)
            });
        }
        let operands = operands.into_iter().map(|operand| self.integer(operand));
        let operands = operands.collect::<Result<Vec<_>, _>>()?;
        let value = match test {
            Some(test) => Some(Value::Int(self.select(test, &operands[0], &operands[1]))),
            None if compares => self.compare(operator, &operands).map(Value::Bool),
            None => self.calculate(operator, &operands[0], &operands[1..]).map(Value::Int),
        };
        value.ok_or_else(|| too_large(term.offset()))
    }

    fn connect(&mut self, operator: &str, test: Option<Formula>, operands: &[Formula]) -> Formula {
        match (operator, test, operands) {
            (_, Some(test), &[yes, no]) => self.either(test, yes, no),
            ("not", _, &[only]) => !only,
            ("or", ..) => self.or(operands.iter().copied()),
            ("=>" | "implies", _, [premises @ .., last]) => {
                self.or(premises.iter().map(|&premise| !premise).chain([*last]))
            }
            ("xor", _, [first, rest @ ..]) => {
                rest.iter().fold(*first, |sum, &next| self.same(sum, !next))
            }
            ("distinct", _, &[left, right]) => self.same(left, !right),
            ("distinct", ..) => Formula::FALSE,
            ("=" | "iff", ..) => {
                let links =
                    operands.windows(2).map(|pair| self.same(pair[0], pair[1])).collect_vec();
                self.and(links)
            }
            _ => self.and(operands.iter().copied()),
        }
    }

    fn compare(&mut self, operator: &str, operands: &[Poly]) -> Option<Formula> {
        let reach = if operator == "distinct" { operands.len() } else { 1 };
        if reach > MAX_DISTINCT {
            return None;
        }
        let mut links = Vec::new();
        for (at, left) in operands.iter().enumerate() {
            for right in operands[at + 1..].iter().take(reach) {
                let atom = self.atom(match operator {
                    "<" => Constraint::positive(right - left),
                    "<=" => Constraint::non_negative(right - left),
                    ">=" => Constraint::non_negative(left - right),
                    ">" => Constraint::positive(left - right),
                    _ => Constraint::zero(left - right),
                });
                links.push(atom.signed(operator != "distinct"));
            }
        }
        Some(self.and(links))
    }

    fn calculate(&mut self, operator: &str, first: &Poly, rest: &[Poly]) -> Option<Poly> {
        let sum = |sign: Rational| {
            first + &Poly::combination(rest.iter().map(|poly| (sign.clone(), poly)))
        };
        match operator {
            "+" => Some(sum(Rational::ONE)),
            "-" if rest.is_empty() => Some(-first),
            "-" => Some(sum(Rational::MINUS_ONE)),
            "*" => rest.iter().try_fold(first.clone(), |product, next| product.checked_mul(next)),
            "div" => {
                rest.iter().try_fold(first.clone(), |left, next| Some(self.divide(&left, next)?.0))
            }
            "mod" => Some(self.divide(first, &rest[0])?.1),
            "rem" => {
                let (_, remainder) = self.divide(first, &rest[0])?;
                Some(self.with_sign(&remainder, &rest[0]))
            }
            "abs" => Some(self.with_sign(first, first)),
            _ => self.power(first, &rest[0]),
        }
    }
}
