//! Columns, and rows over them.

use crate::arith::Rational;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Column(pub(in crate::solver::linear) u32);

impl Column {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Sorted by column, without zero coefficients.
pub(crate) type Row = Vec<(Column, Rational)>;
