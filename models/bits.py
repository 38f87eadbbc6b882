"""Dracula with costs in bits, under a simple code that is fixed before the dictionary is chosen.

- An entry states its length, in Elias's gamma code.
- A pointer names its source in a Shannon code over the candidates' counts, and says how far it overlaps the
  text before it, which is less than its length.
- A character is named in a code of fixed length.
- Each pointer inside an entry spends one more bit, on whether it is a character.

The alphabet, the code tables and the documents' lengths are not counted.
The suffix cuts are not sure to hold: members of one class differ in cost. Derivation and cycle cuts hold.
"""

from collections.abc import Sequence
from math import ceil, log2
from typing import Any

import pyomo.environ as pyo

from common import argument_parser, command_line, solve_and_show
from dracula_milp import Costs, build_model


def costs_in_bits(documents: Any, **options: Any) -> Costs:
    """These also suit ``solve(documents, costs=...)``."""
    plain = build_model(documents, **options)
    count = {plain.tokens[s]: plain.occurrences[s] for s in plain.candidates}
    total, alphabet = sum(count.values()), {token for string in count for token in string}

    def pointer(target: object, offset: int, source: Sequence[object]) -> int:
        return ceil(log2(total / count[source])) + ceil(log2(len(source)))

    return Costs(
        entry=lambda string: 2 * len(string).bit_length() - 1,
        document_pointer=pointer,
        entry_pointer=lambda target, offset, source: 1 + pointer(target, offset, source),
        character_pointer=1 + ceil(log2(len(alphabet))),
    )


def in_bits(documents: Any, **options: Any) -> pyo.ConcreteModel:
    return build_model(documents, costs=costs_in_bits(documents, **options), **options)


if __name__ == "__main__":
    with command_line(argument_parser(__doc__)) as (args, corpus):
        solve_and_show(in_bits(corpus, max_n=args.max_n), args)
