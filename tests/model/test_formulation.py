"""The Pyomo model and the arrays state the same program."""

from dataclasses import replace

import numpy as np
import pytest
from pyomo.core import Constraint
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy.sparse import vstack

from dracula_milp import Costs, InputError
from dracula_milp.core.options import Options
from dracula_milp.cuts.suffix import suffix_cuts
from dracula_milp.model.formulation import add_rows, columns, formulate
from dracula_milp.problem.build import build_problem
from dracula_milp.problem.fixing import whole
from dracula_milp.problem.matrix import constraint_rows, n_slacks
from oracle import CAP, random_case


def compiled(model):
    """Each family's dense rows, as (coefficients, lower, upper), and the objective."""
    form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    place = {id(variable): j for j, variable in enumerate(columns(model, slacks=True))}
    order = [place[id(variable)] for variable in form.columns]
    matrix, objective = np.zeros((len(form.rows), len(place))), np.zeros(len(place))
    matrix[:, order], objective[order] = form.A.toarray(), form.c.toarray()[0]
    families = {}
    for row, coefficients, side in zip(form.rows, matrix, form.rhs, strict=True):
        bounds = (side if row.bound_type <= 0 else -np.inf, side if row.bound_type >= 0 else np.inf)
        families.setdefault(row.constraint.parent_component().local_name, []).append(signed(coefficients, *bounds))
    return families, objective


def signed(coefficients, lower, upper):
    """Pyomo may move the terms to the other side, so make the first coefficient positive."""
    if coefficients[coefficients != 0][0] < 0:
        coefficients, lower, upper = -coefficients, -upper, -lower
    return (*coefficients, lower, upper)


def assert_same_program(program, form, cuts=()):
    model = formulate(program, form, binary=True)
    for rows in cuts:
        add_rows(model, rows)
    families, objective = compiled(model)

    forced = [row.index(1) for row in families.pop("forced_entry", [])]
    assert forced == np.flatnonzero(program.forced).tolist()
    assert objective.tolist() == program.objective.tolist() + [0] * n_slacks(program, form)
    expected = {}
    for rows in filter(len, [*constraint_rows(program, form), *cuts]):
        matrix = np.pad(rows.matrix.toarray(), [(0, 0), (0, len(objective) - rows.matrix.shape[1])])
        expected[rows.family] = sorted(
            signed(*row) for row in zip(matrix, rows.lower, rows.upper, strict=True) if row[0].any()
        )
    assert {name: sorted(rows) for name, rows in families.items()} == expected
    assert all(variable.is_binary() for variable in columns(model))
    assert [slack.bounds for slack in columns(model, slacks=True)[len(program.objective) :]] == [(0, None)] * n_slacks(
        program, form
    )


@pytest.mark.parametrize("form", ["cover", "flow"])
def test_both_routes_give_the_same_matrix(form):
    seen = set()
    for seed in range(40):
        case = random_case(seed, seed % 2 == 1, seed % 3 == 0, most_candidates=25, ruled=seed >= 25)
        try:
            problem = build_problem(case.documents, Options(**case.keywords(Costs)))
        except InputError:
            continue
        part = whole(problem.program)
        program = part.program
        cuts = suffix_cuts(problem, "suffix-all").rows_in(part)
        assert_same_program(program, form, [cuts])
        seen |= {rows.family for rows in [*constraint_rows(program, form), cuts] if len(rows)}
    assert seen == {form, "pointer_needs_source", "pointer_needs_target", "suffix_cut", "entry_budget"}


@pytest.mark.parametrize("form", ["cover", "flow"])
@pytest.mark.parametrize("kept", [slice(0, 0), slice(0, None, 2), slice(3, 9)])
def test_a_part_with_entries_taken_for_granted_gives_the_same_matrix(form, kept):
    program = build_problem(CAP, Options(tokens="char", max_n=3, forced=("bc",))).program

    assert_same_program(program.part(np.arange(program.n_entries)[kept], program.modules), form)


def test_an_entry_may_come_in_several_stretches():
    program = build_problem(["abab"], Options(tokens="char")).program

    assert_same_program(replace(program, module_entry=np.array([-1, 0, 0, 2])), "cover")


def test_real_text_gives_the_same_matrix(instance):
    mr20 = instance("mr20")
    program = build_problem(mr20.documents, Options(**mr20.keywords)).program

    assert_same_program(program, "cover")
    model = formulate(program, "cover", binary=True)
    assert model.nconstraints() == vstack([rows.matrix for rows in constraint_rows(program, "cover")]).shape[0]


def test_each_document_and_entry_has_a_block_with_named_families():
    model = formulate(build_problem(["abab", "ba"], Options(tokens="char")).program, "cover", binary=False)

    def families(block):
        return [family.local_name for family in block.component_objects(Constraint)]

    assert [families(block) for block in model.document.values()] == [["cover", "pointer_needs_source"]] * 2
    assert [families(block) for block in model.entry.values()] == [["cover"]] * 4
    assert not any(variable.is_integer() for variable in columns(model))


@pytest.mark.parametrize("form", ["cover", "flow"])
def test_pointers_over_the_same_tokens_each_keep_their_variable(form):
    program = build_problem(["abab"], Options(tokens="char")).program
    twice = np.repeat(np.arange(program.n_pointers), 2)
    columns_twice = {name: getattr(program, name)[twice] for name in ("row", "length", "source")}

    assert_same_program(replace(program, **columns_twice, cost=np.arange(1.0, len(twice) + 1)), form)
