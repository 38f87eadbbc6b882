"""Suffix order from a suffix tree, the structure that the paper uses."""

import numpy as np
from suffix_trees.STree import STree

from dracula_milp.core.errors import InputError
from dracula_milp.core.sequences import Array

# The library takes strings only, and ends them with private-use characters: symbols must avoid those.
_FIRST_GAP, _AFTER_GAP, _LAST_PLANES = 0xD800, 0xF900, 0xF0000
MOST_SYMBOLS = _LAST_PLANES - (_AFTER_GAP - _FIRST_GAP)
MOST_TOKENS = 3_000_000  # a node is a Python object: about 1 kB a token


def sort_suffixes(text: Array) -> tuple[Array, Array]:
    """The suffixes in order, and the common prefix of each with the next (0 for the last)."""
    text = text.astype(np.int32)
    if text.max() >= MOST_SYMBOLS or len(text) > MOST_TOKENS:
        raise InputError(
            f"--index tree takes up to {MOST_TOKENS:,} tokens, {MOST_SYMBOLS - 1:,} of them distinct: use --index array"
        )
    symbols = np.where(text < _FIRST_GAP, text, text + (_AFTER_GAP - _FIRST_GAP))
    tree = STree("".join(map(chr, symbols.tolist())))
    ranks = [*text.tolist(), -1]  # the terminator sorts first
    order, shared = [], []
    stack = [(tree.root, 0)]  # with the depth at which the node parts from the leaf before it
    while stack:
        node, parting = stack.pop()
        if node.is_leaf():
            order.append(node.idx)
            shared.append(parting)
            continue
        first, *rest = sorted(node.transition_links.values(), key=lambda child: ranks[child.idx + node.depth])
        stack.extend((child, node.depth) for child in reversed(rest))
        stack.append((first, parting))
    return np.array(order[1:], np.int32), np.array([*shared[2:], 0], np.int32)
