"""Runs the command on a pseudo-terminal. Usage: terminal.py BINARY"""

import contextlib
import os
import pty
import subprocess
import sys
import termios

YELLOW = "\x1b[33m"


def on_terminal(arguments: str, **environment: str) -> str:
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    command = [sys.argv[1], *arguments.split()]
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env={"TERM": "xterm", **environment}):
        os.close(theirs)
        shown = b""
        # Linux reports the end of a terminal's output as an error.
        with contextlib.suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    return shown.decode()


PROVE = "prove programs/collatz.its --timeout 0.5"
coloured, plain = on_terminal(PROVE), on_terminal(PROVE, NO_COLOR="1")
assert f"{YELLOW}MAYBE" in coloured and "looking for ranking functions" in coloured, coloured
assert YELLOW not in plain and "MAYBE\r\n" in plain, plain
scan = on_terminal("scan tests/stored/2/scan.c")
assert f"{YELLOW}open" in scan and "judging" in scan, scan
print("terminal: colour and progress show, and NO_COLOR is heeded")
