use std::collections::BTreeSet;

use itertools::Itertools;

use super::system::point_at;
use super::*;
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::certificate::HornProof;
use crate::program::{Application, Clause, Predicate};

/// Each clause has three numbers from 0 to this, and a Boolean.
const TOP: i64 = 3;
const SORTS: [bool; 4] = [false, false, false, true];

fn random_bound(random: &mut fastrand::Rng) -> Constraint {
    let mut poly = Poly::from(random.i64(-3..=3));
    for _ in 0..random.usize(1..=2) {
        poly = poly.plus_scaled(&random.i64(-2..=2).into(), &Var::new(random.usize(..4)).into());
    }
    Constraint::non_negative(poly)
}

fn random_application(random: &mut fastrand::Rng, is_head: bool) -> Application {
    let mut number = || {
        let var = Poly::from(Var::new(random.usize(..3)));
        match random.u8(..8) {
            0..3 if is_head => var.plus(random.i64(-1..=1)),
            3 => var.scaled(&2.into()),
            _ => var,
        }
    };
    let (first, second) = (number(), number());
    let switch = if random.bool() { Var(3).into() } else { random.i64(0..=1).into() };
    Application { predicate: random.usize(..2), arguments: vec![first, second, switch] }
}

fn random_clause(random: &mut fastrand::Rng, premises: usize, has_head: bool) -> Clause {
    let ranges = SORTS.iter().enumerate().flat_map(|(at, &boolean)| {
        let var = Poly::from(Var::new(at));
        [(-&var).plus(if boolean { 1 } else { TOP }), var].map(Constraint::non_negative)
    });
    let mut guard = ranges.collect_vec();
    if premises == 0 || !has_head {
        guard.push(Constraint::zero(Poly::from(Var(0)).plus(-random.i64(0..=TOP))));
    }
    guard.extend((0..random.usize(..2)).map(|_| random_bound(random)));
    let cube = |_| vec![random_bound(random), random_bound(random)];
    Clause {
        booleans: SORTS.to_vec(),
        guard,
        excluded: (0..premises.min(2)).map(cube).collect(),
        body: (0..premises).map(|_| random_application(random, false)).collect(),
        head: has_head.then(|| random_application(random, true)),
        ..Clause::default()
    }
}

fn random_clauses(random: &mut fastrand::Rng) -> Clauses {
    let predicate = Predicate { name: String::new(), booleans: vec![false, false, true] };
    let shapes = [(0, true), (0, true), (1, true), (1, true), (1, true), (2, true), (3, true)];
    let shapes = shapes.into_iter().chain([(random.usize(1..=2), false)]).collect_vec();
    let clauses = shapes.into_iter().map(|(premises, head)| random_clause(random, premises, head));
    Clauses { predicates: vec![predicate; 2], clauses: clauses.collect() }
}

/// A predicate and a point. The goal is `None`.
type Atom = Option<(usize, Vec<Rational>)>;

/// Every way to apply a clause: the premises, and the conclusion.
fn instances(clauses: &Clauses) -> Vec<(Vec<Atom>, Atom)> {
    let ranges = SORTS.map(|boolean| (0..=if boolean { 1 } else { TOP }).map(Rational::from));
    let mut all = Vec::new();
    for values in ranges.into_iter().multi_cartesian_product() {
        let holds = |cube: &Vec<Constraint>| cube.iter().all(|own| own.holds_at(&values));
        for clause in &clauses.clauses {
            let atom = |(place, own): (usize, &Application)| {
                (own.predicate, point_at(clause, place, &values))
            };
            if holds(&clause.guard) && !clause.excluded.iter().any(holds) {
                let head = clause.head.as_ref().map(|head| atom((clause.body.len(), head)));
                all.push((clause.body.iter().enumerate().map(atom).map(Some).collect(), head));
            }
        }
    }
    all
}

fn is_unsafe(instances: &[(Vec<Atom>, Atom)]) -> bool {
    let mut derived = BTreeSet::new();
    while let Some((_, head)) = instances.iter().find(|(body, head)| {
        !derived.contains(head) && body.iter().all(|own| derived.contains(own))
    }) {
        derived.insert(head);
    }
    derived.contains(&None)
}

