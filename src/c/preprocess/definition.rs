//! Macros as `#define` gives them.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexeme::{Kind, Lexeme, known};
use crate::c::source::{Fault, Position, Symbol, Symbols};

#[derive(Clone)]
pub(super) enum Macro {
    /// Without parameters and `##`, so the body is its own replacement.
    Plain(Rc<Vec<Lexeme>>),
    Template(Rc<Template>),
    Builtin(Builtin),
    /// It counts as defined, but is obeyed only after all replacement.
    Operator(Operator),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Builtin {
    Line,
    File,
    FileName,
    Counter,
    IncludeLevel,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Pragma,
    HasInclude,
    HasIncludeNext,
    HasAttribute,
    HasCAttribute,
    HasBuiltin,
}

pub(super) struct Template {
    /// Their number, with `...` as one. `None` without parentheses.
    pub parameters: Option<usize>,
    pub variadic: bool,
    pub parts: Vec<Part>,
    /// The parameters whose arguments get their macros replaced, in the order of first use.
    pub expanded: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Part {
    pub lexeme: Lexeme,
    pub role: Role,
    /// `#` stands before it.
    pub stringified: bool,
    /// `##` stands before it.
    pub pasted: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Literal,
    Parameter(usize),
    /// `__VA_OPT__`, whose content is this many following parts.
    Optional(usize),
}

/// Whether `#` or `##` applies to the part, so that an argument is taken as it was written.
pub(super) fn is_operand(parts: &[Part], index: usize) -> bool {
    let next = parts.get(index + 1);
    parts[index].stringified || parts[index].pasted || next.is_some_and(|next| next.pasted)
}

impl Macro {
    /// Reads what follows the name in a `#define` whose line ends at `end`.
    pub fn parse(mut line: Vec<Lexeme>, end: Position, symbols: &Symbols) -> Result<Macro, Fault> {
        let has_parameters =
            line.first().is_some_and(|first| first.text == known::OPEN && !first.spaced);
        let mut reader = Reader {
            line: &line,
            next: 0,
            end,
            symbols,
            parameters: FxHashMap::default(),
            variadic: false,
        };
        if has_parameters {
            reader.read_parameters()?;
        } else if line.iter().all(|lexeme| lexeme.text != known::PASTE) {
            if let Some(first) = line.first_mut() {
                first.spaced = false;
            }
            return Ok(Macro::Plain(Rc::new(line)));
        }
        let mut parts = Vec::with_capacity(line.len() - reader.next);
        reader.read_parts(&mut parts, has_parameters, None)?;
        if let Some(first) = parts.first_mut() {
            first.lexeme.spaced = false;
        }
        let count = reader.parameters.len();
        let (parameters, expanded) = (has_parameters.then_some(count), expanded(&parts, count));
        Ok(Macro::Template(Rc::new(Template {
            parameters,
            variadic: reader.variadic,
            parts,
            expanded,
        })))
    }

    /// Whether a second definition changes nothing.
    pub fn is_like(&self, other: &Macro) -> bool {
        let part = |part: &Part| (part.lexeme.text, part.role, part.stringified, part.pasted);
        match (self, other) {
            (Macro::Plain(one), Macro::Plain(other)) => {
                one.iter().map(|lexeme| lexeme.text).eq(other.iter().map(|lexeme| lexeme.text))
            }
            (Macro::Template(one), Macro::Template(other)) => {
                (one.parameters, one.variadic) == (other.parameters, other.variadic)
                    && one.parts.iter().map(part).eq(other.parts.iter().map(part))
            }
            _ => false,
        }
    }
}

fn expanded(parts: &[Part], parameters: usize) -> Vec<usize> {
    let mut seen = FxHashSet::default();
    let mut optional = 0..0;
    let needed = (0..parts.len()).filter_map(|index| match parts[index].role {
        Role::Literal => None,
        Role::Parameter(parameter) => {
            let scope = if optional.contains(&index) { &parts[..optional.end] } else { parts };
            (!is_operand(scope, index)).then_some(parameter)
        }
        Role::Optional(length) => {
            optional = index + 1..index + 1 + length;
            None
        }
    });
    // gcc looks whether there are variable arguments only after that, which `__COUNTER__` shows.
    let has_optional = parts.iter().any(|part| matches!(part.role, Role::Optional(_)));
    needed
        .chain(has_optional.then(|| parameters - 1))
        .filter(|&parameter| seen.insert(parameter))
        .collect()
}

struct Reader<'a> {
    line: &'a [Lexeme],
    next: usize,
    end: Position,
    symbols: &'a Symbols,
    parameters: FxHashMap<Symbol, usize>,
    variadic: bool,
}

impl Reader<'_> {
    fn take(&mut self) -> Lexeme {
        self.next += 1;
        self.line.get(self.next - 1).copied().unwrap_or(Lexeme::end(self.end))
    }

