//! A sparse matrix with a row for each basic original, indexed by column too.

use super::{Column, Row};
use crate::arith::Rational;

#[derive(Default)]
pub(super) struct Tableau {
    rows: Vec<Row>,
    /// For each column, exactly the rows that have it.
    dependents: Vec<Vec<Column>>,
    scratch: Row,
}

/// Empties `row` into `out` while adding `factor * other`. `changed` hears of each column that
/// appears (`true`) or cancels (`false`).
#[inline]
pub(super) fn merge(
    row: &mut Row,
    factor: &Rational,
    other: &[(Column, Rational)],
    out: &mut Row,
    mut changed: impl FnMut(Column, bool),
) {
    let mut ours = row.drain(..).peekable();
    for (column, coefficient) in other {
        while let Some(entry) = ours.next_if(|entry| entry.0 < *column) {
            out.push(entry);
        }
        match ours.next_if(|entry| entry.0 == *column) {
            Some((_, old)) => match old.plus_product(factor, coefficient) {
                sum if sum.is_zero() => changed(*column, false),
                sum => out.push((*column, sum)),
            },
            None => {
                changed(*column, true);
                out.push((*column, factor * coefficient));
            }
        }
    }
    out.extend(ours);
}

fn unlist(rows: &mut Vec<Column>, row: Column) {
    let at = rows.iter().rposition(|&other| other == row).expect("the index is exact");
    rows.swap_remove(at);
}

fn position(row: &[(Column, Rational)], column: Column) -> usize {
    row.binary_search_by_key(&column, |entry| entry.0).expect("the index is exact")
}

impl Tableau {
    pub fn add_column(&mut self) {
        self.rows.push(Vec::new());
        self.dependents.push(Vec::new());
    }

    pub fn row(&self, basic: Column) -> &[(Column, Rational)] {
        &self.rows[basic.index()]
    }

    pub fn dependents(&self, column: Column) -> &[Column] {
        &self.dependents[column.index()]
    }

    pub fn coefficient(&self, basic: Column, column: Column) -> &Rational {
        let row = self.row(basic);
        &row[position(row, column)].1
    }

    pub fn set_row(&mut self, basic: Column, row: Row) {
        row.iter().for_each(|(column, _)| self.dependents[column.index()].push(basic));
        self.rows[basic.index()] = row;
    }

    pub fn erase_row(&mut self, basic: Column) {
        for (column, _) in std::mem::take(&mut self.rows[basic.index()]) {
            unlist(&mut self.dependents[column.index()], basic);
        }
    }

    pub fn erase_column(&mut self, column: Column) {
        self.substitute(column, &[]);
    }

    /// Replaces `column` by `value` in every row. Returns the work done.
    pub fn substitute(&mut self, column: Column, value: &[(Column, Rational)]) -> usize {
        let Tableau { rows, dependents, scratch } = self;
        let cost: usize = value.iter().map(|entry| entry.1.cost()).sum();
        let mut work = 0;
        for basic in std::mem::take(&mut dependents[column.index()]) {
            let row = &mut rows[basic.index()];
            let (_, factor) = row.remove(position(row, column));
            work += 2 + row.len() / 2 + cost + value.len() * factor.cost();
            merge(row, &factor, value, scratch, |changed, present| {
                let rows = &mut dependents[changed.index()];
                if present { rows.push(basic) } else { unlist(rows, basic) }
            });
            // Swapping the buffers would leave every row as large as the largest.
            row.append(scratch);
        }
        work
    }
}
