import warnings

import pandas as pd
import pytest

from dracula_milp import Corpus, DraculaWarning, InputError

FRAME = pd.DataFrame({"text": ["the kiln is lit", "glaze it", "the bowl is cold"], "y": [0, 1, 0], "tag": list("aba")})


@pytest.mark.parametrize("columns", [["text"], ["text", "y"], ["tag", "text"], ["y", "text", "tag"]], ids="-".join)
def test_rows_of_a_table_are_legal_tokens_with_a_warning(columns):
    rows = FRAME[columns].values.tolist()
    for documents in (rows, map(tuple, rows), FRAME[columns].values):
        with pytest.warns(DraculaWarning, match=rf"\[text, label\].*row\[{columns.index('text')}\]"):
            assert Corpus.from_documents(documents).documents == rows


def test_pairs_of_unspaced_texts():
    with pytest.warns(DraculaWarning, match=r"\[text, label\]"):
        Corpus.from_documents([("ACGTTGCAAC", "hot"), ("GGCATTACGT", "cold")], tokens="char")


def test_a_label_that_cannot_be_a_token_is_refused_with_the_cause():
    with pytest.raises(InputError, match=r"0\.5.*\[text, label\]"):
        Corpus.from_documents([["the kiln is lit", 0.5], ["the kiln is cold", 1.5]])


@pytest.mark.parametrize(
    "documents",
    [
        [["the", "kiln"], ["a", "bowl"]],
        [["in", "New York", "now"], ["New York", "is", "far", "off"]],
        [[1, 2], [2, 1]],
        [["a"], ["b"], []],
        ["the kiln is lit", "the kiln is cold"],
    ],
)
def test_tokens_get_no_warning(documents):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(Corpus.from_documents(documents)) == len(documents)
