"""Has z3 confirm the obligations of proofs. Usage: obligations.py BINARY COMMAND SECONDS FILE...

COMMAND is `prove`, `verify` or `invariants`, and SECONDS is its limit for each file.
"""

import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

QUERY_MILLISECONDS = 5000


def answers(binary: str, command: str, seconds: str, file: str) -> Counter[str]:
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "claims.smt2")
        options = ["--threads", "1", "--timeout", seconds, "--obligations", str(script)]
        subprocess.run([binary, command, file, *options], check=True, capture_output=True)
        if not script.exists():
            return Counter(["no proof"])
        z3 = subprocess.run(["z3", f"-t:{QUERY_MILLISECONDS}", script], check=False, capture_output=True, text=True)
        lines = z3.stdout.splitlines()
        if len(lines) != script.read_text().splitlines().count("(check-sat)"):
            lines.append("a wrong number of answers")
    if set(lines) - {"unsat"}:
        print(f"{file}: {dict(Counter(lines))}", flush=True)
    return Counter([*lines, "proofs"])


def main() -> None:
    with ThreadPoolExecutor(2) as pool:
        total = sum(pool.map(partial(answers, *sys.argv[1:4]), sys.argv[4:]), Counter[str]())
    print(f"obligations of {sys.argv[2]}: {dict(total)}")
    if set(total) - {"proofs", "no proof", "unsat", "unknown"} or not total["unsat"]:
        sys.exit("z3 does not confirm the proofs")


main()
