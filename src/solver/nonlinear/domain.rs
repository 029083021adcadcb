//! The artificial domain of a variable: the values that have case-splitting clauses.

use std::collections::BTreeSet;

use crate::arith::Rational;

/// The most values by which one enlargement extends the interval. A minimal model may ask for a
/// million; it then gets that one value, as an island.
const MAX_STRIDE: i64 = 16;

pub(super) struct Domain {
    /// The bounds that hold in every model, where known.
    true_bounds: [Option<Rational>; 2],
    /// Every value from `low` to `high` is in the domain.
    pub low: Rational,
    pub high: Rational,
    /// Further values, outside the interval.
    pub islands: BTreeSet<Rational>,
    /// How often the lower and the upper end were moved.
    weakened: [u32; 2],
}

fn between(low: &Rational, high: &Rational) -> impl Iterator<Item = Rational> {
    std::iter::successors(Some(low.clone()), |value| Some(value + &Rational::ONE))
        .take_while(move |value| value <= high)
}

impl Domain {
    /// `[-1, 1]`, or what the true bounds leave of it, or the two values nearest to it.
    pub fn initial(lower: Option<Rational>, upper: Option<Rational>) -> Domain {
        let clamp = |value: Rational| {
            let value = lower.iter().cloned().fold(value, Rational::max);
            upper.iter().cloned().fold(value, Rational::min)
        };
        let centre = clamp(Rational::ZERO);
        let (low, high) = (clamp(&centre - &Rational::ONE), clamp(&centre + &Rational::ONE));
        Domain {
            true_bounds: [lower, upper],
            low,
            high,
            islands: BTreeSet::new(),
            weakened: [0; 2],
        }
    }

    pub fn values(&self) -> Vec<Rational> {
        between(&self.low, &self.high).chain(self.islands.iter().cloned()).collect()
    }

    pub fn contains(&self, value: &Rational) -> bool {
        (&self.low..=&self.high).contains(&value) || self.islands.contains(value)
    }

    /// Whether a model may have a value below the interval, and one above it.
    pub fn open_ends(&self) -> [bool; 2] {
        let [lower, upper] = &self.true_bounds;
        [lower.as_ref() != Some(&self.low), upper.as_ref() != Some(&self.high)]
    }

    /// Grows towards a value outside, as in section 3.3: cautiously the first time, since small
    /// solutions are the likeliest, and from then on to include it. Returns the new values.
    pub fn enlarge(&mut self, value: &Rational) -> Vec<Rational> {
        let upwards = *value > self.high;
        let side = usize::from(upwards);
        let (end, sign) = if upwards { (&self.high, 1) } else { (&self.low, -1) };
        let near = |target: &Rational| (target - end).abs().to_i64().filter(|&d| d <= MAX_STRIDE);
        let first = self.weakened[side] == 0;
        let stride = match first {
            true => self.true_bounds[side].as_ref().and_then(near),
            false => near(value),
        };
        let new_end = end + &(sign * stride.unwrap_or(1)).into();
        let (from, to) = if upwards { (end, &new_end) } else { (&new_end, end) };
        let mut added: Vec<Rational> = between(from, to).filter(|v| !self.contains(v)).collect();
        *(if upwards { &mut self.high } else { &mut self.low }) = new_end;
        self.islands.retain(|island| !(&self.low..=&self.high).contains(&island));
        if !first && !self.contains(value) {
            self.islands.insert(value.clone());
            added.push(value.clone());
        }
        self.weakened[side] += 1;
        added
    }
}
