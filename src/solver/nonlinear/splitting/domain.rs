//! The artificial domain of a variable: the values that have case-splitting clauses.

use std::collections::BTreeSet;

use crate::arith::Rational;
use crate::solver::linear::Side;

/// The most values by which one enlargement extends the interval. A minimal model may ask for a
/// million; it then gets that one value, as an island.
const MAX_STRIDE: i64 = 16;
/// After each so many times that a bound was weakened, the step grows (section 3.3).
const CORRECTION_PERIOD: u32 = 30;
/// A domain that is moved reaches this far to each side of its new centre (example 3.7).
const RADIUS: i64 = 2;
/// Reals start with the multiples of one over this (Legner, section 5).
const FIRST_DENOMINATOR: i64 = 2;
/// A real with a longer value gets a rounded one first.
const SHORT_BITS: u64 = 12;

pub(super) struct Domain {
    pub integer: bool,
    /// The bounds that hold in every model, where known.
    true_bounds: [Option<Rational>; 2],
    /// Every model has one of the values.
    complete: bool,
    /// Every value from one end to the other is in the domain. For a real, they are equal.
    ends: [Rational; 2],
    /// Further values, outside the interval.
    islands: BTreeSet<Rational>,
    /// How often the lower and the upper bound were weakened.
    weakened: [u32; 2],
}

fn between(low: &Rational, high: &Rational) -> impl Iterator<Item = Rational> {
    std::iter::successors(Some(low.clone()), |value| Some(value + &Rational::ONE))
        .take_while(move |value| value <= high)
}

impl Domain {
    fn point(value: Rational, integer: bool, true_bounds: [Option<Rational>; 2]) -> Domain {
        Domain {
            integer,
            true_bounds,
            complete: false,
            ends: [value.clone(), value],
            islands: BTreeSet::new(),
            weakened: [0; 2],
        }
    }

    /// `[-1, 1]`, or what the true bounds leave of it, or the values nearest to it.
    pub fn initial(integer: bool, true_bounds: [Option<Rational>; 2]) -> Domain {
        let mut domain = Domain::point(Rational::ZERO, integer, true_bounds);
        domain.centre_on(&domain.clamp(Rational::ZERO), 1);
        domain
    }

    /// For a variable that is known to have one of these values, of which there is at least one.
    pub fn finite(integer: bool, values: &[Rational]) -> Domain {
        let islands = values.iter().filter(|&value| *value != values[0]).cloned().collect();
        Domain {
            complete: true,
            islands,
            ..Domain::point(values[0].clone(), integer, [None, None])
        }
    }

    fn clamp(&self, value: Rational) -> Rational {
        let value = self.true_bounds[0].iter().cloned().fold(value, Rational::max);
        self.true_bounds[1].iter().cloned().fold(value, Rational::min)
    }

    fn centre_on(&mut self, centre: &Rational, radius: i64) {
        let away = |steps: i64, denominator: i64| {
            self.clamp(centre + &(&Rational::from(steps) / &denominator.into()))
        };
        let reach = radius * FIRST_DENOMINATOR;
        (self.ends, self.islands) = match self.integer {
            true => ([away(-radius, 1), away(radius, 1)], BTreeSet::new()),
            false => {
                let grid = (-reach..=reach).map(|steps| away(steps, FIRST_DENOMINATOR));
                ([centre.clone(), centre.clone()], grid.filter(|value| value != centre).collect())
            }
        };
    }

    /// For a variable whose true bounds are close together.
    pub fn cover_true_bounds(&mut self) {
        if let [Some(low), Some(high)] = self.true_bounds.clone() {
            self.ends = [low, high];
        }
    }

    /// `new_domains_min_models_non_inc` (algorithm 10).
    pub fn move_to(&mut self, value: &Rational) {
        self.centre_on(value, RADIUS);
    }

    pub fn values(&self) -> Vec<Rational> {
        between(&self.ends[0], &self.ends[1]).chain(self.islands.iter().cloned()).collect()
    }

    pub fn end(&self, side: Side) -> &Rational {
        &self.ends[side as usize]
    }

    pub fn islands(&self, side: Side) -> impl Iterator<Item = &Rational> {
        self.islands.iter().filter(move |&island| self.side_of(island) == side)
    }

    pub fn side_of(&self, value: &Rational) -> Side {
        if *value > self.ends[1] { Side::Upper } else { Side::Lower }
    }

    pub fn contains(&self, value: &Rational) -> bool {
        (&self.ends[0]..=&self.ends[1]).contains(&value) || self.islands.contains(value)
    }

    /// Whether a model may have a value outside the domain on this side.
    pub fn is_open(&self, side: Side) -> bool {
        !self.complete && self.true_bounds[side as usize].as_ref() != Some(self.end(side))
    }

    fn distance(&self, side: Side, target: &Rational) -> Option<i64> {
        (target - self.end(side)).abs().to_i64().filter(|&distance| distance <= MAX_STRIDE)
    }

    /// Moves an end outwards. The first time it goes to a true bound that is near, or by one, since
    /// small solutions are the likeliest (section 3.3).
    fn extend(&mut self, side: Side, stride: i64) {
        let to_true_bound = || self.distance(side, self.true_bounds[side as usize].as_ref()?);
        let stride =
            if self.weakened[side as usize] == 0 { to_true_bound().unwrap_or(1) } else { stride };
        self.ends[side as usize] = self
            .clamp(self.end(side) + &(if side == Side::Upper { stride } else { -stride }).into());
        let [low, high] = &self.ends;
        self.islands.retain(|island| !(low..=high).contains(&island));
    }

    /// `new_domains_cores` (algorithm 4): a step outwards, without a model to aim at.
    pub fn weaken(&mut self, side: Side) {
        let times = self.weakened[side as usize];
        if self.integer {
            self.extend(side, 1 + i64::from(times / CORRECTION_PERIOD) * MAX_STRIDE);
        } else {
            // The grid gets finer as it gets wider.
            let denominator = FIRST_DENOMINATOR + 1 + i64::from(times);
            let sign = if side == Side::Upper { 1 } else { -1 };
            let steps = (1..denominator).chain([denominator * (denominator - 1)]);
            let grid: Vec<Rational> = steps
                .map(|step| {
                    self.clamp(
                        self.end(side) + &(&Rational::from(sign * step) / &denominator.into()),
                    )
                })
                .collect();
            self.islands.extend(grid.into_iter().filter(|value| *value != self.ends[0]));
        }
        self.weakened[side as usize] += 1;
    }

    /// `new_domains_min_models` (algorithm 7): grows towards a value outside.
    pub fn enlarge(&mut self, value: &Rational) {
        let side = self.side_of(value);
        let times = self.weakened[side as usize];
        let mut island = value.clone();
        if self.integer {
            let corrected = value * &i64::from(times / CORRECTION_PERIOD + 1).into();
            let stride =
                self.distance(side, &corrected).filter(|_| self.side_of(&corrected) == side);
            self.extend(side, stride.or(self.distance(side, value)).unwrap_or(1));
        } else if value.bits() > SHORT_BITS {
            let denominator = Rational::from(FIRST_DENOMINATOR).pow(times.min(64) + 1);
            let rounded = &(value * &denominator).round() / &denominator;
            island = if self.contains(&rounded) { island } else { rounded };
        }
        if (times > 0 || !self.integer) && !self.contains(&island) {
            self.islands.insert(island);
        }
        self.weakened[side as usize] += 1;
    }
}
