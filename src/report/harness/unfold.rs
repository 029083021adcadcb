//! From a witness to a script. Each derived transition is taken apart, and the choices that its
//! normal form has lost get values again, last lost first.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lineage::{Derivation, Lineage, Parts};
use super::script::{Op, Script};
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::certificate::{Certificate, Goal, Id, Witness};
use crate::program::{Inputs, Loss, Recipe, Source, System, between};

/// Composing doubles, so a short witness can stand for more steps than a compiler would take.
const MAX_OPS: usize = 300_000;

/// A transition's choices, as constants or as variables of the script. A missing one is 0.
type Choices = FxHashMap<Var, Poly>;

enum Task {
    /// The derivation with this number, and the choices of its normal form.
    Take(usize, Vec<Poly>),
    /// The end of a round: the counter, and the label of the next round.
    Again(Var, usize),
    /// The end of a call: variables with the holders of their old values, and the results.
    Resume(Vec<(Var, Var)>, Vec<(Var, Var)>),
}

struct Unfolder<'a> {
    width: usize,
    inputs: &'a Inputs,
    lineage: Lineage,
    /// The numbers of the transitions that enter a call.
    entering: FxHashSet<usize>,
    /// The calls under way that will return.
    depth: usize,
    script: Script,
}

/// `None` if there is no witness, or the script would be too long.
pub(super) fn unfold(certificate: &Certificate, system: &System) -> Option<Script> {
    let (witness, inputs) =
        (&certificate.witness.as_ref()?.content, system.context.inputs.as_ref()?);
    let (width, lineage) = (system.width, Lineage::of(certificate, system, inputs)?);
    let script = Script { variables: width, ..Script::default() };
    let entering = system.calls.iter().map(|call| call.enter).collect();
    let mut unfolder = Unfolder { width, inputs, lineage, entering, depth: 0, script };
    let start = witness.start.iter().enumerate().filter(|entry| !entry.1.is_zero());
    unfolder
        .script
        .ops
        .extend(start.map(|(at, value)| Op::Set(Var::new(at), value.clone().into())));
    for (id, choices) in &witness.run {
        // The failure's own loop is no step of the program.
        if certificate.goal == Goal::Safety && unfolder.lineage.find(*id).is_none() {
            break;
        }
        unfolder.take(*id, choices.iter().cloned().map(Poly::from).collect())?;
    }
    if certificate.goal == Goal::Termination {
        unfolder.script.recurrence = unfolder.script.ops.len();
        unfolder.recur(witness)?;
    }
    let script = unfolder.script;
    script.ops.iter().flat_map(Op::polys).all(Poly::is_integral).then_some(script)
}

