//! Expressions, by Dijkstra's operator stack. Operands are evaluated from left to right.

use num_bigint::BigInt;

use super::code::{Binary, Instruction, Label, Slot};
use super::{Compiler, Meaning, unexpected};
use crate::arith::Rational;
use crate::formats::lexer::{Kind, Token};
use crate::program::Comparison;
use crate::syntax::{Fault, number, suggestion};

const COMMA: u8 = 1;
const ASSIGNMENT: u8 = 2;
const CONDITIONAL: u8 = 3;
const UNARY: u8 = 10;

/// An operator that waits for its last operand.
enum Pending<'a> {
    Parenthesis,
    /// A function, and how many arguments are complete.
    Call(&'a str, usize),
    /// Between `?` and `:`, with the place of the second branch.
    Then(Label),
    Else(Label),
    /// `||` (true) or `&&` (false), and where to go once that value is certain.
    ShortCircuit(bool, Label),
    Binary(Binary),
    Assign(Slot, Option<Binary>),
    Step(Binary),
    Negate,
    Not,
    ToBoolean,
    /// Nothing is left to do, but the result is no variable.
    Value,
}

#[derive(Default)]
struct Stack<'a> {
    /// Each with its precedence, which is 0 for the three that only a closing token ends.
    pending: Vec<(Pending<'a>, u8, Token<'a>)>,
    open: usize,
    /// The variable, if the last complete operand is just that.
    variable: Option<Slot>,
}

fn binary(text: &str) -> Option<(Binary, u8)> {
    Some(match text {
        "==" => (Binary::Compare(Comparison::Equal), 6),
        "!=" | "≠" => (Binary::Compare(Comparison::Different), 6),
        "<" => (Binary::Compare(Comparison::Less), 7),
        "<=" | "≤" => (Binary::Compare(Comparison::AtMost), 7),
        ">" => (Binary::Compare(Comparison::Greater), 7),
        ">=" | "≥" => (Binary::Compare(Comparison::AtLeast), 7),
        "+" => (Binary::Add, 8),
        "-" => (Binary::Subtract, 8),
        "*" => (Binary::Multiply, 9),
        "/" => (Binary::Divide, 9),
        "%" => (Binary::Remainder, 9),
        _ => return None,
    })
}

fn literal(token: Token) -> Result<Rational, Fault> {
    let digits = token.text.trim_end_matches(['l', 'L']).to_ascii_lowercase();
    let (radix, body) = match digits.as_bytes() {
        [.., b'u'] | [.., b'u', b'l'] => {
            return Err(token.fault("`u`: types that wrap around are not supported"));
        }
        [b'0', b'x', ..] => (16, &digits[2..]),
        _ if digits.contains(['.', 'e']) => {
            return Err(token.fault(format!("`{}`: floating point is not supported", token.text)));
        }
        [b'0', _, ..] => (8, &digits[1..]),
        _ => return number(&digits, token.offset),
    };
    let value = Some(body)
        .filter(|body| body.len() <= 64)
        .and_then(|body| BigInt::parse_bytes(body.as_bytes(), radix));
    // One that needs the sign bit of its type is unsigned, and converts what it meets.
    if value.as_ref().is_some_and(|value| {
        value.bits() == 64 || value.bits() == 32 && digits.len() == token.text.len()
    }) {
        return Err(token.fault(format!(
            "`{}` is unsigned, and types that wrap around are not supported",
            token.text
        )));
    }
    value
        .map(Rational::from_integer)
        .ok_or_else(|| token.fault(format!("`{}` is not an integer", token.text)))
}

impl<'a> Compiler<'a> {
    /// Leaves one value on the machine's stack. Without `commas`, one at the top ends the expression.
    pub(super) fn expression(&mut self, commas: bool) -> Result<(), Fault> {
        let mut stack = Stack::default();
        self.operand(&mut stack)?;
        loop {
            let token = self.tokens.peek();
            if self.operator(token, commas, &mut stack)? {
                self.tokens.next();
                if !matches!(token.text, ")" | "++" | "--") {
                    self.operand(&mut stack)?;
                }
                continue;
            }
            self.reduce(COMMA, &mut stack)?;
            return match stack.pending.last() {
                Some((Pending::Then(_), ..)) => Err(unexpected(token, "`:`")),
                Some(_) => Err(unexpected(token, "`)`")),
                None => Ok(()),
            };
        }
    }

