//! The contracts of the C library, as C source. `prelude.c` has the rules that they keep to.
//!
//! A topic is compiled only when a program calls one of its functions.

mod names;
#[cfg(test)]
mod tests;

use names::{MATHEMATICS, UNMODELLED, UNMODELLED_MATHEMATICS};

struct Topic {
    source: &'static str,
    /// The functions that it defines, with spaces between them.
    functions: &'static str,
    /// Each of the functions exists with each of these after its name.
    suffixes: &'static [&'static str],
}

macro_rules! topic {
    ($file:literal, $functions:expr) => {
        topic!($file, $functions, &[""])
    };
    ($file:literal, $functions:expr, $suffixes:expr) => {
        Topic {
            source: concat!(include_str!("prelude.c"), include_str!($file)),
            functions: $functions,
            suffixes: $suffixes,
        }
    };
}

const FLOATING_SUFFIXES: &[&str] = &["", "f", "l"];

/// A static, so that each source has one address.
static TOPICS: [Topic; 15] = [
    topic!("allocation.c", names::ALLOCATION),
    topic!("bits.c", names::BITS, &["", "l", "ll"]),
    topic!("bytes.c", names::BYTES),
    topic!("conversion.c", names::CONVERSION),
    topic!("ctype.c", names::CTYPE),
    topic!("file.c", names::FILE),
    topic!("input.c", names::INPUT),
    topic!("integer.c", names::INTEGER),
    topic!("math.c", MATHEMATICS, FLOATING_SUFFIXES),
    topic!("memory.c", names::MEMORY),
    topic!("output.c", names::OUTPUT),
    topic!("process.c", names::PROCESS),
    topic!("search.c", names::SEARCH),
    topic!("string.c", names::STRING),
    topic!("time.c", names::TIME),
];

fn lists(functions: &str, suffixes: &[&str], name: &str) -> bool {
    let mut stems = suffixes.iter().filter_map(|suffix| name.strip_suffix(suffix));
    stems.any(|stem| functions.split(' ').any(|function| function == stem))
}

/// A translation unit that defines the function, among others.
pub(crate) fn source_of(name: &str) -> Option<&'static str> {
    let topic = TOPICS.iter().find(|topic| lists(topic.functions, topic.suffixes, name))?;
    Some(topic.source)
}

/// Whether the function has a contract, or else is one of C17's library.
pub(crate) fn is_library_function(name: &str) -> bool {
    source_of(name).is_some()
        || lists(UNMODELLED, &[""], name)
        || lists(UNMODELLED_MATHEMATICS, FLOATING_SUFFIXES, name)
}

/// Whether a call of the function is an obstacle, unless its contract says otherwise.
pub(crate) fn is_unsupported(name: &str) -> bool {
    lists(names::UNSUPPORTED, &[""], name)
}

/// The letter of each conversion in a format of `printf`, and a `*` for each width that is passed.
pub(crate) fn conversions(format: &[u8]) -> Vec<u8> {
    let (mut found, mut inside) = (Vec::new(), false);
    for &byte in format {
        if !inside {
            inside = byte == b'%';
        } else if matches!(byte, b'*' | b'$') {
            found.push(byte);
        } else if !b"#0123456789-+ '.hlLqjztI".contains(&byte) {
            found.extend(b"diouxXbBeEfFgGaAcCsSpn".contains(&byte).then_some(byte));
            inside = false;
        }
    }
    found
}

pub(crate) fn uses_streams(name: &str) -> bool {
    let name = name.trim_start_matches("__builtin_");
    [names::FILE, names::INPUT, names::OUTPUT].iter().any(|topic| lists(topic, &[""], name))
}
