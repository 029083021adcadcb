"""The BenchExec tool definition: `competition.synth_tool`, with the repository on PYTHONPATH."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from benchexec import result
from benchexec.tools.template import BaseTool2, UnsupportedFeatureException

# The command for each property, by the text of its file without blanks.
COMMANDS = {
    "CHECK(init(main()),LTL(Fend))": "prove",
    "CHECK(init(main()),LTL(G!call(reach_error())))": "verify",
}
VERDICTS = {
    "prove": {"YES": result.RESULT_TRUE_PROP, "NO": result.RESULT_FALSE_TERMINATION, "MAYBE": result.RESULT_UNKNOWN},
    "verify": {"SAFE": result.RESULT_TRUE_PROP, "UNSAFE": result.RESULT_FALSE_REACH, "MAYBE": result.RESULT_UNKNOWN},
}
DATA_MODELS = ("ILP32", "LP64")
# One search for a proof, and one for a counterexample.
USEFUL_THREADS = 2
# For starting, and for printing the answer after the deadline.
MARGIN_SECONDS = 2

COMMENT_OR_LITERAL = re.compile(r"""//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'""", re.DOTALL)
REACH_ERROR = re.compile(r"\bvoid\s+reach_error\s*\(\s*(?:void\s*)?\)\s*\{")
OTHER_FAILURE = re.compile(r"(\bvoid\s+)?\b(?:assert|__assert\w*|__VERIFIER_error)\b(?!\.h)")


def command_for(property_file: str | None) -> str:
    if not property_file:
        return "prove"
    try:
        text = Path(property_file).read_text(encoding="utf-8", errors="replace")
    except OSError as error:
        raise UnsupportedFeatureException(f"the property cannot be read: {error}") from error
    command = COMMANDS.get("".join(text.split()))
    if command is None:
        raise UnsupportedFeatureException(f"{property_file} is neither termination nor unreach-call")
    return command


def data_model_of(task: Any) -> str | None:
    options = task.options if isinstance(task.options, dict) else {}
    language, model = options.get("language", "C"), options.get("data_model")
    if language != "C":
        raise UnsupportedFeatureException(f"the language {language} is not supported")
    if model is not None and model not in DATA_MODELS:
        raise UnsupportedFeatureException(f"the data model {model} is not supported")
    return model


def value_of(flag: str, options: Sequence[str]) -> str | None:
    """What the options give for a flag, as `--flag VALUE` or `--flag=VALUE`."""
    for option, following in zip(options, [*options[1:], ""]):
        name, equals, value = option.partition("=")
        if name == flag:
            return value if equals else following
    return None


def timeout(rlimits: Any, threads: int) -> str | None:
    """synth's limit is wall-clock, and each of its threads uses up CPU time."""
    limits = [limit for limit in (rlimits.walltime, rlimits.cputime and rlimits.cputime / threads) if limit]
    if not limits:
        return None
    seconds = min(limits)
    return f"{seconds - min(MARGIN_SECONDS, seconds / 3):.3f}"


def has_other_failures(source: str) -> bool:
    """Whether a C text has a way to fail that UNSAFE counts, and that is no call of `reach_error`."""
    text = COMMENT_OR_LITERAL.sub(" ", source)
    if head := REACH_ERROR.search(text):
        depth = 1
        for brace in re.finditer("[{}]", text[head.end() :]):
            depth += 1 if brace[0] == "{" else -1
            if depth == 0:
                text = text[: head.start()] + text[head.end() + brace.end() :]
                break
    # After `void`, the name is only being declared.
    return any(not use[1] for use in OTHER_FAILURE.finditer(text))


class Tool(BaseTool2):  # type: ignore[misc]
    """Runs `synth prove` on one program, or `synth verify` if the property is unreach-call."""

    def name(self) -> str:
        return "synth"

    def executable(self, tool_locator: Any) -> str:
        return str(tool_locator.find_executable("synth", subdir="bin"))

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable, line_prefix="synth"))

    def cmdline(self, executable: str, options: list[str], task: Any, rlimits: Any) -> list[str]:
        threads = int(value_of("--threads", options) or min(rlimits.cpu_cores or USEFUL_THREADS, USEFUL_THREADS))
        settings = {
            "--data-model": data_model_of(task),
            "--timeout": timeout(rlimits, max(1, threads)),
            "--memory": rlimits.memory and max(1, rlimits.memory * 9 // 10 >> 20),
            "--threads": threads,
        }
        flags = [f"{flag}={value}" for flag, value in settings.items() if value and value_of(flag, options) is None]
        return [executable, command_for(task.property_file), *options, *flags, task.single_input_file]

    def determine_result(self, run: Any) -> str:
        verdicts = VERDICTS["verify" if "verify" in run.cmdline[1:2] else "prove"]
        # Warnings on standard error may come before the verdict.
        answer = next((verdicts[line] for line in run.output if line in verdicts), result.RESULT_ERROR)
        if answer == result.RESULT_FALSE_REACH:
            program = Path(run.cmdline[-1])
            if program.is_file() and has_other_failures(program.read_text(encoding="utf-8", errors="replace")):
                return str(result.RESULT_UNKNOWN)
        return str(answer)
