import subprocess
import sys
import tomllib
from pathlib import Path

import dracula_milp


def test_every_public_name_can_be_imported():
    assert [getattr(dracula_milp, name).__name__ for name in dracula_milp.__all__] == dracula_milp.__all__


def test_importing_loads_nothing_heavy():
    script = "import sys, dracula_milp; print({'pyomo', 'numba', 'sklearn', 'matplotlib', 'dask'} & set(sys.modules))"

    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_the_extra_all_holds_every_run_time_extra_and_the_version_is_one():
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]

    run_time = {package for name in extras.keys() - {"all", "test", "lint"} for package in extras[name]}
    assert set(extras["all"]) == run_time
    assert project["dynamic"] == ["version"]
    assert f"\nversion: {dracula_milp.__version__}\n" in (Path(__file__).parents[1] / "CITATION.cff").read_text()
