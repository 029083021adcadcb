//! The shapes of commands and terms, after SMT-LIB 2.6 and z3's additions. A command is held against
//! them before anything acts on it, so that no part of one is dropped or guessed.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::syntax::{Fault, Sexpr};

/// Whether the command adds an assertion or an objective.
pub(super) fn constrains(command: &str) -> bool {
    matches!(command, "assert" | "assert-soft" | "minimize" | "maximize" | "minmax" | "maxmin")
}

/// Whether the command, supported or not, is known to leave the problem as it is.
pub(crate) fn only_asks(command: &str) -> bool {
    command.starts_with("get-")
        || matches!(
            command,
            "eval" | "simplify" | "display" | "help" | "labels" | "apply" | "check-sat-using"
        )
}

/// Between bars they are ordinary names.
const SYNTAX_WORDS: [&str; 6] = ["_", "!", "as", "let", "forall", "exists"];

pub(super) fn is_keyword(item: Sexpr) -> bool {
    item.word().is_some_and(|word| word.len() > 1 && word.starts_with(':'))
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn require(holds: bool, at: Sexpr, wanted: &str) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(at.fault(format!("expected {wanted}"))) }
}

fn keyword(item: Sexpr) -> Result<(), Fault> {
    require(is_keyword(item), item, "a keyword, such as `:name`")
}

fn numeral(item: Sexpr) -> Result<(), Fault> {
    require(item.word().is_some_and(is_digits), item, "a numeral")
}

fn string(item: Sexpr) -> Result<(), Fault> {
    require(item.source().starts_with('"'), item, "a string")
}

fn truth(item: Sexpr) -> Result<(), Fault> {
    require(matches!(item.word(), Some("true" | "false")), item, "`true` or `false`")
}

fn name(item: Sexpr<'_>) -> Result<&str, Fault> {
    match item.word() {
        Some(word)
            if SYNTAX_WORDS.contains(&word) || word.starts_with("#x") || word.starts_with("#b") =>
        {
            Err(item.fault(format!("`{word}` is no name, unless it is written `|{word}|`")))
        }
        _ => item.expect_symbol(),
    }
}

/// The elements of a list that has at least so many.
fn list<'a>(
    item: Sexpr<'a>,
    least: usize,
    of: &str,
) -> Result<impl Iterator<Item = Sexpr<'a>> + Clone + use<'a>, Fault> {
    match item.is_list() && item.items().take(least).count() == least {
        true => Ok(item.items()),
        false => Err(item.fault(format!("expected a list of {of}"))),
    }
}

fn distinct<'a>(names: Vec<&'a str>, at: Sexpr) -> Result<Vec<&'a str>, Fault> {
    match names.iter().duplicates().next() {
        Some(name) => Err(at.fault(format!("`{name}` is bound twice"))),
        None => Ok(names),
    }
}

fn head(item: Sexpr<'_>) -> Option<&str> {
    item.items().next().and_then(Sexpr::word)
}

fn identifier(item: Sexpr) -> Result<(), Fault> {
    if !item.is_list() {
        return require(item.symbol().is_some(), item, "a name");
    }
    let is_indexed = head(item) == Some("_") && item.items().nth(2).is_some();
    require(is_indexed, item, "a name, or `(_ NAME INDEX ...)`")?;
    item.items().skip(1).take(1).try_for_each(|name| name.expect_symbol().map(drop))?;
    let is_index = |index: Sexpr| index.symbol().or(index.numeral()).is_some();
    item.items().skip(2).try_for_each(|index| require(is_index(index), index, "an index"))
}

fn sort(item: Sexpr) -> Result<(), Fault> {
    let mut pending = vec![item];
    while let Some(item) = pending.pop() {
        match item.items().next().filter(|first| first.word() != Some("_")) {
            Some(first) => {
                require(item.items().nth(1).is_some(), item, "a sort")?;
                identifier(first)?;
                pending.extend(item.items().skip(1));
            }
            None => identifier(item).or_else(|_| require(false, item, "a sort"))?,
        }
    }
    Ok(())
}

