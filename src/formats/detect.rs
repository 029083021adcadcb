//! Telling the format from the first words of a file.

use super::Format;

const C_WORDS: [&str; 20] = [
    "int", "void", "extern", "typedef", "static", "const", "long", "short", "signed", "unsigned",
    "char", "struct", "union", "enum", "float", "double", "bool", "_Bool", "inline", "volatile",
];

/// The text from its first token on, and the format that the comments before it suggest.
fn skip_comments(mut text: &str) -> (&str, Option<Format>) {
    let mut hint = None;
    loop {
        text = text.trim_start_matches(|first: char| first.is_whitespace() || first == '\u{feff}');
        let (end, format) = match text.as_bytes() {
            [b'/', b'*', ..] => ("*/", Some(Format::C)),
            [b'/', b'/', ..] => ("\n", hint),
            [b';', ..] => ("\n", Some(Format::Ari)),
            _ if text.starts_with("#include") || text.starts_with("#define") => {
                ("\n", Some(Format::C))
            }
            [b'#', ..] => ("\n", hint),
            _ => return (text, hint),
        };
        (text, hint) = (text.split_once(end).map_or("", |parts| parts.1), format);
    }
}

fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_at(
        text.find(|next: char| !next.is_alphanumeric() && !"_-".contains(next))
            .unwrap_or(text.len()),
    );
    (word, rest.trim_start())
}

/// Whether the commands that set things, at the top, set the logic `HORN`.
fn is_horn(text: &str) -> bool {
    let mut commands = crate::syntax::SexprReader::new(text);
    while let Ok(Some(command)) = commands.next() {
        match command
            .items()
            .take(2)
            .map(|item| item.symbol().unwrap_or_default())
            .collect::<Vec<_>>()[..]
        {
            ["set-logic", logic] => return logic == "HORN",
            ["set-info" | "set-option", _] => {}
            _ => break,
        }
    }
    false
}

pub(super) fn detect(text: &str) -> Format {
    let (text, hint) = skip_comments(text);
    if let Some(inner) = text.strip_prefix('(') {
        return match first_word(skip_comments(inner).0).0 {
            "GOAL" | "STARTTERM" | "VAR" | "RULES" | "COMMENT" => Format::Koat,
            _ if is_horn(text) => Format::Horn,
            word if word == "assert"
                || ["declare-", "define-", "set-"]
                    .iter()
                    .any(|prefix| word.starts_with(prefix)) =>
            {
                Format::Smt2
            }
            _ => Format::Ari,
        };
    }
    match first_word(text) {
        (word, rest)
            if matches!(word, "vars" | "start")
                || word.ends_with('-')
                || rest.starts_with("->") =>
        {
            Format::Its
        }
        (_, rest) if rest.starts_with(':') => Format::T2,
        (word, rest) if C_WORDS.contains(&word) || !word.is_empty() && rest.starts_with('(') => {
            Format::C
        }
        _ => hint.unwrap_or(Format::Its),
    }
}
