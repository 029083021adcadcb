//! Escape sequences in literals.

/// What a backslash and this character stand for, where no digits follow.
pub(crate) fn simple_escape(character: char) -> char {
    match character {
        'a' => '\x07',
        'b' => '\x08',
        'e' | 'E' => '\x1b',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0b',
        other => other,
    }
}
