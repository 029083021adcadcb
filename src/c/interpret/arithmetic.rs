//! The operators on integers (C17 6.5.5 to 6.5.12).

use super::run::{Ending, Running, Undefined, require};
use crate::c::ir::{Integer, Operator};

/// `None` is a value that is not known.
pub(super) fn apply(
    operator: Operator,
    left: Option<i128>,
    right: Option<i128>,
    ty: Integer,
    wraps: bool,
) -> Running<Option<i128>> {
    match operator {
        Operator::Divide | Operator::Remainder => {
            let divisor = right.ok_or(Ending::Undecided)?;
            require(divisor != 0, Undefined::DivisionByZero)?;
            let overflow =
                if wraps { Undefined::DivisionOverflow.into() } else { Ending::Overflowed };
            require(left.is_none_or(|left| ty.contains(left / divisor)), overflow)?;
        }
        Operator::ShiftLeft | Operator::ShiftRight => {
            let count = right.ok_or(Ending::Undecided)?;
            require((0..i128::from(ty.bits)).contains(&count), Undefined::InvalidShift)?;
        }
        _ => {}
    }
    let (Some(left), Some(right)) = (left, right) else { return Ok(None) };
    let exact = match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        // Only two unsigned factors can exceed 127 bits, and only their low bits count.
        Operator::Multiply => left.wrapping_mul(right),
        Operator::Divide => left / right,
        Operator::Remainder => left % right,
        Operator::And => left & right,
        Operator::Or => left | right,
        Operator::Xor => left ^ right,
        Operator::ShiftLeft => left << right,
        Operator::ShiftRight => left >> right,
    };
    require(wraps || !ty.signed || ty.contains(exact), Ending::Overflowed)?;
    Ok(Some(ty.wrap(exact)))
}
