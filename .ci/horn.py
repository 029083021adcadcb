"""Compares `synth solve` with z3 on seeded random Horn clauses, and has z3 confirm each model.

Usage: horn.py SYNTH [ROUNDS]
"""

import random
import subprocess
import sys
from collections import Counter

import z3

INTS, BOOLS = ["x", "y", "z"], ["b", "c"]
VARIABLES = [(name, "Int") for name in INTS] + [(name, "Bool") for name in BOOLS]
BINDERS = "".join(f"({name} {sort})" for name, sort in VARIABLES)
PREDICATES = {"p": ["Int"], "q": ["Int", "Int"], "r": ["Int", "Bool"], "on": []}
DEFINITIONS = """(define-fun twice ((x Int)) Int (* 2 x))
(define-fun near ((y Int) (x Int)) Bool (<= (abs (- x y)) 1))"""
OPPOSITE = {"sat": "unsat", "unsat": "sat"}


class Generator:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)

    def constant(self) -> str:
        size = self.random.randint(0, 4)
        return self.random.choice([str(size), str(size), f"(- {size})"])

    def integer(self, depth: int, names: list[str]) -> str:
        if depth <= 0:
            return self.random.choice([*names, self.constant()])
        a, b, k = self.integer(depth - 1, names), self.integer(0, names), self.random.randint(2, 3)
        plain = [f"(+ {a} {b})", f"(- {a} {b})", f"(+ {a} 1)", f"(twice {a})", f"(* {k} {a})"]
        other = [f"(div {a} {k})", f"(mod {a} {k})", f"(ite {self.random.choice(BOOLS)} {a} {b})"]
        return self.random.choice([*plain, *plain, *other])

    def condition(self, depth: int, names: list[str], quantifiers: float) -> str:
        if depth > 0 and self.random.random() < quantifiers:
            name = f"u{len(names)}"
            body = self.condition(depth - self.random.randint(0, 1), [*names[-2:], name, name], quantifiers / 3)
            return f"({self.random.choice(['exists', 'forall'])} (({name} Int)) {body})"
        if depth > 0:
            left, right = (self.condition(below, names, quantifiers) for below in (depth - 1, 0))
            joined = [f"({operator} {left} {right})" for operator in ["and", "and", "or", "=>", "xor", "="]]
            return self.random.choice([*joined, f"(let ((b {left}) (c b)) (ite b c {right}))"])
        if self.random.random() < 0.1:
            return self.random.choice([*BOOLS, "(not b)", "(= b c)"])
        relation = self.random.choice(["<", "<=", "=", "=", "distinct", "near"])
        return f"({relation} {self.integer(self.random.randint(0, 2), names)} {self.integer(0, names)})"

    def application(self, depth: int) -> str:
        name = self.random.choice(list(PREDICATES))
        values = [
            self.integer(depth, INTS) if sort == "Int" else self.condition(0, INTS, 0) if depth else "b"
            for sort in PREDICATES[name]
        ]
        return f"({name} {' '.join(values)})" if values else name

    def premise(self, predicates: int) -> str:
        parts = [self.application(0) for _ in range(predicates)]
        if predicates == 2 and self.random.random() < 0.3:
            parts = [f"(or {' '.join(parts)})"]
        if predicates == 0:
            parts = [f"(= x {self.constant()})", "(<= 0 y 2)", "(= z (+ x y))"]
        elif self.random.random() < 0.1:
            parts.append("(exists ((w Int)) (and (p w) (< w x)))")
        return f"(and {' '.join(parts)} {self.condition(self.random.randint(0, 1), INTS, 0.15)})"

    def rules(self) -> list[str]:
        counts = [0, 0, 0, 0, 1, 1, 2]
        return [f"(=> {self.premise(count)} {self.application(self.random.randint(0, 1))})" for count in counts]


def closed(formula: str) -> str:
    return f"(forall ({BINDERS}) {formula})"


def peer(script: str) -> str:
    """The last line of z3's responses."""
    context = z3.Context()
    try:
        return str(z3.Z3_eval_smtlib2_string(context.ref(), f"(set-option :timeout 300){script}")).split()[-1]
    except z3.Z3Exception as error:
        return "unknown" if "canceled" in str(error) else str(error)


