//! S-expressions, one top-level expression at a time, stored flat in preorder.

use pest::Parser;

use super::{Fault, Nesting};
use grammar::{Parts, Rule};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar/sexpr.pest"]
    pub struct Parts;
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Open,
    Close,
    Word,
    Quoted,
    String,
}

#[derive(Clone, Copy)]
struct Node {
    kind: Kind,
    start: usize,
    end: usize,
    /// The number of nodes in the subtree, this one included.
    size: usize,
}

pub(crate) struct SexprReader<'a> {
    text: &'a str,
    position: usize,
    /// Where the plain text at the position ends.
    plain_end: usize,
    nodes: Vec<Node>,
}

fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\n' | '\t' | '\u{c}' | '\u{a0}' | '\u{feff}')
}

impl<'a> SexprReader<'a> {
    pub fn new(text: &'a str) -> Self {
        SexprReader { text, position: 0, plain_end: 0, nodes: Vec::new() }
    }

    fn take(&mut self, kind: Kind, length: usize) -> Node {
        self.position += length;
        Node { kind, start: self.position - length, end: self.position, size: 1 }
    }

    fn token(&mut self) -> Result<Option<Node>, Fault> {
        loop {
            let plain = self.text.get(self.position..self.plain_end).unwrap_or_default();
            match plain.chars().next() {
                Some('(') => return Ok(Some(self.take(Kind::Open, 1))),
                Some(')') => return Ok(Some(self.take(Kind::Close, 1))),
                Some(space) if is_space(space) => self.position += space.len_utf8(),
                Some(stray) if stray < ' ' => {
                    return Err(Fault::new(
                        self.position,
                        format!("unexpected character {stray:?}"),
                    ));
                }
                Some(_) => {
                    let length = plain
                        .find(|next| next <= ' ' || next == '(' || next == ')' || is_space(next));
                    return Ok(Some(self.take(Kind::Word, length.unwrap_or(plain.len()))));
                }
                None if self.position == self.text.len() => return Ok(None),
                None => {
                    let rest = &self.text[self.position..];
                    let part =
                        Parts::parse(Rule::part, rest).ok().and_then(|mut pairs| pairs.next());
                    let part = part.ok_or_else(|| {
                        Fault::new(self.position, format!("this `{}` is never closed", &rest[..1]))
                    })?;
                    match (part.as_rule(), part.as_str().len()) {
                        (Rule::plain, length) => self.plain_end = self.position + length,
                        (Rule::comment, length) => self.position += length,
                        (rule, length) => {
                            return Ok(Some(self.take(
                                if rule == Rule::quoted { Kind::Quoted } else { Kind::String },
                                length,
                            )));
                        }
                    }
                }
            }
        }
    }

    pub fn next(&mut self) -> Result<Option<Sexpr<'_>>, Fault> {
        self.nodes.clear();
        let mut open: Vec<usize> = Vec::new();
        while self.nodes.is_empty() || !open.is_empty() {
            match (self.token()?, open.first()) {
                (None, None) => return Ok(None),
                (None, Some(&at)) => {
                    return Err(Fault::new(self.nodes[at].start, "this `(` is never closed"));
                }
                (Some(token), _) if token.kind == Kind::Close => {
                    let stray = || Fault::new(token.start, "this `)` closes nothing");
                    let at = open.pop().ok_or_else(stray)?;
                    (self.nodes[at].end, self.nodes[at].size) = (token.end, self.nodes.len() - at);
                }
                (Some(token), _) => {
                    open.extend((token.kind == Kind::Open).then_some(self.nodes.len()));
                    self.nodes.push(token);
                }
            }
        }
        Ok(Some(Sexpr { text: self.text, nodes: &self.nodes }))
    }

    /// Moves past the expression in which [`next`](Self::next) found a fault. Returns whether that
    /// is more than a stray character.
    pub fn recover(&mut self, fault: &Fault) -> bool {
        let bytes = self.text.as_bytes();
        let is_stray = self.nodes.is_empty() && !matches!(bytes[fault.offset], b'"' | b'|');
        let start = self.nodes.first().map_or(fault.offset, |first| first.start);
        let length = if is_stray { Some(1) } else { Nesting::default().feed(&bytes[start..]) };
        self.position = length.map_or(bytes.len(), |length| start + length);
        !is_stray
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Sexpr<'a> {
    text: &'a str,
    /// Exactly the subtree.
    nodes: &'a [Node],
}

/// An expression that outlives its text. Its offsets count from its own start.
pub(crate) struct StoredSexpr {
    text: String,
    nodes: Vec<Node>,
}

impl StoredSexpr {
    pub fn get(&self) -> Sexpr<'_> {
        Sexpr { text: &self.text, nodes: &self.nodes }
    }
}

impl<'a> Sexpr<'a> {
    pub fn store(self) -> StoredSexpr {
        let offset = self.offset();
        let moved =
            |node: &Node| Node { start: node.start - offset, end: node.end - offset, ..*node };
        StoredSexpr {
            text: self.source().to_owned(),
            nodes: self.nodes.iter().map(moved).collect(),
        }
    }

    pub fn offset(self) -> usize {
        self.nodes[0].start
    }

    pub fn fault(self, message: impl Into<String>) -> Fault {
        Fault::new(self.offset(), message)
    }

    /// The expression as it was written.
    pub fn source(self) -> &'a str {
        &self.text[self.nodes[0].start..self.nodes[0].end]
    }

    pub fn is_list(self) -> bool {
        self.nodes[0].kind == Kind::Open
    }

    /// The text of an unquoted atom.
    pub fn word(self) -> Option<&'a str> {
        let Node { kind, start, end, .. } = self.nodes[0];
        (kind == Kind::Word).then(|| &self.text[start..end])
    }

    /// The text of a word that starts like a number, as `-1` does.
    pub fn numeral(self) -> Option<&'a str> {
        let numeric =
            |word: &&str| matches!(word.as_bytes(), [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..]);
        self.word().filter(numeric)
    }

    /// A name, without its bars.
    pub fn symbol(self) -> Option<&'a str> {
        let Node { kind, start, end, .. } = self.nodes[0];
        match kind {
            Kind::Quoted => Some(&self.text[start + 1..end - 1]),
            _ => self.word().filter(|word| self.numeral().is_none() && !word.starts_with(':')),
        }
    }

    pub fn expect_symbol(self) -> Result<&'a str, Fault> {
        self.symbol().ok_or_else(|| self.fault("expected a name"))
    }

    /// The elements of a list; an atom has none.
    pub fn items(self) -> impl Iterator<Item = Sexpr<'a>> + Clone {
        let mut rest = &self.nodes[1..];
        std::iter::from_fn(move || {
            let nodes;
            (nodes, rest) = rest.split_at(rest.first()?.size);
            Some(Sexpr { text: self.text, nodes })
        })
    }

    /// The elements of a list that must have the given shape.
    pub fn exactly<const N: usize>(self, shape: &str) -> Result<[Sexpr<'a>; N], Fault> {
        let items: Vec<Sexpr> = self.items().take(N + 1).collect();
        items.try_into().map_err(|_| self.fault(format!("expected `{shape}`")))
    }
}
