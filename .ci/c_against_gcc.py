"""Runs random C programs, compiled with gcc, against the transition systems that synth reads.

Each program is deterministic and ends. Its transition system, as `synth convert` prints it, is run
by z3 one step at a time: every step must be the only one possible, and the results must be gcc's.

Usage: c_against_gcc.py SYNTH [ROUNDS]
"""

import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import z3

RESULTS = ["r0", "r1", "r2"]


class Generator:
    """No expression changes a variable that another part of it uses: C leaves that order open."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.names = 0
        self.functions: list[str] = []

    def fresh(self, prefix: str) -> str:
        self.names += 1
        return f"{prefix}{self.names}"

    def effect(self, variable: str, others: list[str]) -> str:
        operator = self.random.choice(["=", "+=", "-="])
        forms = [f"{variable}++", f"--{variable}", f"({variable} {operator} {self.value(others, 0)})"]
        return self.random.choice(forms)

    def value(self, variables: list[str], depth: int) -> str:
        if depth == 0 or len(variables) < 2:
            constants = [str(self.random.randint(0, 9)), "LIMIT", "0x1F", "010", "BLUE", "'a'"]
            return self.random.choice([*variables, *variables, self.random.choice(constants)])
        free = self.random.sample(variables, len(variables))
        changed = self.effect(free[0], free[1:])
        x, y = self.value(free[1:], 0), self.value(free[1:], 0)
        whole = [self.value(variables, depth - 1) for _ in range(2)]
        operator = self.random.choice(["+", "-", "*", "<", "<=", "==", "!=", ">"])
        forms = [
            f"({x} {operator} {y} {self.random.choice(['+', '-', '<', '&&', '||'])} {x})",
            f"({changed} {operator} {x})",
            f"({whole[0]} {self.random.choice(['&&', '||', ','])} {whole[1]})",
            f"({whole[0]} ? {whole[1]} : {x} ? {changed} : -{y})",
            f"(({x} - 7) {self.random.choice('/%')} {self.random.choice(['3', '-2', f'(2 * {y} + 1)'])})",
            f"(!{x} + (_Bool){y})",
            *(f"({x} - {name}({changed}, {name}({y}, 1)))" for name in self.functions),
        ]
        return self.random.choice(forms)

    def block(self, variables: list[str], depth: int, exits: list[str]) -> str:
        count = self.random.randint(1, 3)
        return "{ " + "\n".join(self.statement(variables, depth, exits) for _ in range(count)) + " }"

    def statement(self, variables: list[str], depth: int, exits: list[str]) -> str:
        target, *others = self.random.sample(variables, len(variables))
        test, kind = self.value(variables, 1), self.random.randrange(10 if depth else 3)
        if kind < 2:
            return f"{target} = ({self.value(others, 2)}) % 50;"
        if kind == 2:
            return f"if ({test}) {self.random.choice([*exits, f'{target} /= 2;'])}"
        counter, label = self.fresh("i"), self.fresh("skip")
        body = self.block(variables, depth - 1, exits)
        loop = self.block(variables, depth - 1, [*exits, "break;", "continue;"])
        case = self.block(variables, depth - 1, [*exits, "break;"])
        return [
            f"if ({test}) if ({others[0]} > 2) {body} else {target}--;",
            f"for (int {counter} = 0; {counter} < 2; {counter}++) {loop}",
            f"{{ int {counter} = 2; while ({counter}-- > 0 && {test}) {loop} }}",
            f"{{ int {counter} = 0; do {loop} while (++{counter} < 2); }}",
            f"switch ({test} % 3) {{ case 0: {case} default: {target}++; case -1: case RED + 1: {body} }}",
            f"if ({test}) goto {label}; {body} {label}: ;",
            f"{{ int {target} = {others[0]} + 1; {body} }}",
        ][kind - 3]

    def program(self) -> str:
        text = "#define LIMIT (3 - 5)\nenum { RED, BLUE = 6 };\nint r0 = 1, r1 = -2, r2 = LIMIT;\n"
        for name in ["f", "g"]:
            body = self.block(["p", "q", "t"], 1, ["return p - 1;"])
            text += f"int {name}(int p, int q) {{ int t = 3; {body} return (p + t - q) % 20; }}\n"
            self.functions.append(name)
        body = self.block([*RESULTS, "a"], 2, [])
        return text + f"int main(void) {{ int a = 4; {body} report(); return 0; }}\n"


def by_gcc(program: str, folder: Path) -> list[int] | None:
    """None if the run overflows, which mathematical integers do not."""
    report = 'int printf(const char*, ...);\n#define report() printf("%d %d %d", r0, r1, r2)\n'
    (folder / "p.c").write_text(report + program)
    flags = ["-w", "-fsanitize=signed-integer-overflow", "-fsanitize-undefined-trap-on-error"]
    subprocess.run(["gcc", *flags, "-o", folder / "p", folder / "p.c"], check=True)
    run = subprocess.run([folder / "p"], capture_output=True, check=False, timeout=10)
    return [int(word) for word in run.stdout.split()] if run.returncode == 0 else None


def arguments(side: str) -> list[str]:
    """The location and the arguments of `(l a (+ b 1))`."""
    parts, depth = [""], 0
    for character in side[1:-1]:
        depth += (character == "(") - (character == ")")
        if character == " " and depth == 0:
            parts.append("")
        else:
            parts[-1] += character
    return parts


def by_synth(synth: str, program: str) -> list[int]:
    # A global that is never used gets no variable, and an inner one may have taken its name.
    copies = ", ".join(f"final_{name} = {name}" for name in RESULTS)
    source = program.replace("report();", f"int {copies}; __VERIFIER_error();")
    command = [synth, "convert", "-", "--to", "ari"]
    text = subprocess.run(command, input=source, text=True, capture_output=True, check=True).stdout
    rules: dict[str, list[tuple[list[str], str]]] = {}
    for line in re.findall(r"^\(rule .*", text, re.MULTILINE):
        _, left, right, *guard = arguments(line)
        source, *names = arguments(left)
        rules.setdefault(source, []).append((arguments(right), guard[-1] if guard else "true"))
    choices = "".join(f"(declare-const {name} Int)" for name in set(re.findall(r"choice\d+", text)))
    location, state = "main", [7] * len(names)
    while location != "failure":
        known = "".join(f"(define-const {n} Int {v if v >= 0 else f'(- {-v})'})" for n, v in zip(names, state))
        successors = []
        for (target, *values), condition in rules[location]:
            after = "".join(f"(declare-const n!{i} Int)(assert (= n!{i} {v}))" for i, v in enumerate(values))
            solver = z3.SimpleSolver()
            solver.from_string(f"{choices}{known}{after}(assert {condition})")
            if solver.check() == z3.sat:
                model: Any = solver.model()
                successors.append((target, [model.eval(z3.Int(f"n!{i}"), True).as_long() for i in range(len(values))]))
        assert len(successors) == 1, f"{len(successors)} steps leave {location}"
        location, state = successors[0]
    return [state[names.index(f"final_{name}")] for name in RESULTS]


def main() -> int:
    synth, rounds = sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 40
    compared = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(rounds):
            program = Generator(seed).program()
            expected = by_gcc(program, Path(folder))
            if expected is not None:
                found = by_synth(synth, program)
                assert found == expected, f"seed {seed}: {found}, but gcc has {expected}\n{program}"
                compared += 1
    print(f"{compared} C programs give gcc's results")
    return int(compared < rounds // 2)


if __name__ == "__main__":
    sys.exit(main())
