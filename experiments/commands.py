"""Run the command line as a user would, and measure the whole process."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from instances import Instance


@dataclass(frozen=True)
class Measured:
    status: int
    output: str
    errors: str
    seconds: float
    megabytes: int  # the peak of the command, or of its solver's process if that is higher

    @property
    def json(self) -> Any:
        if self.status != 0:
            raise SystemExit(f"the command failed: {self.errors}")
        return json.loads(self.output)


def measure(*arguments: str) -> Measured:
    """Run Python with these arguments."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen([sys.executable, *arguments], stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - started, os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        return Measured(process.returncode, output.read(), errors.read(), seconds, usage.ru_maxrss // 1024)


def command(*arguments: str) -> Measured:
    return measure("-m", "dracula_milp", *arguments)


def solve_command(instance: Instance, options: str) -> Measured:
    with tempfile.TemporaryDirectory() as folder:
        return command("solve", *instance.write(Path(folder)), *options.split(), "--json")


def warm_the_compiler() -> None:
    text = [" ".join(str(number * step % 97) for number in range(300)) for step in range(1, 40)]
    for max_n in (5, 0):
        solve_command(Instance("warm", text, "word", max_n), "--method search --time-limit 1")
