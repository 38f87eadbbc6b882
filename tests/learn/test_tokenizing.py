import re
import warnings
from pathlib import Path

import pytest
from sklearn.feature_extraction.text import CountVectorizer

from dracula_milp import DraculaVectorizer, DraculaWarning, solve

COMPOSED, DECOMPOSED = "caf\u00e9", "cafe\u0301"
HINDI = ["मैं हिंदी में हूँ।", "पानी मीठा है", "यह किताब है"]


def test_a_tokenizer_gets_one_spelling():
    vectorizer = DraculaVectorizer(tokenizer=re.compile(r"\w+").findall, features="top").fit([COMPOSED, DECOMPOSED])

    assert list(vectorizer.vocabulary_) == [COMPOSED, f"char:{COMPOSED}"]
    assert vectorizer.transform([COMPOSED, DECOMPOSED]).toarray().tolist() == [[1, 0]] * 2


def test_bytes_are_left_as_they_are():
    vectorizer = DraculaVectorizer(tokenizer=str.encode, tokens="byte").fit([DECOMPOSED])

    assert vectorizer.count_skipped([DECOMPOSED, COMPOSED]).tolist() == [0, 2]


@pytest.mark.parametrize(("token", "skipped"), [(COMPOSED, [0, 0]), (DECOMPOSED, [1, 0])])
def test_the_tokens_of_a_result_can_all_be_met(token, skipped):
    vectorizer = DraculaVectorizer.from_result(solve([[token]], method="search"), tokenizer=str.split)

    assert vectorizer.count_skipped([COMPOSED, DECOMPOSED]).tolist() == skipped


def test_a_tokenizer_that_empties_most_documents_is_flagged():
    vectorizer = DraculaVectorizer(tokenizer=CountVectorizer().build_analyzer())

    with pytest.warns(DraculaWarning, match="no token in 2 of 3 documents.*combining marks"):
        vectorizer.fit(HINDI)
    with warnings.catch_warnings(action="error"):
        vectorizer.fit(["", " ", "", "?", "some words"]).transform(["?"])


def test_the_manuals_tokenizer_keeps_words_whole():
    manual, names = (Path(__file__).parents[2] / "docs" / "features.md").read_text("utf-8"), {}
    exec(re.search(r"^import unicodedata\n.*?\.split\(\)\n", manual, re.DOTALL | re.MULTILINE)[0], names)

    assert names["words"](f"{HINDI[0]} Owl, ({COMPOSED})!") == ["मैं", "हिंदी", "में", "हूँ", "Owl", COMPOSED]
