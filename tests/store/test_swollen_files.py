"""A small compressed file may hold a huge list. It is refused before it is decoded."""

import gzip
import json
import random
import tracemalloc
from functools import reduce

import pytest

from dracula_milp import VerificationError, load, read_corpus, save, solve
from dracula_milp.readers.streams import Allowance
from dracula_milp.store import array_json
from dracula_milp.store.json_outline import Outliner, measure
from dracula_milp.store.saved_text import read_json

N_ITEMS = 2_500_000
KEYS = [
    "history",
    "warnings",
    "vocabulary",
    "names",
    "status",
    "options.forced",
    "options.seed",
    "entries.lengths",
    "documents.offsets",
    "places.run_lengths",
    "inputs.descriptions",
]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    (folder / "t").write_text("".join(f'a "[{n}\\ b\n' for n in range(100)))
    save(solve(read_corpus(folder / "t", docs="paragraph"), method="relax"), folder / "r.json")
    return folder / "r.json"


def with_value(saved, key, text):
    members = json.loads(saved.read_text())
    *above, last = key.split(".")
    reduce(dict.get, above, members)[last] = "HERE"
    return json.dumps(members).replace('"HERE"', text)


@pytest.mark.parametrize(
    ("key", "item"), [*((key, "0") for key in KEYS), *(("history", item) for item in ("[]", "{}", '"ab"', "0.5"))]
)
def test_a_swollen_list_is_refused_in_little_more_memory_than_its_text(saved, tmp_path, key, item):
    text = with_value(saved, key, f"[{(item + ',') * N_ITEMS}{item}]")
    (tmp_path / "r.gz").write_bytes(gzip.compress(text.encode(), 1))
    tracemalloc.start()
    try:
        with pytest.raises(VerificationError, match="damaged"):
            load(tmp_path / "r.gz")
        assert tracemalloc.get_traced_memory()[1] < 2 * len(text) + 10**7
    finally:
        tracemalloc.stop()


def test_too_much_structure_is_refused_before_the_rest_is_read(tmp_path):
    (tmp_path / "r.gz").write_bytes(gzip.compress(b"[]," * 2_000_000, 1) * 30)
    allowance = Allowance("max_file_bytes", 10**9)
    with pytest.raises(VerificationError, match="damaged"):
        read_json(str(tmp_path / "r.gz"), allowance)
    assert allowance.used < 10**7


def test_too_many_keys_are_refused():
    with pytest.raises(ValueError, match="too many"):
        array_json.parse(json.dumps({str(n): 0 for n in range(array_json.MOST_KEYS + 1)}))


def test_lists_that_wait_give_the_same_result(saved, tmp_path, monkeypatch):
    expected = load(saved)
    monkeypatch.setattr(array_json, "DECODED_AT_ONCE", 0)
    monkeypatch.setattr(array_json, "SHORT", 1)
    found = load(saved)
    assert (found.compression.corpus, found.objective) == (expected.compression.corpus, expected.objective)
    assert found.history == expected.history
    (tmp_path / "r.json").write_text(with_value(saved, "warnings", '["a",, "b"]'))
    with pytest.raises(VerificationError, match="'warnings' is not valid JSON"):
        load(tmp_path / "r.json")


def test_strings_hide_their_brackets_wherever_the_text_is_cut():
    rng = random.Random(0)
    for _ in range(200):
        strings = ["".join(rng.choices('[]{},"\\é', k=rng.randrange(6))) for _ in range(rng.randint(1, 60))]
        text = json.dumps(strings, ensure_ascii=False)
        assert measure(f"x{text}]", 1) == (len(text) + 1, len(strings))
        outline, size = Outliner(), rng.randint(1, 5)
        pieces = b"".join(outline(text[at : at + size]) for at in range(0, len(text), size))
        assert pieces.translate(None, b'\0" ') == b"[" + b"," * (len(strings) - 1) + b"]"
