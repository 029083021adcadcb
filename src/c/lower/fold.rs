//! Constant expressions (C17 6.6). A node's value follows from those of its operands.
//!
//! A signed operation that overflows has gcc's wrapped value, which is not exact: it serves where C
//! needs a constant, and elsewhere the operation is left to run. A division by zero has no value.

use super::literal::unit_value;
use super::real::Real;
use super::typed::{Constant, Content, EntityId, Form, Known, NodeId, Piece, Unit};
use crate::c::ir::{Integer, Operator, Scalar};
use crate::c::types::{Kind, Type};
use crate::program::Comparison;

const UNKNOWN: Known = Known { value: Constant::Unknown, exact: false };

fn exact(value: Constant) -> Known {
    Known { value, exact: true }
}

fn inexact(value: Constant) -> Known {
    Known { value, exact: false }
}

fn real(value: Option<Real>) -> Known {
    value.map_or(UNKNOWN, |value| exact(Constant::Real(value)))
}

impl Known {
    fn exact_if(self, condition: bool) -> Known {
        Known { exact: self.exact && condition, ..self }
    }

    fn truth(self) -> Option<bool> {
        match self.value {
            Constant::Integer(value) => Some(value != 0),
            _ => None,
        }
    }
}

impl Unit {
    /// The value of a new node, or its address if it is a place.
    pub fn fold(&self, form: &Form, ty: Type) -> Option<Known> {
        let both = |left, right, operation: &dyn Fn(Constant, Constant) -> Option<Known>| {
            let (left, right) = (self.known(left)?, self.known(right)?);
            Some(operation(left.value, right.value)?.exact_if(left.exact && right.exact))
        };
        match *form {
            Form::Entity(entity) => Some(exact(Constant::Address(entity, 0))),
            Form::Dereference(inner) | Form::Address(inner) | Form::Bound(inner) => {
                self.known(inner)
            }
            Form::Member(base, selection) => {
                let base = self.known(base)?;
                Some(self.moved(base.value, (selection.offset / 8).into()).exact_if(base.exact))
            }
            Form::Read(place) => self.content(place).map(inexact),
            Form::Convert(_) if ty.is_void() => None,
            Form::Convert(inner) => {
                let known = self.known(inner)?;
                Some(self.converted(known.value, ty)?.exact_if(known.exact))
            }
            Form::Arithmetic(operator, left, right) => {
                let known = both(left, right, &|a, b| self.arithmetic(operator, a, b, ty));
                match (known, operator) {
                    // In `(1 << 31) - 1` and `-(1 << 31)` the second wrapping undoes the first.
                    (Some(known), Operator::Subtract) if self.undoes_shift([left, right]) => {
                        Some(exact(known.value))
                    }
                    (Some(known), _) => Some(known),
                    (None, Operator::Multiply | Operator::And) => {
                        self.absorbed(left, right, 0).or(self.absorbed(right, left, 0))
                    }
                    (None, Operator::Subtract | Operator::Xor) => self.cancelled(left, right),
                    (None, Operator::Remainder) => self.absorbed(left, right, 1).and(Some(UNKNOWN)),
                    (None, _) => None,
                }
            }
            Form::Compare(comparison, left, right) => {
                both(left, right, &|a, b| Some(self.compared(comparison, a, b)))
                    .or_else(|| self.cancelled(left, right))
            }
            Form::Offset { pointer, index, scale, length } => {
                both(pointer, index, &|base, index| {
                    let Constant::Integer(index) = index else { return Some(UNKNOWN) };
                    let inside = length.is_none_or(|length| (0..=length.into()).contains(&index));
                    Some(self.moved(base, index.wrapping_mul(scale.into())).exact_if(inside))
                })
            }
            Form::Difference(left, right, scale) => both(left, right, &|a, b| {
                if let (Constant::Label(_), Constant::Label(_)) = (a, b) {
                    return Some(UNKNOWN);
                }
                let bytes = self.types.integer(ty)?.wrap(distance(a, b)?);
                Some(exact(Constant::Integer(bytes / i128::from(scale))))
            }),
            Form::And(left, right) | Form::Or(left, right) => {
                let deciding = matches!(form, Form::Or(..));
                let Some(first) = self.known(left) else {
                    return self.absorbed(left, right, deciding.into());
                };
                match first.truth() {
                    Some(truth) if truth == deciding => Some(first),
                    Some(_) => Some(self.known(right)?.exact_if(first.exact)),
                    None => self.known(right).and(Some(UNKNOWN)),
                }
            }
            Form::Conditional(condition, then, otherwise) => {
                let first = self.known(condition)?;
                let Some(truth) = first.truth() else {
                    return self.known(then).and(self.known(otherwise)).and(Some(UNKNOWN));
                };
                Some(self.known(if truth { then } else { otherwise })?.exact_if(first.exact))
            }
            Form::With(ref operands, body) => {
                let all =
                    operands.iter().try_fold(true, |all, &n| Some(self.known(n)?.exact && all))?;
                match self[body].form {
                    Form::Unknown if !operands.is_empty() && !ty.is_void() => Some(UNKNOWN),
                    _ => Some(self.known(body)?.exact_if(all)),
                }
            }
            _ => None,
        }
    }

