//! A condition as the conjunctions that it excludes. Disjunctions are multiplied out while that is
//! cheap, and otherwise a part gets a Boolean variable that implies it, so the size stays linear.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::formula::{Formula, Formulas, Node};
use crate::arith::Constraint;

/// The inequalities that multiplying out one operand may add.
const SLACK: usize = 16;
/// With more inequalities, a part is not copied into several others, or not even into one.
const MAX_SHARED: usize = 8;
const MAX_NESTED: usize = 200;

type Cubes = Vec<Vec<Constraint>>;

fn size(cubes: &Cubes) -> usize {
    cubes.iter().map(Vec::len).sum()
}

struct Encoder<'a> {
    formulas: &'a mut Formulas,
    done: FxHashMap<Formula, Cubes>,
    /// The meanings of the new variables.
    definitions: Cubes,
}

/// Some values of the new variables escape all these conjunctions exactly if the condition holds. It
/// may have nothing but atoms and junctions.
pub(super) fn excluded(formulas: &mut Formulas, condition: Formula) -> Cubes {
    let mut uses: FxHashMap<Formula, usize> = FxHashMap::default();
    for part in formulas.parts(condition, false) {
        if let Node::And(operands) = &*formulas.node(part) {
            for operand in operands {
                *uses.entry(operand.signed(part.positive)).or_default() += 1;
            }
        }
    }
    let is_shared = |part: Formula| uses.get(&part).is_some_and(|&count| count > 1);
    let top = formulas.conjuncts(condition);
    let (mut junctions, mut pending) = (BTreeMap::new(), top.clone());
    while let Some(part) = pending.pop() {
        if formulas.is_junction(part) && !junctions.contains_key(&part) {
            let operands = formulas.operands(part, |inner| !is_shared(inner));
            pending.extend(&operands);
            junctions.insert(part, operands);
        }
    }
    let mut encoder = Encoder { formulas, done: FxHashMap::default(), definitions: Vec::new() };
    for (junction, operands) in junctions {
        let is_top = top.binary_search(&junction).is_ok() && !is_shared(junction);
        let parts: Vec<Cubes> = operands.iter().map(|&operand| encoder.cubes(operand)).collect();
        let mut cubes =
            if junction.positive { parts.concat() } else { encoder.disjunction(parts, is_top) };
        if !is_top && size(&cubes) > if is_shared(junction) { MAX_SHARED } else { MAX_NESTED } {
            cubes = encoder.named(cubes);
        }
        encoder.done.insert(junction, cubes);
    }
    let cubes: Cubes = top.iter().flat_map(|&part| encoder.cubes(part)).collect();
    cubes.into_iter().chain(encoder.definitions).unique().collect()
}

impl Encoder<'_> {
    fn cubes(&self, part: Formula) -> Cubes {
        match &*self.formulas.node(part) {
            Node::Atom(atom) if part.positive => atom.negation().map(|side| vec![side]).collect(),
            Node::Atom(atom) => vec![atom.inequalities().collect()],
            _ => self.done[&part].clone(),
        }
    }

    fn named(&mut self, cubes: Cubes) -> Cubes {
        let is_set = Constraint::positive(self.formulas.fresh(None, true, 0).into());
        self.definitions.extend(cubes.into_iter().map(|mut cube| {
            cube.push(is_set.clone());
            cube
        }));
        vec![vec![is_set.opposite()]]
    }

    fn disjunction(&mut self, mut parts: Vec<Cubes>, is_top: bool) -> Cubes {
        parts.sort_by_key(Vec::len);
        let (mut product, mut total): (Cubes, usize) = (vec![Vec::new()], 0);
        for mut part in parts {
            // Nothing copies the top again, so there a short premise may go before each conclusion.
            let slack = SLACK + if is_top && product.len() == 1 { 3 * size(&part) } else { 0 };
            let grown = |part: &Cubes| total * part.len() + size(part) * product.len();
            if size(&part) > 1 && grown(&part) > total + size(&part) + slack {
                part = self.named(part);
            }
            total = grown(&part);
            if let [only] = &part[..] {
                product.iter_mut().for_each(|cube| cube.extend_from_slice(only));
            } else {
                let pairs = product.iter().cartesian_product(&part);
                product = pairs.map(|(left, right)| [&left[..], right].concat()).collect();
            }
        }
        product.retain_mut(|cube| {
            cube.sort();
            cube.dedup();
            !cube.iter().any(|side| cube.binary_search(&side.opposite()).is_ok())
        });
        product
    }
}
