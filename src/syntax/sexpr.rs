//! S-expressions, one top-level expression at a time, stored flat in preorder.

use std::collections::VecDeque;

use pest::Parser;

use super::Fault;
use grammar::{Rule, Tokens};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar/sexpr.pest"]
    pub struct Tokens;
}

#[derive(Clone, Copy)]
struct Node {
    rule: Rule,
    start: usize,
    end: usize,
    /// The number of nodes in the subtree, this one included.
    size: usize,
}

pub(crate) struct SexprReader<'a> {
    text: &'a str,
    position: usize,
    tokens: VecDeque<Node>,
    nodes: Vec<Node>,
}

impl<'a> SexprReader<'a> {
    pub fn new(text: &'a str) -> Self {
        SexprReader { text, position: 0, tokens: VecDeque::new(), nodes: Vec::new() }
    }

    fn token(&mut self) -> Result<Option<Node>, Fault> {
        if self.tokens.is_empty() {
            let (base, rest) = (self.position, &self.text[self.position..]);
            for pair in Tokens::parse(Rule::batch, rest).into_iter().flatten() {
                let (start, end) = (base + pair.as_span().start(), base + pair.as_span().end());
                self.tokens.push_back(Node { rule: pair.as_rule(), start, end, size: 1 });
                self.position = end;
            }
        }
        match self.tokens.pop_front() {
            None => self.stray_character().map_or(Ok(None), Err),
            token => Ok(token),
        }
    }

    /// What keeps the rest of the text, which starts with no token, from being blank.
    fn stray_character(&self) -> Option<Fault> {
        let mut commented = false;
        let (at, stray) = self.text[self.position..].char_indices().find(|&(_, character)| {
            commented = character == ';' || commented && character != '\n';
            !commented && !" \n\t\u{c}\u{a0}\u{feff}".contains(character)
        })?;
        let message = match stray {
            '|' | '"' => format!("this `{stray}` is never closed"),
            _ => format!("unexpected character {stray:?}"),
        };
        Some(Fault::new(self.position + at, message))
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
                (Some(token), _) if token.rule == Rule::close => {
                    let stray = || Fault::new(token.start, "this `)` closes nothing");
                    let at = open.pop().ok_or_else(stray)?;
                    (self.nodes[at].end, self.nodes[at].size) = (token.end, self.nodes.len() - at);
                }
                (Some(token), _) => {
                    open.extend((token.rule == Rule::open).then_some(self.nodes.len()));
                    self.nodes.push(token);
                }
            }
        }
        Ok(Some(Sexpr { text: self.text, nodes: &self.nodes }))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Sexpr<'a> {
    text: &'a str,
    /// Exactly the subtree.
    nodes: &'a [Node],
}

impl<'a> Sexpr<'a> {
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
        self.nodes[0].rule == Rule::open
    }

    /// The text of an unquoted atom.
    pub fn word(self) -> Option<&'a str> {
        let Node { rule, start, end, .. } = self.nodes[0];
        (rule == Rule::word).then(|| &self.text[start..end])
    }

    /// The text of a word that starts like a number, as `-1` does.
    pub fn numeral(self) -> Option<&'a str> {
        let numeric =
            |word: &&str| matches!(word.as_bytes(), [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..]);
        self.word().filter(numeric)
    }

    /// A name, without its bars.
    pub fn symbol(self) -> Option<&'a str> {
        let Node { rule, start, end, .. } = self.nodes[0];
        match rule {
            Rule::quoted => Some(&self.text[start + 1..end - 1]),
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
