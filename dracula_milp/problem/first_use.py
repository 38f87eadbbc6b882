"""The first-use program, whose optimum is at most that of any compression. docs/first-use.md has the proof."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dracula_milp.core.costs import decimal
from dracula_milp.core.rules import ValidUnder
from dracula_milp.core.sequences import Array, Sequences, owners, starts_of
from dracula_milp.problem.build import _entry_pattern
from dracula_milp.problem.canonical import CanonicalDocuments
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.jit import Kernel, inlined
from dracula_milp.problem.maximal_repeats import MaximalRepeats, maximal_repeats, uncapped_repeats
from dracula_milp.problem.problem import Listing
from dracula_milp.problem.program import Program
from dracula_milp.problem.size import pointers_per_entry
from dracula_milp.suffix.candidates import list_candidates
from dracula_milp.suffix.repeats import Repeats, find_repeats

VALID = ValidUnder("cap", "shallow", "forced", "forbidden", "no_overlap", "free_tokens", "max_entries")
NO_LIMIT = 2**31 - 1
MOST_K = 16
MOST_SHORT = 30_000_000  # tokens times k squared, from k = 3 on: about the pointers of the short candidates


class Text(NamedTuple):
    """The documents as the program writes them out."""

    inside: Array  # per token: whether an occurrence of a long candidate holds it
    starts: Array
    weights: Array
    short_starts: Array  # the short candidates at each position
    short: Array


class PointerColumns(NamedTuple):
    row: Array
    length: Array
    source: Array
    cost: Array


class FirstUse:
    """The first-use programs of one corpus, for one k and one order of its documents.

    A program's t are the short candidates and then the long maximal repeats with at most ``limit`` copies.
    The copies of a more frequent repeat need no t. Its modules are the documents and then the short candidates.
    """

    def __init__(self, instance: Instance, k: int, order: Array | None = None) -> None:
        documents, options = instance.documents, instance.options
        order = scattered_order(documents) if order is None else order
        self.documents, self.options, self.k, self.order = documents, options, k, order
        # Equal documents are written twice: the first opens entries, and the second stands for all the others.
        self._written = np.repeat(order, np.minimum(documents.weights[order], 2))
        is_second = np.diff(self._written, prepend=-1) == 0
        weights = np.where(is_second, documents.weights[self._written] - 1, 1)
        self.sequences = sequences = _taken(documents.sequences, self._written)
        if sequences is documents.sequences:
            found = uncapped_repeats(instance)
        else:
            found = find_repeats(sequences, weights, 0, options.min_count, "array")
        self.repeats = maximal_repeats(sequences, found, k)
        inside = _inside(found, k)
        uncounted = np.zeros(len(inside), np.int8)  # nothing here reads the counts, which would take much memory
        found = Repeats(found.position, uncounted, np.minimum(found.reach, k), np.minimum(found.known, k))
        self.short = list_candidates(sequences.values, found)
        self.text = Text(inside, sequences.starts, weights, self.short.starting.starts, self.short.starting.values)
        costs = options.costs
        self.inner_cost, self.bare_cost = min(1.0, costs.lam), min(1.0, costs.character)
        self.fee = float(decimal(costs.tau) + decimal(self.inner_cost) + 2 * (decimal(max(costs.character, 1)) - 1))

    @property
    def n_tokens(self) -> int:
        return len(self.text.inside)

    @property
    def n_rows(self) -> int:
        return self.n_tokens + int(self.short.length.sum(dtype=np.int64))

    @property
    def n_module_pointers(self) -> int:
        return int(self._module_sizes().sum())

    def n_paid_copies(self, limit: int) -> int:
        """How many copies need a t: listing takes time in proportion to this and the tokens."""
        counts = self.repeats.n_copies
        return int(counts.sum(where=counts <= limit, dtype=np.int64))

    def limit_within(self, n_copies: int) -> int:
        """The highest limit under which at most this many copies need a t."""
        counts = np.bincount(self.repeats.n_copies, minlength=1)
        limit = int(np.searchsorted(np.cumsum(counts * np.arange(len(counts))), n_copies, side="right")) - 1
        return NO_LIMIT if limit == len(counts) - 1 else limit

    def n_pointers(self, limit: int) -> int:
        return self._list(limit, _columns(0)) + self.n_module_pointers

    def program(self, limit: int = NO_LIMIT) -> Program:
        n_in_documents = self._list(limit, _columns(0))
        columns = _columns(n_in_documents + self.n_module_pointers)
        self._list(limit, columns)
        return self._with_modules(columns, n_in_documents, int(np.count_nonzero(self.repeats.n_copies <= limit)))

    def short_listing(self) -> Listing:
        """The listed model of the same text with a cap of k, in whose numbering older files list their cuts."""
        starting = self.short.starting
        n = len(starting.values)
        columns = _columns(n + self.n_module_pointers)
        columns.row[:n], columns.source[:n] = owners(starting.starts), starting.values
        columns.length[:n], columns.cost[:n] = self.short.length[starting.values], self.weights_at(columns.row[:n])
        return Listing(self.short, self._with_modules(columns, n, 0))

    def weights_at(self, positions: Array) -> Array:
        return self.text.weights[np.searchsorted(self.text.starts, positions, side="right") - 1]

    def places(self, limit: int = NO_LIMIT) -> tuple[Array, Array]:
        """The string of each t, as a position in the canonical documents and a length."""
        paid = self.repeats.n_copies <= limit
        origin = np.concatenate([self.short.origin, self.repeats.origin[paid]])
        return self.canonical(origin), np.concatenate([self.short.length, self.repeats.length[paid]])

    def canonical(self, positions: Array) -> Array:
        written = np.searchsorted(self.text.starts, positions, side="right") - 1
        return positions - self.text.starts[written] + self.documents.sequences.starts[self._written[written]]

    def _with_modules(self, columns: PointerColumns, n_in_documents: int, n_repeats: int) -> Program:
        short, costs = self.short, self.options.costs
        first, first_row = n_in_documents + starts_of(self._module_sizes()), self.n_tokens + starts_of(short.length)
        for size in range(1, int(short.length.max()) + 1):
            group = np.flatnonzero(short.length == size)
            offsets, lengths = _entry_pattern(size, self.options.shallow)
            where = first[group, None] + np.arange(len(offsets))
            columns.row[where], columns.length[where] = first_row[group, None] + offsets, lengths
            columns.source[where] = np.where(lengths == 1, -1, short.at(short.origin[group, None] + offsets, lengths))
            columns.cost[where] = np.where(lengths == 1, costs.character, costs.lam)
        entry_cost = np.repeat([costs.tau, self.fee], [len(short), n_repeats])
        module_starts = np.concatenate([self.text.starts[:-1], first_row])
        module_entry = np.concatenate([np.full(len(self._written), -1), np.arange(len(short))]).astype(np.int32)
        forced = np.zeros(len(entry_cost), bool)
        if self.options.free_tokens:
            singles = np.flatnonzero(short.length == 1)
            forced[singles], entry_cost[singles], columns.cost[first[singles]] = True, 0.0, 0.0
        return Program(entry_cost, forced, module_starts, module_entry, *columns, budget=self.options.max_entries)

    def _module_sizes(self) -> Array:
        return pointers_per_entry(self.short.length.astype(np.int64), self.options.shallow)

    def _list(self, limit: int, columns: PointerColumns) -> int:
        paid = self.repeats.n_copies <= limit
        t_of = np.where(paid, np.cumsum(paid, dtype=np.int32) + np.int32(len(self.short) - 1), np.int32(-1))
        return int(list_pointers(self.text, self.repeats, t_of, self.inner_cost, self.bare_cost, columns))


def largest_k(documents: CanonicalDocuments) -> int:
    n_tokens = int(documents.sequences.lengths @ np.minimum(documents.weights, 2))
    return int(np.clip(np.sqrt(MOST_SHORT / n_tokens), 2, MOST_K))


def hardest_rows(program: Program) -> tuple[Program, Array]:
    """The program without the rows that are covered whenever a neighbour is, and the rows that it keeps."""
    begins, ends = np.zeros(program.n_rows + 1, bool), np.zeros(program.n_rows + 1, bool)
    begins[program.row] = begins[-1] = ends[program.row + program.length] = ends[0] = True
    rows = np.flatnonzero(begins[1:]).astype(np.int32)
    rows = rows[np.diff(np.cumsum(ends, dtype=np.int32)[rows], prepend=0) > 0]
    if len(rows) == program.n_rows:
        return program, rows
    before = np.zeros(program.n_rows + 1, np.int32)
    before[rows + 1] = 1
    np.cumsum(before, out=before)
    row = before[program.row]
    length = before[program.row + program.length] - row
    keep = slice(None) if length.all() else length > 0
    starts = before[program.module_starts].astype(np.int64)
    pointers = {"row": row[keep], "length": length[keep], "source": program.source[keep], "cost": program.cost[keep]}
    return replace(program, module_starts=starts, **pointers), rows


def scattered_order(documents: CanonicalDocuments) -> Array:
    """Far from sorted: a repeat's first occurrence is then seldom beside its like, and the bound is higher."""
    return np.argsort(np.arange(len(documents.weights), dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15), kind="stable")


