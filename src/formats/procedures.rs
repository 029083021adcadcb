//! The procedures and calls of the native syntax. They are linked when the whole file is read.

use rustc_hash::FxHashMap;

use super::lexer::Token;
use super::too_large;
use crate::arith::{Poly, Var};
use crate::program::{Builder, Location, Rule};
use crate::syntax::{Fault, suggestion};

/// `proc NAME(PARAMETERS) -> EXIT(RESULTS)`.
pub(super) struct Procedure<'a> {
    pub name: Token<'a>,
    pub parameters: Vec<Var>,
    pub exit: Token<'a>,
    pub results: Vec<Var>,
}

/// `SOURCE -> TARGET when GUARD do RECEIVERS := NAME(ARGUMENTS)`.
pub(super) struct Invocation<'a> {
    pub ends: (Location, Location),
    pub rule: Rule,
    pub is_guarded: bool,
    /// Empty, or one for each result. `None` drops it.
    pub receivers: Vec<Option<Var>>,
    pub name: Token<'a>,
    pub arguments: Vec<Poly>,
    pub line: u32,
}

#[derive(Default)]
pub(super) struct Procedures<'a> {
    declared: Vec<Procedure<'a>>,
    numbers: FxHashMap<&'a str, usize>,
    pub invocations: Vec<Invocation<'a>>,
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl<'a> Procedures<'a> {
    pub fn declare(&mut self, procedure: Procedure<'a>) -> Result<(), Fault> {
        let name = procedure.name;
        if self.numbers.insert(name.text, self.declared.len()).is_some() {
            return Err(name.fault(format!("the procedure `{}` is declared twice", name.text)));
        }
        self.declared.push(procedure);
        Ok(())
    }

    /// The entry and the exit of each procedure.
    pub fn locate(&self, builder: &mut Builder) -> Result<Vec<[Location; 2]>, Fault> {
        let mut find =
            |name: Token| builder.entry(name.text).map_err(|message| name.fault(message));
        self.declared.iter().map(|own| Ok([find(own.name)?, find(own.exit)?])).collect()
    }

    /// Adds the calls. Returns the number of variables, with those that hold chosen arguments.
    pub fn link(
        self,
        ends: &[[Location; 2]],
        declared: usize,
        builder: &mut Builder,
    ) -> Result<usize, Fault> {
        let mut width = declared;
        for Invocation {
            ends: (mut source, target),
            rule,
            is_guarded,
            receivers,
            name,
            mut arguments,
            line,
        } in self.invocations
        {
            let number = *self.numbers.get(name.text).ok_or_else(|| {
                let hint = suggestion(name.text, self.declared.iter().map(|own| own.name.text));
                name.fault(format!("`{}` is not declared by `proc`{hint}", name.text))
            })?;
            let Procedure { parameters, results, .. } = &self.declared[number];
            if arguments.len() != parameters.len() {
                let wanted = counted(parameters.len(), "argument");
                return Err(name.fault(format!(
                    "`{}` takes {wanted}, not {}",
                    name.text,
                    arguments.len()
                )));
            } else if !receivers.is_empty() && receivers.len() != results.len() {
                let given = counted(results.len(), "result");
                return Err(name.fault(format!(
                    "`{}` has {given}, not {}",
                    name.text,
                    receivers.len()
                )));
            }
            // The step into a procedure has no guard and no choices, so another one goes before it.
            let chosen = arguments
                .iter_mut()
                .filter(|value| value.vars().any(|var| var.index() >= declared));
            let held: Vec<(Var, Poly)> = chosen
                .zip((declared..).map(Var::new))
                .map(|(value, holder)| (holder, std::mem::replace(value, holder.into())))
                .collect();
            if is_guarded || !held.is_empty() {
                let middle = builder.new_location(&format!("call_{}", name.text));
                builder
                    .add(rule, (source, middle), &held, &[line])
                    .ok_or_else(|| too_large(name.offset))?;
                (source, width) = (middle, width.max(declared + held.len()));
            }
            let received =
                receivers.iter().zip(results).filter_map(|(own, from)| Some(((*own)?, *from)));
            let passed = parameters.iter().copied().zip(arguments).collect();
            builder.call((source, target), ends[number], passed, received.collect(), &[line]);
        }
        Ok(width)
    }
}
