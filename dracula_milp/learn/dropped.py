"""The tokens that count in no column, once some columns are dropped.

A source is an entry or a character. Its tokens, laid end to end in the order of the columns, are the cells here.
"""

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.sequences import Array, Sequences, spans, starts_of


def counted_in_top(source_lengths: Array, kept: Array) -> Array:
    """The cells of the sources whose columns are kept."""
    return np.repeat(np.isin(np.arange(len(source_lengths)), kept), source_lengths)


def counted_in_flat(compression: Compression, kept: Array) -> Array:
    """Those, and the cells of an entry that one of its parts counts, however far down."""
    lengths, pointers = compression.source_lengths, compression.entry_pointers
    counted, starts, target = counted_in_top(lengths, kept), starts_of(lengths), pointers.target
    layers = Sequences.grouped(compression.layers[target], np.arange(len(pointers)), compression.depth + 1)
    for layer in range(1, len(layers)):
        own = layers[layer]
        counted[_pasted(counted, starts, pointers.source[own], starts[target[own]] + pointers.offset[own])] = True
    return counted


def counted_in_text(counted: Array, source_lengths: Array, source: Array, position: Array, n_tokens: int) -> Array:
    """The tokens of a text that lie under a counted cell of one of its pointers."""
    marked = np.zeros(n_tokens, np.bool_)
    marked[_pasted(counted, starts_of(source_lengths), source, position)] = True
    return marked


def _pasted(counted: Array, starts: Array, source: Array, position: Array) -> Array:
    """Where the counted cells of these sources land."""
    length = starts[source + 1] - starts[source]
    return spans(position, length)[counted[spans(starts[source], length)]]
