"""From a program in arrays to a Pyomo model."""

from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core import Binary, Block, ConcreteModel, Constraint, Objective, Set, UnitInterval, Var
from pyomo.core.base.block import BlockData
from pyomo.core.base.constraint import ConstraintData
from pyomo.core.base.var import VarData
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from dracula_milp.core.sequences import Array
from dracula_milp.model.linear import LinearModel
from dracula_milp.model.module import add_cover, add_flow, add_pointer_needs_source, add_pointer_needs_target
from dracula_milp.problem.matrix import Rows
from dracula_milp.problem.program import Program


def formulate(program: Program, form: str, *, binary: bool, documents: Sequence[int] | None = None) -> ConcreteModel:
    """The model of a program with finite costs. ``documents`` numbers the modules that are always on."""
    with PauseGC():  # collecting while millions of objects are made would take more than linear time
        model = ConcreteModel(name="dracula")
        domain = Binary if binary else UnitInterval
        model.candidates = Set(initialize=program.candidates.tolist(), dimen=1)
        model.t = Var(model.candidates, domain=domain)
        t = list(model.t.values())
        blocks = _add_blocks(model, program, documents)
        model._columns = t + list(_add_pointers(blocks, program, domain))
        for block, entry in zip(blocks, program.module_entry.tolist(), strict=True):
            (add_flow if form == "flow" else add_cover)(block, 1 if entry < 0 else t[entry], program.no_overlap)
            add_pointer_needs_source(block, model.t)
            if entry >= 0:
                add_pointer_needs_target(block, t[entry])
        has_slacks = form == "flow" and not program.no_overlap
        model._slacks = [slack for block in blocks for slack in block.slack.values()] if has_slacks else []
        model._blocks = blocks
        add_forced_entry(model, program)
        add_entry_budget(model, program)
        add_total_cost(model, program.objective)
    return model


def formulate_linear(linear: LinearModel) -> ConcreteModel:
    """The relaxation of any model in arrays, with no structure but its columns' order."""
    with PauseGC():
        model = ConcreteModel(name="dracula")
        bounds = list(zip(_sides(linear.lower), _sides(linear.upper), strict=True))
        model.x = Var(range(linear.n_variables), bounds=lambda _, j: bounds[j])
        model._columns, model._slacks = list(model.x.values()), []
        add_rows(model, linear.rows)
        add_total_cost(model, linear.objective)
    return model


def columns(model: ConcreteModel, slacks: bool = False) -> list[VarData]:
    """The variables in the order of the program's matrix: t, then w, then the flow form's slacks if asked."""
    return model._columns + model._slacks if slacks else model._columns


def module_rows(model: ConcreteModel) -> list[ConstraintData | None]:
    """The cover or flow row of each token, in the order of the program's rows. None for a flow row with no arcs."""
    families = ((block.positions, block.flow if hasattr(block, "flow") else block.cover) for block in model._blocks)
    return [rows[i] if i in rows else None for positions, rows in families for i in positions]  # noqa: SIM401


def add_total_cost(model: ConcreteModel, costs: Array) -> None:
    """minimise  sum of d[s] t[s]  +  sum of c[p] w[p]"""
    priced = np.flatnonzero(costs)
    model.total_cost = Objective(expr=_weighted_sum(columns(model), priced.tolist(), costs[priced].tolist()))


def add_forced_entry(model: ConcreteModel, program: Program) -> None:
    """t[s]  >=  1        for each forced s

    A row and not a bound, since readers of LP and MPS files differ on the bounds of a binary variable.
    """
    if program.forced.any():
        model.forced_entry = Constraint(model.candidates)
        for s in program.candidates[program.forced].tolist():
            model.forced_entry[s] = model.t[s] >= 1


def add_entry_budget(model: ConcreteModel, program: Program) -> None:
    """sum of t[s]  <=  budget"""
    if program.budget is not None and program.n_entries:
        model.entry_budget = Constraint(expr=LinearExpression(list(model.t.values())) <= program.budget)


