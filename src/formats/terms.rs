//! The terms of SMT-LIB's `Ints`, as polynomials and conditions of a rule.
//!
//! A name means the innermost variable, else what the file declares, and only then what is built in.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::too_large;
use crate::arith::{Poly, Rational, Var};
use crate::program::{Comparison, Condition, Rounding, Rule};
use crate::syntax::{Fault, Sexpr, number, suggestion};

const OPERATORS: [&str; 19] = [
    "and", "or", "not", "=>", "xor", "=", "distinct", "ite", "<", "<=", ">", ">=", "+", "-", "*",
    "div", "mod", "abs", "^",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Int,
    Bool,
}

impl Sort {
    pub fn read(sort: Sexpr) -> Result<Sort, Fault> {
        match sort.symbol() {
            Some("Int") => Ok(Sort::Int),
            Some("Bool") => Ok(Sort::Bool),
            _ => Err(sort.fault("only the sorts `Int` and `Bool` are supported")),
        }
    }

    /// Checks a command that declares a sort, which would hide a built-in one of that name.
    pub fn check_declaration(command: Sexpr) -> Result<(), Fault> {
        match command.items().nth(1).filter(|&name| Sort::read(name).is_ok()) {
            Some(name) => Err(built_in(name, "a new sort")),
            None => Ok(()),
        }
    }
}

#[derive(Clone)]
enum Value {
    Int(Poly),
    Bool(Condition),
    /// Its sort follows from its uses. A Boolean one is 0 or 1.
    Variable(Var),
}

