//! A location stands where cases meet or multiply, and each case between two is a transition.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::arith::{Poly, Var};
use crate::c::flow::{
    self, BlockId, Bounds, Exit, FIRST_CHOICE, Graph, Mode, Path, Ranges, Vars, run,
};
use crate::c::source::{Position, Sources};
use crate::program::{
    Call, Context, Location, Names, Recipe, ShownLines, System, Transition, distinct_names,
};

pub(in crate::c) struct Encoded {
    pub system: System,
    /// Of the blocks that have one.
    pub locations: FxHashMap<BlockId, Location>,
    /// By transition, for exact ones.
    pub recipes: Vec<Recipe>,
    pub approximations: Vec<(&'static str, Position)>,
}

/// A place in a block, and what holds there.
struct Start {
    location: Location,
    block: BlockId,
    statement: usize,
    bounds: Bounds,
}

struct Encoder<'a> {
    graph: &'a Graph,
    ranges: Ranges,
    mode: Mode,
    /// The source's own variables keep their values even where nothing reads them.
    whole: bool,
    sources: &'a Sources,
    /// By location: its name, and where it stands.
    places: Vec<(String, Position)>,
    of_blocks: FxHashMap<BlockId, Location>,
    /// By procedure.
    exits: FxHashMap<usize, Location>,
    /// With positions among the steps.
    calls: Vec<Call>,
    failure: Option<Location>,
    obstacles: Vec<(Location, String)>,
    pending: VecDeque<Start>,
    /// Over the graph's variables.
    steps: Vec<(Transition, Recipe)>,
    approximations: Vec<(&'static str, Position)>,
}

/// The graph must be tidy.
pub(in crate::c) fn encode(
    graph: &Graph,
    mode: Mode,
    whole: bool,
    entry: &str,
    sources: &Sources,
) -> Encoded {
    let (of_blocks, obstacles, pending, steps, approximations) = Default::default();
    let mut encoder = Encoder {
        graph,
        // Knowing less, the exact mode would follow fewer runs than the paths here do.
        ranges: Ranges::of(graph, Mode::Every),
        mode,
        whole,
        sources,
        places: [String::new(), entry.to_owned()]
            .map(|name| (name, graph[BlockId::ENTRY].position))
            .into(),
        of_blocks,
        exits: FxHashMap::default(),
        calls: Vec::new(),
        failure: None,
        obstacles,
        pending,
        steps,
        approximations,
    };
    let (location, block) = (Location::new(1), BlockId::ENTRY);
    encoder.steps.push((Transition::skip(Location::START, location), Recipe::default()));
    encoder.pending.push_back(Start { location, block, statement: 0, bounds: Bounds::new() });
    // Loops get the plain names, and the low numbers, which the prover keeps longest.
    for head in graph.ids() {
        if encoder.ranges.order.heads[head.index()] {
            encoder.location_of(head);
        }
    }
    let joins = graph.predecessors().iter().map(|all| all.len() > 1).collect_vec();
    while let Some(start) = encoder.pending.pop_front() {
        encoder.follow(&start, &joins);
    }
    encoder.finish()
}

impl<'a> Encoder<'a> {
    fn location(&mut self, position: Position) -> Location {
        let place = self.sources.place(position);
        let name = place
            .file
            .map_or_else(|| format!("line{}", place.line), |_| self.sources.cite(position));
        self.places.push((name, position));
        Location::new(self.places.len() - 1)
    }

    fn location_of(&mut self, block: BlockId) -> Option<Location> {
        if !self.of_blocks.contains_key(&block) {
            let bounds = self.ranges.at_start[block.index()].clone()?;
            let location = self.location(self.graph[block].position);
            self.of_blocks.insert(block, location);
            self.pending.push_back(Start { location, block, statement: 0, bounds });
        }
        Some(self.of_blocks[&block])
    }

    fn failure(&mut self) -> Location {
        *self.failure.get_or_insert_with(|| {
            self.places.push(("failure".to_owned(), Position::default()));
            Location::new(self.places.len() - 1)
        })
    }

    /// Where a step from `source` leads that breaks the assertion at this position. A step has only
    /// lines of its source's file, and the last one into the failure must end in the assertion's.
    fn failure_from(&mut self, source: Location, position: Position) -> Location {
        let (failure, place) = (self.failure(), self.sources.place(position));
        if place.file == self.sources.place(self.places[source.index()].1).file {
            return failure;
        }
        let (lines, location) = (vec![place.line], self.location(position));
        self.steps
            .push((Transition { lines, ..Transition::skip(location, failure) }, Recipe::default()));
        location
    }