def add_rows(model: ConcreteModel, rows: Rows) -> list[ConstraintData | None]:
    """Append rows over t and w to the family that they name. None stands for an empty row that always holds."""
    if len(rows) == 0:
        return []
    if model.component(rows.family) is None:
        model.add_component(f"{rows.family}_numbers", numbers := Set(dimen=1))
        model.add_component(rows.family, Constraint(numbers))
    family, variables = model.component(rows.family), columns(model)
    numbers, indices, values = family.index_set(), rows.matrix.indices.tolist(), rows.matrix.data.tolist()
    added: list[ConstraintData | None] = []
    with PauseGC():
        for (a, b), lower, upper in zip(
            pairwise(rows.matrix.indptr), *map(_sides, (rows.lower, rows.upper)), strict=True
        ):
            if a == b and (lower or 0) <= 0 <= (upper or 0):
                added.append(None)
                continue
            numbers.add(number := len(numbers))
            body = _weighted_sum(variables, indices[a:b], values[a:b])
            family[number] = (lower, body, upper) if a < b else Constraint.Infeasible
            added.append(family[number])
    return added


def _sides(bounds: Array) -> list[float | None]:
    return [bound if abs(bound) < np.inf else None for bound in bounds.tolist()]


def _weighted_sum(variables: list[VarData], indices: list[int], weights: list[float]) -> Any:
    pairs = zip(indices, weights, strict=True)
    terms = [variables[j] if a == 1 else MonomialTermExpression((a, variables[j])) for j, a in pairs]
    return LinearExpression(terms) if terms else 0


def _add_blocks(model: ConcreteModel, program: Program, documents: Sequence[int] | None) -> list[BlockData]:
    """Empty blocks ``document[d]`` and ``entry[s]``, returned in the order of the program's modules."""
    switched = program.module_entry >= 0
    entries: list[Hashable] = program.candidates[program.module_entry[switched]].tolist()
    if len(set(entries)) < len(entries):  # a reduced program may hold an entry in several stretches
        entries = list(zip(entries, range(len(entries)), strict=True))
    model.documents = Set(initialize=range(int((~switched).sum())) if documents is None else documents, dimen=1)
    model.document = Block(model.documents)
    model.entry = Block(Set(initialize=entries))
    document, entry = iter(model.document.values()), iter(model.entry.values())
    return [next(entry if is_entry else document) for is_entry in switched.tolist()]


def _add_pointers(blocks: list[BlockData], program: Program, domain: Set) -> Iterator[VarData]:
    """Give each block its index sets, its data and its w, and yield the w."""

    @cache  # most entries have one of a few shapes, and a Set takes longer to make than the rest of a small block
    def shared(members: Sequence[Hashable], dimen: int) -> Set:
        return Set(initialize=members, dimen=dimen)

    starts, sizes = program.pointer_starts, np.diff(program.module_starts).tolist()
    offsets = program.row - np.repeat(program.module_starts[:-1], np.diff(starts))
    names = list(zip(offsets.tolist(), program.length.tolist(), strict=True))
    sources, costs = program.by_source(program.candidates, -1).tolist(), program.cost.tolist()
    for block, size, (a, b) in zip(blocks, sizes, pairwise(starts.tolist()), strict=True):
        pointers = _told_apart(names[a:b])
        _share(block, "positions", shared(range(size), 1))
        _share(block, "pointers", shared(pointers, len(pointers[0]) if pointers else 2))
        block.source = {p: source for p, source in zip(pointers, sources[a:b], strict=True) if source >= 0}
        block.cost = dict(zip(pointers, costs[a:b], strict=True))
        block.w = Var(block.pointers, domain=domain)
        yield from block.w.values()


def _told_apart(names: Sequence[tuple[int, ...]]) -> tuple[tuple[int, ...], ...]:
    """A first-use program can have several pointers over the same tokens. They are then numbered as well."""
    if len(set(names)) == len(names):
        return tuple(names)
    return tuple((*name, number) for number, name in enumerate(names))


def _share(block: BlockData, name: str, members: Set) -> None:
    """The first block to use a set owns it; Pyomo lets the others refer to it only as a plain attribute."""
    if members.parent_block() is None:
        block.add_component(name, members)
    else:
        vars(block)[name] = members
