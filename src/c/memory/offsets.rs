//! Sets of offsets: an interval, and a congruence.

use num_integer::Integer as _;

use crate::c::flow::Interval;
use crate::c::ir::Part;

/// How many bytes a part touches.
pub(crate) fn bytes(part: Part) -> i128 {
    (i128::from(part.skipped) + i128::from(part.bits) + 7) / 8
}

/// Never empty. Its finite ends are members.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Offsets {
    /// 0 if there is only one.
    stride: i128,
    residue: i128,
    pub span: Interval,
}

/// No object is as large as this, so nothing is lost by giving up beyond it.
const FAR: i128 = 1 << 70;

impl Offsets {
    pub const ANY: Offsets = Offsets { stride: 1, residue: 0, span: Interval::ALL };

    pub fn exact(offset: i128) -> Offsets {
        Offsets::new(0, offset, Interval::point(offset))
    }

    fn new(stride: i128, member: i128, span: Interval) -> Offsets {
        match stride {
            _ if member.abs().max(stride) > FAR => Offsets::ANY,
            0 => Offsets { stride, residue: member, span },
            _ => Offsets { stride, residue: member.rem_euclid(stride), span },
        }
    }

    /// Each of the indices, which are at least one, times the scale.
    pub fn multiples(indices: Interval, scale: i128) -> Offsets {
        let span = indices.times(Interval::point(scale));
        span.as_point().map_or(Offsets::new(scale.abs(), 0, span), Offsets::exact)
    }

    pub fn as_exact(self) -> Option<i128> {
        (self.stride == 0).then_some(self.residue)
    }

    pub fn stride(self) -> i128 {
        self.stride
    }

    pub fn join(self, other: Offsets) -> Offsets {
        let stride = self.stride.gcd(&other.stride).gcd(&(self.residue - other.residue));
        Offsets::new(stride, self.residue, self.span.join(other.span))
    }

    /// Without the ends that have moved since `old`.
    pub fn widened(self, old: Offsets) -> Offsets {
        let low = if self.span.low < old.span.low { i128::MIN } else { self.span.low };
        let high = if self.span.high > old.span.high { i128::MAX } else { self.span.high };
        Offsets { span: Interval { low, high }, ..self }
    }

    pub fn plus(self, other: Offsets) -> Offsets {
        let stride = self.stride.gcd(&other.stride);
        Offsets::new(stride, self.residue + other.residue, self.span.plus(other.span))
    }

    pub fn minus(self, other: Offsets) -> Offsets {
        self.plus(Offsets::new(other.stride, -other.residue, other.span.negated()))
    }

    pub fn within(self, range: Interval) -> Option<Offsets> {
        let span = self.span.meet(range);
        if self.stride == 0 || span.is_empty() {
            return (!span.is_empty()).then_some(self);
        }
        let steps = span.plus(Interval::point(-self.residue)).unscaled(self.stride);
        let shift = Offsets::exact(self.residue);
        (!steps.is_empty()).then(|| Offsets::multiples(steps, self.stride).plus(shift))
    }

    pub fn contains(self, offset: i128) -> bool {
        self.within(Interval::point(offset)).is_some()
    }

    pub fn includes(self, other: Offsets) -> bool {
        self.join(other) == self
    }

    /// How far these may lie after the others, where that many bytes from each overlap.
    pub fn overlap(self, bytes: i128, other: Offsets, other_bytes: i128) -> Option<Offsets> {
        self.minus(other).within(Interval::new(1 - bytes, other_bytes - 1))
    }

    /// The bytes of stretches that start at these, with this length or any.
    pub fn spread(self, length: Option<i128>) -> Offsets {
        let last = length.map_or(i128::MAX, |length| (length - 1).max(0));
        self.plus(Offsets::multiples(Interval::new(0, last), 1))
    }

    /// From the least on. None if there is no least.
    pub fn members(self) -> impl Iterator<Item = i128> {
        let next =
            move |&at: &i128| Some(at + self.stride).filter(|&n| n > at && n <= self.span.high);
        std::iter::successors(self.span.least(), next)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_agree_with_those_on_sets() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..2000 {
            let mut draw = || {
                let indices = Interval::new(random.i128(-2..=0), random.i128(0..=3));
                Offsets::multiples(indices, random.i128(-4..=4))
                    .plus(Offsets::exact(random.i128(-5..5)))
            };
            let (a, b) = (draw(), draw());
            for (x, y) in itertools::iproduct!(
                a.members().collect::<Vec<_>>(),
                b.members().collect::<Vec<_>>()
            ) {
                assert!(a.join(b).contains(x) && a.join(b).contains(y));
                assert!(a.minus(b).contains(x - y));
                assert!(a.overlap(2, b, 4).is_some() || x + 2 <= y || y + 4 <= x);
            }
            let inside: Vec<i128> = a.members().filter(|x| (0..=6).contains(x)).collect();
            let cut = a.within(Interval::new(0, 6));
            assert_eq!(cut.into_iter().flat_map(Offsets::members).collect::<Vec<_>>(), inside);
        }
    }
}
