//! The comments that accept a loop: `// synth: accept REASON`.

use std::collections::BTreeMap;

/// The reason, which may be empty, if a line of the comment starts with the words.
fn reason(comment: &str) -> Option<String> {
    let trim =
        |line: &str| line.trim_matches(|own: char| own.is_whitespace() || own == '*').to_owned();
    comment.lines().find_map(|line| {
        let words = line.trim_start_matches([' ', '\t', '*', '/', '!']).strip_prefix("synth:")?;
        let rest = words.trim_start().strip_prefix("accept")?;
        let is_word = !rest.starts_with(|next: char| next.is_alphanumeric() || "_-".contains(next));
        is_word.then(|| trim(rest.trim_start_matches([' ', '\t', ':', ',', '-'])))
    })
}

/// The length of the text up to a quote that closes it, or to the end of a line that is not continued.
fn extent(text: &[u8], quote: Option<u8>) -> usize {
    let mut at = 0;
    while let Some(&byte) = text.get(at).filter(|&&byte| byte != b'\n') {
        at += 1;
        if Some(byte) == quote {
            break;
        }
        at += usize::from(byte == b'\\' && (quote.is_some() || text.get(at) == Some(&b'\n')));
    }
    at.min(text.len())
}

/// By line, the reason for which the loops on it are accepted. A comment belongs to the code before it
/// on its line, and else to the next code, unless a blank line comes first.
pub fn accepted_lines(text: &str) -> BTreeMap<u32, String> {
    let (mut accepted, mut waiting) = (BTreeMap::new(), None);
    let (mut at, mut line, mut after_code, mut blank) = (0, 1, false, true);
    let bytes = if text.contains("synth:") { text.as_bytes() } else { &[] };
    while at < bytes.len() {
        let (length, comment) = match &bytes[at..] {
            [b'/', b'/', rest @ ..] => {
                let length = extent(rest, None);
                (length + 2, Some(&text[at + 2..][..length]))
            }
            [b'/', b'*', ..] => {
                let inside = text[at + 2..].split("*/").next().unwrap_or_default();
                ((inside.len() + 4).min(bytes.len() - at), Some(inside))
            }
            [quote @ (b'"' | b'\''), rest @ ..] => (extent(rest, Some(*quote)) + 1, None),
            _ => (1, None),
        };
        let is_space = bytes[at].is_ascii_whitespace();
        match comment.map(reason) {
            Some(Some(reason)) if after_code => _ = accepted.insert(line, reason),
            Some(Some(reason)) => waiting = Some(reason),
            None if bytes[at] == b'\n' && blank => waiting = None,
            None if !is_space => {
                accepted.extend(waiting.take().map(|reason| (line, reason)));
                after_code = true;
            }
            _ => {}
        }
        let ends = bytes[at..at + length].iter().filter(|&&byte| byte == b'\n').count();
        after_code &= ends == 0;
        blank = bytes[at] == b'\n' || blank && is_space;
        (at, line) = (at + length, line + ends as u32);
    }
    accepted
}