    /// gcc takes `x * 0` and `x || 1` for constants, if `x` has no effect.
    fn absorbed(&self, variable: NodeId, constant: NodeId, value: i128) -> Option<Known> {
        let absorbs = self.exact_integer(constant) == Some(value) && !self[variable].effects.any();
        absorbs.then_some(inexact(Constant::Integer(value)))
    }

    /// The same goes for `x - x` and `x == x`.
    fn cancelled(&self, left: NodeId, right: NodeId) -> Option<Known> {
        let place = |mut node: NodeId| {
            if let Form::Convert(inner) = self[node].form {
                node = inner;
            }
            let Form::Read(place) = self[node].form else { return None };
            (!self[place].ty.is_volatile()).then_some(&self[place].form)
        };
        match (place(left)?, place(right)?) {
            (Form::Entity(a), Form::Entity(b)) if a == b => Some(UNKNOWN),
            (Form::Local(a), Form::Local(b)) if a == b => Some(UNKNOWN),
            _ => None,
        }
    }

    /// Whether both operands are exact, and one is a shift into the sign bit.
    fn undoes_shift(&self, operands: [NodeId; 2]) -> bool {
        let wrapped = |node: NodeId| match self[node].form {
            Form::Arithmetic(Operator::ShiftLeft, shifted, _) => {
                self.exact_integer(shifted) > Some(0) && self.exact_integer(node) < Some(0)
            }
            _ => false,
        };
        operands.iter().all(|&node| self.exact_integer(node).is_some())
            && operands.into_iter().any(wrapped)
    }

    /// The values of a pointer that is made from an integer.
    fn addresses(&self) -> Integer {
        Integer { bits: if self.types.is_lp64() { 64 } else { 32 }, signed: false }
    }

    fn moved(&self, pointer: Constant, bytes: i128) -> Known {
        match pointer {
            Constant::Integer(address) => {
                exact(Constant::Integer(self.addresses().wrap(address.wrapping_add(bytes))))
            }
            Constant::Address(entity, offset) => {
                let sum = i64::try_from(bytes).ok().and_then(|bytes| offset.checked_add(bytes));
                sum.map_or(UNKNOWN, |offset| exact(Constant::Address(entity, offset)))
            }
            _ => UNKNOWN,
        }
    }

