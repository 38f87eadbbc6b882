import warnings

import pytest

from dracula_milp import read_corpus


@pytest.fixture
def read(tmp_path):
    """Write a file and read it as a corpus. The warnings are left in ``read.warnings``."""

    def read(content, name="input.txt", **keywords):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            corpus = read_corpus(path, **keywords)
        read.warnings = " | ".join(str(warning.message) for warning in caught)
        return corpus

    return read


@pytest.fixture
def texts(read):
    """As ``read``, but each document as its words joined by a space."""
    return lambda *arguments, **keywords: [" ".join(words) for words in read(*arguments, **keywords).documents]
