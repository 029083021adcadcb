//! The macros that `-std=` decides, as gcc has them.

use synth::COptions;

/// `None` for a name that is no standard of C. The predefined macros are those of `gnu17`.
pub fn apply(name: &str, options: COptions) -> Option<COptions> {
    let year = ["gnu", "c", "iso9899:"].iter().find_map(|family| name.strip_prefix(family))?;
    let version = match year {
        "89" | "90" | "1990" => None,
        "199409" => Some("199409L"),
        "99" | "9x" | "1999" | "199x" => Some("199901L"),
        "11" | "1x" | "2011" => Some("201112L"),
        "17" | "18" | "2017" | "2018" => Some("201710L"),
        "2x" => Some("202000L"),
        "23" | "2024" => Some("202311L"),
        _ => return None,
    };
    let mut options = options.undefine("__STDC_VERSION__");
    if let Some(version) = version {
        options = options.define(format!("__STDC_VERSION__={version}"));
    }
    if !name.starts_with("gnu") {
        let plain_names = ["linux", "unix", "i386"].into_iter();
        options = plain_names.fold(options.define("__STRICT_ANSI__"), COptions::undefine);
    }
    Some(options)
}
