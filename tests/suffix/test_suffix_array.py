import numpy as np
import pytest

from dracula_milp.suffix import array


@pytest.mark.parametrize("n_tokens", [1, 3, 300, 70_000])
@pytest.mark.parametrize("length", [1, 2, 17, array.SHORT])
def test_a_short_text_is_sorted_as_the_library_sorts_it(length, n_tokens, monkeypatch):
    text = np.random.default_rng(length).integers(0, n_tokens, length).astype(np.int32)
    ours = array.sort_suffixes(text)

    monkeypatch.setattr(array, "SHORT", 0)

    for own, theirs in zip(ours, array.sort_suffixes(text), strict=True):
        assert own.dtype == theirs.dtype and own.tolist() == theirs.tolist()
