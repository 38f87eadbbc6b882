"""Each token's file and line. Every word of these inputs names the line that it stands on."""

import json
import pickle
import random
from dataclasses import replace

import pytest

from dracula_milp import Corpus, VerificationError, load, read_corpus, save, solve

pytestmark = pytest.mark.filterwarnings("ignore::dracula_milp.DraculaWarning")


def lines_of(corpus):
    return [[corpus.place_of(d, i)[1] for i in range(len(tokens))] for d, tokens in enumerate(corpus.documents)]


def lettered(rng):
    """Line 1 holds only a, line 2 only b, and so on."""
    lines = [" ".join(c * rng.randint(1, 3) for _ in range(rng.choice([0, 1, 1, 4]))) for c in "abcdefghijkl"]
    return rng.choice(["\n", "\r\n", "\r"]).join([*lines, "m m"])


def assert_true_lines(corpus):
    letters = 0
    for tokens, lines in zip(corpus.documents, lines_of(corpus), strict=True):
        for token, line in zip(tokens, lines, strict=True):
            letter = chr(token) if isinstance(token, int) else token[0]
            if letter.isalpha():
                letters += 1
                assert line == ord(letter.lower()) - ord("a") + 1
    assert letters


@pytest.mark.parametrize("docs", ["line", "paragraph", "file", "word"])
@pytest.mark.parametrize("tokens", ["word", "char", "byte"])
@pytest.mark.parametrize("rare", ["keep", "drop"])
def test_every_token_of_plain_text_knows_its_line(tmp_path, docs, tokens, rare):
    for seed in range(4):
        rng = random.Random(seed)
        for name in "xy":
            (tmp_path / name).write_bytes(lettered(rng).encode())
        corpus = read_corpus(tmp_path, docs=docs, tokens=tokens, rare=rare, min_count=4)
        assert_true_lines(corpus)
        assert [corpus.place_of(d)[0] for d in (0, -1)] == ["x", "y"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("t.csv", 'id,text\n1,b b\n\n"2\n","e\n\ng g"\n3,h\n'),
        ("t.jsonl", '{"text": "a a"}\n\n{"text": "c\\nc"}\n'),
        ("t.json", '[\n{"text": "b b"},\n\n{"text": "d"}]'),
        ("t.json", '{"n": 2, "data": [\n{"text": "b b"},\n\n{"text": "d"}]}'),
        ("t.json", '{"text":\n{"0": "b b",\n"1": "c"}}'),
        ("t.tsv", "Title\n\nid\ttext\n1\td d\n"),
        ("t.fasta", ">x\nBBB\n\n;note\nEE\n>y\n>z\nHH\nI\n"),
        ("t.fastq", "@x\nBB\nC\n+\n!!!\n@y\nGG\n+\n!!\n"),
    ],
)
def test_records_know_their_lines(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert_true_lines(read_corpus(tmp_path / name))


def test_composing_accents_does_not_shift_lines(tmp_path):
    (tmp_path / "t").write_text("e\u0301e\u0301\nb", "utf-8")
    assert lines_of(read_corpus(tmp_path / "t", docs="file", tokens="char")) == [[1, 1, 1, 2]]


@pytest.fixture
def saved(tmp_path):
    (tmp_path / "t").write_text("a a\nb b\n\n\ne e\nf\n\nh")
    save(solve(read_corpus(tmp_path / "t", docs="paragraph"), method="relax"), tmp_path / "r.json")
    return tmp_path / "r.json"


def test_places_are_saved_but_are_no_part_of_a_corpus_identity(saved):
    corpus = load(saved).compression.corpus
    assert lines_of(corpus) == [[1, 1, 2, 2], [5, 5, 6], [8]]
    bare = replace(corpus, places=None)
    assert bare == corpus and bare.digest() == corpus.digest()


def test_older_files_and_pickles_have_no_places(saved):
    members = json.loads(saved.read_text())
    del members["places"]
    saved.write_text(json.dumps(members))
    assert load(saved).compression.corpus.place_of(0) == (None, None)
    old = Corpus.from_documents(["a b"])
    del old.__dict__["places"]
    assert pickle.loads(pickle.dumps(old)).prepared(True, "drop", 2).place_of(0) == (None, None)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("files", [1]),
        ("document_counts", [2]),
        ("run_lengths", [1, 1, 2]),
        ("run_lines", [1, -5, 8]),
        ("run_lines", [1]),
        ("break_steps", [4, 4]),
    ],
)
def test_damaged_places_are_refused(saved, key, value):
    members = json.loads(saved.read_text())
    members["places"][key] = value
    saved.write_text(json.dumps(members))
    with pytest.raises(VerificationError, match=f"places.{key}"):
        load(saved)
