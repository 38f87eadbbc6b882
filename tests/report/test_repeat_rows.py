"""Counts and places of repeats, against a plain search."""

import random
import tracemalloc
from collections import deque
from itertools import islice

import pandas
import pytest

from dracula_milp import Corpus, InputError, load, read_corpus, save
from dracula_milp.report import concordance
from dracula_milp.report.repeat_rows import list_occurrences, list_repeats
from long_entries import doubling, fibonacci, from_parts


def search(documents, sought):
    size = len(sought)
    return [
        (d, at, at + size)
        for d, text in enumerate(documents)
        for at in range(len(text))
        if text[at : at + size] == sought
    ]


def widen(documents, sought):
    while True:
        places = search(documents, sought)
        for grown in (
            {documents[d][max(a - 1, 0) : b] for d, a, b in places},
            {documents[d][a : b + 1] for d, a, b in places},
        ):
            if len(grown) == 1 and grown != {sought}:
                [sought] = grown
                break
        else:
            return sought


def expected(documents, entries, min_length=2, min_documents=1, is_widened=False):
    rows = {}
    for entry in (entry for entry in entries if len(search(documents, entry)) > 1):
        text = widen(documents, entry) if is_widened else entry
        places = search(documents, text)
        holders, covered = {d for d, _, _ in places}, {(d, at) for d, a, b in places for at in range(a, b)}
        if len(text) >= min_length and len(holders) >= min_documents:
            rows[text] = (len(text), len(places), len(holders), len(covered) / sum(map(len, documents)))
    return rows


def check(result, documents, min_length=2, min_documents=1, is_widened=False):
    filters = {"min_length": min_length, "min_documents": min_documents, "widen": is_widened}
    entries = ["".join(entry) for entry in result.compression.dictionary]
    rows = list_repeats(result, **filters)
    found = [(row["text"], (row["length"], row["count"], row["documents"], row["share"])) for row in rows]

    assert sorted(found) == sorted(expected(documents, entries, min_length, min_documents, is_widened).items())
    assert [tuple(row.values()) for row in list_occurrences(result, **filters)] == [
        (rank, row["text"], *place) for rank, row in enumerate(rows, 1) for place in search(documents, row["text"])
    ]
    assert list_repeats(result.compression, top=3, **filters) == rows[:3]


@pytest.mark.parametrize("seed", range(24))
def test_every_figure_and_place_is_that_of_a_plain_search(compress, monkeypatch, seed):
    monkeypatch.setattr(concordance, "BATCH", 40)
    rng = random.Random(seed)
    pieces = rng.choice([["ab", "a", "cab", "dd"], ["a", "aaa"], ["ab", "abab", "b"], ["the owl ", "is ", "x", "ç"]])
    documents = ["".join(rng.choices(pieces, k=rng.randint(0, 14))) for _ in range(5)] + pieces
    documents.append(documents[0])
    result = compress(documents, tokens="char", max_n=rng.randint(1, 7), min_count=rng.randint(1, 2))

    for is_widened in (False, True):
        check(result, documents, rng.randint(1, 4), rng.randint(1, 3), is_widened)


@pytest.mark.parametrize("is_widened", [False, True])
@pytest.mark.parametrize("result", [doubling(6), fibonacci(10)], ids=["doubling", "fibonacci"])
def test_periodic_text_counts_overlapping_occurrences(result, is_widened):
    check(result, ["".join(tokens) for tokens in result.compression.corpus.documents], is_widened=is_widened)


@pytest.mark.parametrize("seed", range(12))
def test_broken_periods_are_tallied_without_a_visit_to_each_place(compress, seed):
    rng = random.Random(seed)
    unit = rng.choice(["a", "ab", "aab", "aba", "abaab", "aabaa"])
    stretches = [(unit * 40)[rng.randrange(3) : rng.randint(20, 60)] for _ in range(9)]
    documents = ["".join(stretches[k : k + 3]) for k in (0, 3, 6)] + ["b"]
    if seed % 2:  # tokens of two bytes
        documents.append("".join(map(chr, range(0x4E00, 0x4E00 + 260))))
    entries = [(unit * 40)[start : start + size] for start in (0, 1) for size in range(2, 17)]
    result = compress(documents, entries, tokens="char", max_n=16)

    check(result, documents)
    check(result, documents, is_widened=True)


def test_the_work_on_runs_of_every_length_follows_the_corpus(monkeypatch):
    runs = ["a" * size for size in range(2, 300)]
    result = from_parts({run: [run[1:], "a"] for run in runs}, [[run] for run in runs * 2])
    visited, places, spans = [], concordance.Concordance.places, concordance.spans
    monkeypatch.setattr(concordance.Concordance, "places", lambda *given: visited.append(places(*given)) or visited[-1])
    monkeypatch.setattr(concordance, "spans", lambda *given: visited.append(spans(*given)) or visited[-1])

    n_occurrences, n_tokens = sum(row["count"] for row in list_repeats(result)), result.compression.corpus.n_tokens

    assert 0 < sum(map(len, visited)) < 5 * n_tokens < n_occurrences / 10