    fn converted(&self, value: Constant, ty: Type) -> Option<Known> {
        let integer = |value| exact(Constant::Integer(value));
        Some(match (value, self.types.kind(ty), self.types.scalar(ty)) {
            (Constant::Integer(value), Kind::Floating(to), _) => {
                real(Real::from_integer(value, to))
            }
            (Constant::Real(value), Kind::Floating(to), _) => real(value.rounded(to)),
            (Constant::Integer(value), _, Scalar::Integer(to)) => integer(to.wrap(value)),
            (Constant::Integer(value), _, Scalar::Pointer) => integer(self.addresses().wrap(value)),
            (Constant::Integer(value), ..) if self.types.holds(ty, value) => integer(value),
            (Constant::Real(value), ..) => value
                .truncated()
                .filter(|&value| self.types.holds(ty, value))
                .map_or(UNKNOWN, integer),
            (Constant::Address(..) | Constant::Label(_), _, Scalar::Pointer) => exact(value),
            // The linker can put an address into an integer that has just room for it.
            (Constant::Address(..), _, Scalar::Integer(to)) if to.bits == self.addresses().bits => {
                inexact(value)
            }
            (Constant::Address(..), ..) => return None,
            _ => UNKNOWN,
        })
    }

    fn arithmetic(&self, operator: Operator, a: Constant, b: Constant, ty: Type) -> Option<Known> {
        use Constant::{Address, Integer};
        Some(match (operator, a, b, self.types.kind(ty)) {
            (_, Integer(a), Integer(b), _) => return self.integer_arithmetic(operator, a, b, ty),
            (_, Constant::Real(a), Constant::Real(b), Kind::Floating(format)) => {
                real(a.apply(operator, b, format))
            }
            (Operator::Add, address @ Address(..), Integer(bytes), _)
            | (Operator::Add, Integer(bytes), address @ Address(..), _) => {
                self.moved(address, bytes)
            }
            (Operator::Subtract, Address(..), Integer(bytes), _) => self.moved(a, -bytes),
            (Operator::Subtract, Address(..), Address(..), _) => {
                inexact(Integer(self.types.integer(ty)?.wrap(distance(a, b)?)))
            }
            (_, Address(..), ..) | (_, _, Address(..), _) => return None,
            _ => UNKNOWN,
        })
    }

    fn integer_arithmetic(&self, operator: Operator, a: i128, b: i128, ty: Type) -> Option<Known> {
        let (bits, signed) = self.types.width(ty)?;
        let (result, too_large) = match operator {
            Operator::Divide | Operator::Remainder if b == 0 => return None,
            Operator::ShiftLeft | Operator::ShiftRight if b < 0 => return None,
            Operator::ShiftLeft | Operator::ShiftRight if b >= bits.into() => {
                let filling = if operator == Operator::ShiftRight && a < 0 { -1 } else { 0 };
                return Some(inexact(Constant::Integer(filling)));
            }
            Operator::Add => a.overflowing_add(b),
            Operator::Subtract => a.overflowing_sub(b),
            Operator::Multiply => a.overflowing_mul(b),
            Operator::Divide => a.overflowing_div(b),
            // The remainder is undefined if the quotient does not fit.
            Operator::Remainder => (a.wrapping_rem(b), !self.types.holds(ty, a.wrapping_div(b))),
            Operator::And => (a & b, false),
            Operator::Or => (a | b, false),
            Operator::Xor => (a ^ b, false),
            Operator::ShiftLeft => (a << b, (a << b) >> b != a),
            Operator::ShiftRight => (a >> b, false),
        };
        let fits = !too_large && self.types.holds(ty, result);
        Some(match self.types.integer(ty) {
            Some(range) => {
                // gcc defines a shift into the sign bit.
                let sets_sign = operator == Operator::ShiftLeft && a > 0 && result >> bits == 0;
                let exact = fits || !signed || sets_sign;
                Known { value: Constant::Integer(range.wrap(result)), exact }
            }
            None if fits => exact(Constant::Integer(result)),
            None => UNKNOWN,
        })
    }

