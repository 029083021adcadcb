//! The steps from a loop to its program.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;

use super::audit::one_loop;
use super::cells::Cells;
use super::drives::Drives;
use super::memory::{Happening, Memory, Touch};
use super::narrow::{is_head, keep_only, ration, read_variables, slice_for_heads, start_anywhere};
use super::region::{Region, Site};
use super::translator::Translator;
use crate::arith::Var;
use crate::budget::Budget;
use crate::c::base::{Base, Callee, Cycle};
use crate::c::encode::{audit::overflow, encode};
use crate::c::flow::{Action, Block, Exit, Graph, Mode, Ranges, fold, tidy};
use crate::program::{
    self, Abstraction, Assumption, Encodings, Location, Program, Scope, System, View,
};

/// A call is expanded if its function has this many statements at most, or this many if it runs
/// unknown code. All together may have this many.
const MAX_CALLEE: usize = 400;
const MAX_OPEN_CALLEE: usize = 20;
const MAX_EXPANDED: usize = 2_000;
/// Making and slicing a statement takes about as long as this much work of a search.
const STATEMENT_WORK: usize = 40;

/// What it takes to put a proof about a loop's program into words.
#[derive(Clone, Debug, Default)]
pub(crate) struct Legend {
    /// The locations of the loop's heads, as far as they have their own.
    pub heads: Vec<Location>,
    /// By location, whether it is the loop's and not of the code before it.
    pub inside: Vec<bool>,
    /// Before the loop, or in it.
    pub has_other_loops: bool,
    /// The places in memory that may change at any time, and those that are taken not to.
    pub restless: Vec<String>,
    pub steady: Vec<String>,
    /// The accesses whose addresses are bounded.
    pub located: Vec<String>,
    /// The address of an access is left unbounded, since an exit compares its index.
    pub tests_its_index: bool,
    /// The functions that read input, and whether that is taken to be finite.
    pub readers: Vec<String>,
    pub has_finite_input: bool,
    pub exits: usize,
}

pub(crate) struct Isolated {
    pub program: Program,
    pub legend: Legend,
}

/// The question is only whether the loop ends: no other view can be proved anything of.
struct OneLoop {
    every_way: System,
    unknown: System,
}

impl Encodings for OneLoop {
    fn encode(&self, view: View) -> System {
        if view == View::Termination { &self.every_way } else { &self.unknown }.clone()
    }
}

/// The sliced graph of a region, and what is known about it.
struct Draft {
    graph: Graph,
    fuel: Var,
    assumptions: Vec<Assumption>,
    legend: Legend,
    /// The variables that the source has.
    named: Vec<Var>,
}

/// A program of which nothing can be proved.
fn unknown(base: &Base, cycle: Cycle) -> System {
    let (sources, name) = (&base.unit(cycle.routine).sources, base.name(cycle.routine));
    let obstacle = Exit::Obstacle("all but one loop of the code base".into());
    let blocks = vec![Block { exit: obstacle, ..Block::new(base.position(cycle)) }];
    encode(&Graph { variables: Vec::new(), blocks }, Mode::Every, false, name, sources).system
}

fn program(base: &Base, cycle: Cycle, abstraction: Abstraction, every_way: System) -> Program {
    let options = base.options_for(cycle, Scope::Alone(abstraction));
    let encodings = OneLoop { every_way, unknown: unknown(base, cycle) };
    Program::encoded(Arc::new(encodings), options, Vec::new())
}

pub(crate) fn isolate(base: &Base, cycle: Cycle, abstraction: Abstraction) -> Program {
    let isolated = isolate_within(base, cycle, abstraction, usize::MAX, &Budget::unlimited());
    isolated
        .map_or_else(|| program(base, cycle, abstraction, unknown(base, cycle)), |own| own.program)
}

/// The same program, unless its slice has more statements than this or the budget runs out.
pub(crate) fn isolate_within(
    base: &Base,
    cycle: Cycle,
    abstraction: Abstraction,
    size: usize,
    budget: &Budget,
) -> Option<Isolated> {
    let region = Region::of(base, cycle, abstraction.lead)?;
    let (mut expanded, mut room, mut depth) = (BTreeSet::new(), MAX_EXPANDED, 0);
    // Each pass expands the calls that bear on the loop in the last.
    let draft = loop {
        budget.spend(STATEMENT_WORK * (region.core.len() + region.lead.len())).ok()?;
        let translator = Translator::new(base, (cycle, &region), abstraction, &expanded);
        let ((draft, wishes), known) = (draft(translator, size, budget)?, expanded.len());
        for site in wishes.into_iter().filter(|_| depth < abstraction.depth) {
            if let Some(cost) = expansion_cost(base, cycle, &site).filter(|&cost| cost <= room)
                && expanded.insert(site)
            {
                room -= cost;
            }
        }
        if expanded.len() == known {
            break draft;
        }
        depth += 1;
    };
    let (every_way, legend) = encoded(base, cycle, draft);
    Some(Isolated { program: program(base, cycle, abstraction, every_way), legend })
}

