//! Tokens, with `#include` lines left out and `#define`d names replaced.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::formats::lexer::{Kind, Lexer, Token, scanner};
use crate::syntax::Fault;

scanner!("../grammar/released_c.pest");

/// Macros that use each other can double a text with each line.
const MAX_EXPANSION: usize = 1_000;

pub(super) fn tokens(text: &str) -> Result<VecDeque<Token<'_>>, Fault> {
    let (mut lexer, mut tokens) = (Lexer::new(text, 0, scan), VecDeque::new());
    let mut macros: FxHashMap<&str, Vec<Token>> = FxHashMap::default();
    loop {
        match lexer.next() {
            Token { kind: Kind::End, .. } => return Ok(tokens),
            line if line.text.starts_with('#') => directive(text, line, &mut macros)?,
            name if !macros.is_empty() && macros.contains_key(name.text) => {
                expand(name, &macros, &mut tokens)?
            }
            other => tokens.push_back(other),
        }
    }
}

fn directive<'a>(
    text: &'a str,
    line: Token<'a>,
    macros: &mut FxHashMap<&'a str, Vec<Token<'a>>>,
) -> Result<(), Fault> {
    let mut lexer = Lexer::new(&text[..line.offset + line.text.len()], line.offset + 1, scan);
    let keyword = lexer.next();
    match keyword.text {
        "include" | "pragma" | "line" => {}
        _ if matches!(keyword.kind, Kind::End | Kind::Number) => {}
        "undef" => drop(macros.remove(lexer.word("a name")?.text)),
        "define" => {
            let name = lexer.word("a name")?;
            if text[name.offset + name.text.len()..].starts_with('(') {
                return Err(name
                    .fault(format!("`{}`: macros with parameters are not supported", name.text)));
            }
            macros.insert(
                name.text,
                std::iter::from_fn(|| Some(lexer.next()).filter(|token| token.kind != Kind::End))
                    .collect(),
            );
        }
        other => return Err(line.fault(format!("`#{other}` is not supported"))),
    }
    Ok(())
}

/// A macro is not replaced again inside its own text. The tokens get the place of the use.
fn expand<'a>(
    name: Token<'a>,
    macros: &FxHashMap<&str, Vec<Token<'a>>>,
    tokens: &mut VecDeque<Token<'a>>,
) -> Result<(), Fault> {
    let mut open = vec![(name.text, macros[name.text].iter())];
    for _ in 0..MAX_EXPANSION {
        let Some(innermost) = open.last_mut() else { return Ok(()) };
        match innermost.1.next() {
            None => drop(open.pop()),
            Some(token) => match macros
                .get(token.text)
                .filter(|_| open.iter().all(|outer| outer.0 != token.text))
            {
                Some(body) => open.push((token.text, body.iter())),
                None => tokens.push_back(Token { offset: name.offset, ..*token }),
            },
        }
    }
    Err(name.fault(format!("`{}` expands to more than {MAX_EXPANSION} tokens", name.text)))
}
