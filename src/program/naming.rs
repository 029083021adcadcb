//! Names that tell locations, or variables, apart.

use rustc_hash::{FxHashMap, FxHashSet};

/// The names, with a number added to each that is taken.
pub(crate) fn distinct_names(
    names: impl Iterator<Item = String>,
    reserved: &[&str],
) -> Vec<String> {
    let mut taken: FxHashSet<String> = reserved.iter().map(|&name| name.to_owned()).collect();
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    let distinct = |name: String| {
        let (mut candidate, count) = (name.clone(), counts.entry(name.clone()).or_insert(1));
        while !taken.insert(candidate.clone()) {
            *count += 1;
            candidate = format!("{name}_{count}");
        }
        candidate
    };
    names.map(distinct).collect()
}
