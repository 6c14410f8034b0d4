"""Runs clang-tidy on each C++ source of a build folder, a process for each core."""

import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

build = Path(sys.argv[1])
# A kernel is compiled once for each instruction set, and checked once, for the baseline.
commands = [
    {**c, "command": re.sub(r" -Wa,\S+", "", c["command"])}  # Only the assembler knows these.
    for c in json.loads((build / "compile_commands.json").read_text())
    if "-mavx" not in c["command"]
]
(build / "tidy").mkdir(exist_ok=True)
(build / "tidy/compile_commands.json").write_text(json.dumps(commands))


def check(command: dict[str, str]) -> int:
    result = subprocess.run(
        [
            "clang-tidy",
            "--quiet",
            "--config-file=.clang-tidy",
            "-p",
            build / "tidy",
            command["file"],
        ],
        capture_output=True,
        text=True,
        check=False,
    )
    if result.returncode:
        print(result.stdout, result.stderr)
    return result.returncode


with ThreadPoolExecutor(os.cpu_count()) as pool:
    failures = sum(map(bool, pool.map(check, commands)))
print(f"clang-tidy: {len(commands)} files, {failures} with findings")
sys.exit(failures > 0)
