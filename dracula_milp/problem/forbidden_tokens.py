"""Short strings that stand in for forbidden single tokens, so that a first compression exists."""

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.jit import Kernel
from dracula_milp.problem.lookup import Lookup, look_up
from dracula_milp.problem.refusals import nothing_covers, nothing_tiles
from dracula_milp.suffix.index import Strings


def around_forbidden_tokens(instance: Instance) -> Strings:
    """Raises InputError if no compression exists."""
    banned = instance.single_tokens(instance.forbidden)
    if not banned.any():
        return Strings.joined()
    is_banned = banned[instance.index.text]
    overlapping = _overlapping(instance, is_banned)  # first, since its error can name a token
    return _tiling(instance, is_banned) if instance.options.no_overlap else overlapping


def _overlapping(instance: Instance, is_banned: Array) -> Strings:
    index, found, size, left = instance.index, [], 2, np.flatnonzero(is_banned)
    while len(left):
        has_candidate, covered = np.zeros(len(left), bool), np.zeros(len(left), bool)
        for back in range(size):
            fits = np.flatnonzero(~covered & (left >= back) & (index.limit[np.maximum(left - back, 0)] >= size))
            strings = Strings(left[fits] - back, np.full(len(fits), size, np.int32))
            allowed = ~instance.is_forbidden(strings)
            has_candidate[fits], covered[fits] = True, allowed
            found.append(strings.take(allowed))
        if not has_candidate.all():
            raise nothing_covers(instance, int(left[has_candidate.argmin()]))
        left, size = left[~covered], size + 1
    return Strings.joined(*found)


def _tiling(instance: Instance, is_banned: Array) -> Strings:
    index, length = instance.index, np.zeros(instance.n_tokens, np.int32)
    starts, way_on = instance.documents.sequences.starts, np.empty(instance.n_tokens + 2, np.int64)
    stuck = tile_with_short_strings(look_up(index, instance.forbidden), is_banned, index.limit, starts, way_on, length)
    if stuck >= 0:
        raise nothing_tiles(instance, stuck)
    origin = np.flatnonzero(length > 1).astype(np.int32)
    return Strings(origin, length[origin])


@Kernel
def tile_with_short_strings(
    forbidden: Lookup, is_banned: Array, limit: Array, starts: Array, way_on: Array, length: Array
) -> int:
    """Set ``length`` where each piece starts. Returns the start of a document that has no tiling, or -1.

    ``way_on[i]`` is the first position from i on from which the rest of the document can be tiled.
    """
    for document in range(len(starts) - 1):
        first, last = starts[document], starts[document + 1]
        way_on[last], way_on[last + 1] = last, last + 1
        for i in range(last - 1, first - 1, -1):
            end = way_on[i + 1]
            while end - i <= limit[i]:
                entry = forbidden.longest[i]
                while forbidden.length[entry] > end - i:
                    entry = forbidden.parent[entry]
                if forbidden.length[entry] < end - i and not (end - i == 1 and is_banned[i]):
                    break
                end = way_on[end + 1]
            fits = end - i <= limit[i]
            way_on[i], length[i] = i if fits else way_on[i + 1], end - i if fits else 0
        if way_on[first] != first:
            return int(first)
        i = first
        while i < last:
            length[i + 1 : i + length[i]] = 0
            i += length[i]
    return -1
