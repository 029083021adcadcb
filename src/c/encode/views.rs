//! The stages after the IR, for one view.

use std::sync::Arc;

use itertools::Itertools;

use super::audit;
use super::transitions::{Encoded, encode};
use crate::c::flow::{
    Action, Block, Criterion, Exit, Graph, Mode, Ranges, Statement, Value, fold, slice,
};
use crate::c::inline::{
    Discoveries, FunctionRef, Linker, Request, Staging, Survey, flatten, signature,
};
use crate::c::integers::{Settings, Translation, translate};
use crate::c::ir::{FunctionId, Module};
use crate::c::memory::PointsTo;
use crate::c::source::Sources;
use crate::program::{
    Assumption, COptions, DataModel, Encodings, Entry, Inputs, MacroFlag, Recipe, SignedOverflow,
    Source, System, View,
};

/// Each round follows one more level of calls through pointers.
const MAX_ROUNDS: usize = 16;
/// Arrays of this many elements get a variable for each: where a loop's end is asked, and otherwise.
const FEW_ELEMENTS: usize = 4;
const ELEMENTS: usize = 16;

/// A C file, and where its runs start.
pub(in crate::c) struct Unit {
    pub module: Arc<Module>,
    pub sources: Sources,
    pub options: COptions,
    pub entry: FunctionId,
    /// What every verdict on the file rests on.
    pub assumptions: Vec<Assumption>,
    /// Reads a part of the library, with exact contracts or not.
    pub compile: fn(&str, &COptions, bool) -> Option<Module>,
    /// If the module is an excerpt of a code base.
    pub staging: Option<Staging>,
}

fn is_exact(view: View) -> bool {
    matches!(view, View::EndlessRuns | View::FailingRuns)
}

fn is_beyond(staging: &Staging, graph: &Graph, inputs: &[Source]) -> bool {
    let is_member = |own: &&Statement| match own.action {
        Action::Set(_, Value::Initial(source)) => {
            matches!(&inputs[source], Source::Memory { name: Some(name), .. } if name.contains(['.', '>']))
        }
        _ => false,
    };
    graph.blocks.len() > staging.max_blocks
        || graph.statements().filter(is_member).count() > staging.max_members
}

/// Those that make gcc read a file as it is read with these options.
pub(in crate::c) fn compiler_flags(options: &COptions) -> Vec<String> {
    let flags = options.macros.iter().map(|flag| match flag {
        MacroFlag::Define(text) => format!("-D{text}"),
        MacroFlag::Undefine(name) => format!("-U{name}"),
    });
    let flags = (options
        .header_flags()
        .map(|(flag, path)| format!("{flag}{}", path.display()))
        .chain(flags))
    .chain((options.data_model == DataModel::Ilp32).then(|| "-m32".to_owned()))
    .chain((options.signed_overflow == SignedOverflow::Wrap).then(|| "-fwrapv".to_owned()));
    flags.collect()
}

impl Encodings for Unit {
    fn encode(&self, view: View) -> System {
        let (exact, sources) = (is_exact(view), &self.sources);
        let compile = |text: &str| (self.compile)(text, &self.options, exact);
        let mut linker = Linker::new(Arc::clone(&self.module), &compile);
        linker.supplied = self.staging.as_ref().map_or(&[], |own| &own.supplied);
        let Translation { mut graph, sources: inputs, reliances, orders } =
            self.translation(&mut linker, view).unwrap_or_else(|| self.given_up(exact));
        let validity = audit::validity(&graph, sources);
        let counted = inputs
            .iter()
            .map(|source| exact && matches!(source, Source::Call(_) | Source::Mark(_)))
            .collect_vec();
        let criterion = Criterion {
            loops: !matches!(view, View::Safety | View::FailingRuns),
            failures: !matches!(view, View::Termination | View::EndlessRuns),
            declared: view == View::Whole,
            passes_loops: exact,
            counted: &counted,
            checks: false,
            signed: false,
        };
        slice(&mut graph, criterion);
        if self.staging.as_ref().is_some_and(|own| is_beyond(own, &graph, &inputs)) {
            graph = self.given_up(exact).graph;
        }
        let is_valid = validity.is_empty();
        let mut assumptions = self.assumptions.clone();
        assumptions.extend((!exact).then(|| audit::overflow(&graph, sources)).flatten());
        assumptions.extend(validity);
        assumptions.extend(audit::order(&orders, &graph, sources));
        // Folding may make an inexact statement dead, so it must know the runs through it too.
        let ranges = Ranges::of(&graph, Mode::Every);
        fold(&mut graph, &ranges);
        // A test that is folded away still needs its operands to stay in range on a machine.
        slice(&mut graph, Criterion { signed: exact, ..criterion });
        if exact || view == View::Termination {
            assumptions.extend(audit::reliances(&reliances, sources));
        }
        if exact {
            assumptions.extend(audit::results(&graph, &inputs, sources));
        }
        let (mode, name) = (if exact { Mode::Exact } else { Mode::Every }, &self.function().name);
        let Encoded { mut system, recipes, approximations, .. } =
            encode(&graph, mode, view == View::Whole, name, sources);
        if view == View::Whole && !is_valid {
            // Written in another format, its runs would pass for real ones.
            for first in system.transitions.iter_mut().filter(|step| step.source.index() == 1) {
                Arc::make_mut(first).exact = false;
            }
        }
        let causes = approximations.into_iter().into_group_map().into_iter().sorted();
        system.context.approximations = causes
            .map(|(cause, places)| format!("{cause} ({})", sources.cite_all(places)))
            .collect();
        system.context.assumptions = assumptions;
        system.context.inputs = exact.then(|| {
            Arc::new(Inputs {
                may_recurse: !system.calls.is_empty(),
                ..self.inputs(&mut linker, inputs, recipes)
            })
        });
        system
    }
}

