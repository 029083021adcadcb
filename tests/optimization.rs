//! Every kind of objective, against enumeration on small boxes.

use std::collections::BTreeSet;
use std::time::Duration;

use fastrand::Rng;
use synth::smtlib::Session;
use synth::solver::{
    Branching, Extended, NiaStrategy, NraStrategy, Objective, Options, Priority, SearchMode,
    Solution, Solver, Status, Term,
};

/// All combinations of the methods, by turns. The timeout only keeps a broken search from hanging.
fn options(round: usize) -> Options {
    let search = [SearchMode::Linear, SearchMode::Binary, SearchMode::Adaptive][round % 3];
    let branching = [Branching::Basic, Branching::Advanced, Branching::Truncated][round / 3 % 3];
    let strategy = [NiaStrategy::Auto, NiaStrategy::Incremental][round / 9 % 2];
    Options::new()
        .search(search)
        .branching(branching)
        .nia_strategy(strategy)
        .timeout(Duration::from_secs(60))
}

/// Random constraints and objectives over `[-5, 5]^3`.
struct Problem {
    solver: Solver,
    random: Rng,
    variables: [Term; 3],
    products: bool,
    /// Each solution, and its cost in each objective, where less is better.
    points: Vec<([i64; 3], Vec<i64>)>,
    /// With the sign that turns a cost into the objective's value.
    objectives: Vec<(Objective, i64)>,
}

impl Problem {
    fn new(round: usize, priority: Priority) -> Problem {
        let mut solver = Solver::with_options(options(round).priority(priority));
        let variables = [(); 3].map(|()| solver.int());
        variables
            .iter()
            .for_each(|variable| solver.assert(variable.ge(-5) & variable.le(5)).unwrap());
        let points = (0..1331)
            .map(|code| ([code % 11 - 5, code / 11 % 11 - 5, code / 121 - 5], Vec::new()))
            .collect();
        let random = Rng::with_seed(round as u64);
        let mut problem = Problem {
            solver,
            random,
            variables,
            products: round % 4 == 3,
            points,
            objectives: Vec::new(),
        };
        for _ in 0..3 {
            let ((first, f), (second, g)) = (problem.term(), problem.term());
            let either = problem.random.bool();
            problem.solver.assert(first.ge(0) | either & second.equals(0)).unwrap();
            problem.points.retain(|(point, _)| f(point) >= 0 || either && g(point) == 0);
        }
        (0..3).for_each(|_| problem.add_objective());
        problem
    }

    fn term(&mut self) -> (Term, impl Fn(&[i64; 3]) -> i64 + use<>) {
        let ([a, b, c, d], [x, y, z]) =
            ([(); 4].map(|()| self.random.i64(-7..=7)), &self.variables);
        let e = if self.products { self.random.i64(-1..=1) } else { 0 };
        (a * x + b * y + c * z + d + e * x * y, move |&[x, y, z]: &[i64; 3]| {
            a * x + b * y + c * z + d + e * x * y
        })
    }

    fn add_objective(&mut self) {
        let ((first, f), (second, g), kind) = (self.term(), self.term(), self.random.u8(..5));
        let objective = match kind {
            0 => self.solver.minimize(first),
            1 => self.solver.maximize(first),
            2 => self.solver.minmax([first, second]),
            3 => self.solver.maxmin([first, second]),
            _ => {
                let group = self.solver.soft_group();
                self.solver
                    .assert_soft_in(group, first.gt(9), 2)
                    .and(self.solver.assert_soft_in(group, second.gt(9), 6))
                    .map(|()| group)
            }
        };
        for (point, costs) in &mut self.points {
            let (f, g) = (f(point), g(point));
            costs.push(
                [f, -f, f.max(g), -f.min(g), 2 * i64::from(f <= 9) + 6 * i64::from(g <= 9)]
                    [usize::from(kind)],
            );
        }
        self.objectives.push((objective.unwrap(), if kind % 2 == 1 { -1 } else { 1 }));
    }

    /// The reported optima as costs, each of which its model must reach.
    fn costs(&self, solution: &Solution) -> Vec<i64> {
        assert_eq!(solution.status(), Status::Sat);
        let cost = |(index, &(objective, sign)): (usize, &(Objective, i64))| {
            let (interval, model) =
                (solution.optimum(objective).unwrap(), solution.model_for(objective).unwrap());
            let point = self
                .variables
                .each_ref()
                .map(|variable| model.value(variable).unwrap().as_i64().unwrap());
            let reached = self.points.iter().find(|entry| entry.0 == point).unwrap().1[index];
            assert_eq!([&interval.low, &interval.high], [&Extended::from(sign * reached); 2]);
            reached
        };
        self.objectives.iter().enumerate().map(cost).collect()
    }
}

