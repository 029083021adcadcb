//! Types, variables and functions.

use super::code::{Function, Instruction, Slot, Variable};
use super::{Compiler, Meaning, execute, unexpected};
use crate::arith::Rational;
use crate::formats::lexer::{Kind, Token};
use crate::syntax::Fault;

const NEUTRAL: [&str; 9] =
    ["const", "register", "auto", "inline", "int", "long", "short", "signed", "void"];
const OTHER_SPECIFIERS: [&str; 5] = ["_Bool", "enum", "typedef", "static", "extern"];

#[derive(Clone, Copy, Default)]
pub(super) struct Specifiers {
    pub boolean: bool,
    typedef: bool,
    lasting: bool,
    external: bool,
}

impl<'a> Compiler<'a> {
    pub(super) fn starts_type(&self, token: Token) -> bool {
        match self.meaning(token.text) {
            Some(meaning) => matches!(meaning, Meaning::Type(_)),
            None => NEUTRAL.contains(&token.text) || OTHER_SPECIFIERS.contains(&token.text),
        }
    }

    pub(super) fn specifiers(&mut self) -> Result<Specifiers, Fault> {
        let (mut found, mut has_type) = (Specifiers::default(), false);
        loop {
            let token = self.tokens.peek();
            match (token.text, self.meaning(token.text)) {
                ("typedef", _) => found.typedef = true,
                ("static", _) => found.lasting = true,
                ("extern", _) => found.external = true,
                ("_Bool", _) => (found.boolean, has_type) = (true, true),
                ("enum", _) => {
                    self.enumeration()?;
                    has_type = true;
                    continue;
                }
                (word, _) if NEUTRAL.contains(&word) => has_type |= !NEUTRAL[..4].contains(&word),
                (_, Some(&Meaning::Type(boolean))) if !has_type => {
                    (found.boolean, has_type) = (boolean, true)
                }
                ("*", _) => return Err(token.fault("`*`: pointers are not supported")),
                _ => return super::refusal(token).map_or(Ok(found), Err),
            }
            self.tokens.next();
        }
    }

    fn enumeration(&mut self) -> Result<(), Fault> {
        self.tokens.next();
        if self.tokens.peek().kind == Kind::Word {
            self.tokens.next();
        }
        let (mut value, listed) = (Rational::ZERO, self.tokens.accept("{"));
        while listed && !self.tokens.accept("}") {
            let name = self.tokens.word("a name")?;
            if self.tokens.accept("=") {
                value = self.constant()?;
            }
            self.declare(name.text, Meaning::Constant(value.clone()));
            value += &Rational::ONE;
            if self.tokens.peek().text != "}" {
                self.tokens.expect(",")?;
            }
        }
        Ok(())
    }

    fn constant(&mut self) -> Result<Rational, Fault> {
        let (start, first) = (self.code.instructions.len(), self.tokens.peek());
        self.expression(false)?;
        let value =
            execute::constant(&self.code, start).ok_or_else(|| first.fault("expected a constant"));
        self.code.instructions.truncate(start);
        value
    }

    pub(super) fn variable(&mut self, name: &'a str, boolean: bool, local: bool) -> Slot {
        let slot = Slot(self.code.variables.len());
        self.code.variables.push(Variable {
            name,
            boolean,
            outer: self.innermost.filter(|_| local),
        });
        self.innermost = if local { Some(slot) } else { self.innermost };
        self.declare(name, Meaning::Variable(slot));
        slot
    }

    fn name(&mut self) -> Result<Token<'a>, Fault> {
        match self.tokens.next() {
            star @ Token { text: "*" | "(", .. } => {
                Err(star.fault(format!("`{}`: pointers are not supported", star.text)))
            }
            name if name.kind == Kind::Word => Ok(name),
            other => Err(unexpected(other, "a name")),
        }
    }

    pub(super) fn translation_unit(&mut self) -> Result<(), Fault> {
        while self.tokens.peek().kind != Kind::End {
            let (mut distance, mut depth) = (0, 0);
            // A prototype says nothing that matters here, whatever its types.
            let prototype = loop {
                match self.tokens.peek_at(distance).text {
                    ";" => break (0..distance).any(|at| self.tokens.peek_at(at).text == "("),
                    "," if depth == 0 => break false,
                    "" | "{" | "=" | "typedef" => break false,
                    text => depth += i64::from(text == "(") - i64::from(text == ")"),
                }
                distance += 1;
            };
            if prototype {
                (0..=distance).for_each(|_| _ = self.tokens.next());
            } else if let Some((name, specifiers)) = self.declaration(false)? {
                self.function(name, specifiers)?;
            }
        }
        Ok(())
    }

    /// Compiles a declaration up to its `;`, or returns the head of a function that is being defined.
    pub(super) fn declaration(
        &mut self,
        local: bool,
    ) -> Result<Option<(Token<'a>, Specifiers)>, Fault> {
        let specifiers = self.specifiers()?;
        while !self.tokens.accept(";") {
            let name = self.name()?;
            self.offset = name.offset;
            if self.tokens.peek().text == "(" && !local {
                return Ok(Some((name, specifiers)));
            } else if self.tokens.accept("(") {
                self.tokens.skip_parenthesized()?;
            } else if specifiers.typedef {
                self.declare(name.text, Meaning::Type(specifiers.boolean));
            } else if specifiers.external && local {
                return Err(name.fault("`extern` variables inside a function are not supported"));
            } else if local && !specifiers.lasting {
                let slot = self.variable(name.text, specifiers.boolean, true);
                self.emit(Instruction::Choose);
                self.emit(Instruction::Store(slot));
                if self.tokens.accept("=") {
                    self.expression(false)?;
                    self.emit(Instruction::Store(slot));
                }
            } else {
                self.global(name, specifiers.boolean, local)?;
            }
            if self.tokens.peek().text != ";" && !self.tokens.accept(",") {
                return Err(unexpected(self.tokens.peek(), "`,` or `;`"));
            }
        }
        Ok(None)
    }

    /// At the top level, a variable may be declared more than once.
    fn global(&mut self, name: Token<'a>, boolean: bool, local: bool) -> Result<(), Fault> {
        let at = match self.meaning(name.text) {
            Some(&Meaning::Variable(slot)) if !local => {
                self.code.globals.partition_point(|global| global.0 < slot)
            }
            _ => {
                let slot = self.variable(name.text, boolean, false);
                self.code.globals.push((slot, None));
                self.code.globals.len() - 1
            }
        };
        if self.tokens.accept("=") {
            self.code.globals[at].1 = Some(self.constant()?);
        }
        Ok(())
    }

    fn function(&mut self, name: Token<'a>, result: Specifiers) -> Result<(), Fault> {
        let (scope, mut parameters) = (self.scope(), Vec::new());
        self.tokens.expect("(")?;
        while !self.tokens.accept(")") {
            let specifiers = self.specifiers()?;
            if self.tokens.peek().text != ")" {
                let parameter = self.name()?;
                parameters.push(self.variable(parameter.text, specifiers.boolean, true));
            }
            if self.tokens.peek().text != ")" && !self.tokens.accept(",") {
                return Err(unexpected(self.tokens.peek(), "`,` or `)`"));
            }
        }
        let function =
            Function { start: self.code.instructions.len(), parameters: parameters.len() };
        if self.code.functions.insert(name.text, function).is_some() {
            return Err(name.fault(format!("`{}` is defined twice", name.text)));
        }
        parameters.into_iter().rev().for_each(|slot| self.emit(Instruction::Store(slot)));
        self.body(result.boolean)?;
        self.leave(scope);
        Ok(())
    }
}