impl Unit {
    /// A system of which nothing can be proved, for this cause.
    pub fn unknown(&self, cause: &str) -> System {
        let block =
            Block { exit: Exit::Obstacle(cause.into()), ..Block::new(self.function().position) };
        let graph = Graph { variables: Vec::new(), blocks: vec![block] };
        encode(&graph, Mode::Every, false, &self.function().name, &self.sources).system
    }

    fn function(&self) -> &crate::c::ir::Function {
        &self.module.functions[self.entry.index()]
    }

    fn starts_midway(&self) -> bool {
        self.options.function.is_some() || self.function().name != "main"
    }

    /// `None` if the program is too large.
    fn translation(&self, linker: &mut Linker, view: View) -> Option<Translation> {
        let (exact, midway) = (is_exact(view), self.starts_midway());
        let survey = Survey::of(&self.module, midway);
        let request = Request {
            entry: self.entry,
            midway,
            exact,
            survey: &survey,
            sources: &self.sources,
            staging: self.staging.as_ref(),
        };
        let settings = Settings {
            exact,
            wraps: self.options.signed_overflow == SignedOverflow::Wrap,
            elements: if view == View::Termination { FEW_ELEMENTS } else { ELEMENTS },
            whole: view == View::Whole,
            pointer_bytes: if self.options.data_model == DataModel::Ilp32 { 4 } else { 8 },
            shapes: &self.module.shapes,
            sources: &self.sources,
        };
        let mut known = Discoveries::default();
        for _ in 0..MAX_ROUNDS {
            let flat = flatten(linker, request, &known)?;
            let (points_to, before) = (PointsTo::of(&flat)?, known.clone());
            points_to.discover(&mut known);
            if known == before {
                return Some(translate(&flat, &points_to, settings));
            }
        }
        None
    }

    fn given_up(&self, exact: bool) -> Translation {
        let mut block = Block::new(self.function().position);
        if !exact {
            block.exit = Exit::Obstacle("a function that reaches as much code as this".into());
        }
        let graph = Graph { variables: Vec::new(), blocks: vec![block] };
        Translation { graph, sources: Vec::new(), reliances: Vec::new(), orders: Vec::new() }
    }

    fn inputs(&self, linker: &mut Linker, sources: Vec<Source>, recipes: Vec<Recipe>) -> Inputs {
        let is_users = |position| !self.sources.place(position).system;
        let functions = self.module.functions.iter().enumerate().filter_map(|(at, own)| {
            let function = FunctionRef { unit: 0, id: FunctionId::new(at) };
            (is_users(own.position) && linker.is_missing(function))
                .then(|| (signature(own), linker.role(function)))
        });
        let objects = self
            .module
            .statics
            .iter()
            .filter(|own| own.initial.is_none() && is_users(own.position));
        let entry = self.function();
        Inputs {
            sources,
            recipes,
            may_recurse: false,
            entry: Entry {
                signature: signature(entry),
                external: entry.external,
                passes_aggregates: entry.takes_aggregate || entry.returns_aggregate,
                is_main: !self.starts_midway(),
            },
            undefined: functions.collect(),
            undefined_objects: objects
                .map(|own| (own.name.clone(), own.size.unwrap_or(0)))
                .collect(),
            compiler_flags: compiler_flags(&self.options),
            excerpt: None,
        }
    }
}
