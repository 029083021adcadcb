//! `__builtin_add_overflow` and its kin: the result wrapped to a type, and whether it did not fit.

use super::call::wrong_count;
use super::{Checked, Checker, fault};
use crate::c::ir::Integer;
use crate::c::lower::typed::{Form, NodeId};
use crate::c::parse::{Binary, Unary};
use crate::c::source::Position;
use crate::c::types::{Rank, Type};

const SIGNED: Type = Type::integer(Rank::LongLong, true);
const UNSIGNED: Type = Type::integer(Rank::LongLong, false);

/// The operator, the type that a name such as `uaddl_overflow` gives, and whether it only asks.
fn decode(name: &str) -> Option<(Binary, Option<Type>, bool)> {
    let (stem, asks) = name
        .strip_suffix("_overflow_p")
        .map(|stem| (stem, true))
        .or_else(|| Some((name.strip_suffix("_overflow")?, false)))?;
    let operators = [("add", Binary::Add), ("sub", Binary::Subtract), ("mul", Binary::Multiply)];
    let ((sign, length), operator) =
        operators.iter().find_map(|&(word, op)| Some((stem.split_once(word)?, op)))?;
    let rank = match (sign, length) {
        ("", "") => return Some((operator, None, asks)),
        ("s" | "u", "") => Rank::Int,
        ("s" | "u", "l") => Rank::Long,
        ("s" | "u", "ll") => Rank::LongLong,
        _ => return None,
    };
    Some((operator, Some(Type::integer(rank, sign == "s")), asks))
}

impl Checker<'_> {
    /// `None` for another builtin. The name is without `__builtin_`.
    pub(super) fn overflow(
        &mut self,
        name: &str,
        arguments: &[NodeId],
        at: Position,
    ) -> Checked<Option<NodeId>> {
        let Some((operator, fixed, asks)) = decode(name) else { return Ok(None) };
        let [mut left, mut right, mut third] = self.values(arguments)?[..] else {
            return wrong_count(&format!("`__builtin_{name}`"), 3, false, arguments.len(), at);
        };
        if let Some(ty) = fixed {
            let pointer = self.unit.types.pointer(ty);
            (left, right, third) = (
                self.assigned(left, ty)?,
                self.assigned(right, ty)?,
                self.assigned(third, pointer)?,
            );
        }
        let ty = if asks { Some(self.ty(third)) } else { self.types().target(self.ty(third)) };
        let integers = |ty: &Type| {
            [self.ty(left), self.ty(right), *ty].iter().all(|&ty| self.types().is_integer(ty))
        };
        let Some(ty) = ty.filter(integers).map(Type::unqualified) else {
            return fault(at, format!("`__builtin_{name}` needs integers"));
        };
        let operands = [self.bound(left), self.bound(right)];
        let (wrapped, overflows) = self.checked_operation(operator, operands, ty, at)?;
        let mut body = self.convert(overflows, Type::BOOL);
        if !asks {
            let pointer = self.bound(third);
            let target = self.unary(Unary::Dereference, pointer, at)?;
            let store = self.assign(target, wrapped, at)?;
            body = self.sequence(store, body);
        }
        let ignored = asks && !self.unit[third].effects.any();
        Ok(Some(
            self.with(if ignored { vec![right, left] } else { vec![third, right, left] }, body),
        ))
    }

    /// The values that an operand can have.
    fn bounds(&self, node: NodeId) -> Option<[i128; 2]> {
        let of_type = self.types().integer(self.ty(node)).map(|range| [range.min(), range.max()]);
        self.unit.exact_integer(node).map(|value| [value; 2]).or(of_type)
    }

    /// No operation in the two results overflows. Both only compute, so they may share nodes.
    fn checked_operation(
        &mut self,
        operator: Binary,
        [a, b]: [NodeId; 2],
        ty: Type,
        at: Position,
    ) -> Checked<(NodeId, NodeId)> {
        let (Some(range), Some(first), Some(second)) =
            (self.types().integer(ty), self.bounds(a), self.bounds(b))
        else {
            return Ok((
                self.node(Form::Unknown, ty, at),
                self.node(Form::Unknown, Type::BOOL, at),
            ));
        };
        let corners = first.map(|x| {
            second.map(|y| match operator {
                Binary::Add => x + y,
                Binary::Subtract => x - y,
                _ => x.saturating_mul(y),
            })
        });
        let within =
            |ty, values: &[i128]| values.iter().all(|&value| self.types().holds(ty, value));
        let operands_fit = |ty| within(ty, &first) && within(ty, &second);
        let roomy = [SIGNED, UNSIGNED]
            .into_iter()
            .find(|&ty| operands_fit(ty) && within(ty, corners.as_flattened()));
        let (same_type, wide) = (operands_fit(ty) && range.bits == 64, roomy.unwrap_or(UNSIGNED));
        let (x, y) = (self.convert(a, wide), self.convert(b, wide));
        let whole = self.binary(operator, x, y, at)?;
        let wrapped = self.convert(whole, ty);
        if roomy.is_some() {
            return Ok((wrapped, self.outside(whole, range, at)?));
        }
        let (a, b) = (self.convert(a, ty), self.convert(b, ty));
        let zero = self.integer(0, Type::INT, at);
        let overflows = match (operator, range.signed) {
            (Binary::Add | Binary::Subtract, _) if same_type => {
                // The result has wrapped if it moved away from `a` against the sign of `b`.
                let direction =
                    if operator == Binary::Add { Binary::Less } else { Binary::Greater };
                let (moved, negative) = (
                    self.binary(direction, wrapped, a, at)?,
                    self.binary(Binary::Less, b, zero, at)?,
                );
                self.binary(Binary::NotEqual, moved, negative, at)?
            }
            (Binary::Multiply, false) if same_type => {
                let (divisor, quotient) =
                    (self.truth(a)?, self.binary(Binary::Divide, wrapped, a, at)?);
                let differs = self.binary(Binary::NotEqual, quotient, b, at)?;
                self.node(Form::And(divisor, differs), Type::INT, at)
            }
            _ => self.node(Form::Unknown, Type::BOOL, at),
        };
        Ok((wrapped, overflows))
    }

    /// Whether a value of 64 bits lies outside a range.
    fn outside(&mut self, value: NodeId, range: Integer, at: Position) -> Checked<NodeId> {
        let ty = self.ty(value);
        let own = self.types().integer(ty).unwrap_or(range);
        let least = self.integer(range.min().max(own.min()), ty, at);
        let greatest = self.integer(range.max().min(own.max()), ty, at);
        let (below, above) = (
            self.binary(Binary::Less, value, least, at)?,
            self.binary(Binary::Greater, value, greatest, at)?,
        );
        Ok(self.node(Form::Or(below, above), Type::INT, at))
    }
}