fn qualified(item: Sexpr) -> Result<(), Fault> {
    if head(item) != Some("as") {
        return identifier(item);
    }
    let [_, name, result] = item.exactly("(as NAME SORT)")?;
    identifier(name).and(sort(result))
}

/// The names in a list of at least so many `(NAME SORT)`.
fn variables(item: Sexpr<'_>, least: usize) -> Result<Vec<&str>, Fault> {
    let names = list(item, least, "variables")?.map(|declaration| {
        let [variable, of] = declaration.exactly("(NAME SORT)")?;
        sort(of).and(name(variable))
    });
    names.collect()
}

/// Keywords, each with a value or none.
pub(super) fn attributes<'a>(
    items: impl Iterator<Item = Sexpr<'a>>,
) -> Result<Vec<(Sexpr<'a>, Option<Sexpr<'a>>)>, Fault> {
    let (mut items, mut pairs) = (items.peekable(), Vec::new());
    while let Some(key) = items.next() {
        keyword(key)?;
        pairs.push((key, items.next_if(|&value| !is_keyword(value))));
    }
    Ok(pairs)
}

enum Step<'a> {
    Term(Sexpr<'a>),
    Bind(Vec<&'a str>),
    Unbind(Vec<&'a str>),
    LeaveNamed,
}

/// A walk over a term. The variables of a `let` count only below another binder: elsewhere they
/// stand for closed terms.
#[derive(Default)]
struct Walk<'a> {
    steps: Vec<Step<'a>>,
    binders: usize,
    /// For each variable, how many binders are around each of its own.
    bound: FxHashMap<&'a str, Vec<usize>>,
    /// How many binders are around each `:named` term that the walk is in.
    named: Vec<usize>,
}

impl<'a> Walk<'a> {
    fn within(&mut self, names: Vec<&'a str>, body: Sexpr<'a>) {
        self.steps.extend([Step::Unbind(names.clone()), Step::Term(body), Step::Bind(names)]);
    }

    fn run(mut self) -> Result<(), Fault> {
        while let Some(step) = self.steps.pop() {
            match step {
                Step::Term(term) if term.is_list() => self.open(term)?,
                Step::Term(atom) => self.atom(atom)?,
                Step::Bind(names) => {
                    for name in names {
                        self.bound.entry(name).or_default().push(self.binders);
                    }
                    self.binders += 1;
                }
                Step::Unbind(names) => {
                    for name in names {
                        self.bound.get_mut(name).and_then(Vec::pop);
                    }
                    self.binders -= 1;
                }
                Step::LeaveNamed => drop(self.named.pop()),
            }
        }
        Ok(())
    }

    fn atom(&self, atom: Sexpr) -> Result<(), Fault> {
        require(!is_keyword(atom), atom, "a term")?;
        let escapes = |&around: &usize| {
            let own = atom.symbol().and_then(|name| self.bound.get(name)?.last());
            own.is_some_and(|&own| own < around)
        };
        match self.named.last().is_some_and(escapes) {
            true => Err(atom.fault(format!(
                "a `:named` term must be closed, but `{}` is bound outside it",
                atom.source()
            ))),
            false => Ok(()),
        }
    }

    /// Schedules terms so that the first fault in the text is the one found.
    fn schedule(&mut self, terms: impl Iterator<Item = Sexpr<'a>>) {
        let first = self.steps.len();
        self.steps.extend(terms.map(Step::Term));
        self.steps[first..].reverse();
    }

    fn open(&mut self, term: Sexpr<'a>) -> Result<(), Fault> {
        let first = term.items().next().ok_or_else(|| term.fault("expected a term"))?;
        match first.word() {
            Some("let") => {
                let [_, bindings, body] = term.exactly("(let ((NAME TERM) ...) TERM)")?;
                let pairs = list(bindings, 1, "bindings")?.map(|pair| pair.exactly("(NAME TERM)"));
                let pairs: Vec<[Sexpr; 2]> = pairs.try_collect()?;
                let names =
                    distinct(pairs.iter().map(|pair| name(pair[0])).try_collect()?, bindings)?;
                match self.binders {
                    0 => self.steps.push(Step::Term(body)),
                    _ => self.within(names, body),
                }
                self.schedule(pairs.iter().map(|pair| pair[1]));
            }
            Some(word @ ("forall" | "exists")) => {
                let [_, declarations, body] =
                    term.exactly(&format!("({word} ((NAME SORT) ...) TERM)"))?;
                self.within(variables(declarations, 1)?, body);
            }
            Some("!") => {
                require(term.items().nth(2).is_some(), term, "`(! TERM :KEYWORD ...)`")?;
                for (key, value) in attributes(term.items().skip(2))? {
                    if key.word() == Some(":named") {
                        name(value.ok_or_else(|| key.fault("expected `:named NAME`"))?)?;
                        self.named.push(self.binders);
                        self.steps.push(Step::LeaveNamed);
                    }
                }
                self.schedule(term.items().skip(1).take(1));
            }
            Some("as") => {
                qualified(term)?;
                self.schedule(term.items().skip(1).take(1));
            }
            Some("_") => identifier(term)?,
            // Their theories are not supported, and their parts are not all terms.
            Some("match" | "lambda") => {}
            _ => {
                qualified(first)?;
                if term.items().nth(1).is_none() {
                    return Err(term.fault("expected arguments, or a name without parentheses"));
                }
                self.schedule(term.items().skip(1));
            }
        }
        Ok(())
    }
}

fn term(item: Sexpr) -> Result<(), Fault> {
    Walk { steps: vec![Step::Term(item)], ..Walk::default() }.run()
}

/// `signature` is the name, the parameters and the sort.
fn definition<'a>(signature: [Sexpr<'a>; 3], body: Sexpr<'a>) -> Result<(), Fault> {
    let [function, parameters, result] = signature;
    name(function)?;
    let names = distinct(variables(parameters, 0)?, parameters)?;
    sort(result)?;
    if names.is_empty() {
        return term(body);
    }
    let mut walk = Walk::default();
    walk.within(names, body);
    walk.run()
}

