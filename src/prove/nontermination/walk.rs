//! Random depth-first walks, with restarts, over the program and the shortcuts learnt so far.

use rustc_hash::{FxHashMap, FxHashSet};

use super::accelerate::ClosedForm;
use super::choices::at_bounds;
use super::closure::find_closure;
use super::path::Path;
use super::pool::Pool;
use super::trap::{Style, find_trap};
use crate::arith::{Constraint, Poly, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::{Certificate, Id, Node, State, Step, Witness, repeat};
use crate::program::Location;
use crate::prove::logic::Context;
use crate::prove::proof::Proof;
use crate::prove::{Options, Technique};

/// The steps of the shortest walk, beyond one for each location; longer ones follow Luby's sequence.
const WALK_STEPS: usize = 24;
/// Cycles are read back from the end of the path over this many visits of its location.
const MAX_VISITS: usize = 4;
const MAX_CYCLE_LENGTH: usize = 40;
/// What examining one cycle may take.
const CYCLE_WORK: u64 = 400_000;
/// How many ways to resolve a cycle's choices are tried.
const CHOICE_VARIANTS: usize = 3;
/// How many traps and shortcuts are tried at each visit of a location.
const MAX_TRAPS: usize = 6;
const MAX_SHORTCUTS: usize = 6;

/// The work after which all that was learnt is first forgotten, since bad luck with the first
/// shortcuts can hide a loop for long. Later spans follow Luby's sequence, each length twice:
/// with shortcuts, and then without, which leaves far fewer cycles to examine in a large program.
const EPOCH_WORK: u64 = 8_000_000;
/// Closures get one part in this many of the work of walking.
const CLOSURE_SHARE: u64 = 5;

/// A loop with a closed form, and its shortcuts by their guards.
struct Repeatable {
    body: Id,
    form: ClosedForm,
    shortcuts: FxHashMap<Vec<Constraint>, Option<Id>>,
}

pub(in crate::prove) struct Nontermination {
    proof: Proof,
    pool: Pool,
    accelerate: bool,
    close: bool,
    random: fastrand::Rng,
    walks: usize,
    /// How often all that was learnt has been forgotten, and the work since then.
    epoch: usize,
    age: u64,
    /// The work that closures may still take. Walking earns it.
    credit: i64,
    /// By location.
    outgoing: Vec<Vec<Id>>,
    shortcuts: Vec<Vec<Id>>,
    traps: Vec<Vec<Node>>,
    /// The transitions that are not known to be taken only finitely often.
    suspects: FxHashSet<Id>,
    /// For each shortcut, the cycle that it repeats.
    repeats: FxHashMap<Id, Vec<Id>>,
    cycles: FxHashMap<Vec<Id>, Vec<Repeatable>>,
    taken: FxHashMap<Id, u32>,
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, ..., from index 1.
fn luby(mut index: usize) -> usize {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

impl Nontermination {
    /// `guide` is the proof's state with fewer marks or fewer transitions.
    pub fn new(proof: Proof, guide: &State, options: &Options) -> Self {
        let usable = |id: Id| guide[id].exact;
        let cycles = guide.graph(|id| usable(id) && guide.is_marked(id)).components();
        let on_cycle =
            |id: Id| cycles[guide[id].source.index()] == cycles[guide[id].target.index()];
        let suspects: FxHashSet<Id> =
            guide.marked().map(|entry| entry.0).filter(|&id| usable(id) && on_cycle(id)).collect();
        let useful = guide.graph(usable).leading_to(suspects.iter().map(|&id| guide[id].source));
        let onward = |location| {
            guide
                .outgoing(location)
                .iter()
                .copied()
                .filter(|&id| usable(id) && useful[guide[id].target.index()])
                .collect()
        };
        Nontermination {
            pool: Pool::new(proof.state()),
            proof,
            accelerate: options.uses(Technique::Acceleration),
            random: fastrand::Rng::with_seed(1),
            walks: 0,
            epoch: 1,
            age: 0,
            credit: 0,
            close: options.uses(Technique::Closures),
            outgoing: guide.locations().map(onward).collect(),
            shortcuts: vec![Vec::new(); guide.location_count()],
            traps: vec![Vec::new(); guide.location_count()],
            suspects,
            repeats: FxHashMap::default(),
            cycles: FxHashMap::default(),
            taken: FxHashMap::default(),
        }
    }

    /// Walks until there is a proof. `None` means that no run can be endless and exact.
    /// `budget` may end sooner than `whole`, which pays for writing the certificate.
    pub fn search(&mut self, budget: &Budget, whole: &Budget) -> Result<Option<Certificate>, Stop> {
        while !self.outgoing[Location::START.index()].is_empty() {
            if self.age > EPOCH_WORK * luby(self.epoch.div_ceil(2)) as u64 {
                self.forget();
            }
            self.walks += 1;
            let places = self.outgoing.iter().filter(|onward| !onward.is_empty()).count();
            let start = budget.spent();
            let found = self.walk((WALK_STEPS + 2 * places) * luby(self.walks), budget);
            self.age += budget.spent() - start;
            self.credit += ((budget.spent() - start) / CLOSURE_SHARE) as i64;
            if let Some(mut witness) = found? {
                let mut proof = self.proof.clone();
                let moves = witness
                    .nodes
                    .iter_mut()
                    .flat_map(|node| &mut node.moves)
                    .map(|step| &mut step.transition);
                let ids = witness.run.iter_mut().map(|step| &mut step.0).chain(moves).collect();
                if self.pool.export(ids, &mut proof, whole)? {
                    match proof.certify(Some(witness), whole) {
                        Ok(certificate) => return Ok(Some(certificate)),
                        Err(reason) => log::debug!("a recurrent set is given up: {reason}"),
                    }
                }
            }
        }
        Ok(None)
    }

    fn forget(&mut self) {
        (self.epoch, self.age, self.walks) = (self.epoch + 1, 0, 0);
        self.pool = Pool::new(self.proof.state());
        self.suspects.retain(|&id| self.proof.state().has(id));
        self.shortcuts.iter_mut().for_each(Vec::clear);
        self.traps.iter_mut().for_each(Vec::clear);
        (self.repeats, self.cycles, self.taken) = Default::default();
    }

    fn walk(&mut self, steps: usize, budget: &Budget) -> Result<Option<Witness>, Stop> {
        budget.spend(200 + self.outgoing.len() + 4 * self.pool.width)?;
        let mut path = Path::new(self.pool.width);
        let mut options = vec![self.options(&path, Vec::new())];
        for _ in 0..steps {
            loop {
                let Some(open) = options.last_mut() else { return Ok(None) };
                match open.pop() {
                    Some(id) if path.push(id, &self.pool[id], budget)? => {
                        break *self.taken.entry(id).or_default() += 1;
                    }
                    Some(_) => {}
                    None => {
                        options.pop();
                        path.pop();
                    }
                }
            }
            let learnt = self.learn(&path, budget)?;
            if let Some(witness) = self.enter_trap(&mut path, budget)? {
                return Ok(Some(witness));
            }
            options.push(self.options(&path, learnt));
        }
        self.close_run(&path, budget)
    }

    /// Looks for the closure of a cycle at the end of the path.
    fn close_run(&mut self, path: &Path, budget: &Budget) -> Result<Option<Witness>, Stop> {
        let suspect = |&at: &usize| self.suspects.contains(&path.frames[at].transition);
        let starts = (1..path.frames.len()).rev().take(MAX_CYCLE_LENGTH).take_while(suspect);
        let starts: Vec<usize> =
            starts.filter(|&at| path.frames[at - 1].target == path.location()).collect();
        if !self.close || self.credit <= 0 || starts.is_empty() {
            return Ok(None);
        }
        let (start, spent) = (starts[self.random.usize(..starts.len())], budget.spent());
        let nodes =
            budget.attempt(CYCLE_WORK, |part| find_closure(path, start, &self.pool, part))?;
        self.credit -= (budget.spent() - spent) as i64;
        Ok(nodes.flatten().map(|nodes| {
            let inside = |&at: &usize| {
                let state = path.state(at);
                path.frames[at - 1].target == path.location()
                    && nodes[0].constraints.iter().all(|c| c.holds_at(&state))
            };
            let mut run = path.run();
            run.truncate((1..start).find(inside).unwrap_or(start));
            Witness { start: path.state(0), run, hidden: Vec::new(), nodes }
        }))
    }

    /// The steps to try from the end of the path, last first: shortcuts for the cycle just closed,
    /// then the rarely taken, and at the very end another round of a loop that was just repeated.
    fn options(&mut self, path: &Path, learnt: Vec<Id>) -> Vec<Id> {
        let (at, last) =
            (path.location().index(), path.frames.last().map(|frame| frame.transition));
        let shortcuts =
            self.random.choose_multiple(self.shortcuts[at].iter().copied(), MAX_SHORTCUTS);
        let mut ids: Vec<Id> = self.outgoing[at]
            .iter()
            .copied()
            .chain(shortcuts)
            .filter(|id| !learnt.contains(id))
            .collect();
        let repeated = last.and_then(|last| self.repeats.get(&last));
        ids.retain(|&id| Some(id) != last || repeated.is_none());
        ids.sort_by_cached_key(|id| {
            let stale = repeated.is_some_and(|cycle| cycle[..] == [*id]);
            let wear = u64::from(self.taken.get(id).copied().unwrap_or(0)).isqrt() + 1;
            std::cmp::Reverse((stale, wear * self.random.u64(1..1000)))
        });
        let eager = self.random.u8(..8) > 0;
        ids.splice(if eager { ids.len()..ids.len() } else { 0..0 }, learnt);
        ids
    }

    fn enter_trap(&mut self, path: &mut Path, budget: &Budget) -> Result<Option<Witness>, Stop> {
        let traps = &mut self.traps[path.location().index()];
        // The newest are tried first, and then sent to the back of the queue.
        for _ in 0..traps.len().min(MAX_TRAPS) {
            let trap = &traps[traps.len() - 1];
            if let Some(hidden) = path.reach(&trap.constraints, trap.hidden.into(), budget)? {
                return Ok(Some(Witness {
                    start: path.state(0),
                    run: path.run(),
                    hidden,
                    nodes: traps.pop().into_iter().collect(),
                }));
            }
            traps.rotate_right(1);
        }
        Ok(None)
    }

    /// Examines the cycles that the last step has closed. Returns shortcuts that repeat them.
    fn learn(&mut self, path: &Path, budget: &Budget) -> Result<Vec<Id>, Stop> {
        let (end, mut learnt) = (path.frames.len(), Vec::new());
        let starts = (end.saturating_sub(MAX_CYCLE_LENGTH).max(1)..end)
            .rev()
            .filter(|&at| path.frames[at - 1].target == path.location());
        for (visit, start) in starts.take(MAX_VISITS).enumerate() {
            let cycle: Vec<Id> =
                path.frames[start..].iter().map(|frame| frame.transition).collect();
            budget.spend(10 + cycle.len())?;
            // Long cycles are many, and are left for when the short ones have had their chance.
            let known = self.cycles.contains_key(&cycle);
            if !known
                && (visit > 0 && self.random.usize(..4 * visit) > self.walks.ilog2() as usize / 2
                    || self.is_redundant(&cycle))
            {
                continue;
            }
            if !known {
                let found = budget.attempt(CYCLE_WORK, |part| self.examine(&cycle, part))?;
                self.cycles.insert(cycle.clone(), found.unwrap_or_default());
            }
            if learnt.is_empty() {
                learnt = self.shortcuts_for(&cycle, path, budget)?;
            }
        }
        Ok(learnt)
    }

    /// Whether the cycle only repeats a shorter one that has a shortcut.
    fn is_redundant(&self, cycle: &[Id]) -> bool {
        let shorter = |length: usize| {
            let unit = self.repeats.get(&cycle[0]).map_or(&cycle[..length], Vec::as_slice);
            let spelt: Vec<Id> = cycle
                .iter()
                .flat_map(|id| {
                    self.repeats
                        .get(id)
                        .filter(|c| *c == unit)
                        .map_or(std::slice::from_ref(id), Vec::as_slice)
                })
                .copied()
                .collect();
            spelt.chunks(unit.len()).all(|chunk| chunk == unit)
                && self.cycles.get(unit).is_some_and(|ways| !ways.is_empty())
        };
        (1..=cycle.len()).any(shorter)
    }

    /// Adds the cycle's traps, and returns the ways to repeat it.
    fn examine(&mut self, cycle: &[Id], budget: &Budget) -> Result<Vec<Repeatable>, Stop> {
        let Some(whole) = self.pool.compose(cycle, budget)? else { return Ok(Vec::new()) };
        let (width, mut bodies) = (self.pool.width, vec![whole]);
        for _ in 0..CHOICE_VARIANTS {
            let choices = at_bounds(&self.pool[whole], width, &mut self.random);
            let body = choices.and_then(|choices| self.pool.restrict(whole, choices));
            bodies.extend(
                body.filter(|&body| {
                    bodies.iter().all(|&other| self.pool[other] != self.pool[body])
                }),
            );
        }
        let suspect = cycle.iter().all(|id| self.suspects.contains(id));
        let mut ways = Vec::new();
        for body in bodies {
            let transition = &self.pool[body];
            budget.spend(100 * transition.polys().count())?;
            for style in [Style::Frozen, Style::Growing]
                .into_iter()
                .filter(|&style| suspect && (body == whole || style == Style::Growing))
            {
                let trap = budget.attempt(CYCLE_WORK / 8, |part| {
                    find_trap(body, transition, width, style, part)
                })?;
                self.traps[transition.source.index()].extend(trap.flatten());
            }
            let wanted = self.accelerate && self.epoch % 2 == 1;
            let form = wanted.then(|| ClosedForm::of(transition, width)).flatten();
            ways.extend(form.map(|form| Repeatable {
                body,
                form,
                shortcuts: FxHashMap::default(),
            }));
        }
        Ok(ways)
    }

    fn shortcuts_for(
        &mut self,
        cycle: &[Id],
        path: &Path,
        budget: &Budget,
    ) -> Result<Vec<Id>, Stop> {
        let (width, mut found) = (self.pool.width, Vec::new());
        for way in self.cycles.get_mut(cycle).into_iter().flatten() {
            let body = std::sync::Arc::clone(&self.pool[way.body]);
            budget.spend(width + 100 * body.guard.len())?;
            let Some(guard) = way.form.guard(&body, &path.state(path.frames.len())) else {
                continue;
            };
            if !way.shortcuts.contains_key(&guard) {
                let step = Step::Repeat {
                    transition: way.body,
                    closed_form: way.form.values.clone(),
                    guard: guard.clone(),
                };
                // A shortcut that cannot run twice saves nothing.
                let twice =
                    Constraint::non_negative(Poly::from(Var::new(width + body.choices)).plus(-2));
                let useful = Context::new(guard.iter().chain([&twice])).is_feasible(budget)?;
                let shortcut = repeat(&body, &way.form.values, &guard, width, &mut |_| true)
                    .ok()
                    .filter(|_| useful);
                let shortcut =
                    shortcut.filter(|t| !t.updates.is_empty()).and_then(|t| self.pool.add(step, t));
                if let Some(id) = shortcut {
                    self.shortcuts[body.source.index()].push(id);
                    self.repeats.insert(id, cycle.to_vec());
                    self.suspects
                        .extend(cycle.iter().all(|id| self.suspects.contains(id)).then_some(id));
                }
                way.shortcuts.insert(guard.clone(), shortcut);
            }
            found.extend(way.shortcuts[&guard]);
        }
        self.random.shuffle(&mut found);
        Ok(found)
    }
}
