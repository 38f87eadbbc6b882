"""Solutions as graphs of pointers: characters, then entries, then documents."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dracula_milp.core.corpus import Corpus
from dracula_milp.core.costs import total
from dracula_milp.core.pointers import Pointers
from dracula_milp.core.rebuild import rebuild
from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.core.tokens import Phrase, Token


@dataclass(frozen=True, eq=False, repr=False)
class PointerGraph:
    """What binary and fractional solutions share. Documents are in the user's order."""

    corpus: Corpus
    entries: Sequences  # in token numbers; sorted by length and then by tokens, so sources come first
    entry_cost: Array
    entry_pointers: Pointers
    document_pointers: Pointers

    @property
    def dictionary(self) -> tuple[Phrase, ...]:
        """The entries, each a tuple of tokens."""
        return tuple(map(tuple, self.corpus.spell(self.entries)))

    @property
    def dictionary_size(self) -> int:
        return len(self.entries)

    @cached_property
    def source_lengths(self) -> Array:
        """The length in tokens of each entry, then of each character."""
        return np.concatenate([self.entries.lengths, np.ones(len(self.corpus.vocabulary), np.int64)])

    @cached_property
    def layers(self) -> Array:
        """Each entry's layer: one more than the highest that it uses, with characters at 0."""
        layer = np.zeros(len(self.source_lengths), np.int64)
        pointers, target = self.entry_pointers, self.entry_pointers.target
        # Entries of one length never use each other, so a whole length is done at once.
        bounds = np.append(np.unique(self.entries.lengths, return_index=True)[1], len(self.entries))
        for first, last in zip(pointers.starts[bounds[:-1]], pointers.starts[bounds[1:]], strict=True):
            np.maximum.at(layer, target[first:last], layer[pointers.source[first:last]] + 1)
        return layer[: len(self.entries)]

    @property
    def depth(self) -> int:
        return int(self.layers.max(initial=0))

    @property
    def mnl(self) -> float:
        """The mean length of the sources of the documents' pointers."""
        pointers = self.document_pointers
        return float(np.average(self.source_lengths[pointers.source], weights=pointers.weight))


@dataclass(frozen=True, eq=False, repr=False)
class Compression(PointerGraph):
    """A dictionary, and the pointers that build its entries and the documents."""

    @property
    def n_pointers(self) -> int:
        return len(self.entry_pointers) + len(self.document_pointers)

    @cached_property
    def cost(self) -> float:
        """The cost of every entry and every pointer, added up."""
        return total(self.counted_costs())

    def counted_costs(self) -> list[tuple[float, int]]:
        """Each cost, and how many entries and pointers have it."""
        costs = np.concatenate([self.entry_cost, self.entry_pointers.cost, self.document_pointers.cost])
        values, counts = np.unique(costs, return_counts=True)
        return list(zip(values.tolist(), counts.tolist(), strict=True))

    def decode(self) -> list[list[Token]]:
        """Rebuild every document from the pointers alone, as lists of tokens."""
        _, documents = rebuild(
            len(self.corpus.vocabulary),
            self.entries.lengths,
            self.entry_pointers,
            self.corpus.sequences.lengths,
            self.document_pointers,
        )
        return self.corpus.spell(documents)

    def __repr__(self) -> str:
        return f"<Compression of cost {self.cost:.12g}: {self.dictionary_size:,} entries, depth {self.depth}>"


@dataclass(frozen=True, eq=False, repr=False)
class FractionalSolution(PointerGraph):
    """A point of the relaxation: the entries with ``t > 0`` and the pointers with ``w > 0``."""

    t: Array

    @property
    def n_pointers(self) -> float:
        """The sum of all w."""
        return float(self.entry_pointers.weights.sum() + self.document_pointers.weights.sum())

    @property
    def cost(self) -> float:
        tables = (self.entry_pointers, self.document_pointers)
        return float(self.entry_cost @ self.t + sum(table.cost @ table.weights for table in tables))

    def __repr__(self) -> str:
        return f"<FractionalSolution of cost {self.cost:.12g}: {self.dictionary_size:,} entries>"
