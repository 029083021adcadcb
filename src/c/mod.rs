//! The C front end.
#![allow(dead_code, unused_imports)]

#[cfg(test)]
mod interpret;
mod ir;
mod library;
mod lower;
mod parse;
mod preprocess;
mod source;
#[cfg(test)]
mod tests;
mod types;

use crate::program::COptions;
