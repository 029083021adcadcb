//! Translation phases 1 to 4: from text to tokens, as gcc 12 does it with `-std=gnu17`.
//!
//! `unit` drives the work. It pulls lexemes from `expand`, which replaces macros with the help of
//! `substitute`, and pulls in turn from `directive`, which obeys the lines that start with `#` and
//! passes on the rest of what `lexer` reads. They share the state in `state`.

mod builtin;
mod bytes;
mod condition;
mod constant;
mod definition;
mod directive;
mod embedded;
mod expand;
mod features;
mod include;
mod lexeme;
mod lexer;
mod limits;
mod line;
mod operators;
mod pragma;
mod search;
mod state;
mod substitute;
#[cfg(test)]
mod tests;
mod unit;

pub(crate) use unit::{Preprocessed, preprocess, preprocess_with_system};
