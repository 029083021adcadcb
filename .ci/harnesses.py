"""Compiles and runs the harness of each NO and UNSAFE. Usage: harnesses.py BINARY COMMAND SECONDS FILE...

COMMAND is `prove` or `verify` with any flags, as one word, and SECONDS is its limit for each file. A line
`Flags: ...` in a file adds flags for that file.
"""

import json
import re
import resource
import shlex
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

# Processor time, so that a busy machine changes nothing.
ENDLESS_SECONDS = 1
FAILING_SECONDS = 30
# An endless run may allocate in each round.
MEMORY_BYTES = 2 << 30
ACCEPTED = ("no run", "reproduced", "has gaps, and reproduced", "has gaps, and left the run")


def reproduces(command: str, verdict: str, folder: str) -> bool:
    """Raises CalledProcessError if the harness does not compile."""
    compiler = shlex.split(command.removesuffix(" && ./a.out"))
    subprocess.run(compiler, cwd=folder, check=True, capture_output=True, text=True)
    seconds = ENDLESS_SECONDS if verdict == "NO" else FAILING_SECONDS
    null = subprocess.DEVNULL
    with subprocess.Popen(["./a.out"], cwd=folder, stdin=null, stdout=null, stderr=null) as program:
        resource.prlimit(program.pid, resource.RLIMIT_CORE, (0, 0))
        resource.prlimit(program.pid, resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
        resource.prlimit(program.pid, resource.RLIMIT_CPU, (seconds, seconds + 1))
        try:
            status = program.wait(timeout=30 * seconds)
        except subprocess.TimeoutExpired:
            # An endless run may sleep.
            program.kill()
            status = -signal.SIGXCPU
    return status == -(signal.SIGXCPU if verdict == "NO" else signal.SIGABRT)


def attempt(binary: str, command: str, seconds: str, file: Path) -> str:
    own = re.search(r"Flags: (.*)", file.read_text(errors="replace"))
    flags = [*shlex.split(own[1] if own else ""), "--threads", "1", "--timeout", seconds, "--json"]
    with tempfile.TemporaryDirectory() as folder:
        arguments = [binary, *shlex.split(command), str(file), *flags, "--harness", "harness.c"]
        run = subprocess.run(arguments, cwd=folder, check=False, capture_output=True, text=True)
        if run.returncode != 0:
            return f"synth failed: {run.stderr}"
        answer = json.loads(run.stdout)
        if answer["verdict"] not in ("NO", "UNSAFE"):
            return "no run"
        harness = answer["harness"]
        try:
            followed = reproduces(harness["command"], answer["verdict"], folder)
        except subprocess.CalledProcessError as error:
            return f"does not compile: {error.stderr}"
    if any("could not be written down" in gap for gap in harness["gaps"]):
        return "has no inputs"
    if harness["gaps"]:
        return f"has gaps, and {'reproduced' if followed else 'left the run'}: {'; '.join(harness['gaps'])}"
    return "reproduced" if followed else "did not reproduce"


def outcome(binary: str, command: str, seconds: str, file: str) -> str:
    result = attempt(binary, command, seconds, Path(file).resolve())
    if result not in ACCEPTED:
        print(f"{file}: {result}", flush=True)
    return result.partition(":")[0]


def main() -> None:
    judge = partial(outcome, str(Path(sys.argv[1]).resolve()), *sys.argv[2:4])
    with ThreadPoolExecutor(2) as pool:
        total = Counter(pool.map(judge, sys.argv[4:]))
    print(f"harnesses of {sys.argv[2]}: {dict(total)}")
    if set(total) - set(ACCEPTED) or not total["reproduced"] + total["has gaps, and reproduced"]:
        sys.exit("gcc does not reproduce the runs")


main()
