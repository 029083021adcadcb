use super::*;
use crate::budget::{Budget, Stop};

#[derive(Default)]
struct NoTheory;

impl Theory for NoTheory {
    fn propagate(&mut self, _: &mut Trail, _: &Budget) -> Result<Option<Conflict>, Stop> {
        Ok(None)
    }

    fn retract(&mut self, _: usize) {}
}

fn satisfiable(vars: u32, clauses: &[Vec<Lit>], units: &[Lit]) -> bool {
    (0..1u32 << vars).any(|bits| {
        let holds = |lit: &Lit| (bits >> lit.var().0 & 1 == 1) == lit.is_positive();
        units.iter().all(holds) && clauses.iter().all(|clause| clause.iter().any(holds))
    })
}

#[test]
fn incremental_answers_and_cores_agree_with_brute_force() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..150 {
        let mut sat = Sat::<NoTheory>::default();
        let vars: Vec<BoolVar> = (0..8).map(|_| sat.new_var()).collect();
        let (mut clauses, mut assumptions) = (Vec::new(), Vec::new());
        for round in 0..40 {
            let mut lits = |least, most| -> Vec<Lit> {
                let length = random.usize(least..=most);
                (0..length).map(|_| vars[random.usize(..8)].lit(random.bool())).collect()
            };
            clauses.push(lits(2, 4));
            sat.add_clause(&clauses[round]);
            if round % 4 == 0 {
                assumptions = lits(0, 3);
                sat.assume(&assumptions);
            }
            match sat.search(&Budget::unlimited()).unwrap() {
                Answer::Sat => {
                    let holds = |lit: &Lit| sat.trail().is_true(*lit);
                    assert!(assumptions.iter().all(holds));
                    assert!(clauses.iter().all(|clause| clause.iter().any(holds)));
                }
                Answer::Unsat(core) => {
                    assert!(core.iter().all(|lit| assumptions.contains(lit)));
                    assert!(!satisfiable(8, &clauses, &core));
                }
            }
        }
    }
}

#[test]
fn pigeons_do_not_fit_across_interruptions_and_clause_deletion() {
    let mut sat = Sat::<NoTheory>::default();
    let seats: Vec<Vec<Lit>> =
        (0..8).map(|_| (0..7).map(|_| sat.new_var().lit(true)).collect()).collect();
    for (pigeon, holes) in seats.iter().enumerate() {
        sat.add_clause(holes);
        for other in &seats[..pigeon] {
            holes.iter().zip(other).for_each(|(&a, &b)| sat.add_clause(&[!a, !b]));
        }
    }
    let answer = (0..).find_map(|_| sat.search(&Budget::unlimited().portion(1000)).ok());
    assert_eq!(answer, Some(Answer::Unsat(Vec::new())));
}