def _taken(sequences: Sequences, indices: Array) -> Sequences:
    return sequences if np.array_equal(indices, np.arange(len(sequences))) else sequences.take(indices)


def _inside(found: Repeats, k: int) -> Array:
    end = np.empty(len(found.position), np.int32)
    end[found.position] = np.where(found.reach > k, found.position + found.reach, 0)
    return np.maximum.accumulate(end) > np.arange(len(end), dtype=np.int32)


def _columns(size: int) -> PointerColumns:
    return PointerColumns(np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size))


@inlined
def _put(out: PointerColumns, p: int, row: int, length: int, source: int, cost: float) -> int:
    if p < len(out.row):
        out.row[p], out.length[p], out.source[p], out.cost[p] = row, length, source, cost
    return p + 1


@Kernel
def list_pointers(
    text: Text, repeats: MaximalRepeats, t_of: Array, inner: float, bare: float, out: PointerColumns
) -> int:
    """Count the documents' pointers, and write them if there is room.

    One is left out where a pointer that needs no t covers the same tokens at no higher cost.
    """
    p = free_end = 0
    for document in range(len(text.weights)):
        weight = float(text.weights[document])
        for i in range(text.starts[document], text.starts[document + 1]):
            repeat, n_paid, free = repeats.longest_copy[i], 0, 0
            while repeat >= 0 and t_of[repeat] >= 0 and i + repeats.length[repeat] > free_end:
                repeat, n_paid = repeats.prefix[repeat], n_paid + 1
            if repeat >= 0 and i + repeats.length[repeat] > free_end:
                free = repeats.length[repeat]
                free_end = i + free
            inside = text.inside[i]
            if inside and (i >= free_end or bare < inner):
                p = _put(out, p, i, 1, -1, weight * bare)
            for n in range(1, text.short_starts[i + 1] - text.short_starts[i] + 1):
                inside = inside and text.inside[i + n - 1]
                if i + n > free_end and (n > 1 or not inside):
                    p = _put(
                        out, p, i, n, text.short[text.short_starts[i] + n - 1], weight * (inner if inside else 1.0)
                    )
            if free:
                p = _put(out, p, i, free, -1, weight * inner)
            repeat = repeats.longest_copy[i]
            for slot in range(p + n_paid - 1, p - 1, -1):
                _put(out, slot, i, repeats.length[repeat], t_of[repeat], weight * inner)
                repeat = repeats.prefix[repeat]
            p += n_paid
    return p
