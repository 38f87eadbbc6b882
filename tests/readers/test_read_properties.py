"""Seeded round trips through the standard library's writers, and fuzzing of the parsers."""

import bz2
import csv
import gzip
import io
import json
import lzma
import random
import re
import unicodedata

import pytest

from dracula_milp import InputError
from dracula_milp.store.decoding import decoded_bytes

PIECES = ["a", "b", "owl", "é", "e\u0301", "鐘", "🦉", " ", " ", " ", ",", ";", '"', "\t", "\n", "\x85", "\u2028", "\\"]


def random_text(rng, pieces=PIECES, most=12):
    return "".join(rng.choices(pieces, k=rng.randint(0, most)))


def words(text):
    return unicodedata.normalize("NFC", text).split()


def saved_somehow(rng, text):
    data = text.replace("\n", rng.choice(["\n", "\r\n", "\r"])).encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
    return rng.choice([bytes, gzip.compress, bz2.compress, lambda raw: lzma.compress(raw, preset=0)])(data)


def test_tables_round_trip(read):
    rng = random.Random(1)
    for _ in range(300):
        cells = ["a b"] + [random_text(rng) for _ in range(rng.randint(0, 6))]
        separator, order = rng.choice(",;\t"), rng.sample(range(3), 3)
        rows = [["id", "text", "note"]] + [[i, cell, random_text(rng)] for i, cell in enumerate(cells)]
        file, quoting = io.StringIO(), rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        writer = csv.writer(file, delimiter=separator, lineterminator="\n", quoting=quoting)
        writer.writerows([row[i] for i in order] for row in rows)
        corpus = read(saved_somehow(rng, file.getvalue()), "t.csv", tokens="char")
        assert corpus.documents == [list(unicodedata.normalize("NFC", cell)) for cell in cells], file.getvalue()


def test_json_lines_round_trip(read):
    rng = random.Random(2)
    for _ in range(150):
        cells = ["a b"] + [random_text(rng) for _ in range(rng.randint(0, 6))]
        text = "\n".join(json.dumps({"n": 1, "text": cell}, ensure_ascii=rng.random() < 0.5) for cell in cells)
        assert read(saved_somehow(rng, text), rng.choice(["t.jsonl", "t"])).documents == list(map(words, cells))


def test_fasta_round_trip(read):
    rng = random.Random(3)
    for _ in range(150):
        records, width = ["ACGT"] + [random_text(rng, "ACGTN", 40) for _ in range(4)], rng.randint(1, 20)
        text = "".join(
            f">s{i} some > note\n" + re.sub(f"(.{{{width}}})", r"\1\n", rng.choice([record, record.lower()])) + "\n"
            for i, record in enumerate(records)
        )
        corpus = read(saved_somehow(rng, text), rng.choice(["t.fasta", "t"]))
        assert (corpus.documents, corpus.names) == (list(map(list, records)), tuple(f"s{i}" for i in range(5)))


@pytest.mark.parametrize("docs", ["line", "paragraph", "file"])
@pytest.mark.parametrize("tokens", ["word", "char", "byte"])
def test_a_loss_is_reported_exactly_when_decoding_differs(read, tokens, docs):
    rng, outcomes = random.Random(4), set()
    for _ in range(200):
        pieces = ["a", "b", "é", " ", "\n"] * 6 + ["e\u0301", "\r", "\t", "\ufeff", "\x85"]
        data = (random_text(rng, pieces, 3) + "a" + random_text(rng, pieces, 4) + rng.choice(["", "\n"])).encode()
        corpus = read(data, tokens=tokens, docs=docs)
        is_exact = b"".join(decoded_bytes(corpus, range(len(corpus)))) == data
        assert is_exact == (not corpus.preparation.losses), data
        outcomes.add(is_exact)
    assert True in outcomes


SEEDS = {
    "t.csv": b'Title\n\nid,text,label\n1,"a, b\nc",x\n2,b c a,y\n',
    "t.tsv": b'id\tremark\n1\t"a b" c\n2\tb c a\n',
    "t.jsonl": b'{"id": 1, "text": "a b"}\n{"text": ["a", 2]}\n"b"\n',
    "t.fasta": b">a b\nACGT\n;c\n>d\nacgt\n",
    "t": "text;b\né é;1\n".encode("utf-16"),
    "t.txt.gz": gzip.compress(b"a b\n" * 9, mtime=0),
    "t.xz": lzma.compress(b"a b\n" * 9, preset=0),
}
SPLICES = [
    b'"',
    b",",
    b";",
    b"\t",
    b"\n",
    b"\r",
    b"\0",
    b"\xff",
    b"\xe9",
    b"{",
    b"[",
    b"]",
    b">",
    b"sep=",
    b"null",
    b"",
]


@pytest.mark.parametrize("name", SEEDS)
def test_fuzzed_files_are_read_or_refused_in_one_line(read, name):
    rng, n_refused = random.Random(name), 0
    for _ in range(300):
        data = bytearray(SEEDS[name])
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.choice([0, 1, 5, 30])] = rng.choice(SPLICES)
        options = {"tokens": rng.choice([None, "char", "byte"]), "column": rng.choice([None, None, 1, "text"])}
        try:
            assert read(bytes(data), name, **options).n_tokens > 0
        except InputError as error:
            assert "\n" not in str(error), data
            n_refused += 1
    assert 0 < n_refused < 300