enum Task<'a> {
    Read(Sexpr<'a>),
    Apply(Sexpr<'a>, &'a str, usize),
    Bind(Vec<&'a str>),
    Unbind(Vec<&'a str>),
    Quantify(Sexpr<'a>, bool),
}

/// What the rest of the file says about a name.
pub(super) struct Surroundings<'a> {
    /// Whether it stands for a location, and so for nothing that is built in.
    pub is_location: &'a dyn Fn(&str) -> bool,
    /// Whether it cannot be a variable either, as it is a location without arguments.
    pub is_constant: &'a dyn Fn(&str) -> bool,
    /// What is wrong with a free variable of this name, if anything.
    pub objection: &'a dyn Fn(&str) -> Option<String>,
}

pub(super) struct Terms<'a> {
    around: Surroundings<'a>,
    /// The signatures of predicates, and each application so far: its mark is its position.
    pub predicates: Option<&'a FxHashMap<String, Vec<Sort>>>,
    pub applications: Vec<(String, Vec<Poly>)>,
    rule: Rule,
    /// For each name, its bindings from the outermost in.
    scope: FxHashMap<&'a str, Vec<Value>>,
    sorts: FxHashMap<Var, Sort>,
    /// Variables that were compared while neither had a sort.
    peers: FxHashMap<Var, Vec<Var>>,
}

impl<'a> Terms<'a> {
    pub fn new(around: Surroundings<'a>) -> Self {
        let (rule, scope, sorts, peers) = Default::default();
        Terms { around, predicates: None, applications: Vec::new(), rule, scope, sorts, peers }
    }

    /// Names a variable, unless the name is taken.
    pub fn declare(&mut self, name: Sexpr<'a>, var: Var, sort: Sort) -> Result<bool, Fault> {
        let free =
            |name: &&str| !self.scope.contains_key(name) && !["true", "false"].contains(name);
        let text = name.symbol().filter(free).filter(|name| !(self.around.is_constant)(name));
        self.scope.extend(text.map(|text| (text, vec![Value::Variable(var)])));
        self.settle(var, sort, name)?;
        Ok(text.is_some())
    }

    pub fn rule(&mut self) -> &mut Rule {
        &mut self.rule
    }

    pub fn finish(self) -> Rule {
        self.rule
    }

    pub fn condition(&mut self, term: Sexpr<'a>) -> Result<Condition, Fault> {
        let value = self.read(term)?;
        self.boolean(value, term)
    }

    /// The value of a term, with 1 and 0 for true and false.
    pub fn number(&mut self, term: Sexpr<'a>, sort: Sort) -> Result<Poly, Fault> {
        let value = self.read(term)?;
        self.encoded(value, sort, term)
    }

    fn predicate(
        &mut self,
        name: &str,
        sorts: &[Sort],
        arguments: Vec<(Value, Sexpr)>,
        at: Sexpr,
    ) -> Result<Value, Fault> {
        if sorts.len() != arguments.len() {
            return Err(at.fault(format!(
                "`{name}` takes {} arguments, not {}",
                sorts.len(),
                arguments.len()
            )));
        }
        let arguments = arguments
            .into_iter()
            .zip(sorts)
            .map(|((value, at), &sort)| self.encoded(value, sort, at))
            .collect::<Result<_, _>>()?;
        self.applications.push((name.to_owned(), arguments));
        Ok(Value::Bool(self.rule.mark(self.applications.len() - 1)))
    }

    fn encoded(&mut self, value: Value, sort: Sort, term: Sexpr) -> Result<Poly, Fault> {
        match (value, sort) {
            (Value::Variable(var), _) => self.settle(var, sort, term).map(|()| var.into()),
            (value, Sort::Int) => self.integer(value, term),
            (value, Sort::Bool) => {
                let test = self.boolean(value, term)?;
                Ok(self.rule.select(test, &1.into(), &Poly::ZERO).into())
            }
        }
    }

    fn settle(&mut self, var: Var, sort: Sort, at: Sexpr) -> Result<(), Fault> {
        let mut pending = vec![var];
        while let Some(var) = pending.pop() {
            match self.sorts.insert(var, sort) {
                Some(old) if old != sort => return Err(mismatch(sort, at)),
                Some(_) => {}
                None => {
                    if sort == Sort::Bool {
                        for (comparison, end) in [(Comparison::AtLeast, 0), (Comparison::AtMost, 1)]
                        {
                            let bound = self.rule.compare(&var.into(), comparison, &end.into());
                            self.rule.require(bound);
                        }
                    }
                    pending.extend(self.peers.remove(&var).into_iter().flatten());
                }
            }
        }
        Ok(())
    }

    fn integer(&mut self, value: Value, at: Sexpr) -> Result<Poly, Fault> {
        match value {
            Value::Int(poly) => Ok(poly),
            Value::Bool(_) => Err(mismatch(Sort::Int, at)),
            Value::Variable(var) => self.settle(var, Sort::Int, at).map(|()| var.into()),
        }
    }

    fn boolean(&mut self, value: Value, at: Sexpr) -> Result<Condition, Fault> {
        match value {
            Value::Int(_) => Err(mismatch(Sort::Bool, at)),
            Value::Bool(condition) => Ok(condition),
            Value::Variable(var) => {
                self.settle(var, Sort::Bool, at)?;
                Ok(self.rule.compare(&var.into(), Comparison::Greater, &Poly::ZERO))
            }
        }
    }

    fn sort(&self, value: &Value) -> Option<Sort> {
        match value {
            Value::Int(_) => Some(Sort::Int),
            Value::Bool(_) => Some(Sort::Bool),
            Value::Variable(var) => self.sorts.get(var).copied(),
        }
    }

    fn read(&mut self, term: Sexpr<'a>) -> Result<Value, Fault> {
        let (mut tasks, mut values) = (vec![Task::Read(term)], Vec::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Read(term) if term.is_list() => self.open(term, &mut tasks, &mut values)?,
                Task::Read(atom) => values.push(self.atom(atom)?),
                Task::Apply(term, operator, count) => {
                    let operands = values.drain(values.len() - count..).zip(term.items().skip(1));
                    let value = self.apply(term, operator, operands.collect())?;
                    values.push(value);
                }
                Task::Bind(names) => {
                    for (value, name) in values.drain(values.len() - names.len()..).zip(names) {
                        self.scope.entry(name).or_default().push(value);
                    }
                }
                Task::Unbind(names) => {
                    for name in names {
                        self.scope.get_mut(name).and_then(Vec::pop);
                    }
                }
                Task::Quantify(body, universal) => {
                    let value = values.pop().expect("the body was read");
                    let body = self.boolean(value, body)?;
                    let quantified =
                        if universal { !self.rule.exists(!body) } else { self.rule.exists(body) };
                    values.push(Value::Bool(quantified));
                }
            }
        }
        Ok(values.pop().expect("a term has a value"))
    }

    fn variable(&self, name: &str) -> Option<&Value> {
        self.scope.get(name)?.last()
    }

    fn atom(&mut self, atom: Sexpr<'a>) -> Result<Value, Fault> {
        // To SMT-LIB `-1` is a name, the same as `|-1|`, so a declaration may hide that number.
        let digits = atom.numeral();
        if let Some(digits) = digits.filter(|digits| !digits.starts_with('-')) {
            return Ok(Value::Int(number(digits, atom.offset())?.into()));
        }
        let name = digits.or(atom.symbol()).ok_or_else(|| atom.fault("expected a term"))?;
        if let Some(value) = self.variable(name) {
            return Ok(value.clone());
        }
        if let Some(sorts) = self.predicates.and_then(|all| all.get(name)) {
            return self.predicate(name, sorts, Vec::new(), atom);
        }
        if (self.around.is_constant)(name) {
            return Err(
                atom.fault(format!("`{name}` is declared by `fun`, and cannot be an argument"))
            );
        }
        let truth = name.parse::<bool>().ok();
        if (truth.is_some() || digits.is_some()) && (self.around.is_location)(name) {
            return Err(misplaced_location(name, atom));
        } else if let Some(truth) = truth {
            return Ok(Value::Bool(self.rule.truth(truth)));
        } else if let Some(digits) = digits {
            return Ok(Value::Int(number(digits, atom.offset())?.into()));
        } else if OPERATORS.contains(&name) && !name.starts_with(char::is_alphabetic) {
            return Err(atom.fault(format!("`{name}` is an operator, and belongs after a `(`")));
        }
        if let Some(bare) = atom
            .word()
            .and_then(|word| word.strip_prefix('-'))
            .filter(|bare| self.scope.contains_key(bare))
        {
            return Err(atom.fault(format!("`{name}` would be a new variable; write `(- {bare})`")));
        }
        if let Some(objection) = (self.around.objection)(name) {
            return Err(atom.fault(objection + &suggestion(name, self.scope.keys().copied())));
        }
        let choice = Value::Variable(self.rule.choice());
        self.scope.insert(name, vec![choice.clone()]);
        Ok(choice)
    }

    /// Schedules the parts of a list, last first.
    fn open(
        &mut self,
        term: Sexpr<'a>,
        tasks: &mut Vec<Task<'a>>,
        values: &mut Vec<Value>,
    ) -> Result<(), Fault> {
        let head = term.items().next().and_then(Sexpr::symbol);
        let head = head.ok_or_else(|| term.fault("expected an operator after `(`"))?;
        // Between bars, a reserved word is an ordinary name.
        let reserved = term.items().next().and_then(Sexpr::word);
        let is_keyword = |item: Sexpr| item.word().is_some_and(|word| word.starts_with(':'));
        if reserved == Some("!") && term.items().nth(2).is_some_and(is_keyword) {
            tasks.extend(term.items().nth(1).map(Task::Read));
            return Ok(());
        } else if !matches!(reserved, Some("let" | "exists" | "forall")) {
            let first = tasks.len() + 1;
            tasks.push(Task::Apply(term, head, term.items().count() - 1));
            tasks.extend(term.items().skip(1).map(Task::Read));
            tasks[first..].reverse();
            return Ok(());
        }
        let [_, bindings, body] = term.exactly(&format!("({head} ((NAME ...) ...) TERM)"))?;
        if !bindings.is_list() {
            return Err(bindings.fault("expected a list of variables"));
        }
        let (mut names, mut definitions) = (Vec::new(), Vec::new());
        for binding in bindings.items() {
            let [name, meaning] =
                binding.exactly(if head == "let" { "(NAME TERM)" } else { "(NAME SORT)" })?;
            names.push(name.expect_symbol()?);
            if head == "let" {
                definitions.push(Task::Read(meaning));
            } else {
                let var = self.rule.choice();
                self.settle(var, Sort::read(meaning)?, name)?;
                values.push(Value::Variable(var));
            }
        }
        if let Some(name) = names.iter().duplicates().next().filter(|_| head == "let") {
            return Err(bindings.fault(format!("`{name}` is bound twice")));
        }
        tasks.extend((head != "let").then_some(Task::Quantify(body, head == "forall")));
        tasks.extend([Task::Unbind(names.clone()), Task::Read(body), Task::Bind(names)]);
        tasks.extend(definitions.into_iter().rev());
        Ok(())
    }

    fn apply(
        &mut self,
        term: Sexpr,
        operator: &str,
        mut operands: Vec<(Value, Sexpr)>,
    ) -> Result<Value, Fault> {
        if self.variable(operator).is_some() {
            return Err(term.fault(format!("`{operator}` is a variable here, not an operator")));
        } else if let Some(sorts) = self.predicates.and_then(|all| all.get(operator)) {
            return self.predicate(operator, sorts, operands, term);
        } else if (self.around.is_location)(operator) {
            return Err(misplaced_location(operator, term));
        }
        let (least, most) = match operator {
            "=" | "<=" | ">=" | "<" | ">" => (2, usize::MAX),
            "and" | "or" => (0, usize::MAX),
            "+" | "-" | "*" => (1, usize::MAX),
            "not" | "abs" => (1, 1),
            "mod" | "^" | "**" | "exp" => (2, 2),
            "ite" => (3, 3),
            _ if OPERATORS.contains(&operator) => (2, usize::MAX),
            _ => {
                let hint = suggestion(operator, OPERATORS);
                return Err(
                    term.fault(format!("`{operator}` is not an operator on integers{hint}"))
                );
            }
        };
        if !(least..=most).contains(&operands.len()) {
            let bound = if least == most { "" } else { "at least " };
            let count = operands.len();
            return Err(
                term.fault(format!("`{operator}` takes {bound}{least} operands, not {count}"))
            );
        }
        let test = match operator {
            "ite" => {
                Some(operands.remove(0)).map(|(value, at)| self.boolean(value, at)).transpose()?
            }
            _ => None,
        };
        let sort = match operator {
            "and" | "or" | "not" | "=>" | "xor" => Some(Sort::Bool),
            "=" | "distinct" | "ite" => operands.iter().find_map(|operand| self.sort(&operand.0)),
            _ => Some(Sort::Int),
        };
        match sort {
            Some(Sort::Bool) => {
                let operands = operands.into_iter().map(|(value, at)| self.boolean(value, at));
                let operands = operands.collect::<Result<Vec<_>, _>>()?;
                Ok(Value::Bool(connect(&mut self.rule, operator, test, &operands)))
            }
            Some(Sort::Int) => {
                let operands = operands.into_iter().map(|(value, at)| self.integer(value, at));
                let operands = operands.collect::<Result<Vec<_>, _>>()?;
                calculate(&mut self.rule, operator, test, operands)
                    .ok_or_else(|| too_large(term.offset()))
            }
            None => self
                .apply_unsorted(operator, test, &operands)
                .ok_or_else(|| too_large(term.offset())),
        }
    }

    /// `=`, `distinct` and `ite` mean the same on 0 and 1 as on Booleans, so the sort can wait.
    fn apply_unsorted(
        &mut self,
        operator: &str,
        test: Option<Condition>,
        operands: &[(Value, Sexpr)],
    ) -> Option<Value> {
        let variable =
            |value: &Value| if let Value::Variable(var) = value { Some(*var) } else { None };
        let mut vars: Vec<Var> =
            operands.iter().filter_map(|operand| variable(&operand.0)).collect();
        let mut value = calculate(
            &mut self.rule,
            operator,
            test,
            vars.iter().map(|&var| var.into()).collect(),
        )?;
        if let Value::Int(selected) = &value {
            vars.push(selected.as_var()?);
            value = Value::Variable(selected.as_var()?);
        }
        for pair in vars.windows(2) {
            self.peers.entry(pair[0]).or_default().push(pair[1]);
            self.peers.entry(pair[1]).or_default().push(pair[0]);
        }
        Some(value)
    }
}

