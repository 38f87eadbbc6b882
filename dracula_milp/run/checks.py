"""The checks that every result passes, when it is made and when it is verified."""

from fractions import Fraction

from dracula_milp.core.compression import Compression
from dracula_milp.core.errors import VerificationError
from dracula_milp.core.rebuild import rebuild


def check_not_above(certified_bound: Fraction, total: Fraction) -> None:
    if certified_bound > total:
        raise VerificationError(
            f"the certificate proves {float(certified_bound):.15g}, above the verified cost {float(total):.15g}"
        )


def check_rebuilds(compression: Compression) -> None:
    corpus = compression.corpus
    entries, documents = rebuild(
        len(corpus.vocabulary),
        compression.entries.lengths,
        compression.entry_pointers,
        corpus.sequences.lengths,
        compression.document_pointers,
    )
    if entries != compression.entries or documents != corpus.sequences:
        raise VerificationError("the pointers do not rebuild the corpus")
