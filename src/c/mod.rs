//! The C front end.
#![allow(dead_code, unused_imports)]

mod ir;
mod library;
mod parse;
mod preprocess;
mod source;

use crate::program::COptions;
