//! A set of variables that is small both when it has few of them, and when it has thousands in a row.

use itertools::{EitherOrBoth, Itertools};

use crate::arith::Var;

/// The words of a bit set that are not 0, each after its number, in rising order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Vars(Vec<(usize, u64)>);

const WORD: usize = u64::BITS as usize;

fn bit(var: Var) -> u64 {
    1 << (var.index() % WORD)
}

impl Vars {
    fn word(&self, var: Var) -> Result<usize, usize> {
        self.0.binary_search_by_key(&(var.index() / WORD), |word| word.0)
    }

    pub fn contains(&self, var: Var) -> bool {
        self.word(var).is_ok_and(|at| self.0[at].1 & bit(var) != 0)
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|word| word.1.count_ones() as usize).sum()
    }

    /// In rising order.
    pub fn iter(&self) -> impl Iterator<Item = Var> + '_ {
        self.0.iter().flat_map(|&(number, bits)| {
            std::iter::successors(Some(bits), |rest| Some(rest & (rest - 1)).filter(|&r| r != 0))
                .map(move |rest| Var::new(number * WORD + rest.trailing_zeros() as usize))
        })
    }

    pub fn remove(&mut self, var: Var) {
        if let Ok(at) = self.word(var) {
            self.0[at].1 &= !bit(var);
            if self.0[at].1 == 0 {
                self.0.remove(at);
            }
        }
    }

    pub fn union(&self, other: &Vars) -> Vars {
        let join = |words: EitherOrBoth<&(usize, u64)>| match words {
            EitherOrBoth::Both(first, second) => (first.0, first.1 | second.1),
            EitherOrBoth::Left(only) | EitherOrBoth::Right(only) => *only,
        };
        Vars(self.0.iter().merge_join_by(&other.0, |a, b| a.0.cmp(&b.0)).map(join).collect())
    }
}

impl Extend<Var> for Vars {
    fn extend<I: IntoIterator<Item = Var>>(&mut self, vars: I) {
        for var in vars {
            match self.word(var) {
                Ok(at) => self.0[at].1 |= bit(var),
                Err(at) => self.0.insert(at, (var.index() / WORD, bit(var))),
            }
        }
    }
}

impl FromIterator<Var> for Vars {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> Vars {
        let mut set = Vars::default();
        set.extend(vars);
        set
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn it_behaves_like_a_sorted_set() {
        let mut random = fastrand::Rng::with_seed(1);
        for size in 0..200 {
            let mut some = || (0..size % 50).map(|_| Var::new(random.usize(..300))).collect_vec();
            let [first, second, removed] = [some(), some(), some()];
            let mut expected: BTreeSet<Var> = first.iter().chain(&second).copied().collect();
            let mut set = Vars::from_iter(first).union(&Vars::from_iter(second));
            for var in removed {
                assert_eq!(set.contains(var), expected.remove(&var));
                set.remove(var);
            }
            assert_eq!(set.iter().collect_vec(), Vec::from_iter(expected.iter().copied()));
            assert_eq!(set.count(), expected.len());
            assert_eq!(set, Vars::from_iter(expected));
        }
    }
}
