//! Which file imports what from which, with each re-export traced to the item's definition.

use std::collections::{BTreeMap, BTreeSet};

use crate::modules::{Modules, Path};

/// For an importing and a defining file, the names.
pub type Imports = BTreeMap<(String, String), BTreeSet<String>>;

/// The module that a path leads to, and the item in it unless the path names the module itself.
type Target = (Path, Option<String>);

/// `None` for what is outside the crate, or local to a function. `open` has the names that are being
/// looked up already, since globs may import each other.
fn resolve(modules: &Modules, from: &[String], path: &[String], open: &[Path]) -> Option<Target> {
    let Some((name, rest)) = path.split_first() else { return Some((from.to_vec(), None)) };
    let (module, full) = (modules.get(from)?, [from, &path[..1]].concat());
    let is_child = modules.contains_key(&full);
    let here = || (from.to_vec(), Some(name.clone()));
    let through = |start: &[String], rest: &[String]| {
        let open = [open, std::slice::from_ref(&full)].concat();
        resolve(modules, from, &[start, rest].concat(), &open)
    };
    match name.as_str() {
        "crate" => resolve(modules, &from[..1], rest, open),
        "synth" => resolve(modules, &path[..1], rest, open),
        "super" => resolve(modules, &from[..from.len() - 1], rest, open),
        "self" => resolve(modules, from, rest, open),
        // A function may have the name of a module.
        _ if is_child && !rest.is_empty() => resolve(modules, &full, rest, open),
        _ if module.defined.contains(name) => Some(here()),
        _ if open.contains(&full) => None,
        _ if module.imported.contains_key(name) => through(&module.imported[name], rest),
        _ if is_child => Some((full, None)),
        _ => {
            let found = module.globs.iter().find_map(|glob| through(glob, path));
            found.or_else(|| module.generated.contains(name).then(here))
        }
    }
}

/// With `exports`, also what a file only hands on. That can go against the layers, but is no part
/// of a circle.
pub fn between_files(modules: &Modules, exports: bool) -> Imports {
    let mut imports = Imports::new();
    for (from, module) in modules.iter().filter(|(_, module)| exports || module.has_code) {
        let paths = module.mentioned.iter().chain(module.exported.iter().filter(|_| exports));
        for path in paths.collect::<BTreeSet<_>>() {
            if let Some((target, Some(name))) = resolve(modules, from, path, &[])
                && modules[&target].file != module.file
            {
                let files = (module.file.clone(), modules[&target].file.clone());
                imports.entry(files).or_default().insert(name);
            }
        }
    }
    imports
}
