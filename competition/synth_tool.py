"""The BenchExec tool definition: `competition.synth_tool`, with the repository on PYTHONPATH."""

from typing import Any

from benchexec import result
from benchexec.tools.template import BaseTool2

VERDICTS = {
    "YES": result.RESULT_TRUE_PROP,
    "NO": result.RESULT_FALSE_TERMINATION,
    "MAYBE": result.RESULT_UNKNOWN,
}


class Tool(BaseTool2):  # type: ignore[misc]
    """Runs `synth prove` on one program."""

    def name(self) -> str:
        return "synth"

    def executable(self, tool_locator: Any) -> str:
        return str(tool_locator.find_executable("synth", subdir="bin"))

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable, line_prefix="synth"))

    def cmdline(self, executable: str, options: list[str], task: Any, rlimits: Any) -> list[str]:
        limits = {
            "--timeout": rlimits.walltime or rlimits.cputime,
            "--memory": rlimits.memory and max(1, rlimits.memory * 9 // 10 >> 20),
            "--threads": rlimits.cpu_cores,
        }
        given = {option.split("=")[0] for option in options}
        flags = [f"{flag}={limit}" for flag, limit in limits.items() if limit and flag not in given]
        return [executable, "prove", *options, *flags, task.single_input_file]

    def determine_result(self, run: Any) -> str:
        # Warnings on standard error may come before the verdict.
        verdicts = (VERDICTS[line] for line in run.output if line in VERDICTS)
        return str(next(verdicts, result.RESULT_ERROR))
