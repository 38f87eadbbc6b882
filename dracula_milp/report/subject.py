"""What a report is about: a result, or a bare compression."""

from dracula_milp.core.compression import Compression
from dracula_milp.core.errors import InputError
from dracula_milp.core.result import Result

Subject = Result | Compression


def compression_of(subject: Subject) -> Compression:
    if isinstance(subject, Result):
        return subject.compression
    if not isinstance(subject, Compression):
        raise InputError(f"expected a Result or a Compression, not {subject!r:.40}; load() reads a saved one")
    return subject
