"""Where a corpus's tokens stood in its input: the file and the line."""

from dataclasses import dataclass, replace

import numpy as np

from dracula_milp.core.sequences import Array, Sequences, starts_of

UNKNOWN_LINE = 0


@dataclass(frozen=True, eq=False)
class Places:
    """A position counts tokens from the start of the corpus, as an index into ``Sequences.values`` does."""

    files: tuple[str, ...]
    file_starts: Array  # the first document of each file, and then the number of documents
    first_lines: Array  # of each document, from 1, or UNKNOWN_LINE
    breaks: Array  # for each line end inside a document, the position of that document's next token; sorted

    def files_of(self, documents: Array) -> Array:
        """For each document, its index in ``files``."""
        return np.searchsorted(self.file_starts, documents, "right") - 1

    def lines_of(self, sequences: Sequences, documents: Array, offsets: Array) -> Array:
        """The line of the token at each offset of each document, or UNKNOWN_LINE."""
        starts, first = sequences.starts[documents], self.first_lines[documents]
        positions = np.minimum(starts + offsets, sequences.starts[documents + 1] - 1)
        n_breaks = np.searchsorted(self.breaks, positions, "right") - np.searchsorted(self.breaks, starts)
        return np.where(first == UNKNOWN_LINE, UNKNOWN_LINE, first + n_breaks)

    def where(self, sequences: Sequences, keep: Array) -> "Places":
        """The places of ``sequences.where(keep)``."""
        shifted = starts_of(keep)
        ends = sequences.starts[np.searchsorted(sequences.starts, self.breaks, "right")]
        breaks = shifted[self.breaks]
        return replace(self, breaks=breaks[breaks < shifted[ends]])
