"""A solution's pointers as sparse matrices. Columns are the entries, then the characters."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array

from dracula_milp.core.checks import check_number
from dracula_milp.core.compression import Compression, FractionalSolution, PointerGraph
from dracula_milp.core.corpus import Corpus
from dracula_milp.core.errors import InputError, warn
from dracula_milp.core.pointers import Pointers
from dracula_milp.core.result import Result
from dracula_milp.core.sequences import Array
from dracula_milp.core.words import cut_words
from dracula_milp.learn.names import column_names

MOST_UNCOVERED = 0.01


class Features:
    """The features of the corpus that was solved, from the pointers as the solution has them.

    A Result stands for its binary compression; pass ``result.fractional`` for the relaxation's counts.
    ``X[d, z]`` sums the w of document d's pointers to z, and ``G[s, z]`` those of entry s.
    """

    def __init__(self, solution: Result | Compression | FractionalSolution) -> None:
        graph = solution.compression if isinstance(solution, Result) else solution
        if not isinstance(graph, PointerGraph):
            hint = " (only relax and search give a fractional solution, and it is not saved)" * (graph is None)
            raise InputError(f"expected a Result, a Compression or a FractionalSolution, not {graph!r:.40}{hint}")
        if isinstance(graph, FractionalSolution) and (share := _uncovered_share(graph)) > MOST_UNCOVERED:
            warn(f"the fractional solution leaves {share:.1%} of the text uncovered: use --method relax, or more time")
        self._graph = graph
        self.X = _counts(graph.document_pointers, len(graph.corpus), len(graph.source_lengths))
        self.G = entry_counts(graph)

    @cached_property
    def names(self) -> list[str]:
        """One distinct name per column: an entry's text, or ``char:`` and a character's."""
        corpus = self._graph.corpus
        return column_names(self._graph.entries, corpus.vocabulary, corpus.preparation.tokens)

    def top(self) -> csr_array:
        """X: only what the documents point to."""
        return self.X.copy()

    def flat(self, rho: float = 1.0, *, divide_by_t: bool = False) -> csr_array:
        """``X (I - rho G)^-1``: an entry also counts for its parts, at ``rho`` times the weight per step down.

        ``divide_by_t`` divides row s of G by ``t[s]``, so that one use of a fractional entry counts for
        one whole set of its parts. It changes nothing in a binary solution.
        """
        parts = self.G
        if divide_by_t and isinstance(self._graph, FractionalSolution):
            scale = np.ones(parts.shape[0])
            scale[: len(self._graph.t)] = 1 / self._graph.t
            parts = csr_array(diags_array(scale) @ parts)
        return flatten(self.X, parts, rho)

    def __repr__(self) -> str:
        return f"<Features of {self.X.shape[0]:,} documents in {self.X.shape[1]:,} columns>"


def compression_of(solution: Result | Compression) -> Compression:
    if not isinstance(solution, Result | Compression):
        raise InputError(f"expected the Result of solve() or load(), or a Compression, not {solution!r:.40}")
    return solution.compression if isinstance(solution, Result) else solution


def check_features(features: object, rho: object) -> None:
    if not isinstance(features, str) or features not in ("flat", "top"):
        raise InputError(f"--features must be flat or top, not {features!r:.40}")
    check_number("rho", rho)


def entry_counts(graph: PointerGraph) -> csr_array:
    """G: square, with an empty row for each character."""
    return _counts(graph.entry_pointers, len(graph.source_lengths), len(graph.source_lengths))


def count_matrix(rows: Array, columns: Array, weights: Array, shape: tuple[int, int]) -> csr_array:
    """Weights summed by cell. Indices have 32 bits, as liblinear and libsvm require."""
    return csr_array((weights, (rows.astype(np.int32), columns.astype(np.int32))), shape=shape)


def summed_by_text(by_word: csr_array, texts: Corpus) -> csr_array:
    """From a row for each word of the texts to a row for each text."""
    text = cut_words(texts.vocabulary, texts.sequences, texts.preparation.tokens).texts
    return count_matrix(text, np.arange(len(text)), np.ones(len(text)), (len(texts), len(text))) @ by_word


def flatten(top: csr_array, parts: csr_array, rho: float) -> csr_array:
    """The sum of ``X (rho G)^k``. Each product steps at least one layer down, so the terms run out."""
    check_number("rho", rho)
    step = parts * float(rho)
    flat, term = top.copy(), top @ step
    while term.nnz:
        flat, term = flat + term, term @ step
    if not np.isfinite(flat.data).all():
        raise InputError(f"--rho {rho:g} makes the counts overflow: use a smaller one")
    flat.sort_indices()
    return flat


def _counts(pointers: Pointers, n_rows: int, n_columns: int) -> csr_array:
    return count_matrix(pointers.target, pointers.source, pointers.weights, (n_rows, n_columns))


def _uncovered_share(solution: FractionalSolution) -> float:
    """How far the tokens fall short of a full cover, on average. A search cut short can be far from feasible."""
    pointers, size = solution.document_pointers, solution.corpus.n_tokens + 1
    first = solution.corpus.sequences.starts[pointers.target] + pointers.offset
    end = first + solution.source_lengths[pointers.source]
    coverage = np.cumsum(np.bincount(first, pointers.weights, size) - np.bincount(end, pointers.weights, size))
    return float(np.maximum(1 - coverage[:-1], 0).mean())