/// The fault of a declaration that takes a name which the reader cannot do without.
pub(super) fn built_in(name: Sexpr, role: &str) -> Fault {
    name.fault(format!("`{}` is built in, and cannot name {role}", name.source()))
}

fn misplaced_location(name: &str, at: Sexpr) -> Fault {
    at.fault(format!("`{name}` stands for a location, so it is not an operator or a value here"))
}

fn mismatch(expected: Sort, at: Sexpr) -> Fault {
    at.fault(match expected {
        Sort::Int => "expected an integer, but this is a condition",
        Sort::Bool => "expected a condition, but this is an integer",
    })
}

fn connect(
    rule: &mut Rule,
    operator: &str,
    test: Option<Condition>,
    operands: &[Condition],
) -> Condition {
    let mut same = |a: Condition, b: Condition| rule.either(a, b, !b);
    match (operator, test, operands) {
        (_, Some(test), &[yes, no]) => rule.either(test, yes, no),
        ("not", _, &[only]) => !only,
        ("or", ..) => rule.or(operands.iter().copied()),
        ("=>", _, [premises @ .., last]) => rule.or(premises.iter().map(|&p| !p).chain([*last])),
        ("xor", _, [first, rest @ ..]) => rest.iter().fold(*first, |sum, &next| !same(sum, next)),
        ("distinct", _, &[a, b]) => !same(a, b),
        ("distinct", ..) => rule.truth(false),
        ("=", ..) => {
            let links: Vec<Condition> =
                operands.windows(2).map(|pair| same(pair[0], pair[1])).collect();
            rule.and(links)
        }
        _ => rule.and(operands.iter().copied()),
    }
}