    /// Reads prefixes and one primary expression.
    fn operand(&mut self, stack: &mut Stack<'a>) -> Result<(), Fault> {
        loop {
            let (token, next) = (self.tokens.next(), self.tokens.peek());
            self.offset = token.offset;
            let (pending, precedence) = match (token.text, token.kind) {
                ("(", _) if self.starts_type(next) => {
                    let boolean = self.specifiers()?.boolean;
                    self.tokens.expect(")")?;
                    (if boolean { Pending::ToBoolean } else { Pending::Value }, UNARY)
                }
                ("(", _) => (Pending::Parenthesis, 0),
                ("-", _) => (Pending::Negate, UNARY),
                ("+", _) => (Pending::Value, UNARY),
                ("!", _) => (Pending::Not, UNARY),
                ("++", _) => (Pending::Step(Binary::Add), UNARY),
                ("--", _) => (Pending::Step(Binary::Subtract), UNARY),
                ("*" | "&", _) => {
                    return Err(
                        token.fault(format!("`{}`: pointers are not supported", token.text))
                    );
                }
                (name, Kind::Word) if next.text == "(" && super::refusal(token).is_none() => {
                    self.tokens.next();
                    if self.tokens.accept(")") {
                        self.emit(Instruction::Call(name, 0));
                        stack.variable = None;
                        return Ok(());
                    }
                    (Pending::Call(name, 0), 0)
                }
                _ => return self.primary(token).map(|variable| stack.variable = variable),
            };
            stack.open += usize::from(precedence == 0);
            stack.pending.push((pending, precedence, token));
        }
    }

    fn primary(&mut self, token: Token) -> Result<Option<Slot>, Fault> {
        let value = match (token.kind, self.meaning(token.text), token.text.as_bytes()) {
            (Kind::Number, ..) => literal(token)?,
            (_, _, &[b'\'', character, b'\'']) => i64::from(character).into(),
            (_, Some(Meaning::Constant(value)), _) => value.clone(),
            (_, Some(&Meaning::Variable(slot)), _) => {
                self.emit(Instruction::Load(slot));
                return Ok(Some(slot));
            }
            (Kind::Word, None, _) if super::refusal(token).is_none() && token.text != "else" => {
                let hint =
                    suggestion(token.text, self.declared.iter().copied().chain(["int", "return"]));
                return Err(token.fault(format!("`{}` is not declared{hint}", token.text)));
            }
            _ => return Err(unexpected(token, "an expression")),
        };
        self.emit(Instruction::Push(value));
        Ok(None)
    }

    /// Takes in a token that follows an operand. Returns false if it is not part of the expression.
    fn operator(
        &mut self,
        token: Token<'a>,
        commas: bool,
        stack: &mut Stack<'a>,
    ) -> Result<bool, Fault> {
        let (pending, precedence) = match token.text {
            "++" | "--" => {
                let slot = assignable(stack.variable.take(), token)?;
                self.emit(Instruction::Load(slot));
                self.step(slot, if token.text == "++" { Binary::Add } else { Binary::Subtract });
                return Ok(true);
            }
            ")" | ":" | "," if stack.open > 0 || token.text == "," && commas => {
                return self.separator(token, stack);
            }
            "?" => {
                let otherwise = self.reduce(CONDITIONAL + 1, stack).map(|()| self.label())?;
                self.emit(Instruction::Branch(false, otherwise));
                stack.open += 1;
                (Pending::Then(otherwise), 0)
            }
            "||" | "&&" => {
                let (decisive, precedence) =
                    if token.text == "||" { (true, 4) } else { (false, 5) };
                let decided = self.reduce(precedence, stack).map(|()| self.label())?;
                self.emit(Instruction::Branch(decisive, decided));
                (Pending::ShortCircuit(decisive, decided), precedence)
            }
            "=" | "+=" | "-=" | "*=" | "/=" | "%=" => {
                self.reduce(ASSIGNMENT + 1, stack)?;
                let (slot, combine) = (
                    assignable(stack.variable, token)?,
                    binary(&token.text[..token.text.len() - 1]),
                );
                // Even in `x += f()`, the variable is read after the call.
                self.discard();
                (Pending::Assign(slot, combine.map(|entry| entry.0)), ASSIGNMENT)
            }
            text => {
                let Some((operator, precedence)) = binary(text) else { return Ok(false) };
                self.reduce(precedence, stack)?;
                (Pending::Binary(operator), precedence)
            }
        };
        stack.pending.push((pending, precedence, token));
        Ok(true)
    }

