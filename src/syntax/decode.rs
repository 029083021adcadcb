//! From bytes as editors save them to text with `\n` line ends.

use std::borrow::Cow;

/// Reads UTF-8 or UTF-16, with or without a byte-order mark. Bytes that are not UTF-8 are read as
/// Latin-1, one by one, so that a stray byte in a comment changes no name.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => narrow(rest),
        [0xFF, 0xFE, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => wide(rest, u16::from_be_bytes),
        [1..=0x7F, 0, ..] => wide(bytes, u16::from_le_bytes),
        [0, 1..=0x7F, ..] => wide(bytes, u16::from_be_bytes),
        _ => narrow(bytes),
    };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text }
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
fn wide(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Cow<'static, str> {
    let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(0, unit));
    char::decode_utf16(units).map(|decoded| decoded.unwrap_or('\0')).collect()
}
