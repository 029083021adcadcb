//! Sets of states with any Boolean structure, and induction over rules with several premises.

use serde::{Deserialize, Serialize};

use super::{Judge, Premises, fits, require, within};
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::program::Location;

/// The points that satisfy none of the conjunctions. The quotients are numbered after the variables.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Region {
    /// Each is a polynomial divided by a positive integer, rounded down.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub quotients: Vec<(Poly, Rational)>,
    pub excluded: Vec<Vec<Constraint>>,
}

/// The constraints that give the variables from `first` on the values of these quotients.
pub(super) fn definitions(
    quotients: &[(Poly, Rational)],
    first: usize,
) -> Result<Vec<Constraint>, String> {
    let mut known = Vec::new();
    for (quotient, (dividend, divisor)) in (first..).zip(quotients) {
        within(dividend, quotient)?;
        require(divisor.is_positive(), || "a divisor must be positive".to_owned())?;
        let remainder = dividend.plus_scaled(&-divisor, &Var::new(quotient).into());
        known.push(Constraint::positive(&Poly::from(divisor.clone()) - &remainder));
        known.push(Constraint::non_negative(remainder));
    }
    Ok(known)
}

impl Region {
    pub fn is_empty(&self) -> bool {
        self.excluded.iter().any(Vec::is_empty)
    }
}

/// What is known of the variables of one rule.
#[derive(Clone, Default)]
pub(crate) struct Situation {
    pub constraints: Vec<Constraint>,
    pub excluded: Vec<Vec<Constraint>>,
    /// No variable from this one on is in use.
    pub variables: usize,
}

/// The number of a region's variables, and the value of each.
pub(crate) type Arguments<'a> = (usize, &'a dyn Fn(Var) -> Poly);

impl Situation {
    /// What a region excludes, for these arguments. Its quotients become new variables.
    fn exclusions(
        &mut self,
        region: &Region,
        (arity, argument): Arguments,
    ) -> Result<Vec<Vec<Constraint>>, String> {
        let (first, count) = (self.variables, region.quotients.len());
        self.variables += count;
        let value = |var: Var| match var.index().checked_sub(arity) {
            Some(quotient) => Var::new(first + quotient).into(),
            None => argument(var),
        };
        let instance = |constraint: &Constraint| {
            within(constraint.poly(), arity + count)?;
            let values: rustc_hash::FxHashMap<Var, Poly> =
                constraint.vars().map(|var| (var, value(var))).collect();
            fits(constraint.substitute(|var| values.get(&var)))
        };
        // With fractions, the remainder's bounds might leave no quotient at all.
        let is_whole = |(a, b): &(Poly, Rational)| a.is_integral() && b.is_integer();
        require(region.quotients.iter().all(is_whole), || "a quotient has fractions".to_owned())?;
        for definition in definitions(&region.quotients, arity)? {
            self.constraints.push(instance(&definition)?);
        }
        let mut all = Vec::new();
        for cube in &region.excluded {
            let cube = cube.iter().map(instance).collect::<Result<Vec<_>, _>>()?;
            if !cube.iter().any(Constraint::is_false) {
                let sides = cube.iter().flat_map(Constraint::inequalities);
                all.push(sides.filter(|side| !side.is_true()).collect());
            }
        }
        Ok(all)
    }

    pub fn assume(&mut self, region: &Region, arguments: Arguments) -> Result<(), String> {
        let excluded = self.exclusions(region, arguments)?;
        self.excluded.extend(excluded);
        Ok(())
    }

    /// Whether the arguments lie in the region. There is a claim for each of its conjunctions.
    pub fn ensures(
        mut self,
        region: &Region,
        arguments: Arguments,
        judge: Judge,
    ) -> Result<bool, String> {
        Ok(self.exclusions(region, arguments)?.into_iter().all(|cube| {
            let constraints = &[&self.constraints[..], &cube].concat();
            Premises { constraints, location: Location::START, facts: &[] }
                .imply_one_of(&self.excluded, judge)
        }))
    }
}
