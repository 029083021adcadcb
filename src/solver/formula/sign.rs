//! How a polynomial is compared with zero.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Zero,
    NonNegative,
    Positive,
}
