"""Save a result as versioned JSON, and load it back. docs/saved-format.md describes the format."""

import math
from contextlib import nullcontext
from typing import Any

from dracula_milp.core.errors import InputError, VerificationError
from dracula_milp.core.result import Progress, Result, Status
from dracula_milp.readers import limits
from dracula_milp.readers.paths import PathLike, path_text
from dracula_milp.readers.streams import Allowance, label_of, packing_named
from dracula_milp.store import array_json
from dracula_milp.store.atomic import atomic_write
from dracula_milp.store.saved_certificate import certificate_members, read_certificate
from dracula_milp.store.saved_change import change_members, read_change
from dracula_milp.store.saved_graph import graph_members, read_graph
from dracula_milp.store.saved_options import option_members, read_options
from dracula_milp.store.saved_text import read_json
from dracula_milp.store.section import Section, is_number

FORMAT = "dracula-milp"
VERSION = 3


def save(result: Result, path: PathLike) -> None:
    """Write a result atomically. A name that ends in .gz, .bz2 or .xz is compressed."""
    if not isinstance(result, Result):
        raise InputError(f"save takes the Result of a solve and then a path, not {result!r:.40}")
    members, packing = _members(result), packing_named(path_text(path))
    with atomic_write(path) as raw, packing.wrap(raw, "wb") if packing else nullcontext(raw) as file:
        for piece in array_json.pieces(members):
            file.write(piece.encode("ascii"))
        file.write(b"\n")


def load(
    path: PathLike,
    *,
    max_file_bytes: int = limits.MAX_FILE_BYTES,
    max_decoded_tokens: int = limits.MAX_DECODED_TOKENS,
    max_depth: int = limits.MAX_DEPTH,
) -> Result:
    """Read a saved result, rebuilding its documents from the pointers and recomputing its cost.

    A damaged file raises VerificationError; one that is missing, too large or too new raises InputError.
    The bound is taken as it stands: ``verify`` checks it.
    """
    limits.check_limits(max_file_bytes=max_file_bytes, max_decoded_tokens=max_decoded_tokens, max_depth=max_depth)
    name = path_text(path)
    file = _open(name, Allowance("max_file_bytes", max_file_bytes))
    try:
        result = _read_result(file, max_decoded_tokens)
        if (depth := result.compression.depth) > max_depth:
            raise InputError(f"its dictionary has {depth:,} layers, past the limit of {max_depth:,}: raise --max-depth")
    except VerificationError as error:
        raise VerificationError(f"{label_of(name)} is damaged: {error}") from None
    except InputError as error:
        raise InputError(f"cannot load {label_of(name)}: {error}") from None
    return result


def _members(result: Result) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "status": result.status.value,
        **{key: _finite(getattr(result, key)) for key in ("objective", "bound", "certified_bound", "lp_objective")},
        "n_candidates": int(result.n_candidates),
        "n_cuts": int(result.n_cuts),
        "nodes": None if result.nodes is None else int(result.nodes),
        "seconds": float(result.seconds),
        "solver_seconds": _finite(result.solver_seconds),
        "package_version": result.version,
        "solver_version": result.solver_version,
        **change_members(result.changed_model),
        "warnings": result.warnings,
        "history": [[*map(_finite, (p.seconds, p.objective, p.bound)), p.phase] for p in result.history],
        "options": option_members(result.options),
        "standard_costs": bool(result.standard_costs),
        **graph_members(result.compression, result.standard_costs),
        "certificate": None if result.certificate is None else certificate_members(result.certificate),
    }


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def _open(path: str, allowance: Allowance) -> Section:
    label, members = label_of(path), read_json(path, allowance)
    if not isinstance(members, dict) or str(members.get("format")) != FORMAT:
        raise VerificationError(f"{label} is not a saved result: solve -o FILE writes one")
    return Section(members)


def _read_result(file: Section, max_decoded_tokens: int) -> Result:
    version = file.count("version")
    if version > VERSION:
        raise InputError(f"it has format version {version}, and this release reads up to {VERSION}: upgrade {FORMAT}")
    if version < 1:
        file.refuse("version", "is out of range")
    options, standard = read_options(file.section("options")), file.get("standard_costs", bool)
    compression = read_graph(file, options.costs if standard else None, max_decoded_tokens)
    if (claimed := file.number("objective")) != compression.cost:
        raise VerificationError(f"it claims a cost of {claimed!r}, but its pointers cost {compression.cost!r}")
    return Result(
        status=Status(file.choice("status", tuple(Status))),
        compression=compression,
        bound=file.number_or_none("bound"),
        options=options,
        n_candidates=file.count("n_candidates"),
        seconds=file.number("seconds"),
        lp_objective=file.number_or_none("lp_objective"),
        certificate=None if file.is_null("certificate") else read_certificate(file.section("certificate"), version),
        certified_bound=file.number_or_none("certified_bound"),
        n_cuts=file.count("n_cuts"),
        nodes=None if file.is_null("nodes") else file.count("nodes"),
        history=tuple(_read_progress(file, row) for row in file.items("history", list)),
        warnings=file.items("warnings", str),
        standard_costs=standard,
        solver_seconds=file.number_or_none("solver_seconds") if file.has("solver_seconds") else None,
        version=_text_or_none(file, "package_version"),
        solver_version=_text_or_none(file, "solver_version"),
        changed_model=read_change(file),
    )


def _text_or_none(file: Section, key: str) -> str | None:
    return file.get(key, str) if file.has(key) and not file.is_null(key) else None


def _read_progress(file: Section, row: list[Any]) -> Progress:
    match row:
        case [seconds, cost, bound, str(phase)] if is_number(seconds) and all(
            figure is None or is_number(figure) for figure in (cost, bound)
        ):
            return Progress(seconds, math.inf if cost is None else cost, bound, phase)
    file.refuse("history", "has a row that is not seconds, cost, bound and phase")
