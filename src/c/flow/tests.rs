//! The cases of each operation, against the operation itself on all small operands.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};

use super::*;
use crate::arith::{Poly, Rational, Var};
use crate::c::ir::Integer;
use crate::c::source::Position;
use crate::program::Comparison;

const RESULT: Var = Var(2);
/// Every choice that the operations need on these operands lies inside this.
const BOX: i128 = 80;

/// The results that a path allows for two operands.
fn results(path: &Path, operands: [i128; 2]) -> BTreeSet<i128> {
    let name =
        |var: Var| Var::new(var.index().checked_sub(FIRST_CHOICE).map_or(var.index(), |n| n + 3));
    let guard = path.guard.iter().map(|constraint| constraint.rename(name)).collect_vec();
    let number = |value: i128| Rational::from(value as i64);
    let mut points = vec![vec![number(operands[0]), number(operands[1]), Rational::ZERO]];
    for known in 3..=3 + path.choices {
        let decided =
            guard.iter().filter(|c| c.vars().all(|var| var.index() < known)).collect_vec();
        points.retain(|point| decided.iter().all(|constraint| constraint.holds_at(point)));
        if known < 3 + path.choices {
            points = iproduct!(points, -BOX..=BOX)
                .map(|(p, next)| [p, vec![number(next)]].concat())
                .collect();
        }
    }
    let value = path.values[&RESULT].rename(name);
    points.iter().filter_map(|point| integer(&value.evaluate(point))).collect()
}

/// `meaning` is `None` where the result is unknown.
fn compare(value: &Value, meaning: impl Fn(i128, i128) -> Option<i128>) {
    let ranges = [(-9, 9), (0, 7), (-6, -1), (0, 1), (5, 5), (-3, -3), (0, 0)]
        .map(|(a, b)| Interval::new(a, b));
    let variable =
        |range| Variable { name: "x".into(), declared: true, range, machine_range: range };
    let statement = Statement { action: Action::Set(RESULT, value.clone()), position: Position(0) };
    let (block, start) =
        (Block { statements: vec![statement], ..Block::new(Position(0)) }, Bounds::new());
    for (first, second, mode) in iproduct!(ranges, ranges, [Mode::Every, Mode::Exact]) {
        let variables = [first, second, Interval::ALL].map(variable);
        let paths = run(Path::new(&variables, false, &start), &block, 0, mode).paths;
        for (a, b) in iproduct!((first.low..=first.high).step_by(2), second.low..=second.high) {
            let (mut is_covered, expected) = (false, meaning(a, b));
            for path in &paths {
                let found = results(path, [a, b]);
                if path.approximations.is_empty() {
                    assert!(
                        found.iter().all(|&own| Some(own) == expected),
                        "{value:?} on {a}, {b}"
                    );
                }
                let range = path.range(&path.values[&RESULT]);
                is_covered |= expected
                    .is_none_or(|own| found.contains(&own) && range.includes(Interval::point(own)));
            }
            assert!(is_covered || mode == Mode::Exact, "{value:?} misses {a}, {b}");
        }
    }
}

fn operands() -> (Poly, Poly) {
    (Var(0).into(), Var(1).into())
}

#[test]
fn wrapping_keeps_the_low_bits() {
    let (a, b) = operands();
    for ty in iproduct!([1, 2, 4], [false, true]).map(|(bits, signed)| Integer { bits, signed }) {
        compare(&Value::Wrap(&a + &b, ty), |a, b| Some(ty.wrap(a + b)));
        compare(&Value::Wrap((&a * &b).plus(3), ty), |a, b| Some(ty.wrap(a * b + 3)));
    }
}

#[test]
fn division_truncates() {
    let (a, b) = operands();
    compare(&Value::Quotient(a.clone(), b.clone()), i128::checked_div);
    compare(&Value::Remainder(a.clone(), b), i128::checked_rem);
    compare(&Value::Quotient((&a + &a).plus(1), (-2).into()), |a, _| Some((2 * a + 1) / -2));
}

#[test]
fn bits_are_those_of_twos_complement() {
    let (a, b) = operands();
    compare(&Value::And(a.clone(), b.clone()), |a, b| Some(a & b));
    compare(&Value::And(a.clone(), a.clone().plus(-1)), |a, _| Some(a & (a - 1)));
    for left in [true, false] {
        let shift = Value::Shift { value: a.clone(), count: b.clone(), limit: 4, left };
        compare(&shift, |a, b| (0..4).contains(&b).then(|| if left { a << b } else { a >> b }));
    }
    let wide = Value::Shift { value: a.clone(), count: b.clone(), limit: 8, left: false };
    compare(&wide, |a, b| (0..8).contains(&b).then(|| a >> b));
    compare(&Value::Select(Test(&a - &b, Comparison::Different), a, 7.into()), |a, b| {
        Some(if a != b { a } else { 7 })
    });
}
