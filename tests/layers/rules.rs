//! The two rules: imports go down the layers, and never in a circle.

use std::collections::BTreeSet;

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;

use crate::imports::between_files;
use crate::modules::Modules;

/// A folder, and its parts in rows from the top down. The parts in one row do not import each other.
pub type Layers<'a> = (&'a str, &'a [&'a str]);

fn describe((from, to): &(String, String), names: &BTreeSet<String>) -> String {
    format!("{from} imports {} from {to}", Vec::from_iter(names.iter().cloned()).join(", "))
}

/// The file or folder directly under `folder` that has this file.
fn part<'a>(folder: &str, file: &'a str) -> Option<&'a str> {
    file.strip_prefix(folder)?.split(['/', '.']).next()
}

/// Each import that does not go down, and each part that has no row.
pub fn against_layers(modules: &Modules, (folder, rows): Layers) -> Vec<String> {
    let row = |part: &str| rows.iter().position(|row| row.split(' ').any(|own| own == part));
    let parts: BTreeSet<&str> =
        modules.values().filter_map(|module| part(folder, &module.file)).collect();
    let unplaced = parts.into_iter().filter(|part| row(part).is_none());
    let mut faults: Vec<String> =
        unplaced.map(|part| format!("{folder}{part} has no layer")).collect();
    for (files, names) in &between_files(modules, true) {
        if let Some((from, to)) = part(folder, &files.0).zip(part(folder, &files.1))
            && from != to
            && row(from).zip(row(to)).is_some_and(|(from, to)| from >= to)
        {
            faults.push(describe(files, names));
        }
    }
    faults
}

/// For each group of files that all reach each other, the imports among them.
pub fn circles(modules: &Modules) -> Vec<Vec<String>> {
    let imports = between_files(modules, false);
    let files: Vec<&String> = modules.values().map(|module| &module.file).collect();
    let index = |file: &String| files.iter().position(|own| *own == file).unwrap() as u32;
    let edges = imports.keys().map(|(from, to)| (index(from), index(to)));
    let groups = tarjan_scc(&DiGraph::<(), ()>::from_edges(edges));
    let among = |group: Vec<_>| {
        let has = |file| group.contains(&index(file).into());
        let inside = imports.iter().filter(|((from, to), _)| has(from) && has(to));
        inside.map(|(files, names)| describe(files, names)).collect()
    };
    groups.into_iter().filter(|group| group.len() > 1).map(among).collect()
}
