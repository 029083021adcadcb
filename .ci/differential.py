"""Compares `synth solve` with z3 on seeded random formulas, under every strategy,
on pseudo-Boolean ones, and on linear ones with quantifiers, all of which it must decide.

Usage: differential.py SYNTH [ROUNDS]
"""

import random
import subprocess
import sys

import z3

STRATEGIES = ["auto", "cores", "maxsmt", "omt", "ninc", "ninc-cores", "incremental"]
INTS, REALS, BOOLS = ["a", "b", "c"], ["r", "s"], ["p", "q"]
DECLARATIONS = "(declare-fun f (Int) Int)" + "".join(
    f"(declare-const {name} {sort})"
    for names, sort in [(INTS, "Int"), (REALS, "Real"), (BOOLS, "Bool")]
    for name in names
)


class Generator:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)

    def constant(self) -> str:
        base = self.random.choice([0] * 8 + [2**31, 2**63, 2**64, 2**127])
        size = abs(base + self.random.randint(-4, 4))
        return self.random.choice([str(size), f"(- {size})"])

    def integer(self, depth: int) -> str:
        if depth <= 0:
            return self.random.choice([*INTS, self.constant()])
        x, y = self.integer(depth - 1), self.integer(depth - self.random.randint(1, 2))
        simple = [f"({operator} {x} {y})" for operator in ["+", "+", "-", "*", "*", "div", "mod"]]
        other = [f"(abs {x})", f"(f {x})", f"(* {self.constant()} {x})", f"(to_int {self.real(0)})"]
        return self.random.choice([*simple, *other, f"(ite {self.random.choice(BOOLS)} {x} {y})"])

    def real(self, depth: int) -> str:
        if depth <= 0:
            return self.random.choice([*REALS, f"(/ {self.constant()} 3.0)", "(to_real a)"])
        operator = self.random.choice(["+", "+", "-", "*", "/"])
        return f"({operator} {self.real(depth - 1)} {self.real(0)})"

    def formula(self, depth: int) -> str:
        if depth > 0:
            operator = self.random.choice(["and", "or", "=>", "xor"])
            return f"({operator} {self.formula(depth - 1)} {self.formula(0)})"
        term = self.random.choice([self.integer, self.integer, self.real])
        relation = self.random.choice(["<", "<=", "=", "=", "distinct"])
        return f"({relation} {term(self.random.randint(1, 2))} {term(self.random.randint(0, 1))})"

    def script(self) -> str:
        count = self.random.randint(3, 7)
        return DECLARATIONS + "".join(f"(assert {self.formula(n % 2)})" for n in range(count))