    /// A location that may be stayed at for ever, and may break an assertion.
    fn obstacle(&mut self, cause: &str, position: Position) -> Location {
        let (location, failure) = (self.location(position), self.failure());
        for target in [location, failure] {
            let lines = vec![self.sources.place(position).line];
            let step = Transition { exact: false, lines, ..Transition::skip(location, target) };
            self.steps.push((step, Recipe::default()));
        }
        self.obstacles
            .push((location, format!("{cause} ({}) is not modelled", self.sources.cite(position))));
        location
    }

    fn exit_of(&mut self, procedure: usize, position: Position) -> Location {
        if !self.exits.contains_key(&procedure) {
            let location = self.location(position);
            self.exits.insert(procedure, location);
        }
        self.exits[&procedure]
    }

    /// A location that is left only by the call.
    fn call(&mut self, call: &flow::Call, position: Position) -> Location {
        let (source, exit) = (self.location(position), self.exit_of(call.procedure, position));
        let [Some(entry), Some(next)] = call.targets.map(|block| self.location_of(block)) else {
            return source;
        };
        self.places[entry.index()].0 = call.name.to_string();
        self.places[exit.index()].0 = format!("{}_returns", call.name);
        let lines = vec![self.sources.place(position).line];
        // The results lie within their types, which the steps from `next` on take for granted.
        let bounds = call
            .results
            .iter()
            .flat_map(|&var| self.graph.variables[var.index()].range.bounds(&var.into()));
        let guard = bounds.collect_vec();
        let back = if guard.is_empty() { next } else { self.location(position) };
        let choice = |(number, &var): (usize, &Var)| (var, Var::new(FIRST_CHOICE + number).into());
        let updates = call.results.iter().enumerate().map(choice).collect();
        let step = |from, to| Transition { lines: lines.clone(), ..Transition::skip(from, to) };
        let enter = Transition { updates: call.arguments.clone(), ..step(source, entry) };
        let skip =
            Transition { updates, choices: call.results.len(), exact: false, ..step(source, back) };
        let results = call.results.iter().map(|&var| (var, var)).collect();
        self.calls.push(Call {
            enter: self.steps.len(),
            skip: self.steps.len() + 1,
            exit,
            results,
        });
        let bounded = (back != next).then(|| Transition { guard, ..step(back, next) });
        self.steps
            .extend([enter, skip].into_iter().chain(bounded).map(|step| (step, Recipe::default())));
        source
    }

    fn follow(&mut self, start: &Start, joins: &[bool]) {
        let (graph, source) = (self.graph, start.location);
        let mut open =
            vec![(Path::new(&graph.variables, false, &start.bounds), start.block, start.statement)];
        while let Some((path, id, first)) = open.pop() {
            let (block, stretch) = (&graph[id], run(path, &graph[id], first, self.mode));
            let (target, live) = match (block.statements.get(stretch.end), &block.exit) {
                _ if stretch.paths.is_empty() => continue,
                (Some(next), _) => {
                    let (location, live) = (
                        self.location(next.position),
                        self.ranges.live.before(graph, id, stretch.end),
                    );
                    let bounds = Ranges::joined(&stretch.paths, &live).unwrap_or_default();
                    self.pending.push_back(Start {
                        location,
                        block: id,
                        statement: stretch.end,
                        bounds,
                    });
                    (location, live)
                }
                (None, Exit::Fail) => {
                    (self.failure_from(source, block.exit_position), Vars::default())
                }
                (None, Exit::Obstacle(cause)) => {
                    (self.obstacle(cause, block.exit_position), Vars::default())
                }
                (None, Exit::Return(procedure, results)) => (
                    self.exit_of(*procedure, block.exit_position),
                    results.iter().copied().collect(),
                ),
                (None, Exit::Call(call)) => {
                    let live = self.ranges.live.before(graph, id, stretch.end);
                    (self.call(call, block.exit_position), live)
                }
                (None, exit) => {
                    for (number, &next) in exit.targets().iter().enumerate() {
                        let parts = stretch
                            .paths
                            .iter()
                            .flat_map(|path| path.leaving(block, number, self.mode));
                        let mut parts = parts.collect_vec();
                        let is_end = graph[next].statements.is_empty()
                            && matches!(graph[next].exit, Exit::Halt);
                        if is_end || parts.is_empty() {
                            continue;
                        } else if !joins[next.index()] && parts.len() == 1 && !parts[0].is_long() {
                            open.extend(parts.pop().map(|path| (path, next, 0)));
                        } else if let Some(target) = self.location_of(next) {
                            let live = self.ranges.live.0[next.index()].clone();
                            parts
                                .into_iter()
                                .for_each(|path| self.add(path, (source, target), &live));
                        }
                    }
                    continue;
                }
            };
            for mut path in stretch.paths {
                path.positions
                    .extend((stretch.end == block.statements.len()).then_some(block.exit_position));
                self.add(path, (source, target), &live);
            }
        }
    }

