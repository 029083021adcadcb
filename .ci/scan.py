"""Scans a project as CMake describes it, and validates the SARIF. Usage: scan.py BINARY

The schema is the one that the serde-sarif crate ships. cargo fetches that, and nothing in it is run.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import jsonschema

BINARY = Path(sys.argv[1]).resolve()
MANIFEST = """[package]
name = "schema"
edition = "2021"
[lib]
path = "lib.rs"
[dependencies]
serde-sarif = "=0.8.0"
"""
FILES = {
    "CMakeLists.txt": """cmake_minimum_required(VERSION 3.13)
project(sample C)
add_library(sample "src/a b.c" src/broken.c)
target_include_directories(sample PRIVATE "my include")
target_compile_definitions(sample PRIVATE STEP=1 NAME="a {b}")
""",
    "my include/sample.h": "static inline void down(int n) { while (n > 0) n -= STEP; }\n",
    "src/a b.c": """#include <sample.h>
const char *name = NAME;
void spin(int n) { down(n); while (n > 0); }
void idle(void) { for (;;); } // synth: accept it idles
void halve(double x) { while (x > 1.0) x /= 2; }
""",
    "src/broken.c": "int f(void) { return ); }\n",
}


def sarif_schema(folder: Path) -> Path:
    (folder / "lib.rs").touch()
    (folder / "Cargo.toml").write_text(MANIFEST)
    listing = subprocess.check_output(["cargo", "metadata", "--quiet", "--format-version=1"], cwd=folder)
    crate = next(own for own in json.loads(listing)["packages"] if own["name"] == "serde-sarif")
    return Path(crate["manifest_path"]).parent / "src/schema.json"


with tempfile.TemporaryDirectory() as name:
    project = Path(name)
    for file, content in FILES.items():
        (project / file).parent.mkdir(exist_ok=True)
        (project / file).write_text(content)
    configure = ["cmake", "-B", "build", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON"]
    subprocess.run(configure, cwd=project, check=True, stdout=subprocess.DEVNULL)
    command = [str(BINARY), "scan", "build/compile_commands.json", "absent.c", "--all", "--sarif", "scan.sarif"]
    scan = subprocess.run(command, cwd=project, capture_output=True, check=False)
    assert scan.returncode == 2, scan
    log = json.loads((project / "scan.sarif").read_text())
    schema = json.loads(sarif_schema(project).read_text())

jsonschema.validate(log, schema, format_checker=jsonschema.FormatChecker())
[run] = log["runs"]
found = [(own["ruleId"], own["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]) for own in run["results"]]
assert found == [
    ("endless-loop", "src/a%20b.c"),
    ("open-loop", "src/a%20b.c"),
    ("endless-loop", "src/a%20b.c"),
    ("loop-ends", "my%20include/sample.h"),
], found
problems = [own for own in run["invocations"][0]["toolExecutionNotifications"] if own["level"] == "error"]
assert len(problems) == 2, problems
print("scan: CMake's commands are read, and the SARIF is valid")