def counting_script(seed: int) -> str:
    """Pseudo-Boolean constraints of any polarity, nested, over Booleans and comparisons."""
    draw = random.Random(seed)
    flags = [f"b{n}" for n in range(draw.choice([6, 20, 40]))]

    def operand(depth: int) -> str:
        atom = draw.choice([*flags, f"(< a {draw.randint(0, 3)})", "(< a b)"])
        atom = constraint(depth - 1) if depth and draw.random() < 0.1 else atom
        return draw.choice([atom, f"(not {atom})"])

    def constraint(depth: int) -> str:
        size = draw.randint(2, len(flags))
        name = draw.choice(["at-most", "at-least", "pble", "pbge", "pbeq"])
        weights = [draw.randint(-3, 9) for _ in range(size)] if name.startswith("pb") else []
        bound = max(0, (sum(weights) if weights else size) // 2 + draw.randint(-2, 2))
        indices = " ".join(map(str, [bound, *weights]))
        term = f"((_ {name} {indices}) {' '.join(operand(depth) for _ in range(size))})"
        return draw.choice([term, term, f"(not {term})", f"(= {term} {operand(0)})"])

    declarations = "".join(f"(declare-const {flag} Bool)" for flag in flags)
    count = draw.randint(2, 2 * len(flags))
    return DECLARATIONS + declarations + "".join(f"(assert {constraint(1)})" for _ in range(count))


class QuantifiedGenerator:
    """Linear formulas over one sort of numbers, and Booleans."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.sort = "Int" if seed % 2 else "Real"
        self.scope = {"Int": INTS[:2], "Real": REALS[:], "Bool": BOOLS[:1]}

    def constant(self) -> str:
        size = self.random.randint(1, 4)
        text = str(size) if self.sort == "Int" else f"{size}.0"
        return self.random.choice([text, f"(- {text})"])

    def variable(self, sort: str) -> str:
        names = self.scope[sort]
        return names[max(self.random.randrange(len(names)) for _ in range(2))]

    def term(self, depth: int) -> str:
        if depth == 0:
            return self.variable(self.sort)
        x, y, k = self.term(depth - 1), self.term(0), self.constant()
        ways = [f"(+ {x} {k})", f"(- {x} {y})", f"(+ (* {k} {x}) {y})", f"(* {k} {x})"] * 2
        ways.append(f"(ite {self.atom(0)} {x} {y})")
        ways += [f"(mod {x} {k})", f"(div {x} {k})"] if self.sort == "Int" else []
        return self.random.choice(ways)

    def atom(self, depth: int) -> str:
        if self.random.random() < 0.1:
            return self.variable("Bool")
        relation = self.random.choice(["<", "<=", "=", "distinct"])
        return f"({relation} {self.term(depth)} {self.term(self.random.randint(0, min(depth, 1)))})"

    def formula(self, quantifiers: int, universal: bool) -> str:
        operator = self.random.choice(["and", "or", "and", "or", "=>", "="])
        if quantifiers == 0:
            return f"({operator} {self.atom(2)} (or {self.atom(1)} {self.atom(1)}))"
        sorts = [self.sort, *self.random.choice([[], [], [self.sort], ["Bool"]])]
        names = [f"x{quantifiers}{at}" for at in range(len(sorts))]
        bound = "".join(f"({name} {sort})" for name, sort in zip(names, sorts, strict=True))
        for name, sort in zip(names, sorts, strict=True):
            self.scope[sort].append(name)
        body = f"({operator} {self.atom(1)} {self.formula(quantifiers - 1, not universal)})"
        for sort in sorts:
            self.scope[sort].pop()
        return f"({'forall' if universal else 'exists'} ({bound}) {body})"

    def script(self) -> str:
        parts = [self.formula(self.random.randint(1, 4), True), self.formula(0, True)]
        return DECLARATIONS + "".join(f"(assert {part})" for part in parts)


def quantifier_faults(synth: str, rounds: int) -> int:
    agreed, faults = {"sat": 0, "unsat": 0}, 0
    for seed in range(rounds):
        script = QuantifiedGenerator(seed).script()
        peer = z3.Tactic("qsat" if seed % 2 == 0 else "default").solver()
        peer.set("timeout", 300)
        peer.from_string(script)
        expected = str(peer.check())
        command = [synth, "solve", "--timeout", "20"]
        run = subprocess.run(
            command, input=script + "(check-sat)", text=True, capture_output=True, check=False
        )
        answer = run.stdout.strip()
        if answer not in agreed or expected not in (answer, "unknown"):
            print(f"seed {seed}, quantified: {run.stdout}{run.stderr}z3: {expected}\n{script}")
            faults += 1
        elif answer == expected:
            agreed[answer] += 1
    print(f"with quantifiers, agreed with z3 on {agreed}; {faults} faults")
    return faults + int(sum(agreed.values()) < rounds // 2)


def main() -> int:
    synth, rounds = sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 150
    agreed, faults = {"sat": 0, "unsat": 0}, 0
    cases = [(seed, Generator(seed).script(), STRATEGIES) for seed in range(rounds)]
    cases += [(seed, counting_script(seed), ["auto"]) for seed in range(rounds)]
    for seed, script, strategies in cases:
        peer = z3.Solver()
        peer.set("timeout", 300)
        peer.from_string(script)
        expected = str(peer.check())
        for strategy in strategies if expected in agreed else []:
            command = [synth, "solve", "--timeout", "0.1", "--nia-strategy", strategy]
            run = subprocess.run(
                command, input=script + "(check-sat)", text=True, capture_output=True, check=False
            )
            answer = run.stdout.split("\n")[0]
            if run.returncode != 0 or answer not in (expected, "unknown"):
                print(f"seed {seed}, {strategy}: {run.stdout}{run.stderr}z3: {expected}\n{script}")
                faults += 1
            agreed[expected] += answer == expected
    print(f"agreed with z3 on {agreed}; {faults} faults")
    faults += quantifier_faults(synth, rounds // 3)
    return int(faults > 0 or min(agreed.values()) < rounds // 2)


if __name__ == "__main__":
    sys.exit(main())
