//! An interval for each live variable at each block (Cousot and Cousot, "Static determination of
//! dynamic properties of programs"). It removes most cases before they reach the prover.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::execute::{Mode, run};
use super::graph::{Action, BlockId, Exit, Graph, Value};
use super::interval::{Interval, integer};
use super::live::Live;
use super::order::Order;
use super::path::{Bounds, Path};
use super::vars::Vars;
use crate::arith::Var;

/// A bound that grows tries this many of the constants that its variable is compared with.
const MAX_THRESHOLDS: usize = 12;
/// A loop's head is widened this often before its growing bounds are given up at once.
const MAX_WIDENINGS: usize = 24;
const NARROWINGS: usize = 2;

pub(crate) struct Ranges {
    pub order: Order,
    pub live: Live,
    /// By block. `None` if no run gets there.
    pub at_start: Vec<Option<Bounds>>,
    /// By block: the statements whose test may fail, or whose result may overflow on a machine.
    pub doubtful: Vec<Vec<usize>>,
    /// By block: whether its first and its second target can follow.
    pub taken: Vec<[bool; 2]>,
}

fn join(old: &Bounds, new: &Bounds) -> Bounds {
    let both = |&(var, range): &(Var, Interval)| {
        let at = new.binary_search_by_key(&var, |entry| entry.0).ok()?;
        Some((var, range.join(new[at].1)))
    };
    old.iter().filter_map(both).collect()
}

/// The values at which a growing bound stops, if the loop allows it.
struct Thresholds {
    common: BTreeSet<i128>,
    own: FxHashMap<Var, BTreeSet<i128>>,
}

impl Thresholds {
    fn of(graph: &Graph) -> Thresholds {
        let mut thresholds = Thresholds { common: [-1, 0, 1].into(), own: FxHashMap::default() };
        for statement in graph.statements() {
            if let Action::Set(_, Value::Wrap(_, ty)) = statement.action {
                thresholds.common.extend([ty.min(), ty.max()]);
            }
        }
        for block in &graph.blocks {
            if let Exit::Branch(test, _) = &block.exit
                && let [(monomial, coefficient)] = test.0.terms()
                && let Some(var) = monomial.as_var()
                && let Some(root) = integer(&(&-test.0.constant() / coefficient))
            {
                let own = thresholds.own.entry(var).or_default();
                own.extend([root - 1, root, root + 1].iter().take(MAX_THRESHOLDS - own.len()));
            }
        }
        thresholds
    }

    fn widen(&self, var: Var, old: Interval, new: Interval) -> Interval {
        let all = || self.common.iter().chain(self.own.get(&var).into_iter().flatten()).copied();
        let low = || all().filter(|&low| low <= new.low).max().unwrap_or(i128::MIN);
        let high = || all().filter(|&high| high >= new.high).min().unwrap_or(i128::MAX);
        Interval {
            low: if new.low < old.low { low() } else { old.low },
            high: if new.high > old.high { high() } else { old.high },
        }
    }
}

impl Ranges {
    /// The graph must be tidy.
    pub fn of(graph: &Graph, mode: Mode) -> Ranges {
        let (order, count) = (Order::of(graph), graph.blocks.len());
        let mut ranges = Ranges {
            live: Live::of(graph, &order),
            order,
            at_start: vec![None; count],
            doubtful: vec![Vec::new(); count],
            taken: vec![[false; 2]; count],
        };
        ranges.at_start[0] = Some(Bounds::new());
        let mut edges = ranges.ascend(graph, mode);
        if ranges.order.heads.contains(&true) {
            (0..NARROWINGS).for_each(|_| ranges.descend(graph, mode, &mut edges));
        }
        ranges
    }

    /// The join of what these paths know.
    pub fn joined(paths: &[Path], vars: &Vars) -> Option<Bounds> {
        paths.iter().map(|path| path.bounds(vars)).reduce(|all, next| join(&all, &next))
    }

    /// What holds on each way out of a block.
    fn transfer(&mut self, graph: &Graph, id: BlockId, mode: Mode) -> [Option<Bounds>; 2] {
        let (block, mut edges, mut start) = (&graph[id], [None, None], 0);
        let mut bounds = self.at_start[id.index()].clone();
        self.doubtful[id.index()].clear();
        while let Some(known) = bounds.take() {
            let path = Path::new(&graph.variables, mode == Mode::Machine, &known);
            let stretch = run(path, block, start, mode);
            self.doubtful[id.index()].extend(stretch.doubtful);
            start = stretch.end;
            if start < block.statements.len() {
                bounds = Self::joined(&stretch.paths, &self.live.before(graph, id, start));
                continue;
            }
            for (number, next) in block.exit.targets().iter().enumerate() {
                let parts = stretch.paths.iter().flat_map(|path| path.leaving(block, number, mode));
                edges[number] =
                    Self::joined(&parts.collect::<Vec<_>>(), &self.live.0[next.index()]);
            }
        }
        self.taken[id.index()] = [edges[0].is_some(), edges[1].is_some()];
        edges
    }

    fn ascend(&mut self, graph: &Graph, mode: Mode) -> Vec<[Option<Bounds>; 2]> {
        let thresholds = Thresholds::of(graph);
        let mut edges = vec![[None, None]; graph.blocks.len()];
        let mut widenings = vec![0; graph.blocks.len()];
        let mut pending = BTreeSet::from([0]);
        while let Some(rank) = pending.pop_first() {
            let id = self.order.blocks[rank];
            edges[id.index()] = self.transfer(graph, id, mode);
            for (&next, new) in graph[id].exit.targets().iter().zip(&edges[id.index()]) {
                let (Some(new), old) = (new, &mut self.at_start[next.index()]) else { continue };
                let mut joined = old.as_ref().map_or_else(|| new.clone(), |old| join(old, new));
                if old.as_ref() == Some(&joined) {
                    continue;
                }
                if let Some(old) = old.as_ref().filter(|_| self.order.closes_loop(id, next)) {
                    widenings[next.index()] += 1;
                    let before: FxHashMap<Var, Interval> = old.iter().copied().collect();
                    joined.retain_mut(|(var, range)| {
                        let grown = *range != before[var];
                        let own = &graph.variables[var.index()];
                        let own = if mode == Mode::Machine { own.machine_range } else { own.range };
                        *range = thresholds.widen(*var, before[var], *range).meet(own);
                        !grown || widenings[next.index()] <= MAX_WIDENINGS
                    });
                }
                *old = Some(joined);
                pending.insert(self.order.rank[next.index()]);
            }
        }
        edges
    }

    /// Each edge holds in every run, so their join does.
    fn descend(&mut self, graph: &Graph, mode: Mode, edges: &mut [[Option<Bounds>; 2]]) {
        let predecessors = graph.predecessors();
        for id in self.order.blocks.clone().into_iter().skip(1) {
            let incoming = predecessors[id.index()].iter().flat_map(|from| {
                let ways = graph[*from].exit.targets().iter().zip(&edges[from.index()]);
                ways.filter(|way| *way.0 == id).filter_map(|way| way.1.clone())
            });
            let joined = incoming.reduce(|all, next| join(&all, &next));
            if joined != self.at_start[id.index()] {
                self.at_start[id.index()] = joined;
                edges[id.index()] = self.transfer(graph, id, mode);
            }
        }
    }
}
