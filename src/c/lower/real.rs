//! Floating constants, computed as gcc computes them: in their type, rounded to the nearest.

use std::cmp::Ordering;

use rustc_apfloat::ieee::{Double, Quad, Single, X87DoubleExtended};
use rustc_apfloat::{Float, FloatConvert, Round, Status};

use crate::c::ir::Operator;
use crate::c::types::Floating;

/// Reading a constant takes quadratic time, so a longer one counts as unknown.
const LONGEST_SPELLING: usize = 1000;

/// A finite number, as the bits of a `_Float128`, which holds the values of all binary types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Real(u128);

/// Computes a `Real` with `$format` standing for the type's format.
macro_rules! in_format {
    ($ty:expr, $format:ident => $body:expr) => {
        in_format!($ty, $format => $body;
            Floating::Float | Floating::Float32 => Single,
            Floating::Double | Floating::Float64 | Floating::Float32x => Double,
            Floating::LongDouble | Floating::Float64x => X87DoubleExtended,
            Floating::Float128 => Quad)
    };
    ($ty:expr, $format:ident => $body:expr; $($types:pat => $name:ty),*) => {
        match $ty {
            $($types => {
                type $format = $name;
                Real::widen::<$format>($body)
            })*
            _ => None,
        }
    };
}

impl Real {
    fn widen<F: FloatConvert<Quad>>(value: F) -> Option<Real> {
        value.is_finite().then(|| Real(value.convert(&mut false).value.to_bits()))
    }

    fn narrow<F: Float>(self) -> F
    where
        Quad: FloatConvert<F>,
    {
        Quad::from_bits(self.0).convert(&mut false).value
    }

    /// The text is a valid constant without its suffix.
    pub fn parse(text: &str, ty: Floating) -> Option<Real> {
        if text.len() > LONGEST_SPELLING {
            return None;
        }
        in_format!(ty, F => F::from_str_r(text, Round::NearestTiesToEven).ok()?.value)
    }

    pub fn from_integer(value: i128, ty: Floating) -> Option<Real> {
        in_format!(ty, F => F::from_i128(value).value)
    }

    pub fn rounded(self, ty: Floating) -> Option<Real> {
        in_format!(ty, F => self.narrow::<F>())
    }

    pub fn truncated(self) -> Option<i128> {
        let result = Quad::from_bits(self.0).to_i128(128);
        (!result.status.contains(Status::INVALID_OP)).then_some(result.value)
    }

    pub fn apply(self, operator: Operator, other: Real, ty: Floating) -> Option<Real> {
        in_format!(ty, F => {
            let (left, right) = (self.narrow::<F>(), other.narrow::<F>());
            match operator {
                Operator::Add => (left + right).value,
                Operator::Subtract => (left - right).value,
                Operator::Multiply => (left * right).value,
                Operator::Divide => (left / right).value,
                _ => return None,
            }
        })
    }

    pub fn compare(self, other: Real) -> Option<Ordering> {
        Quad::from_bits(self.0).partial_cmp(&Quad::from_bits(other.0))
    }
}