fn contains(regions: &[Region], atom: &Atom) -> bool {
    let Some((predicate, point)) = atom else { return false };
    let (region, mut point) = (&regions[*predicate], point.clone());
    for (dividend, divisor) in &region.quotients {
        point.push((&dividend.evaluate(&point) / divisor).floor());
    }
    !region.excluded.iter().any(|cube| cube.iter().all(|own| own.holds_at(&point)))
}

/// In small turns, so that it has to resume.
fn solve(pdr: &mut Pdr) -> Answer {
    for _ in 0..100_000 {
        match pdr.search(&Budget::unlimited().portion(2_000)) {
            Err(Stop::Exhausted) => {}
            outcome => return outcome.unwrap().expect("it has no products"),
        }
    }
    panic!("there is no answer");
}

#[test]
fn answers_agree_with_exhaustive_search() {
    let (mut random, mut counts) = (fastrand::Rng::with_seed(7), [0, 0]);
    for round in 0..300 {
        let clauses = Arc::new(random_clauses(&mut random));
        let (instances, mut pdr) = (instances(&clauses), Pdr::new(clauses.clone()));
        if round % 2 == 0 {
            (pdr.families, pdr.walk) = (Vec::new(), None);
        }
        let is_closed = |regions: &[Region], (body, head): &(Vec<Atom>, Atom)| {
            contains(regions, head) || !body.iter().all(|own| contains(regions, own))
        };
        let answer = solve(&mut pdr);
        assert_eq!(matches!(answer, Answer::Derivation(_)), is_unsafe(&instances), "{clauses:?}");
        counts[usize::from(is_unsafe(&instances))] += 1;
        match answer {
            Answer::Model(regions) => assert!(instances.iter().all(|own| is_closed(&regions, own))),
            Answer::Derivation(all) => {
                HornProof::Derivation(all).check(&clauses, &mut |_| false).unwrap()
            }
        }
        let known = pdr.invariants();
        assert!(instances.iter().filter(|own| own.1.is_some()).all(|own| is_closed(&known, own)));
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

#[test]
fn only_the_inductive_part_of_a_suggestion_is_kept() {
    let application = |poly: Poly| Application { predicate: 0, arguments: vec![poly] };
    let clause = |body, head| Clause { booleans: vec![false], body, head, ..Clause::default() };
    let x = || Poly::from(Var(0));
    let clauses = vec![
        clause(vec![], Some(application(0.into()))),
        clause(vec![application(x())], Some(application(x().plus(2)))),
        clause(vec![application(7.into())], None),
    ];
    let predicates = vec![Predicate { name: String::new(), booleans: vec![false] }];
    let mut pdr = Pdr::new(Arc::new(Clauses { predicates, clauses }));
    let excluded = ["v0 - 2*v1 - 1 >= 0", "v0 - 9 >= 0"].map(|text| vec![text.parse().unwrap()]);
    let guess = Region { quotients: vec![(x(), 2.into())], excluded: excluded.to_vec() };
    pdr.suggest(vec![guess], &Budget::unlimited()).unwrap();
    for value in -20..20 {
        assert_eq!(contains(&pdr.invariants(), &Some((0, vec![value.into()]))), value % 2 == 0);
    }
}

#[test]
fn a_failure_after_thousands_of_steps_is_derived() {
    let application = |poly: Poly| Application { predicate: 0, arguments: vec![poly] };
    let clause = |body, head| Clause { booleans: vec![false], body, head, ..Clause::default() };
    let clauses = vec![
        clause(vec![], Some(application(0.into()))),
        clause(vec![application(Var(0).into())], Some(application(Poly::from(Var(0)).plus(3)))),
        clause(vec![application(9000.into())], None),
    ];
    let predicates = vec![Predicate { name: String::new(), booleans: vec![false] }];
    let clauses = Arc::new(Clauses { predicates, clauses });
    let Answer::Derivation(all) = solve(&mut Pdr::new(clauses.clone())) else { panic!("it fails") };
    assert_eq!(all.len(), 3002);
    HornProof::Derivation(all).check(&clauses, &mut |_| false).unwrap();
}
