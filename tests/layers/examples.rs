//! The rules on small crates, to show that they can fail.

use crate::modules::{self, Modules};
use crate::rules::{against_layers, circles};

fn load(files: &[(&str, &str)]) -> Modules {
    modules::load(&|file| files.iter().find(|own| own.0 == file).map(|own| own.1.to_owned()))
}

/// `high` imports `Low`, and `low` has this code as well.
fn pair(low: &str) -> Modules {
    load(&[
        ("lib.rs", "mod high; mod low; pub use high::High;"),
        ("high/mod.rs", "mod item; pub use item::High;"),
        ("high/item.rs", "use crate::low::Low; pub struct High(Low);"),
        ("low.rs", &format!("pub struct Low; {low}")),
    ])
}

#[test]
fn every_way_to_name_an_item_is_an_import() {
    for code in [
        "use crate::high::High;",
        "use crate::High;",
        "use super::{high::{High as Other}};",
        "use crate::high::{self}; fn f(_: high::High) {}",
        "use crate::high::*; fn f(_: High) {}",
        "pub use crate::High; fn f(_: High) {}",
        "fn f() { use crate::High; }",
        "fn f(_: Vec<super::high::High>) {}",
        "fn f() { vec![(1, crate::High::new())]; }",
        "mod inner { impl super::super::High {} }",
        "#[cfg(not(test))] use crate::High;",
    ] {
        let (modules, upwards) = (pair(code), "low.rs imports High from high/item.rs");
        assert_eq!(against_layers(&modules, ("", &["lib", "high", "low"])), [upwards], "{code}");
        assert_eq!(
            circles(&modules),
            [["high/item.rs imports Low from low.rs", upwards]],
            "{code}"
        );
    }
}

#[test]
fn tests_comments_and_strings_import_nothing() {
    for code in [
        "#[cfg(test)] use crate::High;",
        "#[cfg(test)] mod tests;",
        "#[cfg(test)] mod tests { use crate::High; }",
        "impl Low { #[cfg(test)] fn f(_: crate::High) {} }",
        "/** [`crate::High`] */ const TEXT: &str = \"crate::High\";",
        "use other::High; fn f(high: High) { high }",
    ] {
        let modules = pair(code);
        assert_eq!(against_layers(&modules, ("", &["lib", "high", "low"])), [""; 0], "{code}");
        assert!(circles(&modules).is_empty(), "{code}");
    }
}

#[test]
fn a_row_is_closed_to_itself_and_every_part_needs_one() {
    let faults = |rows| against_layers(&pair(""), ("", rows));
    assert_eq!(faults(&["lib", "high low"]), ["high/item.rs imports Low from low.rs"]);
    assert_eq!(faults(&["lib", "high"]), ["low has no layer"]);
    assert_eq!(against_layers(&pair(""), ("high/", &["item", "mod"])).len(), 1);
}

#[test]
fn a_parent_is_in_a_circle_only_by_its_own_code() {
    let count = |parent: &str| {
        let parent = format!("mod a; pub use a::A; pub struct Shared; {parent}");
        circles(&load(&[("lib.rs", &parent), ("a.rs", "pub struct A(super::Shared);")])).len()
    };
    assert_eq!([count(""), count("fn f(_: A) {}"), count("fn f(_: a::A) {}")], [0, 1, 1]);
}

#[test]
fn a_macro_may_define_an_item() {
    let (parent, child) = ("mod a; index!(Id); fn f(_: a::A) {}", "pub struct A(super::Id);");
    assert_eq!(circles(&load(&[("lib.rs", parent), ("a.rs", child)])).len(), 1);
}

#[test]
fn a_long_circle_is_found_in_the_binary_too() {
    let modules = load(&[
        ("lib.rs", "pub struct Library;"),
        (
            "main.rs",
            "mod a; #[path = \"x/../b.rs\"] mod c; use c as b; fn run(_: synth::Library) { a::a() }",
        ),
        ("a.rs", "pub fn a() { crate::b::b() }"),
        ("b.rs", "pub fn b() { super::run() }"),
    ]);
    assert_eq!(circles(&modules).concat().len(), 3);
    let faults = against_layers(&modules, ("", &["lib", "b", "main", "a"]));
    assert_eq!(faults, ["a.rs imports b from b.rs", "main.rs imports Library from lib.rs"]);
}
