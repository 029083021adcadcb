//! The crate's imports go down its layers, and no files import each other in a circle.
//! Code under `#[cfg(test)]` is exempt.

mod examples;
mod imports;
mod modules;
mod rules;

use rules::Layers;

/// As in `docs/architecture.md`. A folder's own `mod.rs` is the part `mod`.
const LAYERS: [Layers; 4] = [
    (
        "",
        &[
            "main",
            "cli",
            "lib",
            "dialogue",
            "report",
            "scan",
            "prove",
            "template",
            "certificate",
            "formats",
            "c",
            "program",
            "smtlib",
            "solver",
            "syntax",
            "arith",
            "budget",
        ],
    ),
    (
        "solver/",
        &[
            "mod",
            "api",
            "portfolio",
            "lower",
            "alternation",
            "optimize exists_forall",
            "engine",
            "nonlinear",
            "smt",
            "linear",
            "sat formula projection",
            "term",
        ],
    ),
    ("solver/nonlinear/", &["mod", "products", "lemmas coverings", "splitting", "search method"]),
    (
        "c/",
        &[
            "mod",
            "excerpt",
            "isolate",
            "base",
            "encode",
            "integers",
            "memory",
            "flow",
            "inline",
            "compile",
            "library",
            "lower",
            "types",
            "ir",
            "parse",
            "preprocess",
            "source",
        ],
    ),
];

fn the_crate() -> modules::Modules {
    let source = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    modules::load(&|file| std::fs::read_to_string(source.join(file)).ok())
}

#[test]
fn imports_go_down_the_layers() {
    let modules = the_crate();
    let faults = LAYERS.map(|layers| rules::against_layers(&modules, layers)).concat();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circles: Vec<String> =
        rules::circles(&the_crate()).iter().map(|circle| circle.join("\n")).collect();
    assert!(circles.is_empty(), "\n{}", circles.join("\n\n"));
}
