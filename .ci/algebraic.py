"""Compares coverings with z3's algebraic numbers, on seeded random problems over the reals.

The polynomials are products and squares of a few small ones, so repeated roots, common factors and
leading coefficients that vanish are the rule. Each optimum is confirmed by plain queries.

Usage: algebraic.py SYNTH [ROUNDS [FIRST_SEED]]
"""

import random
import re
import subprocess
import sys
from collections import Counter

import z3

NAMES = ["x", "y", "z", "w"]
DECLARATIONS = "".join(f"(declare-const {name} Real)" for name in NAMES)


class Generator:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.names = NAMES[: self.random.choice([1, 2, 2, 3, 3, 4])]
        self.pool = [self.small() for _ in range(4)]

    def term(self) -> str:
        factors = self.random.choices(self.names, k=self.random.choice([0, 1, 1, 2, 2]))
        return f"(* 1.0 {self.random.choice(['1.0', '(- 1.0)', '2.0', '(- 2.0)', '3.0'])} {' '.join(factors)})"

    def small(self) -> str:
        return f"(+ {' '.join(self.term() for _ in range(self.random.randint(2, 3)))})"

    def polynomial(self) -> str:
        a, b, c = self.random.choices(self.pool, k=3)
        name = self.random.choice(self.names)
        shapes = [a, self.small(), f"(* {a} {b})", f"(* {a} {a} {name})", f"(+ (* {a} {name}) {b})"]
        return self.random.choice([*shapes, f"(- (* {a} {name} {name}) {c})", f"(+ (* {a} {a}) (* {b} {b}))"])

    def atom(self) -> str:
        return f"({self.random.choice(['<', '>', '<=', '>=', '=', '=', 'distinct'])} {self.polynomial()} 0.0)"

    def assertions(self) -> str:
        lengths = self.random.choices([1, 1, 2], k=self.random.randint(1, 4))
        clauses = [[self.atom() for _ in range(length)] for length in lengths]
        box = [f"(< (- 3.0) {name} 3.0)" for name in self.names if self.random.random() < 0.5]
        return "".join(f"(assert (or false {' '.join(clause)}))" for clause in clauses + [[side] for side in box])


def ask(script: str) -> str:
    peer = z3.Tactic("qfnra-nlsat").solver()
    peer.set("timeout", 500)
    peer.from_string(DECLARATIONS + script)
    return str(peer.check())


def confirmations(cost: str, optimum: str) -> list[tuple[str, str]]:
    """Formulas, each with the answer that it must have if the minimum is right."""
    if optimum == "(* (- 1) oo)":
        return [(f"(< {cost} (- 1000000000.0))", "sat")]
    approached = re.fullmatch(r"\(\+ (.*) epsilon\)", optimum)
    if approached:
        limit = approached[1]
        return [(f"(<= {cost} {limit})", "unsat"), (f"(< {cost} (+ {limit} 0.000000001))", "sat")]
    return [(f"(< {cost} {optimum})", "unsat"), (f"(= {cost} {optimum})", "sat")]


def main() -> int:
    synth, (rounds, first) = sys.argv[1], [*map(int, sys.argv[2:]), *[150, 0][len(sys.argv) - 2 :]]
    agreed: Counter[str] = Counter()
    faults = 0
    for seed in range(first, first + rounds):
        generator = Generator(seed)
        assertions, cost = generator.assertions(), generator.small()
        asked = f"(check-sat)(define-fun cost () Real {cost})(minimize cost)(check-sat)(get-objectives)"
        command = [synth, "solve", "--timeout", "0.5", "--nra-strategy", ["coverings", "auto"][seed % 4 // 3]]
        script = DECLARATIONS + assertions + asked
        run = subprocess.run(command, input=script, text=True, capture_output=True, check=False)
        lines = run.stdout.split("\n")
        tests = [("true", answer) for answer in set(lines[:2]) & {"sat", "unsat"}]
        if lines[1:2] == ["sat"]:
            tests += confirmations(cost, lines[3].removeprefix(" (cost ").removesuffix(")"))
        found = [(ask(f"{assertions}(assert {formula})"), wanted) for formula, wanted in tests]
        if run.returncode not in (0, 1) or any(answer not in (wanted, "unknown") for answer, wanted in found):
            print(f"seed {seed}: {run.stdout}{run.stderr}z3: {found}\n{script}")
            faults += 1
        elif "unknown" not in lines and all(answer == wanted for answer, wanted in found):
            kinds = [kind for kind in ["unsat", "root-obj", "oo", "epsilon"] if kind in run.stdout]
            agreed[[*kinds, "rational"][0]] += 1
    print(f"agreed with z3 on {dict(agreed)} of {rounds}; {faults} faults")
    return int(faults > 0 or len(agreed) < 5 or agreed.total() < rounds // 2)


if __name__ == "__main__":
    sys.exit(main())
