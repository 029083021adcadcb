#!/usr/bin/env python3
"""Plants hangs in the loops of a C library, and fails if `synth scan` says that one of them ends.

    plant_hangs.py SYNTH FOLDER [--each K] [--run 'COMMAND']

FOLDER has a compile_commands.json, and is left as it is. Each kind of hang is planted in a copy, in
every K-th `for` loop that counts in plain steps. With --run, a sample of single hangs is planted
too, and the command is run in each copy: one that does not finish confirms its hang.

A planted loop may still end, by another exit or because its body steps too. So those that are said
to end are printed with their reason, and only one that a run has confirmed is an error.
"""

import argparse
import json
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

COUNTING = re.compile(r"\bfor ?\((?P<start>[^;{}]*);(?P<test>[^;{}]+);\s*(?P<step>(?P<name>\w+)(?P<way>\+\+|--))\s*\)")
RUN_SECONDS = 60
HUNG = 124


def dropped(loop: re.Match[str]) -> str:
    return ""


def turned(loop: re.Match[str]) -> str:
    return loop["name"] + {"++": "--", "--": "++"}[loop["way"]]


def narrowed(loop: re.Match[str]) -> str | None:
    """As if the counter had one bit, and wrapped."""
    if not re.search(rf"\b{loop['name']}\s*=\s*\d", loop["start"]):
        return None
    sign = loop["way"][0]
    return f"{loop['name']} = ({loop['name']} {sign} 1 & 1) + {0 if sign == '+' else 64}"


Kind = Callable[[re.Match[str]], str | None]
KINDS: list[Kind] = [dropped, turned, narrowed]


@dataclass(frozen=True)
class Hang:
    file: str
    line: int
    text: bytes


def hangs(folder: Path, files: list[str], kind: Kind) -> Iterator[Hang]:
    for file in files:
        for number, raw in enumerate((folder / file).read_bytes().split(b"\n"), 1):
            line = raw.decode("latin-1")
            loop = COUNTING.search(line) if len(re.findall(r"\b(for|while)\b", line)) == 1 else None
            if loop and (step := kind(loop)) is not None:
                planted = line[: loop.start("step")] + step + line[loop.end("step") :]
                yield Hang(file, number, planted.encode("latin-1"))


def plant(folder: Path, copy: Path, chosen: list[Hang]) -> None:
    shutil.copytree(folder, copy)
    commands = copy / "compile_commands.json"
    commands.write_text(json.dumps([{**own, "directory": str(copy)} for own in json.loads(commands.read_text())]))
    for file in {hang.file for hang in chosen}:
        lines = (copy / file).read_bytes().split(b"\n")
        for hang in chosen:
            if hang.file == file:
                lines[hang.line - 1] = hang.text
        (copy / file).write_bytes(b"\n".join(lines))


def scan(synth: str, copy: Path) -> dict[tuple[str, int], dict[str, str]]:
    command = [synth, "scan", "compile_commands.json", "--json"]
    done = subprocess.run(command, cwd=copy, stdout=subprocess.PIPE, check=True)
    return {(row["file"], row["line"]): row for row in map(json.loads, done.stdout.splitlines())}


def hangs_when_run(folder: Path, hang: Hang, command: str) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch) / "copy"
        plant(folder, copy, [hang])
        done = subprocess.run(command, check=False, shell=True, cwd=copy, capture_output=True, timeout=RUN_SECONDS)
    return done.returncode == HUNG


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("synth", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--each", type=int, default=1)
    parser.add_argument("--run", help="builds and runs the library under `timeout`, whose status 124 means a hang")
    parser.add_argument("--sample", type=int, default=5)
    args = parser.parse_args()
    files = [entry["file"] for entry in json.loads((args.folder / "compile_commands.json").read_text())]
    wrong = 0
    for kind in KINDS:
        chosen = list(hangs(args.folder, files, kind))[:: args.each]
        with tempfile.TemporaryDirectory() as scratch:
            plant(args.folder, Path(scratch) / "copy", chosen)
            rows = scan(str(args.synth.resolve()), Path(scratch) / "copy")
        found = {hang: rows[hang.file, hang.line] for hang in chosen if (hang.file, hang.line) in rows}
        print(f"{kind.__name__}: {dict(Counter(row['verdict'] for row in found.values()))}")
        ending = [hang for hang, row in found.items() if row["verdict"] == "YES"]
        for hang in ending:
            print(f"  {hang.file}:{hang.line}: {hang.text.decode('latin-1').strip()}  {found[hang]['reason']}")
        if args.run:
            sample = random.Random(1).sample(list(found), min(args.sample, len(found)))
            confirmed = [hang for hang in dict.fromkeys(sample + ending) if hangs_when_run(args.folder, hang, args.run)]
            wrong += sum(hang in ending for hang in confirmed)
            print(f"  hung when run: {[(hang.file, hang.line, found[hang]['verdict']) for hang in confirmed]}")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