def declarations(form: str) -> str:
    return "".join(form.format(name, " ".join(sorts)) for name, sorts in PREDICATES.items()) + DEFINITIONS


class Comparison:
    def __init__(self, synth: str) -> None:
        self.synth = synth
        self.counts = Counter[str]()

    def responses(self, script: str) -> list[str]:
        """Those between one `echo` and the next."""
        command = [self.synth, "solve", "--threads", "1", "--timeout", "10"]
        run = subprocess.run(command, input=script, text=True, capture_output=True, check=False)
        if run.returncode != 0:
            self.fault(run.stdout + run.stderr, script)
        return [part.strip() for part in run.stdout.split('"next"')[:-1]]

    def fault(self, what: str, script: str) -> None:
        print(f"{what}\n{script}\n")
        self.counts["faults"] += 1

    def compare(self, ours: str, theirs: str, script: str) -> None:
        if OPPOSITE.get(ours) == theirs or {ours, theirs} - {"sat", "unsat", "unknown"}:
            self.fault(f"synth: {ours}, z3: {theirs}", script)
        self.counts[ours if ours == theirs or ours == "unknown" else "unconfirmed"] += 1

    def confirm(self, model: str, clauses: list[str]) -> None:
        for clause in clauses:
            script = f"{model[1:-1]}{DEFINITIONS}(assert (not {clause}))(check-sat)"
            answer = peer(script)
            if answer not in ("unsat", "unknown"):
                self.fault(f"the model does not satisfy a clause: {answer}", script)
            self.counts["confirmed clauses"] += answer == "unsat"

    def clauses(self, generator: Generator, as_rules: bool) -> None:
        """Two questions about the same rules: as assertions with `push`, or as queries."""
        rules = generator.rules()
        goals = [generator.premise(count) for count in (1, 2)]
        start = "(set-logic HORN)" + declarations("(declare-fun {} ({}) Bool)")
        start += "".join(f"(assert (! {closed(rule)} :named n{at}))\n" for at, rule in enumerate(rules))
        script = start
        if as_rules:
            script = declarations("(declare-rel {} ({}))")
            script += "".join(f"(declare-var {name} {sort})" for name, sort in VARIABLES)
            script += "".join(f"(rule {rule} n{at})\n" for at, rule in enumerate(rules))
        script += "(set-option :timeout 400)"
        denials = [closed(f"(=> {goal} false)") for goal in goals]
        for goal, denial in zip(goals, denials, strict=True):
            question = f"(query {goal})" if as_rules else f"(assert {denial})(check-sat)"
            script += f'(push 1){question}(get-model)(pop 1)(echo "next")\n'
        for response, denial in zip(self.responses(script), denials, strict=True):
            answer, _, model = response.partition("\n")
            answer = OPPOSITE.get(answer, answer) if as_rules else answer
            self.compare(answer, peer(f"{start}(assert {denial})(check-sat)"), script)
            if answer == "sat":
                self.confirm(model, [*map(closed, rules), denial])

    def quantifiers(self, generator: Generator) -> None:
        """A condition with quantifiers, and its negation, at one point. No predicate stands in z3's way."""
        condition = generator.condition(2, INTS[:2], 1)
        point = f"(and (= x {generator.constant()}) (= y {generator.constant()}) b (not c))"
        claims = [closed(f"(=> {point} {claim})") for claim in (condition, f"(not {condition})")]
        script = "".join(f'(push 1)(assert {claim})(check-sat)(pop 1)(echo "next")' for claim in claims)
        script = f"(set-logic HORN)(set-option :timeout 400){DEFINITIONS}{script}"
        for answer, claim in zip(self.responses(script), claims, strict=True):
            refuted = peer(f"{DEFINITIONS}(assert (not {claim}))(check-sat)")
            self.compare(answer, OPPOSITE.get(refuted, refuted), script)


def main() -> int:
    comparison, rounds = Comparison(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 60
    for seed in range(rounds):
        comparison.clauses(Generator(seed), as_rules=seed % 3 == 0)
        comparison.quantifiers(Generator(seed))
    counts = comparison.counts
    print(f"Horn clauses against z3: {dict(counts)}")
    return int(counts["faults"] > 0 or min(counts["sat"], counts["unsat"], counts["confirmed clauses"]) < rounds)


if __name__ == "__main__":
    sys.exit(main())