#[test]
fn lexicographic_and_boxed_optima_agree_with_enumeration() {
    for round in 0..216 {
        let priority = if round < 108 { Priority::Lexicographic } else { Priority::Box };
        let mut problem = Problem::new(round, priority);
        let all = || problem.points.iter().map(|entry| &entry.1);
        let boxed = (0..3).map(|index| all().map(|costs| costs[index]).min()).collect();
        let expected: Option<Vec<i64>> =
            if priority == Priority::Box { boxed } else { all().min().cloned() };
        // A scope that has come and gone must leave no bound behind.
        problem.solver.push();
        problem.solver.assert(problem.variables[0].gt(2)).unwrap();
        problem.solver.maximize(&problem.variables[1]).unwrap();
        assert_ne!(problem.solver.check().status(), Status::Unknown(synth::Stop::Exhausted));
        problem.solver.pop().unwrap();
        let solution = problem.solver.check();
        assert_eq!(
            (solution.status() != Status::Unsat).then(|| problem.costs(&solution)),
            expected,
            "round {round}"
        );
    }
}

#[test]
fn a_pareto_front_has_each_undominated_point_once() {
    for round in 0..18 {
        let mut problem = Problem::new(round, Priority::Pareto);
        let all: BTreeSet<Vec<i64>> = problem.points.iter().map(|entry| entry.1.clone()).collect();
        let beats = |a: &Vec<i64>, b: &Vec<i64>| a != b && a.iter().zip(b).all(|(a, b)| a <= b);
        let mut front: BTreeSet<&Vec<i64>> =
            all.iter().filter(|costs| !all.iter().any(|other| beats(other, costs))).collect();
        for _ in 0..front.len() {
            let solution = problem.solver.check();
            assert!(front.remove(&problem.costs(&solution)), "round {round}");
        }
        assert_eq!(problem.solver.check().status(), Status::Unsat, "round {round}");
    }
}

fn run(options: Options, script: &str) -> String {
    let mut responses = Vec::new();
    let declarations = "(declare-const x Real) (declare-const y Real) (declare-const k Int)";
    Session::new(options)
        .run(format!("{declarations} {script} (check-sat) (get-objectives)"), &mut responses)
        .unwrap();
    String::from_utf8(responses).unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn limits_and_infinities_are_told_apart() {
    for (script, optima) in [
        ("(assert (> (* 3 x) 2)) (minimize x)", "(x (+ (/ 2 3) epsilon))"),
        ("(assert (or (< x 5) (= x 5))) (maximize x)", "(x 5)"),
        (
            "(assert (and (< x (+ k 0.5)) (< (* 2 k) 7))) (maximize x)",
            "(x (+ (/ 7 2) (* (- 1) epsilon)))",
        ),
        ("(assert (or (> k 0) (< x y))) (assert (> y 3)) (minimize k)", "(k (* (- 1) oo))"),
        (
            "(assert (= (* 2 x) (+ k 1))) (assert (<= 0 x 9.75)) (maxmin x (- 20 k))",
            "((maxmin x (- 20 k)) 7)",
        ),
        ("(assert (and (>= y 1) (<= 0 x))) (maximize (* x y))", "((* x y) oo)"),
        ("(minimize (+ (* k k) (* 5 k)))", "((+ (* k k) (* 5 k)) (- 6))"),
        (
            "(set-option :opt.priority box) (assert (< 1 x y 2)) (minimize y) (maximize k)",
            "(y (+ 1 epsilon)) (k oo)",
        ),
    ] {
        for round in 0..18 {
            assert_eq!(
                run(options(round), script),
                format!("sat (objectives {optima} )"),
                "{script}"
            );
        }
    }
}

#[test]
fn an_optimum_that_is_not_proved_is_unknown_with_its_interval() {
    let script = "(set-option :opt.search binary) (set-option :opt.precision 0.01) (assert (<= (* x x) 2)) (maximize x)";
    assert_eq!(run(options(0), script), "sat (objectives (x (root-obj (+ (^ x 2) (- 2)) 2)) )");
    // Lemmas alone only come ever closer to an irrational optimum.
    let lemmas = |round| options(round).nra_strategy(NraStrategy::Incremental);
    assert!(run(lemmas(0), script).starts_with("unknown (objectives (x (interval (/ "));
    let mut solver = Solver::with_options(lemmas(1).precision("1/100".parse().unwrap()));
    let x = solver.real();
    solver.assert((&x * &x).le(2)).and(solver.maximize(&x)).unwrap();
    let solution = solver.check();
    let (best, interval) = (
        solution.model().unwrap().value(&x).unwrap().as_rational().unwrap().clone(),
        solution.cost().unwrap(),
    );
    let high = interval.high.as_rational().unwrap();
    assert!(
        &best * &best < 2.into()
            && high * high > 2.into()
            && high - &best < "1/50".parse().unwrap()
    );
}