impl Unfolder<'_> {
    fn recur(&mut self, witness: &Witness) -> Option<()> {
        let labels = witness.nodes.iter().map(|_| self.script.label()).collect_vec();
        let hidden = (witness.nodes.iter())
            .map(|node| (0..node.hidden).map(|_| self.script.variable()).collect_vec())
            .collect_vec();
        let first = hidden.first()?.iter().zip(&witness.hidden);
        self.script.ops.extend(first.map(|(&var, value)| Op::Set(var, value.clone().into())));
        for (number, node) in witness.nodes.iter().enumerate() {
            self.script.place(labels[number]);
            let mut own = self.numbered(hidden[number].iter().map(|&var| var.into()));
            for (dividend, divisor) in &node.quotients {
                let quotient = self.floor(self.value(dividend, &own)?, divisor);
                own.insert(Var::new(self.width + own.len()), quotient);
            }
            let moves = node.moves.iter().map(|step| (step, self.script.label())).collect_vec();
            for &(step, label) in &moves {
                self.script.ops.push(Op::JumpIf(self.tests(&step.when, &own)?, label));
            }
            for (step, label) in moves {
                self.script.place(label);
                let choices = self.held(&step.choices, &own)?;
                let next = step.hidden.iter().map(|value| self.value(value, &own));
                let next = next.collect::<Option<Vec<_>>>()?.into_iter();
                let next = next.map(|value| self.script.keep(value)).collect_vec();
                self.take(step.transition, choices)?;
                let copies = hidden.get(step.node)?.iter().zip(next);
                self.script.ops.extend(copies.map(|(&var, value)| Op::Set(var, value.into())));
                self.script.ops.push(Op::JumpIf(Vec::new(), labels[step.node]));
            }
        }
        Some(())
    }

    fn take(&mut self, id: Id, choices: Vec<Poly>) -> Option<()> {
        let mut tasks = vec![Task::Take(self.lineage.find(id)?, choices)];
        while let Some(task) = tasks.pop() {
            match task {
                _ if self.script.ops.len() > MAX_OPS => return None,
                Task::Take(number, choices) => self.take_apart(number, choices, &mut tasks)?,
                Task::Resume(saved, results) => {
                    self.depth -= 1;
                    let held =
                        results.iter().map(|&(own, from)| (own, self.script.keep(from.into())));
                    let all = saved.into_iter().chain(held).collect_vec();
                    self.script
                        .ops
                        .extend(all.into_iter().map(|(var, holder)| Op::Set(var, holder.into())));
                }
                Task::Again(counter, label) => self.script.ops.extend([
                    Op::Set(counter, Poly::from(counter).plus(-1)),
                    Op::JumpIf(vec![Constraint::positive(counter.into())], label),
                ]),
            }
        }
        Some(())
    }

    fn take_apart(
        &mut self,
        number: usize,
        normal: Vec<Poly>,
        tasks: &mut Vec<Task>,
    ) -> Option<()> {
        let mut losses = Vec::new();
        let raw = self.lineage.derivations[number].raw.clone();
        if raw.normalized_with(self.width, Some(&mut losses)).is_none() {
            losses.clear();
        }
        let choices = self.restore(normal, losses)?;
        let (width, derivations) = (self.width, &self.lineage.derivations);
        let choice = |at: usize| choices.get(&Var::new(width + at)).cloned().unwrap_or(Poly::ZERO);
        let take = |part: usize, first: usize| {
            Task::Take(part, (first..first + derivations[part].choices).map(choice).collect())
        };
        let Derivation { parts, .. } = &derivations[number];
        match *parts {
            Parts::Recipe(number) => {
                self.script.stays_in_calls |= self.depth == 0 && self.entering.contains(&number);
                self.follow(&self.inputs.recipes[number], choices)?
            }
            Parts::Pair(first, second) => {
                tasks.extend([take(second, derivations[first].choices), take(first, 0)]);
            }
            Parts::Part(whole, ref values) => {
                let values = values.clone();
                tasks.push(Task::Take(whole, self.held(&values, &choices)?));
            }
            Parts::Return { run, ref changed, ref results } => {
                self.depth += 1;
                let saved = changed.iter().map(|&var| (var, self.script.keep(var.into())));
                tasks.extend([Task::Resume(saved.collect(), results.clone()), take(run, 0)]);
            }
            Parts::Rounds(body) => {
                let (counter, label) =
                    (self.script.keep(choice(derivations[body].choices)), self.script.label());
                self.script.place(label);
                tasks.extend([Task::Again(counter, label), take(body, 0)]);
            }
        }
        Some(())
    }

    /// The choices of a raw transition, from those of its normal form.
    fn restore(&mut self, normal: Vec<Poly>, losses: Vec<Loss>) -> Option<Choices> {
        let mut choices = self.numbered(normal);
        for loss in losses.into_iter().rev() {
            match loss {
                Loss::Renamed(old, new) => {
                    let value = |(old, new): (Var, Var)| Some((old, choices.get(&new)?.clone()));
                    choices = old.into_iter().zip(new).map(value).collect::<Option<_>>()?;
                }
                Loss::Solved(var, value) => {
                    choices.insert(var, self.held(&[value], &choices)?.pop()?);
                }
                Loss::Projected(var, bounds) => {
                    choices.insert(var, self.least_within(var, &bounds, &choices)?);
                }
            }
        }
        Some(choices)
    }

    /// The value that is nearest to 0 within the bounds. It fits a type if any does.
    fn least_within(&mut self, var: Var, bounds: &[Constraint], others: &Choices) -> Option<Poly> {
        let own = self.script.keep(Poly::ZERO);
        for bound in bounds {
            let factor = bound.poly().linear_coefficient(var)?;
            let rest = self.value(&bound.poly().plus_scaled(&-factor, &var.into()), others)?;
            let size = self.floor(rest, &factor.abs());
            let rises = factor.is_positive();
            self.script.ops.push(if rises {
                Op::AtLeast(own, -size)
            } else {
                Op::AtMost(own, size)
            });
        }
        Some(own.into())
    }

    /// One step of the program itself.
    fn follow(&mut self, recipe: &Recipe, mut choices: Choices) -> Option<()> {
        for (source, value, range) in &recipe.inputs {
            // Its influence is traced by a variable of its own.
            let own = &self.inputs.sources[*source];
            let is_traced = !own.is_controlled()
                || self.inputs.excerpt.is_some() && matches!(own, Source::Call(_));
            if let Some(var) = value.as_var().filter(|var| is_traced && var.index() >= self.width) {
                let own = self.script.keep(self.value(value, &choices)?);
                choices.insert(var, own.into());
            }
            self.script.ops.push(Op::Input(*source, self.value(value, &choices)?, *range));
        }
        let types = recipe.inputs.iter().flat_map(|input| between(&input.1, input.2)).collect_vec();
        let tests = recipe.guard.iter().filter(|test| !types.contains(test)).cloned().collect_vec();
        self.script.ops.push(Op::Guard(self.tests(&tests, &choices)?));
        let mut updates = Vec::new();
        for (at, (var, value)) in recipe.updates.iter().enumerate() {
            let value = self.value(value, &choices)?;
            let is_stale = recipe.updates[..at].iter().any(|earlier| value.mentions(earlier.0));
            updates
                .push(Op::Set(*var, if is_stale { self.script.keep(value).into() } else { value }));
        }
        self.script.ops.extend(updates);
        Some(())
    }

    fn numbered(&self, values: impl IntoIterator<Item = Poly>) -> Choices {
        (self.width..).map(Var::new).zip(values).collect()
    }

    /// A polynomial over the state and the choices, as one over the script's variables.
    fn value(&self, poly: &Poly, choices: &Choices) -> Option<Poly> {
        let zero = Poly::ZERO;
        poly.substitute(|var| {
            (var.index() >= self.width).then(|| choices.get(&var).unwrap_or(&zero))
        })
    }

    fn tests(&self, tests: &[Constraint], choices: &Choices) -> Option<Vec<Constraint>> {
        let test = |test: &Constraint| {
            Some(Constraint::new(self.value(test.poly(), choices)?, test.relation()))
        };
        tests.iter().map(test).collect()
    }

    /// The values now, in a form that later changes of the state leave alone.
    fn held(&mut self, polys: &[Poly], choices: &Choices) -> Option<Vec<Poly>> {
        let hold = |poly: &Poly| {
            let value = self.value(poly, choices)?;
            let is_held = value.as_var().is_some_and(|var| var.index() >= self.width);
            let is_held = is_held || value.as_constant().is_some();
            Some(if is_held { value } else { self.script.keep(value).into() })
        };
        polys.iter().map(hold).collect()
    }

    fn floor(&mut self, dividend: Poly, divisor: &Rational) -> Poly {
        let quotient = self.script.variable();
        self.script.ops.push(match divisor.is_one() {
            true => Op::Set(quotient, dividend),
            false => Op::Floor(quotient, dividend, divisor.clone()),
        });
        quotient.into()
    }
}
