//! Reading the terms of one command.
//!
//! A name means the innermost variable, else what the script declares, and only then what is built in.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::formula::{Cause, Formula, Formulas};
use super::operators::{OPERATORS, Operand, Value, arity, theory, theory_of_constant};
use super::symbols::{
    ARRAYS, DATA_TYPES, Definition, REALS, STRINGS, Sort, Symbol, Symbols, items,
};
use crate::program::Application;
use crate::syntax::{Fault, Sexpr, number, suggestion};

const UNINTERPRETED: Cause = "a function or constant without a definition";
/// Definitions can double a term at each level. These are the steps for all that one command uses.
const MAX_EXPANSION: usize = 2_000_000;

/// A definition's position among the symbols, and its arguments.
type Use = (usize, Vec<Value>);

enum Task<'a> {
    Read(Sexpr<'a>),
    Apply(Sexpr<'a>, usize),
    Bind(Vec<&'a str>),
    Unbind(Vec<&'a str>),
    Quantify(Sexpr<'a>, bool),
    Return(Sexpr<'a>, Sort, Use),
}

/// A definition whose body is being read.
struct Frame {
    /// It knows only the symbols before this one.
    position: usize,
    offset: usize,
}

pub(super) struct Terms<'a> {
    symbols: &'a Symbols,
    pub formulas: Formulas,
    tasks: Vec<Task<'a>>,
    values: Vec<Value>,
    /// For each name, its bindings from the outermost in, each with the number of frames around it.
    scope: FxHashMap<&'a str, Vec<(usize, Value)>>,
    frames: Vec<Frame>,
    /// The declared variables and constants that have been used, by their positions.
    globals: FxHashMap<usize, Value>,
    expanded: FxHashMap<Use, Value>,
    /// Only the sorts matter, so no definition is expanded.
    checking: bool,
}

impl<'a> Terms<'a> {
    pub fn new(symbols: &'a Symbols) -> Terms<'a> {
        let (tasks, values, scope, frames, globals, expanded) = Default::default();
        let formulas = Formulas::new();
        Terms {
            symbols,
            formulas,
            tasks,
            values,
            scope,
            frames,
            globals,
            expanded,
            checking: false,
        }
    }

    /// Finds the faults of a definition where it stands.
    pub fn check(
        mut self,
        parameters: &[(&'a str, Sort)],
        result: Sort,
        body: Sexpr<'a>,
    ) -> Result<(), Fault> {
        self.checking = true;
        for &(name, sort) in parameters {
            let value = self.formulas.variable_of(name, sort, 0);
            if self.scope.insert(name, vec![(0, value)]).is_some() {
                return Err(body.fault(format!("this has two parameters called `{name}`")));
            }
        }
        let value = self.read(body)?;
        self.formulas.of_sort((value, body), result).map(drop)
    }

    pub fn condition(&mut self, term: Sexpr<'a>) -> Result<Formula, Fault> {
        let value = self.read(term)?;
        self.formulas.boolean((value, term))
    }

    /// Like a condition, but the bare name of a predicate asks for any arguments.
    pub fn query(&mut self, term: Sexpr<'a>) -> Result<Formula, Fault> {
        let Some((_, &Symbol::Predicate(predicate))) =
            term.symbol().and_then(|name| self.symbol(name))
        else {
            return self.condition(term);
        };
        let parameters = self.symbols.predicates[predicate].parameters.iter().zip(1..);
        let argument = |((sort, _), number): (&(Sort, String), usize)| {
            (self.formulas.variable_of(&format!("arg{number}"), *sort, 0), term)
        };
        let arguments = parameters.map(argument).collect();
        self.predicate(predicate, arguments)
    }

    fn read(&mut self, term: Sexpr<'a>) -> Result<Value, Fault> {
        self.tasks.push(Task::Read(term));
        let mut expansion = 0;
        while let Some(task) = self.tasks.pop() {
            expansion += usize::from(!self.frames.is_empty());
            if expansion > MAX_EXPANSION {
                return Err(term.fault("this is too large once its definitions are written out"));
            }
            // The text of a definition is no longer at hand, so its faults are those of its use.
            let used_at = self.frames.first().map(|frame| frame.offset);
            self.perform(task)
                .map_err(|fault| Fault { offset: used_at.unwrap_or(fault.offset), ..fault })?;
        }
        Ok(self.values.pop().expect("a term has a value"))
    }

    fn perform(&mut self, task: Task<'a>) -> Result<(), Fault> {
        match task {
            Task::Read(term) if term.is_list() => self.open(term)?,
            Task::Read(atom) => self.atom(atom)?,
            Task::Apply(term, count) => {
                let values = self.values.split_off(self.values.len() - count);
                self.apply(term, values.into_iter().zip(term.items().skip(1)).collect())?;
            }
            Task::Bind(names) => {
                for (value, name) in self.values.drain(self.values.len() - names.len()..).zip(names)
                {
                    self.scope.entry(name).or_default().push((self.frames.len(), value));
                }
            }
            Task::Unbind(names) => {
                for name in names {
                    self.scope.get_mut(name).and_then(Vec::pop);
                }
            }
            Task::Quantify(body, universal) => {
                let value = self.values.pop().expect("the body was read");
                let body = self.formulas.boolean((value, body))?;
                let quantified = self.formulas.close(body.signed(!universal));
                self.values.push(Value::Bool(quantified.signed(!universal)));
                // They may have variables that this quantifier binds.
                self.expanded = FxHashMap::default();
            }
            Task::Return(body, sort, used) => {
                let value = self.values.pop().expect("the body was read");
                let value = self.formulas.of_sort((value, body), sort)?;
                self.frames.pop();
                if !used.1.iter().any(|argument| matches!(argument, Value::Opaque(_))) {
                    self.expanded.insert(used, value.clone());
                }
                self.values.push(value);
            }
        }
        Ok(())
    }

    fn variable(&self, name: &str) -> Option<&Value> {
        let (frames, value) = self.scope.get(name)?.last()?;
        (*frames == self.frames.len()).then_some(value)
    }

    fn symbol(&self, name: &str) -> Option<(usize, &'a Symbol)> {
        let horizon = self.frames.last().map_or(usize::MAX, |frame| frame.position);
        self.symbols.get(name).filter(|entry| entry.0 < horizon)
    }

    fn atom(&mut self, atom: Sexpr<'a>) -> Result<(), Fault> {
        let digits = atom.numeral();
        // To SMT-LIB `-1` is a name, the same as `|-1|`, so a declaration may hide that number.
        let name = atom.symbol().or(digits.filter(|digits| digits.starts_with('-')));
        let value = if let Some(value) = name.and_then(|name| self.variable(name)) {
            value.clone()
        } else if let Some(symbol) = name.and_then(|name| self.symbol(name)) {
            return self.apply_symbol(atom, symbol, Vec::new());
        } else if let Some(digits) = digits {
            match digits.split_once('.') {
                Some((whole, decimals)) => number(&[whole, decimals].concat(), atom.offset())
                    .map(|_| Value::Opaque(REALS))?,
                None => Value::Int(number(digits, atom.offset())?.into()),
            }
        } else if let Some(name) = name {
            match (name.parse(), theory_of_constant(name)) {
                (Ok(truth), _) => Value::Bool(Formula::truth(truth)),
                (_, Some(cause)) => Value::Opaque(cause),
                _ => return Err(self.undeclared(name, atom)),
            }
        } else if atom.source().starts_with('"') {
            Value::Opaque(STRINGS)
        } else {
            return Err(atom.fault("expected a term"));
        };
        self.values.push(value);
        Ok(())
    }

    fn undeclared(&self, name: &str, at: Sexpr) -> Fault {
        if OPERATORS.contains(&name) && !name.starts_with(char::is_alphabetic) {
            return at.fault(format!("`{name}` is an operator, and belongs after a `(`"));
        } else if let Some(bare) =
            name.strip_prefix('-').filter(|bare| self.variable(bare).is_some())
        {
            return at.fault(format!("`{name}` is not declared; write `(- {bare})`"));
        }
        let variables = self.scope.keys().copied().filter(|name| self.variable(name).is_some());
        let operators = OPERATORS.into_iter().filter(|_| at.is_list());
        let hint = suggestion(name, variables.chain(self.symbols.names()).chain(operators));
        at.fault(format!("`{name}` is not declared{hint}"))
    }

    /// Schedules the parts of a list, last first.
    fn open(&mut self, term: Sexpr<'a>) -> Result<(), Fault> {
        let head =
            term.items().next().ok_or_else(|| term.fault("expected an operator after `(`"))?;
        let is_keyword = |item: Sexpr| item.word().is_some_and(|word| word.starts_with(':'));
        // Between bars, a reserved word is an ordinary name.
        match head.word() {
            Some("!") if term.items().nth(2).is_some_and(is_keyword) => {
                self.tasks.extend(term.items().nth(1).map(Task::Read))
            }
            Some("let") => {
                let [_, bindings, body] = term.exactly("(let ((NAME TERM) ...) TERM)")?;
                let (mut names, mut meanings) = (Vec::new(), Vec::new());
                for binding in items(bindings, "variables")? {
                    let [name, meaning] = binding.exactly("(NAME TERM)")?;
                    names.push(name.expect_symbol()?);
                    meanings.push(Task::Read(meaning));
                }
                if let Some(name) = names.iter().duplicates().next() {
                    return Err(bindings.fault(format!("`{name}` is bound twice")));
                }
                self.within(names, body);
                self.tasks.extend(meanings.into_iter().rev());
            }
            Some(word @ ("exists" | "forall")) => {
                let [_, bindings, body] =
                    term.exactly(&format!("({word} ((NAME SORT) ...) TERM)"))?;
                let parameters = self.symbols.parameters(bindings)?;
                self.formulas.open();
                let depth = self.formulas.depth();
                for &(name, sort) in &parameters {
                    self.values.push(self.formulas.variable_of(name, sort, depth));
                }
                self.tasks.push(Task::Quantify(body, word == "forall"));
                self.within(parameters.iter().map(|parameter| parameter.0).collect(), body);
            }
            Some(word @ ("match" | "lambda" | "_" | "as")) if self.symbol(word).is_none() => {
                let inner = term.items().nth(1).filter(|_| word == "as");
                match inner.filter(|inner| !inner.is_list()) {
                    Some(name) => self.tasks.push(Task::Read(name)),
                    None => self.values.push(Value::Opaque(self.theory_of(term)?)),
                }
            }
            _ => {
                let first = self.tasks.len() + 1;
                self.tasks.push(Task::Apply(term, term.items().count() - 1));
                self.tasks.extend(term.items().skip(1).map(Task::Read));
                self.tasks[first..].reverse();
            }
        }
        Ok(())
    }

    /// Schedules a body, in which the names have the values on top of the stack.
    fn within(&mut self, names: Vec<&'a str>, body: Sexpr<'a>) {
        self.tasks.extend([Task::Unbind(names.clone()), Task::Read(body), Task::Bind(names)]);
    }

    /// For a `match` or a `lambda`, or a name with indices or a sort.
    fn theory_of(&self, term: Sexpr) -> Result<Cause, Fault> {
        let words: Vec<_> = term.items().take(2).map(Sexpr::symbol).collect();
        let cause = match words[..] {
            [Some("match"), _] => Some(DATA_TYPES),
            [Some("lambda"), _] => Some(ARRAYS),
            [Some("_" | "as"), Some(name)] => match self.symbol(name) {
                Some((_, Symbol::OfDataType)) => Some(DATA_TYPES),
                _ => theory(name),
            },
            _ => None,
        };
        cause.ok_or_else(|| term.fault("this operator is not supported"))
    }

    fn apply(&mut self, term: Sexpr<'a>, mut operands: Vec<Operand<'a>>) -> Result<(), Fault> {
        let head = term.items().next().expect("the list was opened");
        let value = if let Some(name) = head.symbol() {
            if self.variable(name).is_some() {
                return Err(term.fault(format!("`{name}` is a variable here, not an operator")));
            } else if let Some(symbol) = self.symbol(name) {
                return self.apply_symbol(term, symbol, operands);
            }
            match (arity(name), theory(name)) {
                (Some((least, most)), _) if (least..=most).contains(&operands.len()) => {
                    self.formulas.operate(term, name, operands)?
                }
                (Some((least, most)), _) => {
                    let (bound, count) =
                        (if least == most { "" } else { "at least " }, operands.len());
                    return Err(
                        term.fault(format!("`{name}` takes {bound}{least} operands, not {count}"))
                    );
                }
                (None, Some(cause)) => Value::Opaque(cause),
                (None, None) => return Err(self.undeclared(name, term)),
            }
        } else if !head.is_list() {
            return Err(term.fault("expected an operator after `(`"));
        } else if let [Some("_"), Some("divisible"), Some(digits)] =
            head.items().map(Sexpr::word).collect::<Vec<_>>()[..]
        {
            let divisor = number(digits, head.offset())?;
            if !divisor.is_positive() || operands.len() != 1 {
                return Err(term.fault("expected `((_ divisible POSITIVE) TERM)`"));
            }
            let value = self.formulas.integer(operands.remove(0))?;
            Value::Bool(self.formulas.divisible(&value, &divisor))
        } else {
            Value::Opaque(self.theory_of(head)?)
        };
        self.values.push(value);
        Ok(())
    }

    fn apply_symbol(
        &mut self,
        term: Sexpr<'a>,
        (position, symbol): (usize, &'a Symbol),
        operands: Vec<Operand<'a>>,
    ) -> Result<(), Fault> {
        let name = term.items().next().unwrap_or(term);
        let name = name.symbol().unwrap_or(name.source());
        let (count, wanted) = (
            operands.len(),
            match symbol {
                Symbol::Predicate(predicate) => {
                    self.symbols.predicates[*predicate].parameters.len()
                }
                Symbol::Variable(_) => 0,
                Symbol::Uninterpreted(count, _) => *count,
                Symbol::OfDataType => operands.len(),
                Symbol::Defined(definition) => definition.parameters.len(),
            },
        );
        if count != wanted {
            return Err(term.fault(format!("`{name}` takes {wanted} arguments, not {count}")));
        }
        let (formulas, global) = (&mut self.formulas, self.globals.entry(position));
        let value = match symbol {
            Symbol::Predicate(predicate) => Value::Bool(self.predicate(*predicate, operands)?),
            Symbol::Variable(sort) => {
                global.or_insert_with(|| formulas.variable_of(name, *sort, 0)).clone()
            }
            Symbol::Uninterpreted(0, Sort::Int) => global
                .or_insert_with(|| Value::Int(formulas.unknown_integer(UNINTERPRETED, 0)))
                .clone(),
            Symbol::Uninterpreted(..) => Value::Opaque(UNINTERPRETED),
            Symbol::OfDataType => Value::Opaque(DATA_TYPES),
            Symbol::Defined(definition) => {
                return self.expand(term, position, definition, operands);
            }
        };
        self.values.push(value);
        Ok(())
    }

    fn expand(
        &mut self,
        term: Sexpr,
        position: usize,
        Definition { parameters, result, body }: &'a Definition,
        operands: Vec<Operand>,
    ) -> Result<(), Fault> {
        let pairs = operands.into_iter().zip(parameters);
        let arguments =
            pairs.map(|(operand, parameter)| self.formulas.of_sort(operand, parameter.1));
        let used = (position, arguments.collect::<Result<Vec<_>, _>>()?);
        if self.checking {
            self.values.push(self.formulas.variable_of("", *result, 0));
        } else if let Some(known) = self.expanded.get(&used) {
            self.values.push(known.clone());
        } else {
            self.frames.push(Frame { position, offset: term.offset() });
            self.values.extend(used.1.iter().cloned());
            self.tasks.push(Task::Return(body.get(), *result, used));
            self.within(
                parameters.iter().map(|parameter| parameter.0.as_str()).collect(),
                body.get(),
            );
        }
        Ok(())
    }

    fn predicate(&mut self, predicate: usize, operands: Vec<Operand>) -> Result<Formula, Fault> {
        let (mut arguments, mut opaque) = (Vec::new(), Vec::new());
        let parameters = &self.symbols.predicates[predicate].parameters;
        for (operand, (sort, _)) in operands.into_iter().zip(parameters) {
            match self.formulas.of_sort(operand, *sort)? {
                Value::Int(poly) => arguments.push(poly),
                Value::Bool(formula) => arguments.push(self.formulas.bit(formula)),
                Value::Hidden(_, var) => opaque.push(Some(var)),
                Value::Opaque(_) => opaque.push(None),
            }
        }
        Ok(self.formulas.apply(Application { predicate, arguments }, opaque))
    }
}
