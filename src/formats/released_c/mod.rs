//! C as certificates of version 1 read it, over mathematical integers. It serves to check them alone.
//!
//! This folder is frozen: those certificates number the locations and transitions as it does.
//!
//! `preprocess` makes the tokens. `declarations`, `statements` and `expressions` compile them to the
//! `code` of a stack machine, without recursion. `execute` runs that symbolically from label to
//! label, with each call inlined, and each stretch becomes a transition.

mod assumptions;
mod code;
mod declarations;
mod execute;
mod expressions;
mod preprocess;
mod statements;

use rustc_hash::FxHashMap;

use super::lexer::{Lexer, Token};
use crate::arith::Rational;
use crate::program::{Context, System};
use crate::syntax::Fault;
use code::{Code, Instruction, Label, Slot};

#[derive(Clone)]
enum Meaning {
    Variable(Slot),
    Constant(Rational),
    /// A `typedef`, and whether it is of `_Bool`.
    Type(bool),
}

struct Compiler<'a> {
    tokens: Lexer<'a>,
    code: Code<'a>,
    /// For each name, its meanings from the outermost in.
    meanings: FxHashMap<&'a str, Vec<Meaning>>,
    /// The names in scope, in the order of their declarations.
    declared: Vec<&'a str>,
    /// The last local variable in scope.
    innermost: Option<Slot>,
    /// Where the statement or operator being compiled stands.
    offset: usize,
}

/// What to go back to at the end of a block.
#[derive(Clone, Copy)]
struct Scope {
    declared: usize,
    innermost: Option<Slot>,
}

pub(crate) fn read(text: &str) -> Result<System, Fault> {
    let mut tokens = preprocess::tokens(text)?;
    let assumptions = assumptions::of(text, tokens.make_contiguous());
    let tokens = Lexer::over(text, tokens);
    let (code, meanings, declared) = Default::default();
    let mut compiler = Compiler { tokens, code, meanings, declared, innermost: None, offset: 0 };
    // As <stdbool.h> has them. A file may declare its own.
    compiler.declare("bool", Meaning::Type(true));
    compiler.declare("false", Meaning::Constant(Rational::ZERO));
    compiler.declare("true", Meaning::Constant(Rational::ONE));
    compiler.translation_unit()?;
    let context = Context { assumptions, ..Context::default() };
    Ok(System { context, ..execute::system(&compiler.code, text)? })
}

impl<'a> Compiler<'a> {
    fn emit(&mut self, instruction: Instruction<'a>) {
        self.code.instructions.push((instruction, self.offset));
    }

    /// Drops the value on top, which is often one that need not have been loaded.
    fn discard(&mut self) {
        if self.code.instructions.pop_if(|last| matches!(last.0, Instruction::Load(_))).is_none() {
            self.emit(Instruction::Pop);
        }
    }

    fn label(&mut self) -> Label {
        self.code.labels.push((0, None));
        Label(self.code.labels.len() - 1)
    }

    fn place(&mut self, label: Label) {
        self.code.labels[label.0] = (self.code.instructions.len(), self.innermost);
        self.emit(Instruction::Join);
    }

    fn jump(&mut self, label: Label) {
        self.emit(Instruction::Jump(label, self.innermost));
    }

    fn declare(&mut self, name: &'a str, meaning: Meaning) {
        self.meanings.entry(name).or_default().push(meaning);
        self.declared.push(name);
    }

    fn meaning(&self, name: &str) -> Option<&Meaning> {
        self.meanings.get(name)?.last()
    }

    fn scope(&self) -> Scope {
        Scope { declared: self.declared.len(), innermost: self.innermost }
    }

    fn leave(&mut self, scope: Scope) {
        for name in self.declared.drain(scope.declared..) {
            self.meanings.get_mut(name).and_then(Vec::pop);
        }
        self.innermost = scope.innermost;
    }
}

/// Names the feature that a token belongs to, if that cannot be modelled.
fn refusal(token: Token) -> Option<Fault> {
    let feature = match token.text {
        "[" => "arrays are",
        "->" => "pointers are",
        "." | "struct" | "union" => "structures are",
        "unsigned" | "char" | "size_t" => "types that wrap around are",
        "float" | "double" => "floating point is",
        "volatile" => "volatile variables are",
        "sizeof" => "sizes of types are",
        "&" | "|" | "^" | "~" | "<<" | ">>" | "&=" | "|=" | "^=" | "<<=" | ">>=" => {
            "operations on bits are"
        }
        "/*" => return Some(token.fault("this comment is never closed")),
        text if text.starts_with('"') => "strings are",
        _ => return None,
    };
    Some(token.fault(format!(
        "`{}`: {feature} not supported",
        token.text.chars().take(40).collect::<String>()
    )))
}

fn unexpected(token: Token, expected: &str) -> Fault {
    refusal(token).unwrap_or_else(|| token.unexpected(expected))
}