    fn separator(&mut self, token: Token<'a>, stack: &mut Stack<'a>) -> Result<bool, Fault> {
        self.reduce(COMMA, stack)?;
        match (token.text, stack.pending.last_mut()) {
            (",", Some((Pending::Call(_, complete), ..))) => *complete += 1,
            (",", _) => {
                self.emit(Instruction::Pop);
                stack.pending.push((Pending::Value, COMMA, token));
            }
            (":", Some(top @ (Pending::Then(_), ..))) => {
                let end = self.label();
                self.jump(end);
                if let (Pending::Then(otherwise), ..) =
                    std::mem::replace(top, (Pending::Else(end), CONDITIONAL, token))
                {
                    self.place(otherwise);
                }
                stack.open -= 1;
            }
            (")", Some((Pending::Parenthesis | Pending::Call(..), ..))) => {
                if let Some((Pending::Call(name, complete), _, call)) = stack.pending.pop() {
                    (self.offset, stack.variable) = (call.offset, None);
                    self.emit(Instruction::Call(name, complete + 1));
                }
                stack.open -= 1;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Replaces the variable's value on top of the stack by nothing, and changes the variable by one.
    fn step(&mut self, slot: Slot, direction: Binary) {
        [
            Instruction::Push(Rational::ONE),
            Instruction::Binary(direction),
            Instruction::Store(slot),
        ]
        .into_iter()
        .for_each(|next| self.emit(next));
    }

    fn reduce(&mut self, precedence: u8, stack: &mut Stack<'a>) -> Result<(), Fault> {
        while let Some((pending, _, token)) = stack.pending.pop_if(|top| top.1 >= precedence) {
            let variable = stack.variable.take();
            self.offset = token.offset;
            match pending {
                Pending::Else(end) => self.place(end),
                Pending::ShortCircuit(decisive, decided) => {
                    let end = self.label();
                    self.emit(Instruction::Branch(decisive, decided));
                    self.emit(Instruction::Push(i64::from(!decisive).into()));
                    self.jump(end);
                    self.place(decided);
                    self.emit(Instruction::Push(i64::from(decisive).into()));
                    self.place(end);
                }
                Pending::Binary(operator) => self.emit(Instruction::Binary(operator)),
                Pending::Assign(slot, combine) => {
                    let steps = combine.map(|operator| {
                        [Instruction::Load(slot), Instruction::Swap, Instruction::Binary(operator)]
                    });
                    steps.into_iter().flatten().for_each(|next| self.emit(next));
                    self.emit(Instruction::Store(slot));
                    self.emit(Instruction::Load(slot));
                }
                Pending::Step(direction) => {
                    let slot = assignable(variable, token)?;
                    self.step(slot, direction);
                    self.emit(Instruction::Load(slot));
                }
                Pending::Negate => self.emit(Instruction::Negate),
                Pending::Not => self.emit(Instruction::Not),
                Pending::ToBoolean => [Instruction::Not, Instruction::Not]
                    .into_iter()
                    .for_each(|next| self.emit(next)),
                Pending::Value | Pending::Parenthesis | Pending::Call(..) | Pending::Then(_) => {}
            }
        }
        Ok(())
    }
}

fn assignable(variable: Option<Slot>, operator: Token) -> Result<Slot, Fault> {
    let hint = if operator.text == "=" { "; did you mean `==`?" } else { "" };
    variable.ok_or_else(|| {
        operator.fault(format!("`{}` needs a variable to change{hint}", operator.text))
    })
}
