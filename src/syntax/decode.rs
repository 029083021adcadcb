//! From bytes as editors save them to text with `\n` line ends.

use std::borrow::Cow;

/// Reads UTF-8 or UTF-16, with or without a byte-order mark. Bytes that are not UTF-8 are read as
/// Latin-1, one by one, so that a stray byte in a comment changes no name.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = match encoding(bytes) {
        (content, Some(unit)) => wide(content, unit),
        (content, None) => narrow(content),
    };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text }
}

/// The offsets of the characters that were read as Latin-1, in the text that the bytes gave.
pub(crate) fn latin1_offsets(bytes: &[u8], text: &str) -> Vec<usize> {
    let (content, None) = encoding(bytes) else { return Vec::new() };
    if std::str::from_utf8(content).is_ok() {
        return Vec::new();
    }
    let are_latin1 = content.utf8_chunks().flat_map(|run| {
        let valid = run.valid().chars().filter(|character| !character.is_ascii());
        valid.map(|_| false).chain(run.invalid().iter().map(|_| true))
    });
    let beyond_ascii = text.char_indices().filter(|(_, character)| !character.is_ascii());
    beyond_ascii.zip(are_latin1).filter_map(|((at, _), latin1)| latin1.then_some(at)).collect()
}

/// How two bytes make a unit of UTF-16.
type Unit = fn([u8; 2]) -> u16;

/// The bytes after the byte-order mark, and their unit if they are UTF-16.
fn encoding(bytes: &[u8]) -> (&[u8], Option<Unit>) {
    match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => (rest, None),
        [0xFF, 0xFE, rest @ ..] => (rest, Some(u16::from_le_bytes)),
        [0xFE, 0xFF, rest @ ..] => (rest, Some(u16::from_be_bytes)),
        [1..=0x7F, 0, ..] => (bytes, Some(u16::from_le_bytes)),
        [0, 1..=0x7F, ..] => (bytes, Some(u16::from_be_bytes)),
        _ => (bytes, None),
    }
}

fn narrow(bytes: &[u8]) -> Cow<'_, str> {
    let mixed = || {
        let latin = |byte: &u8| char::from(*byte);
        bytes
            .utf8_chunks()
            .flat_map(move |run| run.valid().chars().chain(run.invalid().iter().map(latin)))
    };
    std::str::from_utf8(bytes).map_or_else(|_| mixed().collect(), Cow::Borrowed)
}

/// A broken unit becomes a NUL, which no reader accepts outside a comment.
fn wide(bytes: &[u8], unit: Unit) -> Cow<'static, str> {
    let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(0, unit));
    char::decode_utf16(units).map(|decoded| decoded.unwrap_or('\0')).collect()
}