    fn compared(&self, comparison: Comparison, a: Constant, b: Constant) -> Known {
        use Constant::{Address, Integer};
        let (order, exact) = match (a, b) {
            (Integer(a), Integer(b)) => (Some(a.cmp(&b)), true),
            (Constant::Real(a), Constant::Real(b)) => (a.compare(b), true),
            // A later declaration may make a named entity weak, and so perhaps null.
            (Address(entity, _), Integer(0)) if !self[entity].traits.weak => {
                (Some(std::cmp::Ordering::Greater), self[entity].traits.literal)
            }
            _ => (distance(a, b).map(|distance| distance.cmp(&0)), false),
        };
        order.map_or(UNKNOWN, |order| Known {
            value: Integer(comparison.accepts(order).into()),
            exact,
        })
    }

    /// What a scalar place holds for good. gcc takes that for a constant in an initializer.
    fn content(&self, place: NodeId) -> Option<Constant> {
        let ty = self[place].ty;
        match self[place].form {
            _ if ty.is_volatile() || self.types.is_aggregate(ty) => return None,
            Form::Local(local) => return self[local].value,
            Form::Member(_, selection) if selection.width.is_some() => return None,
            _ => {}
        }
        let (entity, offset) = self.lasting_object(place)?;
        let same_type = |other: Type| other.id == ty.id;
        match &self[entity].content {
            Content::Text(units) if same_type(self.types.element(self[entity].ty)?.0) => {
                let bits = 8 * self.types.size(ty)?;
                let unit = units.get((offset / bits) as usize).filter(|_| offset % bits == 0)?;
                Some(Constant::Integer(unit_value(*unit, ty, &self.types)))
            }
            Content::Pieces(..) if self.types.is_vector(ty) => Some(Constant::Unknown),
            Content::Pieces(pieces, _) => {
                let found = pieces.binary_search_by_key(&offset, |piece| piece.offset);
                let piece = found.ok().map(|index| pieces[index]);
                let piece = piece.filter(|piece| same_type(piece.ty) && piece.width.is_none());
                Some(piece.map_or(Constant::Unknown, |piece| piece.value))
            }
            _ => None,
        }
    }

    /// The same for an aggregate, with offsets from the start of the place.
    pub fn lasting_pieces(&self, place: NodeId) -> Option<Vec<Piece<Constant>>> {
        let (entity, start) = self.lasting_object(place)?;
        let Content::Pieces(pieces, _) = &self[entity].content else { return None };
        let end = start.saturating_add(8 * self.types.size(self[place].ty)?);
        let [first, last] =
            [start, end].map(|bit| pieces.partition_point(|piece| piece.offset < bit));
        let moved = |piece: &Piece<Constant>| {
            let inside = piece.offset + piece.bits(&self.types) <= end;
            inside.then_some(Piece { offset: piece.offset - start, ..*piece })
        };
        pieces[first..last].iter().map(moved).collect()
    }

    /// The entity that a place lies in, and the offset in bits, if it keeps its initial value. A
    /// compound literal at file scope does so for as long as an expression can name it.
    fn lasting_object(&self, place: NodeId) -> Option<(EntityId, u64)> {
        let Constant::Address(id, offset) = self.known(place)?.value else { return None };
        let entity = &self[id];
        let named_literal = entity.traits.literal && matches!(self[place].form, Form::Entity(_));
        let lasts = named_literal || entity.is_read_only(&self.types) && !entity.traits.weak;
        Some((id, u64::try_from(offset).ok()?.checked_mul(8)?)).filter(|_| lasts)
    }
}

/// The bytes from the second pointer to the first.
fn distance(a: Constant, b: Constant) -> Option<i128> {
    match (a, b) {
        (Constant::Integer(a), Constant::Integer(b)) => Some(a.wrapping_sub(b)),
        (Constant::Address(first, a), Constant::Address(second, b)) if first == second => {
            Some(i128::from(a) - i128::from(b))
        }
        _ => None,
    }
}
