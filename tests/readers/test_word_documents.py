import random

import pytest

from dracula_milp import Corpus, read_corpus
from dracula_milp.core.words import SPLIT_LOSS, cut_words, split_words
from dracula_milp.store.decoding import decoded_bytes


def decoded(corpus):
    return b"".join(decoded_bytes(corpus, range(len(corpus))))


@pytest.mark.parametrize("tokens", ["char", "byte", "word"])
def test_words_are_those_that_split_gives(tokens):
    rng = random.Random(0)
    for _ in range(50):
        texts = ["".join(rng.choices("ab\u00e9 \t\n", k=rng.randrange(9))) for _ in range(rng.randrange(4))]
        expected = Corpus.from_documents([word for text in texts for word in text.split()], tokens=tokens)
        corpus = split_words(texts, tokens)
        assert corpus.digest() == expected.digest()
        assert split_words(corpus) is corpus


def test_words_know_their_texts():
    corpus = Corpus.from_documents(["", " ab  xa", "b"], tokens="char")
    words = cut_words(corpus.vocabulary, corpus.sequences, "char")
    assert corpus.spell(words.sequences) == [["a", "b"], ["x", "a"], ["b"]]
    assert (words.texts.tolist(), words.offsets.tolist()) == ([1, 1, 2], [1, 5, 0])


@pytest.mark.parametrize(("text", "losses"), [("to be\nor\n", (SPLIT_LOSS,)), ("to\nbe\nor\n", ())])
def test_decoding_gives_a_word_on_each_line(tmp_path, text, losses):
    (tmp_path / "t").write_text(text)
    corpus = read_corpus(tmp_path / "t", docs="word")
    assert decoded(corpus) == b"to\nbe\nor\n"
    assert (corpus.preparation.tokens, corpus.preparation.docs, corpus.preparation.losses) == ("char", "word", losses)


def test_the_words_of_a_table_are_those_of_its_text_column(tmp_path):
    (tmp_path / "t.csv").write_text("id,note\n1,to be\n2,or\n")
    assert decoded(read_corpus(tmp_path / "t.csv", docs="word", column="note")) == b"to\nbe\nor\n"
