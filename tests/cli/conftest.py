import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from dracula_milp.cli.main import main

ROOT = Path(__file__).parents[2]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working directory, with rhymes.txt and its saved result, rhymes.json."""
    shutil.copy(ROOT / "examples/rhymes.txt", tmp_path)
    shutil.copy(ROOT / "tests/store/rhymes-version-1.json", tmp_path / "rhymes.json")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def command(folder, capfdbinary):
    """Run a command line in this process: its status, its output as bytes, and its standard error."""

    def command(line, *more):
        status = main([*line.split(), *more])
        output, errors = capfdbinary.readouterr()
        return status, output, errors.decode()

    return command


@pytest.fixture
def spawn(folder):
    """Start a command line as a real process, after the Python statements in ``setup``."""
    children = []

    def spawn(line, setup="", **streams):
        script = f"import os, signal, sys\n{setup}\nfrom dracula_milp.cli.main import main\nsys.exit(main())"
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        children.append(subprocess.Popen([sys.executable, "-c", script, *line.split()], **streams))
        return children[-1]

    yield spawn
    for child in children:
        child.kill()
        child.wait()
