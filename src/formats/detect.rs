//! Telling the format from the first words of a file.

use super::Format;

const C_WORDS: [&str; 20] = [
    "int", "void", "extern", "typedef", "static", "const", "long", "short", "signed", "unsigned",
    "char", "struct", "union", "enum", "float", "double", "bool", "_Bool", "inline", "volatile",
];

const DIRECTIVES: [&str; 10] =
    ["include", "define", "undef", "if", "ifdef", "ifndef", "pragma", "line", "error", "warning"];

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

/// Whether a line could be for C's preprocessor. Other formats take it for a comment.
fn is_directive(line: &str) -> bool {
    let word = line.trim_start().strip_prefix('#').map(|rest| first_word(rest.trim_start()).0);
    word.is_some_and(|word| DIRECTIVES.contains(&word) || word.parse::<u32>().is_ok())
}

/// Whether this stands anywhere but in the comments and strings of the native syntax and of T2.
fn code_has(text: &str, token: &str) -> bool {
    text.lines().filter(|line| line.contains(token)).any(|line| {
        let code = line.split(['#', '"']).next().and_then(|code| code.split("//").next());
        code.is_some_and(|code| code.contains(token))
    })
}

pub(super) fn detect(whole: &str) -> Format {
    let (text, hint) = skip_comments(whole);
    let has_directive = whole[..whole.len() - text.len()].lines().any(is_directive);
    match by_first_words(text) {
        Some(format @ (Format::C | Format::Koat)) => format,
        // Anything can follow `#if 0`, or a line that goes on. No other format has braces.
        Some(_) if has_directive && code_has(text, "{") => Format::C,
        Some(format) => format,
        // A name from a header, or a macro.
        None if code_has(text, "{") || code_has(text, ";") && !code_has(text, "->") => Format::C,
        None => hint.unwrap_or(Format::Its),
    }
}

fn by_first_words(text: &str) -> Option<Format> {
    if let Some(inner) = text.strip_prefix('(') {
        return Some(match first_word(skip_comments(inner).0).0 {
            "GOAL" | "STARTTERM" | "VAR" | "RULES" | "COMMENT" => Format::Koat,
            _ if super::horn::suggests_clauses(text) => Format::Horn,
            word if word == "assert"
                || ["declare-", "define-", "set-"]
                    .iter()
                    .any(|prefix| word.starts_with(prefix)) =>
            {
                Format::Smt2
            }
            _ => Format::Ari,
        });
    }
    Some(match first_word(text) {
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
        _ => return None,
    })
}