    fn eat(&mut self, text: Symbol) -> bool {
        let found = self.line.get(self.next).is_some_and(|lexeme| lexeme.text == text);
        self.next += usize::from(found);
        found
    }

    fn read_parameters(&mut self) -> Result<(), Fault> {
        self.take();
        if self.eat(known::CLOSE) {
            return Ok(());
        }
        loop {
            let lexeme = self.take();
            let name = match lexeme.kind {
                Kind::Identifier => lexeme.text,
                _ if lexeme.text == known::ELLIPSIS => known::VA_ARGS,
                _ => return Err(lexeme.unexpected("the name of a parameter", self.symbols)),
            };
            self.variadic = lexeme.text == known::ELLIPSIS || self.eat(known::ELLIPSIS);
            if self.parameters.insert(name, self.parameters.len()).is_some() {
                let message = format!("the macro has two parameters `{}`", self.symbols.text(name));
                return Err(Fault::new(lexeme.position, message));
            }
            if self.eat(known::CLOSE) {
                return Ok(());
            }
            if self.variadic || !self.eat(known::COMMA) {
                let expected = if self.variadic { "`)`" } else { "`,` or `)`" };
                return Err(self.take().unexpected(expected, self.symbols));
            }
        }
    }

    /// Reads the body, or the content of the `__VA_OPT__` at `optional`, which holds no other.
    fn read_parts(
        &mut self,
        parts: &mut Vec<Part>,
        stringifies: bool,
        optional: Option<Position>,
    ) -> Result<(), Fault> {
        let (first, mut depth, mut paste) = (parts.len(), 0_usize, None);
        let misplaced = |position| Fault::new(position, "`##` needs an operand on each side");
        loop {
            let mut lexeme = self.take();
            match (lexeme.text, optional) {
                (known::EMPTY, Some(position)) => {
                    return Err(Fault::new(position, "this `__VA_OPT__` is not closed"));
                }
                (known::EMPTY, None) => break,
                (known::CLOSE, Some(_)) if depth == 0 => break,
                (known::CLOSE, Some(_)) => depth -= 1,
                (known::OPEN, Some(_)) => depth += 1,
                (known::PASTE, _) if parts.len() == first => {
                    return Err(misplaced(lexeme.position));
                }
                (known::PASTE, _) => {
                    paste = Some(lexeme.position);
                    continue;
                }
                _ => {}
            }
            let stringified = stringifies && lexeme.text == known::HASH;
            if stringified {
                lexeme = Lexeme { spaced: lexeme.spaced, ..self.take() };
            }
            let role = match self.parameters.get(&lexeme.text) {
                Some(&parameter) => Role::Parameter(parameter),
                None if self.variadic && lexeme.text == known::VA_OPT => Role::Optional(0),
                None if stringified => {
                    return Err(lexeme.unexpected("a parameter after `#`", self.symbols));
                }
                None => Role::Literal,
            };
            parts.push(Part { lexeme, role, stringified, pasted: paste.take().is_some() });
            if role == Role::Optional(0) {
                if optional.is_some() {
                    return Err(Fault::new(lexeme.position, "a `__VA_OPT__` cannot hold another"));
                }
                if !self.eat(known::OPEN) {
                    return Err(self.take().unexpected("`(` after `__VA_OPT__`", self.symbols));
                }
                let content = parts.len();
                self.read_parts(parts, true, Some(lexeme.position))?;
                parts[content - 1].role = Role::Optional(parts.len() - content);
            }
        }
        paste.map_or(Ok(()), |position| Err(misplaced(position)))
    }
}
