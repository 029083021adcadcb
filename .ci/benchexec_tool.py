"""Tries the tool definition with BenchExec's own classes, and runs its commands. Usage: benchexec_tool.py BINARY"""

import importlib
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from benchexec.tools.template import BaseTool2, UnsupportedFeatureException
from benchexec.util import ProcessExitCode

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parent.parent))
TOOL = importlib.import_module("competition.synth_tool").Tool()
SYNTH = sys.argv[1]

TERMINATION = "CHECK( init(main()), LTL(F end) )\n"
REACH = "CHECK( init(main()), LTL(G ! call(reach_error())) )\n"
PREAMBLE = "extern void reach_error(void);\n"


def command(
    folder: Path, goal: str | None, source: str = "", options: tuple[str, ...] = (), task: Any = None, **limits: int
) -> list[str]:
    (folder / "task.c").write_text(source)
    (folder / "goal.prp").write_text(goal or "")
    given = BaseTool2.Task.with_files(
        [str(folder / "task.c")], property_file=goal and str(folder / "goal.prp"), options=task
    )
    return list(TOOL.cmdline(SYNTH, list(options), given, BaseTool2.ResourceLimits(**limits)))


def judge(cmdline: list[str], output: str) -> str:
    lines = BaseTool2.RunOutput(output.splitlines(keepends=True))
    return str(TOOL.determine_result(BaseTool2.Run(cmdline, ProcessExitCode.create(value=0), lines, None)))


def each_property_gets_its_own_answer(folder: Path) -> None:
    for body, ends, safe in [
        ("reach_error();", "true", "false(unreach-call)"),
        ("while (1) {}", "false(termination)", "true"),
        ("int x = 0; assert(x);", "true", "unknown"),
        ("int x = ;", "ERROR", "ERROR"),
    ]:
        for goal, expected in [(None, ends), (TERMINATION, ends), (REACH, safe)]:
            cmdline = command(folder, goal, f"{PREAMBLE}int main(void) {{ {body} }}", cputime=120)
            done = subprocess.run(cmdline, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
            assert judge(cmdline, done.stdout) == expected, (cmdline, body, done.stdout)
    for goal, foreign in [(TERMINATION, "SAFE\nUNSAFE\n"), (REACH, "YES\nNO\n")]:
        assert judge(command(folder, goal), foreign) == "ERROR"
        assert judge(command(folder, goal), "warning: odd\n  YES\nMAYBE\n") == "unknown"


def only_reach_error_breaks_unreach_call(folder: Path) -> None:
    usual = """#include <assert.h>
        extern void __assert_fail(const char *, const char *, unsigned, const char *);
        void reach_error() { if (0) {} else { __assert_fail("}", "task.c", 3, "reach_error"); } } // assert(0)
        void __VERIFIER_assert(int holds) { if (!holds) reach_error(); }
    """
    for statement, expected in [
        ("__VERIFIER_assert(0);", "false(unreach-call)"),
        ("assert(0);", "unknown"),
        ('__assert_fail("0", "task.c", 9, "main");', "unknown"),
        ("__VERIFIER_error();", "unknown"),
    ]:
        assert judge(command(folder, REACH, f"{usual} int main() {{ {statement} }}"), "UNSAFE\n") == expected, statement


def other_tasks_are_unsupported(folder: Path) -> None:
    for goal, task in [
        ("CHECK( init(main()), LTL(G ! overflow) )", None),
        (REACH + "CHECK( init(main()), LTL(G valid-free) )", None),
        (REACH.replace("main", "start"), None),
        (REACH.replace("reach_error", "panic"), None),
        (REACH, {"language": "Java"}),
        (REACH, {"language": "C", "data_model": "LLP64"}),
    ]:
        try:
            command(folder, goal, task=task)
        except UnsupportedFeatureException:
            continue
        raise AssertionError((goal, task))


def limits_and_data_models_become_flags(folder: Path) -> None:
    def flags(*options: str, task: Any = None, **limits: int) -> str:
        return " ".join(command(folder, TERMINATION, "", options, task, **limits)[2:-1])

    for found, expected in [
        (flags(walltime=60, cpu_cores=8), "--timeout=58.000 --threads=2"),
        (flags(cputime=60, cpu_cores=1), "--timeout=58.000 --threads=1"),
        (flags(cputime=60), "--timeout=28.000 --threads=2"),
        (flags(cputime=60, walltime=90, cpu_cores=4), "--timeout=28.000 --threads=2"),
        (flags(cputime=60, walltime=3), "--timeout=2.000 --threads=2"),
        (flags("--threads", "1", cputime=60, cpu_cores=4), "--threads 1 --timeout=58.000"),
        (flags("--timeout=5", cputime=60, memory=1000 << 20), "--timeout=5 --memory=900 --threads=2"),
        (flags(task={"language": "C", "data_model": "ILP32"}), "--data-model=ILP32 --threads=2"),
        (flags(task={"language": "C", "data_model": "LP64"}), "--data-model=LP64 --threads=2"),
    ]:
        assert found == expected, (found, expected)


with tempfile.TemporaryDirectory() as scratch:
    each_property_gets_its_own_answer(Path(scratch))
    only_reach_error_breaks_unreach_call(Path(scratch))
    other_tasks_are_unsupported(Path(scratch))
    limits_and_data_models_become_flags(Path(scratch))
print("BenchExec: properties, limits and data models are honoured")