def test_a_large_vocabulary_of_words(compress):
    words = [f"w{number}" for number in range(700)]
    documents = [words, words[250:262], ["w7", *words[255:258]]]

    rows = list_repeats(compress(documents, max_n=3), widen=True)

    assert {(row["text"], row["count"]) for row in rows} == {(" ".join(words[250:262]), 2), ("w255 w256 w257", 3)}


def test_a_long_match_comes_before_the_short_words_of_a_genome():
    rng = random.Random(0)
    shared = "".join(rng.choices("ACGT", k=60))
    fours = [a + b + c + d for a in "AC" for b in "ACGT" for c in "ACGT" for d in "ACGT"]
    entries = {text: list(text) for text in (*fours, *"ACGT", shared[9:30])}
    genomes = [[*rng.choices(fours, k=3000), end, *shared[:9], shared[9:30], *shared[30:], end] for end in "AC"]
    result = from_parts(entries, genomes)

    assert list_repeats(result, top=1)[0]["text"] == shared[9:30]
    assert list_repeats(result, top=1, widen=True)[0]["text"] == shared
    assert list_repeats(result, main=True)[0]["text"] == shared


def test_rows_of_the_main_table_span_their_fields():
    entries = {text: list(text) for text in ("sent to ", " in the queue", "nothing to do", *"0123456789")}
    lines = [[*f"{k}", "sent to ", *f"{7 * k**3}", " in the queue"] for k in range(1, 9)] + [["nothing to do"]] * 3
    result = from_parts(entries, lines)

    assert [
        (row["text"], row["length"], row["count"], row["documents"]) for row in list_repeats(result, main=True)
    ] == [
        ("sent to … in the queue", 21, 8, 8),
        ("nothing to do", 13, 3, 3),
    ]
    spans = [
        (row["document"], row["start"], row["end"]) for row in list_occurrences(result, main=True, min_documents=4)
    ]
    assert spans == [(d, 1, len("".join(line))) for d, line in enumerate(lines[:8])]


def test_files_and_lines_survive_saving_and_are_not_document_numbers(compress, tmp_path):
    texts = {"a.txt": "\n\nred fox runs\n\nold owl\n", "b.txt": "one\ntwo\n\n\nthe red\nfox runs\n"}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    corpus = read_corpus([tmp_path / name for name in texts], docs="paragraph")
    save(compress(corpus, ["fox runs"], max_n=2), tmp_path / "r.json")

    table = pandas.DataFrame(list_occurrences(load(tmp_path / "r.json")))

    assert table.to_dict("list") == {
        "repeat": [1, 1],
        "text": ["fox runs"] * 2,
        "document": [0, 3],
        "start": [1, 2],
        "end": [3, 4],
        "name": ["a.txt:1", "b.txt:2"],
        "file": ["a.txt", "b.txt"],
        "line": [3, 6],
    }


def test_text_is_unescaped_and_bytes_are_decoded(compress):
    assert list_repeats(compress(["a\\\n\tb"] * 2, tokens="char", max_n=0))[0]["text"] == "a\\\n\tb"
    assert list_repeats(compress(["né".encode() + b"\xff"] * 2, tokens="byte", max_n=0))[0]["text"] == "né\\xff"


def test_occurrences_are_made_as_they_are_read():
    result = doubling(16)  # nearly two million occurrences, whose texts would fill 11 GB
    list_repeats(doubling(7))
    tracemalloc.start()
    [last] = deque(islice(list_occurrences(result), 20_000), maxlen=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()

    assert last["start"] == 19_999
    assert peak < 60_000_000


def test_nothing_repeats(compress):
    result = compress(Corpus.from_documents(["a b c", ""]))
    for keywords in ({}, {"widen": True}, {"main": True}):
        assert list_repeats(result, **keywords) == list(list_occurrences(result, **keywords)) == []


@pytest.mark.parametrize("keywords", [{"top": -1}, {"min_length": 0}, {"min_documents": 1.5}, {"widen": "yes"}])
def test_bad_filters_are_refused_before_a_row_is_read(small, keywords):
    with pytest.raises(InputError, match=next(iter(keywords)).replace("_", "-")):
        list_occurrences(small, **keywords)


def test_a_path_is_not_a_result():
    with pytest.raises(InputError, match="a Result or a Compression"):
        list_repeats("result.json")
