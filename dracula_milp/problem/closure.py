"""The closure program: one module per maximal repeat, for every entry that widens to it.

A module covers only the tokens that it is used for, so its cover rows are off. docs/first-use.md has the proof.
The order of its t, rows and pointers is part of the saved format.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dracula_milp.core.costs import decimal
from dracula_milp.core.rules import ValidUnder
from dracula_milp.core.sequences import Array, owners, spans, starts_of
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.maximal_repeats import MaximalRepeats, maximal_repeats, uncapped_repeats
from dracula_milp.problem.program import Program
from dracula_milp.suffix.index import Strings

VALID = ValidUnder("cap", "shallow", "forced", "forbidden", "no_overlap", "free_tokens", "max_entries")


@dataclass(frozen=True, eq=False)
class ClosureProgram:
    """Its t are the closures, the single tokens, and last a t that may stay 0, which switches the modules off."""

    program: Program
    closures: Strings
    module_entry: Array  # the closure that each module belongs to; -1 for a document
    required: Array  # the rows of the documents, and of the tokens that every entry of their closure holds

    def strings_in_use(self, w: Array) -> tuple[Strings, Array]:
        """The stretch of each closure that a fractional point builds, and how much it uses that closure."""
        program, n = self.program, len(self.closures.origin)
        used, use = np.flatnonzero(w > 0.01), np.zeros(program.n_entries + 1, w.dtype)
        np.maximum.at(use, program.source[used], w[used])
        starts = program.module_starts[len(self.module_entry) - n :]
        closure = owners(starts)
        built = np.flatnonzero(program.coverage(w)[starts[0] :] > np.maximum(use[closure] / 2, 0.01))
        which, first, counts = np.unique(closure[built], return_index=True, return_counts=True)
        origin = self.closures.origin[which] + built[first] + starts[0] - starts[which]
        return Strings.joined(Strings(origin, built[first + counts - 1] + 1 - built[first])), use[which]


class Closures:
    """Of the candidates of two tokens or more. They are counted before their pointers are listed."""

    def __init__(self, instance: Instance) -> None:
        self._instance, documents = instance, instance.documents
        text = documents.sequences
        self._repeats = repeats = maximal_repeats(text, uncapped_repeats(instance), 1)
        # A candidate that occurs at one place of the distinct documents widens to the whole document.
        longest = np.append(repeats.length, 1)[repeats.longest_copy]
        np.maximum.at(longest, repeats.origin, repeats.length)
        whole = Strings(text.starts[:-1], text.lengths)
        whole = whole.take((documents.weights >= instance.options.min_count) & (whole.length > longest[whole.origin]))
        self.strings = Strings.joined(Strings(repeats.origin, repeats.length), whole)
        self.n_rows = len(text.values) + int(self.strings.length.sum(dtype=np.int64))
        self._n_places = int(repeats.n_copies.sum(dtype=np.int64)) + len(self.strings.origin)

    def count_pointers(self, most: int) -> int:
        """About how many the program has, and no fewer. The count may stop once it is past ``most``."""
        if (count := self.n_rows + self._n_places) > most:
            return count
        return count + int(_near(self.strings, _places(self._repeats, self.strings).position)[1].sum())

    def program(self) -> ClosureProgram:
        instance, closures, options = self._instance, self.strings, self._instance.options
        in_text = _places(self._repeats, closures)
        nested, text, costs = _nested(closures, in_text), instance.documents.sequences, options.costs
        n_closures, n_tokens = len(closures.origin), len(text.values)
        tokens, single = np.unique(text.values, return_inverse=True)
        weight, characters = instance.weights().astype(np.float64), np.arange(n_tokens, self.n_rows)
        pointers = [
            (np.arange(n_tokens), n_closures + single, weight),
            (in_text.position, in_text.closure, weight[in_text.position]),
            (characters, np.full(len(characters), -1), np.full(len(characters), costs.character)),
        ]
        if not options.shallow:
            pointers.append((n_tokens + nested.position, nested.closure, np.full(len(nested.closure), costs.lam)))
        row, source, cost = map(np.concatenate, zip(*pointers, strict=True))
        length = np.append(closures.length, np.ones(len(tokens) + 1, np.int32))[source]
        order = np.argsort(row << 32 | length, kind="stable")

        core, sizes = _core(closures.length, nested), [n_closures, len(tokens), 1]
        single_cost = 0.0 if options.free_tokens else float(decimal(costs.tau) + decimal(costs.character))
        entry_cost = np.repeat([costs.tau, single_cost, 0.0], sizes)
        is_one = (entry_cost == 0) & (options.max_entries is None)  # such a t may as well be 1, unless it has a core
        is_one[owners(starts_of(closures.length))[core]] = is_one[-1] = False
        is_one[n_closures:-1] |= options.free_tokens
        program = Program(
            entry_cost,
            is_one,
            np.concatenate([text.starts[:-1], n_tokens + starts_of(closures.length)]),
            np.repeat([-1, len(entry_cost) - 1], [len(text), n_closures]).astype(np.int32),
            row[order].astype(np.int32),
            length[order].astype(np.int32),
            source[order].astype(np.int32),
            cost[order],
            budget=options.max_entries,
        )
        required = np.arange(self.n_rows) < n_tokens
        required[n_tokens + core] = True
        module_entry = np.maximum(np.arange(-len(text), n_closures, dtype=np.int32), -1)
        return ClosureProgram(program, closures, module_entry, required)


class Places(NamedTuple):
    """Occurrences of closures, by position."""

    position: Array
    closure: Array


def _places(repeats: MaximalRepeats, closures: Strings) -> Places:
    found = [(closures.origin, np.arange(len(closures.origin), dtype=np.int32))]
    at, repeat = np.arange(len(repeats.longest_copy), dtype=np.int32), repeats.longest_copy
    while (is_copy := repeat >= 0).any():
        found.append((at := at[is_copy], repeat := repeat[is_copy]))
        repeat = repeats.prefix[repeat]
    position, closure = map(np.concatenate, zip(*found, strict=True))
    order = np.argsort(position, kind="stable")
    return Places(position[order], closure[order])


def _near(closures: Strings, position: Array) -> tuple[Array, Array]:
    """The first of the places that start in each closure, and how many there are."""
    first = np.searchsorted(position, closures.origin)
    return first, np.searchsorted(position, closures.origin + closures.length - 1) - first


def _nested(closures: Strings, in_text: Places) -> Places:
    """The closures inside longer ones, by position in the closures laid end to end."""
    first, counts = _near(closures, in_text.position)
    place, target = spans(first, counts), owners(starts_of(counts))
    offset, closure = in_text.position[place] - closures.origin[target], in_text.closure[place]
    inside = (offset + closures.length[closure] <= closures.length[target]) & (closure != target)
    return Places(offset[inside] + starts_of(closures.length)[target[inside]], closure[inside])


def _core(lengths: Array, nested: Places) -> Array:
    """An entry that lacked one of these tokens would lie in a shorter closure at one end, or be a single token."""
    starts, size = starts_of(lengths), lengths[nested.closure]
    target = np.searchsorted(starts, nested.position, side="right") - 1
    prefix, suffix = np.ones((2, len(lengths)), np.int64)
    np.maximum.at(prefix, target, size * (nested.position == starts[target]))
    np.maximum.at(suffix, target, size * (nested.position + size == starts[target + 1]))
    first = lengths - 1 - suffix
    return spans(starts[:-1] + first, np.maximum(prefix + 1 - first, 0))