fn option(key: Sexpr, value: Sexpr) -> Result<(), Fault> {
    keyword(key)?;
    match key.source() {
        ":print-success"
        | ":global-declarations"
        | ":global-decls"
        | ":interactive-mode"
        | ":incremental"
        | ":produce-assertions"
        | ":produce-assignments"
        | ":produce-models"
        | ":produce-proofs"
        | ":produce-unsat-assumptions"
        | ":produce-unsat-cores" => truth(value),
        ":random-seed" | ":verbosity" | ":reproducible-resource-limit" => numeral(value),
        ":diagnostic-output-channel" | ":regular-output-channel" => string(value),
        _ => require(!is_keyword(value), value, "a value"),
    }
}

/// A command that is not known has no shape to keep to.
pub(super) fn check(command: Sexpr) -> Result<(), Fault> {
    let kind = head(command).filter(|_| command.items().next().and_then(Sexpr::symbol).is_some());
    let kind = kind.ok_or_else(|| command.fault("expected a command, such as `(check-sat)`"))?;
    let operands: Vec<Sexpr> = command.items().skip(1).collect();
    let terms = |terms: &[Sexpr]| terms.iter().copied().try_for_each(term);
    let usage = |shape: &str| Err(command.fault(format!("expected `({kind}{shape})`")));
    match (kind, &operands[..]) {
        (
            "exit"
            | "reset"
            | "reset-assertions"
            | "get-assertions"
            | "get-assignment"
            | "get-model"
            | "get-objectives"
            | "get-proof"
            | "get-unsat-assumptions"
            | "get-unsat-core",
            [_, ..],
        ) => usage(""),
        ("assert" | "minimize" | "maximize", &[only]) => term(only),
        ("assert" | "minimize" | "maximize", _) => usage(" TERM"),
        ("minmax" | "maxmin", []) => usage(" TERM ..."),
        ("minmax" | "maxmin" | "check-sat", all) => terms(all),
        ("assert-soft" | "eval" | "query", &[first, ref rest @ ..]) => {
            term(first)?;
            let pairs = attributes(rest.iter().copied())?;
            match pairs.iter().duplicates_by(|pair| pair.0.source()).next() {
                Some((key, _)) => Err(key.fault(format!("`{}` is given twice", key.source()))),
                None => Ok(()),
            }
        }
        ("assert-soft" | "eval" | "query", _) => usage(" TERM"),
        ("check-sat-assuming", &[all]) => list(all, 0, "terms")?.try_for_each(term),
        ("get-value", &[all]) => list(all, 1, "terms")?.try_for_each(term),
        ("check-sat-assuming" | "get-value", _) => usage(" (TERM ...)"),
        ("push" | "pop", []) => Ok(()),
        ("push" | "pop", &[count]) => {
            require(count.word().is_some_and(is_digits), count, "a number of levels")
        }
        ("push" | "pop", _) => usage(" NUMERAL"),
        ("echo", &[text]) => string(text),
        ("echo", _) => usage(" STRING"),
        ("get-info" | "get-option" | "set-info", &[key]) => keyword(key),
        ("get-info" | "get-option", _) => usage(" :NAME"),
        ("set-info", &[key, value]) => {
            keyword(key).and(require(!is_keyword(value), value, "a value"))
        }
        ("set-option", &[key, value]) => option(key, value),
        ("set-info" | "set-option", _) => usage(" :NAME VALUE"),
        ("set-logic", &[logic]) => name(logic).map(drop),
        ("set-logic", _) => usage(" NAME"),
        ("declare-const" | "declare-var", &[constant, of]) => name(constant).and(sort(of)),
        ("declare-const" | "declare-var", _) => usage(" NAME SORT"),
        ("declare-fun", &[function, parameters, result]) => {
            name(function)?;
            list(parameters, 0, "sorts")?.chain([result]).try_for_each(sort)
        }
        ("declare-fun", _) => usage(" NAME (SORT ...) SORT"),
        ("declare-rel", &[relation, parameters, ref storage @ ..]) => {
            name(relation)?;
            list(parameters, 0, "sorts")?.try_for_each(sort)?;
            storage.iter().copied().try_for_each(identifier)
        }
        ("declare-rel", _) => usage(" NAME (SORT ...)"),
        ("rule", &[clause] | &[clause, _]) => term(clause),
        ("declare-sort", &[new]) => name(new).map(drop),
        ("declare-sort", &[new, arity]) => name(new).and(numeral(arity)),
        ("declare-sort", _) => usage(" NAME NUMERAL"),
        ("define-sort", &[new, parameters, body]) => {
            name(new)?;
            distinct(list(parameters, 0, "names")?.map(name).try_collect()?, parameters)?;
            sort(body)
        }
        ("define-sort", _) => usage(" NAME (NAME ...) SORT"),
        ("define-const", &[constant, of, body]) => name(constant).and(sort(of)).and(term(body)),
        ("define-const", _) => usage(" NAME SORT TERM"),
        ("define-fun" | "define-fun-rec", &[function, parameters, result, body]) => {
            definition([function, parameters, result], body)
        }
        ("define-fun" | "define-fun-rec", _) => usage(" NAME ((NAME SORT) ...) SORT TERM"),
        ("define-funs-rec", &[signatures, bodies])
            if signatures.items().count() == bodies.items().count() =>
        {
            list(signatures, 1, "functions")?.zip(bodies.items()).try_for_each(
                |(signature, body)| {
                    definition(signature.exactly("(NAME ((NAME SORT) ...) SORT)")?, body)
                },
            )
        }
        ("define-funs-rec", _) => usage(" ((NAME ((NAME SORT) ...) SORT) ...) (TERM ...)"),
        ("declare-datatype", &[new, body]) => {
            name(new).and(list(body, 1, "constructors").map(drop))
        }
        ("declare-datatype", _) => usage(" NAME (CONSTRUCTOR ...)"),
        ("declare-datatypes", &[heads, types]) if heads.is_list() && types.is_list() => Ok(()),
        ("declare-datatypes", _) => usage(" ((NAME ARITY) ...) ((CONSTRUCTOR ...) ...)"),
        _ => Ok(()),
    }
}