/// `distinct` compares all pairs, so it takes this many operands at most.
const MAX_DISTINCT: usize = 300;

/// `None` if the result is too large.
fn calculate(
    rule: &mut Rule,
    operator: &str,
    test: Option<Condition>,
    mut operands: Vec<Poly>,
) -> Option<Value> {
    let comparison = match operator {
        "<" => Some(Comparison::Less),
        "<=" => Some(Comparison::AtMost),
        "=" => Some(Comparison::Equal),
        "distinct" if operands.len() > MAX_DISTINCT => return None,
        "distinct" => Some(Comparison::Different),
        ">=" => Some(Comparison::AtLeast),
        ">" => Some(Comparison::Greater),
        _ => None,
    };
    if let Some(comparison) = comparison {
        let reach = if comparison == Comparison::Different { operands.len() } else { 1 };
        let mut links = Vec::new();
        for (at, left) in operands.iter().enumerate() {
            let later = operands[at + 1..].iter().take(reach);
            links.extend(later.map(|right| rule.compare(left, comparison, right)));
        }
        return Some(Value::Bool(if let [only] = links[..] { only } else { rule.and(links) }));
    }
    let first = operands.remove(0);
    let sum = |sign: Rational| {
        &first + &Poly::combination(operands.iter().map(|poly| (sign.clone(), poly)))
    };
    Some(Value::Int(match (operator, test) {
        (_, Some(test)) => rule.select(test, &first, &operands[0]).into(),
        ("+", _) => sum(Rational::ONE),
        ("-", _) if operands.is_empty() => -first,
        ("-", _) => sum(Rational::MINUS_ONE),
        ("*", _) => operands.iter().try_fold(first, |product, next| product.checked_mul(next))?,
        ("div", _) => operands
            .iter()
            .try_fold(first, |rest, next| Some(rule.divide(&rest, next, Rounding::Euclidean)?.0))?,
        ("mod", _) => rule.divide(&first, &operands[0], Rounding::Euclidean)?.1,
        ("abs", _) => rule.abs(&first),
        _ => rule.power(&first, &operands[0])?,
    }))
}
