"""The closure program: one module per maximal repeat, for every entry that widens to it.

A module covers only the tokens that it is used for, so its cover rows are off. docs/first-use.md has the proof.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dracula_milp.core.options import Options
from dracula_milp.core.sequences import Array, owners, spans, starts_of
from dracula_milp.problem.canonical import CanonicalDocuments
from dracula_milp.problem.maximal_repeats import maximal_repeats
from dracula_milp.problem.program import Program
from dracula_milp.suffix.index import Strings
from dracula_milp.suffix.repeats import find_repeats

CHARACTER = -1


@dataclass(frozen=True, eq=False)
class ClosureProgram:
    """Its t are the closures, the single tokens, and last the switch of the closures' modules, which may stay 0."""

    program: Program
    closures: Strings
    n_tokens: int
    below: Array  # per pointer: the first row of its source, or CHARACTER
    core: Array  # the rows of the tokens that every entry of their closure holds

    def built_rows(self, w: Array) -> Array:
        """Whether a descent leads from each row to a character, through the pointers that ``w`` marks."""
        program, built = self.program, np.zeros(self.program.n_rows, bool)
        for p in sorted(np.flatnonzero(w).tolist(), key=lambda p: program.length[p]):  # a source is built by then
            row, size, below = program.row[p], program.length[p], self.below[p]
            built[row : row + size] |= True if below == CHARACTER else built[below : below + size]
        return built

    def strings(self, built: Array) -> Strings:
        """The stretches of the closures that are built, as entries."""
        starts, found = self.program.module_starts[-len(self.closures.origin) - 1 :], []
        for origin, (first, end) in zip(self.closures.origin, pairwise(starts), strict=True):
            edges = np.flatnonzero(np.diff(built[first:end], prepend=False, append=False))
            found.append(Strings(origin + edges[::2], edges[1::2] - edges[::2]))
        return Strings.joined(*found)


class Places(NamedTuple):
    """Occurrences of closures, by position."""

    position: Array
    closure: Array


def closure_program(documents: CanonicalDocuments, options: Options, most_terms: int) -> ClosureProgram | None:
    """None if the lengths of its pointers would add up to more than about ``most_terms``."""
    if (found := _closures(documents, options.min_count, most_terms)) is None:
        return None
    closures, in_text = found
    if (nested := _nested(closures, in_text, most_terms - closures.length[in_text.closure].sum())) is None:
        return None
    text, n_closures, costs = documents.sequences, len(closures.origin), options.costs
    n_tokens, first_row = len(text.values), len(text.values) + starts_of(closures.length)
    tokens, single = np.unique(text.values, return_inverse=True)
    weight = np.repeat(documents.weights, text.lengths).astype(np.float64)
    characters = np.arange(n_tokens, first_row[-1])
    pointers = [
        (np.arange(n_tokens), n_closures + single, weight),
        (in_text.position, in_text.closure, weight[in_text.position]),
        (characters, np.full(len(characters), -1), np.full(len(characters), costs.character)),
    ]
    if not options.shallow:
        pointers.append((n_tokens + nested.position, nested.closure, np.full(len(nested.closure), costs.lam)))
    row, source, cost = map(np.concatenate, zip(*pointers, strict=True))
    to_closure = (source >= 0) & (source < n_closures)
    length, below = np.ones(len(source), np.int64), np.full(len(source), CHARACTER)
    length[to_closure], below[to_closure] = closures.length[source[to_closure]], first_row[source[to_closure]]
    order, core = np.lexsort((length, row)), _core(closures.length, nested)
    single_cost = 0.0 if options.free_tokens else costs.tau + costs.character
    entry_cost = np.repeat([costs.tau, single_cost, 0.0], [n_closures, len(tokens), 1])
    is_free = entry_cost == 0  # a t that may as well be 1, which spares its rows w <= t
    is_free[owners(starts_of(closures.length))[core]] = is_free[-1] = False
    program = Program(
        entry_cost,
        is_free,
        np.concatenate([text.starts[:-1], first_row]),
        np.repeat([-1, len(entry_cost) - 1], [len(text), n_closures]).astype(np.int32),
        row[order].astype(np.int32),
        length[order].astype(np.int32),
        np.where(is_free[source], -1, source)[order].astype(np.int32),
        cost[order],
    )
    return ClosureProgram(program, closures, n_tokens, below[order], n_tokens + core)


def _closures(documents: CanonicalDocuments, min_count: int, most_terms: int) -> tuple[Strings, Places] | None:
    """Of the candidates of two tokens or more."""
    text, weights = documents.sequences, documents.weights
    repeats = maximal_repeats(text, find_repeats(text, weights, 0, min_count, "array"), 1)
    if (repeats.n_copies + 1) @ repeats.length.astype(np.int64) + len(text.values) > most_terms:
        return None
    found = [(repeats.origin, np.arange(len(repeats.origin)))]
    at, repeat = np.arange(len(text.values)), repeats.longest_copy
    while (is_copy := repeat >= 0).any():
        found.append((at := at[is_copy], repeat := repeat[is_copy]))
        repeat = repeats.prefix[repeat]
    position, closure = map(np.concatenate, zip(*found, strict=True))

    # A candidate that occurs at one place of the distinct documents widens to the whole document.
    longest = np.ones(len(text.values), np.int64)
    np.maximum.at(longest, position, repeats.length[closure])
    whole = Strings(text.starts[:-1], text.lengths)
    whole = whole.take((weights >= min_count) & (whole.length > longest[whole.origin]))
    closures = Strings.joined(Strings(repeats.origin, repeats.length), whole)
    position = np.concatenate([position, whole.origin])
    closure = np.concatenate([closure, np.arange(len(repeats.origin), len(closures.origin))])
    order = np.argsort(position, kind="stable")
    return closures, Places(position[order], closure[order])


def _nested(closures: Strings, in_text: Places, most_terms: int) -> Places | None:
    """The closures inside longer ones, by position in the closures laid end to end."""
    (position, closure), starts, found = in_text, starts_of(closures.length), [(np.zeros(0, int), np.zeros(0, int))]
    for target, (origin, size) in enumerate(zip(*closures, strict=True)):
        near = np.arange(*np.searchsorted(position, [origin, origin + size]))
        near = near[(position[near] + closures.length[closure[near]] <= origin + size) & (closure[near] != target)]
        found.append((position[near] - origin + starts[target], closure[near]))
        if (most_terms := most_terms - size - closures.length[closure[near]].sum()) < 0:
            return None
    return Places(*map(np.concatenate, zip(*found, strict=True)))


def _core(lengths: Array, nested: Places) -> Array:
    """An entry that lacked one of these tokens would lie in a shorter closure at one end, or be a single token."""
    starts, size = starts_of(lengths), lengths[nested.closure]
    target = np.searchsorted(starts, nested.position, side="right") - 1
    prefix, suffix = np.ones((2, len(lengths)), np.int64)
    np.maximum.at(prefix, target, size * (nested.position == starts[target]))
    np.maximum.at(suffix, target, size * (nested.position + size == starts[target + 1]))
    first = lengths - 1 - suffix
    return spans(starts[:-1] + first, np.maximum(prefix + 1 - first, 0))
