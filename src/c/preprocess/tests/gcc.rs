//! gcc as the oracle.

use std::process::Command;
use std::sync::Arc;

use super::Project;
use crate::c::preprocess::lexeme::known;
use crate::c::preprocess::lexer::Lexer;
use crate::c::source::{Position, SourceFile};

/// Runs gcc on the text as the project's `main.c`, and gives its output, or else its errors.
pub fn run(project: &Project, text: &str, flags: &[&str]) -> Result<String, String> {
    project.write("main.c", text);
    let mut gcc = Command::new("gcc");
    gcc.current_dir(project.path("")).args(["-std=gnu17", "-w", "main.c"]).args(flags);
    let output = gcc.output().expect("gcc should be installed");
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) }
}

/// The tokens of `gcc -E`, with a space between them.
pub fn expanded(project: &Project, text: &str, flags: &[&str]) -> Result<String, String> {
    let output = run(project, text, &[&["-E", "-P"], flags].concat())?;
    let mut lexer = Lexer::new(Arc::new(SourceFile::new(output.into())), Position::default());
    let (mut symbols, mut tokens) = (known::symbols(), Vec::new());
    while lexer.peek().unwrap().is_some() {
        let is_pragma = lexer.enter_directive().unwrap();
        let line = lexer.rest_of_line(false, &mut symbols).unwrap();
        tokens.extend(line.iter().filter(|_| !is_pragma).map(|lexeme| lexeme.text));
    }
    Ok(Vec::from_iter(tokens.into_iter().map(|text| symbols.text(text))).join(" "))
}
