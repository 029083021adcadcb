//! The C front end.
#![allow(dead_code, unused_imports)]

mod ir;
mod library;
mod lower;
mod parse;
mod preprocess;
mod source;
mod types;

use crate::program::COptions;
