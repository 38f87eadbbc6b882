import inspect
import json
import os
import pydoc
import subprocess
import sys
from dataclasses import fields
from fractions import Fraction
from pathlib import Path
from typing import get_type_hints

import numpy as np
import pytest

import dracula_milp as dm
from dracula_milp.core.keywords import ExplicitKeywords, Keywords
from dracula_milp.core.options import Options

CALLS = {
    "solve": (),
    "build_model": (),
    "compare_gaps": (),
    "solution_path": ("lam", 1, 2),
    "sweep": ({"lam": [1]},),
}


@pytest.mark.parametrize("name", [*CALLS, "DraculaVectorizer"])
def test_each_keyword_shows_with_its_type_and_default(name):
    function = getattr(dm, name)
    parameters, manual = inspect.signature(function).parameters, pydoc.render_doc(function)
    own = {"solution_path": {"method": "exact"}, "DraculaVectorizer": {"method": "search", "gap": None}}.get(name, {})

    for keyword in fields(ExplicitKeywords if name == "DraculaVectorizer" else Keywords):
        default = own.get(keyword.name, keyword.default)
        annotation = keyword.type | None if default is None else keyword.type
        assert parameters[keyword.name].default == default
        assert parameters[keyword.name].annotation == get_type_hints(function)[keyword.name] == annotation
    assert "min_count: int = 2" in manual


def test_no_public_function_hides_keywords():
    functions = [value for name in dm.__all__ if inspect.isfunction(value := getattr(dm, name))]
    kinds = {parameter.kind for f in functions for parameter in inspect.signature(f).parameters.values()}

    assert inspect.Parameter.VAR_KEYWORD not in kinds


@pytest.mark.parametrize("name", CALLS)
def test_the_shown_signature_starts_with_the_real_one(name):
    function = getattr(dm, name)
    unsigned = type(function)(function.__code__, {}, argdefs=function.__defaults__)
    unsigned.__kwdefaults__ = function.__kwdefaults__
    real, shown = (
        [(p.name, p.kind, p.default) for p in inspect.signature(f).parameters.values()] for f in (unsigned, function)
    )

    assert shown[: len(real) - 1] == real[:-1]
    assert len(shown) == len(real) - 1 + len(fields(Keywords))


@pytest.mark.parametrize("name", CALLS)
def test_an_unknown_keyword_gets_a_hint(name):
    with pytest.raises(dm.InputError, match="unknown option min_cont; did you mean min_count"):
        getattr(dm, name)(["abab"], *CALLS[name], min_cont=2)


def test_the_shown_defaults_are_those_in_force():
    assert Options.from_keywords(**vars(Keywords())) == Options()


def test_numpy_scalars_become_plain_values():
    options = Options.from_keywords(
        time_limit=np.int64(5),
        gap=np.float32(0.1),
        max_n=np.int8(3),
        shallow=np.True_,
        method=np.str_("exact"),
        solver_options={"threads": np.int32(1)},
    )
    values = [options.time_limit, options.gap, options.max_n, options.shallow, options.method, options.solver_options]

    assert json.dumps(values) == '[5, 0.1, 3, true, "exact", {"threads": 1}]'
    assert json.dumps(Options(gap=Fraction(1, 4)).gap) == "0.25"


def test_mypy_checks_a_users_keywords(tmp_path):
    pytest.importorskip("mypy")
    calls = {name: f"dm.{name}({', '.join(map(repr, (['abab'], *rest)))}, " for name, rest in CALLS.items()}
    calls["DraculaVectorizer"] = "dm.DraculaVectorizer("
    lines, expected = ["import dracula_milp as dm", "text: str = dm.solve(['abab'])"], {2: 'type "Result"'}
    for call in calls.values():
        lines += [f"{call}tokens='char', max_n=0, tau=2, forced=['ab'])", f"{call}max_n='3')", f"{call}lamb=2)"]
        expected |= {len(lines) - 1: 'expected "int | None"', len(lines): 'Unexpected keyword argument "lamb"'}
    (tmp_path / "user.py").write_text("\n".join(lines))
    # Only the modules that the signatures need are read, which keeps this quick.
    needed = ["dracula_milp", "dracula_milp.core.*", "dracula_milp.learn.*"]
    needed += [getattr(dm, name).__module__ for name in CALLS]
    (tmp_path / "mypy.ini").write_text(
        "[mypy]\nfollow_imports = skip\nignore_missing_imports = True\nno_site_packages = True\n"
        f"[mypy-{','.join(needed)}]\nfollow_imports = silent\n"
    )
    environment = os.environ | {"MYPYPATH": str(Path(dm.__file__).parents[1])}
    run = subprocess.run(
        [sys.executable, "-m", "mypy", "user.py"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    errors = {int(line.split(":")[1]): line for line in run.stdout.splitlines() if ": error:" in line}

    assert errors.keys() == expected.keys(), run.stdout
    assert all(message in errors[number] for number, message in expected.items()), run.stdout
