//! From s-expressions to terms, with an explicit stack.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::grammar::is_digits;
use super::operators::{self, OPERATORS, coerce};
use super::scope::Meaning;
use super::{Session, roots};
use crate::arith::Rational;
use crate::solver::{Error, Sort, Term};
use crate::syntax::{Fault, Sexpr, number, suggestion};

enum Task<'a> {
    Read(Sexpr<'a>),
    /// The last so many values are the operands of this list.
    Apply(Sexpr<'a>, usize),
    Bind(Vec<&'a str>),
    Unbind(Vec<&'a str>),
    Quantify(Sexpr<'a>, Vec<Term>, bool),
    Name(Sexpr<'a>),
}

/// For each name, its local bindings from the outermost in.
pub(super) type Locals<'a> = FxHashMap<&'a str, Vec<Term>>;

pub(super) fn decimal(digits: &str, offset: usize) -> Result<Rational, Fault> {
    if !digits.strip_prefix('-').unwrap_or(digits).splitn(2, '.').all(is_digits) {
        let shown: String = digits.chars().take(40).collect();
        return Err(Fault::new(offset, format!("`{shown}` is not a number")));
    }
    let Some((whole, fraction)) = digits.split_once('.') else { return number(digits, offset) };
    let scaled = number(&format!("{whole}{fraction}"), offset)?;
    Ok(&scaled / &Rational::from(10).pow(fraction.len() as u32))
}

/// The names that `:named` gives a term.
pub(super) fn labels(term: Sexpr<'_>) -> impl Iterator<Item = Sexpr<'_>> {
    let is_annotated = term.items().next().and_then(Sexpr::word) == Some("!");
    let pairs = term.items().skip(2).take_while(move |_| is_annotated).tuple_windows();
    pairs.filter_map(|(key, name): (Sexpr, Sexpr)| (key.word() == Some(":named")).then_some(name))
}

fn unsupported(head: Sexpr) -> Fault {
    head.fault(format!("`{}` is not supported", head.source().chars().take(40).collect::<String>()))
}

/// An application of `(_ NAME INDEX ...)`.
fn indexed(head: Sexpr, operands: Vec<Term>) -> Result<Term, Fault> {
    let name = head.items().nth(1).and_then(Sexpr::symbol).unwrap_or_default();
    if !operators::INDEXED.contains(&name) {
        return Err(unsupported(head));
    }
    let index = |index: Sexpr| {
        decimal(index.numeral().ok_or_else(|| index.fault("expected a number"))?, index.offset())
    };
    let indices: Vec<Rational> = head.items().skip(2).map(index).try_collect()?;
    operators::apply_indexed(name, &indices, operands).map_err(|message| head.fault(message))
}

impl Session {
    pub(super) fn term_of_sort(
        &mut self,
        source: Sexpr,
        sort: Sort,
        locals: Locals,
    ) -> Result<Term, Fault> {
        coerce(self.term(source, locals)?, sort).map_err(|error| source.fault(error.to_string()))
    }

    pub(super) fn formula(&mut self, source: Sexpr) -> Result<Term, Fault> {
        self.term_of_sort(source, Sort::Bool, Locals::default())
    }

    /// New variables for a list of `(NAME SORT)`.
    pub(super) fn variables<'a>(
        &self,
        list: Sexpr<'a>,
    ) -> Result<(Vec<&'a str>, Vec<Term>), Fault> {
        let variable = |declaration: Sexpr<'a>| {
            let [name, sort] = declaration.exactly("(NAME SORT)")?;
            Ok((name.expect_symbol()?, self.solver.variable(self.scopes.sort(sort)?)))
        };
        if list.is_list() {
            list.items().map(variable).collect()
        } else {
            Err(list.fault("expected a list of variables"))
        }
    }

    pub(super) fn term<'a>(
        &mut self,
        source: Sexpr<'a>,
        mut locals: Locals<'a>,
    ) -> Result<Term, Fault> {
        let (mut tasks, mut values) = (vec![Task::Read(source)], Vec::new());
        let checked = |term: Term, at: Sexpr| {
            term.sort().map(|_| term).map_err(|error| at.fault(error.to_string()))
        };
        while let Some(task) = tasks.pop() {
            match task {
                Task::Read(list) if list.is_list() => self.open(list, &mut tasks, &mut values)?,
                Task::Read(atom) => values.push(match atom.numeral() {
                    Some(digits) => self.numeral(digits, atom)?,
                    None => checked(self.qualified(atom, Vec::new(), &locals)?, atom)?,
                }),
                Task::Apply(list, count) => {
                    let operands = values.split_off(values.len() - count);
                    let head =
                        list.items().next().filter(|head| !matches!(head.word(), Some("as" | "_")));
                    let applied = self.qualified(head.unwrap_or(list), operands, &locals)?;
                    values.push(checked(applied, list)?);
                }
                Task::Bind(names) => {
                    for (value, name) in values.drain(values.len() - names.len()..).zip(names) {
                        locals.entry(name).or_default().push(value);
                    }
                }
                Task::Unbind(names) => {
                    names.into_iter().for_each(|name| drop(locals.get_mut(name).and_then(Vec::pop)))
                }
                Task::Quantify(list, variables, universal) => {
                    let body = values.pop().expect("the body was read");
                    values.push(checked(
                        if universal {
                            Term::forall(variables, body)
                        } else {
                            !Term::forall(variables, !body)
                        },
                        list,
                    )?);
                }
                Task::Name(name) => self.scopes.label(name, values[values.len() - 1].clone())?,
            }
        }
        Ok(values.pop().expect("a term has a value"))
    }

    fn numeral(&self, digits: &str, at: Sexpr) -> Result<Term, Fault> {
        let term = Term::from(decimal(digits, at.offset())?);
        Ok(if digits.contains('.') || self.settings.real_numerals { term.to_real() } else { term })
    }

    /// Schedules the parts of a list, last first.
    fn open<'a>(
        &self,
        list: Sexpr<'a>,
        tasks: &mut Vec<Task<'a>>,
        values: &mut Vec<Term>,
    ) -> Result<(), Fault> {
        let head = list.items().next().ok_or_else(|| list.fault("expected a term"))?;
        match head.word() {
            Some("let") => {
                let [_, bindings, body] = list.exactly("(let ((NAME TERM) ...) TERM)")?;
                let bindings = bindings
                    .items()
                    .map(|binding| binding.exactly("(NAME TERM)"))
                    .collect::<Result<Vec<[_; 2]>, _>>()?;
                let names = bindings
                    .iter()
                    .map(|binding| binding[0].expect_symbol())
                    .collect::<Result<Vec<_>, _>>()?;
                tasks.extend([Task::Unbind(names.clone()), Task::Read(body), Task::Bind(names)]);
                tasks.extend(bindings.iter().rev().map(|binding| Task::Read(binding[1])));
            }
            Some(quantifier @ ("forall" | "exists")) => {
                let [_, declarations, body] =
                    list.exactly(&format!("({quantifier} ((NAME SORT) ...) TERM)"))?;
                let (names, variables) = self.variables(declarations)?;
                values.extend_from_slice(&variables);
                tasks.push(Task::Quantify(list, variables, quantifier == "forall"));
                tasks.extend([Task::Unbind(names.clone()), Task::Read(body), Task::Bind(names)]);
            }
            Some("!") => {
                let first = tasks.len();
                tasks.extend(labels(list).map(Task::Name));
                tasks[first..].reverse();
                tasks.extend(list.items().nth(1).map(Task::Read));
            }
            Some("as" | "_") => tasks.push(Task::Apply(list, 0)),
            Some("root-obj") if !self.scopes.is_declared("root-obj") => {
                values.push(self.allowance().with_grace(|budget| roots::root(list, budget))?);
            }
            Some(word @ ("match" | "lambda")) if !self.scopes.is_declared(word) => {
                return Err(unsupported(head));
            }
            _ => {
                let first = tasks.len() + 1;
                tasks.push(Task::Apply(list, list.items().count() - 1));
                tasks.extend(list.items().skip(1).map(Task::Read));
                tasks[first..].reverse();
            }
        }
        Ok(())
    }

    /// An application of a name that `as` may give a sort.
    fn qualified(&self, head: Sexpr, operands: Vec<Term>, locals: &Locals) -> Result<Term, Fault> {
        if head.items().next().and_then(Sexpr::word) != Some("as") {
            return self.application(head, operands, None, locals);
        }
        let [_, name, sort] = head.exactly("(as NAME SORT)")?;
        let expected = self.scopes.sort(sort)?;
        let term = self.application(name, operands, Some(expected), locals)?;
        match term.sort() {
            Ok(found) if found != expected => {
                Err(head.fault(Error::WrongSort { expected, found }.to_string()))
            }
            _ => Ok(term),
        }
    }

    fn application(
        &self,
        head: Sexpr,
        operands: Vec<Term>,
        result: Option<Sort>,
        locals: &Locals,
    ) -> Result<Term, Fault> {
        if head.is_list() {
            return indexed(head, operands);
        }
        let name = head.symbol().ok_or_else(|| unsupported(head))?;
        if let Some(local) = locals.get(name).and_then(|bindings| bindings.last()) {
            let misuse = || head.fault(format!("`{name}` is a variable here, not an operator"));
            return operands.is_empty().then(|| local.clone()).ok_or_else(misuse);
        }
        let arity = |expected: usize| {
            head.fault(format!("`{name}` takes {expected} arguments, not {}", operands.len()))
        };
        match self.scopes.meaning(name, &operands, result).map_err(|message| head.fault(message))? {
            Some(Meaning::Constant(term)) => {
                operands.is_empty().then(|| term.clone()).ok_or_else(|| arity(0))
            }
            Some(Meaning::Function(function)) => Ok(function.apply(operands)),
            Some(Meaning::Macro(parameters, _)) if parameters.len() != operands.len() => {
                Err(arity(parameters.len()))
            }
            Some(Meaning::Macro(parameters, body)) if parameters.is_empty() => Ok(body.clone()),
            Some(Meaning::Macro(parameters, body)) => {
                let arguments = operands
                    .into_iter()
                    .zip(parameters)
                    .map(|(operand, parameter)| coerce(operand, parameter.sort()?));
                let arguments = arguments
                    .collect::<Result<Vec<_>, _>>()
                    .map_err(|error| head.fault(error.to_string()))?;
                Ok(body.instantiate(parameters, &arguments))
            }
            None => match name.parse::<bool>() {
                Ok(truth) if operands.is_empty() => Ok(truth.into()),
                _ => operators::apply(name, operands)
                    .unwrap_or_else(|| {
                        Err(format!(
                            "`{name}` is not declared, or not supported{}",
                            suggestion(name, self.scopes.names().chain(OPERATORS))
                        ))
                    })
                    .map_err(|message| head.fault(message)),
            },
        }
    }
}