    fn add(&mut self, path: Path, (source, target): (Location, Location), live: &Vars) {
        let is_kept = |var: &Var| {
            live.contains(*var) || self.whole && self.graph.variables[var.index()].declared
        };
        let updates = path.values.into_iter().filter(|update| is_kept(&update.0));
        let places = path.positions.iter().map(|&position| self.sources.place(position));
        let here = self.sources.place(self.places[source.index()].1);
        let own = places.filter(|place| place.file == here.file).map(|place| place.line);
        let mut lines = own.dedup().collect_vec();
        lines.extend(lines.is_empty().then_some(here.line));
        let ends = |range: crate::c::flow::Interval| [range.low, range.high];
        let line = |position: Position| self.sources.place(position).line;
        let recipe = Recipe {
            inputs: path
                .inputs
                .into_iter()
                .map(|(from, value, range)| (from, value, ends(range)))
                .collect(),
            signed: path
                .signed
                .into_iter()
                .map(|(value, range, at)| (value, ends(range), line(at)))
                .collect(),
            ..Recipe::default()
        };
        let step = Transition {
            guard: path.guard,
            updates: updates.sorted_by_key(|update| update.0).collect(),
            choices: path.choices,
            exact: path.approximations.is_empty(),
            lines,
            ..Transition::skip(source, target)
        };
        self.approximations.extend(path.approximations);
        self.steps.push((step, if self.mode == Mode::Exact { recipe } else { Recipe::default() }));
    }

    /// Numbers the variables that are left, the source's own first.
    fn finish(self) -> Encoded {
        let mut used = BTreeSet::new();
        for (step, recipe) in &self.steps {
            let noted = recipe
                .inputs
                .iter()
                .map(|input| &input.1)
                .chain(recipe.signed.iter().map(|signed| &signed.0));
            let vars = step
                .polys()
                .chain(noted)
                .flat_map(Poly::vars)
                .chain(step.updates.iter().map(|update| update.0));
            used.extend(vars.filter(|var| var.index() < FIRST_CHOICE));
        }
        let variable = |var: &Var| &self.graph.variables[var.index()];
        let state = used.into_iter().sorted_by_key(|var| !variable(var).declared).collect_vec();
        let (numbers, width): (FxHashMap<Var, usize>, _) =
            (state.iter().copied().zip(0..).collect(), state.len());
        let name = |var: Var| {
            Var::new(
                numbers.get(&var).copied().unwrap_or_else(|| width + var.index() - FIRST_CHOICE),
            )
        };
        let (mut transitions, mut recipes) = (Vec::new(), Vec::new());
        let mut seen = FxHashSet::default();
        let mut renumbered = Vec::new();
        for (mut step, mut recipe) in self.steps {
            renumbered.push(transitions.len());
            step.updates.iter_mut().for_each(|update| update.0 = name(update.0));
            step.updates.sort_by_key(|update| update.0);
            let raw = step.rename(name);
            // The raw form means the same, should the normal one grow too large.
            let normal = Arc::new(raw.clone().normalized(width).unwrap_or_else(|| raw.clone()));
            if !normal.is_blocked() && seen.insert(Arc::clone(&normal)) {
                transitions.push(normal);
                recipe.inputs.iter_mut().for_each(|input| input.1 = input.1.rename(name));
                recipe.signed.iter_mut().for_each(|signed| signed.0 = signed.0.rename(name));
                let Transition { guard, updates, choices, .. } = raw;
                recipes.extend((self.mode == Mode::Exact).then_some(Recipe {
                    guard,
                    updates,
                    choices,
                    ..recipe
                }));
            }
        }
        let variables: Arc<[String]> =
            distinct_names(state.iter().map(|var| variable(var).name.to_string()), &[]).into();
        let files = self
            .places
            .iter()
            .map(|place| self.sources.place(place.1).file.map(Arc::from))
            .collect();
        let shown_lines = Some(Arc::new(ShownLines { files, passages: self.sources.passages() }));
        let mut locations = distinct_names(self.places.into_iter().map(|place| place.0), &[]);
        locations[0] = locations[1].clone();
        let names =
            |location| Names { location, variables: Arc::clone(&variables), ..Names::default() };
        let finished = |call: Call| Call {
            enter: renumbered[call.enter],
            skip: renumbered[call.skip],
            results: call.results.iter().map(|own| (name(own.0), name(own.1))).sorted().collect(),
            ..call
        };
        let system = System {
            width,
            declared: state.iter().filter(|var| variable(var).declared).count(),
            names: locations.into_iter().map(names).collect(),
            transitions,
            calls: self.calls.into_iter().map(finished).collect(),
            failure: self.failure,
            context: Context { obstacles: self.obstacles, shown_lines, ..Context::default() },
        };
        Encoded { system, locations: self.of_blocks, recipes, approximations: self.approximations }
    }
}