/// The statements that a call adds, if it can be expanded and that may help. One that runs unknown
/// code mostly returns a status, which is no better known afterwards.
fn expansion_cost(base: &Base, cycle: Cycle, site: &Site) -> Option<usize> {
    let &(caller, at) = site.last()?;
    let Callee::Defined(own) = base.called_at(caller, at)? else { return None };
    let mode = |routine| base.unit(routine).options.signed_overflow;
    let is_plain = base[own].recursion.is_none()
        && base[own].obstacle.is_none()
        && mode(own) == mode(cycle.routine);
    let limit = if base[own].effects.everything { MAX_OPEN_CALLEE } else { MAX_CALLEE };
    Some(base.body(own).code.len()).filter(|&size| is_plain && size <= limit)
}

/// With the calls that bear on the loop, and are not expanded.
fn draft(mut translator: Translator, size: usize, budget: &Budget) -> Option<(Draft, Vec<Site>)> {
    translator.run();
    let (base, abstraction, fuel) = (translator.base, translator.abstraction, translator.fuel);
    let objects = translator.objects.clone();
    let (memory, drives) =
        (Memory { base, objects: &objects }, Drives::of(base, translator.region));
    let mut cells = Cells::new(memory, drives, abstraction.steady_memory);
    let Translator { out, events, parameters, opaque, .. } = &mut translator;
    tidy(&mut out.graph);
    let passing = out.passing.clone();
    cells.find(out, events, |var| {
        (passing[var.index()] || parameters.contains(&var)) && !opaque.contains(&var)
    });
    let bounds = translator.bounds(&cells);
    cells.place(&mut translator.out, &translator.events, &bounds.hints);
    translator.exits.sort_by_key(|exit| exit.0);
    let (graph, passing) = (&mut translator.out.graph, &translator.out.passing);
    if let Some(exit) = abstraction.exit.and_then(|own| translator.exits.get(usize::from(own))) {
        keep_only(
            graph,
            passing,
            exit.1.vars().chain([fuel, translator.supply]).chain(bounds.assumed()).collect(),
        );
    }
    start_anywhere(graph, fuel);
    let size_of = |graph: &Graph| graph.blocks.len() + graph.statements().count();
    budget.spend(STATEMENT_WORK * size_of(graph)).ok()?;
    slice_for_heads(graph, fuel);
    if size_of(graph) > size {
        return None;
    }
    let read = read_variables(graph);
    let hinted = graph.statements().filter_map(|own| match own.action {
        Action::Hint(var, _) => Some(var),
        _ => None,
    });
    let hinted: BTreeSet<Var> = hinted.collect();
    let left = |reads: &[usize], assumed: bool| {
        let each = reads.iter().filter_map(|&at| match &translator.events[at].what {
            Happening::Read { result, text, .. }
                if hinted.contains(result) || assumed && bounds.assumes(at) =>
            {
                Some((translator.events[at].position, text.clone()))
            }
            _ => None,
        });
        each.collect_vec()
    };
    let used = cells.behind(&read);
    let is_restless =
        |cell: &super::cells::Cell| cell.changes.iter().any(|&at| translator.events[at].in_loop);
    let located =
        left(&bounds.located, true).into_iter().filter_map(|own| Some(own.1?.to_string()));
    let legend = Legend {
        restless: translator.names(&used, is_restless),
        steady: translator.names(&used, |cell| cell.spared.contains(&Touch::Perhaps)),
        located: located.unique().collect(),
        readers: translator.readers.iter().map(|&name| name.to_owned()).collect(),
        tests_its_index: bounds.tests_its_index,
        has_finite_input: abstraction.finite_input,
        exits: translator.exits.len(),
        ..Legend::default()
    };
    let typed = left(&bounds.typed, false).into_iter().map(|own| own.0).collect();
    let assumptions = translator.assumptions(&used, typed);
    let matters = |var: Var| read.contains(&var) || used.iter().any(|cell| cell.var == var);
    let wishes = translator.wishes.iter().chain(&cells.wishes).filter(|own| matters(own.0));
    let wishes = wishes.map(|own| own.1.clone()).collect();
    let graph = translator.out.graph;
    let named = translator.out.passing.iter().positions(|passing| !passing).map(Var::new);
    let named = named.filter(|&var| var != fuel && var != translator.supply).collect();
    Some((Draft { graph, fuel, assumptions, legend, named }, wishes))
}

fn encoded(base: &Base, cycle: Cycle, draft: Draft) -> (System, Legend) {
    let Draft { mut graph, fuel, assumptions, legend, named } = draft;
    let (sources, name) = (&base.unit(cycle.routine).sources, base.name(cycle.routine));
    let overflow = overflow(&graph, sources);
    let ranges = Ranges::of(&graph, Mode::Every);
    fold(&mut graph, &ranges);
    slice_for_heads(&mut graph, fuel);
    let has_other_loops = ration(&mut graph, fuel);
    named.into_iter().for_each(|var| graph.variables[var.index()].declared = true);
    let encoded = encode(&graph, Mode::Every, false, name, sources);
    let heads = graph.ids().filter(|&id| is_head(&graph[id], fuel));
    let heads = heads.filter_map(|id| encoded.locations.get(&id).copied()).collect_vec();
    let mut system = encoded.system;
    let edges = system.transitions.iter().map(|step| (step.target, step.source));
    let inside = program::Graph::new(system.names.len(), edges).leading_to(heads.iter().copied());
    system.context.assumptions =
        [one_loop(base, cycle)].into_iter().chain(overflow).chain(assumptions).collect();
    (system, Legend { heads, inside, has_other_loops, ..legend })
}
