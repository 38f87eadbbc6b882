"""Solutions of an exported model, as each solver writes them."""

import argparse
import json
import subprocess

import pytest

from dracula_milp import InputError, load, verify
from dracula_milp.cli import import_
from dracula_milp.cli.main import main
from oracle import Case

TEXTS = ["aabaabaax", "baab", "baab"]
MODEL = ["--tokens", "char", "--max-n", "3", "--lam", "0.7"]
OPTIMUM = Case(TEXTS, max_n=3, lam=0.7).optimum()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.txt").write_text("\n".join(TEXTS))
    return tmp_path


def solution_files(solver, model):
    """Solve the file, and write the solution in each of the solver's formats."""
    if solver == "highs":
        highs = pytest.importorskip("highspy").Highs()
        highs.silent()
        highs.readModel(model)
        highs.run()
        return [highs.writeSolution(f"{style}.sol", style) and f"{style}.sol" for style in range(5)]
    if solver == "gurobi":
        gurobipy = pytest.importorskip("gurobipy")
        with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.read(model, env) as gurobi:
            gurobi.optimize()
            return [gurobi.write(name) or name for name in ("a.sol", "a.json", "a.sol.gz")]
    if solver == "scip":
        scip = pytest.importorskip("pyscipopt").Model()
        scip.hideOutput()
        scip.readProblem(model)
        scip.optimize()
        scip.writeBestSol("a.sol")
        scip.writeBestSol("b.sol", write_zeros=True)
    elif solver == "cbc":
        words = [model, "solve", "solu", "a.sol", "printingOptions", "all", "solu", "b.sol"]
        subprocess.run(["cbc", *words], capture_output=True, check=True)
    else:
        words = ["--lp" if model.endswith("lp") else "--freemps", model, "-o", "a.sol", "-w", "b.sol"]
        subprocess.run(["glpsol", *words], capture_output=True, check=True)
    return ["a.sol", "b.sol"]


def exported_and_solved(solver, *flags, model="model.lp"):
    assert main(["export", "in.txt", "-o", model, *MODEL, *flags]) == 0
    return solution_files(solver, model)


def run_import(solution, *flags, text="in.txt"):
    """Without ``main``, which would turn an error into a status."""
    parser = argparse.ArgumentParser()
    import_.add_arguments(parser)
    return import_.run(parser.parse_args([text, "--solution", solution, "-o", "out.json", *MODEL, *flags]))


@pytest.mark.parametrize(("model", "flags"), [("model.lp", ["--cuts", "all"]), ("model.mps", ["--form", "flow"])])
def test_each_solvers_files_give_the_optimum(solver, model, flags, capfd):
    for solution in exported_and_solved(solver, *flags, model=model):
        capfd.readouterr()
        assert main(["import", "in.txt", "--solution", solution, "-o", "out.json", "--json", *MODEL, *flags]) == 0

        result = load("out.json")
        assert verify(result).objective == pytest.approx(OPTIMUM) == json.loads(capfd.readouterr().out)["objective"]
        assert (result.status, result.bound) == ("feasible", None)
        assert result.compression.decode() == list(map(list, TEXTS))


def test_a_solution_of_another_model_is_refused(solver, folder):
    (folder / "other.txt").write_text("\n".join(["abaaabaax", *TEXTS[1:]]))
    for solution in exported_and_solved(solver):
        for flags, text in [(["--lam", "1"], "in.txt"), (["--max-n", "2"], "in.txt"), ([], "other.txt")]:
            with pytest.raises(InputError, match="is a solution of another model"):
                run_import(solution, *flags, text=text)
    assert not (folder / "out.json").exists()


def test_a_relaxation_and_a_file_cut_short_are_refused(solver, folder):
    (folder / "in.txt").write_text("aabaabaax")
    for solution in exported_and_solved(solver, "--relax"):
        with pytest.raises(InputError, match="solves a relaxation"):
            run_import(solution)
    for solution in exported_and_solved(solver):
        content = (folder / solution).read_bytes()
        (folder / solution).write_bytes(content[: len(content) // 5])
        with pytest.raises(InputError):
            run_import(solution)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "holds no solution"),
        ("Infeasible - objective value 3.00000000\n 0 t(0) 1 0", "holds no solution"),
        ("solution status: infeasible\nno solution available", "holds no solution"),
        ("Model status\nInfeasible\n\n# Primal solution values\nNone", "holds no solution"),
        ("a few words of text", "no solution file"),
        ("t(0) nan", "no solution file"),
        ('{"format": "dracula-milp"}', "no solution file"),
        ("x1 1", "no variable x1"),
    ],
)
def test_other_files_are_refused(content, words, folder):
    (folder / "a.sol").write_text(content)

    with pytest.raises(InputError, match=words):
        run_import("a.sol")
