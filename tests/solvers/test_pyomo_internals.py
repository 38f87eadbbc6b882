"""Pyomo's private members are used in one module, and still do what it expects of them."""

import ast
import inspect
import shutil
from pathlib import Path

import pyomo.environ as pyo
import pytest
from pyomo.common import Executable

import dracula_milp
from dracula_milp.solvers import pyomo_internals as internals

PACKAGE = Path(dracula_milp.__file__).parent
NOT_PYOMOS = {
    *("_columns", "_slacks", "_blocks", "_origin"),  # what the package itself keeps on a model
    *("_exit", "_args_from_interpreter_flags", "_replace", "_asdict"),  # of the standard library
}


def private_members_of_others(path):
    for node in ast.walk(ast.parse(path.read_text())):
        is_private = isinstance(node, ast.Attribute) and node.attr.startswith("_") and not node.attr.endswith("__")
        if is_private and ast.unparse(node.value) not in ("self", "cls", "super()"):
            yield node.attr


def test_no_other_module_uses_a_private_member():
    paths = [path for folder in ("solvers", "model") for path in (PACKAGE / folder).rglob("*.py")]
    users = {path.name for path in paths if set(private_members_of_others(path)) - NOT_PYOMOS}

    assert users == {"pyomo_internals.py"}


@pytest.mark.parametrize(
    "interface", [internals.lean_highs([], print), internals.hooked_scip(print)], ids=["highs", "scip"]
)
def test_each_overridden_method_is_still_there(interface):
    own, base = type(interface), type(interface).__base__
    for name, method in vars(own).items():
        if inspect.isfunction(method):
            assert list(inspect.signature(getattr(base, name)).parameters) == list(inspect.signature(method).parameters)


def one_variable():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(domain=pyo.Binary)
    model.row, model.cost = pyo.Constraint(expr=model.x >= 1), pyo.Objective(expr=3 * model.x)
    return model


def test_the_native_model_and_its_variables_are_found():
    model = one_variable()
    interface = internals.lean_highs([model.x], lambda highs: highs.run())
    assert internals.native_model(interface) is None

    interface.solve(model)

    assert internals.native_model(object(), interface).getObjectiveValue() == 3
    assert len(internals.native_variables(interface)) == 1


@pytest.mark.skipif(shutil.which("cbc") is None, reason="needs cbc")
def test_a_programs_log_status_and_solution_file_are_found():
    program = pyo.SolverFactory("cbc")
    program.solve(one_variable())
    log, status = internals.log_and_status(program)

    assert "Optimal" in log and status == 0
    assert internals.solution_file(program).endswith(".soln")


def test_a_solver_is_registered_for_a_while():
    with internals.registered(pyo.SolverFactory, "passing", dict):
        assert "passing" in pyo.SolverFactory and internals.registered_solvers(pyo.SolverFactory)["passing"] is dict
    assert "passing" not in pyo.SolverFactory


def test_the_paths_of_programs_are_set_and_read():
    before, shell = internals.program_paths(Executable), shutil.which("sh")
    internals.reset_program_paths(Executable, {"some-solver": shell})
    try:
        assert internals.program_paths(Executable) == {"some-solver": shell}
        assert Path(Executable("some-solver").path()).samefile(shell)
    finally:
        internals.reset_program_paths(Executable, before)
    assert Executable("some-solver").path() is None
